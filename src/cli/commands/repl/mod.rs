mod editor;
mod entry;
mod futures;
mod paths;
mod whole;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use editor::Editor;
use entry::{is_command, is_comment, is_query, with_last_dot};
use evolp::{Error, ErrorKind, Language, Options, Printer, Result, Search, Session};

use super::explain;
use crate::cli::flags::{Format, MeaningFlags, ProgramFlags};
use crate::cli::output::{self, BOLD, paint};
use crate::cli::status::{Failure, Outcome, Status};
use crate::cli::write_file::{is_one_of, write_file};
use crate::cli::{load, stats};

/// Type steps and queries, and see what changes
#[derive(clap::Args)]
#[command(after_help = "Without a file the language is LUPS, unless --lang names another.

Examples:
  evolp repl suitcase.lups
  evolp repl --lang dlp")]
#[command(mut_arg("files", |arg| arg.required(false)))]
pub(in crate::cli) struct Args {
    /// Replies have this one format; `stream` replies in JSON
    #[arg(long = "format", value_name = "FORMAT", value_parser = ["text"], ignore_case = true)]
    _format: Option<String>,
    #[command(flatten)]
    meaning: MeaningFlags,
    #[command(flatten)]
    pub program: ProgramFlags,
}

const COMMANDS: &[(&str, &str)] = &[
    (":step [N]", "take one empty step, or N"),
    (":models", "list the models of this state"),
    (":rules", "list the rules in force, and mark the overridden ones"),
    (":why QUERY", "tell why it is true, false or unknown"),
    (":plan QUERY", "find the fewest steps after which it is true"),
    (":verify [PROPERTY]", "check `never QUERY`, `always QUERY` or `consistent` for all futures"),
    (":may STEP when C", "offer such steps to every search, as `#may` does"),
    (":diff [WHAT]", "compare the evolutions so far; or `semantics`, some by name, or a file"),
    (":diff futures [WHAT]", "compare them for all futures"),
    (":translate [TO]", "print all so far in EVOLP, or as `asp`, `dlp` or `updated`"),
    (":undo", "take back the last step or load"),
    (":load FILE...", "start again from these files"),
    (":save FILE", "write the program and the steps as one source file; `:save!` overwrites"),
    (":help", "show this"),
    (":quit", "leave, as Ctrl-D does"),
];

struct Repl {
    options: Options,
    editor: Editor,
    session: Session,
    /// With what `:may` has offered.
    search: Search,
    /// The sessions that `:load` replaced, for `:undo`.
    replaced: Vec<Session>,
    /// The files that `:save` has written, and may write again.
    saved: Vec<PathBuf>,
}

pub(in crate::cli) fn execute(args: &Args, out: &mut Printer) -> Outcome {
    let interrupt = Arc::new(AtomicBool::new(false));
    let mut options = args.program.options_with(&args.meaning);
    (options.interrupt, options.history) = (Some(interrupt.clone()), true);
    let mut words = Vec::from_iter(COMMANDS.iter().filter_map(|(it, _)| it.split(' ').next()));
    words.dedup();
    let mut editor = Editor::new(words)?;
    let session = open(&args.program.files, &options, &mut editor)?;
    let mut repl = Repl {
        options,
        editor,
        session,
        search: Search::default(),
        replaced: Vec::new(),
        saved: Vec::new(),
    };
    // Until now there was no state to go back to, and Ctrl-C ended the process.
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.clone())?;
    if io::stdin().is_terminal() {
        let (version, language) = (env!("CARGO_PKG_VERSION"), repl.language());
        writeln!(out, "evolp {version}, in {language}. Each line is a step; `:help` tells more.")?;
    }
    loop {
        out.flush()?;
        let prompt = format!("{} {}> ", repl.language(), repl.session.state_number());
        let entry = repl.editor.read(&prompt)?;
        let Some(entry) = entry.filter(|it| !matches!(it.trim(), ":quit" | ":q" | ":exit")) else {
            stats::end_run(repl.session.state_number(), repl.session.statistics());
            return Ok(Status::Done);
        };
        interrupt.store(false, Ordering::Relaxed);
        let outcome = repl.obey(entry.trim(), out);
        out.flush()?;
        match outcome {
            Err(Failure::Error(error)) if error.kind() == ErrorKind::Interrupted => {
                repl.editor.discard_pasted();
                output::note(format!(
                    "interrupted; still at state {}",
                    repl.session.state_number()
                ));
            }
            Err(Failure::Error(error)) => {
                output::report(error.diagnostics());
                if error.kind() == ErrorKind::NoModel {
                    repl.tell_conflict();
                }
            }
            other => other?,
        }
        output::report(&output::without_singletons(repl.session.take_warnings()));
    }
}

fn open(files: &[PathBuf], options: &Options, editor: &mut Editor) -> Result<Session> {
    let mut options = options.clone();
    options.language = options.language.or(files.is_empty().then_some(Language::Lups));
    let program = load::for_session(files, options)?;
    program.input().files().for_each(|(_, text)| editor.learn(text));
    let mut session = Session::new(&program)?;
    output::report(&session.take_warnings());
    if !session.has_model()? {
        output::note(format!("state {} has no model", session.state_number()));
    }
    Ok(session)
}

impl Repl {
    fn language(&self) -> Language {
        self.session.program().language()
    }

