//! The best solution so far. Every candidate passes the verifier here, on its way in.

use std::cmp::Reverse;

use crate::control::Phase;
use crate::model::{Controller, Rule, System};
use crate::symbolic::{Count, Machine};
use crate::synth::effort::{ABOUT_AS_MUCH, BRIEF_LOOK, IDEAL, LIVENESS_PER_VERIFYING, Spent};
use crate::synth::ideal::{Plant, Study};
use crate::synth::options::Prefer;
use crate::synth::solution::{IdealShare, Solution, Synthesis};
use crate::verify::assess;
use crate::work::{Halt, Meter, Metered, Work};

/// How many interactions a solution loses. Less is better, from the first field on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Loss {
    pub silent: usize,
    pub dying: usize,
}

impl Loss {
    pub const NOTHING: Self = Self {
        silent: 0,
        dying: 0,
    };

    /// A solution whose cost is not known yet counts as the worst.
    pub fn of(solution: &Solution) -> Self {
        let liveness = solution.liveness();
        Self {
            silent: liveness.map_or(usize::MAX, |l| l.never_fires.len()),
            dying: liveness.map_or(usize::MAX, |l| l.can_die.len()),
        }
    }
}

pub(crate) struct Incumbent<'a> {
    pub system: &'a System,
    pub study: &'a Study<'a>,
    pub prefer: Prefer,
    pub best: Option<Solution>,
    /// Whether some stage had to stop at its budget.
    pub out_of_effort: bool,
    announce: &'a mut dyn FnMut(&Solution),
}

impl<'a> Incumbent<'a> {
    /// `system` may differ from the studied one in its arrows.
    pub fn new(
        system: &'a System,
        study: &'a Study<'a>,
        prefer: Prefer,
        announce: &'a mut dyn FnMut(&Solution),
    ) -> Self {
        Self {
            system,
            study,
            prefer,
            best: None,
            out_of_effort: false,
            announce,
        }
    }

    pub fn plant(&self, meter: &Meter<'_>) -> Metered<Plant<'a>> {
        Ok(self.study.plant(meter)?.on(self.system))
    }

    /// Takes the first solution, and then works out its cost.
    pub fn start_with(
        &mut self,
        controller: impl Into<Controller>,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let Self { system, study, .. } = *self;
        let controller = controller.into();
        meter.enter(Phase::Verifying);
        let start = meter.used();
        let mut accepted =
            assess(&study.exploration, system, &controller, meter)?.ok_or_else(rejected)?;
        self.keep(
            Solution::new(system, controller, accepted.assessment()),
            accepted.machine(),
            meter,
        )?;
        let verifying = meter.used() - start;
        log::info!("verified for {}", Spent(verifying));
        let budget = match self.prefer {
            Prefer::First if LIVENESS_PER_VERIFYING * verifying > BRIEF_LOOK => return Ok(()),
            Prefer::First => BRIEF_LOOK,
            _ => Work::MAX,
        };
        meter.enter(Phase::Liveness);
        meter.within(budget, || {
            let assessment = accepted.with_liveness(meter)?;
            if let Some(best) = &mut self.best {
                if best.controller().is_empty() {
                    study.know_uncontrolled(&assessment);
                }
                best.assessment = assessment;
            }
            study.uncontrolled(meter)
        })?;
        log::info!(
            "its cost is known for {}",
            Spent(meter.used() - start - verifying)
        );
        self.restate(meter)
    }

    /// Works out the ideal, so that this solution and all later ones say how much of it they keep.
    pub fn measure(&mut self, effort: u32, meter: &Meter<'_>) -> Metered<()> {
        let budget = if self.prefer == Prefer::First {
            BRIEF_LOOK
        } else {
            IDEAL * Work::from(effort)
        };
        meter.within(budget, || self.study.outlook(meter))?;
        self.restate(meter)
    }

    /// Tells of the best solution again, with all that has become known.
    fn restate(&mut self, meter: &Meter<'_>) -> Metered<()> {
        self.best
            .take()
            .map_or(Ok(()), |best| self.keep(best, None, meter))
    }

    /// The candidate as a solution, with its cost; `None` if it is no solution.
    pub fn judge(
        &self,
        controller: impl Into<Controller>,
        meter: &Meter<'_>,
    ) -> Metered<Option<Solution>> {
        let controller = controller.into();
        let Some(mut accepted) = assess(&self.study.exploration, self.system, &controller, meter)?
        else {
            return Ok(None);
        };
        let assessment = accepted.with_liveness(meter)?;
        Ok(Some(Solution::new(self.system, controller, assessment)))
    }

    /// Offers what a search holds to be a solution, and says whether it is the new best.
    pub fn offer(&mut self, controller: impl Into<Controller>, meter: &Meter<'_>) -> Metered<bool> {
        self.consider(controller, meter)?.ok_or_else(rejected)
    }

    /// Like `offer`, for what may be no solution; then the answer is `None`.
    pub fn consider(
        &mut self,
        controller: impl Into<Controller>,
        meter: &Meter<'_>,
    ) -> Metered<Option<bool>> {
        let controller = controller.into();
        let is_known =
            |best: &Solution| best.liveness().is_some() && *best.controller() == controller;
        if self.best.as_ref().is_some_and(is_known) {
            return Ok(Some(false));
        }
        let solution = self.judge(controller, meter)?;
        solution.map(|it| self.weigh(it, meter)).transpose()
    }

    /// Keeps a solution that has been judged, and says so, if it is the new best.
    pub fn weigh(&mut self, solution: Solution, meter: &Meter<'_>) -> Metered<bool> {
        let better = self.best.as_ref().is_none_or(|best| {
            reads_better(&solution, best)
                || !reads_better(best, &solution) && self.rank(&solution) < self.rank(best)
        });
        if better {
            self.keep(solution, None, meter)?;
        }
        Ok(better)
    }

    fn keep(
        &mut self,
        solution: Solution,
        controlled: Option<&Machine>,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let best = self.best.insert(solution);
        best.uncontrolled = self.study.known_uncontrolled().cloned();
        if let Some(outlook) = self.study.known_outlook().filter(|_| best.ideal.is_none()) {
            let is_kept =
                self.study
                    .is_kept_by(best.controller(), controlled, best.states(), meter)?;
            best.ideal = Some(IdealShare {
                states: outlook.count.clone(),
                is_kept,
            });
        }
        (self.announce)(best);
        Ok(())
    }

    /// Less is better.
    fn rank<'s>(
        &self,
        solution: &'s Solution,
    ) -> (Option<usize>, Loss, Reverse<&'s Count>, usize, usize) {
        let Controller { rules, waits } = solution.controller();
        let conditions = rules
            .iter()
            .map(|rule| rule.low.at.len() + rule.high.at.len());
        (
            (self.prefer == Prefer::Fewest).then_some(rules.len() + waits.len()),
            Loss::of(solution),
            Reverse(solution.states()),
            rules.len() + waits.len(),
            conditions.sum(),
        )
    }

