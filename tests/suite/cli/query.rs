use insta::assert_snapshot;
use serde_json::json;

use super::support::Folder;

#[test]
fn the_papers_form() {
    let folder = Folder::new();
    let query = "query banking.lups -q 'holds balance(1, B), not vip(1, _) at 4?'";
    assert_snapshot!(folder.run(query).exits(0).out, @r"
    true at state 4
      B = 40: true
    ");
    let answers = json!([{"bindings": {"B": "40"}, "values": {"B": 40}, "truth": "true"}]);
    assert_eq!(
        folder.run(&format!("{query} --format json")).json(),
        json!({"version": 1, "state": 4, "truth": "true", "answers": answers})
    );
}

#[test]
fn only_a_state_without_a_model_is_a_negative_answer() {
    let folder = Folder::new();
    folder.run("query suitcase.lups -q open --at 3").exits(0).prints("false at state 3");
    folder.run("query suitcase.lups -q -open").exits(0).prints("false at state 4");
    folder.run("query contradiction.lups -q locked").exits(1).prints("inconsistent at state 2");
}

#[test]
fn a_faulty_query_is_located_in_its_own_text() {
    let folder = Folder::new();
    folder.run("query suitcase.lups -q 'up(l1'").exits(2).says("<query>:1:");
    folder.run("query suitcase.lups -q 'X > 1'").exits(2).says("<query>:1:1");
    folder.run("query suitcase.lups -q 'open at 9'").exits(2).says("1 to 4");
    folder.run("query suitcase.lups -q 'open at 2' --at 3").exits(2).says("--at");
}

#[test]
fn models_are_never_listed() {
    let text = "n(1..200). a(N) <- n(N), not b(N). b(N) <- n(N), not a(N).";
    let folder = Folder::with("many.evolp", text);
    folder.run("query many.evolp -q 'a(7), b(200)'").prints("unknown");
    folder.run("query many.evolp -q 'a(N), b(N)'").prints("false");
}

#[test]
fn witnesses_go_both_ways() {
    let text =
        "assert a <- e, not b. assert b <- e, not a. assert event e. #update. assert c when a.";
    assert_snapshot!(Folder::with("w.lups", text).run("query w.lups -q c --witness").out, @r"
    unknown at state 2

    an evolution in which it holds:
      state 1: a, e
      state 2: c

    an evolution in which it does not hold:
      state 1: b, e
      state 2: (nothing)
    ");
}

#[test]
fn a_witness_in_a_tree_follows_the_path() {
    let done =
        Folder::new().run("query authorization.dlp -q 'auth(tom) at o3' --witness --format json");
    assert_eq!(done.json()["witness"]["holds"][1], json!({"state": 3, "model": ["auth(tom)"]}));
    assert_eq!(done.json()["witness"]["fails"][1], json!({"state": 3, "model": ["auth(ann)"]}));
}

#[test]
fn a_query_cannot_see_the_names_of_a_translation() {
    for file in ["suitcase.lups", "newsdesk.epi", "tv.rev"] {
        for query in ["assert(a)", "_was(tv_on)"] {
            Folder::new().run(&format!("query {file} -q {query}")).exits(2).says("reserved");
        }
    }
}

#[test]
fn no_name_is_taken_for_one_of_the_engines_own() {
    for name in ["answer", "cost", "show"].map(|it| format!("'\\u{{0}}{it}'")) {
        let folder = Folder::with("p.evolp", format!("{name}. {name}(1). p(2)."));
        let state = folder.run("run p.evolp").exits(0).out;
        assert_eq!(state.matches(&name).count(), 2, "{state}");
        assert_eq!(folder.run("query p.evolp -q p(X)").exits(0).out.matches("X = ").count(), 1);
    }
}
