//! A portfolio on one core: searches work in short steps, and the one that has had least goes next.

use crate::synth::problem::Answer;
use crate::work::{Meter, Metered, Work};

/// What came of one step.
pub(crate) enum Turn {
    GoesOn,
    GaveUp,
    Answered(Answer),
}

/// An answer, and the search that gave it.
pub(crate) struct Win {
    pub by: &'static str,
    pub answer: Answer,
}

/// A search, and the work that it has had.
pub(super) struct Contender<'a> {
    name: &'static str,
    spent: Work,
    turn: Box<dyn FnMut() -> Metered<Turn> + 'a>,
}

impl<'a> Contender<'a> {
    pub fn new(name: &'static str, turn: impl FnMut() -> Metered<Turn> + 'a) -> Self {
        Self {
            name,
            spent: 0,
            turn: Box::new(turn),
        }
    }

    /// Has its first turn once the others have had this much.
    pub fn waiting(self, spent: Work) -> Self {
        Self { spent, ..self }
    }

    /// For a search of a narrower problem, which can end the race only by finding rules.
    pub fn proving_nothing(mut self) -> Self {
        let turn = move || {
            Ok(match (self.turn)()? {
                Turn::Answered(Answer::Impossible) => Turn::GaveUp,
                other => other,
            })
        };
        Self::new(self.name, turn).waiting(self.spent)
    }
}

/// The next turn goes to the search that has had the least work. `None` if all give up.
pub(super) fn in_turns(
    mut contenders: Vec<Contender<'_>>,
    meter: &Meter<'_>,
) -> Metered<Option<Win>> {
    while let Some(next) = (0..contenders.len()).min_by_key(|&index| contenders[index].spent) {
        let before = meter.used();
        let contender = &mut contenders[next];
        match (contender.turn)()? {
            Turn::Answered(answer) => {
                return Ok(Some(Win {
                    by: contender.name,
                    answer,
                }));
            }
            Turn::GaveUp => drop(contenders.remove(next)),
            Turn::GoesOn => contender.spent += meter.used() - before + 1,
        }
    }
    Ok(None)
}
