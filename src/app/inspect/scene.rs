//! The valid model that the views are about, and small helpers for speaking of it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::app::document::{Document, Revision};
use crate::app::workspace::Workspace;
use crate::diagram::Part;
use crate::explicit::{Standstill, State, Status, Stepper, differs};
use crate::model::{ComponentId, LabelId, Rule, System, VariableId, closure};

pub(super) struct Scene {
    pub revision: Revision,
    pub system: Arc<System>,
    /// The stored rules; none if they have errors or a cycle.
    pub rules: Vec<Rule>,
    /// The closure of the given priorities and those rules.
    order: Vec<Rule>,
    /// The deadlock that was last looked into, and whether the rules were on. Every frame asks for it again.
    last_standstill: RefCell<Option<(State, bool, Rc<Standstill>)>>,
}

impl Scene {
    /// `None` while the model has errors.
    pub fn of(document: &Document) -> Option<Self> {
        let validation = document.validation();
        let system = validation.system.clone()?;
        let rules = validation.rules.clone().unwrap_or_default();
        let (rules, order) = match closure(&system, system.given.iter().chain(&rules)) {
            Ok(order) => (rules, order),
            Err(_) => (Vec::new(), system.given.clone()),
        };
        Some(Self {
            revision: document.revision(),
            system: Arc::new(system),
            rules,
            order,
            last_standstill: RefCell::default(),
        })
    }

    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    /// The given priorities are always in force.
    pub fn order(&self, with_rules: bool) -> &[Rule] {
        if with_rules {
            &self.order
        } else {
            &self.system.given
        }
    }

    pub fn stepper(&self, with_rules: bool) -> Stepper<'_> {
        Stepper::new(&self.system, self.order(with_rules))
    }

    pub fn standstill(&self, state: &State, with_rules: bool) -> Option<Rc<Standstill>> {
        let mut last = self.last_standstill.borrow_mut();
        last.take_if(|(known, ruled, _)| known != state || *ruled != with_rules);
        if last.is_none() {
            let found = Standstill::of(&self.system, &self.stepper(with_rules), state)?;
            *last = Some((state.clone(), with_rules, Rc::new(found)));
        }
        last.as_ref().map(|(.., standstill)| Rc::clone(standstill))
    }

    /// Whether every index of the one model means something in the other.
    pub fn has_the_shape_of(&self, other: &Self) -> bool {
        let shape = |system: &System| {
            let components = system.components.iter();
            let sizes = components.map(|c| (c.locations.len(), c.variables.len()));
            (sizes.collect::<Vec<_>>(), system.interactions.len())
        };
        shape(&self.system) == shape(&other.system)
    }

    pub fn location(&self, state: &State, component: ComponentId) -> &str {
        &self.system.components[component].locations[state.location(component)]
    }

    /// A component's location and variables in `state`, as far as they differ from those in `other`.
    pub fn local_state(&self, id: ComponentId, state: &State, other: Option<&State>) -> String {
        let moved = other.is_none_or(|other| other.location(id) != state.location(id));
        let location = moved.then(|| self.location(state, id).to_owned());
        let variables = self.system.components[id].variables.iter();
        let changed =
            variables.filter(|&&v| other.is_none_or(|other| other.value(v) != state.value(v)));
        let values =
            changed.map(|&v| format!("{} = {}", self.system.variables[v].name, state.value(v)));
        Vec::from_iter(location.into_iter().chain(values)).join(", ")
    }

    /// A variable as the diagram counts it: its component, and its index there.
    pub fn place_of(&self, variable: VariableId) -> (usize, usize) {
        let owner = self.system.variables[variable].owner;
        let mut own = self.system.components[owner].variables.iter();
        (owner.index(), own.position(|&v| v == variable).unwrap_or(0))
    }

    /// What `state` has in place of `other`: a line for each component that differs.
    pub fn differences(&self, state: &State, other: &State) -> Vec<String> {
        let components = self.system.components.indices();
        let changed = components.filter(|&id| differs(&self.system, id, state, other));
        let line = |id| {
            format!(
                "{}: {}",
                self.component(id),
                self.local_state(id, state, Some(other))
            )
        };
        changed.map(line).collect()
    }

    pub fn label(&self, label: LabelId) -> &str {
        &self.system.interactions[label].name
    }

    pub fn component(&self, component: ComponentId) -> &str {
        &self.system.components[component].name
    }

    pub fn labels(&self, labels: &[LabelId]) -> String {
        some_of(labels.iter().map(|&label| self.label(label)))
    }

    pub fn components(&self, components: &[ComponentId]) -> String {
        some_of(
            components
                .iter()
                .map(|&component| self.component(component)),
        )
    }

    /// What blocks a ready move under the stored rules, for a sentence.
    pub fn blockers(&self, state: &State, label: LabelId) -> String {
        match self.stepper(true).status(state, label) {
            Status::Blocked(rules) => {
                some_of(rules.iter().map(|rule| self.system.spell_rule(rule)))
            }
            _ => String::new(),
        }
    }

    /// The transitions with this label that their components could take in `state`.
    pub fn open_edges(
        &self,
        state: &State,
        label: LabelId,
    ) -> impl Iterator<Item = (ComponentId, usize)> {
        let interaction = &self.system.interactions[label];
        let all = interaction
            .participants
            .iter()
            .zip(&interaction.edges)
            .flat_map(|(&id, edges)| edges.iter().map(move |&index| (id, index)));
        all.filter(move |&(id, index)| {
            let edge = &self.system.components[id].edges[index];
            edge.from == state.location(id) && state.satisfies(&edge.guard)
        })
    }
}

pub(super) fn transition((component, index): (ComponentId, usize)) -> Part {
    Part::Transition(component.index(), index)
}

/// Moves the view to where something happens, if that is out of sight or the diagram is far too small to read.
pub(super) fn follow(workspace: &mut Workspace, components: &[ComponentId]) {
    const UNREADABLE: f32 = 0.24;
    let parts = || components.iter().map(|id| Part::Component(id.index()));
    let (diagram, visible) = (workspace.diagram(), workspace.camera.visible());
    let in_sight = parts()
        .filter_map(|part| diagram.extent([part]))
        .all(|rect| visible.intersects(rect.shrink2(0.3 * rect.size())));
    if !in_sight || workspace.camera.zoom() < UNREADABLE {
        workspace.reveal(parts());
    }
}

/// A list for a sentence, cut short if it is long.
pub(super) fn some_of(items: impl ExactSizeIterator<Item = impl ToString>) -> String {
    const MOST: usize = 4;
    let more = if items.len() > MOST {
        format!(" and {} more", items.len() - MOST)
    } else {
        String::new()
    };
    items
        .take(MOST)
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
        + &more
}
