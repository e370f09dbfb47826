//! Searches that can only find. They need no full attractor, and know only safety.

mod dive;
mod local;

pub(super) use dive::dive;
pub(super) use local::{circles, local_fix, neighbourhoods};

use super::effort::{DIVES, GUIDING_A_DIVE, LOCAL_FIXES};
use super::exact::Win;
use super::problem::{Answer, Position, Setting};
use crate::symbolic::States;
use crate::work::{Meter, Metered};

/// Tries each in turn. They are quick or they fail.
pub(super) fn by_short_cuts(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Option<Win>> {
    if !setting.goals.is_empty() {
        return Ok(None);
    }
    let win = |by, rules| Win {
        by,
        answer: Answer::Rules(rules),
    };
    let start = meter.used();
    let local_fixes = || {
        let around = neighbourhoods(setting.arena.system);
        let mut fixes = around
            .iter()
            .map(|around| local_fix(setting, around, meter));
        fixes.find_map(Result::transpose).transpose()
    };
    if let Some(rules) = meter.within(LOCAL_FIXES, local_fixes)?.flatten() {
        return Ok(Some(win("a local fix", rules)));
    }
    // A dive's answer is the poorest, so it never counts sooner than this.
    meter.charge((start + LOCAL_FIXES).saturating_sub(meter.used()) as usize)?;
    let dives = |lost: &States| -> Metered<_> {
        Ok(meter
            .within(DIVES, || dive(setting, lost, meter))?
            .flatten())
    };
    if let Some(rules) = dives(&setting.arena.bad)? {
        return Ok(Some(win("a dive", rules)));
    }
    let Some(Some(root)) = meter.within(GUIDING_A_DIVE, || Position::root(setting, meter))? else {
        return Ok(None);
    };
    Ok(dives(&root.lost)?.map(|rules| win("a guided dive", rules)))
}
