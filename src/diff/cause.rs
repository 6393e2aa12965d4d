//! Finds the assertions that one variant carried out and another did not, or else the rules that
//! one rejects and another keeps.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use evolp_core::syntax::{Literal, Span};
use evolp_core::{Assertion, Engine, RuleInForce};
use evolp_languages::parse_term;
use evolp_translate::{Meaning, statement_text};

use super::difference::{Difference, Variant};
use super::rejection::{self, Disputed};
use crate::driver::{Driver, Replay};
use crate::error::{Location, Result};
use crate::report::Truth;

const MOST_CAUSES: usize = 10;

/// An instance of a statement that the variants did not all act on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// The state whose models decided it. It takes effect in the next one.
    pub state: u32,
    /// The user's command or rule.
    pub statement: String,
    /// Where the statement stands.
    pub location: Option<Location>,
    /// The rule that it asserts, unless it only retracts or cancels.
    pub rule: Option<String>,
    /// Its condition, whose literals together held in some models only.
    pub condition: Vec<String>,
    /// For each variant, whether it was carried out: on all branches, on some, or on none.
    pub carried_out: Vec<Truth>,
    /// If every variant has the rule, and they differ in rejecting it. `state` is then the state
    /// that differs.
    pub rejection: Option<Rejection>,
}

/// What the variants make of a rule that a newer one conflicts with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The atom that the two rules are about.
    pub atom: String,
    /// For each variant, whether the rule is rejected: in every model, in some, or in none.
    pub rejected: Vec<Truth>,
    /// The newer rule.
    pub by: Option<String>,
    /// Where that stands.
    pub location: Option<Location>,
}

/// An assertion of one step as the first variant that has it does, the position of that variant, and
/// what each made of it.
type Outcomes = BTreeMap<(Place, String), (Assertion, usize, Vec<Truth>)>;

/// A file, and how far from its end a statement starts and ends. The text of a future starts with
/// each variant's own options, so offsets from the start differ.
type Place = (u32, Reverse<[usize; 2]>);

fn place_of(span: Span, driver: &Driver) -> Place {
    let length = driver.sources.slice(span).map_or(0, |_| driver.sources.text(span.file).len());
    (span.file, Reverse([span.start, span.end].map(|it| length.saturating_sub(it as usize))))
}

/// Runs the variants again up to `difference`. Those causes come first whose rules are about its
/// atoms; if there are any such, the others are left out.
pub(super) fn find(variants: &[Variant], difference: &Difference) -> Result<Vec<Cause>> {
    let start = |variant: &Variant| {
        Replay::towards(variant.program, variant.program.engine_options(), difference.state)
    };
    let mut replays: Vec<Replay> = variants.iter().map(start).collect();
    let differing: HashSet<_> = (difference.atoms.iter())
        .filter_map(|differing| Some(parse_term(&differing.atom, 0).ok()?.signature()?.name))
        .collect();
    let mut causes = Vec::new();
    loop {
        let state = replays[0].driver.position.state;
        let Some(outcomes) = step(&mut replays)? else { break };
        let mut of_step: Vec<(bool, Cause)> = Vec::new();
        for (assertion, owner, carried_out) in outcomes.into_values() {
            if carried_out.iter().all(|&one| one == carried_out[0]) {
                continue;
            }
            let head = assertion.rule.head.atom().and_then(|atom| atom.signature());
            let is_direct = head.is_some_and(|head| differing.contains(&head.name));
            of_step.push((is_direct, describe(&variants[owner], state, &assertion, carried_out)));
        }
        // A command's marker says nothing that its rule does not.
        let with_rule = of_step.iter().filter(|(_, cause)| cause.rule.is_some());
        let told: HashSet<_> = with_rule.map(|(_, cause)| cause.statement.clone()).collect();
        of_step.retain(|(_, cause)| cause.rule.is_some() || !told.contains(&cause.statement));
        of_step.retain(|(_, cause)| cause.location.is_some());
        of_step.dedup();
        causes.splice(0..0, of_step);
        causes.sort_by_key(|&(is_direct, _)| !is_direct);
        causes.truncate(MOST_CAUSES);
    }
    if causes.is_empty() && !difference.lacks_search() {
        return rejections(variants, difference);
    }
    let any_direct = causes.first().is_some_and(|&(is_direct, _)| is_direct);
    Ok(causes.into_iter().filter(|cause| cause.0 == any_direct).map(|cause| cause.1).collect())
}

