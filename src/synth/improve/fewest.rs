//! The fewest rules, and a proof of the count.

use super::cheapest::undercut;
use super::draft::Draft;
use super::keeper::Keeper;
use crate::synth::clauses::Currency;
use crate::synth::effort::LIVELY;
use crate::synth::problem::{Position, Setting};
use crate::work::{Meter, Metered, Work};

pub(super) fn fewest(
    setting: &Setting<'_>,
    keeper: &mut Keeper<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let proved = keeper.stage("the fewest rules", effort, meter, |keeper| {
        if keeper.rules().is_empty() {
            return Ok(true);
        }
        let Some(root) = Position::root(setting, meter)? else {
            return Ok(false);
        };
        let mut draft =
            Draft::of_best(setting, Some(&root), keeper, setting.base_alphabet(), meter)?;
        meter.within(LIVELY, || draft.drop_rules(keeper))?;
        draft.hand_in(keeper)?;
        let known = keeper.rules().len();
        let found = |rules| keeper.offer(rules, meter).map(drop);
        undercut(&root, Currency::Rules, known, found, meter)
    })?;
    if let Some(best) = &mut keeper.best {
        best.proved_fewest = proved == Some(true);
    }
    Ok(())
}
