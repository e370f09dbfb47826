//! A component as a project writes it.

use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::Variable;
use super::pairs::{self, Pair};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Component {
    pub name: String,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub each: String,
    #[serde(default)]
    pub variables: Vec<Variable>,
    pub locations: Vec<String>,
    /// The environment picks one.
    #[serde(deserialize_with = "read_locations")]
    pub initial: Vec<String>,
    #[serde(default)]
    pub finals: Vec<String>,
    /// It says what is allowed, and not what is possible.
    #[serde(default)]
    pub requirement: bool,
    pub transitions: Vec<Transition>,
    /// Labels that the component takes part in, whether or not it ever offers them.
    #[serde(default)]
    pub blocks: Vec<String>,
}

impl Component {
    /// The labels that it takes part in, with repeats.
    pub fn labels(&self) -> impl Iterator<Item = &String> {
        self.transitions.iter().map(|t| &t.on).chain(&self.blocks)
    }
}

/// A name for a constant or an expression.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Definition {
    pub name: String,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub each: String,
    pub is: String,
}

impl Definition {
    pub fn new(name: impl Into<String>, is: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            each: String::new(),
            is: is.into(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transition {
    pub from: String,
    pub on: String,
    pub to: String,
    /// Empty means `true`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub guard: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[serde(with = "pairs")]
    pub update: Vec<Assignment>,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub each: String,
}

impl Transition {
    pub fn new(from: impl Into<String>, on: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            on: on.into(),
            to: to.into(),
            ..Self::default()
        }
    }
}

/// `variable := value`, where the value is an expression or `?`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Assignment {
    pub variable: String,
    pub value: String,
}

impl Assignment {
    pub fn new(variable: impl Into<String>, value: impl Into<String>) -> Self {
        let (variable, value) = (variable.into(), value.into());
        Self { variable, value }
    }
}

impl Pair for Assignment {
    const EXAMPLE: &str = r#"{"ready": "true"}"#;

    fn new(variable: String, value: String) -> Self {
        Self { variable, value }
    }

    fn sides(&self) -> (&str, &str) {
        (&self.variable, &self.value)
    }
}

impl Pair for Definition {
    const EXAMPLE: &str = r#"{"full": "B1.n == 3"}"#;

    fn new(name: String, is: String) -> Self {
        Self::new(name, is)
    }

    fn sides(&self) -> (&str, &str) {
        (&self.name, &self.is)
    }
}

/// One location or a list. The empty name stands for none, in a component that has no locations yet.
fn read_locations<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    struct OneOrMany;
    impl<'de> Visitor<'de> for OneOrMany {
        type Value = Vec<String>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(r#"a location such as "idle", or a list of them"#)
        }

        fn visit_str<E: Error>(self, name: &str) -> Result<Self::Value, E> {
            Ok(Vec::from_iter((!name.is_empty()).then(|| name.to_owned())))
        }

        fn visit_seq<S: SeqAccess<'de>>(self, mut names: S) -> Result<Self::Value, S::Error> {
            std::iter::from_fn(|| names.next_element().transpose()).collect()
        }
    }
    from.deserialize_any(OneOrMany)
}
