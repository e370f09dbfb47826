//! A system as bits: its starts, its final states, and a transition relation that is partitioned by
//! interaction.
//!
//! Priorities, waits and arrows play no part here, so one encoding serves every candidate. Some bit
//! patterns stand for no state. No start is among them and no step leads there, but other sets may
//! hold them.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::bdd::{Bit, Formula, MAX_BITS, Time, fold_balanced};
use super::compile::{Compiler, split};
use super::interaction::Encoded;
use super::kernel::{Kernel, Set, Tables};
use super::layout::{Arrangement, Field, Layout};
use super::{Relation, States};
use crate::control::Stop;
use crate::explicit::State;
use crate::model::{Atom, ComponentId, Expr, Initial, LabelId, LocationId, Side, System};
use crate::work::{Halt, Meter, Metered};

#[derive(Clone, Debug)]
pub(crate) struct Encoding {
    pub(super) layout: Layout,
    pub(super) interactions: IndexVec<LabelId, Encoded>,
    initial: State,
    starts: States,
    finals: Option<States>,
    /// What can be reached under the given priorities alone, if choosing the order found that.
    pub(super) uncontrolled: Option<States>,
}

impl Encoding {
    /// See `Encoding::new` for a good order.
    pub(super) fn arranged(
        system: &System,
        arrangement: &Arrangement,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let layout = Layout::new(system, arrangement);
        if layout.meanings.len() > MAX_BITS {
            return Err(Halt::Stop(Stop::TooLarge));
        }
        let (interactions, starts, finals) =
            Tables::new(layout.meanings.len(), false).run(meter, |kernel| {
                let mut compiler = Compiler::new(kernel, &layout);
                let mut interactions = IndexVec::new();
                for label in system.labels() {
                    interactions.push(compiler.interaction(system, label));
                    compiler.kernel.status()?;
                }
                let starts = starts(&mut compiler, system);
                let finals = system.finality.as_ref().map(|expr| compiler.truth(expr));
                let finals = finals.map(|set| kernel.store(set));
                Ok((interactions, kernel.store(starts), finals))
            })?;
        let encoding = Self {
            layout,
            interactions,
            initial: State::known_start(system).unwrap_or_else(|| State::blank(system)),
            starts,
            finals,
            uncontrolled: None,
        };
        encoding.with_a_start()
    }

    /// The same bits and relations, for a system that differs only in its starts.
    pub fn restarted(&self, system: &System, meter: &Meter<'_>) -> Metered<Self> {
        let starts = self.in_kernel(meter, |kernel| {
            let starts = starts(&mut Compiler::new(kernel, &self.layout), system);
            Ok(kernel.store(starts))
        })?;
        Self {
            starts,
            uncontrolled: None,
            ..self.clone()
        }
        .with_a_start()
    }

    fn with_a_start(mut self) -> Metered<Self> {
        if !self.contains(&self.starts, &self.initial) {
            self.initial = self.pick(&self.starts).ok_or(Halt::Stop(Stop::NoStart))?;
        }
        Ok(self)
    }

    pub fn bits(&self) -> usize {
        self.layout.meanings.len()
    }

    pub(super) fn bits_of_all(&self, components: impl Iterator<Item = ComponentId>) -> FixedBitSet {
        let mut bits = FixedBitSet::with_capacity(self.bits());
        let components = components.flat_map(|c| self.layout.implied.sources(c).chain([c]));
        bits.extend(components.flat_map(|c| self.layout.component_bits(c).iter().copied()));
        bits
    }

