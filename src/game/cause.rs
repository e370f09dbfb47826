//! Why there is no solution.
//!
//! Demands are lifted one kind at a time (bans, `keep_alive`, missing arrows) until a solution
//! exists, and that kind is the cause. Sets of interactions or of error points are shrunk by
//! deletion to a minimal unsatisfiable one.

use std::collections::BTreeSet;

use super::Dilemma;
use super::forced::forced_run;
use crate::control::Phase;
use crate::explicit::{Failure, Run};
use crate::model::{LabelId, Rule, System};
use crate::symbolic::{Ideal, next_layer};
use crate::synth::inquiry::{self, Arena, Frame, Goal, LookAlike, Position, Setting, Study};
use crate::synth::{Options, Refine};
use crate::work::{Halt, Meter, Metered, SECOND, Work};

/// What each side question, such as "would locations help?", may cost.
const SIDE_QUESTION: Work = 3 * SECOND;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// Failure cannot be avoided, even with every arrow. The run holds out for as long as it can.
    Forced {
        run: Run,
        failure: Failure,
        remedy: Remedy,
    },
    /// A move must wait, and no participant can tell when.
    LookAlike(LookAlike),
    /// Safe rules exist, but none leave a final state within reach.
    Blocking,
    /// A controller could, but cannot see its escape. The run leads to the dilemma.
    Blind { run: Run, dilemma: Dilemma },
    /// These error points need rules that contradict each other.
    Conflict {
        clashes: Vec<Dilemma>,
        locations_help: Option<bool>,
        /// They do so with every arrow, of which the model has only some.
        with_more_arrows: bool,
    },
    /// Safe rules exist, but none keeps all of these alive.
    KeepAlive(Vec<LabelId>),
    /// Each solution has a forbidden rule, and there is one if nothing is forbidden.
    Forbidden,
    /// Two obstacles, so that removing either is not enough: safety needs a forbidden rule, and no
    /// rules at all keep these alive.
    ForbiddenAndKeepAlive(Vec<LabelId>),
    /// A given priority blocks an uncontrollable interaction.
    Uncontrollable(Rule),
}

/// What would help against a forced failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    Nothing,
    /// The ideal serves other starts.
    NarrowStart,
    /// The ideal serves every start.
    Waits,
}

impl Cause {
    /// Its word in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Forced { .. } => "forced",
            Self::LookAlike(_) => "look_alike",
            Self::Blocking => "blocking",
            Self::Blind { .. } => "blind",
            Self::Conflict { .. } => "conflict",
            Self::KeepAlive(_) => "keep_alive",
            Self::Forbidden => "forbidden",
            Self::ForbiddenAndKeepAlive(_) => "forbidden_and_keep_alive",
            Self::Uncontrollable(_) => "uncontrollable",
        }
    }

    /// The cause in one sentence.
    pub fn headline(&self, system: &System) -> String {
        let name = |label: &LabelId| system.interactions[*label].name.as_str();
        let alive = |labels: &[LabelId]| {
            let together = if labels.len() > 1 { " together" } else { "" };
            let names = labels.iter().map(name).collect::<Vec<_>>().join(", ");
            format!("{names} alive{together}")
        };
        match self {
            Self::Forced {
                failure, remedy, ..
            } => {
                let what = failure.describe(system);
                match remedy {
                    Remedy::Nothing => format!(
                        "No controller could help, even with every arrow: {what} can be forced."
                    ),
                    Remedy::NarrowStart => format!(
                        "No controller could serve every start: from one of them, {what} can be forced."
                    ),
                    Remedy::Waits => format!(
                        "No rules could help, even with every arrow: a move has nothing to give way to, and {what} follows."
                    ),
                }
            }
            Self::LookAlike(LookAlike { label, twins, .. }) => {
                let hosts = BTreeSet::from_iter(twins.iter().map(|twin| system.host_of(twin.by)));
                let who = match Vec::from_iter(hosts)[..] {
                    [only] => format!("{} cannot", system.hosts[only].name),
                    _ => "No participant can".to_owned(),
                };
                let label = name(label);
                format!(
                    "{who} tell a state in which {label} must wait from one in which it may go."
                )
            }
            Self::Blocking => {
                "Safe rules exist, but none leave a final state within reach.".to_owned()
            }
            Self::Blind { dilemma, .. } => format!(
                "A controller could avoid failure, but {} cannot see its escape: {}s are missing.",
                name(&dilemma.bad_move),
                system.arrow_noun()
            ),
            Self::Conflict {
                with_more_arrows, ..
            } => String::from(match with_more_arrows {
                true => {
                    "Even with every arrow, the rules needed contradict each other: \
                    moves must give way in a circle."
                }
                false => {
                    "Every bad move has an escape that it can see, \
                    but the rules needed contradict each other."
                }
            }),
            Self::KeepAlive(labels) => {
                format!("Safe controllers exist, but none keep {}.", alive(labels))
            }
            Self::ForbiddenAndKeepAlive(labels) => format!(
                "Safety needs a forbidden rule, and even with it no rules keep {}.",
                alive(labels)
            ),
            Self::Forbidden => {
                let what = match &system.forbidden[..] {
                    [rule] => format!("{}, which is forbidden", system.spell_rule(rule)),
                    _ => "one of the forbidden rules".to_owned(),
                };
                format!("Safe controllers exist, but every solution needs {what}.")
            }
            Self::Uncontrollable(rule) => format!(
                "The given priority {} blocks an uncontrollable interaction.",
                system.spell_rule(rule)
            ),
        }
    }
}

