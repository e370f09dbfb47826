//! BIP2 source: an atom for each component, a rendezvous for each interaction, and the priorities.

use std::collections::{BTreeMap, BTreeSet};

use super::Subject;
use super::identifiers::{Dialect, Identifiers, all, ascii, comment};
use super::promela::reads_own_update;
use crate::model::{Atom, ComponentId, Edge, Expr, LabelId, Rule, Value};

/// BIP2 wants a package in a file of its own name, so `package` should be the file's stem.
pub(super) fn write(subject: &Subject<'_>, package: &str) -> String {
    let system = subject.system;
    let names = Identifiers::new(system);
    let mut out = format!(
        "// {}, written by Giveway. The root is Model().\n",
        comment(subject.title())
    );
    for risk in &subject.project.risks {
        put!(
            out,
            "// BIP2 has no risks. Left out: {}: {}",
            comment(&risk.name),
            comment(&risk.when)
        );
    }
    let mut updates = system
        .components
        .iter()
        .flat_map(|component| &component.edges)
        .flat_map(|edge| &edge.update);
    if updates.any(|(_, value)| *value == Value::Any) {
        put!(
            out,
            "@cpp(include=\"stdlib.h\")\npackage {}\n  extern function int rand()",
            package_name(package)
        );
    } else {
        put!(out, "package {}", package_name(package));
    }
    put!(out, "  port type Port()");
    for size in system
        .labels()
        .map(|label| system.participants(label).len())
        .collect::<BTreeSet<_>>()
    {
        let ports: Vec<_> = (1..=size).map(|index| format!("p{index}")).collect();
        put!(
            out,
            "\n  connector type Sync{size}(Port {})\n    define {}\n  end",
            ports.join(", Port "),
            ports.join(" ")
        );
    }
    let rules: Vec<_> = subject.effective().collect();
    let watched: BTreeSet<_> = rules
        .iter()
        .flat_map(|rule| rule.low.at.iter().chain(&rule.high.at))
        .map(|&(component, _)| component)
        .collect();
    for component in system.components.indices() {
        atom(
            subject,
            &names,
            component,
            watched.contains(&component),
            &mut out,
        );
    }
    compound(subject, &names, &rules, &mut out);
    out + "end\n"
}

fn package_name(stem: &str) -> String {
    const KEYWORDS: &str = "as atom bool component compound connector const data define do down else end export extern false fi float \
        from function if initial int internal on operator package place port priority provided refine string then to true type up use";
    let name = ascii(stem);
    let usable = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && !KEYWORDS.split_whitespace().any(|word| word == name);
    if usable {
        name
    } else {
        format!("model_{name}")
    }
}

/// A `watched` atom exports the number of its location, for the guards of location-aware priorities.
fn atom(
    subject: &Subject<'_>,
    names: &Identifiers,
    id: ComponentId,
    watched: bool,
    out: &mut String,
) {
    let system = subject.system;
    let component = &system.components[id];
    let places = &names.locations[id];
    put!(
        out,
        "\n  // {}\n  atom type Atom_{}()",
        comment(&component.name),
        names.components[id]
    );
    let mut start =
        Vec::from_iter(watched.then(|| format!("at = {};", component.initial[0].index())));
    if watched {
        put!(out, "    export data int at");
    }
    let needs_copies = component.edges.iter().any(reads_own_update);
    for &variable in &component.variables {
        let name = &names.variables[variable];
        put!(
            out,
            "    data bool v_{name}{}",
            if needs_copies {
                format!(", next_{name}")
            } else {
                String::new()
            }
        );
        start.push(format!(
            "v_{name} = {};",
            system.variables[variable].initial
        ));
    }

    // An atom may not choose between two transitions of one port, so each choice is a port, and they are exported as one.
    let (mut rivals, mut widths) = (BTreeMap::new(), BTreeMap::<LabelId, usize>::new());
    widths.extend(
        system
            .labels()
            .filter(|&label| system.participants(label).contains(&id))
            .map(|label| (label, 1)),
    );
    let mut choices = Vec::new();
    for edge in &component.edges {
        let choice = *rivals
            .entry((edge.label, edge.from))
            .and_modify(|count| *count += 1)
            .or_insert(1);
        widths
            .entry(edge.label)
            .and_modify(|width| *width = choice.max(*width));
        choices.push(choice);
    }
    let port = |label: LabelId, choice: usize| match widths[&label] {
        1 => format!("p_{}", names.labels[label]),
        _ => format!("p{choice}_{}", names.labels[label]),
    };
    for (&label, &width) in &widths {
        let ports: Vec<_> = (1..=width)
            .map(|choice| port(label, choice) + "()")
            .collect();
        let merged = if width > 1 {
            format!(" as p_{}", names.labels[label])
        } else {
            String::new()
        };
        put!(out, "    export port Port {}{merged}", ports.join(", "));
    }

    let initial = &places[component.initial[0]];
    put!(
        out,
        "    place at_{}\n    initial to at_{initial}{}",
        places.raw.join(", at_"),
        action(&start)
    );
    for (edge, choice) in component.edges.iter().zip(choices) {
        let rest = guard_and_action(names, edge, watched);
        put!(
            out,
            "    on {} from at_{} to at_{}{rest}",
            port(edge.label, choice),
            places[edge.from],
            places[edge.to]
        );
    }
    if component.edges.is_empty() {
        put!(
            out,
            "    // An atom needs a transition.\n    internal from at_{initial} to at_{initial} provided (false)"
        );
    }
    put!(out, "  end");
}

