//! The search for a [`Trade`]: first its two ends, and then a descent from the arrows that keep the
//! ideal. Its last stage with everything alive is the knee. Stages of the descent are improved on their arrows, written out and verified.
//!
//! What is searched does not depend on the question, which only says when the rest cannot matter.

use std::cmp::Reverse;

use super::incumbent::Incumbent;
use super::waiting::{
    first_waits, has_an_ideal, improve_waits, keep_the_ideal, offer_shorter, written,
};
use crate::control::Phase;
use crate::model::{Controller, LabelId, System};
use crate::symbolic::Count;
use crate::synth::effort::{
    ARROWS_BELOW_THE_KNEE, ARROWS_FOR_WAITS, DESCENT, IMPROVING_A_STAGE, IMPROVING_STAGES, LIVELY,
    MOST_STATES_FOR_A_PROOF, POLISH, Spent, WAIT_PATIENCE,
};
use crate::synth::ideal::{Plant, Study, Supervisor};
use crate::synth::options::{Aim, Options, Prefer};
use crate::synth::solution::{Solution, Synthesis};
use crate::synth::trade::{Offer, Trade};
use crate::synth::waits::{
    Arrows, Score, Stage, descend, fewer_for_a_solution, for_the_ideal, is_listed, search, shorten,
};
use crate::work::{Halt, Meter, Metered, Work};

/// As much of the trade as `aim` depends on, and whether that is all of it. A stop leaves what is known.
pub(crate) fn trade(
    study: &Study<'_>,
    options: Options,
    aim: Option<Aim>,
    meter: &Meter<'_>,
) -> Metered<(Trade, bool)> {
    let mut trade = Trade::default();
    let mut search = || match has_an_ideal(study, meter)? {
        true => Trader::new(study, options, &mut trade, meter)?.run(aim),
        false => Ok(true),
    };
    match search() {
        Err(Halt::Stop(stop)) => {
            trade.cut_short = Some(stop);
            Ok((trade, false))
        }
        ending => Ok((trade, ending?)),
    }
}

struct Trader<'a> {
    study: &'a Study<'a>,
    options: Options,
    plant: Plant<'a>,
    ideal: &'a Supervisor,
    /// The system that must keep alive all that the ideal does.
    lively: System,
    /// The interactions that never fire in the ideal, and the number of its moves.
    silent: Vec<LabelId>,
    moves: Count,
    trade: &'a mut Trade,
    meter: &'a Meter<'a>,
}

impl<'a> Trader<'a> {
    fn new(
        study: &'a Study<'a>,
        options: Options,
        trade: &'a mut Trade,
        meter: &'a Meter<'a>,
    ) -> Metered<Self> {
        let (plant, ideal) = (study.plant(meter)?, study.supervisor(meter)?);
        // Worked out here, so that no budget depends on whether an earlier question has done so.
        study.uncontrolled(meter)?;
        Ok(Self {
            study,
            options,
            plant,
            ideal,
            lively: plant.keeping_alive(ideal, meter)?,
            silent: plant.silent(ideal, meter)?,
            moves: plant.moves(ideal, meter)?,
            trade,
            meter,
        })
    }

    fn effort(&self, usual: Work) -> Work {
        usual * Work::from(self.options.effort)
    }

    /// Returns whether the trade is complete.
    fn run(&mut self, aim: Option<Aim>) -> Metered<bool> {
        let (plant, meter, none) = (self.plant, self.meter, Arrows::new());
        self.add(plant.system, &none, |best| {
            keep_the_ideal(best, meter).map(drop)
        })?;
        if self.trade.best_for(Aim::All).is_some() {
            return Ok(true);
        }
        if aim != Some(Aim::All) {
            self.on_the_drawn_arrows()?;
        }
        if matches!(aim, Some(aim @ (Aim::Any | Aim::Alive)) if self.is_free(aim)) {
            return Ok(false);
        }
        let whole = for_the_ideal(plant, self.ideal, self.effort(ARROWS_FOR_WAITS), meter)?;
        self.add(plant.system, &whole.arrows, |best| {
            keep_the_ideal(best, meter)?;
            (best.best.iter_mut()).for_each(|found| found.proved_fewest = whole.is_proved);
            Ok(())
        })?;
        let Some(whole) = self.trade.best_for(Aim::All) else {
            return Err(Halt::internal("the suggested arrows do not keep the ideal"));
        };
        let arrows = whole.solution().controller().missing_arrows(plant.system);
        if aim == Some(Aim::All) || matches!(aim, Some(Aim::Within(most)) if most >= arrows.len()) {
            return Ok(false);
        }
        meter.enter(Phase::Improving);
        let trail = self.descent(arrows)?;
        self.take_up(&trail)?;
        Ok(true)
    }

