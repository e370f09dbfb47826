//! The game on sets of states, for an ideal that is too large to list.

use std::cmp::Reverse;

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

use super::game::{Decision, Game, Score, Stride};
use crate::model::{ComponentId, LabelId};
use crate::symbolic::States;
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Halt, Meter, Metered};

pub(super) struct SymbolicGame<'a> {
    plant: Plant<'a>,
    ideal: &'a Supervisor,
    blame: IndexVec<LabelId, u32>,
}

/// The vetoes of one participant on any number of views.
#[derive(Clone)]
pub(super) struct Vetoes {
    label: LabelId,
    by: ComponentId,
    views: States,
}

#[derive(Clone)]
pub(super) struct Position {
    supervisor: Supervisor,
    /// Those that are decided `Go`, with one entry at most for each participant.
    spared: IndexVec<LabelId, Vec<Vetoes>>,
}

impl Position {
    fn spared(&self, label: LabelId, by: ComponentId) -> Option<&States> {
        let mut spared = self.spared[label].iter();
        spared.find(|v| v.by == by).map(|v| &v.views)
    }
}

impl<'a> SymbolicGame<'a> {
    pub fn new(plant: Plant<'a>, ideal: &'a Supervisor) -> Self {
        Self {
            plant,
            ideal,
            blame: index_vec![0; plant.system.interactions.len()],
        }
    }

    /// Of the participants that can stop some of the moves from `pressing`, the one that stops the
    /// fewest kept moves for each of them; and the number of those.
    fn least_harmful(
        &self,
        position: &Position,
        label: LabelId,
        pressing: &States,
        meter: &Meter<'_>,
    ) -> Metered<(f64, Vetoes)> {
        let going = self.plant.going(&position.supervisor, label, meter)?;
        let all = position.supervisor.states.count(meter)?;
        let mut options = Vec::new();
        for &by in self.plant.holders(label) {
            let mut views = self.plant.observed(pressing, by, meter)?;
            if let Some(spared) = position.spared(label, by) {
                views = views.minus(spared, meter)?;
            }
            if !views.is_empty() {
                let harm = going.and(&views, meter)?.count(meter)?.share_of(&all);
                let help = pressing.and(&views, meter)?.count(meter)?.share_of(&all);
                let price = harm / help.max(f64::MIN_POSITIVE);
                options.push((price, harm, Vetoes { label, by, views }));
            }
        }
        let best = options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let best = best.map(|(_, harm, vetoes)| (harm, vetoes));
        best.ok_or_else(|| Halt::internal("a state was kept though no one can guard it"))
    }

    /// Each participant's vetoes on the moves from these states.
    fn on_moves(&self, label: LabelId, from: &States, meter: &Meter<'_>) -> Metered<Vec<Vetoes>> {
        let vetoes = |&by: &ComponentId| {
            let views = self.plant.observed(from, by, meter)?;
            Ok(Vetoes { label, by, views })
        };
        self.plant.holders(label).iter().map(vetoes).collect()
    }

    /// The moves whose vetoes are all decided `Go`.
    fn forced(&self, position: &Position, meter: &Meter<'_>) -> Metered<Vec<(LabelId, States)>> {
        let mut forced = Vec::new();
        for (label, spared) in position.spared.iter_enumerated() {
            if !spared.is_empty() && spared.len() == self.plant.holders(label).len() {
                let everywhere = self.plant.encoding.everything();
                let mut views = spared.iter().map(|vetoes| &vetoes.views);
                forced.push((label, views.try_fold(everywhere, |a, b| a.and(b, meter))?));
            }
        }
        Ok(forced)
    }
}

