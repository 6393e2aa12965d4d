//! The ground facts `a` and `not a` of the knowledge base, kept with the row of `a`.

use serde::{Deserialize, Serialize};

use super::atoms::{AtomId, Column};
use crate::syntax::{Lifetime, Span};

/// The number of the step whose program has a rule.
pub type Level = u32;

/// The level of a rule that every step asserts anew. It counts as that of the current step.
pub const NOW: Level = Level::MAX;

/// Where the knowledge base has a rule. One rule can be in several places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Place {
    Program,
    Event,
    /// Stands for the rule with its guard and for the fact of that guard, both in the program.
    Guarded(Lifetime),
    /// Not in force yet: stands for the event's facts that assert it, with a guard or without.
    Due(Option<Lifetime>),
    /// Under `--minimal`, a copy in a program before the newest that has it.
    Earlier,
    /// In an unfolding: asserted in some evolutions only, so its instances are never certain.
    Uncertain,
}

impl Place {
    pub fn is_in_force(self) -> bool {
        !matches!(self, Place::Due(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub level: Level,
    pub origin: Span,
}

#[derive(Clone, Copy)]
pub struct Fact {
    pub denies: bool,
    pub place: Place,
    pub entry: Entry,
    next: Link,
}

/// One more than a position in `Facts::list`, or 0 at the end.
type Link = u32;

/// Each row has a short linked list, with at most one fact for each sign and place.
#[derive(Clone, Default)]
pub struct Facts {
    first: Column<Link>,
    list: Vec<Fact>,
    free: Link,
    len: usize,
}

impl Facts {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn has_any(&self, atom: AtomId) -> bool {
        self.first.get(atom) != 0
    }

    #[inline]
    pub fn of(&self, atom: AtomId) -> impl Iterator<Item = &Fact> {
        let follow = |link: Link| self.list.get((link as usize).wrapping_sub(1));
        std::iter::successors(follow(self.first.get(atom)), move |fact| follow(fact.next))
    }

    #[inline]
    pub fn in_force(&self, atom: AtomId) -> impl Iterator<Item = &Fact> {
        self.of(atom).filter(|fact| fact.place.is_in_force())
    }

    #[inline]
    pub fn get(&self, atom: AtomId, denies: bool, place: Place) -> Option<Entry> {
        self.of(atom).find(|fact| (fact.denies, fact.place) == (denies, place)).map(|it| it.entry)
    }

    /// If the row's only fact asserts it for good, makes that one of the program.
    #[inline]
    pub fn enact(&mut self, atom: AtomId, level: Level) -> bool {
        let first = self.list.get_mut((self.first.get(atom) as usize).wrapping_sub(1));
        let only = first.filter(|it| it.next == 0 && !it.denies && it.place == Place::Due(None));
        only.map(|fact| (fact.place, fact.entry.level) = (Place::Program, level)).is_some()
    }

    /// Returns the entry that was there.
    #[inline]
    pub fn replace(
        &mut self,
        atom: AtomId,
        denies: bool,
        place: Place,
        entry: Option<Entry>,
    ) -> Option<Entry> {
        let first = self.first.at(atom);
        let (mut previous, mut link) = (0, *first);
        while link != 0 {
            let fact = &mut self.list[link as usize - 1];
            if (fact.denies, fact.place) != (denies, place) {
                (previous, link) = (link, fact.next);
                continue;
            }
            let old = fact.entry;
            if let Some(entry) = entry {
                fact.entry = entry;
            } else {
                let next = std::mem::replace(&mut fact.next, self.free);
                *(if previous == 0 { first } else { &mut self.list[previous as usize - 1].next }) =
                    next;
                (self.free, self.len) = (link, self.len - 1);
            }
            return Some(old);
        }
        let fact = Fact { denies, place, entry: entry?, next: *first };
        if self.free == 0 {
            self.list.push(fact);
            *first = self.list.len() as Link;
        } else {
            *first = self.free;
            self.free = std::mem::replace(&mut self.list[self.free as usize - 1], fact).next;
        }
        self.len += 1;
        None
    }
}
