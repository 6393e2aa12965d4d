//! What each column holds. Where its cells can be read in two ways, that is an error.

use std::fmt::Write;

use evolp_core::syntax::Constant;

use super::dates::{self, Order, looks_iso};
use super::layout::{Layout, Placed};
use super::numbers::{self, Look, Mark};
use super::records::Records;
use super::{ColumnType, needs_text_mark};
use crate::Diagnostic;

/// What people and programs write for a missing value. It does not make a column one of text.
const MISSING: [&str; 9] = ["n/a", "na", "#n/a", "nan", "null", "none", "-", "–", "?"];

#[derive(Clone, Copy, Debug)]
pub(super) enum Reading {
    Symbol,
    String,
    Number(Mark),
    Date(Order),
}

/// How many cells there are of some kind, and where the row of the first starts.
#[derive(Clone, Copy, Default)]
struct Seen {
    count: usize,
    first: u32,
}

impl Seen {
    #[inline]
    fn add(&mut self, row: u32) {
        self.first = if self.count == 0 { row } else { self.first };
        self.count += 1;
    }

    fn and(self, other: Seen) -> Seen {
        let both = [self, other].into_iter().filter(|it| it.count > 0);
        Seen { count: self.count + other.count, first: both.map(|it| it.first).min().unwrap_or(0) }
    }

    fn row(self) -> Option<u32> {
        (self.count > 0).then_some(self.first)
    }
}

/// The cells that are numbers, or those that are dates.
#[derive(Default)]
struct Values {
    certain: Seen,
    /// Those that can be read with one [`Mark`] only, or in one [`Order`] only.
    only: [Seen; 2],
    ambiguous: Seen,
    doubtful: Seen,
}

impl Values {
    fn join(&mut self, other: &Values) {
        self.certain = self.certain.and(other.certain);
        self.only = [0, 1].map(|way| self.only[way].and(other.only[way]));
        self.ambiguous = self.ambiguous.and(other.ambiguous);
        self.doubtful = self.doubtful.and(other.doubtful);
    }

    fn all(&self) -> Seen {
        self.certain.and(self.only[0]).and(self.only[1]).and(self.ambiguous).and(self.doubtful)
    }

    /// The way of reading that most cells call for, if any does.
    fn shown(&self) -> Option<usize> {
        (self.only[0].count + self.only[1].count > 0)
            .then_some(usize::from(self.only[1].count > self.only[0].count))
    }
}

/// The kinds of cell in one column.
#[derive(Default)]
pub(super) struct Sample {
    declared: Option<ColumnType>,
    empty: Seen,
    numbers: Values,
    dates: Values,
    identifiers: Seen,
    missing: Seen,
    text: Seen,
}

impl Sample {
    pub fn new(declared: Option<ColumnType>) -> Sample {
        Sample { declared, ..Sample::default() }
    }

    #[inline]
    pub fn add(&mut self, cell: &str, row: u32) {
        let seen = match self.declared {
            _ if cell.is_empty() => &mut self.empty,
            Some(ColumnType::Symbol | ColumnType::String) => return,
            // As an empty cell is written back.
            _ if cell == "null" => return,
            // The commonest cells, which no date resembles.
            _ if let Some(look) = Look::of_plain(cell) => match look {
                Look::Whole => &mut self.numbers.certain,
                _ => &mut self.numbers.only[Mark::Point as usize],
            },
            _ => match dates::Look::of(cell) {
                dates::Look::Certain(_) => &mut self.dates.certain,
                dates::Look::Ordered([Some(_), Some(_)]) => &mut self.dates.ambiguous,
                dates::Look::Ordered([day, _]) => &mut self.dates.only[usize::from(day.is_none())],
                dates::Look::Doubtful(_) => &mut self.dates.doubtful,
                dates::Look::Text => match Look::of(cell) {
                    Look::Whole => &mut self.numbers.certain,
                    Look::Only(mark) => &mut self.numbers.only[mark as usize],
                    Look::Ambiguous => &mut self.numbers.ambiguous,
                    Look::Doubtful(_) => &mut self.numbers.doubtful,
                    Look::Identifier => &mut self.identifiers,
                    Look::Text
                        if cell.len() <= 4
                            && MISSING.iter().any(|it| it.eq_ignore_ascii_case(cell)) =>
                    {
                        &mut self.missing
                    }
                    Look::Text => &mut self.text,
                },
            },
        };
        seen.add(row);
    }

    /// Adds the cells of another part of the column.
    pub fn join(&mut self, other: &Sample) {
        self.empty = self.empty.and(other.empty);
        self.numbers.join(&other.numbers);
        self.dates.join(&other.dates);
        self.identifiers = self.identifiers.and(other.identifiers);
        self.missing = self.missing.and(other.missing);
        self.text = self.text.and(other.text);
    }

