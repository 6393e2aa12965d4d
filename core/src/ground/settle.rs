//! Works off the agenda. Outside cycles the newest rule with a true body wins, whatever the semantics.
//!
//! In a positive cycle an atom holds while it has a derivation from atoms of lower rank. One that
//! loses its last is retracted, with all that rest on it; those that still have any derivation then
//! come back at a new rank. Both are read off counts, so no join runs backwards.

use smallvec::SmallVec;

use super::Ground;
use super::clauses::ClauseId;
use super::graph::{Component, Recursion};
use super::pending::Waiting;
use super::relations::Status;
use super::support::{ANY_RULE, Footing, Newest, Source, facts};
use crate::error::{ErrorKind, Limit, Result};
use crate::store::{AtomId, Kind, Level, NOW, Runs};

/// What the instances for and against an atom decide as they stand.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub status: Status,
    /// Whether it has both.
    pub is_contested: bool,
}

impl Ground {
    pub(super) fn settle(&mut self) -> Result<()> {
        self.undo_interrupted();
        self.is_unfinished = true;
        while let Some(component) = self.support.agenda.next() {
            let outcome = match self.graph.recursion(component) {
                Recursion::None => self.settle_acyclic(component),
                recursion => self.settle_cycle(component, recursion),
            };
            self.support.agenda.done(&self.graph, component);
            if let Err(error) = outcome {
                self.wasteful.take().map_or(Err(error), |clause| self.project(clause))?;
            }
            if !self.loading.reloads.is_empty() {
                return Ok(());
            }
        }
        self.release_idle_atoms();
        self.is_unfinished = false;
        Ok(())
    }

    /// Files the pending work again, after the graph has changed.
    pub(super) fn refile_work(&mut self) {
        let (clauses, groups, touched) = self.support.agenda.drain();
        for clause in clauses.into_iter().map(ClauseId::new) {
            self.running.at(clause).is_queued = false;
            self.queue_clause(clause);
        }
        for key in groups {
            self.groups.at(key).is_scheduled = false;
            self.schedule_group(key);
        }
        let (support, around) = self.support_mut();
        for (first, end) in touched.into_iter().flat_map(Runs::into_runs) {
            // All rows of a table are in one component, unless its predicate is split.
            let is_split = around.store.predicates[first.table].is_split;
            let length = if is_split { 1 } else { end - first.row };
            for row in (first.row..end).step_by(length as usize) {
                let atom = AtomId { row, ..first };
                support.agenda.refile(around.graph, around.component(atom), atom, row + length);
            }
        }
    }

    #[inline]
    pub(super) fn touch(&mut self, atom: AtomId) {
        let (support, around) = self.support_mut();
        support.touch(around, atom);
    }

    /// Has the next clause of the component catch up, and returns false if there is none.
    #[inline]
    pub(super) fn run_next_clause(
        &mut self,
        component: Component,
        stalled: Option<&mut Vec<ClauseId>>,
    ) -> Result<bool> {
        let Some(&number) = self.support.agenda.current(component).clauses.front() else {
            return Ok(false);
        };
        if let Err(error) = self.catch_up(ClauseId::new(number)) {
            let is_of_value = matches!(
                error.kind,
                ErrorKind::Overflow | ErrorKind::Limit(Limit::Depth | Limit::TermSize)
            );
            let Some(stalled) = stalled.filter(|_| is_of_value) else { return Err(error) };
            self.undo_interrupted();
            stalled.push(ClauseId::new(number));
        }
        self.support.agenda.current(component).clauses.pop_front();
        Ok(true)
    }

    #[inline(always)]
    fn update_totals(&mut self, component: Component) -> Result<()> {
        while let Some(&key) = self.support.agenda.current(component).groups.last() {
            self.update_total(key)?;
            self.support.agenda.current(component).groups.pop();
        }
        Ok(())
    }

    #[inline]
    fn settle_acyclic(&mut self, component: Component) -> Result<()> {
        self.update_totals(component)?;
        loop {
            while self.run_next_clause(component, None)? {}
            let Some(atom) = self.support.agenda.next_touched(component) else { return Ok(()) };
            self.decide_alone(atom).inspect_err(|_| self.touch(atom))?;
        }
    }

