//! What synthesis hands out.

use super::ideal::NarrowStart;
use crate::control::Stop;
use crate::model::{Arrow, Controller, InvalidModel, Priority, Project, Renumbering, System, Wait};
use crate::symbolic::Count;
use crate::verify::{Assessment, Liveness, Unreached};

/// The answer of [`synthesise`](crate::synthesise) or [`suggest`](crate::suggest).
#[derive(Clone, Debug)]
pub enum Synthesis {
    /// Rules or waits that the verifier has accepted.
    Solved(Box<Solution>),
    /// A proof that no rules of the chosen [`Refine`](crate::Refine) exist; or, if waits are allowed,
    /// that no controller without memory exists on these arrows.
    Impossible,
    /// The search ended before it had either.
    Unknown(Stop),
}

impl Synthesis {
    pub(super) fn map(self, change: impl FnOnce(Solution) -> Solution) -> Self {
        match self {
            Self::Solved(solution) => Self::Solved(Box::new(change(*solution))),
            other => other,
        }
    }
}

/// How a solution compares with the ideal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IdealShare {
    pub states: Count,
    /// Whether every move is kept.
    pub is_kept: bool,
}

/// Verified rules and waits, and what they cost.
#[derive(Clone, Debug)]
pub struct Solution {
    controller: Controller,
    /// The controller as a project writes it, one for one.
    rules: Vec<Priority>,
    waits: Vec<Wait>,
    pub(super) assessment: Assessment,
    pub(super) uncontrolled: Option<Assessment>,
    pub(super) ideal: Option<IdealShare>,
    unneeded_arrows: Vec<Arrow>,
    extra_arrows: Vec<Arrow>,
    pub(crate) narrow_start: Option<NarrowStart>,
    pub(super) proved_fewest: bool,
    pub(super) out_of_effort: bool,
    pub(crate) cut_short: Option<Stop>,
}

impl Solution {
    /// Only the verifier makes an `Assessment`, so no solution exists that it has not accepted.
    pub(super) fn new(system: &System, controller: Controller, assessment: Assessment) -> Self {
        let unspelled = Self {
            controller,
            rules: Vec::new(),
            waits: Vec::new(),
            assessment,
            uncontrolled: None,
            ideal: None,
            unneeded_arrows: Vec::new(),
            extra_arrows: Vec::new(),
            narrow_start: None,
            proved_fewest: false,
            out_of_effort: false,
            cut_short: None,
        };
        unspelled.spelled(system)
    }

    fn spelled(self, system: &System) -> Self {
        let Controller { rules, waits } = &self.controller;
        Self {
            rules: rules.iter().map(|rule| system.spell_rule(rule)).collect(),
            waits: waits.iter().map(|wait| system.spell_wait(wait)).collect(),
            ..self
        }
        .beyond(system)
    }

    /// With its arrows held against those of `system`, which may have fewer than it was found on.
    pub(super) fn beyond(self, system: &System) -> Self {
        let spell = |arrow| system.spell_arrow(arrow);
        Self {
            extra_arrows: self
                .controller
                .missing_arrows(system)
                .into_iter()
                .map(spell)
                .collect(),
            unneeded_arrows: system
                .unneeded_arrows(&self.controller)
                .map(spell)
                .collect(),
            ..self
        }
    }

    /// For the same system with its lists in another order.
    pub(super) fn renumbered(self, system: &System, new: &Renumbering) -> Self {
        Self {
            controller: Controller {
                rules: new.rules(&self.controller.rules),
                waits: new.waits(&self.controller.waits),
            },
            assessment: self.assessment.renumbered(system, new),
            uncontrolled: self.uncontrolled.map(|old| old.renumbered(system, new)),
            ..self
        }
        .spelled(system)
    }

    pub(crate) fn controller(&self) -> &Controller {
        &self.controller
    }

    /// Makes it the project's result, with the start that it needs, and with every arrow that it
    /// needs and the project lacks. Returns those arrows.
    ///
    /// # Errors
    /// If the project would not be valid with it. The project is then left as it was.
    pub fn store_in(&self, project: &mut Project) -> Result<Vec<Arrow>, InvalidModel> {
        let mut stored = project.clone();
        self.write_into(&mut stored);
        stored.informs.clone_from(&project.informs);
        let (system, controller) = stored.resolved()?;
        let missing = controller.missing_arrows(&system).into_iter();
        let arrows = Vec::from_iter(missing.map(|arrow| system.spell_arrow(arrow)));
        stored.informs.extend_from_slice(&arrows);
        *project = stored;
        Ok(arrows)
    }

    /// The same without a second look, for the very project that it was found for.
    pub(crate) fn write_into(&self, project: &mut Project) {
        project.rules.clone_from(&self.rules);
        project.waits.clone_from(&self.waits);
        project.allow_waits |= !self.waits.is_empty();
        project.informs.extend_from_slice(&self.extra_arrows);
        if let Some(start) = &self.narrow_start {
            start.apply(project);
        }
    }

    /// The starts that it serves, if those are not all of the project's.
    pub fn narrow_start(&self) -> Option<&NarrowStart> {
        self.narrow_start.as_ref()
    }

    /// The limit or the cancel that ended the search for a better solution, if one did.
    pub fn cut_short(&self) -> Option<&Stop> {
        self.cut_short.as_ref()
    }

    /// The locations and transitions that only the controller keeps out of reach.
    pub(crate) fn shut_out(&self) -> Option<Unreached> {
        Some(
            self.assessment
                .unreachable()?
                .minus(self.uncontrolled.as_ref()?.unreachable()?),
        )
    }

    /// The waits; none unless they were allowed.
    pub fn waits(&self) -> &[Wait] {
        &self.waits
    }

    /// The [length](Wait::length) of its longest wait.
    pub fn longest_wait(&self) -> usize {
        self.waits.iter().map(Wait::length).max().unwrap_or(0)
    }

    /// The number of states that the most permissive controller keeps if it sees everything.
    /// `None` if a limit came first, or if [`Prefer::First`](crate::Prefer::First) would have had
    /// to wait for it.
    pub fn ideal_states(&self) -> Option<&Count> {
        self.ideal.as_ref().map(|ideal| &ideal.states)
    }

    /// Whether every move of that controller is kept. It is known if its states are.
    pub fn keeps_all(&self) -> Option<bool> {
        self.ideal.as_ref().map(|ideal| ideal.is_kept)
    }

    /// Every pair that the closure adds to the given priorities; none if the system is safe without them.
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
        self.uncontrolled.as_ref()?.liveness()
    }

    /// The drawn arrows that these rules can do without.
    pub fn unneeded_arrows(&self) -> &[Arrow] {
        &self.unneeded_arrows
    }

    /// The arrows that must be added for the rules to work. Only [`suggest`](crate::suggest) adds any.
    pub fn extra_arrows(&self) -> &[Arrow] {
        &self.extra_arrows
    }

    /// For each of those, the rules and the reasons of waits that need it, in words.
    pub(crate) fn needs(&self, system: &System) -> Vec<Vec<String>> {
        let mut needs = self.controller.needs(system);
        let end = |name: &str| system.components.position(|it| it.name == name);
        let mut of =
            |arrow: &Arrow| needs.remove(&system.link((end(&arrow.from)?, end(&arrow.to)?)));
        let arrows = self.extra_arrows.iter();
        arrows.map(|arrow| of(arrow).unwrap_or_default()).collect()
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
