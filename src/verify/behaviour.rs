//! All that a system can do under one controller.

use super::liveness::{self, Liveness};
use super::sets::SymbolicSpace;
use crate::control::Phase;
use crate::explicit::{Run, StateSpace, Stepper};
use crate::model::{Hold, LabelId, Rule, System};
use crate::symbolic::Count;
use crate::work::{Halt, Meter, Metered};

pub(crate) struct Behaviour<'a> {
    pub(super) system: &'a System,
    /// Closed.
    pub(super) order: Vec<Rule>,
    pub(super) waits: Vec<Hold>,
    pub(super) space: Space<'a>,
}

pub(super) enum Space<'a> {
    Listed(StateSpace),
    Symbolic(Box<SymbolicSpace<'a>>),
}

impl Behaviour<'_> {
    pub(super) fn stepper(&self) -> Stepper<'_> {
        Stepper::new(self.system, &self.order).with_waits(&self.waits)
    }

    pub fn states(&self, meter: &Meter<'_>) -> Metered<Count> {
        match &self.space {
            Space::Listed(space) => Ok(Count::of(space.count())),
            Space::Symbolic(space) => space.reachable.count(meter),
        }
    }

    pub fn liveness(&mut self, meter: &Meter<'_>) -> Metered<Liveness> {
        let mut labels: Vec<_> = self.system.labels().collect();
        let silent = self.silent(&labels, meter)?;
        labels.retain(|label| silent.binary_search(label).is_err());
        let mut dying = self.dying(&labels, meter)?;
        dying.extend(&silent);
        dying.sort_unstable();
        Ok(Liveness::named(self.system, silent, dying))
    }

    /// Those of `labels` that are never enabled.
    pub fn silent(&self, labels: &[LabelId], meter: &Meter<'_>) -> Metered<Vec<LabelId>> {
        match &self.space {
            Space::Listed(space) => {
                let mut fires = vec![false; self.system.interactions.len()];
                space
                    .moves
                    .iter()
                    .flatten()
                    .for_each(|(label, _)| fires[label.index()] = true);
                Ok(labels
                    .iter()
                    .copied()
                    .filter(|label| !fires[label.index()])
                    .collect())
            }
            Space::Symbolic(space) => {
                liveness::never_enabled(space, labels, &space.reachable, meter)
            }
        }
    }

    /// Those of `labels` that cannot fire again from some reachable state.
    pub fn dying(&mut self, labels: &[LabelId], meter: &Meter<'_>) -> Metered<Vec<LabelId>> {
        match &mut self.space {
            _ if labels.is_empty() => Ok(Vec::new()),
            Space::Listed(space) => {
                meter.charge(labels.len() * space.states.len())?;
                let predecessors = space.predecessors();
                let dies = |&label: &LabelId| space.first_without(label, &predecessors).is_some();
                Ok(labels.iter().copied().filter(dies).collect())
            }
            Space::Symbolic(space) => liveness::dying(self.system, space, labels, meter),
        }
    }

    /// A shortest run after which `label` can never fire again; `None` if it is alive.
    pub fn run_that_loses(&mut self, label: LabelId, meter: &Meter<'_>) -> Metered<Option<Run>> {
        let lost = match &mut self.space {
            Space::Listed(space) => {
                return Ok(space
                    .first_without(label, &space.predecessors())
                    .map(|end| space.run_to(end)));
            }
            Space::Symbolic(space) => {
                liveness::without(space, label, space.encoding.nothing(), meter)?
            }
        };
        let Space::Symbolic(space) = &self.space else {
            return Ok(None);
        };
        if lost.is_empty() {
            return Ok(None);
        }
        meter.enter(Phase::Tracing);
        self.replayed(space.shortest_run(self.system, &lost, meter)?)
            .map(Some)
    }

    /// A run that sets gave is replayed state by state, so that no fault in them can invent one.
    pub(super) fn replayed(&self, run: Option<Run>) -> Metered<Run> {
        let is_real = |run: &Run| {
            run.states()[0].is_start(self.system)
                && run.first_stopped_step(&self.stepper()).is_none()
        };
        (run.filter(is_real))
            .ok_or_else(|| Halt::internal("a reachable state has no run that leads to it"))
    }
}
