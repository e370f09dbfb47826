//! One interaction as formulas, over the bits that it reads and writes alone.

use std::collections::BTreeSet;

use super::bdd::Time;
use super::compile::Compiler;
use super::kernel::Set;
use super::layout::Field;
use super::{Relation, States};
use crate::model::{ComponentId, Edge, LabelId, System, Value};

#[derive(Clone, Debug)]
pub(super) struct Encoded {
    /// Only the outcomes whose values are all in range.
    pub relation: Relation,
    pub ready: States,
    /// Where it is ready, and some outcome has a value out of range.
    pub overflow: States,
    /// Where it is uncontrollable, and only requirements stop it.
    pub breach: States,
    /// Whether it can have several outcomes in one state.
    pub branches: bool,
}

/// What one participant does, or one of its transitions.
struct Share {
    offered: Set,
    steps: Set,
    overflow: Set,
    branches: bool,
}

impl Compiler<'_, '_> {
    pub fn interaction(&mut self, system: &System, label: LabelId) -> Encoded {
        let mut written = Vec::new();
        let mut shares = Vec::new();
        for (component, edges) in system.offers(label) {
            let fields = edges
                .clone()
                .flat_map(|edge| Field::written_by(component, edge));
            let fields: BTreeSet<Field> = fields.collect();
            written.extend(fields.iter().flat_map(|&field| self.layout.bits(field)));
            let share = self.participant(component, edges, &fields);
            shares.push((system.components[component].requirement, share));
        }
        written.sort_unstable();
        let each = |part: fn(&Share) -> Set| shares.iter().map(|(_, share)| part(share)).collect();
        let kernel = &mut *self.kernel;
        let ready = kernel.all_of(each(|share| share.offered));
        let steps = kernel.all_of(each(|share| share.steps));
        let overflow = kernel.any_of(each(|share| share.overflow));
        let overflow = kernel.and(overflow, ready);
        let mut breach = Set::NONE;
        if system.interactions[label].uncontrollable {
            let plants = shares.iter().filter(|(is_requirement, _)| !is_requirement);
            let possible = kernel.all_of(plants.map(|(_, share)| share.offered).collect());
            breach = kernel.minus(possible, ready);
        }
        Encoded {
            relation: Relation::new(kernel.store(steps), written),
            ready: kernel.store(ready),
            overflow: kernel.store(overflow),
            breach: kernel.store(breach),
            branches: shares.iter().any(|(_, share)| share.branches),
        }
    }

    fn participant<'e>(
        &mut self,
        component: ComponentId,
        edges: impl Iterator<Item = &'e Edge>,
        written: &BTreeSet<Field>,
    ) -> Share {
        let mut all = Share {
            offered: Set::NONE,
            steps: Set::NONE,
            overflow: Set::NONE,
            branches: false,
        };
        for edge in edges {
            let one = self.transition(component, edge, written);
            all.branches |= one.branches || self.kernel.and(all.offered, one.offered) != Set::NONE;
            all.offered = self.kernel.or(all.offered, one.offered);
            all.steps = self.kernel.or(all.steps, one.steps);
            all.overflow = self.kernel.or(all.overflow, one.overflow);
        }
        all
    }

    /// `written` is what any of the participant's transitions writes; this one keeps the rest.
    fn transition(&mut self, owner: ComponentId, edge: &Edge, written: &BTreeSet<Field>) -> Share {
        let here = self.is(Field::Location(owner), Time::Now, edge.from.raw().into());
        let guard = self.truth(&edge.guard);
        let offered = self.kernel.and(here, guard);
        let mut parts = vec![offered];
        let mut in_range = offered;
        for &field in written {
            let Field::Variable(variable) = field else {
                parts.push(self.is(field, Time::Next, edge.to.raw().into()));
                continue;
            };
            let value = match edge.update.iter().find(|(v, _)| *v == variable) {
                Some((_, Value::Any)) => {
                    parts.push(self.is_valid(field, Time::Next));
                    continue;
                }
                Some((_, Value::Of(expr))) => self.word(expr),
                None => self.field(field, Time::Now),
            };
            let [fits, stored] = self.assign(field, &value);
            in_range = self.kernel.and(in_range, fits);
            parts.push(stored);
        }
        Share {
            offered,
            steps: self.kernel.all_of(parts),
            overflow: self.kernel.minus(offered, in_range),
            branches: edge.update.iter().any(|(_, value)| *value == Value::Any),
        }
    }
}
