//! What is exported: a valid model with the priorities in force.

use crate::control::Control;
use crate::model::names::quoted;
use crate::model::{Project, Rule, Side, System, closure};
use crate::verify::{Verdict, verify};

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

    /// Verifies the rules, and says what is wrong unless they are a solution.
    pub fn warning(&self, control: &Control) -> Option<String> {
        let found = verify(self.system, self.stored, control);
        let failure = found
            .counterexample()
            .and_then(|run| run.risk())
            .map_or("a deadlock".to_owned(), |name| {
                format!("the risk {}", quoted(name))
            });
        Some(match found.verdict() {
            Verdict::Safe => return None,
            Verdict::Unknown(stop) => format!("the rules are not verified, because {stop}"),
            Verdict::Invalid => format!("the rules do not verify: {}", found.problems().first()?),
            Verdict::Unsafe if self.stored.is_empty() => {
                format!("the project has no rules, and can reach {failure}; synthesise first")
            }
            Verdict::Unsafe => format!("the rules do not verify: the system can reach {failure}"),
        })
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
