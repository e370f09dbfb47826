//! What runs on the background thread, and what it sends back.

use std::sync::Arc;

use crate::control::{Control, Phase, Stop};
use crate::game::{Cause, explain, explain_briefly};
use crate::model::{Priority, Rule, System};
use crate::synth::{Options, Solution, Synthesis, another, suggest, synthesise_with};
use crate::verify::{Exploration, Liveness, Verdict, Verification, closed_order, verify};
use crate::work::Meter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Check,
    /// A check that nobody asked for, after an edit.
    Recheck,
    Synthesise,
    Another,
    Suggest,
}

/// What is known about a model with its stored rules.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Solved(Box<Solution>),
    /// The liveness with and without the rules follows a safe verdict.
    Checked(Box<Verification>, Option<Box<[Liveness; 2]>>),
    /// The cause follows the verdict.
    Impossible(Option<Arc<Cause>>),
    Unknown(Stop),
    Failed(String),
}

impl Finding {
    /// Whether the stored rules are a solution.
    pub fn is_safe(&self) -> bool {
        match self {
            Self::Solved(_) => true,
            Self::Checked(verification, _) => verification.verdict() == Verdict::Safe,
            Self::Impossible(_) | Self::Unknown(_) | Self::Failed(_) => false,
        }
    }

    /// Under the rules and, if known, without them.
    pub fn liveness(&self) -> Option<(&Liveness, Option<&Liveness>)> {
        match self {
            Self::Solved(solution) => {
                Some((solution.liveness()?, solution.liveness_without_rules()))
            }
            Self::Checked(_, Some(both)) => Some((&both[0], Some(&both[1]))),
            _ => None,
        }
    }
}

pub(super) enum Answer {
    Found(Finding),
    Suggested(Synthesis),
    NothingNew,
}

pub(super) struct Order {
    pub task: Task,
    pub system: Arc<System>,
    pub rules: Vec<Rule>,
    pub options: Options,
    /// The solutions that the user has had already.
    pub seen: Vec<Vec<Priority>>,
}

impl Order {
    pub fn run(&self, control: &Control, interim: &dyn Fn(Answer)) -> Answer {
        let solved = |solution: &Solution| {
            interim(Answer::Found(Finding::Solved(Box::new(solution.clone()))))
        };
        let synthesis = match self.task {
            Task::Check | Task::Recheck => return self.check(control, interim),
            Task::Suggest => {
                return Answer::Suggested(suggest(&self.system, self.options.refine, control));
            }
            Task::Synthesise => synthesise_with(&self.system, self.options, control, solved),
            Task::Another => another(&self.system, self.options, &self.seen, control),
        };
        match synthesis {
            Synthesis::Solved(solution) => Answer::Found(Finding::Solved(solution)),
            Synthesis::Unknown(stop) => Answer::Found(Finding::Unknown(stop)),
            Synthesis::Impossible if self.task == Task::Another => Answer::NothingNew,
            Synthesis::Impossible => self.follow_up(control, interim),
        }
    }

    /// After "impossible" the user asks why, and what would help. A slow answer to one must not hold up the other.
    fn follow_up(&self, control: &Control, interim: &dyn Fn(Answer)) -> Answer {
        let (system, refine) = (&*self.system, self.options.refine);
        let impossible =
            |cause: Option<Cause>| Answer::Found(Finding::Impossible(cause.map(Arc::new)));
        interim(impossible(None));
        let cause = explain_briefly(system, refine, control).ok().flatten();
        let explained = cause.is_some();
        interim(impossible(cause));
        let suggestion = Answer::Suggested(suggest(system, refine, control));
        if explained {
            return suggestion;
        }
        interim(suggestion);
        impossible(explain(system, refine, control).ok())
    }

    fn check(&self, control: &Control, interim: &dyn Fn(Answer)) -> Answer {
        let verification = Box::new(verify(&self.system, &crate::model::Controller::of_rules(&self.rules), control));
        let cost = match verification.verdict() {
            Verdict::Unknown(stop) => return Answer::Found(Finding::Unknown(stop)),
            Verdict::Safe => {
                interim(Answer::Found(Finding::Checked(verification.clone(), None)));
                self.cost(control)
            }
            _ => None,
        };
        Answer::Found(Finding::Checked(verification, cost.map(Box::new)))
    }

    fn cost(&self, control: &Control) -> Option<[Liveness; 2]> {
        control.enter(Phase::Liveness);
        let (meter, exploration) = (Meter::new(control), Exploration::new(&self.system));
        let liveness = |rules: &[Rule]| {
            let order = closed_order(&self.system, rules).ok()?;
            Liveness::of(
                &self.system,
                &mut exploration.under(order, &meter).ok()?,
                &meter,
            )
            .ok()
        };
        let with = liveness(&self.rules)?;
        let without = if self.rules.is_empty() {
            with.clone()
        } else {
            liveness(&[])?
        };
        Some([with, without])
    }
}
