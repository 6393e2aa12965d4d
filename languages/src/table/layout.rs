//! Finds what separates a table's cells, where its rows begin, and which columns are meant.

use evolp_core::syntax::Span;

use super::records::Records;
use super::{Column, ColumnType, Columns, dates, numbers};
use crate::Diagnostic;

/// In rising order of preference: a comma is more often part of a cell than the others are.
const DELIMITERS: [u8; 4] = *b"|,;\t";
/// How many rows are looked at.
const FIRST_ROWS: usize = 50;
const TITLE_ROWS: usize = 3;
const MOST_HEADERS_SHOWN: usize = 20;

#[derive(Debug)]
pub(super) struct Layout {
    pub delimiter: u8,
    /// An offset at or before the first row of data.
    pub first_row: usize,
    pub columns: Vec<Placed>,
    /// How many cells a row has at least, and how many it may fill.
    width: [usize; 2],
    /// Empty if there is none.
    header: Vec<String>,
    /// Of rows that are left out as a title, though they could be data.
    pub warning: Option<Diagnostic>,
}

#[derive(Debug)]
pub(super) struct Placed {
    pub position: usize,
    pub declared: Option<ColumnType>,
}

/// One of the first rows.
struct Row {
    cells: Vec<String>,
    span: Span,
    /// Where the next begins.
    end: usize,
    /// As a spreadsheet counts.
    number: usize,
}

impl Row {
    /// Without the empty cells at its end.
    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// Its first cell that is a number or a date.
    fn value(&self) -> Option<&String> {
        let is_value =
            |cell: &&String| numbers::Look::of(cell).is_number() || dates::Look::of(cell).is_date();
        self.cells.iter().find(is_value)
    }

    fn adjoins(&self, next: &Row) -> bool {
        self.number + 1 == next.number
    }

    /// The positions of the cells that are this header: as it is spelt, or else loosely.
    fn positions(&self, header: &str) -> Vec<usize> {
        let such = |is_same: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.cells.len()).filter(|&at| is_same(&self.cells[at])).collect()
        };
        let (exact, key) = (such(&|cell| cell == header), loosely(header));
        if exact.is_empty() && !key.is_empty() { such(&|cell| loosely(cell) == key) } else { exact }
    }
}

fn loosely(header: &str) -> String {
    let is_gap = |letter: &char| letter.is_whitespace() || matches!(letter, '_' | '-' | '.');
    header.chars().filter(|letter| !is_gap(letter)).flat_map(char::to_lowercase).collect()
}

fn first_rows(text: &str, file: u32, delimiter: u8, start: usize) -> Vec<Row> {
    let (mut records, mut rows) = (Records::at(text, file, delimiter, start), Vec::new());
    while rows.len() < FIRST_ROWS && records.advance() {
        let cells = records.cells().map(str::to_owned).collect();
        let (span, end, number) = (records.span(), records.next_start(), records.number());
        rows.push(Row { cells, span, end, number });
    }
    rows
}

/// The commonest of the numbers, and of several the greatest, with how often it comes.
fn commonest(numbers: impl Iterator<Item = usize> + Clone) -> (usize, usize) {
    let counted =
        numbers.clone().map(|it| (numbers.clone().filter(|&other| other == it).count(), it));
    counted.max().map_or((0, 0), |(count, number)| (number, count))
}

