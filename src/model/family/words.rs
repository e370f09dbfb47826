//! The words of a text, and the *tags* in them: the `2` of `Conveyor2`, the `north` of `Lift_north`.

use std::ops::Range;

use crate::model::names::{is_digits, is_name_char};

/// The characters that stand in no brackets, with the brackets that enclose the rest.
pub(super) fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0_usize;
    text.char_indices().filter(move |&(_, c)| match c {
        '(' | '[' | '{' => {
            depth += 1;
            depth == 1
        }
        ')' | ']' | '}' => {
            depth = depth.saturating_sub(1);
            depth == 0
        }
        _ => depth == 0,
    })
}

/// Runs of letters, digits and holes.
pub(crate) fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_in_word = |c: char| is_name_char(c) || c == '{';
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(is_in_word)?;
        end = start;
        while text[end..].starts_with(is_in_word) {
            let rest = text[end..].trim_start_matches(is_name_char);
            end = text.len() - rest.len() + hole_length(rest);
        }
        Some(start..end)
    })
}

/// Of the hole at the start, with its braces; 0 if there is none.
fn hole_length(text: &str) -> usize {
    let end = || outermost(text).nth(1).map_or(text.len(), |(at, _)| at + 1);
    if text.starts_with('{') { end() } else { 0 }
}

/// With their braces.
pub(super) fn holes(word: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + word[end..].find('{')?;
        end = start + hole_length(&word[start..]);
        Some(start..end)
    })
}

/// The word with its holes emptied.
pub(crate) fn shape(word: &str) -> String {
    replaced(word, holes(word).map(|hole| (hole, "{}".to_owned())))
}

/// The spans are in order, and do not overlap.
pub(super) fn replaced(
    text: &str,
    changes: impl IntoIterator<Item = (Range<usize>, String)>,
) -> String {
    let (mut new, mut end) = (String::new(), 0);
    for (span, replacement) in changes {
        new.extend([&text[end..span.start], &replacement]);
        end = span.end;
    }
    new + &text[end..]
}

pub(super) fn joined(items: impl IntoIterator<Item = impl ToString>, joint: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(joint)
}

/// Replaces the words for which `change` has another.
pub(crate) fn map_words(text: &str, mut change: impl FnMut(&str) -> Option<String>) -> String {
    replaced(
        text,
        words(text).filter_map(|word| Some((word.clone(), change(&text[word])?))),
    )
}

/// The last place where `tag` stands in the word, outside its holes and not as part of a longer number.
pub(super) fn find_tag(word: &str, tag: &str) -> Option<Range<usize>> {
    let spans = word.rmatch_indices(tag).map(|(at, _)| at..at + tag.len());
    spans.filter(|span| !span.is_empty()).find(|span| {
        let (before, after) = (&word[..span.start], &word[span.end..]);
        let goes_on = if is_digits(tag) {
            char::is_numeric
        } else {
            char::is_lowercase
        };
        let is_joined =
            tag.starts_with(goes_on) && before.ends_with(goes_on) || after.starts_with(goes_on);
        !is_joined && !holes(word).any(|hole| hole.contains(&span.start))
    })
}

/// The last number in the word, and where it stands.
pub(crate) fn number_in(word: &str) -> Option<(i64, Range<usize>)> {
    let is_digit = |c: char| c.is_ascii_digit();
    let end = word.rfind(is_digit)? + 1;
    let start = word[..end].trim_end_matches(is_digit).len();
    let number: i32 = word[start..end].parse().ok()?;
    // A hole would not bring the zero of `M01` back.
    (number.to_string().len() == end - start).then_some((number.into(), start..end))
}

/// The word with a hole at its end, set off where the two would run together.
pub(crate) fn with_hole(word: &str, hole: &str, is_number: bool) -> String {
    let runs_on = word.ends_with('}') || word.ends_with(char::is_numeric);
    let needs_gap = runs_on || !(is_number || word.is_empty() || word.ends_with('_'));
    [word, if needs_gap { "_" } else { "" }, hole].concat()
}
