//! The kinds of text in a project, and how to tell that one has nothing to fill.

use crate::model::names::is_name_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A name, or the side of a rule.
    Name,
    /// The name that a component or a definition gives itself.
    Title,
    /// The label of a transition.
    Label,
    Expression,
    /// A clause or a formula: it reads only indices and constants.
    Clause,
    /// Any text. Its braces are holes only in an item that has a clause.
    Prose,
}

/// Its word, what joins its instances, and what it is without any.
const QUANTIFIERS: [(&str, &str, &str); 3] = [
    ("any(", " | ", "false"),
    ("all(", " & ", "true"),
    ("sum(", " + ", "0"),
];

pub(super) fn quantifier_at(text: &str) -> Option<(&'static str, &'static str, &'static str)> {
    QUANTIFIERS
        .into_iter()
        .find(|(word, ..)| text.starts_with(word))
}

pub(crate) fn has_quantifier(text: &str) -> bool {
    text.match_indices('(').any(|(at, _)| {
        let word = text[..at].trim_end_matches(is_name_char).len();
        quantifier_at(&text[word..]).is_some()
    })
}

/// Whether filling leaves it as it is.
pub(super) fn is_plain(text: &str, role: Role) -> bool {
    match role {
        Role::Clause => false,
        _ => !(text.contains('{') || role == Role::Expression && has_quantifier(text)),
    }
}
