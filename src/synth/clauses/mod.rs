//! Finding an order that satisfies clauses over pairs, perhaps under a ceiling on rules or arrows.

mod arrows;
mod chains;
mod pairs;
mod proposer;
mod sat;
mod wording;

pub(crate) use arrows::missing_arrows;
pub(super) use proposer::{Ceiling, Clause, Objective, Proposer};
