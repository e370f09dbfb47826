//! A behaviour that is held in sets of states.

use crate::explicit::Run;
use crate::model::System;
use crate::symbolic::{Encoding, Machine, Saturator, States};
use crate::work::{Meter, Metered};

pub(crate) struct SymbolicSpace<'a> {
    pub encoding: &'a Encoding,
    pub machine: Machine,
    /// Right only for closures within `reachable`.
    pub saturator: Saturator,
    pub reachable: States,
}

impl SymbolicSpace<'_> {
    pub fn shortest_run(
        &self,
        system: &System,
        goal: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        let (model, starts) = ((system, self.encoding), self.encoding.starts());
        (self.machine).shortest_run(model, starts, goal, &self.reachable, meter)
    }
}
