//! Reporting a solution: its rules by controller, and what they cost.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use serde_json::json;

use super::{Report, names, spell_arrow};
use crate::model::{Atom, ComponentId, HostId, Rule, Side, System, Wait};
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
        report.line(format!(
            "The search for a better solution ended early: {stop}."
        ));
        report.key("cut_short", stop.to_string());
    }
    if let Some(start) = &solution.narrow_start {
        let (served, all) = (start.served.readable(), start.all.readable());
        report.line(format!(
            "It serves {served} of the {all} starts; no controller could serve the others."
        ));
        report.line(format!("  initial_when: {}", start.initial_when));
        report.key("initial_when", &start.initial_when);
        for part in &start.definitions {
            report.line(format!("    where {} is {}", part.name, part.is));
        }
        if !start.definitions.is_empty() {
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
        report.line(format!(
            "The search used up its budget, so a better solution may exist; --effort {} searches on.",
            options.effort.saturating_mul(4)
        ));
    }
    report.key("unneeded_arrows", solution.unneeded_arrows());
    if !solution.unneeded_arrows().is_empty() {
        let arrows = solution.unneeded_arrows().iter().map(spell_arrow);
        report.list("Arrows not needed: ", arrows);
    }
}

fn share(report: &mut Report, solution: &Solution) {
    let Some(share) = solution.share_in_words() else {
        let kept = counted(solution.states().readable(), "state");
        return report.heading(format!(
            "It keeps {kept}; what any controller could keep was not worked out."
        ));
    };
    report.key("ideal_states", solution.ideal_states());
    report.key("keeps_all", solution.keeps_all());
    report.heading(format!("It keeps {share}."));
}

fn shut_out(report: &mut Report, system: &System, solution: &Solution) {
    let Some(unreached) = solution.shut_out() else {
        return;
    };
    let locations = unreached.locations.iter().map(|&(id, at)| Atom::At(id, at));
    let locations = Vec::from_iter(locations.map(|atom| system.spell_atom(atom)));
    let (mut transitions, mut lines) = (Vec::new(), Vec::new());
    for &(id, index) in &unreached.transitions {
        let component = &system.components[id];
        let edge = &component.edges[index];
        let [from, to] = [edge.from, edge.to].map(|at| &component.locations[at]);
        let on = &system.interactions[edge.label].name;
        transitions.push(json!({ "component": component.name, "from": from, "on": on, "to": to }));
        if !unreached.locations.contains(&(id, edge.from)) {
            lines.push(format!("{on} from {}@{from}", component.name));
        }
    }
    let all = json!({ "locations": locations, "transitions": transitions });
    report.key("unreachable", all);
    for (lead, mut items) in [("Never reached: ", locations), ("Never taken: ", lines)] {
        if let Some(more @ 2..) = items.len().checked_sub(MOST_UNREACHED) {
            items.splice(MOST_UNREACHED.., [format!("and {more} more")]);
        }
        if !items.is_empty() {
            report.list(lead, items);
        }
    }
}

/// What one host enforces, and the components that it reads for that.
#[derive(Default)]
struct Local<'a> {
    waits: Vec<&'a Wait>,
    /// For each low side, all that it gives way to.
    highs: IndexMap<&'a Side, Vec<String>>,
    read: Vec<ComponentId>,
}

/// The host of every participant of a rule's low side enforces it.
fn by_controller(report: &mut Report, system: &System, solution: &Solution) {
    let hosts_of = |components: &[ComponentId]| {
        BTreeSet::from_iter(components.iter().map(|&c| system.host_of(c)))
    };
    let mut locals: BTreeMap<HostId, Local<'_>> = BTreeMap::new();
    for Rule { low, high } in &solution.controller().rules {
        for host in hosts_of(system.participants(low.label)) {
            let Local { highs, read, .. } = locals.entry(host).or_default();
            highs.entry(low).or_default().push(system.spell_side(high));
            read.extend(system.witnesses(high.label));
        }
    }
    for (hold, wait) in solution.controller().waits.iter().zip(solution.waits()) {
        let Local { waits, read, .. } = locals.entry(system.host_of(hold.by)).or_default();
        waits.push(wait);
        read.extend(system.read_by(&hold.condition));
    }
    let name = |host: HostId| system.hosts[host].name.as_str();
    for (host, Local { waits, highs, read }) in locals {
        let mut informers = hosts_of(&read);
        informers.remove(&host);
        let lead = name(host).to_owned() + informers.first().map_or("", |_| ", informed by ");
        report.line("");
        report.list(&lead, informers.into_iter().map(name));
        for line in waits.into_iter().flat_map(Wait::set_out) {
            let margin = line.says.margin().map(|word| format!("{word:>4} "));
            report.line(format!("  {}{}", margin.unwrap_or_default(), line.text));
        }
        for (low, highs) in highs {
            let low = system.spell_side(low);
            report.list(&format!("  {low} gives way to "), highs);
        }
    }
}

fn cost(report: &mut Report, system: &System, solution: &Solution) {
    let Some(liveness) = solution.liveness() else {
        return report.line("What it shuts down was not worked out.");
    };
    report.key("never_fires", liveness.never_fires());
    report.key("can_die", liveness.can_die());
    if let Some(before) = solution.liveness_without_rules() {
        let before = json!({ "never_fires": before.never_fires(), "can_die": before.can_die() });
        report.key("without_rules", before);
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
            report.list(lead, names(system, &labels));
        }
    }
}
