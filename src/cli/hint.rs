//! What waits and further arrows would gain, at the end of a report that falls short of the ideal.

use super::report::Report;
use crate::control::Control;
use crate::model::System;
use crate::synth::{Solution, Trade, trade};

pub(super) fn offer_waits(
    report: &mut Report,
    system: &System,
    has_waits: bool,
    control: &Control,
) {
    // A limit only costs the hint.
    let _ = trade(system, Trade::Hint, control, |offer: &Solution| {
        let (starts, narrow) = match &offer.narrow_start {
            Some(start) => (
                format!(
                    ", from {} of {} starts",
                    start.served.readable(),
                    start.all.readable()
                ),
                " --narrow-start",
            ),
            None => (String::new(), ""),
        };
        let lead = if has_waits {
            "Waits can do more"
        } else {
            "Allow waits"
        };
        report.heading(&format!("{lead}: {}{starts}.", offer.gain_in_words()));
        let command = if offer.extra_arrows().is_empty() {
            "synth --waits"
        } else {
            "suggest --keep-all"
        };
        report.line(&format!("`giveway {command}{narrow}` finds them."));
    });
}
