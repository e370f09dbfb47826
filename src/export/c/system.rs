//! The code that plays the controllers together, and carries their messages along the arrows.

use std::fmt::Write;

use super::program::{Program, TOLERANCE};
use crate::model::expr::{Code, Printer};
use crate::model::{Atom, ComponentId, Expr};

const DECLARATIONS: &str = "\
extern const char *const gw_names[GW_INTERACTIONS + 1];
extern const unsigned gw_participants[GW_INTERACTIONS + 1];

/* The first start. */
void gw_system_init(gw_system *all);

/* The start that the environment chooses; false if initial_when excludes it. */
bool gw_system_start(gw_system *all, gw_choose choose, void *context);

/* Exchanges the messages, and counts for each interaction the participants that agree to it. */
void gw_system_vote(const gw_system *all, unsigned votes[GW_INTERACTIONS + 1]);

void gw_system_step(gw_system *all, gw_interaction interaction, gw_choose choose, void *context);

/* The name of a variable that is outside its range, or a null pointer. Nothing else may be asked of such a state. */
const char *gw_system_overflow(const gw_system *all);

/* The name of a risk that holds, or a null pointer. */
const char *gw_system_risk(const gw_system *all);

/* The name of an uncontrollable interaction that only a requirement stops, or a null pointer. */
const char *gw_system_breach(const gw_system *all);

bool gw_system_is_final(const gw_system *all);

/* Prints each component's location, its true variables and its numbers, with no line break. */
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
    let mut out = format!("#include <stdio.h>\n\n#include \"system.h\"\n\n{TOLERANCE}\n");
    put!(out, "const char *const gw_names[GW_INTERACTIONS + 1] = {{");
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
    let holder = |owner: ComponentId| format!("all->c_{}.", names.components[owner]);
    let printer = &program.printer(holder);
    start(program, printer, &mut out);
    vote(program, &mut out);
    step(program, &mut out);
    failures(program, printer, &mut out);
    print(program, printer, &mut out);
    out
}

fn start(program: &Program<'_>, printer: &Printer<'_, Atom>, out: &mut String) {
    let components = &program.names.components;
    put!(out, "\nvoid gw_system_init(gw_system *all)\n{{");
    for name in components {
        put!(out, "    gw_init_{name}(&all->c_{name});");
    }
    put!(
        out,
        "}}\n\nbool gw_system_start(gw_system *all, gw_choose choose, void *context)\n{{"
    );
    put!(
        out,
        "    (void)choose;\n    (void)context;\n    gw_system_init(all);"
    );
    for (id, name) in components.iter_enumerated() {
        if program.has_several_starts(id) {
            put!(out, "    gw_start_{name}(&all->c_{name}, choose, context);");
        }
    }
    answer(program, &program.system.initial_when, printer, out);
}

/// Ends a function with the value of a condition.
fn answer(
    program: &Program<'_>,
    condition: &Expr<Atom>,
    printer: &Printer<'_, Atom>,
    out: &mut String,
) {
    program.define([condition], printer, out);
    put!(out, "    return {};\n}}", printer.print(condition));
}

