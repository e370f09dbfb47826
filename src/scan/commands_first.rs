//! If commands always go first, is a final state lost, or an interaction that must stay alive?
//!
//! A PLC is far quicker than its plant, so an event finds every command done that could be. This is
//! close to what Eclipse ESCET calls "nonblocking under control". It is asked from every reachable
//! state, since several events can come in one scan. Where a goal is lost, some event would lead
//! towards it, and the commands that are enabled there get in first. They are set aside as wired,
//! which lets events go before them, and the question is asked again until nothing is lost.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::controlled::Controlled;
use super::{Found, Trouble};
use crate::explicit::Run;
use crate::model::{LabelId, System};
use crate::symbolic::States;
use crate::work::{Halt, Meter, Metered, SECOND, Work};

/// So many commands may be fired to see which are to blame.
const MOST_STEPS: usize = 1000;
/// Once the answer is "yes", the rest of the findings are not worth a long wait.
const AFTER_THE_FIRST: Work = 2 * SECOND;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Final,
    Fires(LabelId),
}

pub(super) fn goals(system: &System) -> Vec<Goal> {
    let alive = system.kept_alive().into_iter().map(Goal::Fires);
    let end = system.has_finals().then_some(Goal::Final);
    end.into_iter().chain(alive).collect()
}

struct Rounds<'a> {
    plant: &'a Controlled<'a>,
    /// The commands that are to be wired anyway, since they go round.
    paced: &'a [LabelId],
    /// The commands that still go before any event.
    eager: Vec<LabelId>,
    /// The goals that may still be lost, each with states that are known to reach it.
    open: Vec<(Goal, States)>,
}

/// Returns whether the findings are all that there are.
pub(super) fn find(
    plant: &Controlled<'_>,
    paced: &[LabelId],
    found: &mut Vec<Found>,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let goals = goals(plant.system).into_iter();
    let mut rounds = Rounds {
        plant,
        paced,
        eager: plant.commands.to_vec(),
        open: goals.map(|goal| (goal, plant.encoding.nothing())).collect(),
    };
    if !rounds.find_one(found, meter)? {
        return Ok(true);
    }
    let the_rest = || {
        while rounds.find_one(found, meter)? {}
        Ok(())
    };
    Ok(meter.within(AFTER_THE_FIRST, the_rest)?.is_some())
}

impl Rounds<'_> {
    /// Returns whether there was one.
    fn find_one(&mut self, found: &mut Vec<Found>, meter: &Meter<'_>) -> Metered<bool> {
        let (plant, paced, eager, open) = (self.plant, self.paced, &mut self.eager, &mut self.open);
        let (system, encoding, machine) = (plant.system, plant.encoding, &plant.machine);
        let is_event = |label: LabelId| system.interactions[label].uncontrollable;
        let events = Vec::from_iter(system.labels().filter(|&label| is_event(label)));
        let quiet =
            (machine.only(encoding, eager, meter)?).stuck(encoding, &plant.reachable, meter)?;
        let seeds = open.iter().map(|(goal, known)| {
            let met = match *goal {
                Goal::Final => (encoding.finals().cloned()).unwrap_or_else(|| encoding.nothing()),
                Goal::Fires(label) if is_event(label) => {
                    quiet.and(&machine.enabled[label], meter)?
                }
                Goal::Fires(label) => machine.enabled[label].clone(),
            };
            known.or(&met, meter)
        });
        let seeds: Vec<States> = seeds.collect::<Metered<_>>()?;
        let turns = (is_event, &quiet);
        let basins = machine.basins(encoding, &seeds, &plant.reachable, turns, meter)?;
        let mut first_rim = None;
        for ((goal, _), basin) in std::mem::take(open).into_iter().zip(basins) {
            let mut rim = basin.rim;
            if let Goal::Fires(label) = goal {
                let enabled = plant.reachable.and(&machine.enabled[label], meter)?;
                rim = rim.or(&enabled.minus(&basin.inside, meter)?, meter)?;
            }
            if !rim.is_empty() {
                first_rim.get_or_insert(rim);
                open.push((goal, basin.inside));
            }
        }
        let Some(((goal, inside), rim)) = open.first().zip(first_rim) else {
            return Ok(false);
        };
        let mut witness = plant.witness(&rim, found.len(), meter)?;
        let (wire, event) = match going_round(plant, &mut witness.run, eager, meter)? {
            Some(mut cycle) => {
                if cycle.iter().any(|command| paced.contains(command)) {
                    cycle.retain(|command| paced.contains(command));
                }
                (cycle, None)
            }
            None => {
                past_the_harmless(plant, &mut witness.run, eager, &rim, meter)?;
                let state = witness.run.last();
                let event = match *goal {
                    Goal::Fires(label) if plant.stepper.is_enabled(state, label) => Some(label),
                    _ => (plant.moves_into(state, &events, inside, meter)?.first()).map(|m| m.0),
                };
                let wire = plant.enabled(state, eager);
                if event.is_none() || wire.is_empty() {
                    return Err(Halt::internal("a goal is lost, and no command is to blame"));
                }
                (wire, event)
            }
        };
        let lost = (open.iter()).filter(|(_, set)| !encoding.contains(set, witness.run.last()));
        let lost = lost.map(|&(goal, _)| goal).collect();
        eager.retain(|command| !wire.contains(command));
        found.push(Found {
            trouble: Trouble::Loss { lost, event },
            wire,
            run: plant.replayed(witness)?,
        });
        Ok(true)
    }
}

/// If scans that fire these commands in turn come back to a state, extends the run to there and
/// returns the commands of the cycle.
fn going_round(
    plant: &Controlled<'_>,
    run: &mut Run,
    commands: &[LabelId],
    meter: &Meter<'_>,
) -> Metered<Option<Vec<LabelId>>> {
    let mut scans = Run::starting_at(run.last().clone());
    let mut passed = FxHashMap::default();
    while scans.labels().len() < MOST_STEPS {
        if let Some(from) = passed.insert(scans.last().clone(), scans.labels().len()) {
            let cycle = BTreeSet::from_iter(scans.labels()[from..].iter().copied());
            if cycle.is_empty() {
                break;
            }
            run.append(scans);
            return Ok(Some(cycle.into_iter().collect()));
        }
        for &command in commands {
            for (_, to) in plant.moves_into(scans.last(), &[command], &plant.reachable, meter)? {
                scans.push(command, to);
            }
        }
    }
    Ok(None)
}

/// Fires the commands that leave the run on the rim, so that only those that do harm are left.
fn past_the_harmless(
    plant: &Controlled<'_>,
    run: &mut Run,
    commands: &[LabelId],
    rim: &States,
    meter: &Meter<'_>,
) -> Metered<()> {
    let mut passed = FxHashSet::default();
    while passed.len() < MOST_STEPS {
        passed.insert(run.last().clone());
        let moves = plant.moves_into(run.last(), commands, rim, meter)?;
        match moves.into_iter().find(|(_, to)| !passed.contains(to)) {
            Some((command, after)) => run.push(command, after),
            None => break,
        }
    }
    Ok(())
}
