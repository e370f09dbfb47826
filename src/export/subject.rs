//! What is exported: a valid model with the priorities and waits in force.
use rustc_hash::FxHashSet;

use super::dialect::C;
use crate::control::Control;
use crate::explicit::{State, Stepper};
use crate::model::expr::{Code, Printer, terms_in};
use crate::model::identifiers::{Identifiers, ascii};
use crate::model::names::quoted;
use crate::model::{
    Arrow, Atom, Controller, Edge, Expr, LabelId, Named, Project, Rule, Side, System, closure,
};
use crate::symbolic::first_start;
use crate::verify::{Runs, Verdict, verify_with};
use crate::work::{Meter, SECOND, Work};

const FINDING_A_START: Work = 20 * SECOND;
/// The largest numbers of 32 and of 64 bits.
pub(super) const MAX_32: u64 = i32::MAX as u64;
pub(super) const MAX_64: u64 = i64::MAX as u64;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("no local controller can enforce `{what}`: {} does not inform {}", arrow.from, arrow.to)]
    Undeployable { what: String, arrow: Arrow },
    #[error("{format} cannot say {what}")]
    Unsayable { format: &'static str, what: String },
    #[error(transparent)]
    Start(crate::control::Stop),
    #[error(
        "initial_when is so intricate that no start was found; simplify it, or give more initial values"
    )]
    ElusiveStart,
    #[error("the picture cannot be drawn: {0}")]
    Render(String),
}

pub(super) fn unsayable<T>(format: &'static str, what: String) -> Result<T, ExportError> {
    Err(ExportError::Unsayable { format, what })
}

pub(crate) struct Subject<'a> {
    pub(super) project: &'a Project,
    pub(super) system: &'a System,
    pub(super) stored: Controller,
    /// Given priorities and stored rules, closed under transitivity; as they stand, if they have a cycle.
    pub(super) order: Vec<Rule>,
    /// Those that can ever block anything. Code for the others would only upset compilers.
    pub(super) effective: Vec<Rule>,
    /// It is known that the rules and waits are a solution.
    pub is_verified: bool,
}

impl<'a> Subject<'a> {
    pub fn new(project: &'a Project, system: &'a System, stored: &Controller) -> Self {
        let all = || system.given.iter().chain(&stored.rules);
        let order = closure(system, all()).unwrap_or_else(|_| all().cloned().collect());
        let offered = |side: &Side| {
            let mut places = side.at.iter();
            places.all(|(component, at)| system.sources(side.label, *component).contains(at))
        };
        let can_block = |Rule { low, high }: &&Rule| {
            let agrees = |&(id, at): &_| high.location_of(id).is_none_or(|it| it == at);
            low.at.iter().all(agrees) && offered(low) && offered(high)
        };
        Self {
            project,
            system,
            stored: stored.clone(),
            effective: order.iter().filter(can_block).cloned().collect(),
            order,
            is_verified: false,
        }
    }

    /// Verifies the rules and waits, and says what is wrong unless they are a solution.
    pub fn warning(&self, control: &Control) -> Option<String> {
        let found = verify_with(self.system, &self.stored, Runs::Any, control, &|_| ());
        let failure = || Some(found.counterexample()?.failure.describe(self.system));
        let what = crate::words::means(self.stored.rules.len(), self.stored.waits.len());
        Some(match found.verdict() {
            Verdict::Safe => return None,
            Verdict::Unknown(stop) => format!("the {what} are not verified, because {stop}"),
            Verdict::Invalid => format!("the {what} do not verify: {}", found.problems().first()?),
            Verdict::Unsafe => {
                let failure = failure().unwrap_or_else(|| "a failure".into());
                if self.stored.is_empty() {
                    format!("the project has no rules, and can reach {failure}; synthesise first")
                } else {
                    format!("the {what} do not verify: the system can reach {failure}")
                }
            }
        })
    }

    /// A true start, for code to begin in.
    pub(super) fn start(&self) -> Result<State, ExportError> {
        let control = Control::default();
        let meter = Meter::new(&control);
        match meter.within(FINDING_A_START, || first_start(self.system, &meter)) {
            Ok(start) => start.ok_or(ExportError::ElusiveStart),
            Err(halt) => Err(ExportError::Start(halt.into())),
        }
    }

