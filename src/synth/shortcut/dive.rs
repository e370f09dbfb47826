//! A diving heuristic: block as much as possible, never backtrack, and restart at random.
//!
//! Strong priorities leave few states, and few states can simply be listed. So walk the system, and
//! in each new state put one move above all the others that can see it. If the walk closes without
//! meeting a bad state, the order is safe, for later pairs only take moves away. Such solutions
//! shut much down, so this search gets its turn only when the careful ones are slow.

use crate::explicit::Stepper;
use crate::model::Rule;
use crate::symbolic::States;
use crate::synth::effort::{DIVE_STATES, MOST_DIVES, MOST_WIDE_DIVES};
use crate::synth::problem::{CaseId, Frame, Order, Setting};
use crate::work::{Meter, Metered};

/// Rules that make the system safe, or `None` if the gamble does not pay. It ignores the goals.
/// `lost` holds the bad states, and any others that are known to lead there.
pub(crate) fn dive(
    setting: &Setting<'_>,
    lost: &States,
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Rule>>> {
    let system = setting.arena.system;
    let frame = Frame::open(setting, setting.base_alphabet(), meter)?;
    let stepper = Stepper::new(system, &[]);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut overflows = 0;
    for _ in 0..MOST_DIVES {
        match attempt(setting, &frame, lost, &stepper, &mut rng, meter)? {
            Ending::Closed(order) => return frame.rules(&order, system, meter),
            Ending::Failed => {}
            Ending::TooWide if overflows == MOST_WIDE_DIVES => break,
            Ending::TooWide => overflows += 1,
        }
    }
    Ok(None)
}

enum Ending {
    Closed(Order),
    Failed,
    TooWide,
}

fn attempt(
    setting: &Setting<'_>,
    frame: &Frame,
    lost: &States,
    stepper: &Stepper<'_>,
    rng: &mut fastrand::Rng,
    meter: &Meter<'_>,
) -> Metered<Ending> {
    let encoding = setting.arena.encoding;
    let mut order = frame.fixed.clone();
    let mut states = setting.arena.list_starts(meter)?;
    let mut next = 0;
    while let Some(state) = states.get_index(next).cloned() {
        next += 1;
        meter.charge(stepper.work_per_state())?;
        if encoding.contains(lost, &state) {
            return Ok(Ending::Failed);
        }
        let ready = stepper.ready(&state);
        let mut moves = frame.unblocked(&order, &state, &ready);
        let overflows = |label| encoding.contains(encoding.overflow(label), &state);
        meter.charge(moves.len() * (stepper.work_per_move() + 4 * ready.len()))?;
        rng.shuffle(&mut moves);
        // A move that closes the walk is the best, and one that ends it badly is the worst.
        moves.sort_by_cached_key(|&(label, _)| match stepper.outcomes(&state, label).next() {
            _ if overflows(label) => 2,
            Some(after) if encoding.contains(lost, &after) => 2,
            Some(after) if states.contains(&after) => 0,
            _ => 1,
        });
        let mut kept: Vec<CaseId> = Vec::new();
        for (label, case) in moves {
            if let Some(&high) = kept
                .iter()
                .find(|&&high| order.admits((case, high), &frame.allowed))
            {
                order.insert((case, high));
                continue;
            }
            if overflows(label) {
                return Ok(Ending::Failed);
            }
            kept.push(case);
            for after in stepper.outcomes(&state, label) {
                meter.charge(stepper.work_per_move())?;
                if states.insert_full(after).0 >= DIVE_STATES {
                    return Ok(Ending::TooWide);
                }
            }
        }
    }
    Ok(Ending::Closed(order))
}
