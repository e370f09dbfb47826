//! The states from which a run can go on for ever: `EG true`, as a union of Emerson and Lei's
//! fair-cycle fixpoints.
//!
//! Peeling dead ends off takes a round for each step of the longest way into one, and the sets in
//! between are ragged. Here each interaction in turn is asked where it can fire again and again.
//! That takes a closure for each time that it fires on the way into a dead end, and afterwards no
//! cycle that is left has it, which rules out many others.

use index_vec::IndexVec;

use super::kernel::{Kernel, Set, Step};
use super::{Direction, Encoding, Machine, States};
use crate::model::{LabelId, System};
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// Most peeling is over before this.
const FIRST_ATTEMPT: Work = 100 * MILLISECOND;
/// What an attempt may cost, as a multiple of all that has been spent so far.
const ATTEMPT_PER_SPENT: Work = 16;
/// An interaction that fires this often before a dead end drives a counter, and is no short cut.
const MOST_FIRINGS: usize = 200;

/// Takes a slow peeling of dead ends straight to its fixpoint.
pub(super) struct Accelerator<'a> {
    system: &'a System,
    encoding: &'a Encoding,
    machine: &'a Machine,
    began: Work,
    /// `None` once it has answered.
    due: Option<Work>,
}

impl<'a> Accelerator<'a> {
    /// `None` for a system that may end.
    pub fn new(
        system: &'a System,
        encoding: &'a Encoding,
        machine: &'a Machine,
        meter: &Meter<'_>,
    ) -> Option<Self> {
        (!system.has_finals()).then(|| Self {
            system,
            encoding,
            machine,
            began: meter.used(),
            due: Some(FIRST_ATTEMPT),
        })
    }

    /// The states of `within` that have an endless run inside it, if it is time to ask and the answer is cheap enough.
    pub fn endless(&mut self, kernel: &mut Kernel<'_>, within: Set) -> Metered<Option<Set>> {
        kernel.status()?;
        let meter = kernel.meter();
        let spent = meter.used() - self.began;
        if self.due.is_none_or(|due| spent < due) {
            return Ok(None);
        }
        let within = kernel.store(within);
        kernel.status()?;
        let search = || endless(self.system, self.encoding, self.machine, &within, meter);
        let found = meter.within(ATTEMPT_PER_SPENT * spent, search)?;
        let total = meter.used() - self.began;
        log::debug!(
            "accelerating to the endless runs took {} work",
            total - spent
        );
        self.due = found.is_none().then_some(total + total / 2);
        Ok(found.flatten().map(|set| kernel.load(&set)))
    }
}

impl Machine {
    /// The states of `within` from which these interactions alone can go on inside it for ever.
    pub fn endless_by(
        &self,
        system: &System,
        encoding: &Encoding,
        labels: &[LabelId],
        within: &States,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let peel = || {
            encoding.in_kernel(meter, |kernel| {
                let steps = labels.iter().map(|&l| kernel.load_step(&self.moves[l]));
                let steps = Vec::from_iter(steps);
                let back = kernel.events_in(Direction::Backward, &steps);
                let mut left = kernel.load(within);
                loop {
                    kernel.tidy([&mut left]);
                    let fewer = kernel.one_step(&back, left, left);
                    kernel.status()?;
                    if std::mem::replace(&mut left, fewer) == fewer {
                        return Ok(kernel.store(left));
                    }
                }
            })
        };
        if let Some(left) = meter.within(FIRST_ATTEMPT, peel)? {
            return Ok(left);
        }
        let alone = self.only(encoding, labels, meter)?;
        endless(system, encoding, &alone, within, meter)?.map_or_else(peel, Ok)
    }
}

/// `None` if this way of finding them does not suit the system.
pub(super) fn endless(
    system: &System,
    encoding: &Encoding,
    machine: &Machine,
    within: &States,
    meter: &Meter<'_>,
) -> Metered<Option<States>> {
    encoding.in_kernel(meter, |kernel| {
        let back = machine.moves.iter().map(|moves| {
            let step = kernel.load_step(moves);
            kernel.reversed(step)
        });
        let back: IndexVec<LabelId, Step> = back.collect();
        let all = kernel.events(back.iter().copied());
        let mut remaining = index_vec::index_vec![true; back.len()];
        let mut undecided = kernel.load(within);
        let mut labels: Vec<LabelId> = system.labels().collect();
        labels.sort_by_key(|&label| std::cmp::Reverse(system.participants(label).len()));
        let strike = |remaining: &mut IndexVec<LabelId, bool>| {
            system.strike_transient(remaining);
            meter.charge(
                system
                    .components
                    .iter()
                    .map(|c| 10 + 5 * c.edges.len())
                    .sum(),
            )
        };
        strike(&mut remaining)?;
        for label in labels {
            if !remaining[label] || undecided == Set::NONE {
                continue;
            }
            let steps = back.iter().zip(&remaining).filter(|(_, remains)| **remains);
            let events = kernel.events(steps.map(|(&step, _)| step));
            let mut recurring = undecided;
            for firings in 0.. {
                if firings == MOST_FIRINGS {
                    return Ok(None);
                }
                kernel.tidy([&mut undecided, &mut recurring]);
                let fires = kernel.image(recurring, back[label], recurring);
                let fewer = kernel.close(&events, fires, recurring);
                kernel.status()?;
                if std::mem::replace(&mut recurring, fewer) == fewer {
                    break;
                }
            }
            let endless = kernel.close(&all, recurring, undecided);
            undecided = kernel.minus(undecided, endless);
            remaining[label] = false;
            strike(&mut remaining)?;
        }
        let within = kernel.load(within);
        let endless = kernel.minus(within, undecided);
        Ok(Some(kernel.store(endless)))
    })
}
