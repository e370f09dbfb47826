//! A part of a large ideal that is small enough to list: a solution, and what lies a few moves
//! from it. A solution within the part is one of the whole, and a round on a list costs little.

use fastrand::Rng;

use crate::synth::effort::{MOST_LISTED_FOR_WAITS, NEARBY_GROWTH, NEARBY_STATES};
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

/// The most that could be kept near a `solution`; `None` if that is itself too large.
pub(crate) fn nearby(
    plant: Plant<'_>,
    ideal: &Supervisor,
    solution: &Supervisor,
    rng: &mut Rng,
    meter: &Meter<'_>,
) -> Metered<Option<Supervisor>> {
    let size =
        |part: &Supervisor| Metered::Ok(part.states.count(meter)?.to_u64().unwrap_or(u64::MAX));
    let most = NEARBY_STATES.max(size(solution)?.saturating_mul(NEARBY_GROWTH));
    if most > MOST_LISTED_FOR_WAITS {
        return Ok(None);
    }
    let mut part = Supervisor {
        states: solution.states.clone(),
        ..ideal.clone()
    };
    let mut labels = Vec::from_iter(plant.system.labels());
    // Layer by layer. Of the last one, it takes the interactions that still fit.
    let mut is_growing = true;
    while is_growing {
        let (layer, before, mut is_full) = (part.states.clone(), size(&part)?, false);
        rng.shuffle(&mut labels);
        for &label in &labels {
            let after = plant.machine.moves[label].image(&layer, meter)?;
            let grown = after.and(&ideal.states, meter)?.or(&part.states, meter)?;
            let smaller = std::mem::replace(&mut part.states, grown);
            if size(&part)? > most {
                (part.states, is_full) = (smaller, true);
            }
        }
        is_growing = !is_full && size(&part)? > before;
    }
    plant.best_within(&part, &[], meter)
}
