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

use self::element::{Element, Library};
use self::modules::{Module, Site};
use self::value::Value;
use super::plant::{AutomatonId, Files, Place, Plant, Read, Term, VariableId, with_deep_stack};
use super::{Imported, Source};
use crate::model::LoadError;

/// Loops and instances can make much work of a short file.
const MAX_STEPS: usize = 5_000_000;

pub(super) fn import(source: &Source) -> Result<Imported, LoadError> {
    let mut files = Files::new(std::slice::from_ref(source));
    let outcome = with_deep_stack(|| Reader::new(&Library::load(&mut files)?).read());
    files.conclude(outcome)
}

struct Reader<'a> {
    library: &'a Library,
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

impl<'a> Reader<'a> {
    fn new(library: &'a Library) -> Self {
        Self {
            library,
            plant: Plant::default(),
            modules: Vec::new(),
            instances: FxHashMap::default(),
            components: FxHashMap::default(),
            symbols: FxHashSet::default(),
            literals: FxHashMap::default(),
            graphs: Vec::new(),
            variables: Vec::new(),
            primed: IndexSet::new(),
            remarks: Remarks::default(),
            steps: 0,
        }
    }

    fn read(mut self) -> Read<Imported> {
        let top = self.library.top();
        self.module(top, String::new(), None)?;
        if self.graphs.is_empty() {
            return Err(top
                .place
                .refuse("the module has no plant and no specification"));
        }
        for (id, element, site) in std::mem::take(&mut self.graphs) {
            self.graph(id, element, &site)?;
        }
        self.finish_variables()?;
        if self.plant.has_no_start(&[]) {
            return Err(top.place.refuse(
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
        if plant.marked.is_empty()
            && plant
                .automata
                .iter()
                .all(|automaton| automaton.finals.is_empty())
        {
            let note = "Nothing is marked as accepting, so every state is final. \
                        Clear `final_when` to have deadlocks found.";
            plant.notes.push(note.to_owned());
        }
    }

    fn charge(&mut self, steps: usize, place: Place) -> Read<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS {
            return Err(place.refuse(format!(
                "the module takes more steps to unfold than the limit of {MAX_STEPS}"
            )));
        }
        Ok(())
    }
}
