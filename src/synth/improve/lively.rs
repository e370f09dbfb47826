//! From a safe solution to one that people would deploy: an anytime sequence of heuristics, each on
//! a share of the effort. `effort.rs` says what each gains.

use super::climb::{self, Climb};
use super::draft::Draft;
use super::incumbent::{Incumbent, Loss};
use crate::model::LabelId;
use crate::synth::effort::{LISTED_STATES_PER_SECOND, Patience, Share};
use crate::synth::exact::{DirectFix, Fix, Sparing};
use crate::synth::first::solve_aside;
use crate::synth::options::Refine;
use crate::synth::problem::{Answer, Frame, Goal, Position, Setting};
use crate::synth::shortcut::{local_fix, neighbourhoods};
use crate::work::{Meter, Metered, SECOND, Work};

pub(super) fn lively(
    setting: &Setting<'_>,
    incumbent: &mut Incumbent<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    // A system that is fine as it is gets no rules, even if some would keep more alive.
    if incumbent.rules().is_empty() {
        return Ok(());
    }
    let end = meter.used().saturating_add(effort);
    let share = |share: Share| share.of(effort);
    let attractor = |_: &mut Incumbent<'_>| Position::root(setting, meter);
    let root = incumbent.stage("the attractor", share(Share::ROOT), meter, attractor)?;
    let root = root.as_ref().and_then(Option::as_ref);
    if let Some(root) = root {
        incumbent.stage("direct fixes", share(Share::DIRECT_FIXES), meter, |best| {
            direct_fixes(root, best, meter)
        })?;
    }
    if setting.may_split() && !dying(incumbent).is_empty() {
        incumbent.stage("a quick edit", share(Share::QUICK_EDIT), meter, |best| {
            quick_edit(setting, root, best, meter)
        })?;
    }
    incumbent.stage("local fixes", share(Share::LOCAL_FIXES), meter, |best| {
        local_fixes(setting, best, meter)
    })?;
    let is_listed = root.map_or(Ok(false), |root| climb(root, incumbent, effort, meter))?;
    let edit = |incumbent: &mut Incumbent<'_>| -> Metered<()> {
        let mut draft = Draft::of_best(setting, root, incumbent, setting.split_alphabet(), meter)?;
        let rest = || end.saturating_sub(meter.used());
        incumbent.stage("dropping rules", rest(), meter, |b| draft.drop_rules(b))?;
        if setting.may_split() {
            if !is_listed {
                let budget = share(Share::CASES);
                incumbent.stage("dropping cases", budget, meter, |b| draft.drop_cases(b))?;
            }
            incumbent.stage("widening", rest(), meter, |_| draft.widen())?;
            incumbent.stage("dropping rules", rest(), meter, |b| draft.drop_rules(b))?;
        }
        draft.hand_in(incumbent)
    };
    edit(incumbent)?;
    if root.is_some() && !dying(incumbent).is_empty() {
        let revival = |best: &mut Incumbent<'_>| revive(setting, best, meter);
        if incumbent.stage("revival", share(Share::REVIVAL), meter, revival)? == Some(true) {
            edit(incumbent)?;
        }
    }
    Ok(())
}

/// Often a few needless cases are all that lets something die. A smaller gain is not taken, since
/// it would shut out the rough answers of later stages, which gain more from their own edit.
fn quick_edit(
    setting: &Setting<'_>,
    root: Option<&Position<'_>>,
    incumbent: &mut Incumbent<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let mut draft = Draft::of_best(setting, root, incumbent, setting.split_alphabet(), meter)?;
    draft.drop_cases(incumbent)?;
    match incumbent.judge(draft.rules()?, meter)? {
        Some(edited) if Loss::of(&edited) == Loss::NOTHING => {
            incumbent.weigh(edited, meter).map(drop)
        }
        _ => Ok(()),
    }
}

