//! Does the order of two commands matter?
//!
//! It does if both are enabled, and what commands can reach after the one has no state in common
//! with what they can reach after the other. This is local confluence: if it holds and no commands
//! go round, then by Newman's lemma every order comes to rest in the same state.
//!
//! Most pairs commute, which takes only their two relations to see. For the others, one state is
//! examined. If two sequences of commands join there, all the states in which the same two join are
//! dropped with it. So a few states settle a pair, and no list of patterns is needed. Where
//! commands go round, the joins are long and each fits few states. There the states are dropped in
//! which both sides can reach the latest meeting point at all.

use super::controlled::{Controlled, MOST_RUNS};
use super::footprint::Footprints;
use super::{Found, Trouble};
use crate::explicit::State;
use crate::model::LabelId;
use crate::symbolic::{Machine, Saturator, States};
use crate::work::{Halt, Meter, Metered};

/// So many pairs share one pass over the reachable states.
const BATCH: usize = 1000;

struct Joiner<'a> {
    plant: &'a Controlled<'a>,
    /// The machine without its events.
    commands: Machine,
    saturator: Saturator,
    /// The states from which commands can reach one and the same state.
    basin: States,
}

/// Two sequences of commands, each beginning with one of a pair, and the state that both end in.
struct Join {
    sequences: [Vec<LabelId>; 2],
    meeting: States,
}

pub(super) fn find(
    plant: &Controlled<'_>,
    footprints: &Footprints<'_>,
    found: &mut Vec<Found>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let encoding = plant.encoding;
    let commands = plant.machine.only(encoding, plant.commands, meter)?;
    let mut joiner = Joiner {
        plant,
        saturator: commands.saturator(meter)?,
        commands,
        basin: encoding.nothing(),
    };
    let mut pairs = footprints.dependent_pairs().peekable();
    while pairs.peek().is_some() {
        let batch = Vec::from_iter(pairs.by_ref().take(BATCH));
        meter.charge(10 * batch.len())?;
        let suspects = plant.machine.not_commuting(encoding, &batch, meter)?;
        let occurs = encoding.meets_each(&plant.reachable, &suspects, meter)?;
        for ((pair, suspects), occurs) in batch.into_iter().zip(suspects).zip(occurs) {
            if !occurs {
                continue;
            }
            let suspects = plant.reachable.and(&suspects, meter)?;
            let Some((fork, suspects)) = joiner.fork(pair, suspects, meter)? else {
                continue;
            };
            let mut run = None;
            if found.len() < MOST_RUNS {
                // The nearest suspect is usually a fork too, and has the plainer run.
                let mut witness = plant.witness(&suspects, found.len(), meter)?;
                if joiner.join(pair, witness.run.last(), meter)?.is_some() {
                    witness = plant.witness(&encoding.singleton(&fork), found.len(), meter)?;
                }
                run = plant.replayed(witness)?;
            }
            found.push(Found {
                trouble: Trouble::Fork(pair),
                wire: pair.into(),
                run,
            });
        }
    }
    Ok(())
}

impl Joiner<'_> {
    /// One of the suspects in which the pair's ways part for good, with the suspects that are left.
    fn fork(
        &mut self,
        pair: [LabelId; 2],
        mut suspects: States,
        meter: &Meter<'_>,
    ) -> Metered<Option<(State, States)>> {
        let encoding = self.plant.encoding;
        suspects = self.beyond_the_basin(pair, suspects, meter)?;
        let mut joins = 0_u64;
        while let Some(state) = encoding.pick(&suspects) {
            let Some(Join { sequences, meeting }) = self.join(pair, &state, meter)? else {
                return Ok(Some((state, suspects)));
            };
            let [left, right] = &sequences;
            let joining = self.commands.agreeing(encoding, [left, right], meter)?;
            suspects = suspects.minus(&joining, meter)?;
            joins += 1;
            // Ever more seldom, since it gains little where commands come to rest.
            if joins.is_power_of_two() && !suspects.is_empty() {
                self.basin = (self.saturator).backward(meeting, &self.plant.reachable, meter)?;
                suspects = self.beyond_the_basin(pair, suspects, meter)?;
            }
        }
        Ok(None)
    }

    /// Without the states in which each of the pair can lead into the basin.
    fn beyond_the_basin(
        &self,
        pair: [LabelId; 2],
        suspects: States,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let [left, right] =
            pair.map(|first| self.commands.moves[first].preimage(&self.basin, meter));
        suspects.minus(&left?.and(&right?, meter)?, meter)
    }

    fn join(
        &mut self,
        pair: [LabelId; 2],
        state: &State,
        meter: &Meter<'_>,
    ) -> Metered<Option<Join>> {
        let model @ (_, encoding) = (self.plant.system, self.plant.encoding);
        let here = encoding.singleton(state);
        let mut sides = Vec::new();
        for first in pair {
            let after = self.commands.moves[first].image(&here, meter)?;
            sides.push((self.saturator.forward(after.clone(), meter)?, after));
        }
        let mut meeting = sides[0].0.and(&sides[1].0, meter)?;
        if meeting.is_empty() {
            return Ok(None);
        }
        let mut sequences = pair.map(|first| vec![first]);
        for (sequence, (future, after)) in sequences.iter_mut().zip(&sides) {
            let run = (self.commands).run_by_layers(model, after, &meeting, future, meter)?;
            let run = run.ok_or_else(|| Halt::internal("commands reach a state by no run"))?;
            sequence.extend(run.labels());
            meeting = encoding.singleton(run.last());
        }
        Ok(Some(Join { sequences, meeting }))
    }
}
