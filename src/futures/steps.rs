//! The texts of steps, and the sections that they are lowered to.

use std::cmp::Ordering;
use std::sync::{Arc, RwLock};

use evolp_core::syntax::{Entry, Head, Role, Term, Tree};
use evolp_translate::{Section, Translator};
use rustc_hash::FxHashMap;

use super::lane::Lane;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct StepId(u32);

/// Numbers the texts of steps. The empty one is the default.
#[derive(Clone)]
pub(super) struct Steps {
    texts: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, StepId>,
    /// For the first of the texts: their places in order.
    ranks: Vec<u32>,
}

impl Steps {
    pub fn new() -> Steps {
        let mut steps =
            Steps { texts: Vec::new(), numbers: FxHashMap::default(), ranks: Vec::new() };
        steps.number("");
        steps
    }

    pub fn number(&mut self, text: &str) -> StepId {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            let (text, step) = (Arc::<str>::from(text), StepId(self.texts.len() as u32));
            self.texts.push(text.clone());
            self.numbers.insert(text, step);
            step
        })
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn text(&self, step: StepId) -> &str {
        &self.texts[step.0 as usize]
    }

    /// The order of their texts.
    #[inline]
    pub fn compare(&self, this: StepId, that: StepId) -> Ordering {
        match (self.ranks.get(this.0 as usize), self.ranks.get(that.0 as usize)) {
            (Some(this), Some(that)) => this.cmp(that),
            _ => self.text(this).cmp(self.text(that)),
        }
    }

    /// Makes it faster to compare the steps so far.
    pub fn rank(&mut self) {
        if self.ranks.len() < self.texts.len() {
            let mut in_order = Vec::from_iter(0..self.texts.len());
            in_order.sort_unstable_by_key(|&step| &self.texts[step]);
            self.ranks.resize(in_order.len(), 0);
            (0..).zip(in_order).for_each(|(rank, step)| self.ranks[step] = rank);
        }
    }

    /// The step that has all of these.
    pub fn together(&mut self, steps: impl Iterator<Item = StepId>) -> StepId {
        let text = steps.map(|step| self.text(step)).collect::<Vec<_>>().join(" ");
        self.number(&text)
    }
}

/// Goes to the next set of at most `most` positions below `count`, smaller sets first. Returns false
/// after the last.
pub(super) fn next_subset(chosen: &mut Vec<usize>, count: usize, most: usize) -> bool {
    let size = chosen.len();
    match (0..size).rfind(|&at| chosen[at] + size - at < count) {
        Some(at) => _ = chosen.splice(at.., chosen[at] + 1..chosen[at] + 1 + size - at),
        None if size < most.min(count) => *chosen = (0..=size).collect(),
        None => return false,
    }
    true
}

/// How many lowered steps a context keeps.
const MOST_KEPT: usize = 1 << 14;

/// What the lanes' translators know after some future, such as the laws that it gave. Most steps
/// add nothing to that, so most states share one context, and each step is lowered once.
pub(super) struct Context {
    translators: Vec<Translator>,
    lowered: RwLock<FxHashMap<StepId, Arc<[Section]>>>,
}

pub(super) struct Lowered {
    /// One for each lane.
    pub sections: Arc<[Section]>,
    /// The context after the step, if that is another.
    pub next: Option<Arc<Context>>,
}

impl Context {
    pub fn new(translators: Vec<Translator>) -> Arc<Context> {
        Arc::new(Context { translators, lowered: RwLock::default() })
    }

    /// Others get the sections too if it `shares` them.
    pub fn lower(
        &self,
        step: StepId,
        steps: &Steps,
        lanes: &mut [Lane],
        shares: bool,
    ) -> Result<Lowered> {
        if let Some(sections) = self.lowered.read().ok().and_then(|it| it.get(&step).cloned()) {
            return Ok(Lowered { sections, next: None });
        }
        let mut translators = self.translators.clone();
        let sections = lanes.iter_mut().zip(&mut translators).map(|(lane, translator)| {
            let file = lane.file_of(step, steps.text(step));
            let lowered = translator.lower_step(steps.text(step), file);
            lowered.map_err(|found| Error::in_text(found, &lane.driver.sources))
        });
        let sections: Arc<[Section]> = sections.collect::<Result<_>>()?;
        let next = sections.iter().any(is_remembered).then(|| Context::new(translators));
        if shares
            && next.is_none()
            && let Ok(mut lowered) = self.lowered.write()
            && lowered.len() < MOST_KEPT
        {
            lowered.insert(step, sections.clone());
        }
        Ok(Lowered { sections, next })
    }
}

/// Whether later steps may be lowered otherwise for this one: it completes the first state, brings
/// rules for a new predicate, gives or stops a law, or makes `assert/1` a user's predicate.
fn is_remembered(section: &Section) -> bool {
    let names_law = |term: &Term| term.role() == Some(Role::Cancelled);
    !section.advances
        || !section.program.is_empty()
        || section.update.iter().any(|entry| match entry {
            Entry::Rule(rule) => rule.head == Head::Constraint || rule.has(names_law),
            Entry::Row(_) => false,
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subsets_come_by_size_and_each_once() {
        let (mut chosen, mut all) = (Vec::new(), Vec::new());
        while next_subset(&mut chosen, 3, 2) {
            all.push(chosen.clone());
        }
        assert_eq!(all, [&[0][..], &[1], &[2], &[0, 1], &[0, 2], &[1, 2]]);
        assert!(!next_subset(&mut Vec::new(), 0, 5));
    }
}
