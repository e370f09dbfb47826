//! Controller tables: what each component's controller does, hears and tells.

pub(super) mod csv;
pub(super) mod latex;
pub(super) mod markdown;

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::Subject;
use crate::model::{ComponentId, Side, System};

#[derive(Serialize)]
pub(super) struct Tables {
    name: String,
    controllers: Vec<Controller>,
}

#[derive(Serialize)]
struct Controller {
    component: String,
    rules: Vec<LocalRule>,
    informed_by: Vec<Link>,
    informs: Vec<Link>,
}

#[derive(Serialize)]
struct LocalRule {
    low: String,
    high: String,
    /// The other components that must say whether they offer `high`.
    informed_by: Vec<String>,
    /// `rule`, `given` or `transitivity`.
    origin: &'static str,
}

/// What passes between a controller and one other component.
#[derive(Serialize)]
struct Link {
    component: String,
    /// The interactions that the receiver's rules give way to.
    for_rules: Vec<String>,
    /// The interactions that the two take together.
    to_synchronise: Vec<String>,
}

#[derive(Default)]
struct News {
    for_rules: BTreeSet<String>,
    to_synchronise: Vec<String>,
}

impl News {
    fn link(&self, other: &str) -> Link {
        Link {
            component: other.to_owned(),
            for_rules: self.for_rules.iter().cloned().collect(),
            to_synchronise: self.to_synchronise.clone(),
        }
    }
}

impl Tables {
    pub fn new(subject: &Subject<'_>) -> Self {
        let system = subject.system;
        let name = |component: ComponentId| system.components[component].name.clone();
        let mut controllers: IndexVec<ComponentId, _> = (system.components.indices())
            .map(|id| Controller {
                component: name(id),
                rules: Vec::new(),
                informed_by: Vec::new(),
                informs: Vec::new(),
            })
            .collect();
        let mut news = BTreeMap::<_, News>::new();
        for label in system.labels() {
            for arrow in system.needed_arrows(label, label) {
                news.entry(arrow)
                    .or_default()
                    .to_synchronise
                    .push(system.interactions[label].name.clone());
            }
        }
        let [given, stored] = [&system.given[..], subject.stored].map(FxHashSet::from_iter);
        for rule in &subject.order {
            for (from, to) in system.needed_arrows(rule.low.label, rule.high.label) {
                news.entry((from, to))
                    .or_default()
                    .for_rules
                    .insert(part_of(system, &rule.high, from));
            }
            // A shared interaction's participants tell each other the locations that its rules name.
            for (from, to) in system.needed_arrows(rule.low.label, rule.low.label) {
                if rule.low.location_of(from).is_some() {
                    news.entry((from, to))
                        .or_default()
                        .for_rules
                        .insert(part_of(system, &rule.low, from));
                }
            }
            for &controller in system.participants(rule.low.label) {
                let others = system
                    .participants(rule.high.label)
                    .iter()
                    .filter(|&&other| other != controller);
                controllers[controller].rules.push(LocalRule {
                    low: system.spell_side(&rule.low),
                    high: system.spell_side(&rule.high),
                    informed_by: others.map(|&other| name(other)).collect(),
                    origin: if given.contains(rule) {
                        "given"
                    } else if stored.contains(rule) {
                        "rule"
                    } else {
                        "transitivity"
                    },
                });
            }
        }
        for ((from, to), news) in news {
            controllers[to].informed_by.push(news.link(&name(from)));
            controllers[from].informs.push(news.link(&name(to)));
        }
        Self {
            name: subject.title().to_owned(),
            controllers: controllers.raw,
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("the tables hold only strings") + "\n"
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

/// A table for people to read. Each cell is a list of names.
struct Grid<'a> {
    headings: [&'static str; 3],
    rows: Vec<[&'a [String]; 3]>,
}

impl Controller {
    /// Its rules, what it hears and what it tells; an empty table is left out.
    fn grids(&self) -> impl Iterator<Item = Grid<'_>> {
        use std::slice::from_ref;
        fn links<'a>(heading: &'static str, links: &'a [Link]) -> Grid<'a> {
            let rows = links.iter().map(|link| {
                [
                    from_ref(&link.component),
                    &link.for_rules,
                    &link.to_synchronise,
                ]
            });
            Grid {
                headings: [heading, "For rules, about", "To synchronise on"],
                rows: rows.collect(),
            }
        }
        let rules = self
            .rules
            .iter()
            .map(|rule| [from_ref(&rule.low), from_ref(&rule.high), &rule.informed_by]);
        let rules = Grid {
            headings: ["Gives way", "To", "As told by"],
            rows: rules.collect(),
        };
        [
            rules,
            links("Hears from", &self.informed_by),
            links("Must inform", &self.informs),
        ]
        .into_iter()
        .filter(|grid| !grid.rows.is_empty())
    }
}

const LEGEND: &str = "An interaction gives way while the other is ready.\n\
                      The tables hold the given priorities, the rules, and all that follows by transitivity.";
const UNRESTRICTED: &str = "Unrestricted: this controller has no rules.";
