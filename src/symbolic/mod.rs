//! Sets of states as BDDs: encoding, variable order, reachability and shortest runs.
//!
//! Only `bdd` names the BDD crate, whose sets are the currency here; `kernel` does the long work
//! on them. This layer knows nothing of searching or of verdicts.

mod attractor;
mod bdd;
mod compile;
pub(crate) mod condition;
mod count;
mod distance;
mod encoding;
mod endless;
mod failures;
mod fence;
mod fields;
mod fixpoint;
mod holding;
mod ideal;
mod implied;
mod interaction;
mod kernel;
mod layout;
mod machine;
mod order;
mod relation;
mod scanning;
#[cfg(test)]
mod tests;
mod trace;
mod tuning;

pub(crate) use attractor::{Escapes, Player, attractor, next_layer};
pub(crate) use compile::split;
pub use count::Count;
pub(crate) use encoding::Encoding;
pub(crate) use fixpoint::{Closure, Direction, Saturator};
pub(crate) use holding::Holding;
pub(crate) use ideal::{ControlProblem, Ideal};
pub(crate) use layout::Field;
pub(crate) use machine::Machine;
pub(crate) use relation::Relation;
pub(crate) use tuning::{Use, first_start};

/// A set of states.
pub(crate) type States = bdd::Formula<bdd::OfStates>;
