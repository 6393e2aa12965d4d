//! Results as data: `--format csv` and `values`.

use serde_json::json;

use super::support::Folder;

#[track_caller]
fn prints(folder: &Folder, line: &str, status: i32, lines: &[&str]) {
    let done = folder.run(&format!("{line} --format csv")).exits(status);
    assert_eq!(done.out.lines().collect::<Vec<_>>(), lines);
}

#[test]
fn a_query_has_a_column_a_variable() {
    let text = r#"p('Lee, Ann', -2.50). p("=1+1", f(a, 1)) <- a. a <- not b. b <- not a."#;
    let folder = Folder::with("p.evolp", text);
    let rows = ["X,Y,truth", "\"Lee, Ann\",-2.5,true", "'=1+1,\"f(a,1)\",unknown"];
    prints(&folder, "query p.evolp -q p(X,Y)", 0, &rows);
    prints(&folder, "query p.evolp -q p(1,Y)", 0, &["Y,truth"]);
    prints(&folder, "query p.evolp -q a", 0, &["truth", "unknown"]);
    let answers = &folder.run("query p.evolp -q p(X,Y) --format json").json()["answers"];
    assert_eq!(answers[0]["values"], json!({"X": "Lee, Ann", "Y": -2.5}));
    assert_eq!(answers[1]["values"], json!({"X": "=1+1", "Y": "f(a,1)"}));
}

#[test]
fn a_long_decimal_keeps_its_digits() {
    let digits = "1234567890.123456789012345678";
    let folder = Folder::with("p.evolp", format!("p({digits})."));
    folder.run("query p.evolp -q p(X) --format json").prints(&format!(r#""X":{digits}}}"#));
    prints(&folder, "query p.evolp -q p(X)", 0, &["X,truth", &format!("{digits},true")]);
}

#[test]
fn states_changes_and_differences_have_a_row_an_atom() {
    let text = "#update. assert pay(ann, 5). #update act. retract pay(ann, 5). assert pay(ann, 7).";
    let folder = Folder::with("new.lups", text);
    folder.write("old.lups", "#update. assert pay(ann, 5). #update.");
    let rows = ["state,atom,truth,predicate,arg1,arg2", "1,\"pay(ann,5)\",true,pay,ann,5"];
    prints(&folder, "run new.lups --at 1", 0, &rows);
    let rows = [
        "state,name,atom,change,predicate,arg1,arg2",
        "2,act,\"pay(ann,5)\",removed,pay,ann,5",
        "2,act,\"pay(ann,7)\",added,pay,ann,7",
    ];
    prints(&folder, "run new.lups --changes --at act", 0, &rows);
    let rows = [
        "state,name,atom,old.lups,new.lups,predicate,arg1,arg2",
        "2,act,\"pay(ann,5)\",true,false,pay,ann,5",
        "2,act,\"pay(ann,7)\",false,true,pay,ann,7",
    ];
    prints(&folder, "diff old.lups --against new.lups", 1, &rows);
}

#[test]
fn several_queries_range_over_states() {
    let folder = Folder::with("p.lups", "assert p(1). #update. assert q. #update. assert p(2).");
    let rows = [
        "query,state,X,truth",
        "p(X),2,1,true",
        "q,2,,true",
        "p(X),3,1,true",
        "p(X),3,2,true",
        "q,3,,true",
    ];
    prints(&folder, "query p.lups -q p(X) -q q --at 2..last", 0, &rows);
    let results = &folder.run("query p.lups -q q --at ..2 --format json").json()["results"];
    assert_eq!([&results[0]["truth"], &results[1]["truth"]], ["false", "true"]);
    let both = folder.run("query p.lups -q 'q at 1' -q p(2)").exits(0).out;
    assert_eq!(both, "q at 1: false at state 1\np(2): true at state 3\n");
    folder.run("query p.lups -q q --at 3..2").exits(2).says("has no states");
}

#[test]
fn a_comparison_ranges_over_states() {
    let folder = Folder::with("old.lups", "assert a. #update. #update. #update.");
    folder.write("new.lups", "assert b. #update. retract b. assert a. #update. assert c. #update.");
    let line = "diff old.lups --against new.lups --at";
    prints(
        &folder,
        &format!("{line} 2..3"),
        1,
        &["state,atom,old.lups,new.lups,predicate", "3,c,false,true,c"],
    );
    let patch = folder.run(&format!("{line} 2..3 -u")).exits(1).out;
    assert!(patch.ends_with(" state 3\n   a\n+  c\n") && !patch.contains("+  b"), "{patch}");
}
