//! The signal list: every pin of every host, as CSV.

use crate::deploy::{Storage, Variable};
use crate::export::output::SIGNALS;

/// Each row is a host's name, a variable, and its type in the language.
pub(super) fn file<'a>(
    rows: impl Iterator<Item = (&'a str, &'a Variable, String)>,
) -> (String, String) {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from(SIGNALS));
    for (host, pin, of) in rows.filter(|(_, variable, _)| variable.is_pin()) {
        let way = if pin.storage == Storage::Input {
            "in"
        } else {
            "out"
        };
        // A spreadsheet would run text that starts like a formula.
        let is_formula = pin.about.trim_start().starts_with(['=', '+', '-', '@']);
        let about = format!("{}{}", if is_formula { "'" } else { "" }, pin.about);
        let record = [host, &pin.name, way, &of, &pin.note, &about];
        writer
            .write_record(record)
            .expect("memory takes every record");
    }
    let bytes = writer.into_inner().expect("memory needs no flush");
    (
        "signals.csv".to_owned(),
        String::from_utf8_lossy(&bytes).into_owned(),
    )
}
