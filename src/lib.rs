//! Distributed priority synthesis.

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
mod symbolic;
mod synth;
#[cfg(test)]
mod testing;
mod verify;
mod work;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::Offscreen;
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use control::{Control, Phase, Stop};
pub use explicit::Snapshot;
pub use model::{Arrow, InvalidModel, LoadError, Priority, Problem, Project, System};
pub use symbolic::Count;
pub use synth::{Options, Prefer, Refine, Solution, Synthesis, suggest, synthesise};
pub use verify::{Counterexample, Liveness, Verdict, Verification, check};
