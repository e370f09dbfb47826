//! The states that one interaction can lead to.

use super::State;
use crate::model::{Bounds, ComponentId, Edge, LabelId, LocationId, System, Value, VariableId};

pub(super) fn can_take(state: &State, component: ComponentId, edge: &Edge) -> bool {
    edge.from == state.location(component) && state.satisfies(&edge.guard)
}

/// What one transition does, with the values that the environment has chosen so far.
pub(super) struct Effect {
    component: ComponentId,
    to: LocationId,
    /// Each with the values that it can have, and the one that it has now.
    values: Vec<(VariableId, Bounds, i64)>,
}

impl Effect {
    pub fn of(system: &System, state: &State, component: ComponentId, edge: &Edge) -> Self {
        let values = edge.update.iter().map(|(variable, value)| {
            let bounds = match value {
                Value::Any => system.variables[*variable].bounds(),
                Value::Of(expr) => Bounds::exactly(state.evaluate(expr)),
            };
            (*variable, bounds, bounds.low)
        });
        Self {
            component,
            to: edge.to,
            values: values.collect(),
        }
    }

    /// Chooses the values that `state` has, as far as they can be chosen.
    pub fn aim_at(&mut self, state: &State) {
        for (variable, bounds, value) in &mut self.values {
            *value = state.value(*variable).clamp(bounds.low, bounds.high);
        }
    }

    pub fn fits(&self, system: &System) -> bool {
        let mut values = self.values.iter();
        values.all(|&(variable, _, value)| system.variables[variable].bounds().contains(value))
    }

    pub fn apply(&self, state: &mut State) {
        state.set_location(self.component, self.to);
        for &(variable, _, value) in &self.values {
            state.set_value(variable, value);
        }
    }

    /// Counts the free values up; `false` when they wrap round.
    fn choose_next(&mut self) -> bool {
        self.values.iter_mut().any(|(_, bounds, value)| {
            let has_more = *value < bounds.high;
            *value = if has_more { *value + 1 } else { bounds.low };
            has_more
        })
    }
}

/// An odometer over each participant's transitions and their free values.
pub(crate) struct Outcomes {
    /// `None` once the odometer has wrapped round.
    before: Option<State>,
    choices: Vec<Vec<Effect>>,
    picks: Vec<usize>,
}

impl Outcomes {
    pub(super) fn of(system: &System, state: &State, label: LabelId) -> Self {
        let choices: Vec<Vec<Effect>> = (system.offers(label))
            .map(|(component, edges)| {
                let open = edges.filter(|edge| can_take(state, component, edge));
                open.map(|edge| Effect::of(system, state, component, edge))
                    .collect()
            })
            .collect();
        let possible = choices.iter().all(|effects| !effects.is_empty());
        Self {
            before: possible.then(|| state.clone()),
            picks: vec![0; choices.len()],
            choices,
        }
    }

    /// The outcomes of one transition taken alone; none if it is not open in `state`.
    pub fn of_edge(system: &System, state: &State, component: ComponentId, edge: &Edge) -> Self {
        let before = can_take(state, component, edge).then(|| state.clone());
        let effect = |state| vec![Effect::of(system, state, component, edge)];
        Self {
            choices: before.iter().map(effect).collect(),
            before,
            picks: vec![0],
        }
    }
}

impl Iterator for Outcomes {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        let mut after = self.before.clone()?;
        for (effects, &pick) in self.choices.iter().zip(&self.picks) {
            effects[pick].apply(&mut after);
        }
        let mut wheels = self.choices.iter_mut().zip(&mut self.picks);
        let advanced = wheels.any(|(effects, pick)| {
            effects[*pick].choose_next() || {
                *pick = (*pick + 1) % effects.len();
                *pick != 0
            }
        });
        if !advanced {
            self.before = None;
        }
        Some(after)
    }
}
