//! In Epilog: the engine's answers, kept for all datasets that agree on what an answer rests on.
//!
//! To slide a tile reads and changes where that tile and the gap are, so a few hundred of the
//! engine's steps serve all boards. A dataset is a set of bits, one for each fact that differs from
//! the start. The engine is asked only about a combination that is new within a footprint.

use evolp_core::syntax::Term;
use rustc_hash::FxHashMap;

use super::answers::{Action, Answers, Fact, Group, Table};
use super::bits::Bits;
use super::explorer::{Explorer, Task};
use super::goal::Finding;
use super::lane::{Lane, Start};
use super::offers::{Offer, put_in_order};
use super::relevance::{Footprints, Shape, shapes_of};
use super::steps::{Context, StepId};
use crate::error::Result;

/// With more facts that change, bits take more room than lists.
const MOST_FACTS: usize = 2_048;
/// Of the facts that one anchor has at the start.
const MOST_ANCHORS: usize = 256;
/// From so many steps on, half of them must have been known.
const TRIAL: usize = 4_096;

pub(super) struct Memo {
    footprints: Footprints,
    pub answers: Answers,
    bits_by_text: FxHashMap<String, usize>,
    bits_by_number: FxHashMap<u32, usize>,
    /// For some `#may`s, an atom of the condition: each fact that matches it brings a group.
    anchors: Vec<(usize, Shape)>,
    findings: Table<Option<Finding>>,
    /// The dataset that the engine is in.
    entered: Option<Bits>,
    /// How many steps were taken, and how many of them by the engine.
    steps: (usize, usize),
    /// How often the engine was asked anything.
    pub misses: usize,
    /// The states are no sets of few facts, or too little is reused. Answers are then of no use.
    pub has_given_up: bool,
}

