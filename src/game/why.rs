//! What a rule is for, and what it costs, shown by runs.

use crate::control::{Control, Stop};
use crate::explicit::{Failure, Run};
use crate::model::{LabelId, Rule, System};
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

/// Why the rule with this index is among `rules`.
pub(crate) fn why_rule(
    system: &System,
    rules: &[Rule],
    index: usize,
    control: &Control,
) -> Result<Why, Stop> {
    let mut others = rules.to_vec();
    let Some(rule) = (index < rules.len()).then(|| others.remove(index)) else {
        return Ok(Why::Unneeded);
    };
    let Ok(order) = closed_order(system, &others) else {
        return Ok(Why::RulesInvalid);
    };
    if order.iter().any(|closed| closed.covers(&rule)) {
        let firsts = order.iter().filter(|first| first.low.covers(&rule.low));
        let mut chains = firsts.filter_map(|first| {
            let continues = |second: &&Rule| {
                second.high.covers(&rule.high) && first.high.overlaps(&second.low, system)
            };
            Some(vec![first.clone(), order.iter().find(continues)?.clone()])
        });
        return Ok(chains.next().map_or(Why::Unneeded, Why::Transitive));
    }
    let mut without = verify(system, &crate::model::Controller::of_rules(&others), control);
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
    // A run that the rule does not stop goes wrong with it too, and so explains nothing.
    let stepper_order = closed_order(system, rules);
    Ok(match (&why, stepper_order) {
        (_, Err(_)) => Why::RulesInvalid,
        (Why::Prevents(run, _), Ok(all))
            if run
                .first_stopped_step(&crate::explicit::Stepper::new(system, &all))
                .is_none() =>
        {
            Why::RulesInvalid
        }
        _ => why,
    })
}

/// A shortest run under `rules` after which `label` can never fire again; `None` if it is alive,
/// or if the rules are cyclic.
pub(crate) fn run_that_loses(
    system: &System,
    rules: &[Rule],
    label: LabelId,
    control: &Control,
) -> Result<Option<Run>, Stop> {
    let Ok(order) = closed_order(system, rules) else {
        return Ok(None);
    };
    let (meter, exploration) = (Meter::new(control), Exploration::new(system));
    Ok(exploration
        .under(order, &meter)?
        .run_that_loses(label, &meter)?)
}
