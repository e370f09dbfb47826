//! The tables as CSV: one row for each rule and each participant of its low side, and one for each wait.
//!
//! Every cell starts with a valid name or with `while`, so none can start a formula.

use super::{LocalWait, Tables};

/// Without it, spreadsheets read the file in the local code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    let columns = if tables.has_waits() { 5 } else { 4 };
    let mut record = |cells: [&str; 5]| {
        writer
            .write_record(&cells[..columns])
            .expect("memory takes every record")
    };
    record(["controller", "low", "high", "informed_by", "waits"]);
    for controller in &tables.controllers {
        let name = &controller.component;
        for rule in &controller.rules {
            record([name, &rule.low, &rule.high, &rule.informed_by.join(" "), ""]);
        }
        for wait in &controller.waits {
            record([
                name,
                &wait.on,
                "",
                &wait.informed_by.join(" "),
                &condition(wait),
            ]);
        }
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flush")).into_owned()
}

fn condition(wait: &LocalWait) -> String {
    let parts = wait
        .parts
        .iter()
        .map(|(name, meaning)| format!("; {name} = {meaning}"));
    format!("while {}{}", wait.condition, String::from_iter(parts))
}
