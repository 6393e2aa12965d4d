//! What a memo knows, and the steps that can be taken by that alone, on any thread.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bits::{Bits, Narrow};
use super::offers::{Offer, put_in_order};
use super::relevance::{Footprint, Shape};
use super::steps::{StepId, Steps};

/// Of the answers in all tables.
const MOST_ANSWERS: usize = 1 << 19;
const MOST_OFFERS: usize = 1 << 24;
/// Of the datasets that are recalled at once.
const MOST_BYTES: usize = 1 << 22;

/// Answers, by the bits within a footprint.
#[derive(Clone)]
pub(super) struct Table<T> {
    footprint: Arc<Footprint>,
    mask: Bits,
    /// How many of the facts the mask is for.
    facts: usize,
    narrow: FxHashMap<Narrow, T>,
    /// Where both the dataset and the mask have high bits.
    wide: FxHashMap<Bits, T>,
    key: Bits,
}

#[derive(Clone)]
pub(super) struct Fact {
    pub shapes: Arc<[Shape]>,
    /// The engine's, once it has changed.
    pub number: u32,
    /// Those that may have an instance while it holds.
    pub groups: Box<[usize]>,
}

/// The instances of one `#may` that have one shape, such as all moves of one disc.
#[derive(Clone)]
pub(super) struct Group {
    pub may: usize,
    pub actions: Shape,
    /// Where `Answers::offers` has them.
    pub offers: Table<[u32; 2]>,
}

#[derive(Clone)]
pub(super) struct Action {
    pub shape: Shape,
    /// The bits that it flips.
    pub effects: Table<Bits>,
}

#[derive(Clone, Default)]
pub(super) struct Answers {
    pub facts: Vec<Fact>,
    /// The anchors' facts at the start.
    pub first: Bits,
    pub groups: Vec<Group>,
    /// The groups that are whole `#may`s, which have no anchor.
    pub unanchored: Vec<usize>,
    pub actions: FxHashMap<StepId, Action>,
    /// The offers of all groups, end to end.
    offers: Vec<Offer>,
    held: Bits,
    found: Vec<[u32; 2]>,
}

/// The steps from some datasets, as far as they are known.
#[derive(Default)]
pub(super) struct Recalled {
    /// By dataset: its part of `steps`, unless the engine has to be asked.
    parts: Vec<Option<Range<usize>>>,
    /// Each with the place in `bytes` of the dataset after it.
    steps: Vec<(StepId, Range<u32>)>,
    bytes: Vec<u8>,
}

impl Recalled {
    /// The steps from the dataset at this position, each with the dataset after it.
    #[inline]
    pub fn after(&self, position: usize) -> Option<impl ExactSizeIterator<Item = (StepId, &[u8])>> {
        let steps = self.steps[self.parts[position].clone()?].iter();
        Some(steps.map(|(step, at)| (*step, &self.bytes[at.start as usize..at.end as usize])))
    }
}

impl<T> Table<T> {
    pub fn new(footprint: Footprint) -> Table<T> {
        let (mask, key, narrow, wide) = Default::default();
        Table { footprint: Arc::new(footprint), mask, facts: 0, narrow, wide, key }
    }

    /// A fact that is numbered later was as at the start in all earlier datasets, so their keys
    /// stay right.
    #[inline(always)]
    pub fn get(&mut self, dataset: &Bits, facts: &[Fact]) -> Option<&T> {
        if self.facts < facts.len() {
            self.widen(facts);
        }
        match dataset.and_narrow(&self.mask) {
            Some(key) => self.narrow.get(&key),
            None => self.get_wide(dataset),
        }
    }

    #[inline(never)]
    fn get_wide(&mut self, dataset: &Bits) -> Option<&T> {
        self.key.become_and(dataset, &self.mask);
        self.wide.get(&self.key)
    }

