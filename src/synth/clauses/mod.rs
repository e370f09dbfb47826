//! Finding an order that satisfies clauses over pairs, perhaps under a ceiling on rules or arrows.

mod chains;
mod fare;
mod pairs;
mod proposer;
mod sat;
mod wording;

pub(crate) use fare::missing_arrows;
pub(super) use proposer::{Ceiling, Clause, Currency, Proposer};
