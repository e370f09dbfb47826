//! From a `Project` to a `System`, reporting every problem on the way.

mod components;
pub(super) mod conditions;
mod hosts;
mod lints;
mod priorities;
mod report;
mod transitions;

use std::sync::Arc;

use index_vec::IndexVec;

use self::report::Report;
use super::PriorityList::{Forbidden, Given, Rules};
use super::family::unfold;
use super::names::quoted;
use super::project::MAX_COMPONENTS;
use super::resolver::Resolver;
use super::{
    Architecture, Arrow, ComponentId, Controller, Element, Expr, Hold, InvalidModel, Priority,
    Problem, Project, Rule, Side, System, Wait,
};

/// Far above real use. It keeps indices in range.
const MAX_LOCATIONS: usize = 60_000;

/// What [`Project::validate`] finds.
#[derive(Clone, Debug)]
pub struct Validation {
    /// `None` if there is an error outside the stored rules.
    pub system: Option<System>,
    /// The stored rules, one for one. `None` if there is any error at all.
    pub(crate) rules: Option<Vec<Rule>>,
    /// The stored waits, one for one, if there are `rules`.
    pub(crate) waits: Vec<Hold>,
    /// Errors first, then warnings.
    pub problems: Vec<Problem>,
}

impl Validation {
    /// The stored rules and waits; `None` if there is any error at all.
    pub(crate) fn controller(&self) -> Option<Controller> {
        Some(Controller {
            rules: self.rules.clone()?,
            waits: self.waits.clone(),
        })
    }
}

impl Project {
    /// Like [`System::new`], with the warnings too, and with the problems of the stored rules and waits.
    pub fn validate(&self) -> Validation {
        validate(self)
    }

    /// The system with its stored rules and waits, which must be valid too.
    pub(crate) fn resolved(&self) -> Result<(System, Controller), InvalidModel> {
        let mut found = validate(self);
        let controller = found.controller();
        found.problems.retain(Problem::is_error);
        let problems = found.problems;
        found
            .system
            .zip(controller)
            .ok_or(InvalidModel { problems })
    }
}

/// The problems are about the project as it is written; the system is that of its unfolding.
pub(crate) fn validate(project: &Project) -> Validation {
    if !project.has_families() {
        return validate_unfolding(project, Vec::new());
    }
    let (flat, origins) = unfold(project);
    let mut validation = validate_unfolding(&flat, origins.faults.clone());
    validation.problems = origins.trace(&flat, validation.problems);
    validation
}

/// If unfolding had `faults`, there is no more to say: all else could follow from them.
pub(crate) fn validate_unfolding(project: &Project, faults: Vec<Problem>) -> Validation {
    let mut report = Report { problems: faults };
    let (system, stored) = if within_limits(project, &mut report) {
        let (system, stored) = resolve(project, &mut report);
        lints::warn(project, &mut report);
        (Some(system), Some(stored))
    } else {
        (None, None)
    };
    let mut problems = report.problems;
    problems.sort_by_key(|problem| problem.severity);
    let mut errors = problems.iter().filter(|problem| problem.is_error());
    let stored = stored.filter(|_| errors.clone().next().is_none());
    let (rules, waits) = stored.map(|stored| (stored.rules, stored.waits)).unzip();
    Validation {
        rules,
        waits: waits.unwrap_or_default(),
        system: system.filter(|_| errors.all(Problem::concerns_stored_rules)),
        problems,
    }
}

impl System {
    /// Unfolds and validates a project. Its stored rules and waits are not looked at.
    ///
    /// # Errors
    /// Every error in the project, not only the first.
    pub fn new(project: &Project) -> Result<Self, InvalidModel> {
        let Validation {
            system,
            mut problems,
            ..
        } = validate(project);
        problems.retain(|problem| problem.is_error() && !problem.concerns_stored_rules());
        system.ok_or(InvalidModel { problems })
    }

    /// Resolves rules by name, one for one.
    pub(crate) fn resolve_rules(&self, rules: &[Priority]) -> Result<Vec<Rule>, InvalidModel> {
        Ok(self.resolve_controller(rules, &[])?.rules)
    }

