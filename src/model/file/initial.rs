//! The two fields called `initial`, each of which has several forms in the file.

use std::fmt;

use serde::de::{Error, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::Initial;

impl Serialize for Initial {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Truth(value) => to.serialize_bool(value),
            Self::Number(value) => to.serialize_i64(value),
            Self::Any => to.serialize_str("?"),
        }
    }
}

impl<'de> Deserialize<'de> for Initial {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(InitialValue)
    }
}

struct InitialValue;

impl Visitor<'_> for InitialValue {
    type Value = Initial;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"`true`, `false`, a whole number or "?""#)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Initial, E> {
        Ok(Initial::Truth(value))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Initial, E> {
        Ok(Initial::Number(value))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Initial, E> {
        let number = value.try_into().map(Initial::Number);
        number.map_err(|_| E::invalid_value(Unexpected::Unsigned(value), &self))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Initial, E> {
        match text {
            "?" => Ok(Initial::Any),
            _ => Err(E::invalid_value(Unexpected::Str(text), &self)),
        }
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
