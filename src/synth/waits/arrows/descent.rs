//! Backward elimination of arrows: from a supervisor and its arrows, to one on fewer, and so on.
//!
//! A step gives one arrow up, or two for one that tells much the same. Its *loss* is estimated
//! without a fixpoint, as the share of kept moves that then look like moves which must wait. Only
//! the steps that lose least are played out, by dives. Stages are compared in the order of
//! `Prefer::Lively`, so everything stays alive for as long as some step allows it.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::fewest::{Arrows, Link};
use crate::model::LabelId;
use crate::symbolic::States;
use crate::synth::effort::{
    ANY_STEP, ARROWS_PER_STRIDE, BETTER_STEP, SMALL_LOSS, STEPS_PER_INTERACTION, Spent, WIDENING,
};
use crate::synth::ideal::{Plant, Supervisor};
use crate::synth::waits::partial::{Score, Searching, on_sets, widened};
use crate::work::{Meter, Metered, Work};

/// The loss of an interaction that keeps no move.
const TOTAL_LOSS: f64 = 20.0;

/// A supervisor that waits can carry out on these further arrows.
#[derive(Clone)]
pub(crate) struct Stage {
    pub arrows: Arrows,
    pub supervisor: Supervisor,
    pub score: Score,
}

impl Stage {
    /// The best that a search has found.
    pub fn of(search: &dyn Searching, arrows: &Arrows, meter: &Meter<'_>) -> Metered<Option<Self>> {
        let found = search.score().cloned().zip(search.supervisor(meter)?);
        Ok(found.map(|(score, supervisor)| Self {
            arrows: arrows.clone(),
            supervisor,
            score,
        }))
    }
}

fn better(first: Option<Stage>, second: Option<Stage>) -> Option<Stage> {
    first
        .into_iter()
        .chain(second)
        .min_by(|a, b| a.score.cmp(&b.score))
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    dropped: Vec<Link>,
    added: Option<Link>,
}

impl Step {
    fn take(&self, arrows: &mut Arrows) {
        arrows.retain(|arrow| !self.dropped.contains(arrow));
        arrows.extend(self.added);
    }
}

struct Estimate {
    /// Infinite once the step has been played out and has failed.
    loss: f64,
    /// Arrows that would tell apart some of what the step confuses.
    substitutes: BTreeSet<Link>,
    /// The interactions whose participants it concerns.
    labels: BTreeSet<LabelId>,
}

/// Where an interaction must wait and the drawn arrows do not tell; and where it goes.
type Dilemma = (States, States);

struct Descent<'a> {
    /// The plant as it is, and with all that is alive in the ideal as a demand.
    plant: Plant<'a>,
    lively: Plant<'a>,
    ideal: &'a Stage,
    stage: Stage,
    /// What the dives of one step may cost. One that fails can take many times as long as others.
    dive_budget: Work,
    /// An estimate stands until a step concerns one of its interactions.
    estimates: BTreeMap<Step, Estimate>,
}

