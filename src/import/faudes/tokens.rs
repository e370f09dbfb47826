//! The syntax that both forms of a libFAUDES file share: nested sections of words, strings and options.
//!
//! The XML form cannot go to an XML parser, since libFAUDES allows `%` comments and bare `&` in it.

use crate::import::{Fault, MAX_NESTING};

#[derive(Debug)]
pub(super) struct Item {
    /// Where it starts in the text.
    pub offset: usize,
    pub kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// A bare word: a name or a number.
    Word(String),
    Quoted(String),
    /// The letters of an option such as `+C+`.
    Options(String),
    Section(Section),
}

#[derive(Debug, Default)]
pub(super) struct Section {
    pub offset: usize,
    pub tag: String,
    attributes: Vec<(String, String)>,
    pub items: Vec<Item>,
}

impl Section {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.as_str())
    }

    pub fn attribute_names(&self) -> impl Iterator<Item = &str> {
        self.attributes.iter().map(|(key, _)| key.as_str())
    }

    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        self.items.iter().filter_map(|item| {
            if let Kind::Section(section) = &item.kind {
                Some(section)
            } else {
                None
            }
        })
    }
}

/// The marks around a string in which nothing is escaped.
const VERBATIM: [(&str, &str); 2] = [("<![CDATA[", "]]>"), ("__VERBATIM__", "__VERBATIM__")];

/// The whole file, as a section without a tag.
pub(super) fn parse(text: &str) -> Result<Section, Fault> {
    let mut scanner = Scanner { text, at: 0 };
    let (mut current, mut outer) = (Section::default(), Vec::new());
    while let Some(first) = scanner.skip_blanks()? {
        let offset = scanner.at;
        let kind = if scanner.eat("</") {
            let tag = scanner.until(">", "tag")?.trim();
            match outer.pop() {
                Some(parent) if tag == current.tag => {
                    Kind::Section(std::mem::replace(&mut current, parent))
                }
                Some(_) => {
                    return Err(Fault::at(
                        offset,
                        format!("expected </{}>, but found </{tag}>", current.tag),
                    ));
                }
                None => {
                    return Err(Fault::at(
                        offset,
                        format!("</{tag}> closes a section that was never opened"),
                    ));
                }
            }
        } else if let Some((_, end)) = VERBATIM.iter().find(|(start, _)| scanner.eat(start)) {
            Kind::Quoted(scanner.until(end, "text")?.to_owned())
        } else if scanner.eat("<") {
            let section = scanner.opening_tag(offset)?;
            if !scanner.eat("/>") {
                scanner.at += 1;
                if outer.len() == MAX_NESTING {
                    return Err(Fault::too_deep(offset));
                }
                outer.push(std::mem::replace(&mut current, section));
                continue;
            }
            Kind::Section(section)
        } else if first == '"' || first == '\'' {
            Kind::Quoted(scanner.quoted()?)
        } else {
            // Only between words does `%` start a comment.
            let word = scanner.word(&['<']);
            match word
                .strip_prefix('+')
                .and_then(|rest| rest.strip_suffix('+'))
            {
                Some(letters) => Kind::Options(letters.to_owned()),
                None => Kind::Word(unescape(word)),
            }
        };
        let offset = if let Kind::Section(section) = &kind {
            section.offset
        } else {
            offset
        };
        current.items.push(Item { offset, kind });
    }
    if outer.is_empty() {
        Ok(current)
    } else {
        Err(Fault::at(
            current.offset,
            format!("the file ends before this <{}> is closed", current.tag),
        ))
    }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip_spaces(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    /// Skips spaces, comments and declarations, and returns the next character.
    fn skip_blanks(&mut self) -> Result<Option<char>, Fault> {
        const SKIPPED: [(&str, &str); 3] = [("<!--", "-->"), ("<?", "?>"), ("<!", ">")];
        loop {
            self.skip_spaces();
            if self.rest().starts_with(VERBATIM[0].0) {
                return Ok(Some('<'));
            } else if self.eat("%") {
                self.at += self.rest().find(['\n', '\r']).unwrap_or(self.rest().len());
            } else if let Some((_, end)) = SKIPPED.iter().find(|(start, _)| self.eat(start)) {
                self.until(end, "comment or declaration")?;
            } else {
                return Ok(self.rest().chars().next());
            }
        }
    }

    /// The text before `end`, which is skipped too.
    fn until(&mut self, end: &str, what: &str) -> Result<&'a str, Fault> {
        let (inside, _) = self
            .rest()
            .split_once(end)
            .ok_or_else(|| Fault::at(self.at, format!("this {what} has no closing {end}")))?;
        self.at += inside.len() + end.len();
        Ok(inside)
    }

    fn word(&mut self, stops: &[char]) -> &'a str {
        let rest = self.rest();
        let word = &rest[..rest
            .find(|c: char| c.is_whitespace() || stops.contains(&c))
            .unwrap_or(rest.len())];
        self.at += word.len();
        word
    }

    /// Reads a string; the next character is its opening quote.
    fn quoted(&mut self) -> Result<String, Fault> {
        let (start, quote) = (self.at, &self.rest()[..1]);
        self.at += 1;
        let inside = self.until(quote, "string")?;
        if inside.contains("</") {
            return Err(Fault::at(
                start,
                format!("this string has no closing {quote}"),
            ));
        }
        Ok(unescape(inside))
    }

    /// Reads a tag's name and attributes, and stops before its `>` or `/>`.
    fn opening_tag(&mut self, offset: usize) -> Result<Section, Fault> {
        const STOPS: [char; 4] = ['>', '/', '=', '<'];
        let mut section = Section {
            offset,
            tag: self.word(&STOPS).to_owned(),
            ..Section::default()
        };
        loop {
            self.skip_spaces();
            if !section.tag.is_empty()
                && (self.rest().starts_with('>') || self.rest().starts_with("/>"))
            {
                return Ok(section);
            }
            let key = self.word(&STOPS).to_owned();
            self.skip_spaces();
            if key.is_empty() || !self.eat("=") {
                return Err(Fault::at(
                    offset,
                    "expected a tag such as <States> or <Event name=\"a\"/>",
                ));
            }
            self.skip_spaces();
            let value = if self.rest().starts_with(['"', '\'']) {
                self.quoted()?
            } else {
                self.word(&STOPS).to_owned()
            };
            section.attributes.push((key, value));
        }
    }
}

/// Replaces XML's named and numbered entities; any other `&` stands for itself.
fn unescape(text: &str) -> String {
    let entity = |name: &str| match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => {
            let digits = name.strip_prefix('#')?;
            char::from_u32(
                digits
                    .strip_prefix('x')
                    .map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16))
                    .ok()?,
            )
        }
    };
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (first, rest) = part
            .split_once(';')
            .and_then(|(name, rest)| Some((entity(name)?, rest)))
            .unwrap_or(('&', part));
        plain.push(first);
        plain.push_str(rest);
    }
    plain
}
