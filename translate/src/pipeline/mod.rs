//! Takes one front end through the sections of the files, and then through live steps.

mod sections;
mod steps;
mod tables;

use std::sync::Arc;

use evolp_core::Options;
use evolp_core::syntax::{Rule, Signature, Span};
use evolp_languages::{Diagnostic, DiagnosticKind, Language, Query, unpool_body};

use crate::build::any_of;
use crate::declarations::{Declarations, today};
use crate::lints::{self, Misreadings, Vocabulary};
use crate::memory::Memory;
use crate::predicates::Defined;
use crate::reader::{Cursor, excerpt, statements};
use crate::section::{Batch, Section};
use crate::shapes::{Shaped, Shapes};
use crate::survey::Survey;
use crate::text::Text;

type Result<T = ()> = std::result::Result<T, Vec<Diagnostic>>;

/// Takes a batch of the first section's rows before that is complete.
pub(crate) type Receiver<'a> = &'a mut dyn FnMut(Batch);

/// How many rows a [`Receiver`] gets at once.
const BATCH: usize = 4_096;

/// So many rows of a table show the lints what its columns hold.
const LINTED_ROWS: usize = 1_000;

/// A [`Pipeline`] of any language.
pub(crate) trait Lowering: Send + Sync {
    fn duplicate(&self) -> Box<dyn Lowering>;
    fn files(&self) -> &Files;
    fn options(&self) -> Options;
    fn read_section(&mut self, section: &mut Section, early: Option<Receiver>) -> Option<Result>;
    fn read_step(&mut self, text: &str, file: u32, section: &mut Section) -> Result;
    fn query(&self, text: &str, file: u32) -> Result<Query>;
    /// Takes the predicates of a rule that may come for known ones.
    fn expect(&mut self, rule: &Rule);
    fn warnings(&self) -> Vec<Diagnostic>;
    fn predicates(&self) -> Vec<Signature>;
    fn owns_assert(&self) -> bool;
    fn memory(&self) -> Memory;
    fn recall(&mut self, memory: Memory) -> Option<()>;
}

/// What the survey found that no later step changes.
pub(crate) struct Files {
    pub text: Text,
    pub declarations: Declarations,
    pub misreadings: Misreadings,
    /// Whatever `#steps` says.
    pub last_state: u32,
    pub has_rows: bool,
}

/// Cloning shares everything that is large.
#[derive(Clone)]
pub(crate) struct Pipeline<F: Shaped> {
    files: Arc<Files>,
    front: F,
    shapes: Shapes<F>,
    vocabulary: Vocabulary,
    cursor: Cursor,
    /// The header of the cursor's section, if that section is still to come.
    header: Span,
    /// The state that was lowered last.
    state: Option<u32>,
    /// Whether state 1 still waits for its event, as in an EVOLP program without a header.
    awaits_event: bool,
}

/// The statements of a section that were read in full.
struct Trees<S> {
    statements: Vec<S>,
    /// How many of them stand before the first header.
    in_preamble: usize,
}

impl<F: Shaped> Pipeline<F> {
    pub fn start(mut text: Text) -> Result<Box<dyn Lowering>> {
        let Survey { front, shapes, declarations, vocabulary, misreadings, .. } =
            Survey::<F>::of(&mut text)?;
        let is_evolp = text.language == Language::Evolp;
        let awaits_event = text.settings.live && is_evolp && declarations.sections == 0;
        let last_state = declarations.sections.max(is_evolp.into());
        let has_rows = !shapes.is_empty() || declarations.has_tables;
        let files = Arc::new(Files { text, declarations, misreadings, last_state, has_rows });
        let (cursor, header, state) = (Cursor::START, Span::NONE, None);
        Ok(Box::new(Pipeline {
            files,
            front,
            shapes,
            vocabulary,
            cursor,
            header,
            state,
            awaits_event,
        }))
    }

    fn next_state(&self) -> u32 {
        self.state.map_or(self.files.text.language.first_state(), |state| state + 1)
    }
}

