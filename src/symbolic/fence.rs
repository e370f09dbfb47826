//! Closures under waits, without their conditions.
//!
//! A condition may read the whole system, and then saturation loses its edge. But waits mostly
//! fence a region off: the moves that they hold lead out of it, and no others do. Inside, the
//! system moves as if there were none.

use super::kernel::{Set, Step};
use super::{Direction, Encoding, Machine, Saturator, States};
use crate::work::{Meter, Metered};

impl Machine {
    /// All that this machine reaches, if it only fences `free` in, whose reachable states are `open`.
    /// The saturator is that of `free`, and right for closures within the result.
    pub fn fenced(
        &self,
        free: &Self,
        open: &States,
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<Option<(Saturator, States)>> {
        let inside = encoding.in_kernel(meter, |kernel| {
            let mut open = kernel.load(open);
            let steps: Vec<Step> = free
                .moves
                .iter()
                .map(|moves| kernel.load_step(moves))
                .collect();
            let mut allowed = open;
            for (enabled, (unheld, &step)) in
                self.enabled.iter().zip(free.enabled.iter().zip(&steps))
            {
                if !enabled.is_identical_to(unheld) {
                    kernel.tidy([&mut open, &mut allowed]);
                    let enabled = kernel.load(enabled);
                    let held = kernel.minus(open, enabled);
                    let beyond = kernel.image(held, step, Set::ALL);
                    allowed = kernel.minus(allowed, beyond);
                }
            }
            // No held move ends in `allowed`, so a run inside it takes none.
            let starts = kernel.load(encoding.starts());
            let events = kernel.events_in(Direction::Forward, &steps, encoding.layout.wide_bits);
            let inside = kernel.close(&events, starts, allowed);
            let outside = kernel.not(inside);
            let mut leaks = kernel.meets(starts, outside);
            for (enabled, &step) in self.enabled.iter().zip(&steps) {
                let enabled = kernel.load(enabled);
                let going = kernel.and(inside, enabled);
                leaks = leaks || kernel.image(going, step, outside) != Set::NONE;
            }
            Ok((!leaks).then(|| kernel.store(inside)))
        })?;
        inside
            .map(|inside| Ok((free.saturator(meter)?, inside)))
            .transpose()
    }
}
