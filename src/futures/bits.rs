//! Sets of small numbers, which are written over in place so that a search allocates none.

use std::hash::{Hash, Hasher};

/// How many numbers need no list. Most searches have no more.
const LOW: usize = u128::BITS as usize;

#[derive(Clone, Debug, Default, Eq)]
pub(super) struct Bits {
    low: u128,
    /// It has no zeros at its end, so equal sets have equal words whenever they were made.
    high: Vec<u64>,
}

/// The low bits as a key, which needs no memory of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Narrow(u64, u64);

impl Narrow {
    #[inline]
    fn of(low: u128) -> Narrow {
        Narrow(folded(low as u64), folded((low >> 64) as u64))
    }
}

/// A hash is a product, which has only the lower bits of its factors in its own. No two words give
/// the same.
#[inline]
fn folded(word: u64) -> u64 {
    word ^ word >> 32
}

impl Bits {
    pub fn set(&mut self, bit: usize) {
        let Some(bit) = bit.checked_sub(LOW) else { return self.low |= 1 << bit };
        self.high.resize(self.high.len().max(bit / 64 + 1), 0);
        self.high[bit / 64] |= 1 << (bit % 64);
    }

    /// What they have in common, if one of them has no list.
    #[inline]
    pub fn and_narrow(&self, that: &Bits) -> Option<Narrow> {
        let (low, is_narrow) = (self.low & that.low, self.high.is_empty() || that.high.is_empty());
        is_narrow.then_some(Narrow::of(low))
    }

    #[inline]
    pub fn become_and(&mut self, this: &Bits, that: &Bits) {
        self.low = this.low & that.low;
        self.combine(this, that, this.high.len().min(that.high.len()), |a, b| a & b);
    }

    #[inline]
    pub fn become_xor(&mut self, this: &Bits, that: &Bits) {
        self.low = this.low ^ that.low;
        self.combine(this, that, this.high.len().max(that.high.len()), |a, b| a ^ b);
    }

    #[inline]
    fn combine(&mut self, this: &Bits, that: &Bits, words: usize, both: impl Fn(u64, u64) -> u64) {
        self.high.clear();
        if words > 0 {
            let word = |bits: &Bits, at: usize| bits.high.get(at).copied().unwrap_or(0);
            self.high.extend((0..words).map(|at| both(word(this, at), word(that, at))));
            while self.high.pop_if(|last| *last == 0).is_some() {}
        }
    }

    #[inline]
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        let (mut high, mut rest, mut start, mut end) = (self.high.iter(), self.low, 0, LOW);
        std::iter::from_fn(move || {
            while rest == 0 {
                (rest, start, end) = (u128::from(*high.next()?), end, end + 64);
            }
            let lowest = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(start + lowest)
        })
    }

    #[inline]
    pub fn append_to(&self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.low.to_le_bytes());
        self.high.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
    }

    /// For bytes that `append_to` gave.
    #[inline]
    pub fn read(&mut self, bytes: &[u8]) {
        let (low, high) = bytes.split_first_chunk().expect("the low bits are always written");
        self.low = u128::from_le_bytes(*low);
        self.high.clear();
        self.high.extend(high.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
    }
}

/// Word by word, since a call of `memcmp` would cost more.
impl PartialEq for Bits {
    #[inline]
    fn eq(&self, other: &Bits) -> bool {
        self.low == other.low && self.high.iter().eq(&other.high)
    }
}

impl Hash for Bits {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        Narrow::of(self.low).hash(state);
        self.high.iter().for_each(|&word| state.write_u64(folded(word)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(ones: &[usize]) -> Bits {
        let mut bits = Bits::default();
        ones.iter().for_each(|&bit| bits.set(bit));
        bits
    }

    #[test]
    fn a_set_that_loses_its_high_bits_equals_one_that_never_had_them() {
        let (wide, mut result, mut bytes) =
            (of(&[200, 0, 63, 64, 128]), Bits::default(), Vec::new());
        result.become_xor(&of(&[1, 64, 128, 200]), &wide);
        assert_eq!(result, of(&[0, 1, 63]));
        result.become_and(&wide, &of(&[63, 201]));
        assert_eq!(result, of(&[63]));
        wide.append_to(&mut bytes);
        result.read(&bytes);
        assert_eq!(Vec::from_iter(result.ones()), [0, 63, 64, 128, 200]);
    }
}
