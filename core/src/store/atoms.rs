//! Ground atoms as rows, in one table a predicate.
//!
//! A row says nothing about truth. Each layer keeps what it knows of atoms in [`Column`]s of its
//! own, and a row is removed only when all of them are back at their defaults.

use super::dense::Dense;
use super::predicates::{PerPredicate, PredicateId};
use crate::slots::Slots;
use crate::terms::{Marks, TermId, Terms};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AtomId {
    pub table: PredicateId,
    pub row: u32,
}

impl AtomId {
    /// The head of all constraints.
    pub const FALSE: AtomId = AtomId { table: PredicateId::FALSE, row: 0 };
}

/// A smaller table is in the cache however it is laid out. Debug builds test the layout on small ones.
const LARGE: u32 = if cfg!(debug_assertions) { 2 } else { 1 << 10 };

#[derive(Clone, Default)]
struct Table {
    arity: usize,
    /// How many rows there are, free ones included.
    places: u32,
    /// The arguments, row after row. A free row starts with `TermId::NONE`.
    cells: Vec<TermId>,
    dense: Dense,
    /// The rows that have no slot in `dense`.
    rows: Slots,
    free: Vec<u32>,
    /// In the table of a split predicate: the narrowest predicate of each row.
    predicates: Vec<PredicateId>,
    has_variables: bool,
}

#[inline]
fn hash(arguments: &[TermId]) -> u64 {
    let mix = |hash: u64, argument: &TermId| {
        (hash.rotate_left(26) ^ u64::from(argument.bits())).wrapping_mul(0xf135_7aea_2e62_a9c5)
    };
    let hash = arguments.iter().fold(0, mix);
    hash ^ hash >> 32
}

impl Table {
    #[inline]
    fn arguments(&self, row: u32) -> &[TermId] {
        &self.cells[row as usize * self.arity..][..self.arity]
    }

    #[inline]
    fn find(&self, hash: u64, arguments: &[TermId]) -> Option<u32> {
        let cells = &self.cells[..];
        match *arguments {
            [only] => match self.dense.row(only) {
                Some(row) => row,
                None => self.rows.find(hash, |row| cells[row as usize] == only),
            },
            [first, second] => {
                self.rows.find(hash, |row| cells.as_chunks().0[row as usize] == [first, second])
            }
            _ => self
                .rows
                .find(hash, |row| self.arguments(row).iter().zip(arguments).all(|(a, b)| a == b)),
        }
    }

    fn is_live(&self, row: u32) -> bool {
        row < self.places
            && self.arguments(row).first().map_or(!self.rows.is_empty(), |&it| it != TermId::NONE)
    }

    #[inline(never)]
    fn add(
        &mut self,
        hashed: u64,
        arguments: &[TermId],
        terms: &Terms,
        predicate: Option<PredicateId>,
    ) -> u32 {
        let row = self.insert(hashed, arguments);
        self.has_variables |= arguments.iter().any(|&argument| terms.has_variables(argument));
        match (predicate, self.predicates.get_mut(row as usize)) {
            (Some(predicate), Some(place)) => *place = predicate,
            (predicate, _) => self.predicates.extend(predicate),
        }
        row
    }

    #[inline(always)]
    fn insert(&mut self, hashed: u64, arguments: &[TermId]) -> u32 {
        self.arity = arguments.len();
        if self.rows.spare() == 0 {
            self.rehash(0);
        }
        let row = self.free.pop().unwrap_or(self.places);
        if row == self.places {
            self.places += 1;
            arguments.iter().for_each(|&argument| self.cells.push(argument));
        } else {
            let cells = &mut self.cells[row as usize * self.arity..];
            cells.iter_mut().zip(arguments).for_each(|(cell, &argument)| *cell = argument);
        }
        if let [only] = *arguments
            && self.places > LARGE
        {
            if self.rows.is_empty() {
                self.dense.extend_to(only, self.places as usize);
            }
            if self.dense.set(only, Some(row)) {
                return row;
            }
        }
        self.rows.insert(hashed, row);
        row
    }

    /// Makes room for so many more rows, and at least for one.
    #[cold]
    fn rehash(&mut self, more: usize) {
        self.rows = Slots::default();
        let live = (0..)
            .zip(self.cells.chunks_exact(self.arity.max(1)))
            .filter(|(_, row)| row[0] != TermId::NONE);
        let mut count = self.places as usize - self.free.len();
        if self.arity == 1 && self.places > LARGE {
            self.dense =
                Dense::covering(self.cells.iter().copied().filter(|&it| it != TermId::NONE));
            count -=
                live.clone().filter(|&(row, value)| self.dense.set(value[0], Some(row))).count();
        }
        // A small table is kept half empty, which is faster and costs little.
        let least = count / 2 + count.min(LARGE as usize) + 1;
        let room = (count + more.max(least)).max(self.places as usize / 2);
        let hashed = live.filter(|(_, row)| self.dense.row(row[0]).is_none());
        self.rows.rebuild(room, hashed.map(|(row, arguments)| (hash(arguments), row)));
    }
}

