//! Finds the places in expressions and rules where a thing is named.

use std::ops::Range;

use crate::model::names::is_name_char;
use crate::model::syntax::{Name, Reference, parse_expression, parse_side};

/// Something with a name. Locations and variables come with their component's index.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Symbol {
    Component(usize),
    Location(usize, usize),
    Variable(usize, usize),
    Label(String),
}

/// The names in an expression, from left to right. One with a syntax error is read word by word,
/// so that a rename reaches half-finished text too.
pub(crate) fn references(text: &str) -> Vec<Reference<'_>> {
    if let Ok(expr) = parse_expression(text) {
        return expr.atoms().into_iter().cloned().collect();
    }
    let words = text
        .split(|c| !is_name_char(c))
        .filter(|word| !word.is_empty())
        .map(|word| {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            Name {
                text: word,
                span: start..start + word.len(),
            }
        });
    let mut words = words.peekable();
    let mut found = Vec::new();
    while let Some(first) = words.next() {
        let mut after =
            |sign| words.next_if(|next| text[first.span.end..next.span.start].trim() == sign);
        found.push(if let Some(location) = after("@") {
            Reference::At {
                component: first,
                location,
            }
        } else if let Some(variable) = after(".") {
            Reference::Member {
                component: first,
                variable,
            }
        } else {
            Reference::Own(first)
        });
    }
    found
}

/// The label of a side of a rule, and its `(component, location)` pairs.
pub(super) fn side_names(side: &str) -> Option<(Name<'_>, Vec<(Name<'_>, Name<'_>)>)> {
    parse_side(side).ok().map(|side| (side.label, side.at))
}

/// `spans` are in order and do not overlap.
pub(super) fn replace_spans(text: &mut String, spans: Vec<Range<usize>>, new: &str) {
    for span in spans.into_iter().rev() {
        text.replace_range(span, new);
    }
}
