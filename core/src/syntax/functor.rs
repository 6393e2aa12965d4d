//! The name of a function or predicate, and what it means to an encoding.
//!
//! This file alone knows how guards and helpers are spelt. The printer writes them from its tables,
//! and [`Functor::read`] turns a printed translation back into the same types.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::operators::{BinaryOp, UnaryOp};

/// The text of a symbol, variable or string.
pub type Name = smol_str::SmolStr;

/// The `f` of `f(…)`. Functors compare and hash by their spelling.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Functor {
    /// A name that means nothing to the engine. A tuple has the empty name.
    Name(Name),
    /// A name of a `.lp` file that starts with a prime, as `'a` does. It prints without quotes.
    Primed(Arc<str>),
    /// `assert/1`.
    Assert,
    /// `event/1` or `rule/1`: the atom that keeps a rule in force.
    Guard(Lifetime),
    /// A name that an encoding brings in. It has its own spelling if its role has many.
    Helper(Role, Option<Arc<Name>>),
    /// A predicate of the engine's own. No text reads as one, however it is spelt.
    Internal(Arc<str>),
}

/// How long a guarded rule stays in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Lifetime {
    /// `event(R)`.
    OneStep,
    /// `rule(R)`.
    UntilRetracted,
}

/// A command of an EPI policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Command {
    Assert(Lifetime),
    Always(Lifetime),
    Retract(Lifetime),
    Cancel,
    Ignore,
}

/// What a helper is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Role {
    /// `_cancelled(k, …)`: law k has stopped, wholly or for these values.
    Cancelled,
    /// `_cancelling(j, …)`: the condition of a `cancel` holds in this update.
    Cancelling,
    /// `_frozen(R)` evaluates to `R` with constants for its variables, to name it at run time.
    Frozen,
    /// `_v1`: a variable of a frozen rule.
    FrozenVariable,
    /// `_minus(_v1)`: an operation of a frozen rule.
    FrozenUnary(UnaryOp),
    /// `_add(_v1,1)`: an operation of a frozen rule.
    FrozenBinary(BinaryOp),
    /// `_call_min(_v1,1)`: a call in a frozen rule.
    FrozenCall,
    /// `_any1`: a variable that is local to a negative literal or an aggregate.
    LocalVariable,
    /// `_some_p(…)`: there is such a `p` atom. Its negation rests on that of each of them, as with
    /// a local variable, and is no default of its own.
    Some,
    /// `_somenot_p(…)`: the same for `-p`.
    SomeNegated,
    /// `_total_…(N, …)`: an aggregate has the value `N`.
    Total,
    /// `_between(V, Low, High)`: `V = Low..High`.
    Between,
    /// `_was(a)`: `a` held before this revision.
    Was,
    /// `_do(a)`: Epilog's action `a` is performed.
    Do,
    /// `_goal1(…)`: a part of an Epilog formula holds.
    Goal,
    /// `_when1(…)`: the conditions that many effects of an operation share hold.
    When,
    /// `_truth1(…, V)`: an Epilog test has the value `V`. Only older translations have it.
    Truth,
    /// `_fn1_f(X, V)`: the Epilog function `f/1` has the value `V`.
    Function,
    /// `_eval1(…, V)`: a part of an Epilog expression has the value `V`.
    Value,
    /// `_case1(…)`: a call holds by those rules of its relation that match it.
    Case,
    /// `_stored_p(…)`: the dataset has this fact of a relation that also has rules.
    Stored,
    /// `_member(X, L)`: Epilog's `member`.
    Member,
    /// `_answer1(…)`: an Epilog query holds.
    Answer,
    /// `_given(assert(R))`: EPI's event has the rule.
    Given,
    /// `_event`: there is an event.
    Tick,
    /// `_retract(assert(R))`: the policy issues this command.
    Command(Command),
    /// `_law(always, assert(R))`: the law was enacted in an earlier step.
    Law,
    /// `_standing(always, assert(R))`: it was enacted in an earlier step or in this one.
    Enacted,
    /// `_retracted(R)` names the guard of `retract_event(R)`.
    Retracted,
    /// `_holds(a)`: a policy's condition holds.
    Holds,
    /// `_written(k, assert(R))`: part k of the policy is about the rule `R` itself.
    Written,
    /// `_met(k)`: that test succeeds.
    Met,
    /// `_named(assert(R), event(N))`: `N` is the frozen form of `R`.
    Named,
    /// `_covers(assert(P), event(N))`: the rule named `N` is an instance of `P`.
    Covers,
    /// `_solved`: the step's commands have a stable model.
    Solved,
    /// `_no_commands`: they had none.
    NoCommands,
    /// `(_refused, "message", "help", assert(R))` is no rule, so to assert it is an error.
    Refused,
    /// `_for_p(s, …)`: state `s` of a graph has a rule for this `p` atom, with a true body.
    For,
    /// `_against_p(s, …)`: it has one against it.
    Against,
    /// `_after(t, s)`: state `s` is an ancestor of `t`.
    After,
    /// `_wins_for_p(s, …)`: newer states override the denials of all states up to `s`.
    Wins,
    /// `_derived_p(…)`: stands for `p` in a body, where `not p` may have an unrelated value.
    Derived,
    /// `_undenied_p(…)`: stands for `p` under `not`, likewise.
    Undenied,
    /// Any other name that starts with `_` and a small letter.
    Other,
}

