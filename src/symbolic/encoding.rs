//! A system as bits: one relation for each interaction, over its participants' bits alone.
//!
//! Priorities and arrows play no part here, so one encoding serves every candidate.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::bdd::{Bit, Formula, MAX_BITS, Time, fold_balanced};
use super::relation::{Steps, unchanged};
use super::{Relation, States};
use crate::control::Stop;
use crate::explicit::State;
use crate::model::{
    Atom, ComponentId, Edge, Expr, LabelId, LocationId, Side, System, Value, VariableId,
};
use crate::work::{Halt, Meter, Metered};

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    /// The binary digit of the location's index with this weight.
    Location(ComponentId, u16),
    Variable(VariableId),
}

#[derive(Debug)]
pub(crate) struct Encoding {
    meanings: Vec<Meaning>,
    /// A component's bits lie together: its location first, then its variables.
    component_bits: IndexVec<ComponentId, Range<Bit>>,
    location_bits: IndexVec<ComponentId, Range<Bit>>,
    variable_bits: IndexVec<VariableId, Bit>,
    initial: State,
    relations: IndexVec<LabelId, Relation>,
    ready: IndexVec<LabelId, States>,
    /// The states reachable without any priority, if choosing the order happened to find them.
    pub(super) unconstrained: Option<States>,
}

impl Encoding {
    /// See `Encoding::new` for a good order.
    pub(super) fn in_order(
        system: &System,
        order: &[ComponentId],
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        if system.has_several_starts()
            || system.has_finals()
            || system.variables.iter().any(|v| v.range.is_some())
        {
            return Err(Halt::internal("the encoding does not know this model yet"));
        }
        let components = system.components.len();
        let mut encoding = Self {
            meanings: Vec::new(),
            component_bits: index_vec![0..0; components],
            location_bits: index_vec![0..0; components],
            variable_bits: index_vec![0; system.variables.len()],
            initial: State::initial(system),
            relations: IndexVec::new(),
            ready: IndexVec::new(),
            unconstrained: None,
        };
        for &id in order {
            let (component, start) = (&system.components[id], encoding.bits());
            let digits = component.locations.len().next_power_of_two().ilog2();
            encoding
                .meanings
                .extend((0..digits).rev().map(|d| Meaning::Location(id, 1 << d)));
            encoding.location_bits[id] = start..encoding.bits();
            for &variable in &component.variables {
                encoding.variable_bits[variable] = encoding.bits();
                encoding.meanings.push(Meaning::Variable(variable));
            }
            encoding.component_bits[id] = start..encoding.bits();
        }
        if encoding.bits() > MAX_BITS {
            return Err(Halt::Stop(Stop::TooLarge));
        }
        for label in system.labels() {
            let relation = encoding.encode_label(system, label, meter)?;
            encoding
                .ready
                .push(relation.preimage(&encoding.everything(), meter)?);
            encoding.relations.push(relation);
        }
        Ok(encoding)
    }

    fn encode_label(
        &self,
        system: &System,
        label: LabelId,
        meter: &Meter<'_>,
    ) -> Metered<Relation> {
        let (mut parts, mut all_written) = (Vec::new(), FixedBitSet::with_capacity(self.bits()));
        for (component, edges) in system.offers(label) {
            let moves = edges.clone().any(|edge| edge.from != edge.to);
            let mut updated: Vec<Bit> = edges
                .clone()
                .flat_map(|e| &e.update)
                .map(|&(v, _)| self.variable_bits[v])
                .collect();
            updated.sort_unstable();
            updated.dedup();
            let steps = edges.map(|edge| self.encode_edge(component, edge, moves, &updated, meter));
            parts.push(self.any_of(steps.collect::<Metered<_>>()?, meter)?);
            all_written.extend(
                self.location_bits[component]
                    .clone()
                    .filter(|_| moves)
                    .chain(updated),
            );
        }
        Ok(Relation::new(self.all_of(parts, meter)?, all_written))
    }

