//! Graphviz DOT: a cluster for each component, with its rules in the title, and the drawn arrows between clusters.

use super::Subject;
use crate::diagram::format_update;

pub(super) fn write(subject: &Subject<'_>) -> String {
    let Subject {
        project,
        system,
        stored,
        ..
    } = subject;
    let mut out = format!("digraph {} {{\n", quote(&[subject.title()]));
    put!(
        out,
        "  graph [compound=true, rankdir=LR, fontname=Helvetica, style=rounded, color=gray60];"
    );
    put!(
        out,
        "  node [shape=box, style=rounded, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=11];"
    );
    for ((id, automaton), component) in system.components.iter_enumerated().zip(&project.components)
    {
        let c = id.index();
        let rules: Vec<_> = system
            .given
            .iter()
            .chain(*stored)
            .filter(|rule| system.participants(rule.low.label).contains(&id))
            .collect();
        let mut title = vec![component.name.clone()];
        title.extend(
            component
                .variables
                .iter()
                .map(|variable| format!("{} = {}", variable.name, variable.initial)),
        );
        title.extend(
            component
                .blocks
                .iter()
                .map(|label| format!("blocks {label}")),
        );
        title.extend(rules.iter().map(|rule| system.spell_rule(rule).to_string()));
        put!(
            out,
            "  subgraph cluster_{c} {{\n    label={};",
            quote(&title)
        );
        put!(
            out,
            "    start_{c} [shape=point];\n    start_{c} -> at_{c}_{};",
            automaton.initial[0].index()
        );
        for (index, location) in component.locations.iter().enumerate() {
            put!(out, "    at_{c}_{index} [label={}];", quote(&[location]));
        }
        for (edge, transition) in automaton.edges.iter().zip(&component.transitions) {
            let mut label = vec![transition.on.clone()];
            label.extend(
                (!transition.guard.trim().is_empty()).then(|| format!("[{}]", transition.guard)),
            );
            label
                .extend((!transition.update.is_empty()).then(|| format_update(&transition.update)));
            let gives_way = rules.iter().any(|rule| {
                rule.low.label == edge.label
                    && rule.low.location_of(id).is_none_or(|at| at == edge.from)
            });
            let style = if gives_way {
                ", style=dashed, color=darkorange3"
            } else {
                ""
            };
            put!(
                out,
                "    at_{c}_{} -> at_{c}_{} [label={}{style}];",
                edge.from.index(),
                edge.to.index(),
                quote(&label)
            );
        }
        put!(out, "  }}");
    }
    for (from, to) in system
        .architecture
        .drawn()
        .iter()
        .map(|(from, to)| (from.index(), to.index()))
        .filter(|(from, to)| from != to)
    {
        put!(
            out,
            "  start_{from} -> start_{to} [ltail=cluster_{from}, lhead=cluster_{to}, constraint=false, penwidth=2, color=royalblue4];"
        );
    }
    out + "}\n"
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
