//! Connectors that carry data, for the interactions that have waits or read other components.
//!
//! A component that is read shows its state through a port of its own type, a *view*; if it takes no part, it joins
//! with a loop. The connector's guard holds the waits and the guards that read others, and its `down` hands over what
//! updates read. BIP2's priorities would take a waiting interaction for one that is not ready, so a rule that gives
//! way to such an interaction goes into the guard as well.

use std::collections::BTreeSet;

use crate::explicit::Stepper;
use crate::export::dialect::others_in;
use crate::model::{ComponentId, Edge, Expr, Hold, LabelId, Rule, System};
use crate::symbolic::Field;

pub(super) struct Link<'a> {
    pub label: LabelId,
    pub rules: Vec<&'a Rule>,
    pub waits: Vec<&'a Hold>,
    /// The participants whose guards read others. Their views tell which transition they offer.
    pub pickers: BTreeSet<ComponentId>,
    /// Each participant, with the cells of others that its updates read.
    pub handed: BTreeSet<(ComponentId, Field)>,
    /// All whose ports are views.
    pub viewed: BTreeSet<ComponentId>,
}

/// Whether a transition's guard is one that only a connector can evaluate.
pub(super) fn looks_out(system: &System, id: ComponentId, edge: &Edge) -> bool {
    !others_in(system, id, [&edge.guard]).is_empty()
}

impl<'a> Link<'a> {
    /// `None` if a plain rendezvous will do.
    pub fn of(stepper: &Stepper<'a>, label: LabelId) -> Option<Self> {
        let (system, waits) = (stepper.system(), stepper.waits_on(label).to_vec());
        let mut rules = stepper.rules_on(label).to_vec();
        rules.retain(|rule| !stepper.waits_on(rule.high.label).is_empty());
        let (mut pickers, mut handed, mut viewed) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for (id, edges) in system.offers(label) {
            for edge in edges {
                if looks_out(system, id, edge) {
                    pickers.insert(id);
                    viewed.extend(system.read_by(&edge.guard).into_iter().chain([id]));
                }
                let read = edge.expressions().skip(1).flat_map(Expr::atoms);
                for &atom in read.filter(|&&atom| system.owner(atom) != id) {
                    handed.insert((id, Field::of(atom)));
                    viewed.extend([id, system.owner(atom)]);
                }
            }
        }
        viewed.extend(waits.iter().flat_map(|it| system.read_by(&it.condition)));
        for rule in &rules {
            viewed.extend(system.witnesses(rule.high.label));
            viewed.extend(rule.low.at.iter().map(|&(id, _)| id));
        }
        (!viewed.is_empty() || !waits.is_empty()).then_some(Self {
            label,
            rules,
            waits,
            pickers,
            handed,
            viewed,
        })
    }

    /// Those that are read, and take no part.
    pub fn onlookers(&self, system: &System) -> impl Iterator<Item = ComponentId> {
        let viewed = self.viewed.iter().copied();
        viewed.filter(|id| !system.participants(self.label).contains(id))
    }

    pub fn handed_to(&self, id: ComponentId) -> impl Iterator<Item = Field> {
        let handed = self.handed.iter().filter(move |(to, _)| *to == id);
        handed.map(|&(_, cell)| cell)
    }
}

/// What a component's views hold, beside its location and its variables.
pub(super) struct View {
    /// What connectors hand to its updates.
    pub handed: BTreeSet<Field>,
    /// The most transitions among which a connector picks; 0 if none does.
    pub picks: usize,
    pub is_onlooker: bool,
}

impl View {
    pub fn of<'a>(
        system: &System,
        links: impl Iterator<Item = &'a Link<'a>>,
        id: ComponentId,
    ) -> Option<Self> {
        let links = Vec::from_iter(links.filter(|link| link.viewed.contains(&id)));
        let edges = &system.components[id].edges;
        let picking = links.iter().filter(|link| link.pickers.contains(&id));
        let picks =
            picking.map(|link| edges.iter().filter(|edge| edge.label == link.label).count());
        let takes_part = |link: &&Link<'_>| system.participants(link.label).contains(&id);
        (!links.is_empty()).then(|| Self {
            handed: links.iter().flat_map(|link| link.handed_to(id)).collect(),
            picks: picks.max().unwrap_or(0),
            is_onlooker: !links.iter().all(takes_part),
        })
    }
}
