//! The tables of `--data` and `--events`.

use std::fmt::Write;
use std::path::Path;

use evolp_core::syntax::{Constant, Name, Span, is_reserved};
use evolp_languages::table::{Columns, Import, MOST_COLUMNS, Table};
use evolp_languages::{Language, parse_signature};

use super::Input;
use super::attach::Files;
use crate::error::{Diagnostic, Error, Result};
use crate::options::Options;
use crate::term::Term;

impl Input {
    /// Reads the tables that the options name, unless an earlier program on this input has.
    pub(crate) fn read_tables(&mut self, options: &Options) -> Result<()> {
        if std::mem::replace(&mut self.has_tables, true) {
            return Ok(());
        }
        for (predicate, path) in &options.data {
            let (import, _) = self.request("--data", predicate, path)?;
            self.data.push(import);
        }
        for (predicate, path) in &options.events {
            let (import, file) = self.request("--events", predicate, path)?;
            let steps = self.steps(&import, file)?;
            let steps = self.sources.add(path.to_string_lossy(), steps);
            self.sources.mark_as_table(steps);
            self.files.insert(self.files.len() - self.journals, steps);
        }
        Ok(())
    }

    /// An import whose text is the flag, and the table's file.
    fn request(&mut self, flag: &str, predicate: &str, path: &Path) -> Result<(Import, u32)> {
        let counted =
            parse_signature(predicate).filter(|it| (1..=MOST_COLUMNS).contains(&it.arity));
        let columns = counted.as_ref().map_or(Columns::All, |it| Columns::Counted(it.arity));
        let named = counted.or_else(|| parse_signature(&format!("{predicate}/0")));
        let Some(named) = named.filter(|it| !it.negated && !is_reserved(&it.name)) else {
            return Err(Error::usage(format!(
                "`{predicate}` is not a predicate: write `{flag} person=FILE`, or for a table \
                 without a header `{flag} edge/2=FILE`"
            )));
        };
        let text = format!("{flag} {predicate}={}", path.display());
        let span = Span {
            start: 0,
            end: text.len() as u32,
            file: self.sources.add(format!("<{flag}>"), text),
        };
        let file = self.read_attached(path, span, true, Files::OnDisk)?;
        let path = Name::new(path.to_string_lossy());
        self.sources.attach(span.file, path.clone(), file);
        Ok((Import { predicate: named.name.to_name(), columns, path, span }, file))
    }

    /// A section for each row, on the line where the table has that row.
    fn steps(&mut self, import: &Import, file: u32) -> Result<String> {
        let text = self.sources.text(file);
        let table = Table::read(text, file, &import.columns, import.span)
            .map_err(|error| Error::in_text(vec![error], &self.sources))?;
        self.table_warnings.extend(Diagnostic::resolve_all(table.warnings.clone(), &self.sources));
        let (before, after) = match self.language {
            Language::Lups => (". assert event ", "."),
            Language::Revision => (". in(", ")."),
            Language::Epilog => (" ", ""),
            _ => (". ", "."),
        };
        let (mut rows, mut steps, mut read) = (table.rows(text), String::new(), 0);
        let mut add = |row: &[Constant], span: Span| {
            let start = std::mem::replace(&mut read, span.start as usize);
            steps.extend(text[start..read].matches('\n'));
            let atom = Term::atom(&*import.predicate, row.iter().map(|&it| argument(it)));
            _ = write!(steps, "#{}{before}{atom}{after}", self.language.header());
        };
        while rows.read(&mut add).is_some() {}
        Ok(steps + "\n")
    }
}

/// A cell's value as every language reads it. Explanations show it, so a word stays bare.
fn argument(value: Constant) -> Term {
    match value {
        Constant::Integer(value) => Term::Integer(value),
        Constant::Decimal(value) => Term::Decimal(value),
        Constant::String(text) => Term::String(text.into()),
        Constant::Symbol(name) if name.is_ascii() && !Constant::needs_quotes(name) => name.into(),
        Constant::Symbol(name) => Term::Other(Term::from(name).quoted()),
    }
}
