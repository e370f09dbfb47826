//! Shortest runs.
//!
//! Two exact methods race. Breadth-first layers of states, grown from both ends, do well when the
//! run is short. An explicit search under a lower bound does well when many components each have
//! a little to do, which makes the run long and the layers huge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::distance::DistanceBound;
use super::{Direction, Encoding, Machine, Relation, States};
use crate::explicit::{Run, State, Stepper};
use crate::model::{LabelId, System};
use crate::work::{Halt, Meter, Metered};

impl Machine {
    /// A shortest run from `start` into `goal`; `None` if there is none. `within` must hold all
    /// that `start` can reach.
    pub fn shortest_run(
        &self,
        (system, encoding): (&System, &Encoding),
        start: &State,
        goal: &States,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        let goal = &goal.and(within, meter)?;
        if goal.is_empty() || encoding.contains(goal, start) {
            return Ok((!goal.is_empty()).then(|| Run::starting_at(start.clone())));
        }
        let run = meter.race(
            |meter| {
                self.run_by_layers(encoding, start, goal, within, meter)
                    .map(Some)
            },
            0,
            |meter| {
                Ok(self
                    .run_by_bound((system, encoding), start, goal, 1, meter)?
                    .map(Some))
            },
        )?;
        Ok(run.flatten())
    }

    pub(super) fn run_by_layers(
        &self,
        encoding: &Encoding,
        start: &State,
        goal: &States,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        let steps = self.joined(meter)?;
        let mut ahead = Layers::new(encoding.singleton(start), Direction::Forward);
        let mut behind = Layers::new(goal.clone(), Direction::Backward);
        let middle = loop {
            if let Some(state) = encoding.pick(&ahead.frontier().and(behind.frontier(), meter)?) {
                break state;
            }
            let smaller = if ahead.frontier().size() <= behind.frontier().size() {
                &mut ahead
            } else {
                &mut behind
            };
            if !smaller.grow(&steps, encoding, within, meter)? {
                return Ok(None);
            }
        };
        let mut back = self.descend(encoding, &ahead, &middle, meter)?;
        let mut run = Run::starting_at(start.clone());
        while let Some((label, _)) = back.pop() {
            run.push(
                label,
                back.last().map_or(&middle, |(_, state)| state).clone(),
            );
        }
        for (label, state) in self.descend(encoding, &behind, &middle, meter)? {
            run.push(label, state);
        }
        Ok(Some(run))
    }

    /// The moves, joined into fewer relations so that a layer takes fewer operations.
    fn joined(&self, meter: &Meter<'_>) -> Metered<Vec<Relation>> {
        const LARGEST: usize = 2000;
        let mut moves: Vec<&Relation> =
            self.moves.iter().filter(|moves| !moves.is_idle()).collect();
        moves.sort_by_key(|moves| moves.written().minimum());
        let mut joined: Vec<Relation> = Vec::new();
        for next in moves {
            match joined.last_mut() {
                Some(last) if last.size() + next.size() < LARGEST => {
                    *last = last.or(next, meter)?
                }
                _ => joined.push(next.clone()),
            }
        }
        Ok(joined)
    }

    /// From a state of the outermost layer, one step into each layer before it.
    fn descend(
        &self,
        encoding: &Encoding,
        layers: &Layers,
        from: &State,
        meter: &Meter<'_>,
    ) -> Metered<Vec<(LabelId, State)>> {
        let mut path: Vec<(LabelId, State)> = Vec::new();
        'layers: for layer in layers.layers.iter().rev().skip(1) {
            let here = encoding.singleton(path.last().map_or(from, |(_, state)| state));
            for (label, moves) in self.moves.iter_enumerated() {
                let neighbours = match layers.direction {
                    Direction::Forward => moves.preimage(&here, meter)?,
                    Direction::Backward => moves.image(&here, meter)?,
                };
                if !neighbours.is_empty()
                    && let Some(state) = encoding.pick(&neighbours.and(layer, meter)?)
                {
                    path.push((label, state));
                    continue 'layers;
                }
            }
            return Err(Halt::internal(
                "a state has no neighbour in the layer before it",
            ));
        }
        Ok(path)
    }

    /// A*, which makes a successor, and bounds it, only when its turn comes. `None` if it finds no run in its space.
    /// With a `haste` above 1 it trusts the bound that much more, and finds a longer run sooner.
    pub fn run_by_bound(
        &self,
        (system, encoding): (&System, &Encoding),
        start: &State,
        goal: &States,
        haste: usize,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        const MOST_CELLS: usize = 40_000_000;
        let cells = system.components.len() + system.variables.len() + 40;
        let stepper = Stepper::new(system, &[]);
        let mut bound = DistanceBound::new(system, encoding, goal, meter)?;
        let mut visits: IndexMap<State, Visit, FxBuildHasher> = IndexMap::default();
        visits.insert(
            start.clone(),
            Visit {
                depth: 0,
                parent: None,
            },
        );
        // Among equal bounds the deepest goes first, which runs straight down an exact bound. The
        // last field is the first interaction not yet tried, once the state's own bound is known.
        let mut queue = BinaryHeap::from([(Reverse(0), 0, 0, None)]);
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
                        Reverse(depth + haste * remaining.max(1)),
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
                    .is_none_or(|visit| visit.depth > depth + 1)
                {
                    let visit = Visit {
                        depth: depth + 1,
                        parent: Some((index, label)),
                    };
                    queue.push((
                        Reverse(length + 1 - haste),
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
    direction: Direction,
    layers: Vec<States>,
    seen: States,
}

impl Layers {
    fn new(first: States, direction: Direction) -> Self {
        Self {
            direction,
            seen: first.clone(),
            layers: vec![first],
        }
    }

    fn frontier(&self) -> &States {
        &self.layers[self.layers.len() - 1]
    }

    /// Adds a layer; `false` if there is no new state.
    fn grow(
        &mut self,
        steps: &[Relation],
        encoding: &Encoding,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<bool> {
        let parts = steps.iter().map(|steps| match self.direction {
            Direction::Forward => steps.image(self.frontier(), meter),
            Direction::Backward => steps.preimage(self.frontier(), meter)?.and(within, meter),
        });
        let fresh = encoding
            .any_of(parts.collect::<Metered<_>>()?, meter)?
            .minus(&self.seen, meter)?;
        self.seen = self.seen.or(&fresh, meter)?;
        self.layers.push(fresh);
        Ok(!self.frontier().is_empty())
    }
}
