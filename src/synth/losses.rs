//! What a solution costs, told apart from what the plant loses anyway.

use super::solution::Solution;
use crate::model::{LabelId, System, Wait};
use crate::symbolic::Count;
use crate::words::{counted, percent, tally};

/// No interaction is in two lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Losses {
    pub silent: Vec<LabelId>,
    pub dying: Vec<LabelId>,
    /// The same, where that is so without control too.
    pub silent_anyway: Vec<LabelId>,
    pub dying_anyway: Vec<LabelId>,
}

impl Solution {
    /// A model that is meant to end loses its interactions by ending, so there none counts as dying.
    pub(crate) fn losses(&self, system: &System) -> Option<Losses> {
        let (now, before) = (self.liveness()?, self.liveness_without_rules());
        let is_among = |labels: &[LabelId], label: &LabelId| labels.binary_search(label).is_ok();
        let silent_before = before.map_or(&[][..], |before| &before.never_fires);
        // A deadlock kills everything, which is no excuse for the controller that cures it.
        let dying_before = before.map(|before| &before.can_die[..]);
        let dying_before = dying_before.filter(|dying| {
            dying.len() < system.interactions.len() || self.controller().is_empty()
        });
        let (silent_anyway, silent) = now
            .never_fires
            .iter()
            .partition(|label| is_among(silent_before, label));
        let dying = now
            .can_die
            .iter()
            .filter(|label| !system.has_finals() && !is_among(&now.never_fires, label));
        let (dying_anyway, dying) =
            dying.partition(|label| is_among(dying_before.unwrap_or_default(), label));
        Some(Losses {
            silent,
            dying,
            silent_anyway,
            dying_anyway,
        })
    }

    /// Whether it is known to keep fewer states than the ideal.
    pub fn falls_short(&self) -> bool {
        self.ideal_states()
            .is_some_and(|ideal| ideal != self.states())
    }

    /// Whether it is safe only by doing nothing: it is known to let no controllable interaction fire.
    pub fn is_idle(&self, system: &System) -> bool {
        let mut commands = system
            .labels()
            .filter(|&label| !system.interactions[label].uncontrollable);
        !self.controller().is_empty()
            && (self.liveness()).is_some_and(|lost| {
                commands.all(|label| lost.never_fires.binary_search(&label).is_ok())
            })
    }

    pub(crate) fn idleness_in_words(&self) -> &'static str {
        match self.keeps_all() {
            Some(true) => "no controller could let a controllable interaction fire",
            _ => "the best controller that was found lets no controllable interaction fire",
        }
    }

    /// Whether some wait is [too long to review](Wait::READABLE).
    pub fn is_long(&self) -> bool {
        self.longest_wait() > Wait::READABLE
    }

    /// A sentence, if some wait is too long to review.
    pub(crate) fn length_in_words(&self) -> Option<String> {
        let length = Count::of(self.longest_wait()).readable();
        (self.is_long()).then(|| {
            format!("Its longest wait has {length} characters, which is too long to review.")
        })
    }

    /// What it gives up of a solution with `longer` waits.
    pub(crate) fn price_in_words(&self, longer: &Self) -> String {
        match 1.0 - self.states().share_of(longer.states()) {
            lost if lost > 0.0 => format!("{} of these states", percent(lost)),
            _ => "only some moves".to_owned(),
        }
    }

    /// Why this is no plain success, as clauses; none if it is one.
    pub(crate) fn drawbacks(&self, system: &System) -> Vec<String> {
        let Losses { silent, dying, .. } = self.losses(system).unwrap_or_default();
        let verb = if silent.len() == 1 { "fires" } else { "fire" };
        let is_narrow = self
            .ideal_states()
            .is_some_and(|ideal| self.states().share_of(ideal) < 0.5);
        let clauses = [
            (!silent.is_empty())
                .then(|| format!("{} never {verb}", counted(silent.len(), "interaction"))),
            (!dying.is_empty()).then(|| format!("{} can die", counted(dying.len(), "interaction"))),
            is_narrow.then(|| "it keeps under half of the ideal".to_owned()),
        ];
        clauses.into_iter().flatten().collect()
    }

    /// "12 of 14 states that any controller could keep", once the ideal is known.
    pub(crate) fn share_in_words(&self) -> Option<String> {
        let ideal = counted(self.ideal_states()?.readable(), "state");
        let moves = match self.keeps_all()? {
            true => ", and every move",
            false if self.falls_short() => "",
            false => ", but not every move",
        };
        Some(format!(
            "{} of {ideal} that any controller could keep{moves}",
            self.states().readable()
        ))
    }

    /// "1,679,604 of 2,699,535 states, with 19 waits of at most 88 characters".
    pub(crate) fn gain_in_words(&self) -> String {
        let ideal = self.ideal_states().unwrap_or(self.states());
        let length = match (
            self.waits().len(),
            Count::of(self.longest_wait()).readable(),
        ) {
            (0 | 1, _) if !self.is_long() => String::new(),
            (1, length) => format!(" of {length} characters"),
            (_, length) => format!(" of at most {length} characters"),
        };
        format!(
            "{} of {}, with {}{length}",
            self.states().readable(),
            counted(ideal.readable(), "state"),
            tally(self.rules().len(), self.waits().len())
        )
    }
}