/// The cause, for a problem that is known to be impossible. `system` may differ from the studied
/// one in its arrows.
pub(super) fn find_cause(
    study: &Study<'_>,
    system: &System,
    options: Options,
    meter: &Meter<'_>,
) -> Metered<Cause> {
    let blocks_an_event = |rule: &&Rule| system.interactions[rule.low.label].uncontrollable;
    if let Some(rule) = system.given.iter().find(blocks_an_event) {
        return Ok(Cause::Uncontrollable(rule.clone()));
    }
    let arena = Arena::new(system, study.encoding(meter)?, meter)?;
    meter.enter(Phase::Explaining);
    // Narrowing has left a start that is lost only if it found none to keep.
    if options.narrow_start && system.has_several_starts() {
        let serves = |alive: &[LabelId]| Ok(!ideal_keeping(study, alive, meter)?.served.is_empty());
        if !serves(&system.kept_alive())? && serves(&[])? {
            return too_much_to_keep_alive(system, serves, meter).map(Cause::KeepAlive);
        }
    }
    let refine = options.refine;
    let asked = Setting::new(&arena, refine);
    let demanding = |alive: &[LabelId], forbidden: &[Rule]| Setting {
        goals: Goal::with(system, alive.to_vec()),
        forbidden: forbidden.to_vec(),
        ..asked.clone()
    };
    let unbanned = Setting {
        forbidden: Vec::new(),
        ..asked.clone()
    };
    let bare = demanding(&[], &[]);
    if options.allows_waits(system) {
        return against_waits(study, &bare, meter);
    }
    let Some(root) = Position::root(&bare, meter)? else {
        return lost_from_the_start(study, &bare, meter);
    };

    // The bans alone are to blame only if lifting them helps.
    let is_solvable = |setting: &Setting<'_>| inquiry::is_solvable(setting, meter);
    if !asked.forbidden.is_empty() && is_solvable(&unbanned)? {
        return Ok(Cause::Forbidden);
    }
    if asked.goals != bare.goals && is_solvable(&bare)? {
        let can_keep = |alive: &[LabelId]| is_solvable(&demanding(alive, &[]));
        let labels = too_much_to_keep_alive(system, can_keep, meter)?;
        let safety = demanding(&[], &asked.forbidden);
        return Ok(match asked.forbidden.is_empty() || is_solvable(&safety)? {
            true => Cause::KeepAlive(labels),
            false => Cause::ForbiddenAndKeepAlive(labels),
        });
    }
    let Some(clash) = inquiry::smallest_clash(&root, meter)? else {
        return match system.has_finals() {
            true => Ok(Cause::Blocking),
            false => Err(Halt::internal(
                "a model that was found impossible has a direct fix",
            )),
        };
    };
    let clashes = clash.into_iter().map(|choice| Dilemma {
        state: choice.state,
        bad_move: choice.bad_move,
        visible: choice.escapes,
        invisible: Vec::new(),
    });
    let locations_help = match refine {
        Refine::Off => meter.within(SIDE_QUESTION, || {
            is_solvable(&asked.with_refine(Refine::Auto))
        })?,
        _ => Some(false),
    };
    Ok(Cause::Conflict {
        clashes: clashes.collect(),
        locations_help,
        with_more_arrows: false,
    })
}

fn too_much_to_keep_alive(
    system: &System,
    is_solvable: impl Fn(&[LabelId]) -> Metered<bool>,
    meter: &Meter<'_>,
) -> Metered<Vec<LabelId>> {
    let mut needed = system.kept_alive();
    for label in system.kept_alive() {
        let without = Vec::from_iter(needed.iter().copied().filter(|&other| other != label));
        if meter.within(SIDE_QUESTION, || is_solvable(&without))? == Some(false) {
            needed = without;
        }
    }
    Ok(needed)
}

