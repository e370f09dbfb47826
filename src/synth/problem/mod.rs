//! What is asked, from the general to the particular.
//!
//! A [`Ground`] is the system's state space. A [`Setting`] adds what rules may say and must
//! achieve. A [`Frame`] lists the pairs of cases that are fixed or still open, and a [`Position`]
//! knows which states are lost in a frame.

mod alphabet;
mod frame;
mod goal;
mod ground;
mod order;
mod position;
mod setting;
mod spelling;
mod trial;

pub(super) use alphabet::{Alphabet, CaseId, Pair, smallest_part};
pub(super) use frame::Decisions;
pub(crate) use frame::Frame;
pub(crate) use goal::Goal;
pub(crate) use ground::Ground;
pub(super) use order::Order;
pub(crate) use position::Position;
pub(crate) use setting::Setting;
pub(super) use spelling::widenings;
pub(super) use trial::Trial;

/// How a search ends. Its rules are not verified yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Rules(Vec<crate::model::Rule>),
    Impossible,
}
