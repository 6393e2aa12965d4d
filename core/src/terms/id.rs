//! The 32 bits that stand for a term, and what its outermost part can be.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::functions::Function;
use crate::syntax::{
    AggregateFunction, BinaryOp, Comparison, Functor, Lifetime, Negation, UnaryOp,
};

/// A small number, a symbol, a string or a variable, held in the id itself, or else the position
/// of a node. The low bits tell which: `1` an integer, `010` a variable, `0110` a symbol, `1110` a
/// string, and `00` a node, or with the top bit a decimal.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct TermId(u32);

pub type Arguments = SmallVec<[TermId; 4]>;

const DECIMAL: u32 = 1 << 31;
/// What tells a node from a decimal, and both from the rest.
const NODE_MASK: u32 = DECIMAL | 0b11;

impl TermId {
    /// No term: the value of an unbound variable.
    pub const NONE: TermId = TermId(0);
    /// The head of a constraint.
    pub const FALSE: TermId = TermId::of_node(1);

    pub const fn variable(number: usize) -> TermId {
        TermId((number as u32) << 3 | 0b010)
    }

    /// An integer that fits in 31 bits.
    pub fn small(value: i32) -> TermId {
        TermId((value << 1 | 1) as u32)
    }

    /// A decimal of one to four places whose mantissa fits in 27 bits, as most sums of money do.
    #[inline]
    pub(super) fn short_decimal(mantissa: i128, scale: u32) -> Option<TermId> {
        let fits = (-(1 << 26)..1 << 26).contains(&mantissa) && (1..=4).contains(&scale);
        fits.then(|| TermId(DECIMAL | (mantissa as u32) << 4 | (scale - 1) << 2))
    }

    /// The mantissa and the scale.
    #[inline]
    pub(super) fn as_short_decimal(self) -> Option<(i32, u32)> {
        let parts = ((self.0 << 1) as i32 >> 5, (self.0 >> 2 & 0b11) + 1);
        (self.0 & NODE_MASK == DECIMAL).then_some(parts)
    }

    pub(super) const fn of_node(position: usize) -> TermId {
        TermId((position as u32) << 2)
    }

    #[inline]
    pub fn of_symbol(symbol: Symbol, is_string: bool) -> TermId {
        TermId(symbol.0 << 4 | u32::from(is_string) << 3 | 0b0110)
    }

    /// The term, if it is a symbol or a string.
    #[inline]
    pub(super) fn leaf(tag: Tag, arguments: &[TermId]) -> Option<TermId> {
        match (tag, arguments) {
            (Tag::Function(symbol), []) => Some(TermId::of_symbol(symbol, false)),
            (Tag::String(symbol), []) => Some(TermId::of_symbol(symbol, true)),
            _ => None,
        }
    }

    /// The tag of a term that is no node.
    #[inline]
    pub(super) fn own_tag(self) -> Tag {
        match self.0 & 0b1111 {
            0b0110 => Tag::Function(Symbol(self.0 >> 4)),
            0b1110 => Tag::String(Symbol(self.0 >> 4)),
            0b0010 | 0b1010 => Tag::Variable,
            _ => self.as_short_decimal().map_or(Tag::Integer, |it| Tag::Decimal(it.1 as u8)),
        }
    }

    #[inline]
    pub fn as_variable(self) -> Option<usize> {
        (self.0 & 0b111 == 0b010).then_some((self.0 >> 3) as usize)
    }

    #[inline]
    pub fn as_small(self) -> Option<i32> {
        (self.0 & 1 == 1).then_some(self.0 as i32 >> 1)
    }

    /// The position of the node, for a compound term.
    #[inline]
    pub fn node(self) -> Option<usize> {
        (self.0 & NODE_MASK == 0).then_some((self.0 >> 2) as usize)
    }

    /// How many of the low bits tell its kind.
    pub fn kind_bits(self) -> u32 {
        match self.0 & 0b111 {
            0b000 | 0b100 => 2,
            0b010 => 3,
            0b110 => 4,
            _ => 1,
        }
    }