#[derive(Clone)]
pub struct Atoms {
    tables: PerPredicate<Table>,
    len: usize,
}

impl Default for Atoms {
    fn default() -> Atoms {
        let mut tables = PerPredicate::<Table>::default();
        tables[PredicateId::FALSE].insert(hash(&[]), &[]);
        Atoms { tables, len: 0 }
    }
}

impl Atoms {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn arguments(&self, atom: AtomId) -> &[TermId] {
        self.tables[atom.table].arguments(atom.row)
    }

    #[inline]
    pub fn predicate(&self, atom: AtomId) -> PredicateId {
        self.tables[atom.table].predicates.get(atom.row as usize).copied().unwrap_or(atom.table)
    }

    #[inline]
    pub fn find(&self, table: PredicateId, arguments: &[TermId]) -> Option<AtomId> {
        Some(AtomId { table, row: self.tables[table].find(hash(arguments), arguments)? })
    }

    /// Makes room for so many more rows, unless they may have dense slots.
    pub fn reserve(&mut self, table: PredicateId, more: usize) {
        let table = &mut self.tables[table];
        if table.arity > 1 && table.rows.spare() < more {
            table.rehash(more);
        }
    }

    /// Makes it faster to add these rows next.
    pub(super) fn expect<'a>(&self, table: PredicateId, rows: impl Iterator<Item = &'a [TermId]>) {
        self.tables[table].rows.fetch(Vec::from_iter(rows.map(hash)).into_iter());
    }

    /// `narrowest` gives the predicate of a new row, if the table's is split.
    #[inline(always)]
    pub(super) fn intern(
        &mut self,
        table: PredicateId,
        arguments: &[TermId],
        terms: &Terms,
        narrowest: impl FnOnce() -> Option<PredicateId>,
    ) -> AtomId {
        let (hashed, rows) = (hash(arguments), &mut self.tables[table]);
        if let Some(row) = rows.find(hashed, arguments) {
            return AtomId { table, row };
        }
        self.len += 1;
        AtomId { table, row: rows.add(hashed, arguments, terms, narrowest()) }
    }

    pub fn remove(&mut self, atom: AtomId) {
        let table = &mut self.tables[atom.table];
        let hashed = hash(table.arguments(atom.row));
        let was_there = match *table.arguments(atom.row) {
            [only] if table.dense.row(only) == Some(Some(atom.row)) => table.dense.set(only, None),
            _ => table.rows.remove(hashed, atom.row),
        };
        if was_there {
            if table.arity > 0 {
                table.cells[atom.row as usize * table.arity] = TermId::NONE;
            }
            table.free.push(atom.row);
            self.len -= 1;
        }
    }

    /// False once the row is removed, until it is used again.
    pub fn is_live(&self, atom: AtomId) -> bool {
        self.tables[atom.table].is_live(atom.row)
    }

    /// One more than the highest row of the table.
    #[inline]
    pub fn places(&self, table: PredicateId) -> u32 {
        self.tables[table].places
    }

    /// Whether some row has ever quoted a rule with variables.
    #[inline]
    pub fn has_variables(&self, table: PredicateId) -> bool {
        self.tables[table].has_variables
    }

    pub fn of(&self, table: PredicateId) -> impl Iterator<Item = AtomId> {
        let rows = &self.tables[table];
        (0..rows.places).filter(|&row| rows.is_live(row)).map(move |row| AtomId { table, row })
    }

    pub fn all(&self) -> impl Iterator<Item = AtomId> {
        self.tables.iter().flat_map(|(table, _)| self.of(table))
    }

    pub fn mark(&self, marks: &mut Marks) {
        for (_, table) in self.tables.iter().filter(|(_, table)| table.arity > 0) {
            let live = table.cells.chunks_exact(table.arity).filter(|row| row[0] != TermId::NONE);
            marks.keep_all(live.flatten().copied());
        }
    }
}

/// A value for each atom, the default until it is set. A table pays only for the columns that are
/// set for its rows.
#[derive(Clone, Default)]
pub struct Column<T>(PerPredicate<Vec<T>>);

impl<T: Copy + Default> Column<T> {
    #[inline]
    pub fn get(&self, atom: AtomId) -> T {
        self.0[atom.table].get(atom.row as usize).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub fn at(&mut self, atom: AtomId) -> &mut T {
        let (values, row) = (&mut self.0[atom.table], atom.row as usize);
        if values.len() <= row {
            Self::grow(values, row);
        }
        &mut values[row]
    }

    /// A few rows ahead, since rows are mostly added in order.
    #[cold]
    fn grow(values: &mut Vec<T>, row: usize) {
        values.resize(row + 1 + (row / 4).min(64), T::default());
    }

    /// The values of the table's first rows. The others have the default.
    #[inline]
    pub fn of(&self, table: PredicateId) -> &[T] {
        &self.0[table]
    }
}
