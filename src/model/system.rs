//! A validated model: every name is resolved to an index, in the order of the project's lists.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use index_vec::IndexVec;

use super::{
    Architecture, Bounds, ComponentId, Expr, Hosts, Initial, Interaction, Kind, LabelId,
    LocationId, Named, Rule, VariableId,
};

/// A valid model, ready for [`check`](crate::check) and [`synthesise`](crate::synthesise).
///
/// It holds the project's given priorities, but not its stored rules and waits.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    pub(crate) components: IndexVec<ComponentId, Automaton>,
    pub(crate) variables: IndexVec<VariableId, StateVariable>,
    pub(crate) interactions: IndexVec<LabelId, Interaction>,
    pub(crate) risks: Vec<Hazard>,
    /// Each after all that it uses.
    pub(crate) definitions: Vec<Term>,
    pub(crate) initial_when: Expr<Atom>,
    /// The same in its author's words; empty if there is none.
    pub(crate) initial_text: String,
    /// `None` if validation gave up its search, and then there may be no start at all.
    pub(crate) known_start: Option<Start>,
    /// All that makes a state final, the components' `finals` included; `None` if nothing does.
    pub(crate) finality: Option<Expr<Atom>>,
    /// The project's own share of that.
    pub(crate) final_when: Option<Expr<Atom>>,
    pub(crate) allow_waits: bool,
    /// The transitive closure of the given priorities. It has no cycle.
    pub(crate) given: Vec<Rule>,
    pub(crate) forbidden: Vec<Rule>,
    pub(crate) hosts: Hosts,
    pub(crate) architecture: Architecture,
    /// Texts for people, by the name of a label or a component.
    pub(crate) about: Arc<BTreeMap<String, String>>,
}

/// One start: each component's location, and each variable's value.
pub(crate) type Start = (Box<[LocationId]>, Box<[i64]>);

/// A definition where it is listed. Unlike its uses, it compares by what it stands for.
#[derive(Clone, Debug)]
pub(crate) struct Term(pub Arc<Named<Atom>>);

impl std::ops::Deref for Term {
    type Target = Named<Atom>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.expr == other.expr
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Automaton {
    pub name: String,
    pub locations: IndexVec<LocationId, String>,
    /// Never empty, and without repeats.
    pub initial: Vec<LocationId>,
    /// With none, the component has no say in what is final.
    pub finals: Vec<LocationId>,
    pub requirement: bool,
    pub variables: Vec<VariableId>,
    /// In the order of the component's transitions.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StateVariable {
    pub name: String,
    pub owner: ComponentId,
    /// `None` for a truth value.
    pub range: Option<Bounds>,
    /// For an enumeration, the definition that names each value; else empty.
    pub values: Arc<[Term]>,
    pub initial: Initial,
}

impl StateVariable {
    pub fn bounds(&self) -> Bounds {
        self.range.unwrap_or(Bounds::TRUTH)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub from: LocationId,
    pub label: LabelId,
    pub to: LocationId,
    pub guard: Expr<Atom>,
    pub update: Vec<(VariableId, Value)>,
}

impl Edge {
    /// The guard, and the right side of each update that has one.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr<Atom>> {
        let values = self.update.iter().filter_map(|(_, value)| match value {
            Value::Any => None,
            Value::Of(expr) => Some(expr),
        });
        std::iter::once(&self.guard).chain(values)
    }
}

/// The right side of an update.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    /// `?`: the environment chooses.
    Any,
    Of(Expr<Atom>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    At(ComponentId, LocationId),
    Variable(VariableId),
}

/// A validated risk.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hazard {
    pub name: String,
    pub when: Expr<Atom>,
}

