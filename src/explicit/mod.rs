//! The semantics, one state at a time: for simulation and runs, and as the yardstick of the
//! symbolic engine. It knows nothing of BDDs.

mod failure;
mod graph;
mod outcomes;
mod relevance;
mod run;
mod run_file;
mod space;
mod standstill;
mod state;
mod stepper;
mod trap;

pub(crate) use failure::Failure;
pub(crate) use graph::{Graph, Rows, Subgraph};
pub(crate) use outcomes::Outcomes;
pub(crate) use relevance::relevant_steps;
pub(crate) use run::Run;
pub(crate) use run_file::LocalSnapshot;
pub use run_file::{NamedRun, Snapshot};
pub(crate) use space::StateSpace;
pub(crate) use standstill::{Knot, Link, Standstill};
pub(crate) use state::{State, starts};
pub(crate) use stepper::{Status, Stepper};
pub(crate) use trap::Trap;