/// Adds stages with fewer and fewer arrows to the `trail`, which starts with the ideal. It ends
/// when no step leaves a solution that beats the one on the `drawn` arrows, or `budget` is spent.
/// Returns whether that was enough.
pub(crate) fn descend(
    [plant, lively]: [Plant<'_>; 2],
    trail: &mut Vec<Stage>,
    drawn: Option<&Score>,
    budget: Work,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let ideal = &trail[0].clone();
    let mut descent = Descent {
        plant,
        lively,
        ideal,
        stage: ideal.clone(),
        dive_budget: budget / 8,
        estimates: BTreeMap::new(),
    };
    let end = meter.used().saturating_add(budget);
    let steps = || {
        let mut is_late = false;
        while !descent.stage.arrows.is_empty() {
            let (start, before) = (meter.used(), descent.stage.arrows.len());
            let mut stage = descent.step(is_late, meter)?;
            let losses = descent.stage.score.losses();
            let is_stuck = descent.is_lively()
                && stage
                    .as_ref()
                    .is_none_or(|next| next.score.losses() > losses);
            if is_stuck && descent.widen(meter)? {
                trail.push(descent.stage.clone());
                stage = descent.step(is_late, meter)?;
            }
            let Some(stage) = stage.filter(|stage| drawn.is_none_or(|drawn| stage.score < *drawn))
            else {
                break;
            };
            let (cost, left) = (meter.used() - start, stage.arrows.len());
            log::info!("{left} arrows: {}, for {}", stage.score, Spent(cost));
            let needed = cost * left as Work / (before - left) as Work;
            is_late = needed > 2 * end.saturating_sub(meter.used());
            descent.go_to(stage);
            trail.push(descent.stage.clone());
        }
        Ok(())
    };
    Ok(meter.within(budget, steps)?.is_some())
}

impl Descent<'_> {
    /// If it `is_late`, it takes more steps at once.
    fn step(&mut self, is_late: bool, meter: &Meter<'_>) -> Metered<Option<Stage>> {
        let drops = self.stage.arrows.iter().map(|&arrow| Step {
            dropped: vec![arrow],
            added: None,
        });
        let mut steps: Vec<Step> = drops.collect();
        self.estimate(&steps, meter)?;
        if (steps.iter()).all(|step| self.estimates[step].loss > SMALL_LOSS) {
            let merges = self.merges(&steps);
            self.estimate(&merges, meter)?;
            steps.extend(merges);
        }
        steps.retain(|step| self.estimates[step].loss.is_finite());
        steps.sort_by(|a, b| self.estimates[a].loss.total_cmp(&self.estimates[b].loss));

        let losses = self.stage.score.losses();
        let is_as_lively = |stage: &Stage| stage.score.losses() <= losses;
        let mut batch = self.batch(&steps, is_late);
        while batch.len() > 1 {
            if let Some(found) = self.play(&batch, meter)?.filter(is_as_lively) {
                return Ok(Some(found));
            }
            batch.truncate(batch.len() / 2);
        }
        let (start, mut best) = (meter.used(), None);
        for step in &steps {
            let found = self.play(&[step], meter)?;
            if let Some(estimate) = self.estimates.get_mut(step) {
                estimate.loss += match &found {
                    Some(found) if is_as_lively(found) => 0.0,
                    Some(_) => TOTAL_LOSS,
                    None => f64::INFINITY,
                };
            }
            best = better(best, found);
            let budget = match &best {
                Some(best) if best.score <= self.stage.score => 0,
                Some(best) if is_as_lively(best) || !self.is_lively() => BETTER_STEP,
                _ => ANY_STEP,
            };
            if meter.used() - start > budget {
                break;
            }
        }
        Ok(best)
    }

    /// Sheds the waits that the stage does not need, and says whether that has gained anything.
    fn widen(&mut self, meter: &Meter<'_>) -> Metered<bool> {
        let Stage {
            arrows,
            supervisor,
            score,
        } = &self.stage;
        let system = self.plant.informed(arrows, meter)?;
        let start = meter.used();
        let search = widened(
            self.plant.on(&system),
            &self.ideal.supervisor,
            supervisor,
            WIDENING,
            meter,
        )?;
        let wider = Stage::of(&*search, arrows, meter)?.filter(|wider| wider.score < *score);
        let has_gained = wider.is_some();
        if let Some(wider) = wider {
            self.estimates.clear();
            self.stage = wider;
        }
        log::info!(
            "widened: {}, for {}",
            self.stage.score,
            Spent(meter.used() - start)
        );
        Ok(has_gained)
    }

    fn is_lively(&self) -> bool {
        self.stage.score.losses() <= self.ideal.score.losses()
    }

    /// Two arrows for one that can stand in for both.
    fn merges(&self, drops: &[Step]) -> Vec<Step> {
        let mut replaced: BTreeMap<Link, Vec<Link>> = BTreeMap::new();
        for step in drops {
            for &substitute in self.estimates[step]
                .substitutes
                .difference(&self.stage.arrows)
            {
                replaced
                    .entry(substitute)
                    .or_default()
                    .extend(&step.dropped);
            }
        }
        let mut merges = Vec::new();
        for (added, arrows) in replaced {
            for (index, &first) in arrows.iter().enumerate() {
                merges.extend(arrows[index + 1..].iter().map(|&second| Step {
                    dropped: vec![first, second],
                    added: Some(added),
                }));
            }
        }
        merges
    }

    /// The first of the sorted steps, and others that lose about as little. Estimates do not add
    /// up, so few of them may concern one interaction.
    fn batch<'s>(&self, steps: &'s [Step], is_late: bool) -> Vec<&'s Step> {
        let least = steps.first().map_or(0.0, |step| self.estimates[step].loss);
        let (most_loss, stride) = match is_late {
            true => (TOTAL_LOSS / 2.0, 3),
            false => (2.0 * least + SMALL_LOSS, ARROWS_PER_STRIDE),
        };
        let (mut concerned, mut used) = (BTreeMap::new(), Arrows::new());
        let fitting = steps.iter().filter(|&step| {
            let Estimate { loss, labels, .. } = &self.estimates[step];
            let room = if *loss < SMALL_LOSS {
                STEPS_PER_INTERACTION
            } else {
                1
            };
            let fits = *loss <= most_loss
                && labels
                    .iter()
                    .all(|label| concerned.get(label).is_none_or(|&count| count < room))
                && !step.dropped.iter().any(|arrow| used.contains(arrow));
            if fits {
                used.extend(&step.dropped);
                labels
                    .iter()
                    .for_each(|&label| *concerned.entry(label).or_insert(0) += 1);
            }
            fits
        });
        fitting.take(self.stage.arrows.len() / stride).collect()
    }

    /// Two dives, side by side. One goes on from the stage before, and then sheds the waits that
    /// have become needless. The other starts afresh from the ideal. Each finds what the other misses.
    fn play(&self, steps: &[&Step], meter: &Meter<'_>) -> Metered<Option<Stage>> {
        let mut arrows = self.stage.arrows.clone();
        steps.iter().for_each(|step| step.take(&mut arrows));
        let dive = |plant: Plant<'_>, from: &Stage, meter: &Meter<'_>| {
            let system = plant.informed(&arrows, meter)?;
            let mut search = on_sets(plant.on(&system), &from.supervisor);
            search.guess(meter)?;
            Stage::of(&*search, &arrows, meter)
        };
        let adopted = |known: Option<Stage>, meter: &Meter<'_>| {
            let Some(narrow) = known.as_ref().filter(|known| {
                known.score > self.stage.score && known.score.losses() <= self.stage.score.losses()
            }) else {
                return Ok(known);
            };
            let system = self.plant.informed(&arrows, meter)?;
            let mut search = on_sets(self.plant.on(&system), &self.ideal.supervisor);
            search.adopt(&narrow.supervisor, meter)?;
            Ok(better(known, Stage::of(&*search, &arrows, meter)?))
        };
        let start = meter.used();
        let is_free = steps.iter().all(|&step| self.estimates[step].loss == 0.0);
        let dives = &[false, true][..if is_free { 1 } else { 2 }];
        let found = meter.each(dives, |&is_fresh, meter| {
            let found = meter.within(self.dive_budget, || match is_fresh {
                true => dive(self.plant, self.ideal, meter),
                false => adopted(dive(self.plant, &self.stage, meter)?, meter),
            });
            found.map(Option::flatten)
        })?;
        let found = found.into_iter().fold(None, better);
        // What still fires and can die may have been led into a trap, which a demand would avoid.
        let (silent, dying) = self.stage.score.losses();
        if self.is_lively()
            && found
                .as_ref()
                .is_some_and(|found| found.score.silent <= silent && found.score.dying > dying)
        {
            let budget = 4 * (meter.used() - start);
            let lively = meter.within(budget, || dive(self.lively, &self.stage, meter))?;
            return Ok(better(found, lively.flatten()));
        }
        Ok(found)
    }

    fn go_to(&mut self, stage: Stage) {
        let changed = self.concerned(self.stage.arrows.symmetric_difference(&stage.arrows));
        let is_cheap = stage.arrows.len() <= 2 * ARROWS_PER_STRIDE;
        self.estimates.retain(|_, estimate| {
            estimate.labels.is_disjoint(&changed) && !(is_cheap && estimate.loss < TOTAL_LOSS)
        });
        self.stage = stage;
    }

    fn concerned<'l>(&self, arrows: impl Iterator<Item = &'l Link>) -> BTreeSet<LabelId> {
        let system = self.plant.system;
        let hosts: BTreeSet<_> = arrows.map(|&(_, to)| system.host_of(to)).collect();
        let hears = |&by| hosts.contains(&system.host_of(by));
        let is_concerned = |&label: &LabelId| self.plant.holders(label).iter().any(hears);
        system.labels().filter(is_concerned).collect()
    }

    fn estimate(&mut self, steps: &[Step], meter: &Meter<'_>) -> Metered<()> {
        let (plant, supervisor) = (self.plant, &self.stage.supervisor);
        let new = steps
            .iter()
            .filter(|step| !self.estimates.contains_key(step));
        let new: Vec<&Step> = new.collect();
        let mut labels = self.concerned(new.iter().flat_map(|step| &step.dropped));
        labels.retain(|&label| !supervisor.held[label].is_empty());
        let mut dilemmas = meter.each(&Vec::from_iter(labels), |&label, meter| {
            let going = plant.going(supervisor, label, meter)?;
            let held = plant.unobservable(label, &supervisor.held[label], &going, meter)?;
            Ok((label, (held, going)))
        })?;
        dilemmas.retain(|(_, (held, _))| !held.is_empty());
        let dilemmas = BTreeMap::from_iter(dilemmas);
        let estimates = meter.each(&new, |step, meter| self.weigh(step, &dilemmas, meter))?;
        self.estimates
            .extend(new.into_iter().cloned().zip(estimates));
        Ok(())
    }

    /// Shares multiply, so their logarithms are added up. That also makes the last moves of an
    /// interaction dear.
    fn weigh(
        &self,
        step: &Step,
        dilemmas: &BTreeMap<LabelId, Dilemma>,
        meter: &Meter<'_>,
    ) -> Metered<Estimate> {
        let mut arrows = self.stage.arrows.clone();
        step.take(&mut arrows);
        let system = self.plant.informed(&arrows, meter)?;
        let (plant, mut rng) = (self.plant.on(&system), Rng::with_seed(1));
        let mut estimate = Estimate {
            loss: 0.0,
            substitutes: BTreeSet::new(),
            labels: self.concerned(step.dropped.iter().chain(&step.added)),
        };
        for label in self.concerned(step.dropped.iter()) {
            let Some((held, going)) = dilemmas.get(&label) else {
                continue;
            };
            let pressing = plant.unobservable(label, held, going, meter)?;
            let Some(state) = plant.encoding.sample(&pressing, &mut rng) else {
                continue;
            };
            let (all, mut kept) = (going.count(meter)?, 0.0_f64);
            for &by in plant.holders(label) {
                let left = going.minus(&plant.observed(&pressing, by, meter)?, meter)?;
                kept = kept.max(left.count(meter)?.share_of(&all));
            }
            estimate.loss += (-kept.ln()).min(TOTAL_LOSS);
            if step.added.is_none() {
                for twin in plant.twins(label, &state, going, meter)? {
                    estimate.substitutes.extend(twin.arrows(&system));
                }
            }
        }
        Ok(estimate)
    }
}
