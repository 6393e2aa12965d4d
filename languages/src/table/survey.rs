//! The first reading of a table, which checks each row and notes what each column holds.

use std::thread::{Builder, scope};

use super::columns::Sample;
use super::layout::Layout;
use super::records::Records;
use crate::Diagnostic;

/// From so many bytes on, a second thread takes the second half. Debug builds test that on few.
const LARGE: usize = if cfg!(debug_assertions) { 64 } else { 1 << 18 };

pub(super) struct Survey {
    pub samples: Vec<Sample>,
    pub rows: usize,
}

impl Survey {
    pub fn of(text: &str, file: u32, layout: &Layout) -> Result<Survey, Diagnostic> {
        let from = |start| Records::at(text, file, layout.delimiter, start);
        // The middle may be within quotes. Then the first half has no row there, and reads on.
        let second_half = line_in_the_middle(text, layout.first_row).and_then(|start| {
            let mut records = from(start);
            records.advance().then(|| (start, records.span().start))
        });
        scope(|scope| {
            let helper = second_half.and_then(|(start, first_row)| {
                let read = move || Survey::until(from(start), None, layout);
                Some((first_row, Builder::new().spawn_scoped(scope, read).ok()?))
            });
            let end = helper.as_ref().map(|&(first_row, _)| first_row);
            let (mut survey, has_met) = Survey::until(from(layout.first_row), end, layout)?;
            if let Some((_, thread)) = helper.filter(|_| has_met) {
                let (rest, _) = thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it))?;
                survey.samples.iter_mut().zip(&rest.samples).for_each(|(it, rest)| it.join(rest));
                survey.rows += rest.rows;
            }
            Ok(survey)
        })
    }

    /// Stops before a row that starts at `end`, and tells whether there was one.
    fn until(
        mut records: Records,
        end: Option<u32>,
        layout: &Layout,
    ) -> Result<(Survey, bool), Diagnostic> {
        let samples = layout.columns.iter().map(|column| Sample::new(column.declared)).collect();
        let mut survey = Survey { samples, rows: 0 };
        while records.advance() {
            let start = records.span().start;
            if Some(start) == end {
                return Ok((survey, true));
            }
            layout.check(&mut records)?;
            for (sample, column) in survey.samples.iter_mut().zip(&layout.columns) {
                sample.add(records.cell(column.position), start);
            }
            survey.rows += 1;
        }
        Ok((survey, false))
    }
}

fn line_in_the_middle(text: &str, start: usize) -> Option<usize> {
    let middle = (text.len() - start >= LARGE).then(|| start.midpoint(text.len()))?;
    let mut lines =
        memchr::memchr_iter(b'\n', &text.as_bytes()[middle..]).map(|it| middle + it + 1);
    // A reader would drop a byte-order mark at its start, but not elsewhere.
    lines.find(|&line| !text[line..].starts_with('\u{feff}'))
}
