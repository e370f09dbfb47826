//! Orders that satisfy clauses over pairs.
//!
//! Transitivity is added lazily: a model's pairs are closed, and any chain that ends in a cycle or
//! in a pair that is not allowed is forbidden before the solver tries again.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::alphabet::{CaseId, Pair};
use super::frame::Frame;
use super::order::Order;
use super::price::Price;
use super::sat::{Lit, Sat};
use crate::work::{Meter, Metered};

/// Some pair of `with` is in the order, or some pair of `without` is not. All are usable, and none
/// is fixed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Clause {
    pub with: Vec<Pair>,
    pub without: Vec<Pair>,
}

/// A solver with one variable for each pair that has come up.
pub(super) struct PairSolver<'a> {
    pub sat: Sat<'a>,
    pub pairs: IndexMap<Pair, Lit, FxBuildHasher>,
}

impl PairSolver<'_> {
    pub fn lit(&mut self, pair: Pair) -> Lit {
        *self.pairs.entry(pair).or_insert_with(|| self.sat.fresh())
    }

    fn is_chosen(&self, pair: Pair) -> bool {
        self.pairs
            .get(&pair)
            .is_some_and(|&lit| self.sat.value(lit))
    }
}

pub(super) struct Proposer<'a> {
    pub frame: Frame,
    solver: PairSolver<'a>,
    meter: &'a Meter<'a>,
    clauses: Vec<Clause>,
    /// One for each clause that can be blamed for a failure.
    switches: Vec<Lit>,
    price: Option<Price<'a>>,
}

impl<'a> Proposer<'a> {
    pub fn new(frame: Frame, price: Option<Price<'a>>, meter: &'a Meter<'a>) -> Self {
        let solver = PairSolver {
            sat: Sat::new(meter),
            pairs: IndexMap::default(),
        };
        Self {
            frame,
            solver,
            meter,
            clauses: Vec::new(),
            switches: Vec::new(),
            price,
        }
    }

    pub fn clauses(&self) -> &[Clause] {
        &self.clauses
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

    /// A legal order that satisfies every clause within the price; `None` if there is none.
    pub fn propose(&mut self) -> Metered<Option<Order>> {
        loop {
            if let Some(price) = &mut self.price {
                price.tag_new_pairs(&self.frame, &mut self.solver, self.meter)?;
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
            if self
                .price
                .as_ref()
                .is_some_and(|price| price.is_exceeded(&self.frame, &order, &self.solver))
            {
                overlooked.extend(self.frame.additions(&order));
            }
            if overlooked.is_empty() {
                return Ok(Some(order));
            }
            overlooked.sort_unstable();
            overlooked.dedup();
            overlooked.retain(|&pair| !self.solver.is_chosen(pair));
            for pair in overlooked {
                self.meter.charge(100)?;
                let chain = links
                    .walk(&self.frame.fixed, pair.0, Way::Up)
                    .path_to(pair.1);
                self.forbid(&chain, Some(pair));
            }
        }
    }

    /// The rules that the last proposal paid for, if rules are what it pays for.
    pub fn rules_paid_for(&self) -> Option<Vec<crate::model::Rule>> {
        self.price.as_ref()?.rules_in_model(&self.solver)
    }

    /// The model's pairs, without those that no clause needs.
    fn chosen(&self) -> Metered<Vec<Pair>> {
        let in_model = self
            .solver
            .pairs
            .keys()
            .copied()
            .filter(|&pair| self.solver.is_chosen(pair));
        if self.price.as_ref().is_some_and(Price::needs_whole_model) {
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
        let (mut order, mut links, mut legal) = (self.frame.fixed.clone(), Links::default(), true);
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
            self.meter.charge(200 + down.0.len() * up.0.len())?;
            let ends = down
                .0
                .iter()
                .flat_map(|bottom| up.0.iter().map(move |top| (bottom, top)));
            let illegal = ends.filter(|((bottom, _), (top, _))| {
                !self.frame.allowed[**bottom].contains(top.index())
            });
            if let Some(((&bottom, _), (&top, _))) =
                illegal.min_by_key(|((_, a), (_, b))| a.length + b.length)
            {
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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Way {
    Up,
    Down,
}

/// The chosen pairs, as a graph.
#[derive(Default)]
struct Links(FxHashMap<(CaseId, Way), Vec<(CaseId, Pair)>>);

/// For each case that a walk reached, the last chosen pair on the way.
struct Walk(IndexMap<CaseId, Arrival, FxBuildHasher>);

#[derive(Clone, Copy)]
struct Arrival {
    length: usize,
    by: Option<(CaseId, Pair)>,
}

impl Links {
    fn add(&mut self, pair @ (low, high): Pair) {
        self.0.entry((low, Way::Up)).or_default().push((high, pair));
        self.0
            .entry((high, Way::Down))
            .or_default()
            .push((low, pair));
    }

    /// Breadth first over chosen pairs; fixed pairs are free.
    fn walk(&self, fixed: &Order, start: CaseId, way: Way) -> Walk {
        let mut reached: IndexMap<CaseId, Arrival, FxBuildHasher> = IndexMap::default();
        let arrive = |reached: &mut IndexMap<_, _, _>, case, arrival| {
            let free: Vec<_> = match way {
                Way::Up => fixed.at_or_above(case).collect(),
                Way::Down => fixed.at_or_below(case).collect(),
            };
            for case in free {
                reached.entry(case).or_insert(arrival);
            }
        };
        arrive(
            &mut reached,
            start,
            Arrival {
                length: 0,
                by: None,
            },
        );
        let mut next = 0;
        while let Some((&case, &Arrival { length, .. })) = reached.get_index(next) {
            for &(to, pair) in self.0.get(&(case, way)).into_iter().flatten() {
                arrive(
                    &mut reached,
                    to,
                    Arrival {
                        length: length + 1,
                        by: Some((case, pair)),
                    },
                );
            }
            next += 1;
        }
        Walk(reached)
    }
}

impl Walk {
    fn path_to(&self, end: CaseId) -> Vec<Pair> {
        let steps = std::iter::successors(self.0[&end].by, |(from, _)| self.0[from].by);
        steps.map(|(_, pair)| pair).collect()
    }
}
