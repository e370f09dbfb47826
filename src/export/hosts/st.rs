//! Each host as a function block in IEC 61131-3 Structured Text.
//!
//! It keeps to the second edition, which has no methods: the protocol's routines are written out where they are done.

use rustc_hash::FxHashSet;

use super::statements::{Syntax, Writer};
use super::unit::{Unit, frame_types, full_type, unit_text};
use super::{Deployment, Files, plcopen};
use crate::deploy::{Block, Plan, Program, Statement, Storage, Type, Variable, set, when};
use crate::export::dialect::STRUCTURED_TEXT;
use crate::model::expr::{Code, Dialect};

const SYNTAX: Syntax = Syntax {
    dialect: &STRUCTURED_TEXT,
    comment: "(* $ *)",
    assign: ":=",
    branch: ["IF $ THEN", "ELSIF $ THEN", "ELSE", "END_IF;"],
    repeat: |[k, first, after]| match after.parse::<i64>() {
        Ok(after) => format!("FOR {k} := {first} TO {} DO", after - 1),
        Err(_) => format!("FOR {k} := {first} TO {after} - 1 DO"),
    },
    end_repeat: "END_FOR;",
    case: ["CASE $ OF", "$:", "", "END_CASE;"],
    leave: "EXIT;",
    stop: "RETURN;",
    tell: None,
};

const WIDE: Syntax = Syntax {
    dialect: &Dialect {
        count: Some(|truth| Code::operand(format!("BOOL_TO_LINT({truth})"))),
        ..STRUCTURED_TEXT
    },
    ..SYNTAX
};

