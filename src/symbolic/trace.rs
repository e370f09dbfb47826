//! Runs into a set: any run, and a shortest one.
//!
//! Each time two methods race. A* on single states (Hart, Nilsson and Raphael) does well when many
//! components each have a little to do, which makes the run long and the sets on the way huge. Its
//! rival for a shortest run is bidirectional breadth-first search on sets. Its rival for any run
//! retraces a closure.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::distance::DistanceBound;
use super::kernel::{Events, Kernel, Set};
use super::{Direction, Encoding, Machine, States};
use crate::explicit::{Run, State, Stepper};
use crate::model::{LabelId, System};
use crate::work::{Halt, Meter, Metered};

/// The explicit search sets out from at most so many states.
const MOST_SEEDS: usize = 64;
/// How much more than it should the search for any run trusts its bound.
const HEURISTIC_WEIGHT: usize = 3;

impl Machine {
    /// A shortest run from a state of `from` into `goal`; `None` if there is none. `within` must
    /// hold all that `from` can reach.
    pub fn shortest_run(
        &self,
        model: (&System, &Encoding),
        from: &States,
        goal: &States,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        let goal = &goal.and(within, meter)?;
        let there = model.1.pick(&from.and(goal, meter)?);
        if goal.is_empty() || there.is_some() {
            return Ok(there.map(Run::starting_at));
        }
        let run = meter.race(
            |meter| {
                self.run_by_layers(model, from, goal, within, meter)
                    .map(Some)
            },
            0,
            |meter| Ok(self.run_by_a_star(model, from, goal, 1, meter)?.map(Some)),
        )?;
        Ok(run.flatten())
    }

    /// Some run from a state of `from` into `goal`, all of which `from` must be able to reach.
    pub fn any_run(
        &self,
        model: (&System, &Encoding),
        from: &States,
        goal: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        meter.race(
            |meter| self.run_by_retracing(model, from, goal, meter),
            0,
            |meter| self.run_by_a_star(model, from, goal, HEURISTIC_WEIGHT, meter),
        )
    }

    pub(super) fn run_by_retracing(
        &self,
        model: (&System, &Encoding),
        from: &States,
        goal: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        let Some(end) = goal.first_member() else {
            return Ok(None);
        };
        let trail = model.1.in_kernel(meter, |kernel| {
            let steps = kernel.load_active(&self.moves);
            let events = kernel.events(steps);
            let from = kernel.load(from);
            kernel.retrace(&events, from, end)
        })?;
        let mut run = self.labelled(model, trail.iter().rev(), meter)?;
        let first_there = run
            .states()
            .iter()
            .position(|state| model.1.contains(goal, state));
        run.truncate(first_there.unwrap_or(trail.len()));
        Ok(Some(run))
    }

    pub fn run_by_layers(
        &self,
        model: (&System, &Encoding),
        from: &States,
        goal: &States,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        let trail = model.1.in_kernel(meter, |kernel| {
            let steps = kernel.load_active(&self.moves);
            let [mut ahead, mut behind] = [(from, Direction::Forward), (goal, Direction::Backward)]
                .map(|(set, direction)| {
                    Layers::new(kernel.load(set), kernel.events_in(direction, &steps))
                });
            let mut within = kernel.load(within);
            let middle = loop {
                let both = kernel.and(ahead.frontier(), behind.frontier());
                kernel.status()?;
                if let Some(state) = kernel.first(both) {
                    break state;
                }
                let has_grown = match ahead.cost <= behind.cost {
                    true => ahead.grow(kernel, Set::ALL)?,
                    false => behind.grow(kernel, within)?,
                };
                if !has_grown {
                    return Ok(None);
                }
                kernel.tidy(ahead.sets().chain(behind.sets()).chain([&mut within]));
            };
            let mut trail = ahead.descend(kernel, middle.clone())?;
            trail.reverse();
            trail.extend(behind.descend(kernel, middle)?.into_iter().skip(1));
            Ok(Some(trail))
        })?;
        trail
            .map(|trail| self.labelled(model, trail.iter(), meter))
            .transpose()
    }

