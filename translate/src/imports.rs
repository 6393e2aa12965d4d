//! The rows of an `#import` as statements: as rows of one shape, or else each in full.

use std::sync::{Arc, Mutex, PoisonError};

use evolp_core::syntax::{Constant, Signature, Span, Term};
use evolp_languages::table::{Import, Table};
use evolp_languages::{Diagnostic, Language, Sources};
use rustc_hash::FxHashMap;

use crate::front_end::FrontEnd;
use crate::shapes::{Place, Shape, Shaped};
use crate::text::Text;

/// The tables that have been looked through, by their directives. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Tables(Arc<Mutex<FxHashMap<Span, Outcome>>>);

type Outcome = Result<Arc<Table>, Diagnostic>;

impl Tables {
    fn get(&self, import: &Import, sources: &Sources) -> Outcome {
        let read = || {
            let file = sources.attached(import.span.file, &import.path).ok_or_else(|| {
                Diagnostic::error("only a program's file can import a table", import.span)
                    .with_help("read the program from its file")
            })?;
            Table::read(sources.text(file), file, &import.columns, import.span).map(Arc::new)
        };
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(import.span).or_insert_with(read).clone()
    }
}

/// A table, and the kind of place where its rows stand.
pub(crate) struct Imported<'t> {
    pub table: Arc<Table>,
    pub text: &'t str,
    import: Import,
    place: Place,
}

impl Text {
    /// `place` is `None` in a policy.
    pub fn import(
        &self,
        import: &Import,
        place: Option<Place>,
    ) -> Result<Imported<'_>, Diagnostic> {
        let place = place.filter(|&it| self.language != Language::Epilog || it == Place::Preamble);
        let place = place.ok_or_else(|| {
            let first =
                if self.language == Language::Epilog { "the first `#do`" } else { "`#policy.`" };
            Diagnostic::error("there can be no facts here", import.span)
                .with_help(format!("move the `#import` above {first}"))
        })?;
        let table = self.tables.get(import, &self.sources)?;
        Ok(Imported { text: self.sources.text(table.file), table, import: import.clone(), place })
    }

    /// The tables that the settings put into the first state.
    pub fn data(&self) -> impl Iterator<Item = Result<Imported<'_>, Diagnostic>> {
        let place = match self.language {
            Language::Lups | Language::Dlp if self.advances(1) => Place::LaterStep,
            Language::Dlp => Place::FirstStep,
            _ => Place::Preamble,
        };
        self.settings.data.iter().map(move |import| self.import(import, Some(place)))
    }
}

impl Imported<'_> {
    pub fn is_in_preamble(&self) -> bool {
        self.place == Place::Preamble
    }

    pub fn predicate(&self) -> Signature {
        Signature::new(self.import.predicate.clone(), self.table.arity(), false)
    }

    fn fact<F: FrontEnd>(&self, arguments: Vec<Term>, span: Span) -> F::Statement {
        F::fact(
            Term::function(self.import.predicate.clone(), arguments, span),
            self.is_in_preamble(),
        )
    }

    pub fn statement<F: FrontEnd>(&self, row: &[Constant], span: Span) -> F::Statement {
        self.fact::<F>(row.iter().map(|value| value.to_term(span)).collect(), span)
    }

    pub fn shape<F: Shaped>(&self) -> Option<Shape<F>> {
        let span = self.import.span;
        Shape::with_blanks(self.table.arity(), span, self.place, |blanks| {
            self.fact::<F>(blanks, span)
        })
    }

    /// Up to `most` rows in full.
    pub fn statements<F: FrontEnd>(&self, most: usize) -> Vec<F::Statement> {
        let mut rows = self.table.rows(self.text);
        let next = || rows.read(|row, span| self.statement::<F>(row, span));
        std::iter::from_fn(next).take(most).collect()
    }
}
