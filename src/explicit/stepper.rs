//! What can happen in a state, under a set of priorities and waits.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::outcomes::{Effect, can_take};
use super::{Failure, Outcomes, State};
use crate::model::{Atom, ComponentId, Edge, Expr, Hold, LabelId, Rule, System};

/// An interaction's standing in one state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Status<'a> {
    Enabled,
    /// Ready, but these rules block it.
    Blocked(Vec<&'a Rule>),
    /// Ready, and no rule blocks it, but these waits hold it back.
    Waiting(Vec<&'a Hold>),
    /// These participants do not offer it.
    NotReady(Vec<ComponentId>),
}

#[derive(Clone, Debug)]
pub(crate) struct Stepper<'a> {
    system: &'a System,
    rules_by_low: IndexVec<LabelId, Vec<&'a Rule>>,
    waits_by_label: IndexVec<LabelId, Vec<&'a Hold>>,
    /// The uncontrollable interactions in which a requirement takes part.
    breachable: Vec<LabelId>,
    /// A measure of the conditions that each state has to be held against.
    reading: usize,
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
            waits_by_label: index_vec![Vec::new(); system.interactions.len()],
            breachable: system.breachable().collect(),
            reading: system.definitions.len(),
        }
    }

    pub fn with_waits(mut self, waits: &'a [Hold]) -> Self {
        for wait in waits {
            self.waits_by_label[wait.on].push(wait);
            self.reading += 2 + wait.parts.len();
        }
        self
    }

    pub fn system(&self) -> &'a System {
        self.system
    }

    /// The rules under which an interaction gives way.
    pub fn rules_on(&self, label: LabelId) -> &[&'a Rule] {
        &self.rules_by_low[label]
    }

    pub fn waits_on(&self, label: LabelId) -> &[&'a Hold] {
        &self.waits_by_label[label]
    }

    /// All that decides whether an interaction is enabled, and how it turns out: the locations of
    /// these components, and these expressions.
    pub fn inputs(&self, label: LabelId) -> (Vec<ComponentId>, Vec<&'a Expr<Atom>>) {
        let highs = BTreeSet::from_iter(self.rules_on(label).iter().map(|rule| rule.high.label));
        let (mut located, mut read) = (Vec::new(), Vec::new());
        for (component, edges) in self.system.offers(label) {
            located.push(component);
            read.extend(edges.flat_map(Edge::expressions));
        }
        for (component, edges) in highs.into_iter().flat_map(|high| self.system.offers(high)) {
            located.push(component);
            read.extend(edges.map(|edge| &edge.guard));
        }
        read.extend(self.waits_on(label).iter().map(|wait| &wait.condition));
        (located, read)
    }

    /// What it costs to find a state's enabled interactions, in the units of the work meter.
    pub fn work_per_state(&self) -> usize {
        5 + self.system.interactions.len() + self.reading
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
        Vec::from_iter(self.system.labels().filter(|&it| self.is_ready(state, it)))
    }

    pub fn is_enabled(&self, state: &State, label: LabelId) -> bool {
        self.is_ready(state, label)
            && self.blockers(state, label).next().is_none()
            && self.holds(state, label).next().is_none()
    }

    pub fn enabled(&self, state: &State) -> Vec<LabelId> {
        let is_enabled = |&label: &LabelId| self.is_enabled(state, label);
        self.system.labels().filter(is_enabled).collect()
    }

    fn blockers(&self, state: &State, label: LabelId) -> impl Iterator<Item = &'a Rule> {
        let rules = self.rules_by_low[label].iter().copied();
        rules.filter(move |Rule { low, high }| {
            state.is_at(&low.at) && state.is_at(&high.at) && self.is_ready(state, high.label)
        })
    }

    fn holds(&self, state: &State, label: LabelId) -> impl Iterator<Item = &'a Hold> {
        let waits = self.waits_by_label[label].iter().copied();
        waits.filter(|wait| state.satisfies(&wait.condition))
    }

    fn withholding(&self, state: &State, label: LabelId) -> impl Iterator<Item = ComponentId> {
        let offers = self.system.offers(label);
        offers.filter_map(|(component, mut edges)| {
            (!edges.any(|edge| can_take(state, component, edge))).then_some(component)
        })
    }

    pub fn status(&self, state: &State, label: LabelId) -> Status<'a> {
        let withholding: Vec<_> = self.withholding(state, label).collect();
        if !withholding.is_empty() {
            return Status::NotReady(withholding);
        }
        let blockers: Vec<_> = self.blockers(state, label).collect();
        if !blockers.is_empty() {
            return Status::Blocked(blockers);
        }
        match self.holds(state, label).collect::<Vec<_>>() {
            waits if waits.is_empty() => Status::Enabled,
            waits => Status::Waiting(waits),
        }
    }

    /// Why the state is bad, if it shows that by itself; blocking does not. Of several reasons
    /// it names the first of range, risk, requirement and deadlock.
    pub fn failure(&self, state: &State) -> Option<Failure> {
        let system = self.system;
        let risk = || system.risks.iter().position(|r| state.satisfies(&r.when));
        let is_stuck = || !system.labels().any(|label| self.is_enabled(state, label));
        (state.out_of_range(system).map(Failure::Range))
            .or_else(|| risk().map(Failure::Risk))
            .or_else(|| self.breach(state))
            .or_else(|| (is_stuck() && !state.is_final(system)).then_some(Failure::Deadlock))
    }

    fn breach(&self, state: &State) -> Option<Failure> {
        let is_requirement = |&c: &ComponentId| self.system.components[c].requirement;
        self.breachable.iter().find_map(|&label| {
            let mut withholding = self.withholding(state, label);
            let component = withholding.next().filter(is_requirement)?;
            let breach = Failure::Requirement { label, component };
            withholding.all(|c| is_requirement(&c)).then_some(breach)
        })
    }

    /// Every outcome of a ready interaction, whatever blocks it. The iterator is lazy, because
    /// each `?` multiplies its length; overlapping transitions can make it repeat a state.
    pub fn outcomes(&self, state: &State, label: LabelId) -> Outcomes {
        Outcomes::of(self.system, state, label)
    }

    /// An outcome of a ready interaction that has a value out of range, if there is one.
    pub fn overflow(&self, state: &State, label: LabelId) -> Option<State> {
        let mut after = state.clone();
        for (component, edges) in self.system.offers(label) {
            let open = edges.filter(|edge| can_take(state, component, edge));
            let effects = open.map(|edge| Effect::of(self.system, state, component, edge));
            effects
                .min_by_key(|effect| effect.fits(self.system))?
                .apply(&mut after);
        }
        after.out_of_range(self.system).map(|_| after)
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
                let mut effect = Effect::of(self.system, before, component, edge);
                effect.aim_at(after);
                let mut next = expected.clone();
                effect.apply(&mut next);
                let fits = can_take(before, component, edge)
                    && next.agrees_on(after, component, self.system);
                fits.then_some((index, next))
            })?;
            expected = next;
            taken.push((component, index));
        }
        (expected == *after).then_some(taken)
    }
}