impl Layout {
    pub fn find(
        text: &str,
        file: u32,
        columns: &Columns,
        span: Span,
    ) -> Result<Layout, Diagnostic> {
        // Excel reads and writes such a first line.
        let (delimiters, start) = match text.as_bytes() {
            [b's', b'e', b'p', b'=', given, b'\n', ..] => {
                (std::slice::from_ref(given), "sep=;\n".len())
            }
            _ => (&DELIMITERS[..], 0),
        };
        let readings = delimiters.iter().map(|&it| (it, first_rows(text, file, it, start)));
        let has_several = |row: &&Row| row.cells.len() > 1;
        let best = readings.max_by_key(|(delimiter, rows)| {
            let fit = match columns {
                Columns::Named(wanted) => {
                    rows.iter().map(|row| found(row, wanted)).max().unwrap_or(0)
                }
                Columns::Counted(count) => {
                    rows.iter().filter(|row| *count > 1 && row.cells.len() == *count).count()
                }
                Columns::All => 0,
            };
            let (_, alike) = commonest(rows.iter().filter(has_several).map(|row| row.cells.len()));
            // Where no delimiter shows, there is one column, and a stray comma is an error.
            let is_rare = 2 * alike <= rows.len();
            (fit, if is_rare { 0 } else { alike }, is_rare && *delimiter == b',')
        });
        let (delimiter, rows) = best.unwrap_or_default();
        let blank = Layout {
            delimiter,
            first_row: start,
            columns: Vec::new(),
            width: [0; 2],
            header: Vec::new(),
            warning: None,
        };
        match columns {
            Columns::Counted(count) => Ok(blank.counted(&rows, *count)),
            _ if rows.is_empty() => {
                Err(Diagnostic::error("this table is empty, so it has no header", span))
            }
            Columns::Named(wanted) => blank.named(&rows, wanted),
            Columns::All => blank.all(&rows),
        }
    }

    fn counted(self, rows: &[Row], count: usize) -> Layout {
        let is_title = |[row, next]: &&[Row; 2]| {
            let is_note = count > 1 && row.filled() == 1 && row.value().is_none();
            is_note && (row.cells.len() == 1 || (!row.adjoins(next) && !are_spaced(rows)))
        };
        let title = rows.array_windows().take_while(is_title).last();
        let columns = (0..count).map(|position| Placed { position, declared: None }).collect();
        Layout {
            first_row: title.map_or(self.first_row, |[last, _]| last.end),
            warning: title.map(|[last, _]| left_out(last)),
            columns,
            width: [count; 2],
            ..self
        }
    }

    fn under(self, header: &Row, columns: Vec<Placed>, most: usize) -> Layout {
        Layout {
            first_row: header.end,
            columns,
            width: [header.width(), most],
            header: header.cells.clone(),
            ..self
        }
    }

    fn named(self, rows: &[Row], wanted: &[Column]) -> Result<Layout, Diagnostic> {
        let likely = header_among(rows);
        let header =
            rows.iter().rev().max_by_key(|&row| (found(row, wanted), std::ptr::eq(row, likely)));
        let header = header.unwrap_or(likely);
        let place = |column: &Column| match header.positions(&column.header)[..] {
            [position] => Ok(Placed { position, declared: column.declared }),
            [] => Err(no_such_column(column, header)),
            _ => Err(Diagnostic::error(
                format!("several columns are called `{}`", column.header),
                header.span,
            )
            .with_help("give them different headers")),
        };
        Ok(self.under(
            header,
            wanted.iter().map(place).collect::<Result<_, _>>()?,
            header.cells.len(),
        ))
    }

    fn all(self, rows: &[Row]) -> Result<Layout, Diagnostic> {
        let has_one_column = rows.iter().all(|row| row.width() == 1);
        let mut header =
            if has_one_column { header_of_one_column(rows)? } else { header_among(rows) };
        // Text above numbers or dates is a header. Other rows may be data, below a faulty header.
        let is_evident = |header: &Row| {
            let mut below = rows.iter().filter(|row| row.number > header.number);
            header.value().is_none() && below.any(|row| row.value().is_some())
        };
        let above = |header: &Row| {
            let last = rows.iter().rfind(|row| row.number < header.number);
            last.filter(|row| !has_one_column && (row.adjoins(header) || are_spaced(rows)))
        };
        if let Some(row) = above(header).filter(|row| row.value().is_none() && !is_evident(header))
            && (row.filled() > 1 || row.width() >= header.width())
        {
            header = row;
        }
        if let Some(cell) = header.value() {
            let width = header.width();
            return Err(Diagnostic::error(
                format!("this should be the header, but `{cell}` looks like data"),
                header.span,
            )
            .with_help(format!(
                "add a header, or read the table with `#import NAME/{width} from \"FILE\".`"
            )));
        }
        let columns = (0..header.width()).map(|position| Placed { position, declared: None });
        let doubted = above(header).filter(|row| row.filled() > 1 || !is_evident(header));
        let layout = self.under(header, columns.collect(), header.width());
        Ok(Layout { warning: doubted.map(|title| guessed(title, header)), ..layout })
    }

