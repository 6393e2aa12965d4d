use insta::assert_snapshot;
use serde_json::{Value, json};

use super::support::Folder;

#[test]
fn a_state_with_one_model_is_one_line() {
    let done = Folder::new().run("run suitcase.lups").exits(0);
    assert_snapshot!(done.out, @r"
    state 1: up(l2)
    state 2: toggle(l1), toggle(l2), up(l2)
    state 3: toggle(l2), up(l1)
    state 4: open, up(l1), up(l2)
    ");
    assert_eq!(done.err, "");
}

#[test]
fn several_models_name_the_evolution() {
    assert_snapshot!(Folder::new().run("run smoke_alarm.lups --at 3").out, @r"
    state 3: 3 models under branching, 4 evolutions
      true:    logged
      unknown: siren, window_open
      model 1: + siren
      model 2: + siren, window_open
      model 3: + window_open
    ");
}

#[test]
fn changes_are_relative_to_the_state_before() {
    let folder = Folder::new();
    assert_snapshot!(folder.run("run suitcase.lups --changes --steps 5").out, @r"
    state 1:
      added:   up(l2)
    state 2:
      added:   toggle(l1), toggle(l2)
    state 3:
      added:   up(l1)
      removed: toggle(l1), up(l2)
    state 4:
      added:   open, up(l2)
      removed: toggle(l2)
    state 5: no change
    ");
    let last = folder.run("run suitcase.lups --changes --at last --format json").json();
    assert_eq!(last["states"][0]["added"], json!(["open", "up(l2)"]));
}

#[test]
fn changes_in_a_tree_are_relative_to_the_parent() {
    let folder = Folder::with("t.dlp", "#state a. p. #state b. q. #state c after a. r.");
    let state = &folder.run("run t.dlp --changes --format json").json()["states"][2];
    assert_eq!([&state["added"], &state["removed"]], [&json!(["r"]), &json!([])]);
}

#[test]
fn long_lists_wrap() {
    let out = Folder::with("n.evolp", "number(100..199).").run("run n.evolp").out;
    assert!(out.lines().count() > 10 && out.lines().all(|line| line.len() <= 100), "{out}");
    assert_eq!(out.matches("number(").count(), 100);
}

#[test]
fn json_and_yaml_carry_the_same_facts() {
    let folder = Folder::new();
    let expected = json!({
        "version": 1, "language": "lups", "semantics": "refined", "evolution": "branching",
        "states": [{
            "state": 1, "models": [["haze", "smoke"], ["haze", "steam"]], "complete": true,
            "true": ["haze"], "unknown": ["smoke", "steam"], "evolutions": "2", "on_demand": []
        }],
        "inconsistent_at": null
    });
    assert_eq!(folder.run("run smoke_alarm.lups --steps 1 --format json").json(), expected);
    let yaml = folder.run("run smoke_alarm.lups --steps 1 --format yaml").out;
    assert_eq!(serde_yaml::from_str::<Value>(&yaml).unwrap(), expected);
}

#[test]
fn a_cut_list_of_models_keeps_exact_truth_values() {
    let done = Folder::new().run("run smoke_alarm.lups --at 2 --models 1 --format json");
    let state = &done.json()["states"][0];
    assert_eq!(state["complete"], false);
    assert_eq!(state["models"].as_array().unwrap().len(), 1);
    assert_eq!(state["unknown"], json!(["siren", "smoke", "steam", "window_open"]));
}

#[test]
fn a_state_without_a_model_ends_the_run() {
    let folder = Folder::new();
    folder.run("run contradiction.lups").exits(1).prints("state 2: no model");
    folder.run("run contradiction.lups --at 1").exits(0);
    let beyond = folder.run("run contradiction.lups --at 3 --format json").exits(1);
    let beyond = beyond.says("state 3 is not reached").json();
    assert_eq!([&beyond["inconsistent_at"], &beyond["states"][0]["state"]], [2, 2]);
}

#[test]
fn at_takes_a_number_a_name_or_last() {
    let folder = Folder::new();
    folder.run("run heads.dlp --at delete_c").exits(0).prints("state 3 (delete_c): a\n");
    folder.run("run heads.dlp --at last").exits(1).prints("state 4 (denial): no model");
    folder.run("run heads.dlp --at 5").exits(2).says("the states are 1 to 4");
    folder.run("run heads.dlp --at 0").exits(2).says("the states are 1 to 4");
    folder.run("run heads.dlp --at bass").exits(2).says("`base`");
    folder.run("run heads.dlp --at denial --steps 2").exits(2);
    folder.run("run tv.rev --at 0").exits(0).prints("state 0: tv_on, watch_tv");
}

/// State i has the facts of the states on its path, and nothing else.
#[test]
fn any_tree_is_walked_in_file_order() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..10 {
        let (mut text, mut paths) =
            ("#state s1. p(101).".to_owned(), vec![vec!["p(101)".to_owned()]]);
        for state in 2..=30 {
            let parent = if random.bool() { state - 1 } else { random.usize(1..state) };
            text += &format!("#state s{state} after s{parent}. p({}).\n", 100 + state);
            paths.push([&paths[parent - 1][..], &[format!("p({})", 100 + state)]].concat());
        }
        folder.write("tree.dlp", text);
        let run = folder.run("run tree.dlp --format json").json();
        let found: Vec<&Value> =
            run["states"].as_array().unwrap().iter().map(|it| &it["true"]).collect();
        assert_eq!(json!(found), json!(paths));
        let last = folder.run("run tree.dlp --at last --format json").json();
        assert_eq!(last["states"][0]["true"], json!(paths[29]));
    }
}

#[test]
fn flags_override_directives() {
    let text = "#const n = 1. #steps 9. #evolution union. #show p/1. p(n). q(n).";
    let folder = Folder::with("d.evolp", text);
    let run = folder
        .run("run d.evolp -c n=f(2) --steps 1 --evolution intersection --show q/1 --format json");
    assert_eq!(run.json()["evolution"], "intersection");
    assert_eq!(run.json()["states"].as_array().unwrap().len(), 1);
    assert_eq!(run.json()["states"][0]["true"], json!(["q(f(2))"]));
}

#[test]
fn show_takes_lists_and_strong_negation() {
    assert_eq!(
        Folder::with("s.evolp", "a. -b. c.").run("run s.evolp --show -b/0,c/0").out,
        "state 1: -b, c\n"
    );
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    let folder = Folder::new();
    folder.run("run suitcase.lups --minimal").exits(2).says(".dlp");
    folder.run("run suitcase.lups --show open").exits(2).says("arity");
    folder.run("run suitcase.lups --steps 0").exits(2).says("no state");
    folder.run("run suitcase.lups -c N=1").exits(2).says("constant");
    folder.run("run suitcase.lups --evolution all").exits(2).says("intersection");
}

#[test]
fn a_file_that_is_lowered_ahead_gives_every_state() {
    let steps: String =
        (1..=5000).map(|n| format!("#update.\nassert event tick({n}).\n")).collect();
    let folder = Folder::with("long.lups", steps);
    let expected: String = (1..=5000).map(|n| format!("state {n}: tick({n})\n")).collect();
    assert_eq!(folder.run("run long.lups --steps 5001").out, expected + "state 5001: (nothing)\n");
    folder.run("run long.lups --at 2500 --stats").prints("tick(2500)").says("rules in force");
}

#[test]
fn an_error_in_mid_run_leaves_whole_json() {
    let text = "big(X + 1) <- n(X). #event. n(1). #event. n(9223372036854775807).";
    let run = Folder::with("o.evolp", text).run("run o.evolp --format json").exits(2).json();
    assert_eq!(run["states"].as_array().unwrap().len(), 1);
    assert_eq!(run["error"]["line"], 1);
}

#[test]
fn run_warns_of_typos_and_leaves_singletons_to_check() {
    let folder = Folder::with("w.evolp", "bird(tux, 1). flies(X) <- brid(X, Age).");
    assert!(!folder.run("run w.evolp").exits(0).says("bird/2").err.contains("singleton"));
    folder.run("check w.evolp").exits(0).says("singleton");
}

#[test]
fn check_reports_without_running() {
    let folder = Folder::with("runaway.evolp", "day(0). day(D + 1) <- day(D), not of(D).");
    folder.run("check runaway.evolp").exits(0).says("of/1").prints("ok: evolp, 1 state");
    folder.write("unsafe.lups", "assert p(X) when not q(X).\n#update.\nassert r(Y) when not q(Y).");
    folder.run("check unsafe.lups").exits(2).says("unsafe.lups:1:").says("unsafe.lups:3:");
    assert_eq!(folder.run("run unsafe.lups").exits(2).says("unsafe.lups:3:").out, "");
    let report = folder.run("check unsafe.lups --format json").exits(2).json();
    assert_eq!(report["errors"][1]["line"], 3);
}

#[test]
fn check_prints_necessary_changes() {
    let folder = Folder::new();
    assert_snapshot!(folder.run("check tv.rev").exits(0).out, @r"
    revision 1: coherent
      necessary change: in(power_failure), out(tv_on)
    revision 2: coherent
      necessary change: out(power_failure)
    ok: rev, 3 states
    ");
    folder.run("check incoherent.rev").prints(": incoherent");
}

#[test]
fn a_shown_term_is_not_printed_as_a_shown_predicate() {
    for (text, shown) in [("#show (row).", "row"), ("p(1,2). #show p/0. #show (p/2).", "(nothing)")]
    {
        let folder = Folder::with("p.evolp", text);
        folder.run("translate p.evolp -o printed.evolp").exits(0);
        assert_eq!(folder.run("run printed.evolp").exits(0).out, format!("state 1: {shown}\n"));
    }
}
