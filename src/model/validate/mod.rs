//! From a `Project` to a `System`, reporting every problem on the way.

mod components;
mod lints;
mod priorities;
mod scope;

use index_vec::IndexVec;

use self::scope::{Report, Scope};
use super::names::quoted;
use super::{
    Architecture, ComponentId, Element, Hazard, InvalidModel, Priority, PriorityList, Problem,
    Project, Rule, Side, System,
};

/// Limits far above real use. They keep indices in range and the architecture's matrix small.
const MAX_COMPONENTS: usize = 10_000;
const MAX_LOCATIONS: usize = 60_000;

#[derive(Clone, Debug)]
pub(crate) struct Validation {
    /// `None` if there is an error outside the stored rules.
    pub system: Option<System>,
    /// The stored rules, one for one. `None` if there is any error at all.
    pub rules: Option<Vec<Rule>>,
    /// Errors first, then warnings.
    pub problems: Vec<Problem>,
}

pub(crate) fn validate(project: &Project) -> Validation {
    let mut report = Report::default();
    let (system, rules) = if within_limits(project, &mut report) {
        let (system, rules) = resolve(project, &mut report);
        lints::warn(project, &mut report);
        (Some(system), Some(rules))
    } else {
        (None, None)
    };
    let mut problems = report.problems;
    problems.sort_by_key(|problem| problem.severity);
    let mut errors = problems.iter().filter(|problem| problem.is_error());
    Validation {
        rules: rules.filter(|_| errors.clone().next().is_none()),
        system: system.filter(|_| errors.all(Problem::concerns_stored_rules)),
        problems,
    }
}

impl System {
    /// Validates a project. Its stored rules are not looked at.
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
        let mut report = Report::default();
        let scope = Scope::of(self);
        let rules = priorities::resolve(self, &scope, PriorityList::Rules, rules, &mut report);
        report.problems.retain(Problem::is_error);
        match report.problems {
            problems if problems.is_empty() => Ok(rules.into_iter().flatten().collect()),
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
fn resolve(project: &Project, report: &mut Report) -> (System, Vec<Rule>) {
    if project.components.is_empty() {
        report.error(Element::Project, "the project has no components".to_owned());
    }
    let mut system = System {
        components: IndexVec::new(),
        variables: IndexVec::new(),
        interactions: IndexVec::new(),
        risks: Vec::new(),
        given: Vec::new(),
        forbidden: Vec::new(),
        architecture: Architecture::implied_by(0, &IndexVec::new(), &[]),
    };
    let scope = components::declare(project, &mut system, report);
    components::connect(project, &scope, &mut system, report);

    for (index, name) in project.uncontrollable.iter().enumerate() {
        let mut site = report.at(Element::Uncontrollable(index), &|| "uncontrollable".into());
        if let Some(label) = scope.label(name, &mut site) {
            system.interactions[label].uncontrollable = true;
        }
    }
    for (index, name) in project.keep_alive.iter().enumerate() {
        let mut site = report.at(Element::KeepAlive(index), &|| "keep_alive".into());
        if let Some(label) = scope.label(name, &mut site) {
            system.interactions[label].keep_alive = true;
        }
    }
    for (index, risk) in project.risks.iter().enumerate() {
        let context = || format!("risk {}", quoted(&risk.name));
        let when = scope.expression(
            &risk.when,
            None,
            &mut report.at(Element::Risk(index), &context),
        );
        system.risks.push(Hazard {
            name: risk.name.clone(),
            when,
        });
    }

    let [given, forbidden, rules] = [
        PriorityList::Given,
        PriorityList::Forbidden,
        PriorityList::Rules,
    ]
    .map(|list| priorities::resolve(&system, &scope, list, project.priority_list(list), report));
    system.given = priorities::close_given(&system, &given, report);
    system.forbidden = forbidden.into_iter().flatten().collect();
    system.architecture =
        Architecture::implied_by(system.components.len(), &system.interactions, &system.given)
            .with_drawn(resolve_arrows(project, &scope, report));
    // A side that names a location from which its label is never offered stands for no case.
    let is_real = |side: &Side| side.overlaps(&Side::plain(side.label), &system);
    let real = system
        .given
        .iter()
        .filter(|rule| is_real(&rule.low) && is_real(&rule.high));
    system.given = real.cloned().collect();
    (system, rules.into_iter().flatten().collect())
}

fn resolve_arrows(
    project: &Project,
    scope: &Scope<'_>,
    report: &mut Report,
) -> Vec<(ComponentId, ComponentId)> {
    let arrows = project
        .informs
        .iter()
        .enumerate()
        .filter_map(|(index, arrow)| {
            let context = || {
                format!(
                    "arrow from {} to {}",
                    quoted(&arrow.from),
                    quoted(&arrow.to)
                )
            };
            let mut site = report.at(Element::Arrow(index), &context);
            scope
                .component(&arrow.from, &mut site)
                .zip(scope.component(&arrow.to, &mut site))
        });
    arrows.collect()
}
