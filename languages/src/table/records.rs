//! The rows of a table as cells of text, and where each stands.

use std::ops::Range;

use csv::{Reader, ReaderBuilder, StringRecord};
use evolp_core::syntax::Span;

use super::layout::Layout;

/// Reads the rows that are not empty.
pub(super) struct Records<'t> {
    text: &'t str,
    file: u32,
    delimiter: u8,
    reader: Reader<&'t [u8]>,
    /// Where the reader began.
    base: usize,
    record: StringRecord,
    range: Range<usize>,
    /// No quote is between the current row and this offset, if that is later.
    quote: usize,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, file: u32, layout: &Layout) -> Records<'t> {
        Records::at(text, file, layout.delimiter, layout.first_row)
    }

    pub fn at(text: &'t str, file: u32, delimiter: u8, base: usize) -> Records<'t> {
        // DOS ends a file with Ctrl-Z.
        let rest = text[base..].trim_end_matches('\x1a').as_bytes();
        let mut builder = ReaderBuilder::new();
        let reader =
            builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(rest);
        Records {
            text,
            file,
            delimiter,
            reader,
            base,
            record: StringRecord::new(),
            range: base..base,
            quote: base,
        }
    }

    #[inline]
    pub fn advance(&mut self) -> bool {
        loop {
            let start = self.next_start();
            // Text in memory is valid, and rows may differ in length, so there are no errors.
            if !self.reader.read_record(&mut self.record).unwrap_or(false) {
                return false;
            }
            let whole = &self.text[start..self.next_start()];
            let rest = whole.trim_start_matches('\n');
            let start = start + whole.len() - rest.len();
            self.range = start..start + rest.trim_end_matches('\n').len();
            if self.record.iter().any(|cell| !trimmed(cell).is_empty()) {
                return true;
            }
        }
    }

    pub fn next_start(&self) -> usize {
        self.base + self.reader.position().byte() as usize
    }

    #[inline]
    pub fn span(&self) -> Span {
        Span { file: self.file, start: self.range.start as u32, end: self.range.end as u32 }
    }

    pub fn len(&self) -> usize {
        self.record.len()
    }

    #[inline]
    pub fn cell(&self, position: usize) -> &str {
        trimmed(self.record.get(position).unwrap_or_default())
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(trimmed)
    }

    /// The row as a spreadsheet numbers it.
    pub fn number(&self) -> usize {
        row_at(self.text, self.range.start)
    }

    /// The text of a cell, or the row's end if it has no such cell.
    pub fn cell_span(&self, position: usize) -> Span {
        let end = self.range.end;
        let range = self.written_cells().nth(position).map_or(end..end, |cell| cell.0);
        Span { file: self.file, start: range.start as u32, end: range.end as u32 }
    }

    /// The first cell whose opening quote is not closed at its end. The `csv` crate reads on.
    #[inline]
    pub fn badly_quoted(&mut self) -> Option<usize> {
        if self.quote <= self.range.start {
            let rest = &self.text.as_bytes()[self.range.start..];
            self.quote = self.range.start + memchr::memchr(b'"', rest).unwrap_or(rest.len());
        }
        if self.quote >= self.range.end {
            return None;
        }
        self.written_cells().position(|(_, is_closed)| !is_closed)
    }

    fn written_cells(&self) -> impl Iterator<Item = (Range<usize>, bool)> {
        let (bytes, mut start) = (&self.text.as_bytes()[..self.range.end], self.range.start);
        std::iter::from_fn(move || {
            let rest = bytes.get(start..)?;
            let quoted = if rest.starts_with(b"\"") { closing_quote(rest) } else { Some(0) };
            let after = quoted.unwrap_or(rest.len());
            let length =
                memchr::memchr(self.delimiter, &rest[after..]).map_or(rest.len(), |it| after + it);
            let is_closed =
                quoted.is_some_and(|end| end == 0 || rest[end..length].trim_ascii().is_empty());
            start += length + 1;
            Some((start - length - 1..start - 1, is_closed))
        })
    }
}

/// The length of the quoted text that `bytes` start with.
fn closing_quote(bytes: &[u8]) -> Option<usize> {
    let mut end = 1;
    loop {
        end += memchr::memchr(b'"', &bytes[end..])? + 1;
        if bytes.get(end) != Some(&b'"') {
            return Some(end);
        }
        end += 1;
    }
}

/// The number of the row at an offset. It is the line, unless a cell above has several.
pub(crate) fn row_at(text: &str, offset: usize) -> usize {
    let (bytes, mut at, mut row) = (&text.as_bytes()[..offset], 0, 1);
    while let Some(found) = memchr::memchr2(b'\n', b'"', &bytes[at..]).map(|it| at + it) {
        let opens = bytes[found] == b'"' && (found == 0 || b"\n,;\t|".contains(&bytes[found - 1]));
        row += usize::from(bytes[found] == b'\n');
        at = found
            + if opens { closing_quote(&bytes[found..]).unwrap_or(bytes.len() - found) } else { 1 };
    }
    row
}

/// Without the spaces around it. After a space, the `csv` crate leaves a cell its quotes.
#[inline]
fn trimmed(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    let bare = cell.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{feff}')
    });
    let inside = bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| cell.starts_with(' ') && !inside.contains('"')).unwrap_or(bare)
}
