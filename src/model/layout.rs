//! Geometry as saved. It stands apart from the model: nothing here changes a result.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Whatever is missing here is laid out automatically.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Layout {
    pub components: BTreeMap<String, ComponentLayout>,
}

impl Layout {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct ComponentLayout {
    /// The top left corner of the box, in diagram units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<(f32, f32)>,
    /// The centre of each location, from the top left corner of the box.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub locations: BTreeMap<String, (f32, f32)>,
}
