//! Reads and lowers the sections of the files, one at a time.

use evolp_core::syntax::{AggregateFunction, Term, TermKind};
use evolp_languages::{Directive, Item};

use super::tables::import;
use super::{BATCH, Files, Lowering, Pipeline, Receiver, Result, Trees};
use crate::declarations::today;
use crate::epi;
use crate::reader::{Next, Reader};
use crate::section::{Batch, Section, TreeSection};
use crate::shapes::Shaped;

impl<F: Shaped> Pipeline<F> {
    #[inline(always)]
    pub(super) fn begin(&self, state: u32, section: &mut Section) {
        let Files { text, declarations, .. } = &*self.files;
        section.clear();
        section.state = state;
        section.name = declarations.name(state).map(ToString::to_string);
        if let Some((date, span)) = declarations.date(state) {
            section.name.get_or_insert_with(|| date.to_string());
            let day = Term::new(TermKind::String(date.clone()), span);
            section.event.push(Term::apply(today().name, vec![day], span).into_rule());
        }
        section.after = declarations.fork(state);
        section.advances = text.advances(state);
    }

    /// Reads up to and including the header of a later section. Rows go into `section` at once.
    #[inline(always)]
    fn read_statements(
        &mut self,
        section: &mut Section,
        as_rows: bool,
        early: &mut Option<Receiver>,
    ) -> Result<Trees<F::Statement>> {
        let mut trees = Trees { statements: Vec::new(), in_preamble: 0 };
        let state = section.state;
        if self.state.is_none() {
            for table in self.files.text.data() {
                import(
                    &mut self.front,
                    &table.map_err(|it| vec![it])?,
                    &self.files.text,
                    (section, &mut trees),
                    early,
                );
            }
        }
        if self.cursor.section > state {
            return Ok(trees);
        }
        section.span = std::mem::take(&mut self.header);
        let mut reader = Reader::new(&self.files.text, self.cursor);
        while let Some(next) = reader.peek(&self.shapes) {
            let header = if let Next::Header(span) = next {
                Some(span)
            } else if let Next::Row(shape, span) = next
                && as_rows
                && let Some(lowered) = self.front.lower_row(shape, &reader.constants, state)
            {
                lowered.add_row(&reader.constants, span, section);
                reader.pass(span);
                if section.program.len() >= BATCH
                    && let Some(receive) = early
                {
                    receive(Batch::Program(&section.program));
                    section.program.clear();
                }
                None
            } else {
                match reader.read().transpose().map_err(|error| vec![error])? {
                    Some(Item::Header(header)) => Some(header.span),
                    Some(Item::Statement(statement)) => {
                        trees.statements.push(statement);
                        trees.in_preamble += usize::from(reader.section == 0);
                        None
                    }
                    Some(Item::Statements(all)) => {
                        trees.in_preamble += if reader.section == 0 { all.len() } else { 0 };
                        trees.statements.extend(all);
                        None
                    }
                    Some(Item::Directive(Directive::Import(directive), _)) => {
                        let table = reader
                            .text
                            .import(&directive, reader.place())
                            .map_err(|it| vec![it])?;
                        let early = if self.state.is_none() { &mut *early } else { &mut None };
                        import(&mut self.front, &table, reader.text, (section, &mut trees), early);
                        None
                    }
                    Some(Item::Directive(..)) | None => continue,
                }
            };
            if reader.section > state {
                self.header = header.unwrap_or_default();
                break;
            }
            let read = reader.input.span(0, reader.input.offset);
            if section.span.is_none() {
                section.span = header.unwrap_or(read);
            } else if section.span.file == read.file {
                section.span.end = read.end;
            }
        }
        self.cursor = reader.cursor();
        Ok(trees)
    }

    /// Reads the section a second time, in full, if the front end turns its rows down.
    #[inline]
    pub(super) fn lower_section(
        &mut self,
        state: u32,
        section: &mut Section,
        early: &mut Option<Receiver>,
    ) -> Result {
        let start = (self.cursor, self.header);
        let mut as_rows = true;
        loop {
            self.begin(state, section);
            let trees = self.read_statements(section, as_rows, early)?;
            if self.front.end_rows(&trees.statements) {
                return self.lower(trees, section);
            }
            ((self.cursor, self.header), as_rows) = (start, false);
        }
    }

    /// Puts the rules of the statements among the rows.
    #[inline(always)]
    pub(super) fn lower(&mut self, trees: Trees<F::Statement>, section: &mut Section) -> Result {
        let is_first = self.state.replace(section.state).is_none();
        if is_first || !trees.statements.is_empty() || self.front.adds_own_rules() {
            self.lower_trees(trees, is_first, section)?;
        }
        Ok(())
    }

    fn lower_trees(
        &mut self,
        Trees { mut statements, in_preamble }: Trees<F::Statement>,
        is_first: bool,
        section: &mut Section,
    ) -> Result {
        let (state, advances) = (section.state, section.advances);
        let mut trees = TreeSection { state, advances, ..TreeSection::default() };
        if is_first {
            let rest = statements.split_off(in_preamble);
            self.front.lower_preamble(std::mem::replace(&mut statements, rest), &mut trees)?;
        }
        if is_first && self.options().semantics.is_three_valued() {
            trees.program.retain(|rule| !epi::gives_up(rule));
        }
        if state > 0 {
            self.front.lower(statements, &mut trees)?;
        }
        section.program.interleave(trees.program);
        let Files { text, declarations, .. } = &*self.files;
        for rule in declarations.rules.iter().filter(|_| is_first) {
            let shows =
                rule.head.aggregate().is_some_and(|it| it.function == AggregateFunction::Show);
            if !shows || text.settings.show.is_none() {
                section.program.push(rule.clone());
            }
        }
        section.update.interleave(trees.update);
        section.event.interleave(trees.event);
        Ok(())
    }
}
