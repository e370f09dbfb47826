//! Modules of Supremica and Waters.
//!
//! A first pass unfolds instances and loops, and declares all names; a second reads the graphs, whose guards may use
//! any of them. Then each variable gets an owner.

mod actions;
mod bundle;
mod element;
mod evaluate;
mod events;
mod geometry;
mod graph;
mod modules;
#[cfg(test)]
mod tests;
mod value;
mod variables;

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use self::element::Element;
use self::modules::{Module, Site};
use self::value::Value;
use super::plant::{AutomatonId, Files, Place, Plant, Read, Term, VariableId};
use super::{Imported, Limit, Source};
use crate::model::LoadError;

/// Loops and instances can make much work of a short file.
const STEPS: Limit = Limit(5_000_000, "the module takes more steps to unfold");

pub(super) fn import(source: &Source) -> Result<Imported, LoadError> {
    Files::import(std::slice::from_ref(source), |files| {
        let library = &element::load(files)?;
        Reader {
            library,
            ..Reader::default()
        }
        .read()
    })
}

#[derive(Default)]
struct Reader<'a> {
    /// The module of each file.
    library: &'a [Element],
    plant: Plant,
    modules: Vec<Module>,
    /// Their places in that list, by their full names.
    instances: FxHashMap<String, usize>,
    /// The automata and variables by their full names.
    components: FxHashMap<String, Value>,
    /// Every member of an enumeration so far.
    symbols: FxHashSet<String>,
    /// For each enumeration, the definitions of the numbers that its symbols stand for.
    literals: FxHashMap<Rc<[String]>, Vec<Term>>,
    graphs: Vec<(AutomatonId, &'a Element, Site<'a>)>,
    variables: Vec<(VariableId, &'a Element, Site<'a>)>,
    /// The variables whose next value the expression in hand speaks of.
    primed: IndexSet<VariableId>,
    remarks: Remarks,
    steps: usize,
}

/// Names to mention in the notes.
#[derive(Default)]
struct Remarks {
    supervisors: IndexSet<String>,
    properties: IndexSet<String>,
    propositions: IndexSet<String>,
    unobservable: IndexSet<String>,
    never_accepting: IndexSet<String>,
    overflowing: IndexSet<String>,
}

impl Reader<'_> {
    fn read(mut self) -> Read<Imported> {
        let top = &self.library[0];
        self.module(top, String::new(), None)?;
        if self.graphs.is_empty() {
            return Err(top.refuse("the module has no plant and no specification"));
        }
        for (id, element, site) in std::mem::take(&mut self.graphs) {
            self.graph(id, element, &site)?;
        }
        self.finish_variables()?;
        if self.plant.has_no_start(&[]) {
            return Err(top.refuse(
                "the module has no initial state: no values meet the variables' initial conditions",
            ));
        }
        self.remark();
        self.plant
            .convert(top.attribute("Name").unwrap_or_default().to_owned())
    }

    fn remark(&mut self) {
        let Self { plant, remarks, .. } = self;
        plant.note("Left out the stored supervisors", &remarks.supervisors);
        plant.note("Left out the properties", &remarks.properties);
        plant.note(
            "Left out the propositions other than `:accepting` and `:forbidden`",
            &remarks.propositions,
        );
        plant.note(
            "A controller reads states, so it sees the effect of these unobservable events",
            &remarks.unobservable,
        );
        plant.note(
            "No state is final, so no controller exists, because these automata block `:accepting`",
            &remarks.never_accepting,
        );
        plant.note(
            "These specifications are broken where an uncontrollable event would take their variables out of range",
            &remarks.overflowing,
        );
        if plant.marked.is_empty() && !plant.has_finals() {
            let note = "Nothing is marked as accepting, so every state is final. \
                        Clear `final_when` to have deadlocks found.";
            plant.notes.push(note.to_owned());
        }
    }

    fn charge(&mut self, steps: usize, place: Place) -> Read<()> {
        self.steps = self.steps.saturating_add(steps);
        STEPS.check(self.steps, place)
    }
}