    /// Resolves rules and waits by name, one for one.
    pub(crate) fn resolve_controller(
        &self,
        rules: &[Priority],
        waits: &[Wait],
    ) -> Result<Controller, InvalidModel> {
        let mut report = Report::default();
        let resolver = Resolver::of_system(self);
        let rules = priorities::resolve(self, &resolver, Rules, rules, &mut report);
        let controller = Controller {
            rules: rules.into_iter().flatten().collect(),
            waits: conditions::waits(waits, &resolver, &mut report),
        };
        report.problems.retain(Problem::is_error);
        match report.problems {
            problems if problems.is_empty() => Ok(controller),
            problems => Err(InvalidModel { problems }),
        }
    }
}

fn within_limits(project: &Project, report: &mut Report) -> bool {
    let count = project.components.len();
    if count > MAX_COMPONENTS {
        let message = format!("{count} components are more than the limit of {MAX_COMPONENTS}");
        report.error(Element::Project, message);
    }
    for (index, component) in project.components.iter().enumerate() {
        if component.locations.len() > MAX_LOCATIONS {
            let name = quoted(&component.name);
            let message = format!("{name} has more locations than the limit of {MAX_LOCATIONS}");
            report.error(Element::Component(index), message);
        }
    }
    report.problems.is_empty()
}

/// Builds a system even from a faulty project, so that later parts can still be checked against it.
fn resolve(project: &Project, report: &mut Report) -> (System, Controller) {
    if project.components.is_empty() {
        report.error(Element::Project, "the project has no components".to_owned());
    }
    let resolver = Resolver::of(project);
    let mut system = System {
        components: IndexVec::new(),
        variables: IndexVec::new(),
        interactions: IndexVec::new(),
        risks: Vec::new(),
        definitions: resolver.definitions.ordered.clone(),
        initial_when: Expr::Constant(true),
        initial_text: project.initial_when.trim().to_owned(),
        known_start: None,
        finality: None,
        final_when: None,
        allow_waits: project.allow_waits,
        given: Vec::new(),
        forbidden: Vec::new(),
        hosts: hosts::resolve(project, &resolver, report),
        architecture: Architecture::implied_by(&IndexVec::new(), &IndexVec::new(), &[], []),
        about: Arc::new(hosts::about(project, &resolver, report)),
    };
    components::declare(project, &resolver, &mut system, report);
    let reads = transitions::connect(project, &resolver, &mut system, report);
    conditions::resolve(project, &resolver, &mut system, report);
    system.name_values(&resolver.definitions.resolved);

    for (index, name) in project.uncontrollable.iter().enumerate() {
        let mut site = report.at(Element::Uncontrollable(index), &|| "uncontrollable".into());
        if let Some(label) = site.found(resolver.label(name)) {
            system.interactions[label].uncontrollable = true;
        }
    }
    for (index, name) in project.keep_alive.iter().enumerate() {
        let mut site = report.at(Element::KeepAlive(index), &|| "keep_alive".into());
        if let Some(label) = site.found(resolver.label(name)) {
            system.interactions[label].keep_alive = true;
        }
    }

    let [given, forbidden, rules] = [Given, Forbidden, Rules].map(|list| {
        let written = project.priority_list(list);
        priorities::resolve(&system, &resolver, list, written, report)
    });
    system.given = priorities::close_given(&system, &given, report);
    system.forbidden = forbidden.into_iter().flatten().collect();
    system.architecture =
        Architecture::implied_by(&system.hosts, &system.interactions, &system.given, reads)
            .with_drawn(resolve_arrows(project, &resolver, report));
    if project.everyone_informs {
        system.architecture = system.architecture.fully_connected();
    }
    // A side that names a location from which its label is never offered stands for no case.
    let is_real = |side: &Side| side.overlaps(&Side::plain(side.label), &system);
    let is_real = |rule: &&Rule| is_real(&rule.low) && is_real(&rule.high);
    system.given = system.given.iter().filter(is_real).cloned().collect();
    let stored = Controller {
        rules: rules.into_iter().flatten().collect(),
        waits: conditions::waits(&project.waits, &resolver, report),
    };
    (system, stored)
}

fn resolve_arrows(
    project: &Project,
    resolver: &Resolver<'_>,
    report: &mut Report,
) -> Vec<(ComponentId, ComponentId)> {
    let mut arrows = Vec::new();
    for (index, Arrow { from, to, .. }) in project.informs.iter().enumerate() {
        let context = || format!("arrow from {} to {}", quoted(from), quoted(to));
        let mut site = report.at(Element::Arrow(index), &context);
        let [from, to] = [from, to].map(|end| site.found(resolver.component(end)));
        arrows.extend(from.zip(to));
    }
    arrows
}
