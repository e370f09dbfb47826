//! From pairs of cases back to rules as people read them, by a greedy cover: each pair that is
//! still open gets its widest rule within the order, and rules that others cover are dropped.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::alphabet::Pair;
use super::frame::Frame;
use super::order::Order;
use crate::model::{Rule, Side, System};
use crate::work::{Meter, Metered};

impl Frame {
    /// Are there orders in this frame that its rules cannot say?
    pub fn lacks_words(&self) -> bool {
        self.vocabulary.is_some()
    }

    /// Every rule that may be listed and covers `pair`.
    pub fn rules_covering(&self, pair: Pair) -> BTreeSet<Rule> {
        let rule = self.alphabet.rule(pair);
        let Some(vocabulary) = &self.vocabulary else {
            return with_all_widenings(rule);
        };
        let words = |case: &Side| -> Vec<Side> {
            let named = vocabulary.iter().filter(|word| word.covers(case));
            named.cloned().chain([Side::plain(case.label)]).collect()
        };
        let highs = words(&rule.high);
        let row = |low: Side| {
            highs.iter().map(move |high| Rule {
                low: low.clone(),
                high: high.clone(),
            })
        };
        words(&rule.low).into_iter().flat_map(row).collect()
    }

    /// All that `order` adds to the given priorities, with cases merged back wherever the order
    /// treats them alike. `None` only if the frame lacks words.
    pub fn rules(
        &self,
        order: &Order,
        system: &System,
        meter: &Meter<'_>,
    ) -> Metered<Option<Vec<Rule>>> {
        let covered = |rule: &Rule| self.alphabet.span(rule, system).covered();
        // How many given or listed rules account for each pair.
        let mut cover: FxHashMap<Pair, usize> = FxHashMap::default();
        cover.extend(system.given.iter().flat_map(covered).map(|pair| (pair, 1)));
        let mut rules = Vec::new();
        for pair in order.pairs() {
            meter.charge(10)?;
            if !cover.contains_key(&pair) {
                let Some(rule) = self.widest_rule(pair, order, system) else {
                    return Ok(None);
                };
                covered(&rule).for_each(|pair| *cover.entry(pair).or_default() += 1);
                rules.push(rule);
            }
        }
        // Later rules may cover an earlier one between them.
        rules.retain(|rule| {
            let is_spare = covered(rule).all(|pair| cover[&pair] > 1);
            for pair in covered(rule).filter(|_| is_spare) {
                cover.entry(pair).and_modify(|count| *count -= 1);
            }
            !is_spare
        });
        rules.sort_unstable();
        Ok(Some(rules))
    }

    fn widest_rule(&self, pair: Pair, order: &Order, system: &System) -> Option<Rule> {
        let holds = |rule: &Rule| {
            let mut touched = self.alphabet.span(rule, system).touched();
            touched.all(|pair| order.contains(pair))
        };
        if self.lacks_words() {
            let held = self.rules_covering(pair).into_iter().filter(holds);
            return held.min_by_key(|rule| rule.low.at.len() + rule.high.at.len());
        }
        let mut rule = self.alphabet.rule(pair);
        while let Some(wider) = { widenings(&rule).find(holds) } {
            rule = wider;
        }
        Some(rule)
    }
}

/// The rule with one of its conditions left out, for each condition.
pub(crate) fn widenings(rule: &Rule) -> impl Iterator<Item = Rule> + use<> {
    let wider = |side: &Side| -> Vec<Side> {
        let without = |index| {
            let mut side = side.clone();
            side.at.remove(index);
            side
        };
        (0..side.at.len()).map(without).collect()
    };
    let highs = wider(&rule.high).into_iter().map(|high| Rule {
        low: rule.low.clone(),
        high,
    });
    let lows = wider(&rule.low).into_iter().map(|low| Rule {
        low,
        high: rule.high.clone(),
    });
    highs.chain(lows).collect::<Vec<_>>().into_iter()
}

fn with_all_widenings(rule: Rule) -> BTreeSet<Rule> {
    let mut all = BTreeSet::new();
    let mut pending = vec![rule];
    while let Some(rule) = pending.pop() {
        if !all.contains(&rule) {
            pending.extend(widenings(&rule));
            all.insert(rule);
        }
    }
    all
}