    /// What it is declared to be, or else what at least half of its cells are.
    fn column_type(&self) -> ColumnType {
        let [numbers, dates] = [&self.numbers, &self.dates].map(|values| values.all().count);
        self.declared.unwrap_or(match self.text.count {
            _ if self.identifiers.count > dates
                || (self.identifiers.count > 0 && numbers > dates) =>
            {
                ColumnType::Symbol
            }
            text if dates > 0 && dates >= text.max(numbers) => ColumnType::Date(None),
            text if numbers > 0 && numbers >= text => ColumnType::Number(None),
            _ => ColumnType::Symbol,
        })
    }
}

/// One column, for its messages.
struct Subject<'a> {
    layout: &'a Layout,
    column: &'a Placed,
    text: &'a str,
    file: u32,
}

impl Subject<'_> {
    /// An error about its cell in the row that starts there.
    fn error(&self, row: u32, cause: impl FnOnce(&str) -> String) -> Diagnostic {
        let mut records = Records::at(self.text, self.file, self.layout.delimiter, row as usize);
        records.advance();
        let position = self.column.position;
        let cause = cause(records.cell(position));
        Diagnostic::error(
            format!("{}: {cause}", self.layout.place(&records, position)),
            records.cell_span(position),
        )
    }

    fn warning(&self, row: u32, cause: impl FnOnce(&str) -> String) -> Diagnostic {
        Diagnostic { kind: crate::DiagnosticKind::Warning, ..self.error(row, cause) }
    }

    /// How to give it one of these types.
    fn declare(&self, types: &[&str]) -> String {
        let Some(header) = self.layout.header(self.column.position) else {
            return format!(
                "give the table a header, and the column the type `{}`",
                types.join("` or `")
            );
        };
        let is_word =
            header.chars().all(char::is_alphanumeric) && header.starts_with(char::is_alphabetic);
        let header = if is_word { header.to_owned() } else { format!("{header:?}") };
        let forms: Vec<String> = types.iter().map(|it| format!("`{header}: {it}`")).collect();
        format!("write {} in an `#import`", forms.join(" or "))
    }

    fn odd(&self, row: u32, kind: &str) -> Diagnostic {
        let cause = |cell: &str| {
            let fault = match (dates::Look::of(cell), Look::of(cell)) {
                (dates::Look::Doubtful(fault), _) if kind == "date" => fault.to_owned(),
                (_, Look::Doubtful(fault)) if kind == "number" => fault.to_owned(),
                _ => format!("is not a {kind}"),
            };
            format!("{} {fault}", quoted(cell))
        };
        let help = match self.column.declared {
            Some(_) => "correct the cell, or leave it empty".to_owned(),
            None if row == self.layout.first_row as u32 && !self.layout.has_header() => {
                "if this row is a header, name its columns, as in `#import edge(a, b)`".to_owned()
            }
            None => format!(
                "the column has {kind}s: save each as a plain one, or leave it empty; for text, {}",
                self.declare(&["symbol"])
            ),
        };
        self.error(row, cause).with_help(help)
    }

    /// The way in which its values are read: that which is `known`, or else that which they show,
    /// or else the `usual` one.
    fn way(
        &self,
        values: &Values,
        [known, usual]: [Option<usize>; 2],
        ways: [(&str, &str); 2],
    ) -> Result<usize, Diagnostic> {
        let Some(way) = known.or(values.shown()).or(usual) else {
            let Some(row) = values.ambiguous.row() else { return Ok(0) };
            let cause = |cell: &str| {
                format!(
                    "{} may have {} or {}, and no cell shows which",
                    quoted(cell),
                    ways[0].1,
                    ways[1].1
                )
            };
            return Err(self.error(row, cause).with_help(self.declare(&ways.map(|way| way.0))));
        };
        let Some(row) = values.only[1 - way].row() else { return Ok(way) };
        let cause = |cell: &str| {
            format!(
                "{} has {}, but the column is read with {}",
                quoted(cell),
                ways[1 - way].1,
                ways[way].1
            )
        };
        let help = match (known, self.column.declared) {
            (Some(_), _) if values.only[way].count == 0 => {
                self.declare(&[ways[1 - way].0, "symbol"])
            }
            _ => "write all its cells in one way".to_owned(),
        };
        Err(self.error(row, cause).with_help(help))
    }
}

fn quoted(cell: &str) -> String {
    format!("`{}`", crate::rules::excerpt(cell))
}

