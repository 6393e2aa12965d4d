//! Compares variants of a program, or different programs, state by state.

mod cause;
mod compare;
mod difference;
mod listing;
mod lockstep;
mod patch;
mod rejection;

pub use cause::{Cause, Rejection};
pub use compare::{Comparison, compare, compare_states, diff};
pub(crate) use compare::{compare_as, have_one_text};
pub use difference::{AtomDifference, Difference, Variant};
pub(crate) use listing::{Alike, costs_differ, differ, models_differ};
pub(crate) use patch::unified;
pub use patch::{patches, patches_of_states};
