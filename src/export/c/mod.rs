//! C99 local controllers. Each can read only the messages that its arrows allow, since its inbox holds no others.

mod controller;
mod program;
mod system;

use controller::Controller;
use program::Program;

use super::comment::comment;
use super::output::MARK;
use super::{ExportError, Subject};

/// The files of the folder, as name and text.
pub(super) fn write(subject: &Subject<'_>) -> Result<Vec<(String, String)>, ExportError> {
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
    Ok(files
        .into_iter()
        .map(|(name, text)| (name, format!("{banner}{text}")))
        .collect())
}

const HELPERS: &str = "\
/* The environment: returns one of the choices 0 to count - 1. */
typedef unsigned (*gw_choose)(void *context, unsigned count);

/* A truth value in arithmetic. */
static inline gw_number gw_count(bool truth) { return truth; }
";

fn protocol(program: &Program<'_>) -> String {
    let Program { system, names, .. } = program;
    let mut out = "/* The interactions, and the message that each component sends in every cycle.\n \
                   * These controllers need one arbiter for the whole system, which picks one enabled interaction at a time.\n \
                   * If each decides for itself, two can act on the same view, and a risk can hold. For controllers that\n \
                   * agree among themselves, export with --format hosts. */\n\
                   #ifndef GW_PROTOCOL_H\n#define GW_PROTOCOL_H\n\n#include <stdbool.h>\n\ntypedef enum {\n"
        .to_owned();
    for label in &names.labels {
        put!(out, "    DO_{label},");
    }
    put!(out, "    GW_INTERACTIONS\n}} gw_interaction;\n");
    put!(
        out,
        "/* It holds all that the model can compute. */\ntypedef {} gw_number;\n",
        program.number
    );
    out += HELPERS;
    for (id, name) in names.components.iter_enumerated() {
        let component = &system.components[id];
        put!(out, "\n/* {} */", comment(&component.name));
        put!(
            out,
            "typedef enum {{ AT_{} }} gw_location_{name};",
            names.locations[id].raw.join(", AT_")
        );
        put!(out, "typedef struct {{\n    gw_location_{name} at;");
        for variable in program.told_variables(id) {
            put!(out, "    {}", program.field(variable));
        }
        for label in program.announced(id) {
            put!(out, "    bool offers_{};", names.labels[label]);
        }
        put!(out, "}} gw_message_{name};");
    }
    out + "\n#endif\n"
}
