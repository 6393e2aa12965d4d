//! Queries and single models. A query is a rule that joins the event for a moment.

use rustc_hash::FxHashSet;

use super::Engine;
use super::truths::Truths;
use crate::error::Result;
use crate::ground::Status;
use crate::report::{Answer, Binding, Choice, Text};
use crate::store::AtomId;
use crate::syntax::{Head, Literal, Name, Rule, Span, Term, TermKind};
use crate::terms::{Symbol, Tag, TermId};

/// The named variables that are not local to a negative literal or an aggregate.
pub(super) fn answer_variables(query: &[Literal]) -> Vec<Term> {
    let (mut all, mut global) = (Vec::<Term>::new(), Vec::<Term>::new());
    let collect = |found: &mut Vec<Term>, term: &Term| {
        if matches!(&term.kind, TermKind::Variable(name) if name != "_") && !found.contains(term) {
            found.push(term.clone());
        }
    };
    for literal in query {
        literal.walk(&mut |term| collect(&mut all, term));
        match literal {
            Literal::Not(_) => {}
            Literal::Aggregate(aggregate) => {
                for bound in &aggregate.bounds {
                    bound.term.walk(&mut |term| collect(&mut global, term));
                }
            }
            _ => literal.walk(&mut |term| collect(&mut global, term)),
        }
    }
    all.retain(|variable| global.contains(variable));
    all
}

pub(super) fn span_of(query: &[Literal]) -> Span {
    let mut whole = Span::NONE;
    let mut widen = |term: &Term| match whole {
        _ if term.span.is_none() => {}
        Span::NONE => whole = term.span,
        _ => {
            (whole.start, whole.end) =
                (whole.start.min(term.span.start), whole.end.max(term.span.end))
        }
    };
    query.iter().for_each(|literal| literal.walk(&mut widen));
    whole
}

impl Engine {
    /// Runs `work` with a rule for each binding, and one for the atom "there is a binding", which it gets.
    fn with_query<T>(
        &mut self,
        query: &[Literal],
        work: impl FnOnce(&mut Engine, TermId) -> Result<T>,
    ) -> Result<T> {
        let span = span_of(query);
        let tuple = Term::function("", answer_variables(query), span);
        let binding = Term::apply(Symbol::ANSWER.functor(), vec![tuple], span);
        let any = Term::apply(Symbol::ANSWER.functor(), vec![Term::variable("_", span)], span);
        let holds = Term::apply(Symbol::ANSWER.functor(), Vec::new(), span);
        let rules = [
            Rule { head: Head::Atom(binding), body: query.to_vec(), span },
            Rule { head: Head::Atom(holds), body: vec![Literal::Atom(any)], span },
        ];
        self.mark();
        let outcome = self.extend_event(&rules).and_then(|()| {
            let holds = self.ground.store.terms.make(Tag::Function(Symbol::ANSWER), &[]);
            work(self, holds)
        });
        self.undo();
        outcome
    }

    /// The atoms that the rules of a query derive.
    pub(super) fn answers(&mut self) -> Vec<AtomId> {
        let store = &mut self.ground.store;
        let tables = [&[][..], &[TermId::FALSE]].map(|arguments| {
            let atom = store.terms.make(Tag::Function(Symbol::ANSWER), arguments);
            store.predicate_of(atom)
        });
        tables.into_iter().flat_map(|table| store.atoms.of(table)).collect()
    }

    /// Hidden and on-demand predicates may be asked too. A ground query that is not false has one
    /// binding without values.
    pub fn query(&mut self, query: &[Literal]) -> Result<Answer> {
        let names: Vec<Name> =
            answer_variables(query).iter().map(|name| name.to_string().into()).collect();
        self.with_query(query, |engine, holds| {
            let mut truths = Truths::default();
            for branch in 0..engine.now.branches.len() {
                if engine.enter(branch)? {
                    truths.branches += 1;
                    let answers = engine.answers();
                    engine.parts.attach(&engine.ground, answers.clone());
                    for atom in answers {
                        truths.add(engine.ground.store.term(atom), engine.truth(atom)?);
                    }
                }
            }
            let terms = &engine.ground.store.terms;
            let mut answers: Vec<TermId> =
                truths.atoms().copied().filter(|&answer| answer != holds).collect();
            answers.sort_by(|&this, &that| terms.compare(this, that));
            let bindings = answers.into_iter().map(|answer| {
                let TermKind::Function(_, values) = terms.to_term(terms.arguments(answer)[0]).kind
                else {
                    unreachable!("an answer holds a tuple");
                };
                let values = values.iter().map(|value| Text::from(value.to_string()));
                Binding {
                    values: names.iter().cloned().zip(values).collect(),
                    truth: truths.of(&answer),
                }
            });
            Ok(Answer {
                truth: truths.of(&holds),
                bindings: bindings.collect(),
                variables: names.clone(),
            })
        })
    }

