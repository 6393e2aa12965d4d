//! One depth of the search through a memo.
//!
//! The steps that the memo knows are worked out ahead, a share of the states at a time, and by a
//! second thread where that pays. They are taken in one by one, so the outcome is the same.

use std::sync::mpsc::sync_channel;
use std::thread::{Builder, scope};

use evolp_core::Engine;

use super::{Attempt, Found};
use crate::error::Result;
use crate::futures::answers::Recalled;
use crate::futures::bits::Bits;
use crate::futures::explorer::Task;
use crate::futures::frontier::{Frontier, Pending};
use crate::futures::memo::Memo;
use crate::futures::steps::StepId;

/// How many states are worked out at a time, and for how many of them the known ones are sifted out.
/// Debug builds test that on few.
const SHARE: usize = if cfg!(debug_assertions) { 4 } else { 512 };
const SIFTED: usize = if cfg!(debug_assertions) { 2 } else { 128 };
/// How many shares the second thread may be ahead.
const AHEAD: usize = 8;

impl Attempt<'_> {
    pub(super) fn recall(&mut self, memo: &mut Memo, frontier: &Frontier) -> Result<Found> {
        let (states, shares) = (frontier.states.len(), frontier.states.chunks(SHARE));
        let datasets = |share| <[Pending]>::iter(share).map(|state| frontier.contents(state));
        // The thread gets a copy of the answers, which must cost less than the states do.
        let pays = self.settings.threads > 1 && states > memo.misses.max(2 * SHARE);
        scope(|scope| {
            let (send, ahead) = sync_channel(AHEAD);
            if pays {
                let (mut answers, steps) = (memo.answers.clone(), self.explorer.steps.clone());
                let (send, shares) = (send.clone(), shares.clone());
                _ = Builder::new().spawn_scoped(scope, move || {
                    let mut recalled = shares.map(|share| answers.recall(datasets(share), &steps));
                    _ = recalled.try_for_each(|recalled| send.send(recalled));
                });
            }
            drop(send);
            for share in shares {
                let recalled = ahead
                    .recv()
                    .unwrap_or_else(|_| memo.answers.recall(datasets(share), &self.explorer.steps));
                let found = self.take_share(memo, (share, frontier), &recalled)?;
                if found.is_some() || memo.has_given_up {
                    return Ok(found);
                }
            }
            Ok(None)
        })
    }

    fn take_share(
        &mut self,
        memo: &mut Memo,
        (share, frontier): (&[Pending], &Frontier),
        recalled: &Recalled,
    ) -> Result<Found> {
        let (mut misses, mut scratch) = (None, Bits::default());
        let (mut coming, mut known) = (Vec::new(), Vec::new().into_iter());
        for (position, state) in share.iter().enumerate() {
            if misses.replace(memo.misses) != Some(memo.misses) {
                self.explorer.lanes[0].driver.with(Engine::check_budget)?;
                self.settings.progress.iter().for_each(|tell| tell(&self.coverage));
            }
            if position % SIFTED == 0 {
                coming.clear();
                for (position, from) in (position..).zip(&share[position..]).take(SIFTED) {
                    if let Some(steps) = recalled.after(position) {
                        coming.extend(steps.map(|(_, next)| (next, from.number)));
                    }
                }
                known = self.visited.sift(&coming).into_iter();
            }
            let Some(steps) = recalled.after(position) else {
                match self.ask(memo, (state, frontier))? {
                    None if !memo.has_given_up => continue,
                    found => return Ok(found),
                }
            };
            memo.count_steps(steps.len());
            for ((step, next), is_known) in steps.zip(&mut known) {
                // Only a graph has a use for a step to a known state.
                if is_known && self.coverage.graph.is_none() {
                    continue;
                }
                let found = self.arrive(memo, (state, frontier), step, (next, &mut scratch))?;
                if found.is_some() || memo.has_given_up {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// Takes the steps from a state of which the engine may have to be asked.
    fn ask(&mut self, memo: &mut Memo, (state, frontier): (&Pending, &Frontier)) -> Result<Found> {
        let (goal, settings, from) = (self.goal, self.settings, state.number);
        let (mut offered, mut bytes) = (Vec::new(), Vec::new());
        let (mut dataset, mut next) = (Bits::default(), Bits::default());
        dataset.read(frontier.contents(state));
        let task = Task { goal, settings, relevance: self.relevance.as_deref(), visited: None };
        let outcome = memo.offer((&mut self.explorer, task), &dataset, &mut offered);
        outcome.map_err(|error| self.after(&self.path(from, None), error))?;
        for (_, step) in offered {
            let before = (&dataset, &**frontier.context(state));
            let outcome = memo.take(&mut self.explorer, before, step, &mut next);
            outcome.map_err(|error| self.after(&self.path(from, Some(step)), error))?;
            if memo.has_given_up {
                break;
            }
            bytes.clear();
            next.append_to(&mut bytes);
            let found = self.arrive(memo, (state, frontier), step, (&bytes, &mut next))?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Notes the dataset that a step led to, and judges it if it is new.
    #[inline]
    fn arrive(
        &mut self,
        memo: &mut Memo,
        (state, frontier): (&Pending, &Frontier),
        step: StepId,
        (next, scratch): (&[u8], &mut Bits),
    ) -> Result<Found> {
        let (goal, settings, from) = (self.goal, self.settings, state.number);
        if !self.admit((from, step), (next, next), Some(frontier.context(state)))? {
            return Ok(None);
        }
        scratch.read(next);
        let task = Task { goal, settings, relevance: self.relevance.as_deref(), visited: None };
        match memo.judge((&mut self.explorer, task), scratch) {
            Ok(finding) => Ok(finding.map(|finding| (self.path(from, Some(step)), finding))),
            Err(error) => Err(self.after(&self.path(from, Some(step)), error)),
        }
    }
}
