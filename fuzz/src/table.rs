//! Reads the bytes as a table, in each way that an `#import` can ask for.

use evolp_core::syntax::{Constant, Span};
use evolp_languages::table::{Column, ColumnType, Columns, Table, iso_date};
use evolp_languages::{Sources, decode};

use crate::render;

pub fn read(bytes: &[u8]) -> Option<()> {
    let mut sources = Sources::new();
    let file = sources.add("input", decode(bytes.to_vec()).ok()?);
    let column =
        |header: &str, declared| Column { header: header.into(), declared, span: Span::NONE };
    let declared = ColumnType::NAMED[bytes.len() % ColumnType::NAMED.len()].1;
    let named = Columns::Named(vec![column("income", Some(declared)), column("born", None)]);
    for columns in [named, Columns::All, Columns::Counted(1), Columns::Counted(4)] {
        let is_named = matches!(columns, Columns::Named(_));
        match Table::read(sources.text(file), file, &columns, Span::NONE) {
            Ok(table) => {
                check_rows(&table, &sources, is_named.then_some(declared));
                render(table.warnings, &sources);
            }
            Err(error) => render(vec![error], &sources),
        }
    }
    Some(())
}

/// The second reading finds the rows of the first, with one kind of value in each column.
fn check_rows(table: &Table, sources: &Sources, first: Option<ColumnType>) {
    let (mut rows, mut count) = (table.rows(sources.text(table.file)), 0);
    let mut kinds = vec![None; table.arity()];
    let mut check = |row: &[Constant], span| {
        assert!(sources.slice(span).is_some(), "a row lies within the text");
        for (value, known) in row.iter().zip(&mut kinds) {
            let kind = match value {
                Constant::Symbol("null") => continue,
                Constant::Integer(_) | Constant::Decimal(_) => "number",
                Constant::Symbol(_) => "symbol",
                Constant::String(_) => "string",
            };
            assert_eq!(*known.get_or_insert(kind), kind);
        }
        match (first, row[0]) {
            (_, Constant::Symbol("null")) => {}
            (Some(ColumnType::Number(_)), _) => assert_eq!(kinds[0], Some("number")),
            (Some(ColumnType::Date(_)), value) => {
                assert!(matches!(value, Constant::String(day) if iso_date(day).is_some()));
            }
            _ => {}
        }
    };
    while rows.read(&mut check).is_some() {
        count += 1;
    }
    assert_eq!(count, table.rows);
}
