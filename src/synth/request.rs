//! One problem, set up once, and the searches that answer each question about it.
//!
//! The system is put in canonical order, so that the order of the file has no say in an answer, and
//! its start is narrowed if that is asked for. Every search, and `game`, gets the one [`Study`] of
//! that system, so the encoding and the ideal are shared. Answers are renumbered on their way out.

use std::sync::OnceLock;
use std::time::Duration;

use super::effort::{ARROWS_FOR_AN_OFFER, ARROWS_FOR_WAITS, IDEAL_ALONE, LIVELY, TRADE_HINT};
use super::first;
use super::ideal::{NarrowStart, Study, narrowed, once};
use super::improve::{self, Incumbent};
use super::options::{Options, Prefer};
use super::problem::{Answer, Arena, Setting};
use super::solution::{Solution, Synthesis};
use crate::control::{Control, Stop};
use crate::model::{Canonical, Controller, Priority, Renumbering, System};
use crate::work::{Meter, Metered, Work, on_a_deep_stack};

type Announce<'a> = &'a mut dyn FnMut(&Solution);

/// A system and options, to which any number of questions can be put. They share their work.
///
/// ```
/// use giveway::{Control, Options, Request, Synthesis, System, Verdict, check_with_waits};
///
/// let mut project = giveway::examples::named("line", Some(3))?;
/// let (system, control) = (System::new(&project)?, Control::default());
/// let request = Request::new(&system, Options::default().with_keep_all(true));
/// let Synthesis::Solved(solution) = request.suggest(&control) else { panic!() };
/// assert_eq!(solution.keeps_all(), Some(true));
///
/// let added = solution.store_in(&mut project)?;
/// assert_eq!(added, solution.extra_arrows());
/// let stored = System::new(&project)?;
/// let found = check_with_waits(&stored, project.rules(), project.waits(), &control)?;
/// assert_eq!(found.verdict(), Verdict::Safe);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Request<'a> {
    pub(crate) system: &'a System,
    pub(crate) options: Options,
    there: Renumbering,
    pub(crate) back: Renumbering,
    whole: Study<'static>,
    /// `None` inside if narrowing changes nothing.
    narrowed: OnceLock<Option<(Study<'static>, NarrowStart)>>,
    /// What the first "impossible" was about.
    pub(crate) refuted: OnceLock<Scope>,
}

/// The arrows that a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Drawn,
    EveryArrow,
}

/// How much of the trade between arrows and states is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trade {
    /// Only the waits that keep the ideal, and only if they are quick to find.
    Hint,
    /// Those, and then waits on fewer and fewer arrows.
    Curve,
}

impl std::fmt::Debug for Request<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Request").field(&self.options).finish()
    }
}

impl<'a> Request<'a> {
    /// Nothing costly is computed until a question is asked.
    pub fn new(system: &'a System, mut options: Options) -> Self {
        if options.prefer == Prefer::Fewest && options.allows_waits(system) {
            options.prefer = Prefer::Lively;
        }
        let canonical = Canonical::of(system);
        Self {
            system,
            options,
            there: canonical.there,
            back: canonical.back,
            whole: Study::owning(canonical.system),
            narrowed: OnceLock::new(),
            refuted: OnceLock::new(),
        }
    }

    /// See [`synthesise`](crate::synthesise).
    pub fn synthesise(&self, control: &Control) -> Synthesis {
        self.synthesise_watching(control, |_| ())
    }

    /// The same, and shows `announce` the first solution and each better one.
    pub fn synthesise_watching(
        &self,
        control: &Control,
        mut announce: impl FnMut(&Solution),
    ) -> Synthesis {
        let (meter, options) = (&Meter::new(control), self.options);
        let answer = self.ask(options, &mut announce, meter, |study, announce| {
            Ok(match options.allows_waits(self.system) {
                true => with_waits(study, options, announce, control, meter),
                false => with_rules(study, options, announce, control, meter),
            })
        });
        self.settled(answer, Scope::Drawn)
    }

    /// See [`suggest`](crate::suggest).
    pub fn suggest(&self, control: &Control) -> Synthesis {
        let (meter, options) = (&Meter::new(control), self.options);
        let effort = ARROWS_FOR_WAITS * Work::from(options.effort);
        let answer = self.ask(options, &mut |_| (), meter, |study, _| {
            match options.allows_waits(self.system) {
                true => improve::suggest_for_waits(study, options, effort, meter),
                false => improve::suggest(study, options.refine, meter),
            }
        });
        self.settled(answer, Scope::EveryArrow)
    }

    /// Shows `announce` what waits would keep, whatever the options, each time with the arrows and
    /// the start that it takes. It shows nothing if not even the ideal serves a start.
    ///
    /// # Errors
    /// If it is stopped. What has been shown stands.
    pub fn trade(
        &self,
        wanted: Trade,
        control: &Control,
        mut announce: impl FnMut(&Solution),
    ) -> Result<(), Stop> {
        let meter = &Meter::new(control);
        let options = Options::default()
            .with_keep_all(true)
            .with_narrow_start(true);
        let budget = match wanted {
            Trade::Hint => TRADE_HINT,
            Trade::Curve => Work::MAX,
        };
        let search = |study: &Study<'_>, announce: Announce<'_>| {
            let answer = improve::suggest_for_waits(study, options, ARROWS_FOR_AN_OFFER, meter)?;
            if let Synthesis::Solved(whole) = &answer {
                announce(whole);
                if wanted == Trade::Curve {
                    improve::descend(study, whole, |point| announce(&point), meter)?;
                }
            }
            Ok(answer)
        };
        meter.within(budget, || self.ask(options, &mut announce, meter, search))?;
        control.poll()
    }

