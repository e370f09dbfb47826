//! Waits: decentralised supervisors under partial observation of the state. Each component observes
//! itself and its informers, and an interaction waits if any participant says so.

mod arrows;
mod exact;
mod look_alike;
mod partial;

pub(super) use arrows::{Arrows, for_any_solution, for_the_ideal};
pub(super) use exact::{carrying_out, carrying_out_the_ideal};
pub(crate) use look_alike::{LookAlike, look_alike};
#[cfg(test)]
pub(super) use partial::on_sets;
pub(super) use partial::{Searching, search};
