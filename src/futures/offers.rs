//! The instances of the `#may`s that one variant offers in a state.

use evolp_core::syntax::{Name, Term};
use evolp_core::{Question, Truth};
use evolp_translate::May;

use super::lane::Lane;
use super::relevance::Relevance;
use super::steps::{StepId, Steps};
use crate::error::Result;

/// An instance: the position of its `#may`, and its text.
pub(super) type Offer = (usize, StepId);

/// Puts them in the order of their `#may`s and then of their texts, with each text once.
pub(super) fn put_in_order(offered: &mut Vec<Offer>, steps: &Steps) {
    offered.sort_unstable_by(|this, that| steps.compare(this.1, that.1).then(this.0.cmp(&that.0)));
    offered.dedup_by_key(|offer| offer.1);
    offered.sort_by_key(|offer| offer.0);
}

#[derive(Clone)]
pub(super) struct Offers<'a> {
    mays: &'a [May],
    /// For each, the variables that its condition binds.
    variables: Vec<Vec<Name>>,
    /// Those without a condition. `None` stands for an instance that is left out.
    constant: Vec<(usize, Option<StepId>)>,
    /// By the number that the engine gives a binding.
    bound: Vec<Option<Offer>>,
}

impl<'a> Offers<'a> {
    /// Has the engine follow the conditions.
    pub fn new(
        mays: &'a [May],
        lane: &mut Lane,
        steps: &mut Steps,
        relevance: Option<&Relevance>,
    ) -> Result<Offers<'a>> {
        let (mut variables, mut constant) = (Vec::new(), Vec::new());
        for (position, may) in mays.iter().enumerate() {
            if may.condition.is_empty() {
                let matters = relevance.is_none_or(|it| it.matters(position, &[], &[]));
                constant.push((position, matters.then(|| steps.number(&may.instance(&[], &[])))));
                variables.push(Vec::new());
            } else {
                let question = position as Question;
                variables
                    .push(lane.driver.with(|it| it.keep_asking_which(question, &may.condition))?);
            }
        }
        Ok(Offers { mays, variables, constant, bound: Vec::new() })
    }

    /// Adds those whose condition is true, and if it `takes_unknown` also unknown.
    pub fn collect(
        &mut self,
        lane: &mut Lane,
        (steps, relevance): (&mut Steps, Option<&Relevance>),
        takes_unknown: bool,
        offers: &mut Vec<Offer>,
    ) -> Result<()> {
        offers.extend(self.constant.iter().filter_map(|&(may, step)| Some((may, step?))));
        if self.constant.len() == self.mays.len() {
            return Ok(());
        }
        let (bound, mut new) = (&self.bound, Vec::new());
        let wanted = |binding: u32| bound.get(binding as usize).is_none_or(Option::is_some);
        let visit = |binding: u32, truth| match bound.get(binding as usize) {
            _ if truth != Truth::True && !takes_unknown => {}
            Some(&offer) => offers.extend(offer),
            None => new.push(binding as usize),
        };
        lane.driver.with(|engine| engine.bindings(wanted, visit))?;
        for binding in new {
            while self.bound.len() <= binding {
                let (may, values) = lane.driver.engine.binding(self.bound.len() as u32);
                let (may, variables) = (may as usize, &self.variables[may as usize]);
                let matters = relevance.is_none_or(|it| it.matters(may, variables, &values));
                let text = || self.mays[may].instance(variables, &values);
                self.bound.push(matters.then(|| (may, steps.number(&text()))));
            }
            offers.extend(self.bound[binding]);
        }
        Ok(())
    }

    /// The variables of an instance that it has offered, and values of them that give it.
    pub fn values(&self, lane: &Lane, offer: Offer) -> (&[Name], Vec<Term>) {
        let binding = self.bound.iter().position(|&it| it == Some(offer));
        let values = binding.map(|it| lane.driver.engine.binding(it as u32).1);
        (&self.variables[offer.0], values.unwrap_or_default())
    }

    /// How many bindings it knows.
    pub fn len(&self) -> usize {
        self.bound.len()
    }

    pub fn has_left_out(&self) -> bool {
        self.constant.iter().any(|(_, step)| step.is_none()) || self.bound.contains(&None)
    }

    /// Whether an instance that was left out has come to matter.
    pub fn has_missed(&self, lane: &Lane, relevance: &Relevance) -> bool {
        let mut constant = self.constant.iter().filter(|(_, step)| step.is_none());
        let mut bound = (0..).zip(&self.bound).filter(|(_, offer)| offer.is_none());
        constant.any(|&(may, _)| relevance.matters(may, &[], &[]))
            || bound.any(|(binding, _)| {
                let (may, values) = lane.driver.engine.binding(binding);
                relevance.matters(may as usize, &self.variables[may as usize], &values)
            })
    }
}
