//! The game on sets of states, for an ideal that is too large to list.

use std::cmp::Reverse;

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

use super::game::{Decision, Game, Score, Stride};
use crate::model::{ComponentId, LabelId};
use crate::symbolic::{Count, States};
use crate::synth::effort::MOST_NODES_TO_SURVEY;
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
    pub label: LabelId,
    by: ComponentId,
    views: States,
}

struct Choice {
    vetoes: Vetoes,
    /// The kept moves that they stop, and whether those are most of the interaction's.
    harm: Count,
    is_heavy: bool,
}

fn is_large(supervisor: &Supervisor) -> bool {
    supervisor.states.size() > MOST_NODES_TO_SURVEY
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

    /// Among `states`, the moves that must wait and that no participant can hold back for free; and
    /// the moves that go.
    fn pressing(
        &self,
        supervisor: &Supervisor,
        label: LabelId,
        states: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<[States; 2]>> {
        let held = match states.equals(&supervisor.states, meter)? {
            true => supervisor.held[label].clone(),
            false => supervisor.held[label].and(states, meter)?,
        };
        if held.is_empty() {
            return Ok(None);
        }
        let going = states
            .and(&self.plant.machine.enabled[label], meter)?
            .minus(&held, meter)?;
        let pressing = self.plant.unobservable(label, &held, &going, meter)?;
        Ok((!pressing.is_empty()).then_some([pressing, going]))
    }

    /// Of the participants that can stop some of the `pressing` moves, the one that stops the
    /// fewest kept moves for each of them.
    fn least_harmful(
        &self,
        position: &Position,
        label: LabelId,
        [pressing, going]: &[States; 2],
        meter: &Meter<'_>,
    ) -> Metered<Choice> {
        let (goes, presses) = (going.count(meter)?, pressing.count(meter)?);
        let all = Count::total(&[&goes, &presses]);
        let mut options = Vec::new();
        for &by in self.plant.holders(label) {
            let mut views = self.plant.observed(pressing, by, meter)?;
            let mut help = presses.clone();
            if let Some(spared) = position.spared(label, by) {
                views = views.minus(spared, meter)?;
                help = pressing.and(&views, meter)?.count(meter)?;
            }
            if !views.is_empty() {
                let harm = going.and(&views, meter)?.count(meter)?;
                let price = harm.share_of(&all) / help.share_of(&all).max(f64::MIN_POSITIVE);
                let is_heavy = harm.share_of(&goes) > 0.5;
                let vetoes = Vetoes { label, by, views };
                options.push((
                    price,
                    Choice {
                        vetoes,
                        harm,
                        is_heavy,
                    },
                ));
            }
        }
        let best = options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let best = best.map(|(_, choice)| choice);
        best.ok_or_else(|| Halt::internal("a state was kept though no one can guard it"))
    }

    /// One interaction after another, and not behind the vetoes that it has picked: if two
    /// components are blind to each other, it is enough that one of them waits. The least harmful
    /// come first, unless the sets are so large that it pays to shrink them before looking.
    fn wanted_in_turn(
        &self,
        position: &Position,
        most: usize,
        rng: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Vetoes>> {
        let (plant, supervisor) = (self.plant, &position.supervisor);
        let choose = |label, states: &States| {
            let moves = self.pressing(supervisor, label, states, meter)?;
            moves
                .map(|moves| self.least_harmful(position, label, &moves, meter))
                .transpose()
        };
        let mut turns = Vec::from_iter(supervisor.holding().map(|(label, _)| (label, None)));
        if is_large(supervisor) {
            let mut ranks = Vec::from_iter(0..plant.system.components.len());
            rng.shuffle(&mut ranks);
            turns.sort_by_key(|&(label, _)| {
                plant.holders(label).first().map(|by| ranks[by.index()])
            });
        } else {
            for (label, choice) in &mut turns {
                *choice = choose(*label, &supervisor.states)?;
            }
            turns.retain(|(_, choice)| choice.is_some());
            turns.sort_by_key(|(_, choice)| {
                choice.as_ref().map(|choice: &Choice| choice.harm.clone())
            });
        }
        let mut waiting = index_vec![plant.encoding.nothing(); self.blame.len()];
        let (mut wanted, mut states) = (Vec::new(), supervisor.states.clone());
        let (mut is_behind, mut has_shrunk) = (false, false);
        for (label, known) in turns {
            if wanted.len() == most {
                break;
            }
            if std::mem::take(&mut is_behind) {
                (states, has_shrunk) = (plant.reached(&states, &waiting, meter)?, true);
            }
            let choice = match known.filter(|_| !has_shrunk) {
                None => choose(label, &states)?,
                known => known,
            };
            if let Some(choice) = choice {
                (waiting[label], is_behind) = (choice.vetoes.views.clone(), choice.is_heavy);
                wanted.push(choice.vetoes);
            }
        }
        Ok(wanted)
    }

    /// Each participant's vetoes on the moves from these states.
    fn on_moves(&self, label: LabelId, from: &States, meter: &Meter<'_>) -> Metered<Vec<Vetoes>> {
        let vetoes = |&by: &ComponentId| {
            let views = self.plant.observed(from, by, meter)?;
            Ok(Vetoes { label, by, views })
        };
        self.plant.holders(label).iter().map(vetoes).collect()
    }

    fn spare(&self, position: &mut Position, vetoes: &[Vetoes], meter: &Meter<'_>) -> Metered<()> {
        for veto in vetoes {
            let spared = &mut position.spared[veto.label];
            match spared.iter_mut().find(|old| old.by == veto.by) {
                Some(old) => old.views = old.views.or(&veto.views, meter)?,
                None => spared.push(veto.clone()),
            }
        }
        Ok(())
    }

    /// Brings what is kept in line with the decisions; `None` if that loses a start.
    fn settled(&self, position: Position, meter: &Meter<'_>) -> Metered<Option<Position>> {
        let forced = self.forced(&position, meter)?;
        let supervisor = self
            .plant
            .best_within(&position.supervisor, &forced, meter)?;
        Ok(supervisor.map(|supervisor| Position {
            supervisor,
            ..position
        }))
    }

    /// The ideal under the guards of a solution, but for those of the `freed` interactions.
    pub fn freeing(
        &self,
        solution: &Supervisor,
        is_freed: impl Fn(LabelId) -> bool,
        spared: &[Vetoes],
        meter: &Meter<'_>,
    ) -> Metered<Option<Position>> {
        let mut guards = solution.guards.clone();
        for label in self.plant.system.labels().filter(|&label| is_freed(label)) {
            guards[label] = self.plant.encoding.nothing();
        }
        let mut position = Position {
            supervisor: self.plant.restricted(self.ideal, &guards, meter)?,
            spared: index_vec![Vec::new(); self.blame.len()],
        };
        self.spare(&mut position, spared, meter)?;
        self.settled(position, meter)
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
    const HAS_CHEAP_ROUNDS: bool = false;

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
        rng: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Vetoes>> {
        if let Stride::UpTo(most) = stride {
            return self.wanted_in_turn(position, most, rng, meter);
        }
        let (plant, supervisor) = (self.plant, &position.supervisor);
        let mut pressing = Vec::new();
        for (label, _) in supervisor.holding() {
            let moves = self.pressing(supervisor, label, &supervisor.states, meter)?;
            pressing.extend(moves.map(|[moves, _]| (label, moves)));
        }
        let most_blame = pressing.iter().map(|&(label, _)| self.blame[label]).max();
        pressing.retain(|&(label, _)| Some(self.blame[label]) == most_blame);
        let Some((run, label)) = plant.run_to_any(supervisor, &pressing, meter)? else {
            return Ok(Vec::new());
        };
        let moves = [
            plant.encoding.singleton(run.last()),
            plant.going(supervisor, label, meter)?,
        ];
        Ok(vec![
            self.least_harmful(position, label, &moves, meter)?.vetoes,
        ])
    }

    fn after(
        &self,
        position: &Position,
        vetoes: &[Vetoes],
        decision: Decision,
        meter: &Meter<'_>,
    ) -> Metered<Option<Position>> {
        let mut next = position.clone();
        match decision {
            Decision::Wait => {
                for veto in vetoes {
                    next.supervisor.hold(veto.label, &veto.views, meter)?;
                }
            }
            Decision::Go => {
                self.spare(&mut next, vetoes, meter)?;
                let can_wait =
                    |label: LabelId| next.spared[label].len() < self.plant.holders(label).len();
                if vetoes.iter().all(|veto| can_wait(veto.label)) {
                    return Ok(Some(next));
                }
            }
        }
        self.settled(next, meter)
    }

    fn blame(&mut self, vetoes: &Vetoes) {
        self.blame[vetoes.label] = self.blame[vetoes.label].saturating_add(1);
    }

    fn bound(&self, position: &Position, meter: &Meter<'_>) -> Metered<Score> {
        let silent = self.plant.silent(&position.supervisor, meter)?.len();
        Ok(Score {
            silent,
            dying: silent,
            states: Reverse(position.supervisor.states.count(meter)?),
        })
    }

    fn score(&self, solution: &Position, meter: &Meter<'_>) -> Metered<Score> {
        Ok(Score {
            dying: self.plant.dying(&solution.supervisor, meter)?.len(),
            ..self.bound(solution, meter)?
        })
    }

    /// A round from the whole ideal would cost as much as the first dive. So most rounds free only
    /// the interactions of one or two participants, and work on sets like the solution's.
    fn loosened(
        &self,
        solution: &Position,
        rng: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Option<Position>> {
        let (plant, supervisor) = (self.plant, &solution.supervisor);
        let mut spared = self.relied_on(supervisor, meter)?;
        let mut lost = Vec::new();
        for (label, held) in supervisor.holding() {
            let moves = held.minus(&self.ideal.held[label], meter)?;
            lost.extend((!moves.is_empty()).then_some((label, moves)));
        }
        let Some((gained, moves)) = rng.choice(&lost) else {
            return Ok(None);
        };
        let someone = rng.choice(&spared).map(|vetoes| vetoes.by);
        let mut freed = plant.holders(*gained).to_vec();
        // It only gains, or takes from one other participant, or from any.
        let kind = rng.u8(..5);
        match kind {
            0 | 1 => {}
            2 => {
                spared.retain(|vetoes| Some(vetoes.by) != someone);
                freed.extend(someone);
            }
            _ => spared.clear(),
        }
        if kind > 0 {
            let one = plant
                .encoding
                .sample(moves, rng)
                .filter(|_| rng.u8(..4) > 0);
            let one = one.map(|state| plant.encoding.singleton(&state));
            spared.extend(self.on_moves(*gained, one.as_ref().unwrap_or(moves), meter)?);
        }
        let frees_all = !is_large(self.ideal) && rng.u8(..4) == 0;
        let is_freed =
            |label| frees_all || plant.holders(label).iter().any(|by| freed.contains(by));
        self.freeing(supervisor, is_freed, &spared, meter)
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
