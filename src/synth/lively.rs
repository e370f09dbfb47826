//! From a safe solution to one that people would deploy, within a counted effort.

use super::Refine;
use super::direct::{DirectFix, Fix};
use super::frame::Frame;
use super::keeper::Keeper;
use super::local::{local_fix, neighbourhoods};
use super::position::Position;
use super::price::Currency;
use super::prune::{Grain, prune, widen};
use super::refute::{Demands, Refuter};
use super::search::{Answer, Search, root_position, solve};
use super::setting::Setting;
use super::sparing::Sparing;
use crate::model::{ComponentId, LabelId};

use crate::work::{MILLISECOND, Meter, Metered, SECOND, Work};

/// The default effort. Each stage has its own share, so that a slow one cannot starve the rest.
pub(super) const EFFORT: Work = 7 * SECOND;

pub(super) fn improve(
    setting: &Setting<'_>,
    keeper: &mut Keeper<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    // A system that is fine as it is gets no rules, even if some would keep more alive.
    if keeper.rules().is_empty() {
        return Ok(());
    }
    let (start, percent) = (meter.used(), |share: Work| effort / 100 * share);
    let root = meter
        .within(percent(25), || root_position(setting, meter))?
        .flatten();
    let root = root.as_ref();
    if let Some(root) = root {
        meter.within(percent(18), || {
            other_direct_fixes(setting, root, keeper, meter)
        })?;
    }
    meter.within(percent(7), || local_fixes(setting, keeper, meter))?;
    if setting.may_split() && Losses::of(keeper).is_some() {
        meter.within(percent(12), || {
            prune(setting, root, keeper, Grain::Cases, percent(8), meter)
        })?;
    }
    if let Some(root) = root {
        meter.within(percent(8), || revive(setting, root, keeper, meter))?;
    }
    // The last stages share whatever the others left over.
    let rest = || effort.saturating_sub(meter.used() - start);
    prune(setting, root, keeper, Grain::Rules, rest(), meter)?;
    let pruned = keeper.rules().to_vec();
    // Where any solution was slow to find, one that loses nothing is out of reach.
    if root.is_some() && start < percent(25) {
        meter.within(rest() / 2, || revive_all(setting, keeper, meter))?;
    }
    meter.within(rest().min(percent(5)), || widen(setting, keeper, meter))?;
    if let Some(root) = root {
        meter.within(rest().min(percent(2)), || {
            shorten(setting, root, keeper, meter)
        })?;
    }
    if keeper.rules() == pruned {
        Ok(())
    } else {
        prune(setting, root, keeper, Grain::Rules, rest(), meter)
    }
}

/// What the best solution loses, apart from what no rules could save.
struct Losses {
    silent: Vec<LabelId>,
    dying: Vec<LabelId>,
}

impl Losses {
    fn of(keeper: &Keeper<'_>) -> Option<Self> {
        let best = keeper.best.as_ref()?;
        let (liveness, before) = (best.liveness()?, best.liveness_without_rules()?);
        let avoidable = |labels: &[LabelId]| {
            labels
                .iter()
                .copied()
                .filter(|l| !before.never_fires.contains(l))
                .collect()
        };
        let losses = Self {
            silent: avoidable(&liveness.never_fires),
            dying: avoidable(&liveness.can_die),
        };
        (!losses.dying.is_empty()).then_some(losses)
    }
}

/// Rules that watch one neighbourhood are few, and leave the rest of the system alone.
fn local_fixes(setting: &Setting<'_>, keeper: &mut Keeper<'_>, meter: &Meter<'_>) -> Metered<()> {
    for around in neighbourhoods(keeper.system) {
        if Losses::of(keeper).is_none() {
            break;
        }
        let refine = if setting.may_split() {
            Refine::Full
        } else {
            Refine::Off
        };
        if let Some(rules) = local_fix(&setting.with_refine(refine), &around, meter)? {
            keeper.consider(rules, meter)?;
        }
    }
    Ok(())
}

/// A direct fix blocks little beyond the bad moves. It blocks less still with locations; and where
/// several informers get in each other's way, one of them alone may do better.
fn other_direct_fixes(
    setting: &Setting<'_>,
    root: &Position,
    keeper: &mut Keeper<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    if Losses::of(keeper).is_none() {
        return Ok(());
    }
    let architecture = &keeper.system.architecture;
    direct_fixes(setting, root, keeper, meter)?;
    let mut informers: Vec<ComponentId> =
        architecture.drawn().iter().map(|&(from, _)| from).collect();
    informers.sort_unstable();
    let mut by_reach: Vec<&[ComponentId]> = informers.chunk_by(|a, b| a == b).collect();
    by_reach.sort_by_key(|arrows| std::cmp::Reverse(arrows.len()));
    for informer in by_reach
        .iter()
        .map(|arrows| arrows[0])
        .filter(|_| by_reach.len() > 1)
    {
        if Losses::of(keeper).is_none() {
            break;
        }
        let setting = setting.listening_to(&[informer]);
        let frame = Frame::open(&setting, setting.base_alphabet(), meter)?;
        if let Some(position) = Position::new(&setting, &frame, &root.lost, &[], meter)? {
            direct_fixes(&setting, &position, keeper, meter)?;
        }
    }
    Ok(())
}

