//! The sets that questions about a scan cycle need: where sequences of moves agree, and what can
//! be reached when some moves yield to others.

use super::bdd::{Time, level_of};
use super::kernel::{Kernel, Set, Step, Tables};
use super::{Encoding, Machine, States};
use crate::model::LabelId;
use crate::work::{Meter, Metered};

/// The states that can reach a goal.
pub(crate) struct Basin {
    pub inside: States,
    /// The states outside from which a yielding move would lead in, if it did not have to yield.
    pub rim: States,
}

impl Machine {
    /// The same machine without the other interactions.
    pub fn only(&self, encoding: &Encoding, kept: &[LabelId], meter: &Meter<'_>) -> Metered<Self> {
        let mut enabled = index_vec::index_vec![encoding.nothing(); self.enabled.len()];
        for &label in kept {
            enabled[label] = self.enabled[label].clone();
        }
        Self::allowing(encoding, enabled, meter)
    }

    fn in_turn(&self, kernel: &mut Kernel<'_>, labels: &[LabelId]) -> Step {
        labels.iter().fold(Step::STAY, |before, &label| {
            let step = kernel.load_step(&self.moves[label]);
            kernel.composed(before, step)
        })
    }

    /// The states from which the two sequences can end in the same state.
    pub fn agreeing(
        &self,
        encoding: &Encoding,
        sequences: [&[LabelId]; 2],
        meter: &Meter<'_>,
    ) -> Metered<States> {
        encoding.in_kernel(meter, |kernel| {
            let [left, right] = sequences.map(|labels| self.in_turn(kernel, labels));
            let same = kernel.agreeing(left, right);
            Ok(kernel.store(same))
        })
    }

    /// For each pair, the states in which either can move, but not both in either order to the same state.
    pub fn not_commuting(
        &self,
        encoding: &Encoding,
        pairs: &[[LabelId; 2]],
        meter: &Meter<'_>,
    ) -> Metered<Vec<States>> {
        encoding.in_kernel(meter, |kernel| {
            let mut loaded = index_vec::index_vec![None; self.moves.len()];
            let mut each = |pair: &[LabelId; 2]| {
                let [a, b] = pair.map(|label| {
                    let slot: &mut Option<Step> = &mut loaded[label];
                    *slot.get_or_insert_with(|| kernel.load_step(&self.moves[label]))
                });
                let [from_a, from_b] = [a, b].map(|step| kernel.agreeing(step, step));
                let mut both = kernel.and(from_a, from_b);
                if both != Set::NONE {
                    let (ab, ba) = (kernel.composed(a, b), kernel.composed(b, a));
                    let diamond = kernel.agreeing(ab, ba);
                    both = kernel.minus(both, diamond);
                }
                kernel.store(both)
            };
            Ok(pairs.iter().map(&mut each).collect())
        })
    }

    /// For each goal, its basin among `within`, if the interactions that `yields` names move only
    /// from `quiet`.
    ///
    /// `quiet` reads the whole system, so as a guard it would lift every such step to the top level,
    /// and saturation would be left with no locality. It becomes part of the closure's limit
    /// instead, by one more bit at the bottom: a yielding step, taken backwards, sets the bit, and
    /// the limit allows a set bit only in `quiet`.
    pub fn basins(
        &self,
        encoding: &Encoding,
        goals: &[States],
        within: &States,
        (yields, quiet): (impl Fn(LabelId) -> bool, &States),
        meter: &Meter<'_>,
    ) -> Metered<Vec<Basin>> {
        let bits = encoding.bits();
        Tables::new(bits + 1, false).run(meter, |kernel| {
            let flag = level_of(bits, Time::Now);
            let [clear, raise, forget] = [[true, false], [false, true], [true, true]]
                .map(|values| kernel.assigning(flag, values));
            let (mut steps, mut yielding) = (vec![clear], Vec::new());
            for (label, moves) in self.moves.iter_enumerated() {
                if moves.is_idle() {
                    continue;
                }
                let step = kernel.load_step(moves);
                let mut back = kernel.reversed(step);
                if yields(label) {
                    yielding.push(back);
                    back = kernel.composed(back, raise);
                }
                steps.push(back);
            }
            let [steps, yielding] = [steps, yielding].map(|steps| kernel.events(steps));
            let (mut within, quiet) = (kernel.load(within), kernel.load(quiet));
            let raised = kernel.literal(flag, true);
            let mut limit = kernel.choose(raised, quiet, within);
            let mut basins = Vec::new();
            for goal in goals {
                kernel.tidy([&mut within, &mut limit]);
                let goal = kernel.load(goal);
                let closed = kernel.close(&steps, goal, limit);
                let inside = kernel.image(closed, forget, Set::ALL);
                let outside = kernel.minus(within, inside);
                let rim = kernel.one_step(&yielding, inside, outside);
                kernel.status()?;
                let [inside, rim] = [inside, rim].map(|set| kernel.store_over(bits, set));
                basins.push(Basin { inside, rim });
            }
            Ok(basins)
        })
    }
}