    /// What synthesis finds; and if something dies in that, what it finds when nothing may.
    fn on_the_drawn_arrows(&mut self) -> Metered<()> {
        let (meter, refine, lively) = (self.meter, self.options.refine, self.lively.clone());
        for (system, aim, effort) in [
            (self.plant.system, Aim::Any, LIVELY),
            (&lively, Aim::Alive, POLISH),
        ] {
            let (effort, mut has_none) = (self.effort(effort), false);
            self.add(system, &Arrows::new(), |best| {
                let search = meter.within(effort, || first_waits(best, meter))?;
                has_none = matches!(search, Some(None));
                search.flatten().map_or(Ok(()), |mut search| {
                    improve_waits(best, &mut *search, refine, effort, meter)
                })
            })?;
            self.trade.prove(aim, usize::from(has_none));
            if has_none || self.trade.best_for(Aim::Alive).is_some() {
                break;
            }
        }
        Ok(())
    }

    /// The stages below the ideal, from its `arrows` down. A complete search then
    /// tries for fewer than the descent has found, and may prove that there are none.
    fn descent(&mut self, arrows: Arrows) -> Metered<Vec<Stage>> {
        let (plant, meter, lively) = (self.plant, self.meter, self.lively.clone());
        let score = |aim| {
            self.trade
                .best_for(aim)
                .and_then(|offer| score_of(offer.solution()))
        };
        let (Some(score), drawn) = (score(Aim::All), score(Aim::Within(0))) else {
            return Ok(Vec::new());
        };
        let losses = score.losses();
        let mut trail = vec![Stage {
            arrows,
            supervisor: self.ideal.clone(),
            score,
        }];
        let budget = self.effort(DESCENT);
        self.trade.out_of_effort = !descend(
            [plant, plant.on(&lively)],
            &mut trail,
            drawn.as_ref(),
            budget,
            meter,
        )?;
        for (system, aim) in [(&lively, Aim::Alive), (plant.system, Aim::Any)] {
            if self.is_free(aim) || aim == Aim::Alive && !is_listed(self.ideal, meter)? {
                continue;
            }
            let plant = plant.on(system);
            let meets = |stage: &&Stage| aim == Aim::Any || stage.score.losses() <= losses;
            let known = trail.iter().filter(meets).map(|stage| &stage.arrows);
            let known = known
                .min_by_key(|arrows| arrows.len())
                .unwrap_or(&trail[0].arrows);
            let states = self.study.outlook(meter)?.count.to_u64();
            let effort = match aim == Aim::Any
                || states.is_some_and(|states| states <= MOST_STATES_FOR_A_PROOF)
            {
                true => self.effort(ARROWS_FOR_WAITS),
                false => self.effort(ARROWS_BELOW_THE_KNEE),
            };
            let fewer = fewer_for_a_solution(plant, self.ideal, known.clone(), effort, meter)?;
            if fewer.is_proved {
                self.trade.prove(aim, fewer.arrows.len());
            }
            if fewer.arrows.len() < known.len() {
                let informed = plant.informed(&fewer.arrows, meter)?;
                let mut search = search(plant.on(&informed), self.ideal, meter)?;
                search.decide(meter)?;
                trail.extend(Stage::of(&*search, &fewer.arrows, meter)?);
            }
        }
        Ok(trail.split_off(1))
    }

    fn is_free(&self, aim: Aim) -> bool {
        self.trade
            .best_for(aim)
            .is_some_and(|offer| offer.arrows() == 0)
    }

    /// Makes an offer of each stage that beats those with fewer arrows. Those from the knee on,
    /// where people choose, come first, and the nearest of them are improved.
    fn take_up(&mut self, trail: &[Stage]) -> Metered<()> {
        let mut stages = Vec::from_iter(trail);
        stages.sort_by_key(|stage| (stage.arrows.len(), &stage.score));
        let mut best = None;
        stages.retain(|stage| {
            let is_better = best.is_none_or(|best| &stage.score < best);
            best = if is_better { Some(&stage.score) } else { best };
            is_better
        });
        let least = stages.last().map(|stage| stage.score.losses());
        let knee = stages
            .iter()
            .position(|stage| Some(stage.score.losses()) == least);
        stages.rotate_left(knee.unwrap_or(0));
        let (ideal, meter) = (self.ideal, self.meter);
        let usual = self.effort(IMPROVING_A_STAGE);
        let mut left = self.effort(IMPROVING_STAGES);
        for stage in stages {
            let (start, effort) = (meter.used(), usual.min(left));
            self.add(self.plant.system, &stage.arrows, |best| {
                improved(best, ideal, stage, effort, meter)
            })?;
            left = left.saturating_sub(meter.used() - start);
        }
        Ok(())
    }

