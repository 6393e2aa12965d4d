//! Why an atom holds in one model of one step, or does not.
//!
//! An [`Inspection`] answers one question at a time, a single rule deep. Its caller follows the
//! answers, and goes back to earlier steps with `Engine::undo`. To have the rules that were
//! retracted or overridden named, run the engine with `Options::keep_history`.

mod aggregates;
mod ask;
mod describe;
mod in_force;
mod undefined;
mod why;
mod why_not;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use aggregates::Bill;
pub use in_force::{Listed, Listing};
pub use undefined::Undefined;

use super::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Found, Reading, Sign, Status};
use crate::knowledge::Key;
use crate::options::Evolution;
use crate::report::{Choice, Text, Truth};
use crate::solve::both;
use crate::store::{AtomId, Entry};
use crate::syntax::{Head, Literal, Rule, Span, Term, TermKind};
use crate::terms::{Symbol, TermId};

/// An instance of a rule in force, as far as its variables have values.
#[derive(Clone, Debug)]
pub struct Instance {
    /// As it is in force. Its span is its origin.
    pub rule: Rule,
    /// Of a head with elements, it has the one atom in question.
    pub instance: Rule,
    /// It applies only because the model has its head.
    pub is_chosen: bool,
    /// The whole body if that is true, and otherwise the literals that fail.
    pub premises: Vec<Premise>,
    /// The step of the newest program that has the rule.
    pub step: u32,
    pub is_event: bool,
    /// In which to ask about the premises.
    pub view: View,
}

#[derive(Clone, Debug)]
pub struct Premise {
    pub literal: Literal,
    pub holds: bool,
    /// A comparison, an aggregate or the built-in `contains`.
    pub is_test: bool,
    /// What an aggregate comes to.
    pub value: Option<Term>,
    /// What a short sum adds up.
    pub summands: Vec<Term>,
    /// The first true atoms that an aggregate ranges over, or one that a `not` literal denies.
    pub witnesses: Vec<Term>,
    pub has_more_witnesses: bool,
}

/// What keeps a rule from deriving a false atom.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// The instances that came nearest to applying.
    Fails(Vec<Instance>),
    /// An instance with a true body, and the one that rejects it.
    Overridden(Box<[Instance; 2]>),
    /// An instance of a choice with a true body.
    NotChosen(Box<Instance>),
}

impl Obstacle {
    /// An instance of the rule that it keeps from deriving the atom.
    pub fn instance(&self) -> &Instance {
        match self {
            Obstacle::Fails(misses) => &misses[0],
            Obstacle::Overridden(pair) => &pair[0],
            Obstacle::NotChosen(choice) => choice,
        }
    }
}

/// One model of the step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct View {
    model: usize,
    /// `assert` atoms are read as `union` and `intersection` carry them out, whatever the model has.
    looks_ahead: bool,
}

/// An atom, and whether it holds.
type Signed = (TermId, bool);

/// An instance that the evaluator has found, in a form that outlasts further evaluation.
struct Applied {
    key: Key,
    entry: Entry,
    part: usize,
    is_chosen: bool,
    head: Signed,
    /// Without the evaluator's own atoms.
    body: Vec<Signed>,
    slots: Vec<TermId>,
}

#[derive(Default)]
struct Model {
    /// The open atoms seen so far. Asking about an on-demand atom may bring more.
    fixed: BTreeMap<TermId, bool>,
    /// For an atom and its truth, the instance that derives that; `None` for a default.
    supports: FxHashMap<(TermId, bool), Option<Rc<Applied>>>,
}

/// Questions about one branch of the current step. Dropping it leaves the engine as it was.
pub struct Inspection<'a> {
    engine: &'a mut Engine,
    branch: usize,
    models: Vec<Model>,
    view: View,
    /// The open atoms of the model in view; `None` after a change of rules or of the view.
    holding: Option<FxHashSet<AtomId>>,
    demanded: FxHashSet<TermId>,
    /// The atoms that were asked about. To give one as a reason may lead in a circle.
    explained: FxHashSet<TermId>,
    /// Whether each open `assert` atom is carried out, once that is needed.
    carried: Option<FxHashMap<TermId, bool>>,
    /// Each question changes a part, which then forgets what it has proved.
    truths: FxHashMap<TermId, Truth>,
}

