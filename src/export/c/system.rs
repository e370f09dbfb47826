//! The code that plays the controllers together, and carries their messages along the arrows.

use std::fmt::Write;

use super::Program;
use crate::export::identifiers::Dialect;
use crate::model::Atom;

const DECLARATIONS: &str = "\
extern const char *const gw_names[GW_INTERACTIONS + 1];
extern const unsigned gw_participants[GW_INTERACTIONS + 1];

void gw_system_init(gw_system *all);

/* Exchanges the messages, and counts for each interaction the participants that find it enabled. */
void gw_system_vote(const gw_system *all, unsigned votes[GW_INTERACTIONS + 1]);

void gw_system_step(gw_system *all, gw_interaction interaction, gw_choose choose, void *context);

/* The name of a risk that holds, or a null pointer. */
const char *gw_system_risk(const gw_system *all);

/* Prints each component's location and its true variables, with no line break. */
void gw_system_print(const gw_system *all);
";

pub(super) fn header(program: &Program<'_>) -> String {
    let mut out = "/* All controllers in one process, for simulation. */\n#ifndef GW_SYSTEM_H\n#define GW_SYSTEM_H\n\n".to_owned();
    for name in &program.names.components {
        put!(out, "#include \"controller_{name}.h\"");
    }
    put!(out, "\ntypedef struct {{");
    for name in &program.names.components {
        put!(out, "    gw_state_{name} c_{name};");
    }
    out + "} gw_system;\n\n" + DECLARATIONS + "\n#endif\n"
}

pub(super) fn source(program: &Program<'_>) -> String {
    let Program { system, names, .. } = program;
    let mut out = "#include <stdio.h>\n\n#include \"system.h\"\n\nconst char *const gw_names[GW_INTERACTIONS + 1] = {\n".to_owned();
    for interaction in &system.interactions {
        put!(out, "    {},", literal(&interaction.name));
    }
    let counts: String = system
        .labels()
        .map(|label| format!("{}, ", system.participants(label).len()))
        .collect();
    put!(
        out,
        "    \"\"\n}};\n\nconst unsigned gw_participants[GW_INTERACTIONS + 1] = {{{counts}0}};"
    );

    put!(out, "\nvoid gw_system_init(gw_system *all)\n{{");
    for name in &names.components {
        put!(out, "    gw_init_{name}(&all->c_{name});");
    }
    put!(out, "}}");
    vote(program, &mut out);

    put!(
        out,
        "\n/* A controller ignores an interaction that is not its own. */"
    );
    put!(
        out,
        "void gw_system_step(gw_system *all, gw_interaction interaction, gw_choose choose, void *context)\n{{"
    );
    for name in &names.components {
        put!(
            out,
            "    gw_step_{name}(&all->c_{name}, interaction, choose, context);"
        );
    }
    put!(out, "}}");
    observers(program, &mut out);
    out
}

fn vote(program: &Program<'_>, out: &mut String) {
    let names = &program.names;
    put!(
        out,
        "\nvoid gw_system_vote(const gw_system *all, unsigned votes[GW_INTERACTIONS + 1])\n{{"
    );
    put!(
        out,
        "    for (int i = 0; i <= GW_INTERACTIONS; i++) votes[i] = 0;\n    (void)all;"
    );
    for (id, name) in names
        .components
        .iter_enumerated()
        .filter(|&(id, _)| !program.alphabets[id].is_empty())
    {
        let announce = |other| format!("gw_announce_{0}(&all->c_{0})", names.components[other]);
        let messages: Vec<_> = program.informers(id).into_iter().map(announce).collect();
        let messages = if messages.is_empty() {
            "0".to_owned()
        } else {
            messages.join(",\n            ")
        };
        put!(
            out,
            "    {{\n        const gw_inbox_{name} inbox = {{\n            {messages}\n        }};"
        );
        for &label in &program.alphabets[id] {
            put!(
                out,
                "        votes[DO_{0}] += gw_enabled_{name}(&all->c_{name}, &inbox, DO_{0});",
                names.labels[label]
            );
        }
        put!(out, "    }}");
    }
    put!(out, "}}");
}

fn observers(program: &Program<'_>, out: &mut String) {
    let Program { system, names, .. } = program;
    let atom = |atom| {
        let owner = &names.components[system.owner(atom)];
        match atom {
            Atom::At(component, at) => format!(
                "gw_at(all->c_{owner}.at, AT_{})",
                names.locations[component][at]
            ),
            Atom::Variable(variable) => format!("all->c_{owner}.v_{}", names.variables[variable]),
        }
    };
    let dialect = Dialect {
        atom: &atom,
        same: Some("gw_same"),
    };
    put!(
        out,
        "\nconst char *gw_system_risk(const gw_system *all)\n{{\n    (void)all;"
    );
    for risk in &system.risks {
        put!(
            out,
            "    if ({}) return {};",
            dialect.spell(&risk.when),
            literal(&risk.name)
        );
    }
    put!(
        out,
        "    return NULL;\n}}\n\nvoid gw_system_print(const gw_system *all)\n{{"
    );
    for (id, component) in system.components.iter_enumerated() {
        let spelled = |atom| literal(&format!(" {}", system.spell_atom(atom)));
        let places: Vec<_> = component
            .locations
            .indices()
            .map(|at| spelled(Atom::At(id, at)))
            .collect();
        put!(
            out,
            "    {{\n        static const char *const places[] = {{{}}};",
            places.join(", ")
        );
        put!(
            out,
            "        fputs(places[all->c_{}.at], stdout);\n    }}",
            names.components[id]
        );
        for variable in component
            .variables
            .iter()
            .map(|&variable| Atom::Variable(variable))
        {
            put!(
                out,
                "    if ({}) fputs({}, stdout);",
                atom(variable),
                spelled(variable)
            );
        }
    }
    put!(out, "}}");
}

/// A string literal in plain ASCII, within the length that every C99 compiler takes.
fn literal(text: &str) -> String {
    let mut out = String::from('"');
    for byte in text[..text.floor_char_boundary(1000)].bytes() {
        if byte.is_ascii_alphanumeric() || b" _@.,-".contains(&byte) {
            out.push(byte.into())
        } else {
            _ = write!(out, "\\{byte:03o}")
        }
    }
    out + "\""
}