    #[inline]
    fn decide_alone(&mut self, atom: AtomId) -> Result<()> {
        self.budget.tick()?;
        self.work += 1;
        // A new candidate may meet a denial, which is joined first.
        if self.reflect(atom)? {
            self.touch(atom);
            return Ok(());
        }
        let status = self.verdict(atom).status;
        if status != self.relations.status(atom) {
            self.publish(atom, status)?;
            self.reflect(atom)?;
        } else if status == Status::False {
            self.support.idle.push(atom);
        }
        Ok(())
    }

    /// A cycle may join an atom that it is about to retract. So a clause that meets an overflow
    /// there is set aside, and the overflow counts only if it is met again when all else is settled.
    fn settle_cycle(&mut self, component: Component, recursion: Recursion) -> Result<()> {
        let mut stalled = Vec::new();
        let mut outcome = match recursion {
            Recursion::Positive => self.settle_positive(component, &mut stalled),
            _ => self.settle_general(component, &mut stalled),
        };
        outcome = outcome.and_then(|()| self.update_totals(component));
        for clause in stalled {
            if self.support.agenda.current(component).is_empty() {
                outcome = outcome.and_then(|()| self.catch_up(clause));
            }
            self.running.at(clause).is_queued = false;
            self.queue_clause(clause);
        }
        outcome
    }

