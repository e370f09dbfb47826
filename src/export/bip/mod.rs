//! BIP2 source: an atom for each component, a rendezvous for each interaction, and the priorities.
//!
//! An atom sees only its own data. Whatever reads more goes into the interaction's connector; see [`link`].

mod atom;
mod limits;
mod link;
mod package;

use std::collections::BTreeSet;

use self::link::{Link, looks_out};
use self::package::{Package, block, provided};
use super::dialect::{BIP, holds};
use super::text::{commas, comment};
use super::{ExportError, Subject};
use crate::model::identifiers::ascii;
use crate::model::names::quoted;
use crate::model::{Atom, Bounds, ComponentId};

/// Those of the grammar, and the words that the compiler was found to reject as a package.
const RESERVED: &str = "as at atom bool clock component compound connector const data define do down else end error \
    export extern false fi float from function if ignore initial int internal invariant on operator package place \
    port priority provided refine remember string sync then to true type unit up use";

/// BIP2 wants a package in a file of its own name, so `stem` should be the file's.
pub(super) fn write(subject: &Subject<'_>, stem: &str) -> Result<String, ExportError> {
    let package = Package::new(subject)?;
    let mut body = String::new();
    types(&package, &mut body);
    for component in subject.system.components.indices() {
        atom::write(&package, component, &mut body);
    }
    compound(&package, &mut body);

    let (title, name) = (comment(subject.title()), package_name(stem));
    let mut out = format!("// {title}, written by Giveway. The root is Model().\n");
    for (kind, items) in left_out(subject) {
        for item in items {
            put!(out, "// BIP2 has no {kind}. Left out: {}", comment(&item));
        }
    }
    // No name is followed by a parenthesis without a prefix before it.
    if body.contains(" abs(") || body.contains("(abs(") {
        put!(out, "@cpp(include=\"stdlib.h\")\npackage {name}");
        out += "  // Counts a truth value as 0 or 1.\n  extern function int abs(bool)\n";
    } else {
        put!(out, "package {name}");
    }
    Ok(out + &body + "end\n")
}

pub(super) fn caveats(subject: &Subject<'_>, stem: &str) -> Vec<String> {
    let mut caveats = Vec::new();
    let package = package_name(stem);
    if package != stem {
        caveats.push(format!(
            "BIP2 finds a package by the name of its file, and no package can be called {}; name the file {package}.bip",
            quoted(stem)
        ));
    }
    let kinds = left_out(subject).map(|(kind, items)| (!items.is_empty()).then_some(kind));
    let kinds = Vec::from_iter(kinds.into_iter().flatten()).join(" and no ");
    if !kinds.is_empty() {
        caveats.push(format!(
            "BIP2 has no {kinds}; the file lists them in comments"
        ));
    }
    caveats
}

/// What judges a behaviour, and is no part of it.
fn left_out(subject: &Subject<'_>) -> [(&'static str, Vec<String>); 4] {
    let system = subject.system;
    let risks = subject.project.risks.iter();
    let risks = risks.map(|risk| format!("{}: {}", risk.name, risk.when));
    let finals = system.finality.iter().map(|it| system.spell_expr(it, None));
    let requirements = system.components.iter().filter(|it| it.requirement);
    let requirements = requirements.map(|it| format!("that {} is one", it.name));
    let ranges = system
        .variables
        .indices()
        .map(Atom::Variable)
        .filter_map(|atom| {
            let Bounds { low, high } = system.range_of(atom)?;
            Some(format!("{}: {low}..{high}", system.spell_atom(atom)))
        });
    [
        ("risks", risks.collect()),
        ("final states", finals.collect()),
        ("requirements", requirements.collect()),
        ("ranges", ranges.collect()),
    ]
}

fn package_name(stem: &str) -> String {
    let name = ascii(stem);
    let usable = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && !RESERVED.split_whitespace().any(|word| word == name);
    if usable {
        name
    } else {
        format!("model_{name}")
    }
}

