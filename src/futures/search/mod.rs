//! The breadth-first search, one depth after another.

mod recall;

use std::sync::Arc;
use std::time::Instant;

use evolp_core::PackedState;
use evolp_languages::Language;
use evolp_translate::Translator;

use super::bits::Bits;
use super::crew::Crew;
use super::explorer::{Explorer, Reached, Successors, Task};
use super::frontier::Frontier;
use super::goal::{Finding, Goal};
use super::graph::Graph;
use super::lane::{Lane, Start};
use super::memo::Memo;
use super::offers::Offers;
use super::outcome::Coverage;
use super::relevance::Relevance;
use super::settings::Search;
use super::steps::{Context, StepId};
use super::visited::Visited;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::options::deadline;
use crate::render::text::{count, shortened};

/// The memory that states may take, for each that `Search::max_states` allows and at least.
const BYTES_PER_STATE: usize = 512;
const LEAST_BYTES: usize = 1 << 30;

pub(super) struct Searched {
    pub found: Option<(Vec<String>, Finding)>,
    pub coverage: Coverage,
    pub warnings: Vec<Diagnostic>,
    /// The numbers of the states in which variants had too many models to compare.
    pub partial: Vec<u32>,
}

/// Looks for a shortest future that meets the goal.
pub(super) fn search(starts: &[Start], goal: &Goal, settings: &Search) -> Result<Searched> {
    let has_actions = starts.iter().any(|start| start.language() == Language::Epilog);
    if settings.at_once == 0 || (settings.at_once > 1 && has_actions) {
        return Err(Error::usage(match settings.at_once {
            0 => "`--at-once` must be at least 1",
            _ => {
                "an Epilog step is one action: leave out `--at-once`, and write an operation \
                  that performs several"
            }
        }));
    }
    let deadline = deadline(settings.timeout.or(starts[0].session.program().options.timeout));
    let (mut relevance, mut coverage) = (None, Coverage::default());
    let mut has_memo = has_actions && settings.prune && !matches!(goal, Goal::Difference);
    // An attempt ends early when an instance that it left out turns out to matter, or when its
    // memo gives up.
    loop {
        let attempt = Attempt::new(starts, (goal, settings), deadline, &mut relevance, has_memo);
        let outcome = attempt.and_then(|mut attempt| {
            let outcome = attempt.run();
            has_memo &= !attempt.has_given_up();
            coverage = attempt.coverage.clone();
            outcome
        });
        match outcome {
            Ok(Some(searched)) => return Ok(searched),
            Ok(None) => {}
            // A mistyped name may be why it did not end.
            Err(error) => {
                return Err(told(error, deadline, &coverage).with_warnings(&starts[0].warnings));
            }
        }
    }
}

/// Has an interruption or a time-out tell how far the search got.
fn told(error: Error, deadline: Option<Instant>, coverage: &Coverage) -> Error {
    match error.kind() {
        ErrorKind::Interrupted => stopped(ErrorKind::Interrupted, "interrupted", coverage),
        ErrorKind::Limit if deadline.is_some_and(|deadline| Instant::now() >= deadline) => {
            stopped(ErrorKind::Limit, "the time limit has passed", coverage)
                .with_help("raise it with `--timeout`, or bound the search with `--depth`")
        }
        _ => error,
    }
}

fn stopped(kind: ErrorKind, cause: &str, coverage: &Coverage) -> Error {
    let (states, steps) = (count(coverage.states, "state"), count(coverage.depth, "step"));
    let how_far = format!("every future of up to {steps} was tried, without an answer");
    Error::new(
        kind,
        format!("{cause}: the search got to depth {} and {states}; {how_far}", coverage.depth),
    )
}

type Found = Option<(Vec<StepId>, Finding)>;

struct Attempt<'a> {
    starts: &'a [Start<'a>],
    goal: &'a Goal,
    settings: &'a Search,
    /// `None` if nothing is left out.
    relevance: Option<&'a mut Relevance>,
    explorer: Explorer<'a>,
    crew: Crew<'a>,
    /// If there is one, it takes the steps, and states are its sets of bits.
    memo: Option<Memo>,
    visited: Visited,
    next: Frontier,
    /// Empty, and kept for its memory.
    spare: Frontier,
    coverage: Coverage,
}

