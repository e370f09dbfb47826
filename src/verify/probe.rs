//! A quick look for a failure by random walks, before the long work on sets begins.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::explicit::{Failure, Run, State, Stepper, starts};
use crate::model::LabelId;
use crate::work::{MILLISECOND, Meter, Metered, Work};

const BUDGET: Work = 4 * MILLISECOND;
const LONGEST_WALK: usize = 2000;
/// Starts and outcomes are drawn from the first so many.
const CHOICES: usize = 16;
const STEPS_TO_FIND_STARTS: usize = 1000;

pub(super) fn failing_run(
    stepper: &Stepper<'_>,
    meter: &Meter<'_>,
) -> Metered<Option<(Run, Failure)>> {
    let starts = starts(stepper.system())
        .take(STEPS_TO_FIND_STARTS)
        .flatten();
    let starts: Vec<State> = starts.take(CHOICES).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let found = meter.within(BUDGET, || {
        while let Some(start) = rng.choice(&starts) {
            if let Some(found) = walk(stepper, start.clone(), &mut rng, meter)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    })?;
    Ok(found.flatten())
}

fn walk(
    stepper: &Stepper<'_>,
    start: State,
    rng: &mut fastrand::Rng,
    meter: &Meter<'_>,
) -> Metered<Option<(Run, Failure)>> {
    let mut states: IndexSet<State, FxBuildHasher> = IndexSet::from_iter([start]);
    let mut labels: Vec<LabelId> = Vec::new();
    for _ in 0..LONGEST_WALK {
        meter.charge(2 * stepper.work_per_state() + stepper.work_per_move())?;
        let here = &states[labels.len()];
        if let Some(failure) = stepper.failure(here) {
            let parent = |index: usize| Some((index.checked_sub(1)?, labels[index - 1]));
            let run = Run::retraced(labels.len(), parent, |index| states[index].clone());
            return Ok(Some((run, failure)));
        }
        let Some(label) = rng.choice(stepper.enabled(here)) else {
            break;
        };
        let outcomes: Vec<State> = stepper.outcomes(here, label).take(CHOICES).collect();
        let Some(after) = rng.choice(outcomes) else {
            break;
        };
        labels.push(label);
        // A walk that comes back to a state forgets the loop.
        let (index, _) = states.insert_full(after);
        states.truncate(index + 1);
        labels.truncate(index);
    }
    Ok(None)
}
