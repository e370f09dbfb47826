//! C99 local controllers. Each can read only the messages that its arrows allow, since its inbox holds no others.

mod controller;
mod program;
mod system;

use controller::Controller;
use program::Program;

use super::output::MARK;
use super::text::{commas, comment, lines};
use super::{ExportError, Files, Subject};

pub(super) fn write(subject: &Subject<'_>) -> Result<Files, ExportError> {
    let program = Program::new(subject)?;
    let mut files = vec![
        ("protocol.h".to_owned(), protocol(&program)),
        ("system.h".to_owned(), system::header(&program)),
        ("system.c".to_owned(), system::source(&program)),
        ("main.c".to_owned(), include_str!("runner.c").to_owned()),
    ];
    for (id, name) in program.names.components.iter_enumerated() {
        let controller = Controller::new(&program, id);
        files.push((format!("controller_{name}.h"), controller.header()));
        files.push((format!("controller_{name}.c"), controller.source()));
    }
    let banner = format!("/* {MARK} Model: {}. */\n", comment(subject.title()));
    for (_, text) in &mut files {
        text.insert_str(0, &banner);
    }
    Ok(files)
}

fn protocol(program: &Program<'_>) -> String {
    let (names, number) = (&program.names, program.number);
    let labels = lines(&names.labels, |label| format!("    DO_{label},"));
    let mut out = format!(
        "/* The interactions, and the message that each component sends in every cycle.
 * These controllers need one arbiter for the whole system, which picks one enabled interaction at a time.
 * If each decides for itself, two can act on the same view, and a risk can hold. For controllers that
 * agree among themselves, export with --format hosts. */
#ifndef GW_PROTOCOL_H
#define GW_PROTOCOL_H

#include <stdbool.h>

typedef enum {{
{labels}    GW_INTERACTIONS
}} gw_interaction;

/* It holds all that the model can compute. */
typedef {number} gw_number;

/* The environment: returns one of the choices 0 to count - 1. */
typedef unsigned (*gw_choose)(void *context, unsigned count);

/* A truth value in arithmetic. */
static inline gw_number gw_count(bool truth) {{ return truth; }}\n"
    );
    for (id, name) in names.components.iter_enumerated() {
        let locations = commas(&names.locations[id]);
        put!(
            out,
            "\n/* {} */",
            comment(&program.system.components[id].name)
        );
        put!(out, "typedef enum {{ {locations} }} gw_location_{name};");
        put!(out, "typedef struct {{\n    gw_location_{name} at;");
        out += &lines(program.told_variables(id), |v| program.field(v));
        for label in program.announced(id) {
            put!(out, "    bool offers_{};", names.labels[label]);
        }
        put!(out, "}} gw_message_{name};");
    }
    out + "\n#endif\n"
}
