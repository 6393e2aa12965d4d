use serde_json::json;

use super::support::{Folder, steps};

const COUNTER: &str =
    "n(0).  assert(n(X + 1)) <- n(X), up.  assert(not n(X)) <- n(X), up.  #event.  #may up.";

fn states(name: &str, text: &str) -> serde_json::Value {
    Folder::with(name, text).run(&format!("verify {name} --format json")).exits(0).json()["states"]
        .take()
}

#[test]
fn a_plan_replays_through_run_and_stream() {
    let folder = Folder::new();
    let flags = "--steps 1 --may 'assert event toggle(L) when L = (l1; l2)'";
    let plan =
        folder.run(&format!("plan suitcase.lups {flags} -q open --format json")).exits(0).json();
    assert_eq!(plan["steps"], json!(["assert event toggle(l1).", ""]));
    assert_eq!(
        (&plan["version"], &plan["found"], &plan["state"]),
        (&json!(1), &json!(true), &json!(3))
    );

    for (file, goal) in [("shut_suitcase.lups", "open"), ("crossing.epilog", "across")] {
        let out = format!("out-{file}");
        let plan =
            folder.run(&format!("plan {file} -q {goal} --format json -o {out}")).exits(0).json();
        folder.run(&format!("query {file} {out} -q {goal}")).prints("true at state");
        let texts: Vec<&str> =
            plan["steps"].as_array().unwrap().iter().flat_map(|it| it.as_str()).collect();
        let input = steps(&texts) + &json!({"query": goal}).to_string();
        assert_eq!(
            folder.feed(&format!("stream {file}"), input).replies()[texts.len()]["truth"],
            "true"
        );
    }
}

#[test]
fn the_sections_carry_the_flags_and_outlast_the_programs_own_last_state() {
    let folder =
        Folder::with("a.evolp", "assert(done) <- go(k).  #const k = 1.  #steps 3.  #may go(k).");
    folder
        .run("plan a.evolp -q done -c k=7 -o out.evolp")
        .exits(0)
        .prints("step 2, to state 5: (empty)");
    folder.run("run a.evolp out.evolp --at 4").prints("go(7)");
    folder.run("query a.evolp out.evolp -q done").prints("true at state 5");
    folder.run("plan a.evolp -q done -o a.evolp").exits(2).says("is an input too");
}

#[test]
fn the_first_step_of_a_program_without_events_is_its_first_event() {
    let folder = Folder::with("a.evolp", "open <- key.  #may key.");
    folder.run("plan a.evolp -q open").exits(0).prints("step 1, to state 1: key.");
    assert_eq!(states("a.evolp", "open <- key.  #may key."), 2);
}

#[test]
fn a_plan_needs_what_is_true_and_a_violation_what_may_be() {
    let folder =
        Folder::with("a.lups", "assert a <- not b. assert b <- not a. #may assert c when a.");
    folder.run("plan a.lups -q c").exits(1).prints("no future makes `c` true");
    folder.run("verify a.lups --never c").exits(1).prints("`c` is true after 1 step");
    folder.run("verify a.lups --never a").exits(1).prints("`a` is unknown already");
    folder.run("verify a.lups --always a").exits(1);
}

#[test]
fn a_step_without_a_model_is_not_taken_and_is_explained() {
    let folder = Folder::with("a.lups", "assert <- a, b.\n#may assert a.\n#may assert b.");
    folder.run("verify a.lups --never 'a, b'").exits(0);
    let found = folder.run("verify a.lups --consistent").exits(1);
    found.prints("step 2, to state 3: assert b.\n  no model").prints("a.lups:1");
}

