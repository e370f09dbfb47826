//! The loop that a system can no longer leave, once no final state can be reached: the nearest
//! bottom strongly connected component, shown as a lasso.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::graph::shortest_cycle;
use super::{Run, State, StateSpace, Stepper};
use crate::model::{ComponentId, LabelId};

/// What listing may cost, in the units of the work meter. It is done between two frames.
const LISTING: usize = 400_000;
/// The longest walk in search of a loop, where there are too many states to list.
const LONGEST_WALK: usize = 300;

#[derive(Clone, Debug)]
pub(crate) struct Trap {
    /// From the state in question into the loop, and once round it.
    pub lasso: Run,
    /// The interactions of the loop.
    pub labels: IndexSet<LabelId>,
    /// Its transitions, each as a component and an index into its edges.
    pub edges: BTreeSet<(ComponentId, usize)>,
    /// The components that are at none of their final locations anywhere in it.
    pub unfinished: Vec<ComponentId>,
    /// It was found by walking, so the system may have more moves than these.
    pub is_sample: bool,
}

impl Trap {
    /// `None` if a final state can be reached, or if the system stops and does not loop. With too many
    /// states ahead to list there is a trap only if the state is `known` to be blocking.
    pub fn of(stepper: &Stepper<'_>, state: &State, known: bool) -> Option<Self> {
        let system = stepper.system();
        if !system.has_finals() || state.is_final(system) {
            return None;
        }
        let mut left = LISTING;
        let spend = |work, _, _| left.checked_sub(work).map(|rest| left = rest).ok_or(());
        match StateSpace::list(stepper, [Some(state.clone())], spend) {
            Ok(space) if space.states.iter().any(|state| state.is_final(system)) => None,
            Ok(space) => Self::listed(stepper, &space),
            Err(()) if known => Self::walked(stepper, state),
            Err(()) => None,
        }
    }

    fn listed(stepper: &Stepper<'_>, space: &StateSpace) -> Option<Self> {
        let mut loops = space.bottom_components(&space.reachable(|_| true));
        loops.retain(|states| !space.moves[states[0]].is_empty());
        let inside = loops.into_iter().map(BTreeSet::from_iter).min()?;
        let entry = *inside.first()?;
        let mut lasso = space.run_to(entry);
        for (_, label, to) in shortest_cycle(entry, |from| space.moves[from].iter().copied())? {
            lasso.push(label, space.states[to].clone());
        }
        let steps = inside.iter().flat_map(|&from| {
            let moves = space.moves[from].iter();
            moves.map(move |&(label, to)| (&space.states[from], label, &space.states[to]))
        });
        Some(Self::of_steps(stepper, lasso, steps))
    }

    fn walked(stepper: &Stepper<'_>, state: &State) -> Option<Self> {
        let mut lasso = Run::starting_at(state.clone());
        let mut seen = IndexSet::from([state.clone()]);
        // If no state comes again, the later half of the walk stands for the loop.
        let mut entry = LONGEST_WALK / 2;
        for step in 0..LONGEST_WALK {
            let enabled = stepper.enabled(lasso.last());
            let label = *enabled.get(step.checked_rem(enabled.len())?)?;
            let after = stepper.outcomes(lasso.last(), label).next()?;
            lasso.push(label, after.clone());
            if let (index, false) = seen.insert_full(after) {
                entry = index;
                break;
            }
        }
        Some(Self {
            is_sample: true,
            ..Self::of_steps(stepper, lasso.clone(), lasso.steps().skip(entry))
        })
    }

    fn of_steps<'a>(
        stepper: &Stepper<'_>,
        lasso: Run,
        steps: impl Iterator<Item = (&'a State, LabelId, &'a State)>,
    ) -> Self {
        let components = &stepper.system().components;
        let can_end = |&c: &ComponentId| !components[c].finals.is_empty();
        let mut trap = Self {
            lasso,
            labels: IndexSet::new(),
            edges: BTreeSet::new(),
            unfinished: components.indices().filter(can_end).collect(),
            is_sample: false,
        };
        for (before, label, after) in steps {
            let taken = stepper.transitions_taken(before, label, after);
            trap.labels.insert(label);
            trap.edges.extend(taken.into_iter().flatten());
            trap.unfinished
                .retain(|&c| !components[c].finals.contains(&before.location(c)));
        }
        trap
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::System;

    /// A job that is lost goes between two desks for ever, while a clock of this size ticks.
    fn lost_job(ticks: u32) -> (System, State) {
        let text = format!(
            r#"Project(version: 2, name: "", components: [
            (name: "Job", locations: ["new", "done", "lost", "here", "there"], initial: "new", finals: ["done"], transitions: [
                (from: "new", on: "finish", to: "done"), (from: "new", on: "lose", to: "lost"), (from: "lost", on: "find", to: "here"),
                (from: "here", on: "pass", to: "there"), (from: "there", on: "return", to: "here")]),
            (name: "Clock", variables: [(name: "n", range: (0, {ticks}), initial: 0)], locations: ["on"], initial: "on",
             transitions: [(from: "on", on: "tick", to: "on", guard: "n < {ticks}", update: {{"n": "n + 1"}})])])"#
        );
        let system = crate::testing::system(&text);
        let mut lost = State::initial(&system);
        lost.set_location(ComponentId::new(0), 2.into());
        (system, lost)
    }

    #[test]
    fn the_loop_leaves_out_the_steps_that_lead_into_it() {
        let (system, lost) = lost_job(2);
        let stepper = Stepper::new(&system, &[]);
        assert!(Trap::of(&stepper, &State::initial(&system), false).is_none());
        let trap = Trap::of(&stepper, &lost, false).unwrap();
        let names = trap.labels.iter().map(|&l| &system.interactions[l].name);
        assert_eq!(Vec::from_iter(names), ["pass", "return"]);
        assert_eq!(trap.unfinished, [ComponentId::new(0)]);
        assert_eq!(trap.lasso.labels().len(), 5);
        assert_eq!(trap.lasso.first_stopped_step(&stepper), None);
    }

    #[test]
    fn too_many_states_give_a_sample_but_only_of_a_state_that_is_known_to_block() {
        let (system, lost) = lost_job(1_000_000);
        let stepper = Stepper::new(&system, &[]);
        assert!(Trap::of(&stepper, &lost, false).is_none());
        let trap = Trap::of(&stepper, &lost, true).unwrap();
        assert!(trap.is_sample && trap.labels.len() == 3);
    }
}
