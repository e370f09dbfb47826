//! The environment's part of a move: one transition for each participant, and a value for each `?`.
//!
//! The choices are made one by one, since their combinations are too many to list.

use egui::{DragValue, Ui};
use rustc_hash::FxHashMap;

use crate::app::inspect::scene::Scene;
use crate::app::widgets;
use crate::explicit::{Run, State};
use crate::model::{Atom, ComponentId, Edge, LabelId, Value, VariableId};

pub(in crate::app::inspect) struct Choice {
    pub label: LabelId,
    picks: Vec<Pick>,
    /// The values of the `?` variables. One that is not here takes its least.
    values: FxHashMap<VariableId, i64>,
}

struct Pick {
    component: ComponentId,
    /// Indices into the component's edges; never empty.
    options: Vec<usize>,
    chosen: usize,
}

impl Pick {
    fn edge<'a>(&self, scene: &'a Scene) -> &'a Edge {
        &scene.system.components[self.component].edges[self.chosen]
    }

    fn free(&self, scene: &Scene) -> Vec<VariableId> {
        self.edge(scene)
            .update
            .iter()
            .filter(|(_, value)| *value == Value::Any)
            .map(|&(variable, _)| variable)
            .collect()
    }
}

impl Choice {
    /// `label` must be ready in `state`.
    pub fn new(scene: &Scene, state: &State, label: LabelId) -> Self {
        let open: Vec<_> = scene.open_edges(state, label).collect();
        let pick = |edges: &[(ComponentId, usize)]| Pick {
            component: edges[0].0,
            chosen: edges[0].1,
            options: edges.iter().map(|edge| edge.1).collect(),
        };
        Self {
            label,
            picks: open.chunk_by(|a, b| a.0 == b.0).map(pick).collect(),
            values: FxHashMap::default(),
        }
    }

    /// Whether the environment has anything to choose.
    pub fn is_open(&self, scene: &Scene) -> bool {
        self.picks
            .iter()
            .any(|pick| pick.options.len() > 1 || !pick.free(scene).is_empty())
    }

    pub fn at_random(mut self, scene: &Scene, rng: &mut fastrand::Rng) -> Self {
        for pick in &mut self.picks {
            pick.chosen = pick.options[rng.u32(..pick.options.len() as u32) as usize];
            for variable in pick.free(scene) {
                let range = scene.system.variables[variable].bounds();
                self.values
                    .insert(variable, rng.i64(range.low..=range.high));
            }
        }
        self
    }

    /// The transitions that are chosen so far.
    pub fn edges(&self) -> impl Iterator<Item = (ComponentId, usize)> {
        self.picks.iter().map(|pick| (pick.component, pick.chosen))
    }

    pub fn outcome(&self, scene: &Scene, before: &State) -> State {
        let mut after = before.clone();
        for pick in &self.picks {
            let edge = pick.edge(scene);
            after.set_location(pick.component, edge.to);
            for (variable, value) in &edge.update {
                let value = match value {
                    Value::Any => (self.values.get(variable).copied())
                        .unwrap_or(scene.system.variables[*variable].bounds().low),
                    Value::Of(expr) => before.evaluate(expr),
                };
                after.set_value(*variable, value);
            }
        }
        after
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene) {
        widgets::aside(
            ui,
            format!(
                "Choose for the environment how {} turns out.",
                scene.label(self.label)
            ),
        );
        for pick in &mut self.picks {
            let name = scene.component(pick.component);
            let automaton = &scene.system.components[pick.component];
            for &index in pick.options.iter().filter(|_| pick.options.len() > 1) {
                let edge = &automaton.edges[index];
                let update = scene.update(pick.component, edge);
                let text = format!("{name} goes to {} {update}", automaton.locations[edge.to]);
                ui.radio_value(&mut pick.chosen, index, text.trim_end());
            }
            for variable in pick.free(scene) {
                let least = scene.system.variables[variable].bounds().low;
                let value = self.values.entry(variable).or_insert(least);
                value_field(ui, scene, variable, "becomes", value);
            }
        }
    }
}

/// A tick, a name or a number, within the variable's range.
pub(super) fn value_field(
    ui: &mut Ui,
    scene: &Scene,
    variable: VariableId,
    verb: &str,
    value: &mut i64,
) {
    let name = scene.system.spell_atom(Atom::Variable(variable));
    let Some(range) = scene.system.variables[variable].range else {
        let mut truth = *value != 0;
        ui.checkbox(&mut truth, format!("{name} {verb} true"));
        return *value = truth.into();
    };
    ui.horizontal_wrapped(|ui| {
        let caption = ui.label(format!("{name} {verb}"));
        let names = &scene.system.variables[variable].values;
        if !names.is_empty() {
            for (number, term) in (range.low..).zip(&**names) {
                ui.radio_value(value, number, &term.name);
            }
            return;
        }
        let number = DragValue::new(value)
            .range(range.low..=range.high)
            .speed(0.1);
        ui.add(number).labelled_by(caption.id);
        widgets::aside(ui, format!("of {}..{}", range.low, range.high));
    });
}

/// Up to `steps` steps from `from`, each chosen at random among the enabled moves. It ends early at a failure.
pub(super) fn wander(
    scene: &Scene,
    rules_on: bool,
    from: State,
    steps: usize,
    rng: &mut fastrand::Rng,
) -> Run {
    let (stepper, mut run) = (scene.stepper(rules_on), Run::starting_at(from));
    for _ in 0..steps {
        let enabled = stepper.enabled(run.last());
        if enabled.is_empty() {
            break;
        }
        let label = enabled[rng.u32(..enabled.len() as u32) as usize];
        let choice = Choice::new(scene, run.last(), label).at_random(scene, rng);
        run.push(label, choice.outcome(scene, run.last()));
        if stepper.failure(run.last()).is_some() {
            break;
        }
    }
    run
}
