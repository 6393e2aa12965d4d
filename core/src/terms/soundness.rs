//! Whether terms that were read as data are ones that a program could have given.

use super::{Symbol, Tag, TermId, Terms};
use crate::functions::Function;
use crate::numbers;

/// No rule has so many, and tables are made with a place for each.
const MOST_VARIABLES: usize = 1 << 16;

impl Terms {
    /// Whether this store has given out the id.
    pub fn knows(&self, term: TermId) -> bool {
        match (term.node(), term.own_tag()) {
            (Some(position), _) => term != TermId::NONE && position < self.nodes.len(),
            (_, Tag::Function(symbol) | Tag::String(symbol)) => self.has_symbol(symbol),
            _ => term.as_variable().is_none_or(|variable| variable < MOST_VARIABLES),
        }
    }

    fn has_symbol(&self, symbol: Symbol) -> bool {
        symbol.index() < self.symbols.places() && !symbol.is_internal()
    }

    /// Whether it is known, and is a rule or a fact.
    pub fn is_rule(&self, term: TermId) -> bool {
        self.knows(term) && (self.tag(term) == Tag::Rule || self.is_signed_atom(term))
    }

    /// Whether it is known, and may be an argument of an atom.
    pub fn is_argument(&self, term: TermId) -> bool {
        use Tag::*;
        self.knows(term)
            && !matches!(
                self.tag(term),
                False | Test(_) | Aggregate(..) | Head(_) | Bounds | Bound(_) | Element | Lead
            )
    }

    fn is_signed_atom(&self, term: TermId) -> bool {
        let (atom, _) = self.signed(term);
        self.is_atom(atom) || matches!(self.tag(atom), Tag::Variable | Tag::Unary(_) | Tag::Frozen)
    }

    fn is_literal(&self, term: TermId) -> bool {
        matches!(self.tag(term), Tag::Test(_) | Tag::Aggregate(..)) || self.is_signed_atom(term)
    }

    /// Whether a node may be made of these.
    pub(super) fn may_make(&self, tag: Tag, parts: &[TermId]) -> bool {
        if !parts.iter().all(|&part| self.knows(part)) {
            return false;
        }
        let are_arguments = parts.iter().all(|&part| self.is_argument(part));
        let are_small = parts.iter().all(|part| part.as_small().is_some());
        let are_literals = |body: &[TermId]| body.iter().all(|&it| self.is_literal(it));
        let is_tuple = |term| self.tag(term) == Tag::Function(Symbol::TUPLE);
        match (tag, parts) {
            (Tag::Infimum | Tag::Supremum, []) => true,
            (Tag::Integer, [_, _, _]) => are_small,
            (Tag::Decimal(scale), [_, ..]) if are_small && parts.len() <= 4 => {
                numbers::decimal(mantissa(parts), scale.into())
                    .is_some_and(|it| it.scale() == u32::from(scale))
            }
            (Tag::Function(symbol), [_, ..]) => self.has_symbol(symbol) && are_arguments,
            (Tag::Negated, &[atom]) => matches!(self.tag(atom), Tag::Function(_)),
            (Tag::Not, &[atom]) => self.tag(atom) != Tag::Not && self.is_signed_atom(atom),
            (Tag::Unary(_) | Tag::Frozen | Tag::Bound(_), [_]) => are_arguments,
            (Tag::Binary(_) | Tag::Test(_), [_, _]) => are_arguments,
            (Tag::Call(function), _) => {
                Function::all().any(|it| it == function && it.arity().contains(&parts.len()))
                    && are_arguments
            }
            (Tag::Rule, &[head, ref body @ ..]) => {
                let is_special = matches!(self.tag(head), Tag::False | Tag::Head(_));
                (is_special || (self.is_signed_atom(head) && !body.is_empty()))
                    && are_literals(body)
            }
            (Tag::Aggregate(..) | Tag::Head(_), &[bounds, ref elements @ ..]) => {
                self.tag(bounds) == Tag::Bounds
                    && elements.iter().all(|&it| self.tag(it) == Tag::Element)
            }
            (Tag::Bounds, _) => parts.iter().all(|&it| matches!(self.tag(it), Tag::Bound(_))),
            (Tag::Element, &[first, ref condition @ ..]) => {
                (is_tuple(first) || self.tag(first) == Tag::Lead) && are_literals(condition)
            }
            (Tag::Lead, &[tuple, literal]) => is_tuple(tuple) && self.is_literal(literal),
            _ => false,
        }
    }
}

/// Of a long decimal, from its parts.
pub(super) fn mantissa(parts: &[TermId]) -> i128 {
    let parts = parts.iter().rev().filter_map(|part| part.as_small());
    parts.fold(0, |high, low| high << 30 | i128::from(low))
}
