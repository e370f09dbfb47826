//! The code that plays the controllers together, and carries their messages along the arrows.

use std::fmt::Write;

use super::program::{Program, TOLERANCE};
use crate::deploy::has_several_starts;
use crate::export::text::{commas, lines, text_if};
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
    let names = &program.names.components;
    let includes = lines(names, |name| format!("#include \"controller_{name}.h\""));
    let members = lines(names, |name| format!("    gw_state_{name} c_{name};"));
    format!(
        "/* All controllers in one process, for simulation. */
#ifndef GW_SYSTEM_H
#define GW_SYSTEM_H

{includes}
typedef struct {{
{members}}} gw_system;

{DECLARATIONS}
#endif\n"
    )
}

pub(super) fn source(program: &Program<'_>) -> String {
    let Program { system, names, .. } = program;
    let interactions = &system.interactions;
    let labels = lines(interactions, |it| format!("    {},", literal(&it.name)));
    let counts = interactions.iter().map(|it| it.participants.len());
    let counts = commas(counts.chain([0]));
    let holder = |owner: ComponentId| format!("all->c_{}.", names.components[owner]);
    let printer = &program.printer(holder);
    let [is_start, is_final] = [Some(&system.initial_when), system.finality.as_ref()].map(|it| {
        let condition = it.unwrap_or(&Expr::Constant(false));
        let definitions = program.define([condition], printer);
        format!("{definitions}    return {};", printer.print(condition))
    });
    let all = || names.components.iter_enumerated();
    let inits = lines(all(), |(_, name)| {
        format!("    gw_init_{name}(&all->c_{name});")
    });
    let choosers = all().filter(|&(id, _)| has_several_starts(system, id));
    let starts = lines(choosers, |(_, name)| {
        format!("    gw_start_{name}(&all->c_{name}, choose, context);")
    });
    let voters = || all().filter(|&(id, _)| !program.alphabets[id].is_empty());
    let inboxes = lines(voters(), |(id, _)| inbox(program, id));
    let votes = lines(voters(), |(id, _)| vote(program, id));
    let readers = all().filter(|&(id, _)| program.steps_read_others(id));
    let before = lines(readers, |(_, name)| {
        format!("    const gw_inbox_{name} before_{name} = inbox_{name}(all);")
    });
    let steps = lines(all(), |(id, name)| {
        let heard = text_if(program.steps_read_others(id), format!("&before_{name}, "));
        format!("    gw_step_{name}(&all->c_{name}, {heard}interaction, choose, context);")
    });
    let (failures, print) = (failures(program, printer), print(program, printer));
    format!(
        "#include <stdio.h>

#include \"system.h\"

{TOLERANCE}
const char *const gw_names[GW_INTERACTIONS + 1] = {{
{labels}    \"\"
}};

const unsigned gw_participants[GW_INTERACTIONS + 1] = {{{counts}}};

void gw_system_init(gw_system *all)
{{
{inits}}}

bool gw_system_start(gw_system *all, gw_choose choose, void *context)
{{
    (void)choose;
    (void)context;
    gw_system_init(all);
{starts}{is_start}
}}
{inboxes}
void gw_system_vote(const gw_system *all, unsigned votes[GW_INTERACTIONS + 1])
{{
    for (int i = 0; i <= GW_INTERACTIONS; i++) votes[i] = 0;
    (void)all;
{votes}}}

/* A controller ignores an interaction that is not its own. */
void gw_system_step(gw_system *all, gw_interaction interaction, gw_choose choose, void *context)
{{
{before}{steps}}}
{failures}
bool gw_system_is_final(const gw_system *all)
{{
    (void)all;
{is_final}
}}

void gw_system_print(const gw_system *all)
{{
{print}}}\n"
    )
}

/// The function that collects what one controller hears.
fn inbox(program: &Program<'_>, id: ComponentId) -> String {
    let name = &program.names.components[id];
    let messages = lines(&program.informers[id], |&other| {
        let other = &program.names.components[other];
        format!("    inbox.from_{other} = gw_announce_{other}(&all->c_{other});")
    });
    let filler = text_if(
        messages.is_empty(),
        "    inbox.nothing = 0;\n    (void)all;\n",
    );
    format!(
        "\nstatic gw_inbox_{name} inbox_{name}(const gw_system *all)
{{
    gw_inbox_{name} inbox;
{messages}{filler}    return inbox;
}}"
    )
}

/// The block that asks one controller about each of its interactions.
fn vote(program: &Program<'_>, id: ComponentId) -> String {
    let name = &program.names.components[id];
    let votes = lines(&program.alphabets[id], |&label| {
        let label = format!("DO_{}", program.names.labels[label]);
        format!("        votes[{label}] += gw_enabled_{name}(&all->c_{name}, &inbox, {label});")
    });
    format!("    {{\n        const gw_inbox_{name} inbox = inbox_{name}(all);\n{votes}    }}")
}

fn failures(program: &Program<'_>, printer: &Printer<'_, Atom>) -> String {
    let system = program.system;
    let finder = |function: &str, read: Vec<&Expr<Atom>>, cases: Vec<(Code, String)>| {
        let definitions = program.define(read, printer);
        let cases = lines(cases, |(condition, name)| {
            format!("    if ({condition}) return {};", literal(&name))
        });
        format!(
            "\nconst char *gw_system_{function}(const gw_system *all)
{{
    (void)all;
{definitions}{cases}    return NULL;
}}\n"
        )
    };
    let overflows = system
        .variables
        .indices()
        .map(Atom::Variable)
        .filter_map(|atom| {
            let outside = printer.outside(printer.atom(&atom), system.range_of(atom)?, None);
            Some((outside, system.spell_atom(atom)))
        });
    let risks = system.risks.iter();
    let risks = risks.map(|risk| (&risk.when, (printer.print(&risk.when), risk.name.clone())));
    let (conditions, risks) = risks.unzip();
    let breaches = system.breachable().map(|label| {
        let name = system.interactions[label].name.clone();
        (printer.breached(system, label), name)
    });
    let offers = system.breachable().flat_map(|label| system.offers(label));
    let guards = offers.flat_map(|(_, edges)| edges).map(|edge| &edge.guard);
    finder("overflow", Vec::new(), overflows.collect())
        + &finder("risk", conditions, risks)
        + &finder("breach", guards.collect(), breaches.collect())
}

fn print(program: &Program<'_>, printer: &Printer<'_, Atom>) -> String {
    let (system, mut out) = (program.system, String::new());
    let spelled = |atom| literal(&format!(" {}", system.spell_atom(atom)));
    for (id, component) in system.components.iter_enumerated() {
        let places = component.locations.indices().map(|at| Atom::At(id, at));
        let (places, owner) = (commas(places.map(spelled)), &program.names.components[id]);
        out += &format!("    {{\n        static const char *const places[] = {{{places}}};\n");
        out += &format!("        fputs(places[all->c_{owner}.at], stdout);\n    }}\n");
        for &v in &component.variables {
            let (name, value) = (spelled(Atom::Variable(v)), printer.atom(&Atom::Variable(v)));
            let Some(range) = system.variables[v].range else {
                put!(out, "    if ({value}) fputs({name}, stdout);");
                continue;
            };
            out += "    ";
            for (number, term) in (range.low..).zip(&*system.variables[v].values) {
                let call = format!("printf(\"%s=%s\", {name}, {})", literal(&term.name));
                out += &format!("if ({value} == {number}) {call};\n    else ");
            }
            put!(out, "printf(\"%s=%lld\", {name}, (long long){value});");
        }
    }
    out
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
