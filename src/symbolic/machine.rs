//! An encoded system under one set of priorities and waits.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::bdd::Time;
use super::compile::Compiler;
use super::kernel::{Set, Tables};
use super::layout::Field;
use super::{Encoding, Relation, Saturator, States};
use crate::explicit::State;
use crate::model::{ComponentId, Hold, LabelId, Rule, Side, System};
use crate::work::{Meter, Metered};

/// Conditions with more parts than this are compiled side by side.
const PARTS_WORTH_A_CORE: usize = 40;

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    /// Where each interaction is ready and not blocked.
    pub enabled: IndexVec<LabelId, States>,
    /// Its steps from there, as far as their values are in range.
    pub moves: IndexVec<LabelId, Relation>,
    /// Where it is enabled, and some outcome has a value out of range.
    pub overflows: IndexVec<LabelId, States>,
    bits: usize,
    is_layered: bool,
}

impl Machine {
    /// `order` is all that blocks, so it must be transitively closed.
    pub fn new(
        system: &System,
        encoding: &Encoding,
        order: &[Rule],
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        Self::under(system, encoding, order, &[], meter)
    }

    /// The same, with waits.
    pub fn under(
        system: &System,
        encoding: &Encoding,
        order: &[Rule],
        waits: &[Hold],
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let mut highs: BTreeMap<&Side, Vec<&Side>> = BTreeMap::new();
        for rule in order {
            highs.entry(&rule.low).or_default().push(&rule.high);
        }
        let (long, short): (Vec<_>, Vec<_>) = waits
            .iter()
            .partition(|wait| wait.parts.len() > PARTS_WORTH_A_CORE);
        let conditions = meter.each(&long, |wait, meter| {
            encoding.satisfying(&wait.condition, meter)
        })?;
        let enabled = encoding.in_kernel(meter, |kernel| {
            let mut compiler = Compiler::new(kernel, &encoding.layout);
            let mut sides: FxHashMap<&Side, Set> = FxHashMap::default();
            let mut blocked: IndexVec<LabelId, _> =
                index_vec![Vec::new(); system.interactions.len()];
            for (low, highs) in highs {
                let mut ready = |side| {
                    *(sides.entry(side))
                        .or_insert_with(|| side_ready(&mut compiler, encoding, side))
                };
                let low_ready = ready(low);
                let highs = highs.into_iter().map(ready).collect();
                let high_ready = compiler.kernel.any_of(highs);
                blocked[low.label].push(compiler.kernel.and(low_ready, high_ready));
            }
            for (wait, condition) in long.iter().zip(&conditions) {
                blocked[wait.on].push(compiler.kernel.load(condition));
            }
            for wait in short {
                blocked[wait.on].push(compiler.truth(&wait.condition));
            }
            let enabled = blocked.into_iter_enumerated().map(|(label, blocked)| {
                if blocked.is_empty() {
                    return encoding.ready(label).clone();
                }
                let ready = kernel.load(encoding.ready(label));
                let blocked = kernel.any_of(blocked);
                let enabled = kernel.minus(ready, blocked);
                kernel.store(enabled)
            });
            Ok(enabled.collect())
        })?;
        Self::allowing(encoding, enabled, meter)
    }

    /// The machine in which each interaction fires from exactly these states, where it is ready.
    pub fn allowing(
        encoding: &Encoding,
        enabled: IndexVec<LabelId, States>,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let moves = enabled.iter_enumerated().map(|(label, from)| {
            let relation = encoding.relation(label);
            match from.is_identical_to(encoding.ready(label)) {
                true => Ok(relation.clone()),
                false => relation.starting_in(from, meter),
            }
        });
        let overflows =
            enabled
                .iter_enumerated()
                .map(|(label, from)| match encoding.overflow(label) {
                    never if never.is_empty() => Ok(never.clone()),
                    overflow => overflow.and(from, meter),
                });
        Ok(Self {
            moves: moves.collect::<Metered<_>>()?,
            overflows: overflows.collect::<Metered<_>>()?,
            enabled,
            bits: encoding.bits(),
            is_layered: encoding.layout.is_layered,
        })
    }

