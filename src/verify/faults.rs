//! What can be wrong with rules and waits, short of the system being unsafe under them.

use rustc_hash::FxHashSet;

use crate::model::{ComponentId, Hold, LabelId, Rule, System, closure};
use crate::work::{Meter, Metered};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The rules along a cycle.
    Cycle(Vec<Rule>),
    /// A pair of the closure, and the `(from, to)` arrows that it lacks.
    Unseen(Rule, Vec<(ComponentId, ComponentId)>),
    /// A pair of the closure whose low side cannot be blocked.
    Uncontrollable(Rule),
    /// A pair of the closure that the project forbids.
    Forbidden(Rule),
    /// A `keep_alive` interaction.
    CanDie(LabelId),
    /// The wait with this index among the controller's is not deployable.
    Wait {
        index: usize,
        by: ComponentId,
        on: LabelId,
        reason: Undeployable,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Undeployable {
    /// The component takes no part in the interaction.
    Outsider,
    Uncontrollable,
    /// The `(from, to)` arrows that the condition lacks.
    Unseen(Vec<(ComponentId, ComponentId)>),
}

fn spell_missing(system: &System, missing: &[(ComponentId, ComponentId)]) -> String {
    const MOST_ARROWS: usize = 6;
    let arrows = missing
        .iter()
        .take(MOST_ARROWS)
        .map(|&arrow| system.spell_link(arrow));
    let arrows = arrows.map(|arrow| format!("{} does not inform {}", arrow.from, arrow.to));
    let more = (missing.len() > MOST_ARROWS).then(|| "and more".to_owned());
    arrows.chain(more).collect::<Vec<_>>().join(", ")
}

impl Fault {
    pub fn describe(&self, system: &System) -> String {
        let name = |label: LabelId| &system.interactions[label].name;
        match self {
            Self::Cycle(cycle) => format!("the rules form a cycle: {}", system.spell_chain(cycle)),
            Self::Unseen(rule, missing) => format!(
                "{} is not deployable: {}",
                system.spell_rule(rule),
                spell_missing(system, missing)
            ),
            Self::Wait { by, on, reason, .. } => {
                let (by, on) = (&system.components[*by].name, name(*on));
                let reason = match reason {
                    Undeployable::Outsider => format!("{by} takes no part in {on}"),
                    Undeployable::Uncontrollable => format!("{on} is uncontrollable"),
                    Undeployable::Unseen(missing) => spell_missing(system, missing),
                };
                format!("the wait of {by} on {on} is not deployable: {reason}")
            }
            Self::Uncontrollable(rule) => {
                format!(
                    "{} is not deployable: {} is uncontrollable",
                    system.spell_rule(rule),
                    name(rule.low.label)
                )
            }
            Self::Forbidden(rule) => format!("{} is forbidden", system.spell_rule(rule)),
            Self::CanDie(label) => format!("{} must be kept alive, but it can die", name(*label)),
        }
    }
}

/// The closure of the given priorities and `rules`: everything that blocks.
pub(crate) fn closed_order(system: &System, rules: &[Rule]) -> Result<Vec<Rule>, Fault> {
    closure(system, system.given.iter().chain(rules)).map_err(Fault::Cycle)
}

/// The faults of a closed order that can be seen without running the system.
pub(super) fn of_order(system: &System, order: &[Rule], meter: &Meter<'_>) -> Metered<Vec<Fault>> {
    let (mut faults, mut judged) = (Vec::new(), FxHashSet::default());
    for rule in order {
        meter.charge(5 + system.forbidden.len())?;
        let (low, high) = (rule.low.label, rule.high.label);
        // Deployability is a matter of labels, so one case of a pair speaks for all.
        if judged.insert((low, high)) {
            let missing: Vec<_> = system.missing_arrows(low, high).collect();
            if system.interactions[low].uncontrollable {
                faults.push(Fault::Uncontrollable(rule.clone()));
            } else if !missing.is_empty() {
                faults.push(Fault::Unseen(rule.clone(), missing));
            }
        }
        if system
            .forbidden
            .iter()
            .any(|banned| banned.overlaps(rule, system))
        {
            faults.push(Fault::Forbidden(rule.clone()));
        }
    }
    Ok(faults)
}

pub(crate) fn of_waits(system: &System, waits: &[Hold]) -> Vec<Fault> {
    let faults = waits.iter().enumerate().filter_map(|(index, wait)| {
        let missing: Vec<_> = system.missing_links(wait.needed_arrows(system)).collect();
        let reason = if !system.participants(wait.on).contains(&wait.by) {
            Undeployable::Outsider
        } else if system.interactions[wait.on].uncontrollable {
            Undeployable::Uncontrollable
        } else if !missing.is_empty() {
            Undeployable::Unseen(missing)
        } else {
            return None;
        };
        Some(Fault::Wait {
            index,
            by: wait.by,
            on: wait.on,
            reason,
        })
    });
    faults.collect()
}
