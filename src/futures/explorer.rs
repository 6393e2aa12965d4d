//! Takes every step from a state, in all lanes at once, and keeps the states that may be new.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use evolp_core::{Engine, PackedState};
use evolp_languages::Language;
use rustc_hash::FxHashSet;

use super::frontier::{Frontier, Pending};
use super::goal::{Finding, Goal};
use super::lane::{Lane, Start};
use super::offers::{Offer, Offers, put_in_order};
use super::relevance::Relevance;
use super::settings::Search;
use super::steps::{Context, StepId, Steps, next_subset};
use super::visited::Visited;
use crate::diff::Alike;
use crate::error::{Error, Result};

/// What all explorers of a search read, and none changes.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub goal: &'a Goal,
    pub settings: &'a Search,
    /// `None` if nothing is left out.
    pub relevance: Option<&'a Relevance>,
    /// `None` to keep known states too.
    pub visited: Option<&'a Visited>,
}

/// Where a step led.
pub(super) enum Reached {
    /// It has a context if it has a model.
    State {
        identity: Range<usize>,
        contents: Range<usize>,
        context: Option<Arc<Context>>,
    },
    /// This ends the search, and comes after the state if there is one.
    End(Finding),
    Error(Error),
}

#[derive(Default)]
pub(super) struct Successors {
    /// Each with the state that it comes from, and the step if it got that far.
    pub reached: Vec<(u32, Option<StepId>, Reached)>,
    pub bytes: Vec<u8>,
    seen: FxHashSet<Box<[u8]>>,
}

#[derive(Clone)]
pub(super) struct Explorer<'a> {
    pub lanes: Vec<Lane>,
    pub offers: Vec<Offers<'a>>,
    pub steps: Steps,
    pub alike: Alike,
    /// Whether it is a copy, whose new numbers for steps mean nothing to others.
    pub is_copy: bool,
    packed: PackedState,
}

