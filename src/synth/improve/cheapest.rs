//! The exact minimum of rules or of arrows, by CEGIS under a cardinality constraint.

use crate::model::Rule;
use crate::synth::clauses::{Ceiling, Objective, missing_arrows};
use crate::synth::effort::HIGHEST_CEILING;
use crate::synth::exact::{Cegis, Turn};
use crate::synth::problem::{Answer, Position};
use crate::work::{Meter, Metered, Work};

/// Looks for rules that cost less than `known`, and hands each find to `found`. Returns whether the
/// last cost is proved least.
///
/// Coming down from above yields ever better answers, and going up from nothing proves small
/// minima sooner, so the two take turns.
pub(super) fn undercut(
    root: &Position<'_>,
    objective: Objective,
    mut known: usize,
    mut found: impl FnMut(Vec<Rule>) -> Metered<()>,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let setting = root.setting();
    let cost = |rules: &[Rule]| match objective {
        Objective::Rules => rules.len(),
        Objective::Arrows => missing_arrows(setting.arena.system, rules).len(),
    };
    let ceiling = |most| Ceiling { objective, most };
    let start = |most| Cegis::new(root, setting.base_alphabet(), Some(ceiling(most)), meter);
    // No solution costs less than `floor`.
    let mut floor = 0;
    let highest = |known: usize| known.saturating_sub(1).min(HIGHEST_CEILING);
    let mut rising = start(floor)?;
    let mut falling = start(highest(known))?;
    let mut spent: [Work; 2] = [0; 2];
    while floor < known {
        let before = meter.used();
        let is_rising = spent[0] <= spent[1];
        let cegis = if is_rising { &mut rising } else { &mut falling };
        match cegis.turn()? {
            Turn::GoesOn => {}
            Turn::GaveUp => return Ok(false),
            Turn::Answered(Answer::Rules(rules)) => {
                known = cost(&rules);
                found(rules)?;
                falling.set_ceiling(ceiling(highest(known)))?;
            }
            Turn::Answered(Answer::Impossible) => {
                floor = 1 + if is_rising { floor } else { highest(known) };
                if floor > HIGHEST_CEILING {
                    return Ok(floor >= known);
                }
                rising.set_ceiling(ceiling(floor))?;
            }
        }
        spent[usize::from(!is_rising)] += meter.used() - before + 1;
    }
    Ok(true)
}
