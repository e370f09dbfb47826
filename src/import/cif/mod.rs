//! CIF, the language of Eclipse ESCET, with the meaning that its data-based synthesis gives it.
//!
//! Files are parsed, templates are instantiated into scopes, and a [`Reader`] turns the scopes into a plant.

mod automata;
mod channels;
mod comments;
mod constants;
mod entities;
mod evaluate;
mod invariants;
mod operators;
mod parse;
mod scopes;
mod state_invariants;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod value;

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use self::channels::Channel;
use self::scopes::{EntityId, ScopeId, Scopes};
use self::value::Value;
use super::plant::{AutomatonId, EventId, Files, Place, Plant, Read};
use super::{Imported, Source};
use crate::model::LoadError;

/// Several files are merged, as if one imported them all.
pub(super) fn import(sources: &[Source]) -> Result<Imported, LoadError> {
    Files::import(sources, read)
}

fn read(files: &mut Files) -> Read<Imported> {
    let mut parsed = Vec::new();
    let mut descriptions = FxHashMap::default();
    let mut imports = DiGraphMap::<usize, ()>::new();
    while let Some(source) = files.sources.get(parsed.len()) {
        let mut file = parse::file(&source.text, parsed.len())?;
        descriptions.extend(file.descriptions.drain(..));
        for import in &file.imports {
            imports.add_edge(parsed.len(), files.open(&import.text, import.place)?, ());
        }
        parsed.push(file);
    }
    let scopes = Scopes::new(&parsed)?;
    let mut reader = Reader::new(&scopes);
    reader.plant.descriptions = descriptions;
    for mut circle in kosaraju_scc(&imports) {
        if circle.len() > 1 || imports.contains_edge(circle[0], circle[0]) {
            circle.sort_unstable();
            let names = Vec::from_iter(circle.iter().map(|&file| files.sources[file].name()));
            reader.plant.note(
                "These files import each other in a cycle, and each is read once",
                &names,
            );
        }
    }
    if parsed.iter().any(|file| file.has_io) {
        let note = "Left out the declarations for printing and SVG.";
        reader.plant.notes.push(note.to_owned());
    }
    reader.read(&files.sources)?;
    reader.plant.convert(String::new())
}

struct Reader<'a> {
    scopes: &'a Scopes<'a>,
    plant: Plant,
    /// For the scopes that are automata.
    automata: IndexVec<ScopeId, Option<AutomatonId>>,
    events: FxHashMap<EntityId, EventId>,
    channels: IndexMap<EventId, Channel>,
    /// What each name that was needed stands for.
    values: FxHashMap<EntityId, Read<Value<'a>>>,
    /// The names that are being worked out, each for the one before.
    open: IndexSet<EntityId>,
    steps: usize,
}

impl<'a> Reader<'a> {
    fn new(scopes: &'a Scopes<'a>) -> Self {
        Self {
            scopes,
            plant: Plant::default(),
            automata: scopes.list.iter().map(|_| None).collect(),
            events: FxHashMap::default(),
            channels: IndexMap::new(),
            values: FxHashMap::default(),
            open: IndexSet::new(),
            steps: 0,
        }
    }

    fn read(&mut self, sources: &[Source]) -> Read<()> {
        let order = self.scopes.in_order();
        self.declare_automata(&order);
        if self.plant.automata.is_empty() {
            return Err(Place::default().refuse("the model has no automaton"));
        }
        self.declare_values(&order)?;
        self.fill_automata(&order)?;
        let invariants = self.read_conditions(&order, sources)?;
        self.connect_channels()?;
        invariants.enforce(&mut self.plant)
    }
}
