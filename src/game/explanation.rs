//! Asking a request for the cause of its "impossible", and putting that in the file's own numbers.

use std::fmt;

use super::Dilemma;
use super::cause::{Cause, find_cause};
use crate::control::{Control, Stop};
use crate::explicit::{Failure, NamedRun, Run, State};
use crate::model::{ComponentId, LabelId, Renumbering, System};
use crate::synth::{Options, Request, Scope, Synthesis};
use crate::work::{Meter, SECOND, Work, on_a_deep_stack};

/// What a cause may cost while the end of a report waits.
pub(crate) const BRIEFLY: Work = 4 * SECOND;

/// Why there is no solution. It displays as one sentence, and
/// [`Report::of_cause`](crate::Report::of_cause) has all the evidence.
///
/// ```
/// use giveway::{Control, Options, Request, System};
///
/// let system = System::new(&giveway::examples::named("philosophers-silent", None)?)?;
/// let cause = Request::new(&system, Options::default()).explain(&Control::default())?;
/// assert_eq!(cause.unwrap().kind(), "blind");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explanation {
    pub(crate) system: System,
    pub(crate) cause: Cause,
    pub(crate) narrowing: Narrowing,
}

/// What giving up starts has to do with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Narrowing {
    /// The ideal serves every start, or none; or that is too costly to find out.
    Idle,
    /// It serves only some, so there is no solution unless the others are given up.
    Wanting,
    /// The request has given them up.
    Done,
}

impl Explanation {
    /// `forced`, `blind`, `conflict`, `look_alike`, `blocking`, `keep_alive`, `forbidden`,
    /// `forbidden_and_keep_alive` or `uncontrollable`.
    pub fn kind(&self) -> &'static str {
        self.cause.kind()
    }

    /// The run that shows it, for `forced`, `blind` and `look_alike`.
    pub fn run(&self) -> Option<NamedRun> {
        let run = match &self.cause {
            Cause::Forced { run, .. } | Cause::Blind { run, .. } => run,
            Cause::LookAlike(found) => &found.run,
            _ => return None,
        };
        Some(NamedRun::of(&self.system, run))
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause.headline(&self.system))
    }
}

impl Request<'_> {
    /// The cause of this request's first "impossible": after [`suggest`](Self::suggest), what
    /// stands in the way even with every arrow. If there was none, it synthesises first, and gives
    /// `None` for a system that has a solution.
    ///
    /// # Errors
    /// If it is stopped.
    pub fn explain(&self, control: &Control) -> Result<Option<Explanation>, Stop> {
        self.explain_within(Work::MAX, control)
    }

    /// The same, but `None` also if the cause would take more than some seconds.
    ///
    /// # Errors
    /// If it is stopped.
    pub fn explain_briefly(&self, control: &Control) -> Result<Option<Explanation>, Stop> {
        self.explain_within(BRIEFLY, control)
    }

    fn explain_within(&self, budget: Work, control: &Control) -> Result<Option<Explanation>, Stop> {
        if self.refuted.get().is_none()
            && let Synthesis::Unknown(stop) = self.synthesise(control)
        {
            return Err(stop);
        }
        let Some(&scope) = self.refuted.get() else {
            return Ok(None);
        };
        let Some(cause) = self.cause(scope, budget, control)? else {
            return Ok(None);
        };
        let meter = &Meter::new(control);
        let options = Options::default().with_narrow_start(true);
        let narrows = || Ok(self.posed(options, meter)?.1.is_some());
        let narrowing = match on_a_deep_stack(|| meter.within(budget, narrows)) {
            Ok(Some(true)) if self.options.narrow_start => Narrowing::Done,
            Ok(Some(true)) => Narrowing::Wanting,
            _ => Narrowing::Idle,
        };
        Ok(Some(Explanation {
            system: self.system.clone(),
            cause,
            narrowing,
        }))
    }

    /// For a request that is known to be impossible in this scope. `None` if the budget runs out.
    pub(crate) fn cause(
        &self,
        scope: Scope,
        budget: Work,
        control: &Control,
    ) -> Result<Option<Cause>, Stop> {
        let meter = &Meter::new(control);
        let find = || {
            let (study, _) = self.posed(self.options, meter)?;
            let connected = (scope == Scope::EveryArrow).then(|| study.system().fully_connected());
            let system = connected.as_ref().unwrap_or(study.system());
            find_cause(study, system, self.options, meter)
        };
        let Some(mut cause) = on_a_deep_stack(|| meter.within(budget, find))? else {
            return Ok(None);
        };
        if let Cause::Conflict {
            with_more_arrows, ..
        } = &mut cause
        {
            let drawn = &self.system.architecture;
            *with_more_arrows = scope == Scope::EveryArrow && *drawn != drawn.fully_connected();
        }
        Translator(&self.back).cause(&mut cause);
        Ok(Some(cause))
    }
}

