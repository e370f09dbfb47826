//! The fewest extra arrows with which rules exist.
//!
//! Find some set that will do, drop its arrows one by one, and then look for a smaller set by CEGIS
//! under a ceiling: first within neighbourhoods, and then everywhere, which proves the count.

use std::collections::BTreeSet;

use super::cheapest::undercut;
use super::incumbent::Incumbent;
use super::lively::lively;
use crate::control::Phase;
use crate::model::{ComponentId, Rule, System};
use crate::synth::clauses::{Objective, missing_arrows};
use crate::synth::effort::{
    ARROW_NEIGHBOURHOOD, ARROW_NEIGHBOURHOODS, ARROW_PROOF, ARROW_TRIAL, POLISH, Spent, TRIMMING,
};
use crate::synth::first::{solve, solve_aside};
use crate::synth::ideal::Study;
use crate::synth::options::{Prefer, Refine};
use crate::synth::problem::{Answer, Arena, Position, Setting};
use crate::synth::shortcut::circles;
use crate::synth::solution::Synthesis;
use crate::synth::waits::Arrows;
use crate::work::{Meter, Metered};

pub(crate) fn suggest(study: &Study<'_>, refine: Refine, meter: &Meter<'_>) -> Metered<Synthesis> {
    let arena = Arena::new(study.system(), study.encoding(meter)?, meter)?;
    let mut search = ArrowSearch {
        setting: Setting::new(&arena, refine),
        study,
        best: None,
        meter,
    };
    let ending = search.run();
    Ok(search.conclude(ending))
}

struct ArrowSearch<'a> {
    setting: Setting<'a>,
    study: &'a Study<'a>,
    meter: &'a Meter<'a>,
    /// Verified, so that a stop at any moment leaves an answer.
    best: Option<(Arrows, Synthesis)>,
}

impl<'a> ArrowSearch<'a> {
    /// Returns whether the best count is proved least.
    fn run(&mut self) -> Metered<bool> {
        let system = self.setting.arena.system;
        let meter = self.meter;
        let everyone = self
            .setting
            .with_architecture(&system.architecture.fully_connected());
        match solve(&self.setting, meter)? {
            Answer::Rules(rules) => return self.offer(rules).map(|()| true),
            Answer::Impossible => {}
        }
        match solve(&everyone, meter)? {
            Answer::Rules(rules) => self.offer(rules)?,
            Answer::Impossible => return Ok(true),
        }
        meter.enter(Phase::Improving);
        meter.within(TRIMMING, || self.trim(self.arrows()))?;
        if self.arrows().len() > 1 {
            meter.within(ARROW_NEIGHBOURHOODS, || self.try_neighbourhoods())?;
        }
        if self.arrows().len() == 1 {
            return Ok(true);
        }
        Ok(meter.within(ARROW_PROOF, || self.undercut(&everyone))? == Some(true))
    }

    fn arrows(&self) -> Arrows {
        self.best
            .as_ref()
            .map(|(arrows, _)| arrows.clone())
            .unwrap_or_default()
    }

    fn extended(&self, arrows: &Arrows) -> System {
        self.setting
            .arena
            .system
            .with_arrows(arrows.iter().copied())
    }

    fn offer(&mut self, rules: Vec<Rule>) -> Metered<()> {
        let arrows = missing_arrows(self.setting.arena.system, &rules);
        if self
            .best
            .as_ref()
            .is_none_or(|(best, _)| arrows.len() < best.len())
        {
            log::info!(
                "{} arrows will do, after {}",
                arrows.len(),
                Spent(self.meter.used())
            );
            let system = self.extended(&arrows);
            let mut quiet = |_: &_| ();
            let mut incumbent = Incumbent::new(&system, self.study, Prefer::First, &mut quiet);
            incumbent.start_with(rules, self.meter)?;
            self.best = Some((arrows, incumbent.conclude(Ok(()))));
        }
        Ok(())
    }

    fn setting_with(&self, arrows: &Arrows) -> Setting<'a> {
        let system = self.extended(arrows);
        self.setting.with_architecture(&system.architecture)
    }

    /// Those of the arrows that a solution needs, if one turns up soon.
    fn attempt(&mut self, arrows: &Arrows) -> Metered<Option<Arrows>> {
        let (setting, meter) = (self.setting_with(arrows), self.meter);
        let answer = meter.within(ARROW_TRIAL, || solve_aside(&setting, meter))?;
        let Some(Answer::Rules(rules)) = answer else {
            return Ok(None);
        };
        let arrows = missing_arrows(setting.arena.system, &rules);
        self.offer(rules).map(|()| Some(arrows))
    }

    /// Drops arrows one at a time, for as long as a solution remains.
    fn trim(&mut self, mut arrows: Arrows) -> Metered<()> {
        for arrow in arrows.clone() {
            if arrows.remove(&arrow) {
                match self.attempt(&arrows)? {
                    Some(needed) => arrows = needed,
                    None => drop(arrows.insert(arrow)),
                }
            }
        }
        Ok(())
    }

    /// A failure that takes many components can often be stopped in one place. So let a growing
    /// neighbourhood talk freely, and once that works, look for the fewest arrows within it.
    fn try_neighbourhoods(&mut self) -> Metered<()> {
        let system = self.setting.arena.system;
        let meter = self.meter;
        let centres: BTreeSet<ComponentId> = self.arrows().into_iter().map(|(_, to)| to).collect();
        for circle in centres
            .into_iter()
            .flat_map(|centre| circles(system, centre))
        {
            let pairs = circle
                .iter()
                .flat_map(|&from| circle.iter().map(move |&to| (from, to)));
            let arrows = pairs
                .filter(|&(from, to)| !system.architecture.informs(from, to))
                .collect();
            if self.attempt(&arrows)?.is_some() {
                let inside = self.setting_with(&arrows);
                meter.within(ARROW_NEIGHBOURHOOD, || self.undercut(&inside))?;
            }
        }
        Ok(())
    }

    /// Returns whether no solution in this setting has fewer arrows than the best.
    fn undercut(&mut self, setting: &Setting<'_>) -> Metered<bool> {
        let meter = self.meter;
        let known = self.arrows().len();
        match Position::root(setting, meter)? {
            Some(root) => undercut(
                &root,
                Objective::Arrows,
                known,
                |rules| self.offer(rules),
                meter,
            ),
            None => Ok(true),
        }
    }

    /// Spends a little on making the rules lively, now that the arrows are chosen.
    fn conclude(mut self, ending: Metered<bool>) -> Synthesis {
        let Some((arrows, Synthesis::Solved(solution))) = self.best.take() else {
            return ending.map_or_else(
                |halt| Synthesis::Unknown(halt.into()),
                |_| Synthesis::Impossible,
            );
        };
        let system = self.extended(&arrows);
        let mut quiet = |_: &_| ();
        let mut incumbent = Incumbent::new(&system, self.study, Prefer::Lively, &mut quiet);
        let controller = solution.controller().clone();
        incumbent.best = Some(*solution);
        let proved = ending == Ok(true);
        let setting = self.setting.with_architecture(&system.architecture);
        let ending = ending.and_then(|_| {
            incumbent.start_with(controller, self.meter)?;
            incumbent.measure(1, self.meter)?;
            lively(&setting, &mut incumbent, POLISH, self.meter)
        });
        incumbent.conclude(ending).map(|solution| {
            let mut solution = solution.beyond(self.setting.arena.system);
            solution.proved_fewest = proved;
            solution
        })
    }
}
