//! Reporting what waits and further arrows would gain. These reports go with another, and have no keys.

use super::Report;
use crate::synth::{Request, Solution, Trade};

impl Report {
    /// The [next step](Trade::next_after) from the `present` solution with the command that takes
    /// it, and a table of all offers. It is empty if there is nothing to gain.
    pub fn of_trade(request: &Request<'_>, trade: &Trade, present: Option<&Solution>) -> Self {
        let mut report = Self::empty();
        let Some(next) = trade.next_after(present) else {
            return report;
        };
        let (system, solution) = (request.system, next.solution());
        let starts = solution.narrow_start().map_or(String::new(), |start| {
            let (served, all) = (start.served.readable(), start.all.readable());
            format!(", from {served} of {all} starts")
        });
        let narrow = solution.narrow_start().map_or("", |_| " --narrow-start");
        let command = match next.arrows() {
            0 if solution.keeps_all() == Some(true) => "synth --waits".to_owned(),
            count => format!("suggest --arrows {count}"),
        };
        let (headline, gain) = (next.headline(system), solution.gain_in_words());
        report.line(format!("{headline}: {gain}{starts}."));
        report.line(format!("`giveway {command}{narrow}` finds them."));
        let offers = trade.offers();
        if offers.len() > 1 {
            report.line("");
            let added = format!("{}s", system.arrow_noun());
            report.row([&added, "states", "moves", "longest wait"], "");
            for offer in offers {
                let (figures, life) = (offer.figures(), offer.life_in_words());
                report.row(figures.each_ref().map(String::as_str), &life);
            }
        }
        if let Some(stop) = trade.cut_short() {
            report.line(format!("The search for these offers ended early: {stop}."));
        }
        report
    }

    /// What the answer of [`Request::shorten`] gives up.
    pub fn of_shorter(long: &Solution, shorter: &Solution) -> Self {
        let mut report = Self::empty();
        let (price, gain) = (shorter.price_in_words(long), shorter.gain_in_words());
        report.line(format!("Shorter waits give up {price}, and keep {gain}."));
        report.line("`--short-waits` finds them.");
        report
    }

    fn row(&mut self, [arrows, states, moves, length]: [&str; 4], remark: &str) {
        self.line(format!(
            "  {arrows:>6}  {states:>6}  {moves:>6}  {length:>12}  {remark}"
        ));
    }
}
