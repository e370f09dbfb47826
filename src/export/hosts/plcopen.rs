//! A host's function block and the functions that it calls, as a PLCopen project (TC6 XML 2.01).

use super::Deployment;
use super::unit::{Unit, frame_type, frame_types, literals, sections, type_name};
use crate::deploy::Variable;
use crate::export::output::MARK;
use crate::export::picture::escape;
use crate::export::text::{lines, text_if};

fn formatted(element: &str, text: &str) -> String {
    let text = Vec::from_iter(text.lines().map(escape)).join("\n");
    format!("<{element}><xhtml xmlns=\"http://www.w3.org/1999/xhtml\">{text}</xhtml></{element}>")
}

fn array(length: usize, of: &str) -> String {
    let last = length - 1;
    format!("<array><dimension lower=\"0\" upper=\"{last}\"/><baseType>{of}</baseType></array>")
}

fn variable_element(deployment: &Deployment<'_>, variable: &Variable) -> String {
    let of = format!("<{}/>", type_name(deployment, variable.of));
    let of = match (frame_type(variable), variable.length) {
        (Some((_, name)), _) => format!("<derived name=\"{name}\"/>"),
        (_, Some(length)) => array(length, &of),
        _ => of,
    };
    let values = literals(variable).join("\"/></value><value><simpleValue value=\"");
    let mut value = format!("<simpleValue value=\"{values}\"/>");
    if variable.length.is_some() {
        value = format!("<arrayValue><value>{value}</value></arrayValue>");
    }
    let first = format!("<initialValue>{value}</initialValue>");
    let rest = text_if(!values.is_empty(), first) + &documentation(&variable.words());
    format!(
        "  <variable name=\"{}\"><type>{of}</type>{rest}</variable>",
        variable.name
    )
}

fn documentation(text: &str) -> String {
    text_if(!text.is_empty(), formatted("documentation", text))
}

pub(super) fn project(deployment: &Deployment<'_>, functions: &[Unit], block: &Unit) -> String {
    let frames = frame_types(std::slice::from_ref(block)).into_iter();
    let frames = String::from_iter(frames.map(|(words, name)| {
        let of = array(words, "<WORD/>");
        format!("<dataType name=\"{name}\"><baseType>{of}</baseType></dataType>")
    }));
    let scalings = ["fbd", "ld", "sfc"]
        .map(|language| format!("<{language}><scaling x=\"1\" y=\"1\"/></{language}>"));
    // The schema wants a date, and a fixed one keeps exports of one model equal.
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {MARK} -->\n\
         <project xmlns=\"http://www.plcopen.org/xml/tc6_0201\">\n\
         <fileHeader companyName=\"Giveway\" productName=\"Giveway\" productVersion=\"{}\" creationDateTime=\"1970-01-01T00:00:00\"/>\n\
         <contentHeader name=\"{}\"><coordinateInfo>{}</coordinateInfo></contentHeader>\n\
         <types><dataTypes>{frames}</dataTypes><pous>\n",
        env!("CARGO_PKG_VERSION"),
        escape(deployment.title),
        scalings.concat(),
    );
    for unit in functions.iter().chain([block]) {
        let (name, kind) = (
            &unit.name,
            unit.result.map_or("functionBlock", |_| "function"),
        );
        put!(out, "<pou name=\"{name}\" pouType=\"{kind}\">\n<interface>");
        if let Some(result) = unit.result.map(|of| type_name(deployment, of)) {
            put!(out, "<returnType><{result}/></returnType>");
        }
        for (_, element, variables) in sections(unit) {
            put!(out, "<{element}>");
            out += &lines(variables, |variable| variable_element(deployment, variable));
            put!(out, "</{}>", element.split(' ').next().unwrap_or(element));
        }
        let (body, note) = (formatted("ST", &unit.body), documentation(&unit.note));
        put!(out, "</interface>\n<body>{body}</body>\n{note}</pou>");
    }
    out + "</pous></types>\n<instances><configurations/></instances>\n</project>\n"
}
