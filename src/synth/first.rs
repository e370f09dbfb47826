//! A first solution, or a proof that there is none, by a portfolio: backtracking on one core races
//! the short cuts and then CEGIS on the other. The answer that took less work wins.

use log::Level;

use super::effort::{HEAD_START, Spent};
use super::exact::{Win, by_branching, by_counterexamples};
use super::problem::{Answer, Frame, Position, Setting};
use super::shortcut::by_short_cuts;
use crate::control::Phase;
use crate::work::{Halt, Meter, Metered};

/// Given time, this always ends in rules or in a proof that there are none.
pub(super) fn solve(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Answer> {
    solve_and_tell(setting, Level::Info, meter)
}

/// The same for one of many questions on the way, which only a detailed log tells of.
pub(super) fn solve_aside(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Answer> {
    solve_and_tell(setting, Level::Debug, meter)
}

fn solve_and_tell(setting: &Setting<'_>, level: Level, meter: &Meter<'_>) -> Metered<Answer> {
    let start = meter.used();
    let Win { by, answer } = portfolio(setting, meter)?;
    let spent = Spent(meter.used() - start);
    match &answer {
        Answer::Rules(rules) => log::log!(level, "{} rules, by {by}, for {spent}", rules.len()),
        Answer::Impossible => log::log!(level, "impossible, by {by}, for {spent}"),
    }
    Ok(answer)
}

/// Each of the two complete searches wins where the other stalls, so they race, one on each core.
fn portfolio(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Win> {
    let frame = Frame::open(setting, setting.base_alphabet(), meter)?;
    if frame.illegal_pair().is_some() {
        return Ok(Win {
            by: "the given priorities",
            answer: Answer::Impossible,
        });
    }
    if setting.goals.is_empty() && setting.arena.bad.is_empty() && !setting.arena.overflows {
        return Ok(Win {
            by: "the absence of failures",
            answer: Answer::Rules(Vec::new()),
        });
    }
    let branching = |meter: &Meter<'_>| {
        meter.enter(Phase::Attractor);
        from_the_root(setting, meter, |root| {
            meter.enter(Phase::Searching);
            by_branching(root, meter)
        })
    };
    let others = |meter: &Meter<'_>| match by_short_cuts(setting, meter)? {
        Some(win) => Ok(Some(win)),
        None => from_the_root(setting, meter, |root| by_counterexamples(root, meter)),
    };
    let win = meter.race(branching, HEAD_START, others)?;
    win.ok_or_else(|| Halt::internal("every search gave up"))
}

fn from_the_root(
    setting: &Setting<'_>,
    meter: &Meter<'_>,
    search: impl FnOnce(&Position<'_>) -> Metered<Option<Win>>,
) -> Metered<Option<Win>> {
    match Position::root(setting, meter)? {
        Some(root) => search(&root),
        None => Ok(Some(Win {
            by: "the attractor",
            answer: Answer::Impossible,
        })),
    }
}