impl Game for SymbolicGame<'_> {
    type Position = Position;
    type Veto = Vetoes;

    fn root(&self) -> Position {
        Position {
            supervisor: self.ideal.clone(),
            spared: index_vec![Vec::new(); self.blame.len()],
        }
    }

    fn wanted(
        &self,
        position: &Position,
        stride: Stride,
        _: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Vetoes>> {
        let Self { plant, .. } = self;
        let mut pressing = Vec::new();
        for (label, held) in position.supervisor.holding() {
            let going = plant.going(&position.supervisor, label, meter)?;
            let unobservable = plant.unobservable(label, held, &going, meter)?;
            if !unobservable.is_empty() {
                pressing.push((label, unobservable));
            }
        }
        let Stride::UpTo(most) = stride else {
            let most_blame = pressing.iter().map(|&(label, _)| self.blame[label]).max();
            pressing.retain(|&(label, _)| Some(self.blame[label]) == most_blame);
            let Some((run, label)) = plant.run_to_any(&position.supervisor, &pressing, meter)?
            else {
                return Ok(Vec::new());
            };
            let state = plant.encoding.singleton(run.last());
            return Ok(vec![self.least_harmful(position, label, &state, meter)?.1]);
        };
        let least_harmful =
            |(label, moves): &(LabelId, _)| self.least_harmful(position, *label, moves, meter);
        let mut wanted: Vec<_> = pressing.iter().map(least_harmful).collect::<Metered<_>>()?;
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(wanted.into_iter().take(most).map(|(_, v)| v).collect())
    }

    fn after(
        &self,
        position: &Position,
        vetoes: &[Vetoes],
        decision: Decision,
        meter: &Meter<'_>,
    ) -> Metered<Option<Position>> {
        let mut next = position.clone();
        for veto in vetoes {
            let mut spared = next.spared[veto.label].iter_mut();
            let views = match (decision, spared.find(|old| old.by == veto.by)) {
                (Decision::Wait, _) => &mut next.supervisor.held[veto.label],
                (Decision::Go, Some(old)) => &mut old.views,
                (Decision::Go, None) => {
                    next.spared[veto.label].push(veto.clone());
                    continue;
                }
            };
            *views = views.or(&veto.views, meter)?;
        }
        let forced = self.forced(&next, meter)?;
        let supervisor = self.plant.best_within(&next.supervisor, &forced, meter)?;
        Ok(supervisor.map(|supervisor| Position { supervisor, ..next }))
    }

    fn blame(&mut self, vetoes: &Vetoes) {
        self.blame[vetoes.label] = self.blame[vetoes.label].saturating_add(1);
    }

    fn bound(&self, position: &Position, meter: &Meter<'_>) -> Metered<Score> {
        let mut silent = 0;
        for label in self.plant.system.labels() {
            silent += usize::from(
                self.plant
                    .going(&position.supervisor, label, meter)?
                    .is_empty(),
            );
        }
        Ok(Score {
            silent,
            dying: silent,
            states: Reverse(position.supervisor.states.count(meter)?),
        })
    }

    /// Finding what can die would cost more than a round does. The verifier has the last word.
    fn score(&self, solution: &Position, meter: &Meter<'_>) -> Metered<Score> {
        self.bound(solution, meter)
    }

    fn loosened(
        &self,
        solution: &Position,
        rng: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Vetoes>> {
        let mut spared = self.relied_on(&solution.supervisor, meter)?;
        let someone = rng.choice(&spared).map(|vetoes| vetoes.by);
        if rng.u8(..3) == 0 {
            spared.retain(|vetoes| Some(vetoes.by) != someone);
        }
        let mut holding: Vec<_> = solution.supervisor.holding().collect();
        rng.shuffle(&mut holding);
        for (label, held) in holding {
            let lost = held.minus(&self.ideal.held[label], meter)?;
            if let Some(state) = self.plant.encoding.sample(&lost, rng) {
                let one = self.plant.encoding.singleton(&state);
                spared.extend(self.on_moves(
                    label,
                    if rng.bool() { &lost } else { &one },
                    meter,
                )?);
                break;
            }
        }
        Ok(spared)
    }

    fn relied_on(&self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<Vec<Vetoes>> {
        let mut vetoes = Vec::new();
        for label in self.plant.system.labels() {
            if !self.plant.holders(label).is_empty() {
                vetoes.extend(self.on_moves(
                    label,
                    &self.plant.going(supervisor, label, meter)?,
                    meter,
                )?);
            }
        }
        Ok(vetoes)
    }

    fn supervisor(&self, solution: &Position, _: &Meter<'_>) -> Metered<Supervisor> {
        Ok(solution.supervisor.clone())
    }
}