    /// `moves` and `updated` say what any edge with this label writes; this one must keep the rest.
    fn encode_edge(
        &self,
        component: ComponentId,
        edge: &Edge,
        moves: bool,
        updated: &[Bit],
        meter: &Meter<'_>,
    ) -> Metered<Steps> {
        let mut parts = vec![
            self.place(component, edge.from, Time::Now),
            self.satisfying(&edge.guard, meter)?.cast(),
        ];
        parts.extend(moves.then(|| self.place(component, edge.to, Time::Next)));
        for (variable, value) in &edge.update {
            if let Value::Of(expr) = value {
                let next = self.flag(*variable, Time::Next);
                parts.push(self.satisfying(expr, meter)?.cast().iff(&next, meter)?);
            }
        }
        let named = |bit| {
            edge.update
                .iter()
                .any(|&(v, _)| self.variable_bits[v] == bit)
        };
        parts.push(unchanged(
            self.bits(),
            updated.iter().copied().filter(|&bit| !named(bit)),
            meter,
        )?);
        self.all_of(parts, meter)
    }

    pub(super) fn bits(&self) -> usize {
        self.meanings.len()
    }

    pub(super) fn bits_of(&self, component: ComponentId) -> Range<Bit> {
        self.component_bits[component].clone()
    }

    pub(super) fn bits_of_all(&self, components: impl Iterator<Item = ComponentId>) -> FixedBitSet {
        let mut bits = FixedBitSet::with_capacity(self.bits());
        components.for_each(|component| bits.insert_range(self.bits_of(component)));
        bits
    }

    pub fn relation(&self, label: LabelId) -> &Relation {
        &self.relations[label]
    }

    pub fn ready(&self, label: LabelId) -> &States {
        &self.ready[label]
    }

    pub fn initial(&self) -> &State {
        &self.initial
    }

    pub fn nothing(&self) -> States {
        States::constant(self.bits(), false)
    }

    pub fn everything(&self) -> States {
        States::constant(self.bits(), true)
    }

    fn place<K: Clone>(
        &self,
        component: ComponentId,
        location: LocationId,
        time: Time,
    ) -> Formula<K> {
        let bits = self.location_bits[component].clone();
        let digit = |bit| (bit, time, location.index() >> (bits.end - 1 - bit) & 1 == 1);
        Formula::cube(self.bits(), bits.clone().map(digit))
    }

    fn flag<K: Clone>(&self, variable: VariableId, time: Time) -> Formula<K> {
        Formula::cube(
            self.bits(),
            std::iter::once((self.variable_bits[variable], time, true)),
        )
    }

    /// The states in which these components are at these locations.
    pub fn at(&self, places: &[(ComponentId, LocationId)], meter: &Meter<'_>) -> Metered<States> {
        self.all_of(
            places
                .iter()
                .map(|&(c, l)| self.place(c, l, Time::Now))
                .collect(),
            meter,
        )
    }

    /// The states in which a side of a rule is ready.
    pub fn side_ready(&self, side: &Side, meter: &Meter<'_>) -> Metered<States> {
        self.ready[side.label].and(&self.at(&side.at, meter)?, meter)
    }

    pub fn satisfying(&self, expr: &Expr<Atom>, meter: &Meter<'_>) -> Metered<States> {
        let inner = |expr| self.satisfying(expr, meter);
        match expr {
            Expr::Constant(value) => Ok(States::constant(self.bits(), *value)),
            Expr::Atom(Atom::At(component, at)) => Ok(self.place(*component, *at, Time::Now)),
            Expr::Atom(Atom::Variable(variable)) => Ok(self.flag(*variable, Time::Now)),
            Expr::Not(operand) => Ok(inner(operand)?.not()),
            Expr::And(parts) => {
                self.all_of(parts.iter().map(inner).collect::<Metered<_>>()?, meter)
            }
            Expr::Or(parts) => self.any_of(parts.iter().map(inner).collect::<Metered<_>>()?, meter),
            Expr::Implies(left, right) => inner(left)?.not().or(&inner(right)?, meter),
            Expr::Iff(left, right) => inner(left)?.iff(&inner(right)?, meter),
            _ => Err(Halt::internal("the encoding does not know this model yet")),
        }
    }

