//! Where the environment has a choice of transitions, although the interaction is controllable.

use std::hash::Hash;

use indexmap::IndexMap;

use super::names::quoted;
use super::{Atom, Comparison, Edge, Expr, Initial, LabelId, System};

/// The most operators that are evaluated for one component and interaction.
const EFFORT: usize = 200_000;

impl System {
    /// Names each controllable interaction for which some state lets a component take two transitions with different
    /// `keys`. One is missed if a short search finds no such state.
    pub(crate) fn controllable_choices<'a, K: Hash + Eq>(
        &'a self,
        key: impl Fn(&'a Edge) -> K,
    ) -> Vec<String> {
        let mut probe = None;
        let mut choices = Vec::new();
        let is_controllable = |&label: &LabelId| !self.interactions[label].uncontrollable;
        for label in self.labels().filter(is_controllable) {
            for (id, edges) in self.offers(label) {
                let mut guards = IndexMap::<_, IndexMap<K, Vec<_>>>::new();
                for edge in edges {
                    let rivals = guards.entry(edge.from).or_default();
                    let alike = rivals.entry(key(edge)).or_default();
                    alike.push(edge.guard.clone());
                }
                guards.retain(|_, rivals| rivals.len() > 1);
                let overlaps = Vec::from_iter(guards.into_iter().map(|(from, rivals)| {
                    let open = Expr::Sum(rivals.into_values().map(Expr::Or).collect());
                    let several = Expr::compare(Comparison::Greater, open, Expr::Number(1));
                    Expr::And(vec![Expr::Atom(Atom::At(id, from)), several])
                }));
                if !overlaps.is_empty()
                    && probe
                        .get_or_insert_with(|| self.clone())
                        .can_hold(Expr::Or(overlaps))
                {
                    let names = [&self.interactions[label].name, &self.components[id].name];
                    choices.push(names.map(|name| quoted(name)).join(" in "));
                }
            }
        }
        choices
    }

    /// Overwrites the system's starts with the states that meet the condition, and looks for one.
    fn can_hold(&mut self, condition: Expr<Atom>) -> bool {
        self.components
            .iter_mut()
            .for_each(|component| component.initial.truncate(1));
        for variable in &mut self.variables {
            variable.initial = Initial::Number(variable.bounds().low);
        }
        for id in self.read_by(&condition) {
            let component = &mut self.components[id];
            component.initial = component.locations.indices().collect();
            for &variable in &component.variables {
                self.variables[variable].initial = Initial::Any;
            }
        }
        let steps = EFFORT / condition.walk().count();
        self.initial_when = condition;
        self.starts().take(steps).any(|start| start.is_some())
    }
}
