//! Reading tables: `#import`, `--data` and `--events`.

use serde_json::json;

use super::support::{Done, Folder, steps};

/// Runs `#import COLUMNS from` the table.
fn import(columns: &str, table: impl AsRef<[u8]>) -> Done {
    let folder = Folder::with("t.csv", table);
    folder.write("t.evolp", format!("#import {columns} from \"t.csv\"."));
    folder.run("run t.evolp")
}

fn as_data(table: &str) -> Done {
    Folder::with("t.csv", table).run("run --lang evolp - --data p=t.csv")
}

#[track_caller]
fn gives(done: Done, atoms: &str) {
    let done = done.exits(0);
    assert_eq!((&*done.out, &*done.err), (&*format!("state 1: {atoms}\n"), ""));
}

/// A table of one column `x` beside a row number, with `;` between them.
fn column(cells: &[&str]) -> String {
    let rows = (1..).zip(cells).map(|(number, cell)| format!("{number};{cell}\n"));
    "n;x\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn a_column_has_one_type() {
    let cases: [(&[&str], &str); 12] = [
        (&["2.0", "-0.50", "+3"], "p(-0.5), p(2), p(3)"),
        (&["1.234,50", "2.000"], "p(1234.5), p(2000)"),
        (&["1,234.50", "2,000"], "p(1234.5), p(2000)"),
        (&["1e-05", "1e+05", "2.5e3", "1.25E+01"], "p(0.00001), p(100000), p(12.5), p(2500)"),
        (&["1,5E-02"], "p(0.015)"),
        (&["12", "007"], "p('007'), p('12')"),
        (&["ann", "Bo Li", "12E3"], "p('12E3'), p('Bo Li'), p(ann)"),
        (&["2024-02-29", "29.02.2024", "29 Feb 2024", "Feb 29th, 2024"], r#"p("2024-02-29")"#),
        (&["2024-02-29 00:00:00", "2024-02-29T00:00:00Z"], r#"p("2024-02-29")"#),
        (&["01/02/2024", "13/02/2024"], r#"p("2024-02-01"), p("2024-02-13")"#),
        (&["01/02/2024", "02/13/2024"], r#"p("2024-01-02"), p("2024-02-13")"#),
        (&["'=1+1", "=\"007\""], "p('007'), p('=1+1')"),
    ];
    for (cells, atoms) in cases {
        gives(import("p(x)", column(cells)), atoms);
    }
}

#[test]
fn a_declared_type_settles_a_column() {
    let cases = [
        ("string", "007", r#"p("007")"#),
        ("symbol", "12", "p('12')"),
        ("number", "007", "p(7)"),
        ("number_point", "1.234", "p(1.234)"),
        ("number_comma", "1.234", "p(1234)"),
        ("date_dmy", "01/02/2024", r#"p("2024-02-01")"#),
        ("date_mdy", "01/02/2024", r#"p("2024-01-02")"#),
    ];
    for (declared, cell, atom) in cases {
        gives(import(&format!("p(x: {declared})"), column(&[cell])), atom);
    }
    import("p(x: date)", column(&["45351"])).exits(2).says("`45351` is not a date");
    import("p(x: money)", column(&["1"])).exits(2).says("`date_dmy`");
}

#[test]
fn an_odd_cell_is_an_error_with_its_row_column_and_cause() {
    let cases = [
        (["1", "2", "n/a"], "`n/a` is not a number"),
        (["1", "2", "$3"], "`$3` has a currency sign"),
        (["1", "2", "3%"], "`3%` is a percentage"),
        (["1", "2", "1.23457E+11"], "`1.23457E+11` has an exponent"),
        (["1", "2", "1e+99"], "`1e+99` has more than 28 digits"),
        (["1.5", "2.5", "3,5"], "`3,5` has a decimal comma"),
        (["1", "2", "1.234"], "`1.234` may have a decimal point or a decimal comma"),
        (["2024-01-01", "2024-01-02", "soon"], "`soon` is not a date"),
        (["2024-01-01", "2024-01-02", "29.02.2023"], "`29.02.2023` is not a day"),
        (["2024-01-01", "2024-01-02", "14/03/50"], "`14/03/50` has a year of two digits"),
        (["13/01/2024", "14/01/2024", "01/15/2024"], "`01/15/2024` has the month first"),
        (["a", "b", "\"open"], "its quotes are not closed"),
    ];
    for (cells, cause) in cases {
        let done = import("p(x)", column(&cells)).exits(2).says("t.csv:4:3");
        done.says(&format!("row 4, column 2 (`x`): {cause}"));
    }
    let unsure = import("p(x)", column(&["01/02/2024", "03/04/2024"])).exits(2);
    unsure.says("`01/02/2024`").says("date_dmy").says("date_mdy");
    import("p(a, b)", "a,b\n\"two\nlines\",1\nc,2\nd,x\n").exits(2).says("row 4, column 2");
}

#[test]
fn empty_cells_are_null_with_one_warning_a_column() {
    let done = import("p(a, b, c)", "a,b,c\n1,,x\n2,,\n").exits(0);
    assert_eq!(done.out, "state 1: p(1,null,x), p(2,null,null)\n");
    assert_eq!(done.err.matches("warning:").count(), 2, "{}", done.err);
}

#[test]
fn a_faulty_layout_is_an_error() {
    import("p(a, b)", "a,b\n1,2\n3\n").exits(2).says("row 3, column 2 (`b`): the row ends");
    import("p(a, b)", "a,b\n1,2,5\n").exits(2).says("row 2, column 3");
    import("p(a, b)", "a,b\nx,y\na,b\n").exits(2).says("repeats the header");
    import("p(a, c)", "a,b\n1,2\n").exits(2).says("no column `c`").says("`a`, `b`");
    import("p(a)", "a,a\n1,2\n").exits(2).says("several columns are called `a`");
    import("p(a)", "").exits(2).says("no header");
    import("p(a)", b"PK\x03\x04\x14\0").exits(2).says("save it as CSV");
    import("p/2", "from,to\n1,2\n3,4\n").exits(2).says("if this row is a header");
    as_data("1,2\n3,4\n").exits(2).says("this should be the header");
}

#[test]
fn no_row_is_taken_for_a_title_in_silence() {
    gives(import("p/2", "1\t2\n3\t4\n"), "p(1,2), p(3,4)");
    import("p/2", "1\n2\n3,4\n").exits(2).says("row 1, column 2: the row ends");
    import("p/2", "Roads\n\na,b\n")
        .exits(0)
        .prints("1: p(a,b)\n")
        .says("row 1 is taken for a title");
    gives(as_data("Roads\n\nfrom,to\na,b\n"), "p(a,b)");
    as_data("from,to\na,b,c\nd,e,f\n").exits(2).says("row 2, column 3: the table has no such");
    as_data("name,role,\nann,clerk,x\nbo,boss,y\n").exits(2).says("row 2, column 3");
    gives(as_data(",city\nann,x\nbo,y\n"), "p(ann,x), p(bo,y)");
    gives(as_data(",pay\n\n0,5\n\n1,6\n"), "p(0,5), p(1,6)");
    gives(as_data("Wages\nname,pay\nann,5\n"), "p(ann,5)");
    for first in ["name", "name,"] {
        let done = as_data(&format!("{first}\nann,x\nbo,y\ncy,z\n")).exits(0);
        done.says("row 1 is taken for a title, and row 2 for the header");
    }
    gives(as_data("Sizes\n\nsize\n1\n2\n"), "p(1), p(2)");
    gives(as_data("size\n\n1\n2\n"), "p(1), p(2)");
    as_data("Guests\n\nname\nann\n").exits(2).says("the header may be row 1 or row 3");
}

#[test]
fn a_table_may_be_in_windows_1252() {
    gives(import("p(größe)", b"Gr\xf6\xdfe;x\r\ngro\xdf;1\r\n"), "p(groß)");
}

#[test]
fn the_rows_are_facts_of_their_section() {
    let folder = Folder::with("t.csv", "x\n1\n");
    let cases = [
        ("lups", "#update. IMPORT #update. #update. retract p(1).", "1: p(1)|2: p(1)|3: (nothing)"),
        ("evolp", "#event. #event. IMPORT #event.", "1: (nothing)|2: p(1)|3: (nothing)"),
        ("epi", "#event. IMPORT #event.", "0: (nothing)|1: p(1)|2: p(1)"),
        ("rev", "#revision. IMPORT #revision. out(p(1)).", "0: (nothing)|1: p(1)|2: (nothing)"),
        ("dlp", "#state. #state. IMPORT #state.", "1: (nothing)|2: p(1)|3: p(1)"),
        ("epilog", "IMPORT\nq(X) :- p(X)", "0: p(1), q(1)"),
        ("epilog", "#import p(x) from \"t.csv\"\nq(X) :- p(X)", "0: p(1), q(1)"),
    ];
    for (language, text, states) in cases {
        let text = text.replace("IMPORT", r#"#import p(x) from "t.csv"."#);
        let expected: String = states.split('|').map(|it| format!("state {it}\n")).collect();
        let done = folder.feed(&format!("run --lang {language} -"), &text).exits(0);
        assert_eq!(done.out, expected, "{text}");
    }
}

#[test]
fn a_path_is_relative_to_the_file_that_names_it() {
    let folder = Folder::with("t.csv", "x\nouter\n");
    std::fs::create_dir(folder.path("law")).unwrap();
    folder.write("law/p.evolp", r#"#import p(x) from "t.csv"."#);
    folder.run("run law/p.evolp").exits(2).says("p.evolp:1:").says("relative to the file");
    folder.write("law/t.csv", "x\ninner\n");
    gives(folder.run("run law/p.evolp"), "p(inner)");
}

#[test]
fn events_are_steps_after_the_program() {
    let folder = Folder::with("d.csv", "account,amount\n1,60.50\n1,5\n");
    folder.write("b.lups", "assert open(1). assert big(A) <- open(A), deposit(A, M), M > 50.");
    let done = folder.run("run b.lups --events deposit=d.csv --show big/1,deposit/2").exits(0);
    let states = "state 1: (nothing)\nstate 2: big(1), deposit(1,60.5)\nstate 3: deposit(1,5)\n";
    assert_eq!(done.out, states);
    folder.run("explain b.lups --events deposit=d.csv -q deposit(1,5)").exits(0).prints("d.csv:3");
    let case = "version: 1\nfile: b.lups\ncases:\n  - options: {events: {deposit: d.csv}}\n    \
                states: [{state: 2, true: [big(1)]}]\n";
    folder.write("b.yaml", case);
    folder.run("test b.yaml").exits(0).prints("1 passed");
}

#[test]
fn an_explanation_cites_the_row() {
    let done = Folder::new().run("explain benefits.lups -q grant(5,G)").exits(0);
    done.prints("row 6 of people.csv");
}

#[test]
fn a_journal_covers_the_tables_and_a_step_reads_none() {
    let folder = Folder::new();
    let line = "stream benefits.lups --journal j";
    let requests = steps(&[r#"#import q(id) from "people.csv"."#, "assert x."]);
    let replies = folder.feed(line, requests).exits(0).replies();
    assert_eq!([&replies[0]["ok"], &replies[1]["ok"]], [&json!(false), &json!(true)]);
    folder.run(line).exits(0);
    folder.write("people.csv", folder.read("people.csv") + "7,Gus,1940-01-01,1\n");
    folder.run(line).exits(2).says("a different program");
}

#[test]
fn decimals_go_into_a_trace_but_not_to_clingo() {
    let folder = Folder::new();
    folder.run("translate benefits.lups --to asp").exits(2).says("clingo has integers only");
    folder.run("translate benefits.lups --to dlp -o trace.dlp").exits(0);
    folder.run("diff benefits.lups --against trace.dlp").exits(0).prints("agree in 4 states");
}

/// Long enough for batches, for room that is made ahead, and for rows that are listed in runs.
#[test]
fn a_long_table_keeps_each_distinct_row() {
    let rows = (0..70_000).map(|row| row % 69_000).map(|it| format!("n{it},{it}.25\n"));
    let folder = Folder::with("t.csv", "name,sum\n".to_owned() + &rows.collect::<String>());
    let query = "query --lang lups - --data p=t.csv -q 'S = #sum{X, N: p(N, X)}, p(n7, 7.25)'";
    let sum: u64 = 68_999 * 69_000 / 2 + 69_000 / 4;
    folder.run(query).exits(0).prints(&format!("S = {sum}: true"));
}

/// A second thread starts at a line in the middle, which is here a row of its own only to look at.
#[test]
fn lines_within_a_cell_are_no_rows_wherever_the_table_is_halved() {
    let inside = "7,x\n".repeat(40);
    for after in [0, 10, 36, 40, 44, 200] {
        let rows = String::from_iter((0..after).map(|it| format!("{},b\n", it + 10)));
        let folder = Folder::with("t.csv", format!("n,note\n1,\"{inside}\"\n{rows}2.5,c\n"));
        let query = "query --lang lups - --data p=t.csv -q 'N = #count{X: p(X, _)}, p(2.5, c)'";
        folder.run(query).exits(0).prints(&format!("N = {}: true", after + 2));
    }
}

#[test]
fn the_first_fault_is_told_whichever_half_it_is_in() {
    let table = |odd: &[usize]| {
        let row = |number| if odd.contains(&number) { "1,2,3\n" } else { "1,2\n" };
        "a,b\n".to_owned() + &String::from_iter((2..100).map(row))
    };
    as_data(&table(&[90])).exits(2).says("row 90, column 3");
    as_data(&table(&[5, 90])).exits(2).says("row 5, column 3");
}

#[test]
fn a_journal_has_the_state_that_only_a_table_gave() {
    let folder = Folder::with("t.csv", "id\n1\n");
    folder.write("empty.lups", "");
    folder.feed("stream empty.lups --data p=t.csv --journal j", steps(&["assert a."])).exits(0);
    let done = folder.run("run empty.lups j --data p=t.csv").exits(0);
    assert_eq!(done.out, "state 1: p(1)\nstate 2: a, p(1)\n");
}

#[test]
fn no_cell_changes_the_other_columns_in_silence() {
    as_data("kg\tsizes\n1.250\t1,2\n").exits(2).says("no cell shows which");
    as_data(&column(&["05", "1200.50"])).exits(0).says("`05` is taken for an identifier");
}

#[test]
fn an_empty_cell_is_read_back_as_it_was_written() {
    let folder = Folder::with("t.csv", "id,pay,born\n1,5,\n2,,2024-02-29\n");
    let query = "query --lang lups - --data p=t.csv -q p(I,P,B) --format csv";
    let written = folder.run(query).exits(0).out;
    gives(import("p(i, p, b)", written), r#"p(1,5,null), p(2,null,"2024-02-29")"#);
}
