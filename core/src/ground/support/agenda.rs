//! The work that is due, by component, lowest first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::ground::graph::{Component, Graph};
use crate::store::{AtomId, Column, Runs};

#[derive(Clone, Default)]
pub struct Work {
    /// The numbers of the clauses that have joins to run.
    pub clauses: VecDeque<u32>,
    /// The demand atoms of the aggregates whose values may have changed.
    pub groups: Vec<AtomId>,
    /// The atoms whose status may have changed. Losses are touched first, and are best settled first.
    touched: Runs,
    is_queued: bool,
}

#[derive(Clone, Default)]
pub struct Agenda {
    work: Vec<Work>,
    /// The height of each component, above its number.
    queue: BinaryHeap<Reverse<i64>>,
    is_touched: Column<bool>,
}

impl Agenda {
    /// The work of the component, which is queued.
    #[inline(always)]
    pub fn at(&mut self, graph: &Graph, component: Component) -> &mut Work {
        if !self.work.get(component as usize).is_some_and(|work| work.is_queued) {
            self.enqueue(graph, component);
        }
        &mut self.work[component as usize]
    }

    fn enqueue(&mut self, graph: &Graph, component: Component) {
        if self.work.len() <= component as usize {
            self.work.resize_with(component as usize + 1, Work::default);
        }
        self.work[component as usize].is_queued = true;
        self.queue.push(Reverse(graph.height(component) << 32 | i64::from(component)));
    }

    #[inline]
    pub fn touch(&mut self, graph: &Graph, component: Component, atom: AtomId) {
        if !std::mem::replace(self.is_touched.at(atom), true) {
            self.at(graph, component).touched.push(atom);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// The component counts as queued until it is `done`.
    #[inline]
    pub fn next(&mut self) -> Option<Component> {
        self.queue.pop().map(|Reverse(entry)| entry as Component)
    }

    #[inline]
    pub fn current(&mut self, component: Component) -> &mut Work {
        &mut self.work[component as usize]
    }

    #[inline(always)]
    pub fn next_touched(&mut self, component: Component) -> Option<AtomId> {
        let atom = self.current(component).touched.pop()?;
        *self.is_touched.at(atom) = false;
        Some(atom)
    }

    /// Queues the component again if it has work left.
    #[inline]
    pub fn done(&mut self, graph: &Graph, component: Component) {
        let work = self.current(component);
        work.is_queued = false;
        if !work.is_empty() {
            self.at(graph, component);
        } else {
            work.touched.shrink();
        }
    }

    /// Takes out all clauses, groups and touched atoms. The atoms have to be `refile`d.
    pub fn drain(&mut self) -> (Vec<u32>, Vec<AtomId>, Vec<Runs>) {
        let (mut clauses, mut groups, mut touched) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(component) = self.next() {
            let work = std::mem::take(self.current(component));
            clauses.extend(work.clauses);
            groups.extend(work.groups);
            touched.push(work.touched);
        }
        (clauses, groups, touched)
    }

    /// Puts back an atom that was drained, and the rows after it up to `end`.
    pub fn refile(&mut self, graph: &Graph, component: Component, first: AtomId, end: u32) {
        self.at(graph, component).touched.push_run(first, end);
    }
}

impl Work {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty() && self.groups.is_empty() && self.touched.is_empty()
    }
}
