//! The best solution so far. Every candidate passes the verifier here, on its way in.

use super::{Prefer, Solution, Synthesis};
use crate::control::Phase;
use crate::model::{Rule, System};
use crate::verify::{Exploration, Liveness, assess};
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work};

/// What `Prefer::First` will spend on telling the cost of its answer.
const BRIEF_LOOK: Work = 20 * MILLISECOND;

/// Less is better, from left to right.
pub(super) type Score = [usize; 3];

pub(super) struct Keeper<'a> {
    pub system: &'a System,
    exploration: &'a Exploration<'a>,
    prefer: Prefer,
    without_rules: Option<Liveness>,
    pub best: Option<Solution>,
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
            announce,
        }
    }

    /// Takes the first solution, and then works out its cost.
    pub fn start_with(&mut self, rules: Vec<Rule>, meter: &Meter<'_>) -> Metered<()> {
        meter.enter(Phase::Verifying);
        let start = meter.used();
        let (system, exploration) = (self.system, self.exploration);
        let mut accepted = assess(exploration, system, &rules, meter)?.ok_or_else(rejected)?;
        self.keep(Solution::new(system, rules.clone(), accepted.assessment()));
        let budget = match self.prefer {
            // The cost takes several times the work of verifying, and a look that fails is wasted.
            Prefer::First if 3 * (meter.used() - start) > BRIEF_LOOK => return Ok(()),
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
        let Some(mut accepted) = assess(self.exploration, self.system, &rules, meter)? else {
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
            .is_none_or(|best| self.score(&solution) < self.score(best));
        if better {
            self.keep(solution);
        }
        Ok(Some(better))
    }

    pub fn keep(&mut self, mut solution: Solution) {
        solution.without_rules.clone_from(&self.without_rules);
        (self.announce)(self.best.insert(solution));
    }

    pub fn score(&self, solution: &Solution) -> Score {
        let liveness = solution.liveness();
        let [silent, dying] =
            liveness.map_or([usize::MAX; 2], |l| [l.never_fires.len(), l.can_die.len()]);
        match self.prefer {
            Prefer::Fewest => [solution.rules.len(), silent, dying],
            _ => [silent, dying, solution.rules.len()],
        }
    }

    pub fn rules(&self) -> &[Rule] {
        self.best.as_ref().map_or(&[], |best| &best.resolved)
    }

    /// The answer once the search has ended, for whatever reason. A stop keeps the best so far.
    pub fn conclude(self, ending: Metered<()>) -> Synthesis {
        match (self.best, ending) {
            (Some(mut best), ending) => {
                best.cut_short = ending.err().map(Into::into);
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
