//! Why no waits exist, though the ideal serves every start: a witness against co-observability.

use super::arrows::for_any_solution;
use crate::explicit::Run;
use crate::model::{ComponentId, LabelId};
use crate::synth::effort::ARROWS_FOR_A_CAUSE;
use crate::synth::ideal::{Study, Twin};
use crate::work::{Halt, Meter, Metered};

/// A move that must wait, and looks to each participant like one that need not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LookAlike {
    pub label: LabelId,
    /// It ends in the state where the interaction must wait.
    pub run: Run,
    /// One for each participant.
    pub twins: Vec<Twin>,
    /// From, and to: they tell one twin apart. Never empty.
    pub arrows: Vec<(ComponentId, ComponentId)>,
}

/// Many look-alikes can be lived with, so it shows one that the fewest arrows for a solution would
/// tell apart, if it can.
pub(crate) fn look_alike(study: &Study<'_>, meter: &Meter<'_>) -> Metered<LookAlike> {
    let (plant, ideal) = (study.plant(meter)?, study.supervisor(meter)?);
    let cure = || for_any_solution(plant, ideal, ARROWS_FOR_A_CAUSE / 2, meter);
    let cure = meter.within(ARROWS_FOR_A_CAUSE, cure)?;
    let cure = &cure.map(|found| found.arrows).unwrap_or_default();
    let cured = plant.informed(cure, meter)?;
    let mut all = Vec::new();
    let mut curable = Vec::new();
    for (label, held) in ideal.holding() {
        let going = plant.going(ideal, label, meter)?;
        let unobservable = plant.unobservable(label, held, &going, meter)?;
        let still = plant
            .on(&cured)
            .unobservable(label, &unobservable, &going, meter)?;
        curable.push((label, unobservable.minus(&still, meter)?));
        all.push((label, unobservable));
    }
    let found = match plant.run_to_any(ideal, &curable, meter)? {
        None => plant.run_to_any(ideal, &all, meter)?,
        found => found,
    };
    let (run, label) = found.ok_or_else(|| Halt::internal("nothing stands in the way of waits"))?;
    let twins = plant.twins(label, run.last(), &plant.going(ideal, label, meter)?, meter)?;
    let each = || {
        plant
            .system
            .missing_links(twins.iter().flat_map(|twin| twin.arrows(plant.system)))
    };
    let mut arrows: Vec<_> = each().filter(|arrow| cure.contains(arrow)).collect();
    if arrows.is_empty() {
        arrows.extend(each().next());
    }
    Ok(LookAlike {
        label,
        run,
        twins,
        arrows,
    })
}
