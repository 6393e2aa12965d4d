//! Tables as spreadsheets and programs save them.
//!
//! A table is read twice, so that no copy of it is held: once for its layout and the type of each
//! column, which may show only in the last row, and once for its rows.

mod columns;
mod dates;
mod layout;
mod numbers;
mod records;
mod survey;

use evolp_core::syntax::{Constant, Name, Span};
use smallvec::SmallVec;

use self::columns::Reading;
use self::layout::Layout;
use self::records::Records;
use self::survey::Survey;
use crate::Diagnostic;
pub use dates::iso_date;
pub(crate) use records::row_at;

/// More than any spreadsheet has.
pub const MOST_COLUMNS: usize = 1 << 16;

/// `#import predicate(columns) from "path".`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub predicate: Name,
    pub columns: Columns,
    /// As it is written.
    pub path: Name,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Columns {
    Named(Vec<Column>),
    /// So many, in a table without a header.
    Counted(usize),
    /// All that the header has.
    All,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub header: Name,
    pub declared: Option<ColumnType>,
    pub span: Span,
}

/// A number or a date may say how it is written, for a column that does not show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    Symbol,
    String,
    Number(Option<numbers::Mark>),
    Date(Option<dates::Order>),
}

impl ColumnType {
    pub const NAMED: [(&str, ColumnType); 8] = [
        ("symbol", ColumnType::Symbol),
        ("string", ColumnType::String),
        ("number", ColumnType::Number(None)),
        ("date", ColumnType::Date(None)),
        ("date_dmy", ColumnType::Date(Some(dates::Order::DayFirst))),
        ("date_mdy", ColumnType::Date(Some(dates::Order::MonthFirst))),
        ("number_point", ColumnType::Number(Some(numbers::Mark::Point))),
        ("number_comma", ColumnType::Number(Some(numbers::Mark::Comma))),
    ];
}

/// How to read the rows of one text, all of which can be read so.
#[derive(Debug)]
pub struct Table {
    pub file: u32,
    pub rows: usize,
    pub warnings: Vec<Diagnostic>,
    layout: Layout,
    readings: Vec<Reading>,
}

/// What a spreadsheet takes for the start of a formula.
const FORMULA: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Whether the text is written after a `'`, by which a spreadsheet knows it for text. Reading a
/// table takes that mark off again.
pub fn needs_text_mark(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(FORMULA)
}

/// Whether these are the first bytes of a spreadsheet's own kind of file.
pub fn is_workbook(bytes: &[u8]) -> bool {
    let start = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let marks: [&[u8]; 4] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"<?xml", b"<html"];
    marks.iter().any(|mark| start.starts_with(mark))
}

impl Table {
    /// `span` is the request, for errors that no place in the table explains.
    pub fn read(text: &str, file: u32, columns: &Columns, span: Span) -> Result<Table, Diagnostic> {
        let layout = Layout::find(text, file, columns, span)?;
        let Survey { samples, rows } = Survey::of(text, file, &layout)?;
        let (readings, mut warnings) = columns::decide(&samples, &layout, text, file)?;
        warnings.extend(layout.warning.clone());
        warnings.extend((rows == 0).then(|| Diagnostic::warning("this table has no rows", span)));
        Ok(Table { file, rows, warnings, layout, readings })
    }

    pub fn arity(&self) -> usize {
        self.readings.len()
    }

    /// `text` is the one that was read.
    pub fn rows<'t>(&'t self, text: &'t str) -> Rows<'t> {
        let records = Records::new(text, self.file, &self.layout);
        Rows { table: self, records, dates: vec![String::new(); self.arity()] }
    }
}

pub struct Rows<'t> {
    table: &'t Table,
    records: Records<'t>,
    /// By column: the spelling of a date that the table spells otherwise.
    dates: Vec<String>,
}

impl Rows<'_> {
    /// Gives the next row's values and its text to `take`.
    #[inline]
    pub fn read<T>(&mut self, take: impl FnOnce(&[Constant], Span) -> T) -> Option<T> {
        if !self.records.advance() {
            return None;
        }
        let Table { layout, readings, .. } = self.table;
        let mut values = SmallVec::<[Constant; 8]>::new();
        for ((column, reading), date) in layout.columns.iter().zip(readings).zip(&mut self.dates) {
            values.push(reading.value(self.records.cell(column.position), date));
        }
        Some(take(&values, self.records.span()))
    }
}