/// The ideal, if just these interactions had to stay alive.
fn ideal_keeping(study: &Study<'_>, alive: &[LabelId], meter: &Meter<'_>) -> Metered<Ideal> {
    if alive == study.system().kept_alive() {
        return Ok(study.outlook(meter)?.ideal.clone());
    }
    let mut system = study.system().clone();
    for (label, interaction) in system.interactions.iter_mut_enumerated() {
        interaction.keep_alive = alive.contains(&label);
    }
    Ideal::of(&system, study.encoding(meter)?, meter)
}

/// `bare` asks for nothing to stay alive, and forbids nothing.
fn against_waits(study: &Study<'_>, bare: &Setting<'_>, meter: &Meter<'_>) -> Metered<Cause> {
    let system = bare.arena.system;
    let ideal = ideal_keeping(study, &[], meter)?;
    if !ideal.serves_all {
        return forced(bare, &ideal, meter);
    }
    let is_solvable = |alive: &[LabelId]| Ok(ideal_keeping(study, alive, meter)?.serves_all);
    let alive = system.kept_alive();
    if !alive.is_empty() && !is_solvable(&alive)? {
        return too_much_to_keep_alive(system, is_solvable, meter).map(Cause::KeepAlive);
    }
    // A ban binds no wait, but it can hit a given priority.
    if !crate::verify::accepts_the_given(system, meter)? {
        return Ok(Cause::Forbidden);
    }
    inquiry::look_alike(study, meter).map(Cause::LookAlike)
}

pub(super) fn with_every_arrow<'a>(setting: &Setting<'a>) -> Setting<'a> {
    setting.with_architecture(&setting.arena.system.architecture.fully_connected())
}

fn forced(bare: &Setting<'_>, ideal: &Ideal, meter: &Meter<'_>) -> Metered<Cause> {
    let reachable = &bare.arena.reachable;
    let (remedy, within) = match (ideal.serves_all, ideal.served.is_empty()) {
        (true, _) => (Remedy::Waits, reachable.clone()),
        (false, true) => (Remedy::Nothing, reachable.minus(&ideal.winning, meter)?),
        (false, false) => (Remedy::NarrowStart, reachable.minus(&ideal.winning, meter)?),
    };
    let (run, failure) = forced_run(&with_every_arrow(bare), &within, meter)?;
    Ok(Cause::Forced {
        run,
        failure,
        remedy,
    })
}

fn lost_from_the_start(study: &Study<'_>, bare: &Setting<'_>, meter: &Meter<'_>) -> Metered<Cause> {
    let everyone = with_every_arrow(bare);
    let informed = match everyone.sight == bare.sight {
        true => None,
        false => Position::root(&everyone, meter)?,
    };
    match informed {
        Some(informed) => {
            blind_spot(bare, &informed, meter)?.ok_or_else(|| Halt::internal("no arrow is missed"))
        }
        None => forced(bare, &ideal_keeping(study, &[], meter)?, meter),
    }
}

/// A shortest run that a fully informed controller would allow, to a state where a move must be
/// stopped and none of its escapes can be seen.
fn blind_spot(
    setting: &Setting<'_>,
    informed: &Position<'_>,
    meter: &Meter<'_>,
) -> Metered<Option<Cause>> {
    let arena = setting.arena;
    let model @ (system, encoding) = (arena.system, arena.encoding);
    let frame = Frame::open(setting, setting.base_alphabet(), meter)?;
    let groups = frame.escapes(encoding, meter)?;
    let spots = next_layer(arena.player(&groups), &informed.lost, meter)?;
    let careful = informed.good_moves(meter)?;
    let run = careful.shortest_run(model, encoding.starts(), &spots, &arena.reachable, meter)?;
    let Some(run) = run else {
        return Ok(None);
    };
    let state = run.last();
    let enabled = arena.machine.enabled_in(encoding, state).into_iter();
    let (bad, good): (Vec<_>, Vec<_>) =
        enabled.partition(|&label| informed.is_bad_move(state, label));
    let dilemma = |label| Dilemma::new(system, &frame, state, label, good.iter().copied());
    let unseen = bad
        .into_iter()
        .map(dilemma)
        .find(|it| it.visible.is_empty());
    Ok(unseen.map(|mut dilemma| {
        dilemma.invisible.sort_by_key(|(_, missing)| missing.len());
        Cause::Blind { run, dilemma }
    }))
}