#[test]
fn running_out_is_no_proof() {
    let folder = Folder::with("n.evolp", COUNTER);
    let found =
        folder.run("verify n.evolp --never 'n(-1)' --depth 5 --format json").exits(0).json();
    assert_eq!((&found["verdict"], &found["complete"]), (&json!("bounded"), &json!(false)));
    folder.run("plan n.evolp -q 'n(9)' --depth 5").exits(1).prints("of up to 5 steps");
    for limit in ["--max-states 50", "--timeout 300ms"] {
        for command in
            ["verify n.evolp --never 'n(-1)'", "plan n.evolp -q 'n(-1)'", "diff n.evolp --futures"]
        {
            let done =
                folder.run(&format!("{command} {limit}")).exits(3).says("every future of up to");
            assert_eq!(done.out, "");
        }
    }
    folder.run("plan n.evolp -q 'n(X), nn(X)' --max-states 9").exits(3).says("`nn/1`");
}

#[cfg(unix)]
#[test]
fn an_interrupted_search_says_how_far_it_got() {
    use std::io::{BufRead, BufReader, Read};

    // The warning of the date comes once the handler is there. The time-out ends every wait.
    let folder = Folder::with("n.evolp", format!("born(1985-12-28). {COUNTER}"));
    let line = "verify n.evolp --max-states 1000000000 --timeout 30s";
    let mut child = folder.command(line).spawn().unwrap();
    let (mut errors, mut text) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    errors.read_line(&mut text).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(500));
    std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    errors.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert!(text.contains("interrupted: the search got to depth"), "{text}");
}

#[test]
fn steps_that_change_rules_lead_to_finitely_many_states() {
    // No law or the law, `q` or not, and `p` once it has fired: all eight, since each can be undone or wait.
    let laws = "#may always p when q when #true. #may cancel p. #may assert q. #may retract q.";
    assert_eq!(states("a.lups", laws), 8);
    // Neither rule, either, or both in one of two orders.
    assert_eq!(states("a.dlp", "c. #may p(X) <- q(X). #may not p(X) <- r(X)."), 5);
    assert_eq!(
        states("a.dlp", "#minimal. a. #may a. #may not a.").as_u64().map(|it| it < 10),
        Some(true)
    );
    assert_eq!(states("a.lups", "assert c. #may assert a. #may assert not a."), 2);
}

#[test]
fn laws_that_retract_lead_to_finitely_many_states() {
    // Under the retracting law there is no other, and no `p`. Else `p` is absent, is kept by its
    // law, or has outlived it.
    let laws = "#may always p. #may cancel p. #may cancel retract p. #may always retract p.";
    assert_eq!(states("a.lups", laws), 4);
    let instances = "assert q(1..2). always retract p(1, _) when c. #may assert event c.
        #may always p(X, Y) when q(X), q(Y) when #true. #may always retract p(2, _) when c when #true.";
    Folder::with("a.lups", instances)
        .run("verify a.lups --max-states 999")
        .exits(0)
        .prints("holds");
}

#[test]
fn laws_that_contradict_each_other_do_so_until_either_is_cancelled() {
    let laws = "always p(X) <- q(X). always retract event p(X) <- q(X) when c. #may assert c.";
    for (last, status) in
        [("", 1), ("cancel p(X) <- q(X).", 0), ("cancel retract p(X) <- q(X).", 0)]
    {
        let folder = Folder::with("a.lups", format!("{laws} #update. {last}"));
        folder.run("verify a.lups --consistent").exits(status);
    }
}

#[test]
fn a_fact_that_a_law_may_retract_uncovers_what_it_overrode() {
    let start = "assert a. #update. assert not a.";
    for rest in ["#may always retract not a.", "always retract not a when c. #may assert c."] {
        Folder::with("a.lups", format!("{start} {rest}")).run("plan a.lups -q a").exits(0);
    }
}

