//! Reporting a solution: its rules by controller, and what they cost.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use serde_json::json;

use super::Report;
use crate::model::{Atom, HostId, Rule, Side, System};
use crate::synth::{Request, Solution};
use crate::words::counted;

/// The JSON lists every location and transition that is out of reach; the text only so many.
const MOST_UNREACHED: usize = 30;

pub(super) fn describe(report: &mut Report, request: &Request<'_>, solution: &Solution) {
    let (system, options) = (request.system, request.options);
    report.key("rules", solution.rules());
    if options.allows_waits(system) {
        report.key("waits", solution.waits());
        report.key("longest_wait", solution.longest_wait());
    }
    report.key("states", solution.states());
    if let Some(stop) = &solution.cut_short {
        report.line(&format!(
            "The search for a better solution ended early: {stop}."
        ));
        report.key("cut_short", stop.to_string());
    }
    if let Some(start) = &solution.narrow_start {
        report.line(&format!(
            "It serves {} of the {} starts; no controller could serve the others.",
            start.served.readable(),
            start.all.readable()
        ));
        report.line(&format!("  initial_when: {}", start.initial_when));
        report.key("initial_when", &start.initial_when);
        if !start.definitions.is_empty() {
            start
                .definitions
                .iter()
                .for_each(|part| report.line(&format!("    where {} is {}", part.name, part.is)));
            report.key("definitions", &start.definitions);
        }
    }
    by_controller(report, system, solution);
    share(report, solution);
    if let Some(length) = solution.length_in_words() {
        report.line(&length);
    }
    cost(report, system, solution);
    shut_out(report, system, solution);
    report.key("out_of_effort", solution.out_of_effort());
    if solution.out_of_effort() && solution.keeps_all() != Some(true) {
        report.line(&format!(
            "The search used up its budget, so a better solution may exist; --effort {} searches on.",
            options.effort.saturating_mul(4)
        ));
    }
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

fn share(report: &mut Report, solution: &Solution) {
    let Some(share) = solution.share_in_words() else {
        let kept = counted(solution.states().readable(), "state");
        return report.heading(&format!(
            "It keeps {kept}; what any controller could keep was not worked out."
        ));
    };
    report.key("ideal_states", solution.ideal_states());
    report.key("keeps_all", solution.keeps_all());
    report.heading(&format!("It keeps {share}."));
}

fn shut_out(report: &mut Report, system: &System, solution: &Solution) {
    let Some(unreached) = solution.shut_out() else {
        return;
    };
    let locations = Vec::from_iter(
        unreached
            .locations
            .iter()
            .map(|&(id, at)| system.spell_atom(Atom::At(id, at))),
    );
    let (mut transitions, mut lines) = (Vec::new(), Vec::new());
    for &(id, index) in &unreached.transitions {
        let component = &system.components[id];
        let edge = &component.edges[index];
        let (from, on, to) = (
            &component.locations[edge.from],
            &system.interactions[edge.label].name,
            &component.locations[edge.to],
        );
        transitions.push(json!({ "component": component.name, "from": from, "on": on, "to": to }));
        if !unreached.locations.contains(&(id, edge.from)) {
            lines.push(format!("{on} from {}@{from}", component.name));
        }
    }
    report.key(
        "unreachable",
        json!({ "locations": locations, "transitions": transitions }),
    );
    for (lead, mut items) in [("Never reached: ", locations), ("Never taken: ", lines)] {
        if let Some(more @ 2..) = items.len().checked_sub(MOST_UNREACHED) {
            items.splice(MOST_UNREACHED.., [format!("and {more} more")]);
        }
        if !items.is_empty() {
            report.list(lead, items);
        }
    }
}

/// The host of every participant of a rule's low side enforces it.
fn by_controller(report: &mut Report, system: &System, solution: &Solution) {
    let mut local: BTreeMap<HostId, (Vec<&Rule>, Vec<_>)> = BTreeMap::new();
    for rule in &solution.controller().rules {
        let participants = system.participants(rule.low.label).iter();
        for host in BTreeSet::from_iter(participants.map(|&c| system.host_of(c))) {
            local.entry(host).or_default().0.push(rule);
        }
    }
    for (hold, wait) in solution.controller().waits.iter().zip(solution.waits()) {
        local
            .entry(system.host_of(hold.by))
            .or_default()
            .1
            .push((hold, wait));
    }
    let name = |host: HostId| system.hosts[host].name.as_str();
    for (controller, (rules, waits)) in local {
        let mut informers: BTreeSet<_> = rules
            .iter()
            .flat_map(|rule| system.witnesses(rule.high.label))
            .map(|&c| system.host_of(c))
            .collect();
        informers.extend(
            waits
                .iter()
                .flat_map(|(hold, _)| system.read_by(&hold.condition))
                .map(|c| system.host_of(c)),
        );
        informers.remove(&controller);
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
        for line in waits.into_iter().flat_map(|(_, wait)| wait.set_out()) {
            let margin = line.says.margin().map(|word| format!("{word:>4} "));
            report.line(&format!("  {}{}", margin.unwrap_or_default(), line.text));
        }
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
        return report.line("What it shuts down was not worked out.");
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
        return report.line("Every interaction stays alive.");
    }
    let losses = solution.losses(system).unwrap_or_default();
    for (lead, labels) in [
        ("Never fires: ", losses.silent),
        ("Can die: ", losses.dying),
        ("Never fires, even without control: ", losses.silent_anyway),
        ("Can die, even without control: ", losses.dying_anyway),
    ] {
        if !labels.is_empty() {
            report.list(
                lead,
                labels.iter().map(|&label| &system.interactions[label].name),
            );
        }
    }
}
