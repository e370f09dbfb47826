//! A wait as a project writes it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Definition, pairs};

/// The component `by` holds the interaction `on` back while a condition holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Wait {
    /// A participant of the interaction.
    pub by: String,
    /// The interaction.
    pub on: String,
    /// An expression over what `by` can see.
    #[serde(rename = "while")]
    pub condition: String,
    #[serde(rename = "where", default, with = "pairs")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) parts: Vec<Definition>,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub(crate) each: String,
}

impl Wait {
    /// A wait that is longer than this takes more than two lines, and is too long to review.
    pub const READABLE: usize = 200;

    /// The characters of its condition, with those of its parts.
    pub fn length(&self) -> usize {
        let texts = self.parts().map(|(_, is)| is).chain([&*self.condition]);
        texts.map(|text| text.chars().count()).sum()
    }

    /// A wait whose condition has no named parts.
    pub fn new(by: impl Into<String>, on: impl Into<String>, condition: impl Into<String>) -> Self {
        Self {
            by: by.into(),
            on: on.into(),
            condition: condition.into(),
            ..Self::default()
        }
    }

    /// The named parts of a long condition: each name, and what it stands for.
    pub fn parts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.parts.iter().map(|part| (&*part.name, &*part.is))
    }
}

impl fmt::Display for Wait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.condition.trim() {
            "true" => write!(f, "{} always waits", self.on),
            condition => write!(f, "{} waits while {condition}", self.on),
        }
    }
}
