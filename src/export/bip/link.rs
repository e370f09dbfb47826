//! Connectors that carry data, for the interactions that have waits or read other components.
//!
//! A component that is read shows its state through a port of its own type, a *view*; if it takes no part, it joins
//! with a loop. The connector's guard holds the waits and the guards that read others, and its `down` hands over what
//! updates read. BIP2's priorities would take a waiting interaction for one that is not ready, so a rule that gives
//! way to such an interaction goes into the guard as well.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::{Package, block, provided};
use crate::export::Subject;
use crate::export::comment::comment;
use crate::export::dialect::{BIP, Cell, holds, others_in};
use crate::model::expr::{Code, Printer};
use crate::model::{Atom, ComponentId, Edge, Expr, Hold, LabelId, Rule, System};

pub(super) struct Link<'a> {
    label: LabelId,
    pub rules: Vec<&'a Rule>,
    waits: Vec<&'a Hold>,
    /// The participants whose guards read others. Their views tell which transition they offer.
    pub pickers: BTreeSet<ComponentId>,
    /// Each participant, with the cells of others that its updates read.
    handed: BTreeSet<(ComponentId, Cell)>,
    /// All whose ports are views.
    pub viewed: BTreeSet<ComponentId>,
}

/// For each interaction; `None` where a plain rendezvous will do.
pub(super) fn links<'a>(subject: &'a Subject<'a>) -> IndexVec<LabelId, Option<Link<'a>>> {
    let system = subject.system;
    let restraints = subject.restraints();
    let link = |label: LabelId| {
        let rules = restraints[label].rules.iter().copied();
        let mut link = Link {
            label,
            rules: rules
                .filter(|rule| !restraints[rule.high.label].waits.is_empty())
                .collect(),
            waits: restraints[label].waits.clone(),
            pickers: BTreeSet::new(),
            handed: BTreeSet::new(),
            viewed: BTreeSet::new(),
        };
        link.find_reads(system);
        (!link.viewed.is_empty() || !link.waits.is_empty()).then_some(link)
    };
    system.labels().map(link).collect()
}

/// Whether a transition's guard is one that only a connector can evaluate.
pub(super) fn looks_out(system: &System, id: ComponentId, edge: &Edge) -> bool {
    !others_in(system, id, [&edge.guard]).is_empty()
}

