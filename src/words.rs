//! Phrases that the reports and the window share.

use std::fmt::Display;

/// In place of "Solved", for a solution that is idle.
pub(crate) const IDLE: &str = "Safe only by standing still";

/// "1 rule", "2 rules".
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// What a controller with so many rules and waits consists of.
pub(crate) fn means(rules: usize, waits: usize) -> &'static str {
    match (rules, waits) {
        (_, 0) => "rules",
        (0, _) => "waits",
        _ => "rules and waits",
    }
}

/// "2 rules", "1 wait", "2 rules and 1 wait".
pub(crate) fn tally(rules: usize, waits: usize) -> String {
    match (rules, waits) {
        (_, 0) => counted(rules, "rule"),
        (0, _) => counted(waits, "wait"),
        _ => format!("{} and {}", counted(rules, "rule"), counted(waits, "wait")),
    }
}

/// A list for a sentence, cut short if it is long.
pub(crate) fn some_of(items: impl ExactSizeIterator<Item = impl ToString>) -> String {
    const MOST: usize = 4;
    let more = if items.len() > MOST {
        format!(" and {} more", items.len() - MOST)
    } else {
        String::new()
    };
    items
        .take(MOST)
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
        + &more
}

/// An arrow between hosts is a link.
pub(crate) fn arrow_noun(has_hosts: bool) -> &'static str {
    if has_hosts { "link" } else { "arrow" }
}

/// A share from 0 to 1. Only none is "0 %", and only all is "100 %".
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        percent if 0.0 < percent && percent < 1.0 => "<1 %".to_owned(),
        percent if 99.0 < percent && percent < 100.0 => ">99 %".to_owned(),
        percent => format!("{percent:.0} %"),
    }
}
