//! What a step touches. It writes its participants, and reads what their guards, updates, waits and
//! priorities look at. If all of that is on one host, the host takes the step alone.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use crate::model::{ComponentId, Controller, Edge, LabelId, System, closure};

#[derive(Default)]
pub(super) struct Footprint {
    pub participants: Vec<ComponentId>,
    /// The `(from, to)` pairs in which the participant `to` reads `from`.
    pub reads: BTreeSet<(ComponentId, ComponentId)>,
}

impl Footprint {
    pub fn of_all(system: &System, controller: &Controller) -> IndexVec<LabelId, Self> {
        let of_transitions = |label| {
            let reads = system.offers(label).flat_map(|(to, edges)| {
                let expressions = edges.flat_map(Edge::expressions);
                expressions
                    .flat_map(|it| system.read_by(it))
                    .map(move |from| (from, to))
            });
            Self {
                participants: system.participants(label).to_vec(),
                reads: reads.collect(),
            }
        };
        let mut all: IndexVec<LabelId, Self> = system.labels().map(of_transitions).collect();
        let rules = || system.given.iter().chain(&controller.rules);
        let order = closure(system, rules()).unwrap_or_else(|_| rules().cloned().collect());
        let pairs = order.iter().map(|rule| (rule.low.label, rule.high.label));
        for (low, high) in BTreeSet::from_iter(pairs) {
            for &to in system.participants(low) {
                let witnesses = system.witnesses(high).iter();
                all[low].reads.extend(witnesses.map(|&from| (from, to)));
            }
        }
        for wait in &controller.waits {
            let read = system.read_by(&wait.condition).into_iter();
            all[wait.on].reads.extend(read.map(|from| (from, wait.by)));
        }
        all
    }

    /// With repeats.
    pub fn components(&self) -> impl Iterator<Item = ComponentId> {
        let read = self.reads.iter().map(|&(from, _)| from);
        self.participants.iter().copied().chain(read)
    }
}
