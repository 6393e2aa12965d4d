//! States with dates and names.

use serde_json::json;

use super::support::Folder;

const LAW: &str = r#"#update "2024-01-01". assert p.
#update act. assert q.
#update reform "2024-07-01". assert r."#;

#[test]
fn today_holds_in_its_own_state_only() {
    let folder = Folder::new();
    let headers = [
        ("lups", "update"),
        ("evolp", "event"),
        ("epi", "event"),
        ("rev", "revision"),
        ("dlp", "state"),
    ];
    for (language, header) in headers {
        let text = format!(r#"#{header} "2024-01-01". #{header} act. #{header} "2024-07-01"."#);
        let line = format!("query --lang {language} - -q today(D) --at 1.. --format csv");
        let table =
            "state,name,D,truth\n1,2024-01-01,2024-01-01,true\n3,2024-07-01,2024-07-01,true\n";
        assert_eq!(folder.feed(&line, text).exits(0).out, table, "{language}");
    }
}

#[test]
fn a_day_stands_for_the_last_state_on_or_before_it() {
    let folder = Folder::with("p.lups", LAW);
    let cases =
        [("2024-01-01", 1), ("2024-06-30", 1), ("act", 2), ("2024-07-01", 3), ("2030-01-01", 3)];
    for (at, state) in cases {
        for query in [format!("-q p --at {at}"), format!("-q 'p at {at}'")] {
            let answer = folder.run(&format!("query p.lups {query} --format json")).json();
            assert_eq!(answer["state"], state, "{query}");
        }
    }
    folder.run("run p.lups --at 2023-12-31").exits(2).says("the first is of 2024-01-01");
    folder.run("run p.lups --at 2024-02-30").exits(2).says("is not a day");
}

#[test]
fn a_faulty_header_is_an_error() {
    let cases = [
        (r#"#update "2024-02-01". #update "2024-02-01"."#, "dates must rise"),
        (r#"#update "2023-02-29"."#, "is not a day"),
        ("#update 2024-02-01.", "a date needs quotes"),
        ("#update act. #update act.", "is called `act` already"),
    ];
    for (text, cause) in cases {
        Folder::new().feed("check --lang lups -", text).exits(2).says(cause);
    }
}

#[test]
fn every_report_names_the_state() {
    let folder = Folder::with("p.lups", LAW);
    folder.write("other.lups", LAW.replace("assert r", "assert s"));
    let commands =
        ["run", "run --changes", "query -q r", "explain -q r", "diff --against other.lups"];
    for command in commands {
        folder.run(&format!("{command} p.lups")).prints("state 3 (reform)");
        folder.run(&format!("{command} p.lups --format json")).prints(r#""name":"reform""#);
    }
    folder.run("diff p.lups --against other.lups -u").prints("state 3 (reform)");
    folder.run("run p.lups --format dot").prints("state 3 (reform)");
    folder.run("run p.lups --format html").prints(r#""name":"reform""#);
    let state = &folder.run("run p.lups --format json").json()["states"][2];
    assert_eq!(state["date"], json!("2024-07-01"));
    let revision = folder.feed("check --lang rev -", "#revision act. in(a).");
    revision.exits(0).prints("revision 1 (act): coherent");
}

#[test]
fn a_clash_with_a_sunset_clause_names_the_law() {
    let text = "assert bad(1). always retract p(X) when bad(X). #update. #update. assert p(1).";
    let done = Folder::with("s.lups", text).run("explain s.lups");
    assert!((done.out + &done.err).contains("stop the law with `cancel retract`"));
}
