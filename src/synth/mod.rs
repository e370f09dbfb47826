//! Finding rules and waits. Nothing leaves this module as a solution before `verify` has accepted it.
//!
//! Each part uses only those below it:
//!
//! | Part | Job |
//! |---|---|
//! | `request` | The one canonical problem, and which searches answer each question about it. |
//! | `inquiry` | All that `game` sees. |
//! | `improve` | From a first solution to a better one: livelier, fewer rules, fewer arrows. |
//! | `trade` | What further arrows buy, and which offer answers which question. |
//! | `waits` | Waits that carry out the ideal or a part of it, and the arrows that they need. |
//! | `ideal` | What a controller that sees everything would keep. |
//! | `first` | Races the searches for a first solution, or a proof that there is none. |
//! | `shortcut` | Searches that can only find. |
//! | `exact` | Searches that can prove. |
//! | `clauses` | Orders that satisfy clauses. |
//! | `problem` | What is asked: settings, alphabets, frames and positions. |
//! | `effort` | Every budget and share. |

mod clauses;
mod effort;
mod exact;
mod first;
mod ideal;
mod improve;
pub(crate) mod inquiry;
mod losses;
mod options;
mod problem;
mod request;
mod shortcut;
mod solution;
#[cfg(test)]
mod tests;
mod trade;
mod waits;

pub use ideal::NarrowStart;
pub(crate) use losses::Losses;
pub(crate) use options::Aim;
pub use options::{Options, Prefer, Refine};
pub use request::Request;
pub(crate) use request::{Scope, appraise};
pub use solution::{Solution, Synthesis};
pub use trade::{Offer, Trade};

use crate::control::Control;
use crate::model::System;

/// Finds rules, or waits if they are allowed, that make a system safe and keep its `keep_alive`
/// interactions alive; or proves that there are none. The same input gives the same answer, unless
/// a limit cuts the search short.
pub fn synthesise(system: &System, options: Options, control: &Control) -> Synthesis {
    Request::new(system, options).synthesise(control)
}

/// Finds the fewest extra arrows with which a solution exists, and a solution to go with them. It
/// has waits only if the project allows them.
///
/// "Impossible" means that no arrows would do. The effort on the count is bounded; see
/// [`Solution::proved_fewest`]. A [`Request`] takes every option.
pub fn suggest(system: &System, refine: Refine, control: &Control) -> Synthesis {
    Request::new(system, Options::default().with_refine(refine)).suggest(control)
}
