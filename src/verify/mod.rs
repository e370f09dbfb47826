//! Is this system, with these rules and waits, a solution?
//!
//! The verifier trusts nothing that synthesis worked out: it starts again from the rules and the
//! conditions as written, closes the rules itself, and explores the system under them. It imports
//! nothing from `synth`.

mod behaviour;
mod exploration;
mod faults;
mod liveness;
mod probe;
mod report;
mod safety;
mod sets;
#[cfg(test)]
mod tests;
mod unreached;

pub(crate) use behaviour::Behaviour;
pub(crate) use exploration::Exploration;
pub(crate) use faults::{Fault, closed_order};
pub use liveness::Liveness;
pub(crate) use liveness::dying;
pub use report::{Counterexample, Verdict, Verification};
pub(crate) use sets::SymbolicSpace;
pub(crate) use unreached::Unreached;

use self::behaviour::Space;
use crate::control::{Control, Phase};
use crate::explicit::{Failure, Run, Stepper};
use crate::model::{Controller, InvalidModel, Priority, Renumbering, System, Wait};
use crate::symbolic::{Count, Machine};
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work, on_a_deep_stack};

/// A shortest run is usually found within this, and then no other is looked for.
const QUICK_TRACE: Work = 40 * MILLISECOND;

/// Verifies a system under its given priorities and `rules`.
///
/// # Errors
/// If a rule names something that the system does not have.
pub fn check(
    system: &System,
    rules: &[Priority],
    control: &Control,
) -> Result<Verification, InvalidModel> {
    check_with_waits(system, rules, &[], control)
}

/// Verifies a system under its given priorities, `rules` and `waits`.
///
/// # Errors
/// If a rule or a wait names something that the system does not have, or a condition is faulty.
pub fn check_with_waits(
    system: &System,
    rules: &[Priority],
    waits: &[Wait],
    control: &Control,
) -> Result<Verification, InvalidModel> {
    Ok(Check::new(system, rules, waits)?.run(control))
}

/// A check with more choices than [`check_with_waits`] has.
///
/// ```
/// use giveway::{Check, Control, Report, System};
///
/// let system = System::new(&giveway::examples::named("philosophers", None)?)?;
/// let check = Check::new(&system, &[], &[])?.with_any_run(true);
/// let found = check.run(&Control::default());
/// assert_eq!(found.counterexample().unwrap().failure(), "deadlock");
/// assert!(Report::of_check(&check, &found).to_string().contains("wait for each other"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Check<'a> {
    pub(crate) system: &'a System,
    pub(crate) controller: Controller,
    runs: Runs,
}

impl<'a> Check<'a> {
    /// # Errors
    /// If a rule or a wait names something that the system does not have, or a condition is faulty.
    pub fn new(
        system: &'a System,
        rules: &[Priority],
        waits: &[Wait],
    ) -> Result<Self, InvalidModel> {
        Ok(Self {
            system,
            controller: system.resolve_controller(rules, waits)?,
            runs: Runs::Shortest,
        })
    }

    /// Sets whether to take the first counterexample found, which may not be a shortest one.
    #[must_use]
    pub fn with_any_run(self, any: bool) -> Self {
        let runs = if any { Runs::Any } else { Runs::Shortest };
        Self { runs, ..self }
    }

    /// Verifies the system under its given priorities, the rules and the waits.
    pub fn run(&self, control: &Control) -> Verification {
        self.run_watching(control, |_| ())
    }

    /// The same, and calls `announce` whenever a counterexample is known and more work is to come.
    pub fn run_watching(
        &self,
        control: &Control,
        announce: impl Fn(&Verification),
    ) -> Verification {
        verify_with(self.system, &self.controller, self.runs, control, &announce)
    }
}

/// Which counterexample will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Runs {
    Any,
    Shortest,
}

pub(crate) fn verify(system: &System, controller: &Controller, control: &Control) -> Verification {
    verify_with(system, controller, Runs::Shortest, control, &|_| ())
}

/// See [`Check::run_watching`].
pub(crate) fn verify_with(
    system: &System,
    controller: &Controller,
    runs: Runs,
    control: &Control,
    announce: &dyn Fn(&Verification),
) -> Verification {
    let mut check = Examination {
        system,
        found: Verification::default(),
        announce,
    };
    if let Err(halt) = on_a_deep_stack(|| check.examine(controller, runs, &Meter::new(control))) {
        check.found.stop = Some(halt.into());
    }
    check.found
}

/// Fills in `found` step by step, so that what was established survives a stop.
struct Examination<'a> {
    system: &'a System,
    found: Verification,
    announce: &'a dyn Fn(&Verification),
}

