//! Users' text in the comments of a target language.

use unicode_normalization::char::is_combining_mark;

/// Users' text that can neither end a comment nor continue it on the next line.
pub(super) fn comment(text: &str) -> String {
    let harmless =
        |c: char| c.is_alphanumeric() || is_combining_mark(c) || "_-+.,:;()[]<>@&|!='%".contains(c);
    let characters: Vec<_> = text.chars().take(500).collect();
    // Between spaces, these are operators and no part of `*/` or `??/`.
    let is_operator = |at: usize| {
        let around = at
            .checked_sub(1)
            .and_then(|before| characters.get(before..at + 2));
        matches!(around, Some([' ', '*' | '/' | '?', ' ']))
    };
    let kept = characters.iter().enumerate();
    kept.map(|(at, &c)| {
        if harmless(c) || is_operator(at) {
            c
        } else {
            ' '
        }
    })
    .collect()
}