impl Memo {
    pub fn new(lane: &mut Lane, start: &Start) -> Result<Memo> {
        let mut footprints = lane.driver.with(|engine| Footprints::new(engine, &start.mays))?;
        let queries: Vec<_> = start.queries.iter().map(|query| &query.body[..]).collect();
        let mut memo = Memo {
            findings: Table::new(footprints.of_state(&queries)),
            footprints,
            answers: Answers::default(),
            bits_by_text: FxHashMap::default(),
            bits_by_number: FxHashMap::default(),
            anchors: Vec::new(),
            entered: None,
            steps: (0, 0),
            misses: 0,
            has_given_up: false,
        };
        let mut first = Vec::new();
        'mays: for may in 0..start.mays.len() {
            for (predicate, anchor) in memo.footprints.anchors(may) {
                let facts = lane.driver.with(|engine| engine.possible_atoms(&predicate))?;
                if let Some(facts) = facts.filter(|facts| facts.len() <= MOST_ANCHORS) {
                    first.extend(facts);
                    memo.anchors.push((may, anchor));
                    continue 'mays;
                }
            }
            memo.group(may, memo.footprints.action(may, &[], &[]));
        }
        memo.answers.unanchored = Vec::from_iter(0..memo.answers.groups.len());
        for fact in &first {
            let bit = memo.bit(fact);
            memo.answers.first.set(bit);
        }
        Ok(memo)
    }

    fn group(&mut self, may: usize, actions: Shape) -> usize {
        let known =
            self.answers.groups.iter().position(|it| it.may == may && it.actions == actions);
        known.unwrap_or_else(|| {
            let offers = Table::new(self.footprints.of_offer(may, &actions));
            self.answers.groups.push(Group { may, actions, offers });
            self.answers.groups.len() - 1
        })
    }

    fn bit(&mut self, fact: &Term) -> usize {
        let bit = *self.bits_by_text.entry(fact.to_string()).or_insert(self.answers.facts.len());
        if bit == self.answers.facts.len() {
            let (shapes, mut anchored) = (shapes_of(fact), Vec::new());
            for (may, anchor) in &self.anchors {
                let actions = shapes.iter().map(|it| self.footprints.anchored(*may, anchor, it));
                anchored.extend(actions.flatten().map(|actions| (*may, actions)));
            }
            let groups = anchored.into_iter().map(|(may, it)| self.group(may, it)).collect();
            self.answers.facts.push(Fact { shapes: shapes.into(), number: 0, groups });
        }
        bit
    }

    fn enter(&mut self, dataset: &Bits, lane: &mut Lane) {
        if self.entered.as_ref() != Some(dataset) {
            let numbers: Vec<u32> =
                dataset.ones().map(|bit| self.answers.facts[bit].number).collect();
            lane.driver.engine.jump_to_facts(&numbers);
            self.entered = Some(dataset.clone());
        }
    }

    /// Gives the instances that are offered in the dataset, in their order.
    pub fn offer(
        &mut self,
        (explorer, task): (&mut Explorer, Task),
        dataset: &Bits,
        offered: &mut Vec<Offer>,
    ) -> Result<()> {
        let mut unknown = Vec::new();
        self.answers.offer(dataset, offered, |group| unknown.push(group));
        if !unknown.is_empty() {
            *offered = self.ask_for_offers((explorer, task), dataset)?;
        }
        for group in unknown {
            self.answers.keep_offers(group, dataset, offered, &mut self.misses);
        }
        put_in_order(offered, &explorer.steps);
        Ok(())
    }

    fn ask_for_offers(
        &mut self,
        (explorer, task): (&mut Explorer, Task),
        dataset: &Bits,
    ) -> Result<Vec<Offer>> {
        let (lane, offers, mut all) = (&mut explorer.lanes[0], &mut explorer.offers[0], Vec::new());
        self.enter(dataset, lane);
        offers.collect(lane, (&mut explorer.steps, task.relevance), false, &mut all)?;
        for &(may, step) in &all {
            self.answers.actions.entry(step).or_insert_with(|| {
                let (variables, values) = offers.values(lane, (may, step));
                let shape = self.footprints.action(may, variables, &values);
                Action { effects: Table::new(self.footprints.of_action(&shape)), shape }
            });
        }
        Ok(all)
    }

    /// Gives the dataset after a step that was offered.
    pub fn take(
        &mut self,
        explorer: &mut Explorer,
        (dataset, context): (&Bits, &Context),
        step: StepId,
        next: &mut Bits,
    ) -> Result<()> {
        self.steps.0 += 1;
        if self.answers.take(dataset, step, next) {
            return Ok(());
        }
        let lowered = context.lower(step, &explorer.steps, &mut explorer.lanes, true)?;
        let lane = &mut explorer.lanes[0];
        self.enter(dataset, lane);
        let is_plain = lane.take(&lowered.sections[0], false)? && lowered.next.is_none();
        let changed = lane.driver.with(|engine| engine.changed_facts())?.filter(|_| is_plain);
        self.steps.1 += 1;
        self.has_given_up |=
            changed.is_none() || (self.steps.0 >= TRIAL && 2 * self.steps.1 > self.steps.0);
        *next = Bits::default();
        for number in changed.into_iter().flatten() {
            self.has_given_up |= self.answers.facts.len() > MOST_FACTS;
            if !self.bits_by_number.contains_key(&number)
                && let Some(fact) = lane.driver.engine.changed_fact(number)
                && !self.has_given_up
            {
                let bit = self.bit(&fact);
                self.answers.facts[bit].number = number;
                self.bits_by_number.insert(number, bit);
            }
            self.bits_by_number.get(&number).into_iter().for_each(|&bit| next.set(bit));
        }
        lane.go_back();
        let mut flipped = Bits::default();
        flipped.become_xor(dataset, next);
        let action =
            self.answers.actions.get_mut(&step).expect("each step that is offered has its action");
        action.effects.keep(dataset, flipped, &mut self.misses);
        Ok(())
    }

    /// Counts steps that were taken by its answers alone.
    pub fn count_steps(&mut self, steps: usize) {
        self.steps.0 += steps;
    }

    /// Whether the dataset ends the search.
    pub fn judge(
        &mut self,
        (explorer, task): (&mut Explorer, Task),
        dataset: &Bits,
    ) -> Result<Option<Finding>> {
        if let Some(&finding) = self.findings.get(dataset, &self.answers.facts) {
            return Ok(finding);
        }
        self.enter(dataset, &mut explorer.lanes[0]);
        let (has_model, finding) = explorer.judge(task, 1)?;
        self.has_given_up |= !has_model;
        self.findings.keep(dataset, finding, &mut self.misses);
        Ok(finding)
    }
}
