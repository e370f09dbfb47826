//! Graphviz DOT: a cluster for each component, with its rules and waits in the title, and the drawn arrows between
//! clusters. What belongs to no component is the caption.

use super::Subject;
use super::text::text_if;
use crate::diagram::{declaration, format_update};
use crate::model::{Component, ComponentId, Hold, LocationId, Rule, System, Transition};

pub(super) fn write(subject: &Subject<'_>) -> String {
    let system = subject.system;
    let mut out = format!(
        "digraph {} {{
  graph [compound=true, rankdir=LR, fontname=Helvetica, style=rounded, color=gray60];
  node [shape=box, style=rounded, fontname=Helvetica];
  edge [fontname=Helvetica, fontsize=11];\n",
        quote(&[subject.title()])
    );
    for id in system.components.indices() {
        cluster(subject, id, &mut out);
    }
    let drawn = system.architecture.drawn().iter();
    for (from, to) in drawn.filter(|(from, to)| from != to && !subject.project.everyone_informs) {
        let (a, b) = (from.index(), to.index());
        let style = "constraint=false, penwidth=2, color=royalblue4";
        out +=
            &format!("  start_{a} -> start_{b} [ltail=cluster_{a}, lhead=cluster_{b}, {style}];\n");
    }
    // Last, since clusters would inherit it.
    let caption = caption(subject);
    if !caption.is_empty() {
        put!(out, "  label={};", quote(&caption));
    }
    out + "}\n"
}

fn caption(subject: &Subject<'_>) -> Vec<String> {
    let project = subject.project;
    let definitions = project.definitions.iter();
    let mut lines = Vec::from_iter(definitions.map(|it| format!("{} = {}", it.name, it.is)));
    for (heading, condition) in [
        ("starts when", &project.initial_when),
        ("final when", &project.final_when),
    ] {
        lines.extend((!condition.trim().is_empty()).then(|| format!("{heading} {condition}")));
    }
    for risk in &project.risks {
        lines.push(format!("risk {}: {}", risk.name, risk.when));
    }
    if project.everyone_informs {
        lines.push("Everyone informs everyone".to_owned());
    }
    lines
}

fn title(system: &System, component: &Component, rules: &[&Rule], waits: &[&Hold]) -> Vec<String> {
    let role = text_if(component.requirement, " (requirement)");
    let mut title = vec![format!("{}{role}", component.name)];
    title.extend(component.variables.iter().map(declaration));
    title.extend(component.blocks.iter().map(|it| format!("blocks {it}")));
    title.extend(rules.iter().map(|rule| system.spell_rule(rule).to_string()));
    for wait in waits.iter().map(|wait| system.spell_wait(wait)) {
        title.push(wait.to_string());
        title.extend(
            wait.parts()
                .map(|(name, is)| format!("where {name} = {is}")),
        );
    }
    title
}

fn cluster(subject: &Subject<'_>, id: ComponentId, out: &mut String) {
    let (system, c) = (subject.system, id.index());
    let (automaton, component) = (&system.components[id], &subject.project.components[c]);
    let rules = system.given.iter().chain(&subject.stored.rules);
    let rules = Vec::from_iter(rules.filter(|it| system.participants(it.low.label).contains(&id)));
    let waits = Vec::from_iter(subject.stored.waits.iter().filter(|wait| wait.by == id));
    let title = quote(&title(system, component, &rules, &waits));
    put!(out, "  subgraph cluster_{c} {{\n    label={title};");
    if automaton.requirement {
        put!(out, "    style=\"rounded,dashed\";");
    }
    let node = |at: LocationId| format!("at_{c}_{}", at.index());
    put!(out, "    start_{c} [shape=point];");
    for &at in &automaton.initial {
        put!(out, "    start_{c} -> {};", node(at));
    }
    for (at, name) in automaton.locations.iter_enumerated() {
        let rim = text_if(automaton.finals.contains(&at), ", peripheries=2");
        put!(out, "    {} [label={}{rim}];", node(at), quote(&[name]));
    }
    for (edge, transition) in automaton.edges.iter().zip(&component.transitions) {
        let is_low = |Rule { low, .. }: &&Rule| {
            low.label == edge.label && low.location_of(id).is_none_or(|at| at == edge.from)
        };
        let is_held = rules.iter().any(is_low) || waits.iter().any(|wait| wait.on == edge.label);
        let style = text_if(is_held, ", style=dashed, color=darkorange3");
        let (from, to, label) = (node(edge.from), node(edge.to), quote(&label(transition)));
        put!(out, "    {from} -> {to} [label={label}{style}];");
    }
    put!(out, "  }}");
}

fn label(transition: &Transition) -> Vec<String> {
    let mut lines = vec![transition.on.clone()];
    lines.extend((!transition.guard.trim().is_empty()).then(|| format!("[{}]", transition.guard)));
    lines.extend((!transition.update.is_empty()).then(|| format_update(&transition.update)));
    lines
}

/// A DOT string with one line for each text.
fn quote(lines: &[impl AsRef<str>]) -> String {
    let escape = |text: &str| {
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ")
    };
    let lines = Vec::from_iter(lines.iter().map(|line| escape(line.as_ref())));
    format!("\"{}\"", lines.join("\\n"))
}