impl<'a> Explorer<'a> {
    /// Analyses the relevance if that is wanted, and has not been done. `inspect` sees each lane
    /// before the search adds its own rules.
    pub fn new(
        starts: &'a [Start],
        (goal, settings): (&Goal, &Search),
        deadline: Option<Instant>,
        relevance: &mut Option<Relevance>,
        mut inspect: impl FnMut(&mut Lane, &Start) -> Result<()>,
    ) -> Result<Explorer<'a>> {
        let (mut lanes, mut offers, mut steps) = (Vec::new(), Vec::new(), Steps::new());
        for start in starts {
            let mut lane = Lane::new(start, deadline)?;
            if settings.prune && goal.is_about_queries() && relevance.is_none() {
                let queries: Vec<_> = start.queries.iter().map(|query| &query.body[..]).collect();
                *relevance =
                    Some(lane.driver.with(|it| Relevance::new(it, &start.mays, &queries))?);
            }
            inspect(&mut lane, start)?;
            offers.push(Offers::new(&start.mays, &mut lane, &mut steps, relevance.as_ref())?);
            lane.begin(start, matches!(goal, Goal::Difference))?;
            lanes.push(lane);
        }
        let (alike, packed) = Default::default();
        Ok(Explorer { lanes, offers, steps, alike, is_copy: false, packed })
    }

    /// How many things it has numbered. While that stays the same, copies pack states alike.
    pub fn vocabulary(&self) -> usize {
        let of_offers = self.offers.iter().map(Offers::len);
        self.lanes.iter().map(Lane::vocabulary).chain(of_offers).sum::<usize>() + self.steps.len()
    }

    /// The state that the lanes are in.
    pub fn pack(&mut self) -> Result<&PackedState> {
        self.packed.identity.clear();
        self.packed.contents.clear();
        self.lanes.iter_mut().try_for_each(|lane| lane.pack(&mut self.packed))?;
        Ok(&self.packed)
    }

    /// Returns false if what it added last ends the search. `tick` is called at each step.
    pub fn expand(
        &mut self,
        task: Task,
        (state, frontier): (&Pending, &Frontier),
        found: &mut Successors,
        tick: &dyn Fn(),
    ) -> bool {
        let contents = frontier.contents(state);
        self.lanes.iter_mut().fold(contents, |rest, lane| lane.driver.engine.jump_to(rest));
        let offered = match self.offered(task) {
            Ok(offered) => offered,
            Err(error) => {
                found.reached.push((state.number, None, Reached::Error(error)));
                return false;
            }
        };
        // Without an action, a sheet stays as it is.
        let skips_empty = self.lanes.iter().all(|lane| lane.driver.language == Language::Epilog);
        let (mut chosen, most, before) = (Vec::new(), task.settings.at_once, found.reached.len());
        let mut has_next = !skips_empty || next_subset(&mut chosen, offered.len(), most);
        while has_next {
            let step = match chosen[..] {
                [only] => offered[only].1,
                _ => self.steps.together(chosen.iter().map(|&position| offered[position].1)),
            };
            let end =
                match self.try_step(task, (state.number, frontier.context(state)), step, found) {
                    Ok(finding) => finding.map(Reached::End),
                    Err(error) => Some(Reached::Error(error)),
                };
            let is_full = found.reached.len() - before > task.settings.max_states;
            if let Some(end) = end.or(is_full.then_some(Reached::End(Finding::TooMany))) {
                found.reached.push((state.number, Some(step), end));
                return false;
            }
            self.lanes.iter_mut().for_each(Lane::go_back);
            tick();
            has_next = next_subset(&mut chosen, offered.len(), most);
        }
        true
    }

    fn offered(&mut self, task: Task) -> Result<Vec<Offer>> {
        let (mut offered, takes_unknown) = (Vec::new(), task.goal.offers_unknown());
        for (offers, lane) in self.offers.iter_mut().zip(&mut self.lanes) {
            offers.collect(lane, (&mut self.steps, task.relevance), takes_unknown, &mut offered)?;
        }
        put_in_order(&mut offered, &self.steps);
        Ok(offered)
    }

    fn try_step(
        &mut self,
        task: Task,
        (from, context): (u32, &Arc<Context>),
        step: StepId,
        found: &mut Successors,
    ) -> Result<Option<Finding>> {
        let lowered = context.lower(step, &self.steps, &mut self.lanes, !self.is_copy)?;
        let mut taken = 0;
        for (lane, section) in self.lanes.iter_mut().zip(lowered.sections.iter()) {
            taken += usize::from(lane.take(section, task.relevance.is_some())?);
        }
        if taken < self.lanes.len() {
            return Ok(self.judge(task, taken)?.1);
        }
        let identity = &self.pack()?.identity[..];
        if let Some(visited) = task.visited
            && (visited.contains(identity) || !found.seen.insert(identity.into()))
        {
            return Ok(None);
        }
        let (is_alive, finding) = self.judge(task, taken)?;
        let [identity, contents] = [&self.packed.identity, &self.packed.contents].map(|bytes| {
            found.bytes.extend(bytes);
            found.bytes.len() - bytes.len()..found.bytes.len()
        });
        let context = is_alive.then(|| lowered.next.unwrap_or_else(|| context.clone()));
        found.reached.push((from, Some(step), Reached::State { identity, contents, context }));
        Ok(finding)
    }

    /// Evaluates a state that `taken` of the lanes have reached, and tells whether all have a model.
    pub fn judge(&mut self, task: Task, taken: usize) -> Result<(bool, Option<Finding>)> {
        let mut alive = 0;
        for lane in self.lanes.iter_mut().filter(|_| taken > 0) {
            alive += usize::from(lane.driver.is_consistent()?);
        }
        let is_alive = alive == self.lanes.len();
        if task.relevance.is_some() {
            let note = if is_alive { Engine::note_undecided } else { Engine::note_conflicts };
            self.lanes[0].driver.with(note)?;
        }
        let finding = match is_alive {
            true => task.goal.judge(&mut self.lanes, &mut self.alike)?,
            false => task.goal.judge_failure(alive),
        };
        Ok((is_alive, finding))
    }
}