/// A reading for each column, and the warnings.
pub(super) fn decide(
    samples: &[Sample],
    layout: &Layout,
    text: &str,
    file: u32,
) -> Result<(Vec<Reading>, Vec<Diagnostic>), Diagnostic> {
    let numeric = samples.iter().filter(|it| it.column_type() == ColumnType::Number(None));
    let marks: Vec<usize> = numeric.filter_map(|sample| sample.numbers.shown()).collect();
    let common_mark = marks.first().copied().filter(|first| marks.iter().all(|it| it == first));
    let (mut readings, mut warnings) = (Vec::new(), Vec::new());
    for (sample, column) in samples.iter().zip(&layout.columns) {
        let (subject, Sample { numbers, dates, .. }) =
            (Subject { layout, column, text, file }, sample);
        let words = sample.text.and(sample.missing);
        readings.push(match sample.column_type() {
            ColumnType::Symbol => Reading::Symbol,
            ColumnType::String => Reading::String,
            ColumnType::Number(mark) => {
                if let Some(row) = words.and(dates.all()).and(numbers.doubtful).row() {
                    return Err(subject.odd(row, "number"));
                }
                let known = mark
                    .or((layout.delimiter == b',').then_some(Mark::Point))
                    .map(|it| it as usize);
                // Another column may have lists such as `1,2`, so it cannot overrule what is usual.
                let usual = match (common_mark, usual_mark(&subject, numbers)) {
                    (Some(common), Some(usual)) if common != usual => None,
                    (common, usual) => common.or(usual),
                };
                let ways =
                    [("number_point", "a decimal point"), ("number_comma", "a decimal comma")];
                Reading::Number(
                    [Mark::Point, Mark::Comma][subject.way(numbers, [known, usual], ways)?],
                )
            }
            ColumnType::Date(order) => {
                if let Some(row) =
                    words.and(numbers.all()).and(sample.identifiers).and(dates.doubtful).row()
                {
                    return Err(subject.odd(row, "date"));
                }
                let ways = [("date_dmy", "the day first"), ("date_mdy", "the month first")];
                let way = subject.way(dates, [order.map(|it| it as usize), None], ways)?;
                Reading::Date([Order::DayFirst, Order::MonthFirst][way])
            }
        });
        let values = numbers.all().and(dates.all());
        let is_guessed = sample.declared.is_none() && sample.column_type() == ColumnType::Symbol;
        let is_mixed = is_guessed && sample.identifiers.count == 0;
        if let Some(row) = values.row().filter(|_| is_mixed) {
            let cause = |cell: &str| {
                format!("{} is read as a symbol, since most of the column is text", quoted(cell))
            };
            warnings.push(
                subject
                    .warning(row, cause)
                    .with_help(format!("if that is meant, {}", subject.declare(&["symbol"]))),
            );
        }
        let has_fractions = numbers.all().count > numbers.certain.count;
        if let Some(row) = sample.identifiers.row().filter(|_| is_guessed && has_fractions) {
            let cause = |cell: &str| {
                format!(
                    "{} is taken for an identifier, so the column's decimals are symbols too",
                    quoted(cell)
                )
            };
            let help = subject.declare(&["number", "symbol"]);
            warnings.push(subject.warning(row, cause).with_help(help));
        }
        if let Some(row) = sample.empty.row() {
            warnings.push(subject.warning(row, |_| match sample.empty.count {
                1 => "this cell is empty, and is read as `null`".to_owned(),
                count => {
                    format!("this cell and {} more are empty, and are read as `null`", count - 1)
                }
            }));
        }
    }
    Ok((readings, warnings))
}

/// Between tabs, `1.234` is what programs write. Between semicolons it may as well be a thousand.
fn usual_mark(subject: &Subject, numbers: &Values) -> Option<usize> {
    let row = numbers.ambiguous.row().filter(|_| subject.layout.delimiter != b';')?;
    let mut records =
        Records::at(subject.text, subject.file, subject.layout.delimiter, row as usize);
    (records.advance() && records.cell(subject.column.position).contains('.'))
        .then_some(Mark::Point as usize)
}

impl Reading {
    /// For a cell of the sample that gave this reading. `date` takes a date's spelling.
    #[inline(always)]
    pub fn value<'a>(self, cell: &'a str, date: &'a mut String) -> Constant<'a> {
        let as_text = Constant::Symbol(cell);
        match self {
            _ if cell.is_empty() => Constant::Symbol("null"),
            Reading::Symbol => Constant::Symbol(unmarked(cell)),
            Reading::String => Constant::String(unmarked(cell)),
            Reading::Number(mark) => numbers::value(cell, mark).unwrap_or(as_text),
            Reading::Date(_) if looks_iso(cell) => Constant::String(cell),
            Reading::Date(order) => dates::Look::of(cell).day(order).map_or(as_text, |day| {
                date.clear();
                _ = write!(date, "{day}");
                Constant::String(date)
            }),
        }
    }
}

/// Without what tells a spreadsheet that it is text, as in `'=a` and `="007"`.
#[inline]
fn unmarked(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'\'', ..] if needs_text_mark(cell) => &cell[1..],
        [b'=', b'"', inside @ .., b'"'] if !inside.is_empty() && !inside.contains(&b'"') => {
            &cell[2..cell.len() - 1]
        }
        _ => cell,
    }
}
