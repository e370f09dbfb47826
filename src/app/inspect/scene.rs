//! The valid model that the views are about, and small helpers for speaking of it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::restraint::Restraint;
use crate::app::document::{Document, Revision};
use crate::app::workspace::Workspace;
use crate::control::Control;
use crate::diagram::{Overlay, Part, Tone};
use crate::explicit::{Failure, Standstill, State, Status, Stepper, Trap};
use crate::model::{
    ComponentId, Controller, Edge, Hold, LabelId, Rule, System, Value, VariableId, closure,
};
use crate::symbolic::first_start;
use crate::words::means;
pub(super) use crate::words::some_of;
use crate::work::{MILLISECOND, Meter, Work};

/// It is spent between two frames.
const FINDING_A_START: Work = 200 * MILLISECOND;

pub(super) struct Scene {
    pub revision: Revision,
    pub system: Arc<System>,
    /// `None` if none is quick to find.
    pub start: Option<State>,
    /// The stored rules and waits; none if they have errors, or the rules a cycle.
    pub controller: Controller,
    /// The closure of the given priorities and those rules.
    order: Vec<Rule>,
    /// What stays in force while the controller is switched off, if that is more than the given priorities.
    /// Its rules are closed.
    rest: Option<Controller>,
    last: Answers,
}

/// For a state, with or without the controller.
#[derive(Default)]
struct Answers {
    standstill: Latest<(State, bool), Standstill>,
    trap: Latest<(State, bool, bool), Trap>,
    failure: Latest<(State, bool), Failure>,
    moves: Latest<(State, bool), Moves>,
}

/// Every interaction, by how it stands in one state.
#[derive(Default)]
pub(super) struct Moves {
    pub enabled: Vec<LabelId>,
    /// Ready, but held back by a rule or a wait.
    pub blocked: Vec<LabelId>,
    /// With the interlocks that withhold it, if nothing else does.
    pub locked: Vec<(LabelId, Vec<ComponentId>)>,
    /// With those that withhold it.
    pub not_ready: Vec<(LabelId, Vec<ComponentId>)>,
}

/// The answer to the latest question, which every frame asks again.
struct Latest<Q, A>(RefCell<Option<(Q, Option<Rc<A>>)>>);

impl<Q, A> Default for Latest<Q, A> {
    fn default() -> Self {
        Self(RefCell::new(None))
    }
}

impl<Q: PartialEq, A> Latest<Q, A> {
    fn get(&self, question: Q, answer: impl FnOnce() -> Option<A>) -> Option<Rc<A>> {
        let mut latest = self.0.borrow_mut();
        latest.take_if(|(asked, _)| *asked != question);
        let (_, answer) = latest.get_or_insert_with(|| (question, answer().map(Rc::new)));
        answer.clone()
    }
}

impl Scene {
    /// `None` while the model has errors.
    pub fn of(document: &Document) -> Option<Self> {
        let validation = document.validation();
        let mut system = validation.system.clone()?;
        let stored = validation.controller().unwrap_or_default();
        // Whoever writes a wait by hand plays the game of waits.
        system.allow_waits |= !stored.waits.is_empty();
        let (controller, order) = match closure(&system, system.given.iter().chain(&stored.rules)) {
            Ok(order) => (stored, order),
            Err(_) => (Controller::default(), system.given.clone()),
        };
        let control = Control::default();
        let meter = Meter::new(&control);
        let start = meter.within(FINDING_A_START, || first_start(&system, &meter));
        Some(Self {
            start: start.ok().flatten(),
            revision: document.revision(),
            system: Arc::new(system),
            controller,
            order,
            rest: None,
            last: Answers::default(),
        })
    }

    /// The scene in which switching the controller off leaves `rest` of it in force.
    pub fn leaving(&self, rest: Controller) -> Option<Self> {
        let rules = closure(&self.system, self.system.given.iter().chain(&rest.rules)).ok()?;
        Some(Self {
            revision: self.revision,
            system: Arc::clone(&self.system),
            start: self.start.clone(),
            controller: self.controller.clone(),
            order: self.order.clone(),
            rest: Some(Controller { rules, ..rest }),
            last: Answers::default(),
        })
    }

    pub fn is_controlled(&self) -> bool {
        !self.controller.is_empty()
    }

