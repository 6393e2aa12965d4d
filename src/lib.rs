//! Knowledge bases whose rules change: LUPS, EPI, revision programs, dynamic logic programs and
//! Epilog, all translated into EVOLP and run on one engine.
//!
//! A [`Program`] is source text that has been checked. Run it to the end with [`Program::states`],
//! compare variants of it with [`diff`], or open a [`Session`] and give it steps as they arrive.
//!
//! Results are plain data. They serialize as the JSON that the command prints, and a [`Printer`]
//! writes them as its text. The default feature `cli` builds that command; a dependent crate can
//! turn it off.
//!
//! ```
//! use evolp::{Language, Options, Program, Session, Truth};
//!
//! let program = Program::parse(Language::Lups, "always lit when switch.", &Options::default())?;
//! let mut session = Session::new(&program)?;
//! session.step("assert event switch.")?;
//! let changes = session.step("")?;
//! assert_eq!(changes.added, ["lit"]);
//! assert_eq!(changes.removed, ["switch"]);
//! assert_eq!(session.query("lit, not switch")?.truth, Truth::True);
//! # Ok::<(), evolp::Error>(())
//! ```
#![warn(missing_docs)]

mod at;
mod cases;
mod check;
mod diff;
mod driver;
mod error;
mod explain;
mod export;
mod futures;
mod input;
mod journal;
mod options;
mod picture;
mod program;
mod query;
mod render;
mod report;
mod run;
mod session;
mod term;
mod witness;
mod yaml;

pub use cases::{CaseFile, CaseResult};
pub use check::NecessaryChange;
pub use diff::{
    AtomDifference, Cause, Comparison, Difference, Rejection, Variant, compare, compare_states,
    diff, patches, patches_of_states,
};
pub use error::{Diagnostic, DiagnosticKind, Error, ErrorKind, Location, Result};
pub use evolp_core::numbers::Decimal;
pub use evolp_core::{Evolution, Limits, Progress, Semantics, Statistics};
pub use evolp_languages::Language;
pub use explain::{Conflict, ConflictMember, ExplainOptions, Explanation, ListedRule, Rules};
pub use export::{Export, Passage};
pub use futures::{Coverage, Future, Plan, Property, Search, Verdict, Verification, diff_futures};
pub use input::Input;
pub use journal::Resumed;
pub use options::Options;
pub use picture::{Picture, PictureFormat};
pub use program::Program;
pub use query::Query;
pub use render::{Printer, Table};
pub use report::{Answer, Atom, Binding, Changes, State, Truth};
pub use run::{Run, States};
pub use session::Session;
pub use term::Term;
pub use witness::{WitnessState, Witnesses};

// Version 0.1.0 exported the command's `main`, so the library builds the binary's source too.
#[cfg(feature = "cli")]
extern crate self as evolp;
#[cfg(feature = "cli")]
#[expect(clippy::field_reassign_with_default, reason = "the binary cannot use struct literals")]
mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
