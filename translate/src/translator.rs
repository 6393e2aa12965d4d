//! The one way from files and live steps to EVOLP rules.

use std::sync::Arc;

use evolp_core::Options;
use evolp_core::syntax::{Rule, Signature, Span};
use evolp_languages::{Diagnostic, Language, Query, Sources};

use crate::pipeline::{Lowering, Pipeline};
use crate::text::Text;
use crate::{
    Batch, Graph, Memory, Section, Settings, Sharing, SourcePrinter, dlp, epi, epilog, evolp, lups,
    revision,
};

/// Lowers a program a section at a time. It holds the text and no trees of it, and is cheap to
/// clone.
pub struct Translator(pub(crate) Box<dyn Lowering>, Option<Arc<Graph>>);

impl Clone for Translator {
    fn clone(&self) -> Translator {
        Translator(self.0.duplicate(), self.1.clone())
    }
}

impl Translator {
    /// Reads `files` once, for their errors, their directives, and what they can retract.
    pub fn new(
        sources: &Sources,
        files: &[u32],
        language: Language,
        settings: Settings,
    ) -> Result<Translator, Vec<Diagnostic>> {
        Translator::of(Text::new(sources, files, language, settings))
    }

    fn of(text: Text) -> Result<Translator, Vec<Diagnostic>> {
        let language = text.language;
        let lowering = match language {
            Language::Evolp => Pipeline::<evolp::Evolp>::start(text),
            Language::Lups => Pipeline::<lups::Lups>::start(text),
            Language::Revision => Pipeline::<revision::Revision>::start(text),
            Language::Dlp => Pipeline::<dlp::Dlp>::start(text),
            Language::Epi => Pipeline::<epi::Epi>::start(text),
            Language::Epilog => Pipeline::<epilog::Epilog>::start(text),
            _ => Err(vec![Diagnostic::error(format!("{language} has no front end"), Span::NONE)]),
        };
        let mut translator = Translator(lowering?, None);
        if !translator.0.files().declarations.further_parents.is_empty() {
            translator.1 = Some(Arc::new(Graph::read(&translator)?));
        }
        Ok(translator)
    }

    /// For a `.dlp` file in which some state has several parents.
    pub fn graph(&self) -> Option<&Graph> {
        self.1.as_deref()
    }

    /// Lowers each state of a graph to its own rules, as if it were in a sequence.
    pub(crate) fn without_graph(&self) -> Translator {
        Translator(self.0.duplicate(), None)
    }

    fn join(&self, section: &mut Section) -> Result<(), Vec<Diagnostic>> {
        self.graph().map_or(Ok(()), |graph| graph.lower(section))
    }

    /// Tells the rules that this one yields in the terms of its text.
    pub fn printer(&self) -> SourcePrinter {
        self.graph().map_or(SourcePrinter::of(self.language()), |_| SourcePrinter::OF_GRAPH)
    }

    pub(crate) fn expect(&mut self, rule: &Rule) {
        self.0.expect(rule);
    }

    pub(crate) fn text(&self) -> &Text {
        &self.0.files().text
    }

    /// For printing, in place of a translator before its first section. Rows may have guards that
    /// a statement read in full would not get.
    pub(crate) fn without_rows(&self) -> Result<Translator, Vec<Diagnostic>> {
        if !self.0.files().has_rows {
            return Ok(self.clone());
        }
        let settings = Settings { sharing: Sharing::Never, ..self.text().settings.clone() };
        Translator::of(self.text().with(settings))
    }

    pub fn language(&self) -> Language {
        self.text().language
    }

    /// As the settings, the directives and the language have them.
    pub fn options(&self) -> Options {
        let mut options = self.0.options();
        options.hide_translation |= self.graph().is_some();
        options
    }

    /// `#steps`, as a state of the source language.
    pub fn steps(&self) -> Option<u32> {
        self.0.files().declarations.steps
    }

    /// The last state of the files, whatever `#steps` says.
    pub fn last_state(&self) -> u32 {
        self.0.files().last_state
    }

    /// Whether state 1 is there for the settings' tables alone, so that no text has its section.
    pub fn has_only_data(&self) -> bool {
        self.0.files().declarations.has_only_data
    }

