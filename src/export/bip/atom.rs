//! One component as a BIP2 atom.
//!
//! An atom may not choose between two transitions of one port, and BIP's explorer sees no choice that an action
//! makes. So each transition, and each value of a `?`, gets a port of its own, and they are exported as one.

use std::collections::BTreeMap;

use super::link::{Link, View, looks_out};
use super::package::{Local, Package, block, provided};
use crate::export::dialect::{BIP, outcome, outcome_count};
use crate::export::text::{commas, comment, text_if};
use crate::model::expr::Code;
use crate::model::{Atom, ComponentId, Edge, LabelId, LocationId, Value};
use crate::symbolic::Field;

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
                .is_some_and(|it| it.pickers.contains(&self.id));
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

    fn place(&self, location: LocationId) -> &str {
        &self.package.names.locations[self.id][location]
    }

    /// Data that lives only during a step is cleared, so that it adds no states.
    fn cleared(&self, prefix: &str, cell: Field) -> String {
        match self.package.declared(prefix, cell) {
            ("bool", name) => format!("{name} = false;"),
            (_, name) => format!("{name} = 0;"),
        }
    }

    /// Returns the statements that set up all the data that is not the component's state.
    fn declare_data(&self, out: &mut String) -> Vec<String> {
        let package = self.package;
        let component = &package.system.components[self.id];
        if self.keeps_location {
            let export = text_if(package.is_watched(self.id), "export ");
            let name = package.data(Field::Location(self.id));
            put!(out, "    {export}data int {name}");
        }
        let own = component.variables.iter().map(|&v| Field::Variable(v));
        let copies = component.edges.iter().any(reads_own_update);
        let next = own.clone().filter(|_| copies).map(|cell| ("next_", cell));
        let handed = self.view.iter().flat_map(|view| &view.handed);
        let scratch = next.chain(handed.map(|&cell| ("in_", cell)));
        for (prefix, cell) in own.map(|cell| ("", cell)).chain(scratch.clone()) {
            let (kind, name) = package.declared(prefix, cell);
            put!(out, "    data {kind} {name}");
        }
        let mut statements =
            Vec::from_iter(scratch.map(|(prefix, cell)| self.cleared(prefix, cell)));
        for pick in 1..=self.view.as_ref().map_or(0, |view| view.picks) {
            put!(out, "    data int pick{pick}");
            statements.push(format!("pick{pick} = {pick};"));
        }
        statements
    }

    /// The data that a view is bound to.
    fn bound(&self, view: &View, pick: usize) -> String {
        let parameters = self.package.parameters(self.id, view);
        commas(parameters.iter().map(|(_, name)| name)) + &text_if(view.picks > 0, pick.to_string())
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
            let merged = text_if(picks.len() > 1, format!(" as p_{}", names.labels[label]));
            let kind = view.map_or("Port", |_| &view_type);
            put!(out, "    export port {kind} {}{merged}", commas(ports));
        }
        if let Some(view) = self.view.as_ref().filter(|view| view.is_onlooker) {
            let data = self.bound(view, 1);
            put!(out, "    export port {view_type} look({data})");
        }
    }

    fn arrival(&self, location: LocationId) -> Option<String> {
        let data = self.package.data(Field::Location(self.id));
        self.keeps_location
            .then(|| format!("{data} = {};", location.index()))
    }

    /// The places and the way into the first. With several starts, that is a place of its own.
    fn start(&self, scratch: Vec<String>, out: &mut String) {
        let package = self.package;
        let component = &package.system.components[self.id];
        let printer = package.printer(|_| Code::operand(""));
        let entry = |(location, values): &Local| {
            let values = component.variables.iter().zip(values).map(|(&v, &value)| {
                let value = printer.constant(&Atom::Variable(v), value);
                format!("{} = {value};", package.names.variables[v])
            });
            Vec::from_iter(self.arrival(*location).into_iter().chain(values))
        };
        let (starts, _) = package.local_starts(self.id);
        let places = commas(&package.names.locations[self.id]);
        let setup = block("do", &[entry(&starts[0]), scratch].concat());
        if package.starts.len() == 1 {
            let first = self.place(starts[0].0);
            put!(out, "    place {places}\n    initial to {first}{setup}");
            return;
        }
        let ports = (1..=starts.len()).map(|number| format!("start{number}()"));
        put!(out, "    export port Port {}", commas(ports));
        put!(out, "    place unstarted, {places}");
        put!(out, "    initial to unstarted{setup}");
        for (number, start) in (1..).zip(&starts) {
            let (to, action) = (self.place(start.0), block("do", &entry(start)));
            put!(out, "    on start{number} from unstarted to {to}{action}");
        }
    }

    fn transitions(&self, out: &mut String) {
        for step @ Step { edge, port, .. } in &self.steps {
            let (port, clauses) = (self.port(edge.label, *port), self.guard_and_action(step));
            let (from, to) = (self.place(edge.from), self.place(edge.to));
            put!(out, "    on {port} from {from} to {to}{clauses}");
        }
        let places = &self.package.names.locations[self.id].raw;
        if self.view.as_ref().is_some_and(|view| view.is_onlooker) {
            for place in places {
                put!(out, "    on look from {place} to {place}");
            }
        } else if self.steps.is_empty() {
            let first = &places[0];
            put!(out, "    // An atom needs a transition.");
            put!(out, "    internal from {first} to {first} provided (false)");
        }
    }

    fn guard_and_action(&self, &Step { edge, choice, .. }: &Step<'_>) -> String {
        let Self { package, id, .. } = *self;
        let system = package.system;
        let atom = |atom: Atom| match atom {
            Atom::At(owner, at) if owner == id => BIP.truth(at == edge.from),
            _ if system.owner(atom) == id => package.reading("", atom),
            _ => package.reading("in_", atom),
        };
        let printer = package.printer(atom);
        let copies = reads_own_update(edge);
        let mut statements = Vec::from_iter(self.arrival(edge.to));
        for (variable, expr) in outcome(system, edge, choice) {
            let value = printer.assigned(&Atom::Variable(variable), &expr);
            let prefix = if copies { "next_" } else { "" };
            let name = &package.names.variables[variable];
            statements.push(format!("{prefix}{name} = {value};"));
        }
        for &(v, _) in edge.update.iter().filter(|_| copies) {
            statements.push(format!("{0} = next_{0};", package.names.variables[v]));
            statements.push(self.cleared("next_", Field::Variable(v)));
        }
        if let Some(link) = self.link(edge.label) {
            statements.extend(link.handed_to(id).map(|cell| self.cleared("in_", cell)));
        }
        let guard = provided(&printer.print(&edge.guard));
        text_if(!looks_out(system, id, edge), guard) + &block("do", &statements)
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
