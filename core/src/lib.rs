//! The EVOLP engine: terms, rules, the knowledge base, evaluation, solving, evolution and queries.
//!
//! This crate serves the `evolp` crate, which is the stable interface.

pub mod analysis;
mod arena;
mod budget;
mod engine;
mod error;
pub mod functions;
#[cfg(feature = "fuse")]
pub mod fuse;
mod ground;
mod knowledge;
pub mod numbers;
mod options;
mod report;
mod rules;
pub mod slots;
mod solve;
mod store;
pub mod syntax;
mod terms;
pub mod unfold;

pub use engine::{Doubt, Engine, Image, Input, PackedState, Question, explain};
pub use error::{Error, ErrorKind, Limit, Result, Warning};
pub use knowledge::Commands;
pub use options::{Evolution, Limits, Options, Semantics, UnknownName};
pub use report::{
    Answer, Assertion, Binding, Branch, Changes, Choice, Cost, Edge, Observer, Progress,
    RuleInForce, State, Statistics, Text, Truth,
};