    fn settle_positive(&mut self, component: Component, stalled: &mut Vec<ClauseId>) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        let outcome = self.retract_and_derive(component, &mut waiting, stalled);
        waiting.certain.drain(..).chain(waiting.open.drain(..)).for_each(|atom| self.touch(atom));
        waiting.certain.shrink_to(1 << 12);
        self.waiting = waiting;
        outcome
    }

    fn retract_and_derive(
        &mut self,
        component: Component,
        waiting: &mut Waiting,
        stalled: &mut Vec<ClauseId>,
    ) -> Result<()> {
        loop {
            let (atom, outcome) = if let Some(atom) = self.support.agenda.next_touched(component) {
                (atom, self.retract_if_unfounded(atom, waiting))
            } else if self.run_next_clause(component, Some(stalled))? {
                continue;
            } else if let Some(atom) = waiting.certain.pop_front() {
                (atom, self.derive(atom, Status::True, waiting))
            } else if let Some(atom) = waiting.open.pop_front() {
                (atom, self.derive(atom, Status::Open, waiting))
            } else {
                return Ok(());
            };
            outcome.inspect_err(|_| self.touch(atom))?;
        }
    }

    #[inline]
    fn retract_if_unfounded(&mut self, atom: AtomId, waiting: &mut Waiting) -> Result<()> {
        self.budget.tick()?;
        self.work += 1;
        let status = self.relations.status(atom);
        if status != Status::False {
            let verdict = self.verdict(atom);
            let is_founded = match self.support.footing(atom) {
                Footing::Ranked => {
                    !verdict.is_contested
                        && (self.support.derivations().founded(atom) > 0 || self.has_fact(atom))
                }
                Footing::Contested => verdict.is_contested,
                Footing::Lost => false,
            };
            if is_founded && verdict.status == status {
                return self.reflect(atom).map(drop);
            }
            self.publish(atom, Status::False)?;
        }
        waiting.certain.push_back(atom);
        self.reflect(atom).map(drop)
    }

    pub(super) fn has_fact(&self, atom: AtomId) -> bool {
        self.store.facts.in_force(atom).any(|fact| !fact.denies)
    }

    /// Gives a false atom its status, unless that is less than `least`.
    #[inline]
    fn derive(&mut self, atom: AtomId, least: Status, waiting: &mut Waiting) -> Result<()> {
        if self.relations.status(atom) != Status::False {
            return Ok(());
        }
        match self.verdict(atom) {
            Verdict { status: Status::False, .. } => self.support.idle.push(atom),
            Verdict { status, .. } if status < least => waiting.open.push_back(atom),
            Verdict { status, is_contested } => {
                self.support.found(atom, status);
                self.publish(atom, status)?;
                self.support.set_footing(
                    atom,
                    if is_contested { Footing::Contested } else { Footing::Ranked },
                );
                self.reflect(atom)?;
            }
        }
        Ok(())
    }

    /// The newest instances for the atom and against it, and whether any is open.
    #[inline]
    pub(super) fn newest(&self, atom: AtomId) -> ([Newest; 2], bool) {
        let (mut sides, mut has_open) = ([Newest::default(); 2], false);
        self.support.newest(&self.store, atom, self.step, |source| {
            let (side, level) =
                (&mut sides[usize::from(source.denies)], Some(source.level.min(self.step)));
            side.possible = side.possible.max(level);
            if source.is_open { has_open = true } else { side.certain = side.certain.max(level) }
        });
        (sides, has_open)
    }

    /// A tie is a contradiction, which the solver finds.
    #[inline(always)]
    pub(super) fn verdict(&mut self, atom: AtomId) -> Verdict {
        // Most atoms have one source or none, and nothing to weigh it against.
        if let Some(only) = self.support.derivations().only(atom)
            && only.is_none_or(|(source, _)| !source.denies && !source.is_open)
            && self.store.predicates[atom.table].complement.is_none()
            && !self.options.keep_history
            && let Some(has_fact) = self
                .store
                .facts
                .in_force(atom)
                .try_fold(false, |_, fact| (!fact.denies).then_some(true))
        {
            return Verdict {
                status: if only.is_some() || has_fact { Status::True } else { Status::False },
                is_contested: false,
            };
        }
        self.weigh(atom)
    }

    #[inline(never)]
    fn weigh(&mut self, atom: AtomId) -> Verdict {
        let ([derived, denied], has_open) = self.newest(atom);
        let is_contested = derived.possible.is_some() && denied.possible.is_some();
        let status = if derived.possible.is_none() {
            Status::False
        } else if is_contested && has_open && self.options.minimal {
            // What is rejected differs between models, so the solver must see it.
            Status::Open
        } else if derived.certain > denied.possible || self.store.kind(atom) == Kind::Demand {
            Status::True
        } else if denied.certain > derived.possible {
            Status::False
        } else {
            Status::Open
        };
        if is_contested {
            self.note_contest(atom, status);
        }
        if self.options.keep_history && self.store.kind(atom) == Kind::Assert {
            // Another rule may be its origin now.
            self.assertions.push(self.store.atoms.arguments(atom)[0]);
        }
        Verdict { status, is_contested }
    }

    /// Notes an atom that a fact overrides for good, or whose status depends on the step's number:
    /// a rule at the level `NOW` ties with one of this step, and will be newer at the next.
    fn note_contest(&mut self, atom: AtomId, status: Status) {
        let (mut has_now, mut levels, mut is_wiped) = (false, SmallVec::<[Level; 4]>::new(), false);
        let mut visit = |source: Source| {
            has_now |= source.level == NOW;
            is_wiped |= source.denies && source.rule != ANY_RULE;
            levels.extend(Some(source.level).filter(|level| (self.floor..NOW).contains(level)));
        };
        if status == Status::Open {
            self.support.derivations().all(atom).for_each(|(source, _)| visit(source));
            facts(&self.store, atom, visit);
        } else {
            self.support.newest(&self.store, atom, self.floor, visit);
        }
        self.ties.extend(levels.into_iter().filter(|_| has_now).map(|level| (level, atom)));
        self.overridden.extend((is_wiped && status == Status::False).then_some(atom));
    }

    fn release_idle_atoms(&mut self) {
        while let Some(atom) = self.support.idle.pop() {
            let is_unused = self.support.release(atom)
                && self.relations.status(atom) == Status::False
                && !self.store.facts.has_any(atom)
                && !self.watch.holds_on_to(atom)
                && atom != AtomId::FALSE
                && !(self.store.kind(atom) == Kind::Demand && self.groups.get(atom).is_some());
            if is_unused && self.store.atoms.is_live(atom) {
                self.support.set_footing(atom, Footing::Ranked);
                self.shown.forget(atom);
                self.store.atoms.remove(atom);
            }
        }
        self.support.idle.shrink_to(1 << 12);
    }
}
