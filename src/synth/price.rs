//! A ceiling on what a proposal may cost, in rules or in arrows.

use std::collections::{BTreeMap, BTreeSet};

use super::alphabet::Pair;
use super::frame::{Frame, widenings};
use super::order::Order;
use super::proposer::PairSolver;
use super::sat::{AtMost, Lit};
use crate::model::{ComponentId, Rule, System};
use crate::work::{Meter, Metered};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Currency {
    /// Rules as they are reported: one rule can cover many pairs of cases.
    Rules,
    /// Arrows that the system's architecture lacks.
    Arrows,
}

pub(super) struct Price<'a> {
    system: &'a System,
    currency: Currency,
    ceiling: AtMost,
    /// How many of the solver's pairs have been tied to what they cost.
    tagged: usize,
    rules: BTreeMap<Rule, Lit>,
    arrows: BTreeMap<(ComponentId, ComponentId), Lit>,
}

impl<'a> Price<'a> {
    pub fn new(system: &'a System, currency: Currency, most: usize) -> Self {
        Self {
            system,
            currency,
            ceiling: AtMost::new(most),
            tagged: 0,
            rules: BTreeMap::new(),
            arrows: BTreeMap::new(),
        }
    }

    pub fn tag_new_pairs(
        &mut self,
        frame: &Frame,
        solver: &mut PairSolver<'_>,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        while let Some((&pair, &lit)) = solver.pairs.get_index(self.tagged) {
            self.tagged += 1;
            let rule = frame.alphabet.rule(pair);
            match self.currency {
                Currency::Arrows => {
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
                Currency::Rules => {
                    let mut clause = vec![!lit];
                    for rule in with_all_widenings(rule) {
                        meter.charge(50 + 20 * self.ceiling.limit())?;
                        clause.extend(self.rule_lit(rule, frame, solver));
                    }
                    solver.sat.add(&clause);
                }
            }
        }
        Ok(())
    }

    /// A rule costs one, and brings all its pairs with it. `None` if one of them is not usable.
    fn rule_lit(&mut self, rule: Rule, frame: &Frame, solver: &mut PairSolver<'_>) -> Option<Lit> {
        if let Some(&lit) = self.rules.get(&rule) {
            return Some(lit);
        }
        let mut pairs: Vec<Pair> = frame.alphabet.pairs_in(&rule, self.system);
        pairs.retain(|&pair| !frame.fixed.contains(pair));
        if !pairs.iter().all(|&pair| frame.is_usable(pair)) {
            return None;
        }
        let lit = solver.sat.fresh();
        self.ceiling.count(lit, &mut solver.sat);
        for pair in pairs {
            let pair = solver.lit(pair);
            solver.sat.add(&[!lit, pair]);
        }
        self.rules.insert(rule, lit);
        Some(lit)
    }

    /// Leaving out a pair that a rule covers could take more rules to describe.
    pub fn needs_whole_model(&self) -> bool {
        self.currency == Currency::Rules
    }

    /// Does the closure hold something that the model did not pay for, and cannot afford?
    pub fn is_exceeded(&self, frame: &Frame, order: &Order, solver: &PairSolver<'_>) -> bool {
        match self.currency {
            Currency::Rules => {
                let is_paid = |pair| {
                    solver
                        .pairs
                        .get(&pair)
                        .is_some_and(|&lit| solver.sat.value(lit))
                };
                !frame.additions(order).all(is_paid)
            }
            Currency::Arrows => {
                let rules: Vec<_> = frame
                    .additions(order)
                    .map(|pair| frame.alphabet.rule(pair))
                    .collect();
                missing_arrows(self.system, &rules).len() > self.ceiling.limit()
            }
        }
    }

    pub fn rules_in_model(&self, solver: &PairSolver<'_>) -> Option<Vec<Rule>> {
        let paid = self.rules.iter().filter(|&(_, &lit)| solver.sat.value(lit));
        (self.currency == Currency::Rules).then(|| paid.map(|(rule, _)| rule.clone()).collect())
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

fn with_all_widenings(rule: Rule) -> BTreeSet<Rule> {
    let (mut all, mut pending) = (BTreeSet::new(), vec![rule]);
    while let Some(rule) = pending.pop() {
        if !all.contains(&rule) {
            pending.extend(widenings(&rule));
            all.insert(rule);
        }
    }
    all
}
