//! The names and strings in use, each stored once.

use std::hint::black_box;

use super::id::Symbol;
use crate::slots::{self, Slots};
use crate::syntax::Functor;

/// A smaller table is in the cache anyway. Debug builds test what larger ones do.
const LARGE: usize = if cfg!(debug_assertions) { 16 } else { 1 << 12 };

#[derive(Clone)]
pub struct Symbols {
    /// By symbol: what its name means with one argument.
    functors: Vec<Functor>,
    table: Slots,
    free: Vec<Symbol>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        let mut symbols =
            Symbols { functors: Vec::new(), table: Slots::default(), free: Vec::new() };
        for index in 0..Symbol::KNOWN.len() {
            symbols.of(&Symbol::new(index).functor());
        }
        symbols
    }
}

impl Symbols {
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// One more than the highest index.
    pub fn places(&self) -> usize {
        self.functors.len()
    }

    pub fn get(&self, symbol: Symbol) -> &Functor {
        &self.functors[symbol.index()]
    }

    pub fn of(&mut self, functor: &Functor) -> Symbol {
        self.intern(functor, is_made_up(functor), || functor.clone())
    }

    /// A name that is made up and a string of the same spelling are different symbols.
    #[inline]
    pub fn intern(&mut self, name: &str, made_up: bool, new: impl FnOnce() -> Functor) -> Symbol {
        self.intern_hashed(hash(name), name, made_up, new)
    }

    #[inline]
    fn intern_hashed(
        &mut self,
        hash: u64,
        name: &str,
        made_up: bool,
        new: impl FnOnce() -> Functor,
    ) -> Symbol {
        let same = |index: u32| {
            let functor = &self.functors[index as usize];
            are_equal(functor, name) && is_made_up(functor) == made_up
        };
        if let Some(known) = self.table.find(hash, same) {
            return Symbol::new(known as usize);
        }
        self.reserve(1);
        let symbol = self.free.pop().unwrap_or(Symbol::new(self.functors.len()));
        match self.functors.get_mut(symbol.index()) {
            Some(place) => *place = new(),
            None => self.functors.push(new()),
        }
        self.table.insert(hash, symbol.index() as u32);
        symbol
    }

    /// The symbols of strings, or of names that are no helpers'. They wait for memory together.
    pub fn intern_all(&mut self, names: &[&str]) -> Vec<Symbol> {
        let hashes = Vec::from_iter(names.iter().map(|name| hash(name)));
        if self.table.len() > LARGE {
            self.table.fetch(hashes.iter().copied());
            let mut likely = Vec::with_capacity(hashes.len());
            likely.extend(hashes.iter().filter_map(|&hash| self.table.find(hash, |_| true)));
            // With the next, since a name may end in its cache line.
            let both = likely.iter().flat_map(|&it| self.functors[it as usize..].iter().take(2));
            black_box(both.fold(false, |any, functor| any ^ functor.is_helper()));
        }
        let intern = |(&name, hash): (&&str, u64)| {
            self.intern_hashed(hash, name, false, || Functor::Name(name.into()))
        };
        names.iter().zip(hashes).map(intern).collect()
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if self.table.spare() < more {
            self.grow(more);
        }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        let room = (self.len() + more.max(self.len() / 2 + 64)).max(self.places() / 2);
        let live = (0..).zip(&self.functors).filter(|&(index, it)| is_live(index, it));
        self.table.rebuild(room, live.map(|(index, functor)| (hash(functor), index)));
    }

    pub fn retain(&mut self, live: &[bool]) {
        let own = self.functors.iter_mut().zip(live).enumerate().skip(Symbol::KNOWN.len());
        for (index, (functor, _)) in own.filter(|(_, (it, stays))| !**stays && !it.is_empty()) {
            self.table.remove(hash(functor), index as u32);
            *functor = Functor::TUPLE;
            self.free.push(Symbol::new(index));
        }
    }
}

#[inline]
fn hash(name: &str) -> u64 {
    slots::hash(name)
}

#[inline]
fn is_made_up(functor: &Functor) -> bool {
    matches!(functor, Functor::Helper(..) | Functor::Internal(_))
}

/// `memcmp` reads past a short name, into memory that was not fetched.
#[inline]
fn are_equal(this: &str, that: &str) -> bool {
    let ends = |text: &str| {
        Some((*text.as_bytes().first_chunk::<8>()?, *text.as_bytes().last_chunk::<8>()?))
    };
    match this.len() {
        8..=16 => this.len() == that.len() && ends(this) == ends(that),
        _ => this == that,
    }
}

/// A free place has the empty name, as the symbol of tuples has.
fn is_live(index: u32, functor: &Functor) -> bool {
    !functor.is_empty() || Symbol::new(index as usize) == Symbol::TUPLE
}
