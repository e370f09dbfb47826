//! What all searches on one system share.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::control::Phase;
use crate::explicit::{State, starts};
use crate::model::{ComponentId, Rule, System};
use crate::symbolic::{Encoding, Escapes, Machine, Player, States};
use crate::work::{Meter, Metered};

/// The system under its given priorities alone. Arrows play no part in it.
pub(crate) struct Arena<'a> {
    pub system: &'a System,
    pub encoding: &'a Encoding,
    pub machine: Machine,
    pub reachable: States,
    pub bad: States,
    /// Whether some move that can be reached puts a value out of range.
    pub overflows: bool,
    /// If set, this is the arena as these components see it; see `local`.
    focus: Option<Vec<ComponentId>>,
}

impl<'a> Arena<'a> {
    pub fn new(system: &'a System, encoding: &'a Encoding, meter: &Meter<'_>) -> Metered<Self> {
        meter.enter(Phase::Exploring);
        let (machine, _, reachable) = Machine::explored(system, encoding, &system.given, meter)?;
        let bad = encoding.bad(system, &reachable, meter)?;
        Ok(Self {
            overflows: !machine.overflowing(encoding, &reachable, meter)?.is_empty(),
            system,
            encoding,
            machine,
            reachable,
            bad,
            focus: None,
        })
    }

    /// Rules that are safe on the focused arena are safe on this one, but not the reverse.
    pub fn focused_on(&self, members: &[ComponentId], meter: &Meter<'_>) -> Metered<Self> {
        let Self {
            system, encoding, ..
        } = *self;
        let machine = self.machine.seen_by(members, encoding, meter)?;
        let seen = |set| encoding.project(set, members.iter().copied(), meter);
        let reachable = machine
            .saturator(meter)?
            .forward(seen(&self.reachable)?, meter)?;
        Ok(Self {
            system,
            encoding,
            machine,
            reachable,
            bad: seen(&self.bad)?,
            overflows: self.overflows,
            focus: Some(members.to_vec()),
        })
    }

    /// The system, unless the arena is focused on a part of it.
    pub fn whole(&self) -> Option<&'a System> {
        self.focus.is_none().then_some(self.system)
    }

    /// The controller that has these escapes, in all reachable states.
    pub fn player<'p>(&'p self, groups: &'p [Escapes]) -> Player<'p> {
        Player {
            encoding: self.encoding,
            machine: &self.machine,
            arena: &self.reachable,
            groups,
        }
    }

    /// Every start, one by one. Call it on a budget.
    pub fn list_starts(&self, meter: &Meter<'_>) -> Metered<IndexSet<State, FxBuildHasher>> {
        let mut all = IndexSet::default();
        for start in starts(self.system) {
            meter.charge(10 + self.system.components.len() + self.system.variables.len())?;
            all.extend(start);
        }
        Ok(all)
    }

    /// The machine under a closed order that includes the given priorities.
    pub fn machine_under(&self, order: &[Rule], meter: &Meter<'_>) -> Metered<Machine> {
        let machine = Machine::new(self.system, self.encoding, order, meter)?;
        match &self.focus {
            Some(members) => machine.seen_by(members, self.encoding, meter),
            None => Ok(machine),
        }
    }
}
