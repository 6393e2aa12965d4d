//! Finds the two statements of a step that asserts and retracts one rule.
//!
//! The state that they lead to may hold no more than the constraint `<-`, so the step is run again.

use std::collections::HashMap;

use evolp_core::analysis::{Interner, RulePattern, overlap};
use evolp_core::explain::Inspection;
use evolp_core::syntax::{Command, Head, Lifetime, Literal, Names, Rule, Span, Term, Tree};
use evolp_core::{Assertion, Choice, Truth};
use evolp_languages::Language;
use evolp_translate::{Clash, Meaning, SourcePrinter};

use super::steps::Steps;
use crate::driver::Driver;
use crate::error::Result;
use crate::program::Program;

/// The clash in the step that leads to the driver's state, with the statement that asserts and the
/// one that retracts.
pub(super) fn find(
    program: &Program,
    driver: &Driver,
    mut steps: Steps,
) -> Result<Option<(Clash, [Span; 2])>> {
    let printer = program.translator.printer();
    let found = steps.before(program, driver.position.state, |engine| {
        let assertions = engine.assertions()?;
        let Some(pair) = clashing(&assertions) else { return Ok(None) };
        let mut inspection = engine.inspect(0, &Choice::default())?;
        let [asserts, retracts] =
            pair.map(|it| trace(&mut inspection, &Term::assert(it.rule.clone()), printer));
        // A law that is given in this step also asserts itself.
        let repeats = |it: &Assertion| {
            it.origin == pair[0].origin && it.rule.head.atom().and_then(Term::asserted).is_some()
        };
        Ok(Some((
            pair.map(Assertion::clone),
            [asserts?, retracts?],
            assertions.iter().any(repeats),
        )))
    })?;
    let Some(([asserting, retracting], [mut asserts, retracts], repeats)) = found.flatten() else {
        return Ok(None);
    };
    let is_law = repeats || matches!(asserts, Some(Issuer::Law(_) | Issuer::Earlier(..)));
    let is_sunset = program.language() == Language::Lups
        && matches!(retracts, Some(Issuer::Law(_) | Issuer::Earlier(..)));
    if let Some(Issuer::Earlier(step, law)) = &asserts {
        asserts = steps
            .before(program, driver.state_of(*step, program), |engine| {
                trace(
                    &mut engine.inspect(0, &Choice::default())?,
                    &Term::assert(law.clone()),
                    printer,
                )
            })?
            .flatten();
    }
    let span = |issuer, assertion: &Assertion| match issuer {
        Some(Issuer::Command(span) | Issuer::Law(span)) => span,
        _ => assertion.origin,
    };
    let name = |it: &Assertion| guarded(it).map(|(name, _)| printer.restored(&name));
    let is_temporary = retracting.rule.guard().is_some();
    let clash = name(&asserting).zip(name(&retracting));
    let clash = clash.map(|(asserted, retracted)| Clash {
        asserted,
        retracted,
        is_temporary,
        is_law,
        is_sunset,
    });
    Ok(clash.zip(Some([span(asserts, &asserting), span(retracts, &retracting)])))
}

/// For an assertion of `rule(R)` or `not rule(R)`: the rule `R`, and whether it is retracted.
fn guarded(assertion: &Assertion) -> Option<(Rule, bool)> {
    let guard = assertion.rule.head.atom()?.as_guard()?;
    let is_retracted = matches!(assertion.rule.head, Head::Not(_));
    (guard.lifetime == Lifetime::UntilRetracted)
        .then(|| (guard.name.clone().into_rule(), is_retracted))
}

/// An assertion of a rule and a retraction of one of its instances, which some branch has both of.
fn clashing(assertions: &[Assertion]) -> Option<[&Assertion; 2]> {
    let carried_out = assertions.iter().filter(|it| it.carried_out != Truth::False);
    let named = carried_out.filter_map(|assertion| Some((guarded(assertion)?, assertion)));
    let (retracted, asserted): (Vec<_>, Vec<_>) = named.partition(|((_, retracts), _)| *retracts);
    let (mut interner, none) = (Interner::default(), Names::default());
    let (general, ground): (Vec<_>, Vec<_>) =
        asserted.iter().partition(|((rule, _), _)| rule.has_variable(|_| true));
    let ground: HashMap<_, _> = ground.into_iter().map(|it| (interner.rule(&it.0.0), it)).collect();
    retracted.iter().find_map(|((rule, _), retracts)| {
        let candidates: Vec<_> = match rule.has_variable(|_| true) {
            true => asserted.iter().collect(),
            false => {
                ground.get(&interner.rule(rule)).into_iter().chain(&general).copied().collect()
            }
        };
        candidates.into_iter().find_map(|((other, _), asserts)| {
            let [one, other] = [rule, other].map(|rule| RulePattern { rule, parameters: &none });
            let is_together = [asserts, retracts].iter().any(|it| it.carried_out == Truth::True);
            (is_together && overlap(one, other)).then_some([*asserts, *retracts])
        })
    })
}

/// Where an assertion comes from.
enum Issuer {
    Command(Span),
    Law(Span),
    /// A law that a policy keeps as this fact, which has been in force since this step.
    Earlier(u32, Rule),
}

/// Follows the translation's own atoms to the user's statement.
fn trace(
    inspection: &mut Inspection,
    atom: &Term,
    printer: SourcePrinter,
) -> evolp_core::Result<Option<Issuer>> {
    let Some(instance) = inspection.why_asserted(atom)? else { return Ok(None) };
    let span = instance.rule.span;
    match printer.meaning(atom) {
        Meaning::Command(Command::Always(_), _) => return Ok(Some(Issuer::Law(span))),
        Meaning::Command(..) => return Ok(Some(Issuer::Command(span))),
        _ if printer.is_law_fact(&instance.rule) => {
            return Ok(Some(Issuer::Earlier(instance.step, instance.rule)));
        }
        _ => {}
    }
    let leads_on =
        |atom| matches!(printer.meaning(atom), Meaning::Command(..) | Meaning::Machinery);
    let next = instance.premises.iter().find_map(|premise| match &premise.literal {
        Literal::Atom(atom) if leads_on(atom) => Some(atom),
        _ => None,
    });
    match next {
        Some(next) => trace(inspection, next, printer),
        None => Ok(Some(if instance.is_event { Issuer::Command(span) } else { Issuer::Law(span) })),
    }
}
