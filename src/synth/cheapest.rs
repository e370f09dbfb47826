//! The exact minimum of rules or of arrows, by the search with counterexamples under a ceiling.

use super::position::Position;
use super::price::{Currency, missing_arrows};
use super::refute::{Demands, Refuter};
use super::search::{Answer, Search};
use super::setting::Setting;
use crate::model::Rule;
use crate::work::{Meter, Metered, Work};

/// A ceiling this high makes a formula that the solver will not get through.
const HIGHEST_CEILING: usize = 500;

/// Looks for rules that cost less than `known`, and hands each find to `found`. Returns whether the
/// last cost is proved least.
///
/// Coming down from above yields ever better answers, and going up from nothing proves small
/// minima sooner, so the two take turns.
pub(super) fn undercut(
    setting: &Setting<'_>,
    root: &Position,
    (currency, mut known): (Currency, usize),
    mut found: impl FnMut(Vec<Rule>) -> Metered<()>,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let cost = |rules: &[Rule]| match currency {
        Currency::Rules => rules.len(),
        Currency::Arrows => missing_arrows(setting.ground.system, rules).len(),
    };
    let start = |most| {
        let demands = Demands {
            ceiling: Some((currency, most)),
            ..Demands::default()
        };
        Refuter::new(
            setting.clone(),
            root,
            setting.base_alphabet(),
            demands,
            meter,
        )
    };
    // No solution costs less than `floor`.
    let mut floor = 0;
    let highest = |known: usize| known.saturating_sub(1).min(HIGHEST_CEILING);
    let (mut rising, mut falling) = (start(floor)?, start(highest(known))?);
    let mut spent: [Work; 2] = [0; 2];
    while floor < known {
        let (before, is_rising) = (meter.used(), spent[0] <= spent[1]);
        match if is_rising {
            rising.step()?
        } else {
            falling.step()?
        } {
            None => {}
            Some(Answer::Rules(rules)) => {
                known = cost(&rules);
                found(rules)?;
                falling.set_ceiling(currency, highest(known))?;
            }
            Some(Answer::Impossible) => {
                floor = 1 + if is_rising { floor } else { highest(known) };
                if floor > HIGHEST_CEILING {
                    return Ok(floor >= known);
                }
                rising.set_ceiling(currency, floor)?;
            }
        }
        spent[usize::from(!is_rising)] += meter.used() - before + 1;
    }
    Ok(true)
}
