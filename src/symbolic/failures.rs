//! The states that show a failure by themselves.

use super::compile::{Compiler, split};
use super::kernel::{Kernel, Set};
use super::{Encoding, Machine, States};
use crate::model::System;
use crate::work::{Meter, Metered};

impl Encoding {
    /// The alternatives of all risks.
    fn risks(&self, kernel: &mut Kernel<'_>, system: &System) -> Vec<Set> {
        let mut compiler = Compiler::new(kernel, &self.layout);
        let parts = system
            .risks
            .iter()
            .flat_map(|risk| split(&risk.when, false));
        parts.map(|part| compiler.truth(part)).collect()
    }

    /// Sets that fail whatever is enabled: a risk holds, or a requirement is broken.
    pub(super) fn hazards(&self, kernel: &mut Kernel<'_>, system: &System) -> Vec<Set> {
        let mut hazards = self.risks(kernel, system);
        hazards.extend(self.interactions.iter().map(|i| kernel.load(&i.breach)));
        hazards
    }

    /// The states of `within` that lie in one of the `any` sets, or in none of the `none` sets.
    fn select(
        &self,
        within: &States,
        any: impl FnOnce(&mut Kernel<'_>) -> Vec<Set>,
        none: Option<&mut dyn Iterator<Item = &States>>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        self.in_kernel(meter, |kernel| {
            let within = kernel.load(within);
            let any = any(kernel);
            let clear = kernel.without_any(within, any);
            let mut selected = kernel.minus(within, clear);
            if let Some(none) = none {
                let none = none.map(|set| kernel.load(set)).collect();
                let uncovered = kernel.without_any(within, none);
                selected = kernel.or(selected, uncovered);
            }
            Ok(kernel.store(selected))
        })
    }

    fn ready_or_final(&self) -> impl Iterator<Item = &States> {
        let ready = self.interactions.iter().map(|i| &i.ready);
        ready.chain(self.finals())
    }

    /// The states of `within` in which nothing is ready, and that are not final.
    pub fn deadlocks(&self, within: &States, meter: &Meter<'_>) -> Metered<States> {
        self.select(
            within,
            |_| Vec::new(),
            Some(&mut self.ready_or_final()),
            meter,
        )
    }

    /// The states of `within` in which a risk holds.
    pub fn risky(&self, system: &System, within: &States, meter: &Meter<'_>) -> Metered<States> {
        self.select(within, |kernel| self.risks(kernel, system), None, meter)
    }

    /// The states of `within` with a deadlock, a risk or a broken requirement, under any
    /// priorities. An overflow is a matter of moves, and blocking one of goals.
    pub fn bad(&self, system: &System, within: &States, meter: &Meter<'_>) -> Metered<States> {
        let hazards = |kernel: &mut Kernel<'_>| self.hazards(kernel, system);
        self.select(within, hazards, Some(&mut self.ready_or_final()), meter)
    }
}

impl Machine {
    /// As [`Encoding::bad`], but with the deadlocks that waits cause.
    pub fn failures(
        &self,
        system: &System,
        encoding: &Encoding,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let hazards = |kernel: &mut Kernel<'_>| encoding.hazards(kernel, system);
        let mut fine = self.enabled.iter().chain(encoding.finals());
        encoding.select(within, hazards, Some(&mut fine), meter)
    }

    /// The states of `within` in which nothing is enabled, be they final or not.
    pub fn stuck(
        &self,
        encoding: &Encoding,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        encoding.select(
            within,
            |_| Vec::new(),
            Some(&mut self.enabled.iter()),
            meter,
        )
    }

    /// The states of `within` in which an enabled move can put a value out of range.
    pub fn overflowing(
        &self,
        encoding: &Encoding,
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        if self.overflows.iter().all(States::is_empty) {
            return Ok(encoding.nothing());
        }
        let each =
            |kernel: &mut Kernel<'_>| self.overflows.iter().map(|set| kernel.load(set)).collect();
        encoding.select(within, each, None, meter)
    }
}
