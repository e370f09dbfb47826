//! The tables as Markdown.

use super::Tables;
use super::grid::{Grid, LEGEND, Span};

const WIDEST_PADDING: usize = 40;

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut out = format!("# Controllers of {}\n\n{LEGEND}\n", escape(&tables.name));
    for controller in &tables.controllers {
        put!(out, "\n## `{}`", controller.component);
        for paragraph in controller.paragraphs() {
            put!(out, "\n{}", cell(&paragraph));
        }
        for grid in controller.grids() {
            table(&grid, &mut out);
        }
    }
    out
}

fn table(grid: &Grid, out: &mut String) {
    let mut rows = vec![Vec::from_iter(
        grid.headings.iter().map(ToString::to_string),
    )];
    rows.extend(
        grid.rows
            .iter()
            .map(|row| row.iter().map(|texts| cell(texts)).collect()),
    );
    // Padded, so that the source reads as a table too.
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.fold(3, usize::max).min(WIDEST_PADDING)
    };
    let widths: Vec<_> = (0..grid.headings.len()).map(width).collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    put!(out, "");
    for row in rows {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(text, &width)| format!("| {text:width$} "));
        put!(out, "{}|", String::from_iter(cells));
    }
}

/// A bar would end the cell, even in code.
fn cell(text: &[Span]) -> String {
    let spans = text.iter().map(|span| match span {
        Span::Words(words) => escape(words),
        Span::Code(code) => format!("`{}`", code.replace('|', "\\|")),
    });
    if text.is_empty() {
        "–".into()
    } else {
        spans.collect()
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
