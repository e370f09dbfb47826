//! A proof of "impossible" from the fact that some case has to come last, in the manner of
//! Audsley's optimal priority assignment.
//!
//! More priorities only take moves away, so safe rules stay safe when they are extended to a total
//! order. Of any set of cases, then, one can give way to all the rest. Cases for which the
//! attractor allows that are set aside, one by one; if some remain, there is no solution. This
//! refutes at once a ring in which each must give way to the next, where branching would try every
//! order.

use super::turns::Turn;
use crate::symbolic::States;
use crate::synth::problem::{Alphabet, Answer, CaseId, Decisions, Position, Setting};
use crate::work::{Meter, Metered};

pub(crate) struct Lowest<'a> {
    /// With every arrow and no ban, so that the total order is a solution in it.
    setting: Setting<'a>,
    lost: &'a States,
    alphabet: Alphabet,
    /// Not set aside yet. Uncontrollable cases stay for good.
    rest: Vec<CaseId>,
    /// How many of `rest` have been tried since one was set aside.
    refused: usize,
}

impl<'a> Lowest<'a> {
    /// `None` if there are too many cases to list; the argument needs the finest that rules can name.
    pub fn new(root: &'a Position<'a>) -> Option<Self> {
        let setting = root.setting();
        let system = setting.arena.system;
        let alphabet = setting.split_alphabet();
        let rest: Vec<CaseId> = alphabet.cases().collect();
        let is_finest = |&case| !alphabet.can_split(case, system);
        (!setting.may_split() || rest.iter().all(is_finest)).then(|| Self {
            setting: Setting {
                forbidden: Vec::new(),
                ..setting.with_architecture(&system.architecture.fully_connected())
            },
            lost: &root.lost,
            alphabet,
            rest,
            refused: 0,
        })
    }

    /// Tries one case.
    pub fn turn(&mut self, meter: &Meter<'_>) -> Metered<Turn> {
        let interactions = &self.setting.arena.system.interactions;
        let is_fixed = |&case: &CaseId| interactions[self.alphabet.side(case).label].uncontrollable;
        if self.rest.iter().all(is_fixed) {
            return Ok(Turn::GaveUp);
        }
        if self.refused == self.rest.len() {
            return Ok(Turn::Answered(Answer::Impossible));
        }
        let low = self.rest.remove(0);
        let forced = self
            .rest
            .iter()
            .map(|&high| self.alphabet.rule((low, high)));
        let decisions = Decisions {
            forced: forced.collect(),
            banned: Vec::new(),
        };
        let alphabet = self.alphabet.clone();
        // No goal is watched: a total order stays safe, but it need not stay lively.
        if is_fixed(&low)
            || Position::after(&self.setting, alphabet, decisions, self.lost, &[], meter)?.is_none()
        {
            self.rest.push(low);
            self.refused += 1;
        } else {
            self.refused = 0;
        }
        Ok(Turn::GoesOn)
    }
}
