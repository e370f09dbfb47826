//! Finding all that a system can do under a controller.
//!
//! A small state space is listed state by state, which is quicker and involves no BDD at all.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::behaviour::{Behaviour, Space};
use super::sets::SymbolicSpace;
use crate::control::Stop;
use crate::explicit::{StateSpace, Stepper, starts};
use crate::model::{Hold, Rule, System};
use crate::symbolic::{Encoding, Machine, States, Use};
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work};

/// What listing states may cost before BDDs take over.
const LISTING: Work = 2 * MILLISECOND;
/// Listing gets this much more for each rule: many rules mean few states, and large guards.
const LISTING_PER_RULE: Work = MILLISECOND / 25;
/// And this much for each transition that would have to be encoded first.
const LISTING_PER_TRANSITION: Work = MILLISECOND / 400;
/// Listing may take so many times its budget while fewer states wait than are done, since the
/// end is then often near.
const OVERTIME: Work = 4;
/// Waits that read only their neighbours are saturated sooner than this.
const BEFORE_A_FENCE: Work = 500 * MILLISECOND;
/// After a closure that took this long under waits, those to come are worth a fence.
const SLOW_UNDER_WAITS: Work = 100 * MILLISECOND;
/// Waits that take more nodes than this are not, so they get the fence at once.
const HEAVY_WAITS: usize = 200_000;
/// A fence needs all that the system reaches without the waits, which may be far more.
const FENCING: Work = 4000 * MILLISECOND;

/// Explores one system under any number of controllers, encoding it at most once.
pub(crate) struct Exploration<'a> {
    system: Cow<'a, System>,
    encoding: OnceLock<Encoding>,
    usage: Use,
    always_symbolic: bool,
}

impl<'a> Exploration<'a> {
    pub fn new(system: &'a System) -> Self {
        Self {
            system: Cow::Borrowed(system),
            encoding: OnceLock::new(),
            usage: Use::Once,
            always_symbolic: false,
        }
    }

    /// For a search, which will explore the system under many controllers.
    pub fn for_search(system: Cow<'a, System>) -> Self {
        Self {
            system,
            encoding: OnceLock::new(),
            usage: Use::Often,
            always_symbolic: false,
        }
    }

    #[cfg(test)]
    pub fn symbolic(system: &'a System) -> Self {
        Self {
            always_symbolic: true,
            ..Self::new(system)
        }
    }

    pub fn encoding(&self, meter: &Meter<'_>) -> Metered<&Encoding> {
        if let Some(encoding) = self.encoding.get() {
            return Ok(encoding);
        }
        let encoding = Encoding::new(&self.system, self.usage, meter)?;
        Ok(self.encoding.get_or_init(|| encoding))
    }

