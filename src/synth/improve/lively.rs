//! From a safe solution to one that people would deploy, within a counted effort.

use super::climb::{Board, Climb};
use super::draft::Draft;
use super::keeper::Keeper;
use crate::model::{ComponentId, LabelId};
use crate::synth::effort::{LISTED_STATES_PER_SECOND, Patience, Share};
use crate::synth::exact::{DirectFix, Fix, Sparing};
use crate::synth::first::solve_aside;
use crate::synth::options::Refine;
use crate::synth::problem::{Answer, Frame, Goal, Position, Setting};
use crate::synth::shortcut::{local_fix, neighbourhoods};
use crate::work::{Meter, Metered, SECOND, Work};

pub(super) fn lively(
    setting: &Setting<'_>,
    keeper: &mut Keeper<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    // A system that is fine as it is gets no rules, even if some would keep more alive.
    if keeper.rules().is_empty() {
        return Ok(());
    }
    let end = meter.used().saturating_add(effort);
    let root = keeper.stage("the attractor", Share::ROOT.of(effort), meter, |_| {
        Position::root(setting, meter)
    })?;
    let root = root.flatten();
    let root = root.as_ref();
    if let Some(root) = root {
        keeper.stage(
            "direct fixes",
            Share::DIRECT_FIXES.of(effort),
            meter,
            |keeper| other_direct_fixes(root, keeper, meter),
        )?;
    }
    keeper.stage(
        "local fixes",
        Share::LOCAL_FIXES.of(effort),
        meter,
        |keeper| local_fixes(setting, keeper, meter),
    )?;
    let is_listed = match root {
        Some(root) => climb(root, keeper, effort, meter)?,
        None => false,
    };
    let edit = |keeper: &mut Keeper<'_>| -> Metered<()> {
        let mut draft = Draft::of_best(setting, root, keeper, setting.split_alphabet(), meter)?;
        let rest = || end.saturating_sub(meter.used());
        keeper.stage("dropping rules", rest(), meter, |keeper| {
            draft.drop_rules(keeper)
        })?;
        if setting.may_split() {
            if !is_listed {
                keeper.stage("dropping cases", Share::CASES.of(effort), meter, |keeper| {
                    draft.drop_cases(keeper)
                })?;
            }
            keeper.stage("widening", rest(), meter, |_| draft.widen())?;
            keeper.stage("dropping rules", rest(), meter, |keeper| {
                draft.drop_rules(keeper)
            })?;
        }
        draft.hand_in(keeper)
    };
    edit(keeper)?;
    if root.is_some() && !dying(keeper).is_empty() {
        let revived = keeper.stage("revival", Share::REVIVAL.of(effort), meter, |keeper| {
            revive(setting, keeper, meter)
        })?;
        if revived == Some(true) {
            edit(keeper)?;
        }
    }
    Ok(())
}

/// Says whether the game was small enough.
fn climb(
    root: &Position<'_>,
    keeper: &mut Keeper<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let setting = root.setting();
    let system = setting.ground.system;
    let open = setting
        .ground
        .reachable
        .minus(&root.lost, meter)?
        .count(meter)?;
    if open
        .to_u64()
        .is_none_or(|open| open > LISTED_STATES_PER_SECOND * effort.div_ceil(SECOND))
    {
        return Ok(false);
    }
    let list = |_: &mut Keeper<'_>| Board::list(root, meter);
    let Some(board) = keeper.stage("listing", Share::LISTING.of(effort), meter, list)? else {
        return Ok(false);
    };
    // Plain rules are few, and a round changes much at a stroke; cases then take it further.
    let mut alphabets = vec![setting.base_alphabet(), setting.split_alphabet()];
    alphabets.dedup_by_key(|alphabet| alphabet.len());
    for (place, mut alphabet) in alphabets.into_iter().enumerate() {
        let plain_cases = alphabet.len();
        let mut fitted = alphabet.clone();
        fitted.separate(keeper.rules(), system);
        let goes_on = place > 0 || fitted.len() == plain_cases;
        if goes_on {
            alphabet = fitted;
        }
        let frame = Frame::open(setting, alphabet, meter)?;
        let start = frame.order_of(keeper.rules().iter().filter(|_| goes_on), system);
        let mut climb = Climb::new(setting, &board, &frame, meter)?;
        let run = |_: &mut Keeper<'_>| climb.run(&start, Patience::of(effort));
        keeper.out_of_effort |=
            keeper.stage("climbing", Share::CLIMB.of(effort), meter, run)? != Some(true);
        if let Some(order) = climb.best()
            && let Some(rules) = frame.rules(&order, system, meter)?
        {
            keeper.offer(rules, meter)?;
        }
    }
    Ok(true)
}

