//! What further arrows buy. Every question about arrows for waits is answered from the one
//! [`Trade`], so more arrows never give a worse answer, and asking for less never takes more.

use std::cmp::Reverse;

use super::options::Aim;
use super::solution::{Solution, Synthesis};
use crate::control::Stop;
use crate::model::System;
use crate::symbolic::Count;
use crate::words::{counted, percent};

/// A solution on some further arrows, with its figures.
#[derive(Clone, Debug)]
pub struct Offer {
    pub(super) solution: Solution,
    pub(super) moves: Option<f64>,
    pub(super) keeps_alive: bool,
    /// Whether all fires that does in the ideal.
    pub(super) fires_all: bool,
}

impl Offer {
    /// The waits, with the arrows and the start that they take.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The number of arrows that it adds; of links, where there are hosts.
    pub fn arrows(&self) -> usize {
        self.solution.extra_arrows().len()
    }

    /// Its share of the ideal's states, from 0 to 1.
    pub fn share_of_states(&self) -> f64 {
        let states = self.solution.states();
        states.share_of(self.solution.ideal_states().unwrap_or(states))
    }

    /// Its share of the ideal's moves, from 0 to 1. `None` if a limit came first.
    pub fn share_of_moves(&self) -> Option<f64> {
        self.moves
    }

    /// Whether all that is alive in the ideal stays alive, and all that fires there fires.
    pub fn is_lively(&self) -> bool {
        self.keeps_alive && self.fires_all
    }

    /// Its arrows, states, moves and longest wait, for a table.
    pub(crate) fn figures(&self) -> [String; 4] {
        [
            self.arrows().to_string(),
            percent(self.share_of_states()),
            self.moves.map_or("?".to_owned(), percent),
            Count::of(self.solution.longest_wait()).readable(),
        ]
    }

    pub(crate) fn life_in_words(&self) -> String {
        match self.solution.liveness() {
            Some(lost) if lost.can_die.is_empty() => "nothing dies".to_owned(),
            _ if self.is_lively() => "as lively as the ideal".to_owned(),
            Some(lost) => format!("{} can die", counted(lost.can_die.len(), "interaction")),
            None => "what can die is not known".to_owned(),
        }
    }

    /// "9 more arrows keep everything alive".
    pub(crate) fn headline(&self, system: &System) -> String {
        let solution = &self.solution;
        let what = match solution.liveness() {
            _ if solution.keeps_all() == Some(true) => "every move".to_owned(),
            _ if !solution.falls_short() => "every state".to_owned(),
            Some(lost) if lost.can_die.is_empty() => "everything alive".to_owned(),
            _ if self.is_lively() => "alive all that the ideal does".to_owned(),
            _ => format!("{} of the states", percent(self.share_of_states())),
        };
        let noun = system.arrow_noun();
        match self.arrows() {
            0 => format!("Waits keep {what}, with no new {noun}"),
            1 => format!("1 more {noun} keeps {what}"),
            count => format!("{count} more {noun}s keep {what}"),
        }
    }
}

impl Solution {
    /// The order of `Prefer::Lively`, with the ideal before all else. Less is better.
    pub(crate) fn standing(&self) -> (bool, usize, usize, Reverse<&Count>) {
        let (silent, dying) = self.liveness().map_or((usize::MAX, usize::MAX), |lost| {
            (lost.never_fires.len(), lost.can_die.len())
        });
        let falls_short = self.keeps_all() != Some(true);
        (falls_short, silent, dying, Reverse(self.states()))
    }
}

/// The solutions with waits that were found between the drawn arrows and those that keep the ideal.
///
/// ```
/// use giveway::{Control, Options, Request, System};
///
/// let system = System::new(&giveway::examples::named("philosophers-silent", Some(3))?)?;
/// let request = Request::new(&system, Options::default());
/// let trade = request.trade(&Control::default())?;
/// let (knee, whole) = (trade.knee().unwrap(), *trade.offers().last().unwrap());
/// assert!(knee.is_lively() && knee.arrows() <= whole.arrows());
/// assert_eq!(whole.share_of_moves(), Some(1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Trade {
    /// By arrows, and then the best first.
    found: Vec<Offer>,
    /// It is proved that no solution has fewer arrows.
    pub(super) fewest: usize,
    /// The same for those that keep alive what the ideal does.
    fewest_alive: usize,
    pub(super) cut_short: Option<Stop>,
    pub(super) out_of_effort: bool,
}

