//! The project as drawn and saved. Everything is text, so a half-finished model is a `Project` too.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::pairs::Pair;
use super::{Component, Definition, Layout, Wait};

/// Far above real use. It keeps the architecture's matrix small.
pub(super) const MAX_COMPONENTS: usize = 10_000;

/// A model as it stands in a project file, valid or not.
///
/// [`System::new`](super::System::new) unfolds its families and validates it for the engine.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Project {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) components: Vec<Component>,
    /// Narrows the starts; empty if nothing does.
    pub(crate) initial_when: String,
    /// Narrows the final states; empty if nothing does.
    pub(crate) final_when: String,
    /// A component that none of them lists is a host of its own.
    pub(crate) hosts: Vec<ListedHost>,
    pub(crate) informs: Vec<Arrow>,
    /// Stands for every arrow there could be.
    pub(crate) everyone_informs: bool,
    /// Given by the user; synthesis builds on them.
    pub(crate) priorities: Vec<Priority>,
    /// Rules that no solution may contain.
    pub(crate) forbidden: Vec<Priority>,
    pub(crate) risks: Vec<Risk>,
    pub(crate) uncontrollable: Vec<String>,
    pub(crate) keep_alive: Vec<String>,
    pub(crate) allow_waits: bool,
    /// With `waits`, the accepted result; synthesis ignores it.
    pub(crate) rules: Vec<Priority>,
    pub(crate) waits: Vec<Wait>,
    pub(crate) about: Vec<About>,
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

    /// The stored waits, which are a result just as the rules are.
    pub fn waits(&self) -> &[Wait] {
        &self.waits
    }

    /// Replaces the stored waits.
    pub fn set_waits(&mut self, waits: Vec<Wait>) {
        self.waits = waits;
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

/// A device, with the names of the components that run on it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ListedHost {
    pub name: String,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub each: String,
    pub components: Vec<String>,
}

/// Describes a label or a component for people. A label and a component of one name share it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct About {
    pub name: String,
    pub text: String,
}

impl Pair for About {
    const EXAMPLE: &str = r#"{"start1": "Starts the first machine."}"#;

    fn new(name: String, text: String) -> Self {
        Self { name, text }
    }

    fn sides(&self) -> (&str, &str) {
        (&self.name, &self.text)
    }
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
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub(crate) each: String,
}

impl Arrow {
    /// An arrow between two named components.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            each: String::new(),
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
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub(crate) each: String,
}

impl Priority {
    /// The rule `low < high`.
    pub fn new(low: impl Into<String>, high: impl Into<String>) -> Self {
        Self {
            low: low.into(),
            high: high.into(),
            each: String::new(),
        }
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} < {}", self.low, self.high)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Risk {
    pub name: String,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub each: String,
    pub when: String,
}

impl Risk {
    pub fn new(name: impl Into<String>, when: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            each: String::new(),
            when: when.into(),
        }
    }
}
