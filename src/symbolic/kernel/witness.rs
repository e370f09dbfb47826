//! A witness for a saturated set: the way back from one of its states to where it began.
//!
//! Saturation keeps no layers, so they are made again level by level. The steps of the top level
//! give onion rings, each closed under all below, and the way through a ring is the same problem
//! one level down.

use rustc_hash::FxHashSet;

use super::{BOTTOM, Events, Kernel, Level, Set, Step};
use crate::work::{Halt, Metered};

/// The bits of states, from the last of a run to its first.
type Trail = Vec<Vec<bool>>;

impl Kernel<'_> {
    /// Some run from `seeds` to `end`, which must lie in their closure. It costs about as much
    /// as the closure, however long the run is.
    pub fn retrace(&mut self, events: &Events, seeds: Set, end: Vec<bool>) -> Metered<Trail> {
        let mut trail = vec![end];
        self.retrace_below(events, 0, seeds, &mut trail)?;
        Ok(trail)
    }

    /// Goes back into `seeds` by steps at `from` and below. It counts in rings how many steps of
    /// the highest level that takes, and fills the gaps between them from the levels below.
    fn retrace_below(
        &mut self,
        events: &Events,
        mut from: Level,
        mut seeds: Set,
        trail: &mut Trail,
    ) -> Metered<()> {
        let lost = || Halt::internal("a state of a closure has no way back");
        let last = |trail: &Trail| trail.len() - 1;
        while !self.holds(seeds, &trail[last(trail)]) {
            self.status()?;
            let (level, steps) = events.from(from);
            if level == BOTTOM {
                return Err(lost());
            }
            seeds = self.follow(seeds, &trail[last(trail)], level);
            let mut rings = vec![self.closed_below(events, level, seeds)];
            let mut entries = Vec::new();
            while !self.holds(rings[entries.len()], &trail[last(trail)]) {
                let inner = rings[entries.len()];
                let images = steps.iter().map(|&step| self.image(inner, step, Set::ALL));
                let images = images.collect();
                let entry = self.any_of(images);
                let more = self.closed_below(events, level, entry);
                let outer = self.or(inner, more);
                self.status()?;
                if outer == inner {
                    return Err(lost());
                }
                entries.push(entry);
                rings.push(outer);
            }
            for (&inner, &entry) in rings.iter().zip(&entries).rev() {
                if self.holds(inner, &trail[last(trail)]) {
                    continue;
                }
                let entry = self.follow(entry, &trail[last(trail)], level + 1);
                self.retrace_below(events, level + 1, entry, trail)?;
                let before = self.origin(steps.iter().copied(), inner, &trail[last(trail)]);
                self.status()?;
                trail.push(before.ok_or_else(lost)?);
            }
            from = level + 1;
        }
        Ok(())
    }

    /// What is left of `set` at `level`, given the state's bits above it.
    fn follow(&self, mut set: Set, bits: &[bool], level: Level) -> Set {
        while self.level(set) < level {
            let node = self.tables.nodes.get(set);
            set = node.children[usize::from(bits[node.level as usize / 2])];
        }
        set
    }

    fn closed_below(&mut self, events: &Events, level: Level, set: Set) -> Set {
        let children = self.cofactors(set, level);
        let close = |child| self.close_below(events, level + 1, child, Set::ALL);
        let children = children.map(close);
        self.make(level, children)
    }

    /// A state of `set` from which some step of `events` leads to `after`.
    pub fn predecessor(&mut self, events: &Events, set: Set, after: &[bool]) -> Option<Vec<bool>> {
        self.origin(events.steps(), set, after)
    }

    fn origin(
        &mut self,
        mut steps: impl Iterator<Item = Step>,
        set: Set,
        after: &[bool],
    ) -> Option<Vec<bool>> {
        self.unpaid += after.len() / 16;
        let mut bits = after.to_vec();
        let mut tried = FxHashSet::default();
        // Steps come from the top down, so the bits above them are followed once for all.
        let mut rest = set;
        let found = steps.any(|step| {
            rest = self.follow(rest, after, self.top(step));
            self.undo(rest, step, &mut bits, &mut tried)
        });
        found.then_some(bits)
    }

    /// Changes `bits` into a state of `set` from which `step` leads to them, if there is one.
    fn undo(
        &mut self,
        set: Set,
        step: Step,
        bits: &mut [bool],
        tried: &mut FxHashSet<(Set, Step)>,
    ) -> bool {
        if set == Set::NONE || step == Step::NEVER || self.tick() {
            return false;
        }
        let level = self.top(step);
        let set = self.follow(set, bits, level);
        if level == BOTTOM || !tried.insert((set, step)) {
            return level == BOTTOM && set == Set::ALL;
        }
        let (rest, sets) = (self.branches(step, level), self.cofactors(set, level));
        let after = usize::from(bits[level as usize / 2]);
        let before =
            (0..2).find(|&before| self.undo(sets[before], rest[before][after], bits, tried));
        before.is_some_and(|before| {
            bits[level as usize / 2] = before == 1;
            true
        })
    }
}
