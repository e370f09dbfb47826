//! The plant under a candidate order. A goal starves if some reachable state is not coreachable for
//! it; the pairs that block a way out of that state's future are then to blame.

use super::alphabet::Pair;
use super::arena::Arena;
use super::frame::Frame;
use super::goal::Goal;
use super::order::Order;
use crate::explicit::State;
use crate::model::Rule;
use crate::symbolic::{Machine, Saturator, States};
use crate::work::{Meter, Metered};

/// The system under a candidate order.
pub(crate) struct ClosedLoop<'a> {
    arena: &'a Arena<'a>,
    pub machine: Machine,
    pub saturator: Saturator,
}

/// `goal` is met nowhere in `future`, which is all that some state can reach.
pub(crate) struct Starvation {
    pub goal: Goal,
    pub future: States,
}

impl<'a> ClosedLoop<'a> {
    pub fn new(
        arena: &'a Arena<'a>,
        frame: &Frame,
        order: &Order,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let rules: Vec<Rule> = order
            .pairs()
            .map(|pair| frame.alphabet.rule(pair))
            .collect();
        let machine = Machine::new(arena.system, arena.encoding, &rules, meter)?;
        Ok(Self {
            arena,
            saturator: machine.saturator(meter)?,
            machine,
        })
    }

    pub fn reachable(&mut self, meter: &Meter<'_>) -> Metered<States> {
        self.saturator
            .forward(self.arena.encoding.starts().clone(), meter)
    }

    /// The states of `within` in which a move is left that overflows.
    pub fn overflowing(&self, within: &States, meter: &Meter<'_>) -> Metered<States> {
        match self.arena.overflows {
            true => self.machine.overflowing(self.arena.encoding, within, meter),
            false => Ok(self.arena.encoding.nothing()),
        }
    }

    /// The first of `goals` that can get out of reach, with the states from which it is.
    pub fn first_to_die(
        &mut self,
        goals: &[Goal],
        reachable: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<(Goal, States)>> {
        let encoding = self.arena.encoding;
        // If the system can always return to its one start, whatever is met at all stays within reach.
        let homing = goals.len() > 1
            && !self.arena.system.has_several_starts()
            && self
                .saturator
                .backward(encoding.starts().clone(), reachable, meter)?
                .equals(reachable, meter)?;
        for &goal in goals {
            let met = goal.states(encoding, &self.machine).and(reachable, meter)?;
            if met.is_empty() || !homing {
                let starved =
                    reachable.minus(&self.saturator.backward(met, reachable, meter)?, meter)?;
                if !starved.is_empty() {
                    return Ok(Some((goal, starved)));
                }
            }
        }
        Ok(None)
    }

    pub fn starvation(
        &mut self,
        goal: Goal,
        state: &State,
        meter: &Meter<'_>,
    ) -> Metered<Starvation> {
        let future = self
            .saturator
            .forward(self.arena.encoding.singleton(state), meter)?;
        Ok(Starvation { goal, future })
    }

    /// The candidate's own pairs that hold the starvation in place: they block the starved
    /// interaction, or a way out. Under any order that keeps them all, the state still starves.
    pub fn culprits(
        &self,
        frame: &Frame,
        order: &Order,
        starvation: &Starvation,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Pair>> {
        let encoding = self.arena.encoding;
        let future = &starvation.future;
        let additions: Vec<Pair> = frame.additions(order).collect();
        let mut culprits = Vec::new();
        for pairs in additions.chunk_by(|a, b| a.0 == b.0) {
            let low = frame.alphabet.side(pairs[0].0);
            let mut wanted = future.and(&encoding.side_ready(low, meter)?, meter)?;
            if Goal::Fire(low.label) != starvation.goal && !wanted.is_empty() {
                wanted = wanted.and(
                    &encoding
                        .relation(low.label)
                        .preimage(&future.not(), meter)?,
                    meter,
                )?;
            }
            for &pair in pairs {
                let blocking = encoding.side_ready(frame.alphabet.side(pair.1), meter)?;
                if wanted.intersects(&blocking, meter)? {
                    wanted = wanted.minus(&blocking, meter)?;
                    culprits.push(pair);
                }
            }
        }
        Ok(culprits)
    }
}
