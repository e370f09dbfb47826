//! Solutions with waits: the ideal where the arrows allow it, and else as much as an effort finds.

use super::incumbent::Incumbent;
use super::lively::lively;
use crate::control::Phase;
use crate::model::{Controller, Hold, Rule};
use crate::synth::effort::{RULES_BESIDE_WAITS, Share, Spent, WAIT_PATIENCE, WAITS_HEAD_START};
use crate::synth::first::solve_aside;
use crate::synth::ideal::{Plant, Study};
use crate::synth::options::{Prefer, Refine};
use crate::synth::problem::{Answer, Arena, Setting};
use crate::synth::solution::Solution;
use crate::synth::waits::{Searching, carrying_out, search};
use crate::verify::{accepts_the_given, assess, closed_order};
use crate::work::{Halt, Meter, Metered, Work};

/// Could a controller that sees everything solve the system?
pub(crate) fn has_an_ideal(study: &Study<'_>, meter: &Meter<'_>) -> Metered<bool> {
    Ok(accepts_the_given(study.system(), meter)? && study.outlook(meter)?.ideal.serves_all)
}

/// Hands in waits that keep every move of the ideal; `false` if the incumbent's arrows allow none.
pub(crate) fn keep_the_ideal(incumbent: &mut Incumbent<'_>, meter: &Meter<'_>) -> Metered<bool> {
    let plant = incumbent.plant(meter)?;
    meter.enter(Phase::Waits);
    let start = meter.used();
    let Some(waits) = carrying_out(plant, incumbent.study.supervisor(meter)?, meter)? else {
        log::info!("these arrows are too few for the ideal");
        return Ok(false);
    };
    log::info!(
        "{} waits keep the ideal, for {}",
        waits.len(),
        Spent(meter.used() - start)
    );
    incumbent.start_with(waits, meter)?;
    Ok(true)
}

/// Hands in the best waits that the effort finds. If there is none at the end, none exist.
pub(crate) fn keep_the_most(
    incumbent: &mut Incumbent<'_>,
    refine: Refine,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let plant = incumbent.plant(meter)?;
    let arena = Arena::new(plant.system, plant.encoding, meter)?;
    let setting = Setting::new(&arena, refine);
    meter.enter(Phase::Waits);
    let search = &mut *search(plant, incumbent.study.supervisor(meter)?, meter)?;
    // Rules are waits too, and their searches know other tricks.
    let first = meter.race(
        |meter| {
            Ok(Some(if search.decide(meter)? {
                First::Waits
            } else {
                First::Nothing
            }))
        },
        WAITS_HEAD_START,
        |meter| Ok(rules(&setting, meter)?.map(First::Rules)),
    )?;
    match first {
        Some(First::Waits) => {
            let waits = written(plant, search, incumbent, meter)?;
            incumbent.start_with(waits, meter)?;
        }
        Some(First::Rules(rules)) => {
            incumbent.start_with(rules.clone(), meter)?;
            if incumbent.prefer != Prefer::First {
                go_on_from(&rules, plant, search, meter)?;
            }
        }
        Some(First::Nothing) | None => return Ok(()),
    }
    if incumbent.prefer == Prefer::First {
        return Ok(());
    }
    meter.enter(Phase::Improving);
    meter.within(Share::FIRST_WAIT_CLIMB.of(effort), || {
        search.climb(WAIT_PATIENCE, meter)
    })?;
    let is_best = meter
        .within(Share::BEST_WAITS.of(effort), || search.exhaust(meter))?
        .is_some();
    incumbent.offer(written(plant, search, incumbent, meter)?, meter)?;
    let claimed = search.score().map(|score| score.dying);
    if is_best
        && claimed
            == incumbent
                .best
                .as_ref()
                .and_then(|best| Some(best.liveness()?.can_die.len()))
    {
        log::info!("no waits on these arrows keep more");
        return Ok(());
    }
    climb(plant, search, incumbent, effort, meter)?;
    if let Some(rules) = best_rules(&setting, incumbent.study, effort, meter)? {
        let before = search.score().cloned();
        go_on_from(&rules, plant, search, meter)?;
        incumbent.offer(rules, meter)?;
        if search.score() != before.as_ref() {
            climb(plant, search, incumbent, effort, meter)?;
        }
    }
    Ok(())
}

enum First {
    Waits,
    Rules(Vec<Rule>),
    Nothing,
}

fn rules(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Option<Vec<Rule>>> {
    Ok(match solve_aside(setting, meter)? {
        Answer::Rules(rules) => Some(rules),
        Answer::Impossible => None,
    })
}

/// The rules that synthesis without waits would give.
fn best_rules(
    setting: &Setting<'_>,
    study: &Study<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Rule>>> {
    let Some(Some(first)) = meter.within(RULES_BESIDE_WAITS * effort, || rules(setting, meter))?
    else {
        return Ok(None);
    };
    let mut quiet = |_: &Solution| ();
    let mut incumbent = Incumbent::new(setting.arena.system, study, Prefer::Lively, &mut quiet);
    incumbent.start_with(first, meter)?;
    lively(setting, &mut incumbent, effort, meter)?;
    Ok(Some(incumbent.rules().to_vec()))
}

fn go_on_from(
    rules: &[Rule],
    plant: Plant<'_>,
    search: &mut dyn Searching,
    meter: &Meter<'_>,
) -> Metered<()> {
    let order =
        closed_order(plant.system, rules).map_err(|_| Halt::internal("a solution has a cycle"))?;
    search.adopt(&plant.supervisor_of_rules(&order, meter)?, meter)
}

fn climb(
    plant: Plant<'_>,
    search: &mut dyn Searching,
    incumbent: &mut Incumbent<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let patience = WAIT_PATIENCE * effort.div_ceil(crate::synth::effort::LIVELY) as usize;
    incumbent.stage(
        "climbing on waits",
        Share::WAIT_CLIMB.of(effort),
        meter,
        |_| search.climb(patience, meter),
    )?;
    incumbent
        .offer(written(plant, search, incumbent, meter)?, meter)
        .map(drop)
}

/// The search's best solution as waits, none of which can be dropped.
pub(super) fn written(
    plant: Plant<'_>,
    search: &dyn Searching,
    incumbent: &Incumbent<'_>,
    meter: &Meter<'_>,
) -> Metered<Vec<Hold>> {
    let supervisor = search
        .supervisor(meter)?
        .ok_or_else(|| Halt::internal("a search for waits lost its solution"))?;
    let waits = carrying_out(plant, &supervisor, meter)?
        .ok_or_else(|| Halt::internal("no waits carry out a solution"))?;
    let mut controller = Controller::from(waits);
    loop {
        let count = controller.waits.len();
        for index in (0..count).rev() {
            let wait = controller.waits.remove(index);
            if assess(
                &incumbent.study.exploration,
                plant.system,
                &controller,
                meter,
            )?
            .is_none()
            {
                controller.waits.insert(index, wait);
            }
        }
        if controller.waits.len() == count {
            return Ok(controller.waits);
        }
    }
}
