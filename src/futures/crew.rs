//! Shares the states of one depth among threads.
//!
//! Each further thread has a copy of the explorer. A copy packs states as the original does only
//! while it meets nothing new, so it hands a state back as soon as it does. Most searches have met
//! all their rules after a few steps. The outcome is that of one thread.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::Builder;

use super::explorer::{Explorer, Successors, Task};
use super::frontier::{Frontier, Pending};

/// How many states a thread takes at a time.
const SHARE: usize = 16;
/// Fewer states are not worth a thread, and more are not taken at once.
const FEWEST: usize = 64;
const MOST: usize = 4_096;
/// A copy must be paid for by a state for so many of its atoms.
const ATOMS_PER_STATE: usize = 64;

pub(super) struct Crew<'a> {
    threads: usize,
    stack_size: usize,
    /// With the vocabulary that they were made with.
    copies: Vec<(Explorer<'a>, usize)>,
}

impl<'a> Crew<'a> {
    pub fn new(threads: usize, stack_size: usize) -> Crew<'a> {
        Crew { threads, stack_size, copies: Vec::new() }
    }

    /// Expands the first of the states, or many of them, and returns how many. Up to the first that
    /// ends the search, each is in one of the lists.
    pub fn expand(
        &mut self,
        original: &mut Explorer<'a>,
        task: Task,
        (states, frontier): (&[Pending], &Frontier),
        tick: &dyn Fn(),
    ) -> (usize, Vec<Successors>) {
        let (states, mut own) = (&states[..states.len().min(MOST)], Successors::default());
        let atoms =
            || original.lanes.iter().map(|it| it.driver.engine.statistics().atoms).sum::<usize>();
        if self.threads < 2 || states.len() < FEWEST || atoms() > ATOMS_PER_STATE * states.len() {
            original.expand(task, (&states[0], frontier), &mut own, tick);
            return (1, vec![own]);
        }
        let vocabulary = original.vocabulary();
        self.copies.retain(|&(_, made_with)| made_with == vocabulary);
        self.copies.resize_with(self.threads - 1, || (copy_of(original), vocabulary));
        let next = AtomicUsize::new(0);
        let shares = || {
            std::iter::from_fn(|| states.chunks(SHARE).nth(next.fetch_add(1, Ordering::Relaxed)))
        };
        let mut lists = Vec::new();
        let helped = std::thread::scope(|scope| {
            let spawned = self.copies.iter_mut().filter_map(|(copy, made_with)| {
                let work = move || help(copy, made_with, task, shares(), frontier);
                Builder::new().stack_size(self.stack_size).spawn_scoped(scope, work).ok()
            });
            let threads: Vec<_> = spawned.collect();
            _ = shares().flatten().all(|it| original.expand(task, (it, frontier), &mut own, tick));
            next.store(states.len(), Ordering::Relaxed);
            let joined = threads.into_iter().map(|thread| thread.join());
            Vec::from_iter(
                joined.map(|it| it.unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
            )
        });
        lists.push(own);
        for (found, left) in helped {
            let mut redone = Successors::default();
            _ = left
                .iter()
                .all(|state| original.expand(task, (state, frontier), &mut redone, tick));
            lists.extend([found, redone]);
        }
        (states.len(), lists)
    }
}

fn copy_of<'a>(original: &Explorer<'a>) -> Explorer<'a> {
    let mut copy = original.clone();
    copy.is_copy = true;
    has_news(&mut copy);
    copy
}

/// Takes what the original has to find out for itself, and tells whether there was any.
fn has_news(copy: &mut Explorer) -> bool {
    let engines = copy.lanes.iter_mut().map(|lane| &mut lane.driver.engine);
    let news: usize = engines.map(|it| it.take_warnings().len() + it.take_doubts().len()).sum();
    std::mem::take(&mut copy.alike.was_partial) || news > 0
}

/// Returns what it has found, and the states that it hands back. The copy is then spoilt.
fn help<'s>(
    copy: &mut Explorer,
    made_with: &mut usize,
    task: Task,
    shares: impl Iterator<Item = &'s [Pending]>,
    frontier: &Frontier,
) -> (Successors, &'s [Pending]) {
    let mut found = Successors::default();
    for share in shares {
        for (position, state) in share.iter().enumerate() {
            let before = found.reached.len();
            let is_done = copy.expand(task, (state, frontier), &mut found, &|| {});
            if !is_done || copy.vocabulary() != *made_with || has_news(copy) {
                found.reached.truncate(before);
                *made_with = usize::MAX;
                return (found, &share[position..]);
            }
        }
    }
    (found, &[])
}