    /// It has the effective rules and the waits, by the interaction that they hold back.
    pub(super) fn stepper(&self) -> Stepper<'_> {
        Stepper::new(self.system, &self.effective).with_waits(&self.stored.waits)
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.system.components.iter().flat_map(|it| &it.edges)
    }

    /// The names of enumerations' values, and the definitions and the waits' parts that are in use, each after all
    /// that it uses.
    pub(super) fn terms(&self) -> impl Iterator<Item = &Named<Atom>> {
        let values = self.system.variables.iter().flat_map(|it| &*it.values);
        let used = terms_in(self.expressions().map(|(expr, _)| expr));
        let mut seen = FxHashSet::default();
        values
            .map(|term| &**term)
            .chain(used)
            .filter(move |&term| seen.insert(std::ptr::from_ref(term)))
    }

    /// Every expression but the definitions, with where it stands.
    pub(super) fn expressions(&self) -> impl Iterator<Item = (&Expr<Atom>, [&str; 2])> {
        let system = self.system;
        let label = |label: LabelId| &*system.interactions[label].name;
        let transitions = self.edges().flat_map(move |edge| {
            (edge.expressions()).map(move |expr| (expr, ["a transition on", label(edge.label)]))
        });
        let waits = self.stored.waits.iter();
        let risks = system.risks.iter();
        transitions
            .chain(waits.map(move |wait| (&wait.condition, ["the wait of", label(wait.on)])))
            .chain(risks.map(|risk| (&risk.when, ["the risk", &*risk.name])))
            .chain([(&system.initial_when, ["the condition", "initial_when"])])
            .chain((system.finality.iter()).map(|expr| (expr, ["the condition", "final_when"])))
    }

    /// The same after the definitions.
    pub(super) fn all_expressions(&self) -> impl Iterator<Item = (&Expr<Atom>, [&str; 2])> {
        let terms = self.terms();
        let terms = terms.map(|term| (&term.expr, ["the definition", &*term.name]));
        terms.chain(self.expressions())
    }

    /// Refuses a model in which some number can lie further from 0 than `largest`, the most that `language` holds.
    pub(super) fn fits(&self, largest: u64, language: &'static str) -> Result<(), ExportError> {
        let system = self.system;
        let refusal = |place: &str, name: &str| {
            let name = quoted(name);
            let what = format!("the numbers in {place} {name}, which can lie beyond ±{largest}");
            unsayable(language, what)
        };
        for (id, variable) in system.variables.iter_enumerated() {
            if variable.bounds().magnitude() > largest {
                return refusal("the range of", &system.spell_atom(Atom::Variable(id)));
            }
        }
        let printer = Printer::of(system, &C, |_| Code::operand(""));
        let mut expressions = self.all_expressions();
        let beyond = expressions.find(|(expr, _)| printer.reach(expr) > largest);
        beyond.map_or(Ok(()), |(_, [place, name])| refusal(place, name))
    }

    /// Refuses rules and waits that no local controller can enforce.
    pub(super) fn refuse_undeployable(&self, language: &'static str) -> Result<(), ExportError> {
        let system = self.system;
        let refusal = |what: String, arrow| ExportError::Undeployable {
            what,
            arrow: system.spell_link(arrow),
        };
        for rule @ Rule { low, high } in &self.effective {
            if let Some(arrow) = system.missing_arrows(low.label, high.label).next() {
                return Err(refusal(system.spell_rule(rule).to_string(), arrow));
            }
        }
        for wait in &self.stored.waits {
            if !system.participants(wait.on).contains(&wait.by) {
                let wait = system.spell_wait(wait);
                let what = format!("`{wait}`: {} takes no part in {}", wait.by, wait.on);
                return unsayable(language, what);
            }
            let mut needed = wait.needed_arrows(system);
            if let Some(arrow) = needed.find(|&(from, to)| !system.architecture.informs(from, to)) {
                return Err(refusal(system.spell_wait(wait).to_string(), arrow));
            }
        }
        Ok(())
    }

    /// With a prefix for each variable and location, since no code names one without.
    pub(super) fn identifiers(&self, location_prefix: &str) -> Identifiers {
        let mut names = Identifiers::spelled(self.system, self.terms(), ascii, "");
        for name in &mut names.variables {
            name.insert_str(0, "v_");
        }
        for name in names.locations.iter_mut().flatten() {
            name.insert_str(0, location_prefix);
        }
        names
    }

    pub(super) fn title(&self) -> &str {
        if self.project.name.trim().is_empty() {
            "Untitled"
        } else {
            &self.project.name
        }
    }
}
