//! Closures under waits, without their conditions.
//!
//! A condition may read the whole system, and then saturation loses its edge. But waits mostly
//! fence a region off: the moves that they hold lead out of it, and no others do. Inside, the
//! system moves as if there were none.

use super::kernel::Set;
use super::{Closure, Encoding, Machine, Saturator, States};
use crate::model::LabelId;
use crate::work::{Meter, Metered};

impl Machine {
    /// All that this machine reaches, if it only fences `free` in. `open` holds all that, and may hold more.
    /// The saturator is that of `free`, and right for closures within the result.
    pub fn fenced(
        &self,
        free: &Self,
        open: &States,
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<Option<(Saturator, States)>> {
        let labels = Vec::from_iter(self.enabled.indices());
        let halves = Vec::from_iter(labels.chunks(labels.len().div_ceil(2).max(1)));
        let allowed = meter.each(&halves, |labels, meter| {
            self.not_beyond_a_held_move(labels, free, open, encoding, meter)
        })?;
        let allowed = (allowed.iter()).try_fold(open.clone(), |all, half| half.and(&all, meter))?;
        // No held move ends in `allowed`, so a run inside it takes none.
        let mut saturator = free.saturator(meter)?;
        let closure = Closure {
            within: Some(&allowed),
            ..Closure::FORWARD
        };
        let inside = saturator.close(encoding.starts().clone(), closure, meter)?;
        let leaks = meter.each(&halves, |labels, meter| {
            encoding.in_kernel(meter, |kernel| {
                let inside = kernel.load(&inside);
                Ok(labels.iter().any(|&label| {
                    let step = kernel.load_step(&free.moves[label]);
                    let enabled = kernel.load(&self.enabled[label]);
                    let going = kernel.and(inside, enabled);
                    kernel.escapes(going, step, Set::ALL, inside)
                }))
            })
        })?;
        let is_tight =
            !leaks.contains(&true) && encoding.starts().minus(&inside, meter)?.is_empty();
        Ok(is_tight.then_some((saturator, inside)))
    }

    /// The states of `open` that no held move of these interactions leads to from there.
    fn not_beyond_a_held_move(
        &self,
        labels: &[LabelId],
        free: &Self,
        open: &States,
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        encoding.in_kernel(meter, |kernel| {
            let mut open = kernel.load(open);
            let mut allowed = open;
            for &label in labels {
                if !self.enabled[label].is_identical_to(&free.enabled[label]) {
                    kernel.tidy([&mut open, &mut allowed]);
                    let step = kernel.load_step(&free.moves[label]);
                    let enabled = kernel.load(&self.enabled[label]);
                    let held = kernel.minus(open, enabled);
                    let beyond = kernel.image(held, step, Set::ALL);
                    allowed = kernel.minus(allowed, beyond);
                }
            }
            Ok(kernel.store(allowed))
        })
    }
}
