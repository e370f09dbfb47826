//! A long condition as a list of alternatives, for sets whose diagram nobody could read.
//!
//! A diagram has a decision for each *subset* of the alternatives that is still possible, so a
//! list can be exponentially shorter. As in `cover`, an uncovered state is expanded to a prime
//! cube, but here by one sweep down the BDD: first as far as the cube stays inside the set, and
//! then by dropping the literals that only keep out don't-cares.

use super::diagram::test;
use super::literal::{Text, all, any, length};
use crate::model::System;
use crate::symbolic::bdd::{Time, level_of};
use crate::symbolic::fields::Slice;
use crate::symbolic::kernel::{Kernel, Set};
use crate::symbolic::{Encoding, States};
use crate::work::{Meter, Metered};

/// For each slice, whether each of its values is in.
type Cube = Vec<Vec<bool>>;

/// Holds in `yes`, and not in `no`; `None` if that takes more than `most` names.
pub(super) fn alternatives(
    system: &System,
    encoding: &Encoding,
    [yes, no]: [&States; 2],
    most: usize,
    meter: &Meter<'_>,
) -> Metered<Option<Text>> {
    let mut bits = Vec::from_iter(yes.support().chain(no.support()));
    bits.sort_unstable();
    bits.dedup();
    let mut slices = Vec::from_iter(bits.into_iter().map(|bit| encoding.slice_at(bit)));
    slices.dedup();
    let mut inside = Sweep::new(yes, false, &slices);
    let mut apart = Sweep::new(no, true, &slices);
    encoding.in_kernel(meter, |kernel| {
        let (mut alternatives, mut names) = (Vec::new(), 0);
        let mut left = kernel.load(yes);
        // Low values are the usual start. Far from it, a state tends to lie in one prime alone.
        while let Some(seed) = kernel.last(left) {
            let mut cube = Cube::from_iter(slices.iter().map(|slice| {
                let own = slice
                    .bits
                    .clone()
                    .fold(0, |own, bit| 2 * own + i64::from(seed[bit]));
                (0..slice.values).map(|value| value == own).collect()
            }));
            inside.expand(&mut cube, |_| true, meter)?;
            apart.expand(&mut cube, |free| !free.contains(&false), meter)?;
            let text = all(slices.iter().zip(&cube).map(|(slice, is_in)| {
                let (values, others): (Vec<_>, _) =
                    (0..slice.values).partition(|&v| is_in[v as usize]);
                test(system, slice, &values, others)
            }));
            names += length(&text);
            if names > most {
                return Ok(None);
            }
            alternatives.push(text);
            let literals = slices.iter().zip(&cube).rev();
            let covered = literals.fold(Set::ALL, |rest, (slice, is_in)| {
                among(kernel, slice, is_in, rest)
            });
            left = kernel.minus(left, covered);
            kernel.status()?;
        }
        Ok(Some(any(alternatives)))
    })
}

/// The states of `rest` in which the slice has one of these values.
fn among(kernel: &mut Kernel<'_>, slice: &Slice, is_in: &[bool], rest: Set) -> Set {
    let mut sets = Vec::from_iter(
        is_in
            .iter()
            .map(|&is_in| if is_in { rest } else { Set::NONE }),
    );
    sets.resize(1 << slice.bits.len(), Set::NONE);
    for bit in slice.bits.clone().rev() {
        let pairs = sets.chunks(2);
        sets = Vec::from_iter(
            pairs.map(|pair| kernel.make(level_of(bit, Time::Now), [pair[0], pair[1]])),
        );
    }
    sets[0]
}

/// Expands cubes that must not reach one of a BDD's two constants.
struct Sweep<'a> {
    set: &'a States,
    barred: usize,
    slices: &'a [Slice],
    /// For each node, the last sweep that asked whether the cube leads from it to `barred`, and the answer.
    known: Vec<(usize, bool)>,
    sweeps: usize,
    steps: usize,
}

impl<'a> Sweep<'a> {
    fn new(set: &'a States, barred: bool, slices: &'a [Slice]) -> Self {
        Self {
            set,
            barred: barred.into(),
            slices,
            known: vec![(0, false); set.size()],
            sweeps: 0,
            steps: 0,
        }
    }

    /// Gives each slice in turn all the values that are free, if they are `worth` having.
    fn expand(
        &mut self,
        cube: &mut Cube,
        worth: fn(&[bool]) -> bool,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        self.sweeps += 1;
        let (set, mut front) = (self.set, vec![self.set.root()]);
        for (place, slice) in self.slices.iter().enumerate() {
            let free = Vec::from_iter((0..slice.values).map(|value| {
                let mut below = front.iter().map(|&node| slice.follow(set, node, value));
                cube[place][value as usize] || !below.any(|node| self.is_barred(node, cube))
            }));
            if worth(&free) {
                cube[place] = free;
            }
            let values = (0..slice.values).filter(|&value| cube[place][value as usize]);
            let below = values.flat_map(|value| {
                front
                    .iter()
                    .map(move |&node| slice.follow(set, node, value))
            });
            front = below.filter(|&node| node > 1).collect();
            meter.charge(slice.values as usize + front.len() + std::mem::take(&mut self.steps))?;
            front.sort_unstable();
            front.dedup();
        }
        Ok(())
    }

    fn is_barred(&mut self, node: usize, cube: &Cube) -> bool {
        if node < 2 {
            return node == self.barred;
        }
        if self.known[node].0 != self.sweeps {
            self.steps += 1;
            let (set, bit) = (self.set, self.set.node(node).bit);
            let place = self.slices.partition_point(|slice| slice.bits.end <= bit);
            let slice = &self.slices[place];
            let mut values = (0..slice.values).filter(|&value| cube[place][value as usize]);
            let is_barred =
                values.any(|value| self.is_barred(slice.follow(set, node, value), cube));
            self.known[node] = (self.sweeps, is_barred);
        }
        self.known[node].1
    }
}