/// Says whether the game was small enough, and had anything to gain.
fn climb(
    root: &Position<'_>,
    incumbent: &mut Incumbent<'_>,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let setting = root.setting();
    let system = setting.arena.system;
    let open = setting
        .arena
        .reachable
        .minus(&root.lost, meter)?
        .count(meter)?;
    let has_all = (incumbent.best.as_ref())
        .is_some_and(|best| *best.states() == open && Loss::of(best) == Loss::NOTHING);
    let most = LISTED_STATES_PER_SECOND * effort.div_ceil(SECOND);
    if has_all || open.to_u64().is_none_or(|open| open > most) {
        return Ok(false);
    }
    let list = |_: &mut Incumbent<'_>| climb::list(root, meter);
    let Some(graph) = incumbent.stage("listing", Share::LISTING.of(effort), meter, list)? else {
        return Ok(false);
    };
    // Plain rules are few, and a round changes much at a stroke; cases then take it further.
    let mut alphabets = vec![setting.base_alphabet(), setting.split_alphabet()];
    alphabets.dedup_by_key(|alphabet| alphabet.len());
    for (place, mut alphabet) in alphabets.into_iter().enumerate() {
        let plain_cases = alphabet.len();
        let mut fitted = alphabet.clone();
        fitted.separate(incumbent.rules(), system);
        let goes_on = place > 0 || fitted.len() == plain_cases;
        if goes_on {
            alphabet = fitted;
        }
        let frame = Frame::open(setting, alphabet, meter)?;
        let start = frame.order_of(incumbent.rules().iter().filter(|_| goes_on), system);
        let mut climb = Climb::new(setting, &graph, &frame, meter)?;
        let run = |_: &mut Incumbent<'_>| climb.run(&start, Patience::of(effort));
        incumbent.out_of_effort |=
            incumbent.stage("climbing", Share::CLIMB.of(effort), meter, run)? != Some(true);
        if let Some(order) = climb.best()
            && let Some(rules) = frame.rules(&order, system, meter)?
        {
            incumbent.offer(rules, meter)?;
        }
    }
    Ok(true)
}

/// What the best solution loses, apart from what no rules could save.
fn dying(incumbent: &Incumbent<'_>) -> Vec<LabelId> {
    let best = incumbent.best.as_ref();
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
fn local_fixes(
    setting: &Setting<'_>,
    incumbent: &mut Incumbent<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let refine = if setting.may_split() {
        Refine::Full
    } else {
        Refine::Off
    };
    let setting = setting.with_refine(refine);
    for pair in neighbourhoods(incumbent.system).chunks(2) {
        if dying(incumbent).is_empty() {
            break;
        }
        let fixes = meter.each(pair, |around, meter| local_fix(&setting, around, meter))?;
        for rules in fixes.into_iter().flatten() {
            incumbent.consider(rules, meter)?;
        }
    }
    Ok(())
}

/// A direct fix blocks little beyond the bad moves: less with harmless pairs, and less still with
/// locations.
fn direct_fixes(
    root: &Position<'_>,
    incumbent: &mut Incumbent<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let setting = root.setting();
    let fix = DirectFix::new(root, None, meter)?;
    let sparing = Sparing::new(root, meter)?;
    let mut known = Vec::new();
    let split = setting.may_split().then(|| setting.split_alphabet());
    for alphabet in [setting.base_alphabet()].into_iter().chain(split) {
        if let Fix::Found(frame, order) = fix.solve(alphabet, Some(&sparing), &mut known, meter)?
            && let Some(rules) = frame.rules(&order, incumbent.system, meter)?
        {
            // A direct fix knows nothing of goals, so the verifier may turn it down.
            incumbent.consider(rules, meter)?;
        }
    }
    Ok(())
}

/// Looks for a solution that loses nothing that rules could save; says whether it found one.
fn revive(
    setting: &Setting<'_>,
    incumbent: &mut Incumbent<'_>,
    meter: &Meter<'_>,
) -> Metered<bool> {
    let Some(before) = incumbent
        .best
        .as_ref()
        .and_then(|best| best.liveness_without_rules())
    else {
        return Ok(false);
    };
    let can_fire = |label: &LabelId| !before.never_fires.contains(label);
    let all = Setting {
        goals: Goal::with(incumbent.system, incumbent.system.labels().filter(can_fire)),
        ..setting.clone()
    };
    match solve_aside(&all, meter)? {
        Answer::Rules(rules) => incumbent.offer(rules, meter),
        Answer::Impossible => Ok(false),
    }
}
