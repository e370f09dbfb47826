//! Resolved priorities.

use super::{ComponentId, LabelId, LocationId};

/// An interaction, while some of its participants are at certain locations.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Side {
    pub label: LabelId,
    /// Sorted by component, with each component at most once.
    pub at: Vec<(ComponentId, LocationId)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Rule {
    pub low: Side,
    pub high: Side,
}

impl Side {
    pub fn plain(label: LabelId) -> Self {
        Self {
            label,
            at: Vec::new(),
        }
    }

    pub fn location_of(&self, component: ComponentId) -> Option<LocationId> {
        self.at
            .iter()
            .find(|&&(c, _)| c == component)
            .map(|&(_, location)| location)
    }

    /// Does this side hold wherever `other` does?
    pub fn covers(&self, other: &Self) -> bool {
        self.label == other.label && self.at.iter().all(|condition| other.at.contains(condition))
    }
}

impl Rule {
    pub fn covers(&self, other: &Self) -> bool {
        self.low.covers(&other.low) && self.high.covers(&other.high)
    }
}
