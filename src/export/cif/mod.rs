//! The controlled system as CIF: the model's components, and a supervisor for each that holds something back.

mod automaton;
mod formula;
mod names;

use std::collections::BTreeMap;

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use self::formula::Formula;
use self::names::Names;
use super::identifiers::comment;
use super::{ExportError, Subject};
use crate::model::{Atom, ComponentId, Expr, Kind, LabelId, Named, Side, System};

pub(super) fn write(subject: &Subject<'_>) -> Result<String, ExportError> {
    subject.fits(i32::MAX.unsigned_abs().into(), "CIF")?;
    let system = subject.system;
    let mut writer = Writer {
        system,
        names: Names::new(system),
        defined: FxHashMap::default(),
        ready: IndexMap::new(),
    };
    let mut model = String::new();
    writer.events(&mut model);
    writer.definitions(subject, &mut model);
    let mut alphabets: IndexVec<ComponentId, Vec<LabelId>> =
        system.components.iter().map(|_| Vec::new()).collect();
    for label in system.labels() {
        system
            .participants(label)
            .iter()
            .for_each(|&id| alphabets[id].push(label));
    }
    for (id, alphabet) in alphabets.iter_enumerated() {
        writer.automaton(id, alphabet, &mut model)?;
    }
    let holds = writer.holds(subject);
    writer.supervisors(&holds, &mut model);
    let mut enabled = |label: LabelId| {
        let reasons = holds.values().filter_map(|held| held.get(&label)).flatten();
        Formula::all(std::iter::once(writer.ready(label)).chain(reasons.cloned().map(Formula::not)))
    };

    let mut out = String::new();
    put!(
        out,
        "// {}, with its controller. Written by Giveway.\n",
        comment(subject.title())
    );
    for label in system
        .labels()
        .filter(|&label| system.interactions[label].keep_alive)
    {
        put!(out, "@@requirement:reachable({})", enabled(label).text);
    }
    out += &model;
    if !system.has_finals() {
        put!(
            out,
            "\n// The model is not meant to end. With this marking, it is nonblocking just if it has no deadlock."
        );
        put!(
            out,
            "marked {};",
            Formula::any(system.labels().map(&mut enabled)).text
        );
    }
    writer.readiness(&mut out);
    writer.conditions(&mut out);
    Ok(out)
}

struct Writer<'a> {
    system: &'a System,
    names: Names,
    /// The name of each definition, and of each part of a wait.
    defined: FxHashMap<*const Named<Atom>, String>,
    /// The variables that say whether an interaction is ready, as far as they are used.
    ready: IndexMap<LabelId, String>,
}

/// For each local controller and interaction, the conditions under which it is held back.
type Holds = BTreeMap<ComponentId, BTreeMap<LabelId, Vec<Formula>>>;

impl Writer<'_> {
    fn events(&self, out: &mut String) {
        for (interaction, name) in self.system.interactions.iter().zip(&self.names.labels) {
            let kind = if interaction.uncontrollable {
                "uncontrollable"
            } else {
                "controllable"
            };
            put!(out, "{kind} {name};");
        }
    }

    fn definitions(&mut self, subject: &Subject<'_>, out: &mut String) {
        for term in subject.terms() {
            if self.defined.is_empty() {
                out.push('\n');
            }
            let name = self.names.top.declare(&term.name);
            let keyword = if term.expr.walk().any(|part| matches!(part, Expr::Atom(_))) {
                "alg"
            } else {
                "const"
            };
            let of = if term.kind == Kind::Truth {
                "bool"
            } else {
                "int"
            };
            put!(
                out,
                "{keyword} {of} {name} = {};",
                self.formula(&term.expr, term.kind, None).text
            );
            self.defined.insert(std::ptr::from_ref(term), name);
        }
    }

    /// An interaction needs all its participants, so the first can enforce a rule alone.
    fn holds(&mut self, subject: &Subject<'_>) -> Holds {
        let mut holds = Holds::new();
        let mut hold = |by, label, reason| {
            holds
                .entry(by)
                .or_default()
                .entry(label)
                .or_default()
                .push(reason)
        };
        for wait in &subject.stored.waits {
            hold(wait.by, wait.on, self.predicate(&wait.condition));
        }
        for rule in subject.effective() {
            let reason = Formula::all([
                self.places(&rule.low),
                self.places(&rule.high),
                self.ready(rule.high.label),
            ]);
            hold(
                self.system.participants(rule.low.label)[0],
                rule.low.label,
                reason,
            );
        }
        holds
    }

    fn places(&self, side: &Side) -> Formula {
        Formula::all(
            side.at
                .iter()
                .map(|&(component, location)| self.atom(Atom::At(component, location), None)),
        )
    }

    fn supervisors(&mut self, holds: &Holds, out: &mut String) {
        for (&by, held) in holds {
            let name = self
                .names
                .top
                .declare(&format!("{}_controller", self.system.components[by].name));
            put!(
                out,
                "\nsupervisor automaton {name}:\n  location:\n    initial;\n    marked;"
            );
            for (&label, reasons) in held {
                let guard = Formula::all(reasons.iter().cloned().map(Formula::not));
                put!(
                    out,
                    "    edge {} when {};",
                    self.names.labels[label],
                    guard.text
                );
            }
            put!(out, "end");
        }
    }

    fn ready(&mut self, label: LabelId) -> Formula {
        let declare = || {
            self.names
                .top
                .declare(&format!("ready_{}", self.system.interactions[label].name))
        };
        Formula::operand(&*self.ready.entry(label).or_insert_with(declare))
    }

    fn readiness(&self, out: &mut String) {
        if !self.ready.is_empty() {
            put!(
                out,
                "\n// An event is ready when all its participants offer it."
            );
        }
        for (&label, name) in &self.ready {
            let offers = self.system.offers(label).map(|(component, edges)| {
                Formula::any(edges.map(|edge| {
                    Formula::all([
                        self.atom(Atom::At(component, edge.from), None),
                        self.predicate(&edge.guard),
                    ])
                }))
            });
            put!(out, "alg bool {name} = {};", Formula::all(offers).text);
        }
    }

    /// On starts, final states and risks.
    fn conditions(&self, out: &mut String) {
        let stated = [
            ("initial", Some(&self.system.initial_when)),
            ("marked", self.system.final_when.as_ref()),
        ];
        for (keyword, condition) in stated {
            let condition = condition.map(|condition| self.predicate(condition));
            if let Some(condition) = condition.filter(|condition| !condition.is_true()) {
                put!(out, "\n{keyword} {};", condition.text);
            }
        }
        if !self.system.risks.is_empty() {
            put!(
                out,
                "\n// The risks. A verified controller avoids them, so they can go if a tool takes no state invariants."
            );
        }
        for risk in &self.system.risks {
            put!(
                out,
                "requirement invariant {}; // {}",
                self.predicate(&risk.when).not().text,
                comment(&risk.name)
            );
        }
    }
}
