//! What the names in a project refer to. Validation, renaming and completion all ask here, so they
//! cannot disagree.

mod definitions;
mod editing;
mod scope;
mod typing;

use std::cell::Cell;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub(crate) use self::definitions::Definitions;
pub(crate) use self::editing::{Referent, references};
pub(crate) use self::scope::Scope;
pub(crate) use self::typing::Wanted;
use super::names::{did_you_mean, quoted};
use super::{Bounds, ComponentId, LabelId, LocationId, Project, System, VariableId};

/// Each suggestion scans all names, so a file full of errors gets them only for its first ones.
const MAX_SUGGESTIONS: usize = 100;

/// Where an expression stands, which decides what its bare names mean.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'a> {
    /// The component whose variables need no prefix.
    pub owner: Option<ComponentId>,
    /// The parts of the wait that the expression belongs to.
    pub parts: Option<&'a Definitions>,
}

impl Context<'_> {
    /// A risk, a definition, `initial_when` or `final_when`.
    pub const PROJECT: Self = Self {
        owner: None,
        parts: None,
    };

    /// A guard or an update.
    pub fn of(owner: ComponentId) -> Self {
        Self {
            owner: Some(owner),
            parts: None,
        }
    }
}

struct Declared {
    owner: ComponentId,
    /// Its place among its component's variables.
    index: usize,
    range: Option<Bounds>,
}

/// Of two things with one name, the first is meant.
#[derive(Default)]
pub(crate) struct Resolver<'a> {
    components: FxHashMap<&'a str, ComponentId>,
    labels: FxHashMap<&'a str, LabelId>,
    locations: IndexVec<ComponentId, FxHashMap<&'a str, LocationId>>,
    variables: IndexVec<ComponentId, FxHashMap<&'a str, VariableId>>,
    declared: IndexVec<VariableId, Declared>,
    pub definitions: Definitions,
    suggestions: Cell<usize>,
}

impl<'a> Resolver<'a> {
    /// The project need not be valid.
    pub fn of(project: &'a Project) -> Self {
        let mut resolver = Self::default();
        for component in &project.components {
            let variables = component.variables.iter();
            resolver.declare(
                &component.name,
                &component.locations,
                variables.map(|variable| (variable.name.as_str(), variable.bounds())),
            );
            for label in component.labels() {
                let next = LabelId::new(resolver.labels.len());
                resolver.labels.entry(label).or_insert(next);
            }
        }
        resolver.definitions = resolver.define(&project.definitions, None);
        resolver
    }

    pub fn of_system(system: &'a System) -> Self {
        let mut resolver = Self::default();
        for component in &system.components {
            let variables = component.variables.iter().map(|&v| &system.variables[v]);
            resolver.declare(
                &component.name,
                &component.locations.raw,
                variables.map(|variable| (variable.name.as_str(), variable.range)),
            );
        }
        let labels = system.interactions.iter_enumerated();
        resolver.labels = labels.map(|(id, i)| (i.name.as_str(), id)).collect();
        resolver.definitions = Definitions::known(&system.definitions);
        resolver
    }

    fn declare(
        &mut self,
        name: &'a str,
        locations: &'a [String],
        variables: impl Iterator<Item = (&'a str, Option<Bounds>)>,
    ) {
        let owner = self.locations.next_idx();
        self.components.entry(name).or_insert(owner);
        let locations = locations.iter().enumerate().take(LocationId::MAX_INDEX);
        let locations = locations.map(|(index, name)| (name.as_str(), LocationId::new(index)));
        self.locations.push(locations.rev().collect());
        let mut by_name = FxHashMap::default();
        for (index, (name, range)) in variables.enumerate() {
            let id = self.declared.push(Declared {
                owner,
                index,
                range,
            });
            by_name.entry(name).or_insert(id);
        }
        self.variables.push(by_name);
    }

    pub fn component(&self, name: &str) -> Result<ComponentId, String> {
        self.find("component", name, &self.components)
    }

    pub fn known_component(&self, name: &str) -> Option<ComponentId> {
        self.components.get(name).copied()
    }

    pub fn label_or_component(&self, name: &str) -> Result<(), String> {
        if self.labels.contains_key(name) || self.components.contains_key(name) {
            return Ok(());
        }
        let known = self.labels.keys().chain(self.components.keys()).copied();
        Err(self.missing("interaction or component", name, known))
    }

    pub fn label(&self, name: &str) -> Result<LabelId, String> {
        self.find("interaction", name, &self.labels)
    }

    pub fn location(&self, of: ComponentId, name: &str) -> Result<LocationId, String> {
        self.find("location", name, &self.locations[of])
    }

    pub fn variable(&self, of: ComponentId, name: &str) -> Result<VariableId, String> {
        self.find("variable", name, &self.variables[of])
    }

    fn find<T: Copy>(
        &self,
        kind: &str,
        name: &str,
        known: &FxHashMap<&str, T>,
    ) -> Result<T, String> {
        let found = known.get(name).copied();
        found.ok_or_else(|| self.missing(kind, name, known.keys().copied()))
    }

    fn missing<'k>(&self, kind: &str, name: &str, known: impl Iterator<Item = &'k str>) -> String {
        if name.is_empty() {
            return format!("no {kind} is given");
        }
        format!(
            "there is no {kind} {}{}",
            quoted(name),
            self.hint(name, known)
        )
    }

    fn hint<'k>(&self, name: &str, known: impl Iterator<Item = &'k str>) -> String {
        let wanted = self.suggestions.replace(self.suggestions.get() + 1) < MAX_SUGGESTIONS;
        did_you_mean(name, known.take_while(|_| wanted))
    }
}
