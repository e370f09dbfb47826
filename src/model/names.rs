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
    let mut letters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown = String::from_iter(letters.by_ref().take(LONGEST));
    let more = letters.next().map_or("", |_| "…");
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

/// A list for a message, cut short if it is long.
pub(crate) fn listed(items: &[impl std::fmt::Display]) -> String {
    const MOST: usize = 8;
    let shown: Vec<_> = items.iter().take(MOST).map(ToString::to_string).collect();
    match items.len().saturating_sub(MOST) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The names that are taken, each with the last number that was put after it.
#[derive(Default)]
pub(crate) struct Taken(rustc_hash::FxHashMap<String, usize>);

impl FromIterator<String> for Taken {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        Self(names.into_iter().map(|name| (name, 1)).collect())
    }
}

impl Taken {
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// `base`, with a number after it if it is taken.
    pub fn claim(&mut self, base: &str) -> String {
        let mut name = base.to_owned();
        while self.contains(&name) {
            let number = self.0.entry(base.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{base}_{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}