impl<'a> Attempt<'a> {
    fn new(
        starts: &'a [Start],
        (goal, settings): (&'a Goal, &'a Search),
        deadline: Option<Instant>,
        relevance: &'a mut Option<Relevance>,
        has_memo: bool,
    ) -> Result<Attempt<'a>> {
        let mut memo = None;
        let inspect = |lane: &mut Lane, start: &Start| {
            memo = has_memo.then(|| Memo::new(lane, start)).transpose()?;
            Ok(())
        };
        Ok(Attempt {
            starts,
            goal,
            settings,
            explorer: Explorer::new(starts, (goal, settings), deadline, relevance, inspect)?,
            memo,
            relevance: relevance.as_mut().filter(|it| !it.keeps_all()),
            crew: Crew::new(settings.threads, starts[0].session.program().options.stack_size()),
            visited: Visited::default(),
            next: Frontier::default(),
            spare: Frontier::default(),
            coverage: Coverage { graph: Some(Graph::default()), ..Coverage::default() },
        })
    }

    /// `None` if it has to start again.
    fn run(&mut self) -> Result<Option<Searched>> {
        let mut found = self.begin()?.map(|finding| (Vec::new(), finding));
        let present = self.starts[0].session.state_number();
        let was_partial = |it: &mut Attempt| std::mem::take(&mut it.explorer.alike.was_partial);
        let mut partial = Vec::from_iter(was_partial(self).then_some(present));
        while found.is_none() && self.settings.depth != Some(self.coverage.depth) {
            found = self.go_deeper()?;
            partial.extend(was_partial(self).then_some(present + self.coverage.depth + 1));
            if self.has_given_up() || self.has_missed() {
                return Ok(None);
            } else if found.is_none() && self.next.states.is_empty() {
                self.coverage.complete = true;
                break;
            }
            self.coverage.depth += u32::from(found.is_none());
        }
        let Explorer { lanes, offers, steps, .. } = &mut self.explorer;
        self.coverage.pruned = offers.iter().any(Offers::has_left_out);
        let text = |step| steps.text(step).to_owned();
        let found = found.map(|(path, finding)| (path.into_iter().map(text).collect(), finding));
        let warnings = lanes.iter_mut().flat_map(|lane| lane.driver.take_warnings()).collect();
        Ok(Some(Searched { found, coverage: self.coverage.clone(), warnings, partial }))
    }

    /// Looks at the present state. Steps may follow it even if it has no model.
    fn begin(&mut self) -> Result<Option<Finding>> {
        let translators: Vec<_> = self.starts.iter().map(|it| it.translator().clone()).collect();
        let advances =
            |it: &Translator| it.clone().lower_step("", u32::MAX).is_ok_and(|it| it.advances);
        let is_complete = translators.iter().all(advances);
        let mut no_bits = PackedState::default();
        Bits::default().append_to(&mut no_bits.identity);
        Bits::default().append_to(&mut no_bits.contents);
        let packed = if self.memo.is_some() { &no_bits } else { self.explorer.pack()? };
        // If the first step still belongs to this state, the empty one leads to its twin.
        self.visited.insert(if is_complete { &packed.identity } else { &[] }, 0, StepId::default());
        self.next.push(0, &packed.contents, &Context::new(translators));
        let Attempt { goal, settings, .. } = *self;
        let task = Task { goal, settings, relevance: self.relevance.as_deref(), visited: None };
        let (is_alive, finding) = self.explorer.judge(task, self.starts.len())?;
        let ends = finding.is_some() || self.settings.depth == Some(0);
        self.coverage.states = usize::from(is_alive && (is_complete || ends));
        Ok(finding)
    }

    /// Tries each step from each state of the frontier.
    fn go_deeper(&mut self) -> Result<Found> {
        let frontier = std::mem::replace(&mut self.next, std::mem::take(&mut self.spare));
        let found = self.expand(&frontier);
        self.spare = frontier.emptied();
        found
    }

    fn expand(&mut self, frontier: &Frontier) -> Result<Found> {
        // So the sorting costs no more than the states do.
        if self.explorer.steps.len() <= frontier.states.len() {
            self.explorer.steps.rank();
        }
        if let Some(mut memo) = self.memo.take() {
            let found = self.recall(&mut memo, frontier);
            self.memo = Some(memo);
            return found;
        }
        let mut waiting = &frontier.states[..];
        while !waiting.is_empty() {
            let Attempt { goal, settings, .. } = *self;
            let visited = self.coverage.graph.is_none().then_some(&self.visited);
            let task = Task { goal, settings, relevance: self.relevance.as_deref(), visited };
            let tick = || settings.progress.iter().for_each(|tell| tell(&self.coverage));
            let (done, lists) =
                self.crew.expand(&mut self.explorer, task, (waiting, frontier), &tick);
            if let Some(found) = self.take_in(lists)? {
                return Ok(Some(found));
            }
            waiting = &waiting[done..];
        }
        Ok(None)
    }

    fn has_given_up(&self) -> bool {
        self.memo.as_ref().is_some_and(|memo| memo.has_given_up)
    }

    /// Numbers the new states, in the order in which one thread would have come to them.
    fn take_in(&mut self, mut lists: Vec<Successors>) -> Result<Found> {
        let mut all = Vec::new();
        for Successors { reached, bytes, .. } in &mut lists {
            all.extend(reached.drain(..).map(|reached| (reached, &**bytes)));
        }
        all.sort_by_key(|((from, ..), _)| *from);
        for ((from, step, reached), bytes) in all {
            let path = || self.path(from, step);
            let (identity, contents, context) = match reached {
                Reached::State { identity, contents, context } => (identity, contents, context),
                Reached::End(Finding::TooMany) => return Err(self.out_of_room(None)),
                Reached::End(finding) => return Ok(Some((path(), finding))),
                Reached::Error(error) => return Err(self.after(&path(), error)),
            };
            let packed = (&bytes[identity], &bytes[contents]);
            self.admit((from, step.unwrap_or_default()), packed, context.as_ref())?;
        }
        Ok(None)
    }

    /// Notes where a step led, and tells whether that is new. A state without a model has no context.
    fn admit(
        &mut self,
        (from, step): (u32, StepId),
        (identity, contents): (&[u8], &[u8]),
        context: Option<&Arc<Context>>,
    ) -> Result<bool> {
        let (state, is_new) = self.visited.insert(identity, from, step);
        let Some(context) = context else { return Ok(is_new) };
        if is_new {
            self.check_room()?;
            self.coverage.states += 1;
            self.next.push(state, contents, context);
        }
        let (graph, steps) = (&mut self.coverage.graph, &self.explorer.steps);
        graph.take_if(|graph| !graph.add(from, steps.text(step), state));
        Ok(is_new)
    }

    fn path(&self, from: u32, last: Option<StepId>) -> Vec<StepId> {
        self.visited.path(from).into_iter().chain(last).collect()
    }

    /// Takes in what the states so far have shown, and tells whether too much was left out.
    fn has_missed(&mut self) -> bool {
        let Some(relevance) = &mut self.relevance else { return false };
        let Explorer { lanes, offers, .. } = &mut self.explorer;
        relevance.widen(lanes[0].driver.engine.take_doubts())
            && offers[0].has_missed(&lanes[0], relevance)
    }

    /// Before one more state.
    fn check_room(&self) -> Result<()> {
        let most = self.settings.max_states;
        let bytes = self.visited.bytes() + self.next.bytes();
        if self.coverage.states >= most || self.visited.len() >= u32::MAX as usize / 2 {
            Err(self.out_of_room(None))
        } else if bytes > most.saturating_mul(BYTES_PER_STATE).max(LEAST_BYTES) {
            Err(self.out_of_room(Some(bytes)))
        } else {
            Ok(())
        }
    }

    fn out_of_room(&self, bytes: Option<usize>) -> Error {
        let cause = match bytes {
            Some(bytes) => format!("the states have filled {} MiB", bytes >> 20),
            None => format!("the limit of {} is reached", count(self.settings.max_states, "state")),
        };
        let help = "raise the limit with `--max-states`, or bound the search with `--depth`";
        stopped(ErrorKind::Limit, &cause, &self.coverage).with_help(help)
    }

    /// Tells in an error which future led to it.
    fn after(&self, path: &[StepId], error: Error) -> Error {
        const MOST_STEPS: usize = 10;
        let last = path[path.len().saturating_sub(MOST_STEPS)..].iter().map(|&step| {
            match self.explorer.steps.text(step) {
                "" => "an empty step".to_owned(),
                text => format!("`{}`", shortened(text, 100)),
            }
        });
        let last = last.collect::<Vec<_>>().join(", ");
        match path.len() {
            0 => error,
            1..=MOST_STEPS => error.with_help(format!("this happens after {last}")),
            steps => error.with_help(format!(
                "this happens in a future of {steps} steps that ends in {last}"
            )),
        }
    }
}
