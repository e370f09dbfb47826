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
    /// Only the implied arrows. `given` must be transitively closed, and `reads` are the
    /// `(from, to)` pairs in which a guard or an update of `to` reads `from`.
    pub fn implied_by(
        components: usize,
        interactions: &IndexVec<LabelId, Interaction>,
        given: &[Rule],
        reads: impl IntoIterator<Item = (ComponentId, ComponentId)>,
    ) -> Self {
        let mut implied: IndexVec<ComponentId, _> =
            index_vec![FixedBitSet::with_capacity(components); components];
        for (component, informers) in implied.iter_mut_enumerated() {
            informers.insert(component.index());
        }
        for (from, to) in reads {
            implied[to].insert(from.index());
        }
        let shared = interactions.iter().map(|i| (i, &i.participants));
        let ordered = given.iter().map(|rule| {
            let high = &interactions[rule.high.label];
            (&interactions[rule.low.label], &high.witnesses)
        });
        for (informed, informers) in shared.chain(ordered) {
            for &to in &informed.participants {
                implied[to].extend(informers.iter().map(|c| c.index()));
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

    /// The same, with these arrows drawn as well.
    pub fn with_more(&self, arrows: impl IntoIterator<Item = (ComponentId, ComponentId)>) -> Self {
        let mut more = self.clone();
        for (from, to) in arrows {
            more.informers[to].insert(from.index());
            more.drawn.push((from, to));
        }
        more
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
