use std::io::Write;
use std::path::PathBuf;

use clap::ValueHint;
use evolp::{
    Error, Evolution, Input, Language, Picture, Printer, Program, Result, Semantics, Variant,
};

use crate::cli::flags::{self, Format, ProgramFlags, Rendering, RunFormat};
use crate::cli::load::{self, Queries, is_dash};
use crate::cli::search::{self, SearchFlags};
use crate::cli::status::{Outcome, Status};
use crate::cli::{output, progress, stats};

/// How many models of a state are compared unless `--models` says otherwise.
const MODELS: usize = 1000;

/// Show where variants of the semantics, or two programs, disagree
#[derive(clap::Args)]
#[command(after_help = "Examples:
  evolp diff smoke_alarm.lups
  evolp diff tautologies.dlp --semantics refined,dynamic
  evolp diff tv.rev --against tv.dlp
  evolp diff old.lups --against new.lups --futures")]
#[command(mut_arg("models", |arg| arg.help("Compare at most N models a state; 0 for all [default: 1000]")))]
pub(in crate::cli) struct Args {
    /// The evolutions to compare [default: all three, if nothing else is compared]
    #[arg(long, value_name = "A,B", value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = flags::evolution())]
    evolution: Vec<Evolution>,
    /// The semantics to compare; `all` stands for the four stable ones
    #[arg(long, value_name = "A,B", value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = flags::some_semantics())]
    semantics: Vec<&'static [Semantics]>,
    /// Compare with this program, of any language, first state with first state; repeat the flag
    /// for a program of several files
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    against: Vec<PathBuf>,
    /// Skip N states of the other program; a translation from LUPS needs 1
    #[arg(long, value_name = "N", requires = "against")]
    offset: Option<u32>,
    /// Compare only this state, or those of a range such as 2..5
    #[arg(long, value_name = "N|NAME|DATE|last")]
    at: Option<String>,
    /// Print a patch from the first variant's run to each of the others
    #[arg(short, long)]
    unified: bool,
    /// How to print the comparison
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: RunFormat,
    #[command(flatten)]
    pub program: ProgramFlags,
    /// Look for the shortest future on which the variants part, from their last states on
    #[arg(long, help_heading = "Futures", conflicts_with_all = ["at", "offset", "unified"])]
    futures: bool,
    #[command(flatten)]
    search: SearchFlags,
}

pub(in crate::cli) fn execute(args: &Args, out: &mut Printer) -> Outcome {
    if args.unified && args.format != RunFormat::Text {
        return Err(Error::usage("`--unified` prints text: leave out `--format`").into());
    }
    if args.search.is_used() && !args.futures {
        return Err(Error::usage("the flags under \"Futures\" in `--help` need `--futures`").into());
    }
    args.search.check_output(&[&args.program.files[..], &args.against].concat())?;
    let programs = load(args)?;
    let variants = programs.iter().map(|(name, program, skip)| {
        let mut variant = Variant::new(name, program);
        variant.skip = *skip;
        variant
    });
    let variants: Vec<Variant> = variants.collect();
    let only = args.at.as_deref().map(|at| variants[0].program.states_named(at)).transpose()?;
    let comparison = match args.futures {
        true => args.search.run(|search| evolp::diff_futures(&variants, search)),
        false => evolp::compare_states(&variants, only.clone()),
    }?;
    output::report(&comparison.warnings);
    let is_written = args.search.write_future(comparison.future.as_ref(), out)?;
    match args.format.rendering() {
        _ if is_written => {}
        _ if args.unified => {
            let patches = evolp::patches_of_states(&variants, only)?;
            patches.iter().try_for_each(|patch| out.patch(patch, 0))?;
        }
        Rendering::Report(Format::Text) => out.comparison(&comparison)?,
        Rendering::Report(format) => {
            output::write_data(out, &output::document(&comparison), format)?
        }
        Rendering::Table => out.csv(&evolp::Table::of_comparison(&comparison))?,
        Rendering::Picture(format) => {
            let first_difference = comparison.differences.first().map(|it| it.state);
            let focus = only.map(|states| first_difference.unwrap_or(*states.end()));
            Picture::of_comparison(&variants, &comparison, focus, format)?.write(&mut *out)?;
        }
    }
    out.flush()?;
    if args.unified && !comparison.partial.is_empty() {
        output::note("the comparison is partial: some states have too many models to list");
    }
    for predicate in comparison.on_demand.iter().filter(|_| args.unified) {
        output::note(format!(
            "{predicate} is on demand: only atoms that a variant lists are compared"
        ));
    }
    if args.semantics.concat().len() < 2 && args.against.is_empty() {
        suggest_semantics(variants[0].program, args.futures);
    }
    Ok(Status::of_answer(comparison.is_same()))
}

