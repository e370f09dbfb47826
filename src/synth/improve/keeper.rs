//! The best solution so far. Every candidate passes the verifier here, on its way in.

use std::cmp::Reverse;

use crate::control::Phase;
use crate::model::{Rule, System};
use crate::symbolic::Count;
use crate::synth::effort::{BRIEF_LOOK, LIVENESS_PER_VERIFYING, Spent};
use crate::synth::options::Prefer;
use crate::synth::solution::{Solution, Synthesis};
use crate::verify::{Exploration, Liveness, assess};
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

pub(crate) struct Keeper<'a> {
    pub system: &'a System,
    exploration: &'a Exploration<'a>,
    pub prefer: Prefer,
    without_rules: Option<Liveness>,
    pub best: Option<Solution>,
    /// Whether some stage had to stop at its budget.
    pub out_of_effort: bool,
    announce: &'a mut dyn FnMut(&Solution),
}

impl<'a> Keeper<'a> {
    /// `system` may differ from the explored one in its arrows.
    pub fn new(
        system: &'a System,
        exploration: &'a Exploration<'a>,
        prefer: Prefer,
        announce: &'a mut dyn FnMut(&Solution),
    ) -> Self {
        Self {
            system,
            exploration,
            prefer,
            without_rules: None,
            best: None,
            out_of_effort: false,
            announce,
        }
    }

    /// Takes the first solution, and then works out its cost.
    pub fn start_with(&mut self, rules: Vec<Rule>, meter: &Meter<'_>) -> Metered<()> {
        meter.enter(Phase::Verifying);
        let start = meter.used();
        let Self {
            system,
            exploration,
            ..
        } = *self;
        let mut accepted = assess(exploration, system, &crate::model::Controller::of_rules(&rules), meter)?.ok_or_else(rejected)?;
        self.keep(Solution::new(system, rules.clone(), accepted.assessment()));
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
            self.best = Some(Solution::new(system, rules, assessment));
            self.without_rules = Some(exploration.liveness_without_rules(meter)?);
            Ok(())
        })?;
        if let Some(best) = self.best.take() {
            self.keep(best);
        }
        Ok(())
    }

    /// The candidate as a solution, with its cost; `None` if it is no solution.
    pub fn judge(&self, rules: Vec<Rule>, meter: &Meter<'_>) -> Metered<Option<Solution>> {
        let Some(mut accepted) = assess(self.exploration, self.system, &crate::model::Controller::of_rules(&rules), meter)? else {
            return Ok(None);
        };
        let assessment = accepted.with_liveness(meter)?;
        Ok(Some(Solution::new(self.system, rules, assessment)))
    }

    /// Goes on from a solution that another keeper has verified.
    pub fn resume(&mut self, solution: Solution) {
        self.without_rules.clone_from(&solution.without_rules);
        self.best = Some(solution);
    }

    /// Offers rules that a search holds to be a solution, and says whether they are the new best.
    pub fn offer(&mut self, rules: Vec<Rule>, meter: &Meter<'_>) -> Metered<bool> {
        self.consider(rules, meter)?.ok_or_else(rejected)
    }

    /// Like `offer`, for rules that may be no solution; then the answer is `None`.
    pub fn consider(&mut self, rules: Vec<Rule>, meter: &Meter<'_>) -> Metered<Option<bool>> {
        if self
            .best
            .as_ref()
            .is_some_and(|best| best.resolved == rules)
        {
            return Ok(Some(false));
        }
        let Some(solution) = self.judge(rules, meter)? else {
            return Ok(None);
        };
        let better = self
            .best
            .as_ref()
            .is_none_or(|best| self.rank(&solution) < self.rank(best));
        if better {
            self.keep(solution);
        }
        Ok(Some(better))
    }

    fn keep(&mut self, mut solution: Solution) {
        solution.without_rules.clone_from(&self.without_rules);
        (self.announce)(self.best.insert(solution));
    }

    /// Less is better.
    fn rank<'s>(
        &self,
        solution: &'s Solution,
    ) -> (Option<usize>, Loss, Reverse<&'s Count>, usize, usize) {
        let rules = &solution.resolved;
        let conditions = rules
            .iter()
            .map(|rule| rule.low.at.len() + rule.high.at.len());
        (
            (self.prefer == Prefer::Fewest).then_some(rules.len()),
            Loss::of(solution),
            Reverse(solution.states()),
            rules.len(),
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
                "{name}: {}{}; {silent} never fire, {dying} can die, {} states, {} rules",
                Spent(meter.used() - start),
                if result.is_none() { ", all it had" } else { "" },
                best.states(),
                best.resolved.len(),
            );
        }
        Ok(result)
    }

    pub fn rules(&self) -> &[Rule] {
        self.best.as_ref().map_or(&[], |best| &best.resolved)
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

fn rejected() -> Halt {
    Halt::internal("the verifier rejected rules that the search had found")
}
