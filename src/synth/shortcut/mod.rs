//! Searches that can only find. They need no full attractor, and know only safety.

mod dive;
mod local;

pub(super) use dive::dive;
pub(super) use local::{circles, local_fix, neighbourhoods};

use super::effort::{DIVES, GUIDING_A_DIVE, LARGE_LOCAL_FIXES, ONE_LOCAL_FIX, SMALL_LOCAL_FIXES};
use super::exact::Win;
use super::problem::{Answer, Position, Setting};
use crate::symbolic::States;
use crate::work::{Meter, Metered, Work};

/// Tries each in turn. They are quick or they fail.
pub(super) fn by_short_cuts(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Option<Win>> {
    if !setting.goals.is_empty() {
        return Ok(None);
    }
    let win = |by, rules| Win {
        by,
        answer: Answer::Rules(rules),
    };
    let mut pending = neighbourhoods(setting.arena.system).into_iter().peekable();
    let mut local_fixes = |budget: Work| {
        let found = meter.within(budget, || {
            while let Some(around) = pending.peek() {
                let fix = || local_fix(setting, around, meter);
                if let Some(rules) = meter.within(ONE_LOCAL_FIX, fix)?.flatten() {
                    return Ok(Some(win("a local fix", rules)));
                }
                pending.next();
            }
            Ok(None)
        });
        found.map(Option::flatten)
    };
    let start = meter.used();
    if let Some(found) = local_fixes(SMALL_LOCAL_FIXES)? {
        return Ok(Some(found));
    }
    // A dive's answer is the poorest, so it never counts sooner than this.
    meter.charge((start + SMALL_LOCAL_FIXES).saturating_sub(meter.used()) as usize)?;
    let dives = |lost: &States| -> Metered<_> {
        Ok(meter
            .within(DIVES, || dive(setting, lost, meter))?
            .flatten())
    };
    if let Some(rules) = dives(&setting.arena.bad)? {
        return Ok(Some(win("a dive", rules)));
    }
    if let Some(Some(root)) = meter.within(GUIDING_A_DIVE, || Position::root(setting, meter))?
        && let Some(rules) = dives(&root.lost)?
    {
        return Ok(Some(win("a guided dive", rules)));
    }
    local_fixes(LARGE_LOCAL_FIXES)
}
