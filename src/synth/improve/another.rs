//! A solution that differs from those seen.

use indexmap::IndexSet;

use super::incumbent::Incumbent;
use super::prefer::improve;
use crate::control::Control;
use crate::model::Rule;
use crate::synth::effort::ALTERNATIVE;
use crate::synth::first::solve_aside;
use crate::synth::ideal::Study;
use crate::synth::options::Options;
use crate::synth::problem::{Answer, Arena, Setting};
use crate::synth::solution::Solution;
use crate::work::{Meter, Metered};

pub(crate) fn another(
    study: &Study<'_>,
    options: Options,
    seen: &[Vec<Rule>],
    control: &Control,
) -> Metered<Option<Solution>> {
    let meter = Meter::new(control);
    let system = study.system();
    let is_seen = |rules: &[Rule]| {
        seen.iter()
            .any(|old| old.iter().all(|rule| rules.contains(rule)))
    };
    let arena = Arena::new(system, study.encoding(&meter)?, &meter)?;
    let bans: IndexSet<&Rule> = seen.iter().rev().flatten().collect();
    for ban in bans {
        let mut setting = Setting::new(&arena, options.refine);
        setting.forbidden.push(ban.clone());
        let Some(Answer::Rules(rules)) =
            meter.within(ALTERNATIVE, || solve_aside(&setting, &meter))?
        else {
            continue;
        };
        if is_seen(&rules) {
            continue;
        }
        let mut last_new = None;
        let mut remember = |solution: &Solution| {
            if !is_seen(&solution.controller().rules) {
                last_new = Some(solution.clone());
            }
        };
        let mut incumbent = Incumbent::new(system, study, options.prefer, &mut remember);
        incumbent.start_with(rules, &meter)?;
        let ending = improve(&setting, &mut incumbent, options, control, &meter);
        let out_of_effort = incumbent.out_of_effort;
        if let Some(mut solution) = last_new {
            solution.cut_short = ending.err().map(Into::into);
            solution.out_of_effort = out_of_effort;
            return Ok(Some(solution));
        }
    }
    Ok(None)
}
