//! What can be wrong with rules, short of the system being unsafe under them.

use rustc_hash::FxHashSet;

use crate::model::{ComponentId, LabelId, Rule, System, closure};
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
}

impl Fault {
    pub fn describe(&self, system: &System) -> String {
        const MOST_ARROWS: usize = 6;
        let name = |label: LabelId| &system.interactions[label].name;
        match self {
            Self::Cycle(cycle) => format!("the rules form a cycle: {}", system.spell_chain(cycle)),
            Self::Unseen(rule, missing) => {
                let arrows = missing
                    .iter()
                    .take(MOST_ARROWS)
                    .map(|&arrow| system.spell_arrow(arrow));
                let arrows: Vec<_> = arrows
                    .map(|a| format!("{} does not inform {}", a.from, a.to))
                    .collect();
                let more = if missing.len() > MOST_ARROWS {
                    ", and more"
                } else {
                    ""
                };
                format!(
                    "{} is not deployable: {}{more}",
                    system.spell_rule(rule),
                    arrows.join(", ")
                )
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
