//! Hill climbing to the most states kept, by ruin and recreate (Schrimpf et al., 2000), on a game
//! that is small enough to list.
//!
//! Which rules keep the most cannot be read off the error points: a rule that blocks little may cut
//! the only way into half of the system. So candidates have to be tried, by the thousand, and on a
//! listed game a try takes microseconds. Each round undoes a part of the present order, repairs it
//! in another way, and goes on from the result unless that is worse.

mod repair;
mod rounds;

pub(super) use rounds::Climb;

use crate::explicit::{Graph, State, Stepper, starts};
use crate::synth::problem::Position;
use crate::work::{Meter, Metered};

/// The states that good moves can reach, with every ready move; only the good ones are followed.
/// Every solution stays among them. Call it on a budget, which also bounds its size.
pub(super) fn list(root: &Position<'_>, meter: &Meter<'_>) -> Metered<Graph> {
    let system = root.setting().arena.system;
    let stepper = Stepper::new(system, &system.given);
    let moves = |state: &State| {
        let is_good = |label| !root.is_bad_move(state, label) && stepper.is_enabled(state, label);
        Vec::from_iter(
            stepper
                .ready(state)
                .into_iter()
                .map(|label| (label, is_good(label))),
        )
    };
    Graph::list(&stepper, starts(system), moves, |work, _, _| {
        meter.charge(work)
    })
}