/// Writes the table of spellings once for each direction.
macro_rules! spellings {
    (
        one { $($text:literal => ($($role:tt)+),)+ }
        many { $($prefix:literal => $family:ident,)+ }
    ) => {
        impl Role {
            /// The role's spelling, or the start of its spellings.
            const fn stem(self) -> &'static str {
                match self {
                    $(Role::$($role)+ => $text,)+
                    $(Role::$family => $prefix,)+
                }
            }

            fn read(name: &str) -> Functor {
                let role = match name {
                    $($text => return Functor::Helper(Role::$($role)+, None),)+
                    $(_ if Role::$family.admits(name) => Role::$family,)+
                    _ => Role::Other,
                };
                Functor::Helper(role, Some(Arc::new(name.into())))
            }
        }
    };
}

spellings! {
    one {
        "_cancelled" => (Cancelled),
        "_cancelling" => (Cancelling),
        "_frozen" => (Frozen),
        "_minus" => (FrozenUnary(UnaryOp::Minus)),
        "_abs" => (FrozenUnary(UnaryOp::Abs)),
        "_add" => (FrozenBinary(BinaryOp::Add)),
        "_subtract" => (FrozenBinary(BinaryOp::Subtract)),
        "_multiply" => (FrozenBinary(BinaryOp::Multiply)),
        "_divide" => (FrozenBinary(BinaryOp::Divide)),
        "_mod" => (FrozenBinary(BinaryOp::Modulo)),
        "_power" => (FrozenBinary(BinaryOp::Power)),
        "_interval" => (FrozenBinary(BinaryOp::Interval)),
        "_invert" => (FrozenUnary(UnaryOp::Invert)),
        "_and" => (FrozenBinary(BinaryOp::And)),
        "_or" => (FrozenBinary(BinaryOp::Or)),
        "_xor" => (FrozenBinary(BinaryOp::Xor)),
        "_between" => (Between),
        "_was" => (Was),
        "_do" => (Do),
        "_given" => (Given),
        "_event" => (Tick),
        "_assert" => (Command(Command::Assert(Lifetime::UntilRetracted))),
        "_assert_event" => (Command(Command::Assert(Lifetime::OneStep))),
        "_always" => (Command(Command::Always(Lifetime::UntilRetracted))),
        "_always_event" => (Command(Command::Always(Lifetime::OneStep))),
        "_retract" => (Command(Command::Retract(Lifetime::UntilRetracted))),
        "_retract_event" => (Command(Command::Retract(Lifetime::OneStep))),
        "_cancel" => (Command(Command::Cancel)),
        "_ignore" => (Command(Command::Ignore)),
        "_law" => (Law),
        "_standing" => (Enacted),
        "_retracted" => (Retracted),
        "_holds" => (Holds),
        "_written" => (Written),
        "_met" => (Met),
        "_named" => (Named),
        "_covers" => (Covers),
        "_solved" => (Solved),
        "_refused" => (Refused),
        "_no_commands" => (NoCommands),
        "_after" => (After),
    }
    many {
        "_v" => FrozenVariable,
        "_call_" => FrozenCall,
        "_any" => LocalVariable,
        "_some_" => Some,
        "_somenot_" => SomeNegated,
        "_total_" => Total,
        "_goal" => Goal,
        "_when" => When,
        "_truth" => Truth,
        "_fn" => Function,
        "_eval" => Value,
        "_case" => Case,
        "_stored_" => Stored,
        "_member" => Member,
        "_answer" => Answer,
        "_for_" => For,
        "_against_" => Against,
        "_wins_" => Wins,
        "_derived_" => Derived,
        "_undenied_" => Undenied,
        "_" => Other,
    }
}

impl Role {
    fn admits(self, name: &str) -> bool {
        name.strip_prefix(self.stem()).is_some_and(|suffix| {
            !matches!(self, Role::FrozenVariable | Role::Function | Role::Value | Role::Case)
                || suffix.starts_with(|c: char| c.is_ascii_digit())
        })
    }

