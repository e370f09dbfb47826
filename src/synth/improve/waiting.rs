//! Solutions with waits: the ideal where the arrows allow it, and else as much as an effort finds.

use super::incumbent::Incumbent;
use super::lively::lively;
use crate::control::Phase;
use crate::model::{Controller, Hold, LabelId, Rule, System};
use crate::synth::effort::{
    ABOUT_AS_MUCH, IDLE_PARTS, LIVELY, RULES_BESIDE_WAITS, Share, Spent, WAIT_PATIENCE,
};
use crate::synth::first::solve_aside;
use crate::synth::ideal::{Plant, Study, Supervisor};
use crate::synth::options::{Prefer, Refine};
use crate::synth::problem::{Answer, Arena, Setting};
use crate::synth::solution::Solution;
use crate::synth::waits::{
    Searching, carrying_out, carrying_out_the_ideal, is_listed, nearby, on_sets, search, shorten,
    slices,
};
use crate::verify::{accepts_the_given, assess};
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
    match first_waits(incumbent, meter)? {
        Some(mut search) if incumbent.prefer != Prefer::First => {
            improve_waits(incumbent, &mut *search, refine, effort, meter)
        }
        _ => Ok(()),
    }
}

/// Hands in any waits, and returns the search that found them; `None` if there are none.
pub(super) fn first_waits<'a>(
    incumbent: &mut Incumbent<'a>,
    meter: &Meter<'_>,
) -> Metered<Option<Box<dyn Searching + 'a>>> {
    let plant = incumbent.plant(meter)?;
    meter.enter(Phase::Waits);
    let mut search = search(plant, incumbent.study.supervisor(meter)?, meter)?;
    if !search.decide(meter)? {
        return Ok(None);
    }
    incumbent.start_with(best_written(plant, &*search, incumbent, meter)?, meter)?;
    Ok(Some(search))
}

pub(super) fn improve_waits(
    incumbent: &mut Incumbent<'_>,
    search: &mut dyn Searching,
    refine: Refine,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let (plant, ideal) = (incumbent.plant(meter)?, incumbent.study.supervisor(meter)?);
    meter.enter(Phase::Improving);
    // A dive on sets has short waits, and if it is told to it often keeps everything alive.
    let lively = plant.keeping_alive(ideal, meter)?;
    let mut plain = on_sets(plant.on(&lively), ideal);
    meter.within(Share::LIVELY_DIVE.of(effort), || plain.guess(meter))?;
    if let Some(found) = plain.supervisor(meter)? {
        incumbent.offer(written(plant, &found, incumbent, meter)?, meter)?;
        meter.within(Share::WAIT_CLIMB.of(effort), || search.adopt(&found, meter))?;
    }
    meter.within(Share::FIRST_WAIT_CLIMB.of(effort), || {
        search.climb(WAIT_PATIENCE, meter)
    })?;
    let is_best = is_listed(ideal, meter)?
        && meter
            .within(Share::BEST_WAITS.of(effort), || search.exhaust(meter))?
            .is_some();
    incumbent.offer(best_written(plant, search, incumbent, meter)?, meter)?;
    let claimed = search.score().map(|score| score.dying);
    if is_best
        && claimed
            == incumbent
                .best
                .as_ref()
                .and_then(|best| Some(best.liveness()?.can_die.len()))
    {
        log::info!("no waits on these arrows keep more");
        return offer_shorter(incumbent, Share::SHORTER.of(effort), meter);
    }
    if !is_listed(ideal, meter)? && incumbent.best.as_ref().is_some_and(Solution::falls_short) {
        let sliced =
            |incumbent: &mut Incumbent<'_>| by_slices(incumbent, search, refine, effort, meter);
        incumbent.stage("slices", Share::SLICES.of(effort), meter, sliced)?;
    }
    let mut is_gaining =
        !climb(plant, search, incumbent, effort, meter)? && !is_listed(ideal, meter)?;
    // Rules are waits too, and their searches know other tricks.
    let arena = Arena::new(plant.system, plant.encoding, meter)?;
    let setting = Setting::new(&arena, refine);
    if let Some(rules) = best_rules(&setting, incumbent.study, effort, meter)? {
        let before = search.score().cloned();
        let rules = Controller::from(rules);
        let supervisor = plant.supervisor_of(&rules, meter)?;
        incumbent.offer(rules, meter)?;
        meter.within(Share::WAIT_CLIMB.of(effort), || {
            search.adopt(&supervisor, meter)
        })?;
        is_gaining |= search.score() != before.as_ref();
    }
    if is_gaining {
        climb(plant, search, incumbent, effort, meter)?;
    }
    offer_shorter(incumbent, Share::SHORTER.of(effort), meter)
}