    /// One evolution, as a choice for each step up to this one, at whose end the query holds (or
    /// fails). Replay it on a new engine with `model` and `advance_along`. Needs `Options::record`.
    pub fn witness(&mut self, query: &[Literal], holds: bool) -> Result<Option<Vec<Choice>>> {
        self.with_query(query, |engine, answer| {
            let Some((branch, model)) = engine.find_model(&[(answer, holds)])? else {
                return Ok(None);
            };
            let mut choices = vec![engine.choice(&model)];
            let mut earlier = engine.now.branches[branch].last_choice;
            while let Some(position) = earlier {
                choices.push(engine.choices[position].1.clone());
                earlier = engine.choices[position].0;
            }
            choices.reverse();
            Ok(Some(choices))
        })
    }

    /// The shown atoms of a model that agrees with `choice`.
    pub fn model(&mut self, choice: &Choice) -> Result<Option<Vec<Text>>> {
        self.show_assertions();
        let Some((_, holding)) = self.follow(choice)? else { return Ok(None) };
        Ok(Some(self.listed_in(&holding)))
    }

    /// The shown atoms of the model that has these open atoms.
    pub(super) fn listed_in(&mut self, holding: &FxHashSet<AtomId>) -> Vec<Text> {
        let holds =
            |atom: &AtomId| self.ground.status(*atom) == Status::True || holding.contains(atom);
        let atoms: Vec<AtomId> = self.ground.listed_atoms().filter(holds).collect();
        self.sorted_texts(atoms)
    }

    /// Enters a branch with a model that agrees with `choice`, and gives that model's open atoms.
    pub(super) fn follow(&mut self, choice: &Choice) -> Result<Option<(usize, FxHashSet<AtomId>)>> {
        let mut wanted = Vec::new();
        for (atoms, holds) in [(&choice.holds, true), (&choice.fails, false)] {
            for atom in atoms {
                wanted.push((self.ground.store.terms.read_term(atom)?, holds));
            }
        }
        self.find_model(&wanted)
    }

    fn find_model(
        &mut self,
        wanted: &[(TermId, bool)],
    ) -> Result<Option<(usize, FxHashSet<AtomId>)>> {
        'branches: for branch in 0..self.now.branches.len() {
            if !self.enter(branch)? {
                continue;
            }
            let mut open = Vec::new();
            for &(term, holds) in wanted {
                let predicate = self.ground.store.predicate_of(term);
                match (self.ground.store.find(term), self.ground.status_of(term)) {
                    (Some(atom), Status::Open) => open.push((atom, holds)),
                    // The choice may come from a time when a query asked for this atom.
                    (None, _) if self.ground.is_covered(predicate) => {}
                    (_, status) if (status == Status::True) == holds => {}
                    _ => continue 'branches,
                }
            }
            if let Some(model) = self.parts.pick(&self.ground, &open, &mut self.effort)? {
                return Ok(Some((branch, model)));
            }
        }
        Ok(None)
    }

    /// Names the model in which, of the open atoms, these hold.
    pub(super) fn choice(&mut self, holding: &FxHashSet<AtomId>) -> Choice {
        let mut choice = Choice::default();
        for &atom in self.parts.iter().flat_map(|part| &part.atoms) {
            if self.ground.store.kind(atom).is_written() {
                let side =
                    if holding.contains(&atom) { &mut choice.holds } else { &mut choice.fails };
                let term = self.ground.store.term(atom);
                side.push(self.ground.store.terms.to_term(term));
            }
        }
        choice
    }
}
