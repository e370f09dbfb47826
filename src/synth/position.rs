//! The game after some decisions: which states are lost, and which moves are bad.

use index_vec::IndexVec;

use super::frame::Frame;
use super::setting::{Ground, Setting};
use crate::explicit::State;
use crate::model::{LabelId, Rule};
use crate::symbolic::{Encoding, Machine, Player, States, attractor};
use crate::work::{Meter, Metered};

/// The initial state is not lost in a position.
#[derive(Clone)]
pub(crate) struct Position {
    /// The system under the frame's fixed pairs.
    pub machine: Machine,
    /// No solution within the frame ever reaches one of these.
    pub lost: States,
    /// For each interaction, the states that are not lost and in which it is a bad move.
    pub bad_moves: IndexVec<LabelId, States>,
}

impl Position {
    /// `None` proves that the frame holds no solution. `lost` is known to be lost already, and holds
    /// the bad states; `watched` are the `keep_alive` interactions to take into account.
    pub fn new(
        setting: &Setting<'_>,
        frame: &Frame,
        lost: &States,
        watched: &[LabelId],
        meter: &Meter<'_>,
    ) -> Metered<Option<Self>> {
        let ground = setting.ground;
        let encoding = ground.encoding;
        if frame.illegal_pair().is_some() {
            return Ok(None);
        }
        let machine = if frame.decisions.forced.is_empty() {
            ground.machine.clone()
        } else {
            let fixed: Vec<Rule> = frame
                .fixed
                .pairs()
                .map(|pair| frame.alphabet.rule(pair))
                .collect();
            ground.machine_under(&fixed, meter)?
        };
        let arena = &ground.reachable;
        let groups = frame.escapes(encoding, meter)?;
        let mut lost = lost.clone();
        loop {
            let player = Player {
                encoding,
                machine: &machine,
                arena,
                groups: &groups,
            };
            let found = attractor(player, lost, meter)?;
            let Some(bad_moves) = found.bad_moves else {
                return Ok(None);
            };
            let position = Self {
                machine: machine.clone(),

                lost: found.lost,
                bad_moves,
            };
            let starved = position.starved(ground, watched, meter)?;
            if starved.is_empty() {
                return Ok(Some(position));
            }
            lost = position.lost.or(&starved, meter)?;
        }
    }

    /// States from which good moves cannot lead to one of `watched`: all for the first that has any.
    fn starved(
        &self,
        ground: &Ground<'_>,
        watched: &[LabelId],
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let encoding = ground.encoding;
        if watched.is_empty() {
            return Ok(encoding.nothing());
        }
        let (good, open) = (
            self.good_moves(encoding, meter)?,
            ground.reachable.minus(&self.lost, meter)?,
        );
        let mut saturator = good.saturator(meter)?;
        for &label in watched {
            let fed = saturator.backward(good.enabled[label].and(&open, meter)?, &open, meter)?;
            let starved = open.minus(&fed, meter)?;
            if !starved.is_empty() {
                return Ok(starved);
            }
        }
        Ok(encoding.nothing())
    }

    /// The machine that takes no bad move, from states that are not lost.
    pub fn good_moves(&self, encoding: &Encoding, meter: &Meter<'_>) -> Metered<Machine> {
        let good = self
            .machine
            .enabled
            .iter()
            .zip(&self.bad_moves)
            .map(|(enabled, bad)| enabled.minus(bad, meter));
        Machine::allowing(encoding, good.collect::<Metered<_>>()?, meter)
    }

    pub fn is_bad_move(&self, encoding: &Encoding, state: &State, label: LabelId) -> bool {
        encoding.contains(&self.bad_moves[label], state)
    }

    /// The good moves that `label` can see, in a state that is not lost.
    pub fn escapes(&self, setting: &Setting<'_>, state: &State, label: LabelId) -> Vec<LabelId> {
        let encoding = setting.ground.encoding;
        let is_good = |&other: &LabelId| {
            other != label
                && encoding.contains(&self.machine.enabled[other], state)
                && !self.is_bad_move(encoding, state, other)
        };
        setting.sight[label]
            .ones()
            .map(LabelId::new)
            .filter(is_good)
            .collect()
    }
}
