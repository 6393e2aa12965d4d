//! The flags that subcommands share.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use evolp::{Evolution, Language, Limits, Options, PictureFormat, Semantics};

#[derive(Args)]
pub(super) struct ProgramFlags {
    /// Source files of one language, read as one program; `-` is standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// The language of the files, where no extension names it; `lp` is EVOLP as clingo reads it
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    pub lang: Option<Language>,
    /// Set a constant, as `#const` does
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE", value_parser = constant)]
    constants: Vec<(String, String)>,
    /// Put the rows of a CSV file into the first state, as facts of a predicate
    #[arg(long, value_name = "PREDICATE=FILE", value_parser = table)]
    data: Vec<(String, PathBuf)>,
    /// Add a step for each row of a CSV file, with that row as its event
    #[arg(long, value_name = "PREDICATE=FILE", value_parser = table)]
    events: Vec<(String, PathBuf)>,
    /// The last state: cut the program there, or pad it with empty sections
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// Keep only the models that reject a minimal set of rules (.dlp)
    #[arg(long)]
    minimal: bool,
    /// Show only this predicate; may be repeated
    #[arg(long, value_name = "NAME/ARITY", value_delimiter = ',', allow_hyphen_values = true)]
    show: Vec<String>,
    /// List at most N models a state; 0 for all [default: 100]
    #[arg(long, value_name = "N")]
    pub models: Option<usize>,
    /// Print times and sizes to standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct MeaningFlags {
    /// When one rule rejects another [default: refined]
    #[arg(long, value_name = "NAME", value_parser = semantics(), ignore_case = true)]
    semantics: Option<Semantics>,
    /// How the models of one state give the next [default: branching]
    #[arg(long, value_name = "NAME", value_parser = evolution(), ignore_case = true)]
    evolution: Option<Evolution>,
}

#[derive(Args)]
pub(super) struct LimitFlags {
    /// How deeply a term may nest
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().depth)]
    max_depth: usize,
    /// How many symbols a term may have
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().term_size)]
    max_term_size: usize,
    /// How many atoms rules with variables may derive in a state
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().instances)]
    max_instances: usize,
    /// How many distinct branches a state may have
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().branches)]
    max_branches: usize,
    /// The highest state that files may ask for
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Options::default().max_steps)]
    max_steps: u32,
    /// Time for a run, or for one live step, as in 30, 500ms or 5m; 0 for no limit [default: 1h]
    #[arg(long, value_name = "SECONDS", help_heading = "Limits", value_parser = duration)]
    timeout: Option<Duration>,
}

/// The formats that every report has.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    Yaml,
}

/// The formats of `query`.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum TableFormat {
    #[default]
    Text,
    Json,
    Yaml,
    Csv,
}

impl TableFormat {
    /// `None` for a table.
    pub fn report(self) -> Option<Format> {
        match self {
            TableFormat::Text => Some(Format::Text),
            TableFormat::Json => Some(Format::Json),
            TableFormat::Yaml => Some(Format::Yaml),
            TableFormat::Csv => None,
        }
    }
}

/// The formats of `run` and `diff`, which can be drawn as well.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum RunFormat {
    #[default]
    Text,
    Json,
    Yaml,
    Csv,
    Html,
    Dot,
}

/// The formats of `plan` and `verify`.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum FutureFormat {
    #[default]
    Text,
    Json,
    Yaml,
    Html,
    Dot,
}

/// What a [`RunFormat`] asks for.
pub(super) enum Rendering {
    Report(Format),
    Table,
    Picture(PictureFormat),
}

impl RunFormat {
    pub fn rendering(self) -> Rendering {
        match self {
            RunFormat::Text => Rendering::Report(Format::Text),
            RunFormat::Json => Rendering::Report(Format::Json),
            RunFormat::Yaml => Rendering::Report(Format::Yaml),
            RunFormat::Csv => Rendering::Table,
            RunFormat::Html => Rendering::Picture(PictureFormat::Html),
            RunFormat::Dot => Rendering::Picture(PictureFormat::Dot),
        }
    }
}

impl ProgramFlags {
    pub fn options(&self) -> Options {
        let mut options = self.limits.options();
        options.language = self.lang;
        options.constants = self.constants.clone();
        (options.data, options.events) = (self.data.clone(), self.events.clone());
        options.steps = self.steps;
        options.minimal = self.minimal;
        options.show = self.show.clone();
        options.models = self.models.unwrap_or(options.models);
        options.time_phases = self.stats;
        options
    }

    pub fn options_with(&self, meaning: &MeaningFlags) -> Options {
        let mut options = self.options();
        (options.semantics, options.evolution) = (meaning.semantics, meaning.evolution);
        options
    }
}

impl LimitFlags {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.max_steps = self.max_steps;
        options.limits.depth = self.max_depth;
        options.limits.term_size = self.max_term_size;
        options.limits.instances = self.max_instances;
        options.limits.branches = self.max_branches;
        options.timeout = self.timeout.or(options.timeout).filter(|timeout| !timeout.is_zero());
        options
    }
}

fn semantics() -> impl TypedValueParser<Value = Semantics> {
    one_of(Semantics::WITH_WELL_FOUNDED.iter().map(|semantics| semantics.name().into()))
}

/// One semantics, or with `all` the stable ones.
pub(super) fn some_semantics() -> impl TypedValueParser<Value = &'static [Semantics]> {
    let names = Semantics::WITH_WELL_FOUNDED.iter().map(|semantics| semantics.name());
    PossibleValuesParser::new(names.chain(["all"])).map(|name| {
        let mut each = Semantics::WITH_WELL_FOUNDED.chunks(1);
        each.find(|one| name.eq_ignore_ascii_case(one[0].name())).unwrap_or(Semantics::ALL)
    })
}

pub(super) fn evolution() -> impl TypedValueParser<Value = Evolution> {
    one_of(Evolution::ALL.iter().map(|evolution| evolution.name().into()))
}

fn language() -> impl TypedValueParser<Value = Language> {
    one_of(Language::ALL.iter().map(|&language| {
        let spelled_out = (language == Language::Revision).then_some("revision");
        PossibleValue::new(language.name()).aliases(language.extensions()).aliases(spelled_out)
    }))
}

fn one_of<T>(names: impl Iterator<Item = PossibleValue>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

fn constant(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in `-c floors=12`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn table(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (predicate, path) =
        text.split_once('=').ok_or("write PREDICATE=FILE, as in `person=people.csv`")?;
    Ok((predicate.trim().to_owned(), path.into()))
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    const UNITS: [(&str, f64); 5] =
        [("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds = UNITS.iter().find_map(|(unit, seconds)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * seconds)
    });
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("write seconds, or a number with ms, s, m or h")
}
