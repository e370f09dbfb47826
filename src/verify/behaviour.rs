//! All that a system can do under one closed order.
//!
//! A small state space is listed state by state, which is quicker and involves no BDD at all. So
//! is a narrow one, such as a counter's, where each BDD operation would add only a few states.

use std::sync::OnceLock;

use super::liveness::{self, Liveness};
use crate::control::Phase;
use crate::explicit::{Failure, Run, StateSpace, Stepper, starts};
use crate::model::{LabelId, Rule, System};
use crate::symbolic::{Count, Encoding, Machine, Saturator, States, Use};
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work};

/// What listing states may cost before BDDs take over.
const LISTING_BUDGET: Work = 2 * MILLISECOND;
/// Listing gets this much more for each rule: many rules mean few states, and large guards.
const LISTING_BUDGET_PER_RULE: Work = MILLISECOND / 25;
/// Listing goes on beyond its budget, for up to `NARROW_LISTING`, while no more states are waiting.
const NARROW: usize = 64;
const NARROW_LISTING: Work = 5000 * MILLISECOND;

/// Explores one system under any number of orders, encoding it at most once.
pub(crate) struct Exploration<'a> {
    system: &'a System,
    encoding: OnceLock<Encoding>,
    usage: Use,
    always_symbolic: bool,
}

impl<'a> Exploration<'a> {
    pub fn new(system: &'a System) -> Self {
        Self {
            system,
            encoding: OnceLock::new(),
            usage: Use::Once,
            always_symbolic: false,
        }
    }

    /// For a search, which will explore the system under many orders.
    pub fn for_search(system: &'a System) -> Self {
        Self {
            usage: Use::Often,
            ..Self::new(system)
        }
    }

    #[cfg(test)]
    pub fn symbolic(system: &'a System) -> Self {
        Self {
            always_symbolic: true,
            ..Self::new(system)
        }
    }

    pub fn encoding(&self, meter: &Meter<'_>) -> Metered<&Encoding> {
        if let Some(encoding) = self.encoding.get() {
            return Ok(encoding);
        }
        let encoding = Encoding::new(self.system, self.usage, meter)?;
        Ok(self.encoding.get_or_init(|| encoding))
    }

    pub fn liveness_without_rules(&self, meter: &Meter<'_>) -> Metered<Liveness> {
        Liveness::of(
            self.system,
            &mut self.under(self.system.given.clone(), meter)?,
            meter,
        )
    }

    pub fn under(&self, order: Vec<Rule>, meter: &Meter<'_>) -> Metered<Behaviour<'_>> {
        let (system, stepper) = (self.system, Stepper::new(self.system, &order));
        let budget = LISTING_BUDGET + LISTING_BUDGET_PER_RULE * order.len() as Work;
        let end = meter.used() + budget;
        let charge = |work, waiting| match waiting > NARROW && meter.used() > end {
            true => Err(None),
            false => meter.charge(work).map_err(Some),
        };
        let list = || match StateSpace::list(&stepper, starts(system), charge) {
            Ok(space) => Ok(Some(space)),
            Err(halt) => halt.map_or(Ok(None), Err),
        };
        let most = if self.always_symbolic {
            0
        } else {
            budget + NARROW_LISTING
        };
        let space = match meter.within(most, list)?.flatten() {
            Some(space) => Space::Listed(space),
            None => {
                let encoding = self.encoding(meter)?;
                let (machine, saturator, reachable) =
                    Machine::explored(system, encoding, &order, meter)?;
                Space::Symbolic(SymbolicSpace {
                    encoding,
                    machine,
                    saturator,
                    reachable,
                })
            }
        };
        Ok(Behaviour {
            system,
            order,
            space,
        })
    }
}

pub(crate) struct Behaviour<'a> {
    system: &'a System,
    order: Vec<Rule>,
    space: Space<'a>,
}

enum Space<'a> {
    Listed(StateSpace),
    Symbolic(SymbolicSpace<'a>),
}

pub(super) struct SymbolicSpace<'a> {
    pub encoding: &'a Encoding,
    pub machine: Machine,
    pub saturator: Saturator,
    pub reachable: States,
}

impl Behaviour<'_> {
    pub fn states(&self, meter: &Meter<'_>) -> Metered<Count> {
        match &self.space {
            Space::Listed(space) => Ok(Count::of(space.states.len())),
            Space::Symbolic(space) => space.reachable.count(meter),
        }
    }

    pub fn is_safe(&self, meter: &Meter<'_>) -> Metered<bool> {
        let stepper = Stepper::new(self.system, &[]);
        match &self.space {
            Space::Listed(space) => Ok(space.states.iter().all(|s| stepper.failure(s).is_none())),
            Space::Symbolic(space) => Ok(space
                .encoding
                .bad(self.system, &space.reachable, meter)?
                .is_empty()),
        }
    }

    /// A shortest run to a bad state.
    pub fn counterexample(&self, meter: &Meter<'_>) -> Metered<Option<(Run, Failure)>> {
        let stepper = Stepper::new(self.system, &[]);
        let run = match &self.space {
            Space::Listed(space) => space
                .states
                .iter()
                .position(|s| stepper.failure(s).is_some())
                .map(|end| space.run_to(end)),
            Space::Symbolic(space) => self.run_into(
                space,
                &space.encoding.bad(self.system, &space.reachable, meter)?,
                meter,
            )?,
        };
        let ending = |run: Run| match stepper.failure(run.last()) {
            Some(failure) => Ok((run, failure)),
            None => Err(Halt::internal(
                "a counterexample does not end in a bad state",
            )),
        };
        run.map(ending).transpose()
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
                liveness::never_enabled(&space.machine, labels, &space.reachable, meter)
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
        match &self.space {
            Space::Symbolic(space) => self.run_into(space, &lost, meter),
            Space::Listed(_) => Ok(None),
        }
    }

    /// The run is replayed state by state, so that no fault in the BDDs can invent one.
    fn run_into(
        &self,
        space: &SymbolicSpace<'_>,
        goal: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Run>> {
        if goal.is_empty() {
            return Ok(None);
        }
        meter.enter(Phase::Tracing);
        let (model, start) = ((self.system, space.encoding), space.encoding.initial());
        let run = space
            .machine
            .shortest_run(model, start, goal, &space.reachable, meter)?;
        match run.filter(|run| {
            run.first_stopped_step(&Stepper::new(self.system, &self.order))
                .is_none()
        }) {
            Some(run) => Ok(Some(run)),
            None => Err(Halt::internal(
                "a reachable state has no run that leads to it",
            )),
        }
    }
}
