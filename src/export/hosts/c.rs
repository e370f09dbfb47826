//! Each host's core, in C99 that allocates nothing and calls nothing.

use rustc_hash::FxHashMap;

use super::statements::{Syntax, Writer};
use super::{Deployment, Files, posix, signals};
use crate::deploy::{Block, FAULTS, Program, Storage, Type, Variable};
use crate::export::comment::comment;
use crate::export::dialect::C;

const SYNTAX: Syntax = Syntax {
    dialect: &C,
    comment: "/* $ */",
    assign: "=",
    branch: ["if ($) {", "} else if ($) {", "} else {", "}"],
    repeat: |[k, first, after]| format!("for ({k} = {first}; {k} < {after}; {k}++) {{"),
    end_repeat: "}",
    case: ["switch ($) {", "case $:", "    break;", "}"],
    leave: "break;",
    stop: "return;",
    tell: Some("if (h->tell) h->tell(h, $);"),
};

pub(super) fn files(deployment: &Deployment<'_>) -> Files {
    let system = deployment.plan.system;
    let programs = system
        .hosts
        .indices()
        .map(|host| deployment.plan.program(host));
    let programs = Vec::from_iter(programs);
    let faults = (1..)
        .zip(FAULTS)
        .map(|(code, (name, words))| format!("    GW_{name} = {code}, /* {words} */\n"));
    let shared = include_str!("gw.h")
        .replace(
            "$NUMBER",
            if deployment.is_wide {
                "int64_t"
            } else {
                "int32_t"
            },
        )
        .replace("$FAULTS\n", &String::from_iter(faults));
    let mut files = vec![("gw.h".to_owned(), shared)];
    files.extend(
        programs
            .first()
            .map(|any| ("gw_core.h".to_owned(), protocol(deployment, any))),
    );
    files.extend(posix::shared_files(deployment));
    for program in &programs {
        let stem = &deployment.stems[program.host];
        files.extend([
            (format!("core_{stem}.h"), header(deployment, program)),
            (format!("core_{stem}.c"), source(deployment, program)),
            (format!("host_{stem}.c"), posix::source(deployment, program)),
        ]);
    }
    let banner = deployment.banner();
    for (_, text) in &mut files {
        text.insert_str(0, &format!("/* {banner} */\n"));
    }
    files.push(posix::makefile(deployment));
    files.push(signals::file(programs.iter().flat_map(|program| {
        let host = &*system.hosts[program.host].name;
        (program.variables.iter()).map(move |pin| (host, pin, type_of(pin).to_owned()))
    })));
    files
}

fn type_of(variable: &Variable) -> &'static str {
    let is_short = variable
        .values
        .iter()
        .all(|&value| i16::try_from(value).is_ok());
    match variable.of {
        Type::Truth => "bool",
        Type::Int if variable.storage == Storage::Constant && is_short => "int16_t",
        Type::Int => "int32_t",
        Type::Word => "uint16_t",
        Type::Long => "int64_t",
        Type::Bits => "uint64_t",
        Type::Number => "gw_number",
    }
}

fn declaration(variable: &Variable) -> String {
    let length = variable.length.map(|length| format!("[{length}]"));
    format!(
        "{} {}{}",
        type_of(variable),
        variable.name,
        length.unwrap_or_default()
    )
}

fn remark(variable: &Variable) -> String {
    match format!("{} {}", variable.note, variable.about).trim() {
        "" => String::new(),
        words => format!(" /* {} */", comment(words)),
    }
}

fn members(program: &Program, storage: Storage, out: &mut String) {
    for variable in program.variables.iter().filter(|v| v.storage == storage) {
        put!(out, "    {};{}", declaration(variable), remark(variable));
    }
}

fn function(name: &str) -> String {
    format!("gw_{}", name.replace('@', "model_"))
}

fn functions<'b>(
    deployment: &Deployment<'_>,
    program: &Program,
    blocks: impl IntoIterator<Item = (&'b &'b str, &'b Block)>,
) -> String {
    let storages: FxHashMap<_, _> = program
        .variables
        .iter()
        .map(|v| (&*v.name, v.storage))
        .collect();
    let writer = Writer {
        plan: &deployment.plan,
        syntax: &SYNTAX,
        name: &|word| match (word, storages.get(word)) {
            ("gw_int", _) => Some("(int32_t)".to_owned()),
            ("gw_number", _) => Some("(gw_number)".to_owned()),
            (_, None | Some(Storage::Constant)) => None,
            (_, Some(Storage::Scratch)) => Some(format!("s->{word}")),
            _ => Some(format!("h->{word}")),
        },
        routine: &|name| Err(format!("{}(h, s);", function(name))),
    };
    let mut out = String::new();
    for (name, block) in blocks {
        let mut body = String::new();
        writer.block(block, 1, &mut body);
        put!(
            out,
            "\nstatic void {}(gw_host *h, gw_scratch *s) {{",
            function(name)
        );
        if name.starts_with('@') {
            put!(out, "    (void)h, (void)s;");
        }
        put!(out, "{body}}}");
    }
    out
}

