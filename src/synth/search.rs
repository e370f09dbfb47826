//! A first solution, or a proof that there is none: which searches run, and when.

use super::Refine;
use super::branch::Branching;
use super::direct::{DirectFix, ErrorPoint, Fix};
use super::dive::dive;
use super::frame::Frame;
use super::position::Position;
use super::refute::{Demands, Refuter};
use super::setting::Setting;
use crate::control::Phase;
use crate::model::Rule;
use crate::symbolic::knob;
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work};

/// How long the careful search has before a dive's answer counts.
const HEAD_START: Work = 600 * MILLISECOND;

/// Not verified yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Rules(Vec<Rule>),
    Impossible,
}

/// A complete search that works in short steps, so that several can take turns.
pub(super) trait Search {
    fn step(&mut self) -> Metered<Option<Answer>>;

    fn finish(&mut self) -> Metered<Answer> {
        loop {
            if let Some(answer) = self.step()? {
                return Ok(answer);
            }
        }
    }
}

enum Opening {
    Decided(Answer),
    Contested(Box<Position>, Vec<ErrorPoint>),
}

/// Given time, this always ends in rules or in a proof that there are none.
pub(crate) fn solve(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Answer> {
    let frame = Frame::open(setting, setting.first_alphabet(), meter)?;
    if frame.illegal_pair().is_some() {
        return Ok(Answer::Impossible);
    }
    let safety_only = setting.keep_alive.is_empty();
    if safety_only && setting.ground.bad.is_empty() {
        return Ok(Answer::Rules(Vec::new()));
    }
    let opening = meter.race(
        |meter| open(setting, frame, meter).map(Some),
        HEAD_START,
        |meter| match safety_only {
            true => Ok(dive(setting, meter)?.map(|rules| Opening::Decided(Answer::Rules(rules)))),
            false => Ok(None),
        },
    )?;
    match opening.ok_or_else(|| Halt::internal("the opening had no result"))? {
        Opening::Decided(answer) => Ok(answer),
        Opening::Contested(root, known) => contest(setting, &root, known, meter),
    }
}

/// The position in which nothing has been decided; `None` if it is lost.
pub(crate) fn root_position(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Option<Position>> {
    Position::new(
        setting,
        &Frame::open(setting, setting.base_alphabet(), meter)?,
        None,
        &[],
        meter,
    )
}

/// The attractor and the direct fix, which settle most models.
fn open(setting: &Setting<'_>, frame: Frame, meter: &Meter<'_>) -> Metered<Opening> {
    meter.enter(Phase::Attractor);
    let t = |what: &str| {
        if knob("TRACE", 0) > 0 {
            eprintln!("{what} at {}ms", meter.used() / MILLISECOND)
        }
    };
    t("start");
    let Some(root) = root_position(setting, meter)? else {
        return Ok(Opening::Decided(Answer::Impossible));
    };
    t("root");
    meter.enter(Phase::Searching);
    let mut known = Vec::new();
    if setting.keep_alive.is_empty()
        && let Fix::Found(frame, order) =
            DirectFix::new(setting, &root, None, meter)?.solve(frame, &mut known, meter)?
    {
        t("fixed");
        return Ok(Opening::Decided(Answer::Rules(frame.rules(
            &order,
            setting.ground.system,
            meter,
        )?)));
    }
    t("conflict");
    Ok(Opening::Contested(Box::new(root), known))
}

/// Each complete search wins where the other stalls, so they race, one on each core.
fn contest(
    setting: &Setting<'_>,
    root: &Position,
    known: Vec<ErrorPoint>,
    meter: &Meter<'_>,
) -> Metered<Answer> {
    let answer = meter.race(
        |meter| {
            let branching = |setting| Ok(Branching::new(setting, root, known.clone(), meter));
            if knob("LANE", 0) == 2 {
                return Ok(None);
            }
            with_and_without_splitting(setting, branching, meter).map(Some)
        },
        0,
        |meter| {
            if knob("LANE", 0) == 1 {
                return Ok(None);
            }
            let refuter = |setting: Setting<'_>| {
                let alphabet = if setting.may_split() {
                    setting.split_alphabet()
                } else {
                    setting.base_alphabet()
                };
                (alphabet, Demands::default())
            };
            with_and_without_splitting(
                setting,
                |own| {
                    let (alphabet, demands) = refuter(own.clone());
                    Refuter::new(own, root, alphabet, demands, meter)
                },
                meter,
            )
            .map(Some)
        },
    )?;
    answer.ok_or_else(|| Halt::internal("both searches gave up"))
}

/// Plain rules decide more at a stroke, and location-aware ones clash less, so the two take turns.
/// The plain search can end the contest only by finding rules.
fn with_and_without_splitting<'a, S: Search>(
    setting: &Setting<'a>,
    start: impl Fn(Setting<'a>) -> Metered<S>,
    meter: &Meter<'_>,
) -> Metered<Answer> {
    let mut exact = start(setting.clone())?;
    if setting.may_split() && setting.split_alphabet().len() > setting.base_alphabet().len() {
        let mut plain = start(setting.with_refine(Refine::Off))?;
        let mut spent: [Work; 2] = [0; 2];
        loop {
            let (before, plain_turn) = (meter.used(), spent[1] < spent[0]);
            match if plain_turn {
                plain.step()?
            } else {
                exact.step()?
            } {
                Some(Answer::Impossible) if plain_turn => break,
                Some(answer) => return Ok(answer),
                None => spent[usize::from(plain_turn)] += meter.used() - before + 1,
            }
        }
    }
    exact.finish()
}