/// What the best solution loses, apart from what no rules could save.
fn dying(keeper: &Keeper<'_>) -> Vec<LabelId> {
    let best = keeper.best.as_ref();
    let Some((now, before)) =
        best.and_then(|best| best.liveness().zip(best.liveness_without_rules()))
    else {
        return Vec::new();
    };
    let avoidable = now
        .can_die
        .iter()
        .filter(|label| !before.never_fires.contains(label));
    avoidable.copied().collect()
}

/// Rules that watch one neighbourhood are few, and leave the rest of the system alone.
fn local_fixes(setting: &Setting<'_>, keeper: &mut Keeper<'_>, meter: &Meter<'_>) -> Metered<()> {
    let refine = if setting.may_split() {
        Refine::Full
    } else {
        Refine::Off
    };
    for around in neighbourhoods(keeper.system) {
        if dying(keeper).is_empty() {
            break;
        }
        if let Some(rules) = local_fix(&setting.with_refine(refine), &around, meter)? {
            keeper.consider(rules, meter)?;
        }
    }
    Ok(())
}

/// A direct fix blocks little beyond the bad moves. It blocks less still with locations; and where
/// several informers get in each other's way, one of them alone may do better.
fn other_direct_fixes(
    root: &Position<'_>,
    keeper: &mut Keeper<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let architecture = &keeper.system.architecture;
    direct_fixes(root, keeper, meter)?;
    let mut informers: Vec<ComponentId> =
        architecture.drawn().iter().map(|&(from, _)| from).collect();
    informers.sort_unstable();
    let mut by_reach: Vec<&[ComponentId]> = informers.chunk_by(|a, b| a == b).collect();
    by_reach.sort_by_key(|arrows| std::cmp::Reverse(arrows.len()));
    for arrows in by_reach.iter().filter(|_| by_reach.len() > 1) {
        if dying(keeper).is_empty() {
            break;
        }
        if let Some(root) = root.narrowed(&root.setting().listening_to(&arrows[..1]), meter)? {
            direct_fixes(&root, keeper, meter)?;
        }
    }
    Ok(())
}

fn direct_fixes(root: &Position<'_>, keeper: &mut Keeper<'_>, meter: &Meter<'_>) -> Metered<()> {
    let setting = root.setting();
    let fix = DirectFix::new(root, None, meter)?;
    let sparing = Sparing::new(root, meter)?;
    let mut known = Vec::new();
    let split = setting.may_split().then(|| setting.split_alphabet());
    for alphabet in [Some(setting.base_alphabet()), split].into_iter().flatten() {
        for sparing in [Some(&sparing), None] {
            if let Fix::Found(frame, order) =
                fix.solve(alphabet.clone(), sparing, &mut known, meter)?
                && let Some(rules) = frame.rules(&order, keeper.system, meter)?
            {
                // A direct fix knows nothing of goals, so the verifier may turn it down.
                keeper.consider(rules, meter)?;
            }
        }
    }
    Ok(())
}

/// Looks for a solution that loses nothing that rules could save; says whether it found one.
fn revive(setting: &Setting<'_>, keeper: &mut Keeper<'_>, meter: &Meter<'_>) -> Metered<bool> {
    let Some(before) = keeper
        .best
        .as_ref()
        .and_then(|best| best.liveness_without_rules())
    else {
        return Ok(false);
    };
    let can_fire = |label: &LabelId| !before.never_fires.contains(label);
    let all = Setting {
        goals: Goal::with(keeper.system, keeper.system.labels().filter(can_fire)),
        ..setting.clone()
    };
    match solve_aside(&all, meter)? {
        Answer::Rules(rules) => keeper.offer(rules, meter),
        Answer::Impossible => Ok(false),
    }
}
