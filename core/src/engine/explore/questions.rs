//! Queries that stay in the program, so that their answers follow the state at the cost of what
//! changes.

use super::{EXPLORING, Exploration};
use crate::engine::Engine;
use crate::engine::query::{answer_variables, span_of};
use crate::engine::truths::Truths;
use crate::error::Result;
use crate::report::Truth;
use crate::store::AtomId;
use crate::syntax::{Head, Literal, Name, Rule, Term, TermKind};
use crate::terms::{Symbol, Tag, TermId};

/// A number that the caller gives a standing query.
pub type Question = u32;

impl Engine {
    /// Adds `answer(question, values…) <- body`. A passing query has fewer arguments.
    fn stand(&mut self, question: Question, values: Vec<Term>, body: &[Literal]) -> Result<()> {
        let span = span_of(body);
        let number = Term::new(TermKind::Integer(question.into()), span);
        let head = Term::apply(Symbol::ANSWER.functor(), [vec![number], values].concat(), span);
        self.extend_program(&[Rule { head: Head::Atom(head), body: body.to_vec(), span }])
    }

    /// Before exploring begins: has [`Engine::truth_of_question`] tell whether the query holds.
    pub fn keep_asking_whether(&mut self, question: Question, query: &[Literal]) -> Result<()> {
        let zero = Term::new(TermKind::Integer(0), span_of(query));
        self.stand(question, vec![zero; 2], query)
    }

    /// Before exploring begins: has [`Engine::bindings`] list the values for which the query holds.
    /// Returns the variables that they are values of.
    pub fn keep_asking_which(
        &mut self,
        question: Question,
        query: &[Literal],
    ) -> Result<Vec<Name>> {
        let variables = answer_variables(query);
        let names = variables.iter().filter_map(Term::variable_name).cloned().collect();
        self.stand(question, vec![Term::function("", variables, span_of(query))], query)?;
        Ok(names)
    }

    pub fn truth_of_question(&mut self, question: Question) -> Result<Truth> {
        let mut truths = Truths::default();
        for branch in 0..self.now.branches.len() {
            if self.enter(branch)? {
                truths.branches += 1;
                let arguments = [question as i32, 0, 0].map(TermId::small);
                let atom = self.ground.store.terms.make(Tag::Function(Symbol::ANSWER), &arguments);
                truths.add((), self.truth_of(atom)?);
            }
        }
        Ok(truths.of(&()))
    }

    /// Visits the bindings that are not false, each by a number that it keeps. The truth of one
    /// that is not `wanted` is not sought.
    pub fn bindings(
        &mut self,
        wanted: impl Fn(u32) -> bool,
        mut visit: impl FnMut(u32, Truth),
    ) -> Result<()> {
        let (mut truths, is_only) = (Truths::default(), self.now.branches.len() == 1);
        for branch in 0..self.now.branches.len() {
            if !self.enter(branch)? {
                continue;
            }
            truths.branches += 1;
            for (atom, number) in self.answer_rows(&wanted) {
                match self.truth(atom)? {
                    Truth::False => {}
                    truth if is_only => visit(number, truth),
                    truth => truths.add(number, truth),
                }
            }
        }
        truths.atoms().for_each(|number| visit(*number, truths.of(number)));
        Ok(())
    }

    fn answer_rows(&mut self, wanted: impl Fn(u32) -> bool) -> Vec<(AtomId, u32)> {
        let Exploration { bindings, binding_numbers, .. } =
            self.exploration.as_deref_mut().expect(EXPLORING);
        let store = &mut self.ground.store;
        let any = store.terms.make(Tag::Function(Symbol::ANSWER), &[TermId::FALSE; 2]);
        let table = store.predicate_of(any);
        let numbered = store.atoms.of(table).map(|atom| {
            let arguments = store.atoms.arguments(atom);
            let binding = [arguments[0], arguments[1]];
            let number = binding_numbers.entry(binding).or_insert_with(|| {
                bindings.push(binding);
                bindings.len() as u32 - 1
            });
            (atom, *number)
        });
        numbered.filter(|&(_, number)| wanted(number)).collect()
    }

    /// The question and the values that a number from [`Engine::bindings`] stands for.
    pub fn binding(&self, number: u32) -> (Question, Vec<Term>) {
        let [question, tuple] =
            self.exploration.as_ref().expect(EXPLORING).bindings[number as usize];
        let TermKind::Function(_, values) = self.ground.store.terms.to_term(tuple).kind else {
            unreachable!("an answer holds a tuple");
        };
        (question.as_small().unwrap_or_default() as Question, values)
    }
}
