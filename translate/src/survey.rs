//! The first pass over the files: their errors, and all that lowering must know beforehand.

use evolp_core::syntax::{Signature, Span};
use evolp_languages::{Diagnostic, Directive, Item, Piece, Statement};

use crate::constants::Constants;
use crate::declarations::Declarations;
use crate::imports::Imported;
use crate::lints::{Misreadings, Vocabulary};
use crate::predicates;
use crate::reader::{Cursor, Next, Reader};
use crate::section::Sharing;
use crate::shapes::{Shaped, Shapes};
use crate::text::Text;

/// Reading stops after this many errors.
pub(crate) const MOST_ERRORS: usize = 25;

const FIRST_ROWS: usize = 16;

pub(crate) struct Survey<F: Shaped> {
    pub front: F,
    pub shapes: Shapes<F>,
    pub declarations: Declarations,
    pub vocabulary: Vocabulary,
    pub misreadings: Misreadings,
    errors: Vec<Diagnostic>,
}

impl<F: Shaped> Survey<F> {
    /// Also gives `text` the values of its constants.
    pub fn of(text: &mut Text) -> Result<Survey<F>, Vec<Diagnostic>> {
        let mut survey = Survey::<F>::read(text);
        // A constant may be used above its definition, so its value is known only now.
        let definitions = [&survey.declarations.constants[..], &text.settings.constants].concat();
        text.constants =
            Constants::resolve(&definitions, &text.settings.limits).map_err(|error| vec![error])?;
        if !text.constants.is_empty() {
            survey = Survey::read(text);
        }
        if survey.front.regrets_rows() {
            text.settings.sharing = Sharing::Never;
            survey = Survey::read(text);
        }
        if !survey.errors.is_empty() {
            return Err(survey.errors);
        }
        for (_, value) in &definitions {
            survey.misreadings.add_value(value, text.sources.text(value.span.file));
        }
        let declared = survey.declarations.declared.iter().cloned();
        let shown = survey.declarations.shown.iter().map(|(predicate, _)| predicate.clone());
        survey.vocabulary.finish(declared.chain(survey.front.shown(Vec::new())), shown);
        Ok(survey)
    }

    fn read(text: &Text) -> Survey<F> {
        let mut survey = Survey {
            front: F::new(&text.settings),
            shapes: Shapes::new(text.settings.sharing),
            declarations: Declarations::default(),
            vocabulary: Vocabulary::default(),
            misreadings: Misreadings::default(),
            errors: Vec::new(),
        };
        let mut reader = Reader::new(text, Cursor::START);
        for table in text.data() {
            let surveyed = table.and_then(|table| survey.import(&table, &reader));
            survey.errors.extend(surveyed.err());
        }
        while let Some(next) = reader.peek(&survey.shapes) {
            match next {
                Next::Header(_) => continue,
                Next::Row(shape, span) if survey.front.survey_row(shape, reader.state()) => {
                    reader.pass(span);
                    continue;
                }
                _ => {}
            }
            let is_new = matches!(next, Next::Other);
            let Some(item) = reader.read() else { continue };
            let surveyed = item.and_then(|item| survey.add(item, is_new, &reader));
            survey.errors.extend(surveyed.err());
            if survey.errors.len() == MOST_ERRORS {
                let message = format!("stopped after {MOST_ERRORS} errors");
                survey.errors.push(Diagnostic::error(message, Span::NONE));
                return survey;
            }
        }
        let has_only_data =
            reader.section == 0 && text.starts_in_section() && !text.settings.data.is_empty();
        survey.declarations.has_only_data = has_only_data;
        survey.declarations.sections = reader.section + u32::from(has_only_data);
        survey.errors.extend(survey.front.end_survey().into_iter().take(MOST_ERRORS));
        survey.errors.sort_by_key(|error| error.span);
        survey
    }

    /// `is_new` is false for a statement whose shape is known.
    fn add(
        &mut self,
        item: Item<F::Statement>,
        is_new: bool,
        reader: &Reader,
    ) -> Result<(), Diagnostic> {
        let input = &reader.input;
        let statement = match item {
            Item::Statement(statement) => statement,
            Item::Statements(all) => {
                return all.iter().try_for_each(|it| self.note(it, true, reader).map(drop));
            }
            Item::Header(header) => {
                header.date.iter().for_each(|_| self.front.survey_date());
                return self.declarations.header(header, reader.section);
            }
            Item::Directive(Directive::Import(import), _) => {
                return self.import(&reader.text.import(&import, reader.place())?, reader);
            }
            Item::Directive(directive, span) => {
                if directive == Directive::Policy {
                    self.front.survey_policy();
                }
                if let Directive::Rules(rules) = &directive {
                    rules.iter().for_each(|rule| self.vocabulary.add(rule));
                }
                return self.declarations.directive(directive, span, input.language);
            }
        };
        if self.note(&statement, is_new, reader)?
            && let Some(place) = reader.place()
        {
            self.shapes.count(&statement, place, input);
        }
        Ok(())
    }

    /// The first rows stand for the rest, unless the front end wants to see them all.
    fn import(&mut self, imported: &Imported, reader: &Reader) -> Result<(), Diagnostic> {
        let (region, state) = (reader.input.region, reader.state());
        self.declarations.table_warnings.extend_from_slice(&imported.table.warnings);
        self.declarations.has_tables = true;
        self.declarations.declared.push(imported.predicate());
        for statement in imported.statements::<F>(FIRST_ROWS) {
            self.front.survey(&statement, region, state)?;
            self.vocabulary.add(&statement);
        }
        self.declarations.options.builtin_contains &=
            imported.predicate() != Signature::new("contains", 2, false);
        if imported.shape().is_some_and(|shape| self.front.survey_row(&shape, state)) {
            return Ok(());
        }
        let rest = imported.statements::<F>(usize::MAX).into_iter().skip(FIRST_ROWS);
        { rest }.try_for_each(|statement| self.front.survey(&statement, region, state))
    }

    /// Returns whether other statements may share its shape.
    fn note(
        &mut self,
        statement: &F::Statement,
        is_new: bool,
        reader: &Reader,
    ) -> Result<bool, Diagnostic> {
        self.declarations.options.builtin_contains &= defines_contains(statement).is_none();
        self.front.survey(statement, reader.input.region, reader.state())?;
        if is_new {
            self.vocabulary.add(statement);
        }
        Ok(is_new && !self.misreadings.add(statement, reader.input.text))
    }
}

pub(crate) fn defines_contains(statement: &impl Statement) -> Option<Span> {
    let mut found = None;
    statement.pieces(&mut |piece| {
        if let Piece::Rule(rule) = piece {
            predicates::heads(rule, &mut |atom| {
                found = found.or(predicates::is(atom, "contains", 2).then_some(atom.span));
            });
        }
    });
    found
}
