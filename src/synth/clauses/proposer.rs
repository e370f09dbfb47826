//! Orders that satisfy clauses over pairs.
//!
//! Transitivity is added lazily, as a theory is in SMT: a model's pairs are closed, and any chain
//! that ends in a cycle or in a pair that is not allowed is forbidden before the solver tries
//! again.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::arrows::ArrowCeiling;
use super::chains::{Links, Way};
use super::pairs::PairSolver;
use super::sat::{Lit, Sat};
use super::wording::Wording;
use crate::model::{Rule, System};
use crate::synth::problem::{Alphabet, Frame, Order, Pair};
use crate::work::{Meter, Metered};

/// Some pair of `with` is in the order, or some pair of `without` is not. All are usable, and none
/// is fixed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub with: Vec<Pair>,
    pub without: Vec<Pair>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objective {
    /// Rules as they are reported: one rule can cover many pairs of cases.
    Rules,
    /// Arrows that the system's architecture lacks.
    Arrows,
}

/// What a proposal may cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ceiling {
    pub objective: Objective,
    pub most: usize,
}

pub(crate) struct Proposer<'a> {
    system: &'a System,
    pub frame: Frame,
    solver: PairSolver<'a>,
    meter: &'a Meter<'a>,
    clauses: Vec<Clause>,
    /// One for each clause that can be blamed for a failure.
    switches: Vec<Lit>,
    wording: Option<Wording<'a>>,
    arrows: Option<ArrowCeiling<'a>>,
}

impl<'a> Proposer<'a> {
    pub fn new(
        system: &'a System,
        frame: Frame,
        ceiling: Option<Ceiling>,
        meter: &'a Meter<'a>,
    ) -> Self {
        let most = |objective| ceiling.filter(|c| c.objective == objective).map(|c| c.most);
        let wants_words = frame.lacks_words() || most(Objective::Rules).is_some();
        let solver = PairSolver {
            sat: Sat::new(meter),
            pairs: IndexMap::default(),
        };
        Self {
            system,
            frame,
            solver,
            meter,
            clauses: Vec::new(),
            switches: Vec::new(),
            wording: wants_words.then(|| Wording::new(system, most(Objective::Rules))),
            arrows: most(Objective::Arrows).map(|most| ArrowCeiling::new(system, most)),
        }
    }

    /// After a failure, an alphabet in which the clauses may yet be met; `None` proves that they
    /// cannot be in any.
    pub fn finer_alphabet(&self) -> Option<Alphabet> {
        let alphabet = &self.frame.alphabet;
        let asked = self.clauses.iter().flat_map(|clause| &clause.with);
        let worded = self.solver.pairs.keys().filter(|_| self.wording.is_some());
        alphabet
            .split_at(asked.copied(), self.system)
            .or_else(|| alphabet.split_at(worded.copied(), self.system))
    }

    pub fn require(&mut self, clause: Clause) {
        self.add(clause, None);
    }

    /// Like `require`, but [`Self::blamed`] can name the clause. Do not mix the two.
    pub fn assume(&mut self, clause: Clause) {
        let switch = self.solver.sat.fresh();
        self.switches.push(switch);
        self.add(clause, Some(switch));
    }

    fn add(&mut self, clause: Clause, switch: Option<Lit>) {
        let mut lits: Vec<Lit> = clause
            .with
            .iter()
            .map(|&pair| self.solver.lit(pair))
            .collect();
        lits.extend(clause.without.iter().map(|&pair| !self.solver.lit(pair)));
        lits.extend(switch.map(|switch| !switch));
        self.solver.sat.add(&lits);
        self.clauses.push(clause);
    }

    /// After a failure, the indices of some assumed clauses that seem to clash. A hint, never empty.
    pub fn blamed(&self) -> Vec<usize> {
        let suspects: FxHashSet<Lit> = self.solver.sat.suspects().iter().copied().collect();
        let all = 0..self.switches.len();
        let blamed: Vec<_> = all
            .clone()
            .filter(|&index| suspects.contains(&self.switches[index]))
            .collect();
        if blamed.is_empty() {
            all.collect()
        } else {
            blamed
        }
    }