impl Engine {
    /// Inspects a model of `branch` that agrees with `choice`.
    pub fn inspect(&mut self, branch: usize, choice: &Choice) -> Result<Inspection<'_>> {
        self.mark();
        self.spell_out_assertions();
        let mut inspection = Inspection {
            engine: self,
            branch,
            models: vec![Model::default()],
            view: View::default(),
            holding: None,
            demanded: FxHashSet::default(),
            explained: FxHashSet::default(),
            carried: None,
            truths: FxHashMap::default(),
        };
        for (atoms, holds) in [(&choice.holds, true), (&choice.fails, false)] {
            for atom in atoms {
                let atom = inspection.read(atom)?;
                inspection.models[0].fixed.insert(atom, holds);
            }
        }
        Ok(inspection)
    }

    /// A branch of the previous step that leads to this one, and the `assert` atoms that are carried
    /// out on that way and only on its other ways. This needs `Options::record`.
    pub fn way_in(&self, branch: usize) -> (usize, Choice) {
        let Some(edge) = self.now.branches[branch].edges.first() else { return Default::default() };
        let atom =
            |rule: &Rule| Term::function("assert", vec![rule.clone().into_term()], Span::NONE);
        let edges = self.now.branches.iter().flat_map(|node| &node.edges);
        let all = edges.filter(|other| other.from == edge.from).flat_map(|other| &other.asserted);
        let own: FxHashSet<&Rule> = edge.asserted.iter().collect();
        let fails = all.filter(|rule| !own.contains(rule)).map(atom).collect();
        (edge.from, Choice { holds: edge.asserted.iter().map(atom).collect(), fails })
    }
}

impl Drop for Inspection<'_> {
    fn drop(&mut self) {
        self.engine.parts.cheapest.clear();
        self.engine.undo();
    }
}