/// Renumbers in place.
struct Translator<'a>(&'a Renumbering);

impl Translator<'_> {
    fn cause(&self, cause: &mut Cause) {
        let new = self.0;
        match cause {
            Cause::Forced { run, failure, .. } => {
                self.run(run);
                match failure {
                    Failure::Risk(risk) => *risk = new.risks[*risk].index(),
                    Failure::Range(variable) => *variable = new.variables[*variable],
                    Failure::Requirement { label, component } => {
                        (*label, *component) = (new.labels[*label], new.components[*component]);
                    }
                    Failure::Deadlock | Failure::Blocking => {}
                }
            }
            Cause::LookAlike(found) => {
                found.label = new.labels[found.label];
                self.run(&mut found.run);
                self.arrows(&mut found.arrows);
                for twin in &mut found.twins {
                    twin.state = self.state(&twin.state);
                    let components = twin.unseen.iter_mut().chain([&mut twin.by]);
                    components.for_each(|id| *id = new.components[*id]);
                }
            }
            Cause::Blind { run, dilemma } => {
                self.run(run);
                self.dilemma(dilemma);
            }
            Cause::Conflict { clashes, .. } => clashes.iter_mut().for_each(|at| self.dilemma(at)),
            Cause::KeepAlive(labels) | Cause::ForbiddenAndKeepAlive(labels) => self.labels(labels),
            Cause::Uncontrollable(rule) => *rule = new.rules(std::slice::from_ref(rule)).remove(0),
            Cause::Blocking | Cause::Forbidden => {}
        }
    }

    fn dilemma(&self, dilemma: &mut Dilemma) {
        dilemma.state = self.state(&dilemma.state);
        dilemma.bad_move = self.0.labels[dilemma.bad_move];
        self.labels(&mut dilemma.visible);
        for (escape, missing) in &mut dilemma.invisible {
            *escape = self.0.labels[*escape];
            self.arrows(missing);
        }
    }

    fn arrows(&self, arrows: &mut [(ComponentId, ComponentId)]) {
        arrows.iter_mut().for_each(|it| *it = self.0.arrow(*it));
    }

    fn labels(&self, labels: &mut [LabelId]) {
        labels.iter_mut().for_each(|it| *it = self.0.labels[*it]);
        labels.sort_unstable();
    }

    fn run(&self, run: &mut Run) {
        let mut new = Run::starting_at(self.state(&run.states()[0]));
        for (_, label, after) in run.steps() {
            new.push(self.0.labels[label], self.state(after));
        }
        *run = new;
    }

    fn state(&self, old: &State) -> State {
        let mut new = old.clone();
        for id in self.0.components.indices() {
            let (id, at) = self.0.place((id, old.location(id)));
            new.set_location(id, at);
        }
        for (from, &to) in self.0.variables.iter_enumerated() {
            new.set_value(to, old.value(from));
        }
        new
    }
}

/// For a system that is known to be impossible.
#[cfg(test)]
pub(crate) fn explain(system: &System, options: Options, control: &Control) -> Result<Cause, Stop> {
    let cause = Request::new(system, options).cause(Scope::Drawn, Work::MAX, control)?;
    Ok(cause.unwrap())
}