/// Takes every replay one state on. `None` when one of them has ended.
fn step(replays: &mut [Replay]) -> Result<Option<Outcomes>> {
    let (count, mut outcomes) = (replays.len(), Outcomes::new());
    for (index, replay) in replays.iter_mut().enumerate() {
        let went_on = replay.next_with(|driver| {
            for assertion in driver.with(Engine::assertions)? {
                let truth = Truth::new(assertion.carried_out);
                let key = (place_of(assertion.origin, driver), assertion.rule.to_string());
                let entry =
                    outcomes.entry(key).or_insert((assertion, index, vec![Truth::False; count]));
                entry.2[index] = truth;
            }
            Ok(())
        })?;
        if !went_on {
            return Ok(None);
        }
    }
    Ok(Some(outcomes))
}

fn describe(
    variant: &Variant,
    state: u32,
    assertion: &Assertion,
    carried_out: Vec<Truth>,
) -> Cause {
    let sources = &variant.program.input.sources;
    let printer = variant.program.translator.printer();
    let rule =
        printer.is_users(&assertion.rule).then(|| printer.restored(&assertion.rule).to_string());
    let is_users =
        |literal: &Literal| literal.atom().is_none_or(|it| printer.meaning(it) == Meaning::Atom);
    let undecided = assertion
        .condition
        .iter()
        .filter(|(literal, truth)| *truth == evolp_core::Truth::Unknown && is_users(literal));
    Cause {
        state,
        statement: statement_text(sources, assertion.origin).unwrap_or_default(),
        location: Location::of(assertion.origin, sources),
        rule,
        condition: undecided.map(|(literal, _)| literal.to_string()).collect(),
        carried_out,
        rejection: None,
    }
}

/// For variants that have the same rules.
fn rejections(variants: &[Variant], difference: &Difference) -> Result<Vec<Cause>> {
    let mut drivers = Vec::new();
    for Variant { program, .. } in variants {
        let mut options = program.engine_options();
        options.keep_history = true;
        let mut replay = Replay::towards(program, options, difference.state);
        if replay.run_to_end()?.position.state != difference.state {
            return Ok(Vec::new());
        }
        drivers.push(replay.finish().0);
    }
    let differing = difference.atoms.iter().filter_map(|it| parse_term(&it.atom, 0).ok());
    let differing: Vec<_> = differing.take(MOST_CAUSES).collect();
    let disputed = rejection::disputed(&mut drivers, &differing, MOST_CAUSES)?;
    Ok(disputed.into_iter().map(|it| describe_rejection(&drivers[0], it)).collect())
}

fn describe_rejection(driver: &Driver, Disputed { rule, atom, rejected, by }: Disputed) -> Cause {
    let (printer, sources) = (driver.printer, &driver.sources);
    let text = |it: &RuleInForce| printer.rule(&it.rule, it.is_event && it.step > 1, sources);
    Cause {
        state: driver.position.state,
        statement: statement_text(sources, rule.rule.span).unwrap_or_else(|| text(&rule)),
        location: Location::of(rule.rule.span, sources),
        rule: Some(text(&rule)),
        condition: Vec::new(),
        carried_out: vec![Truth::True; rejected.len()],
        rejection: Some(Rejection {
            atom: atom.to_string(),
            rejected: rejected.into_iter().map(Truth::new).collect(),
            by: by.as_ref().map(text),
            location: by.and_then(|by| Location::of(by.rule.span, sources)),
        }),
    }
}
