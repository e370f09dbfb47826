//! The tables as CSV: one row for each rule and each participant of its low side.
//!
//! Every cell starts with a valid name, so none can start a formula.

use super::Tables;

/// Without it, spreadsheets read the file in the local code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub(in crate::export) fn write(tables: &Tables) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    let mut record = |cells: [&str; 4]| {
        writer
            .write_record(cells)
            .expect("memory takes every record")
    };
    record(["controller", "low", "high", "informed_by"]);
    for controller in &tables.controllers {
        for rule in &controller.rules {
            record([
                &controller.component,
                &rule.low,
                &rule.high,
                &rule.informed_by.join(" "),
            ]);
        }
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flush")).into_owned()
}
