//! What to write instead, where one step asserts and retracts a rule.

use evolp_core::analysis::{RulePattern, unify};
use evolp_core::syntax::{Comparison, Functor, Head, Literal, Names, Rule, Term, TermKind, Tree};

use crate::decoder::Clash;
use crate::variables::fresh;

/// How a language writes the commands that the advice has.
pub(crate) struct Wording {
    /// What it calls a step.
    pub step: &'static str,
    pub cancel: fn(&Rule) -> String,
    /// A retraction with its condition, and whether it is for one state.
    pub retract: fn(&Rule, &str, bool) -> String,
}

impl Wording {
    pub fn advice(&self, clash: &Clash) -> String {
        let (rule, step) = (clash.instance(), self.step);
        if clash.is_sunset {
            return format!(
                "`{rule}` is asserted while a law retracts it; make their conditions exclusive, \
                 or stop the law with `cancel retract`"
            );
        } else if clash.is_law {
            let cancel = (self.cancel)(&clash.asserted);
            return format!(
                "the law asserts `{rule}` in this {step} too; add `{cancel}` to the {step}, and \
                 give the law again in the next"
            );
        }
        let remedy = match sparing(clash) {
            Some((pattern, condition)) => {
                let retract = (self.retract)(&pattern, &condition, clash.is_temporary);
                format!("to retract only the others, write `{retract}`")
            }
            None => format!("make their conditions exclusive, or move one to the next {step}"),
        };
        format!("`{rule}` is asserted and retracted in one {step}; {remedy}")
    }
}

/// For `cap(_)` against `cap(10)`: the fact `cap(X)`, and the condition `cap(X), X != 10`.
fn sparing(Clash { asserted, retracted, .. }: &Clash) -> Option<(Rule, String)> {
    let (mut pattern, mut taken) = (retracted.clone(), Names::default());
    let mut renamed: Vec<(_, Term)> = Vec::new();
    pattern.walk_mut(&mut |term| {
        let Some(name) = term.variable_name().cloned() else { return };
        if let Some((_, known)) = renamed.iter().find(|it| it.0 == name && name != "_") {
            return *term = known.clone();
        }
        term.kind =
            TermKind::Variable(fresh(if name.starts_with('_') { "X" } else { &name }, &mut taken));
        renamed.push((name, term.clone()));
    });
    let variables: Vec<Term> = renamed.into_iter().map(|(_, variable)| variable).collect();
    let Head::Atom(atom) = &pattern.head else { return None };
    if !pattern.body.is_empty() || variables.is_empty() || asserted.has_variable(|_| true) {
        return None;
    }
    let none = Names::default();
    let [general, instance] =
        [&pattern, asserted].map(|rule| RulePattern { rule, parameters: &none });
    let unifier = unify(general, instance).pop().filter(|it| it.tests.is_empty())?;
    let key = match &variables[..] {
        [only] => only.clone(),
        _ => Term::apply(Functor::TUPLE, variables, atom.span),
    };
    let differs = Literal::Test(Comparison::NotEqual, key.clone(), unifier.apply(&key));
    let condition = format!("{atom}, {differs}");
    Some((pattern, condition))
}