fn guard_and_action(names: &Identifiers, edge: &Edge, watched: bool) -> String {
    let atom = |atom| match atom {
        Atom::Variable(variable) => format!("v_{}", names.variables[variable]),
        Atom::At(_, at) => format!("(at == {})", at.index()),
    };
    let dialect = Dialect {
        atom: &atom,
        same: None,
    };
    let copies = reads_own_update(edge);
    let mut statements = Vec::from_iter(watched.then(|| format!("at = {};", edge.to.index())));
    for (variable, value) in &edge.update {
        let value = match value {
            Value::Any => "(rand() % 2 == 0)".to_owned(),
            Value::Of(expr) => dialect.spell(expr),
        };
        statements.push(format!(
            "{}_{} = {value};",
            if copies { "next" } else { "v" },
            names.variables[*variable]
        ));
    }
    let copied = edge
        .update
        .iter()
        .filter(|_| copies)
        .map(|&(variable, _)| &names.variables[variable]);
    statements.extend(copied.map(|name| format!("v_{name} = next_{name};")));
    let guard = if edge.guard == Expr::Constant(true) {
        String::new()
    } else {
        format!(" provided ({})", dialect.spell(&edge.guard))
    };
    guard + &action(&statements)
}

fn action(statements: &[String]) -> String {
    if statements.is_empty() {
        String::new()
    } else {
        format!(" do {{ {} }}", statements.join(" "))
    }
}

fn compound(subject: &Subject<'_>, names: &Identifiers, rules: &[&Rule], out: &mut String) {
    let system = subject.system;
    put!(out, "\n  compound type Model()");
    for name in &names.components {
        put!(out, "    component Atom_{name} c_{name}()");
    }
    for (label, name) in names.labels.iter_enumerated() {
        let ports: Vec<_> = system
            .participants(label)
            .iter()
            .map(|&c| format!("c_{}.p_{name}", names.components[c]))
            .collect();
        put!(
            out,
            "    connector Sync{} i_{name}({})",
            ports.len(),
            ports.join(", ")
        );
    }
    for (index, rule @ Rule { low, high }) in rules.iter().enumerate() {
        let places = low
            .at
            .iter()
            .chain(&high.at)
            .map(|&(c, at)| format!("(c_{}.at == {})", names.components[c], at.index()));
        let guard = if low.at.is_empty() && high.at.is_empty() {
            String::new()
        } else {
            format!(" provided ({})", all(places))
        };
        let spelled = comment(&system.spell_rule(rule).to_string());
        put!(
            out,
            "    priority rule{} i_{}:* < i_{}:*{guard} // {spelled}",
            index + 1,
            names.labels[low.label],
            names.labels[high.label]
        );
    }
    put!(out, "  end");
}
