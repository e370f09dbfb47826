//! The controlled system as sets, and runs into them.

use crate::explicit::{Run, State, Stepper};
use crate::model::{LabelId, System};
use crate::symbolic::{Encoding, Machine, States};
use crate::work::{Halt, MILLISECOND, Meter, Metered, SECOND, Work};

/// So many findings of one question get a run. A plant of like parts repeats itself after that.
pub(super) const MOST_RUNS: usize = 10;
/// What a shortest run may cost, before any run will do.
const SHORTEST_RUN: Work = 200 * MILLISECOND;
const ANY_RUN: Work = 5 * SECOND;

pub(super) struct Controlled<'a> {
    pub system: &'a System,
    pub stepper: &'a Stepper<'a>,
    pub commands: &'a [LabelId],
    pub encoding: &'a Encoding,
    pub machine: Machine,
    pub reachable: States,
}

/// A way to a reachable state: a run from a start, or else only its last part.
pub(super) struct Witness {
    pub run: Run,
    pub is_from_a_start: bool,
}

impl Controlled<'_> {
    /// A way into `goal`, which must be reachable and not empty. `found` counts the earlier findings.
    pub fn witness(&self, goal: &States, found: usize, meter: &Meter<'_>) -> Metered<Witness> {
        let (model, starts) = ((self.system, self.encoding), self.encoding.starts());
        let shortest = || (self.machine).shortest_run(model, starts, goal, &self.reachable, meter);
        let any = || self.machine.any_run(model, starts, goal, meter);
        let mut run = None;
        if found < MOST_RUNS {
            run = meter.within(SHORTEST_RUN, shortest)?.flatten();
            if run.is_none() {
                run = meter.within(ANY_RUN, any)?.flatten();
            }
        }
        let is_from_a_start = run.is_some();
        let run = run.or_else(|| self.encoding.pick(goal).map(Run::starting_at));
        Ok(Witness {
            run: run.ok_or_else(|| Halt::internal("a warning has no state"))?,
            is_from_a_start,
        })
    }

    /// The run to show. It is replayed state by state, so that no fault in the sets can invent one.
    pub fn replayed(&self, witness: Witness) -> Metered<Option<Run>> {
        let (run, is_whole) = (witness.run, witness.is_from_a_start);
        if run.first_stopped_step(self.stepper).is_some()
            || is_whole && !run.states()[0].is_start(self.system)
        {
            return Err(Halt::internal("a warning's run is not one of the model"));
        }
        Ok(is_whole.then_some(run))
    }

    /// For each of `labels` that is enabled and can lead into `goal`, a state that it leads to there.
    pub fn moves_into(
        &self,
        state: &State,
        labels: &[LabelId],
        goal: &States,
        meter: &Meter<'_>,
    ) -> Metered<Vec<(LabelId, State)>> {
        meter.charge(5 + labels.len())?;
        let mut moves = Vec::new();
        for label in self.enabled(state, labels) {
            for after in self.stepper.outcomes(state, label) {
                meter.charge(self.stepper.work_per_move())?;
                if after.out_of_range(self.system).is_none() && self.encoding.contains(goal, &after)
                {
                    moves.push((label, after));
                    break;
                }
            }
        }
        Ok(moves)
    }

    pub fn enabled(&self, state: &State, labels: &[LabelId]) -> Vec<LabelId> {
        let is_enabled = |&label: &LabelId| self.stepper.is_enabled(state, label);
        labels.iter().copied().filter(is_enabled).collect()
    }
}
