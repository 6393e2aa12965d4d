use insta::assert_snapshot;

use super::support::Folder;

#[test]
fn steps_queries_and_undo() {
    let input = "assert event toggle(l1).\n:step\nholds up(L)?\nup(l1) at 5?\n:undo\n:models\n";
    assert_snapshot!(Folder::new().feed("repl suitcase.lups", input).exits(0).out, @r"
    state 5:
      added:   toggle(l1)
    state 6:
      removed: open, toggle(l1), up(l1)
    true at state 6
      L = l2: true
    true at state 5
    back at state 5
    state 5: open, toggle(l1), up(l1), up(l2)
    ");
}

#[test]
fn errors_leave_the_state_as_it_was() {
    let input = "assert (.\nassert a. assert not a.\n:frob\n:undo\n:load nothing.lups\nassert b <-\n  not a.\n";
    let done = Folder::new().feed("repl", input).exits(0);
    let done = done.says("<step>:1:").says("no model").says(":frob").says("nothing to undo");
    assert_eq!(done.says("nothing.lups").out, "state 1:\n  added:   b\n");
}

#[test]
fn rules_are_shown_as_written_and_overridden_ones_marked() {
    let folder = Folder::with(
        "b.lups",
        "assert fly(X) <- bird(X).\nassert gone.\nalways seen(X) when bird(X).",
    );
    let input = "retract gone. assert not fly(X) <- penguin(X).\nassert bird(tux). assert event penguin(tux).\n:rules\n";
    let out = folder.feed("repl b.lups", input).exits(0).out;
    let mut rules: Vec<&str> = out.lines().filter(|line| line.contains('%')).collect();
    rules.sort();
    assert_snapshot!(rules.join("\n"), @r"
    always seen(X) when bird(X).  % state 1, b.lups:3
    bird(tux).  % state 3
    fly(X) <- bird(X).  % state 1, b.lups:1, overridden for fly(tux)
    not fly(X) <- penguin(X).  % state 2
    penguin(tux).  % state 3
    ");
    folder.feed("repl --lang dlp", "a.\nnot a.\n:rules\n").prints("a.  % state 1, overridden");
}

#[test]
fn run_replays_what_is_saved_in_every_language() {
    let folder = Folder::new();
    for (file, step) in [
        ("smoke_alarm.lups --evolution union", "assert event haze."),
        ("thesis.evolp", "no_coffee."),
        ("newsdesk.epi", "story(fire)."),
        ("tv.rev", "in(tv_on)."),
        ("authorization.dlp", "not auth(tom)."),
        ("graph.epilog", "copy(b,z)"),
    ] {
        let language = file.split(['.', ' ']).nth(1).unwrap();
        let input = format!("{step}\n:step\n:undo\n{step}\n:save saved.{language}\n:models\n");
        let done = folder.feed(&format!("repl {file}"), input).exits(0);
        let replayed = folder.run(&format!("run saved.{language} --at last")).exits(0).out;
        assert!(done.err.is_empty() && done.out.ends_with(&replayed), "{done:?}\n{replayed}");
    }
}

#[test]
fn save_and_load_lose_nothing() {
    let folder = Folder::new();
    let before = folder.read("suitcase.lups");
    let input =
        "assert mine.\n:save suitcase.lups\n:save x.dlp\n:load tv.rev\nwatch_tv?\n:undo\nmine?\n";
    let done = folder.feed("repl", input).says("exists").says("another language");
    done.prints("true at state 2\nback at state 1\ntrue at state 1\n");
    assert_eq!(folder.read("suitcase.lups"), before);
    folder.feed("repl", "assert mine.\n:save! suitcase.lups\n").exits(0);
    assert_eq!(folder.run("run suitcase.lups").out, "state 1: mine\n");
}

#[test]
fn a_saved_file_ends_where_the_flag_did() {
    let folder = Folder::with("s.dlp", "#steps 2. a.");
    folder.feed("repl s.dlp --steps 4", ":save t.dlp\n").exits(0);
    assert_eq!(folder.run("run t.dlp --at last").out, "state 4: a\n");
}

#[cfg(unix)]
#[test]
fn paths_may_be_quoted_escaped_or_at_home() {
    let folder = Folder::with("my rules.lups", "assert a.");
    folder.write("it's.lups", "#update. assert b.");
    let repl = |input: String| {
        super::support::Done::of(
            folder.command("repl").env("HOME", folder.path("")),
            input.as_bytes(),
        )
    };
    for path in [
        "my rules.lups",
        r"my\ rules.lups",
        "'my rules.lups'",
        "\"my rules.lups\"",
        "\"my rules.lups",
        "~/my rules.lups",
        r"~/my\ rules.lups",
    ] {
        repl(format!(":load {path}\na?\n")).prints("loaded, at state 1\ntrue");
    }
    for second in ["it's.lups", r"it\'s.lups", "\"~/it's.lups\""] {
        repl(format!(":load 'my rules.lups' {second}\na, b?\n")).prints("at state 2\ntrue");
    }
    repl("assert c.\n:save \"~/new one.lups\"\n:save new two.lups\n".into()).exits(0);
    assert_eq!(folder.run("run 'new one.lups' 'new two.lups'").out, "state 1: c\nstate 2: c\n");
}

#[test]
fn the_last_dot_is_optional_and_a_refused_step_has_its_conflict() {
    let input =
        "assert <- a, b % never both\nassert a. assert c\nassert b\nc? % still\n:save s.lups\n";
    let folder = Folder::new();
    let done = folder.feed("repl", input).exits(0).prints("added:   a, c\ntrue at state 2\n");
    done.says(
        "  assert <- a, b.  % <step 1>:1\n  assert a.  % <step 2>:1\n  assert b.  % <step>:1\n",
    );
    assert_eq!(folder.run("run s.lups --at last").out, "state 2: a, c\n");
    Folder::new().feed("repl --lang lp", "{ a }\n:~ a. [1]\n:models\n").prints("cost");
}

#[test]
fn diff_and_translate_print_what_the_commands_do() {
    let folder = Folder::with("p.lups", "assert a <- not b. assert b <- not a.");
    folder.write("all.lups", folder.read("p.lups") + "\n#update.\nassert c when a.\n");
    for (typed, command) in [
        (":diff", "diff"),
        (":diff union, intersection", "diff --evolution union,intersection"),
        (":diff --semantics refined,dynamic", "diff --semantics refined,dynamic"),
        (":translate", "translate"),
        (":translate dlp", "translate --to dlp --evolution union"),
    ] {
        let flags = if typed.ends_with("dlp") { "--evolution union" } else { "" };
        let done =
            folder.feed(&format!("repl p.lups {flags}"), format!("assert c when a\n{typed}\n"));
        let expected =
            folder.run(&format!("{command} all.lups")).out.replace("all.lups:3", "<steps>:2");
        assert!(!expected.is_empty() && done.out.ends_with(&expected), "{done:?}\n{expected}");
    }
    folder.write("other.lups", "assert a.");
    folder
        .feed("repl p.lups", ":diff other.lups\n:diff onion\n")
        .prints("this session")
        .says("`:diff` takes");
}

#[test]
fn futures_start_at_the_current_state() {
    let input = ":may assert (\n:may assert event switch\nalways lit when switch\n:plan lit\n:verify never lit\n:may\n:verify never lit\n";
    let done =
        Folder::new().feed("repl", input).says("error").prints("`lit` is true after 2 steps");
    done.prints("violated").prints("holds");
}

#[test]
fn futures_are_bounded_and_compared() {
    let counter = "assert event n(0)\nalways event n(X + 1) when n(X)\n";
    let input = format!("{counter}:verify never n(9) --depth 2\n:plan n(9) --depth many\n");
    Folder::new().feed("repl", input).prints("bounded").says("with a number of steps");
    let input =
        "assert a\n:may assert not a <- not a\n:diff --futures\n:diff futures dynamic justified\n";
    let done = Folder::new().feed("repl", input).prints("agree");
    done.prints("dynamic and justified differ after 1 step");
}
