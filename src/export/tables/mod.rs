//! Controller tables: what each component's controller does, hears and tells.

pub(super) mod csv;
mod grid;
pub(super) mod latex;
pub(super) mod markdown;

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::Subject;
use crate::model::expr::terms_in;
use crate::model::{Atom, ComponentId, Edge, Expr, Hold, Rule, Side, System};

#[derive(Serialize)]
pub(super) struct Tables {
    name: String,
    controllers: Vec<Controller>,
}

#[derive(Default, Serialize)]
struct Controller {
    component: String,
    rules: Vec<LocalRule>,
    waits: Vec<LocalWait>,
    informed_by: Vec<Link>,
    informs: Vec<Link>,
}

#[derive(Serialize)]
struct LocalRule {
    low: String,
    high: String,
    /// The other components that decide whether `high` is ready.
    informed_by: Vec<String>,
    /// `rule`, `given` or `transitivity`.
    origin: &'static str,
}

#[derive(Serialize)]
struct LocalWait {
    on: String,
    #[serde(rename = "while")]
    condition: String,
    /// Every name that the condition rests on, the project's definitions too, each after all that it uses.
    #[serde(rename = "where")]
    parts: IndexMap<String, String>,
    /// The other components that the condition reads.
    informed_by: Vec<String>,
}

/// What passes between a controller and one other component.
#[derive(Clone, Default, Serialize)]
struct Link {
    component: String,
    /// The interactions that the receiver's rules give way to, and what their guards read.
    for_rules: BTreeSet<String>,
    /// The locations and variables that the receiver's waits read.
    for_waits: BTreeSet<String>,
    /// Those that its guards and updates read.
    for_transitions: BTreeSet<String>,
    /// The interactions that the two take together.
    to_synchronise: Vec<String>,
}

struct Builder<'a> {
    system: &'a System,
    controllers: IndexVec<ComponentId, Controller>,
    /// By sender and receiver. A component's links to itself are dropped in the end.
    links: BTreeMap<(ComponentId, ComponentId), Link>,
}

impl Tables {
    pub fn new(subject: &Subject<'_>) -> Self {
        let system = subject.system;
        let controllers = system.components.iter().map(|component| Controller {
            component: component.name.clone(),
            ..Controller::default()
        });
        let mut builder = Builder {
            system,
            controllers: controllers.collect(),
            links: BTreeMap::new(),
        };
        builder.add_transitions();
        let [given, stored] = [&system.given, &subject.stored.rules].map(FxHashSet::from_iter);
        for rule in &subject.order {
            let origin = match rule {
                _ if given.contains(rule) => "given",
                _ if stored.contains(rule) => "rule",
                _ => "transitivity",
            };
            builder.add_rule(rule, origin);
        }
        for wait in &subject.stored.waits {
            builder.add_wait(wait);
        }
        Self {
            name: subject.title().to_owned(),
            controllers: builder.finish(),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("the tables hold only strings") + "\n"
    }

    fn has_waits(&self) -> bool {
        self.controllers
            .iter()
            .any(|controller| !controller.waits.is_empty())
    }
}

impl Builder<'_> {
    fn link(&mut self, from: ComponentId, to: ComponentId) -> &mut Link {
        self.links.entry((from, to)).or_default()
    }

    /// Records that `to` must hear an atom, for the `purpose` that is one list of a link.
    fn hear(
        &mut self,
        atom: Atom,
        to: ComponentId,
        purpose: fn(&mut Link) -> &mut BTreeSet<String>,
    ) {
        let system = self.system;
        purpose(self.link(system.owner(atom), to)).insert(system.spell_atom(atom));
    }

    fn others(
        &self,
        components: impl IntoIterator<Item = ComponentId>,
        own: ComponentId,
    ) -> Vec<String> {
        let others = components.into_iter().filter(|&other| other != own);
        others
            .map(|other| self.system.components[other].name.clone())
            .collect()
    }

    fn add_transitions(&mut self) {
        let system = self.system;
        for interaction in &system.interactions {
            for &from in &interaction.participants {
                for &to in &interaction.participants {
                    self.link(from, to)
                        .to_synchronise
                        .push(interaction.name.clone());
                }
            }
        }
        for (id, component) in system.components.iter_enumerated() {
            for &atom in component
                .edges
                .iter()
                .flat_map(Edge::expressions)
                .flat_map(Expr::atoms)
            {
                self.hear(atom, id, |link| &mut link.for_transitions);
            }
        }
    }

    fn add_rule(&mut self, Rule { low, high }: &Rule, origin: &'static str) {
        let system = self.system;
        for &controller in system.participants(low.label) {
            for (from, edges) in system.offers(high.label) {
                self.link(from, controller)
                    .for_rules
                    .insert(part_of(system, high, from));
                // A guard that reads others is evaluated by whoever gives way to it.
                let read: Vec<_> = edges.flat_map(|edge| edge.guard.atoms()).copied().collect();
                if read.iter().any(|&atom| system.owner(atom) != from) {
                    for atom in read {
                        self.hear(atom, controller, |link| &mut link.for_rules);
                    }
                }
            }
            // A shared interaction's participants tell each other the locations that its rules name.
            for &(from, _) in &low.at {
                self.link(from, controller)
                    .for_rules
                    .insert(part_of(system, low, from));
            }
            let rule = LocalRule {
                low: system.spell_side(low),
                high: system.spell_side(high),
                informed_by: self.others(system.witnesses(high.label).iter().copied(), controller),
                origin,
            };
            self.controllers[controller].rules.push(rule);
        }
    }

    fn add_wait(&mut self, hold: &Hold) {
        let system = self.system;
        for &atom in hold.condition.atoms() {
            self.hear(atom, hold.by, |link| &mut link.for_waits);
        }
        let terms = terms_in([&hold.condition]).into_iter();
        let wait = LocalWait {
            on: system.interactions[hold.on].name.clone(),
            condition: system.spell_expr(&hold.condition, None),
            parts: terms
                .map(|term| (term.name.clone(), system.spell_expr(&term.expr, None)))
                .collect(),
            informed_by: self.others(system.read_by(&hold.condition), hold.by),
        };
        self.controllers[hold.by].waits.push(wait);
    }

    fn finish(mut self) -> Vec<Controller> {
        for ((from, to), link) in self.links.into_iter().filter(|((from, to), _)| from != to) {
            let with = |other: ComponentId| Link {
                component: self.system.components[other].name.clone(),
                ..link.clone()
            };
            self.controllers[to].informed_by.push(with(from));
            self.controllers[from].informs.push(with(to));
        }
        self.controllers.raw
    }
}

/// As much of a side as one participant can tell.
fn part_of(system: &System, side: &Side, teller: ComponentId) -> String {
    system.spell_side(&Side {
        label: side.label,
        at: side
            .at
            .iter()
            .copied()
            .filter(|&(component, _)| component == teller)
            .collect(),
    })
}
