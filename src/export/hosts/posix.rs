//! The program around each C core: its names as text, for the log and for standard input, and the Makefile.

use super::{Deployment, Files};
use crate::deploy::{FAULTS, Plan, Program, Storage};
use crate::export::text::{lines, text_if};
use crate::model::{Atom, Bounds, ComponentId, HostId, LabelId};

/// Names are letters, digits and `_`, so they need no escapes in C or in JSON.
fn strings<'a>(names: impl Iterator<Item = &'a str>) -> String {
    String::from_iter(names.map(|name| format!("\"{name}\", ")))
}

pub(super) fn shared_files(deployment: &Deployment<'_>) -> Files {
    let hosts = deployment.plan.system.hosts.iter().map(|host| &*host.name);
    let faults = strings(FAULTS.iter().map(|(_, words)| *words)).replace("\", ", "\",\n    ");
    let program = include_str!("gw_program.h").replace("$HOSTS", &strings(hosts));
    let posix = include_str!("gw_posix.h").to_owned();
    vec![
        ("gw_program.h".into(), program.replace("$FAULTS", &faults)),
        ("gw_posix.h".into(), posix),
    ]
}

pub(super) fn makefile(deployment: &Deployment<'_>) -> (String, String) {
    let programs = String::from_iter(deployment.stems.iter().map(|stem| format!(" host_{stem}")));
    let text = format!(
        "# {}
CFLAGS ?= -std=c99 -O2 -Wall -Wextra
PROGRAMS ={programs}

all: $(PROGRAMS)

$(PROGRAMS): host_%: host_%.c core_%.c core_%.h gw.h gw_core.h gw_program.h gw_posix.h
\t$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< core_$*.c $(LDLIBS)

clean:
\trm -f $(PROGRAMS)

.PHONY: all clean\n",
        deployment.banner()
    );
    ("Makefile".to_owned(), text)
}

/// Gives the shared headers their names for this host.
pub(super) fn preamble(deployment: &Deployment<'_>, program: &Program) -> String {
    let name = deployment.plan.pins.host(program.host);
    let stem = &deployment.stems[program.host];
    format!(
        "#include \"core_{stem}.h\"\n\ntypedef gw_host_{name} gw_host;\n#define GW(function) gw_##function##_{name}\n"
    )
}

pub(super) fn source(deployment: &Deployment<'_>, program: &Program) -> String {
    let (plan, host) = (&deployment.plan, program.host);
    let (system, components) = (plan.system, &plan.system.hosts[host].components);
    let peers = String::from_iter(plan.peers(host).map(|peer| format!("{}, ", peer.index())));
    let inputs = program
        .variables
        .iter()
        .filter(|it| it.storage == Storage::Input);
    let inputs = Vec::from_iter(inputs.filter(|pin| pin.name.contains('_')));
    let pins = lines(&inputs, |pin| {
        let Bounds { low, high } = pin.range.unwrap_or(Bounds::TRUTH);
        format!("    PIN({}, {low}, {high}), \\", pin.name)
    });
    let mut participants = Vec::new();
    let labels = lines(&program.labels, |&label| {
        let (interaction, trigger) = (&system.interactions[label], plan.pins.trigger(label));
        let (pin, whim) = match inputs.iter().position(|pin| pin.name == trigger) {
            Some(k) => (k as i64, whim(plan, host, label)),
            None => (-1, "NEVER"),
        };
        let (name, is_event) = (&interaction.name, interaction.uncontrollable);
        let first = participants.len();
        let own = interaction.participants.iter();
        let own = own.flat_map(|c| components.binary_search(c));
        participants.extend(own.map(|k| format!("{k}, ")).chain(["-1, ".to_owned()]));
        format!("    {{\"{name}\", {is_event}, {pin}, {whim}, {first}}}, \\")
    });
    let cases = lines(components.iter().enumerate(), |(k, &component)| {
        format!("    case {k}:\n{}        break;", printing(plan, component))
    });
    let (preamble, participants) = (preamble(deployment, program), participants.concat());
    let (me, links, components) = (host.index(), program.links.len(), components.len());
    format!(
        r#"#define _POSIX_C_SOURCE 200809L
{preamble}#define ME {me}
#define PEERS {peers}
#define LINKS {links}
#define COMPONENTS {components}
#define PINS \
{pins}
#define LABELS \
{labels}
#define PARTICIPANTS {participants}

#include "gw_program.h"

static void print_component(const gw_host *h, int component) {{
    (void)h;
    switch (component) {{
{cases}    }}
    say("}}}}");
}}

#include "gw_posix.h"
"#
    )
}

/// The statements that print a component's state as JSON, but for its closing braces.
fn printing(plan: &Plan<'_>, component: ComponentId) -> String {
    let (automaton, pins) = (&plan.system.components[component], &plan.pins);
    let name = &automaton.name;
    let mut calls = vec![format!(r#"say("\"{name}\": {{\"location\": \"")"#)];
    for (at, name) in automaton.locations.iter_enumerated() {
        let test = format!("if (h->{}) ", pins.state(Atom::At(component, at)));
        calls.push(text_if(automaton.locations.len() > 1, test) + &format!("say(\"{name}\")"));
    }
    calls.push(r#"say("\", \"variables\": {")"#.to_owned());
    for (k, &id) in automaton.variables.iter().enumerate() {
        let (variable, pin) = (&plan.system.variables[id], pins.state(Atom::Variable(id)));
        let key = format!(r#"{}\"{}\": "#, text_if(k > 0, ", "), variable.name);
        let kind = variable.range.map_or("truth", |_| "number");
        calls.push(format!("say(\"{key}\"), say_{kind}(h->{pin})"));
    }
    lines(calls, |call| format!("        {call};"))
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
        let ways_out = Vec::from_iter(edges.filter(|e| e.to != e.from).map(|e| e.from));
        let mut others = system.components[component].edges.iter();
        others.any(|other| ways_out.contains(&other.from) && !plan.is_local(other.label, host))
    });
    if has_rival { "SLOWLY" } else { "SOON" }
}
