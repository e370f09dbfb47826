//! The fewest extra arrows with which a solution exists.

use std::collections::BTreeSet;

use super::cheapest::undercut;
use super::keeper::Keeper;
use super::local::circles;
use super::price::{Currency, missing_arrows};
use super::search::{Answer, root_position, solve};
use super::setting::{Ground, Setting};
use super::{Prefer, Refine, Synthesis, lively};
use crate::control::{Control, Phase};
use crate::model::{ComponentId, LabelId, Rule, System};
use crate::verify::Exploration;
use crate::work::{MILLISECOND, Meter, Metered, SECOND, Work};

const NEIGHBOURHOODS: Work = 1200 * MILLISECOND;
const PROOF: Work = 800 * MILLISECOND;
const TRIMMING: Work = 5 * SECOND;
/// What any one trial architecture may take.
const TRIAL: Work = 150 * MILLISECOND;
const POLISH: Work = 700 * MILLISECOND;

type Arrows = BTreeSet<(ComponentId, ComponentId)>;

/// Finds the fewest extra arrows with which a solution exists, and rules to go with them.
///
/// "Impossible" means that no arrows would do. The effort on the count is bounded; see
/// [`Solution::proved_fewest`](crate::Solution::proved_fewest).
pub fn suggest(system: &System, refine: Refine, control: &Control) -> Synthesis {
    let (meter, exploration) = (Meter::new(control), Exploration::for_search(system));
    let search = || {
        let ground = Ground::new(system, exploration.encoding(&meter)?, &meter)?;
        let mut search = ArrowSearch {
            setting: Setting::new(&ground, refine),
            exploration: &exploration,
            best: None,
            meter: &meter,
        };
        let ending = search.run();
        Ok(search.conclude(ending))
    };
    search().unwrap_or_else(|halt: crate::work::Halt| Synthesis::Unknown(halt.into()))
}

struct ArrowSearch<'a> {
    setting: Setting<'a>,
    exploration: &'a Exploration<'a>,
    meter: &'a Meter<'a>,
    /// Verified, so that a stop at any moment leaves an answer.
    best: Option<(Arrows, Synthesis)>,
}

impl<'a> ArrowSearch<'a> {
    /// Returns whether the best count is proved least.
    fn run(&mut self) -> Metered<bool> {
        let (system, meter) = (self.setting.ground.system, self.meter);
        let everyone = self
            .setting
            .with_architecture(&system.architecture.fully_connected());
        match solve(&self.setting, meter)? {
            Answer::Rules(rules) => return self.offer(rules).map(|()| true),
            Answer::Impossible => {}
        }
        for tolerance in [1, 2, 4] {
            if self.best.is_none() {
                self.attempt(&self.tolerating(tolerance)?, 4 * TRIAL)?;
            }
        }
        if self.best.is_none() {
            match solve(&everyone, meter)? {
                Answer::Rules(rules) => self.offer(rules)?,
                Answer::Impossible => return Ok(true),
            }
        }
        meter.enter(Phase::Improving);
        meter.within(TRIMMING, || self.trim(self.arrows()))?;
        if self.arrows().len() > 1 {
            meter.within(NEIGHBOURHOODS, || self.try_neighbourhoods())?;
        }
        if self.arrows().len() == 1 {
            return Ok(true);
        }
        Ok(meter.within(PROOF, || self.undercut(&everyone))? == Some(true))
    }

    fn arrows(&self) -> Arrows {
        self.best
            .as_ref()
            .map(|(arrows, _)| arrows.clone())
            .unwrap_or_default()
    }

    fn extended(&self, arrows: &Arrows) -> System {
        let system = self.setting.ground.system;
        let drawn = system
            .architecture
            .drawn()
            .iter()
            .chain(arrows)
            .copied()
            .collect();
        System {
            architecture: system.architecture.with_drawn(drawn),
            ..system.clone()
        }
    }

