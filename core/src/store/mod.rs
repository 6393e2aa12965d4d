//! What the knowledge base and the evaluator share: terms, predicates, and ground atoms as rows.

mod atoms;
mod dense;
mod facts;
mod predicates;
mod runs;

pub use atoms::{AtomId, Atoms, Column};
pub use facts::{Entry, Facts, Level, NOW, Place};
pub use predicates::{Kind, PerPredicate, PredicateId, Predicates};
pub use runs::{LONG_LIST, Runs};

use crate::syntax::{Signature, Span, Term};
use crate::terms::{Marks, Tag, TermId, Terms, copied};

#[derive(Clone, Default)]
pub struct Store {
    pub terms: Terms,
    pub predicates: Predicates,
    pub atoms: Atoms,
    /// Only the knowledge base changes these.
    pub facts: Facts,
}

impl Store {
    /// The narrowest predicate that covers every instance of the atom.
    #[inline]
    pub fn predicate_of(&mut self, atom: TermId) -> PredicateId {
        self.predicates.of(&self.terms, atom)
    }

    /// The narrowest predicate of a row.
    #[inline]
    pub fn predicate(&self, atom: AtomId) -> PredicateId {
        self.atoms.predicate(atom)
    }

    #[inline]
    pub fn kind(&self, atom: AtomId) -> Kind {
        self.predicates[atom.table].kind
    }

    /// `None` for the evaluator's own relations.
    pub fn signature(&self, predicate: PredicateId) -> Option<Signature> {
        self.predicates.signature(&self.terms, predicate)
    }

    /// The row with these arguments, which is made if there is none.
    #[inline]
    pub fn row(&mut self, table: PredicateId, arguments: &[TermId]) -> AtomId {
        let (terms, predicates) = (&self.terms, &mut self.predicates);
        self.atoms.intern(table, arguments, terms, || predicates.below(terms, table, arguments))
    }

    /// As `row` for each, but faster. `cells` has their arguments, row after row.
    pub fn many_rows(&mut self, table: PredicateId, cells: &[TermId], arity: usize) -> Vec<AtomId> {
        self.atoms.expect(table, cells.chunks_exact(arity));
        cells.chunks_exact(arity).map(|arguments| self.row(table, arguments)).collect()
    }

    /// As `row`, for an atom that is known to belong to this predicate.
    #[inline(always)]
    pub fn row_below(&mut self, predicate: PredicateId, arguments: &[TermId]) -> AtomId {
        let (terms, predicates) = (&self.terms, &mut self.predicates);
        let table = predicates[predicate].table;
        self.atoms.intern(table, arguments, terms, || match predicates[predicate].is_split {
            true => predicates.below(terms, table, arguments),
            false => (table != predicate).then_some(predicate),
        })
    }

    /// The row of an atom, which is made if there is none.
    pub fn atom(&mut self, term: TermId) -> AtomId {
        let table = self.predicates.table_of(&self.terms, term);
        self.row(table, &copied(self.terms.atom_arguments(term)))
    }

    pub fn find(&self, term: TermId) -> Option<AtomId> {
        let table = self.predicates.find_table(&self.terms, term)?;
        self.atoms.find(table, self.terms.atom_arguments(term))
    }

    /// The inverse of [`Store::atom`].
    pub fn term(&mut self, atom: AtomId) -> TermId {
        let (tag, is_negated) = self.predicates[atom.table].tag();
        let term = self.terms.make(tag, self.atoms.arguments(atom));
        if is_negated { self.terms.make(Tag::Negated, &[term]) } else { term }
    }

    /// Makes no term, unless the atom quotes a rule, from which it then has the names of its variables.
    pub fn print(&mut self, atom: AtomId) -> String {
        let arguments = self.atoms.arguments(atom);
        if self.kind(atom) == Kind::Shown {
            return self.terms.to_term(self.terms.arguments(arguments[0])[0]).to_string();
        }
        match (
            self.predicates[atom.table].tag(),
            arguments.iter().find(|&&it| self.terms.has_variables(it)),
        ) {
            ((Tag::Function(symbol), false), None) => {
                let functor = self.terms.functor(symbol, arguments.len());
                Term::apply(
                    functor,
                    arguments.iter().map(|&it| self.terms.to_term(it)).collect(),
                    Span::NONE,
                )
                .to_string()
            }
            (_, quoted) => {
                let (only, mut term) =
                    (quoted.copied().filter(|_| arguments.len() == 1), self.term(atom));
                only.into_iter()
                    .for_each(|quoted| term = self.terms.canonical_as_spelt(term, quoted));
                self.terms.to_term(term).to_string()
            }
        }
    }

    /// The row of `-a` for that of `a`, and the reverse.
    #[inline]
    pub fn complement(&self, atom: AtomId) -> Option<AtomId> {
        self.atoms.find(self.predicates[atom.table].complement?, self.atoms.arguments(atom))
    }

    /// The rows of a predicate and of those below it.
    pub fn rows(&self, predicate: PredicateId) -> impl Iterator<Item = AtomId> {
        let table = self.predicates[predicate].table;
        self.atoms.of(table).filter(move |&atom| {
            predicate == table
                || self.predicates.ancestors(self.predicate(atom)).any(|node| node == predicate)
        })
    }

    pub fn mark(&self, marks: &mut Marks) {
        self.predicates.mark(marks);
        self.atoms.mark(marks);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn atom(store: &mut Store, name: &str, argument: Term) -> TermId {
        store.terms.read_term(&Term::function(name, vec![argument], Span::NONE)).unwrap()
    }

    fn symbol(name: &str) -> Term {
        Term::function(name, Vec::new(), Span::NONE)
    }

    #[test]
    fn an_atom_has_one_row_from_which_its_term_comes_back() {
        let mut store = Store::default();
        let term = atom(&mut store, "bird", symbol("tux"));
        assert_eq!(store.find(term), None);
        let row = store.atom(term);
        assert_eq!((store.atom(term), store.find(term), store.term(row)), (row, Some(row), term));
        store.atoms.remove(row);
        assert_eq!(store.find(term), None);
    }

    #[test]
    fn assertions_share_a_table_and_are_split_by_what_they_assert() {
        let mut store = Store::default();
        let [rain, snow] = ["rain", "snow"].map(|name| {
            let term = atom(&mut store, "assert", symbol(name));
            store.atom(term)
        });
        assert_eq!(rain.table, snow.table);
        assert_eq!(store.rows(store.predicate(rain)).collect::<Vec<_>>(), [rain]);
        assert_eq!(store.rows(rain.table).count(), 2);
    }
}
