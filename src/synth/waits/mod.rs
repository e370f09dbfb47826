//! Waits: decentralised supervisors under partial observation of the state. Each component observes
//! itself and its informers, and an interaction waits if any participant says so.

mod arrows;
mod exact;
mod look_alike;
mod partial;
mod shorter;

pub(super) use arrows::{Arrows, Stage, descend, fewer_for_a_solution, for_the_ideal};
pub(super) use exact::{carrying_out, carrying_out_the_ideal};
pub(crate) use look_alike::{LookAlike, look_alike};
pub(super) use partial::{Score, Searching, is_listed, nearby, on_sets, search, slices};
pub(super) use shorter::shorten;
