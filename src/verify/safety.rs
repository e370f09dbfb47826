//! Whether a failure can be reached, and by which run.

use super::behaviour::{Behaviour, Space};
use super::sets::SymbolicSpace;
use crate::control::Phase;
use crate::explicit::{Failure, Run, StateSpace};
use crate::symbolic::States;
use crate::work::{Halt, Meter, Metered};

/// Where a behaviour fails.
pub(super) enum Trouble {
    /// The index of the nearest listed state that fails.
    Listed(usize, Failure),
    /// The states that show a failure, and those with a move that overflows. Not both are empty.
    Plain { bad: States, overflowing: States },
    /// The states with no way to a final one. There is no other failure.
    Blocking(States),
}

impl Behaviour<'_> {
    pub fn is_safe(&mut self, meter: &Meter<'_>) -> Metered<bool> {
        Ok(self.trouble(meter)?.is_none())
    }

    pub(super) fn trouble(&mut self, meter: &Meter<'_>) -> Metered<Option<Trouble>> {
        let space = match &mut self.space {
            Space::Symbolic(space) => space,
            Space::Listed(_) => return self.listed_trouble(meter),
        };
        let SymbolicSpace {
            encoding,
            machine,
            saturator,
            reachable,
        } = &mut **space;
        let bad = machine.failures(self.system, encoding, reachable, meter)?;
        let overflowing = machine.overflowing(encoding, reachable, meter)?;
        if !bad.is_empty() || !overflowing.is_empty() {
            return Ok(Some(Trouble::Plain { bad, overflowing }));
        }
        let Some(finals) = encoding.finals() else {
            return Ok(None);
        };
        let ending = saturator.backward(finals.clone(), reachable, meter)?;
        let blocking = reachable.minus(&ending, meter)?;
        Ok((!blocking.is_empty()).then_some(Trouble::Blocking(blocking)))
    }

    fn listed(&self) -> Metered<&StateSpace> {
        match &self.space {
            Space::Listed(space) => Ok(space),
            Space::Symbolic(_) => Err(Halt::internal("sets were taken for a list")),
        }
    }

    fn symbolic(&self) -> Metered<&SymbolicSpace<'_>> {
        match &self.space {
            Space::Symbolic(space) => Ok(space),
            Space::Listed(_) => Err(Halt::internal("a list was taken for sets")),
        }
    }

    fn listed_trouble(&self, meter: &Meter<'_>) -> Metered<Option<Trouble>> {
        let (space, stepper) = (self.listed()?, self.stepper());
        for (index, state) in space.states.iter().enumerate() {
            meter.charge(10)?;
            if let Some(failure) = stepper.failure(state) {
                return Ok(Some(Trouble::Listed(index, failure)));
            }
        }
        if !self.system.has_finals() {
            return Ok(None);
        }
        let is_final = |index: usize| space.states[index].is_final(self.system);
        let blocking = space.first_cut_off(is_final, &space.predecessors());
        Ok(blocking.map(|index| Trouble::Listed(index, Failure::Blocking)))
    }

    /// A shortest run to a failure.
    pub(super) fn shortest_run(
        &self,
        trouble: &Trouble,
        meter: &Meter<'_>,
    ) -> Metered<(Run, Failure)> {
        meter.enter(Phase::Tracing);
        let into = |goal: &States| self.symbolic()?.shortest_run(self.system, goal, meter);
        match trouble {
            Trouble::Listed(index, failure) => Ok((self.listed()?.run_to(*index), *failure)),
            Trouble::Blocking(states) => Ok((self.replayed(into(states)?)?, Failure::Blocking)),
            Trouble::Plain { bad, overflowing } => {
                let (run, failure) = self.finished(into(&bad.or(overflowing, meter)?)?, meter)?;
                if !matches!(failure, Failure::Range(_)) || bad.is_empty() {
                    return Ok((run, failure));
                }
                // The overflow took one more step, so a bad state may still be nearer.
                let other = self.finished(into(bad)?, meter)?;
                let is_shorter = other.0.labels().len() < run.labels().len();
                Ok(if is_shorter { other } else { (run, failure) })
            }
        }
    }

    /// Some run to a failure, which is often far quicker to find.
    pub(super) fn any_run(&self, trouble: &Trouble, meter: &Meter<'_>) -> Metered<(Run, Failure)> {
        meter.enter(Phase::Tracing);
        let into = |goal: &States| {
            let SymbolicSpace {
                encoding, machine, ..
            } = self.symbolic()?;
            machine.any_run((self.system, encoding), encoding.starts(), goal, meter)
        };
        match trouble {
            Trouble::Listed(..) => self.shortest_run(trouble, meter),
            Trouble::Blocking(states) => Ok((self.replayed(into(states)?)?, Failure::Blocking)),
            Trouble::Plain { bad, overflowing } => {
                self.finished(into(&bad.or(overflowing, meter)?)?, meter)
            }
        }
    }

    /// Names the failure at the end of a run, after the step that overflows if it takes one.
    fn finished(&self, run: Option<Run>, meter: &Meter<'_>) -> Metered<(Run, Failure)> {
        let (mut run, stepper) = (self.replayed(run)?, self.stepper());
        if stepper.failure(run.last()).is_none() {
            meter.charge(stepper.work_per_state())?;
            let mut enabled = stepper.enabled(run.last()).into_iter();
            let overflow = |label| Some((label, stepper.overflow(run.last(), label)?));
            if let Some((label, after)) = enabled.find_map(overflow) {
                run.push(label, after);
            }
        }
        let failure = stepper.failure(run.last());
        let failure = failure
            .ok_or_else(|| Halt::internal("a counterexample does not end in a bad state"))?;
        Ok((run, failure))
    }
}
