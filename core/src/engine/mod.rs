//! An evolving program at one step: its branches, and the one evaluator that visits them in turn.

mod changes;
mod conflict;
mod costs;
mod count;
mod evolve;
pub mod explain;
mod explore;
mod image;
mod inspect;
mod kept;
mod query;
mod reading;
mod state;
mod successors;
mod truths;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use self::count::Count;
use self::explore::Exploration;
pub use self::explore::{Doubt, PackedState, Question};
pub use self::image::Image;
use self::kept::{Reported, Steps};
pub use self::reading::Input;
use self::reading::{Reader, Target};
use crate::budget::Budget;
use crate::error::{Result, Warning};
use crate::ground::Ground;
use crate::knowledge::{EventReader, Key, Overlay, RuleBase, restore_guards};
use crate::options::Options;
use crate::report::{Choice, Edge, Observer, Statistics};
use crate::solve::{Effort, Parts, check_total, narrow_sums};
use crate::store::Entry;

/// Terms are collected when this many have been made, and as many again as a collection has to visit.
const NURSERY: usize = 1 << 12;
/// Going back is done at once if the evaluator has done this much since, and else when it is next asked.
const MUCH_WORK: usize = 1 << 12;

/// One of the distinct knowledge bases of a step.
#[derive(Clone, Default)]
struct BranchState {
    /// Against the first branch.
    overlay: Overlay,
    /// The evolutions that lead to it, if they are known.
    count: Option<Count>,
    edges: Vec<Edge>,
    /// The last choice of one of those evolutions, in `Engine::choices`.
    last_choice: Option<usize>,
    /// It was once evaluated within the limits. The way back to it may pass through more atoms.
    has_fitted: bool,
}

/// What a step has beside its rules.
#[derive(Clone)]
struct Position {
    step: u32,
    branches: Vec<BranchState>,
    /// The point in the knowledge base's log at which it is the first branch.
    base: usize,
}

#[derive(Clone)]
struct Mark {
    position: Position,
    /// If a branch was evaluated then: which, and how much the evaluator had done.
    settled: Option<(usize, usize)>,
}

/// An evolving program at one step. Evaluation is lazy and incremental, so any `&mut` method may
/// fail with an error of the program; `undo` recovers from it, at the cost of what failed.
#[derive(Clone)]
pub struct Engine {
    rules: RuleBase,
    ground: Ground,
    parts: Parts,
    effort: Effort,
    reader: Reader,
    now: Position,
    /// The branch that `rules` holds.
    visited: usize,
    /// Whether the last evaluation got as far as the parts.
    is_evaluated: bool,
    marks: Vec<Mark>,
    /// Each with the one before it.
    choices: Vec<(Option<usize>, Choice)>,
    steps: Steps,
    reported: Reported,
    exploration: Option<Box<Exploration>>,
    next_collection: usize,
    statistics: Statistics,
}

impl Engine {
    /// Step 1 of the empty program, with an empty event.
    pub fn new(options: Options) -> Engine {
        let first = BranchState {
            count: options.count_evolutions.then(Count::default),
            ..BranchState::default()
        };
        Engine {
            rules: RuleBase::new(&options),
            effort: Effort { is_hasty: !options.proves_truth, ..Effort::default() },
            ground: Ground::new(options),
            parts: Parts::default(),
            reader: Reader::default(),
            now: Position { step: 1, branches: vec![first], base: 0 },
            visited: 0,
            is_evaluated: true,
            marks: Vec::new(),
            choices: Vec::new(),
            steps: Steps::default(),
            reported: Reported::default(),
            exploration: None,
            next_collection: NURSERY,
            statistics: Statistics { most_branches: 1, ..Statistics::default() },
        }
    }

    /// Goes to step 1 of the empty program, and drops all marks. The next [`changes`](Self::changes)
    /// still count from those that were reported last.
    pub fn restart(&mut self) {
        let Engine { mut ground, effort, reported, statistics, .. } =
            std::mem::replace(self, Engine::new(self.options().clone()));
        ground.start_again();
        (self.ground, self.effort, self.statistics) = (ground, effort, statistics);
        self.reported = Reported { is_current: false, ..reported };
    }

    #[inline]
    pub fn options(&self) -> &Options {
        self.ground.options()
    }