/// Singletons come last, so that they do not crowd out the rest.
fn in_order(mut warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    warnings.sort_by_key(|warning| (warning.kind == DiagnosticKind::Singleton, warning.span));
    warnings
}

impl<F: Shaped> Lowering for Pipeline<F> {
    fn duplicate(&self) -> Box<dyn Lowering> {
        Box::new(self.clone())
    }

    fn files(&self) -> &Files {
        &self.files
    }

    fn options(&self) -> Options {
        let (mut options, settings) =
            (self.files.declarations.options.clone(), &self.files.text.settings);
        options.semantics = settings.semantics.unwrap_or(options.semantics);
        options.evolution = settings.evolution.unwrap_or(options.evolution);
        options.show = settings.show.clone().or(options.show);
        options.minimal |= settings.minimal;
        options.limits = settings.limits;
        self.front.configure(&mut options);
        options
    }

    fn read_section(
        &mut self,
        section: &mut Section,
        mut early: Option<Receiver>,
    ) -> Option<Result> {
        let state = self.next_state();
        (state <= self.files.last_state).then(|| {
            let lowered = self.lower_section(state, section, &mut early);
            self.state = Some(state);
            lowered
        })
    }

    fn read_step(&mut self, text: &str, file: u32, section: &mut Section) -> Result {
        let mut attempt = self.clone();
        if !attempt.attempt_step(text, file, section, true)? {
            attempt = self.clone();
            attempt.attempt_step(text, file, section, false)?;
        }
        *self = attempt;
        Ok(())
    }

    fn query(&self, text: &str, file: u32) -> Result<Query> {
        let mut query =
            self.front.query(self.files.text.query(text, file), &self.files.text.settings)?;
        self.files.text.constants.in_body(&mut query.body);
        let bodies = unpool_body(std::mem::take(&mut query.body)).map_err(|error| vec![error])?;
        let mut warnings = std::mem::take(&mut query.warnings);
        for body in &bodies {
            query.body.clone_from(body);
            warnings.extend(self.vocabulary.in_query(&query));
            if self.files.text.language != Language::Epilog {
                warnings.extend(self.files.misreadings.in_query(body, text));
            }
        }
        if bodies.len() > 1 {
            query.body = vec![any_of(bodies, file, &mut query.rules)];
        }
        Ok(Query { warnings: in_order(warnings), ..query })
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let Files { text, declarations, misreadings, .. } = &*self.files;
        let shown = |heads| self.front.shown(heads);
        let lowered = self
            .front
            .linted(excerpt::<F>(text, LINTED_ROWS))
            .chain(declarations.rules.iter().cloned());
        let written = excerpt::<F>(text, LINTED_ROWS).map(|(_, statement)| statement);
        let mut warnings = lints::of_files(
            written,
            text.language,
            text.settings.live,
            declarations,
            shown,
            lowered,
        );
        warnings.extend(misreadings.warnings());
        warnings.extend_from_slice(&declarations.table_warnings);
        warnings.extend(self.front.warnings(statements::<F>(text)));
        in_order(warnings)
    }

    fn predicates(&self) -> Vec<Signature> {
        let mut defined = Defined::default();
        excerpt::<F>(&self.files.text, 1).for_each(|(_, statement)| defined.add(&statement));
        self.files.declarations.rules.iter().for_each(|rule| defined.add(rule));
        let mut defined = defined.into_vec();
        if !self.files.declarations.dates.is_empty() && !defined.contains(&today()) {
            defined.push(today());
        }
        self.front.shown(defined)
    }

    fn owns_assert(&self) -> bool {
        self.front.owns_assert()
    }

    fn expect(&mut self, rule: &Rule) {
        self.vocabulary.add_step(std::slice::from_ref(rule));
    }

    fn memory(&self) -> Memory {
        Memory {
            state: self.state,
            vocabulary: self.vocabulary.clone(),
            front: self.front.memory(),
        }
    }

    fn recall(&mut self, memory: Memory) -> Option<()> {
        (self.state, self.vocabulary, self.awaits_event) = (memory.state, memory.vocabulary, false);
        self.front.recall(&memory.front)
    }
}
