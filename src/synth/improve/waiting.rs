//! Solutions with waits: the ideal where the arrows allow it, and else as much as an effort finds.

use super::incumbent::Incumbent;
use super::lively::lively;
use crate::control::Phase;
use crate::model::{Controller, Hold, Rule};
use crate::synth::effort::{LIVELY, RULES_BESIDE_WAITS, Share, Spent, WAIT_PATIENCE};
use crate::synth::first::solve_aside;
use crate::synth::ideal::{Plant, Study};
use crate::synth::options::{Prefer, Refine};
use crate::synth::problem::{Answer, Arena, Setting};
use crate::synth::solution::Solution;
use crate::synth::waits::{Searching, carrying_out, carrying_out_the_ideal, search};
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
    let Some(waits) = carrying_out_the_ideal(plant, incumbent.study, meter)? else {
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
    meter.enter(Phase::Waits);
    let search = &mut *search(plant, incumbent.study.supervisor(meter)?, meter)?;
    if !search.decide(meter)? {
        return Ok(());
    }
    incumbent.start_with(written(plant, search, incumbent, meter)?, meter)?;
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
    // Rules are waits too, and their searches know other tricks.
    let arena = Arena::new(plant.system, plant.encoding, meter)?;
    let setting = Setting::new(&arena, refine);
    if let Some(rules) = best_rules(&setting, incumbent.study, effort, meter)? {
        let before = search.score().cloned();
        let order = closed_order(plant.system, &rules);
        let order = order.map_err(|_| Halt::internal("a solution has a cycle"))?;
        search.adopt(&plant.supervisor_of_rules(&order, meter)?, meter)?;
        incumbent.offer(rules, meter)?;
        if search.score() != before.as_ref() {
            climb(plant, search, incumbent, effort, meter)?;
        }
    }
    Ok(())
}

/// The rules that synthesis without waits would give.
fn best_rules(
    setting: &Setting<'_>,
    study: &Study<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Rule>>> {
    let first = meter.within(RULES_BESIDE_WAITS * effort, || solve_aside(setting, meter))?;
    let Some(Answer::Rules(first)) = first else {
        return Ok(None);
    };
    let mut quiet = |_: &Solution| ();
    let mut incumbent = Incumbent::new(setting.arena.system, study, Prefer::Lively, &mut quiet);
    incumbent.start_with(first, meter)?;
    lively(setting, &mut incumbent, effort, meter)?;
    Ok(Some(incumbent.rules().to_vec()))
}

fn climb(
    plant: Plant<'_>,
    search: &mut dyn Searching,
    incumbent: &mut Incumbent<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let patience = WAIT_PATIENCE * effort.div_ceil(LIVELY) as usize;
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