    /// Runs `task` in a kernel of its own.
    pub(super) fn in_kernel<T>(
        &self,
        meter: &Meter<'_>,
        task: impl FnOnce(&mut Kernel<'_>) -> Metered<T>,
    ) -> Metered<T> {
        Tables::new(self.bits(), self.layout.is_layered).run(meter, task)
    }

    /// The interaction's outcomes whose values are in range.
    pub fn relation(&self, label: LabelId) -> &Relation {
        &self.interactions[label].relation
    }

    /// Whether it can have several outcomes in one state.
    pub fn branches(&self, label: LabelId) -> bool {
        self.interactions[label].branches
    }

    pub fn ready(&self, label: LabelId) -> &States {
        &self.interactions[label].ready
    }

    /// Where the interaction is ready, and some outcome has a value out of range.
    pub fn overflow(&self, label: LabelId) -> &States {
        &self.interactions[label].overflow
    }

    /// One of the starts.
    pub fn initial(&self) -> &State {
        &self.initial
    }

    /// Never empty.
    pub fn starts(&self) -> &States {
        &self.starts
    }

    /// `None` if the model is not meant to end.
    pub fn finals(&self) -> Option<&States> {
        self.finals.as_ref()
    }

    pub fn nothing(&self) -> States {
        States::constant(self.bits(), false)
    }

    pub fn everything(&self) -> States {
        States::constant(self.bits(), true)
    }

    /// The states in which these components are at these locations.
    pub fn at(&self, places: &[(ComponentId, LocationId)], meter: &Meter<'_>) -> Metered<States> {
        let place = |&(component, location): &(ComponentId, LocationId)| {
            if self.layout.implied.indicators(component).is_some() {
                return self.satisfying(&Expr::Atom(Atom::At(component, location)), meter);
            }
            let bits = self.layout.bits(Field::Location(component)).iter();
            let is_set = |bit: Bit| location.index() >> self.layout.meanings[bit].digit & 1 == 1;
            Ok(States::cube(
                self.bits(),
                bits.map(|&bit| (bit, Time::Now, is_set(bit))),
            ))
        };
        let places = places.iter().map(place).collect::<Metered<_>>()?;
        let meet = fold_balanced(places, |a, b| a.and(b, meter))?;
        Ok(meet.unwrap_or_else(|| self.everything()))
    }

    /// The states in which a side of a rule is ready.
    pub fn side_ready(&self, side: &Side, meter: &Meter<'_>) -> Metered<States> {
        self.ready(side.label)
            .and(&self.at(&side.at, meter)?, meter)
    }

    pub fn satisfying(&self, expr: &Expr<Atom>, meter: &Meter<'_>) -> Metered<States> {
        self.in_kernel(meter, |kernel| {
            let set = Compiler::new(kernel, &self.layout).truth(expr);
            Ok(kernel.store(set))
        })
    }

    pub fn any_of<K: Clone>(
        &self,
        parts: Vec<Formula<K>>,
        meter: &Meter<'_>,
    ) -> Metered<Formula<K>> {
        let union = fold_balanced(parts, |a, b| a.or(b, meter))?;
        Ok(union.unwrap_or_else(|| Formula::constant(self.bits(), false)))
    }

    /// For each part, whether it meets `set`. Many small parts cost about one pass over `set`.
    pub fn meets_each<'p>(
        &self,
        set: &States,
        parts: impl IntoIterator<Item = &'p States>,
        meter: &Meter<'_>,
    ) -> Metered<Vec<bool>> {
        self.in_kernel(meter, |kernel| {
            let set = kernel.load(set);
            let parts: Vec<Set> = parts.into_iter().map(|part| kernel.load(part)).collect();
            Ok(kernel.meets_each(set, &parts))
        })
    }

    /// Forgets all about `set` but the states of these components, and of those that imply them.
    pub fn project(
        &self,
        set: &States,
        onto: impl Iterator<Item = ComponentId>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        self.keeping(set, &self.bits_of_all(onto), meter)
    }

    pub(super) fn keeping(
        &self,
        set: &States,
        kept: &FixedBitSet,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        meter.charge(1 + set.size() / 8)?;
        let is_kept = || (2..set.size()).map(|index| kept.contains(set.node(index).bit));
        if is_kept().all(|is_kept| is_kept) {
            return Ok(set.clone());
        }
        if !is_kept().any(|is_kept| is_kept) {
            return Ok(self.everything());
        }
        self.in_kernel(meter, |kernel| {
            let seen = kernel.load_hiding(set, |level| !kept.contains(level as usize / 2));
            Ok(kernel.store(seen))
        })
    }

    /// The state's values must be in range.
    pub fn contains(&self, set: &States, state: &State) -> bool {
        set.holds(|bit| self.layout.value(state, bit))
    }

    pub fn singleton(&self, state: &State) -> States {
        let value = |bit| (bit, Time::Now, self.layout.value(state, bit));
        States::cube(self.bits(), (0..self.bits()).map(value))
    }

    /// The first state of a set that lies within the reachable states.
    pub fn pick(&self, set: &States) -> Option<State> {
        set.first_member().map(|bits| self.decode(&bits))
    }

    /// The state with this index, in a fixed order, of a set that lies within the reachable states.
    pub fn nth(&self, set: &States, index: u64, meter: &Meter<'_>) -> Metered<Option<State>> {
        Ok(set.nth_member(index, meter)?.map(|bits| self.decode(&bits)))
    }

    pub(super) fn decode(&self, bits: &[bool]) -> State {
        self.layout.decode(bits, self.initial.clone())
    }
}

fn starts(compiler: &mut Compiler<'_, '_>, system: &System) -> Set {
    let mut parts = Vec::new();
    for (id, component) in system.components.iter_enumerated() {
        let at = |location: &LocationId| {
            compiler.is(Field::Location(id), Time::Now, location.raw().into())
        };
        let places = component.initial.iter().map(at).collect();
        parts.push(compiler.kernel.any_of(places));
    }
    for (id, variable) in system.variables.iter_enumerated() {
        let field = Field::Variable(id);
        parts.push(match variable.initial {
            Initial::Truth(value) => compiler.is(field, Time::Now, value.into()),
            Initial::Number(value) => compiler.is(field, Time::Now, value),
            Initial::Any => compiler.is_valid(field, Time::Now),
        });
    }
    let mut starts = compiler.kernel.all_of(parts);
    // One at a time, since most of them are constant on these few states.
    for part in split(&system.initial_when, true) {
        let part = compiler.truth(part);
        starts = compiler.kernel.and(starts, part);
    }
    starts
}
