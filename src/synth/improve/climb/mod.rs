//! The search for the most states kept, on a game that is small enough to list.
//!
//! Which rules keep the most cannot be read off the error points: a rule that blocks little may
//! cut the only way into half of the system. So candidates have to be tried, by the thousand, and on
//! a listed game a try takes microseconds. Each round undoes a part of the present order, repairs
//! it in another way, and goes on from the result unless that is worse.

mod board;
mod repair;
mod rounds;
mod survey;

pub(super) use board::Board;
pub(super) use rounds::Climb;