impl Examination<'_> {
    fn examine(&mut self, controller: &Controller, runs: Runs, meter: &Meter<'_>) -> Metered<()> {
        let system = self.system;
        let order = match closed_order(system, &controller.rules) {
            Ok(order) => order,
            Err(cycle) => {
                self.note([cycle]);
                return Ok(());
            }
        };
        self.note(faults::of_order(system, &order, meter)?);
        self.note(faults::of_waits(system, &controller.waits));
        meter.enter(Phase::Exploring);
        let stepper = Stepper::new(system, &order).with_waits(&controller.waits);
        let exploration = Exploration::new(system);
        let mut behaviour =
            exploration.under_waits(order.clone(), controller.waits.clone(), meter, || {
                probe::failing_run(&stepper, meter).map(|run| run.map_or((), |run| self.know(run)))
            })?;
        self.found.states = Some(behaviour.states(meter)?);
        let Some(trouble) = behaviour.trouble(meter)? else {
            if self.found.counterexample.take().is_some() {
                return Err(Halt::internal(
                    "a run fails where the sets say that none does",
                ));
            }
            meter.enter(Phase::Liveness);
            let dying = behaviour.dying(&system.kept_alive(), meter)?;
            self.note(dying.into_iter().map(Fault::CanDie));
            return Ok(());
        };
        let mut shortest = meter.within(QUICK_TRACE, || behaviour.shortest_run(&trouble, meter))?;
        if shortest.is_none() {
            match self.found.counterexample {
                None => self.know(behaviour.any_run(&trouble, meter)?),
                Some(_) => (self.announce)(&self.found),
            }
        }
        if shortest.is_none() && runs == Runs::Shortest {
            shortest = Some(behaviour.shortest_run(&trouble, meter)?);
        }
        if let Some((run, failure)) = shortest {
            self.found.counterexample = Some(Counterexample::new(system, run, failure));
        }
        Ok(())
    }

    fn note(&mut self, faults: impl IntoIterator<Item = Fault>) {
        for fault in faults {
            self.found.problems.push(fault.describe(self.system));
            self.found.faults.push(fault);
        }
    }

    fn know(&mut self, (run, failure): (Run, Failure)) {
        self.found.counterexample =
            Some(Counterexample::new(self.system, run, failure).perhaps_longer());
        (self.announce)(&self.found);
    }
}

/// Are the given priorities deployable, and none forbidden? If not, nothing is a solution.
pub(crate) fn accepts_the_given(system: &System, meter: &Meter<'_>) -> Metered<bool> {
    Ok(faults::of_order(system, &system.given, meter)?.is_empty())
}

/// The system under its given priorities alone, safe or not: what a controller's cost is held against.
pub(crate) fn uncontrolled(
    exploration: &Exploration<'_>,
    meter: &Meter<'_>,
) -> Metered<Assessment> {
    let system = exploration.system();
    let behaviour = exploration.under(system.given.clone(), meter)?;
    Accepted {
        states: behaviour.states(meter)?,
        behaviour,
    }
    .with_liveness(meter)
}

/// `None` if the controller is no solution for `system`, which may differ from the explored one in
/// its arrows.
pub(crate) fn assess<'a>(
    exploration: &'a Exploration<'a>,
    system: &'a System,
    controller: &Controller,
    meter: &Meter<'_>,
) -> Metered<Option<Accepted<'a>>> {
    let Ok(order) = closed_order(system, &controller.rules) else {
        return Ok(None);
    };
    if !faults::of_order(system, &order, meter)?.is_empty()
        || !faults::of_waits(system, &controller.waits).is_empty()
    {
        return Ok(None);
    }
    let mut behaviour =
        exploration.under_waits(order, controller.waits.clone(), meter, || Ok(()))?;
    if !behaviour.is_safe(meter)? || !behaviour.dying(&system.kept_alive(), meter)?.is_empty() {
        return Ok(None);
    }
    Ok(Some(Accepted {
        states: behaviour.states(meter)?,
        behaviour,
    }))
}

/// A solution, with its state space still at hand.
pub(crate) struct Accepted<'a> {
    states: Count,
    behaviour: Behaviour<'a>,
}

impl Accepted<'_> {
    /// The system under the controller, if it was explored as sets.
    pub fn machine(&self) -> Option<&Machine> {
        match &self.behaviour.space {
            Space::Symbolic(space) => Some(&space.machine),
            Space::Listed(_) => None,
        }
    }

    pub fn assessment(&self) -> Assessment {
        Assessment {
            states: self.states.clone(),
            liveness: None,
            unreachable: None,
        }
    }

    pub fn with_liveness(&mut self, meter: &Meter<'_>) -> Metered<Assessment> {
        let liveness = self.behaviour.liveness(meter)?;
        Ok(Assessment {
            liveness: Some(liveness),
            unreachable: Some(self.behaviour.unreached(meter)?),
            ..self.assessment()
        })
    }
}

/// What the verifier found a controller to keep. Nothing else can make one.
#[derive(Clone, Debug)]
pub(crate) struct Assessment {
    states: Count,
    liveness: Option<Liveness>,
    unreachable: Option<Unreached>,
}

impl Assessment {
    /// For the same system with its lists in another order.
    pub fn renumbered(&self, system: &System, new: &Renumbering) -> Self {
        Self {
            states: self.states.clone(),
            liveness: self
                .liveness
                .as_ref()
                .map(|old| old.renumbered(system, new)),
            unreachable: self.unreachable.as_ref().map(|old| old.renumbered(new)),
        }
    }

    pub fn states(&self) -> &Count {
        &self.states
    }

    pub fn liveness(&self) -> Option<&Liveness> {
        self.liveness.as_ref()
    }

    /// Known if the liveness is. It includes what is out of reach without the controller too.
    pub fn unreachable(&self) -> Option<&Unreached> {
        self.unreachable.as_ref()
    }
}