    fn offer(&mut self, rules: Vec<Rule>) -> Metered<()> {
        let arrows = missing_arrows(self.setting.ground.system, &rules);
        if self
            .best
            .as_ref()
            .is_none_or(|(best, _)| arrows.len() < best.len())
        {
            let (system, mut quiet) = (self.extended(&arrows), |_: &_| ());
            let mut keeper = Keeper::new(&system, self.exploration, Prefer::First, &mut quiet);
            keeper.start_with(rules, self.meter)?;
            self.best = Some((arrows, keeper.conclude(Ok(()))));
        }
        Ok(())
    }

    /// The arrows that a solution in this setting needs, if one turns up within the budget.
    fn attempt(&mut self, setting: &Setting<'_>, budget: Work) -> Metered<Option<Arrows>> {
        let Some(Answer::Rules(rules)) =
            self.meter.within(budget, || solve(setting, self.meter))?
        else {
            return Ok(None);
        };
        let arrows = missing_arrows(self.setting.ground.system, &rules);
        self.offer(rules).map(|()| Some(arrows))
    }

    fn attempt_with(&mut self, arrows: &Arrows) -> Metered<Option<Arrows>> {
        self.attempt(
            &self
                .setting
                .with_architecture(&self.extended(arrows).architecture),
            TRIAL,
        )
    }

    /// Drops arrows one at a time, for as long as a solution remains.
    fn trim(&mut self, mut arrows: Arrows) -> Metered<()> {
        for arrow in arrows.clone() {
            if arrows.remove(&arrow) {
                match self.attempt_with(&arrows)? {
                    Some(needed) => arrows = needed,
                    None => drop(arrows.insert(arrow)),
                }
            }
        }
        Ok(())
    }

    /// The problem in which a rule may lack a few arrows, so that cheap rules are tried first.
    fn tolerating(&self, missing: usize) -> Metered<Setting<'a>> {
        let (system, mut setting) = (self.setting.ground.system, self.setting.clone());
        for low in system
            .labels()
            .filter(|&low| !system.interactions[low].uncontrollable)
        {
            self.meter.charge(system.interactions.len())?;
            let is_near = |&high: &LabelId| system.missing_arrows(low, high).nth(missing).is_none();
            setting.sight[low].extend(system.labels().filter(is_near).map(LabelId::index));
        }
        Ok(setting)
    }

    /// A failure that takes many components can often be stopped in one place. So let a growing
    /// neighbourhood talk freely, and once that works, look for the fewest arrows within it.
    fn try_neighbourhoods(&mut self) -> Metered<()> {
        let (system, meter) = (self.setting.ground.system, self.meter);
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
            if self.attempt_with(&arrows)?.is_some() {
                let inside = self
                    .setting
                    .with_architecture(&self.extended(&arrows).architecture);
                meter.within(2 * TRIAL, || self.undercut(&inside))?;
            }
        }
        Ok(())
    }

    /// Returns whether no solution in this setting has fewer arrows than the best.
    fn undercut(&mut self, setting: &Setting<'_>) -> Metered<bool> {
        let (meter, known) = (self.meter, (Currency::Arrows, self.arrows().len()));
        match root_position(setting, meter)? {
            Some(root) => undercut(setting, &root, known, |rules| self.offer(rules), meter),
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
        let (system, mut quiet) = (self.extended(&arrows), |_: &_| ());
        let mut keeper = Keeper::new(&system, self.exploration, Prefer::Lively, &mut quiet);
        keeper.resume(*solution);
        let proved = ending == Ok(true);
        let setting = self.setting.with_architecture(&system.architecture);
        let ending =
            ending.and_then(|_| lively::improve(&setting, &mut keeper, POLISH, self.meter));
        let mut answer = keeper.conclude(ending);
        if let Synthesis::Solved(solution) = &mut answer {
            solution.extra_arrows = arrows
                .into_iter()
                .map(|arrow| system.spell_arrow(arrow))
                .collect();
            solution.proved_fewest = proved;
        }
        answer
    }
}