    /// Adds what `task` hands in for `system` on these further arrows, even if it is then stopped.
    fn add(
        &mut self,
        system: &System,
        arrows: &Arrows,
        task: impl FnOnce(&mut Incumbent<'_>) -> Metered<()>,
    ) -> Metered<()> {
        let (informed, start) = (
            system.with_arrows(arrows.iter().copied()),
            self.meter.used(),
        );
        let mut quiet = |_: &Solution| ();
        let mut incumbent = Incumbent::new(&informed, self.study, Prefer::Lively, &mut quiet);
        let ending = task(&mut incumbent);
        if let Some(found) = incumbent.best {
            let offer = self.offer(found.beyond(self.plant.system));
            log::info!(
                "an offer of {} arrows: {} states, {:?} can die, waits of {} characters, for {}",
                offer.arrows(),
                offer.solution.states(),
                offer.solution.liveness().map(|lost| lost.can_die.len()),
                offer.solution.longest_wait(),
                Spent(self.meter.used() - start)
            );
            self.trade.add(offer);
        }
        ending.and_then(|()| self.meter.charge(0))
    }

    fn offer(&self, solution: Solution) -> Offer {
        let keeps_all = solution.keeps_all() == Some(true);
        let count = || {
            let supervisor = self
                .plant
                .supervisor_of(solution.controller(), self.meter)?;
            Metered::Ok(
                self.plant
                    .moves(&supervisor, self.meter)?
                    .share_of(&self.moves),
            )
        };
        let moves = if keeps_all { Some(1.0) } else { count().ok() };
        let is_needed = |&label: &LabelId| self.lively.interactions[label].keep_alive;
        let lost = solution.liveness();
        Offer {
            moves,
            keeps_alive: keeps_all || lost.is_some_and(|lost| !lost.can_die.iter().any(is_needed)),
            fires_all: keeps_all || lost.is_some_and(|lost| lost.never_fires == self.silent),
            solution,
        }
    }
}

fn score_of(solution: &Solution) -> Option<Score> {
    let lost = solution.liveness()?;
    Some(Score {
        silent: lost.never_fires.len(),
        dying: lost.can_die.len(),
        states: Reverse(solution.states().clone()),
    })
}

/// Hands in a stage, and what `effort` finds that is better on its arrows.
fn improved(
    best: &mut Incumbent<'_>,
    ideal: &Supervisor,
    stage: &Stage,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let plant = best.plant(meter)?;
    // A wait that only keeps something alive is not needless here.
    let write = |supervisor: &Supervisor, best: &Incumbent<'_>| {
        written(
            plant.on(&plant.keeping_alive(supervisor, meter)?),
            supervisor,
            best,
            meter,
        )
    };
    best.start_with(write(&stage.supervisor, best)?, meter)?;
    if effort == 0 {
        return Ok(());
    }
    let mut search = search(plant, ideal, meter)?;
    meter.within(effort, || {
        search.adopt(&stage.supervisor, meter)?;
        search.climb(WAIT_PATIENCE / 10, meter)
    })?;
    if search.score().is_some_and(|score| *score < stage.score)
        && let Some(better) = search.supervisor(meter)?
    {
        best.offer(write(&better, best)?, meter)?;
    }
    offer_shorter(best, effort, meter)
}

/// The nearest solution to `found` that has shorter waits, on no more arrows and with no less alive.
pub(crate) fn shortened(
    study: &Study<'_>,
    found: &Controller,
    budget: Work,
    meter: &Meter<'_>,
) -> Metered<Option<Solution>> {
    let plant = study.plant(meter)?;
    let mut supervisor = plant.supervisor_of(found, meter)?;
    let lively = plant.keeping_alive(&supervisor, meter)?;
    let informed = lively.with_arrows(found.missing_arrows(plant.system));
    let plant = plant.on(&informed);
    meter.enter(Phase::Improving);
    meter.within(budget, || shorten(plant, &mut supervisor, 0.0, meter))?;
    let mut quiet = |_: &Solution| ();
    let mut best = Incumbent::new(&informed, study, Prefer::Lively, &mut quiet);
    best.start_with(written(plant, &supervisor, &best, meter)?, meter)?;
    Ok(match best.conclude(Ok(())) {
        Synthesis::Solved(shorter) => Some(shorter.beyond(study.system())),
        _ => None,
    })
}
