//! The names by which a host is wired. They are the same in C and in Structured Text.

use crate::model::identifiers::{Identifiers, ascii_whole};
use crate::model::{Atom, ComponentId, HostId, LabelId, Named, System, VariableId};

pub(crate) struct Pins<'a> {
    pub system: &'a System,
    names: Identifiers,
}

/// `to_` before one of these is a conversion on some PLCs.
const TYPES: &str = "bool bit byte word dword lword sint int dint lint usint uint udint ulint real lreal time ltime \
                     date ldate tod ltod dt ldt string wstring char wchar";

impl<'a> Pins<'a> {
    /// `terms` are the definitions and the waits' parts that are in use.
    pub fn new<'t>(system: &'a System, terms: impl IntoIterator<Item = &'t Named<Atom>>) -> Self {
        // Structured Text has no underscore after another, and none at the end.
        let spell = |name: &str| {
            let mut plain = ascii_whole(name);
            plain.truncate(120);
            match Vec::from_iter(plain.split('_').filter(|word| !word.is_empty())) {
                none if none.is_empty() => "x".to_owned(),
                words => words.join("_"),
            }
        };
        let names = Identifiers::spelled(system, terms.into_iter(), spell, TYPES);
        Self { system, names }
    }

    pub fn host(&self, host: HostId) -> &str {
        &self.names.hosts[host]
    }

    /// The input that reports an event, or that lets a command fire.
    pub fn trigger(&self, label: LabelId) -> String {
        let is_event = self.system.interactions[label].uncontrollable;
        self.label(if is_event { "ev" } else { "want" }, label)
    }

    /// Any prefix, such as `do`, and the label.
    pub fn label(&self, prefix: &str, label: LabelId) -> String {
        format!("{prefix}_{}", self.names.labels[label])
    }

    pub fn component(&self, prefix: &str, component: ComponentId) -> String {
        format!("{prefix}_{}", self.names.components[component])
    }

    pub fn state(&self, atom: Atom) -> String {
        match atom {
            Atom::At(..) => self.atom("at", atom),
            Atom::Variable(_) => self.atom("v", atom),
        }
    }

    pub fn atom(&self, prefix: &str, atom: Atom) -> String {
        let tail = match atom {
            Atom::At(component, at) => &self.names.locations[component][at],
            Atom::Variable(variable) => &self.names.variables[variable],
        };
        format!("{prefix}_{tail}")
    }

    /// Where a variable's value comes from when the plant chooses it.
    pub fn chosen(&self, variable: VariableId) -> String {
        match self.system.variables[variable].owner {
            owner if self.system.is_input(owner) => self.component("in", owner),
            _ => self.atom("new", Atom::Variable(variable)),
        }
    }

    pub fn term(&self, term: &Named<Atom>) -> String {
        format!("d_{}", self.names.term(term))
    }
}
