//! A file to import, and faults that know their place in it.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::files::{Decoded, read_text};
use crate::model::{LoadError, Position};

/// Real files nest about ten deep.
pub(super) const MAX_NESTING: usize = 100;

pub(super) struct Source {
    pub path: PathBuf,
    pub text: String,
}

/// What is wrong with a file, and at which byte of its text.
#[derive(Debug)]
pub(super) struct Fault {
    pub offset: Option<usize>,
    pub message: String,
}

impl Fault {
    pub fn at(offset: usize, message: impl Into<String>) -> Self {
        Self {
            offset: Some(offset),
            message: message.into(),
        }
    }

    pub fn whole(message: impl Into<String>) -> Self {
        Self {
            offset: None,
            message: message.into(),
        }
    }

    pub fn too_deep(offset: usize) -> Self {
        Self::at(
            offset,
            format!("sections are nested deeper than the limit of {MAX_NESTING}"),
        )
    }
}

impl Source {
    pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<Self, LoadError> {
        let Decoded {
            mut text,
            assumption,
        } = read_text(path).map_err(|error| LoadError {
            path: Some(path.into()),
            position: None,
            message: error.to_string(),
        })?;
        if let Some(assumption) = assumption {
            match declared_encoding(&text).and_then(|encoding| read_as(path, encoding)) {
                Some(declared) => text = declared,
                None => notes.push(format!("{}: {assumption}.", path.display())),
            }
        }
        // XML allows nothing before its declaration, but a pasted file often starts with a blank line.
        if let Some(start) = text
            .find(|c: char| !c.is_whitespace())
            .filter(|&at| at > 0 && text[at..].starts_with("<?xml"))
            && let Some(length) = text[start..].find("?>")
        {
            text.replace_range(start..start + length + 2, "");
        }
        Ok(Self {
            path: path.into(),
            text,
        })
    }

    pub fn stem(&self) -> String {
        self.path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub fn locate(
        &self,
        Fault {
            offset,
            mut message,
        }: Fault,
    ) -> LoadError {
        const LONGEST: usize = 2000;
        let position = offset
            .and_then(|offset| self.text.get(..offset))
            .map(|before| Position {
                line: before.matches('\n').count() + 1,
                column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            });
        if message.len() > LONGEST {
            message.replace_range(message.floor_char_boundary(LONGEST).., "…");
        }
        LoadError {
            path: Some(self.path.clone()),
            position,
            message,
        }
    }
}

/// The code page that an XML declaration names.
fn declared_encoding(text: &str) -> Option<&'static Encoding> {
    let (declaration, _) = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

fn read_as(path: &Path, encoding: &'static Encoding) -> Option<String> {
    let bytes = std::fs::read(path).ok()?;
    Some(
        encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)?
            .into_owned(),
    )
}
