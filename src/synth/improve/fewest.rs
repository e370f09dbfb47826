//! The fewest rules, and a proof of the count.

use super::cheapest::undercut;
use super::draft::Draft;
use super::incumbent::Incumbent;
use crate::synth::clauses::Objective;
use crate::synth::effort::LIVELY;
use crate::synth::problem::{Position, Setting};
use crate::work::{Meter, Metered, Work};

pub(super) fn fewest(
    setting: &Setting<'_>,
    incumbent: &mut Incumbent<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let proved = incumbent.stage("the fewest rules", effort, meter, |incumbent| {
        if incumbent.rules().is_empty() {
            return Ok(true);
        }
        let Some(root) = Position::root(setting, meter)? else {
            return Ok(false);
        };
        let mut draft = Draft::of_best(
            setting,
            Some(&root),
            incumbent,
            setting.base_alphabet(),
            meter,
        )?;
        meter.within(LIVELY, || draft.drop_rules(incumbent))?;
        draft.hand_in(incumbent)?;
        let known = incumbent.rules().len();
        let found = |rules| incumbent.offer(rules, meter).map(drop);
        undercut(&root, Objective::Rules, known, found, meter)
    })?;
    if let Some(best) = &mut incumbent.best {
        best.proved_fewest = proved == Some(true);
    }
    Ok(())
}
