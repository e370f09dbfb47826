//! What a safe order keeps of a board.

use fixedbitset::FixedBitSet;

use super::board::{Board, Square};

/// The part of a board that an order reaches.
pub(super) struct Region {
    /// Nearest first.
    pub squares: Vec<Square>,
    /// The offers of those squares that the order does not block.
    pub enabled: FixedBitSet,
}

/// States that all lead to each other and nowhere else. Every run can end up in a trap, so an
/// interaction is alive exactly if it fires in each.
pub(super) struct Trap {
    pub squares: Vec<Square>,
    pub fired: FixedBitSet,
}

impl Region {
    /// The interactions that fire in these squares, as a set of `labels` bits.
    pub fn fired_in(&self, squares: &[Square], board: &Board, labels: usize) -> FixedBitSet {
        let mut fired = FixedBitSet::with_capacity(labels);
        let offers = squares.iter().flat_map(|&square| board.offers(square));
        fired.extend(
            offers
                .filter(|&offer| self.enabled[offer])
                .map(|offer| board.label(offer).index()),
        );
        fired
    }

    /// Floods backwards from each square that leads to no earlier such seed. Every trap gets one,
    /// and a seed lies in a trap unless it leads to a later one that does.
    pub fn traps(&self, board: &Board, labels: usize) -> Vec<Trap> {
        let trap = |squares: Vec<Square>| Trap {
            fired: self.fired_in(&squares, board, labels),
            squares,
        };
        let back = |square| {
            let ways = board.ways_in(square).filter(|&offer| self.enabled[offer]);
            ways.map(|offer| board.square(offer))
        };
        let on = |square| {
            let ways = board.offers(square).filter(|&offer| self.enabled[offer]);
            ways.flat_map(|offer| board.outcomes(offer))
        };
        let mut seen = FixedBitSet::with_capacity(board.len());
        let mut seeds = self.squares.clone();
        seeds.retain(|&square| !flood(square, &mut seen, back).is_empty());
        if seeds.len() == 1 && board.starts().len() == 1 {
            return vec![trap(self.squares.clone())];
        }
        seen.clear();
        seeds.reverse();
        seeds.retain(|&seed| !flood(seed, &mut seen, back).is_empty());
        seen.clear();
        let each = seeds
            .into_iter()
            .map(|seed| trap(flood(seed, &mut seen, on)));
        each.collect()
    }
}

/// The squares not `seen` before that `next` leads to from `seed`, itself included.
fn flood<I: Iterator<Item = Square>>(
    seed: Square,
    seen: &mut FixedBitSet,
    next: impl Fn(Square) -> I,
) -> Vec<Square> {
    let mut found = Vec::from_iter((!seen.put(seed)).then_some(seed));
    let mut done = 0;
    while let Some(&square) = found.get(done) {
        found.extend(next(square).filter(|&other| !seen.put(other)));
        done += 1;
    }
    found
}
