//! Distributed priority synthesis: local rules that keep a system of synchronising components free
//! of deadlock and risk, using only the communication that its architecture allows.
//!
//! Load a [`Project`], validate it into a [`System`], and pass that to [`check`], [`synthesise`] or
//! [`suggest`]. A [`Control`] sets limits, follows progress and cancels.
//!
//! ```
//! use giveway::{Control, Options, Project, Synthesis, System, Verdict, check, synthesise};
//!
//! let project = Project::from_ron(include_str!("../examples/workers.ron"))?;
//! let (system, control) = (System::new(&project)?, Control::default());
//! assert_eq!(check(&system, &[], &control)?.verdict(), Verdict::Unsafe);
//!
//! let Synthesis::Solved(solution) = synthesise(&system, Options::default(), &control) else {
//!     panic!("two workers that inform each other can take turns");
//! };
//! assert_eq!(check(&system, solution.rules(), &control)?.verdict(), Verdict::Safe);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The command line is built on this interface alone, so all that it does can be done from Rust:
//!
//! | To | Use |
//! |---|---|
//! | Read a file, with the places of its problems | [`Loaded`], [`Project::validate`] |
//! | Size a family, or write its members out | [`Project::set_constant`], [`Project::unfold`] |
//! | Verify | [`check`], [`Check`] |
//! | Ask what a scan cycle will do | [`Check::scan`] |
//! | Synthesise, suggest arrows, narrow the start, keep the ideal | [`Request`], [`Options`] |
//! | Learn why there is no solution | [`Request::explain`] |
//! | Keep a solution, with its arrows and its start | [`Solution::store_in`], [`Project::save`] |
//! | Print an answer as text or JSON | [`Report`] |
//! | Convert from and to other formats | [`import`], [`export`] |
//! | Hold the logs of running hosts against the model | [`Replay`] |
//! | Get a model to try | [`examples`] |
//!
//! What this documentation shows is kept working in later releases. Hidden items serve the
//! package's own binary and benchmarks, and carry no such promise.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Much of the crate serves only the window; the default build is the one that finds dead code.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

extern crate self as giveway;

#[cfg(feature = "gui")]
mod app;
// The binary compiles `cli` as its own, where only what is public can be named. This copy serves
// programs that call `run_command_line`.
#[allow(
    unreachable_patterns,
    reason = "the binary must allow for new variants"
)]
mod cli;
mod control;
mod deploy;
mod diagram;
pub mod examples;
mod explicit;
pub mod export;
mod files;
mod game;
pub mod import;
mod model;
mod peer;
mod placement;
mod report;
pub mod scan;
mod symbolic;
mod synth;
#[cfg(test)]
mod testing;
mod verify;
mod words;
mod work;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::Offscreen;
#[cfg(feature = "gui")]
pub use app::run as open_editor;
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use control::{Control, DEFAULT_MEMORY_LIMIT, Phase, Stop};
pub use deploy::{Log, LogError, Replay, ReplayEnd};
pub use explicit::{NamedRun, Snapshot};
pub use game::Explanation;
pub use model::{
    Arrow, InvalidModel, LoadError, Loaded, Position, Priority, Problem, Project, System,
    Validation, Wait,
};
#[doc(hidden)]
pub use peer::answer_set_program;
pub use placement::{Agreement, PlaceError, Placement, place};
pub use report::Report;
pub use symbolic::Count;
pub use synth::{
    NarrowStart, Offer, Options, Prefer, Refine, Request, Solution, Synthesis, Trade, suggest,
    synthesise,
};
pub use verify::{Check, Counterexample, Liveness, Verdict, Verification, check, check_with_waits};
