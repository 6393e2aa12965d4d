//! A hash index of numbered things, whose owner keeps the things themselves.
//!
//! `hashbrown` has its tags apart from its entries, and cannot be asked to fetch an empty place. With
//! a million entries, each insertion then waits for memory alone, which was a third of loading a
//! table. Here a lookup reads one cache line, and [`Slots::fetch`] has many of them wait together.

use std::hash::{BuildHasher, Hash};
use std::hint::black_box;

use rustc_hash::FxBuildHasher;

const WIDTH: usize = 6;
/// How many numbers there may be for two groups. With more, too many groups overflow.
const MOST_IN_TWO: usize = 9;
/// How many places are fetched together.
const CHUNK: usize = 64;

/// The lowest and the highest bit of each tag.
const LOW: u64 = 0x0101_0101_0101;
const HIGH: u64 = LOW << 7;
/// Above the tags: how many numbers found the group full and went on. Once at its most, it stays.
const PASSED: u64 = 1 << (8 * WIDTH);
const MOST_PASSED: u64 = PASSED.wrapping_neg();

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Group {
    /// A byte of each number's hash, or zero where there is no number.
    tags: u64,
    numbers: [u32; WIDTH],
}

impl Group {
    /// The highest bit of each tag that is this one.
    #[inline]
    fn matching(&self, tag: u64) -> u64 {
        let difference = self.tags ^ (tag * LOW);
        !(((difference & (HIGH - LOW)) + (HIGH - LOW)) | difference) & HIGH
    }
}

/// A place is chosen by the high half of a hash, which `FxBuildHasher` leaves empty on a machine of
/// 32 bits, such as WebAssembly. The product fills it.
#[inline]
pub fn hash<T: Hash + ?Sized>(key: &T) -> u64 {
    FxBuildHasher.hash_one(key).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[inline]
fn tag(hash: u64) -> u64 {
    (hash & 0xff).max(1)
}

/// It does not grow: a full one is dropped, and another is built with more room.
#[derive(Clone, Default)]
pub struct Slots {
    groups: Vec<Group>,
    len: usize,
}

impl Slots {
    /// Has room for so many numbers, and takes in these with their hashes.
    pub fn rebuild(&mut self, room: usize, entries: impl Iterator<Item = (u64, u32)>) {
        *self = Slots::default();
        self.groups = vec![Group::default(); (2 * room).div_ceil(MOST_IN_TWO)];
        let (mut entries, mut chunk) = (entries.peekable(), Vec::with_capacity(CHUNK.min(room)));
        while entries.peek().is_some() {
            chunk.extend(entries.by_ref().take(CHUNK));
            self.fetch(chunk.iter().map(|&(hash, _)| hash));
            chunk.drain(..).for_each(|(hash, number)| self.insert(hash, number));
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// For how many more numbers it has room.
    #[inline]
    pub fn spare(&self) -> usize {
        self.groups.len() * MOST_IN_TWO / 2 - self.len
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.groups.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, group: usize) -> usize {
        if group + 1 == self.groups.len() { 0 } else { group + 1 }
    }

    /// Makes it faster to look for these next.
    #[inline]
    pub fn fetch(&self, hashes: impl Iterator<Item = u64>) {
        let groups = hashes.filter_map(|hash| self.groups.get(self.home(hash)));
        black_box(groups.fold(0, |all, group| all ^ group.tags));
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_it: impl FnMut(u32) -> bool) -> Option<u32> {
        self.locate(hash, is_it).map(|(.., number)| number)
    }

    /// Its group, its place there, and itself.
    #[inline(always)]
    fn locate(&self, hash: u64, mut is_it: impl FnMut(u32) -> bool) -> Option<(usize, usize, u32)> {
        let home = self.home(hash);
        let mut at = home;
        loop {
            let group = self.groups.get(at)?;
            let mut matching = group.matching(tag(hash));
            while matching != 0 {
                let place = matching.trailing_zeros() as usize / 8;
                if is_it(group.numbers[place]) {
                    return Some((at, place, group.numbers[place]));
                }
                matching &= matching - 1;
            }
            if group.tags < PASSED {
                return None;
            }
            at = Some(self.after(at)).filter(|&next| next != home)?;
        }
    }

    /// For a number that it lacks, and has room for.
    #[inline]
    pub fn insert(&mut self, hash: u64, number: u32) {
        assert!(self.spare() > 0, "the owner makes room first");
        self.len += 1;
        let mut at = self.home(hash);
        loop {
            let group = &mut self.groups[at];
            let empty = group.matching(0);
            if empty != 0 {
                let place = empty.trailing_zeros() as usize / 8;
                group.tags |= tag(hash) << (8 * place);
                group.numbers[place] = number;
                return;
            }
            group.tags = group.tags.checked_add(PASSED).unwrap_or(group.tags);
            at = self.after(at);
        }
    }

    /// Tells whether it was there.
    #[inline]
    pub fn remove(&mut self, hash: u64, number: u32) -> bool {
        let Some((own, place, _)) = self.locate(hash, |it| it == number) else { return false };
        self.groups[own].tags &= !(0xff << (8 * place));
        self.len -= 1;
        let mut at = self.home(hash);
        while at != own {
            let tags = &mut self.groups[at].tags;
            *tags -= if *tags < MOST_PASSED { PASSED } else { 0 };
            at = self.after(at);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_has_what_a_set_has_however_the_hashes_collide() {
        let hashes: [fn(u32) -> u64; 4] = [
            |_| 0,
            |_| u64::MAX,
            |number| u64::from(number % 3) << 62 | u64::from(number % 2),
            |number| u64::from(number).wrapping_mul(0x9e37_79b9_7f4a_7c15),
        ];
        for hash in hashes {
            let (mut slots, mut set, mut dice) = (Slots::default(), BTreeSet::new(), 1_u32);
            for _ in 0..2_000 {
                dice = dice.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                let number = (dice >> 16) % 60;
                let was_there = set.remove(&number);
                assert_eq!(slots.remove(hash(number), number), was_there);
                if !was_there {
                    if slots.spare() == 0 {
                        slots.rebuild(set.len() + 1, set.iter().map(|&it| (hash(it), it)));
                    }
                    slots.insert(hash(number), number);
                    set.insert(number);
                }
                let found = (0..60).filter_map(|it| slots.find(hash(it), |other| other == it));
                assert_eq!((BTreeSet::from_iter(found), slots.len()), (set.clone(), set.len()));
            }
        }
    }
}
