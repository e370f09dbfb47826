//! Can commands alone go round for ever?
//!
//! Each group of commands that might is asked by itself, on the reachable states of the components
//! that it touches. The first command of a cycle is then set aside as wired, and the rest are asked
//! again, so that the wired commands together break every cycle.

use rustc_hash::FxHashMap;

use super::controlled::Controlled;
use super::footprint::Footprints;
use super::{Found, Trouble};
use crate::model::LabelId;
use crate::work::{Halt, Meter, Metered};

pub(super) fn find(
    plant: &Controlled<'_>,
    footprints: &Footprints<'_>,
    found: &mut Vec<Found>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let (system, encoding) = (plant.system, plant.encoding);
    let mut pending = footprints.cycling_groups(plant.commands);
    pending.reverse();
    while let Some(mut group) = pending.pop() {
        let components = footprints.components(&group).into_iter();
        let seen = encoding.project(&plant.reachable, components, meter)?;
        let endless = (plant.machine).endless_by(system, encoding, &group, &seen, meter)?;
        if endless.is_empty() {
            continue;
        }
        let goal = plant.reachable.and(&endless, meter)?;
        let mut witness = plant.witness(&goal, found.len(), meter)?;
        let run = &mut witness.run;
        let mut passed = FxHashMap::default();
        let from = loop {
            if let Some(first_visit) = passed.insert(run.last().clone(), run.labels().len()) {
                break first_visit;
            }
            let moves = plant.moves_into(run.last(), &group, &endless, meter)?;
            let closing_first = |(_, after): &(LabelId, _)| !passed.contains_key(after);
            let next = moves.into_iter().min_by_key(closing_first);
            let (command, after) = next.ok_or_else(|| Halt::internal("an endless run ends"))?;
            run.push(command, after);
        };
        let commands: indexmap::IndexSet<_> = run.labels()[from..].iter().copied().collect();
        let wired = commands[0];
        found.push(Found {
            trouble: Trouble::Cycle {
                commands: commands.into_iter().collect(),
                from,
            },
            wire: vec![wired],
            run: plant.replayed(witness)?,
        });
        group.retain(|&command| command != wired);
        meter.charge(20 * system.interactions.len())?;
        pending.extend(footprints.cycling_groups(&group).into_iter().rev());
    }
    Ok(())
}
