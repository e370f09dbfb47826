//! Choosing among variable orders by trying them.
//!
//! The span of an order predicts the size of its BDDs only roughly. So the best-looking order gets
//! a short trial at reachability. Most models finish it; for the others, several more orders get
//! one each, and the order that got furthest wins.

use super::{Closure, Count, Encoding, Saturator, States, order};
use crate::control::Phase;
use crate::model::{ComponentId, System};
use crate::work::{MILLISECOND, Meter, Metered, Work};

const QUICK_ORDERING: Work = 40 * MILLISECOND;
const THOROUGH_ORDERING: Work = 400 * MILLISECOND;
const TRIAL: Work = 300 * MILLISECOND;
/// A large model needs a longer trial to get anywhere.
const TRIAL_PER_LABEL: Work = MILLISECOND;
const RIVALS: usize = 3;

impl Encoding {
    pub fn new(system: &System, meter: &Meter<'_>) -> Metered<Self> {
        meter.enter(Phase::Encoding);
        let first = order::candidates(system, QUICK_ORDERING, meter)?.swap_remove(0);
        let mut best = trial(system, &first, meter)?;
        if best.0.unconstrained.is_some() {
            return Ok(best.0);
        }
        let rivals = order::candidates(system, THOROUGH_ORDERING, meter)?
            .into_iter()
            .take(RIVALS);
        // Closures work from the bottom up, so an order and its reverse behave differently.
        let rivals = rivals.flat_map(|order| [order.iter().rev().copied().collect(), order]);
        for order in rivals.filter(|order| *order != first) {
            let rival = trial(system, &order, meter)?;
            if rival.0.unconstrained.is_some() {
                return Ok(rival.0);
            }
            best = std::cmp::max_by(rival, best, |a, b| a.1.cmp(&b.1));
        }
        Ok(best.0)
    }

    /// The states reachable without any priority, if they are known already.
    pub fn unconstrained(&self) -> Option<&States> {
        self.unconstrained.as_ref()
    }
}

/// The encoding in this order, and how many states its trial found.
fn trial(system: &System, order: &[ComponentId], meter: &Meter<'_>) -> Metered<(Encoding, Count)> {
    let mut encoding = Encoding::in_order(system, order, meter)?;
    let mut saturator =
        Saturator::new(system.labels().map(|label| encoding.relation(label)), meter)?;
    let budget = TRIAL + TRIAL_PER_LABEL * system.interactions.len() as Work;
    let mut reached = encoding.singleton(encoding.initial());
    if saturator.sweep_within(budget, &mut reached, Closure::FORWARD, meter)? {
        encoding.unconstrained = Some(reached);
        return Ok((encoding, Count::default()));
    }
    Ok((encoding, reached.count(meter)?))
}
