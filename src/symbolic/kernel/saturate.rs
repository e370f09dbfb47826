//! Reachability by saturation (Ciardo, Lüttgen and Siminiceanu, 2001), also within a set.
//!
//! A node is closed under the steps of its level and below. So the sets on the way stay close to the
//! result in shape, and work on a part is done once however often it occurs.
//!
//! A step that only reads a bit is not fired there. It goes down with what it has read, to the first
//! bit that it changes: that is *conditional locality* (Molnár and Majzik, 2019). A guard that reads the
//! whole system then costs little, and counting through a counter's lower bits is done once. At each
//! node the two children take turns, as in Brand, Bäck and Laarman's REACH (2023): one is closed under
//! the steps that keep the bit, and its image under those that flip it joins the other.

use std::ops::Range;

use super::tables::{Context, ContextId, Parting};
use super::{BOTTOM, Kernel, Level, Op, Set, Step};
use crate::work::Work;

/// Joining two steps of a level may add this many nodes for each step that is joined in. Steps
/// that part ways early join for little, and save a walk each; others can multiply.
const JOINING: usize = 4;

/// Steps, sorted by the highest level that they touch.
pub(in crate::symbolic) struct Events {
    /// The steps at each level that has any, from the top down.
    levels: Vec<(Level, Vec<Step>)>,
    /// For each level, the place in `levels` of the first that is not above it.
    next: Vec<u32>,
    /// Whether one of the steps is possible everywhere and changes nothing.
    stays: bool,
    /// With a place in `levels` added, it stands for the steps from there on.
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

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.levels.iter().flat_map(|(_, steps)| steps).copied()
    }
}

impl Kernel<'_> {
    pub fn events(&mut self, steps: impl IntoIterator<Item = Step>) -> Events {
        let mut steps: Vec<Step> = steps.into_iter().collect();
        let stays = steps.contains(&Step::STAY);
        let mut seen = rustc_hash::FxHashSet::default();
        steps.retain(|&step| self.top(step) != BOTTOM && seen.insert(step));
        steps.sort_by_key(|&step| self.top(step));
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
            tag: self.fresh_tags(levels.len() as u32 + 1),
            levels,
            next,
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
        self.close_below(events, 0, set, within)
    }

    /// The same under the steps at `from` and below.
    pub(super) fn close_below(
        &mut self,
        events: &Events,
        from: Level,
        set: Set,
        within: Set,
    ) -> Set {
        let (set, context) = (
            self.and(set, within),
            self.context(events, Vec::new(), from),
        );
        self.saturate(events, set, context, within)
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

    /// What is left of some steps from above, and all steps that start at `from` or below.
    fn context(&mut self, events: &Events, mut carried: Vec<Step>, from: Level) -> ContextId {
        self.unpaid += carried.len() / 2;
        carried.retain(|&step| self.top(step) != BOTTOM);
        carried.sort_unstable();
        carried.dedup();
        let tops = carried.iter().map(|&step| self.top(step));
        let level = tops.fold(events.from(from).0, Level::min);
        let contexts = &mut self.tables.contexts;
        let key = (events.tag + events.next[from as usize], carried.into());
        let (index, is_new) = contexts.steps.insert_full(key);
        contexts.list.extend(is_new.then_some(Context {
            level,
            parting: None,
        }));
        ContextId::new(index)
    }

    /// How the steps of a context part at its level.
    #[cold]
    fn part(&mut self, events: &Events, context: ContextId) -> Parting {
        let level = self.tables.contexts.list[context].level;
        let carried = &self.tables.contexts.steps[context.index()].1;
        let (next, starting) = events.from(level);
        let steps = carried
            .iter()
            .chain(starting.iter().filter(|_| next == level));
        let rests = Vec::from_iter(steps.map(|&step| self.branches(step, level)));
        let rests = |before: usize, after: usize| {
            Vec::from_iter(rests.iter().map(|rest| rest[before][after]))
        };
        let keeping = [0, 1].map(|value| self.context(events, rests(value, value), level + 1));
        let flipping = [0, 1].map(|value| -> Range<u32> {
            let mut steps = rests(value, 1 - value);
            steps.retain(|&step| step != Step::NEVER);
            steps.sort_unstable();
            steps.dedup();
            let steps = self.join(&steps);
            let all = &mut self.tables.contexts.flipping;
            all.extend(&steps);
            (all.len() - steps.len()) as u32..all.len() as u32
        });
        let parting = Parting { keeping, flipping };
        self.tables.contexts.list[context].parting = (!self.halted).then(|| parting.clone());
        parting
    }

    /// `set` must lie in `within`.
    fn saturate(&mut self, events: &Events, set: Set, context: ContextId, within: Set) -> Set {
        let top = self.tables.contexts.list[context].level;
        if set == Set::NONE || set == within || top == BOTTOM {
            return set;
        }
        let key = |set: Set| [set.0, context.raw(), within.0, Op::Close as u32];
        if let Some(known) = self.tables.closures.get(key(set)) {
            return Set(known);
        }
        let level = top.min(self.level(set)).min(self.level(within));
        let Parting { keeping, flipping } = match &self.tables.contexts.list[context].parting {
            _ if level < top => Parting {
                keeping: [context; 2],
                flipping: [0..0, 0..0],
            },
            Some(known) => known.clone(),
            None => self.part(events, context),
        };
        let (sets, limits) = (self.cofactors(set, level), self.cofactors(within, level));
        let (mut children, mut closed) = (sets, [Set::NONE; 2]);
        while children != closed && !self.tick() && !self.over_budget {
            for (here, there) in [(0, 1), (1, 0)] {
                if children[here] == closed[here] {
                    continue;
                }
                closed[here] = self.saturate(events, children[here], keeping[here], limits[here]);
                children[here] = closed[here];
                for index in flipping[here].clone() {
                    let (step, known) = (
                        self.tables.contexts.flipping[index as usize],
                        children[there],
                    );
                    if known == limits[there] || self.over_budget {
                        break;
                    }
                    // Guards abound in layers, and each cuts a ragged part out of a product. Most parts
                    // are not new, and the others are soon a product again if closed by themselves.
                    let is_layered = self.tables.is_layered;
                    if is_layered && !self.escapes(closed[here], step, limits[there], known) {
                        continue;
                    }
                    let mut more = self.image(closed[here], step, limits[there]);
                    if is_layered {
                        more = self.saturate(events, more, keeping[there], limits[there]);
                    }
                    children[there] = self.or(known, more);
                }
            }
        }
        let result = if children == sets {
            set
        } else {
            self.make(level, children)
        };
        if !self.halted && !self.over_budget {
            self.tables.closures.put(key(set), result.0);
            if result != set {
                self.tables.closures.put(key(result), result.0);
            }
        }
        result
    }

    /// The states of `within` that any one step leads to from `set`, in one pass.
    pub fn one_step(&mut self, events: &Events, set: Set, within: Set) -> Set {
        let next = self.step_below(events, 0, set, within);
        let staying = self.and(set, if events.stays { within } else { Set::NONE });
        self.or(next, staying)
    }

    fn step_below(&mut self, events: &Events, from: Level, set: Set, within: Set) -> Set {
        let (next, steps) = events.from(from);
        if set == Set::NONE || within == Set::NONE || next == BOTTOM {
            return Set::NONE;
        }
        let key = [set.0, 0, within.0, events.tag + events.next[from as usize]];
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
}
