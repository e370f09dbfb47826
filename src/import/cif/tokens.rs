//! The words of a CIF file.

use super::comments::Comments;
use crate::import::plant::{Place, Read};
use crate::model::names::{character, is_name_char};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword or a symbol.
    Fixed,
    /// `a`, `a.b`, `.a.b` or `^a.b`; a `$` lets a keyword be a name.
    Name,
    Integer,
    Real,
    /// With its quotes.
    Text,
    /// `@doc`
    Annotation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub place: Place,
}

impl Token<'_> {
    /// What a string stands for.
    pub fn unquoted(&self) -> String {
        let mut letters = self.text[1..self.text.len() - 1].chars();
        let unescaped = std::iter::from_fn(|| match letters.next()? {
            '\\' => letters.next().map(|letter| match letter {
                'n' => '\n',
                't' => '\t',
                other => other,
            }),
            letter => Some(letter),
        });
        unescaped.collect()
    }
}

/// The words that the grammar turns on. The others, such as `min` or `id`, are harmless as names.
const KEYWORDS: &str = "alg alphabet and any automaton bool case const cont controllable def der dict disables \
    disc dist div do edge elif else end enum equation event false func goto group if import in initial input int \
    invariant list location marked mod monitor namespace needs not now or plant print printfile real requirement \
    sample self set string sub supervisor svgcopy svgfile svgin svgmove svgout switch tau time true tuple type \
    uncontrollable urgent void when while";

/// Longest first.
const SYMBOLS: [&str; 26] = [
    "<=>", "=>", "<=", ">=", "!=", ":=", "..", "<", ">", "=", "+", "-", "*", "/", "(", ")", "[",
    "]", "{", "}", ",", ";", ":", "!", "?", "~",
];

/// Ends with [`Kind::End`].
pub(super) fn split(text: &str, file: usize) -> Read<(Vec<Token<'_>>, Comments<'_>)> {
    let keywords: rustc_hash::FxHashSet<&str> = KEYWORDS.split(' ').collect();
    let mut tokens = Vec::new();
    let mut spans = Vec::new();
    let mut rest = text;
    loop {
        // Files that were joined can have a byte-order mark in the middle; old ones end in Ctrl-Z.
        rest = rest
            .trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}' || c == '\u{1A}');
        let offset = text.len() - rest.len();
        let place = Place { file, offset };
        if rest.starts_with("//") {
            rest = &rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..];
        } else if let Some(comment) = rest.strip_prefix("/*") {
            (_, rest) = comment
                .split_once("*/")
                .ok_or_else(|| place.refuse("this comment is never closed"))?;
        } else {
            let (mut kind, length) = first_token(rest).map_err(|message| place.refuse(message))?;
            let (word, after) = rest.split_at(length);
            if keywords.contains(word) {
                kind = Kind::Fixed;
            }
            tokens.push(Token {
                kind,
                text: word,
                place,
            });
            if kind == Kind::End {
                return Ok((tokens, Comments { text, spans }));
            }
            rest = after;
            continue;
        }
        spans.push(offset..text.len() - rest.len());
    }
}

fn first_token(text: &str) -> Result<(Kind, usize), String> {
    let Some(first) = text.chars().next() else {
        return Ok((Kind::End, 0));
    };
    let sigil = usize::from(first == '.' || first == '^');
    Ok(match first {
        '0'..='9' => number(text),
        '"' => (
            Kind::Text,
            string_length(text).ok_or("this string is never closed")?,
        ),
        '\'' => (Kind::Fixed, 1),
        '@' => {
            let end = text.find(|c| !(is_name_char(c) || c == '@' || c == ':'));
            (Kind::Annotation, end.unwrap_or(text.len()))
        }
        _ if starts_identifier(&text[sigil..]) => (Kind::Name, sigil + name_length(&text[sigil..])),
        _ => match SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
            Some(symbol) => (Kind::Fixed, symbol.len()),
            None => {
                return Err(format!("CIF has no use for {} here", character(first)));
            }
        },
    })
}

fn starts_identifier(text: &str) -> bool {
    let text = text.strip_prefix('$').unwrap_or(text);
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn name_length(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.strip_prefix('$').unwrap_or(rest);
        rest = rest.trim_start_matches(is_name_char);
        match rest.strip_prefix('.') {
            Some(next) if starts_identifier(next) => rest = next,
            _ => return text.len() - rest.len(),
        }
    }
}

fn number(text: &str) -> (Kind, usize) {
    fn after_digits(text: &str) -> Option<&str> {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        (rest.len() < text.len()).then_some(rest)
    }
    let whole = after_digits(text).unwrap_or(text);
    let fraction = whole
        .strip_prefix('.')
        .and_then(after_digits)
        .unwrap_or(whole);
    let exponent = fraction
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    let rest = exponent.and_then(after_digits).unwrap_or(fraction);
    let kind = if rest.len() == whole.len() {
        Kind::Integer
    } else {
        Kind::Real
    };
    (kind, text.len() - rest.len())
}

fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (_, b'\\') => _ = bytes.next(),
            (_, b'\n') => return None,
            (end, b'"') => return Some(end + 1),
            _ => {}
        }
    }
}
