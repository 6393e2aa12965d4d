//! Runs as lines of text, and the patches between them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use similar::TextDiff;

use super::difference::Variant;
use super::listing::Listing;
use super::lockstep::{Lockstep, Reached};
use crate::error::Result;
use crate::render::text::cost_text;
use crate::report::Truth;

/// A unified patch from the first variant's run to that of each other variant. It is empty where
/// the two are the same. `only` is as for [`compare`](crate::compare).
pub fn patches(variants: &[Variant], only: Option<u32>) -> Result<Vec<String>> {
    patches_of_states(variants, only.map(|state| state..=state))
}

/// As [`patches`], for a range of states.
pub fn patches_of_states(
    variants: &[Variant],
    only: Option<RangeInclusive<u32>>,
) -> Result<Vec<String>> {
    let Some(leader) = variants.first() else { return Ok(Vec::new()) };
    let mut runs = Lockstep::new(variants, only)?;
    let mut texts = vec![String::new(); variants.len()];
    while let Some(number) = runs.advance()? {
        let listings = runs.list()?;
        let name = listings.iter().flatten().find_map(|it| it.state.name.as_deref());
        let title = name.map_or(format!("state {number}"), |it| format!("state {number} ({it})"));
        for ((text, listing), reached) in texts.iter_mut().zip(listings).zip(runs.reached()) {
            text.extend(listing.filter(|_| reached == Reached::State).map(|it| lines(&title, &it)));
        }
    }
    let others = variants.iter().zip(&texts).skip(1);
    Ok(others.map(|(other, text)| unified([&leader.name, &other.name], &texts[0], text)).collect())
}

/// Empty if the texts are equal.
pub(crate) fn unified(names: [&str; 2], old: &str, new: &str) -> String {
    TextDiff::from_lines(old, new).unified_diff().header(names[0], names[1]).to_string()
}

/// One line for each atom, and one for each model if there are several.
fn lines(title: &str, listing: &Listing) -> String {
    let (state, mut text) = (&listing.state, format!("{title}\n"));
    let atoms: BTreeSet<_> = listing.atoms().collect();
    let with_truths = || atoms.iter().map(|atom| (atom, listing.truth(atom)));
    let certain = with_truths().filter(|&(_, truth)| truth == Truth::True);
    text.extend(certain.map(|(atom, _)| format!("  {atom}\n")));
    let others = with_truths().filter(|(_, truth)| !matches!(truth, Truth::True | Truth::False));
    text.extend(others.map(|(atom, truth)| format!("  {atom} ({truth})\n")));
    if let Some(cost) = &state.cost {
        text += &format!("  (cost {})\n", cost_text(cost));
    }
    match state.models.len() {
        _ if !state.complete => text += "  (too many models to compare)\n",
        0 => text += "  (no model)\n",
        1 => {}
        _ => text.extend(state.models.iter().map(|model| {
            let own = model.iter().filter(|atom| state.unknown.binary_search(atom).is_ok());
            format!("  model {{{}}}\n", own.map(|atom| &**atom).collect::<Vec<_>>().join(", "))
        })),
    }
    text
}
