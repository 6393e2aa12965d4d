//! The commands that take the files and the steps so far as one program.

use evolp::{
    Error, Evolution, Export, Language, Options, Printer, Program, Search, Semantics, Session,
    Variant,
};

use super::{futures, paths};
use crate::cli::status::{Failure, Outcome};
use crate::cli::{load, output};

/// How many models of a state are compared, as in `evolp diff`.
const MODELS: usize = 1000;

pub(super) fn translate(session: &Session, to: &str, out: &mut Printer) -> Outcome<()> {
    let export = match to.trim_start_matches("--to").trim_start_matches([' ', '=']) {
        "" | "evolp" => Export::Evolp,
        "asp" => Export::Asp,
        "dlp" => Export::Dlp,
        "updated" => Export::Updated,
        _ => {
            return Err(
                Error::usage("`:translate` takes `evolp`, `asp`, `dlp` or `updated`").into()
            );
        }
    };
    let warnings = session.to_program()?.export(export, None, out);
    output::report(&warnings.map_err(|it| it.io_error().map_or(it.into(), Failure::Output))?);
    Ok(())
}

/// `options` are those of the command line.
pub(super) fn diff(
    session: &Session,
    what: &str,
    (options, search): (&Options, &Search),
    out: &mut Printer,
) -> Outcome<()> {
    let (what, search) = futures::with_depth(what, search)?;
    let is_flag = |word: &str| word.trim_start_matches("--") == "futures";
    let (first, rest) = what.split_once(' ').unwrap_or((what, ""));
    let (start, last) = what.rsplit_once(' ').unwrap_or_default();
    let without_flag = is_flag(first).then_some(rest).or(is_flag(last).then_some(start));
    if without_flag.is_none() && search.depth.is_some() {
        return Err(Error::usage("`--depth` is for `:diff futures`").into());
    }
    let (what, program) = (without_flag.unwrap_or(what).trim(), session.to_program()?);
    let mut options = options.clone();
    (options.steps, options.history) = (None, false);
    options.models = if options.models == 0 { 0 } else { options.models.max(MODELS) };
    let programs = match meanings(what, program.language()) {
        Some(meanings) => {
            let variant = |(name, semantics, evolution): Meaning| {
                let mut options = options.clone();
                options.semantics = semantics.or(options.semantics);
                options.evolution = evolution.or(options.evolution);
                Ok((name.to_owned(), Program::new(program.input().clone(), &options)?))
            };
            meanings.into_iter().map(variant).collect::<evolp::Result<Vec<_>>>()?
        }
        None => {
            let files = paths::several(what.trim_start_matches("--against").trim_start());
            if !files.first().is_some_and(|first| first.exists()) {
                let usage = "`:diff` takes `semantics`, names such as `union intersection`, or a file that exists";
                return Err(Error::usage(usage).into());
            }
            let own = Program::new(program.input().clone(), &options)?;
            let other =
                load::read(&files, Language::from_path(&files[0]).or(Some(program.language())))?;
            options.minimal &= other.language() == Language::Dlp;
            vec![
                ("this session".to_owned(), own),
                (files[0].display().to_string(), Program::new(other, &options)?),
            ]
        }
    };
    let variants: Vec<_> = programs.iter().map(|(name, it)| Variant::new(name, it)).collect();
    let comparison = match without_flag {
        Some(_) => evolp::diff_futures(&variants, &search),
        None => evolp::compare(&variants, None),
    }?;
    output::report(&comparison.warnings);
    Ok(out.comparison(&comparison)?)
}

type Meaning = (&'static str, Option<Semantics>, Option<Evolution>);

/// `None` unless the words name at least two. The flags of `evolp diff` are read too.
fn meanings(words: &str, language: Language) -> Option<Vec<Meaning>> {
    let evolutions = Evolution::ALL.iter().map(|&it| (it.name(), None, Some(it)));
    let semantics = Semantics::WITH_WELL_FOUNDED.iter().map(|&it| (it.name(), Some(it), None));
    let words = words.split([' ', ',', '=']).map(|word| word.trim_start_matches("--"));
    let words: Vec<&str> = words.filter(|&word| !word.is_empty() && word != "all").collect();
    let stable = semantics.clone().take(Semantics::ALL.len());
    match words[..] {
        [] if language == Language::Dlp => Some(stable.collect()),
        ["semantics"] => Some(stable.collect()),
        [] | ["evolution"] => Some(evolutions.collect()),
        _ => {
            let all = evolutions.chain(semantics);
            let names = words.iter().filter(|word| !["semantics", "evolution"].contains(word));
            let named = names.map(|word| all.clone().find(|it| it.0 == *word));
            named.collect::<Option<Vec<_>>>().filter(|named| named.len() > 1)
        }
    }
}
