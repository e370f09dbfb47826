//! The project as drawn and saved. Everything is text, so a half-finished model is a `Project` too.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::file::{VariableEntry, pairs, read_locations};
use super::{Bounds, Layout, Wait};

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

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "VariableEntry", into = "VariableEntry")]
pub(crate) struct Variable {
    pub name: String,
    /// The `for` clause; empty if there is none.
    pub each: String,
    /// Both ends are included; `None` for a truth value.
    pub range: Option<(i64, i64)>,
    pub initial: Initial,
    /// Constant expressions that stand for the two ends and the first value, until they are unfolded.
    pub formulas: [Option<String>; 3],
}

impl Variable {
    /// No end of a range may lie further from 0.
    pub const LARGEST: i64 = 1 << 31;

    pub fn truth(name: impl Into<String>, initial: bool) -> Self {
        Self {
            name: name.into(),
            initial: Initial::Truth(initial),
            ..Self::default()
        }
    }

    pub fn counter(name: impl Into<String>, range: (i64, i64), initial: i64) -> Self {
        Self {
            name: name.into(),
            range: Some(range),
            initial: Initial::Number(initial),
            ..Self::default()
        }
    }

    /// The range, made sound if it is not, so that the rest of a faulty project can be checked.
    pub fn bounds(&self) -> Option<Bounds> {
        let (low, high) = self.range?;
        let low = low.clamp(-Self::LARGEST, Self::LARGEST);
        let high = high.clamp(low, Self::LARGEST);
        Some(Bounds { low, high })
    }
}

/// What a variable holds at the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Initial {
    Truth(bool),
    Number(i64),
    /// `?`: the environment chooses.
    Any,
}

impl Default for Initial {
    fn default() -> Self {
        Self::Truth(false)
    }
}

impl fmt::Display for Initial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truth(value) => value.fmt(f),
            Self::Number(value) => value.fmt(f),
            Self::Any => f.write_str("?"),
        }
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