    pub fn step(&self) -> u32 {
        self.now.step
    }

    /// Adds rules to P1. After step 1, only for predicates that nothing has used yet.
    /// Unsafe variables, also in nested asserts, are reported here where that is certain.
    pub fn extend_program<'a>(&mut self, rules: impl Into<Input<'a>>) -> Result<()> {
        self.extend_base(|engine| {
            engine.reader.read(
                &mut engine.rules,
                &mut engine.ground,
                rules.into(),
                Target::Program(1),
            )
        })
    }

    /// Adds rules to the current step's event. After step 1 they must not conflict with rules just
    /// asserted, which holds for translated updates; an EVOLP event goes to `advance`.
    pub fn extend_event<'a>(&mut self, rules: impl Into<Input<'a>>) -> Result<()> {
        self.extend_base(|engine| engine.read_event(rules.into()))
    }

    /// The names that come with the first step are in use, so they are no reason to collect terms.
    #[inline]
    fn extend_base(&mut self, read: impl FnOnce(&mut Engine) -> Result<()>) -> Result<()> {
        let before = self.ground.store.terms.symbol_count();
        let outcome = self.change_base(read);
        if self.now.step == 1 {
            let new = self.ground.store.terms.symbol_count() - before;
            self.next_collection = self.next_collection.saturating_add(new);
        }
        outcome
    }

    #[inline]
    fn read_event(&mut self, rules: Input) -> Result<()> {
        self.reader.read(
            &mut self.rules,
            &mut self.ground,
            rules,
            Target::Event(&mut EventReader::default()),
        )
    }

    /// Makes a change to what all branches have in common.
    #[inline]
    fn change_base<T>(&mut self, change: impl FnOnce(&mut Engine) -> T) -> T {
        if self.now.branches.len() > 1 {
            self.revisit(0);
        }
        self.now.branches.iter_mut().for_each(|branch| branch.has_fitted = false);
        let outcome = change(self);
        self.seal();
        outcome
    }

    fn set(&mut self, key: Key, entry: Option<Entry>) {
        self.rules.set(&mut self.ground.store, key, entry);
    }

    /// Makes the knowledge base, as it is, the base of all branches.
    #[inline]
    fn seal(&mut self) {
        if self.marks.is_empty() {
            self.rules.forget_log();
            self.rules.keep_log(self.now.branches.len() > 1);
        }
        (self.now.base, self.visited) = (self.rules.log().len(), 0);
    }

    #[inline]
    fn visit(&mut self, branch: usize) {
        if self.visited != branch {
            self.revisit(branch);
        }
    }

    /// Also takes back what was changed since the base was sealed.
    fn revisit(&mut self, branch: usize) {
        self.rules.rewind(&mut self.ground.store, self.now.base);
        for &(key, entry) in &self.now.branches[branch].overlay {
            self.rules.set(&mut self.ground.store, key, entry);
        }
        self.visited = branch;
    }

    fn set_step(&mut self, step: u32) {
        self.now.step = step;
        self.ground.set_step(step, self.marks.first().map_or(step, |mark| mark.position.step));
    }

    #[inline]
    fn is_settled(&self) -> bool {
        self.is_evaluated && !self.rules.is_dirty() && self.ground.is_settled()
    }

    #[inline]
    fn evaluate(&mut self, is_limited: bool) -> Result<()> {
        if restore_guards(&mut self.rules, &mut self.ground.store) && self.now.branches.len() == 1 {
            self.seal();
        }
        if self.is_settled() {
            return Ok(());
        }
        self.is_evaluated = false;
        let start = self.effort.start();
        let outcome = self.ground.evaluate(&mut self.rules, is_limited);
        self.statistics.evaluating += start.map(|start| start.elapsed()).unwrap_or_default();
        outcome?;
        narrow_sums(&mut self.ground, &mut self.effort)?;
        check_total(&mut self.ground)?;
        self.parts.update(&mut self.ground);
        self.is_evaluated = true;
        Ok(())
    }

    /// Evaluates the knowledge base as it stands.
    #[inline]
    fn has_model(&mut self) -> Result<bool> {
        self.evaluate(!self.now.branches[self.visited].has_fitted)?;
        self.now.branches[self.visited].has_fitted = true;
        Ok(!self.ground.is_refuted()
            && self.parts.failure(&mut self.ground, &mut self.effort)?.is_none())
    }

    /// Visits and evaluates a branch, and tells whether it has a model.
    #[inline]
    fn enter(&mut self, branch: usize) -> Result<bool> {
        self.visit(branch);
        self.has_model()
    }

    pub fn is_consistent(&mut self) -> Result<bool> {
        for branch in 0..self.now.branches.len() {
            if self.enter(branch)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Pushes a mark. Marks nest; going back costs what changed since.
    pub fn mark(&mut self) {
        self.rules.keep_log(true);
        let settled = self.is_settled().then(|| (self.visited, self.ground.work()));
        self.marks.push(Mark { position: self.now.clone(), settled });
    }

    /// Returns to the newest mark and pops it; false if there is none.
    pub fn undo(&mut self) -> bool {
        let Some(Mark { position, settled }) = self.marks.pop() else { return false };
        let (step, branches) = (position.step, position.branches);
        (self.now.branches, self.now.base) = (branches, position.base);
        self.revisit(0);
        self.set_step(step);
        self.seal();
        // The next request is not to pay for what a failed one did.
        if let Some((branch, _)) = settled.filter(|&(_, work)| {
            !self.is_evaluated || self.ground.work().wrapping_sub(work) > MUCH_WORK
        }) {
            self.visit(branch);
            let budgets = [&mut self.ground.budget, &mut self.effort.budget]
                .map(|it| std::mem::replace(it, Budget::endless()));
            // That state was evaluated before. If this fails all the same, so will the next request.
            _ = self.evaluate(false);
            [self.ground.budget, self.effort.budget] = budgets;
        }
        self.tidy();
        true
    }

    /// Pops the newest mark and keeps what happened since.
    pub fn commit(&mut self) {
        self.marks.pop();
        if self.now.branches.len() > 1 {
            self.revisit(0);
        }
        self.seal();
        self.set_step(self.now.step);
    }

    /// Clears out dead predicates and terms, if there are enough. No id may be held across a call.
    #[inline]
    fn tidy(&mut self) {
        if self.ground.is_cluttered() {
            self.ground.rebuild(&mut self.rules);
            self.parts = Parts::default();
            self.reader.forget_templates();
        }
        let terms = &self.ground.store.terms;
        if terms.len() + terms.symbol_count() >= self.next_collection {
            self.collect_terms();
        }
    }

    fn collect_terms(&mut self) {
        let mut marks = self.ground.store.terms.marks();
        self.rules.mark(&mut marks);
        self.ground.mark(&mut marks);
        self.exploration.iter().for_each(|exploration| exploration.mark(&mut marks));
        for position in self.marks.iter().map(|mark| &mark.position).chain([&self.now]) {
            marks.keep_all(
                position.branches.iter().flat_map(|it| &it.overlay).map(|(key, _)| key.rule),
            );
        }
        let (live, store) = (marks.finish(), &mut self.ground.store);
        store.terms.sweep(&live);
        self.reader.forget_templates();
        let (terms, symbols) = (store.terms.len(), store.terms.symbol_count());
        self.next_collection = 2 * terms + symbols + (symbols + store.atoms.len()) / 8 + NURSERY;
    }

    /// Each is given once per statement.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        self.ground.warnings.take()
    }

    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        (self.ground.budget.deadline, self.effort.budget.deadline) = (deadline, deadline);
    }

    /// While the flag is set, work stops with `ErrorKind::Interrupted`.
    pub fn set_interrupt(&mut self, flag: Arc<AtomicBool>) {
        self.ground.budget.interrupt = Some(flag.clone());
        self.effort.budget.interrupt = Some(flag);
    }

    pub fn set_observer(&mut self, observer: Option<Observer>) {
        self.effort.observer = observer;
    }

    /// Has the statistics tell where the time goes, which costs a little of it.
    pub fn time_phases(&mut self) {
        self.effort.time.get_or_insert(Duration::ZERO);
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            rules: self.rules.len(&self.ground.store),
            instances: self.ground.instance_count(),
            atoms: self.ground.store.atoms.len(),
            terms: self.ground.store.terms.len(),
            branches: self.now.branches.len(),
            solver_calls: self.effort.calls,
            solving: self.effort.time.unwrap_or_default(),
            ..self.statistics
        }
    }
}
