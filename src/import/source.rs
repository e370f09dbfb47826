//! A file to import, and faults that know their place in it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::files::read_text;
use crate::model::names::quoted;
use crate::model::{LoadError, Position};

/// Real files nest about ten deep.
pub(super) const MAX_NESTING: usize = 100;

pub(super) const SECTIONS: Limit = Limit(MAX_NESTING, "sections are nested deeper");

#[derive(Clone)]
pub(super) struct Source {
    pub path: PathBuf,
    pub text: String,
}

/// A byte of one of the files that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub file: usize,
    pub offset: usize,
}

/// Why a file is refused.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    /// `None` if it is the whole file.
    pub place: Option<Place>,
    pub message: String,
}

pub(super) type Read<T> = Result<T, Fault>;

impl Fault {
    pub fn whole(message: impl Into<String>) -> Self {
        let (place, message) = (None, message.into());
        Self { place, message }
    }
}

impl Place {
    /// In a file that is read by itself.
    pub fn at(offset: usize) -> Self {
        Self { file: 0, offset }
    }

    pub fn refuse(self, message: impl Into<String>) -> Fault {
        let (place, message) = (Some(self), message.into());
        Fault { place, message }
    }

    /// With a sentence whose subject is this name.
    pub fn blame(self, name: &str, complaint: &str) -> Fault {
        self.refuse(format!("{} {complaint}", quoted(name)))
    }

    /// The same, with what it names in front.
    pub fn blame_as(self, kind: &str, name: &str, complaint: &str) -> Fault {
        self.refuse(format!("the {kind} {} {complaint}", quoted(name)))
    }

    pub fn expected(self, wanted: impl Display, found: impl Display) -> Fault {
        self.refuse(format!("expected {wanted}, but found {found}"))
    }
}

/// The most that there may be of something, and the start of the sentence that refuses more.
pub(super) struct Limit(pub usize, pub &'static str);

impl Limit {
    pub fn check(&self, count: usize, place: Place) -> Read<()> {
        let Self(most, excess) = self;
        if count > *most {
            return Err(place.refuse(format!("{excess} than the limit of {most}")));
        }
        Ok(())
    }
}

impl Source {
    pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<Self, LoadError> {
        let decoded = read_text(path).map_err(|error| LoadError::new(None, error).in_file(path))?;
        let mut text = decoded.text;
        if let Some(assumption) = decoded.assumption {
            match declared_encoding(&text).and_then(|encoding| read_as(path, encoding)) {
                Some(declared) => text = declared,
                None => notes.push(format!("{}: {assumption}.", path.display())),
            }
        }
        // XML allows nothing before its declaration, but a pasted file often starts with a blank line.
        let start = text.len() - text.trim_start().len();
        if start > 0
            && text[start..].starts_with("<?xml")
            && let Some(length) = text[start..].find("?>")
        {
            text.replace_range(start..start + length + 2, "");
        }
        Ok(Self {
            path: path.into(),
            text,
        })
    }

    pub fn name(&self) -> String {
        let name = self.path.file_name().unwrap_or_default();
        name.to_string_lossy().into_owned()
    }

    pub fn stem(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }

    /// Refuses the whole file.
    pub fn refuse(&self, message: impl ToString) -> LoadError {
        self.locate(Fault::whole(message.to_string()))
    }

    pub fn locate(&self, Fault { place, mut message }: Fault) -> LoadError {
        const LONGEST: usize = 2000;
        let before = place.and_then(|place| self.text.get(..place.offset));
        let position = before.map(|text| Position::START.after(text));
        if message.len() > LONGEST {
            message.replace_range(message.floor_char_boundary(LONGEST).., "…");
        }
        LoadError::new(position, message).in_file(&self.path)
    }
}

/// The code page that an XML declaration names.
fn declared_encoding(text: &str) -> Option<&'static Encoding> {
    let (declaration, _) = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

fn read_as(path: &Path, encoding: &'static Encoding) -> Option<String> {
    let bytes = std::fs::read(path).ok()?;
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes)?;
    Some(text.into_owned())
}
