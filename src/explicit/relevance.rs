//! The steps of a run on which its ending depends: a dynamic slice, taken backwards from the end.

use fixedbitset::FixedBitSet;

use super::{Run, State, Stepper};
use crate::model::{ComponentId, LabelId, System};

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
        let matters = |&id: &ComponentId| needed[id.index()] && differs(system, id, before, after);
        if system.participants(label).iter().any(matters) {
            relevant.push(step);
            needed.extend(looked_at(stepper, label).iter().map(|id| id.index()));
        }
    }
    relevant.reverse();
    relevant
}

/// Whether a component's location or one of its variables differs between two states.
pub(crate) fn differs(system: &System, id: ComponentId, one: &State, other: &State) -> bool {
    let mut variables = system.components[id].variables.iter();
    one.location(id) != other.location(id) || variables.any(|&v| one.value(v) != other.value(v))
}

/// The components that decide whether an interaction is enabled, and how it turns out.
fn looked_at(stepper: &Stepper<'_>, label: LabelId) -> Vec<ComponentId> {
    let system = stepper.system();
    let highs = stepper.rules_on(label).iter().map(|rule| rule.high.label);
    let witnesses = highs
        .chain([label])
        .flat_map(|label| system.witnesses(label));
    let edges = system.offers(label).flat_map(|(_, edges)| edges);
    let conditions = stepper.waits_on(label).iter().map(|wait| &wait.condition);
    let expressions = edges.flat_map(|edge| edge.expressions()).chain(conditions);
    let read = expressions.flat_map(|expr| system.read_by(expr));
    witnesses.copied().chain(read).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::Stepper;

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
                    !participants.any(|&id| differs(&system, id, after, &run.states()[step + 1]))
                };
                state = stepper.outcomes(&state, label).find(agrees).unwrap();
            }
            assert!(!differs(&system, culprit, &state, run.last()));
        }
        assert!(dropped > 300, "{dropped}");
    }
}