    /// A legal order that satisfies every clause under the ceiling; `None` if there is none.
    pub fn propose(&mut self) -> Metered<Option<Order>> {
        loop {
            if let Some(wording) = &mut self.wording {
                wording.tie_new_pairs(&self.frame, &mut self.solver, self.meter)?;
            }
            if let Some(arrows) = &mut self.arrows {
                arrows.tie_new_pairs(&self.frame, &mut self.solver, self.meter)?;
            }
            if !self.solver.sat.solve(&self.switches)? {
                return Ok(None);
            }
            let chosen = self.chosen()?;
            let Some((order, links)) = self.close(&chosen)? else {
                continue;
            };
            // The closure may hold pairs that the model took to be absent, and so did not pay for
            // or count against a clause.
            let is_broken = |clause: &&Clause| {
                clause.without.iter().all(|&pair| order.contains(pair))
                    && !clause.with.iter().any(|&pair| order.contains(pair))
            };
            let mut overlooked: Vec<Pair> = self
                .clauses
                .iter()
                .filter(is_broken)
                .flat_map(|c| c.without.clone())
                .collect();
            let is_exceeded = |arrows: &ArrowCeiling<'_>| arrows.is_exceeded(&self.frame, &order);
            if self.wording.is_some() || self.arrows.as_ref().is_some_and(is_exceeded) {
                overlooked.extend(self.frame.additions(&order));
            }
            overlooked.retain(|&pair| !self.solver.is_chosen(pair));
            if overlooked.is_empty() {
                return Ok(Some(order));
            }
            overlooked.sort_unstable();
            overlooked.dedup();
            for pair in overlooked {
                self.meter.charge(100)?;
                let chain = links
                    .walk(&self.frame.fixed, pair.0, Way::Up)
                    .path_to(pair.1);
                self.forbid(&chain, Some(pair));
            }
        }
    }

    /// The last proposal in as few rules as come to hand; `None` only if decisions have fixed pairs
    /// that the frame lacks words for.
    pub fn rules(&self, order: &Order) -> Metered<Option<Vec<Rule>>> {
        let merged = self.frame.rules(order, self.system, self.meter)?;
        let worded = (self.wording.as_ref())
            .filter(|_| self.frame.decisions.is_empty())
            .map(|wording| wording.rules_in_model(&self.solver));
        Ok(merged.into_iter().chain(worded).min_by_key(Vec::len))
    }

    /// The model's pairs, without those that no clause needs.
    fn chosen(&self) -> Metered<Vec<Pair>> {
        let in_model = self
            .solver
            .pairs
            .keys()
            .copied()
            .filter(|&pair| self.solver.is_chosen(pair));
        // Leaving out a pair that a rule covers could take more rules to say, or words that are lacking.
        if self.wording.is_some() {
            return Ok(in_model.collect());
        }
        let mut serves: IndexMap<Pair, Vec<usize>, FxBuildHasher> =
            in_model.map(|pair| (pair, Vec::new())).collect();
        let mut support = vec![0_usize; self.clauses.len()];
        for (index, clause) in self.clauses.iter().enumerate() {
            self.meter
                .charge(2 + clause.with.len() + clause.without.len())?;
            support[index] = clause
                .without
                .iter()
                .filter(|&pair| !serves.contains_key(pair))
                .count();
            for pair in &clause.with {
                if let Some(served) = serves.get_mut(pair) {
                    served.push(index);
                    support[index] += 1;
                }
            }
        }
        serves.sort_by_cached_key(|_, served| served.len());
        serves.retain(|_, served| {
            let needed = served.iter().any(|&clause| support[clause] == 1);
            served
                .iter()
                .filter(|_| !needed)
                .for_each(|&clause| support[clause] -= 1);
            needed
        });
        Ok(serves.into_keys().collect())
    }

    /// The closure of `chosen`; or `None`, after forbidding the chains that make it illegal.
    fn close(&mut self, chosen: &[Pair]) -> Metered<Option<(Order, Links)>> {
        let mut order = self.frame.fixed.clone();
        let mut links = Links::default();
        let mut legal = true;
        for &pair @ (low, high) in chosen {
            self.meter.charge(30)?;
            if order.admits(pair, &self.frame.allowed) {
                order.insert(pair);
                links.add(pair);
                continue;
            }
            legal = false;
            let [down, up] = [(low, Way::Down), (high, Way::Up)]
                .map(|(from, way)| links.walk(&self.frame.fixed, from, way));
            self.meter
                .charge(200 + down.ends().len() * up.ends().len())?;
            let ends = down
                .ends()
                .flat_map(|bottom| up.ends().map(move |top| (bottom, top)));
            let illegal = ends.filter(|&((bottom, _), (top, _))| {
                !self.frame.allowed[bottom].contains(top.index())
            });
            if let Some(((bottom, _), (top, _))) = illegal.min_by_key(|((_, a), (_, b))| a + b) {
                self.forbid(
                    &[down.path_to(bottom), vec![pair], up.path_to(top)].concat(),
                    None,
                );
            }
        }
        Ok(legal.then_some((order, links)))
    }

    /// The pairs of `chain` may not all hold, unless `unless` does too.
    fn forbid(&mut self, chain: &[Pair], unless: Option<Pair>) {
        let mut lits: Vec<Lit> = chain.iter().map(|&pair| !self.solver.lit(pair)).collect();
        lits.extend(unless.map(|pair| self.solver.lit(pair)));
        self.solver.sat.add(&lits);
    }
}
