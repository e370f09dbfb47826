//! Sets of states as BDDs: encoding, variable order, reachability and shortest runs.
//!
//! Only `bdd` names the BDD crate. This layer knows nothing of searching or of verdicts.

mod attractor;
mod bdd;
mod count;
mod distance;
mod encoding;
mod fixpoint;
mod machine;
mod order;
mod relation;
#[cfg(test)]
mod tests;
mod trace;
mod tuning;

pub(crate) use attractor::{Escapes, Player, attractor, next_layer};
pub use count::Count;
pub(crate) use encoding::Encoding;
pub(crate) use fixpoint::{Closure, Direction, Saturator};
pub(crate) use machine::Machine;
pub(crate) use relation::Relation;
pub(crate) use tuning::Use;

/// A set of states.
pub(crate) type States = bdd::Formula<bdd::OfStates>;
