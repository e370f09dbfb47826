//! The fields that have several forms in the file: a variable's range, and the two called `initial`.

use std::fmt;

use serde::de::{Error, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::{Initial, Variable};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Variable", deny_unknown_fields)]
pub(crate) struct VariableEntry {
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

impl Serialize for Initial {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Truth(value) => to.serialize_bool(value),
            Self::Number(value) => to.serialize_i64(value),
            Self::Any => to.serialize_str("?"),
        }
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match &self.1 {
            Some(formula) => to.serialize_str(formula),
            None => self.0.serialize(to),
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

/// One location or a list. The empty name stands for none, in a component that has no locations yet.
pub(crate) fn read_locations<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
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