    /// Whether the current row has the cells that it should.
    #[inline]
    pub fn check(&self, row: &mut Records) -> Result<(), Diagnostic> {
        let [least, most] = self.width;
        let (position, cause, help) = if let Some(position) = row.badly_quoted() {
            (
                position,
                "its quotes are not closed at its end",
                "inside a quoted cell, write `\"` twice",
            )
        } else if row.len() < least {
            (row.len(), "the row ends before it", "complete the row, or remove it if it is a note")
        } else if let Some(position) = (most..row.len()).find(|&at| !row.cell(at).is_empty()) {
            (
                position,
                "the table has no such column",
                "put quotes, with no space before them, around a cell that has the delimiter in it",
            )
        } else if self.header.len() > 1
            && row.cell(0) == self.header[0]
            && row.cells().eq(&self.header)
        {
            (0, "this row repeats the header", "remove it")
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(
            format!("{}: {cause}", self.place(row, position)),
            row.cell_span(position),
        )
        .with_help(help))
    }

    /// As in "row 4, column `born`".
    pub fn place(&self, row: &Records, position: usize) -> String {
        match self.header(position) {
            Some(header) => format!("row {}, column {} (`{header}`)", row.number(), position + 1),
            None => format!("row {}, column {}", row.number(), position + 1),
        }
    }

    pub fn has_header(&self) -> bool {
        !self.header.is_empty()
    }

    pub fn header(&self, position: usize) -> Option<&str> {
        self.header.get(position).map(String::as_str).filter(|header| !header.is_empty())
    }
}

fn found(row: &Row, wanted: &[Column]) -> usize {
    wanted.iter().filter(|column| !row.positions(&column.header).is_empty()).count()
}

/// The first row that is as wide as most are. Those above it are titles.
fn header_among(rows: &[Row]) -> &Row {
    let (usual, _) = commonest(rows.iter().map(Row::width));
    let widest = rows.iter().map(Row::filled).max().unwrap_or(0);
    let is_header = |row: &&Row| row.width() >= usual && row.filled() >= widest.min(2);
    rows.iter().find(is_header).unwrap_or(&rows[0])
}

/// Here a title is as wide as the rest, so only an empty row can set it off.
fn header_of_one_column(rows: &[Row]) -> Result<&Row, Diagnostic> {
    let is_text = |row: &Row| row.value().is_none();
    let after_gap = rows.array_windows().take(TITLE_ROWS).find(|[last, header, first]| {
        !last.adjoins(header) && header.adjoins(first) && is_text(header)
    });
    match after_gap {
        Some([last, header, first]) if is_text(last) && !is_text(first) => Ok(header),
        Some([last, header, _]) if last.number == rows[0].number => Err(Diagnostic::error(
            format!("the header may be row {} or row {}", last.number, header.number),
            header.span,
        )
        .with_help("remove the empty row and any title, or name the column in an `#import`")),
        _ => Ok(&rows[0]),
    }
}

/// Whether there are several rows, each with an empty one after it.
fn are_spaced(rows: &[Row]) -> bool {
    rows.len() > 2 && rows.array_windows().all(|[row, next]| !row.adjoins(next))
}

fn left_out(last: &Row) -> Diagnostic {
    let message = format!("all up to row {} is taken for a title, and is left out", last.number);
    Diagnostic::warning(message, last.span)
        .with_help("remove a title, and give any other row a cell for each column")
}

fn guessed(title: &Row, header: &Row) -> Diagnostic {
    let (last, next) = (title.number, header.number);
    let message =
        format!("all up to row {last} is taken for a title, and row {next} for the header");
    Diagnostic::warning(message, title.span).with_help(
        "remove a title, give a header a cell for each column, or name the columns in an `#import`",
    )
}

fn no_such_column(column: &Column, header: &Row) -> Diagnostic {
    let headers = header.cells.iter().filter(|cell| !cell.is_empty()).take(MOST_HEADERS_SHOWN);
    let headers: Vec<String> =
        headers.map(|cell| format!("`{}`", crate::rules::excerpt(cell))).collect();
    Diagnostic::error(format!("the table has no column `{}`", column.header), column.span)
        .with_help(format!("its header has {}", headers.join(", ")))
}
