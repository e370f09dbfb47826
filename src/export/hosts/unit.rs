//! A program organisation unit of IEC 61131-3: its declarations, and the whole as Structured Text.

use std::collections::BTreeMap;

use super::Deployment;
use crate::deploy::{Storage, Type, Variable};
use crate::export::dialect::STRUCTURED_TEXT;
use crate::export::text::comment;

/// A function or a function block.
pub(super) struct Unit {
    pub name: String,
    pub note: String,
    /// A function's.
    pub result: Option<Type>,
    pub variables: Vec<Variable>,
    pub body: String,
}

/// Each section's heading in Structured Text and its element in PLCopen, and what it declares.
pub(super) fn sections(unit: &Unit) -> impl Iterator<Item = (&str, &str, Vec<&Variable>)> {
    use Storage::{Constant, Input, Kept, Output, Scratch};
    let sections: [(_, _, &[_]); 4] = [
        ("VAR_INPUT", "inputVars", &[Input]),
        ("VAR_OUTPUT", "outputVars", &[Output]),
        ("VAR CONSTANT", "localVars constant=\"true\"", &[Constant]),
        ("VAR", "localVars", &[Kept, Scratch]),
    ];
    let sections = sections.map(|(heading, element, storages)| {
        let is_here = |variable: &&Variable| storages.contains(&variable.storage);
        (
            heading,
            element,
            Vec::from_iter(unit.variables.iter().filter(is_here)),
        )
    });
    sections.into_iter().filter(|(.., all)| !all.is_empty())
}

pub(super) fn type_name(deployment: &Deployment<'_>, of: Type) -> &'static str {
    match of {
        Type::Truth => "BOOL",
        Type::Word => "WORD",
        Type::Bits => "LWORD",
        Type::Long => "LINT",
        Type::Number if deployment.is_wide => "LINT",
        Type::Int | Type::Number => "DINT",
    }
}

/// Strict compilers copy one array to another only if their type has a name.
pub(super) fn frame_type(variable: &Variable) -> Option<(usize, String)> {
    let words = variable.length.filter(|_| variable.of == Type::Word)?;
    Some((words, format!("giveway_frame{words}")))
}

pub(super) fn frame_types(units: &[Unit]) -> BTreeMap<usize, String> {
    let variables = units.iter().flat_map(|unit| &unit.variables);
    variables.filter_map(frame_type).collect()
}

pub(super) fn full_type(deployment: &Deployment<'_>, variable: &Variable) -> String {
    let of = type_name(deployment, variable.of);
    match (frame_type(variable), variable.length) {
        (Some((_, name)), _) => name,
        (_, Some(length)) => format!("ARRAY[0..{}] OF {of}", length - 1),
        _ => of.to_owned(),
    }
}

/// Its first values, all of them; none for a variable that simply starts at 0.
pub(super) fn literals(variable: &Variable) -> Vec<String> {
    let is_zero = variable.storage != Storage::Constant && variable.values.iter().all(|&v| v == 0);
    let values = variable.values.iter().chain(std::iter::repeat(&0));
    let literal = |&value: &i64| match variable.of {
        Type::Truth => STRUCTURED_TEXT.truth(value != 0).text,
        Type::Bits => format!("16#{value:X}"),
        _ => value.to_string(),
    };
    let count = usize::from(!is_zero) * variable.length.unwrap_or(1);
    values.take(count).map(literal).collect()
}

pub(super) fn unit_text(deployment: &Deployment<'_>, unit: &Unit) -> String {
    let remark = |text: &str| match text {
        "" => String::new(),
        _ => format!(" (* {} *)", comment(text)),
    };
    let (kind, result) = match unit.result {
        Some(of) => ("FUNCTION", format!(" : {}", type_name(deployment, of))),
        None => ("FUNCTION_BLOCK", String::new()),
    };
    let mut out = format!("\n{kind} {}{result}{}\n", unit.name, remark(&unit.note));
    for (heading, _, variables) in sections(unit) {
        put!(out, "{heading}");
        for variable in variables {
            let first = match (literals(variable).join(", "), variable.length) {
                (values, _) if values.is_empty() => values,
                (value, None) => format!(" := {value}"),
                (values, Some(_)) => format!(" := [{values}]"),
            };
            let (of, words) = (full_type(deployment, variable), remark(&variable.words()));
            put!(out, "    {} : {of}{first};{words}", variable.name);
        }
        put!(out, "END_VAR");
    }
    out + &format!("{}END_{kind}\n", unit.body)
}
