//! The tables as Markdown.

use super::Tables;
use super::grid::{Grid, LEGEND, Markup};

const MARKDOWN: Markup = Markup {
    nothing: "–",
    words: escape,
    // A bar would end the cell, even in code.
    code: |code| format!("`{}`", code.replace('|', "\\|")),
};

const WIDEST_PADDING: usize = 40;

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut out = format!("# Controllers of {}\n\n{LEGEND}\n", escape(&tables.name));
    for controller in &tables.controllers {
        put!(out, "\n## `{}`", controller.component);
        for paragraph in controller.paragraphs() {
            put!(out, "\n{}", MARKDOWN.cell(&paragraph));
        }
        for grid in controller.grids() {
            table(&grid, &mut out);
        }
    }
    out
}

fn table(grid: &Grid, out: &mut String) {
    let mut rows = vec![Vec::from_iter(grid.headings.iter().map(|&it| it.into()))];
    for row in &grid.rows {
        rows.push(row.iter().map(|text| MARKDOWN.cell(text)).collect());
    }
    // Padded, so that the source reads as a table too.
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.fold(3, usize::max).min(WIDEST_PADDING)
    };
    let widths: Vec<_> = (0..grid.headings.len()).map(width).collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    put!(out, "");
    for row in rows {
        let cells = row.iter().zip(&widths);
        let cells = cells.map(|(text, &width)| format!("| {text:width$} "));
        put!(out, "{}|", String::from_iter(cells));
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