impl System {
    /// The same system, with every component informing every other.
    #[must_use]
    pub fn fully_connected(&self) -> Self {
        Self {
            architecture: self.architecture.fully_connected(),
            ..self.clone()
        }
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = LabelId> + Clone + use<> {
        (0..self.interactions.len()).map(LabelId::new)
    }

    pub(crate) fn participants(&self, label: LabelId) -> &[ComponentId] {
        &self.interactions[label].participants
    }

    pub(crate) fn witnesses(&self, label: LabelId) -> &[ComponentId] {
        &self.interactions[label].witnesses
    }

    /// The components that an expression reads.
    pub(crate) fn read_by(&self, expr: &Expr<Atom>) -> BTreeSet<ComponentId> {
        BTreeSet::from_iter(expr.atoms().into_iter().map(|&atom| self.owner(atom)))
    }

    /// `None` for a truth value.
    pub(crate) fn range_of(&self, atom: Atom) -> Option<Bounds> {
        match atom {
            Atom::At(..) => None,
            Atom::Variable(variable) => self.variables[variable].range,
        }
    }

    pub(crate) fn kind_of(&self, expr: &Expr<Atom>) -> Kind {
        expr.kind(&|&atom| self.range_of(atom))
    }

    /// Bounds on a validated expression's value in any state.
    pub(crate) fn bounds_of(&self, expr: &Expr<Atom>) -> Bounds {
        let bounds = expr.bounds(&|&atom| self.range_of(atom).unwrap_or(Bounds::TRUTH));
        bounds.expect("validation refuses arithmetic that can grow too large")
    }

    /// The uncontrollable interactions in which a requirement takes part.
    pub(crate) fn breachable(&self) -> impl Iterator<Item = LabelId> {
        self.labels().filter(|&label| {
            let mut participants = self.participants(label).iter();
            self.interactions[label].uncontrollable
                && participants.any(|&c| self.components[c].requirement)
        })
    }

    pub(crate) fn kept_alive(&self) -> Vec<LabelId> {
        self.labels()
            .filter(|&label| self.interactions[label].keep_alive)
            .collect()
    }

    pub(crate) fn has_finals(&self) -> bool {
        self.finality.is_some()
    }

    /// The same system with these `(from, to)` arrows drawn as well.
    pub(crate) fn with_arrows(
        &self,
        arrows: impl IntoIterator<Item = (ComponentId, ComponentId)>,
    ) -> Self {
        Self {
            architecture: self.architecture.with_more(arrows),
            ..self.clone()
        }
    }

    /// Each participant of `label`, with its edges that carry the label.
    pub(crate) fn offers(
        &self,
        label: LabelId,
    ) -> impl Iterator<Item = (ComponentId, impl Iterator<Item = &Edge> + Clone)> {
        let interaction = &self.interactions[label];
        let shares = interaction.participants.iter().zip(&interaction.edges);
        shares.map(move |(&component, indices)| {
            let edges = &self.components[component].edges;
            (component, indices.iter().map(move |&i| &edges[i]))
        })
    }

    /// The locations from which `component` has a transition for `label`, in ascending order.
    pub(crate) fn sources(&self, label: LabelId, component: ComponentId) -> Vec<LocationId> {
        let interaction = &self.interactions[label];
        let Ok(place) = interaction.participants.binary_search(&component) else {
            return Vec::new();
        };
        let edges = &self.components[component].edges;
        let mut sources = Vec::from_iter(interaction.edges[place].iter().map(|&i| edges[i].from));
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    pub(crate) fn owner(&self, atom: Atom) -> ComponentId {
        match atom {
            Atom::At(component, _) => component,
            Atom::Variable(variable) => self.variables[variable].owner,
        }
    }

    /// The `(from, to)` pairs that `low < high` relies on, without a component informing itself.
    pub(crate) fn needed_arrows(
        &self,
        low: LabelId,
        high: LabelId,
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> {
        let pairs = move |&from| self.participants(low).iter().map(move |&to| (from, to));
        self.witnesses(high)
            .iter()
            .flat_map(pairs)
            .filter(|(from, to)| from != to)
    }
}
