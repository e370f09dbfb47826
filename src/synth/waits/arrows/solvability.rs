//! Do any waits exist on these arrows? If not, the arrows are grown by halves to a maximal set that
//! still allows none, and all others make a correction set: every solution needs one of them.

use std::collections::BTreeSet;

use super::fewest::{Arrows, Link, Test};
use crate::synth::effort::WAIT_TRIAL;
use crate::synth::ideal::{Plant, Supervisor};
use crate::synth::waits::partial::search;
use crate::work::{Meter, Metered};

pub(super) struct Solvability<'a> {
    plant: Plant<'a>,
    ideal: &'a Supervisor,
}

impl<'a> Solvability<'a> {
    pub fn new(plant: Plant<'a>, ideal: &'a Supervisor) -> Self {
        Self { plant, ideal }
    }

    fn decide(&self, arrows: &Arrows, meter: &Meter<'_>) -> Metered<bool> {
        let system = self.plant.informed(arrows, meter)?;
        search(self.plant.on(&system), self.ideal, meter)?.decide(meter)
    }

    /// Of `offered`, those that may help, when the others are added to the `useless` arrows.
    fn helpful(
        &self,
        useless: &mut Arrows,
        offered: &[Link],
        meter: &Meter<'_>,
    ) -> Metered<Vec<Link>> {
        let mut more = useless.clone();
        more.extend(offered);
        if meter.within(WAIT_TRIAL, || self.decide(&more, meter))? == Some(false) {
            *useless = more;
            return Ok(Vec::new());
        }
        if offered.len() <= 1 {
            return Ok(offered.to_vec());
        }
        let (first, second) = offered.split_at(offered.len() / 2);
        let mut helpful = self.helpful(useless, first, meter)?;
        helpful.extend(self.helpful(useless, second, meter)?);
        Ok(helpful)
    }
}

impl Test for Solvability<'_> {
    /// `false` is no proof here.
    fn passes(&mut self, arrows: &Arrows, meter: &Meter<'_>) -> Metered<bool> {
        Ok(meter.within(WAIT_TRIAL, || self.decide(arrows, meter))? == Some(true))
    }

    /// Adds all arrows that leave it impossible. Every solution needs one of the rest.
    fn conflicts(&mut self, arrows: &Arrows, meter: &Meter<'_>) -> Metered<Vec<Vec<Link>>> {
        if self.decide(arrows, meter)? {
            return Ok(Vec::new());
        }
        let system = self.plant.system;
        let holders = system.labels().flat_map(|label| self.plant.holders(label));
        let holders: BTreeSet<_> = holders.copied().collect();
        meter.charge(holders.len() * system.components.len())?;
        let all = holders
            .into_iter()
            .flat_map(|to| system.components.indices().map(move |from| (from, to)));
        let missing: Vec<Link> = system
            .missing_links(all)
            .filter(|arrow| !arrows.contains(arrow))
            .collect();
        Ok(vec![self.helpful(&mut arrows.clone(), &missing, meter)?])
    }
}
