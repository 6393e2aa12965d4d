//! Runs variants side by side, and lists their states so that they can be compared.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::difference::Variant;
use super::listing::{Listing, change_alike, make_comparable};
use crate::driver::{Driver, Replay};
use crate::error::{Diagnostic, Error, Result};
use crate::report::State;

pub(super) struct Lockstep {
    lanes: Vec<Lane>,
    /// The first state of the first variant, which all are numbered from.
    first: u32,
    /// The states that are still to be visited.
    remaining: RangeInclusive<u32>,
    /// The first state that was asked for. It is visited even if no run gets that far.
    asked: Option<u32>,
}

/// The run of one variant.
struct Lane {
    replay: Replay,
    states: RangeInclusive<u32>,
    wanted: u32,
    visited: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reached {
    State,
    /// The run ended earlier, at a state without a model.
    DeadEnd,
    /// The program has fewer states.
    Absent,
}

impl Lockstep {
    /// There must be a variant. `only` has the states to visit, as the first variant counts.
    pub fn new(variants: &[Variant], only: Option<RangeInclusive<u32>>) -> Result<Lockstep> {
        let first = variants[0].first_state();
        let asked = only.as_ref().map(|only| *only.start());
        let single = asked.filter(|&asked| only == Some(asked..=asked));
        if asked.is_some_and(|asked| asked < first) {
            return Err(Error::usage(format!("the first state to compare is {first}")));
        }
        let lane = |variant: &Variant| {
            let (program, start) = (variant.program, variant.first_state());
            let (options, last) = (program.engine_options(), program.last_state());
            let replay = match single.map(|state| start.saturating_add(state - first)) {
                Some(target) => Replay::towards(program, options, target.min(last)),
                None => Replay::all(program, options),
            };
            Lane { replay, states: start..=last, wanted: start, visited: None }
        };
        Ok(Lockstep {
            lanes: variants.iter().map(lane).collect(),
            first,
            remaining: only.unwrap_or(first..=u32::MAX),
            asked,
        })
    }

    /// Takes every run to the next state, and returns its number. `None` when all have ended.
    pub fn advance(&mut self) -> Result<Option<u32>> {
        let Some(number) = self.remaining.next() else { return Ok(None) };
        for lane in &mut self.lanes {
            lane.wanted = lane.states.start().saturating_add(number - self.first);
            while lane.reached() == Reached::DeadEnd && lane.replay.next()? {
                lane.visited = Some(lane.replay.driver.position.state);
            }
        }
        let counts =
            |it| it == Reached::State || (self.asked == Some(number) && it == Reached::DeadEnd);
        Ok(self.reached().any(counts).then_some(number))
    }

    pub fn reached(&self) -> impl Iterator<Item = Reached> {
        self.lanes.iter().map(Lane::reached)
    }

    /// Whether each run has one shown model, and got to it by the same changes in listed atoms.
    pub fn change_alike(&mut self) -> Result<bool> {
        if self.reached().any(|reached| reached != Reached::State) {
            return Ok(false);
        }
        change_alike(&mut self.drivers())
    }

    fn drivers(&mut self) -> Vec<&mut Driver> {
        self.lanes.iter_mut().map(|lane| &mut lane.replay.driver).collect()
    }

    /// A warning that several variants share comes once.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        let all = self.lanes.iter_mut().flat_map(|lane| lane.replay.driver.take_warnings());
        let mut seen = BTreeSet::new();
        all.filter(|warning| seen.insert(warning.to_string())).collect()
    }

    /// `None` for a variant that has no such state.
    pub fn list(&mut self) -> Result<Vec<Option<Listing>>> {
        let listings = self.lanes.iter_mut().map(Lane::list);
        let mut listings: Vec<Option<Listing>> = listings.collect::<Result<_>>()?;
        make_comparable(&mut listings, &mut self.drivers())?;
        Ok(listings)
    }
}

impl Lane {
    fn reached(&self) -> Reached {
        if self.wanted > *self.states.end() {
            Reached::Absent
        } else if self.visited < Some(self.wanted) {
            Reached::DeadEnd
        } else {
            Reached::State
        }
    }

    fn list(&mut self) -> Result<Option<Listing>> {
        let dead = evolp_core::State { complete: true, ..Default::default() };
        let state = match self.reached() {
            Reached::State => self.replay.driver.state()?,
            Reached::DeadEnd => State::new(self.wanted, None, dead),
            Reached::Absent => return Ok(None),
        };
        Ok(Some(Listing::new(state)))
    }
}