    /// For a system that differs only in its starts.
    pub fn restarted(&self, system: System, meter: &Meter<'_>) -> Metered<Exploration<'static>> {
        Ok(Exploration {
            encoding: self.encoding(meter)?.restarted(&system, meter)?.into(),
            system: Cow::Owned(system),
            usage: self.usage,
            always_symbolic: self.always_symbolic,
        })
    }

    pub fn system(&self) -> &System {
        &self.system
    }

    /// Under a closed order.
    pub fn under(&self, order: Vec<Rule>, meter: &Meter<'_>) -> Metered<Behaviour<'_>> {
        self.under_waits(order, Vec::new(), meter, || Ok(()))
    }

    /// Under a closed order and waits. If the states are too many to list, `meanwhile` is called
    /// before the long work begins.
    pub fn under_waits(
        &self,
        order: Vec<Rule>,
        waits: Vec<Hold>,
        meter: &Meter<'_>,
        meanwhile: impl FnOnce() -> Metered<()>,
    ) -> Metered<Behaviour<'_>> {
        let space = match self.listed(&order, &waits, meter)? {
            Some(space) => Space::Listed(space),
            None => {
                meanwhile()?;
                Space::Symbolic(Box::new(self.closed(&order, &waits, meter)?))
            }
        };
        Ok(Behaviour {
            system: &self.system,
            order,
            waits,
            space,
        })
    }

    fn listed(
        &self,
        order: &[Rule],
        waits: &[Hold],
        meter: &Meter<'_>,
    ) -> Metered<Option<StateSpace>> {
        if self.always_symbolic {
            return Ok(None);
        }
        let mut budget = LISTING + LISTING_PER_RULE * order.len() as Work;
        if self.encoding.get().is_none() {
            let transitions = self.system.components.iter().map(|c| c.edges.len() as Work);
            budget += LISTING_PER_TRANSITION * transitions.sum::<Work>();
        }
        let end = meter.used() + budget;
        let charge = |work, done, waiting| match waiting > done && meter.used() > end {
            true => Err(None),
            false => meter.charge(work).map_err(Some),
        };
        let stepper = Stepper::new(&self.system, order).with_waits(waits);
        let list = || match StateSpace::list(&stepper, starts(&self.system), charge) {
            Ok(space) if space.states.is_empty() => Err(Halt::Stop(Stop::NoStart)),
            Ok(space) => Ok(Some(space)),
            Err(halt) => halt.map_or(Ok(None), Err),
        };
        Ok(meter.within(OVERTIME * budget, list)?.flatten())
    }

    /// The same as sets, however few the states are.
    pub fn closed(
        &self,
        order: &[Rule],
        waits: &[Hold],
        meter: &Meter<'_>,
    ) -> Metered<SymbolicSpace<'_>> {
        let tuned = || self.in_a_new_encoding(order, waits, meter);
        if waits.is_empty() {
            if let Some(space) = tuned()? {
                return Ok(space);
            }
            let encoding = self.encoding(meter)?;
            let (machine, saturator, reachable) =
                Machine::explored(&self.system, encoding, order, meter)?;
            return Ok(SymbolicSpace {
                encoding,
                machine,
                saturator,
                reachable,
            });
        }
        // Without the waits there may be far more states, so an order for them is the second choice.
        if let Some(space) = meter.within(BEFORE_A_FENCE, tuned)?.flatten() {
            return Ok(space);
        }
        if meter.within(FENCING, || self.encoding(meter))?.is_none()
            && let Some(space) = tuned()?
        {
            return Ok(space);
        }
        self.fenced_if_slow(order, waits, meter)
    }

    /// `None` if there is an encoding already.
    fn in_a_new_encoding(
        &self,
        order: &[Rule],
        waits: &[Hold],
        meter: &Meter<'_>,
    ) -> Metered<Option<SymbolicSpace<'_>>> {
        if self.encoding.get().is_some() {
            return Ok(None);
        }
        let (encoding, explored) =
            Encoding::suiting(&self.system, order, waits, self.usage, meter)?;
        // If another thread was quicker, these sets belong to no encoding that is kept.
        if self.encoding.set(encoding).is_err() {
            return Ok(None);
        }
        Ok(Some(SymbolicSpace {
            encoding: self.encoding(meter)?,
            machine: explored.machine,
            saturator: explored.saturator,
            reachable: explored.reachable,
        }))
    }

    fn fenced_if_slow(
        &self,
        order: &[Rule],
        waits: &[Hold],
        meter: &Meter<'_>,
    ) -> Metered<SymbolicSpace<'_>> {
        let encoding = self.encoding(meter)?;
        let machine = Machine::under(&self.system, encoding, order, waits, meter)?;
        let saturate = || {
            let mut saturator = machine.saturator(meter)?;
            let reachable = saturator.forward(encoding.starts().clone(), meter)?;
            Ok((saturator, reachable))
        };
        let fence = || {
            let (free, _, open) = Machine::explored(&self.system, encoding, order, meter)?;
            machine.fenced(&free, &open, encoding, meter)
        };
        let is_light = machine.enabled.iter().map(States::size).sum::<usize>() < HEAVY_WAITS;
        let start = meter.used();
        let (saturator, reachable) =
            if is_light && let Some(found) = meter.within(BEFORE_A_FENCE, saturate)? {
                let spent = meter.used() - start;
                let fence = || {
                    let free = Machine::new(&self.system, encoding, order, meter)?;
                    machine.fenced(&free, &found.1, encoding, meter)
                };
                let fenced = (spent > SLOW_UNDER_WAITS).then(|| meter.within(spent, fence));
                fenced.transpose()?.flatten().flatten().unwrap_or(found)
            } else if let Some(fenced) = meter.within(FENCING, fence)?.flatten() {
                fenced
            } else {
                saturate()?
            };
        Ok(SymbolicSpace {
            encoding,
            machine,
            saturator,
            reachable,
        })
    }
}