    pub fn state_names(&self) -> impl Iterator<Item = (u32, &str)> {
        self.0.files().declarations.names.iter().map(|(state, name)| (*state, name.as_str()))
    }

    /// The dated states, in order.
    pub fn state_dates(&self) -> impl DoubleEndedIterator<Item = (u32, &str)> {
        self.0.files().declarations.dates.iter().map(|(state, date, _)| (*state, date.as_str()))
    }

    pub fn state_date(&self, state: u32) -> Option<&str> {
        self.0.files().declarations.date(state).map(|(date, _)| date.as_str())
    }

    /// Each `.dlp` state that does not continue the previous one, with the one that it continues.
    pub fn forks(&self) -> &[(u32, u32)] {
        &self.0.files().declarations.forks
    }

    /// The states that this one comes after, as its header names them.
    pub fn parents(&self, state: u32) -> Vec<u32> {
        let declarations = &self.0.files().declarations;
        let first = declarations.fork(state).or(state.checked_sub(1));
        let first = first.filter(|&parent| parent >= self.language().first_state());
        let further = declarations.further_parents.get(&state).into_iter().flatten().copied();
        first.into_iter().chain(further).collect()
    }

    /// The text after each `#may`, without its `.`.
    pub fn may(&self) -> &[Span] {
        &self.0.files().declarations.may
    }

    /// The user's predicates that the files can make true. Reads the files again.
    pub fn predicates(&self) -> Vec<Signature> {
        self.0.predicates()
    }

    /// What `check` warns of. Reads the files again.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.warnings()
    }

    /// The warnings of text that does not mean what it seems to, such as a date without quotes.
    /// They are among the [`warnings`](Self::warnings), but cost nothing.
    pub fn misreadings(&self) -> Vec<Diagnostic> {
        let files = self.0.files();
        [&files.misreadings.warnings()[..], &files.declarations.table_warnings].concat()
    }

    /// One section for each state up to [`last_state`](Self::last_state), skipped ones included.
    pub fn next_section(&mut self) -> Option<Result<Section, Vec<Diagnostic>>> {
        let mut section = Section::default();
        let lowered = self.0.read_section(&mut section, None)?;
        Some(lowered.and_then(|()| self.join(&mut section)).map(|()| section))
    }

    /// As `next_section`, but in the memory of an earlier one. So that a large dataset is never
    /// held twice, most rows of a long first section go to `receive` in batches instead.
    pub fn read_section(
        &mut self,
        section: &mut Section,
        mut receive: impl FnMut(Batch),
    ) -> Option<Result<(), Vec<Diagnostic>>> {
        if self.graph().is_none() {
            return self.0.read_section(section, Some(&mut receive));
        }
        Some(self.0.read_section(section, None)?.and_then(|()| self.join(section)))
    }

    /// After the files' sections, one more from a text without header or directives. After an
    /// error the translator is as it was.
    pub fn lower_step(&mut self, text: &str, file: u32) -> Result<Section, Vec<Diagnostic>> {
        let mut section = Section::default();
        let before = self.graph().map(|_| self.0.duplicate());
        self.0.read_step(text, file, &mut section)?;
        if let Some(before) = before {
            self.join(&mut section).inspect_err(|_| self.0 = before)?;
        }
        Ok(section)
    }

    /// After at least one live step.
    pub fn memory(&self) -> Memory {
        self.0.memory()
    }

    /// Passes the files' sections, and goes on from where a translator of the same files stood.
    pub fn resume(&mut self, memory: Memory) -> Option<()> {
        let mut section = Section::default();
        while let Some(lowered) = self.read_section(&mut section, |_| {}) {
            lowered.ok()?;
        }
        self.0.recall(memory)
    }

    /// Reads a query in the program's language, with its constants.
    pub fn query(&self, text: &str, file: u32) -> Result<Query, Vec<Diagnostic>> {
        self.0.query(text, file)
    }

    /// A step with its header, as it is appended to a source file.
    pub fn step_text(&self, text: &str) -> String {
        let header = self.language().header();
        match text.trim() {
            action if self.language() == Language::Epilog => format!("#{header} {action}\n"),
            "" => format!("#{header}.\n"),
            statements => format!("#{header}.\n{statements}\n"),
        }
    }
}
