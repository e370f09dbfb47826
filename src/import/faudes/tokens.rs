//! The syntax that both forms of a libFAUDES file share: nested sections of words, strings and options.
//!
//! The XML form cannot go to an XML parser, since libFAUDES allows `%` comments and bare `&` in it.

use crate::import::{Place, Read, SECTIONS};

#[derive(Debug)]
pub(super) struct Item {
    pub place: Place,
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
    pub place: Place,
    pub tag: String,
    pub attributes: Vec<(String, String)>,
    pub items: Vec<Item>,
}

impl Section {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(key, _)| key == name)?;
        Some(value)
    }

    pub fn required(&self, name: &str) -> Read<&str> {
        let missing = || {
            self.place
                .refuse(format!("this <{}> has no `{name}`", self.tag))
        };
        self.attribute(name).ok_or_else(missing)
    }

    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        self.items.iter().filter_map(|item| match &item.kind {
            Kind::Section(section) => Some(section),
            _ => None,
        })
    }
}

/// The marks around a string in which nothing is escaped.
const VERBATIM: [(&str, &str); 2] = [("<![CDATA[", "]]>"), ("__VERBATIM__", "__VERBATIM__")];

/// The whole file, as a section without a tag.
pub(super) fn parse(text: &str) -> Read<Section> {
    let mut scanner = Scanner { text, at: 0 };
    let (mut current, mut outer) = (Section::default(), Vec::new());
    while let Some(first) = scanner.skip_blanks()? {
        let mut place = Place::at(scanner.at);
        let kind = if scanner.eat("</") {
            let tag = scanner.until(">", "tag")?.trim();
            let unopened =
                || place.refuse(format!("</{tag}> closes a section that was never opened"));
            let section = std::mem::replace(&mut current, outer.pop().ok_or_else(unopened)?);
            if tag != section.tag {
                return Err(place.expected(format!("</{}>", section.tag), format!("</{tag}>")));
            }
            place = section.place;
            Kind::Section(section)
        } else if let Some((_, end)) = VERBATIM.iter().find(|(start, _)| scanner.eat(start)) {
            Kind::Quoted(scanner.until(end, "text")?.to_owned())
        } else if scanner.eat("<") {
            let section = scanner.opening_tag(place)?;
            if !scanner.eat("/>") {
                scanner.at += 1;
                SECTIONS.check(outer.len() + 1, place)?;
                outer.push(std::mem::replace(&mut current, section));
                continue;
            }
            Kind::Section(section)
        } else if first == '"' || first == '\'' {
            Kind::Quoted(scanner.quoted()?)
        } else {
            // Only between words does `%` start a comment.
            let word = scanner.word(&['<']);
            let option = word.strip_prefix('+');
            match option.and_then(|rest| rest.strip_suffix('+')) {
                Some(letters) => Kind::Options(letters.to_owned()),
                None => Kind::Word(unescape(word)),
            }
        };
        current.items.push(Item { place, kind });
    }
    if !outer.is_empty() {
        let message = format!("the file ends before this <{}> is closed", current.tag);
        return Err(current.place.refuse(message));
    }
    Ok(current)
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
    fn skip_blanks(&mut self) -> Read<Option<char>> {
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
    fn until(&mut self, end: &str, what: &str) -> Read<&'a str> {
        let open = || Place::at(self.at).refuse(format!("this {what} has no closing {end}"));
        let (inside, _) = self.rest().split_once(end).ok_or_else(open)?;
        self.at += inside.len() + end.len();
        Ok(inside)
    }

    fn word(&mut self, stops: &[char]) -> &'a str {
        let rest = self.rest();
        let is_end = |c: char| c.is_whitespace() || stops.contains(&c);
        let word = &rest[..rest.find(is_end).unwrap_or(rest.len())];
        self.at += word.len();
        word
    }

    /// Reads a string; the next character is its opening quote.
    fn quoted(&mut self) -> Read<String> {
        let (start, quote) = (self.at, &self.rest()[..1]);
        self.at += 1;
        let inside = self.until(quote, "string")?;
        if inside.contains("</") {
            return Err(Place::at(start).refuse(format!("this string has no closing {quote}")));
        }
        Ok(unescape(inside))
    }

    /// Reads a tag's name and attributes, and stops before its `>` or `/>`.
    fn opening_tag(&mut self, place: Place) -> Read<Section> {
        const STOPS: [char; 4] = ['>', '/', '=', '<'];
        let mut section = Section {
            place,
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
                return Err(place.refuse("expected a tag such as <States> or <Event name=\"a\"/>"));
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
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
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
