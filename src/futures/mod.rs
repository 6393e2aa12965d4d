//! Questions about the steps that `#may` offers: plans, invariants, and futures on which variants
//! part. All three are one breadth-first search over the engine's own states.

mod answers;
mod ask;
mod bits;
mod crew;
mod explorer;
mod frontier;
mod goal;
mod graph;
mod lane;
mod memo;
mod offers;
mod outcome;
mod parting;
mod relevance;
mod search;
mod settings;
mod steps;
mod visited;

pub(crate) use ask::at_the_end;
pub(crate) use graph::Graph;
pub use outcome::{Coverage, Future, Plan, Verdict, Verification};
pub use parting::diff_futures;
pub use settings::{Property, Search};
