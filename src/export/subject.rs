//! What is exported: a valid model with the priorities in force.

use crate::model::{Project, Rule, Side, System, closure};

pub(crate) struct Subject<'a> {
    pub(super) project: &'a Project,
    pub(super) system: &'a System,
    pub(super) stored: &'a [Rule],
    /// Given priorities and stored rules, closed under transitivity; as they stand, if they have a cycle.
    pub(super) order: Vec<Rule>,
}

impl<'a> Subject<'a> {
    pub fn new(project: &'a Project, system: &'a System, stored: &'a [Rule]) -> Self {
        let all = || system.given.iter().chain(stored);
        let order = closure(system, all()).unwrap_or_else(|_| all().cloned().collect());
        Self {
            project,
            system,
            stored,
            order,
        }
    }

    /// The priorities that can ever block anything. Code for the others would only upset compilers.
    pub(super) fn effective(&self) -> impl Iterator<Item = &Rule> {
        let offered = |side: &Side| {
            side.at
                .iter()
                .all(|(component, at)| self.system.sources(side.label, *component).contains(at))
        };
        self.order.iter().filter(move |Rule { low, high }| {
            let agree = low.at.iter().all(|&(component, at)| {
                high.location_of(component).is_none_or(|other| other == at)
            });
            agree && offered(low) && offered(high)
        })
    }

    pub(super) fn title(&self) -> &str {
        if self.project.name.trim().is_empty() {
            "Untitled"
        } else {
            &self.project.name
        }
    }
}
