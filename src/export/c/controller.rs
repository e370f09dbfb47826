//! The header and the source of one component's controller.

use super::Program;
use crate::export::identifiers::{Dialect, all, any, comment};
use crate::model::{Atom, ComponentId, Edge, LabelId, Rule, Value};

/// The declarations of the four functions.
fn signatures(name: &str) -> [String; 4] {
    [
        format!("void gw_init_{name}(gw_state_{name} *self)"),
        format!("gw_message_{name} gw_announce_{name}(const gw_state_{name} *self)"),
        format!(
            "bool gw_enabled_{name}(const gw_state_{name} *self, const gw_inbox_{name} *inbox, gw_interaction interaction)"
        ),
        format!(
            "bool gw_step_{name}(gw_state_{name} *self, gw_interaction interaction, gw_choose choose, void *context)"
        ),
    ]
}

pub(super) fn header(program: &Program<'_>, id: ComponentId) -> String {
    let names = &program.names;
    let name = &names.components[id];
    let mut out = format!(
        "/* The local controller of {}. */\n",
        comment(&program.system.components[id].name)
    );
    put!(
        out,
        "#ifndef GW_CONTROLLER_{name}_H\n#define GW_CONTROLLER_{name}_H\n\n#include \"protocol.h\"\n"
    );
    put!(out, "typedef struct {{\n    gw_location_{name} at;");
    for &variable in &program.system.components[id].variables {
        put!(out, "    bool v_{};", names.variables[variable]);
    }
    put!(
        out,
        "}} gw_state_{name};\n\n/* All that it needs to hear in a cycle. Each sender has an arrow to it. */\ntypedef struct {{"
    );
    let informers = program.informers(id);
    for &other in &informers {
        put!(out, "    gw_message_{0} from_{0};", names.components[other]);
    }
    if informers.is_empty() {
        put!(out, "    char nothing;");
    }
    let [init, announce, enabled, step] = signatures(name);
    put!(
        out,
        "}} gw_inbox_{name};\n\n{init};\n\n/* 1. The moves that it intends, for all whom it informs. */\n{announce};\n"
    );
    put!(
        out,
        "/* 2. Is this interaction of its own ready, with no rule against it? */\n{enabled};\n"
    );
    put!(
        out,
        "/* 3. Takes the step that its participants agreed on; false if it has no transition for it. */\n{step};\n\n#endif"
    );
    out
}

pub(super) fn source(program: &Program<'_>, id: ComponentId) -> String {
    let names = &program.names;
    let (name, component) = (&names.components[id], &program.system.components[id]);
    let [init, announce, enabled, step] = signatures(name);
    let atom = |atom| match atom {
        Atom::At(_, at) => format!("(self->at == AT_{})", names.locations[id][at]),
        Atom::Variable(variable) => format!("self->v_{}", names.variables[variable]),
    };
    let dialect = Dialect {
        atom: &atom,
        same: Some("gw_same"),
    };
    let edges = |label: LabelId| {
        component
            .edges
            .iter()
            .enumerate()
            .filter(move |(_, edge)| edge.label == label)
    };

    let mut out = format!(
        "#include \"controller_{name}.h\"\n\n{init}\n{{\n    self->at = AT_{};\n",
        names.locations[id][component.initial[0]]
    );
    for &variable in &component.variables {
        put!(
            out,
            "    self->v_{} = {};",
            names.variables[variable],
            program.system.variables[variable].initial
        );
    }

    put!(
        out,
        "}}\n\n{announce}\n{{\n    gw_message_{name} message;\n    message.at = self->at;"
    );
    for &label in &program.alphabets[id] {
        put!(
            out,
            "    message.offers_{} = {};",
            names.labels[label],
            any(edges(label).map(|(_, edge)| dialect.can_take(id, edge)))
        );
    }

    put!(
        out,
        "    return message;\n}}\n\n{enabled}\n{{\n    const gw_message_{name} own = gw_announce_{name}(self);"
    );
    put!(
        out,
        "    (void)own;\n    (void)inbox;\n    switch (interaction) {{"
    );
    for &label in &program.alphabets[id] {
        decision(program, id, label, &mut out);
    }

    let most = program.alphabets[id]
        .iter()
        .map(|&label| edges(label).count())
        .fold(1, usize::max);
    put!(
        out,
        "    default:\n        return false;\n    }}\n}}\n\n{step}\n{{"
    );
    put!(
        out,
        "    gw_state_{name} next = *self;\n    unsigned open[{most}] = {{0}}, count = 0;\n    switch (interaction) {{"
    );
    for &label in &program.alphabets[id] {
        put!(out, "    case DO_{}:", names.labels[label]);
        for (index, edge) in edges(label) {
            put!(
                out,
                "        if {} open[count++] = {index};",
                dialect.can_take(id, edge)
            );
        }
        put!(out, "        break;");
    }
    put!(
        out,
        "    default:\n        break;\n    }}\n    if (count == 0) return false;"
    );
    put!(
        out,
        "    switch (open[count > 1 ? choose(context, count) % count : 0]) {{"
    );
    for (index, edge) in component.edges.iter().enumerate() {
        put!(out, "    case {index}:");
        effect(program, id, edge, &dialect, &mut out);
    }
    out + "    default:\n        break;\n    }\n    *self = next;\n    return true;\n}\n"
}

/// The case that says whether one interaction is enabled.
fn decision(program: &Program<'_>, id: ComponentId, label: LabelId, out: &mut String) {
    let Program { system, names, .. } = program;
    let message = |from: ComponentId| {
        if from == id {
            "own".to_owned()
        } else {
            format!("inbox->from_{}", names.components[from])
        }
    };
    let ready = |label: LabelId| {
        system
            .participants(label)
            .iter()
            .map(move |&from| format!("{}.offers_{}", message(from), names.labels[label]))
    };
    put!(out, "    case DO_{}:", names.labels[label]);
    for rule @ Rule { low, high } in &program.rules_by_low[label] {
        let places =
            low.at.iter().chain(&high.at).map(|&(from, at)| {
                format!("{}.at == AT_{}", message(from), names.locations[from][at])
            });
        let blocks: indexmap::IndexSet<_> = places.chain(ready(high.label)).collect();
        put!(
            out,
            "        /* {} */",
            comment(&system.spell_rule(rule).to_string())
        );
        put!(
            out,
            "        if ({}) return false;",
            Vec::from_iter(blocks).join(" && ")
        );
    }
    put!(out, "        return {};", all(ready(label)));
}

fn effect(
    program: &Program<'_>,
    id: ComponentId,
    edge: &Edge,
    dialect: &Dialect<'_>,
    out: &mut String,
) {
    put!(
        out,
        "        next.at = AT_{};",
        program.names.locations[id][edge.to]
    );
    for (variable, value) in &edge.update {
        let value = match value {
            Value::Any => "choose(context, 2) != 0".to_owned(),
            Value::Of(expr) => dialect.spell(expr),
        };
        put!(
            out,
            "        next.v_{} = {value};",
            program.names.variables[*variable]
        );
    }
    put!(out, "        break;");
}
