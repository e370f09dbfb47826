//! Why there is no solution.

use super::{Dilemma, Game};
use crate::control::{Control, Phase, Stop};
use crate::explicit::{Failure, Run, Stepper};
use crate::model::{LabelId, Rule, System};
use crate::symbolic::{Encoding, Player, Use, next_layer};
use crate::synth::Refine;
use crate::synth::inquiry::{self, Frame, Ground, Position, Setting};
use crate::work::{Halt, Meter, Metered, SECOND, Work};

/// What each side question, such as "would locations help?", may cost.
const SIDE_QUESTION: Work = 3 * SECOND;
/// What a cause may cost while the verdict waits.
const BRIEFLY: Work = 20 * SECOND;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// No controller at all could avoid failure. In the run it holds out for as long as it can.
    Forced { run: Run, failure: Failure },
    /// A controller could, but cannot see its escape. The run leads to the dilemma.
    Blind { run: Run, dilemma: Dilemma },
    /// These error points need rules that contradict each other.
    Conflict {
        clashes: Vec<Dilemma>,
        locations_help: Option<bool>,
    },
    /// Safe rules exist, but none keeps all of these alive.
    KeepAlive(Vec<LabelId>),
    /// Safe rules exist, but each solution has a forbidden one.
    Forbidden,
    /// A given priority blocks an uncontrollable interaction.
    Uncontrollable(Rule),
}

impl Cause {
    /// The cause in one sentence.
    pub fn headline(&self, system: &System) -> String {
        let name = |label: &LabelId| system.interactions[*label].name.as_str();
        match self {
            Self::Forced { failure, .. } => {
                let what = failure.describe(system);
                format!("No controller could help, even with every arrow: {what} can be forced.")
            }
            Self::Blind { dilemma, .. } => format!(
                "A controller could avoid failure, but {} cannot see its escape: arrows are missing.",
                name(&dilemma.bad_move)
            ),
            Self::Conflict { .. } => "Every bad move has an escape that it can see, \
                                      but the rules needed contradict each other."
                .to_owned(),
            Self::KeepAlive(labels) => {
                let together = if labels.len() > 1 { " together" } else { "" };
                let names = labels.iter().map(name).collect::<Vec<_>>().join(", ");
                format!("Safe rules exist, but none keep {names} alive{together}.")
            }
            Self::Forbidden => {
                let what = match &system.forbidden[..] {
                    [rule] => format!("{}, which is forbidden", system.spell_rule(rule)),
                    _ => "one of the forbidden rules".to_owned(),
                };
                format!("Safe rules exist, but every solution needs {what}.")
            }
            Self::Uncontrollable(rule) => format!(
                "The given priority {} blocks an uncontrollable interaction.",
                system.spell_rule(rule)
            ),
        }
    }
}

/// The cause, for a system that synthesis with this `refine` has found impossible.
pub(crate) fn explain(system: &System, refine: Refine, control: &Control) -> Result<Cause, Stop> {
    Ok(find_cause(system, refine, &Meter::new(control))?)
}

/// Like [`explain`], for when a verdict is waiting to be printed: `None` if it would take long.
pub(crate) fn explain_briefly(
    system: &System,
    refine: Refine,
    control: &Control,
) -> Result<Option<Cause>, Stop> {
    let meter = Meter::new(control);
    Ok(meter.within(BRIEFLY, || find_cause(system, refine, &meter))?)
}