    /// Whether the helper stands for a condition that the user wrote.
    pub fn is_condition(self) -> bool {
        use Role::{Between, Goal, Holds, Member, Met, SomeNegated, Total, Truth, When};
        matches!(
            self,
            Holds | Met | Role::Some | SomeNegated | Total | Between | Goal | When | Truth | Member
        ) || matches!(self, Role::Function | Role::Value | Role::Case)
    }

    /// Whether the helper is a function: a call gives all its arguments but the last.
    pub fn has_value(self) -> bool {
        matches!(self, Role::Function | Role::Value)
    }

    /// One of the role's many helpers: `Role::Goal.with(3)` is `_goal3`.
    pub fn with(self, suffix: impl Display) -> Functor {
        Functor::Helper(self, Some(Arc::new(smol_str::format_smolstr!("{}{suffix}", self.stem()))))
    }
}

impl Functor {
    pub const TUPLE: Functor = Functor::Name(Name::new_static(""));

    /// What `name/arity` means in a program's text.
    pub fn read(name: impl Into<Name>, arity: usize) -> Functor {
        let name = name.into();
        match (name.as_str(), arity) {
            ("assert", 1) => Functor::Assert,
            ("event", 1) => Functor::Guard(Lifetime::OneStep),
            ("rule", 1) => Functor::Guard(Lifetime::UntilRetracted),
            (text, _) if is_reserved(text) => Role::read(text),
            _ => Functor::Name(name),
        }
    }

    pub fn as_str(&self) -> &str {
        match self {
            Functor::Name(name) => name,
            Functor::Primed(name) | Functor::Internal(name) => name,
            Functor::Assert => "assert",
            Functor::Guard(Lifetime::OneStep) => "event",
            Functor::Guard(Lifetime::UntilRetracted) => "rule",
            Functor::Helper(role, spelling) => {
                spelling.as_deref().map_or(role.stem(), Name::as_str)
            }
        }
    }

    pub fn to_name(&self) -> Name {
        if let Functor::Name(name) = self { name.clone() } else { Name::new(self.as_str()) }
    }

    pub fn role(&self) -> Option<Role> {
        if let Functor::Helper(role, _) = self { Some(*role) } else { None }
    }

    pub fn is_helper(&self) -> bool {
        matches!(self, Functor::Helper(..))
    }

    /// See [`Role::has_value`].
    pub fn has_value(&self) -> bool {
        self.role().is_some_and(Role::has_value)
    }

    /// Whether the one argument is a rule.
    pub fn takes_rule(&self) -> bool {
        matches!(self, Functor::Assert | Functor::Guard(_))
    }

    /// The inverse of [`Role::with`]: the `p` of `_some_p`.
    pub fn suffix(&self) -> &str {
        self.role().map_or("", |role| &self.as_str()[role.stem().len()..])
    }
}

/// Whether `name` starts with `_` and a small letter, which is kept for helpers.
pub fn is_reserved(name: &str) -> bool {
    name.strip_prefix('_').is_some_and(|rest| rest.starts_with(char::is_lowercase))
}

impl From<Role> for Functor {
    fn from(role: Role) -> Functor {
        Functor::Helper(role, None)
    }
}

impl From<Lifetime> for Functor {
    fn from(lifetime: Lifetime) -> Functor {
        Functor::Guard(lifetime)
    }
}

/// As a policy writes it.
impl Display for Command {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&Role::Command(*self).stem()[1..])
    }
}

impl Display for Functor {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(self)
    }
}

impl Deref for Functor {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Functor {
    fn eq(&self, other: &Functor) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Functor {}

impl PartialEq<str> for Functor {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Functor {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Ord for Functor {
    fn cmp(&self, other: &Functor) -> Ordering {
        self.as_str().cmp(other)
    }
}

impl PartialOrd for Functor {
    fn partial_cmp(&self, other: &Functor) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Functor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_functor_is_no_larger_than_a_name() {
        assert_eq!(size_of::<Functor>(), size_of::<Name>());
    }

    #[test]
    fn only_one_argument_makes_a_guard() {
        assert!(matches!(Functor::read("event", 1), Functor::Guard(Lifetime::OneStep)));
        assert!(matches!(Functor::read("event", 2), Functor::Name(_)));
    }

    #[test]
    fn a_printed_helper_reads_back_with_its_role() {
        let helpers = [
            Role::Cancelled.into(),
            Role::Command(Command::Cancel).into(),
            Role::FrozenVariable.with(12),
            Role::Some.with("not_p"),
            Role::SomeNegated.with("p"),
            Role::Other.with("value"),
        ];
        for helper in helpers {
            let read = Functor::read(helper.as_str(), 0);
            assert_eq!((read.role(), read.suffix()), (helper.role(), helper.suffix()));
        }
        assert_eq!(Functor::read("_Other", 0).role(), None);
    }
}