/// If the best waits are too long to review, offers shorter ones that keep about as much.
pub(super) fn offer_shorter(
    incumbent: &mut Incumbent<'_>,
    budget: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let Some(best) = incumbent.best.as_ref().filter(|best| best.is_long()) else {
        return Ok(());
    };
    let share = if best.falls_short() {
        ABOUT_AS_MUCH
    } else {
        1.0
    };
    let plant = incumbent.plant(meter)?;
    let mut supervisor = plant.supervisor_of(best.controller(), meter)?;
    let lively = plant.keeping_alive(&supervisor, meter)?;
    meter.within(budget, || {
        shorten(plant.on(&lively), &mut supervisor, share, meter)
    })?;
    incumbent
        .offer(written(plant, &supervisor, incumbent, meter)?, meter)
        .map(drop)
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

/// Returns whether it ended by itself.
fn climb(
    plant: Plant<'_>,
    search: &mut dyn Searching,
    incumbent: &mut Incumbent<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let patience = WAIT_PATIENCE * effort.div_ceil(LIVELY) as usize;
    let ended = incumbent.stage(
        "climbing on waits",
        Share::WAIT_CLIMB.of(effort),
        meter,
        |_| search.climb(patience, meter),
    )?;
    incumbent.offer(best_written(plant, search, incumbent, meter)?, meter)?;
    if is_listed(incumbent.study.supervisor(meter)?, meter)? {
        return Ok(ended.is_some());
    }
    let climb = |incumbent: &mut Incumbent<'_>| climb_nearby(incumbent, effort, meter);
    let nearby = incumbent.stage("climbing nearby", Share::NEARBY.of(effort), meter, climb)?;
    Ok(ended.and(nearby).is_some())
}

/// Solves two slices of a large ideal at a time, and joins each one's solution to the best so far.
fn by_slices(
    incumbent: &mut Incumbent<'_>,
    search: &mut dyn Searching,
    refine: Refine,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let (plant, ideal) = (incumbent.plant(meter)?, incumbent.study.supervisor(meter)?);
    let slices = slices(plant, ideal, meter)?;
    let effort = effort / slices.len().div_ceil(2).max(1) as Work;
    for pair in slices.chunks(2) {
        let solved = meter.each(pair, |slice, meter| {
            solved_if_small(&slice.system(plant.system), refine, effort, meter)
        })?;
        for (slice, part) in pair.iter().zip(solved) {
            if let Some((best, part)) = incumbent.best.as_ref().zip(part)
                && let both = [part.controller(), best.controller()]
                && let Some(joined) = slice.joined(plant, ideal, both, meter)?
                && incumbent.offer(written(plant, &joined, incumbent, meter)?, meter)?
            {
                search.adopt(&joined, meter)?;
            }
        }
    }
    Ok(())
}

fn solved_if_small(
    system: &System,
    refine: Refine,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Option<Solution>> {
    let (study, mut quiet) = (Study::new(system), |_: &Solution| ());
    let mut incumbent = Incumbent::new(system, &study, Prefer::Lively, &mut quiet);
    // The shares of its stages come to more than the effort.
    meter.within(2 * effort, || {
        if has_an_ideal(&study, meter)?
            && is_listed(study.supervisor(meter)?, meter)?
            && !keep_the_ideal(&mut incumbent, meter)?
        {
            keep_the_most(&mut incumbent, refine, effort, meter)?;
        }
        Ok(())
    })?;
    Ok(incumbent.best)
}

/// Climbs on one listed part of a large ideal after another, each around the best so far.
fn climb_nearby(incumbent: &mut Incumbent<'_>, effort: Work, meter: &Meter<'_>) -> Metered<()> {
    let (plant, ideal) = (incumbent.plant(meter)?, incumbent.study.supervisor(meter)?);
    let (mut rng, mut idle) = (fastrand::Rng::with_seed(1), 0);
    while idle < IDLE_PARTS * effort.div_ceil(LIVELY)
        && let Some(best) = &incumbent.best
        && let known = plant.supervisor_of(best.controller(), meter)?
        && let Some(part) = nearby(plant, ideal, &known, &mut rng, meter)?
        && !part.states.equals(&known.states, meter)?
    {
        let mut search = search(plant, &part, meter)?;
        search.adopt(&known, meter)?;
        search.decide(meter)?;
        meter.within(Share::ONE_PART.of(LIVELY), || {
            search.climb(WAIT_PATIENCE / 5, meter)
        })?;
        let has_gained =
            incumbent.offer(best_written(plant, &*search, incumbent, meter)?, meter)?;
        idle = if has_gained { 0 } else { idle + 1 };
    }
    Ok(())
}

fn best_written(
    plant: Plant<'_>,
    search: &dyn Searching,
    incumbent: &Incumbent<'_>,
    meter: &Meter<'_>,
) -> Metered<Vec<Hold>> {
    let supervisor = search
        .supervisor(meter)?
        .ok_or_else(|| Halt::internal("a search for waits lost its solution"))?;
    written(plant, &supervisor, incumbent, meter)
}

/// A solution as waits, none of which can be dropped.
pub(super) fn written(
    plant: Plant<'_>,
    supervisor: &Supervisor,
    incumbent: &Incumbent<'_>,
    meter: &Meter<'_>,
) -> Metered<Vec<Hold>> {
    let waits = carrying_out(plant, supervisor, meter)?
        .ok_or_else(|| Halt::internal("no waits carry out a solution"))?;
    // A wait that alone keeps some move within the ideal is needed, which saves asking the verifier.
    let ideal = incumbent.study.supervisor(meter)?;
    let is_needed = |on: LabelId, others: &[Hold]| {
        let mut alone = supervisor.held[on].and(&ideal.held[on], meter)?;
        for other in others.iter().filter(|other| other.on == on) {
            alone = alone.minus(&plant.encoding.satisfying(&other.condition, meter)?, meter)?;
        }
        Metered::Ok(!alone.is_empty())
    };
    let mut controller = Controller::from(waits);
    loop {
        let count = controller.waits.len();
        for index in (0..count).rev() {
            let wait = controller.waits.remove(index);
            if is_needed(wait.on, &controller.waits)?
                || assess(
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