    /// The same machine without each interaction's moves from these states.
    pub fn avoiding(
        &self,
        encoding: &Encoding,
        moves: &IndexVec<LabelId, States>,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let left = self
            .enabled
            .iter()
            .zip(moves)
            .map(|(enabled, gone)| enabled.minus(gone, meter));
        Self::allowing(encoding, left.collect::<Metered<_>>()?, meter)
    }

    /// The machine as these components see it, while the others may be in any state. A move is
    /// taken to be possible if it might be, but to be enabled only if it surely is.
    pub fn seen_by(
        &self,
        components: &[ComponentId],
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let (members, bits) = (
            || components.iter().copied(),
            encoding.bits_of_all(components.iter().copied()),
        );
        let surely =
            |enabled: &States| Ok(encoding.project(&enabled.not(), members(), meter)?.not());
        Ok(Self {
            enabled: self.enabled.iter().map(surely).collect::<Metered<_>>()?,
            moves: self
                .moves
                .iter()
                .map(|moves| moves.onto(&bits, meter))
                .collect::<Metered<_>>()?,
            overflows: self
                .overflows
                .iter()
                .map(|set| match set.is_empty() {
                    true => Ok(set.clone()),
                    false => encoding.project(set, members(), meter),
                })
                .collect::<Metered<_>>()?,
            ..*self
        })
    }

    pub fn enabled_in(&self, encoding: &Encoding, state: &State) -> Vec<LabelId> {
        let labels = self.enabled.indices();
        labels
            .filter(|&label| encoding.contains(&self.enabled[label], state))
            .collect()
    }

    /// A state of `set` in which the lower parts of the order are at rest, as far as they can be.
    pub fn quiet_state(
        &self,
        encoding: &Encoding,
        set: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<State>> {
        encoding.in_kernel(meter, |kernel| {
            let moving = self
                .enabled
                .iter()
                .zip(&self.overflows)
                .map(|(enabled, overflow)| {
                    let (enabled, overflow) = (kernel.load(enabled), kernel.load(overflow));
                    kernel.minus(enabled, overflow)
                });
            let mut moving = Vec::from_iter(moving);
            moving.sort_by_key(|&set| std::cmp::Reverse(kernel.level(set)));
            let set = kernel.load(set);
            let quiet = kernel.shunning(set, &moving);
            Ok(kernel.first(quiet).map(|bits| encoding.decode(&bits)))
        })
    }

    pub fn saturator(&self, meter: &Meter<'_>) -> Metered<Saturator> {
        Saturator::new(&self.moves, Tables::new(self.bits, self.is_layered), meter)
    }

    /// The machine under a closed order, and the states that it can reach.
    pub fn explored(
        system: &System,
        encoding: &Encoding,
        order: &[Rule],
        meter: &Meter<'_>,
    ) -> Metered<(Self, Saturator, States)> {
        let machine = Self::new(system, encoding, order, meter)?;
        let mut saturator = machine.saturator(meter)?;
        let reachable = match encoding
            .uncontrolled
            .as_ref()
            .filter(|_| order == system.given)
        {
            Some(known) => known.clone(),
            None => saturator.forward(encoding.starts().clone(), meter)?,
        };
        Ok((machine, saturator, reachable))
    }

    pub fn reachable(&self, encoding: &Encoding, meter: &Meter<'_>) -> Metered<States> {
        self.saturator(meter)?
            .forward(encoding.starts().clone(), meter)
    }

    /// For each interaction, where it is enabled and some outcome lies in `lost` or out of range.
    pub fn moves_into(
        &self,
        lost: &States,
        meter: &Meter<'_>,
    ) -> Metered<IndexVec<LabelId, States>> {
        let each = self.moves.iter().zip(&self.overflows);
        each.map(|(moves, overflows)| moves.preimage(lost, meter)?.or(overflows, meter))
            .collect()
    }
}

fn side_ready(compiler: &mut Compiler<'_, '_>, encoding: &Encoding, side: &Side) -> Set {
    let ready = compiler.kernel.load(encoding.ready(side.label));
    side.at.iter().fold(ready, |ready, &(component, location)| {
        let there = compiler.is(Field::Location(component), Time::Now, location.raw().into());
        compiler.kernel.and(ready, there)
    })
}
