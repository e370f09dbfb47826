//! What is asked, from the general to the particular.
//!
//! An [`Arena`] is the system's state space. A [`Setting`] adds what rules may say and must
//! achieve. A [`Frame`] lists the pairs of cases that are fixed or still open, and a [`Position`]
//! knows which states are lost in a frame.

mod alphabet;
mod arena;
mod closed_loop;
mod frame;
mod goal;
mod order;
mod position;
mod setting;
mod spelling;

pub(super) use alphabet::{Alphabet, CaseId, Pair, smallest_part};
pub(crate) use arena::Arena;
pub(super) use closed_loop::ClosedLoop;
pub(super) use frame::Decisions;
pub(crate) use frame::Frame;
pub(crate) use goal::Goal;
pub(super) use order::Order;
pub(crate) use position::Position;
pub(crate) use setting::Setting;
pub(super) use spelling::widenings;

/// How a search ends. Its rules are not verified yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Rules(Vec<crate::model::Rule>),
    Impossible,
}
