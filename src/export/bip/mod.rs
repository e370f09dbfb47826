//! BIP2 source: an atom for each component, a rendezvous for each interaction, and the priorities.
//!
//! An atom sees only its own data. Whatever reads more goes into the interaction's connector; see [`link`].

mod atom;
mod limits;
mod link;

use std::collections::BTreeSet;

use index_vec::IndexVec;
use link::Link;

use super::comment::comment;
use super::dialect::{BIP, Cell, holds};
use super::{ExportError, Subject};
use crate::explicit::State;
use crate::model::expr::{Code, Printer};
use crate::model::identifiers::{Identifiers, ascii};
use crate::model::names::quoted;
use crate::model::{Atom, ComponentId, Expr, LabelId, Rule, System};

/// Those of the grammar, and the words that the compiler was found to reject as a package.
const RESERVED: &str = "as at atom bool clock component compound connector const data define do down else end error \
    export extern false fi float from function if ignore initial int internal invariant on operator package place \
    port priority provided refine remember string sync then to true type unit up use";

/// BIP2 wants a package in a file of its own name, so `stem` should be the file's.
pub(super) fn write(subject: &Subject<'_>, stem: &str) -> Result<String, ExportError> {
    limits::check(subject)?;
    let system = subject.system;
    let links = link::links(subject);
    let priorities = subject.effective().filter(|&rule| {
        links[rule.low.label]
            .as_ref()
            .is_none_or(|link| !link.rules.contains(&rule))
    });
    let package = Package {
        system,
        names: subject.identifiers(),
        starts: limits::starts(system)?,
        priorities: priorities.collect(),
        links,
    };
    let mut body = String::new();
    package.types(&mut body);
    for component in system.components.indices() {
        atom::write(&package, component, &mut body);
    }
    package.compound(&mut body);

    let mut out = format!(
        "// {}, written by Giveway. The root is Model().\n",
        comment(subject.title())
    );
    for (kind, items) in left_out(subject) {
        for item in items {
            put!(out, "// BIP2 has no {kind}. Left out: {}", comment(&item));
        }
    }
    // No name is followed by a parenthesis without a prefix before it.
    if body.contains(" abs(") || body.contains("(abs(") {
        put!(
            out,
            "@cpp(include=\"stdlib.h\")\npackage {}",
            package_name(stem)
        );
        put!(
            out,
            "  // Counts a truth value as 0 or 1.\n  extern function int abs(bool)"
        );
    } else {
        put!(out, "package {}", package_name(stem));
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
    let kinds = left_out(subject)
        .into_iter()
        .filter(|(_, items)| !items.is_empty());
    let kinds: Vec<_> = kinds.map(|(kind, _)| kind).collect();
    if !kinds.is_empty() {
        caveats.push(format!(
            "BIP2 has no {}; the file lists them in comments",
            kinds.join(" and no ")
        ));
    }
    caveats
}

/// What judges a behaviour, and is no part of it.
fn left_out(subject: &Subject<'_>) -> [(&'static str, Vec<String>); 4] {
    let system = subject.system;
    let risks = subject.project.risks.iter();
    let finals = system.finality.iter();
    let requirements = system
        .components
        .iter()
        .filter(|component| component.requirement);
    let ranges = system
        .variables
        .iter_enumerated()
        .filter_map(|(id, variable)| {
            let range = variable.range?;
            Some(format!(
                "{}: {}..{}",
                system.spell_atom(Atom::Variable(id)),
                range.low,
                range.high
            ))
        });
    [
        (
            "risks",
            risks
                .map(|risk| format!("{}: {}", risk.name, risk.when))
                .collect(),
        ),
        (
            "final states",
            finals
                .map(|finality| system.spell_expr(finality, None))
                .collect(),
        ),
        (
            "requirements",
            requirements
                .map(|component| format!("that {} is one", component.name))
                .collect(),
        ),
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

struct Package<'a> {
    system: &'a System,
    names: Identifiers,
    /// Never empty. If there are several, each is a connector of all atoms.
    starts: Vec<State>,
    links: IndexVec<LabelId, Option<Link<'a>>>,
    /// The rules that are not part of a link.
    priorities: Vec<&'a Rule>,
}

impl Package<'_> {
    /// The name of a cell's data in its own atom.
    fn data(&self, cell: Cell) -> String {
        match cell {
            Cell::Location(component) => format!("where_{}", self.names.components[component]),
            Cell::Variable(variable) => format!("v_{}", self.names.variables[variable]),
        }
    }

    fn type_of(&self, cell: Cell) -> &'static str {
        match cell {
            Cell::Variable(variable) if self.system.variables[variable].range.is_none() => "bool",
            _ => "int",
        }
    }

    /// An atom of an expression, whose cell has the name `data`.
    fn reading(atom: Atom, data: String) -> Code {
        match atom {
            Atom::At(_, at) => holds(&BIP, data, at.index().to_string()),
            Atom::Variable(_) => Code::operand(data),
        }
    }

    /// BIP2 has no definitions, so each is written out, and a number keeps its name as a comment.
    fn printer<'p>(&'p self, atom: impl Fn(Atom) -> Code + 'p) -> Printer<'p, Atom> {
        Printer::of(self.system, &BIP, atom).with_names(|term| match term.expr {
            Expr::Number(value) => Some(format!("{value} /* {} */", ascii(&term.name))),
            _ => None,
        })
    }

    /// Whether a priority's guard reads a component's location.
    fn is_watched(&self, id: ComponentId) -> bool {
        let mut sides = self
            .priorities
            .iter()
            .flat_map(|rule| [&rule.low, &rule.high]);
        sides.any(|side| side.location_of(id).is_some())
    }

    fn types(&self, out: &mut String) {
        let system = self.system;
        put!(out, "  port type Port()");
        for (id, name) in self.names.components.iter_enumerated() {
            if let Some(view) = self.view(id) {
                let parameters = view
                    .parameters(self)
                    .map(|(kind, name)| format!("{kind} {name}"));
                put!(
                    out,
                    "  port type View_{name}({})",
                    Vec::from_iter(parameters).join(", ")
                );
            }
        }
        let plain = system.labels().filter(|&label| self.links[label].is_none());
        let mut sizes: BTreeSet<_> = plain
            .map(|label| system.participants(label).len())
            .collect();
        sizes.extend((self.starts.len() > 1).then_some(system.components.len()));
        for size in sizes {
            let ports: Vec<_> = (1..=size).map(|index| format!("p{index}")).collect();
            put!(
                out,
                "\n  connector type Sync{size}(Port {})",
                ports.join(", Port ")
            );
            put!(out, "    define {}\n  end", ports.join(" "));
        }
        for link in self.links.iter().flatten() {
            link.write(self, out);
        }
    }

    fn compound(&self, out: &mut String) {
        let Self { system, names, .. } = self;
        put!(out, "\n  compound type Model()");
        for name in &names.components {
            put!(out, "    component Atom_{name} c_{name}()");
        }
        if self.starts.len() > 1 {
            self.start_connectors(out);
        }
        for (label, name) in names.labels.iter_enumerated() {
            let taking = system.participants(label).iter();
            let mut ports: Vec<_> = taking
                .map(|&id| format!("c_{}.p_{name}", names.components[id]))
                .collect();
            let kind = match &self.links[label] {
                None => format!("Sync{}", ports.len()),
                Some(link) => {
                    ports.extend(
                        link.onlookers(system)
                            .map(|id| format!("c_{}.look", names.components[id])),
                    );
                    format!("Link_{name}")
                }
            };
            put!(out, "    connector {kind} i_{name}({})", ports.join(", "));
        }
        if system.components.indices().any(|id| self.is_watched(id)) {
            put!(
                out,
                "    // The compiler ignores guards when it warns of a cycle. Those of a cycle never hold together."
            );
        }
        for (index, rule) in self.priorities.iter().enumerate() {
            self.priority(index + 1, rule, out);
        }
        put!(out, "  end");
    }

    fn start_connectors(&self, out: &mut String) {
        let components = self.names.components.iter_enumerated();
        let ports: Vec<_> = components
            .map(|(id, name)| (name, atom::local_starts(self, id).1))
            .collect();
        for start in 0..self.starts.len() {
            let ports = ports
                .iter()
                .map(|(name, local)| format!("c_{name}.start{}", local[start] + 1));
            let ports: Vec<_> = ports.collect();
            put!(
                out,
                "    connector Sync{} start{}({})",
                ports.len(),
                start + 1,
                ports.join(", ")
            );
        }
    }

    fn priority(&self, number: usize, rule: &Rule, out: &mut String) {
        let Self { system, names, .. } = self;
        let Rule { low, high } = rule;
        let printer = self.printer(|atom| {
            let owner = &names.components[system.owner(atom)];
            Self::reading(atom, format!("c_{owner}.{}", self.data(atom.into())))
        });
        put!(
            out,
            "    priority rule{number} i_{}:* < i_{}:*{} // {}",
            names.labels[low.label],
            names.labels[high.label],
            provided(&printer.blocks(rule, [])),
            comment(&system.spell_rule(rule).to_string())
        );
    }
}

fn provided(condition: &Code) -> String {
    match &*condition.text {
        "true" => String::new(),
        _ => format!(" provided ({condition})"),
    }
}

/// `keyword { statements }`, unless there are none.
fn block(keyword: &str, statements: &[String]) -> String {
    match statements {
        [] => String::new(),
        _ => format!(" {keyword} {{ {} }}", statements.join(" ")),
    }
}
