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
//! What this documentation shows is kept working in later releases. Hidden items serve the
//! package's own binary and benchmarks, and carry no such promise.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Much of the crate serves only the window; the default build is the one that finds dead code.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod cli;
mod control;
mod diagram;
mod examples;
mod explicit;
mod export;
mod files;
mod game;
mod import;
mod model;
mod peer;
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
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use control::{Control, Phase, Stop};
pub use explicit::Snapshot;
pub use model::{Arrow, InvalidModel, LoadError, Priority, Problem, Project, System, Wait};
#[doc(hidden)]
pub use peer::answer_set_program;
pub use symbolic::Count;
pub use synth::{Options, Prefer, Refine, Solution, Synthesis, suggest, synthesise};
pub use verify::{Counterexample, Liveness, Verdict, Verification, check, check_with_waits};