    #[cold]
    fn widen(&mut self, facts: &[Fact]) {
        for (bit, fact) in facts.iter().enumerate().skip(self.facts) {
            if fact.shapes.iter().any(|shape| self.footprint.has(shape)) {
                self.mask.set(bit);
            }
        }
        self.facts = facts.len();
    }

    /// For a dataset that `get` had no answer for.
    pub fn keep(&mut self, dataset: &Bits, answer: T, misses: &mut usize) {
        *misses += 1;
        if *misses > MOST_ANSWERS {
            return;
        }
        self.key.become_and(dataset, &self.mask);
        match dataset.and_narrow(&self.mask) {
            Some(key) => self.narrow.insert(key, answer),
            None => self.wide.insert(self.key.clone(), answer),
        };
    }
}

impl Answers {
    /// Gives the offers that are known, in no order, and calls `miss` with each other group.
    #[inline]
    pub fn offer(&mut self, dataset: &Bits, offered: &mut Vec<Offer>, mut miss: impl FnMut(usize)) {
        let Answers { facts, groups, held, found, .. } = self;
        held.become_xor(dataset, &self.first);
        // Nothing branches on what is found, so that the lookups overlap.
        let mut count = 0;
        let mut look_up = |group: usize| match groups[group].offers.get(dataset, facts) {
            Some(&[start, end]) => {
                match found.get_mut(count) {
                    Some(place) => *place = [start, end],
                    None => found.push([start, end]),
                }
                count += usize::from(start < end);
            }
            None => miss(group),
        };
        self.unanchored.iter().copied().for_each(&mut look_up);
        for bit in held.ones() {
            for &group in &facts[bit].groups {
                look_up(group);
            }
        }
        offered.clear();
        for &[start, end] in &found[..count] {
            self.offers[start as usize..end as usize].iter().for_each(|&it| offered.push(it));
        }
    }

    /// Of all that is offered in the dataset, keeps what is the group's.
    pub fn keep_offers(&mut self, group: usize, dataset: &Bits, all: &[Offer], misses: &mut usize) {
        let (Group { may, actions, offers }, start) = (&mut self.groups[group], self.offers.len());
        let is_own = |it: &&Offer| it.0 == *may && self.actions[&it.1].shape.meet(actions, &mut []);
        self.offers.extend(all.iter().filter(is_own));
        if self.offers.len() <= MOST_OFFERS && *misses < MOST_ANSWERS {
            offers.keep(dataset, [start as u32, self.offers.len() as u32], misses);
        } else {
            self.offers.truncate(start);
            *misses += 1;
        }
    }

    /// Gives the dataset after a step that was offered, and tells whether that is known.
    #[inline]
    pub fn take(&mut self, dataset: &Bits, step: StepId, next: &mut Bits) -> bool {
        let action = self.actions.get_mut(&step);
        let flipped = action.and_then(|it| it.effects.get(dataset, &self.facts));
        flipped.inspect(|flipped| next.become_xor(dataset, flipped)).is_some()
    }

    pub fn recall<'a>(
        &mut self,
        datasets: impl Iterator<Item = &'a [u8]>,
        steps: &Steps,
    ) -> Recalled {
        let (mut recalled, mut offered) = (Recalled::default(), Vec::new());
        let (mut dataset, mut next) = (Bits::default(), Bits::default());
        let Recalled { parts, steps: taken, bytes } = &mut recalled;
        for written in datasets {
            dataset.read(written);
            let (start, mut is_known) = (taken.len(), true);
            self.offer(&dataset, &mut offered, |_| is_known = false);
            put_in_order(&mut offered, steps);
            for &(_, step) in &offered {
                is_known =
                    is_known && bytes.len() < MOST_BYTES && self.take(&dataset, step, &mut next);
                if is_known {
                    let start = bytes.len() as u32;
                    next.append_to(bytes);
                    taken.push((step, start..bytes.len() as u32));
                }
            }
            parts.push(is_known.then_some(start..taken.len()));
        }
        recalled
    }
}
