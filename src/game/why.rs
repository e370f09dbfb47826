//! What a rule or a wait is for, and what it costs, shown by runs. The controller is verified
//! without it, and the counterexample is the answer.

use crate::control::{Control, Stop};
use crate::explicit::{Failure, Run, Stepper};
use crate::model::{Controller, Expr, LabelId, Rule, System};
use crate::verify::{Exploration, Fault, closed_order, verify};
use crate::work::Meter;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Why {
    /// Without the rule, this run goes wrong.
    Prevents(Run, Failure),
    /// Without the rule, this `keep_alive` interaction is lost after this run.
    KeepsAlive(LabelId, Run),
    /// The rule follows from these.
    Transitive(Vec<Rule>),
    /// The other rules do without it.
    Unneeded,
    /// The rules are no solution even with it.
    RulesInvalid,
}

/// A part of a controller, by its place in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Rule(usize),
    Wait(usize),
    /// One of a wait's reasons.
    Reason(usize, usize),
}

impl Piece {
    /// The controller without it, if it has it. Waits and reasons keep their numbers.
    pub fn taken_from(self, controller: &Controller) -> Option<Controller> {
        let (mut others, never) = (controller.clone(), Expr::Constant(false));
        match self {
            Self::Rule(index) => {
                _ = (index < others.rules.len()).then(|| others.rules.remove(index))?
            }
            Self::Wait(index) => others.waits.get_mut(index)?.condition = never,
            Self::Reason(index, reason) => {
                let wait = others.waits.get_mut(index)?;
                let mut reasons = Vec::from_iter(wait.reasons().into_iter().cloned());
                *reasons.get_mut(reason)? = never;
                wait.condition = Expr::Or(reasons);
            }
        }
        Some(others)
    }
}

/// Why a rule, a wait or one of its reasons is in the controller.
pub(crate) fn why(
    system: &System,
    controller: &Controller,
    piece: Piece,
    control: &Control,
) -> Result<Why, Stop> {
    let Ok(order) = closed_order(system, &controller.rules) else {
        return Ok(Why::RulesInvalid);
    };
    let Some(others) = piece.taken_from(controller) else {
        return Ok(Why::RulesInvalid);
    };
    if let Piece::Rule(index) = piece
        && let Some(why) = implied(system, &others.rules, &controller.rules[index])
    {
        return Ok(why);
    }
    let mut without = verify(system, &others, control);
    if let Some(stop) = without.stop.take() {
        return Err(stop);
    }
    let starved = without.faults.iter().find_map(|fault| match fault {
        Fault::CanDie(label) => Some(*label),
        _ => None,
    });
    let why = match (without.counterexample, starved) {
        (Some(counterexample), _) => Why::Prevents(counterexample.run, counterexample.failure),
        (None, Some(label)) => run_that_loses(system, &others, label, control)?
            .map_or(Why::Unneeded, |run| Why::KeepsAlive(label, run)),
        (None, None) => Why::Unneeded,
    };
    // A run that it does not stop goes wrong with it too, and so explains nothing.
    let stepper = Stepper::new(system, &order).with_waits(&controller.waits);
    Ok(match why {
        Why::Prevents(run, _) if run.first_stopped_step(&stepper).is_none() => Why::RulesInvalid,
        why => why,
    })
}

/// The answer for a rule that the closure of the others holds.
fn implied(system: &System, others: &[Rule], rule: &Rule) -> Option<Why> {
    let order = closed_order(system, others).ok()?;
    order.iter().find(|closed| closed.covers(rule))?;
    let firsts = order.iter().filter(|first| first.low.covers(&rule.low));
    let mut chains = firsts.filter_map(|first| {
        let continues = |second: &&Rule| {
            second.high.covers(&rule.high) && first.high.overlaps(&second.low, system)
        };
        Some(vec![first.clone(), order.iter().find(continues)?.clone()])
    });
    Some(chains.next().map_or(Why::Unneeded, Why::Transitive))
}

/// A shortest run under the controller after which `label` can never fire again; `None` if it is alive,
/// or if the rules are cyclic.
pub(crate) fn run_that_loses(
    system: &System,
    controller: &Controller,
    label: LabelId,
    control: &Control,
) -> Result<Option<Run>, Stop> {
    let Ok(order) = closed_order(system, &controller.rules) else {
        return Ok(None);
    };
    let (meter, exploration) = (Meter::new(control), Exploration::new(system));
    Ok(exploration
        .under_waits(order, controller.waits.clone(), &meter, || Ok(()))?
        .run_that_loses(label, &meter)?)
}