    /// The run through the states with these bits.
    fn labelled<'b>(
        &self,
        (system, encoding): (&System, &Encoding),
        trail: impl Iterator<Item = &'b Vec<bool>>,
        meter: &Meter<'_>,
    ) -> Metered<Run> {
        let broken = || Halt::internal("a run has a step that no interaction takes");
        let stepper = Stepper::new(system, &[]);
        let mut states = trail.map(|bits| encoding.decode(bits));
        let mut run = Run::starting_at(states.next().ok_or_else(broken)?);
        for after in states {
            meter.charge(stepper.work_per_state() + stepper.work_per_move())?;
            let before = run.last();
            let mut components = system.components.indices();
            let mover = components.find(|&c| !before.agrees_on(&after, c, system));
            let label = system.labels().find(|&label| {
                mover.is_some_and(|mover| system.participants(label).contains(&mover))
                    && encoding.contains(&self.enabled[label], before)
                    && stepper.transitions_taken(before, label, &after).is_some()
            });
            run.push(label.ok_or_else(broken)?, after);
        }
        Ok(run)
    }

    /// A*, which makes a successor, and bounds it, only when its turn comes. `None` if it finds no
    /// run in its space. With a `weight` above 1 it trusts the bound that much more, and finds a
    /// longer run sooner.
    pub fn run_by_a_star(
        &self,
        (system, encoding): (&System, &Encoding),
        from: &States,
        goal: &States,
        weight: usize,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        const MOST_CELLS: usize = 60_000_000;
        let cells = system.components.len() + system.variables.len() + 40;
        let stepper = Stepper::new(system, &[]);
        let mut seeds = Vec::new();
        let mut rest = from.clone();
        while let Some(seed) = encoding.pick(&rest).filter(|_| seeds.len() < MOST_SEEDS) {
            rest = rest.minus(&encoding.singleton(&seed), meter)?;
            seeds.push(seed);
        }
        if weight == 1 && !rest.is_empty() {
            return Ok(None);
        }
        let mut bound = DistanceBound::new(system, encoding, &seeds, goal, meter)?;
        let unvisited = |seed| {
            (
                seed,
                Visit {
                    depth: 0,
                    parent: None,
                },
            )
        };
        let mut visits: IndexMap<State, Visit, FxBuildHasher> =
            seeds.into_iter().map(unvisited).collect();
        // Among equal bounds the deepest goes first, which runs straight down an exact bound. The
        // last field is the first interaction not yet tried, once the state's own bound is known.
        let mut queue: BinaryHeap<_> = (0..visits.len())
            .map(|seed| (Reverse(0), 0, seed, None))
            .collect();
        while let Some((Reverse(length), depth, index, untried)) = queue.pop() {
            let Some((state, _)) = visits.get_index(index).filter(|(_, v)| v.depth == depth) else {
                continue;
            };
            let Some(untried) = untried else {
                if encoding.contains(goal, state) {
                    return Ok(Some(retrace(&visits, index)));
                }
                if let Some(remaining) = bound.steps_from(state, meter)? {
                    queue.push((
                        Reverse(depth + weight * remaining.max(1)),
                        depth,
                        index,
                        Some(0),
                    ));
                }
                continue;
            };
            let next = system
                .labels()
                .skip(untried)
                .find(|&l| encoding.contains(&self.enabled[l], state));
            meter.charge(next.map_or(self.enabled.len(), |label| label.index() + 1) - untried)?;
            let Some(label) = next else { continue };
            queue.push((Reverse(length), depth, index, Some(label.index() + 1)));
            for after in stepper.outcomes(state, label) {
                meter.charge(stepper.work_per_move())?;
                if visits.len() * cells > MOST_CELLS {
                    return Ok(None);
                }
                if visits
                    .get(&after)
                    .is_none_or(|visit| weight == 1 && visit.depth > depth + 1)
                    && (self.overflows[label].is_empty() || after.out_of_range(system).is_none())
                {
                    let visit = Visit {
                        depth: depth + 1,
                        parent: Some((index, label)),
                    };
                    queue.push((
                        Reverse(length + 1 - weight),
                        depth + 1,
                        visits.insert_full(after, visit).0,
                        None,
                    ));
                }
            }
        }
        Ok(None)
    }
}

struct Visit {
    depth: usize,
    parent: Option<(usize, LabelId)>,
}

fn retrace(visits: &IndexMap<State, Visit, FxBuildHasher>, end: usize) -> Run {
    let state = |index| visits.keys()[index].clone();
    Run::retraced(end, |index| visits[index].parent, state)
}

struct Layers {
    events: Events,
    layers: Vec<Set>,
    seen: Set,
    /// What the last layer took.
    cost: u64,
}

impl Layers {
    fn new(first: Set, events: Events) -> Self {
        Self {
            events,
            layers: vec![first],
            seen: first,
            cost: 0,
        }
    }

    fn frontier(&self) -> Set {
        self.layers[self.layers.len() - 1]
    }

    fn sets(&mut self) -> impl Iterator<Item = &mut Set> {
        self.layers.iter_mut().chain([&mut self.seen])
    }

    /// Adds a layer; `false` if there is no new state.
    fn grow(&mut self, kernel: &mut Kernel<'_>, within: Set) -> Metered<bool> {
        let before = kernel.meter().used();
        let next = kernel.one_step(&self.events, self.frontier(), within);
        let fresh = kernel.minus(next, self.seen);
        self.seen = kernel.or(self.seen, fresh);
        self.layers.push(fresh);
        kernel.status()?;
        self.cost = kernel.meter().used() - before;
        Ok(fresh != Set::NONE)
    }

    /// A state of the outermost layer, and then one step into each layer before it.
    fn descend(&self, kernel: &mut Kernel<'_>, from: Vec<bool>) -> Metered<Vec<Vec<bool>>> {
        let mut trail = vec![from];
        for &layer in self.layers.iter().rev().skip(1) {
            let inner = kernel.predecessor(&self.events, layer, &trail[trail.len() - 1]);
            kernel.status()?;
            let apart = || Halt::internal("a state has no neighbour in the layer before it");
            trail.push(inner.ok_or_else(apart)?);
        }
        Ok(trail)
    }
}
