//! Measures text in the built-in fonts, so that layout needs no window.

use std::borrow::Cow;
use std::sync::LazyLock;

use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

/// Longer text is cut short on the diagram.
const MAX_CHARS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Font {
    /// Ubuntu Light, with Hack for the symbols that it lacks.
    Sans,
    /// Hack.
    Mono,
}

struct Face {
    font: Option<FontRef<'static>>,
    /// The advances of the characters that are in most texts.
    ascii: Vec<Option<f32>>,
    ellipsis: Option<f32>,
}

impl Face {
    fn new(bytes: &'static [u8]) -> Self {
        let mut face = Self {
            font: FontRef::new(bytes).ok(),
            ascii: Vec::new(),
            ellipsis: None,
        };
        face.ascii = ('\0'..='\x7f').map(|c| face.advance(c)).collect();
        face.ellipsis = face.advance('…');
        face
    }

    /// In ems.
    fn advance(&self, c: char) -> Option<f32> {
        if let Some(&known) = self.ascii.get(c as usize) {
            return known;
        }
        if c == '…' && self.ellipsis.is_some() {
            return self.ellipsis;
        }
        let font = self.font.as_ref()?;
        let metrics = font.glyph_metrics(Size::unscaled(), LocationRef::default());
        let em = font.metrics(Size::unscaled(), LocationRef::default());
        Some(metrics.advance_width(font.charmap().map(c)?)? / f32::from(em.units_per_em))
    }
}

static SANS: LazyLock<Face> = LazyLock::new(|| Face::new(epaint_default_fonts::UBUNTU_LIGHT));
static MONO: LazyLock<Face> = LazyLock::new(|| Face::new(epaint_default_fonts::HACK_REGULAR));

/// A character that neither font has counts as a full square, as Chinese and Japanese ones are.
pub(crate) fn text_width(text: &str, font: Font, size: f32) -> f32 {
    let (first, second) = match font {
        Font::Sans => (&*SANS, &*MONO),
        Font::Mono => (&*MONO, &*SANS),
    };
    let advance = |c| first.advance(c).or_else(|| second.advance(c));
    size * text.chars().map(|c| advance(c).unwrap_or(1.0)).sum::<f32>()
}

/// Whether the character can be shown without a font from the system.
pub(crate) fn is_built_in(c: char) -> bool {
    SANS.advance(c).or_else(|| MONO.advance(c)).is_some()
}

/// One line of bounded length.
pub(super) fn shorten(text: &str) -> Cow<'_, str> {
    if text.chars().nth(MAX_CHARS).is_none() && !text.contains(char::is_control) {
        return Cow::Borrowed(text);
    }
    let mut short: String = text
        .chars()
        .take(MAX_CHARS)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if text.chars().nth(MAX_CHARS).is_some() {
        short.push('…');
    }
    Cow::Owned(short)
}

/// Breaks text into at most `most` lines of `width`: at spaces, unless a word is too long.
pub(super) fn wrap(text: &str, size: f32, width: f32, most: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for mut rest in text.lines().map(str::trim) {
        loop {
            if lines.len() == most {
                if let Some(last) = lines.last_mut() {
                    *last = format!("{last}…");
                }
                return lines;
            }
            let (line, after) = rest.split_at(line_end(rest, size, width));
            lines.push(line.trim_end().replace(char::is_control, " "));
            rest = after.trim_start();
            if rest.is_empty() {
                break;
            }
        }
    }
    lines
}

/// Where the first line ends. It has at least one character.
fn line_end(text: &str, size: f32, width: f32) -> usize {
    let mut used = 0.0;
    let mut last_space = None;
    for (at, c) in text.char_indices() {
        if c.is_whitespace() {
            last_space = Some(at);
        }
        used += text_width(&text[at..at + c.len_utf8()], Font::Sans, size);
        if used > width && at > 0 {
            return last_space.unwrap_or(at);
        }
    }
    text.len()
}

/// In an overview a name grows into the room around it, by `most` at most, and so stays readable longer.
pub(super) fn enlargement(zoom: f32, most: f32) -> f32 {
    (0.7 / zoom).min(most).clamp(1.0, 1.3)
}
