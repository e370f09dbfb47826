//! A condition that follows a BDD by Shannon expansion, field by field, with a name for each part
//! that is used twice. It is seldom the shortest, but it never grows faster than the BDD.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::literal::{Text, all, among, any, between, length, negation};
use super::parts::{Condition, Parts};
use crate::model::expr::with_stack_to_spare;
use crate::model::{Atom, Bounds, Expr, LocationId, System};
use crate::symbolic::fields::Slice;
use crate::symbolic::{Encoding, Field, States};
use crate::work::{Meter, Metered};

/// The number of a decision, counted from 2; or one of the two answers.
type Outcome = usize;
const NO: Outcome = 0;
const YES: Outcome = 1;

/// What follows from each value of a slice that matters, in ascending order.
#[derive(PartialEq, Eq, Hash)]
struct Decision {
    slice: Slice,
    branches: Vec<(i64, Outcome)>,
}

pub(super) struct Diagram<'a> {
    system: &'a System,
    encoding: &'a Encoding,
    sets: [&'a States; 2],
    /// Each after all that it leads to.
    decisions: IndexSet<Decision, FxBuildHasher>,
    known: FxHashMap<[usize; 2], Outcome>,
    root: Outcome,
}

impl<'a> Diagram<'a> {
    /// Of a condition that holds in `yes`, and not in `no`.
    pub fn following(
        system: &'a System,
        encoding: &'a Encoding,
        [yes, no]: [&'a States; 2],
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let mut diagram = Self {
            system,
            encoding,
            sets: [yes, no],
            decisions: IndexSet::default(),
            known: FxHashMap::default(),
            root: NO,
        };
        diagram.root = diagram.decide([yes.root(), no.root()], meter)?;
        Ok(diagram)
    }

    /// Roughly how long it would be in words.
    pub fn size(&self) -> usize {
        let branches = self
            .decisions
            .iter()
            .flat_map(|decision| &decision.branches);
        branches.filter(|&&(_, outcome)| outcome != NO).count()
    }

    /// For a node of each set.
    fn decide(&mut self, nodes: [usize; 2], meter: &Meter<'_>) -> Metered<Outcome> {
        match nodes {
            [0, _] => return Ok(NO),
            [_, 0] => return Ok(YES),
            _ => {}
        }
        if let Some(&known) = self.known.get(&nodes) {
            return Ok(known);
        }
        let [a, b] = [0, 1].map(|side| self.sets[side].node(nodes[side]).bit);
        let slice = self.encoding.slice_at(a.min(b));
        meter.charge(10 + slice.values as usize)?;
        let mut branches = Vec::new();
        for value in 0..slice.values {
            let below = [0, 1].map(|side| slice.follow(self.sets[side], nodes[side], value));
            if below != [0, 0] {
                branches.push((value, with_stack_to_spare(|| self.decide(below, meter))?));
            }
        }
        let first = branches.first().map_or(NO, |&(_, outcome)| outcome);
        let outcome = match branches.iter().all(|&(_, outcome)| outcome == first) {
            true => first,
            false => 2 + self.decisions.insert_full(Decision { slice, branches }).0,
        };
        self.known.insert(nodes, outcome);
        Ok(outcome)
    }

    pub fn written(&self, stem: &str, meter: &Meter<'_>) -> Metered<Condition> {
        let mut uses = vec![0_usize; 2 + self.decisions.len()];
        for decision in &self.decisions {
            decision.groups().keys().for_each(|&next| uses[next] += 1);
        }
        let mut parts = Parts::new(stem);
        let mut texts = vec![Expr::Constant(false), Expr::Constant(true)];
        for decision in &self.decisions {
            let mut alternatives = Vec::new();
            for (next, values) in decision.groups() {
                meter.charge(20 + decision.branches.len())?;
                if next != NO {
                    let test = self.test(decision, next, &values);
                    alternatives.push(all([test, texts[next].clone()]));
                }
            }
            let text = parts.shortened(any(alternatives));
            let is_shared = uses[texts.len()] > 1 && length(&text) > 2;
            texts.push(if is_shared { parts.name(text) } else { text });
        }
        Ok(parts.finish(texts.swap_remove(self.root)))
    }

    /// Holds for the values that lead to `next`. It may hold where the answer is yes anyway.
    fn test(&self, decision: &Decision, next: Outcome, values: &[i64]) -> Text {
        let others = decision.branches.iter();
        let others = others.filter(|&&(_, outcome)| outcome != next && outcome != YES);
        let others: Vec<i64> = others.map(|&(value, _)| value).collect();
        test(self.system, &decision.slice, values, others)
    }
}

/// Holds for these values of a slice, and not for the `others`. Both are in ascending order.
pub(super) fn test(system: &System, slice: &Slice, values: &[i64], others: Vec<i64>) -> Text {
    let variable = match slice.field {
        _ if others.is_empty() => return Expr::Constant(true),
        Field::Location(component) => {
            let [inside, outside] = [values, &others].map(|values| {
                let places = values.iter().map(|&value| LocationId::new(value as usize));
                places.collect::<Vec<_>>()
            });
            return among(component, &inside, &outside);
        }
        Field::Variable(variable) => variable,
    };
    let whole = Expr::Atom(Atom::Variable(variable));
    let (number, low) = match system.variables[variable].range {
        None if values == [1] => return whole,
        None => return negation(whole),
        Some(range) if slice.is_whole => (whole, range.low),
        Some(range) => (digits(whole, range.low, slice), 0),
    };
    let bounds = |from: i64, to: i64| Bounds {
        low: low + from,
        high: low + to,
    };
    let all_values = bounds(0, slice.values - 1);
    if let (&[other], 2..) = (&others[..], values.len()) {
        return negation(between(&number, bounds(other, other), all_values));
    }
    let ends = [-1].into_iter().chain(others).chain([slice.values]);
    let ends: Vec<i64> = ends.collect();
    let gaps = ends.windows(2).map(|pair| (pair[0] + 1, pair[1] - 1));
    let needed = gaps.filter(|&(from, to)| values.iter().any(|v| (from..=to).contains(v)));
    any(needed.map(|(from, to)| between(&number, bounds(from, to), all_values)))
}

impl Decision {
    fn groups(&self) -> IndexMap<Outcome, Vec<i64>, FxBuildHasher> {
        let mut groups: IndexMap<_, Vec<_>, _> = IndexMap::default();
        for &(value, outcome) in &self.branches {
            groups.entry(outcome).or_default().push(value);
        }
        groups
    }
}

/// The binary digits of a counter that a slice holds, as a number.
fn digits(counter: Text, low: i64, slice: &Slice) -> Text {
    let number = |value: i64| Box::new(Expr::Number(value));
    let mut text = match low {
        0 => counter,
        ..0 => Expr::Sum(vec![counter, Expr::Number(-low)]),
        _ => Expr::Sum(vec![counter, Expr::Negative(number(low))]),
    };
    if slice.unit > 1 {
        text = Expr::Quotient(Box::new(text), number(slice.unit));
    }
    Expr::Remainder(Box::new(text), number(slice.values))
}
