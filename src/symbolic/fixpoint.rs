//! Reachability and coreachability: all that a set leads to, or that leads to it, by saturation. A
//! closure with a goal runs on a growing allowance, and stops once its part so far meets the goal.

use super::kernel::{Events, Kernel, Set, Step, Tables};
use super::{Relation, States};
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// A closure with a goal first looks up after this much work, and then after three times as much.
const FIRST_LOOK: Work = 2 * MILLISECOND;
/// Between closures, so many nodes may stay for the sake of the cache.
const NODES_KEPT: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy)]
pub(crate) struct Closure<'a> {
    pub direction: Direction,
    /// Only these states count, and only runs that stay among them.
    pub within: Option<&'a States>,
    /// The closure may stop early once it meets these states.
    pub goal: Option<&'a States>,
}

impl Closure<'_> {
    pub const FORWARD: Self = Self {
        direction: Direction::Forward,
        within: None,
        goal: None,
    };
}

/// Keeps its cache, so that later closures over the same relations are cheaper.
pub(crate) struct Saturator {
    tables: Tables,
    steps: Vec<Step>,
    /// By direction, once they are needed.
    events: [Option<Events>; 2],
}

impl Kernel<'_> {
    pub(super) fn events_in(&mut self, direction: Direction, steps: &[Step]) -> Events {
        let steps = steps.iter().map(|&step| match direction {
            Direction::Forward => step,
            Direction::Backward => self.reversed(step),
        });
        let steps: Vec<Step> = steps.collect();
        self.events(steps)
    }

    /// The relations that can change a state.
    pub(super) fn load_active<'r>(
        &mut self,
        relations: impl IntoIterator<Item = &'r Relation>,
    ) -> Vec<Step> {
        let active = relations.into_iter().filter(|relation| !relation.is_idle());
        active.map(|relation| self.load_step(relation)).collect()
    }
}

impl Saturator {
    pub(super) fn new<'a>(
        relations: impl IntoIterator<Item = &'a Relation>,
        mut tables: Tables,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        Ok(Self {
            steps: tables.run(meter, |kernel| Ok(kernel.load_active(relations)))?,
            tables,
            events: [None, None],
        })
    }

    /// The states reachable from `from`.
    pub fn forward(&mut self, from: States, meter: &Meter<'_>) -> Metered<States> {
        self.close(from, Closure::FORWARD, meter)
    }

    /// The states that can reach `to` without leaving `within`.
    pub fn backward(&mut self, to: States, within: &States, meter: &Meter<'_>) -> Metered<States> {
        let closure = Closure {
            direction: Direction::Backward,
            within: Some(within),
            goal: None,
        };
        self.close(to, closure, meter)
    }

    pub fn close(
        &mut self,
        set: States,
        closure: Closure<'_>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let closed = self.run(closure.direction, meter, |kernel, events| {
            let set = kernel.load(&set);
            let within = closure.within.map_or(Set::ALL, |set| kernel.load(set));
            let Some(goal) = closure.goal.map(|goal| kernel.load(goal)) else {
                let closed = kernel.close(events, set, within);
                return Ok(kernel.store(closed));
            };
            let mut allowance = FIRST_LOOK;
            loop {
                let (part, is_whole) = kernel.close_partly(events, set, within, allowance);
                kernel.status()?;
                if is_whole || kernel.meets(part, goal) {
                    return Ok(kernel.store(part));
                }
                allowance = allowance.saturating_mul(3);
            }
        });
        self.tidy();
        closed
    }

    /// Some of what `from` can reach inside `within`, and whether it is all. A later call with a larger allowance
    /// finds most of this work in the cache.
    pub fn forward_partly(
        &mut self,
        from: &States,
        within: &States,
        allowance: Work,
        meter: &Meter<'_>,
    ) -> Metered<(States, bool)> {
        self.run(Direction::Forward, meter, |kernel, events| {
            let (from, within) = (kernel.load(from), kernel.load(within));
            let (part, is_whole) = kernel.close_partly(events, from, within, allowance);
            Ok((kernel.store(part), is_whole))
        })
    }

    pub(super) fn tidy(&mut self) {
        if self.tables.node_count() > NODES_KEPT {
            self.tables.keep(&mut []);
        }
    }

    fn run<T>(
        &mut self,
        direction: Direction,
        meter: &Meter<'_>,
        task: impl FnOnce(&mut Kernel<'_>, &Events) -> Metered<T>,
    ) -> Metered<T> {
        self.tables.run(meter, |kernel| {
            let events = match &mut self.events[direction as usize] {
                Some(events) => events,
                missing => {
                    let events = kernel.events_in(direction, &self.steps);
                    kernel.status()?;
                    missing.insert(events)
                }
            };
            task(kernel, events)
        })
    }
}
