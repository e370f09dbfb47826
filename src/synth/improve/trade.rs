//! Waits on more arrows than are drawn, and what each further arrow buys. That curve comes from
//! backward elimination: from the arrows that keep the ideal, give up those that are missed least.

use super::incumbent::Incumbent;
use super::waiting::{has_an_ideal, keep_the_ideal, keep_the_most, written};
use crate::model::System;
use crate::synth::effort::{MOST_TRADE_POINTS, POLISH, TRADE_TRIAL, WAIT_PATIENCE};
use crate::synth::ideal::Study;
use crate::synth::options::{Options, Prefer};
use crate::synth::solution::{Solution, Synthesis};
use crate::synth::waits::{Arrows, for_any_solution, for_the_ideal, search};
use crate::work::{Halt, Meter, Metered, Work};

/// The fewest arrows that `effort` finds for any waits, or with `keep_all` for the ideal.
pub(crate) fn suggest_for_waits(
    study: &Study<'_>,
    options: Options,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Synthesis> {
    if !has_an_ideal(study, meter)? {
        return Ok(Synthesis::Impossible);
    }
    let (plant, ideal) = (study.plant(meter)?, study.supervisor(meter)?);
    let found = match options.keep_all {
        true => for_the_ideal(plant, ideal, effort, meter)?,
        false => for_any_solution(plant, ideal, effort, meter)?,
    };
    let mut answer = with_arrows(study, &found.arrows, |incumbent| {
        match keep_the_ideal(incumbent, meter)? {
            true => Ok(()),
            false => keep_the_most(incumbent, options.refine, POLISH, meter),
        }
    });
    match &mut answer {
        Synthesis::Solved(solution) => solution.proved_fewest = found.is_proved,
        Synthesis::Impossible => return Err(Halt::internal("the suggested arrows allow no waits")),
        Synthesis::Unknown(_) => {}
    }
    Ok(answer)
}

/// What `task` hands in on these further arrows, with those of them that it needs.
fn with_arrows(
    study: &Study<'_>,
    arrows: &Arrows,
    task: impl FnOnce(&mut Incumbent<'_>) -> Metered<()>,
) -> Synthesis {
    let system = study.system();
    let informed = system.with_arrows(arrows.iter().copied());
    let mut quiet = |_: &Solution| ();
    let mut incumbent = Incumbent::new(&informed, study, Prefer::Lively, &mut quiet);
    let ending = task(&mut incumbent);
    incumbent
        .conclude(ending)
        .map(|solution| solution.beyond(system))
}

/// Solutions on fewer and fewer of the arrows that `whole` adds. Each step gives up those that
/// are missed least.
pub(crate) fn descend(
    study: &Study<'_>,
    whole: &Solution,
    mut announce: impl FnMut(Solution),
    meter: &Meter<'_>,
) -> Metered<()> {
    let (plant, ideal) = (study.plant(meter)?, study.supervisor(meter)?);
    let mut arrows: Vec<_> = whole
        .controller()
        .missing_arrows(plant.system)
        .into_iter()
        .collect();
    let stride = arrows.len().div_ceil(MOST_TRADE_POINTS).max(1);
    while !arrows.is_empty() {
        let without = |gone: &[_]| -> Arrows {
            arrows
                .iter()
                .filter(|arrow| !gone.contains(*arrow))
                .copied()
                .collect()
        };
        let options: Vec<Arrows> = arrows.chunks(stride).map(without).collect();
        let systems: Vec<System> = options
            .iter()
            .map(|left| plant.informed(left, meter))
            .collect::<Metered<_>>()?;
        let mut tried = Vec::new();
        for (left, system) in options.iter().zip(&systems) {
            let mut search = search(plant.on(system), ideal, meter)?;
            if meter.within(TRADE_TRIAL, || search.decide(meter))? == Some(true) {
                meter.within(TRADE_TRIAL, || search.climb(WAIT_PATIENCE, meter))?;
                tried.push((left, search));
            }
        }
        let Some((left, mut search)) = tried
            .into_iter()
            .min_by_key(|(_, search)| search.score().cloned())
        else {
            break;
        };
        meter.within(POLISH, || search.climb(WAIT_PATIENCE, meter))?;
        let point = with_arrows(study, left, |incumbent| {
            let waits = written(incumbent.plant(meter)?, &*search, incumbent, meter)?;
            incumbent.start_with(waits, meter)
        });
        match point {
            Synthesis::Solved(point) => {
                arrows = point
                    .controller()
                    .missing_arrows(plant.system)
                    .into_iter()
                    .collect();
                announce(*point);
            }
            Synthesis::Unknown(stop) => return Err(Halt::Stop(stop)),
            Synthesis::Impossible => break,
        }
    }
    Ok(())
}
