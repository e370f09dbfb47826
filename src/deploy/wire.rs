//! The body of a frame, in words of 16 bits: the sender's orders, its answers and hints for the receiver's orders,
//! and its state.

use super::program::{Block, set, when};
use super::{Link, Plan};
use crate::model::{Atom, HostId};

/// An order's code, and its stamp.
pub(super) const ORDER_WORDS: usize = 4;
/// A hint has three values.
pub(super) const HINTS_IN_A_WORD: usize = 10;
/// The header and the checksum.
pub(super) const WRAPPING: usize = 20;
const WORD: i64 = 1 << 16;

/// Where each part begins.
pub(super) struct Layout {
    pub answers: usize,
    pub hints: usize,
    pub size: usize,
    /// For each atom, its digits from the lowest.
    state: Vec<(Atom, Vec<Digit>)>,
}

/// A value below `radix`, times `unit`, is part of this word.
struct Digit {
    word: usize,
    unit: i64,
    radix: i64,
}

impl Plan<'_> {
    pub(super) fn layout(&self, from: HostId, to: HostId) -> Layout {
        let (wire, back) = (&self.wires[&(from, to)], &self.wires[&(to, from)].slots);
        let answers = ORDER_WORDS * wire.slots.len();
        let hints = answers + back.len();
        let roles: usize = back.values().map(Vec::len).sum();
        let (mut size, mut unit) = (hints + roles.div_ceil(HINTS_IN_A_WORD), WORD);
        let state = wire.atoms.iter().map(|&atom| {
            let range = self.system.range_of(atom);
            let mut values = range.map_or(2, |range| range.high - range.low + 1);
            let mut digits = Vec::new();
            while values > 1 {
                let radix = values.min(WORD);
                if unit * radix > WORD {
                    (size, unit) = (size + 1, 1);
                }
                let word = size - 1;
                digits.push(Digit { word, unit, radix });
                unit *= radix;
                values = (values + WORD - 1) / WORD;
            }
            (atom, digits)
        });
        let state = state.collect();
        Layout {
            answers,
            hints,
            size,
            state,
        }
    }

    /// A link whose frames are longer than this, or that orders more interactions.
    pub fn overloaded_link(&self, words: usize, labels: usize) -> Option<[HostId; 2]> {
        let mut wires = self.wires.iter();
        let overloaded = wires.find(|&(&(from, to), wire)| {
            self.layout(from, to).size > words
                || wire.slots.values().any(|slot| slot.len() > labels)
        });
        overloaded.map(|(&ends, _)| ends.into())
    }

    /// Writes the state into `said`, which is all zeros there.
    pub(super) fn pack(&self, host: HostId, links: &[Link]) -> Block {
        let (mut block, mut base) = (Block::new(), 0);
        for link in links {
            let layout = self.layout(host, link.peer);
            for (atom, digits) in layout.state {
                let name = self.pins.state(atom);
                for (place, Digit { word, unit, radix }) in (0..).zip(digits) {
                    let said = format!("said[{}]", base + word);
                    block.push(match self.system.range_of(atom) {
                        None => when(&*name, vec![set(&said, format!("{said} + {unit}"))]),
                        Some(range) => {
                            let (shift, scale) = (plus(-range.low), WORD.pow(place));
                            let digit = format!("gw_int((({name}{shift}) / {scale}) % {radix})");
                            set(&said, format!("{said} + {digit} * {unit}"))
                        }
                    });
                }
            }
            base += layout.size;
        }
        block
    }

    /// Reads the others' state from `heard`. Whatever the words are, the values are in range.
    pub(super) fn unpack(&self, host: HostId, links: &[Link]) -> Block {
        let (mut block, mut base) = (Block::new(), 0);
        for link in links {
            let layout = self.layout(link.peer, host);
            for (atom, digits) in layout.state {
                let digits = digits.iter().map(|Digit { word, unit, radix }| {
                    format!("(heard[{}] / {unit}) % {radix}", base + word)
                });
                let value = match (self.system.range_of(atom), &Vec::from_iter(digits)[..]) {
                    (None, digits) => format!("{} == 1", digits.concat()),
                    (Some(_), []) => continue,
                    (Some(range), [only]) => format!("gw_number({only}){}", plus(range.low)),
                    (Some(range), digits) => {
                        let terms = (0..).zip(digits);
                        let terms = terms.map(|(k, d)| format!("gw_number({d}) * {}", WORD.pow(k)));
                        let sum = Vec::from_iter(terms).join(" + ");
                        let count = range.high - range.low + 1;
                        format!("({sum}) % {count}{}", plus(range.low))
                    }
                };
                block.push(set(self.pins.state(atom), value));
            }
            base += layout.size;
        }
        block
    }
}

fn plus(value: i64) -> String {
    match value {
        0 => String::new(),
        1.. => format!(" + {value}"),
        _ => format!(" - {}", -value),
    }
}
