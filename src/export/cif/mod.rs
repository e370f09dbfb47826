//! The controlled system as CIF: the model's components, and a supervisor for each that holds something back.
//!
//! ESCET's checker and PLC generator take no requirements. Once the controller is verified, no risk can be reached and
//! no requirement stops an uncontrollable event, so the risks are left out and the requirements become supervisors.

mod automaton;
mod caveats;
mod names;

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::caveats::caveats;
use self::names::Names;
use super::dialect::CIF;
use super::subject::MAX_32;
use super::text::comment;
use super::{ExportError, Subject};
use crate::model::expr::{Code, Printer};
use crate::model::identifiers::ascii;
use crate::model::{Atom, ComponentId, Expr, Kind, LabelId, Named, System};

pub(super) fn write(subject: &Subject<'_>) -> Result<String, ExportError> {
    // Other tools call a model without a start safe.
    subject.start()?;
    subject.fits(MAX_32, "CIF")?;
    let system = subject.system;
    let mut writer = Writer {
        system,
        is_verified: subject.is_verified,
        inputs: inputs(system),
        names: Names::new(system),
        defined: FxHashMap::default(),
        ready: IndexMap::new(),
    };
    let mut model = String::new();
    writer.events(&mut model);
    writer.definitions(subject, &mut model);
    let mut alphabets: IndexVec<ComponentId, _> = index_vec![Vec::new(); system.components.len()];
    for label in system.labels() {
        for &id in system.participants(label) {
            alphabets[id].push(label);
        }
    }
    for (id, alphabet) in alphabets.iter_enumerated() {
        writer.automaton(id, alphabet, &mut model)?;
    }
    let holds = writer.holds(subject);
    writer.supervisors(&holds, &mut model);
    let mut enabled = |label: LabelId| {
        let participants = holds.values().filter_map(|held| held.get(&label));
        let allowed = participants.flatten().cloned();
        CIF.all(std::iter::once(writer.ready(label)).chain(allowed))
    };

    let title = remark(subject.title());
    let mut out = format!("// {title}, with its controller. Written by Giveway.\n\n");
    for label in system.kept_alive() {
        put!(out, "@@requirement:reachable({})", enabled(label));
    }
    out += &model;
    if !system.has_finals() {
        out += "\n// The model is not meant to end. With this marking, it is nonblocking just if it has no deadlock.\n";
        put!(out, "marked {};", CIF.any(system.labels().map(enabled)));
    }
    writer.readiness(&mut out);
    writer.conditions(&mut out);
    Ok(out)
}

/// The components that go out as input variables. Those have no event, so nothing else may rest on their transitions.
fn inputs(system: &System) -> BTreeSet<ComponentId> {
    let mut inputs = BTreeSet::from_iter(system.components.indices().filter(|&id| {
        let component = &system.components[id];
        system.is_input(id) && component.edges.len() == 1 && !component.requirement
    }));
    for label in system.labels() {
        if let several @ [_, _, ..] = system.participants(label) {
            several.iter().for_each(|id| _ = inputs.remove(id));
        }
    }
    // CIF asks for an automaton.
    if inputs.len() == system.components.len() {
        inputs.clear();
    }
    inputs
}

/// Users' text for a comment. ESCET reads only ASCII, there too.
fn remark(text: &str) -> String {
    let plain = |c: char| match c.is_ascii() {
        true => c.to_string(),
        false => ascii(&c.to_string()),
    };
    comment(text).chars().map(plain).collect()
}

struct Writer<'a> {
    system: &'a System,
    is_verified: bool,
    inputs: BTreeSet<ComponentId>,
    names: Names,
    /// The name of each definition, and of each part of a wait.
    defined: FxHashMap<*const Named<Atom>, String>,
    /// The variables that say whether an interaction is ready, as far as they are used.
    ready: IndexMap<LabelId, String>,
}

/// For each local controller and interaction, the conditions under which it may go.
type Holds = BTreeMap<ComponentId, BTreeMap<LabelId, Vec<Code>>>;

