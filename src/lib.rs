//! Distributed priority synthesis.

mod cli;
mod control;
mod diagram;
mod examples;
mod explicit;
mod export;
mod files;
mod import;
mod model;
#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use control::{Control, Phase, Stop};
pub use explicit::Snapshot;
pub use model::{Arrow, InvalidModel, LoadError, Priority, Problem, Project, System};
