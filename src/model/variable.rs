//! A variable as a project writes it, and the several ways in which a file may give its range and first value.

use std::fmt;

use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Bounds;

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

#[derive(Serialize, Deserialize)]
#[serde(rename = "Variable", deny_unknown_fields)]
struct VariableEntry {
    name: String,
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    each: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    range: Option<(End, End)>,
    initial: Amount,
}

/// A value or, if there is one, the constant expression in quotes that stands for it.
struct Amount(Initial, Option<String>);

struct End(i64, Option<String>);

impl From<VariableEntry> for Variable {
    fn from(entry: VariableEntry) -> Self {
        let range = entry.range.as_ref().map(|(low, high)| (low.0, high.0));
        let (low, high) = entry
            .range
            .map_or((None, None), |(low, high)| (low.1, high.1));
        Self {
            name: entry.name,
            each: entry.each,
            range,
            initial: entry.initial.0,
            formulas: [low, high, entry.initial.1],
        }
    }
}

impl From<Variable> for VariableEntry {
    fn from(variable: Variable) -> Self {
        let [low, high, initial] = variable.formulas;
        Self {
            name: variable.name,
            each: variable.each,
            range: variable
                .range
                .map(|ends| (End(ends.0, low), End(ends.1, high))),
            initial: Amount(variable.initial, initial),
        }
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self(_, Some(formula)) => to.serialize_str(formula),
            Self(Initial::Truth(value), _) => to.serialize_bool(*value),
            Self(Initial::Number(value), _) => to.serialize_i64(*value),
            Self(Initial::Any, _) => to.serialize_str("?"),
        }
    }
}

impl Serialize for End {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        Amount(Initial::Number(self.0), self.1.clone()).serialize(to)
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(AnyAmount)
    }
}

impl<'de> Deserialize<'de> for End {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match Amount::deserialize(from)? {
            Amount(Initial::Number(number), formula) => Ok(Self(number, formula)),
            _ => Err(Error::custom(
                "a range ends at a whole number, or a constant expression in quotes",
            )),
        }
    }
}

struct AnyAmount;

impl Visitor<'_> for AnyAmount {
    type Value = Amount;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"`true`, `false`, a whole number, "?" or a constant expression in quotes"#)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Amount, E> {
        Ok(Amount(Initial::Truth(value), None))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Amount, E> {
        Ok(Amount(Initial::Number(value), None))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Amount, E> {
        match value.try_into() {
            Ok(number) => self.visit_i64(number),
            Err(_) => Err(E::invalid_value(Unexpected::Unsigned(value), &self)),
        }
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Amount, E> {
        Ok(match text {
            "?" => Amount(Initial::Any, None),
            _ => Amount(Initial::Number(0), Some(text.to_owned())),
        })
    }
}
