//! Who informs whom: the drawn arrows and the implied ones. The relation is not transitive.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::{ComponentId, Interaction, LabelId, Rule};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Architecture {
    /// For each component, those that inform it whatever is drawn; itself among them.
    implied: IndexVec<ComponentId, FixedBitSet>,
    /// The same, with the drawn arrows.
    informers: IndexVec<ComponentId, FixedBitSet>,
    drawn: Vec<(ComponentId, ComponentId)>,
}

impl Architecture {
    /// Only the implied arrows. `given` must be transitively closed.
    pub fn implied_by(
        components: usize,
        interactions: &IndexVec<LabelId, Interaction>,
        given: &[Rule],
    ) -> Self {
        let mut implied: IndexVec<ComponentId, _> =
            index_vec![FixedBitSet::with_capacity(components); components];
        for (component, informers) in implied.iter_mut_enumerated() {
            informers.insert(component.index());
        }
        let shared = interactions.indices().map(|label| (label, label));
        for (low, high) in shared.chain(given.iter().map(|r| (r.low.label, r.high.label))) {
            for &to in &interactions[low].participants {
                implied[to].extend(interactions[high].participants.iter().map(|c| c.index()));
            }
        }
        Self {
            informers: implied.clone(),
            implied,
            drawn: Vec::new(),
        }
    }

    /// The same implied arrows, with these `(from, to)` arrows drawn in place of the present ones.
    pub fn with_drawn(&self, drawn: Vec<(ComponentId, ComponentId)>) -> Self {
        let mut informers = self.implied.clone();
        for &(from, to) in &drawn {
            informers[to].insert(from.index());
        }
        Self {
            implied: self.implied.clone(),
            informers,
            drawn,
        }
    }

    pub fn fully_connected(&self) -> Self {
        let mut all = self.clone();
        all.informers
            .iter_mut()
            .for_each(|informers| informers.insert_range(..));
        all
    }

    pub fn informs(&self, from: ComponentId, to: ComponentId) -> bool {
        self.informers[to].contains(from.index())
    }

    /// The components that inform `to`, itself included, in ascending order.
    pub fn informers(&self, to: ComponentId) -> impl Iterator<Item = ComponentId> {
        self.informers[to].ones().map(ComponentId::new)
    }

    /// The drawn `(from, to)` arrows, in the project's order.
    pub fn drawn(&self) -> &[(ComponentId, ComponentId)] {
        &self.drawn
    }
}
