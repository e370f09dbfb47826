//! Relations in the kernel. A node decides one bit before and after the step, and a bit that no
//! node mentions keeps its value. So a relation has no nodes above or below what it touches.

use rustc_hash::FxHashMap;

use super::tables::{StepNode, keeping};
use super::{BOTTOM, Kernel, Level, Op, Set, Step};
use crate::symbolic::Relation;
use crate::symbolic::bdd::{Time, level_of};

impl Kernel<'_> {
    #[inline(always)]
    pub(super) fn top(&self, step: Step) -> Level {
        self.tables.steps[step.0 as usize].level
    }

    #[inline(always)]
    pub(super) fn branches(&self, step: Step, level: Level) -> [[Step; 2]; 2] {
        let node = &self.tables.steps[step.0 as usize];
        if node.level == level {
            node.rest
        } else {
            keeping(step)
        }
    }

    fn make_step(&mut self, level: Level, rest: [[Step; 2]; 2]) -> Step {
        if rest == keeping(rest[0][0]) {
            return rest[0][0];
        }
        let node = StepNode { level, rest };
        let steps = &mut self.tables.steps;
        *self.tables.step_numbers.entry(node).or_insert_with(|| {
            steps.push(node);
            Step(steps.len() as u32 - 1)
        })
    }

    pub fn load_step(&mut self, relation: &Relation) -> Step {
        self.import(
            relation,
            relation.steps().root(),
            0,
            &mut FxHashMap::default(),
        )
    }

    /// `passed` counts the written bits that lie above.
    fn import(
        &mut self,
        relation: &Relation,
        index: usize,
        passed: usize,
        known: &mut FxHashMap<(usize, usize), Step>,
    ) -> Step {
        let steps = relation.steps();
        let written = relation.written().get(passed).copied();
        if index == 0 || index == 1 && written.is_none() {
            return Step(index as u32);
        }
        if let Some(&step) = known.get(&(index, passed)) {
            return step;
        }
        if self.tick() {
            return Step::NEVER;
        }
        let bit = steps.node(index).bit.min(written.unwrap_or(usize::MAX));
        let is_written = written == Some(bit);
        let follow = |index: usize, time, value: usize| {
            if index > 1 && steps.level(index) == level_of(bit, time) {
                steps.node(index).children[value]
            } else {
                index
            }
        };
        let rest = [0, 1].map(|before| {
            [0, 1].map(|after| {
                if !is_written && before != after {
                    return Step::NEVER;
                }
                let index = follow(follow(index, Time::Now, before), Time::Next, after);
                self.import(relation, index, passed + usize::from(is_written), known)
            })
        });
        let step = self.make_step(level_of(bit, Time::Now), rest);
        known.insert((index, passed), step);
        step
    }

    /// Builds a node from its four branches, once for each key.
    fn derive(
        &mut self,
        key: [u32; 3],
        level: Level,
        mut branch: impl FnMut(&mut Self, usize, usize) -> Option<Step>,
    ) -> Option<Step> {
        if let Some(known) = self.tables.logic.get(key) {
            return Some(Step(known));
        }
        if self.tick() {
            return None;
        }
        let rest = [
            [branch(self, 0, 0)?, branch(self, 0, 1)?],
            [branch(self, 1, 0)?, branch(self, 1, 1)?],
        ];
        let step = self.make_step(level, rest);
        if !self.halted {
            self.tables.logic.put(key, step.0);
        }
        Some(step)
    }

    /// The same steps, taken backwards.
    pub fn reversed(&mut self, step: Step) -> Step {
        let level = self.top(step);
        if level == BOTTOM {
            return step;
        }
        let rest = self.branches(step, level);
        let branch = |kernel: &mut Self, i: usize, j: usize| Some(kernel.reversed(rest[j][i]));
        let key = [step.0, 0, Op::Reverse as u32];
        self.derive(key, level, branch).unwrap_or(Step::NEVER)
    }

    /// Only the steps that start in `from`.
    pub fn guarded(&mut self, step: Step, from: Set) -> Step {
        if step == Step::NEVER || from.is_constant() {
            return if from == Set::ALL { step } else { Step::NEVER };
        }
        let level = self.top(step).min(self.level(from));
        let (rest, sets) = (self.branches(step, level), self.cofactors(from, level));
        let branch =
            |kernel: &mut Self, i: usize, j: usize| Some(kernel.guarded(rest[i][j], sets[i]));
        let key = [step.0, from.0, Op::Guard as u32];
        self.derive(key, level, branch).unwrap_or(Step::NEVER)
    }

    /// A step of either; `None` if that takes more than `allowance` nodes.
    pub(super) fn joined(&mut self, a: Step, b: Step, allowance: &mut usize) -> Option<Step> {
        let (a, b) = (a.min(b), a.max(b));
        if a == Step::NEVER || a == b {
            return Some(b);
        }
        *allowance = allowance.checked_sub(1)?;
        let level = self.top(a).min(self.top(b));
        let (left, right) = (self.branches(a, level), self.branches(b, level));
        self.derive([a.0, b.0, Op::Join as u32], level, |kernel, i, j| {
            kernel.joined(left[i][j], right[i][j], allowance)
        })
    }

    /// Gives the bit at `level` any of the values, false and true, that are allowed.
    pub fn assigning(&mut self, level: Level, allowed: [bool; 2]) -> Step {
        let after = allowed.map(|allowed| if allowed { Step::STAY } else { Step::NEVER });
        self.make_step(level, [after; 2])
    }

    /// A step of `first`, and then one of `second`.
    pub fn composed(&mut self, first: Step, second: Step) -> Step {
        match (first, second) {
            (Step::NEVER, _) | (_, Step::NEVER) => return Step::NEVER,
            (Step::STAY, other) | (other, Step::STAY) => return other,
            _ => {}
        }
        let level = self.top(first).min(self.top(second));
        let (left, right) = (self.branches(first, level), self.branches(second, level));
        let branch = |kernel: &mut Self, i: usize, j: usize| {
            let [low, high] = [0, 1].map(|via| kernel.composed(left[i][via], right[via][j]));
            let mut allowance = usize::MAX;
            kernel.joined(low, high, &mut allowance)
        };
        let key = [first.0, second.0, Op::Compose as u32];
        self.derive(key, level, branch).unwrap_or(Step::NEVER)
    }

    /// The states from which a step of each leads to the same state.
    pub fn agreeing(&mut self, a: Step, b: Step) -> Set {
        let (a, b) = (a.min(b), a.max(b));
        if a == Step::NEVER || b == Step::STAY {
            return Set::constant(a == Step::STAY);
        }
        let key = [a.0, b.0, Op::Agree as u32];
        if let Some(known) = self.tables.logic.get(key) {
            return Set(known);
        }
        if self.tick() {
            return Set::NONE;
        }
        let level = self.top(a).min(self.top(b));
        let (left, right) = (self.branches(a, level), self.branches(b, level));
        let children = [0, 1].map(|i| {
            let [low, high] = [0, 1].map(|j| self.agreeing(left[i][j], right[i][j]));
            self.or(low, high)
        });
        let result = self.make(level, children);
        if !self.halted {
            self.tables.logic.put(key, result.0);
        }
        result
    }

    /// Does a step lead from `set` to a state of `within` that is not `known`? It makes no nodes,
    /// and stops at the first such state.
    pub fn escapes(&mut self, set: Set, step: Step, within: Set, known: Set) -> bool {
        let is_nothing = set == Set::NONE || step == Step::NEVER || within == Set::NONE;
        if is_nothing || known == Set::ALL || known == within || step == Step::STAY && known == set
        {
            return false;
        }
        let level = self.level(set).min(self.top(step));
        let level = level.min(self.level(within)).min(self.level(known));
        if level == BOTTOM {
            return true;
        }
        let key = [set.0, step.0, within.0, known.0];
        if let Some(answer) = self.tables.escapes.get(key) {
            return answer == 1;
        }
        if self.tick() {
            return false;
        }
        let rest = self.branches(step, level);
        let [sets, limits, knowns] = [set, within, known].map(|set| self.cofactors(set, level));
        let answer = [(0, 0), (1, 1), (0, 1), (1, 0)]
            .into_iter()
            .any(|(before, after)| {
                let step = rest[before][after];
                step != Step::NEVER
                    && self.escapes(sets[before], step, limits[after], knowns[after])
            });
        if !self.halted {
            self.tables.escapes.put(key, answer.into());
        }
        answer
    }

    /// The states of `within` that one step leads to from `set`.
    pub fn image(&mut self, set: Set, step: Step, within: Set) -> Set {
        if set == Set::NONE || step == Step::NEVER || within == Set::NONE {
            return Set::NONE;
        }
        if step == Step::STAY {
            return self.and(set, within);
        }
        let key = [set.0, step.0, within.0, Op::Image as u32];
        if let Some(known) = self.tables.closures.get(key) {
            return Set(known);
        }
        if self.tick() {
            return Set::NONE;
        }
        let level = self.level(set).min(self.top(step)).min(self.level(within));
        let rest = self.branches(step, level);
        let (sets, limits) = (self.cofactors(set, level), self.cofactors(within, level));
        let children = [0, 1].map(|after| {
            let from_low = self.image(sets[0], rest[0][after], limits[after]);
            let from_high = self.image(sets[1], rest[1][after], limits[after]);
            self.or(from_low, from_high)
        });
        let result = self.make(level, children);
        if !self.halted {
            self.tables.closures.put(key, result.0);
        }
        result
    }
}
