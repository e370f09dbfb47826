//! Graphviz DOT: a cluster for each component, with its rules and waits in the title, and the drawn arrows between
//! clusters. What belongs to no component is the caption.

use super::Subject;
use crate::diagram::{declaration, format_update};
use crate::model::{ComponentId, Edge, Rule, Transition};

pub(super) fn write(subject: &Subject<'_>) -> String {
    let system = subject.system;
    let mut out = format!("digraph {} {{\n", quote(&[subject.title()]));
    put!(
        out,
        "  graph [compound=true, rankdir=LR, fontname=Helvetica, style=rounded, color=gray60];"
    );
    put!(
        out,
        "  node [shape=box, style=rounded, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=11];"
    );
    for id in system.components.indices() {
        cluster(subject, id, &mut out);
    }
    let drawn = system.architecture.drawn().iter();
    for (from, to) in drawn.filter(|(from, to)| from != to && !subject.project.everyone_informs) {
        put!(
            out,
            "  start_{0} -> start_{1} [ltail=cluster_{0}, lhead=cluster_{1}, constraint=false, penwidth=2, color=royalblue4];",
            from.index(),
            to.index()
        );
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
    let mut lines: Vec<_> = definitions
        .map(|definition| format!("{} = {}", definition.name, definition.is))
        .collect();
    for (heading, condition) in [
        ("starts when", &project.initial_when),
        ("final when", &project.final_when),
    ] {
        lines.extend((!condition.trim().is_empty()).then(|| format!("{heading} {condition}")));
    }
    lines.extend(
        project
            .risks
            .iter()
            .map(|risk| format!("risk {}: {}", risk.name, risk.when)),
    );
    lines.extend(
        project
            .everyone_informs
            .then(|| "Everyone informs everyone".to_owned()),
    );
    lines
}

/// The priorities that a component enforces.
fn rules<'a>(subject: &'a Subject<'a>, id: ComponentId) -> Vec<&'a Rule> {
    let rules = subject.system.given.iter().chain(&subject.stored.rules);
    rules
        .filter(|rule| subject.system.participants(rule.low.label).contains(&id))
        .collect()
}

fn title(subject: &Subject<'_>, id: ComponentId) -> Vec<String> {
    let system = subject.system;
    let component = &subject.project.components[id.index()];
    let role = if component.requirement {
        " (requirement)"
    } else {
        ""
    };
    let mut title = vec![format!("{}{role}", component.name)];
    title.extend(component.variables.iter().map(declaration));
    title.extend(
        component
            .blocks
            .iter()
            .map(|label| format!("blocks {label}")),
    );
    title.extend(
        rules(subject, id)
            .into_iter()
            .map(|rule| system.spell_rule(rule).to_string()),
    );
    for wait in subject.stored.waits.iter().filter(|wait| wait.by == id) {
        let wait = system.spell_wait(wait);
        title.push(wait.to_string());
        title.extend(
            wait.parts()
                .map(|(name, meaning)| format!("where {name} = {meaning}")),
        );
    }
    title
}

fn cluster(subject: &Subject<'_>, id: ComponentId, out: &mut String) {
    let automaton = &subject.system.components[id];
    let c = id.index();
    put!(
        out,
        "  subgraph cluster_{c} {{\n    label={};",
        quote(&title(subject, id))
    );
    if automaton.requirement {
        put!(out, "    style=\"rounded,dashed\";");
    }
    put!(out, "    start_{c} [shape=point];");
    for location in &automaton.initial {
        put!(out, "    start_{c} -> at_{c}_{};", location.index());
    }
    for (location, name) in automaton.locations.iter_enumerated() {
        let rim = if automaton.finals.contains(&location) {
            ", peripheries=2"
        } else {
            ""
        };
        put!(
            out,
            "    at_{c}_{} [label={}{rim}];",
            location.index(),
            quote(&[name])
        );
    }
    let rules = rules(subject, id);
    let is_held = |edge: &Edge| {
        let mut lows = rules.iter().map(|rule| &rule.low);
        let mut waits = subject.stored.waits.iter();
        lows.any(|low| {
            low.label == edge.label && low.location_of(id).is_none_or(|at| at == edge.from)
        }) || waits.any(|wait| wait.by == id && wait.on == edge.label)
    };
    for (edge, transition) in automaton
        .edges
        .iter()
        .zip(&subject.project.components[c].transitions)
    {
        let style = if is_held(edge) {
            ", style=dashed, color=darkorange3"
        } else {
            ""
        };
        put!(
            out,
            "    at_{c}_{} -> at_{c}_{} [label={}{style}];",
            edge.from.index(),
            edge.to.index(),
            quote(&label(transition))
        );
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
    format!(
        "\"{}\"",
        lines
            .iter()
            .map(|line| escape(line.as_ref()))
            .collect::<Vec<_>>()
            .join("\\n")
    )
}
