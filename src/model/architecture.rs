//! Who informs whom: the drawn arrows and the implied ones. The relation is not transitive.
//!
//! A host is one controller, so an arrow counts for every component of its two hosts.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::{ComponentId, HostId, Hosts, Interaction, LabelId, Rule};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Architecture {
    residence: Arc<Residence>,
    /// What informs each host whatever is drawn; its own components among them.
    implied: Informers,
    /// The same, with the drawn arrows.
    informers: Informers,
    drawn: Vec<(ComponentId, ComponentId)>,
}

/// For each host a set of components, which holds all of a host's components or none.
type Informers = IndexVec<HostId, FixedBitSet>;

#[derive(Debug, PartialEq)]
struct Residence {
    hosts: IndexVec<ComponentId, HostId>,
    components: IndexVec<HostId, Vec<ComponentId>>,
}

impl Residence {
    fn of(hosts: &Hosts) -> Self {
        let components: IndexVec<HostId, _> = hosts.iter().map(|h| h.components.clone()).collect();
        let mut hosts = index_vec![HostId::new(0); components.iter().map(Vec::len).sum()];
        for (host, own) in components.iter_enumerated() {
            own.iter().for_each(|&component| hosts[component] = host);
        }
        Self { hosts, components }
    }

    fn link(&self, informers: &mut Informers, (from, to): (ComponentId, ComponentId)) {
        let known = &mut informers[self.hosts[to]];
        if !known.contains(from.index()) {
            known.extend(self.components[self.hosts[from]].iter().map(|c| c.index()));
        }
    }
}

impl Architecture {
    /// Only the implied arrows. `given` must be transitively closed, and `reads` are the
    /// `(from, to)` pairs in which a guard or an update of `to` reads `from`.
    pub fn implied_by(
        hosts: &Hosts,
        interactions: &IndexVec<LabelId, Interaction>,
        given: &[Rule],
        reads: impl IntoIterator<Item = (ComponentId, ComponentId)>,
    ) -> Self {
        let residence = Residence::of(hosts);
        let nobody = FixedBitSet::with_capacity(residence.hosts.len());
        let mut implied: Informers = index_vec![nobody; hosts.len()];
        for arrow in residence.hosts.indices().map(|c| (c, c)).chain(reads) {
            residence.link(&mut implied, arrow);
        }
        let shared = interactions.iter().map(|i| (i, &i.participants));
        let ordered = given.iter().map(|rule| {
            let high = &interactions[rule.high.label];
            (&interactions[rule.low.label], &high.witnesses)
        });
        for (informed, informers) in shared.chain(ordered) {
            for &to in &informed.participants {
                for &from in informers {
                    residence.link(&mut implied, (from, to));
                }
            }
        }
        Self {
            residence: Arc::new(residence),
            informers: implied.clone(),
            implied,
            drawn: Vec::new(),
        }
    }

    /// The same implied arrows, with these `(from, to)` arrows drawn in place of the present ones.
    pub fn with_drawn(&self, drawn: Vec<(ComponentId, ComponentId)>) -> Self {
        let mut informers = self.implied.clone();
        for &arrow in &drawn {
            self.residence.link(&mut informers, arrow);
        }
        Self {
            residence: Arc::clone(&self.residence),
            implied: self.implied.clone(),
            informers,
            drawn,
        }
    }

    /// The same, with these arrows drawn as well.
    pub fn with_more(&self, arrows: impl IntoIterator<Item = (ComponentId, ComponentId)>) -> Self {
        let mut more = self.clone();
        for arrow in arrows {
            self.residence.link(&mut more.informers, arrow);
            more.drawn.push(arrow);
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

    /// Whether every component informs every other.
    pub fn is_complete(&self) -> bool {
        self.informers.iter().all(FixedBitSet::is_full)
    }

    pub fn host_of(&self, component: ComponentId) -> HostId {
        self.residence.hosts[component]
    }

    pub fn informs(&self, from: ComponentId, to: ComponentId) -> bool {
        self.informers[self.host_of(to)].contains(from.index())
    }

    /// The components that inform `to`, those on its own host included, in ascending order.
    pub fn informers(&self, to: ComponentId) -> impl Iterator<Item = ComponentId> {
        self.informers[self.host_of(to)]
            .ones()
            .map(ComponentId::new)
    }

    /// The drawn `(from, to)` arrows, in the project's order.
    pub fn drawn(&self) -> &[(ComponentId, ComponentId)] {
        &self.drawn
    }
}
