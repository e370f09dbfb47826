//! Choosing among variable orders by trying them.
//!
//! The span of an order predicts the size of its BDDs only roughly. So the best-looking order gets
//! a trial at reachability. Nearly all models finish it; for the others, further orders get one
//! each, and the first to finish wins.

use super::{Encoding, Saturator, States, order};
use crate::control::Phase;
use crate::model::{ComponentId, System};
use crate::work::{MILLISECOND, Meter, Metered, SECOND, Work};

const QUICK_ORDERING: Work = 40 * MILLISECOND;
const THOROUGH_ORDERING: Work = 500 * MILLISECOND;
const TRIAL: Work = 2 * SECOND;
/// A large model needs a longer trial in any order.
const TRIAL_PER_LABEL: Work = 2 * MILLISECOND;
const RIVALS: usize = 2;

impl Encoding {
    pub fn new(system: &System, meter: &Meter<'_>) -> Metered<Self> {
        meter.enter(Phase::Encoding);
        let first = order::candidates(system, QUICK_ORDERING, meter)?.swap_remove(0);
        let favourite = tried(system, &first, meter)?;
        if favourite.unconstrained.is_some() {
            return Ok(favourite);
        }
        // Closures work from the bottom up, so even the reverse of an order behaves differently.
        let reverse = first.iter().rev().copied().collect();
        let others = order::candidates(system, THOROUGH_ORDERING, meter)?.into_iter();
        for order in others
            .filter(|order| *order != first)
            .take(RIVALS)
            .chain([reverse])
        {
            let rival = tried(system, &order, meter)?;
            if rival.unconstrained.is_some() {
                return Ok(rival);
            }
        }
        Ok(favourite)
    }

    /// The states reachable without any priority, if the trial found them all.
    pub fn unconstrained(&self) -> Option<&States> {
        self.unconstrained.as_ref()
    }
}

fn tried(system: &System, order: &[ComponentId], meter: &Meter<'_>) -> Metered<Encoding> {
    let mut encoding = Encoding::in_order(system, order, meter)?;
    meter.enter(Phase::Exploring);
    let mut saturator =
        Saturator::new(system.labels().map(|label| encoding.relation(label)), meter)?;
    let budget = TRIAL + TRIAL_PER_LABEL * system.interactions.len() as Work;
    let start = encoding.singleton(encoding.initial());
    encoding.unconstrained = meter.within(budget, || saturator.forward(start, meter))?;
    Ok(encoding)
}
