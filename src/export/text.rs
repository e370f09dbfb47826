//! Putting text together for a target language.

use std::fmt::Display;

use unicode_normalization::char::is_combining_mark;

/// Without it, spreadsheets read a file in the local code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// A line for each item.
pub(super) fn lines<T>(
    items: impl IntoIterator<Item = T>,
    line: impl FnMut(T) -> String,
) -> String {
    items
        .into_iter()
        .map(line)
        .map(|line| line + "\n")
        .collect()
}

pub(super) fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}

/// The text, or none.
pub(super) fn text_if(condition: bool, text: impl Into<String>) -> String {
    if condition {
        text.into()
    } else {
        String::new()
    }
}

pub(super) fn spreadsheet(rows: impl IntoIterator<Item = impl AsRef<[String]>>) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    for row in rows {
        (writer.write_record(row.as_ref())).expect("memory takes every record");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flush")).into_owned()
}

/// Users' text that can neither end a comment nor continue it on the next line.
pub(super) fn comment(text: impl Display) -> String {
    let harmless =
        |c: char| c.is_alphanumeric() || is_combining_mark(c) || "_-+.,:;()[]<>@&|!='%".contains(c);
    let characters: Vec<_> = text.to_string().chars().take(500).collect();
    // Between spaces, these are operators and no part of `*/` or `??/`.
    let is_operator = |at: usize| {
        let around = characters.get(at.saturating_sub(1)..at + 2);
        matches!(around, Some([' ', '*' | '/' | '?', ' ']))
    };
    let kept = |(at, &c)| {
        if harmless(c) || is_operator(at) {
            c
        } else {
            ' '
        }
    };
    characters.iter().enumerate().map(kept).collect()
}
