//! A validated model: every name is resolved to an index, in the order of the project's lists.

use index_vec::{IndexVec, define_index_type};

use super::{Architecture, Arrow, Expr, Priority, Rule, Side};

define_index_type! {
    /// The component's place in `Project::components`.
    pub(crate) struct ComponentId = u32;
}
define_index_type! {
    /// Labels are numbered in the order of their first use.
    pub(crate) struct LabelId = u32;
}
define_index_type! {
    /// The location's place in its component's list.
    pub(crate) struct LocationId = u16;
}
define_index_type! {
    /// Variables are numbered through the whole system.
    pub(crate) struct VariableId = u32;
}

/// A valid model, ready for [`check`](crate::check) and [`synthesise`](crate::synthesise).
///
/// It holds the project's given priorities, but not its stored rules.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    pub(crate) components: IndexVec<ComponentId, Automaton>,
    pub(crate) variables: IndexVec<VariableId, StateVariable>,
    pub(crate) interactions: IndexVec<LabelId, Interaction>,
    pub(crate) risks: Vec<Hazard>,
    /// The transitive closure of the given priorities. It has no cycle.
    pub(crate) given: Vec<Rule>,
    pub(crate) forbidden: Vec<Rule>,
    pub(crate) architecture: Architecture,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Automaton {
    pub name: String,
    pub locations: IndexVec<LocationId, String>,
    pub initial: LocationId,
    pub variables: Vec<VariableId>,
    /// In the order of the component's transitions.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StateVariable {
    pub name: String,
    pub owner: ComponentId,
    pub initial: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub from: LocationId,
    pub label: LabelId,
    pub to: LocationId,
    pub guard: Expr<Atom>,
    pub update: Vec<(VariableId, Value)>,
}

/// The right side of an update.
#[derive(Clone, Debug, PartialEq)]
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interaction {
    pub name: String,
    /// In ascending order; never empty.
    pub participants: Vec<ComponentId>,
    /// For each participant, the indices of its edges with this label; none if it only blocks.
    pub edges: Vec<Vec<usize>>,
    pub uncontrollable: bool,
    pub keep_alive: bool,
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

    /// Each participant of `label`, with its edges that carry the label.
    pub(crate) fn offers(
        &self,
        label: LabelId,
    ) -> impl Iterator<Item = (ComponentId, impl Iterator<Item = &Edge> + Clone)> {
        let interaction = &self.interactions[label];
        interaction
            .participants
            .iter()
            .zip(&interaction.edges)
            .map(move |(&component, indices)| {
                (
                    component,
                    indices
                        .iter()
                        .map(move |&i| &self.components[component].edges[i]),
                )
            })
    }

    /// The locations from which `component` has a transition for `label`, in ascending order.
    pub(crate) fn sources(&self, label: LabelId, component: ComponentId) -> Vec<LocationId> {
        let interaction = &self.interactions[label];
        let Ok(place) = interaction.participants.binary_search(&component) else {
            return Vec::new();
        };
        let edges = &self.components[component].edges;
        let mut sources: Vec<_> = interaction.edges[place]
            .iter()
            .map(|&i| edges[i].from)
            .collect();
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
        self.participants(high)
            .iter()
            .flat_map(pairs)
            .filter(|(from, to)| from != to)
    }

    /// The drawn arrows that a closed set of rules can do without.
    pub(crate) fn unneeded_arrows<'a>(
        &'a self,
        rules: &[Rule],
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> + use<'a> {
        let pairs: rustc_hash::FxHashSet<_> = rules
            .iter()
            .chain(&self.given)
            .map(|rule| (rule.low.label, rule.high.label))
            .collect();
        let needed: rustc_hash::FxHashSet<_> = pairs
            .into_iter()
            .flat_map(|(low, high)| self.needed_arrows(low, high))
            .collect();
        let drawn = self.architecture.drawn().iter().copied();
        drawn.filter(move |arrow| !needed.contains(arrow))
    }

    /// The arrows that `low < high` needs and the architecture lacks.
    pub(crate) fn missing_arrows(
        &self,
        low: LabelId,
        high: LabelId,
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> {
        self.needed_arrows(low, high)
            .filter(|&(from, to)| !self.architecture.informs(from, to))
    }

    /// A side as it is written in a file: `A1` or `A1[CPU_A@Start]`.
    pub(crate) fn spell_side(&self, side: &Side) -> String {
        let label = &self.interactions[side.label].name;
        if side.at.is_empty() {
            return label.clone();
        }
        let at: Vec<_> = side
            .at
            .iter()
            .map(|&(c, l)| self.spell_atom(Atom::At(c, l)))
            .collect();
        format!("{label}[{}]", at.join(", "))
    }

    /// An atom as a risk writes it: `Left@busy` or `Left.ready`.
    pub(crate) fn spell_atom(&self, atom: Atom) -> String {
        let component = &self.components[self.owner(atom)];
        match atom {
            Atom::At(_, at) => format!("{}@{}", component.name, component.locations[at]),
            Atom::Variable(v) => format!("{}.{}", component.name, self.variables[v].name),
        }
    }

    pub(crate) fn spell_rule(&self, rule: &Rule) -> Priority {
        Priority::new(self.spell_side(&rule.low), self.spell_side(&rule.high))
    }

    /// Rules that follow on from each other, as `a < b < c`; a long chain is cut short.
    pub(crate) fn spell_chain(&self, chain: &[Rule]) -> String {
        const LONGEST: usize = 12;
        let sides = chain
            .iter()
            .map(|rule| &rule.low)
            .chain(chain.last().map(|rule| &rule.high));
        let mut sides: Vec<_> = sides.map(|side| self.spell_side(side)).collect();
        if sides.len() > LONGEST {
            sides.splice(LONGEST - 2..sides.len() - 1, ["…".to_owned()]);
        }
        sides.join(" < ")
    }

    pub(crate) fn spell_arrow(&self, (from, to): (ComponentId, ComponentId)) -> Arrow {
        Arrow::new(&self.components[from].name, &self.components[to].name)
    }
}