    /// What the controller consists of: "rules", "waits" or both.
    pub fn means(&self) -> &'static str {
        means(self.controller.rules.len(), self.controller.waits.len())
    }

    /// The given priorities are always in force.
    pub fn order(&self, controlled: bool) -> &[Rule] {
        match &self.rest {
            _ if controlled => &self.order,
            Some(rest) => &rest.rules,
            None => &self.system.given,
        }
    }

    pub fn waits(&self, controlled: bool) -> &[Hold] {
        match &self.rest {
            _ if controlled => &self.controller.waits,
            Some(rest) => &rest.waits,
            None => &[],
        }
    }

    pub fn stepper(&self, controlled: bool) -> Stepper<'_> {
        Stepper::new(&self.system, self.order(controlled)).with_waits(self.waits(controlled))
    }

    pub fn standstill(&self, state: &State, controlled: bool) -> Option<Rc<Standstill>> {
        let find = || Standstill::of(&self.system, &self.stepper(controlled), state);
        self.last.standstill.get((state.clone(), controlled), find)
    }

    /// One that the state shows by itself.
    pub fn failure(&self, state: &State, controlled: bool) -> Option<Failure> {
        let find = || self.stepper(controlled).failure(state);
        (self.last.failure.get((state.clone(), controlled), find)).map(|found| *found)
    }

    pub fn moves(&self, state: &State, controlled: bool) -> Rc<Moves> {
        let sort = || {
            let (stepper, mut moves) = (self.stepper(controlled), Moves::default());
            for label in self.system.labels() {
                match stepper.status(state, label) {
                    Status::Enabled => moves.enabled.push(label),
                    Status::Blocked(_) | Status::Waiting(_) => moves.blocked.push(label),
                    Status::NotReady(by) if by.iter().all(|&id| self.system.is_interlock(id)) => {
                        moves.locked.push((label, by))
                    }
                    Status::NotReady(by) => moves.not_ready.push((label, by)),
                }
            }
            Some(moves)
        };
        (self.last.moves.get((state.clone(), controlled), sort)).unwrap_or_default()
    }

    /// See [`Trap::of`].
    pub fn trap(&self, state: &State, controlled: bool, known: bool) -> Option<Rc<Trap>> {
        let find = || Trap::of(&self.stepper(controlled), state, known);
        self.last.trap.get((state.clone(), controlled, known), find)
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
        let values = changed.map(|&v| {
            let value = self.system.spell_value(v, state.value(v));
            format!("{} = {value}", self.system.variables[v].name)
        });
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
        let changed = components.filter(|&id| !state.agrees_on(other, id, &self.system));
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

    /// An arrow, by the names of its hosts.
    pub fn link(&self, arrow: (ComponentId, ComponentId)) -> String {
        let link = self.system.spell_link(arrow);
        format!("{}\u{a0}→\u{a0}{}", link.from, link.to)
    }

    pub fn labels(&self, labels: &[LabelId]) -> String {
        some_of(labels.iter().map(|&label| self.label(label)))
    }

    pub fn components(&self, components: &[ComponentId]) -> String {
        some_of(components.iter().map(|&id| self.component(id)))
    }

    /// What holds a ready move back, if anything does.
    pub fn restraints(&self, state: &State, label: LabelId, controlled: bool) -> Vec<Restraint> {
        match self.stepper(controlled).status(state, label) {
            Status::Blocked(rules) => {
                let spelled = rules.iter().map(|rule| self.system.spell_rule(rule));
                spelled.map(Restraint::Rule).collect()
            }
            Status::Waiting(holding) => {
                let stored = self.waits(controlled).iter().enumerate();
                let stored =
                    stored.filter(|(_, wait)| holding.iter().any(|h| std::ptr::eq(*h, *wait)));
                let restraint =
                    |(index, wait)| Restraint::holding(&self.system, index, wait, state);
                stored.map(restraint).collect()
            }
            Status::Enabled | Status::NotReady(_) => Vec::new(),
        }
    }

    /// A transition's updates, as its component writes them.
    pub fn update(&self, id: ComponentId, edge: &Edge) -> String {
        let assignments = edge.update.iter();
        let texts = assignments.map(|(variable, value)| self.assignment(id, *variable, value));
        Vec::from_iter(texts).join(", ")
    }

    pub fn assignment(&self, id: ComponentId, variable: VariableId, value: &Value) -> String {
        let value = match value {
            Value::Any => "?".to_owned(),
            Value::Of(expr) => self.system.spell_expr(expr, Some(id)),
        };
        format!("{} := {value}", self.system.variables[variable].name)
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

/// Where a component is in a state.
pub(super) fn location(state: &State, id: ComponentId) -> Part {
    Part::Location(id.index(), state.location(id).index())
}

pub(super) fn ghost(&(from, to): &(ComponentId, ComponentId)) -> (usize, usize, Tone) {
    (from.index(), to.index(), Tone::Bad)
}

pub(super) fn transition((component, index): (ComponentId, usize)) -> Part {
    Part::Transition(component.index(), index)
}

/// Fades the bystanders, if there are enough of them to be in the way.
pub(super) fn fade_all_but(scene: &Scene, cast: &[ComponentId], overlay: &mut Overlay) {
    const CROWD: usize = 5;
    let components = scene.system.components.indices();
    if scene.system.components.len() >= CROWD && !cast.is_empty() {
        let bystanders = components.filter(|id| !cast.contains(id));
        let parts = bystanders.map(|id| Part::Component(id.index()));
        overlay.dimmed.extend(parts);
    }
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
