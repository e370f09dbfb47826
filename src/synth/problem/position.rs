//! The game after some decisions: which states are lost, and which moves are bad.

use index_vec::IndexVec;

use super::alphabet::Alphabet;
use super::frame::{Decisions, Frame};
use super::goal::Goal;
use super::setting::Setting;
use crate::explicit::State;
use crate::model::{LabelId, Rule};
use crate::symbolic::{Machine, Player, States, attractor};
use crate::work::{Meter, Metered};

/// A frame in which no start is lost: every bad move of a state that is not lost has an escape.
///
/// That is true only of the setting and the decisions that it was worked out for, since a ban or a
/// missing arrow takes escapes away. So a position owns them, and a search that is handed a position
/// is handed no other setting or frame.
#[derive(Clone)]
pub(crate) struct Position<'a> {
    setting: Setting<'a>,
    frame: Frame,
    /// The system under the frame's fixed pairs.
    pub machine: Machine,
    /// No solution within the frame ever reaches one of these.
    pub lost: States,
    /// For each interaction, the states that are not lost and in which it is a bad move.
    pub bad_moves: IndexVec<LabelId, States>,
}

impl<'a> Position<'a> {
    /// The position in which nothing has been decided. `None` proves that there is no solution.
    pub fn root(setting: &Setting<'a>, meter: &Meter<'_>) -> Metered<Option<Self>> {
        let frame = Frame::open(setting, setting.base_alphabet(), meter)?;
        Self::of(
            setting,
            frame,
            &setting.arena.bad,
            &setting.watched_goals(),
            meter,
        )
    }

    /// The root of a setting that allows less than this root's.
    pub fn narrowed(&self, setting: &Setting<'a>, meter: &Meter<'_>) -> Metered<Option<Self>> {
        debug_assert!(setting.is_within(&self.setting) && self.frame.decisions.is_empty());
        let frame = Frame::open(setting, setting.base_alphabet(), meter)?;
        if frame.allowed == self.frame.allowed {
            return Ok(Some(Self {
                setting: setting.clone(),
                frame,
                ..self.clone()
            }));
        }
        Self::of(setting, frame, &self.lost, &setting.watched_goals(), meter)
    }

    /// `None` proves that no solution obeys the decisions. `lost` is known to be lost already, and
    /// holds the bad states; `watched` are the goals to take into account.
    pub fn after(
        setting: &Setting<'a>,
        alphabet: Alphabet,
        decisions: Decisions,
        lost: &States,
        watched: &[Goal],
        meter: &Meter<'_>,
    ) -> Metered<Option<Self>> {
        let frame = Frame::new(setting, alphabet, decisions, meter)?;
        Self::of(setting, frame, lost, watched, meter)
    }

    fn of(
        setting: &Setting<'a>,
        frame: Frame,
        lost: &States,
        watched: &[Goal],
        meter: &Meter<'_>,
    ) -> Metered<Option<Self>> {
        let arena = setting.arena;
        if frame.illegal_pair().is_some() {
            return Ok(None);
        }
        let machine = if frame.decisions.forced.is_empty() {
            arena.machine.clone()
        } else {
            let fixed = frame.fixed.pairs().map(|pair| frame.alphabet.rule(pair));
            arena.machine_under(&fixed.collect::<Vec<Rule>>(), meter)?
        };
        let groups = frame.escapes(arena.encoding, meter)?;
        let mut position = Self {
            setting: setting.clone(),
            frame,
            machine,
            lost: lost.clone(),
            bad_moves: IndexVec::new(),
        };
        loop {
            let player = Player {
                machine: &position.machine,
                ..arena.player(&groups)
            };
            let starts = arena.encoding.starts();
            let found = attractor(player, arena.whole(), position.lost, starts, meter)?;
            let Some(bad_moves) = found.bad_moves else {
                return Ok(None);
            };
            position.lost = found.lost;
            position.bad_moves = bad_moves;
            let starved = position.starved(watched, meter)?;
            if starved.is_empty() {
                return Ok(Some(position));
            }
            position.lost = position.lost.or(&starved, meter)?;
        }
    }

    pub fn setting(&self) -> &Setting<'a> {
        &self.setting
    }

    /// Its frame, over other cases. The position holds for it too.
    pub fn frame_over(&self, alphabet: Alphabet, meter: &Meter<'_>) -> Metered<Frame> {
        Frame::new(&self.setting, alphabet, self.frame.decisions.clone(), meter)
    }

    /// States from which good moves cannot lead to one of `watched`: all for the first that has any.
    fn starved(&self, watched: &[Goal], meter: &Meter<'_>) -> Metered<States> {
        let arena = self.setting.arena;
        if watched.is_empty() {
            return Ok(arena.encoding.nothing());
        }
        let good = self.good_moves(meter)?;
        let open = arena.reachable.minus(&self.lost, meter)?;
        let mut saturator = good.saturator(meter)?;
        for goal in watched {
            let fed = saturator.backward(goal.states(arena.encoding, &good), &open, meter)?;
            let starved = open.minus(&fed, meter)?;
            if !starved.is_empty() {
                return Ok(starved);
            }
        }
        Ok(arena.encoding.nothing())
    }

    /// The machine that takes no bad move, from states that are not lost.
    pub fn good_moves(&self, meter: &Meter<'_>) -> Metered<Machine> {
        self.machine
            .avoiding(self.setting.arena.encoding, &self.bad_moves, meter)
    }

    pub fn is_bad_move(&self, state: &State, label: LabelId) -> bool {
        let encoding = self.setting.arena.encoding;
        encoding.contains(&self.bad_moves[label], state)
    }

    /// The good moves that `label` can see, in a state that is not lost.
    pub fn escapes(&self, state: &State, label: LabelId) -> Vec<LabelId> {
        let encoding = self.setting.arena.encoding;
        let is_good = |&other: &LabelId| {
            other != label
                && encoding.contains(&self.machine.enabled[other], state)
                && !self.is_bad_move(state, other)
        };
        let seen = self.setting.sight[label].ones().map(LabelId::new);
        seen.filter(is_good).collect()
    }
}
