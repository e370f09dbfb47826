//! The valid model that the views are about, and small helpers for speaking of it.

use std::sync::Arc;

use crate::app::document::{Document, Revision};
use crate::app::workspace::Workspace;
use crate::diagram::Part;
use crate::explicit::{State, Stepper};
use crate::model::{ComponentId, LabelId, Rule, System, closure};

pub(super) struct Scene {
    pub revision: Revision,
    pub system: Arc<System>,
    /// The stored rules; none if they have errors or a cycle.
    pub rules: Vec<Rule>,
    /// The closure of the given priorities and those rules.
    order: Vec<Rule>,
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
        })
    }

    /// The given priorities are always in force.
    pub fn stepper(&self, with_rules: bool) -> Stepper<'_> {
        Stepper::new(
            &self.system,
            if with_rules {
                &self.order
            } else {
                &self.system.given
            },
        )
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
