//! Each host as a function block in IEC 61131-3 Structured Text.
//!
//! It keeps to the second edition, which has no methods: the protocol's routines are written out where they are done.

use rustc_hash::FxHashSet;

use super::statements::{Syntax, Writer};
use super::unit::{Unit, frame_types, full_type, unit_text};
use super::{Deployment, Files, plcopen, signals};
use crate::deploy::{Link, Program, Statement, Storage, Type, Variable};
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
    let functions = FUNCTIONS.map(|(name, result, parameters, value)| Unit {
        name: format!("giveway_{name}"),
        note: String::new(),
        result: Some(result),
        variables: (parameters
            .iter()
            .map(|&(name, of)| Variable::new(name, Storage::Input, of)))
        .collect(),
        body: format!("giveway_{name} := {value};\n"),
    });
    let needs = |host| {
        if plan.peers(host).next().is_some() {
            &functions[..]
        } else {
            &[]
        }
    };
    let blocks = Vec::from_iter(plan.system.hosts.indices().map(|host| match needs(host) {
        [] => block(deployment, plan.plain_program(host)),
        _ => block(deployment, plan.program(host)),
    }));
    let mut common = format!("(* {banner} *)\n(* What the blocks of hosts with links use. *)\n");
    let frames = frame_types(&blocks);
    for (words, name) in &frames {
        put!(
            common,
            "TYPE {name} : ARRAY[0..{}] OF WORD; END_TYPE",
            words - 1
        );
    }
    if !frames.is_empty() {
        common.extend(functions.iter().map(|unit| unit_text(deployment, unit)));
    }
    let mut files = vec![("common.st".to_owned(), common)];
    for ((host, stem), block) in deployment.stems.iter_enumerated().zip(&blocks) {
        let text = format!("(* {banner} *){}", unit_text(deployment, block));
        let project = plcopen::project(deployment, needs(host), block);
        files.extend([
            (format!("{stem}.st"), text),
            (format!("{stem}.xml"), project),
        ]);
    }
    files.push(signals::file(
        plan.system
            .hosts
            .iter()
            .zip(&blocks)
            .flat_map(|(host, block)| {
                (block.variables.iter()).map(|pin| (&*host.name, pin, full_type(deployment, pin)))
            }),
    ));
    files
}

fn block(deployment: &Deployment<'_>, mut program: Program) -> Unit {
    let (plan, is_wide) = (&deployment.plan, deployment.is_wide);
    let system = plan.system;
    let mut scan = vec![Statement::Do("scan".into())];
    if !program.links.is_empty() {
        let mut exchange =
            |prefix: &str, storage, words: fn(&Link) -> usize, copy: fn(&str) -> [String; 2]| {
                let arms = program.links.iter().enumerate().map(|(k, link)| {
                    let name = format!("{prefix}_{}", plan.pins.host(link.peer));
                    let note = format!(
                        "The latest frame {prefix} {}.",
                        system.hosts[link.peer].name
                    );
                    let [target, value] = copy(&format!("{name}[k]"));
                    program.variables.push(Variable {
                        length: Some(words(link)),
                        ..Variable::new(name, storage, Type::Word).noted(note)
                    });
                    let each = Statement::For(
                        ["k", "0", "size"].map(Into::into),
                        vec![Statement::Set(target, value.into())],
                    );
                    (
                        k,
                        vec![
                            Statement::Set("size".into(), words(link).to_string().into()),
                            each,
                        ],
                    )
                });
                Statement::Case("link".into(), arms.collect())
            };
        let take = exchange(
            "from",
            Storage::Input,
            |l| l.words_in,
            |pin| ["frame[k]".into(), format!("WORD_TO_DINT({pin})")],
        );
        let give = exchange(
            "to",
            Storage::Output,
            |l| l.words_out,
            |pin| [pin.into(), "DINT_TO_WORD(frame[k])".into()],
        );
        let each_link = |body| Statement::For(["link", "0", "LINKS"].map(Into::into), body);
        let receive = Statement::If(vec![(
            Some("frame[0] != 0".into()),
            vec![Statement::Do("receive".into())],
        )]);
        scan.insert(0, each_link(vec![take, receive]));
        scan.push(each_link(vec![Statement::Do("send".into()), give]));
    }
    let writer = Writer {
        plan,
        syntax: if is_wide { &WIDE } else { &SYNTAX },
        name: &|word| match word {
            "gw_int" | "gw_number" if !is_wide => Some(String::new()),
            "gw_int" => Some("LINT_TO_DINT".to_owned()),
            "gw_number" => Some("DINT_TO_LINT".to_owned()),
            _ => word
                .strip_prefix("gw_")
                .map(|function| format!("giveway_{function}")),
        },
        routine: &|name| {
            (program
                .blocks
                .get(name)
                .or(plan.protocol.routines.get(name)))
            .ok_or_else(String::new)
        },
    };
    let mut body = String::new();
    writer.block(&scan, 0, &mut body);
    let used: FxHashSet<_> = body
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .collect();
    let mut variables = std::mem::take(&mut program.variables);
    variables.retain(|variable| variable.is_pin() || used.contains(&*variable.name));
    let host = &system.hosts[program.host];
    let components = Vec::from_iter(host.components.iter().map(|&c| &*system.components[c].name));
    Unit {
        name: format!("gw_{}", plan.pins.host(program.host)),
        note: format!(
            "Call it once a scan. It is no safety-rated system. The host {}: {}.",
            host.name,
            components.join(", ")
        ),
        result: None,
        variables,
        body,
    }
}
