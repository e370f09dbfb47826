//! The parts of the drawing that a behaviour never gets to.

use std::collections::BTreeSet;

use super::behaviour::{Behaviour, Space};
use super::sets::SymbolicSpace;
use crate::explicit::StateSpace;
use crate::model::{ComponentId, Edge, Expr, LocationId, Renumbering, System};
use crate::work::{Meter, Metered};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unreached {
    pub locations: BTreeSet<(ComponentId, LocationId)>,
    /// Each as a component and an index into its transitions.
    pub transitions: BTreeSet<(ComponentId, usize)>,
}

impl Unreached {
    /// What is left if those that `other` does not get to either are set aside.
    pub fn minus(&self, other: &Self) -> Self {
        Self {
            locations: &self.locations - &other.locations,
            transitions: &self.transitions - &other.transitions,
        }
    }

    pub(super) fn renumbered(&self, new: &Renumbering) -> Self {
        let transitions = self.transitions.iter();
        Self {
            locations: self
                .locations
                .iter()
                .map(|&place| new.place(place))
                .collect(),
            transitions: transitions
                .map(|&(id, index)| (new.components[id], new.edges[id][index].index()))
                .collect(),
        }
    }

    fn everything(system: &System) -> Self {
        let mut all = Self::default();
        for (id, component) in system.components.iter_enumerated() {
            all.locations
                .extend(component.locations.indices().map(|at| (id, at)));
            all.transitions
                .extend((0..component.edges.len()).map(|index| (id, index)));
        }
        all
    }

    fn strike_listed(
        &mut self,
        system: &System,
        space: &StateSpace,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        for (state, moves) in space.states.iter().zip(&space.moves) {
            meter.charge(system.components.len() + 4 * moves.len())?;
            if state.out_of_range(system).is_some() {
                continue;
            }
            self.locations.retain(|&(id, at)| state.location(id) != at);
            self.transitions.retain(|&(id, index)| {
                let edge = &system.components[id].edges[index];
                edge.from != state.location(id)
                    || moves
                        .binary_search_by_key(&edge.label, |&(label, _)| label)
                        .is_err()
                    || !state.satisfies(&edge.guard)
            });
        }
        Ok(())
    }

    fn strike_sets(
        &mut self,
        system: &System,
        space: &SymbolicSpace<'_>,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let encoding = space.encoding;
        let taken = |id: ComponentId, edge: &Edge| {
            let there = space.machine.enabled[edge.label]
                .and(&encoding.at(&[(id, edge.from)], meter)?, meter)?;
            match &edge.guard {
                Expr::Constant(true) => Ok(there),
                guard => there.and(&encoding.satisfying(guard, meter)?, meter),
            }
        };
        let places = self
            .locations
            .iter()
            .map(|&place| encoding.at(&[place], meter));
        let edges = (self.transitions.iter())
            .map(|&(id, index)| taken(id, &system.components[id].edges[index]));
        let sets: Vec<_> = places.chain(edges).collect::<Metered<_>>()?;
        let mut met = encoding
            .meets_each(&space.reachable, &sets, meter)?
            .into_iter();
        self.locations.retain(|_| met.next() == Some(false));
        self.transitions.retain(|_| met.next() == Some(false));
        Ok(())
    }
}

impl Behaviour<'_> {
    pub fn unreached(&self, meter: &Meter<'_>) -> Metered<Unreached> {
        let mut unreached = Unreached::everything(self.system);
        match &self.space {
            Space::Listed(space) => unreached.strike_listed(self.system, space, meter)?,
            Space::Symbolic(space) => unreached.strike_sets(self.system, space, meter)?,
        }
        Ok(unreached)
    }
}
