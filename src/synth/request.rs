//! Which searches answer a request, and on which system.
//!
//! Whatever spends a counted effort or breaks ties works on the canonical system, so that the
//! order of the file has no say in how good the answer is.

use std::time::Duration;

use super::effort::{ARROWS_FOR_AN_OFFER, ARROWS_FOR_WAITS, IDEAL_ALONE, LIVELY, TRADE_HINT};
use super::first;
use super::ideal::{Study, narrowed};
use super::improve::{self, Incumbent};
use super::options::{Options, Prefer};
use super::problem::{Answer, Arena, Setting};
use super::solution::{Solution, Synthesis};
use crate::control::Control;
use crate::model::{Canonical, Controller, Priority, System};
use crate::work::{Meter, Metered, Work, on_a_deep_stack};

type Announce<'a> = &'a mut dyn FnMut(&Solution);

/// Like [`synthesise`](super::synthesise), and shows `announce` the first solution and each better one.
pub(crate) fn synthesise_with(
    system: &System,
    options: Options,
    control: &Control,
    mut announce: impl FnMut(&Solution),
) -> Synthesis {
    let meter = &Meter::new(control);
    settled(on_served_starts(
        system,
        options,
        &mut announce,
        meter,
        |study, announce| {
            let system = study.system();
            if !options.allows_waits(system) {
                return Ok(by_search(system, options, announce, control, meter));
            }
            // Rules are waits too, so any are better than no answer at a limit.
            let rules = options.with_waits(false).with_prefer(Prefer::First);
            let stopgap = |meter: &Meter<'_>| by_search(system, rules, &mut |_| (), control, meter);
            let delay = control
                .time_left()
                .map_or(Duration::MAX, |left| left.mul_f32(IDEAL_ALONE));
            let ideal = || by_the_ideal(study, options, announce, meter);
            Ok(match meter.with_stopgap(ideal, delay, stopgap) {
                (Some(Synthesis::Unknown(stop)), Some(Synthesis::Solved(mut rules))) => {
                    rules.cut_short = Some(stop);
                    Synthesis::Solved(rules)
                }
                (Some(answer), _) => answer,
                (None, _) => by_search(system, options, announce, control, meter),
            })
        },
    ))
}

/// `None` if the arrows are too few for it.
fn by_the_ideal(
    study: &Study<'_>,
    options: Options,
    announce: Announce<'_>,
    meter: &Meter<'_>,
) -> Option<Synthesis> {
    let mut incumbent = Incumbent::new(study.system(), study, options.prefer, announce);
    let is_settled = improve::has_an_ideal(study, meter)
        .and_then(|exists| Ok(!exists || improve::keep_the_ideal(&mut incumbent, meter)?));
    (is_settled != Ok(false)).then(|| incumbent.conclude(is_settled.map(drop)))
}

fn by_search(
    system: &System,
    options: Options,
    announce: Announce<'_>,
    control: &Control,
    meter: &Meter<'_>,
) -> Synthesis {
    let Canonical {
        system: canonical,
        back,
        ..
    } = Canonical::of(system);
    let translated = |solution: Solution| solution.renumbered(system, &back);
    let mut announce = |solution: &Solution| announce(&translated(solution.clone()));
    let study = Study::new(&canonical);
    let mut incumbent = Incumbent::new(&canonical, &study, options.prefer, &mut announce);
    let ending = match options.allows_waits(system) {
        true => improve::keep_the_most(
            &mut incumbent,
            options.refine,
            LIVELY * Work::from(options.effort),
            meter,
        ),
        false => with_rules(&mut incumbent, options, control, meter),
    };
    incumbent.conclude(ending).map(translated)
}

