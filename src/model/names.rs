//! What a name may be, and which name a mistyped one was meant to be.

use unicode_normalization::char::is_combining_mark;

/// Words that expressions reserve, so that no variable can be called by them.
pub(crate) const KEYWORDS: [&str; 5] = ["true", "false", "not", "and", "or"];

/// Letters, digits and `_`. Combining marks count as letters: many scripts cannot do without.
pub(crate) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || is_combining_mark(c)
}

pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_name_char)
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Users' text for a message: in backticks, on one line, and never a flood.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text
        .chars()
        .take(LONGEST)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let more = if text.chars().nth(LONGEST).is_some() {
        "…"
    } else {
        ""
    };
    format!("`{shown}{more}`")
}

/// One character for a message, with its code if it may be invisible or look like another.
pub(crate) fn character(c: char) -> String {
    let code = format!("U+{:04X}", u32::from(c));
    match c {
        ' '..='~' => format!("`{c}`"),
        _ if c.is_control() => format!("the control character {code}"),
        _ => format!("`{c}` ({code})"),
    }
}

/// `; did you mean `x`?` for the nearest candidate, or nothing if none is near.
pub(crate) fn did_you_mean<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    const LONGEST: usize = 100;
    if typed.len() > LONGEST {
        return String::new();
    }
    let typed = typed.to_lowercase();
    let tolerance = typed.chars().count().div_ceil(3);
    candidates
        .into_iter()
        .filter(|name| name.len() <= LONGEST)
        .map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map_or_else(String::new, |(_, name)| {
            format!("; did you mean {}?", quoted(name))
        })
}
