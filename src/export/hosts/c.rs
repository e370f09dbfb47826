//! Each host's core, in C99 that allocates nothing and calls nothing.

use rustc_hash::FxHashMap;

use super::statements::{Syntax, Writer};
use super::{Deployment, Files, posix};
use crate::deploy::{Block, FAULTS, Link, Program, Storage, Type, Variable};
use crate::export::dialect::C;
use crate::export::text::{commas, comment, lines};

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
    let plan = &deployment.plan;
    let programs = Vec::from_iter(plan.system.hosts.indices().map(|host| plan.program(host)));
    let faults = lines((1..).zip(FAULTS), |(code, (name, words))| {
        format!("    GW_{name} = {code}, /* {words} */")
    });
    let bits = if deployment.is_wide { 64 } else { 32 };
    let shared = include_str!("gw.h").replace("$NUMBER", &format!("int{bits}_t"));
    let mut files = vec![("gw.h".to_owned(), shared.replace("$FAULTS\n", &faults))];
    if let Some(any) = programs.first() {
        files.push(("gw_core.h".to_owned(), protocol(deployment, any)));
    }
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
    let variables = programs.iter().map(|program| &program.variables);
    files.push(deployment.signals(variables, |pin| type_of(pin).to_owned()));
    files
}

fn type_of(variable: &Variable) -> &'static str {
    let is_short = variable.values.iter().all(|&it| i16::try_from(it).is_ok());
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
    match variable.length {
        Some(length) => format!("{} {}[{length}]", type_of(variable), variable.name),
        None => format!("{} {}", type_of(variable), variable.name),
    }
}

fn remark(variable: &Variable) -> String {
    match &*variable.words() {
        "" => String::new(),
        words => format!(" /* {} */", comment(words)),
    }
}

fn members(program: &Program, storage: Storage) -> String {
    let variables = program.variables.iter().filter(|v| v.storage == storage);
    lines(variables, |v| {
        format!("    {};{}", declaration(v), remark(v))
    })
}

fn function(name: &str) -> String {
    format!("gw_{}", name.replace('@', "model_"))
}

fn signature(name: &str) -> String {
    format!("static void {}(gw_host *h, gw_scratch *s)", function(name))
}

fn functions<'b>(
    deployment: &Deployment<'_>,
    program: &Program,
    blocks: impl IntoIterator<Item = (&'b &'b str, &'b Block)>,
) -> String {
    let storages = FxHashMap::from_iter(program.variables.iter().map(|v| (&*v.name, v.storage)));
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
        put!(out, "\n{} {{", signature(name));
        if name.starts_with('@') {
            put!(out, "    (void)h, (void)s;");
        }
        writer.block(block, 1, &mut out);
        put!(out, "}}");
    }
    out
}

/// The same text for every host, which includes it after its own sizes and tables.
fn protocol(deployment: &Deployment<'_>, any: &Program) -> String {
    let routines = &deployment.plan.protocol.routines;
    let scratch = members(any, Storage::Scratch);
    let names = routines.keys().chain(any.blocks.keys());
    let mut out = format!("typedef struct {{\n{scratch}}} gw_scratch;\n\n");
    out += &lines(names, |name| signature(name) + ";");
    out += &functions(deployment, any, routines);
    include_str!("gw_core.h").replace("$PROTOCOL\n", &out)
}

fn header(deployment: &Deployment<'_>, program: &Program) -> String {
    let (system, pins, host) = (deployment.plan.system, &deployment.plan.pins, program.host);
    let (name, title) = (pins.host(host), comment(&system.hosts[host].name));
    let components = comment(deployment.members(host));
    let labels = lines(&program.labels, |&label| {
        let interaction = &system.interactions[label];
        let about = system.about(&interaction.name).unwrap_or_default();
        let words = match interaction.uncontrollable {
            true => format!("An event. {about}"),
            false => format!("A command. {about}"),
        };
        let label = pins.label("ON", label);
        format!("    GW_{name}_{label}, /* {} */", comment(words.trim_end()))
    });
    let links = lines(&program.links, |link| {
        let (peer, inward, outward) = (pins.host(link.peer), 2 * link.words_in, 2 * link.words_out);
        format!("    GW_{name}_TO_{peer}, /* Frames of {inward} bytes in, and {outward} out. */")
    });
    let longest = 2 * Link::longest_frame(&program.links);
    let [inputs, outputs, kept] =
        [Storage::Input, Storage::Output, Storage::Kept].map(|it| members(program, it));
    format!(
        "/* The host {title}: {components}. gw.h says how to wire it. */
#ifndef GW_CORE_{name}_H
#define GW_CORE_{name}_H

#include \"gw.h\"

/* Its interactions, as `tell` numbers them. */
enum {{
{labels}    GW_{name}_INTERACTIONS
}};

/* Its links. */
enum {{
{links}    GW_{name}_LINKS
}};

#define GW_{name}_FRAME_BYTES {longest}

typedef struct gw_host_{name} {{
    /* Set these before a scan. */
{inputs}    /* If set, it is called during a scan, and may read the host. */
    void (*tell)(struct gw_host_{name} *, gw_news, int32_t interaction, int64_t clock, int32_t leader);

    /* Read these after it. */
{outputs}
    /* The rest is the core's own, and may change with any export. */
{kept}}} gw_host_{name};

void gw_init_{name}(gw_host_{name} *host);
void gw_receive_{name}(gw_host_{name} *host, int link, const uint8_t *bytes, size_t count);
void gw_scan_{name}(gw_host_{name} *host);
size_t gw_send_{name}(gw_host_{name} *host, int link, uint8_t bytes[GW_{name}_FRAME_BYTES]);

#endif\n"
    )
}

fn source(deployment: &Deployment<'_>, program: &Program) -> String {
    let mut out = posix::preamble(deployment, program) + "\n";
    let mut first_values = String::new();
    for variable in &program.variables {
        let values = variable.values.iter().map(|&value| match variable.of {
            Type::Bits => format!("{value:#x}u"),
            _ => value.to_string(),
        });
        let (name, values) = (&variable.name, commas(values));
        let (table, remark) = (declaration(variable), remark(variable));
        match (variable.storage, variable.length, &*values) {
            (Storage::Constant, None, _) => put!(out, "#define {name} {values}{remark}"),
            (Storage::Constant, _, "") => put!(out, "static const {table} = {{0}};"),
            (Storage::Constant, ..) => put!(out, "static const {table} = {{{values}}};{remark}"),
            (.., "" | "0") => {}
            _ => put!(first_values, "    h->{name} = {values};"),
        }
    }
    put!(out, "\nstatic void gw_first_values(gw_host *h) {{");
    put!(out, "{first_values}}}\n\n#include \"gw_core.h\"");
    out + &functions(deployment, program, &program.blocks)
}