#[test]
fn future_states_have_no_date_unless_a_step_gives_one() {
    let text = r#"#update "2024-01-01". assert due("2024-06-01"). always seen(D) when today(D).
        assert late <- today(D), due(E), D > E."#;
    let folder = Folder::with("a.lups", text);
    folder.run("plan a.lups -q 'seen(D), not today(_)' -o out.lups").prints("after 1 step");
    folder.run("query a.lups out.lups -q 'seen(D)'").prints(r#"D = "2024-01-01": true"#);
    folder.run("verify a.lups --never late").exits(0).says("future states have no date");
    let days = "--may 'assert event today(D) when due(E), D = @add_days(E, 0..1)'";
    folder.run(&format!("plan a.lups -q late {days}")).prints(r#"today("2024-06-02")."#);
    assert_eq!(folder.run(&format!("verify a.lups --always 'due(_)' {days}")).exits(0).err, "");
}

#[test]
fn the_cells_of_a_table_keep_their_values_in_a_step() {
    let table = "name,pay\nNew York,10.50\n007,-3\nO'Brien,4\nnot,5\nwhen,6\nÅsa,8\n";
    for (file, steps) in [
        ("a.lups", "#may assert hi(N, P) when person(N, P)."),
        ("a.evolp", "#event. #may hi(N, P) when person(N, P)."),
        ("a.rev", "#may in(hi(N, P)) when person(N, P)."),
        ("a.epilog", "go(N, P) :: hi(N, P)\n#may go(N, P) when person(N, P)"),
    ] {
        let folder =
            Folder::with(file, format!("#import person(name, pay) from \"p.csv\".\n{steps}"));
        folder.write("p.csv", table);
        let stranger =
            if file == "a.epilog" { "hi(N,P) & ~person(N,P)" } else { "hi(N,P), not person(N,P)" };
        let line = format!("verify {file} --never '{stranger}' --depth 1 --format json");
        assert!(folder.run(&line).exits(0).json()["states"].as_u64() > Some(6), "{file}");
    }
}

#[test]
fn a_saved_future_follows_the_rows_of_events() {
    let folder = Folder::with("a.lups", "always got(A) when pay(A). #may assert event pay(3).");
    folder.write("pay.csv", "account\n1\n2\n");
    folder.run("plan a.lups --events pay=pay.csv -q 'got(3)' -o out.lups").exits(0);
    folder.run("run a.lups out.lups --at last").prints("state 5: got(1), got(2), got(3)\n");
}

#[test]
fn a_step_that_saves_another_from_having_no_model_is_not_left_out() {
    let folder = Folder::with(
        "a.lups",
        "assert <- inside(U), not guard(g). #may assert inside(ann). #may assert guard(g). #may assert guard(h).",
    );
    let plan = folder.run("plan a.lups -q 'inside(ann)' --format json").exits(0).json();
    assert_eq!(
        (&plan["steps"], &plan["pruned"]),
        (&json!(["assert guard(g).", "assert inside(ann)."]), &json!(true))
    );
}

#[test]
fn an_invariant_about_one_user_has_the_states_of_one() {
    let policy = |users: usize| {
        let facts = (0..users).map(|n| format!("assert owns(u{n}, b{n}).\n")).collect::<String>();
        let rules = "assert enter(U) <- swipe(B), owns(U, B), not banned(U).  assert <- pardon(U), not banned(U).
            always banned(U) when incident(U).  always not banned(U) when pardon(U).
            #may assert event swipe(B) when owns(U, B).
            #may assert event incident(U) when owns(U, _).  #may assert event pardon(U) when owns(U, _).";
        let folder = Folder::with("a.lups", facts + rules);
        folder.run("verify a.lups --never 'enter(u0), banned(u0)' --format json").exits(0).json()["states"].take()
    };
    assert_eq!(policy(100), policy(1));
}

#[test]
fn what_is_known_of_actions_hides_no_error_and_no_limit() {
    let steps = "on(X) :: set(X)\n#may on(X) when member(X,[a,b,c])\n";
    for (view, error) in [
        ("odd :- set(b) & set(c) & ~odd", "`on(b)`, `on(c)`"),
        ("n(9000000000000000000) big(M) :- set(c) & n(N) & evaluate(times(N,N),M)", "`on(c)`"),
    ] {
        Folder::with("a.epilog", format!("{steps}{view}"))
            .run("verify a.epilog")
            .exits(2)
            .says(error);
    }
    let switches = "on(X) :: set(X)\n#may on(X) when n(X)\n".to_owned();
    let switches = (0..40).fold(switches, |text, n| text + &format!("n({n})\n"));
    for limit in ["--max-states 5000", "--timeout 300ms"] {
        let folder = Folder::with("a.epilog", &switches);
        folder.run(&format!("verify a.epilog {limit}")).exits(3).says("every future of up to");
    }
}

#[test]
fn a_dataset_may_come_to_have_any_number_of_facts() {
    let rows: String = (0..50).map(|n| format!("n({n}) ")).collect();
    let sheet = "fill :: n(X) & n(Y) ==> p(X,Y)\nflip :: q\n#may flip\n#may fill";
    assert_eq!(states("a.epilog", &(rows + sheet)), 4);
}

#[test]
fn threads_change_nothing() {
    let folder = Folder::new();
    let plan = |threads| {
        folder
            .run(&format!(
                "plan tictactoe_positions.epilog -q 'line(x)' --no-prune --threads {threads}"
            ))
            .exits(0)
            .out
    };
    assert_eq!(plan(1), plan(3));
}

#[test]
fn variants_part_or_are_proved_not_to() {
    let folder = Folder::with(
        "a.lups",
        "assert smoke <- haze, not steam. assert steam <- haze, not smoke. always siren when smoke. #may assert event haze.",
    );
    let found = folder.run("diff a.lups --futures --format json").exits(1).json();
    assert_eq!(
        (&found["steps"], &found["first_difference"]),
        (&json!(["assert event haze.", ""]), &json!(3))
    );
    assert_eq!(
        found["states"][0]["atoms"][0],
        json!({"atom": "siren", "truth": ["unknown", "true", "false"]})
    );
    assert_eq!(found["causes"][0]["statement"], "always siren when smoke.");
    folder.run("diff shut_suitcase.lups --futures").exits(0).prints("agree in every future\n");

    folder.write("old.lups", "assert a. #may assert b.");
    folder.write("new.lups", "assert a. #update. assert <- b.");
    folder.run("diff old.lups --against new.lups --futures").exits(1).prints("inconsistent");
    folder
        .run("diff new.lups --against old.lups --futures")
        .exits(1)
        .prints("no model under new.lups");
    folder.run("diff old.lups --against tv.dlp --futures").exits(2).says("the same steps");
    folder.run("diff old.lups --depth 2").exits(2).says("--futures");
}

#[test]
fn faults_in_steps_are_located() {
    let folder =
        Folder::with("a.lups", "assert lit <- toggle(l1).\n#may assert p(X) when not q(X).");
    folder.run("check a.lups").exits(2).says("a.lups:2:").says("`X`");
    folder.run("run a.lups").exits(0);
    let plan = |may: &str| folder.run(&format!("plan suitcase.lups -q lit --may '{may}'"));
    plan("toggle(l1)").exits(2).says("expected a command").says("<may>:1:1");
    plan("assert a. assert b.").exits(2).says("one statement");
    plan("").exits(2).says("no step");
    plan("assert event toggel(l1)").exits(1).says("did you mean `toggle/1`");
    plan("assert event toggle(L)").says("every term at once");
    folder
        .run("plan crossing.epilog -q across --may 'row(T)'")
        .exits(2)
        .says("nothing gives `T` a value");
    folder.run("plan crossing.epilog -q across --at-once 2").exits(2).says("one action");
    folder.run("plan crossing.epilog -q 'across at 3'").exits(2).says("leave out `at 3`");

    folder.write("n.evolp", "n(2). assert(n(X ** 9)) <- n(X), up. #event. #may up.");
    folder.run("verify n.evolp").exits(2).says("n.evolp:1:").says("this happens after `up.`");
}

#[test]
fn the_graph_has_every_state_and_the_path_in_bold() {
    let graph = Folder::new().run("plan crossing.epilog -q across --format dot").exits(0).out;
    let (edges, nodes): (Vec<&str>, Vec<&str>) =
        graph.lines().filter(|it| it.starts_with("  s")).partition(|it| it.contains(" -> "));
    let bold = |lines: &[&str]| lines.iter().filter(|it| it.contains("penwidth=3")).count();
    assert_eq!((nodes.len(), bold(&nodes), bold(&edges)), (10, 8, 7));
    let path =
        Folder::new().run("plan tictactoe_positions.epilog -q 'line(x)' --format dot").exits(0);
    assert_eq!(path.prints("the path alone").out.matches(" -> ").count(), 5);
}

#[test]
fn a_case_that_expects_another_future_fails_and_can_be_blessed() {
    let case = "version: 1\nfile: shut_suitcase.lups\ncases:\n  - plans:\n      - {query: open, length: 2}\n    verdicts:\n      - {never: open, verdict: holds}\n";
    let folder = Folder::with("a.yaml", case);
    folder.run("test a.yaml").exits(1).prints("+    length: 3").prints("+    verdict: violated");
    folder.run("test a.yaml --bless");
    folder.run("test a.yaml").exits(0);
    folder.write("a.yaml", case.replace("holds", "hold"));
    folder.run("test a.yaml").exits(2).says("holds, bounded, violated");
}

#[test]
fn costs_are_expected_compared_and_drawn() {
    let folder = Folder::with("a.lp", "1 {a; b} 1. :~ a. [2] :~ b. [3]");
    folder.write("b.lp", "1 {a; b} 1. :~ a. [1] :~ b. [3]");
    folder
        .run("diff a.lp --against b.lp")
        .exits(1)
        .prints("the costs differ\n  a.lp: 2\n  b.lp: 1");
    folder.run("run a.lp --format dot").prints("1 model of cost 2");
    folder.write("a.yaml", "version: 1\nfile: a.lp\n");
    folder.run("test a.yaml --bless");
    assert!(folder.read("a.yaml").contains("cost: [2]"));
    folder.write("a.yaml", folder.read("a.yaml").replace("cost: [2]", "cost: [3]"));
    folder.run("test a.yaml").exits(1);
}

/// Three dials have more facts than a memo keeps without a list, and enough states for two threads.
#[test]
fn independent_dials_have_the_product_of_their_positions() {
    let dial = |(name, size): (&str, usize)| {
        let next = (0..size).map(|it| format!("after_{name}({it},{}) ", (it + 1) % size));
        String::from_iter(next)
            + &format!(
                "{name}(0)\nturn_{name} :: {name}(P) & after_{name}(P,Q) ==> ~{name}(P) & {name}(Q)\n\
                 #may turn_{name}\n"
            )
    };
    let sheet = String::from_iter([("x", 60), ("y", 59), ("z", 14)].map(dial));
    let folder = Folder::with("dials.epilog", sheet);
    let plan = |threads| {
        let goal = "x(59) & y(58) & z(13)";
        folder.run(&format!("plan dials.epilog -q '{goal}' --format json --threads {threads}"))
    };
    let found = plan(2).exits(0).json();
    assert_eq!(found["states"], 60 * 59 * 14, "the goal alone is so far away");
    assert_eq!(found["steps"].as_array().map(Vec::len), Some(59 + 58 + 13));
    assert_eq!(plan(1).json(), found);
}

#[test]
fn the_cause_of_a_parting_is_that_of_the_same_steps_in_a_file() {
    let folder = Folder::with("x.lups", "assert a. #may assert not a <- not a.");
    let done = folder.run("diff x.lups --futures --semantics dynamic,justified").exits(1);
    assert_eq!(done.out.matches("cause:").count(), 1, "{}", done.out);
    done.prints("under justified, `a` is rejected in some model");
}

#[test]
fn a_revision_that_may_come_defines_its_predicate() {
    let folder = Folder::with("x.rev", "door(a). #may in(open(D)) when door(D).");
    assert_eq!(folder.run("plan x.rev -q open(a)").exits(0).err, "");
}