fn direct_fixes(
    setting: &Setting<'_>,
    root: &Position,
    keeper: &mut Keeper<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let (fix, mut known) = (DirectFix::new(setting, root, None, meter)?, Vec::new());
    let sparing = Sparing::new(setting, root, meter)?;
    let split = setting.may_split().then(|| setting.split_alphabet());
    for alphabet in [Some(setting.base_alphabet()), split].into_iter().flatten() {
        for sparing in [Some(&sparing), None] {
            if Losses::of(keeper).is_none() {
                return Ok(());
            }
            let frame = Frame::open(setting, alphabet.clone(), meter)?;
            if let Fix::Found(frame, order) = fix.solve(frame, sparing, &mut known, meter)? {
                // A direct fix knows nothing of `keep_alive`, so the verifier may turn it down.
                keeper.consider(frame.rules(&order, keeper.system, meter)?, meter)?;
            }
        }
    }
    Ok(())
}

/// Demands what is lost, first all of it and then one interaction at a time.
fn revive(
    setting: &Setting<'_>,
    root: &Position,
    keeper: &mut Keeper<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    const AT_ONCE: Work = 300 * MILLISECOND;
    const EACH: Work = 60 * MILLISECOND;
    let Some(Losses { silent, dying }) = Losses::of(keeper) else {
        return Ok(());
    };
    meter.within(AT_ONCE, || revive_all(setting, keeper, meter))?;
    let wishes = silent
        .into_iter()
        .map(|label| (label, true))
        .chain(dying.into_iter().map(|label| (label, false)));
    for (label, only_fire) in wishes {
        let Some(losses) = Losses::of(keeper) else {
            break;
        };
        let (mut wish, mut demands) = holding_on(setting, keeper);
        if only_fire && losses.silent.contains(&label) {
            wish.keep_alive.clone_from(&setting.keep_alive);
            demands.must_fire.push(label);
        } else if !only_fire && losses.dying.contains(&label) && !losses.silent.contains(&label) {
            wish.keep_alive.push(label);
        } else {
            continue;
        }
        let search = || Refuter::new(wish, root, setting.base_alphabet(), demands, meter)?.finish();
        if let Some(Answer::Rules(rules)) = meter.within(EACH, search)? {
            keeper.offer(rules, meter)?;
        }
    }
    Ok(())
}

/// Looks for a solution that loses nothing that rules could save.
fn revive_all(setting: &Setting<'_>, keeper: &mut Keeper<'_>, meter: &Meter<'_>) -> Metered<()> {
    if let Some(losses) = Losses::of(keeper) {
        let (mut all, _) = holding_on(setting, keeper);
        all.keep_alive.extend(losses.dying);
        if let Answer::Rules(rules) = solve(&all, meter)? {
            keeper.offer(rules, meter)?;
        }
    }
    Ok(())
}

/// Looks for fewer rules that keep as much alive.
fn shorten(
    setting: &Setting<'_>,
    root: &Position,
    keeper: &mut Keeper<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let (wish, demands) = holding_on(setting, keeper);
    let alphabet = wish.base_alphabet();
    let mut refuter = Refuter::new(wish, root, alphabet, demands, meter)?;
    while let Some(most) = keeper.rules().len().checked_sub(1) {
        refuter.set_ceiling(Currency::Rules, most)?;
        match refuter.finish()? {
            Answer::Rules(rules) if keeper.offer(rules.clone(), meter)? => {}
            _ => break,
        }
    }
    Ok(())
}

/// The problem of doing at least as well as the best solution.
fn holding_on<'a>(setting: &Setting<'a>, keeper: &Keeper<'_>) -> (Setting<'a>, Demands) {
    let (mut setting, mut demands) = (setting.clone(), Demands::default());
    if let Some(liveness) = keeper.best.as_ref().and_then(|best| best.liveness()) {
        setting.keep_alive = keeper
            .system
            .labels()
            .filter(|label| !liveness.can_die.contains(label))
            .collect();
        demands.must_fire = liveness
            .can_die
            .iter()
            .copied()
            .filter(|label| !liveness.never_fires.contains(label))
            .collect();
    }
    (setting, demands)
}