fn types(package: &Package<'_>, out: &mut String) {
    let (system, links) = (package.system, &package.links);
    put!(out, "  port type Port()");
    for (id, name) in package.names.components.iter_enumerated() {
        if let Some(view) = package.view(id) {
            let parameters = package.parameters(id, &view).into_iter();
            let parameters = commas(parameters.map(|(kind, name)| format!("{kind} {name}")));
            put!(out, "  port type View_{name}({parameters})");
        }
    }
    let plain = system.labels().filter(|&label| links[label].is_none());
    let mut sizes = BTreeSet::from_iter(plain.map(|label| system.participants(label).len()));
    sizes.extend((package.starts.len() > 1).then_some(system.components.len()));
    for size in sizes {
        let ports = Vec::from_iter((1..=size).map(|index| format!("p{index}")));
        let (typed, ports) = (ports.join(", Port "), ports.join(" "));
        put!(out, "\n  connector type Sync{size}(Port {typed})");
        put!(out, "    define {ports}\n  end");
    }
    for link in links.iter().flatten() {
        link_type(package, link, out);
    }
}

fn link_type(package: &Package<'_>, link: &Link<'_>, out: &mut String) {
    let Package { system, names, .. } = package;
    let port = |id: ComponentId| format!("p_{}", names.components[id]);
    let mut joined = system.participants(link.label).to_vec();
    joined.extend(link.onlookers(system));
    let typed = commas(joined.iter().map(|&id| match &names.components[id] {
        name if link.viewed.contains(&id) => format!("View_{name} p_{name}"),
        name => format!("Port p_{name}"),
    }));
    let ports = Vec::from_iter(joined.into_iter().map(port)).join(" ");

    let printer = package.outer_printer("p_");
    let offers = system.offers(link.label);
    let open = offers
        .filter(|(id, _)| link.pickers.contains(id))
        .map(|(id, edges)| {
            BIP.any((1..).zip(edges).map(|(number, edge): (usize, _)| {
                let picked = holds(&BIP, port(id) + ".pick", number.to_string());
                let guard = looks_out(system, id, edge).then(|| printer.print(&edge.guard));
                BIP.all(std::iter::once(picked).chain(guard))
            }))
        });
    let mut guard = Vec::from_iter(open);
    put!(out, "");
    let ready = |high| [printer.ready(system, high)];
    for (meaning, holds) in printer.restraints(system, &link.rules, link.waits.clone(), ready) {
        put!(out, "  // {meaning}");
        guard.push(BIP.not(holds));
    }
    let down = link.handed.iter().map(|&(to, cell)| {
        let (from, data) = (port(cell.owner(system)), package.data(cell));
        format!("{}.in_{data} = {from}.{data};", port(to))
    });
    let clauses = provided(&BIP.all(guard)) + &block("down", &Vec::from_iter(down));
    let name = &names.labels[link.label];
    put!(out, "  connector type Link_{name}({typed})");
    put!(out, "    define {ports}\n    on {ports}{clauses}\n  end");
}

fn compound(package: &Package<'_>, out: &mut String) {
    let Package { system, names, .. } = package;
    let port = |id: ComponentId, name: &str| format!("c_{}.{name}", names.components[id]);
    put!(out, "\n  compound type Model()");
    for name in &names.components {
        put!(out, "    component Atom_{name} c_{name}()");
    }
    if let count @ 2.. = package.starts.len() {
        let all = || system.components.indices();
        let (size, locals) = (
            system.components.len(),
            Vec::from_iter(all().map(|id| package.local_starts(id).1)),
        );
        for (start, number) in (0..count).zip(1..) {
            let own = |id: ComponentId| format!("start{}", locals[id.index()][start] + 1);
            let ports = commas(all().map(|id| port(id, &own(id))));
            put!(out, "    connector Sync{size} start{number}({ports})");
        }
    }
    for (label, name) in names.labels.iter_enumerated() {
        let taking = system.participants(label).iter();
        let mut ports = Vec::from_iter(taking.map(|&id| port(id, &format!("p_{name}"))));
        let kind = match &package.links[label] {
            None => format!("Sync{}", ports.len()),
            Some(link) => {
                ports.extend(link.onlookers(system).map(|id| port(id, "look")));
                format!("Link_{name}")
            }
        };
        put!(out, "    connector {kind} i_{name}({})", ports.join(", "));
    }
    if system.components.indices().any(|id| package.is_watched(id)) {
        *out += "    // The compiler ignores guards when it warns of a cycle. Those of a cycle never hold together.\n";
    }
    let printer = package.outer_printer("c_");
    for (number, rule) in (1..).zip(&package.priorities) {
        let [low, high] = [&rule.low, &rule.high].map(|side| &names.labels[side.label]);
        let (guard, meaning) = (
            provided(&printer.blocks(rule, [])),
            comment(system.spell_rule(rule)),
        );
        *out += &format!("    priority rule{number} i_{low}:* < i_{high}:*{guard} // {meaning}\n");
    }
    put!(out, "  end");
}
