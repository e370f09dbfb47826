//! Finding rules. Nothing leaves this module as a solution before `verify` has accepted it.
//!
//! Each part uses only those below it:
//!
//! | Part | Job |
//! |---|---|
//! | `inquiry` | All that `game` sees. |
//! | `improve` | From a first solution to a better one: livelier, fewer rules, fewer arrows. |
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
mod improve;
pub(crate) mod inquiry;
mod options;
mod problem;
mod shortcut;
mod solution;
#[cfg(test)]
mod tests;

pub(crate) use clauses::missing_arrows;
pub use options::{Options, Prefer, Refine};
pub use solution::{Solution, Synthesis};

use self::improve::Keeper;
use self::problem::{Answer, Ground, Setting};
use crate::control::Control;
use crate::model::{Priority, Rule, System};
use crate::verify::Exploration;
use crate::work::Meter;

/// Finds rules that make a system safe and keep its `keep_alive` interactions alive, or proves
/// that there are none. The same input gives the same rules, unless a limit cuts the search short.
pub fn synthesise(system: &System, options: Options, control: &Control) -> Synthesis {
    synthesise_with(system, options, control, |_| ())
}

/// Like [`synthesise`], and shows `announce` the first solution and each better one.
pub(crate) fn synthesise_with(
    system: &System,
    options: Options,
    control: &Control,
    mut announce: impl FnMut(&Solution),
) -> Synthesis {
    let meter = Meter::new(control);
    let exploration = Exploration::for_search(system);
    let mut keeper = Keeper::new(system, &exploration, options.prefer, &mut announce);
    let mut search = || {
        let ground = Ground::new(system, exploration.encoding(&meter)?, &meter)?;
        let setting = Setting::new(&ground, options.refine);
        let Answer::Rules(rules) = first::solve(&setting, &meter)? else {
            return Ok(());
        };
        keeper.start_with(rules, &meter)?;
        improve::improve(&setting, &mut keeper, options, control, &meter)
    };
    let ending = search();
    keeper.conclude(ending)
}

/// A solution that differs from all of `seen`, found by doing without one of their rules at a
/// time. `Impossible` here only means that this turned up nothing new.
pub(crate) fn another(
    system: &System,
    options: Options,
    seen: &[Vec<Priority>],
    control: &Control,
) -> Synthesis {
    let seen: Vec<Vec<Rule>> = seen
        .iter()
        .filter_map(|rules| system.resolve_rules(rules).ok())
        .collect();
    improve::another(system, options, &seen, control)
        .unwrap_or_else(|halt| Synthesis::Unknown(halt.into()))
}

/// Finds the fewest extra arrows with which a solution exists, and rules to go with them.
///
/// "Impossible" means that no arrows would do. The effort on the count is bounded; see
/// [`Solution::proved_fewest`].
pub fn suggest(system: &System, refine: Refine, control: &Control) -> Synthesis {
    improve::suggest(system, refine, control).unwrap_or_else(|halt| Synthesis::Unknown(halt.into()))
}
