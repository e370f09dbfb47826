//! Three ways through the game on vetoes. A *dive* decides greedily and never turns back. Branch
//! and bound, with restarts, is complete. The *climb* is a large neighbourhood search (Shaw, 1998),
//! which frees a part of the best solution and dives again.

use fastrand::Rng;

use super::game::{Decision, Game, Score, Stride};
use super::sets::SymbolicGame;
use crate::synth::effort::{FIRST_WAIT_RESTART, IDLE_ON_SETS, WAIT_ROUND, WAIT_ROUNDS_ASTRAY};
use crate::synth::ideal::Supervisor;
use crate::work::{Meter, Metered, Work};

pub(super) struct Search<G: Game> {
    game: G,
    rng: Rng,
    best: Option<(Score, G::Position)>,
}

/// When a walk of the whole tree may end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    Any,
    Best,
}

/// A search, whichever game it plays.
pub(crate) trait Searching {
    /// One dive, which may find nothing though there is a solution.
    fn guess(&mut self, meter: &Meter<'_>) -> Metered<()>;
    /// Finds a solution, or proves that there is none.
    fn decide(&mut self, meter: &Meter<'_>) -> Metered<bool>;
    /// Goes on from a solution that was found in another way, and keeps at least its moves.
    fn adopt(&mut self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<()>;
    /// Tries changes to the best solution, until `patience` of them in a row have gained nothing.
    fn climb(&mut self, patience: usize, meter: &Meter<'_>) -> Metered<()>;
    /// When this returns, no solution is better than the best.
    fn exhaust(&mut self, meter: &Meter<'_>) -> Metered<()>;
    fn score(&self) -> Option<&Score>;
    fn supervisor(&self, meter: &Meter<'_>) -> Metered<Option<Supervisor>>;
}

impl<G: Game> Search<G> {
    pub fn new(game: G) -> Self {
        Self {
            game,
            rng: Rng::with_seed(1),
            best: None,
        }
    }

    fn beats_best(&self, score: &Score) -> bool {
        self.best.as_ref().is_none_or(|(best, _)| score < best)
    }

    fn offer(&mut self, solution: G::Position, meter: &Meter<'_>) -> Metered<()> {
        let score = self.game.score(&solution, meter)?;
        if self.beats_best(&score) {
            self.best = Some((score, solution));
        }
        Ok(())
    }

    /// Decides `Wait` on as much at once as it can, and `Go` where that fails. It never turns back.
    fn dive(
        &mut self,
        mut position: G::Position,
        mut most: usize,
        meter: &Meter<'_>,
    ) -> Metered<Option<G::Position>> {
        loop {
            let game = &self.game;
            let wanted = game.wanted(&position, Stride::UpTo(most), &mut self.rng, meter)?;
            if wanted.is_empty() {
                return Ok(Some(position));
            }
            if let Some(next) = game.after(&position, &wanted, Decision::Wait, meter)? {
                position = next;
                most = most.saturating_mul(2);
            } else if wanted.len() > 1 {
                most = wanted.len() / 2;
            } else if let Some(next) = game.after(&position, &wanted, Decision::Go, meter)? {
                position = next;
            } else {
                return Ok(None);
            }
        }
    }

    pub fn dive_and_offer(&mut self, from: Option<G::Position>, meter: &Meter<'_>) -> Metered<()> {
        let solution = from
            .map(|from| self.dive(from, usize::MAX, meter))
            .transpose()?;
        solution
            .flatten()
            .map_or(Ok(()), |solution| self.offer(solution, meter))
    }

    /// Tries both decisions on one veto after another, the more hopeful first.
    fn branch(&mut self, stride: Stride, until: Until, meter: &Meter<'_>) -> Metered<()> {
        let root = self.game.root();
        let mut pending = vec![(self.game.bound(&root, meter)?, root)];
        while let Some((bound, position)) = pending.pop() {
            if !self.beats_best(&bound) {
                continue;
            }
            let wanted = self.game.wanted(&position, stride, &mut self.rng, meter)?;
            let Some(veto) = wanted.first() else {
                self.offer(position, meter)?;
                if until == Until::Any {
                    break;
                }
                continue;
            };
            let siblings = pending.len();
            for decision in [Decision::Go, Decision::Wait] {
                match self.game.after(&position, &wanted, decision, meter)? {
                    Some(child) => pending.push((self.game.bound(&child, meter)?, child)),
                    None => self.game.blame(veto),
                }
            }
            pending[siblings..].sort_by(|(a, _), (b, _)| b.cmp(a));
        }
        Ok(())
    }
}

impl Search<SymbolicGame<'_>> {
    /// A wait that was needed when it was chosen often is not in the end. So one interaction after
    /// another loses its guard, and gets back only what the others leave necessary.
    pub fn shed(&mut self, mut known: Supervisor, meter: &Meter<'_>) -> Metered<()> {
        for label in known.guards.indices() {
            if !known.guards[label].is_empty() {
                let spared = self.game.relied_on(&known, meter)?;
                let from = self
                    .game
                    .freeing(&known, |other| other == label, &spared, meter)?;
                self.dive_and_offer(from, meter)?;
                known = self.supervisor(meter)?.unwrap_or(known);
            }
        }
        Ok(())
    }
}

impl<G: Game> Searching for Search<G> {
    fn guess(&mut self, meter: &Meter<'_>) -> Metered<()> {
        self.dive_and_offer(Some(self.game.root()), meter)
    }

    /// A restart puts the vetoes that were blamed on top, where they need refuting only once.
    fn decide(&mut self, meter: &Meter<'_>) -> Metered<bool> {
        let start = meter.used();
        if self.best.is_none() {
            self.guess(meter)?;
        }
        let mut budget = FIRST_WAIT_RESTART + (meter.used() - start);
        while self.best.is_none() {
            let proof = meter.within(budget, || self.branch(Stride::View, Until::Any, meter))?;
            if proof.is_some() {
                break;
            }
            meter.within(budget, || self.branch(Stride::UpTo(1), Until::Any, meter))?;
            budget = budget.saturating_mul(2);
        }
        Ok(self.best.is_some())
    }

    fn adopt(&mut self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<()> {
        let spared = self.game.relied_on(supervisor, meter)?;
        let from = self
            .game
            .after(&self.game.root(), &spared, Decision::Go, meter)?;
        self.dive_and_offer(from, meter)
    }

    /// Each veto makes others needless, and which ones shows only afterwards. So each round
    /// forgets them all, promises to keep most of what is kept and a little more, and dives again.
    fn climb(&mut self, patience: usize, meter: &Meter<'_>) -> Metered<()> {
        let Some(mut current) = self.best.clone() else {
            return Ok(());
        };
        let mut idle = 0;
        let mut astray = 0;
        let (mut allowance, start) = (WAIT_ROUND, meter.used());
        let mut gained = start;
        // Where rounds are dear, it gives up once it has been idle for longer than it has gained.
        while idle < patience
            && (G::HAS_CHEAP_ROUNDS || meter.used() - gained < IDLE_ON_SETS + (gained - start))
        {
            idle += 1;
            astray += 1;
            let begun = meter.used();
            let round = || {
                let Some(from) = self.game.loosened(&current.1, &mut self.rng, meter)? else {
                    return Ok(None);
                };
                let most = [1, 8, usize::MAX][self.rng.usize(usize::from(!G::HAS_CHEAP_ROUNDS)..3)];
                self.dive(from, most, meter)
            };
            let budget = if G::HAS_CHEAP_ROUNDS {
                Work::MAX
            } else {
                allowance
            };
            let Some(solution) = meter.within(budget, round)? else {
                allowance += allowance / 2;
                continue;
            };
            let Some(solution) = solution else {
                continue;
            };
            allowance = WAIT_ROUND.max(2 * (meter.used() - begun));
            let score = self.game.score(&solution, meter)?;
            log::debug!("a round of the climb: {score}, at {} work", meter.used());
            if self.beats_best(&score) {
                self.best = Some((score.clone(), solution.clone()));
                (idle, gained) = (0, meter.used());
            }
            // A step down now and then leads off a peak that is not the highest.
            let is_stuck = astray > WAIT_ROUNDS_ASTRAY && score > current.0;
            if score < current.0 || is_stuck {
                astray = 0;
            }
            if score <= current.0 || is_stuck {
                current = (score, solution);
            }
        }
        Ok(())
    }

    fn exhaust(&mut self, meter: &Meter<'_>) -> Metered<()> {
        self.branch(Stride::View, Until::Best, meter)
    }

    fn score(&self) -> Option<&Score> {
        self.best.as_ref().map(|(score, _)| score)
    }

    fn supervisor(&self, meter: &Meter<'_>) -> Metered<Option<Supervisor>> {
        let supervisor = |(_, solution): &(_, _)| self.game.supervisor(solution, meter);
        self.best.as_ref().map(supervisor).transpose()
    }
}
