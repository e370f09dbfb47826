//! Making an order safe by adding the pairs that do the least harm.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::board::{Board, Offer, Square};
use super::survey::Region;
use crate::synth::effort::LOOKS_PER_WORK;
use crate::synth::problem::{CaseId, Frame, Order, Pair};
use crate::work::{Meter, Metered};

/// A board, as the cases of one frame see it.
pub(super) struct Table<'a> {
    pub board: &'a Board,
    pub frame: &'a Frame,
    cases: Vec<CaseId>,
    effects: FxHashMap<Pair, Effect>,
}

/// How many moves of the whole board a pair blocks.
#[derive(Clone, Copy, Default)]
struct Effect {
    good: u32,
    bad: u32,
}

impl<'a> Table<'a> {
    pub fn new(board: &'a Board, frame: &'a Frame, meter: &Meter<'_>) -> Metered<Self> {
        let cases = board.cases(&frame.alphabet);
        let mut effects: FxHashMap<Pair, Effect> = FxHashMap::default();
        for (offer, &low) in cases.iter().enumerate() {
            let rivals = &cases[board.offers(board.square(offer))];
            meter.charge(1 + rivals.len() / LOOKS_PER_WORK)?;
            for &high in rivals
                .iter()
                .filter(|high| frame.allowed[low][high.index()])
            {
                let effect = effects.entry((low, high)).or_default();
                match board.is_good(offer) {
                    true => effect.good += 1,
                    false => effect.bad += 1,
                }
            }
        }
        Ok(Self {
            board,
            frame,
            cases,
            effects,
        })
    }

    pub fn case(&self, offer: Offer) -> CaseId {
        self.cases[offer]
    }

    /// The pairs by which an offer could be blocked.
    pub fn pairs(&self, offer: Offer) -> impl Iterator<Item = Pair> {
        let rivals = &self.cases[self.board.offers(self.board.square(offer))];
        rivals.iter().map(move |&high| (self.cases[offer], high))
    }

    pub fn is_blocked(&self, order: &Order, offer: Offer) -> bool {
        order.can_block(self.cases[offer]) && self.pairs(offer).any(|pair| order.contains(pair))
    }

    /// The good moves that a pair and its consequences block, for each bad one. Pairs that overlap
    /// are counted twice, which is good enough to choose by.
    fn harm(&self, order: &Order, pair @ (low, high): Pair) -> f32 {
        let effect = |pair| self.effects.get(&pair).copied().unwrap_or_default();
        let implied = (order.at_or_below(low))
            .flat_map(|low| order.at_or_above(high).map(move |high| (low, high)))
            .filter(|&pair| !order.contains(pair));
        let good: f32 = implied.map(|pair| effect(pair).good as f32).sum();
        (good + 0.1) / (effect(pair).bad as f32 + 1.0)
    }
}

/// How one repair departs from the greedy choice.
#[derive(Clone, Copy)]
pub(super) struct Temper {
    /// Each harm is multiplied by up to one more than this.
    pub noise: f32,
    /// The chance of stopping a run a step sooner than it must be.
    pub caution: f32,
}

pub(super) struct Repair<'a> {
    pub table: &'a Table<'a>,
    pub allowed: &'a IndexVec<CaseId, FixedBitSet>,
    pub temper: Temper,
    pub rng: &'a mut fastrand::Rng,
    pub order: Order,
    /// States to keep out of, beyond those that are lost in any case.
    pub shunned: FixedBitSet,
}

impl Repair<'_> {
    /// Adds pairs until no bad move is left, and says what is then reached. `None` if it gets stuck.
    pub fn run(&mut self, meter: &Meter<'_>) -> Metered<Option<Region>> {
        loop {
            if self.table.board.starts().any(|start| self.shunned[start]) {
                return Ok(None);
            }
            if let Some(region) = self.sweep(meter)? {
                return Ok(Some(region));
            }
        }
    }

    /// Walks the board and cuts each run that goes wrong. `None` if there was one, since a new pair
    /// also changes what lies behind the walk.
    fn sweep(&mut self, meter: &Meter<'_>) -> Metered<Option<Region>> {
        let board = self.table.board;
        let mut region = Region {
            squares: board.starts().collect(),
            enabled: FixedBitSet::with_capacity(board.offer_count()),
        };
        let mut reached_by: Vec<Option<u32>> = vec![None; board.len()];
        // Squares that this walk came to by a move that has since been cut.
        let mut cut_off = FixedBitSet::with_capacity(board.len());
        let mut is_safe = true;
        let mut looks = board.len() / 8;
        let mut next = 0;
        while let Some(&square) = region.squares.get(next) {
            next += 1;
            let parent = reached_by[square].map(|offer| board.square(offer as usize));
            if parent.is_some_and(|parent| cut_off[parent] || self.shunned[parent]) {
                cut_off.insert(square);
                continue;
            }
            looks += 2 * board.offers(square).len();
            for offer in board.offers(square) {
                if self.table.is_blocked(&self.order, offer) {
                    continue;
                }
                if !self.is_good(offer) {
                    is_safe = false;
                    self.cut(offer, &reached_by, meter)?;
                    if self.shunned[square] {
                        break;
                    }
                    continue;
                }
                region.enabled.insert(offer);
                for after in board.outcomes(offer) {
                    if reached_by[after].is_none() && !board.starts().contains(&after) {
                        reached_by[after] = Some(offer as u32);
                        region.squares.push(after);
                    }
                }
            }
        }
        meter.charge(10 + looks / LOOKS_PER_WORK)?;
        Ok(is_safe.then_some(region))
    }

    fn is_good(&self, offer: Offer) -> bool {
        let board = self.table.board;
        board.is_good(offer)
            && !board
                .outcomes(offer)
                .any(|after: Square| self.shunned[after])
    }

    /// Blocks `offer`; or else shuns its state and blocks the move that led there, and so on.
    fn cut(
        &mut self,
        mut offer: Offer,
        reached_by: &[Option<u32>],
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let board = self.table.board;
        while !self.table.is_blocked(&self.order, offer) {
            meter.charge(10 + 4 * board.offers(board.square(offer)).len())?;
            let before = reached_by[board.square(offer)].map(|offer| offer as usize);
            let sooner = self.rng.f32() < self.temper.caution
                && before.is_some_and(|before| self.mildest(before).is_some());
            if let Some(pair) = self.mildest(offer).filter(|_| !sooner) {
                self.order.insert(pair);
                break;
            }
            self.shunned.insert(board.square(offer));
            let Some(before) = before else { break };
            offer = before;
        }
        Ok(())
    }

    fn mildest(&mut self, offer: Offer) -> Option<Pair> {
        let table = self.table;
        let mut best: Option<(f32, Pair)> = None;
        for escape in table.board.offers(table.board.square(offer)) {
            let pair = (table.case(offer), table.case(escape));
            if self.is_good(escape) && self.order.admits(pair, self.allowed) {
                let harm =
                    table.harm(&self.order, pair) * (1.0 + self.temper.noise * self.rng.f32());
                if best.is_none_or(|(least, _)| harm < least) {
                    best = Some((harm, pair));
                }
            }
        }
        best.map(|(_, pair)| pair)
    }
}
