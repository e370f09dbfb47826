//! The states that good moves can reach, listed. Every solution stays among them.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::explicit::{State, Stepper};
use crate::model::{LabelId, System};
use crate::synth::problem::{Alphabet, CaseId, Position};
use crate::work::{Meter, Metered};

/// A state's place in the list. The starts come first.
pub(super) type Square = usize;
/// The place in the list of an interaction that is ready in some state.
pub(super) type Offer = usize;

pub(crate) struct Board {
    states: IndexSet<State, FxBuildHasher>,
    starts: usize,
    offers: Lists,
    labels: Vec<LabelId>,
    squares: Vec<u32>,
    /// None for an offer that is a bad move, or that the given priorities block.
    outcomes: Lists,
    targets: Vec<u32>,
    ways_in: Lists,
    sources: Vec<u32>,
}

/// Where each of many lists ends in one vector.
struct Lists(Vec<u32>);

impl Lists {
    fn new() -> Self {
        Self(vec![0])
    }

    fn end_at(&mut self, end: usize) {
        self.0.push(end as u32);
    }

    fn of(&self, list: usize) -> Range<usize> {
        self.0[list] as usize..self.0[list + 1] as usize
    }
}

impl Board {
    /// Call it on a budget, which also bounds its size.
    pub fn list(root: &Position<'_>, meter: &Meter<'_>) -> Metered<Self> {
        let arena = root.setting().arena;
        let stepper = Stepper::new(arena.system, &arena.system.given);
        let states = arena.list_starts(meter)?;
        let mut board = Self {
            starts: states.len(),
            states,
            offers: Lists::new(),
            labels: Vec::new(),
            squares: Vec::new(),
            outcomes: Lists::new(),
            targets: Vec::new(),
            ways_in: Lists::new(),
            sources: Vec::new(),
        };
        let mut square = 0;
        while let Some(state) = board.states.get_index(square).cloned() {
            meter.charge(stepper.work_per_state())?;
            for label in stepper.ready(&state) {
                if !root.is_bad_move(&state, label) && stepper.is_enabled(&state, label) {
                    for after in stepper.outcomes(&state, label) {
                        meter.charge(stepper.work_per_move())?;
                        board.targets.push(board.states.insert_full(after).0 as u32);
                    }
                }
                board.labels.push(label);
                board.squares.push(square as u32);
                board.outcomes.end_at(board.targets.len());
            }
            board.offers.end_at(board.labels.len());
            square += 1;
        }
        board.link_back();
        Ok(board)
    }

    fn link_back(&mut self) {
        let steps = (0..self.offer_count()).flat_map(|offer| {
            self.outcomes(offer)
                .map(move |to| (to as u32, offer as u32))
        });
        let mut steps: Vec<(u32, u32)> = steps.collect();
        steps.sort_unstable();
        for square in 0..self.len() {
            let end = steps.partition_point(|&(to, _)| to as usize <= square);
            self.ways_in.end_at(end);
        }
        self.sources = steps.into_iter().map(|(_, offer)| offer).collect();
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn offer_count(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn starts(&self) -> Range<Square> {
        0..self.starts
    }

    pub(super) fn is_final(&self, square: Square, system: &System) -> bool {
        self.states[square].is_final(system)
    }

    pub(super) fn offers(&self, square: Square) -> Range<Offer> {
        self.offers.of(square)
    }

    pub(super) fn label(&self, offer: Offer) -> LabelId {
        self.labels[offer]
    }

    pub(super) fn square(&self, offer: Offer) -> Square {
        self.squares[offer] as usize
    }

    pub(super) fn is_good(&self, offer: Offer) -> bool {
        !self.outcomes.of(offer).is_empty()
    }

    pub(super) fn outcomes(&self, offer: Offer) -> impl Iterator<Item = Square> {
        self.targets[self.outcomes.of(offer)]
            .iter()
            .map(|&to| to as usize)
    }

    /// The good moves that can lead to a state.
    pub(super) fn ways_in(&self, square: Square) -> impl Iterator<Item = Offer> {
        self.sources[self.ways_in.of(square)]
            .iter()
            .map(|&offer| offer as usize)
    }

    /// The case of each offer.
    pub(super) fn cases(&self, alphabet: &Alphabet) -> Vec<CaseId> {
        let case = |offer| alphabet.case_in(&self.states[self.square(offer)], self.label(offer));
        (0..self.offer_count()).map(case).collect()
    }
}
