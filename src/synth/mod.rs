//! Finding rules. `search` finds a first solution or proves that there is none; the other searches
//! improve on it. Nothing leaves this module as a solution before `verify` has accepted it.

mod alphabet;
mod branch;
mod cheapest;
pub(crate) mod direct;
mod dive;
pub(crate) mod frame;
mod keeper;
mod lesson;
mod lively;
mod local;
mod lowest;
mod options;
mod order;
pub(crate) mod position;
mod price;
mod proposer;
mod prune;
mod refute;
mod sat;
pub(crate) mod search;
pub(crate) mod setting;
mod solution;
mod sparing;
mod starvation;
mod suggest;
#[cfg(test)]
mod tests;

pub use options::{Options, Prefer, Refine};
pub(crate) use price::missing_arrows;
pub use solution::{Solution, Synthesis};
pub use suggest::suggest;

use self::keeper::Keeper;
use self::price::Currency;
use self::prune::{Grain, prune};
use self::search::{Answer, root_position, solve};
use self::setting::{Ground, Setting};
use crate::control::{Control, Phase};
use crate::model::{Priority, Rule, System};
use crate::verify::Exploration;
use crate::work::{Meter, Metered, SECOND, Work};

/// What `Prefer::Fewest` spends on its proof when no time limit is set.
const FEWEST_EFFORT: Work = 20 * SECOND;
/// What `another` spends on each rule that it tries to do without.
const ALTERNATIVE_EFFORT: Work = 2 * SECOND;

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
    let (meter, exploration) = (Meter::new(control), Exploration::for_search(system));
    let mut keeper = Keeper::new(system, &exploration, options.prefer, &mut announce);
    let mut search = || {
        let ground = Ground::new(system, exploration.encoding(&meter)?, &meter)?;
        let setting = Setting::new(&ground, options.refine);
        let Answer::Rules(rules) = solve(&setting, &meter)? else {
            return Ok(());
        };
        keeper.start_with(rules, &meter)?;
        improve(&setting, &mut keeper, options.prefer, control, &meter)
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
    let (meter, exploration) = (Meter::new(control), Exploration::for_search(system));
    let seen: Vec<Vec<Rule>> = seen
        .iter()
        .filter_map(|rules| system.resolve_rules(rules).ok())
        .collect();
    let is_seen = |rules: &[Rule]| {
        seen.iter()
            .any(|old| old.iter().all(|rule| rules.contains(rule)))
    };
    let search = || {
        let ground = Ground::new(system, exploration.encoding(&meter)?, &meter)?;
        let bans: indexmap::IndexSet<&Rule> = seen.iter().rev().flatten().collect();
        for ban in bans {
            let mut setting = Setting::new(&ground, options.refine);
            setting.forbidden.push(ban.clone());
            let Some(Answer::Rules(rules)) =
                meter.within(ALTERNATIVE_EFFORT, || solve(&setting, &meter))?
            else {
                continue;
            };
            if is_seen(&rules) {
                continue;
            }
            let mut last_new = None;
            let mut remember = |solution: &Solution| {
                if !is_seen(&solution.resolved) {
                    last_new = Some(solution.clone());
                }
            };
            let mut keeper = Keeper::new(system, &exploration, options.prefer, &mut remember);
            keeper.start_with(rules, &meter)?;
            let ending = improve(&setting, &mut keeper, options.prefer, control, &meter);
            if let Some(mut solution) = last_new {
                solution.cut_short = ending.err().map(Into::into);
                return Ok(Synthesis::Solved(Box::new(solution)));
            }
        }
        Ok(Synthesis::Impossible)
    };
    search().unwrap_or_else(|halt: crate::work::Halt| Synthesis::Unknown(halt.into()))
}

fn improve(
    setting: &Setting<'_>,
    keeper: &mut Keeper<'_>,
    prefer: Prefer,
    control: &Control,
    meter: &Meter<'_>,
) -> Metered<()> {
    if prefer != Prefer::First {
        meter.enter(Phase::Improving);
    }
    match prefer {
        Prefer::First => Ok(()),
        Prefer::Lively => lively::improve(setting, keeper, lively::EFFORT, meter),
        Prefer::Fewest => {
            let effort = if control.has_time_limit() {
                Work::MAX
            } else {
                FEWEST_EFFORT
            };
            let proved = meter.within(effort, || fewest(setting, keeper, meter))? == Some(true);
            keeper
                .best
                .iter_mut()
                .for_each(|best| best.proved_fewest = proved);
            Ok(())
        }
    }
}

/// Returns whether the number of rules is proved least.
fn fewest(setting: &Setting<'_>, keeper: &mut Keeper<'_>, meter: &Meter<'_>) -> Metered<bool> {
    if keeper.rules().is_empty() {
        return Ok(true);
    }
    let Some(root) = root_position(setting, meter)? else {
        return Ok(false);
    };
    prune(
        setting,
        Some(&root),
        keeper,
        Grain::Rules,
        lively::EFFORT,
        meter,
    )?;
    let known = (Currency::Rules, keeper.rules().len());
    cheapest::undercut(
        setting,
        &root,
        known,
        |rules| keeper.offer(rules, meter).map(drop),
        meter,
    )
}