/// Says so where the evolutions that were compared could not have differed.
fn suggest_semantics(program: &Program, has_futures: bool) {
    let place = match program.language() {
        Language::Dlp => "a .dlp file",
        _ if !has_futures && program.last_state() <= program.first_state() => "a single state",
        _ => return,
    };
    let all: Vec<&str> = Semantics::ALL.iter().map(|semantics| semantics.name()).collect();
    output::note(format!(
        "evolutions cannot differ in {place}; try `--semantics {}`",
        all.join(",")
    ));
}

/// Each variant's name and program, and how many of its states to skip.
fn load(args: &Args) -> Result<Vec<(String, Program, u32)>> {
    let meanings = meanings(args)?;
    let (files, against, lang) = (&args.program.files, &args.against, args.program.lang);
    if [files, against].iter().all(|files| files.iter().any(|path| is_dash(path))) {
        return Err(Error::usage("only one of the programs can come from standard input"));
    }
    // `--lang` is for a program whose extensions name no language, or else for the first.
    let is_named = |files: &[PathBuf]| files.iter().any(|path| Language::from_path(path).is_some());
    let is_for_other = !against.is_empty() && !is_named(against);
    let mut inputs =
        vec![(load::read(files, lang.filter(|_| !(is_for_other && is_named(files))))?, 0)];
    if !against.is_empty() {
        inputs
            .push((load::read(against, lang.filter(|_| is_for_other))?, args.offset.unwrap_or(0)));
    }
    let models = args.program.models.unwrap_or(MODELS);
    let mut shared = args.program.options();
    (shared.models, shared.progress) = (models, progress::start());
    if args.futures {
        search::prepare(&mut shared);
    }
    let any_dlp = inputs.iter().any(|(input, _)| input.language() == Language::Dlp);
    let first = inputs[0].0.language().first_state();
    let mut variants = Vec::new();
    for ((input, skip), file) in inputs.iter().zip(program_names(&inputs)) {
        let mut options = shared.clone();
        options.minimal &= input.language() == Language::Dlp || !any_dlp;
        // `--steps` counts as the first program does.
        let own_first = input.language().first_state().saturating_add(*skip);
        options.steps =
            shared.steps.map(|last| last.saturating_add(own_first).saturating_sub(first));
        for (index, (meaning, semantics, evolution)) in meanings.iter().enumerate() {
            (options.semantics, options.evolution) = (*semantics, *evolution);
            let program = Program::new(input.clone(), &options)?;
            if index == 0 {
                load::vet(&program, if args.futures { Queries::Follow } else { Queries::None })?;
            }
            variants.push((format!("{file} {meaning}").trim().to_owned(), program, *skip));
        }
    }
    // A flag may name one variant twice, or a program may be compared with itself.
    let names: Vec<String> = variants.iter().map(|variant| variant.0.clone()).collect();
    for (number, (name, ..)) in (1..).zip(&mut variants) {
        if names.iter().filter(|&other| other == name).count() > 1 {
            *name += &format!(" ({number})");
        }
    }
    progress::expect(variants[0].1.last_state());
    stats::end_reading();
    Ok(variants)
}

/// Of two programs, their first files, or all their files if the first are the same.
fn program_names(inputs: &[(Input, u32)]) -> Vec<String> {
    let [(one, _), (other, _)] = inputs else { return vec![String::new()] };
    let names = [one, other].map(|input| input.files().map(|(name, _)| name).collect::<Vec<_>>());
    let shown = if names[0][0] == names[1][0] { usize::MAX } else { 1 };
    names.iter().map(|names| names[..shown.min(names.len())].join("+")).collect()
}

type Meaning = (String, Option<Semantics>, Option<Evolution>);

/// Every combination of the flags, named by what varies.
fn meanings(args: &Args) -> Result<Vec<Meaning>> {
    let is_default =
        args.evolution.is_empty() && args.semantics.concat().len() < 2 && args.against.is_empty();
    let evolutions = or_unset(if is_default { Evolution::ALL } else { &args.evolution });
    let semantics = or_unset(&args.semantics.concat());
    let mut meanings = Vec::new();
    for &one in &semantics {
        for &other in &evolutions {
            let parts = [
                one.filter(|_| semantics.len() > 1).map(Semantics::name),
                other.filter(|_| evolutions.len() > 1).map(Evolution::name),
            ];
            meanings.push((parts.into_iter().flatten().collect::<Vec<_>>().join("/"), one, other));
        }
    }
    if meanings.len() < 2 && args.against.is_empty() {
        return Err(Error::usage(
            "there is only one variant: list two, as in `--evolution union,intersection`, \
             or give `--against FILE`",
        ));
    }
    Ok(meanings)
}

fn or_unset<T: Copy>(values: &[T]) -> Vec<Option<T>> {
    if values.is_empty() { vec![None] } else { values.iter().copied().map(Some).collect() }
}
