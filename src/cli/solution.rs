//! Reporting a solution: its rules by controller, and what they cost.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use serde_json::json;

use super::report::{Report, counted};
use crate::model::{ComponentId, Rule, Side, System};
use crate::synth::Solution;

pub(super) fn describe(report: &mut Report, system: &System, solution: &Solution) {
    report.key("rules", solution.rules());
    report.key("states", solution.states());
    if let Some(stop) = &solution.cut_short {
        report.line(&format!(
            "The search for a better solution ended early: {stop}."
        ));
        report.key("cut_short", stop.to_string());
    }
    rules_by_controller(report, system, &solution.resolved);
    report.heading(&format!(
        "{} kept.",
        counted(solution.states().readable(), "state")
    ));
    cost(report, system, solution);
    report.key("unneeded_arrows", solution.unneeded_arrows());
    if !solution.unneeded_arrows().is_empty() {
        report.list(
            "Arrows not needed: ",
            solution
                .unneeded_arrows()
                .iter()
                .map(|a| format!("{} -> {}", a.from, a.to)),
        );
    }
}

/// Every participant of a rule's low side enforces it.
fn rules_by_controller(report: &mut Report, system: &System, rules: &[Rule]) {
    let mut local: BTreeMap<ComponentId, Vec<&Rule>> = BTreeMap::new();
    for rule in rules {
        system
            .participants(rule.low.label)
            .iter()
            .for_each(|&c| local.entry(c).or_default().push(rule));
    }
    let name = |component: ComponentId| system.components[component].name.as_str();
    for (controller, rules) in local {
        let informers = rules
            .iter()
            .flat_map(|rule| system.participants(rule.high.label))
            .copied();
        let informers: BTreeSet<_> = informers
            .filter(|&informer| informer != controller)
            .collect();
        report.line("");
        let lead = if informers.is_empty() {
            ""
        } else {
            ", informed by "
        };
        report.list(
            &format!("{}{lead}", name(controller)),
            informers.into_iter().map(name),
        );
        let mut highs: IndexMap<&Side, Vec<String>> = IndexMap::new();
        rules.iter().for_each(|rule| {
            highs
                .entry(&rule.low)
                .or_default()
                .push(system.spell_side(&rule.high))
        });
        for (low, highs) in highs {
            report.list(
                &format!("  {} gives way to ", system.spell_side(low)),
                highs,
            );
        }
    }
}

fn cost(report: &mut Report, system: &System, solution: &Solution) {
    let Some(liveness) = solution.liveness() else {
        return report.line("What the rules shut down was not worked out.");
    };
    report.key("never_fires", liveness.never_fires());
    report.key("can_die", liveness.can_die());
    let before = solution.liveness_without_rules();
    if let Some(before) = before {
        report.key(
            "without_rules",
            json!({ "never_fires": before.never_fires(), "can_die": before.can_die() }),
        );
    }
    if liveness.can_die().is_empty() {
        return report.line(&format!(
            "All {} stay alive.",
            counted(system.interactions.len(), "interaction")
        ));
    }
    let firing: Vec<_> = liveness
        .can_die()
        .iter()
        .filter(|name| !liveness.never_fires().contains(name))
        .cloned()
        .collect();
    for (title, names, old) in [
        (
            "Never fires",
            liveness.never_fires(),
            before.map(|b| b.never_fires()),
        ),
        ("Can die", &firing[..], before.map(|b| b.can_die())),
    ] {
        let (inherited, new): (Vec<_>, Vec<_>) = names
            .iter()
            .partition(|name| old.is_some_and(|old| old.contains(name)));
        for (suffix, names) in [("", new), (", as without the rules", inherited)] {
            if !names.is_empty() {
                report.list(&format!("{title}{suffix}: "), names);
            }
        }
    }
}