impl Inspection<'_> {
    /// Adds a rule for an atom that stands for the query, and returns that atom. Turns to a branch
    /// and a model in which the query holds, or fails. This must come before any other question.
    pub fn pose(&mut self, query: &[Literal], holds: bool) -> Result<Term> {
        let zero = Term::new(TermKind::Integer(0), Span::NONE);
        let goal = Term::apply(Symbol::ANSWER.functor(), vec![zero; 2], Span::NONE);
        let rule = Rule { head: Head::Atom(goal.clone()), body: query.to_vec(), span: Span::NONE };
        self.engine.extend_event(&[rule])?;
        let term = self.read(&goal)?;
        self.models[0].fixed.insert(term, holds);
        for branch in 0..self.engine.now.branches.len() {
            self.branch = branch;
            self.holding = self.pick()?;
            if self.holding.is_some() && self.is_true(term) == holds {
                self.fix_open_atoms();
                return Ok(goal);
            }
        }
        Err(no_model())
    }

    /// Under `keep_going`, an earlier step may have none.
    pub fn has_model(&mut self) -> Result<bool> {
        self.engine.enter(self.branch)
    }

    /// Says which `assert` atoms are carried out, where `branch_undefined` leaves several ways.
    pub fn take_way(&mut self, way: &Choice) -> Result<()> {
        self.look_ahead()?;
        self.view = View::default();
        for (atoms, holds) in [(&way.holds, true), (&way.fails, false)] {
            for atom in atoms {
                let atom = self.read(atom)?;
                self.carried.get_or_insert_default().insert(atom, holds);
            }
        }
        Ok(())
    }

    /// The shown atoms of the model in view.
    pub fn model(&mut self) -> Result<Vec<Text>> {
        self.refresh()?;
        Ok(self.holding.as_ref().map(|holding| self.engine.listed_in(holding)).unwrap_or_default())
    }

    pub fn branch(&self) -> usize {
        self.branch
    }

    /// Has the questions that follow be about this model.
    pub fn look_at(&mut self, view: View) {
        if std::mem::replace(&mut self.view, view).model != view.model {
            self.holding = None;
        }
    }

    pub fn holds(&mut self, atom: &Term) -> Result<bool> {
        let atom = self.read(atom)?;
        self.demand(atom)?;
        Ok(self.is_true(atom))
    }

    /// Whether the atom holds in some models of the branch only.
    pub fn varies(&mut self, atom: &Term) -> Result<bool> {
        let atom = self.read(atom)?;
        self.refresh()?;
        if self.engine.options().semantics.is_three_valued() {
            return Ok(false);
        } else if !self.truths.contains_key(&atom) {
            self.truths.insert(atom, self.engine.truth_of(atom)?);
            let Engine { ground, parts, .. } = &mut *self.engine;
            for (other, truth) in
                ground.store.find(atom).map(|it| parts.proved_with(it)).unwrap_or_default()
            {
                self.truths.insert(ground.store.term(other), truth);
            }
        }
        Ok(self.truths[&atom] == Truth::Unknown)
    }

    fn read(&mut self, atom: &Term) -> Result<TermId> {
        self.engine.ground.store.terms.read_term(atom)
    }

    fn pick(&mut self) -> Result<Option<FxHashSet<AtomId>>> {
        if !self.engine.enter(self.branch)? {
            return Ok(None);
        }
        let Engine { ground, parts, effort, .. } = &mut *self.engine;
        let fixed = self.models[self.view.model].fixed.iter();
        let open = fixed.filter_map(|(&term, &holds)| {
            let atom = ground.store.find(term)?;
            (ground.status(atom) == Status::Open).then_some((atom, holds))
        });
        parts.pick(ground, &open.collect::<Vec<_>>(), effort)
    }

    /// Evaluates what was added, and finds the model in view again.
    fn refresh(&mut self) -> Result<()> {
        if self.holding.is_none() {
            self.holding = Some(self.pick()?.ok_or_else(no_model)?);
            self.fix_open_atoms();
        }
        Ok(())
    }

    fn fix_open_atoms(&mut self) {
        let (store, fixed) =
            (&mut self.engine.ground.store, &mut self.models[self.view.model].fixed);
        let Some(holding) = &self.holding else { return };
        let atoms = self.engine.parts.iter().flat_map(|part| &part.atoms);
        let written = atoms.filter(|&&atom| store.kind(atom).is_written());
        let model: FxHashMap<_, _> = written.map(|&atom| (atom, holding.contains(&atom))).collect();
        fixed.extend(model.iter().map(|(&atom, &holds)| (store.term(atom), holds)));
        self.engine.parts.cheapest = model;
    }

    /// In the model in view, which is fresh.
    fn is_in_model(&self, atom: AtomId) -> bool {
        match self.engine.ground.status(atom) {
            Status::Open => self.holding.as_ref().is_some_and(|holding| holding.contains(&atom)),
            status => status == Status::True,
        }
    }

    /// In the well-founded model, unless the view has it carried out or not.
    fn is_unknown(&self, term: TermId) -> bool {
        let Engine { ground, parts, .. } = &*self.engine;
        let carried = self.carried.as_ref().filter(|_| self.view.looks_ahead);
        ground.store.find(term).is_some_and(|atom| parts.is_undefined(ground, atom))
            && carried.is_none_or(|carried| !carried.contains_key(&term))
    }

    /// Whether a literal that is unknown keeps its rule from applying, as the condition of an
    /// assertion does unless the evolution is `union`.
    fn fails_if_unknown(&self) -> bool {
        self.view.looks_ahead && self.engine.options().evolution != Evolution::Union
    }

    /// In the model in view; `None` if it is unknown.
    fn body_truth(&self, instance: &Found) -> Option<bool> {
        let Engine { ground, parts, .. } = &*self.engine;
        let truth = |&(atom, sign): &(TermId, Sign)| {
            let atom = ground.store.find(atom);
            let holds = atom.is_some_and(|atom| self.is_in_model(atom));
            let is_unknown = atom.is_some_and(|atom| parts.is_undefined(ground, atom));
            (!is_unknown).then_some(holds == (sign == Sign::Positive))
        };
        instance.body.iter().map(truth).fold(Some(true), both)
    }

    /// The open atoms as the view reads them.
    fn reading(&mut self) -> Result<Reading> {
        self.refresh()?;
        let Engine { ground, parts, .. } = &*self.engine;
        let holding = self.holding.clone().unwrap_or_default();
        let mut reading = Reading::of_model(holding.iter().copied());
        if self.engine.options().semantics.is_three_valued() {
            let atoms = parts.iter().flat_map(|part| part.atoms.iter().copied());
            let decided = atoms.filter(|&atom| !parts.is_undefined(ground, atom));
            reading.values.extend(decided.map(|atom| (atom, holding.contains(&atom))));
            reading.others = [!self.fails_if_unknown(); 2];
        }
        for (&term, &holds) in self.carried.iter().flatten().filter(|_| self.view.looks_ahead) {
            reading.values.extend(ground.store.find(term).map(|atom| (atom, holds)));
        }
        Ok(reading)
    }

    /// As the view reads it.
    fn is_true(&self, term: TermId) -> bool {
        let carried = self.carried.as_ref().filter(|_| self.view.looks_ahead);
        let in_model = || self.engine.ground.store.find(term).is_some_and(|a| self.is_in_model(a));
        carried.and_then(|carried| carried.get(&term).copied()).unwrap_or_else(in_model)
    }

    /// Under `union` and `intersection`, has the view read `assert` atoms as they are carried out.
    fn look_ahead(&mut self) -> Result<()> {
        self.refresh()?;
        self.view.looks_ahead = !self.engine.options().follows_models();
        if self.view.looks_ahead && self.carried.is_none() {
            let collected = self.engine.collected()?.into_iter();
            let store = &mut self.engine.ground.store;
            let carried = collected.map(|(atom, truth)| (store.term(atom), truth != Truth::False));
            self.carried = Some(carried.collect());
        }
        Ok(())
    }

    /// Turns to a model with these truth values, if there is one. They must not contradict what is
    /// decided.
    fn turn_to(&mut self, wanted: &[(TermId, bool)]) -> Result<bool> {
        let ground = &self.engine.ground;
        let agrees = |&(term, holds): &(TermId, bool)| {
            ground.store.find(term).is_some_and(|atom| self.is_in_model(atom)) == holds
        };
        if wanted.iter().all(agrees) {
            return Ok(true);
        }
        let before = self.view;
        self.models.push(Model { fixed: wanted.iter().copied().collect(), ..Model::default() });
        self.view.model = self.models.len() - 1;
        let Some(holding) = self.pick()? else {
            self.models.pop();
            self.view = before;
            return Ok(false);
        };
        self.holding = Some(holding);
        self.fix_open_atoms();
        Ok(true)
    }
}

fn no_model() -> Error {
    Error::new(ErrorKind::Malformed, "asking about it leaves no model", Span::NONE)
}
