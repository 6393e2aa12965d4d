//! Finds the states in which variants differ.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::cause::{self, Cause};
use super::difference::{Difference, Variant};
use super::listing::{costs_differ, differing_atoms, list_alike, models_differ};
use super::lockstep::{Lockstep, Reached};
use crate::error::{Diagnostic, Result};
use crate::futures::{Coverage, Future};
use crate::program::Program;

/// Where some programs differ. Lists with one entry a variant are in the order of the programs.
///
/// It prints as the report of `evolp diff`, and serializes as its JSON.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// The names of the variants.
    pub names: Vec<String>,
    /// The states whose shown models differ, in order.
    pub differences: Vec<Difference>,
    /// The states that had too many models to list, and agree as far as they were compared.
    pub partial: Vec<u32>,
    /// For variants of one text: the assertions that led to the first difference.
    pub causes: Vec<Cause>,
    /// How many states were compared.
    pub compared: u32,
    /// The predicates, as `name/arity`, that some variant has on demand in some state. There, only
    /// the atoms that a variant lists were compared, by asking the others for them.
    pub on_demand: Vec<String>,
    /// What evaluation went past in any variant, such as a division by zero.
    pub warnings: Vec<Diagnostic>,
    /// From [`diff_futures`](crate::diff_futures): the steps that lead to the difference, with the
    /// changes of the first variant.
    pub future: Option<Future>,
    /// From [`diff_futures`](crate::diff_futures): how far the search went.
    pub coverage: Option<Coverage>,
    /// That future as each variant has it, and how many of its states to skip.
    pub(crate) continued: Vec<(Future, u32)>,
    /// Whether the variants differ in their options alone.
    pub(crate) is_of_one_text: bool,
}

impl Comparison {
    /// Whether no difference was found.
    pub fn is_same(&self) -> bool {
        self.differences.is_empty() && self.future.is_none()
    }
}

/// Runs the programs side by side, first state against first state, and compares their models.
///
/// ```
/// use evolp::{Evolution, Language, Options, Program, Truth, diff};
///
/// let text = "assert a <- not b. assert b <- not a. #update. assert c when a.";
/// let variant = |evolution| {
///     let mut options = Options::default();
///     options.evolution = Some(evolution);
///     Program::parse(Language::Lups, text, &options)
/// };
/// let comparison = diff(&[variant(Evolution::Union)?, variant(Evolution::Intersection)?])?;
/// let first = &comparison.differences[0];
/// assert_eq!((first.state, &*first.atoms[0].atom), (2, "c"));
/// assert_eq!(first.atoms[0].truth, [Truth::True, Truth::False]);
/// assert_eq!(comparison.causes[0].statement, "assert c when a.");
/// # Ok::<(), evolp::Error>(())
/// ```
pub fn diff(programs: &[Program]) -> Result<Comparison> {
    let numbered = (1..).zip(programs).map(|(n, it)| Variant::new(format!("program {n}"), it));
    compare(&numbered.collect::<Vec<_>>(), None)
}

/// As [`diff`], for variants that have names and may skip states. `only` is the one state to
/// compare, as the first variant counts.
pub fn compare(variants: &[Variant], only: Option<u32>) -> Result<Comparison> {
    compare_states(variants, only.map(|state| state..=state))
}

/// As [`compare`], for a range of states.
pub fn compare_states(
    variants: &[Variant],
    only: Option<RangeInclusive<u32>>,
) -> Result<Comparison> {
    compare_as(variants, only, have_one_text(variants))
}

/// Whether the variants differ in their options alone.
pub(crate) fn have_one_text(variants: &[Variant]) -> bool {
    variants.iter().all(|variant| {
        let (one, other) = (&variant.program.input, &variants[0].program.input);
        variant.skip == 0 && one.language == other.language && one.texts().eq(other.texts())
    })
}

pub(crate) fn compare_as(
    variants: &[Variant],
    only: Option<RangeInclusive<u32>>,
    is_of_one_text: bool,
) -> Result<Comparison> {
    if variants.is_empty() {
        return Ok(Comparison::default());
    }
    let names = variants.iter().map(|variant| variant.name.clone()).collect();
    let mut comparison = Comparison { names, is_of_one_text, ..Comparison::default() };
    let mut runs = Lockstep::new(variants, only.clone())?;
    let mut on_demand = BTreeSet::new();
    // While all has been equal, equal changes prove that it still is, without listing the states.
    let mut by_changes = comparison.is_of_one_text && only.is_none();
    while let Some(number) = runs.advance()? {
        comparison.compared += 1;
        if by_changes && runs.change_alike()? {
            continue;
        }
        let listings = runs.list()?;
        let atoms = differing_atoms(&listings);
        by_changes &= list_alike(&listings);
        let states: Vec<_> = listings.into_iter().map(|it| it.map(|it| it.state)).collect();
        on_demand.extend(states.iter().flatten().flat_map(|state| state.on_demand.clone()));
        if !atoms.is_empty() || models_differ(&states) || costs_differ(&states) {
            by_changes = false;
            comparison.differences.push(Difference { state: number, atoms, variants: states });
            if runs.reached().any(|reached| reached == Reached::Absent) {
                break;
            }
        } else if states.iter().flatten().any(|state| !state.complete) {
            comparison.partial.push(number);
        }
    }
    comparison.warnings = runs.take_warnings();
    comparison.on_demand = on_demand.into_iter().collect();
    if let Some(difference) = comparison.differences.first().filter(|_| comparison.is_of_one_text) {
        comparison.causes = cause::find(variants, difference)?;
    }
    Ok(comparison)
}
