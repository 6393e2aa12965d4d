//! The states that a search has seen, each with the step that first led to it.

use std::hint::black_box;

use evolp_core::slots::{Slots, hash};

use super::steps::StepId;

/// Identities are kept whole, so two states are never taken for one.
#[derive(Default)]
pub(super) struct Visited {
    identities: Vec<u8>,
    states: Vec<Seen>,
    table: Slots,
}

struct Seen {
    /// Where its identity ends, and the next begins.
    end: usize,
    parent: u32,
    step: StepId,
}

impl Visited {
    /// The state's number, and whether it is new. The first has no parent or step that matters.
    pub fn insert(&mut self, identity: &[u8], parent: u32, step: StepId) -> (u32, bool) {
        let (hashed, number) = (hash(identity), self.states.len() as u32);
        if let Some(known) = self.find(hashed, identity) {
            return (known, false);
        }
        let Visited { identities, states, table } = self;
        if table.spare() == 0 {
            let all = (0..number).map(|it| (hash(identity_of(identities, states, it)), it));
            table.rebuild(2 * states.len() + 64, all);
        }
        table.insert(hashed, number);
        identities.extend_from_slice(identity);
        states.push(Seen { end: identities.len(), parent, step });
        (number, true)
    }

    #[inline]
    fn find(&self, hash: u64, identity: &[u8]) -> Option<u32> {
        let Visited { identities, states, table } = self;
        table.find(hash, |number| are_equal(identity_of(identities, states, number), identity))
    }

    /// For each of these, with its parent: whether it is known to be there. A lookup waits for
    /// memory up to three times in a row, and here all of them wait together.
    pub fn sift(&self, coming: &[(&[u8], u32)]) -> Vec<bool> {
        let is = |number: u32, identity| {
            are_equal(identity_of(&self.identities, &self.states, number), identity)
        };
        // Many steps undo the one before, and that state is at hand.
        let undoes =
            |&(identity, parent): &(_, u32)| is(self.states[parent as usize].parent, identity);
        let mut known = Vec::from_iter(coming.iter().map(undoes));
        let mut others = Vec::with_capacity(coming.len());
        others
            .extend((0..coming.len()).filter(|&at| !known[at]).map(|at| (at, hash(coming[at].0))));
        self.table.fetch(others.iter().map(|&(_, hash)| hash));
        let mut likely = Vec::with_capacity(others.len());
        likely.extend(
            others.iter().filter_map(|&(at, it)| Some((at, self.table.find(it, |_| true)?))),
        );
        let ends = Vec::from_iter(likely.iter().map(|&(_, it)| self.states[it as usize].end));
        black_box(ends.iter().filter(|&&end| self.identities[..end].last() == Some(&0)).count());
        likely.into_iter().for_each(|(at, number)| known[at] = is(number, coming[at].0));
        known
    }

    pub fn contains(&self, identity: &[u8]) -> bool {
        self.find(hash(identity), identity).is_some()
    }

    /// The steps from the first state to this one.
    pub fn path(&self, mut number: u32) -> Vec<StepId> {
        let mut steps = Vec::new();
        while number != 0 {
            let Seen { parent, step, .. } = self.states[number as usize];
            steps.push(step);
            number = parent;
        }
        steps.reverse();
        steps
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn bytes(&self) -> usize {
        self.identities.len()
    }
}

/// Short identities are compared without a call of `memcmp`.
#[inline]
fn are_equal(this: &[u8], that: &[u8]) -> bool {
    match (this.split_first_chunk::<16>(), that.split_first_chunk::<16>()) {
        (Some((start, [])), Some((other, []))) => start == other,
        _ => this == that,
    }
}

#[inline]
fn identity_of<'a>(identities: &'a [u8], states: &[Seen], number: u32) -> &'a [u8] {
    let start = number.checked_sub(1).map_or(0, |before| states[before as usize].end);
    &identities[start..states[number as usize].end]
}