    /// A solution that differs from all of `seen`, found by doing without one of their rules at a
    /// time. `None` is no proof that there is no other.
    pub(crate) fn another(
        &self,
        seen: &[Vec<Priority>],
        control: &Control,
    ) -> Result<Option<Solution>, Stop> {
        let seen = (seen.iter()).filter_map(|rules| self.system.resolve_rules(rules).ok());
        let seen: Vec<_> = seen.map(|rules| self.there.rules(&rules)).collect();
        let (study, start) = self.posed(self.options, &Meter::new(control))?;
        let found = improve::another(study, self.options, &seen, control)?;
        Ok(found.map(|found| self.translated(found, start)))
    }

    /// The problem as the searches see it, and the narrower start if it has one.
    pub(crate) fn posed(
        &self,
        options: Options,
        meter: &Meter<'_>,
    ) -> Metered<(&Study<'static>, Option<&NarrowStart>)> {
        if options.narrow_start
            && self.system.has_several_starts()
            && let Some((study, start)) = once(&self.narrowed, || narrowed(&self.whole, meter))?
        {
            return Ok((study, Some(start)));
        }
        Ok((&self.whole, None))
    }

    fn ask(
        &self,
        options: Options,
        announce: Announce<'_>,
        meter: &Meter<'_>,
        search: impl FnOnce(&Study<'_>, Announce<'_>) -> Metered<Synthesis>,
    ) -> Metered<Synthesis> {
        on_a_deep_stack(|| {
            let (study, start) = self.posed(options, meter)?;
            let translated = |found| self.translated(found, start);
            let answer = search(study, &mut |found| announce(&translated(found.clone())))?;
            Ok(answer.map(translated))
        })
    }

    fn translated(&self, mut found: Solution, start: Option<&NarrowStart>) -> Solution {
        found.narrow_start = start.cloned();
        found.renumbered(self.system, &self.back)
    }

    fn settled(&self, answer: Metered<Synthesis>, scope: Scope) -> Synthesis {
        if let Ok(Synthesis::Impossible) = answer {
            self.refuted.get_or_init(|| scope);
        }
        answer.unwrap_or_else(|halt| Synthesis::Unknown(halt.into()))
    }
}

/// The ideal if the arrows allow it, and else as much of it as a search finds.
fn with_waits(
    study: &Study<'_>,
    options: Options,
    announce: Announce<'_>,
    control: &Control,
    meter: &Meter<'_>,
) -> Synthesis {
    let system = study.system();
    // Rules are waits too, so any are better than no answer at a limit. They get a study of their
    // own, since the clock must have no say in what the shared one holds.
    let rules = options.with_prefer(Prefer::First);
    let stopgap =
        |meter: &Meter<'_>| with_rules(&Study::new(system), rules, &mut |_| (), control, meter);
    let delay = (control.time_left()).map_or(Duration::MAX, |left| left.mul_f32(IDEAL_ALONE));
    let mut incumbent = Incumbent::new(system, study, options.prefer, announce);
    let ideal = || {
        let exists = improve::has_an_ideal(study, meter)?;
        Ok(!exists || improve::keep_the_ideal(&mut incumbent, meter)?)
    };
    let (is_settled, stopgap) = meter.with_stopgap(ideal, delay, stopgap);
    let effort = LIVELY * Work::from(options.effort);
    let ending = match is_settled {
        Ok(false) => improve::keep_the_most(&mut incumbent, options.refine, effort, meter),
        other => other.map(drop),
    };
    match (incumbent.conclude(ending), stopgap) {
        (Synthesis::Unknown(stop), Some(Synthesis::Solved(mut rules))) => {
            rules.cut_short = Some(stop);
            Synthesis::Solved(rules)
        }
        (answer, _) => answer,
    }
}

fn with_rules(
    study: &Study<'_>,
    options: Options,
    announce: Announce<'_>,
    control: &Control,
    meter: &Meter<'_>,
) -> Synthesis {
    let mut incumbent = Incumbent::new(study.system(), study, options.prefer, announce);
    let mut search = || {
        let arena = Arena::new(study.system(), study.encoding(meter)?, meter)?;
        let setting = Setting::new(&arena, options.refine);
        let Answer::Rules(rules) = first::solve(&setting, meter)? else {
            return Ok(());
        };
        incumbent.start_with(rules, meter)?;
        improve::improve(&setting, &mut incumbent, options, control, meter)
    };
    let ending = search();
    incumbent.conclude(ending)
}

/// Shows `announce` what a controller that is given keeps, as more and more of that is known.
pub(crate) fn appraise(
    system: &System,
    controller: &Controller,
    control: &Control,
    mut announce: impl FnMut(&Solution),
) -> Metered<()> {
    let (meter, study) = (&Meter::new(control), Study::new(system));
    let mut incumbent = Incumbent::new(system, &study, Prefer::Lively, &mut announce);
    incumbent.start_with(controller.clone(), meter)?;
    incumbent.measure(1, meter)
}
