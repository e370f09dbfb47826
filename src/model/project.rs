//! The project as drawn and saved. Everything is text, so a half-finished model is a `Project` too.

use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Layout;

/// The newest file format that this release reads, and the one it writes.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// A model as it stands in a project file, valid or not.
///
/// [`System::new`](super::System::new) validates it for the engine.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Project {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) components: Vec<Component>,
    pub(crate) informs: Vec<Arrow>,
    /// Given by the user; synthesis builds on them.
    pub(crate) priorities: Vec<Priority>,
    /// Rules that no solution may contain.
    pub(crate) forbidden: Vec<Priority>,
    pub(crate) risks: Vec<Risk>,
    pub(crate) uncontrollable: Vec<String>,
    pub(crate) keep_alive: Vec<String>,
    /// The accepted result; synthesis ignores it.
    pub(crate) rules: Vec<Priority>,
    pub(crate) layout: Layout,
}

impl Project {
    /// The name that the project gives itself.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The stored rules: the accepted result of a synthesis.
    pub fn rules(&self) -> &[Priority] {
        &self.rules
    }

    /// Replaces the stored rules.
    pub fn set_rules(&mut self, rules: Vec<Priority>) {
        self.rules = rules;
    }

    #[cfg(feature = "gui")]
    pub(crate) fn priority_list_mut(&mut self, list: PriorityList) -> &mut Vec<Priority> {
        match list {
            PriorityList::Given => &mut self.priorities,
            PriorityList::Forbidden => &mut self.forbidden,
            PriorityList::Rules => &mut self.rules,
        }
    }

    pub(crate) fn priority_list(&self, list: PriorityList) -> &[Priority] {
        match list {
            PriorityList::Given => &self.priorities,
            PriorityList::Forbidden => &self.forbidden,
            PriorityList::Rules => &self.rules,
        }
    }
}

/// One of a project's three lists of priorities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PriorityList {
    Given,
    Forbidden,
    Rules,
}

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Component {
    pub name: String,
    #[serde(default)]
    pub variables: Vec<Variable>,
    pub locations: Vec<String>,
    pub initial: String,
    pub transitions: Vec<Transition>,
    /// Labels that the component takes part in, whether or not it ever offers them.
    #[serde(default)]
    pub blocks: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Variable {
    pub name: String,
    pub initial: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transition {
    pub from: String,
    pub on: String,
    pub to: String,
    /// Empty means `true`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub guard: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[serde(serialize_with = "write_update", deserialize_with = "read_update")]
    pub update: Vec<Assignment>,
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
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub(crate) struct Assignment {
    pub variable: String,
    pub value: String,
}

/// The component `from` informs the component `to`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Arrow {
    /// The informer.
    pub from: String,
    /// The informed.
    pub to: String,
}

impl Arrow {
    /// An arrow between two named components.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
        }
    }
}

/// `low` gives way to `high`. Each side is a label, or a label with locations: `a[C@l, D@m]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Priority {
    /// The interaction that is blocked while `high` is ready.
    pub low: String,
    /// The interaction that goes first.
    pub high: String,
}

impl Priority {
    /// The rule `low < high`.
    pub fn new(low: impl Into<String>, high: impl Into<String>) -> Self {
        Self {
            low: low.into(),
            high: high.into(),
        }
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} < {}", self.low, self.high)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Risk {
    pub name: String,
    pub when: String,
}

fn write_update<S: Serializer>(update: &[Assignment], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(update.iter().map(|a| (&a.variable, &a.value)))
}

/// Reads a map as a list: a real map would drop a repeated variable before validation sees it.
fn read_update<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Assignment>, D::Error> {
    struct Entries;
    impl<'de> Visitor<'de> for Entries {
        type Value = Vec<Assignment>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(r#"a map such as {"ready": "true"}"#)
        }

        fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            let mut update = Vec::new();
            while let Some((variable, value)) = map.next_entry()? {
                update.push(Assignment { variable, value });
            }
            Ok(update)
        }
    }
    deserializer.deserialize_map(Entries)
}