    fn obey(&mut self, entry: &str, out: &mut Printer) -> Outcome<()> {
        let (word, rest) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
        let rest = rest.trim();
        match word {
            "" => Ok(()),
            ":help" | ":h" | ":?" => Ok(self.help(out)?),
            ":step" => self.empty_steps(rest, out),
            ":models" => Ok(out.state(&self.session.state()?, self.session.program())?),
            ":rules" => Ok(out.rules(&self.session.rules(usize::MAX)?)?),
            ":why" => self.why(rest, out),
            ":plan" => futures::plan(&self.session, rest, &self.search, out),
            ":verify" => futures::verify(&self.session, rest, &self.search, out),
            ":may" => Ok(futures::offer(&self.session, rest, &mut self.search)?),
            ":diff" => whole::diff(&self.session, rest, (&self.options, &self.search), out),
            ":translate" => whole::translate(&self.session, rest, out),
            ":undo" => self.undo(out),
            ":load" => self.load(rest, out),
            ":save" | ":save!" => self.save(&paths::one(rest), word.ends_with('!'), out),
            _ if is_command(word) => {
                Err(Error::usage(format!("there is no command `{word}`; `:help` lists them"))
                    .into())
            }
            _ if entry.lines().all(is_comment) => Ok(()),
            _ if is_query(entry) => Ok(out.answer(&self.session.query(entry)?)?),
            _ if self.language() == Language::Epilog => self.step(entry, out),
            _ => self.step(&with_last_dot(entry), out),
        }
    }

    fn step(&mut self, text: &str, out: &mut Printer) -> Outcome<()> {
        let changes = self.session.step(text)?;
        self.editor.learn(text);
        Ok(out.changes(&changes, None, self.session.program())?)
    }

    /// Ctrl-C ends the search for it.
    fn tell_conflict(&mut self) {
        match self.session.conflict(self.options.timeout) {
            Ok(conflict) => conflict.into_iter().for_each(|it| output::note(format!("{it:#}"))),
            Err(_) => output::note("the statements that conflict were not found in time"),
        }
    }

    fn empty_steps(&mut self, count: &str, out: &mut Printer) -> Outcome<()> {
        let count: u32 = match count {
            "" => 1,
            _ => count.parse().map_err(|_| Error::usage("`:step` takes a number of steps"))?,
        };
        (0..count).try_for_each(|_| self.step("", out))
    }

    fn why(&mut self, query: &str, out: &mut Printer) -> Outcome<()> {
        let query = Some(query).filter(|query| !query.is_empty());
        if query.is_none() && self.session.has_model()? {
            return Err(Error::usage("`:why` needs an atom, as in `:why p(1) at 2`").into());
        }
        let program = self.session.to_program()?;
        explain::write(out, &program, (query, None), Default::default(), Format::Text).map(drop)
    }

    fn undo(&mut self, out: &mut Printer) -> Outcome<()> {
        if !self.session.undo() {
            let nothing = || Error::usage("there is nothing to undo");
            self.session = self.replaced.pop().ok_or_else(nothing)?;
        }
        Ok(writeln!(out, "back at state {}", self.session.state_number())?)
    }

    fn load(&mut self, names: &str, out: &mut Printer) -> Outcome<()> {
        let files = paths::several(names);
        let Some(first) = files.first() else {
            return Err(Error::usage("`:load` needs a file").into());
        };
        let mut options = self.options.clone();
        options.language = Language::from_path(first).or(Some(self.language()));
        let session = open(&files, &options, &mut self.editor)?;
        self.search.may.clear();
        self.replaced.push(std::mem::replace(&mut self.session, session));
        Ok(writeln!(out, "loaded, at state {}", self.session.state_number())?)
    }

    fn save(&mut self, path: &Path, overwrite: bool, out: &mut Printer) -> Outcome<()> {
        let (name, language) = (path.display(), self.language());
        let fault = if path.as_os_str().is_empty() {
            Some("`:save` needs a file".to_owned())
        } else if Language::from_path(path).is_some_and(|named| named != language) {
            Some(format!("`{name}` has the extension of another language; this is .{language}"))
        } else if !overwrite && has_content(path) && !is_one_of(path, &self.saved) {
            Some(format!("`{name}` exists; `:save! {name}` overwrites it"))
        } else {
            None
        };
        fault.map_or(Ok(()), |fault| Err(Error::usage(fault)))?;
        let text = self.session.to_text()?;
        write_file(path, |file| Ok(file.write_all(text.as_bytes())?))?;
        self.saved.push(path.into());
        Ok(writeln!(out, "saved `{name}`, up to state {}", self.session.state_number())?)
    }

    fn help(&self, out: &mut Printer) -> io::Result<()> {
        let (step, what) = match self.language() {
            Language::Lups => ("assert p when q.", "commands"),
            Language::Revision => ("in(p) <- out(q).", "revision rules"),
            Language::Dlp => ("not p <- q.", "rules"),
            Language::Epilog => ("move(a,b)", "action"),
            _ => ("p. q <- p.", "event"),
        };
        let step = (step, &*format!("take a step with the {what} on this line"));
        let query = ("holds p(X) at 2?", "ask; `holds` and `at` are optional");
        for (usage, about) in [step, query].iter().chain(COMMANDS) {
            writeln!(out, "  {}{about}", paint(out, BOLD, format!("{usage:22}")))?;
        }
        writeln!(out, "A search of futures may end in `--depth N`.")?;
        writeln!(out, "The last dot may be left out. A line that ends in `\\` goes on.")?;
        writeln!(out, "Tab completes names. Ctrl-C stops a step.")
    }
}

fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0)
}