fn find_cause(system: &System, refine: Refine, meter: &Meter<'_>) -> Metered<Cause> {
    if let Some(rule) = system
        .given
        .iter()
        .find(|rule| system.interactions[rule.low.label].uncontrollable)
    {
        return Ok(Cause::Uncontrollable(rule.clone()));
    }
    let encoding = Encoding::new(system, Use::Often, meter)?;
    let ground = Ground::new(system, &encoding, meter)?;
    meter.enter(Phase::Explaining);
    let asked = Setting::new(&ground, refine);
    let unbanned = Setting {
        forbidden: Vec::new(),
        ..asked.clone()
    };
    let bare = Setting {
        keep_alive: Vec::new(),
        ..unbanned.clone()
    };
    let Some(root) = Position::root(&bare, meter)? else {
        return lost_from_the_start(&bare, meter);
    };

    // The bans are to blame only if lifting them helps; after that they play no part.
    let is_solvable = |setting: &Setting<'_>| inquiry::is_solvable(setting, meter);
    if !asked.forbidden.is_empty() && is_solvable(&unbanned)? {
        return Ok(Cause::Forbidden);
    }
    if !asked.keep_alive.is_empty() && is_solvable(&bare)? {
        let mut needed = unbanned;
        for label in &asked.keep_alive {
            let mut without = needed.clone();
            without.keep_alive.retain(|other| other != label);
            if meter.within(SIDE_QUESTION, || is_solvable(&without))? == Some(false) {
                needed = without;
            }
        }
        return Ok(Cause::KeepAlive(needed.keep_alive));
    }

    let clash = inquiry::smallest_clash(&root, meter)?
        .ok_or_else(|| Halt::internal("a model that was found impossible has a direct fix"))?;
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
    })
}

fn lost_from_the_start(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Cause> {
    let system = setting.ground.system;
    let everyone = setting.with_architecture(&system.architecture.fully_connected());
    let cause = match Position::root(&everyone, meter)? {
        Some(informed) => blind_spot(setting, &informed, meter)?,
        None => Game::ranked(system, meter)?.forced_run(),
    };
    cause.ok_or_else(|| Halt::internal("the attractor does not lead to a failure"))
}

/// A shortest run that a fully informed controller would allow, to a state where a move must be
/// stopped and none of its escapes can be seen.
fn blind_spot(
    setting: &Setting<'_>,
    informed: &Position<'_>,
    meter: &Meter<'_>,
) -> Metered<Option<Cause>> {
    let Ground {
        system,
        encoding,
        machine,
        reachable,
        ..
    } = setting.ground;
    let frame = Frame::open(setting, setting.base_alphabet(), meter)?;
    let player = Player {
        encoding,
        machine,
        arena: reachable,
        groups: &frame.escapes(encoding, meter)?,
    };
    let spots = next_layer(player, &informed.lost, meter)?;
    let careful = informed.good_moves(meter)?;
    let Some(run) = careful.shortest_run(
        (system, encoding),
        encoding.starts(),
        &spots,
        reachable,
        meter,
    )?
    else {
        return Ok(None);
    };
    let state = run.last();
    let enabled = machine.enabled_in(encoding, state).into_iter();
    let (bad, good): (Vec<_>, Vec<_>) =
        enabled.partition(|&label| informed.is_bad_move(state, label));
    let mut dilemmas = bad
        .into_iter()
        .map(|label| Dilemma::new(system, &frame, state, label, good.iter().copied()));
    let unseen = dilemmas.find(|dilemma| dilemma.visible.is_empty());
    Ok(unseen.map(|mut dilemma| {
        dilemma.invisible.sort_by_key(|(_, missing)| missing.len());
        Cause::Blind { run, dilemma }
    }))
}

impl Game {
    fn forced_run(&self) -> Option<Cause> {
        let mut run = Run::starting_at(self.encoding.initial().clone());
        while let rank @ 1.. = self.informed.rank(&self.encoding, run.last())? {
            let moves = self.enabled(run.last()).into_iter();
            let losing = moves.filter_map(|label| {
                Some((
                    label,
                    self.nearest_failure(&self.informed, run.last(), label)?,
                ))
            });
            // An uncontrollable move is the environment's to take.
            let (label, (_, after)) =
                losing
                    .filter(|(_, (next, _))| *next < rank)
                    .max_by_key(|(label, (next, _))| {
                        (
                            self.system.interactions[*label].uncontrollable,
                            *next,
                            std::cmp::Reverse(*label),
                        )
                    })?;
            run.push(label, after);
        }
        let failure = Stepper::new(&self.system, &[]).failure(run.last())?;
        Some(Cause::Forced { run, failure })
    }
}
