//! One component as a BIP2 atom.
//!
//! An atom may not choose between two transitions of one port, and BIP's explorer sees no choice that an action
//! makes. So each transition, and each value of a `?`, gets a port of its own, and they are exported as one.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::link::{Link, View, looks_out};
use super::{Package, block, provided};
use crate::explicit::State;
use crate::export::comment::comment;
use crate::export::dialect::{BIP, Cell, outcome, outcome_count};
use crate::model::expr::Code;
use crate::model::{Atom, ComponentId, Edge, LabelId, LocationId, Value, VariableId};

/// A component's location, and the values of its variables.
type Local = (LocationId, Vec<i64>);

fn local(package: &Package<'_>, id: ComponentId, state: &State) -> Local {
    let variables = package.system.components[id].variables.iter();
    (
        state.location(id),
        variables.map(|&variable| state.value(variable)).collect(),
    )
}

/// The component's different starts, and which of them each start of the system has.
pub(super) fn local_starts(
    package: &Package<'_>,
    id: ComponentId,
) -> (IndexSet<Local>, Vec<usize>) {
    let mut different = IndexSet::new();
    let starts = package.starts.iter();
    let indices = starts
        .map(|start| different.insert_full(local(package, id, start)).0)
        .collect();
    (different, indices)
}

pub(super) fn write(package: &Package<'_>, id: ComponentId, out: &mut String) {
    let view = package.view(id);
    let component = &package.system.components[id];
    let mut writer = Writer {
        package,
        id,
        keeps_location: view.is_some() || package.is_watched(id),
        view,
        ports: BTreeMap::new(),
        steps: Vec::new(),
    };
    writer.assign_ports();
    put!(out, "\n  // {}", comment(&component.name));
    put!(out, "  atom type Atom_{}()", package.names.components[id]);
    let scratch = writer.declare_data(out);
    writer.declare_ports(out);
    writer.start(scratch, out);
    writer.transitions(out);
    put!(out, "  end");
}

struct Step<'a> {
    edge: &'a Edge,
    /// Counts through the free values.
    choice: usize,
    /// Among those of its label.
    port: usize,
}

struct Writer<'a> {
    package: &'a Package<'a>,
    id: ComponentId,
    /// Its location is data too, for others to read.
    keeps_location: bool,
    view: Option<View>,
    /// For each label, the `pick` of each of its ports.
    ports: BTreeMap<LabelId, Vec<usize>>,
    steps: Vec<Step<'a>>,
}

