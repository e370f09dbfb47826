//! Is this system, with these rules, a solution?
//!
//! The verifier trusts nothing that synthesis worked out: it starts again from the rules as
//! written, closes them itself, and explores the system under them. It imports nothing from `synth`.

mod behaviour;
mod faults;
mod liveness;
mod report;
#[cfg(test)]
mod tests;

pub(crate) use behaviour::{Behaviour, Exploration};
pub(crate) use faults::{Fault, closed_order};
pub use liveness::Liveness;
pub use report::{Counterexample, Verdict, Verification};

use crate::control::{Control, Phase};
use crate::model::{InvalidModel, LabelId, Priority, Rule, System};
use crate::symbolic::Count;
use crate::work::{Meter, Metered};

/// Verifies a system under its given priorities and `rules`.
///
/// # Errors
/// If a rule names something that the system does not have.
pub fn check(
    system: &System,
    rules: &[Priority],
    control: &Control,
) -> Result<Verification, InvalidModel> {
    Ok(verify(system, &system.resolve_rules(rules)?, control))
}

pub(crate) fn verify(system: &System, rules: &[Rule], control: &Control) -> Verification {
    let mut found = Verification::default();
    if let Err(halt) = examine(system, rules, &mut found, &Meter::new(control)) {
        found.stop = Some(halt.into());
    }
    found.problems = found
        .faults
        .iter()
        .map(|fault| fault.describe(system))
        .collect();
    found
}

/// Fills in `found` step by step, so that what was established survives a stop.
fn examine(
    system: &System,
    rules: &[Rule],
    found: &mut Verification,
    meter: &Meter<'_>,
) -> Metered<()> {
    let order = match closed_order(system, rules) {
        Ok(order) => order,
        Err(cycle) => {
            found.faults.push(cycle);
            return Ok(());
        }
    };
    found.faults = faults::of_order(system, &order, meter)?;
    meter.enter(Phase::Exploring);
    let exploration = Exploration::new(system);
    let mut behaviour = exploration.under(order, meter)?;
    found.states = Some(behaviour.states(meter)?);
    found.counterexample = behaviour
        .counterexample(meter)?
        .map(|(run, failure)| Counterexample::new(system, run, failure));
    if found.counterexample.is_none() {
        meter.enter(Phase::Liveness);
        found.faults.extend(
            behaviour
                .dying(&kept_alive(system), meter)?
                .into_iter()
                .map(Fault::CanDie),
        );
    }
    Ok(())
}

/// `None` if `rules` are no solution for `system`, which may differ from the explored one in its arrows.
pub(crate) fn assess<'a>(
    exploration: &'a Exploration<'a>,
    system: &'a System,
    rules: &[Rule],
    meter: &Meter<'_>,
) -> Metered<Option<Accepted<'a>>> {
    let Ok(order) = closed_order(system, rules) else {
        return Ok(None);
    };
    if !faults::of_order(system, &order, meter)?.is_empty() {
        return Ok(None);
    }
    let mut behaviour = exploration.under(order, meter)?;
    if !behaviour.is_safe(meter)? || !behaviour.dying(&kept_alive(system), meter)?.is_empty() {
        return Ok(None);
    }
    Ok(Some(Accepted {
        system,
        states: behaviour.states(meter)?,
        behaviour,
    }))
}

fn kept_alive(system: &System) -> Vec<LabelId> {
    system
        .labels()
        .filter(|&label| system.interactions[label].keep_alive)
        .collect()
}

/// A solution, with its state space still at hand.
pub(crate) struct Accepted<'a> {
    system: &'a System,
    states: Count,
    behaviour: Behaviour<'a>,
}

impl Accepted<'_> {
    pub fn assessment(&self) -> Assessment {
        Assessment {
            states: self.states.clone(),
            liveness: None,
        }
    }

    pub fn with_liveness(&mut self, meter: &Meter<'_>) -> Metered<Assessment> {
        let liveness = Liveness::of(self.system, &mut self.behaviour, meter)?;
        Ok(Assessment {
            liveness: Some(liveness),
            ..self.assessment()
        })
    }
}

/// Proof that the verifier accepted a set of rules: nothing else can make one.
#[derive(Clone, Debug)]
pub(crate) struct Assessment {
    states: Count,
    liveness: Option<Liveness>,
}

impl Assessment {
    pub fn states(&self) -> &Count {
        &self.states
    }

    pub fn liveness(&self) -> Option<&Liveness> {
        self.liveness.as_ref()
    }
}
