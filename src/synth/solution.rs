//! What synthesis hands out.

use crate::control::Stop;
use crate::model::{Arrow, Priority, Rule, System};
use crate::symbolic::Count;
use crate::verify::{Assessment, Liveness};

/// The answer of [`synthesise`](crate::synthesise) or [`suggest`](crate::suggest).
#[derive(Clone, Debug)]
pub enum Synthesis {
    /// Rules that the verifier has accepted.
    Solved(Box<Solution>),
    /// A proof that no rules of the chosen [`Refine`](crate::Refine) exist.
    Impossible,
    /// The search ended before it had either.
    Unknown(Stop),
}

/// Verified rules, and what they cost.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) rules: Vec<Priority>,
    /// The same rules, one for one.
    pub(crate) resolved: Vec<Rule>,
    assessment: Assessment,
    pub(super) without_rules: Option<Liveness>,
    unneeded_arrows: Vec<Arrow>,
    pub(super) extra_arrows: Vec<Arrow>,
    pub(super) proved_fewest: bool,
    pub(super) out_of_effort: bool,
    /// Set if a limit or a cancel ended the search for a better solution.
    pub(crate) cut_short: Option<Stop>,
}

impl Solution {
    /// Only the verifier makes an `Assessment`, so no solution exists that it has not accepted.
    pub(super) fn new(system: &System, resolved: Vec<Rule>, assessment: Assessment) -> Self {
        let unneeded = system.unneeded_arrows(&crate::model::Controller::of_rules(&resolved));
        Self {
            rules: resolved
                .iter()
                .map(|rule| system.spell_rule(rule))
                .collect(),
            unneeded_arrows: unneeded.map(|arrow| system.spell_arrow(arrow)).collect(),
            resolved,
            assessment,
            without_rules: None,
            extra_arrows: Vec::new(),
            proved_fewest: false,
            out_of_effort: false,
            cut_short: None,
        }
    }

    /// Every pair that the closure adds to the given priorities; none if the system is fine as it is.
    pub fn rules(&self) -> &[Priority] {
        &self.rules
    }

    /// The number of states that stay reachable under the rules.
    pub fn states(&self) -> &Count {
        self.assessment.states()
    }

    /// What never fires, and what can die, under the rules. `None` if a limit came first, or if
    /// [`Prefer::First`](crate::Prefer::First) would have had to wait for it.
    pub fn liveness(&self) -> Option<&Liveness> {
        self.assessment.liveness()
    }

    /// The same for the system without the rules. If that can deadlock, everything can die.
    pub fn liveness_without_rules(&self) -> Option<&Liveness> {
        self.without_rules.as_ref()
    }

    /// The drawn arrows that these rules can do without.
    pub fn unneeded_arrows(&self) -> &[Arrow] {
        &self.unneeded_arrows
    }

    /// The arrows that must be added for the rules to work. Only [`suggest`](crate::suggest) adds any.
    pub fn extra_arrows(&self) -> &[Arrow] {
        &self.extra_arrows
    }

    /// Whether it is proved that no solution has fewer extra arrows (for [`suggest`](crate::suggest))
    /// or fewer rules (for [`Prefer::Fewest`](crate::Prefer::Fewest)).
    pub fn proved_fewest(&self) -> bool {
        self.proved_fewest
    }

    /// Whether the search for a better solution ended because its effort was spent, so that
    /// [`Options::with_effort`](crate::Options::with_effort) may find one.
    pub fn out_of_effort(&self) -> bool {
        self.out_of_effort
    }
}