fn with_rules(
    incumbent: &mut Incumbent<'_>,
    options: Options,
    control: &Control,
    meter: &Meter<'_>,
) -> Metered<()> {
    let arena = Arena::new(incumbent.system, incumbent.study.encoding(meter)?, meter)?;
    let setting = Setting::new(&arena, options.refine);
    let Answer::Rules(rules) = first::solve(&setting, meter)? else {
        return Ok(());
    };
    incumbent.start_with(rules, meter)?;
    improve::improve(&setting, incumbent, options, control, meter)
}

/// Like [`suggest`](super::suggest), with every option.
pub(crate) fn suggest_with(system: &System, options: Options, control: &Control) -> Synthesis {
    let meter = &Meter::new(control);
    settled(on_served_starts(
        system,
        options,
        &mut |_| (),
        meter,
        |study, _| {
            let system = study.system();
            let Canonical {
                system: canonical,
                back,
                ..
            } = Canonical::of(system);
            let study = Study::new(&canonical);
            let answer = match options.allows_waits(system) {
                true => improve::suggest_for_waits(
                    &study,
                    options,
                    ARROWS_FOR_WAITS * Work::from(options.effort),
                    meter,
                )?,
                false => improve::suggest(&study, options.refine, meter)?,
            };
            Ok(answer.map(|solution| solution.renumbered(system, &back)))
        },
    ))
}

/// A solution that differs from all of `seen`, found by doing without one of their rules at a
/// time. `Impossible` here only means that this turned up nothing new.
pub(crate) fn another(
    system: &System,
    options: Options,
    seen: &[Vec<Priority>],
    control: &Control,
) -> Synthesis {
    let Canonical {
        system: canonical,
        there,
        back,
    } = Canonical::of(system);
    let seen = seen
        .iter()
        .filter_map(|rules| system.resolve_rules(rules).ok());
    let seen: Vec<_> = seen.map(|rules| there.rules(&rules)).collect();
    settled(improve::another(&canonical, options, &seen, control))
        .map(|solution| solution.renumbered(system, &back))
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

/// How much of the trade between arrows and states is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trade {
    /// Only the waits that keep the ideal, and only if they are quick to find.
    Hint,
    /// Those, and then waits on fewer and fewer arrows.
    Curve,
}

/// Shows `announce` what waits would keep, each time with the arrows and the start that it takes.
/// It shows nothing if not even the ideal serves a start.
pub(crate) fn trade(
    system: &System,
    wanted: Trade,
    control: &Control,
    mut announce: impl FnMut(&Solution),
) -> Metered<()> {
    let meter = &Meter::new(control);
    let options = Options {
        keep_all: true,
        narrow_start: true,
        ..Options::default()
    };
    let budget = if wanted == Trade::Hint {
        TRADE_HINT
    } else {
        Work::MAX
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
    meter
        .within(budget, || {
            on_served_starts(system, options, &mut announce, meter, search)
        })
        .map(drop)
}

/// Runs `search` on the system, with its start narrowed if that is asked for and needed.
fn on_served_starts(
    system: &System,
    options: Options,
    announce: Announce<'_>,
    meter: &Meter<'_>,
    search: impl FnOnce(&Study<'_>, Announce<'_>) -> Metered<Synthesis>,
) -> Metered<Synthesis> {
    let study = Study::new(system);
    let may_narrow = options.narrow_start && system.has_several_starts();
    let Some((narrow, start)) = may_narrow
        .then(|| narrowed(&study, meter))
        .transpose()?
        .flatten()
    else {
        return on_a_deep_stack(|| search(&study, announce));
    };
    let marked = |mut solution: Solution| {
        solution.narrow_start = Some(start.clone());
        solution
    };
    let study = study.narrowed(&narrow, meter)?;
    let answer =
        on_a_deep_stack(|| search(&study, &mut |solution| announce(&marked(solution.clone()))))?;
    Ok(answer.map(marked))
}

fn settled(answer: Metered<Synthesis>) -> Synthesis {
    answer.unwrap_or_else(|halt| Synthesis::Unknown(halt.into()))
}
