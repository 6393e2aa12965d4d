//! `diff --futures`: the shortest future on which variants part.

use evolp_languages::Language;

use super::ask::at_the_end;
use super::goal::Goal;
use super::lane::Start;
use super::outcome::Future;
use super::search::{Searched, search};
use super::settings::Search;
use crate::diff::{Comparison, Variant, compare_as, have_one_text};
use crate::error::{Error, ErrorKind, Result};
use crate::program::Program;
use crate::session::Session;

/// Gives the variants the same steps after their last states, and looks for a shortest future
/// after which they differ, or whose last step only some of them take. The `#may`s of all count.
///
/// The comparison is that of the state at the end of [`Comparison::future`]. Earlier states are
/// not compared, so an amended program may be longer. Errors are as for [`Program::plan`].
///
/// ```
/// use evolp::{Language, Options, Program, Search, Variant, diff_futures};
///
/// let parse = |text| Program::parse(Language::Lups, text, &Options::default());
/// let old = parse("assert in <- badge.  #may assert badge.  #may assert banned.")?;
/// let new = parse("assert in <- badge, not banned.")?;
/// let variants = [Variant::new("old", &old), Variant::new("new", &new)];
/// let comparison = diff_futures(&variants, &Search::default())?;
/// assert_eq!(comparison.future.unwrap().steps, ["assert badge.", "assert banned."]);
/// assert_eq!(comparison.differences[0].atoms[0].atom, "in");
/// # Ok::<(), evolp::Error>(())
/// ```
pub fn diff_futures(variants: &[Variant], settings: &Search) -> Result<Comparison> {
    let programs: Vec<&Program> = variants.iter().map(|variant| variant.program).collect();
    let Some(leader) = programs.first() else { return Ok(Comparison::default()) };
    if let Some(other) = programs.iter().find(|it| syntax(it) != syntax(leader)) {
        let (one, other) = (leader.language(), other.language());
        return Err(Error::usage(format!(
            "both programs have to take the same steps, but .{one} and .{other} write them differently"
        )));
    }
    let sessions: Vec<Session> = programs.iter().map(|it| at_the_end(it)).collect::<Result<_>>()?;
    let starts = sessions.iter().map(|session| Start::new(session, &programs, &settings.may, &[]));
    let starts: Vec<Start> = starts.collect::<Result<_>>()?;
    let Searched { found, coverage, warnings, partial } =
        search(&starts, &Goal::Difference, settings)?;
    let mut comparison = match found {
        Some((steps, _)) => compare_after(variants, &sessions, &steps)?,
        None => {
            let names = variants.iter().map(|variant| variant.name.clone()).collect();
            Comparison { names, partial, ..Comparison::default() }
        }
    };
    let mut warnings = [&starts[0].warnings[..], &warnings, &comparison.warnings].concat();
    let mut told = std::collections::BTreeSet::new();
    warnings.retain(|warning| told.insert(warning.to_string()));
    (comparison.warnings, comparison.coverage) = (warnings, Some(coverage));
    Ok(comparison)
}

/// The language whose steps the program's are written as.
fn syntax(program: &Program) -> Language {
    match program.language() {
        Language::Epi | Language::Dlp => Language::Evolp,
        language => language,
    }
}

fn compare_after(
    variants: &[Variant],
    sessions: &[Session],
    steps: &[String],
) -> Result<Comparison> {
    let (mut programs, mut futures) = (Vec::new(), Vec::new());
    for session in sessions {
        let future = match Future::taken(&mut session.clone(), steps.to_vec(), false) {
            Err(error) if error.kind() == ErrorKind::NoModel => {
                Future::taken(&mut session.clone(), steps.to_vec(), true)
            }
            future => future,
        }?;
        programs.push(future.to_program()?);
        futures.push(future);
    }
    let length = |program: &Program| program.last_state().saturating_sub(program.first_state());
    let shortest = programs.iter().map(length).min().unwrap_or_default();
    let longer = variants.iter().zip(&programs).map(|(variant, program)| Variant {
        skip: length(program) - shortest,
        ..Variant::new(&variant.name, program)
    });
    let longer: Vec<Variant> = longer.collect();
    let last = programs[0].last_state();
    let comparison = compare_as(&longer, Some(last..=last), have_one_text(variants))?;
    let continued = futures.iter().cloned().zip(longer.iter().map(|it| it.skip)).collect();
    Ok(Comparison { future: futures.into_iter().next(), continued, ..comparison })
}
