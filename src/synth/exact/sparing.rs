//! Which pairs block bad moves and nothing else.
//!
//! Any visible escape will do for safety, but giving way to one that is nearly always ready shuts
//! an interaction down. Rules made of harmless pairs alone take away only what must go.

use std::cell::RefCell;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::model::{LabelId, Rule};
use crate::symbolic::{Encoding, States};
use crate::synth::problem::{Alphabet, Pair, Position};
use crate::work::{Meter, Metered};

pub(crate) struct Sparing<'a> {
    encoding: &'a Encoding,
    /// Where each interaction that is sometimes a bad move is a good one, as far as it can see.
    good_moves: IndexVec<LabelId, States>,
    judged: RefCell<FxHashMap<Rule, bool>>,
}

impl<'a> Sparing<'a> {
    pub fn new(position: &Position<'a>, meter: &Meter<'_>) -> Metered<Self> {
        let setting = position.setting();
        let encoding = setting.arena.encoding;
        let open = setting.arena.reachable.minus(&position.lost, meter)?;
        let good_moves = position.bad_moves.iter_enumerated().map(|(label, bad)| {
            if bad.is_empty() {
                return Ok(encoding.nothing());
            }
            let enabled = open.and(&position.machine.enabled[label], meter)?;
            encoding.project(&enabled.minus(bad, meter)?, setting.seen_by(label), meter)
        });
        Ok(Self {
            encoding,
            good_moves: good_moves.collect::<Metered<_>>()?,
            judged: RefCell::default(),
        })
    }

    /// The harmless ones of `pairs`.
    pub fn harmless(
        &self,
        pairs: impl Iterator<Item = Pair>,
        alphabet: &Alphabet,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Pair>> {
        let mut harmless = Vec::new();
        for pair in pairs {
            meter.charge(10)?;
            if self.is_harmless(alphabet.rule(pair), meter)? {
                harmless.push(pair);
            }
        }
        Ok(harmless)
    }

    fn is_harmless(&self, rule: Rule, meter: &Meter<'_>) -> Metered<bool> {
        if let Some(&known) = self.judged.borrow().get(&rule) {
            return Ok(known);
        }
        let high = self.encoding.side_ready(&rule.high, meter)?;
        let blocked = high.and(&self.encoding.at(&rule.low.at, meter)?, meter)?;
        let harmless = !self.good_moves[rule.low.label].intersects(&blocked, meter)?;
        self.judged.borrow_mut().insert(rule, harmless);
        Ok(harmless)
    }
}