type Parameter = (&'static str, Type);

/// The protocol's functions, as in `gw_core.h`: each one's name, result, parameters and value.
const FUNCTIONS: [(&str, Type, &[Parameter], &str); 8] = {
    use Type::{Bits, Int, Long, Truth};
    [
        ("next", Long, &[("a", Long)], "(a + 1) MOD 281474976710656"),
        (
            "after",
            Truth,
            &[("a", Long), ("b", Long)],
            "(b - a + 281474976710656) MOD 281474976710656 > 140737488355328",
        ),
        (
            "older",
            Truth,
            &[("a", Long), ("host_a", Int), ("b", Long), ("host_b", Int)],
            "giveway_after(b, a) OR (a = b AND host_a < host_b)",
        ),
        (
            "join",
            Long,
            &[("a", Int), ("b", Int), ("c", Int)],
            "DINT_TO_LINT(a) + 65536 * (DINT_TO_LINT(b) + 65536 * DINT_TO_LINT(c))",
        ),
        (
            "part",
            Int,
            &[("a", Long), ("k", Int)],
            "LINT_TO_DINT(SEL(k = 0, SEL(k = 1, a / 4294967296, a / 65536), a) MOD 65536)",
        ),
        (
            "seal",
            Int,
            &[("a", Int), ("b", Int), ("c", Int), ("e", Int)],
            "(1 + a + 3 * b + 5 * c + 7 * e) MOD 65521",
        ),
        ("union", Bits, &[("a", Bits), ("b", Bits)], "a OR b"),
        (
            "clash",
            Truth,
            &[
                ("reads_a", Bits),
                ("writes_a", Bits),
                ("reads_b", Bits),
                ("writes_b", Bits),
            ],
            "((writes_a AND reads_b) OR (writes_b AND reads_a)) <> 16#0",
        ),
    ]
};

pub(super) fn files(deployment: &Deployment<'_>) -> Files {
    let (plan, banner) = (&deployment.plan, deployment.banner());
    let input = |&(name, of): &Parameter| Variable::new(name, Storage::Input, of);
    let functions = FUNCTIONS.map(|(name, result, parameters, value)| Unit {
        name: format!("giveway_{name}"),
        note: String::new(),
        result: Some(result),
        variables: parameters.iter().map(input).collect(),
        body: format!("giveway_{name} := {value};\n"),
    });
    let needs = |host| plan.peers(host).next().map_or(&[][..], |_| &functions);
    let blocks = Vec::from_iter(plan.system.hosts.indices().map(|host| match needs(host) {
        [] => block(deployment, plan.plain_program(host)),
        _ => block(deployment, plan.program(host)),
    }));
    let mut common = format!("(* {banner} *)\n(* What the blocks of hosts with links use. *)\n");
    let frames = frame_types(&blocks);
    for (words, name) in &frames {
        let last = words - 1;
        put!(common, "TYPE {name} : ARRAY[0..{last}] OF WORD; END_TYPE");
    }
    if !frames.is_empty() {
        common.extend(functions.iter().map(|unit| unit_text(deployment, unit)));
    }
    let mut files = vec![("common.st".to_owned(), common)];
    for ((host, stem), block) in deployment.stems.iter_enumerated().zip(&blocks) {
        let text = format!("(* {banner} *){}", unit_text(deployment, block));
        let project = plcopen::project(deployment, needs(host), block);
        files.push((format!("{stem}.st"), text));
        files.push((format!("{stem}.xml"), project));
    }
    let variables = blocks.iter().map(|block| &block.variables);
    files.push(deployment.signals(variables, |pin| full_type(deployment, pin)));
    files
}

/// A whole scan. It declares a pin for each frame, and copies those to and from the protocol.
fn scan(plan: &Plan<'_>, program: &mut Program) -> Block {
    let routine = |name: &str| Statement::Do(name.to_owned());
    if program.links.is_empty() {
        return vec![routine("scan")];
    }
    let count = |counter: &str, after: &str, body| {
        Statement::For([counter, "0", after].map(Into::into), body)
    };
    let [take, give] = [("from", Storage::Input), ("to", Storage::Output)].map(|(way, storage)| {
        let arms = program.links.iter().map(|link| {
            let pin = format!("{way}_{}", plan.pins.host(link.peer));
            let (words, copy) = match storage {
                Storage::Input => (
                    link.words_in,
                    set("frame[k]", format!("WORD_TO_DINT({pin}[k])")),
                ),
                _ => (
                    link.words_out,
                    set(format!("{pin}[k]"), "DINT_TO_WORD(frame[k])"),
                ),
            };
            let peer = &plan.system.hosts[link.peer].name;
            let note = format!("The latest frame {way} {peer}.");
            program.variables.push(Variable {
                length: Some(words),
                ..Variable::new(pin, storage, Type::Word).noted(note)
            });
            vec![
                set("size", words.to_string()),
                count("k", "size", vec![copy]),
            ]
        });
        Statement::Case("link".into(), arms.enumerate().collect())
    });
    let receive = when("frame[0] != 0", vec![routine("receive")]);
    vec![
        count("link", "LINKS", vec![take, receive]),
        routine("scan"),
        count("link", "LINKS", vec![routine("send"), give]),
    ]
}

fn block(deployment: &Deployment<'_>, mut program: Program) -> Unit {
    let (plan, is_wide, host) = (&deployment.plan, deployment.is_wide, program.host);
    let scan = scan(plan, &mut program);
    let writer = Writer {
        plan,
        syntax: if is_wide { &WIDE } else { &SYNTAX },
        name: &|word| match word {
            "gw_int" | "gw_number" if !is_wide => Some(String::new()),
            "gw_int" => Some("LINT_TO_DINT".to_owned()),
            "gw_number" => Some("DINT_TO_LINT".to_owned()),
            _ => Some(format!("giveway_{}", word.strip_prefix("gw_")?)),
        },
        routine: &|name| {
            let routine = plan.protocol.routines.get(name);
            program.blocks.get(name).or(routine).ok_or_else(String::new)
        },
    };
    let mut body = String::new();
    writer.block(&scan, 0, &mut body);
    let used = FxHashSet::from_iter(body.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    let mut variables = std::mem::take(&mut program.variables);
    variables.retain(|variable| variable.is_pin() || used.contains(&*variable.name));
    let (name, members) = (&plan.system.hosts[host].name, deployment.members(host));
    Unit {
        name: format!("gw_{}", plan.pins.host(host)),
        note: format!(
            "Call it once a scan. It is no safety-rated system. The host {name}: {members}."
        ),
        result: None,
        variables,
        body,
    }
}
