//! Choosing among variable orders by trying them.
//!
//! The span of an order predicts the size of its BDDs only roughly. So the best-looking order gets
//! a trial at reachability. Nearly all models finish it at once. For the others, further orders get
//! one each, and must do clearly better to win.

use super::{Encoding, Saturator, States, order};
use crate::control::Phase;
use crate::model::{ComponentId, System};
use crate::work::{MILLISECOND, Meter, Metered, SECOND, Work};

const QUICK_ORDERING: Work = 40 * MILLISECOND;
const THOROUGH_ORDERING: Work = 500 * MILLISECOND;
const TRIAL: Work = 2 * SECOND;
/// A large model needs a longer trial in any order.
const TRIAL_PER_LABEL: Work = 2 * MILLISECOND;
/// An order that finishes within this has no rivals.
const GOOD_ENOUGH: Work = 400 * MILLISECOND;
const RIVALS: usize = 2;

/// How many closures an encoding is for, and so whether a better order can repay the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Once,
    Often,
}

impl Encoding {
    pub fn new(system: &System, usage: Use, meter: &Meter<'_>) -> Metered<Self> {
        meter.enter(Phase::Encoding);
        let first = order::candidates(system, QUICK_ORDERING, meter)?.swap_remove(0);
        let allowance = TRIAL_PER_LABEL * system.interactions.len() as Work;
        let (mut best, mut cost) = tried(system, &first, TRIAL + allowance, meter)?;
        let is_good = |cost: Option<Work>| {
            cost.is_some_and(|cost| usage == Use::Once || cost < GOOD_ENOUGH + allowance)
        };
        if is_good(cost) {
            return Ok(best);
        }
        // Closures work from the bottom up, so even the reverse of an order behaves differently.
        let reverse = first.iter().rev().copied().collect();
        let others = order::candidates(system, THOROUGH_ORDERING, meter)?.into_iter();
        for order in others
            .filter(|order| *order != first)
            .take(RIVALS)
            .chain([reverse])
        {
            let budget = cost.map_or(TRIAL + allowance, |cost| cost / 2);
            if let (rival, lower @ Some(_)) = tried(system, &order, budget, meter)? {
                (best, cost) = (rival, lower);
            }
            if is_good(cost) {
                break;
            }
        }
        Ok(best)
    }

    /// The states reachable without any priority, if the trial found them all.
    pub fn unconstrained(&self) -> Option<&States> {
        self.unconstrained.as_ref()
    }
}

/// The encoding in this order, and what reachability cost if the budget was enough.
fn tried(
    system: &System,
    order: &[ComponentId],
    budget: Work,
    meter: &Meter<'_>,
) -> Metered<(Encoding, Option<Work>)> {
    let mut encoding = Encoding::in_order(system, order, meter)?;
    meter.enter(Phase::Exploring);
    let mut saturator =
        Saturator::new(system.labels().map(|label| encoding.relation(label)), meter)?;
    let before = meter.used();
    let start = encoding.singleton(encoding.initial());
    encoding.unconstrained = meter.within(budget, || saturator.forward(start, meter))?;
    let cost = encoding
        .unconstrained
        .as_ref()
        .map(|_| meter.used() - before);
    Ok((encoding, cost))
}
