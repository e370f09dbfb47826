//! The steps of a run on which its ending depends: a dynamic slice, taken backwards from the end.

use fixedbitset::FixedBitSet;

use super::{Run, Stepper};
use crate::model::ComponentId;

/// The indices of the steps that bring the `culprits` to where the run leaves them.
///
/// A step counts if it changes a culprit, or a component that a later step of these looks at. So they are a run by
/// themselves, under the same rules and waits, and it leaves the culprits just as the whole run does.
pub(crate) fn relevant_steps(
    stepper: &Stepper<'_>,
    run: &Run,
    culprits: &[ComponentId],
) -> Vec<usize> {
    let system = stepper.system();
    let mut needed = FixedBitSet::with_capacity(system.components.len());
    needed.extend(culprits.iter().map(|id| id.index()));
    let mut relevant = Vec::new();
    for (step, &label) in run.labels().iter().enumerate().rev() {
        let [before, after] = [step, step + 1].map(|index| &run.states()[index]);
        let matters =
            |&id: &ComponentId| needed[id.index()] && !before.agrees_on(after, id, system);
        if system.participants(label).iter().any(matters) {
            relevant.push(step);
            let (located, expressions) = stepper.inputs(label);
            let read = expressions.iter().flat_map(|expr| system.read_by(expr));
            needed.extend(read.chain(located).map(|id| id.index()));
        }
    }
    relevant.reverse();
    relevant
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::State;

    #[test]
    fn the_relevant_steps_alone_leave_the_culprit_in_the_same_state() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut dropped = 0;
        for system in crate::testing::random::systems(3, 3..=7).take(300) {
            let stepper = Stepper::new(&system, &system.given);
            let mut run = Run::starting_at(State::initial(&system));
            for _ in 0..12 {
                let Some(label) = rng.choice(stepper.enabled(run.last())) else {
                    break;
                };
                let outcomes = Vec::from_iter(stepper.outcomes(run.last(), label).take(8));
                run.push(label, rng.choice(outcomes).unwrap());
            }
            let culprit = ComponentId::new(rng.usize(..system.components.len()));
            let relevant = relevant_steps(&stepper, &run, &[culprit]);
            dropped += run.labels().len() - relevant.len();

            let mut state = run.states()[0].clone();
            for step in relevant {
                let label = run.labels()[step];
                assert!(stepper.is_enabled(&state, label));
                let agrees = |after: &State| {
                    let mut participants = system.participants(label).iter();
                    participants.all(|&id| after.agrees_on(&run.states()[step + 1], id, &system))
                };
                state = stepper.outcomes(&state, label).find(agrees).unwrap();
            }
            assert!(state.agrees_on(run.last(), culprit, &system));
        }
        assert!(dropped > 300, "{dropped}");
    }
}
