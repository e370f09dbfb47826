//! Where the ideal holds an interaction back, and where it lets it go.
//!
//! Each of those sets is as long as the whole system, so a long system would take quadratic time
//! and room. But what decides mostly lies near the interaction. So both sets are first projected
//! onto a *window* of the order around it, which costs only the levels in the window: what lies
//! above is the few nodes at a cut, and what lies below is shared. If the projections overlap, the
//! window grows.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use super::bdd::{Bit, Time, level_of};
use super::kernel::{Cut, Kernel, Set};
use super::{Encoding, Ideal, Machine, States};
use crate::model::{LabelId, System};
use crate::work::{Meter, Metered};

/// The bits that a first window has on each side of what the interaction touches.
const MARGIN: usize = 24;
/// A window grows by this factor, and is not worth having if it could not grow again.
const GROWTH: usize = 4;
/// A set is wide if it has more nodes than this for each bit.
const WIDE: usize = 400;

/// Among the ideal's states, `held` has those where an interaction is enabled and not good, and
/// `going` those where it is good. They have no state in common.
#[derive(Clone)]
pub(crate) struct Holding {
    pub label: LabelId,
    pub held: States,
    pub going: States,
    /// Whether they are projections, and so hold other states than the ideal's too.
    pub is_local: bool,
}

impl Ideal {
    /// For each interaction that is held somewhere, in their order.
    pub fn holdings(
        &self,
        system: &System,
        encoding: &Encoding,
        machine: &Machine,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Holding>> {
        let is_controllable = |&label: &LabelId| !system.interactions[label].uncontrollable;
        let labels = Vec::from_iter(system.labels().filter(is_controllable));
        // On a wide set each interaction makes so many nodes that shared tables would only be slow.
        let batch = match self.states.size() > WIDE * encoding.bits() {
            true => 1,
            false => labels.len().max(1),
        };
        let found = meter.each(&Vec::from_iter(labels.chunks(batch)), |labels, meter| {
            self.in_windows(labels.to_vec(), MARGIN, encoding, machine, meter)
        })?;
        Ok(found.into_iter().flatten().collect())
    }

    pub(super) fn in_windows(
        &self,
        mut pending: Vec<LabelId>,
        mut margin: usize,
        encoding: &Encoding,
        machine: &Machine,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Holding>> {
        let mut holdings = Vec::new();
        encoding.in_kernel(meter, |kernel| {
            let mut states = kernel.load(&self.states);
            while !pending.is_empty() {
                let windows = pending.drain(..).map(|label| {
                    let window = window(encoding, machine, label, margin);
                    (label, window)
                });
                let mut windows = Vec::from_iter(windows);
                windows.sort_by_key(|(_, window)| window.start);
                let mut cut = Cut::above(kernel, states);
                for (label, window) in windows {
                    let is_local = window.len() < encoding.bits();
                    if !is_local {
                        kernel.tidy([&mut states]);
                        cut = Cut::above(kernel, states);
                    }
                    cut.descend(kernel, level_of(window.start, Time::Now));
                    let parts = cut.sets().map(|rest| {
                        let sets = held_and_going(kernel, encoding, machine, label, rest);
                        sets.map(|set| match is_local {
                            true => kernel.above(set, level_of(window.end, Time::Now)),
                            false => set,
                        })
                    });
                    let (held, going) = parts.map(<(Set, Set)>::from).unzip();
                    let (held, going) = (kernel.any_of(held), kernel.any_of(going));
                    if is_local && kernel.meets(held, going) {
                        pending.push(label);
                    } else if held != Set::NONE {
                        holdings.push(Holding {
                            label,
                            held: kernel.store(held),
                            going: kernel.store(going),
                            is_local,
                        });
                    }
                    kernel.status()?;
                }
                margin *= GROWTH;
            }
            Ok(())
        })?;
        holdings.sort_by_key(|holding| holding.label);
        Ok(holdings)
    }

    /// For each interaction, those of the ideal's states in which it is enabled and not good.
    pub fn bad_moves(
        &self,
        holdings: &[Holding],
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<IndexVec<LabelId, States>> {
        let mut bad = index_vec![encoding.nothing(); encoding.interactions.len()];
        for holding in holdings {
            bad[holding.label] = match holding.is_local {
                true => self.states.and(&holding.held, meter)?,
                false => holding.held.clone(),
            };
        }
        Ok(bad)
    }
}

/// A move is good just if all its outcomes are among the ideal's states too.
fn held_and_going(
    kernel: &mut Kernel<'_>,
    encoding: &Encoding,
    machine: &Machine,
    label: LabelId,
    states: Set,
) -> [Set; 2] {
    let step = kernel.load_step(&machine.moves[label]);
    let back = kernel.reversed(step);
    let mut going = kernel.image(states, back, states);
    if encoding.interactions[label].branches {
        let outside = kernel.not(states);
        let leaving = kernel.image(outside, back, going);
        let overflowing = kernel.load(&machine.overflows[label]);
        going = kernel.without_any(going, vec![leaving, overflowing]);
    }
    let enabled = kernel.load(&machine.enabled[label]);
    let enabled = kernel.and(states, enabled);
    [kernel.minus(enabled, going), going]
}

/// Whole fields around all that an interaction touches, or else all bits.
fn window(encoding: &Encoding, machine: &Machine, label: LabelId, margin: usize) -> Range<Bit> {
    let (layout, all) = (&encoding.layout, 0..encoding.bits());
    let moves = &machine.moves[label];
    let read = moves
        .steps()
        .support()
        .chain(machine.overflows[label].support());
    let touched = read.chain(moves.written().iter().copied());
    let (first, last) = touched.fold((all.end, 0), |(first, last), bit| {
        (first.min(bit), last.max(bit))
    });
    let mut window = first.saturating_sub(margin)..(last + 1 + margin).min(all.end);
    while !window.is_empty() && GROWTH * window.len() <= all.end {
        let fields = window
            .clone()
            .map(|bit| layout.bits(layout.meanings[bit].field));
        let whole = fields.fold(window.clone(), |whole, bits| {
            whole.start.min(bits[0])..whole.end.max(bits[bits.len() - 1] + 1)
        });
        if whole == window {
            return window;
        }
        window = whole;
    }
    all
}
