//! The choice of waits as a game, whether its states are listed or held in sets.
//!
//! A *veto* is one participant holding one interaction back on one view, which is all that the
//! participant sees of a state. Every controller without memory is a set of vetoes. A *position*
//! has decided on some of them, and knows the most that can be kept under those decisions: a move with
//! a veto decided `Wait` is gone, and one with all its vetoes decided `Go` is as good as
//! uncontrollable. A further decision never makes that more.

use std::cmp::Reverse;
use std::fmt;

use fastrand::Rng;

use crate::symbolic::Count;
use crate::synth::ideal::Supervisor;
use crate::work::{Meter, Metered};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    Wait,
    Go,
}

/// How much to decide on at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stride {
    /// One view, so that its two decisions leave no controller out.
    View,
    /// This many vetoes at most, each of which may stand for many views.
    UpTo(usize),
}

/// What a position keeps, in the order of `Prefer::Lively`. Less is better.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    pub silent: usize,
    pub dying: usize,
    pub states: Reverse<Count>,
}

impl Score {
    pub fn losses(&self) -> (usize, usize) {
        (self.silent, self.dying)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            silent,
            dying,
            states,
        } = self;
        write!(
            f,
            "{silent} never fire, {dying} can die, {} states",
            states.0
        )
    }
}

pub(super) trait Game {
    type Position: Clone;
    type Veto;
    /// Whether a climb can afford thousands of dives.
    const HAS_CHEAP_ROUNDS: bool;

    /// The ideal: nothing is decided on but what costs nothing.
    fn root(&self) -> Self::Position;

    /// Open vetoes that would stop moves out of what the position keeps, the most pressing first.
    /// There are none only if the position is a solution.
    fn wanted(
        &self,
        position: &Self::Position,
        stride: Stride,
        rng: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Self::Veto>>;

    /// The position after these decisions; `None` if it loses a start.
    fn after(
        &self,
        position: &Self::Position,
        vetoes: &[Self::Veto],
        decision: Decision,
        meter: &Meter<'_>,
    ) -> Metered<Option<Self::Position>>;

    /// Notes that a decision on this veto lost a start, so that it is taken up sooner from now on.
    fn blame(&mut self, veto: &Self::Veto);

    /// No solution below the position is better than this.
    fn bound(&self, position: &Self::Position, meter: &Meter<'_>) -> Metered<Score>;

    /// What a solution keeps.
    fn score(&self, solution: &Self::Position, meter: &Meter<'_>) -> Metered<Score>;

    /// Where to dive from for a better solution. It has decided `Go` on most or all of the vetoes
    /// that the solution's moves rely on, and on some that were decided `Wait`.
    fn loosened(
        &self,
        solution: &Self::Position,
        rng: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Option<Self::Position>>;

    /// The vetoes that would stop some move of a supervisor.
    fn relied_on(&self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<Vec<Self::Veto>>;

    fn supervisor(&self, solution: &Self::Position, meter: &Meter<'_>) -> Metered<Supervisor>;
}
