//! Reachability by saturation (Ciardo, Lüttgen and Siminiceanu, 2001), also within a set.
//!
//! Each step belongs to the highest level that it touches. A node is closed under the steps of its
//! level and below before it is used, and a union of closed nodes is closed. So the sets on the way
//! stay close to the result in shape, and work on a part is done once however often it occurs.
//!
//! Wide counters lie above all else, with their highest bits first. Steps that touch them are not
//! closed at their top but carried down for as long as they keep each bit. Counting through the
//! lower bits is then done once and found in the cache ever after.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{BOTTOM, Kernel, Level, Set, Step};
use crate::symbolic::bdd::{Bit, Time, level_of};
use crate::work::Work;

/// Joining two steps of a level may add this many nodes for each step that is joined in. Steps
/// that part ways early join for little, and save a walk each; others can multiply.
const JOINING: usize = 4;

/// Steps, sorted by level.
pub(in crate::symbolic) struct Events {
    /// The steps at each level that has any, from the top down.
    levels: Vec<(Level, Vec<Step>)>,
    /// For each level, the place in `levels` of the first that is not above it.
    next: Vec<u32>,
    /// The level below the wide counters, and the steps that start above it.
    wide: Level,
    carried: Vec<Step>,
    /// Whether one of the steps is possible everywhere and changes nothing.
    stays: bool,
    tag: u32,
}

impl Events {
    /// The first steps at `from` or below, with their level.
    #[inline(always)]
    pub(super) fn from(&self, from: Level) -> (Level, &[Step]) {
        match self.levels.get(self.next[from as usize] as usize) {
            Some((level, steps)) => (*level, steps),
            None => (BOTTOM, &[]),
        }
    }

    /// Results depend on the steps that are still to come, and on the kind of question.
    #[inline(always)]
    fn tag(&self, from: Level, question: Question) -> u32 {
        self.tag + Question::COUNT * self.next[from as usize] + question as u32
    }
}

#[derive(Clone, Copy)]
enum Question {
    Closure,
    LimitedClosure,
    OneStep,
}

impl Question {
    const COUNT: u32 = 3;
}

/// The lists of carried steps that one closure meets.
struct Loads {
    lists: IndexSet<Vec<Step>, FxBuildHasher>,
    tag: u32,
}

