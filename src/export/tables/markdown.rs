//! The tables as Markdown.

use super::{LEGEND, Tables, UNRESTRICTED};

const WIDEST_PADDING: usize = 40;

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut out = format!("# Controllers of {}\n\n{LEGEND}\n", escape(&tables.name));
    for controller in &tables.controllers {
        put!(out, "\n## `{}`", controller.component);
        if controller.rules.is_empty() {
            put!(out, "\n{UNRESTRICTED}");
        }
        for grid in controller.grids() {
            let mut rows = vec![grid.headings.map(str::to_owned)];
            rows.extend(grid.rows.into_iter().map(|row| row.map(cell)));
            // Padded, so that the source reads as a table too.
            let [a, b, c] = [0, 1, 2].map(|column| {
                rows.iter()
                    .map(|row| row[column].chars().count())
                    .fold(3, usize::max)
                    .min(WIDEST_PADDING)
            });
            rows.insert(1, [a, b, c].map(|width| "-".repeat(width)));
            put!(out, "");
            for [first, second, third] in rows {
                put!(out, "| {first:a$} | {second:b$} | {third:c$} |");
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
