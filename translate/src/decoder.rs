//! What a language implements in order to be explained.

use evolp_core::syntax::{Command, Head, Lifetime, Literal, Role, Rule, Term, Tree};

/// What an atom of a translation is to the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning<'a> {
    /// One of the user's own.
    Atom,
    /// This action is performed.
    Action(&'a Term),
    /// The event has this rule.
    Event(&'a Term),
    /// The policy issues a command about this rule.
    Command(Command, &'a Term),
    /// A policy's condition holds. The rule for that also repeats the conditions before it.
    Condition(&'a Term),
    /// False once its rule has expired or been retracted.
    Guard(Lifetime),
    /// A law has been cancelled.
    Cancellation,
    /// This atom held in the previous state.
    Carried(&'a Term),
    /// A command covers a rule. Where this is false, the command is about another rule.
    Coverage,
    /// Stands for what defines it.
    Helper,
    /// Part of carrying out a command: it has reasons worth telling only where it holds.
    Machinery,
}

/// How the user's rules come into force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Updates {
    /// Each state's text lists them, so there is no command to ask about.
    Listed,
    /// Commands, operations or other rules assert them.
    Asserted,
    /// Events bring them, and a policy issues the commands that assert them.
    ByPolicy,
}

/// How an explanation introduces the statement that put a rule in force, or did not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verbs {
    pub asserted_by: &'static str,
    pub not_asserted_by: &'static str,
}

/// An atom that one step may have changed, by a rule that is gone in the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    pub atom: Term,
    /// The user's rule for it, if an event gave one to a policy.
    pub given: Option<Rule>,
}

/// One step asserts a rule for good and retracts it, or one of its instances.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    pub asserted: Rule,
    pub retracted: Rule,
    /// Whether the retraction is for one state.
    pub is_temporary: bool,
    /// Whether a law makes the assertion.
    pub is_law: bool,
    /// Whether a LUPS law makes the retraction.
    pub is_sunset: bool,
}

impl Clash {
    /// The more specific of the two rules.
    pub fn instance(&self) -> &Rule {
        if self.retracted.has_variable(|_| true) { &self.asserted } else { &self.retracted }
    }
}

/// Reads one language's encoding back. The defaults suit a lowering that leaves the user's rules
/// as they are, and puts them in force with `assert`.
pub(crate) trait Decoder: Sync {
    /// Whether the rules that run are the user's text, so that no atom is the translation's own.
    fn runs_as_written(&self) -> bool {
        false
    }

    fn updates(&self) -> Updates {
        Updates::Asserted
    }

    fn verbs(&self) -> Verbs {
        Verbs { asserted_by: "asserted by ", not_asserted_by: "not asserted by " }
    }

    /// Whether `event/1` and `rule/1` are guards, and not the user's.
    fn has_guards(&self) -> bool {
        false
    }

    /// What a helper stands for.
    fn helper<'a>(&self, _role: Role, _arguments: &'a [Term]) -> Meaning<'a> {
        Meaning::Helper
    }

    /// Whether a user wrote the rule, where its head does not tell.
    fn is_users(&self, _rule: &Rule) -> Option<bool> {
        None
    }

    /// The user's atom, if this helper takes its place in bodies.
    fn stands_for(&self, _atom: &Term) -> Option<Term> {
        None
    }

    /// Whether the rules without an origin settle disputes between unrelated programs.
    fn has_disputes(&self) -> bool {
        false
    }

    /// Whether the lowering added this test.
    fn added(&self, _test: &Literal) -> bool {
        false
    }

    /// Puts back what the lowering replaced in a user's rule. Its guards are gone already.
    fn restore(&self, _rule: &mut Rule) {}

    /// A restored rule in the language's own syntax, or `None` if only its statement can show it.
    /// `is_update` is for a rule that holds in the step of a later state only.
    fn write(&self, rule: &Rule, _is_update: bool) -> Option<String> {
        Some(rule.to_string())
    }

    /// What a rule of a section offers. By default that is the atom of a conditional assertion.
    fn offers(&self, rule: &Rule) -> Vec<Offer> {
        let mut offers = Vec::new();
        let mut pending = Vec::from_iter(
            rule.head.atom().and_then(Term::asserted).filter(|_| !rule.body.is_empty()),
        );
        while let Some(inner) = pending.pop() {
            for atom in inner.derived_atoms() {
                match atom.asserted() {
                    Some(asserted) => pending.push(asserted),
                    None => offers.push(Offer { atom: atom.clone(), given: None }),
                }
            }
        }
        offers
    }

    /// What to write instead. A language without guards has no clashes.
    fn advice(&self, _clash: &Clash) -> Option<String> {
        None
    }

    /// If laws are kept as facts: those that would stand for laws about `rule`.
    fn law_facts(&self, _rule: &Rule) -> Vec<Term> {
        Vec::new()
    }

    /// If this is such a fact: the command that made the law, and its rule.
    fn law<'a>(&self, _head: &'a Head) -> Option<(&'a Term, &'a Term)> {
        None
    }
}

/// For EVOLP and for dynamic logic programs.
pub(crate) struct AsWritten(pub Updates);

impl Decoder for AsWritten {
    fn runs_as_written(&self) -> bool {
        true
    }

    fn updates(&self) -> Updates {
        self.0
    }
}
