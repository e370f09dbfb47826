//! A first solution, or a proof that there is none: which searches run, and when.

use super::Refine;
use super::branch::Branching;
use super::dive::dive;
use super::frame::Frame;
use super::local::{local_fix, neighbourhoods};
use super::lowest::Lowest;
use super::position::Position;
use super::refute::{Demands, Refuter};
use super::setting::Setting;
use crate::control::Phase;
use crate::model::Rule;

use crate::work::{Halt, MILLISECOND, Meter, Metered, Work};

/// How long the exact searches have before a short cut's answer counts: theirs block less.
const HEAD_START: Work = 20 * MILLISECOND;
const SMALL_LOCAL_FIXES: Work = 300 * MILLISECOND;
const DIVES: Work = 300 * MILLISECOND;
const LARGE_LOCAL_FIXES: Work = 3000 * MILLISECOND;

/// Most searches end sooner than this, and so never pay for `Lowest`.
const LOWEST_WAITS: Work = 200 * MILLISECOND;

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

/// What came of one step of a search that may be incomplete.
pub(super) enum Turn {
    GoesOn,
    GaveUp,
    Answered(Answer),
}

/// A search that takes turns with others, and the work that it has had.
struct Contender<'a> {
    spent: Work,
    turn: Box<dyn FnMut() -> Metered<Turn> + 'a>,
}

impl<'a> Contender<'a> {
    fn new(handicap: Work, turn: impl FnMut() -> Metered<Turn> + 'a) -> Self {
        Self {
            spent: handicap,
            turn: Box::new(turn),
        }
    }
}

/// Given time, this always ends in rules or in a proof that there are none. Each of the two
/// complete searches wins where the other stalls, so they race, one on each core.
pub(crate) fn solve(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Answer> {
    if Frame::open(setting, setting.base_alphabet(), meter)?
        .illegal_pair()
        .is_some()
    {
        return Ok(Answer::Impossible);
    }
    if setting.keep_alive.is_empty() && setting.ground.bad.is_empty() {
        return Ok(Answer::Rules(Vec::new()));
    }
    let answer = meter.race(
        |meter| by_branching(setting, meter).map(Some),
        HEAD_START,
        |meter| match short_cut(setting, meter)? {
            Some(rules) => Ok(Some(Answer::Rules(rules))),
            None => by_counterexamples(setting, meter).map(Some),
        },
    )?;
    answer.ok_or_else(|| Halt::internal("both searches gave up"))
}

/// The position in which nothing has been decided; `None` if it is lost.
pub(crate) fn root_position(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Option<Position>> {
    let frame = Frame::open(setting, setting.base_alphabet(), meter)?;
    Position::new(setting, &frame, &setting.ground.bad, &[], meter)
}

pub(super) fn by_branching(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Answer> {
    meter.enter(Phase::Attractor);
    let Some(root) = root_position(setting, meter)? else {
        return Ok(Answer::Impossible);
    };
    meter.enter(Phase::Searching);
    let mut contenders =
        with_and_without_splitting(setting, |setting| Ok(Branching::new(setting, &root, meter)))?;
    if let Some(mut lowest) = Lowest::new(setting, &root) {
        contenders.push(Contender::new(LOWEST_WAITS, move || lowest.turn(meter)));
    }
    in_turns(contenders, meter)
}

pub(super) fn by_counterexamples(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Answer> {
    let Some(root) = root_position(setting, meter)? else {
        return Ok(Answer::Impossible);
    };
    let start = |setting: Setting<'_>| {
        if setting.may_split() {
            setting.split_alphabet()
        } else {
            setting.base_alphabet()
        }
    };
    let contenders = with_and_without_splitting(setting, |setting| {
        let alphabet = start(setting.clone());
        Refuter::new(setting, &root, alphabet, Demands::default(), meter)
    })?;
    in_turns(contenders, meter)
}

/// Searches that need no full attractor. They are quick or they fail, and they know only safety.
fn short_cut(setting: &Setting<'_>, meter: &Meter<'_>) -> Metered<Option<Vec<Rule>>> {
    if !setting.keep_alive.is_empty() {
        return Ok(None);
    }
    let mut pending = neighbourhoods(setting.ground.system).into_iter().peekable();
    let mut local_fixes = |budget: Work| {
        let found = meter.within(budget, || {
            while let Some(around) = pending.peek() {
                if let Some(Some(rules)) =
                    meter.within(LARGE_LOCAL_FIXES / 2, || local_fix(setting, around, meter))?
                {
                    return Ok(Some(rules));
                }
                pending.next();
            }
            Ok(None)
        });
        found.map(Option::flatten)
    };
    let start = meter.used();
    if let Some(rules) = local_fixes(SMALL_LOCAL_FIXES)? {
        return Ok(Some(rules));
    }
    // A dive's answer is the poorest, so it never counts sooner than this.
    meter.charge((start + SMALL_LOCAL_FIXES).saturating_sub(meter.used()) as usize)?;
    match meter.within(DIVES, || dive(setting, meter))?.flatten() {
        Some(rules) => Ok(Some(rules)),
        None => local_fixes(LARGE_LOCAL_FIXES),
    }
}

/// Plain rules decide more at a stroke, and location-aware ones clash less, so both are tried. The
/// plain search can end the contest only by finding rules.
fn with_and_without_splitting<'a, 'p, S: Search + 'p>(
    setting: &Setting<'a>,
    start: impl Fn(Setting<'a>) -> Metered<S>,
) -> Metered<Vec<Contender<'p>>> {
    let mut exact = start(setting.clone())?;
    let mut contenders = vec![Contender::new(0, move || {
        Ok(exact.step()?.map_or(Turn::GoesOn, Turn::Answered))
    })];
    if setting.may_split() && setting.split_alphabet().len() > setting.base_alphabet().len() {
        let mut plain = start(setting.with_refine(Refine::Off))?;
        contenders.push(Contender::new(0, move || {
            Ok(match plain.step()? {
                None => Turn::GoesOn,
                Some(Answer::Impossible) => Turn::GaveUp,
                Some(rules) => Turn::Answered(rules),
            })
        }));
    }
    Ok(contenders)
}

/// The next turn goes to the search that has had the least work. One of them must be complete.
fn in_turns(mut contenders: Vec<Contender<'_>>, meter: &Meter<'_>) -> Metered<Answer> {
    while let Some(next) = (0..contenders.len()).min_by_key(|&index| contenders[index].spent) {
        let before = meter.used();
        match (contenders[next].turn)()? {
            Turn::Answered(answer) => return Ok(answer),
            Turn::GaveUp => drop(contenders.remove(next)),
            Turn::GoesOn => contenders[next].spent += meter.used() - before + 1,
        }
    }
    Err(Halt::internal("every search gave up"))
}