impl Writer<'_> {
    /// What the project says of a label or a component, to end a line with.
    fn about(&self, name: &str) -> String {
        let about = self.system.about(name);
        about.map_or(String::new(), |text| format!(" // {}", remark(text)))
    }

    fn events(&self, out: &mut String) {
        for (interaction, name) in self.system.interactions.iter().zip(&self.names.labels) {
            if self.inputs.contains(&interaction.participants[0]) {
                continue;
            }
            let un = if interaction.uncontrollable { "un" } else { "" };
            let about = self.about(&interaction.name);
            put!(out, "{un}controllable {name};{about}");
        }
    }

    fn definitions(&mut self, subject: &Subject<'_>, out: &mut String) {
        let mut changing = FxHashSet::default();
        for term in subject.terms() {
            if self.defined.is_empty() {
                out.push('\n');
            }
            let name = self.names.top.declare(&term.name);
            let changes = |leaf: &Expr<Atom>| match leaf {
                Expr::Named(named) => changing.contains(&&raw const **named),
                _ => true,
            };
            let keyword = if term.expr.leaves().into_iter().any(changes) {
                changing.insert(std::ptr::from_ref(term));
                "alg"
            } else {
                "const"
            };
            let of = match term.kind {
                Kind::Truth => "bool",
                Kind::Number => "int",
            };
            let value = self.printer(None).print(&term.expr);
            put!(out, "{keyword} {of} {name} = {value};");
            self.defined.insert(std::ptr::from_ref(term), name);
        }
    }

    /// An interaction needs all its participants, so the first can enforce a rule alone.
    fn holds(&mut self, subject: &Subject<'_>) -> Holds {
        let mut holds = Holds::new();
        let mut hold = |by, label, reason| {
            let held: &mut BTreeMap<_, Vec<_>> = holds.entry(by).or_default();
            held.entry(label).or_default().push(CIF.not(reason));
        };
        for wait in &subject.stored.waits {
            hold(wait.by, wait.on, self.printer(None).print(&wait.condition));
        }
        for rule in &subject.effective {
            let ready = self.ready(rule.high.label);
            let first = self.system.participants(rule.low.label)[0];
            hold(
                first,
                rule.low.label,
                self.printer(None).blocks(rule, [ready]),
            );
        }
        holds
    }

    /// For text inside `reader`, or at the top.
    fn printer(&self, reader: Option<ComponentId>) -> Printer<'_, Atom> {
        let names = &self.names;
        let atom = move |atom| {
            let owner = self.system.owner(atom);
            let name = match atom {
                Atom::At(..) if self.inputs.contains(&owner) => return CIF.truth(true),
                _ if self.inputs.contains(&owner) => {
                    return Code::operand(names.outer(&names.components[owner], reader));
                }
                Atom::At(component, location) => &names.locations[component][location],
                Atom::Variable(variable) => &names.variables[variable],
            };
            Code::operand(names.member(owner, name, reader))
        };
        Printer::of(self.system, &CIF, atom).with_names(move |term| {
            Some(names.outer(&self.defined[&std::ptr::from_ref(term)], reader))
        })
    }

    fn supervisors(&mut self, holds: &Holds, out: &mut String) {
        for (&by, held) in holds {
            let name = format!("{}_controller", self.system.components[by].name);
            let name = self.names.top.declare(&name);
            put!(out, "\nsupervisor automaton {name}:");
            put!(out, "  location:\n    initial;\n    marked;");
            for (&label, conditions) in held {
                let guard = CIF.all(conditions.clone());
                put!(out, "    edge {} when {guard};", self.names.labels[label]);
            }
            put!(out, "end");
        }
    }

    fn ready(&mut self, label: LabelId) -> Code {
        let name = &self.system.interactions[label].name;
        let declare = || self.names.top.declare(&format!("ready_{name}"));
        Code::operand(&*self.ready.entry(label).or_insert_with(declare))
    }

    fn readiness(&self, out: &mut String) {
        if !self.ready.is_empty() {
            *out += "\n// An event is ready when all its participants offer it.\n";
        }
        for (&label, name) in &self.ready {
            let ready = self.printer(None).ready(self.system, label);
            put!(out, "alg bool {name} = {ready};");
        }
    }

    /// On starts, final states and risks.
    fn conditions(&self, out: &mut String) {
        let stated = [
            ("initial", Some(&self.system.initial_when)),
            ("marked", self.system.final_when.as_ref()),
        ];
        for (keyword, condition) in stated {
            let condition = condition.map(|condition| self.printer(None).print(condition));
            if let Some(condition) = condition.filter(|condition| !CIF.is_true(condition)) {
                put!(out, "\n{keyword} {};", condition.text);
            }
        }
        let (heading, lead) = match self.is_verified {
            true => ("The controller is verified to avoid these risks.", "// "),
            false => ("The risks.", ""),
        };
        if !self.system.risks.is_empty() {
            put!(out, "\n// {heading}");
        }
        for risk in &self.system.risks {
            let (avoided, name) = (
                CIF.not(self.printer(None).print(&risk.when)),
                remark(&risk.name),
            );
            put!(out, "{lead}requirement invariant {avoided}; // {name}");
        }
    }
}
