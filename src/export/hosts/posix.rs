//! The program around each C core: its names as text, for the log and for standard input, and the Makefile.

use super::{Deployment, Files};
use crate::deploy::{FAULTS, Plan, Program, Storage};
use crate::model::{Atom, Bounds, HostId, LabelId};

/// Names are letters, digits and `_`, so they need no escapes in C or in JSON.
fn strings<'a>(names: impl Iterator<Item = &'a str>) -> String {
    String::from_iter(names.map(|name| format!("\"{name}\", ")))
}

pub(super) fn shared_files(deployment: &Deployment<'_>) -> Files {
    let hosts = deployment.plan.system.hosts.iter().map(|host| &*host.name);
    let program = include_str!("gw_program.h")
        .replace("$HOSTS", &strings(hosts))
        .replace(
            "$FAULTS",
            &strings(FAULTS.iter().map(|(_, words)| *words)).replace("\", ", "\",\n    "),
        );
    vec![
        ("gw_program.h".to_owned(), program),
        (
            "gw_posix.h".to_owned(),
            include_str!("gw_posix.h").to_owned(),
        ),
    ]
}

pub(super) fn makefile(deployment: &Deployment<'_>) -> (String, String) {
    let mut out = format!(
        "# {}\nCFLAGS ?= -std=c99 -O2 -Wall -Wextra\n",
        deployment.banner()
    );
    let programs = deployment.stems.iter().map(|stem| format!(" host_{stem}"));
    put!(
        out,
        "PROGRAMS ={}\n\nall: $(PROGRAMS)\n",
        String::from_iter(programs)
    );
    put!(
        out,
        "$(PROGRAMS): host_%: host_%.c core_%.c core_%.h gw.h gw_core.h gw_program.h gw_posix.h"
    );
    put!(
        out,
        "\t$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< core_$*.c $(LDLIBS)\n"
    );
    put!(out, "clean:\n\trm -f $(PROGRAMS)\n\n.PHONY: all clean");
    ("Makefile".to_owned(), out)
}

/// Gives the shared headers their names for this host.
pub(super) fn preamble(deployment: &Deployment<'_>, program: &Program) -> String {
    let (name, stem) = (
        deployment.plan.pins.host(program.host),
        &deployment.stems[program.host],
    );
    format!(
        "#include \"core_{stem}.h\"\n\ntypedef gw_host_{name} gw_host;\n#define GW(function) gw_##function##_{name}\n"
    )
}

pub(super) fn source(deployment: &Deployment<'_>, program: &Program) -> String {
    let (plan, host) = (&deployment.plan, program.host);
    let (system, components) = (plan.system, &plan.system.hosts[host].components);
    let mut out = "#define _POSIX_C_SOURCE 200809L\n".to_owned() + &preamble(deployment, program);
    let peers = program
        .links
        .iter()
        .map(|link| format!("{}, ", link.peer.index()));
    put!(
        out,
        "#define ME {}\n#define PEERS {}",
        host.index(),
        String::from_iter(peers)
    );
    put!(
        out,
        "#define LINKS {}\n#define COMPONENTS {}",
        program.links.len(),
        components.len()
    );

    put!(out, "#define PINS \\");
    let pins = program
        .variables
        .iter()
        .filter(|pin| pin.storage == Storage::Input && pin.name.contains('_'));
    let pins = Vec::from_iter(pins);
    for pin in &pins {
        let Bounds { low, high } = pin.range.unwrap_or(Bounds::TRUTH);
        put!(out, "    PIN({}, {low}, {high}), \\", pin.name);
    }

    put!(out, "\n#define LABELS \\");
    let mut participants = Vec::new();
    for &label in &program.labels {
        let interaction = &system.interactions[label];
        let pin = plan.pins.label(
            if interaction.uncontrollable {
                "ev"
            } else {
                "want"
            },
            label,
        );
        let pin = pins.iter().position(|other| other.name == pin);
        let whim = if pin.is_some() {
            whim(plan, host, label)
        } else {
            "NEVER"
        };
        let (name, first) = (&interaction.name, participants.len());
        put!(
            out,
            "    {{\"{name}\", {}, {}, {whim}, {first}}}, \\",
            interaction.uncontrollable,
            pin.map_or(-1, |k| k as i64)
        );
        let own = interaction
            .participants
            .iter()
            .flat_map(|c| components.binary_search(c));
        participants.extend(own.map(|k| format!("{k}, ")).chain(["-1, ".to_owned()]));
    }
    put!(
        out,
        "\n#define PARTICIPANTS {}\n\n#include \"gw_program.h\"\n",
        participants.concat()
    );

    put!(
        out,
        "static void print_component(const gw_host *h, int component) {{\n    (void)h;\n    switch (component) {{"
    );
    for (k, &component) in components.iter().enumerate() {
        let automaton = &system.components[component];
        put!(
            out,
            "    case {k}:\n        say(\"\\\"{}\\\": {{\\\"location\\\": \\\"\");",
            automaton.name
        );
        for (at, name) in automaton.locations.iter_enumerated() {
            match automaton.locations.len() {
                1 => put!(out, "        say(\"{name}\");"),
                _ => put!(
                    out,
                    "        if (h->{}) say(\"{name}\");",
                    plan.pins.state(Atom::At(component, at))
                ),
            }
        }
        put!(out, "        say(\"\\\", \\\"variables\\\": {{\");");
        for (k, &id) in automaton.variables.iter().enumerate() {
            let (variable, pin) = (&system.variables[id], plan.pins.state(Atom::Variable(id)));
            let (comma, kind) = (
                if k > 0 { ", " } else { "" },
                variable.range.map_or("truth", |_| "number"),
            );
            put!(
                out,
                "        say(\"{comma}\\\"{}\\\": \"), say_{kind}(h->{pin});",
                variable.name
            );
        }
        put!(out, "        break;");
    }
    out + "    }\n    say(\"}}\");\n}\n\n#include \"gw_posix.h\"\n"
}

/// When a simulation lets an interaction happen. A step that needs no other host would always beat one that does,
/// so where they compete it hesitates.
fn whim(plan: &Plan<'_>, host: HostId, label: LabelId) -> &'static str {
    let system = plan.system;
    if !plan.is_local(label, host) {
        let is_made_up = system.interactions[label].uncontrollable && plan.home(label) == host;
        return if is_made_up { "ALWAYS" } else { "NEVER" };
    }
    let has_rival = system.offers(label).any(|(component, edges)| {
        let shared = system.components[component].edges.iter();
        let mut shared = shared.filter(|other| !plan.is_local(other.label, host));
        shared.any(|other| {
            edges
                .clone()
                .any(|edge| edge.from == other.from && edge.to != edge.from)
        })
    });
    if has_rival { "SLOWLY" } else { "SOON" }
}