impl Trade {
    /// From few arrows to many, each the knee or better than the one before it. Unless the search was cut short,
    /// the last keeps the ideal. There is none if not even the ideal is a solution.
    pub fn offers(&self) -> Vec<&Offer> {
        let mut offers: Vec<&Offer> = Vec::new();
        for offer in &self.found {
            let is_better = |last: &&Offer| offer.solution.standing() < last.solution.standing();
            let is_knee = self.knee().is_some_and(|knee| std::ptr::eq(knee, offer));
            if is_knee || offers.last().is_none_or(is_better) {
                offers.push(offer);
            }
        }
        offers
    }

    /// The offer with the fewest arrows that [is lively](Offer::is_lively).
    pub fn knee(&self) -> Option<&Offer> {
        self.found.iter().find(|offer| offer.is_lively())
    }

    /// The step to take from this solution, or from none: to the knee; from there to every state, or
    /// else to the most that short waits keep; and from there to every move.
    pub fn next_after(&self, present: Option<&Solution>) -> Option<&Offer> {
        let every_state = |offer: &&Offer| !offer.solution.falls_short();
        let is_short = |offer: &&Offer| !offer.solution.is_long();
        let offers = self.offers();
        let steps = [
            self.knee().filter(|knee| {
                let losses = |solution: &Solution| (solution.standing().1, solution.standing().2);
                present.is_none_or(|present| losses(&knee.solution) < losses(present))
            }),
            offers.iter().copied().filter(is_short).find(every_state),
            offers.iter().copied().rfind(is_short),
            offers.last().copied(),
        ];
        let gains =
            |offer: &&Offer| present.is_none_or(|p| offer.solution.standing() < p.standing());
        steps.into_iter().flatten().find(gains)
    }

    /// The limit or the cancel that ended the search, if one did.
    pub fn cut_short(&self) -> Option<&Stop> {
        self.cut_short.as_ref()
    }

    /// Whether the search for fewer arrows ended because its effort was spent, so that
    /// [`Options::with_effort`](crate::Options::with_effort) may find some.
    pub fn out_of_effort(&self) -> bool {
        self.out_of_effort
    }

    /// Notes that no fewer arrows will do for `aim`.
    pub(super) fn prove(&mut self, aim: Aim, fewest: usize) {
        self.fewest_alive = self.fewest_alive.max(fewest);
        if aim == Aim::Any {
            self.fewest = self.fewest.max(fewest);
        }
    }

    pub(super) fn add(&mut self, offer: Offer) {
        self.found.push(offer);
        self.found.sort_by(|a, b| {
            let key = |offer: &Offer| (offer.arrows(), offer.solution.longest_wait());
            let ((a_arrows, a_length), (b_arrows, b_length)) = (key(a), key(b));
            (a_arrows, a.solution.standing(), a_length).cmp(&(
                b_arrows,
                b.solution.standing(),
                b_length,
            ))
        });
    }

    pub(super) fn map(mut self, change: impl Fn(Solution) -> Solution) -> Self {
        let changed = self.found.into_iter().map(|offer| Offer {
            solution: change(offer.solution),
            ..offer
        });
        self.found = changed.collect();
        self
    }

    pub(super) fn best_for(&self, aim: Aim) -> Option<&Offer> {
        match aim {
            Aim::Any => self.found.first(),
            Aim::Alive => self.found.iter().find(|offer| offer.keeps_alive),
            Aim::All => (self.found.iter()).find(|offer| offer.solution.keeps_all() == Some(true)),
            Aim::Within(most) => (self.found.iter().filter(|offer| offer.arrows() <= most))
                .min_by_key(|offer| offer.solution.standing()),
        }
    }

    pub(super) fn answer(&self, aim: Aim) -> Synthesis {
        let Some(offer) = self.best_for(aim) else {
            return match (aim, &self.cut_short) {
                (Aim::Within(most), _) if most < self.fewest => Synthesis::Impossible,
                (_, Some(stop)) => Synthesis::Unknown(stop.clone()),
                _ if self.found.is_empty() => Synthesis::Impossible,
                _ => Synthesis::Unknown(Stop::OutOfEffort),
            };
        };
        let mut solution = offer.solution.clone();
        solution.proved_fewest = match aim {
            Aim::Any => offer.arrows() <= self.fewest,
            Aim::Alive => offer.arrows() <= self.fewest_alive,
            Aim::All | Aim::Within(_) => solution.proved_fewest || offer.arrows() <= self.fewest,
        };
        solution.out_of_effort = self.out_of_effort && !solution.proved_fewest;
        solution.cut_short.clone_from(&self.cut_short);
        Synthesis::Solved(Box::new(solution))
    }
}
