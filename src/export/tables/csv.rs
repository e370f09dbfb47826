//! The tables as CSV: one row for each rule and each host of its low side, one for each wait, and
//! one for each interlock, requirement or guard and each host whose command it holds back.
//!
//! Every cell starts with a valid name or with `while`, so none can start a formula.

use indexmap::IndexMap;

use super::Tables;
use super::commands::Kind;

/// Without it, spreadsheets read the file in the local code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";
const HEADER: [&str; 7] = [
    "controller",
    "low",
    "high",
    "informed_by",
    "waits",
    "kind",
    "by",
];

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut rows = vec![HEADER.map(str::to_owned)];
    // A column is there only if some row needs it.
    let mut columns = 4;
    for controller in &tables.controllers {
        let mut row =
            |needs: usize, low: &str, high: &str, informers: &[String], rest: [&str; 3]| {
                columns = needs.max(columns);
                let [waits, kind, by] = rest;
                let cells = [
                    &controller.component,
                    low,
                    high,
                    &informers.join(" "),
                    waits,
                    kind,
                    by,
                ];
                rows.push(cells.map(str::to_owned));
            };
        for rule in &controller.rules {
            row(
                4,
                &rule.low,
                &rule.high,
                &rule.informed_by,
                ["", "rule", ""],
            );
        }
        for wait in &controller.waits {
            let waits = condition(&wait.condition, &wait.parts);
            row(
                5,
                &wait.on,
                "",
                &wait.informed_by,
                [&waits, "wait", &wait.by],
            );
        }
        for command in controller
            .commands
            .iter()
            .filter(|command| !command.is_foreign)
        {
            for restraint in &command.held_back_by {
                if let Kind::Interlock(it) | Kind::Requirement(it) | Kind::Guard(it) =
                    &restraint.kind
                {
                    let waits = condition(&it.holding, &it.parts);
                    let rest = [&waits, restraint.kind.name(), &it.by];
                    row(7, &command.command, "", &restraint.informed_by, rest);
                }
            }
        }
    }
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    for row in rows {
        writer
            .write_record(&row[..columns])
            .expect("memory takes every record");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flush")).into_owned()
}

fn condition(holding: &str, parts: &IndexMap<String, String>) -> String {
    let parts = parts
        .iter()
        .map(|(name, meaning)| format!("; {name} = {meaning}"));
    format!("while {holding}{}", String::from_iter(parts))
}
