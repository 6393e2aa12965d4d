//! The commands that search the futures of the current state.

use evolp::{Error, Printer, Property, Result, Search, Session};

use crate::cli::output;
use crate::cli::status::Outcome;

/// Takes `--depth N` off the end of a command.
pub(super) fn with_depth<'a>(text: &'a str, search: &Search) -> Result<(&'a str, Search)> {
    let mut search = search.clone();
    let flag =
        text.rsplit_once("--depth").filter(|(rest, _)| rest.is_empty() || rest.ends_with(' '));
    let Some((rest, depth)) = flag else { return Ok((text, search)) };
    let depth = depth.trim_start_matches([' ', '=']).parse();
    search.depth =
        Some(depth.map_err(|_| Error::usage("`--depth` comes last, with a number of steps"))?);
    Ok((rest.trim_end(), search))
}

pub(super) fn plan(
    session: &Session,
    query: &str,
    search: &Search,
    out: &mut Printer,
) -> Outcome<()> {
    let (query, search) = &with_depth(query, search)?;
    if query.is_empty() {
        return Err(Error::usage("`:plan` needs a query, as in `:plan open`").into());
    }
    let plan = session.plan(query, search)?;
    output::report(&plan.warnings);
    Ok(out.plan(&plan)?)
}

pub(super) fn verify(
    session: &Session,
    property: &str,
    search: &Search,
    out: &mut Printer,
) -> Outcome<()> {
    let (property, search) = &with_depth(property, search)?;
    let property = property.trim_start_matches("--");
    let property = match property.split_once(' ').unwrap_or((property, "")) {
        ("", _) => None,
        ("consistent", "") => Some(Property::Consistent),
        ("never", query) => Some(Property::Never(query.into())),
        ("always", query) => Some(Property::Always(query.into())),
        _ => {
            return Err(Error::usage(
                "`:verify` takes `never QUERY`, `always QUERY` or `consistent`",
            )
            .into());
        }
    };
    let verification = session.verify(property.as_slice(), search)?;
    output::report(&verification.warnings);
    Ok(out.verification(&verification)?)
}

/// Without a text, takes back all that were offered.
pub(super) fn offer(session: &Session, may: &str, search: &mut Search) -> Result<()> {
    if may.is_empty() {
        search.may.clear();
        output::note("only the program's own `#may`s are left");
        return Ok(());
    }
    // A search of no steps reads the text, so that a faulty one is not kept.
    let mut trial = search.clone();
    (trial.may, trial.depth) = (vec![may.into()], Some(0));
    session.verify(&[], &trial)?;
    search.may.append(&mut trial.may);
    Ok(())
}
