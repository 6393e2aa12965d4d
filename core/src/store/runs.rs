//! A queue of many rows in the space of a few: those of a table are made one after another.

use std::collections::VecDeque;

use super::AtomId;

/// A list goes on in runs from this length. Debug builds test that on short ones.
pub const LONG_LIST: usize = if cfg!(debug_assertions) { 3 } else { 1 << 12 };

#[derive(Clone, Default)]
pub struct Runs {
    /// A first atom, and the row after the last.
    runs: VecDeque<(AtomId, u32)>,
}

impl Runs {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    #[inline]
    pub fn push(&mut self, atom: AtomId) {
        match self.runs.back_mut() {
            Some((first, end)) if *end == atom.row && first.table == atom.table => *end += 1,
            _ => self.runs.push_back((atom, atom.row + 1)),
        }
    }

    /// Adds an atom and the rows after it, up to `end`.
    pub fn push_run(&mut self, first: AtomId, end: u32) {
        self.runs.push_back((first, end));
    }

    pub fn into_runs(self) -> impl Iterator<Item = (AtomId, u32)> {
        self.runs.into_iter()
    }

    #[inline]
    pub fn pop(&mut self) -> Option<AtomId> {
        let (first, end) = self.runs.front_mut()?;
        let atom = *first;
        first.row += 1;
        if first.row == *end {
            self.runs.pop_front();
        }
        Some(atom)
    }

    pub fn iter(&self) -> impl Iterator<Item = AtomId> {
        self.runs
            .iter()
            .flat_map(|&(first, end)| (first.row..end).map(move |row| AtomId { row, ..first }))
    }

    /// Gives back the room that a large change took.
    #[inline]
    pub fn shrink(&mut self) {
        if self.runs.capacity() > 1 << 12 {
            self.runs.shrink_to_fit();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::PredicateId;

    #[test]
    fn atoms_leave_in_the_order_in_which_they_came() {
        let [p, q] = [PredicateId(1), PredicateId(2)];
        let atoms = [(p, 0), (p, 1), (p, 2), (q, 3), (q, 4), (q, 4), (p, 3), (p, 2)]
            .map(|(table, row)| AtomId { table, row });
        let mut queue = Runs::default();
        atoms[..2].iter().for_each(|&atom| queue.push(atom));
        assert_eq!(queue.pop(), Some(atoms[0]));
        atoms[2..].iter().for_each(|&atom| queue.push(atom));
        assert_eq!(queue.runs.len(), 5);
        assert_eq!(Vec::from_iter(queue.iter()), atoms[1..]);
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| queue.pop())), atoms[1..]);
        assert!(queue.is_empty());
    }
}
