//! The tables as CSV: one row for each rule and each host of its low side, one for each wait, and
//! one for each interlock, requirement or guard and each host whose command it holds back.
//!
//! Every cell starts with a valid name or with `while`, so none can start a formula.

use indexmap::IndexMap;

use super::Tables;
use super::commands::{Kind, Restraint};
use crate::export::text::spreadsheet;

const HEADER: &str = "controller low high informed_by waits kind by";

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut rows = vec![Vec::from_iter(HEADER.split(' ').map(str::to_owned))];
    // A column is there only if some row needs it.
    let mut columns = 4;
    for controller in &tables.controllers {
        let mut row = |needs: usize, sides: [&str; 2], informers: &[String], rest: [&str; 3]| {
            columns = needs.max(columns);
            let (host, informers) = (&controller.component, informers.join(" "));
            let cells = [host, sides[0], sides[1], &informers]
                .into_iter()
                .chain(rest);
            rows.push(cells.map(str::to_owned).collect());
        };
        for it in &controller.rules {
            row(4, [&it.low, &it.high], &it.informed_by, ["", "rule", ""]);
        }
        for it in &controller.waits {
            let waits = condition(&it.condition, &it.parts);
            row(5, [&it.on, ""], &it.informed_by, [&waits, "wait", &it.by]);
        }
        for command in controller.commands.iter().filter(|it| !it.is_foreign) {
            for Restraint { kind, informed_by } in &command.held_back_by {
                let (kind, it) = match kind {
                    Kind::Rule { .. } | Kind::Wait(_) => continue,
                    Kind::Interlock(it) => ("interlock", it),
                    Kind::Requirement(it) => ("requirement", it),
                    Kind::Guard(it) => ("guard", it),
                };
                let waits = condition(&it.holding, &it.parts);
                row(
                    7,
                    [&command.command, ""],
                    informed_by,
                    [&waits, kind, &it.by],
                );
            }
        }
    }
    spreadsheet(rows.iter().map(|row| &row[..columns]))
}

fn condition(holding: &str, parts: &IndexMap<String, String>) -> String {
    let parts = parts.iter().map(|(name, is)| format!("; {name} = {is}"));
    format!("while {holding}{}", String::from_iter(parts))
}