    pub fn any_of<K: Clone>(
        &self,
        parts: Vec<Formula<K>>,
        meter: &Meter<'_>,
    ) -> Metered<Formula<K>> {
        let union = fold_balanced(parts, |a, b| a.or(b, meter))?;
        Ok(union.unwrap_or_else(|| Formula::constant(self.bits(), false)))
    }

    fn all_of<K: Clone>(&self, parts: Vec<Formula<K>>, meter: &Meter<'_>) -> Metered<Formula<K>> {
        let meet = fold_balanced(parts, |a, b| a.both(b, meter))?;
        Ok(meet.unwrap_or_else(|| Formula::constant(self.bits(), true)))
    }

    /// The states of `within` in which nothing is ready.
    pub fn deadlocks(&self, within: &States, meter: &Meter<'_>) -> Metered<States> {
        // The union of all ready sets can be far larger than `within`, so it is taken in chunks.
        let mut ready: Vec<&States> = self.ready.iter().collect();
        ready.sort_by_key(|set| set.node(set.root()).bit);
        let (mut stuck, mut chunk) = (within.clone(), self.nothing());
        for set in ready {
            chunk = chunk.or(set, meter)?;
            if chunk.size() * chunk.size() > 16 * stuck.size() {
                stuck = stuck.minus(&std::mem::replace(&mut chunk, self.nothing()), meter)?;
            }
        }
        stuck.minus(&chunk, meter)
    }

    /// The states of `within` in which a risk holds.
    pub fn risky(&self, system: &System, within: &States, meter: &Meter<'_>) -> Metered<States> {
        let each = system
            .risks
            .iter()
            .map(|risk| within.and(&self.satisfying(&risk.when, meter)?, meter));
        self.any_of(each.collect::<Metered<_>>()?, meter)
    }

    pub fn bad(&self, system: &System, within: &States, meter: &Meter<'_>) -> Metered<States> {
        self.deadlocks(within, meter)?
            .or(&self.risky(system, within, meter)?, meter)
    }

    /// Forgets all about `set` but the states of these components.
    pub fn project(
        &self,
        set: &States,
        onto: impl Iterator<Item = ComponentId>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let kept = self.bits_of_all(onto);
        if kept.is_full() {
            return Ok(set.clone());
        }
        set.and_exists(&self.everything(), |bit, _| !kept.contains(bit), meter)
    }

    pub(super) fn value(&self, state: &State, bit: Bit) -> bool {
        match self.meanings[bit] {
            Meaning::Location(component, weight) => state.location(component).raw() & weight != 0,
            Meaning::Variable(variable) => state.value(variable) != 0,
        }
    }

    pub fn contains(&self, set: &States, state: &State) -> bool {
        set.holds(|bit| self.value(state, bit))
    }

    pub fn singleton(&self, state: &State) -> States {
        States::cube(
            self.bits(),
            (0..self.bits()).map(|bit| (bit, Time::Now, self.value(state, bit))),
        )
    }

    /// The first state of a set that lies within the reachable states.
    pub fn pick(&self, set: &States) -> Option<State> {
        set.first_member().map(|bits| self.decode(&bits))
    }

    /// The state with this index, in a fixed order, of a set that lies within the reachable states.
    pub fn nth(&self, set: &States, index: u64, meter: &Meter<'_>) -> Metered<Option<State>> {
        Ok(set.nth_member(index, meter)?.map(|bits| self.decode(&bits)))
    }

    fn decode(&self, bits: &[bool]) -> State {
        let mut state = self.initial.clone();
        for (component, range) in self.location_bits.iter_enumerated() {
            let index = bits[range.clone()]
                .iter()
                .fold(0, |index, &digit| 2 * index + usize::from(digit));
            state.set_location(component, LocationId::new(index));
        }
        for (variable, &bit) in self.variable_bits.iter_enumerated() {
            state.set_value(variable, bits[bit].into());
        }
        state
    }
}
