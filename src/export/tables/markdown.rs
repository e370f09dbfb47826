//! The tables as Markdown.

use super::{LEGEND, Tables, UNRESTRICTED};

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut out = format!("# Controllers of {}\n\n{LEGEND}\n", escape(&tables.name));
    for controller in &tables.controllers {
        put!(out, "\n## `{}`", controller.component);
        if controller.rules.is_empty() {
            put!(out, "\n{UNRESTRICTED}");
        }
        for grid in controller.grids() {
            put!(out, "\n| {} |\n|---|---|---|", grid.headings.join(" | "));
            for row in grid.rows {
                put!(out, "| {} |", row.map(cell).join(" | "));
            }
        }
    }
    out
}

fn cell(names: &[String]) -> String {
    if names.is_empty() {
        "–".into()
    } else {
        format!("`{}`", names.join("`, `"))
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if "\\`*_[]<>#|&~$!".contains(c) {
            escaped.push('\\');
        }
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}
