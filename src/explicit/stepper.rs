//! What can happen in a state, under a set of priorities.

use index_vec::{IndexVec, index_vec};

use super::{Failure, State};
use crate::model::{ComponentId, Edge, LabelId, LocationId, Rule, System, Value, VariableId};

/// An interaction's standing in one state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Status<'a> {
    Enabled,
    /// Ready, but these rules block it.
    Blocked(Vec<&'a Rule>),
    /// These participants do not offer it.
    NotReady(Vec<ComponentId>),
}

#[derive(Clone, Debug)]
pub(crate) struct Stepper<'a> {
    system: &'a System,
    rules_by_low: IndexVec<LabelId, Vec<&'a Rule>>,
}

impl<'a> Stepper<'a> {
    /// `order` is all that blocks: pass `system.given`, or its `closure` with further rules.
    pub fn new(system: &'a System, order: &'a [Rule]) -> Self {
        let mut rules_by_low = index_vec![Vec::new(); system.interactions.len()];
        for rule in order {
            rules_by_low[rule.low.label].push(rule);
        }
        Self {
            system,
            rules_by_low,
        }
    }

    /// What it costs to find a state's enabled interactions, in the units of the work meter.
    pub fn work_per_state(&self) -> usize {
        5 + self.system.interactions.len()
    }

    /// What it costs to make and store one successor.
    pub fn work_per_move(&self) -> usize {
        15 + (self.system.components.len() + self.system.variables.len()) / 8
    }

    pub fn is_ready(&self, state: &State, label: LabelId) -> bool {
        let mut offers = self.system.offers(label);
        offers.all(|(component, mut edges)| edges.any(|edge| can_take(state, component, edge)))
    }

    pub fn ready(&self, state: &State) -> Vec<LabelId> {
        self.system
            .labels()
            .filter(|&label| self.is_ready(state, label))
            .collect()
    }

    pub fn is_enabled(&self, state: &State, label: LabelId) -> bool {
        self.is_ready(state, label) && self.blockers(state, label).next().is_none()
    }

    pub fn enabled(&self, state: &State) -> Vec<LabelId> {
        self.system
            .labels()
            .filter(|&label| self.is_enabled(state, label))
            .collect()
    }

    fn blockers(&self, state: &State, label: LabelId) -> impl Iterator<Item = &'a Rule> {
        self.rules_by_low[label]
            .iter()
            .copied()
            .filter(move |rule| {
                state.is_at(&rule.low.at)
                    && state.is_at(&rule.high.at)
                    && self.is_ready(state, rule.high.label)
            })
    }

    pub fn status(&self, state: &State, label: LabelId) -> Status<'a> {
        let withholding = self
            .system
            .offers(label)
            .filter_map(|(component, mut edges)| {
                (!edges.any(|edge| can_take(state, component, edge))).then_some(component)
            });
        let withholding: Vec<_> = withholding.collect();
        if !withholding.is_empty() {
            return Status::NotReady(withholding);
        }
        let blockers: Vec<_> = self.blockers(state, label).collect();
        if blockers.is_empty() {
            Status::Enabled
        } else {
            Status::Blocked(blockers)
        }
    }

    /// Why the state is bad, if it is. A risk is named before a deadlock.
    pub fn failure(&self, state: &State) -> Option<Failure> {
        let risk = self
            .system
            .risks
            .iter()
            .position(|risk| state.satisfies(&risk.when));
        let stuck = || {
            !self
                .system
                .labels()
                .any(|label| self.is_ready(state, label))
        };
        risk.map(Failure::Risk)
            .or_else(|| stuck().then_some(Failure::Deadlock))
    }

    /// Every outcome of a ready interaction, whatever blocks it. The iterator is lazy, because
    /// each `?` doubles its length; overlapping transitions can make it repeat a state.
    pub fn outcomes(&self, state: &State, label: LabelId) -> Outcomes {
        let choices: Vec<Vec<Effect>> = (self.system.offers(label))
            .map(|(component, edges)| {
                let open = edges.filter(|edge| can_take(state, component, edge));
                open.map(|edge| Effect::of(state, component, edge))
                    .collect()
            })
            .collect();
        let possible = choices.iter().all(|effects| !effects.is_empty());
        Outcomes {
            before: possible.then(|| state.clone()),
            picks: vec![0; choices.len()],
            choices,
        }
    }

    /// The transitions, as a component and an index into its edges, by which `label` leads from
    /// `before` to `after`; `None` if it does not. Priorities are not looked at.
    pub fn transitions_taken(
        &self,
        before: &State,
        label: LabelId,
        after: &State,
    ) -> Option<Vec<(ComponentId, usize)>> {
        let interaction = &self.system.interactions[label];
        let mut expected = before.clone();
        let mut taken = Vec::new();
        for (&component, indices) in interaction.participants.iter().zip(&interaction.edges) {
            let automaton = &self.system.components[component];
            let (index, next) = indices.iter().find_map(|&index| {
                let edge = &automaton.edges[index];
                let mut effect = Effect::of(before, component, edge);
                effect
                    .free
                    .iter_mut()
                    .for_each(|(variable, value)| *value = after.value(*variable));
                let mut next = expected.clone();
                effect.apply(&mut next);
                let fits = can_take(before, component, edge)
                    && edge.to == after.location(component)
                    && automaton
                        .variables
                        .iter()
                        .all(|&v| next.value(v) == after.value(v));
                fits.then_some((index, next))
            })?;
            expected = next;
            taken.push((component, index));
        }
        (expected == *after).then_some(taken)
    }
}

fn can_take(state: &State, component: ComponentId, edge: &Edge) -> bool {
    edge.from == state.location(component) && state.satisfies(&edge.guard)
}

/// What one transition does, with the values that the environment has chosen so far.
struct Effect {
    component: ComponentId,
    to: LocationId,
    fixed: Vec<(VariableId, bool)>,
    free: Vec<(VariableId, bool)>,
}

impl Effect {
    fn of(state: &State, component: ComponentId, edge: &Edge) -> Self {
        let mut effect = Self {
            component,
            to: edge.to,
            fixed: Vec::new(),
            free: Vec::new(),
        };
        for (variable, value) in &edge.update {
            match value {
                Value::Any => effect.free.push((*variable, false)),
                Value::Of(expr) => effect.fixed.push((*variable, state.satisfies(expr))),
            }
        }
        effect
    }

    fn apply(&self, state: &mut State) {
        state.set_location(self.component, self.to);
        for &(variable, value) in self.fixed.iter().chain(&self.free) {
            state.set_value(variable, value);
        }
    }

    /// Counts the free values up in binary; `false` when they wrap round.
    fn choose_next(&mut self) -> bool {
        self.free.iter_mut().any(|(_, value)| {
            *value = !*value;
            *value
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
    /// The outcomes of one transition taken alone; none if it is not open in `state`.
    pub fn of_edge(state: &State, component: ComponentId, edge: &Edge) -> Self {
        let before = can_take(state, component, edge).then(|| state.clone());
        let effect = before
            .iter()
            .map(|state| vec![Effect::of(state, component, edge)]);
        Self {
            choices: effect.collect(),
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
        let advanced = self
            .choices
            .iter_mut()
            .zip(&mut self.picks)
            .any(|(effects, pick)| {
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