impl Link<'_> {
    fn find_reads(&mut self, system: &System) {
        for (id, edges) in system.offers(self.label) {
            for edge in edges {
                if looks_out(system, id, edge) {
                    self.pickers.insert(id);
                    self.viewed.extend(system.read_by(&edge.guard));
                }
                let read = edge.expressions().skip(1).flat_map(Expr::atoms);
                let foreign = read.filter(|&&atom| system.owner(atom) != id);
                self.handed
                    .extend(foreign.map(|&atom| (id, Cell::from(atom))));
            }
        }
        self.viewed.extend(&self.pickers);
        self.viewed.extend(
            self.handed
                .iter()
                .flat_map(|&(id, cell)| [id, cell.owner(system)]),
        );
        for wait in &self.waits {
            self.viewed.extend(system.read_by(&wait.condition));
        }
        for rule in &self.rules {
            self.viewed.extend(system.witnesses(rule.high.label));
            self.viewed.extend(rule.low.at.iter().map(|&(id, _)| id));
        }
    }

    /// Those that are read, and take no part.
    pub fn onlookers(&self, system: &System) -> impl Iterator<Item = ComponentId> {
        let viewed = self.viewed.iter().copied();
        viewed.filter(|id| !system.participants(self.label).contains(id))
    }

    pub fn handed_to(&self, id: ComponentId) -> impl Iterator<Item = Cell> {
        let handed = self.handed.iter().filter(move |(to, _)| *to == id);
        handed.map(|&(_, cell)| cell)
    }

    pub fn write(&self, package: &Package<'_>, out: &mut String) {
        let Package { system, names, .. } = package;
        let port = |id: ComponentId| format!("p_{}", names.components[id]);
        let joined: Vec<_> = system
            .participants(self.label)
            .iter()
            .copied()
            .chain(self.onlookers(system))
            .collect();
        let typed = joined.iter().map(|&id| match &names.components[id] {
            name if self.viewed.contains(&id) => format!("View_{name} {}", port(id)),
            _ => format!("Port {}", port(id)),
        });
        let ports = Vec::from_iter(joined.iter().map(|&id| port(id))).join(" ");
        let shown = |cell: Cell| format!("{}.{}", port(cell.owner(system)), package.data(cell));
        let atom = |atom: Atom| Package::reading(atom, shown(atom.into()));
        let guard = self.guard(system, &package.printer(atom), &port);
        let handed = self.handed.iter();
        let down = handed.map(|&(to, cell)| {
            format!("{}.in_{} = {};", port(to), package.data(cell), shown(cell))
        });
        let clauses = provided(&guard) + &block("down", &Vec::from_iter(down));

        put!(out, "");
        for rule in &self.rules {
            put!(
                out,
                "  // {}",
                comment(&system.spell_rule(rule).to_string())
            );
        }
        for wait in &self.waits {
            put!(
                out,
                "  // {}",
                comment(&system.spell_wait(wait).to_string())
            );
        }
        put!(
            out,
            "  connector type Link_{}({})",
            names.labels[self.label],
            Vec::from_iter(typed).join(", ")
        );
        put!(out, "    define {ports}\n    on {ports}{clauses}\n  end");
    }

    fn guard(
        &self,
        system: &System,
        printer: &Printer<'_, Atom>,
        port: &dyn Fn(ComponentId) -> String,
    ) -> Code {
        let pickers = system
            .offers(self.label)
            .filter(|(id, _)| self.pickers.contains(id));
        let open = pickers.map(|(id, edges)| {
            BIP.any(edges.enumerate().map(|(index, edge)| {
                let picked = holds(&BIP, port(id) + ".pick", (index + 1).to_string());
                let guard = looks_out(system, id, edge).then(|| printer.print(&edge.guard));
                BIP.all(std::iter::once(picked).chain(guard))
            }))
        });
        let rules = self.rules.iter();
        let blocked =
            rules.map(|rule| printer.blocks(rule, [printer.ready(system, rule.high.label)]));
        let waiting = self.waits.iter().map(|wait| printer.print(&wait.condition));
        BIP.all(open.chain(blocked.chain(waiting).map(|condition| BIP.not(condition))))
    }
}

/// What a component's views hold.
pub(super) struct View {
    /// Its location and its variables.
    pub own: Vec<Cell>,
    /// What connectors hand to its updates.
    pub handed: BTreeSet<Cell>,
    /// The most transitions among which a connector picks; 0 if none does.
    pub picks: usize,
    pub is_onlooker: bool,
}

impl View {
    /// Each with its type. The `pick` is last.
    pub fn parameters(
        &self,
        package: &Package<'_>,
    ) -> impl Iterator<Item = (&'static str, String)> {
        let named = |prefix: &str, cell: Cell| {
            (
                package.type_of(cell),
                format!("{prefix}{}", package.data(cell)),
            )
        };
        let own = self.own.iter().map(move |&cell| named("", cell));
        let handed = self.handed.iter().map(move |&cell| named("in_", cell));
        own.chain(handed)
            .chain((self.picks > 0).then(|| ("int", "pick".to_owned())))
    }
}

impl Package<'_> {
    pub(super) fn view(&self, id: ComponentId) -> Option<View> {
        let system = self.system;
        let links = self.links.iter().flatten();
        let links: Vec<_> = links.filter(|link| link.viewed.contains(&id)).collect();
        let component = &system.components[id];
        let variables = component.variables.iter().copied().map(Cell::Variable);
        let picking = links.iter().filter(|link| link.pickers.contains(&id));
        let picks = picking.map(|link| {
            component
                .edges
                .iter()
                .filter(|edge| edge.label == link.label)
                .count()
        });
        (!links.is_empty()).then(|| View {
            own: std::iter::once(Cell::Location(id))
                .chain(variables)
                .collect(),
            handed: links.iter().flat_map(|link| link.handed_to(id)).collect(),
            picks: picks.max().unwrap_or(0),
            is_onlooker: links
                .iter()
                .any(|link| !system.participants(link.label).contains(&id)),
        })
    }
}
