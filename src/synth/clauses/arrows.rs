//! A ceiling on the arrows that a proposal needs and the architecture lacks.

use std::collections::{BTreeMap, BTreeSet};

use super::pairs::PairSolver;
use super::sat::{AtMost, Lit};
use crate::model::{ComponentId, Rule, System};
use crate::synth::problem::{Frame, Order};
use crate::work::{Meter, Metered};

pub(super) struct ArrowCeiling<'a> {
    system: &'a System,
    ceiling: AtMost,
    /// How many of the solver's pairs have been tied to their arrows.
    tied: usize,
    arrows: BTreeMap<(ComponentId, ComponentId), Lit>,
}

impl<'a> ArrowCeiling<'a> {
    pub fn new(system: &'a System, most: usize) -> Self {
        Self {
            system,
            ceiling: AtMost::new(most),
            tied: 0,
            arrows: BTreeMap::new(),
        }
    }

    pub fn tie_new_pairs(
        &mut self,
        frame: &Frame,
        solver: &mut PairSolver<'_>,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        while let Some((&pair, &lit)) = solver.pairs.get_index(self.tied) {
            self.tied += 1;
            let rule = frame.alphabet.rule(pair);
            for arrow in self.system.missing_arrows(rule.low.label, rule.high.label) {
                meter.charge(20)?;
                let paid = *self.arrows.entry(arrow).or_insert_with(|| {
                    let paid = solver.sat.fresh();
                    self.ceiling.count(paid, &mut solver.sat);
                    paid
                });
                solver.sat.add(&[!lit, paid]);
            }
        }
        Ok(())
    }

    /// The closure of a model may need arrows that the model did not pay for.
    pub fn is_exceeded(&self, frame: &Frame, order: &Order) -> bool {
        let rules = frame.additions(order).map(|pair| frame.alphabet.rule(pair));
        missing_arrows(self.system, &rules.collect::<Vec<_>>()).len() > self.ceiling.limit()
    }
}

/// The arrows that closed `rules` need and the system lacks.
pub(crate) fn missing_arrows(
    system: &System,
    rules: &[Rule],
) -> BTreeSet<(ComponentId, ComponentId)> {
    rules
        .iter()
        .flat_map(|rule| system.missing_arrows(rule.low.label, rule.high.label))
        .collect()
}
