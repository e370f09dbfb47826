//! What runs on the background thread, and what it sends back.

use std::sync::Arc;

use super::offer::Choices;
use crate::control::{Control, Stop};
use crate::game::{BRIEFLY, Cause};
use crate::model::{Controller, Priority, System};
use crate::synth::{Options, Request, Scope, Solution, Synthesis, appraise};
use crate::verify::{Liveness, Runs, Verdict, Verification, verify_with};
use crate::work::Work;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Check,
    /// A check that nobody asked for, after an edit.
    Recheck,
    Synthesise,
    Another,
    Suggest,
    /// What waits and further arrows would gain, after a solution that falls short or is too long.
    Offer,
}

/// What is known about a model with its stored rules and waits.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Solved(Box<Solution>),
    /// What the controller keeps follows a safe verdict.
    Checked(Box<Verification>, Option<Box<Solution>>),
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

    pub fn solution(&self) -> Option<&Solution> {
        match self {
            Self::Solved(solution) | Self::Checked(_, Some(solution)) => Some(solution),
            _ => None,
        }
    }

    pub fn liveness(&self) -> Option<&Liveness> {
        self.solution()?.liveness()
    }
}

pub(super) enum Answer {
    Found(Finding),
    Suggested(Synthesis),
    Offered(Box<Choices>),
    NothingNew,
    /// All has been said already.
    Done,
}

pub(super) struct Order {
    pub task: Task,
    pub system: Arc<System>,
    pub stored: Controller,
    pub options: Options,
    /// The solutions that the user has had already.
    pub seen: Vec<Vec<Priority>>,
    /// The one that an offer has to beat.
    pub present: Option<Solution>,
}

impl Order {
    pub fn run(&self, control: &Control, interim: &dyn Fn(Answer)) -> Answer {
        let request = || Request::new(&self.system, self.options);
        let solved = |solution: Solution| Answer::Found(Finding::Solved(Box::new(solution)));
        let unknown = |stop| Answer::Found(Finding::Unknown(stop));
        match self.task {
            Task::Check | Task::Recheck => self.check(control, interim),
            Task::Suggest => Answer::Suggested(request().suggest(control)),
            Task::Offer => offer(&request(), self.present.as_ref(), control),
            Task::Another => (request().another(&self.seen, control))
                .map_or_else(unknown, |found| found.map_or(Answer::NothingNew, solved)),
            Task::Synthesise => {
                let request = request();
                match request.synthesise_watching(control, |found| interim(solved(found.clone()))) {
                    Synthesis::Solved(found) => solved(*found),
                    Synthesis::Unknown(stop) => unknown(stop),
                    Synthesis::Impossible => follow_up(&request, control, interim),
                }
            }
        }
    }

    fn check(&self, control: &Control, interim: &dyn Fn(Answer)) -> Answer {
        let checked = |found: &Verification, kept: Option<&Solution>| {
            Answer::Found(Finding::Checked(
                Box::new(found.clone()),
                kept.cloned().map(Box::new),
            ))
        };
        let found = verify_with(
            &self.system,
            &self.stored,
            Runs::Shortest,
            control,
            &|early| interim(checked(early, None)),
        );
        match found.verdict() {
            Verdict::Unknown(stop) => Answer::Found(Finding::Unknown(stop)),
            Verdict::Safe => {
                interim(checked(&found, None));
                // A stop leaves the verdict, and what is known of the cost.
                let _ = appraise(&self.system, &self.stored, control, |kept| {
                    interim(checked(&found, Some(kept)))
                });
                Answer::Done
            }
            _ => checked(&found, None),
        }
    }
}

/// After "impossible" the user asks why, and what would help. A slow answer to one must not hold up the other.
fn follow_up(request: &Request<'_>, control: &Control, interim: &dyn Fn(Answer)) -> Answer {
    let impossible = |cause: Option<Cause>| Answer::Found(Finding::Impossible(cause.map(Arc::new)));
    let explain = |scope, budget| request.cause(scope, budget, control).ok().flatten();
    interim(impossible(None));
    let cause = explain(Scope::Drawn, BRIEFLY);
    let explained = cause.is_some();
    let blames_arrows = matches!(cause, Some(Cause::Blind { .. }));
    let arrows_may_help = !matches!(cause, Some(Cause::Forced { .. }))
        && !request.options.allows_waits(request.system);
    interim(impossible(cause));
    if arrows_may_help {
        let suggestion = request.suggest(control);
        let is_hopeless = matches!(suggestion, Synthesis::Impossible);
        interim(Answer::Suggested(suggestion));
        if is_hopeless
            && blames_arrows
            && let clash @ Some(Cause::Conflict { .. }) = explain(Scope::EveryArrow, BRIEFLY)
        {
            interim(impossible(clash));
        }
    }
    interim(offer(request, None, control));
    match explained {
        true => Answer::Done,
        false => impossible(explain(Scope::Drawn, Work::MAX)),
    }
}

/// A stop leaves what is known.
fn offer(request: &Request<'_>, present: Option<&Solution>, control: &Control) -> Answer {
    let shorter = present.and_then(|long| request.shorten(long, control).ok()?);
    let trade = present
        .is_none_or(Solution::falls_short)
        .then(|| request.trade(control).ok());
    let trade = trade.flatten().unwrap_or_default();
    Answer::Offered(Box::new(Choices::new(
        request.system,
        present,
        &trade,
        shorter,
    )))
}
