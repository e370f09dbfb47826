//! Boolean operations, by Bryant's *apply*: split on the top variable, recurse, and cache the
//! result. `restrict` is Coudert and Madre's, which simplifies a formula where it does not matter.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{BOTTOM, Kernel, Level, Op, Set};

/// What is left of a set under each choice of the levels that have been passed.
pub(in crate::symbolic) struct Cut(BTreeSet<(Level, Set)>);

impl Cut {
    pub fn above(kernel: &Kernel<'_>, set: Set) -> Self {
        Self([(kernel.level(set), set)].into())
    }

    /// Passes all levels above `to`.
    pub fn descend(&mut self, kernel: &mut Kernel<'_>, to: Level) {
        while let Some(&(level, rest)) = self.0.first()
            && level < to
            && !kernel.tick()
        {
            self.0.pop_first();
            let children = kernel.cofactors(rest, level);
            self.0
                .extend(children.map(|child| (kernel.level(child), child)));
        }
    }

    pub fn sets(&self) -> impl Iterator<Item = Set> {
        self.0.iter().map(|&(_, set)| set)
    }
}

impl Kernel<'_> {
    pub fn literal(&mut self, level: Level, value: bool) -> Set {
        self.make(level, [!value, value].map(Set::constant))
    }

    #[inline]
    pub fn and(&mut self, a: Set, b: Set) -> Set {
        match (a.min(b), a.max(b)) {
            (Set::NONE, _) => Set::NONE,
            (Set::ALL, other) => other,
            _ if a == b => a,
            (a, b) => self.descend(Op::And, a, b, Self::and),
        }
    }

    #[inline]
    pub fn or(&mut self, a: Set, b: Set) -> Set {
        match (a.min(b), a.max(b)) {
            (Set::NONE, other) => other,
            (Set::ALL, _) => Set::ALL,
            _ if a == b => a,
            (a, b) => self.descend(Op::Or, a, b, Self::or),
        }
    }

    #[inline]
    pub fn minus(&mut self, a: Set, b: Set) -> Set {
        match (a, b) {
            (Set::NONE, _) | (_, Set::ALL) => Set::NONE,
            (_, Set::NONE) => a,
            _ if a == b => Set::NONE,
            _ => self.descend(Op::Minus, a, b, Self::minus),
        }
    }

    pub fn xor(&mut self, a: Set, b: Set) -> Set {
        match (a.min(b), a.max(b)) {
            (Set::NONE, other) => other,
            _ if a == b => Set::NONE,
            (a, b) => self.descend(Op::Xor, a, b, Self::xor),
        }
    }

    pub fn not(&mut self, set: Set) -> Set {
        self.minus(Set::ALL, set)
    }

    pub fn iff(&mut self, a: Set, b: Set) -> Set {
        let differ = self.xor(a, b);
        self.not(differ)
    }

    pub fn choose(&mut self, test: Set, yes: Set, no: Set) -> Set {
        let yes = self.and(yes, test);
        let no = self.minus(no, test);
        self.or(yes, no)
    }

    #[inline(never)]
    fn descend(
        &mut self,
        op: Op,
        a: Set,
        b: Set,
        next: impl Fn(&mut Self, Set, Set) -> Set,
    ) -> Set {
        let key = [a.0, b.0, op as u32];
        if let Some(known) = self.tables.logic.get(key) {
            return Set(known);
        }
        if self.tick() {
            return Set::NONE;
        }
        let level = self.level(a).min(self.level(b));
        let (left, right) = (self.cofactors(a, level), self.cofactors(b, level));
        let children = [next(self, left[0], right[0]), next(self, left[1], right[1])];
        // Most results are one of the operands, and then the table of nodes need not be asked.
        let result = match children {
            _ if children == left => a,
            _ if children == right => b,
            _ => self.make(level, children),
        };
        self.remember(key, result)
    }

    #[inline(always)]
    fn remember(&mut self, key: [u32; 3], result: Set) -> Set {
        if !self.halted {
            self.tables.logic.put(key, result.0);
        }
        result
    }

    pub fn all_of(&mut self, parts: Vec<Set>) -> Set {
        self.fold(parts, Self::and).unwrap_or(Set::ALL)
    }

    pub fn any_of(&mut self, parts: Vec<Set>) -> Set {
        self.fold(parts, Self::or).unwrap_or(Set::NONE)
    }

    /// From the bottom up, so that each part is built on top of the others and copies none.
    fn fold(&mut self, mut parts: Vec<Set>, op: fn(&mut Self, Set, Set) -> Set) -> Option<Set> {
        parts.sort_by_key(|&part| std::cmp::Reverse(self.level(part)));
        parts.into_iter().reduce(|all, part| op(self, all, part))
    }

    /// A formula that agrees with `set` on `care`, reads no more, and is usually smaller.
    pub fn restrict(&mut self, set: Set, care: Set) -> Set {
        if set.is_constant() || care.is_constant() {
            return set;
        }
        if set == care {
            return Set::ALL;
        }
        let key = [set.0, care.0, Op::Restrict as u32];
        if let Some(known) = self.tables.logic.get(key) {
            return Set(known);
        }
        if self.tick() {
            return Set::NONE;
        }
        let level = self.level(set).min(self.level(care));
        let sets = self.cofactors(set, level);
        let result = match self.cofactors(care, level) {
            [low, high] if sets[0] == sets[1] => {
                let either = self.or(low, high);
                self.restrict(set, either)
            }
            [Set::NONE, high] => self.restrict(sets[1], high),
            [low, Set::NONE] => self.restrict(sets[0], low),
            [low, high] => {
                let children = [self.restrict(sets[0], low), self.restrict(sets[1], high)];
                self.make(level, children)
            }
        };
        self.remember(key, result)
    }

    /// `set` with all from the level `end` down quantified away.
    pub fn above(&mut self, set: Set, end: Level) -> Set {
        let level = self.level(set);
        if level >= end {
            return Set::constant(set != Set::NONE);
        }
        let key = [set.0, end, Op::Above as u32];
        if let Some(known) = self.tables.logic.get(key) {
            return Set(known);
        }
        if self.tick() {
            return Set::NONE;
        }
        let children = (self.cofactors(set, level)).map(|child| self.above(child, end));
        let result = self.make(level, children);
        self.remember(key, result)
    }

    /// The states of `set` that are outside the first part if any are, then likewise outside the
    /// second, and so on.
    pub fn shunning(&mut self, set: Set, parts: &[Set]) -> Set {
        let rest = self.without_any(set, parts.to_vec());
        if rest != Set::NONE || self.halted {
            return rest;
        }
        if parts.len() < 2 {
            return set;
        }
        let (first, second) = parts.split_at(parts.len() / 2);
        let set = self.shunning(set, first);
        self.shunning(set, second)
    }

    /// `set` without any of `parts`, in one pass. Their union may be far larger than `set`.
    pub fn without_any(&mut self, set: Set, mut parts: Vec<Set>) -> Set {
        parts.retain(|&part| part != Set::NONE);
        if parts.contains(&Set::ALL) {
            return Set::NONE;
        }
        parts.sort_unstable_by_key(|&part| (self.level(part), part));
        parts.dedup();
        let tag = self.fresh_tags(1);
        self.strip(set, &parts, tag)
    }

    fn strip(&mut self, set: Set, parts: &[Set], tag: u32) -> Set {
        let Some(&first) = parts.first().filter(|_| set != Set::NONE) else {
            return set;
        };
        let key = [set.0, parts.len() as u32, 0, tag];
        if let Some(known) = self.tables.closures.get(key) {
            return Set(known);
        }
        if self.tick() {
            return Set::NONE;
        }
        let level = self.level(set).min(self.level(first));
        let (here, below) = parts.split_at(parts.partition_point(|&p| self.level(p) == level));
        let children = (self.cofactors(set, level)).map(|child| self.strip(child, below, tag));
        let rest = self.make(level, children);
        let result = here.iter().fold(rest, |rest, &part| self.minus(rest, part));
        if !self.halted {
            self.tables.closures.put(key, result.0);
        }
        result
    }

    /// For each part, whether it meets `set`. A part costs only the levels that it spans.
    pub fn meets_each(&mut self, set: Set, parts: &[Set]) -> Vec<bool> {
        let mut by_level: Vec<usize> = (0..parts.len()).collect();
        by_level.sort_by_key(|&index| self.level(parts[index]));
        let mut cut = Cut::above(self, set);
        let mut meets = vec![false; parts.len()];
        let mut apart = FxHashSet::default();
        for index in by_level {
            let part = parts[index];
            if part.is_constant() {
                meets[index] = part == Set::ALL && set != Set::NONE;
                continue;
            }
            cut.descend(self, self.level(part));
            apart.clear();
            meets[index] = cut.sets().any(|rest| self.meet(rest, part, &mut apart));
        }
        meets
    }

    pub fn meets(&mut self, a: Set, b: Set) -> bool {
        self.meet(a, b, &mut FxHashSet::default())
    }

    fn meet(&mut self, a: Set, b: Set, apart: &mut FxHashSet<(Set, Set)>) -> bool {
        if a.is_constant() || b.is_constant() || a == b {
            return a != Set::NONE && b != Set::NONE;
        }
        if self.tick() || !apart.insert((a, b)) {
            return false;
        }
        let level = self.level(a).min(self.level(b));
        debug_assert_ne!(level, BOTTOM);
        let (left, right) = (self.cofactors(a, level), self.cofactors(b, level));
        self.meet(left[0], right[0], apart) || self.meet(left[1], right[1], apart)
    }
}
