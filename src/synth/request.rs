//! One problem, set up once, and the searches that answer each question about it.
//!
//! The system is put in canonical order, so that the order of the file has no say in an answer, and
//! its start is narrowed if that is asked for. Every search, and `game`, gets the one [`Study`] of
//! that system, so the encoding and the ideal are shared. Answers are renumbered on their way out.

use std::sync::OnceLock;
use std::time::Duration;

use super::effort::{IDEAL_ALONE, LIVELY, SHORTENING, SHORTER_HINT, TRADE_HINT};
use super::first;
use super::ideal::{NarrowStart, Study, narrowed, once};
use super::improve::{self, Incumbent};
use super::options::{Aim, Options, Prefer};
use super::problem::{Answer, Arena, Setting};
use super::solution::{Solution, Synthesis};
use super::trade::Trade;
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
    /// With all that is alive in the ideal as a demand.
    lively: OnceLock<Study<'static>>,
    /// From all starts, and from the narrowed ones.
    trades: [OnceLock<Trade>; 2],
    /// What the first "impossible" was about.
    pub(crate) refuted: OnceLock<Scope>,
}

/// The arrows that a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Drawn,
    EveryArrow,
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
            lively: OnceLock::new(),
            trades: Default::default(),
            refuted: OnceLock::new(),
        }
    }

    /// See [`synthesise`](crate::synthesise).
    pub fn synthesise(&self, control: &Control) -> Synthesis {
        self.synthesised(None, control)
    }

    /// The same, and shows `announce` the first solution and each better one.
    pub fn synthesise_watching(
        &self,
        control: &Control,
        mut announce: impl FnMut(&Solution),
    ) -> Synthesis {
        self.synthesised(Some(&mut announce), control)
    }

    fn synthesised(&self, announce: Option<Announce<'_>>, control: &Control) -> Synthesis {
        let (meter, options) = (&Meter::new(control), self.options);
        let answer = self.ask(options, announce, meter, |study, announce| {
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
        if !options.allows_waits(self.system) {
            let search =
                |study: &Study<'_>, _: Announce<'_>| improve::suggest(study, options.refine, meter);
            return self.settled(self.ask(options, None, meter, search), Scope::EveryArrow);
        }
        let trade = self.traded(options, Some(options.aim), meter);
        let scope = match &trade {
            Ok(trade) if trade.fewest > 0 => Scope::Drawn,
            _ => Scope::EveryArrow,
        };
        self.settled(trade.map(|trade| trade.answer(options.aim)), scope)
    }

    /// What waits would keep on more and more arrows, whether or not the options allow them, from
    /// the starts that can be served. [`suggest`](Self::suggest) chooses among the same offers.
    ///
    /// # Errors
    /// If it is stopped before it has an offer.
    pub fn trade(&self, control: &Control) -> Result<Trade, Stop> {
        Ok(self.trade_within(Work::MAX, control)?.unwrap_or_default())
    }

    /// The same, but `None` if it would take more than some seconds.
    ///
    /// # Errors
    /// If it is stopped before it has an offer.
    pub fn trade_briefly(&self, control: &Control) -> Result<Option<Trade>, Stop> {
        self.trade_within(TRADE_HINT, control)
    }

    fn trade_within(&self, budget: Work, control: &Control) -> Result<Option<Trade>, Stop> {
        let meter = &Meter::new(control);
        let options = self.options.with_waits(true).with_narrow_start(true);
        let trade = meter.within(budget, || self.traded(options, None, meter))?;
        match trade
            .as_ref()
            .filter(|trade| trade.offers().is_empty())
            .and_then(Trade::cut_short)
        {
            Some(stop) => Err(stop.clone()),
            None => Ok(trade),
        }
    }

    fn traded(&self, options: Options, aim: Option<Aim>, meter: &Meter<'_>) -> Metered<Trade> {
        on_a_deep_stack(|| {
            let (study, start) = self.posed(options, meter)?;
            let known = &self.trades[usize::from(start.is_some())];
            if let Some(trade) = known.get() {
                return Ok(trade.clone());
            }
            let (trade, is_complete) = improve::trade(study, options, aim, meter)?;
            let trade = trade.map(|found| self.translated(found, start));
            if is_complete {
                known.get_or_init(|| trade.clone());
            }
            Ok(trade)
        })
    }

    /// For a solution of this request whose waits are [too long to review](crate::Wait::READABLE):
    /// the nearest one that is found with shorter waits. It keeps as much alive on no more arrows,
    /// and gives up some moves.
    ///
    /// # Errors
    /// If it is stopped.
    pub fn shorten(&self, long: &Solution, control: &Control) -> Result<Option<Solution>, Stop> {
        self.shorten_within(Work::MAX, long, control)
    }

    /// The same, but `None` also if it would take more than some seconds.
    ///
    /// # Errors
    /// If it is stopped.
    pub fn shorten_briefly(
        &self,
        long: &Solution,
        control: &Control,
    ) -> Result<Option<Solution>, Stop> {
        self.shorten_within(SHORTER_HINT, long, control)
    }

    fn shorten_within(
        &self,
        budget: Work,
        long: &Solution,
        control: &Control,
    ) -> Result<Option<Solution>, Stop> {
        if !long.is_long() {
            return Ok(None);
        }
        let meter = &Meter::new(control);
        let options =
            (self.options.with_waits(true)).with_narrow_start(long.narrow_start.is_some());
        let controller = Controller::from(self.there.waits(&long.controller().waits));
        let shorten = || {
            let (study, start) = self.posed(options, meter)?;
            let effort = SHORTENING * Work::from(options.effort);
            let shorter = improve::shortened(study, &controller, effort, meter)?;
            Ok(shorter.map(|shorter| self.translated(shorter, start)))
        };
        let shorter = on_a_deep_stack(|| meter.within(budget, shorten))?.flatten();
        Ok(shorter.filter(|shorter| shorter.longest_wait() < long.longest_wait()))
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
        let mut posed = (&self.whole, None);
        if options.narrow_start
            && self.system.has_several_starts()
            && let Some((study, start)) = once(&self.narrowed, || narrowed(&self.whole, meter))?
        {
            posed = (study, Some(start));
        }
        // The search for rules knows only the demands of its system.
        if options.aim == Aim::Alive
            && !options.allows_waits(self.system)
            && improve::has_an_ideal(posed.0, meter)?
        {
            let study = posed.0;
            posed.0 = once(&self.lively, || {
                let plant = study.plant(meter)?;
                study.narrowed(plant.keeping_alive(study.supervisor(meter)?, meter)?, meter)
            })?;
        }
        Ok(posed)
    }

    fn ask(
        &self,
        options: Options,
        mut announce: Option<Announce<'_>>,
        meter: &Meter<'_>,
        search: impl FnOnce(&Study<'_>, Announce<'_>) -> Metered<Synthesis>,
    ) -> Metered<Synthesis> {
        on_a_deep_stack(|| {
            let (study, start) = self.posed(options, meter)?;
            let translated = |found| self.translated(found, start);
            let answer = search(study, &mut |found| {
                if let Some(announce) = &mut announce {
                    announce(&translated(found.clone()));
                }
            })?;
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