    /// For hashing.
    pub fn bits(self) -> u32 {
        self.0
    }

    pub(super) fn from_bits(bits: u32) -> TermId {
        TermId(bits)
    }
}

/// An interned name, or the text of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symbol(u32);

impl Symbol {
    pub const ASSERT: Symbol = Symbol(0);
    pub const EVENT: Symbol = Symbol(1);
    pub const RULE: Symbol = Symbol(2);
    pub const CONTAINS: Symbol = Symbol(3);
    pub const TUPLE: Symbol = Symbol(4);
    pub const ANSWER: Symbol = Symbol(5);
    pub const COST: Symbol = Symbol(6);
    pub const SHOW: Symbol = Symbol(7);

    pub(super) const KNOWN: [&str; 8] =
        ["assert", "event", "rule", "contains", "", "\0answer", "\0cost", "\0show"];

    /// Whether it is a predicate of the engine's own.
    pub(super) fn is_internal(self) -> bool {
        (Symbol::ANSWER..=Symbol::SHOW).contains(&self)
    }

    /// For one of the constants.
    pub fn functor(self) -> Functor {
        let name = Symbol::KNOWN[self.index()];
        if self.is_internal() { Functor::Internal(name.into()) } else { Functor::read(name, 1) }
    }

    pub(super) fn new(index: usize) -> Symbol {
        Symbol(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub fn guard(lifetime: Lifetime) -> Symbol {
        match lifetime {
            Lifetime::OneStep => Symbol::EVENT,
            Lifetime::UntilRetracted => Symbol::RULE,
        }
    }

    pub fn takes_rule(self) -> bool {
        self <= Symbol::RULE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Tag {
    Infimum,
    /// A large integer has its bits in three small ones.
    Integer,
    /// With its scale. Unless it is short, its mantissa is in small integers too.
    Decimal(u8),
    String(Symbol),
    Function(Symbol),
    /// The strong negation of a function.
    Negated,
    /// An atom of the evaluator's own relation with this number.
    Internal(u32),
    Variable,
    Unary(UnaryOp),
    Binary(BinaryOp),
    Call(Function),
    Frozen,
    /// A head and its body. A fact is just its atom, or that under `Not`.
    Rule,
    False,
    Not,
    Test(Comparison),
    /// Its `Bounds`, then the elements.
    Aggregate(AggregateFunction, Negation),
    /// The same as a head, where the order of the elements does not matter.
    Head(AggregateFunction),
    Bounds,
    Bound(Comparison),
    /// A tuple or a `Lead`, then the literals of its condition.
    Element,
    /// A tuple, and the element's own literal.
    Lead,
    Supremum,
}

impl Tag {
    pub fn is_operation(self) -> bool {
        matches!(self, Tag::Unary(_) | Tag::Binary(_) | Tag::Call(_) | Tag::Frozen)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Tag::Integer | Tag::Decimal(_))
    }

    /// Whether the arguments after the first are literals or elements whose order does not matter.
    pub fn has_body(self) -> bool {
        matches!(self, Tag::Rule | Tag::Element | Tag::Head(_))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_decimal_is_no_node_and_keeps_its_value() {
        for (mantissa, scale) in [(1, 1), (-1, 4), ((1 << 26) - 1, 2), (-(1 << 26), 3)] {
            let term = TermId::short_decimal(mantissa.into(), scale).unwrap();
            assert_eq!((term.as_short_decimal(), term.node()), (Some((mantissa, scale)), None));
            assert_eq!(term.own_tag(), Tag::Decimal(scale as u8));
        }
        for (mantissa, scale) in [(1 << 26, 2), (1, 0), (1, 5)] {
            assert_eq!(TermId::short_decimal(mantissa, scale), None);
        }
        assert_eq!(TermId::small(-4).as_short_decimal(), None);
    }
}