impl Kernel<'_> {
    pub fn events(&mut self, steps: impl IntoIterator<Item = Step>, wide_bits: Bit) -> Events {
        let mut steps: Vec<Step> = steps.into_iter().collect();
        let stays = steps.contains(&Step::STAY);
        let mut seen = rustc_hash::FxHashSet::default();
        steps.retain(|&step| self.top(step) != BOTTOM && seen.insert(step));
        steps.sort_by_key(|&step| self.top(step));
        let wide = level_of(wide_bits, Time::Now);
        let (carried, steps) = steps.split_at(steps.partition_point(|&s| self.top(s) < wide));
        let groups: Vec<&[Step]> = steps
            .chunk_by(|&a, &b| self.top(a) == self.top(b))
            .collect();
        let levels: Vec<(Level, Vec<Step>)> = groups
            .into_iter()
            .map(|group| (self.top(group[0]), self.join(group)))
            .collect();
        let mut next = Vec::with_capacity(2 * self.tables.bits + 1);
        for (place, (level, _)) in levels.iter().enumerate() {
            next.resize(*level as usize + 1, place as u32);
        }
        next.resize(2 * self.tables.bits + 1, levels.len() as u32);
        Events {
            tag: self.fresh_tags(Question::COUNT * (levels.len() as u32 + 1)),
            levels,
            next,
            wide,
            carried: carried.to_vec(),
            stays,
        }
    }

    /// Fewer steps that do the same.
    fn join(&mut self, steps: &[Step]) -> Vec<Step> {
        let [first, second] = match steps {
            [] | [_] => return steps.to_vec(),
            _ => <[_; 2]>::from(steps.split_at(steps.len() / 2)).map(|half| self.join(half)),
        };
        let mut allowance = JOINING * steps.len();
        match (&first[..], &second[..]) {
            (&[a], &[b]) if let Some(both) = self.joined(a, b, &mut allowance) => vec![both],
            _ => [first, second].concat(),
        }
    }

    /// The states that steps lead to from `set`, by way of `within` alone.
    pub fn close(&mut self, events: &Events, set: Set, within: Set) -> Set {
        if within == Set::ALL {
            self.close_as::<false>(events, set, within)
        } else {
            self.close_as::<true>(events, set, within)
        }
    }

    /// A part of that closure, and whether `allowance` sufficed to find all of it.
    pub fn close_partly(
        &mut self,
        events: &Events,
        set: Set,
        within: Set,
        allowance: Work,
    ) -> (Set, bool) {
        self.budget_end = self.meter.used().saturating_add(allowance);
        let part = self.close(events, set, within);
        self.budget_end = Work::MAX;
        (part, !std::mem::take(&mut self.over_budget))
    }

    fn close_as<const LIMITED: bool>(&mut self, events: &Events, set: Set, within: Set) -> Set {
        let set = self.fire::<LIMITED>(events, 0, set, Step::FRESH, within);
        if events.carried.is_empty() {
            return set;
        }
        let mut loads = Loads {
            lists: IndexSet::default(),
            tag: self.fresh_tags(1),
        };
        self.carry::<LIMITED>(events, &mut loads, set, events.carried.clone(), within)
    }

    /// The image of `set`, closed under the steps at `from` and below. Unless the step is
    /// `FRESH`, `set` is closed under them already.
    #[inline(always)]
    pub(super) fn fire<const LIMITED: bool>(
        &mut self,
        events: &Events,
        from: Level,
        set: Set,
        step: Step,
        within: Set,
    ) -> Set {
        match step {
            _ if set == Set::NONE || within == Set::NONE => Set::NONE,
            Step::NEVER => Set::NONE,
            Step::STAY if !LIMITED => set,
            Step::STAY | Step::FRESH if set == within || set == Set::ALL => within,
            // Where the step came from, the limit may have been another.
            Step::STAY => self.fire_below::<LIMITED>(events, from, set, Step::FRESH, within),
            _ => self.fire_below::<LIMITED>(events, from, set, step, within),
        }
    }

    fn fire_below<const LIMITED: bool>(
        &mut self,
        events: &Events,
        from: Level,
        set: Set,
        step: Step,
        within: Set,
    ) -> Set {
        let question = match LIMITED {
            true => Question::LimitedClosure,
            false => Question::Closure,
        };
        let key = [set.0, step.0, within.0, events.tag(from, question)];
        if let Some(known) = self.tables.closures.get(key) {
            return Set(known);
        }
        let (next, steps) = events.from(from);
        if step == Step::FRESH && (next == BOTTOM || self.over_budget) {
            return self.and(set, within);
        }
        if self.tick() || self.over_budget {
            return Set::NONE;
        }
        let mut level = next.min(self.level(set)).min(self.top(step));
        let mut limits = [Set::ALL; 2];
        if LIMITED {
            level = level.min(self.level(within));
            limits = self.cofactors(within, level);
        }
        let (rest, sets) = (self.branches(step, level), self.cofactors(set, level));
        let mut children = [Set::NONE; 2];
        for after in 0..2 {
            let limit = limits[after];
            let from_low = self.fire::<LIMITED>(events, level + 1, sets[0], rest[0][after], limit);
            let from_high = self.fire::<LIMITED>(events, level + 1, sets[1], rest[1][after], limit);
            children[after] = self.or(from_low, from_high);
        }
        if level == next && children != [Set::NONE; 2] {
            self.settle::<LIMITED>(events, level, steps, &mut children, limits);
        }
        let result = if children == sets {
            set
        } else {
            self.make(level, children)
        };
        if !self.halted && !self.over_budget {
            self.tables.closures.put(key, result.0);
        }
        result
    }

    /// Closes a node under the steps of its own level.
    ///
    /// A guard cuts a ragged part out of a closed set, and closing that again only to get back what
    /// was known can cost more than all the rest. So in layers, which guards abound in, a step is fired
    /// only if it leads somewhere new. Where steps write what they read, that look costs what it gains.
    fn settle<const LIMITED: bool>(
        &mut self,
        events: &Events,
        level: Level,
        steps: &[Step],
        children: &mut [Set; 2],
        limits: [Set; 2],
    ) {
        let looks_ahead = self.tables.looks_ahead && events.from(level + 1).0 != BOTTOM;
        let mut in_vain = 0;
        for &step in steps.iter().cycle() {
            let rest = self.branches(step, level);
            loop {
                let old = *children;
                for (before, after) in [(0, 0), (0, 1), (1, 1), (1, 0)] {
                    if children[after] != limits[after] {
                        let (set, step) = (children[before], rest[before][after]);
                        let known = children[after];
                        let is_cheap = known == Set::NONE || !LIMITED && step == Step::STAY;
                        if looks_ahead
                            && !is_cheap
                            && !self.escapes(set, step, limits[after], known)
                        {
                            continue;
                        }
                        let more =
                            self.fire::<LIMITED>(events, level + 1, set, step, limits[after]);
                        children[after] = self.or(children[after], more);
                    }
                }
                if self.tick() || self.over_budget {
                    return;
                }
                if *children == old {
                    break;
                }
                in_vain = 0;
            }
            in_vain += 1;
            if in_vain == steps.len() {
                return;
            }
        }
    }

    /// Closes a set under `steps` too, which is closed under all that touches no wide counter.
    fn carry<const LIMITED: bool>(
        &mut self,
        events: &Events,
        loads: &mut Loads,
        set: Set,
        mut steps: Vec<Step>,
        within: Set,
    ) -> Set {
        steps.retain(|&step| self.top(step) != BOTTOM);
        steps.sort_unstable();
        steps.dedup();
        let top = steps.iter().map(|&step| self.top(step)).min();
        let Some(top) = top.filter(|_| set != Set::NONE && set != within) else {
            return set;
        };
        self.unpaid += steps.len();
        let load = loads.lists.insert_full(steps.clone()).0 as u32;
        let key = [set.0, load, within.0, loads.tag];
        if let Some(known) = self.tables.closures.get(key) {
            return Set(known);
        }
        let level = top.min(self.level(set)).min(self.level(within));
        let mut grown = set;
        while !self.tick() && !self.over_budget {
            let old = grown;
            if level >= events.wide {
                for &step in &steps {
                    let more = self.fire::<LIMITED>(events, events.wide, grown, step, within);
                    grown = self.or(grown, more);
                }
            } else {
                let mut children = self.cofactors(grown, level);
                let limits = self.cofactors(within, level);
                let rests: Vec<_> = steps.iter().map(|&s| self.branches(s, level)).collect();
                for (here, there) in [(0, 1), (1, 0)] {
                    let keeping = rests.iter().map(|rest| rest[here][here]).collect();
                    let set =
                        self.carry::<LIMITED>(events, loads, children[here], keeping, limits[here]);
                    children[here] = set;
                    for rest in &rests {
                        let (step, limit) = (rest[here][there], limits[there]);
                        let more = self.fire::<LIMITED>(events, level + 1, set, step, limit);
                        children[there] = self.or(children[there], more);
                    }
                }
                grown = self.make(level, children);
            }
            if grown == old {
                break;
            }
        }
        if !self.halted && !self.over_budget {
            self.tables.closures.put(key, grown.0);
        }
        grown
    }

    /// The states of `within` that any one step leads to from `set`, in one pass.
    pub fn one_step(&mut self, events: &Events, set: Set, within: Set) -> Set {
        let mut next = self.step_below(events, 0, set, within);
        let staying = events.stays.then_some(Step::STAY);
        for step in events.carried.iter().copied().chain(staying) {
            let more = self.image(set, step, within);
            next = self.or(next, more);
        }
        next
    }

    fn step_below(&mut self, events: &Events, from: Level, set: Set, within: Set) -> Set {
        let (next, steps) = events.from(from);
        if set == Set::NONE || within == Set::NONE || next == BOTTOM {
            return Set::NONE;
        }
        let key = [set.0, 0, within.0, events.tag(from, Question::OneStep)];
        if let Some(known) = self.tables.closures.get(key) {
            return Set(known);
        }
        if self.tick() {
            return Set::NONE;
        }
        let level = next.min(self.level(set)).min(self.level(within));
        let (sets, limits) = (self.cofactors(set, level), self.cofactors(within, level));
        let children = [0, 1].map(|i| self.step_below(events, level + 1, sets[i], limits[i]));
        let mut result = self.make(level, children);
        for &step in steps.iter().filter(|_| level == next) {
            let more = self.image(set, step, within);
            result = self.or(result, more);
        }
        if !self.halted {
            self.tables.closures.put(key, result.0);
        }
        result
    }

    pub fn steps_of(events: &Events) -> impl Iterator<Item = Step> {
        let placed = events.levels.iter().flat_map(|(_, steps)| steps);
        events.carried.iter().chain(placed).copied()
    }
}
