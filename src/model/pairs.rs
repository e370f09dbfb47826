//! A map in the file that is a list in memory: a real map would drop a repeated key before
//! validation sees it.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{MapAccess, Visitor};
use serde::{Deserializer, Serializer};

pub(crate) trait Pair {
    const EXAMPLE: &str;
    fn new(key: String, value: String) -> Self;
    fn sides(&self) -> (&str, &str);
}

pub(crate) fn serialize<S: Serializer>(list: &[impl Pair], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(list.iter().map(Pair::sides))
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>, P: Pair>(from: D) -> Result<Vec<P>, D::Error> {
    struct Entries<P>(PhantomData<P>);
    impl<'de, P: Pair> Visitor<'de> for Entries<P> {
        type Value = Vec<P>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "a map such as {}", P::EXAMPLE)
        }

        fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            let mut list = Vec::new();
            while let Some((key, value)) = map.next_entry()? {
                list.push(P::new(key, value));
            }
            Ok(list)
        }
    }
    from.deserialize_map(Entries(PhantomData))
}
