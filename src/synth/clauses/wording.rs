//! Rules as variables, for when it matters how an order is worded: each pair needs a rule that
//! covers it, and a rule brings every pair that it touches.
//!
//! A rule that cuts through a case so brings more than it says. Every model is still right, but
//! the lack of one proves something only once the solver's pairs cannot be split.

use std::collections::BTreeMap;

use super::pairs::PairSolver;
use super::sat::{AtMost, Lit};
use crate::model::{Rule, System};
use crate::synth::problem::{Frame, Pair};
use crate::work::{Meter, Metered};

pub(super) struct Wording<'a> {
    system: &'a System,
    ceiling: Option<AtMost>,
    /// How many of the solver's pairs have been tied to their rules.
    tied: usize,
    /// `None` for a rule with a pair that is not usable.
    rules: BTreeMap<Rule, Option<Lit>>,
}

impl<'a> Wording<'a> {
    pub fn new(system: &'a System, most_rules: Option<usize>) -> Self {
        Self {
            system,
            ceiling: most_rules.map(AtMost::new),
            tied: 0,
            rules: BTreeMap::new(),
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
            let mut clause = vec![!lit];
            for rule in frame.rules_covering(pair) {
                meter.charge(50 + 20 * self.ceiling.as_ref().map_or(0, AtMost::limit))?;
                clause.extend(self.lit(rule, frame, solver));
            }
            solver.sat.add(&clause);
        }
        Ok(())
    }

    fn lit(&mut self, rule: Rule, frame: &Frame, solver: &mut PairSolver<'_>) -> Option<Lit> {
        *self.rules.entry(rule).or_insert_with_key(|rule| {
            let touched = frame.alphabet.span(rule, self.system).touched();
            let pairs: Vec<Pair> = touched
                .filter(|&pair| !frame.fixed.contains(pair))
                .collect();
            if !pairs.iter().all(|&pair| frame.is_usable(pair)) {
                return None;
            }
            let lit = solver.sat.fresh();
            if let Some(ceiling) = &mut self.ceiling {
                ceiling.count(lit, &mut solver.sat);
            }
            for pair in pairs {
                let pair = solver.lit(pair);
                solver.sat.add(&[!lit, pair]);
            }
            Some(lit)
        })
    }

    pub fn rules_in_model(&self, solver: &PairSolver<'_>) -> Vec<Rule> {
        let is_chosen = |lit: &Option<Lit>| lit.is_some_and(|lit| solver.sat.value(lit));
        let chosen = self.rules.iter().filter(|(_, lit)| is_chosen(lit));
        chosen.map(|(rule, _)| rule.clone()).collect()
    }
}