fn vote(program: &Program<'_>, out: &mut String) {
    let names = &program.names;
    let voters = || {
        names
            .components
            .iter_enumerated()
            .filter(|&(id, _)| !program.alphabets[id].is_empty())
    };
    for (id, name) in voters() {
        put!(
            out,
            "\nstatic gw_inbox_{name} inbox_{name}(const gw_system *all)\n{{"
        );
        put!(out, "    gw_inbox_{name} inbox;");
        for &other in &program.informers[id] {
            put!(
                out,
                "    inbox.from_{0} = gw_announce_{0}(&all->c_{0});",
                names.components[other]
            );
        }
        if program.informers[id].is_empty() {
            put!(out, "    inbox.nothing = 0;\n    (void)all;");
        }
        put!(out, "    return inbox;\n}}");
    }
    put!(
        out,
        "\nvoid gw_system_vote(const gw_system *all, unsigned votes[GW_INTERACTIONS + 1])\n{{"
    );
    put!(
        out,
        "    for (int i = 0; i <= GW_INTERACTIONS; i++) votes[i] = 0;\n    (void)all;"
    );
    for (id, name) in voters() {
        put!(
            out,
            "    {{\n        const gw_inbox_{name} inbox = inbox_{name}(all);"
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

fn step(program: &Program<'_>, out: &mut String) {
    put!(
        out,
        "\n/* A controller ignores an interaction that is not its own. */"
    );
    put!(
        out,
        "void gw_system_step(gw_system *all, gw_interaction interaction, gw_choose choose, void *context)\n{{"
    );
    let mut calls = String::new();
    for (id, name) in program.names.components.iter_enumerated() {
        let mut inbox = String::new();
        if program.steps_read_others(id) {
            put!(
                out,
                "    const gw_inbox_{name} before_{name} = inbox_{name}(all);"
            );
            inbox = format!("&before_{name}, ");
        }
        put!(
            calls,
            "    gw_step_{name}(&all->c_{name}, {inbox}interaction, choose, context);"
        );
    }
    put!(out, "{calls}}}");
}

fn failures(program: &Program<'_>, printer: &Printer<'_, Atom>, out: &mut String) {
    let system = program.system;
    let mut finder = |function: &str, read: Vec<&Expr<Atom>>, cases: Vec<(Code, String)>| {
        put!(
            out,
            "\nconst char *gw_system_{function}(const gw_system *all)\n{{\n    (void)all;"
        );
        program.define(read, printer, out);
        for (condition, name) in cases {
            put!(out, "    if ({condition}) return {};", literal(&name));
        }
        put!(out, "    return NULL;\n}}");
    };

    let overflows = system
        .variables
        .iter_enumerated()
        .filter_map(|(id, variable)| {
            let range = variable.range?;
            let outside = printer.outside(printer.atom(&Atom::Variable(id)), range, None);
            Some((outside, system.spell_atom(Atom::Variable(id))))
        });
    finder("overflow", Vec::new(), overflows.collect());

    let risks = system.risks.iter();
    let cases = risks
        .clone()
        .map(|risk| (printer.print(&risk.when), risk.name.clone()));
    finder(
        "risk",
        risks.map(|risk| &risk.when).collect(),
        cases.collect(),
    );

    let breaches = system.breachable().map(|label| {
        let name = system.interactions[label].name.clone();
        (printer.breached(system, label), name)
    });
    let offers = system.breachable().flat_map(|label| system.offers(label));
    let guards = offers.flat_map(|(_, edges)| edges).map(|edge| &edge.guard);
    finder("breach", guards.collect(), breaches.collect());

    put!(
        out,
        "\nbool gw_system_is_final(const gw_system *all)\n{{\n    (void)all;"
    );
    answer(
        program,
        system.finality.as_ref().unwrap_or(&Expr::Constant(false)),
        printer,
        out,
    );
}

fn print(program: &Program<'_>, printer: &Printer<'_, Atom>, out: &mut String) {
    let system = program.system;
    let spelled = |atom| literal(&format!(" {}", system.spell_atom(atom)));
    put!(out, "\nvoid gw_system_print(const gw_system *all)\n{{");
    for (id, component) in system.components.iter_enumerated() {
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
            program.names.components[id]
        );
        for &variable in &component.variables {
            let name = spelled(Atom::Variable(variable));
            let value = printer.atom(&Atom::Variable(variable));
            match system.variables[variable].range {
                None => put!(out, "    if ({value}) fputs({name}, stdout);"),
                Some(range) => {
                    out.push_str("    ");
                    for (number, term) in (range.low..).zip(&*system.variables[variable].values) {
                        let shown = literal(&term.name);
                        _ = write!(
                            out,
                            "if ({value} == {number}) printf(\"%s=%s\", {name}, {shown});\n    else "
                        );
                    }
                    put!(out, "printf(\"%s=%lld\", {name}, (long long){value});");
                }
            }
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
