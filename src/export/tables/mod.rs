//! Controller tables: what each host's controller does, hears and tells.

mod commands;
pub(super) mod csv;
mod grid;
pub(super) mod latex;
pub(super) mod markdown;

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde::Serialize;

use self::commands::Command;
use super::Subject;
use super::dialect::others_in;
use crate::explicit::Stepper;
use crate::model::expr::terms_in;
use crate::model::{Atom, ComponentId, Edge, Expr, Hold, HostId, Named, Rule, Side, System};

#[derive(Serialize)]
pub(super) struct Tables {
    name: String,
    controllers: Vec<Controller>,
}

#[derive(Default, Serialize)]
struct Controller {
    /// The host's name, which for an unlisted component is the component's.
    component: String,
    components: Vec<String>,
    /// What the project says of them.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    about: IndexMap<String, String>,
    commands: Vec<Command>,
    /// What this host enforces: of the rules and waits above, those that it evaluates itself.
    rules: Vec<LocalRule>,
    waits: Vec<LocalWait>,
    informed_by: Vec<Link>,
    informs: Vec<Link>,
}

#[derive(Serialize)]
struct LocalRule {
    low: String,
    high: String,
    /// The other hosts that decide whether `high` is ready.
    informed_by: Vec<String>,
    origin: Origin,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
enum Origin {
    Rule,
    Given,
    Transitivity,
}

#[derive(Serialize)]
struct LocalWait {
    by: String,
    on: String,
    #[serde(rename = "while")]
    condition: String,
    /// Every name that the condition rests on, the project's definitions too, each after all that it uses.
    #[serde(rename = "where")]
    parts: IndexMap<String, String>,
    /// The other hosts that the condition reads.
    informed_by: Vec<String>,
}

/// What passes between a controller and one other.
#[derive(Clone, Default, Serialize)]
struct Link {
    /// The other host.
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

/// One of a link's lists.
type Purpose = fn(&mut Link) -> &mut BTreeSet<String>;

struct Builder<'a> {
    system: &'a System,
    controllers: IndexVec<HostId, Controller>,
    /// By sender and receiver. A host's links to itself are dropped in the end.
    links: BTreeMap<(HostId, HostId), Link>,
}

impl Tables {
    pub fn new(subject: &Subject<'_>) -> Self {
        let system = subject.system;
        let [given, stored] = [&system.given, &subject.stored.rules].map(FxHashSet::from_iter);
        let origin = |rule: &Rule| match rule {
            _ if given.contains(rule) => Origin::Given,
            _ if stored.contains(rule) => Origin::Rule,
            _ => Origin::Transitivity,
        };
        let stepper = Stepper::new(system, &subject.order).with_waits(&subject.stored.waits);
        let commands = commands::by_host(&stepper, origin);
        let controllers = system.hosts.iter().zip(commands).map(|(host, commands)| {
            let names = host.components.iter().map(|&c| &system.components[c].name);
            let about = |name: &String| Some((name.clone(), system.about(name)?.to_owned()));
            Controller {
                component: host.name.clone(),
                components: names.clone().cloned().collect(),
                about: names.filter_map(about).collect(),
                commands,
                ..Controller::default()
            }
        });
        let mut builder = Builder {
            system,
            controllers: controllers.collect(),
            links: BTreeMap::new(),
        };
        builder.add_transitions();
        for rule in &subject.order {
            builder.add_rule(rule, origin(rule));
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
}

impl Builder<'_> {
    fn link(&mut self, from: ComponentId, to: ComponentId) -> &mut Link {
        let hosts = (self.system.host_of(from), self.system.host_of(to));
        self.links.entry(hosts).or_default()
    }

    /// Records that `to` must hear what an expression reads.
    fn hear(&mut self, expr: &Expr<Atom>, to: ComponentId, purpose: Purpose) {
        let system = self.system;
        for &atom in expr.atoms() {
            purpose(self.link(system.owner(atom), to)).insert(system.spell_atom(atom));
        }
    }

    fn add_transitions(&mut self) {
        let system = self.system;
        for interaction in &system.interactions {
            let hosts = one_for_each_host(system, &interaction.participants);
            for &from in &hosts {
                for &to in &hosts {
                    let link = self.link(from, to);
                    link.to_synchronise.push(interaction.name.clone());
                }
            }
        }
        for (id, component) in system.components.iter_enumerated() {
            for expr in component.edges.iter().flat_map(Edge::expressions) {
                self.hear(expr, id, |link| &mut link.for_transitions);
            }
        }
    }

    fn add_rule(&mut self, Rule { low, high }: &Rule, origin: Origin) {
        let system = self.system;
        for controller in one_for_each_host(system, system.participants(low.label)) {
            let host = system.host_of(controller);
            let highs = system.participants(high.label).iter().map(|&c| (high, c));
            // A shared interaction's participants tell each other the locations that its rules name.
            for (side, from) in highs.chain(low.at.iter().map(|&(c, _)| (low, c))) {
                let part = part_of(system, side, from);
                self.link(from, controller).for_rules.insert(part);
            }
            // A guard that reads others is evaluated by whoever gives way to it.
            for (from, edges) in system.offers(high.label) {
                let guards = edges.map(|edge| &edge.guard);
                if !others_in(system, from, guards.clone()).is_empty() {
                    guards.for_each(|it| self.hear(it, controller, |link| &mut link.for_rules));
                }
            }
            let informers = system.witnesses(high.label).iter().copied();
            let rule = LocalRule {
                low: system.spell_side(low),
                high: system.spell_side(high),
                informed_by: informing_hosts(system, informers, host),
                origin,
            };
            self.controllers[host].rules.push(rule);
        }
    }

    fn add_wait(&mut self, hold: &Hold) {
        let system = self.system;
        self.hear(&hold.condition, hold.by, |link| &mut link.for_waits);
        let host = system.host_of(hold.by);
        let wait = LocalWait {
            by: system.components[hold.by].name.clone(),
            on: system.interactions[hold.on].name.clone(),
            condition: system.spell_expr(&hold.condition, None),
            parts: parts_of(system, &hold.condition),
            informed_by: informing_hosts(system, system.read_by(&hold.condition), host),
        };
        self.controllers[host].waits.push(wait);
    }

    fn finish(mut self) -> Vec<Controller> {
        for ((from, to), link) in self.links.into_iter().filter(|((from, to), _)| from != to) {
            let with = |other: HostId| Link {
                component: self.system.hosts[other].name.clone(),
                ..link.clone()
            };
            self.controllers[to].informed_by.push(with(from));
            self.controllers[from].informs.push(with(to));
        }
        self.controllers.raw
    }
}

/// The first of the components on each host.
fn one_for_each_host(system: &System, components: &[ComponentId]) -> Vec<ComponentId> {
    let mut seen = FxHashSet::default();
    let firsts = components
        .iter()
        .filter(|&&c| seen.insert(system.host_of(c)));
    firsts.copied().collect()
}

/// The names of the components' hosts, apart from the one that listens.
fn informing_hosts(
    system: &System,
    components: impl IntoIterator<Item = ComponentId>,
    listener: HostId,
) -> Vec<String> {
    let mut hosts = BTreeSet::from_iter(components.into_iter().map(|c| system.host_of(c)));
    hosts.remove(&listener);
    Vec::from_iter(hosts.iter().map(|&host| system.hosts[host].name.clone()))
}

/// Every name that a condition rests on, with what it stands for.
fn parts_of(system: &System, condition: &Expr<Atom>) -> IndexMap<String, String> {
    let part = |term: &Named<Atom>| (term.name.clone(), system.spell_expr(&term.expr, None));
    terms_in([condition]).into_iter().map(part).collect()
}

/// As much of a side as one participant can tell.
fn part_of(system: &System, side: &Side, teller: ComponentId) -> String {
    let mut part = side.clone();
    part.at.retain(|&(component, _)| component == teller);
    system.spell_side(&part)
}