impl Writer<'_> {
    fn link(&self, label: LabelId) -> Option<&Link<'_>> {
        self.package.links[label]
            .as_ref()
            .filter(|link| link.viewed.contains(&self.id))
    }

    /// Transitions from different places share their ports, unless a connector must tell them apart.
    fn assign_ports(&mut self) {
        let system = self.package.system;
        for label in system.labels() {
            let Some((_, edges)) = system.offers(label).find(|(id, _)| *id == self.id) else {
                continue;
            };
            let is_picked = self
                .link(label)
                .is_some_and(|link| link.pickers.contains(&self.id));
            let mut picks = vec![1];
            let mut used = BTreeMap::new();
            for (index, edge) in edges.enumerate() {
                let next = used.entry((!is_picked).then_some(edge.from)).or_insert(0);
                for choice in 0..outcome_count(system, edge) {
                    self.steps.push(Step {
                        edge,
                        choice,
                        port: *next,
                    });
                    *next += 1;
                    if picks.len() < *next {
                        picks.push(if is_picked { index + 1 } else { 1 });
                    }
                }
            }
            self.ports.insert(label, picks);
        }
    }

    fn port(&self, label: LabelId, index: usize) -> String {
        let name = &self.package.names.labels[label];
        match self.ports[&label].len() {
            1 => format!("p_{name}"),
            _ => format!("p{}_{name}", index + 1),
        }
    }

    fn place(&self, location: LocationId) -> String {
        format!("at_{}", self.package.names.locations[self.id][location])
    }

    /// Data that lives only during a step is cleared, so that it adds no states.
    fn cleared(&self, prefix: &str, cell: Cell) -> String {
        let blank = if self.package.type_of(cell) == "bool" {
            "false"
        } else {
            "0"
        };
        format!("{prefix}{} = {blank};", self.package.data(cell))
    }

    /// Returns the statements that set up all the data that is not the component's state.
    fn declare_data(&self, out: &mut String) -> Vec<String> {
        let package = self.package;
        let component = &package.system.components[self.id];
        if self.keeps_location {
            let export = if package.is_watched(self.id) {
                "export "
            } else {
                ""
            };
            put!(
                out,
                "    {export}data int {}",
                package.data(Cell::Location(self.id))
            );
        }
        let own = || component.variables.iter().copied().map(Cell::Variable);
        let mut scratch = Vec::new();
        if component.edges.iter().any(reads_own_update) {
            scratch.extend(own().map(|cell| ("next_", cell)));
        }
        scratch.extend(
            self.view
                .iter()
                .flat_map(|view| &view.handed)
                .map(|&cell| ("in_", cell)),
        );
        for (prefix, cell) in own().map(|cell| ("", cell)).chain(scratch.iter().copied()) {
            put!(
                out,
                "    data {} {prefix}{}",
                package.type_of(cell),
                package.data(cell)
            );
        }
        let mut statements: Vec<_> = scratch
            .into_iter()
            .map(|(prefix, cell)| self.cleared(prefix, cell))
            .collect();
        for pick in 1..=self.view.as_ref().map_or(0, |view| view.picks) {
            put!(out, "    data int pick{pick}");
            statements.push(format!("pick{pick} = {pick};"));
        }
        statements
    }

    /// The data that a view is bound to.
    fn bound(&self, view: &View, pick: usize) -> String {
        let names: Vec<_> = view
            .parameters(self.package)
            .map(|(_, name)| name)
            .collect();
        match view.picks {
            0 => names.join(", "),
            _ => format!("{}{pick}", names.join(", ")),
        }
    }

    fn declare_ports(&self, out: &mut String) {
        let names = &self.package.names;
        let view_type = format!("View_{}", names.components[self.id]);
        for (&label, picks) in &self.ports {
            let view = self.link(label).and(self.view.as_ref());
            let ports = picks.iter().enumerate().map(|(index, &pick)| {
                let data = view.map(|view| self.bound(view, pick)).unwrap_or_default();
                format!("{}({data})", self.port(label, index))
            });
            let merged = match picks.len() {
                1 => String::new(),
                _ => format!(" as p_{}", names.labels[label]),
            };
            let kind = view.map_or("Port", |_| &view_type);
            put!(
                out,
                "    export port {kind} {}{merged}",
                Vec::from_iter(ports).join(", ")
            );
        }
        if let Some(view) = self.view.as_ref().filter(|view| view.is_onlooker) {
            put!(
                out,
                "    export port {view_type} look({})",
                self.bound(view, 1)
            );
        }
    }

    fn arrival(&self, location: LocationId) -> Option<String> {
        let data = self.package.data(Cell::Location(self.id));
        self.keeps_location
            .then(|| format!("{data} = {};", location.index()))
    }

    fn constant(&self, variable: VariableId, value: i64) -> String {
        let printer = self.package.printer(|_| Code::operand(""));
        printer.constant(&Atom::Variable(variable), value).text
    }

    /// The places and the way into the first. With several starts, that is a place of its own.
    fn start(&self, scratch: Vec<String>, out: &mut String) {
        let package = self.package;
        let component = &package.system.components[self.id];
        let entry = |(location, values): &Local| {
            let values = component
                .variables
                .iter()
                .zip(values)
                .map(|(&variable, &value)| {
                    format!(
                        "{} = {};",
                        package.data(Cell::Variable(variable)),
                        self.constant(variable, value)
                    )
                });
            Vec::from_iter(self.arrival(*location).into_iter().chain(values))
        };
        let (starts, _) = local_starts(package, self.id);
        let places =
            Vec::from_iter(component.locations.indices().map(|at| self.place(at))).join(", ");
        let setup = block("do", &[entry(&starts[0]), scratch].concat());
        if package.starts.len() == 1 {
            put!(
                out,
                "    place {places}\n    initial to {}{setup}",
                self.place(starts[0].0)
            );
            return;
        }
        let ports = (1..=starts.len()).map(|number| format!("start{number}()"));
        put!(
            out,
            "    export port Port {}",
            Vec::from_iter(ports).join(", ")
        );
        put!(
            out,
            "    place unstarted, {places}\n    initial to unstarted{setup}"
        );
        for (index, start) in starts.iter().enumerate() {
            let action = block("do", &entry(start));
            put!(
                out,
                "    on start{} from unstarted to {}{action}",
                index + 1,
                self.place(start.0)
            );
        }
    }

    fn transitions(&self, out: &mut String) {
        for step in &self.steps {
            let Edge {
                from, label, to, ..
            } = *step.edge;
            let port = self.port(label, step.port);
            let clauses = self.guard_and_action(step);
            put!(
                out,
                "    on {port} from {} to {}{clauses}",
                self.place(from),
                self.place(to)
            );
        }
        if self.view.as_ref().is_some_and(|view| view.is_onlooker) {
            for location in self.package.system.components[self.id].locations.indices() {
                put!(out, "    on look from {0} to {0}", self.place(location));
            }
        } else if self.steps.is_empty() {
            put!(out, "    // An atom needs a transition.");
            put!(
                out,
                "    internal from {0} to {0} provided (false)",
                self.place(LocationId::new(0))
            );
        }
    }

    fn guard_and_action(&self, &Step { edge, choice, .. }: &Step<'_>) -> String {
        let Self { package, id, .. } = *self;
        let system = package.system;
        let atom = |atom: Atom| match atom {
            Atom::At(owner, at) if owner == id => BIP.truth(at == edge.from),
            _ if system.owner(atom) == id => Code::operand(package.data(atom.into())),
            _ => Package::reading(atom, format!("in_{}", package.data(atom.into()))),
        };
        let printer = package.printer(atom);
        let copies = reads_own_update(edge);
        let mut statements = Vec::from_iter(self.arrival(edge.to));
        for (variable, expr) in outcome(system, edge, choice) {
            let value = printer.assigned(&Atom::Variable(variable), &expr);
            let prefix = if copies { "next_" } else { "" };
            statements.push(format!(
                "{prefix}{} = {value};",
                package.data(Cell::Variable(variable))
            ));
        }
        for cell in edge
            .update
            .iter()
            .filter(|_| copies)
            .map(|&(variable, _)| Cell::Variable(variable))
        {
            statements.push(format!("{0} = next_{0};", package.data(cell)));
            statements.push(self.cleared("next_", cell));
        }
        let handed = self
            .link(edge.label)
            .into_iter()
            .flat_map(|link| link.handed_to(id));
        statements.extend(handed.map(|cell| self.cleared("in_", cell)));
        let guard = if looks_out(system, id, edge) {
            String::new()
        } else {
            provided(&printer.print(&edge.guard))
        };
        guard + &block("do", &statements)
    }
}

/// Updates are simultaneous, so one that reads what an earlier one writes cannot be done in place.
fn reads_own_update(edge: &Edge) -> bool {
    let mut updates = edge.update.iter().enumerate();
    updates.any(|(index, (_, value))| match value {
        Value::Any => false,
        Value::Of(expr) => edge.update[..index]
            .iter()
            .any(|&(written, _)| expr.atoms().contains(&&Atom::Variable(written))),
    })
}