    /// Runs one stage of a search on a budget, and logs what it cost and gained.
    pub fn stage<T>(
        &mut self,
        name: &str,
        budget: Work,
        meter: &Meter<'_>,
        task: impl FnOnce(&mut Self) -> Metered<T>,
    ) -> Metered<Option<T>> {
        let start = meter.used();
        let result = meter.within(budget, || task(self))?;
        self.out_of_effort |= result.is_none();
        if let Some(best) = &self.best {
            let Loss { silent, dying } = Loss::of(best);
            log::info!(
                "{name}: {}{}; {silent} never fire, {dying} can die, {} states, {} rules, {} waits",
                Spent(meter.used() - start),
                if result.is_none() { ", all it had" } else { "" },
                best.states(),
                best.rules().len(),
                best.waits().len(),
            );
        }
        Ok(result)
    }

    pub fn rules(&self) -> &[Rule] {
        self.best
            .as_ref()
            .map_or(&[], |best| &best.controller().rules)
    }

    /// The answer once the search has ended, for whatever reason. A stop keeps the best so far.
    pub fn conclude(self, ending: Metered<()>) -> Synthesis {
        match (self.best, ending) {
            (Some(mut best), ending) => {
                best.cut_short = ending.err().map(Into::into);
                best.out_of_effort = self.out_of_effort;
                Synthesis::Solved(Box::new(best))
            }
            (None, Ok(())) => Synthesis::Impossible,
            (None, Err(halt)) => Synthesis::Unknown(halt.into()),
        }
    }
}

/// Whether `short` keeps about as much as `long`, whose waits are too long to review, with clearly
/// shorter ones. Every state is more than nearly every state.
fn reads_better(short: &Solution, long: &Solution) -> bool {
    let is_whole = long.ideal_states() == Some(long.states());
    let share = if is_whole { 1.0 } else { ABOUT_AS_MUCH };
    let (length, other) = (short.longest_wait(), long.longest_wait());
    short.rules().is_empty()
        && long.is_long()
        && (!short.is_long() || 4 * length <= 3 * other)
        && Loss::of(short) == Loss::of(long)
        && short.states().share_of(long.states()) >= share
}

fn rejected() -> Halt {
    Halt::internal("the verifier rejected what the search had found")
}
