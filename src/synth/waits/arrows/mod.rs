//! The fewest further arrows with which waits keep the ideal, or exist at all.

mod coobservability;
mod descent;
mod fewest;
mod hitting;
mod solvability;

pub(crate) use self::descent::{Stage, descend};
pub(crate) use self::fewest::Arrows;

use self::coobservability::Coobservability;
use self::fewest::{Fewest, Test};
use self::solvability::Solvability;
use crate::synth::effort::Spent;
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered, Work};

pub(crate) struct Suggestion {
    pub arrows: Arrows,
    pub is_proved: bool,
}

/// Finds enough arrows whatever it costs, and spends `effort` on fewer.
pub(crate) fn for_the_ideal(
    plant: Plant<'_>,
    ideal: &Supervisor,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Suggestion> {
    let search = Fewest::grown(Coobservability::new(plant, ideal, meter)?, meter)?;
    fewer(search, effort, meter)
}

pub(super) fn for_any_solution(
    plant: Plant<'_>,
    ideal: &Supervisor,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Suggestion> {
    let mut test = Solvability::new(plant, ideal);
    let enough = match test.passes(&Arrows::new(), meter)? {
        true => Arrows::new(),
        false => for_the_ideal(plant, ideal, effort / 4, meter)?.arrows,
    };
    fewer(Fewest::below(test, enough), effort, meter)
}

/// Spends `effort` on fewer arrows than `enough`, with which there is still a solution.
pub(crate) fn fewer_for_a_solution(
    plant: Plant<'_>,
    ideal: &Supervisor,
    enough: Arrows,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Suggestion> {
    fewer(
        Fewest::below(Solvability::new(plant, ideal), enough),
        effort,
        meter,
    )
}

fn fewer(mut search: Fewest<impl Test>, effort: Work, meter: &Meter<'_>) -> Metered<Suggestion> {
    log::info!(
        "{} arrows will do, after {}",
        search.best.len(),
        Spent(meter.used())
    );
    meter.within(effort / 2, || search.trim(meter))?;
    let is_proved = meter
        .within(effort / 2, || search.minimise(meter))?
        .is_some();
    log::info!(
        "{} arrows, {}, after {}",
        search.best.len(),
        if is_proved { "the fewest" } else { "or fewer" },
        Spent(meter.used())
    );
    Ok(Suggestion {
        arrows: search.best,
        is_proved,
    })
}