/// The same text for every host, which includes it after its own sizes and tables.
fn protocol(deployment: &Deployment<'_>, any: &Program) -> String {
    let routines = &deployment.plan.protocol.routines;
    let mut out = "typedef struct {\n".to_owned();
    members(any, Storage::Scratch, &mut out);
    put!(out, "}} gw_scratch;\n");
    for name in routines.keys().chain(any.blocks.keys()) {
        put!(
            out,
            "static void {}(gw_host *h, gw_scratch *s);",
            function(name)
        );
    }
    out += &functions(deployment, any, routines);
    include_str!("gw_core.h").replace("$PROTOCOL\n", &out)
}

fn header(deployment: &Deployment<'_>, program: &Program) -> String {
    let (system, pins) = (deployment.plan.system, &deployment.plan.pins);
    let (name, host) = (pins.host(program.host), &system.hosts[program.host]);
    let components = host.components.iter().map(|&c| &*system.components[c].name);
    let mut out = format!(
        "/* The host {}: {}. gw.h says how to wire it. */\n",
        comment(&host.name),
        comment(&Vec::from_iter(components).join(", "))
    );
    put!(
        out,
        "#ifndef GW_CORE_{name}_H\n#define GW_CORE_{name}_H\n\n#include \"gw.h\"\n"
    );
    put!(
        out,
        "/* Its interactions, as `tell` numbers them. */\nenum {{"
    );
    for &label in &program.labels {
        let interaction = &system.interactions[label];
        let kind = if interaction.uncontrollable {
            "An event"
        } else {
            "A command"
        };
        let about = system.about(&interaction.name).unwrap_or_default();
        let words = comment(format!("{kind}. {about}").trim_end());
        put!(
            out,
            "    GW_{name}_{}, /* {words} */",
            pins.label("ON", label)
        );
    }
    put!(
        out,
        "    GW_{name}_INTERACTIONS\n}};\n\n/* Its links. */\nenum {{"
    );
    for link in &program.links {
        let (bytes_in, bytes_out) = (2 * link.words_in, 2 * link.words_out);
        put!(
            out,
            "    GW_{name}_TO_{}, /* Frames of {bytes_in} bytes in, and {bytes_out} out. */",
            pins.host(link.peer)
        );
    }
    let longest = program
        .links
        .iter()
        .map(|link| 2 * link.words_in.max(link.words_out))
        .max();
    put!(
        out,
        "    GW_{name}_LINKS\n}};\n\n#define GW_{name}_FRAME_BYTES {}\n",
        longest.unwrap_or(40)
    );
    put!(
        out,
        "typedef struct gw_host_{name} {{\n    /* Set these before a scan. */"
    );
    members(program, Storage::Input, &mut out);
    put!(
        out,
        "    /* If set, it is called during a scan, and may read the host. */"
    );
    put!(
        out,
        "    void (*tell)(struct gw_host_{name} *, gw_news, int32_t interaction, int64_t clock, int32_t leader);"
    );
    put!(out, "\n    /* Read these after it. */");
    members(program, Storage::Output, &mut out);
    put!(
        out,
        "\n    /* The rest is the core's own, and may change with any export. */"
    );
    members(program, Storage::Kept, &mut out);
    put!(out, "}} gw_host_{name};\n");
    put!(out, "void gw_init_{name}(gw_host_{name} *host);");
    put!(
        out,
        "void gw_receive_{name}(gw_host_{name} *host, int link, const uint8_t *bytes, size_t count);"
    );
    put!(out, "void gw_scan_{name}(gw_host_{name} *host);");
    put!(
        out,
        "size_t gw_send_{name}(gw_host_{name} *host, int link, uint8_t bytes[GW_{name}_FRAME_BYTES]);"
    );
    out + "\n#endif\n"
}

fn source(deployment: &Deployment<'_>, program: &Program) -> String {
    let mut out = posix::preamble(deployment, program) + "\n";
    let mut first_values = String::new();
    for variable in &program.variables {
        let values = variable.values.iter().map(|&value| match variable.of {
            Type::Bits => format!("{value:#x}u"),
            _ => value.to_string(),
        });
        let (name, values) = (&variable.name, Vec::from_iter(values).join(", "));
        match (variable.storage, variable.length, &*values) {
            (Storage::Constant, None, _) => {
                put!(out, "#define {name} {values}{}", remark(variable))
            }
            (Storage::Constant, _, "") => {
                put!(out, "static const {} = {{0}};", declaration(variable))
            }
            (Storage::Constant, ..) => {
                put!(
                    out,
                    "static const {} = {{{values}}};{}",
                    declaration(variable),
                    remark(variable)
                );
            }
            (.., "" | "0") => {}
            _ => put!(first_values, "    h->{name} = {values};"),
        }
    }
    put!(
        out,
        "\nstatic void gw_first_values(gw_host *h) {{\n{first_values}}}\n\n#include \"gw_core.h\""
    );
    out + &functions(deployment, program, &program.blocks)
}
