//! Promela, so that Spin can confirm a verdict. One process takes one interaction in each atomic step.

use super::Subject;
use super::identifiers::{Dialect, Identifiers, all, any, comment};
use crate::model::{Atom, ComponentId, Edge, LabelId, Rule, Value};

pub(super) fn write(subject: &Subject<'_>) -> String {
    let system = subject.system;
    let names = Identifiers::new(system);
    let atom = |atom| match atom {
        Atom::At(component, at) => format!(
            "(at_{} == AT_{})",
            names.components[component], names.locations[component][at]
        ),
        Atom::Variable(variable) => format!("v_{}", names.variables[variable]),
    };
    let model = Model {
        subject,
        names: &names,
        dialect: Dialect {
            atom: &atom,
            same: None,
        },
    };
    // Spin's state vector holds 1,024 bytes unless it is told otherwise.
    let bytes = 64 + 4 * system.components.len() + 2 * system.variables.len();
    let vector = if bytes < 1024 {
        String::new()
    } else {
        format!(" -DVECTORSZ={bytes}")
    };
    let mut out = format!(
        "/* {}, written by Giveway. Verify it with: spin -run{vector} -b -m1000000 FILE\n   \
         A deadlock shows as an invalid end state, and a risk as a violated assertion.\n   \
         If Spin reports that its depth limit was reached, raise -m. */\n",
        comment(subject.title())
    );
    model.declare(&mut out);
    put!(out, "\nactive proctype controller() {{\n  do");
    for (index, risk) in system.risks.iter().enumerate() {
        put!(
            out,
            "  :: atomic {{ RISK_{index} -> assert(!RISK_{index}) }} /* {} */",
            comment(&risk.name)
        );
    }
    for label in system.labels() {
        model.interaction(label, &mut out);
    }
    if system.interactions.is_empty() {
        put!(out, "  :: false");
    }
    out + "  od\n}\n"
}

struct Model<'a> {
    subject: &'a Subject<'a>,
    names: &'a Identifiers,
    dialect: Dialect<'a>,
}

impl Model<'_> {
    fn declare(&self, out: &mut String) {
        let Self {
            subject: Subject { system, .. },
            names,
            dialect,
        } = self;
        for (id, component) in system.components.iter_enumerated() {
            put!(out, "\n/* {} */", comment(&component.name));
            for (index, location) in names.locations[id].iter().enumerate() {
                put!(out, "#define AT_{location} {index}");
            }
            let kind = if component.locations.len() <= 256 {
                "byte"
            } else {
                "int"
            };
            put!(
                out,
                "{kind} at_{} = AT_{};",
                names.components[id],
                names.locations[id][component.initial[0]]
            );
            let needs_copies = component.edges.iter().any(reads_own_update);
            for &variable in &component.variables {
                put!(
                    out,
                    "bool v_{} = {};",
                    names.variables[variable],
                    system.variables[variable].initial
                );
                if needs_copies {
                    put!(out, "bool next_{} = false;", names.variables[variable]);
                }
            }
        }
        put!(out, "");
        for label in system.labels() {
            let offers = system
                .offers(label)
                .map(|(component, edges)| any(edges.map(|edge| dialect.can_take(component, edge))));
            put!(out, "#define READY_{} {}", names.labels[label], all(offers));
        }
        for (index, risk) in system.risks.iter().enumerate() {
            put!(out, "#define RISK_{index} {}", dialect.spell(&risk.when));
        }
    }

    fn interaction(&self, label: LabelId, out: &mut String) {
        let Self {
            subject,
            names,
            dialect,
        } = self;
        let system = subject.system;
        if system.interactions[label].edges.iter().any(Vec::is_empty) {
            put!(
                out,
                "  :: false /* {} is blocked for good */",
                comment(&system.interactions[label].name)
            );
            return;
        }
        // Outside parentheses, a line break would end the statement.
        put!(out, "  :: atomic {{\n    (READY_{}", names.labels[label]);
        for rule @ Rule { low, high } in subject.effective().filter(|rule| rule.low.label == label)
        {
            let places = low
                .at
                .iter()
                .chain(&high.at)
                .map(|&(component, at)| (dialect.atom)(Atom::At(component, at)));
            let blocks = all(places.chain([format!("READY_{}", names.labels[high.label])]));
            put!(
                out,
                "     && !{blocks} /* {} */",
                comment(&system.spell_rule(rule).to_string())
            );
        }
        put!(out, "    ) ->");
        for (component, edges) in system.offers(label) {
            put!(out, "    if");
            for edge in edges {
                put!(
                    out,
                    "    :: {} -> {}",
                    dialect.can_take(component, edge),
                    self.effect(component, edge)
                );
            }
            put!(out, "    fi;");
        }
        put!(out, "    printf(\"{}\\n\")\n  }}", names.labels[label]);
    }

    fn effect(&self, component: ComponentId, edge: &Edge) -> String {
        let names = self.names;
        let mut steps = vec![format!(
            "at_{} = AT_{}",
            names.components[component], names.locations[component][edge.to]
        )];
        let copies = reads_own_update(edge);
        for (variable, value) in &edge.update {
            let target = format!(
                "{}_{}",
                if copies { "next" } else { "v" },
                names.variables[*variable]
            );
            steps.push(match value {
                Value::Any => format!("if :: {target} = false :: {target} = true fi"),
                Value::Of(expr) => format!("{target} = {}", self.dialect.spell(expr)),
            });
        }
        // The copies are cleared, so that they add no states.
        let copied = edge
            .update
            .iter()
            .filter(|_| copies)
            .map(|&(variable, _)| &names.variables[variable]);
        steps.extend(copied.map(|name| format!("v_{name} = next_{name}; next_{name} = false")));
        steps.join("; ")
    }
}

/// Updates are simultaneous, so one that reads what an earlier one writes cannot be done in place.
pub(super) fn reads_own_update(edge: &Edge) -> bool {
    edge.update
        .iter()
        .enumerate()
        .any(|(index, (_, value))| match value {
            Value::Any => false,
            Value::Of(expr) => edge.update[..index]
                .iter()
                .any(|&(written, _)| expr.atoms().contains(&&Atom::Variable(written))),
        })
}
