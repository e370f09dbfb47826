//! All that `game` sees of the search: the problem, and a few questions about it.

use super::exact::{DirectFix, Fix};
use super::first::solve_aside;
pub(crate) use super::ideal::Study;
use super::problem::Answer;
pub(crate) use super::problem::{Arena, Frame, Goal, Position, Setting};
pub(crate) use super::waits::{LookAlike, look_alike};
use crate::explicit::State;
use crate::model::LabelId;
use crate::work::{Meter, Metered};

/// A state with a bad move, and the good moves that a rule could make it give way to.
pub(crate) struct Choice {
    pub state: State,
    pub bad_move: LabelId,
    pub escapes: Vec<LabelId>,
}

pub(crate) fn is_solvable(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<bool> {
    Ok(solve_aside(setting, meter)? != Answer::Impossible)
}

/// Choices that no rules can all settle, and would without any one of them. `None` if one set of
/// rules blocks every bad move.
pub(crate) fn smallest_clash(
    root: &Position<'_>,
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Choice>>> {
    let encoding = root.setting().arena.encoding;
    let region = root.good_moves(meter)?.reachable(encoding, meter)?;
    let fix = DirectFix::new(root, Some(&region), meter)?;
    let mut known = Vec::new();
    let alphabet = root.setting().base_alphabet();
    let Fix::Conflict(frame, _) = fix.solve(alphabet, None, &mut known, meter)? else {
        return Ok(None);
    };
    // All known points, not the solver's core: a core can be wrong.
    let clash = fix.smallest_clash(&frame, known, meter)?;
    let choices = clash.into_iter().map(|point| {
        let pairs = fix.clause(&frame, &point).with.into_iter();
        Choice {
            escapes: pairs
                .map(|(_, high)| frame.alphabet.side(high).label)
                .collect(),
            state: point.state,
            bad_move: point.bad_move,
        }
    });
    Ok(Some(choices.collect()))
}
