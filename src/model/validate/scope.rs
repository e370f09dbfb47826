//! Looking names up, and saying so when they are not there.

use rustc_hash::FxHashMap;

use crate::model::names::{did_you_mean, quoted};
use crate::model::syntax::{Reference, parse_expression};
use crate::model::{
    Atom, ComponentId, Element, Expr, LabelId, LocationId, Problem, Severity, System, VariableId,
};

/// Each suggestion scans all names, so a file full of errors gets them only for its first ones.
const MAX_SUGGESTIONS: usize = 100;

#[derive(Default)]
pub(super) struct Report {
    pub problems: Vec<Problem>,
}

impl Report {
    pub fn error(&mut self, element: Element, message: String) {
        self.problems.push(Problem {
            severity: Severity::Error,
            element,
            message,
        });
    }

    pub fn warning(&mut self, element: Element, message: String) {
        self.problems.push(Problem {
            severity: Severity::Warning,
            element,
            message,
        });
    }

    /// `context` names the element in words, and is only called if there is something to say.
    pub fn at<'a>(&'a mut self, element: Element, context: &'a dyn Fn() -> String) -> Site<'a> {
        Site {
            report: self,
            element,
            context,
        }
    }
}

/// The element that is being validated.
pub(super) struct Site<'a> {
    report: &'a mut Report,
    element: Element,
    context: &'a dyn Fn() -> String,
}

impl Site<'_> {
    pub fn error(&mut self, message: impl std::fmt::Display) {
        self.report
            .error(self.element, format!("{}: {message}", (self.context)()));
    }

    pub fn warning(&mut self, message: impl std::fmt::Display) {
        self.report
            .warning(self.element, format!("{}: {message}", (self.context)()));
    }

    fn find<T: Copy>(&mut self, kind: &str, name: &str, known: &FxHashMap<&str, T>) -> Option<T> {
        let found = known.get(name).copied();
        if found.is_none() {
            let wanted = self.report.problems.len() < MAX_SUGGESTIONS;
            let hint = did_you_mean(name, known.keys().copied().take_while(|_| wanted));
            match name {
                "" => self.error(format!("no {kind} is given")),
                _ => self.error(format!("there is no {kind} {}{hint}", quoted(name))),
            }
        }
        found
    }
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub components: FxHashMap<&'a str, ComponentId>,
    pub labels: FxHashMap<&'a str, LabelId>,
    /// By component.
    pub locations: Vec<FxHashMap<&'a str, LocationId>>,
    pub variables: Vec<FxHashMap<&'a str, VariableId>>,
}

impl<'a> Scope<'a> {
    /// The names that rules can use.
    pub fn of(system: &'a System) -> Self {
        let components = system.components.iter_enumerated();
        let locations = system.components.iter().map(|component| {
            component
                .locations
                .iter_enumerated()
                .map(|(id, name)| (name.as_str(), id))
                .collect()
        });
        Self {
            components: components.map(|(id, c)| (c.name.as_str(), id)).collect(),
            labels: system
                .labels()
                .map(|id| (system.interactions[id].name.as_str(), id))
                .collect(),
            locations: locations.collect(),
            variables: Vec::new(),
        }
    }

    pub fn component(&self, name: &str, site: &mut Site<'_>) -> Option<ComponentId> {
        site.find("component", name, &self.components)
    }

    pub fn label(&self, name: &str, site: &mut Site<'_>) -> Option<LabelId> {
        site.find("interaction", name, &self.labels)
    }

    pub fn location(&self, of: ComponentId, name: &str, site: &mut Site<'_>) -> Option<LocationId> {
        site.find("location", name, &self.locations[of.index()])
    }

    pub fn variable(&self, of: ComponentId, name: &str, site: &mut Site<'_>) -> Option<VariableId> {
        site.find("variable", name, &self.variables[of.index()])
    }

    /// A guard or update of `owner`, or a risk if there is none. What is faulty becomes `false`.
    pub fn expression(
        &self,
        text: &str,
        owner: Option<ComponentId>,
        site: &mut Site<'_>,
    ) -> Expr<Atom> {
        match parse_expression(text) {
            Ok(expr) => expr.substitute(&mut |reference| {
                self.atom(reference, owner, site)
                    .map_or(Expr::Constant(false), Expr::Atom)
            }),
            Err(error) => {
                site.error(match text.trim() {
                    "" => "the expression is empty".to_owned(),
                    _ => format!("in {}, {error}", quoted(text)),
                });
                Expr::Constant(false)
            }
        }
    }

    fn atom(
        &self,
        reference: &Reference<'_>,
        owner: Option<ComponentId>,
        site: &mut Site<'_>,
    ) -> Option<Atom> {
        match (reference, owner) {
            (Reference::Own(name), Some(owner)) => {
                self.variable(owner, name.text, site).map(Atom::Variable)
            }
            (
                Reference::At {
                    component,
                    location,
                },
                None,
            ) => {
                let component = self.component(component.text, site)?;
                Some(Atom::At(
                    component,
                    self.location(component, location.text, site)?,
                ))
            }
            (
                Reference::Member {
                    component,
                    variable,
                },
                None,
            ) => {
                let component = self.component(component.text, site)?;
                self.variable(component, variable.text, site)
                    .map(Atom::Variable)
            }
            (Reference::Own(name), None) => {
                let name = quoted(name.text);
                site.error(format!(
                    "write {name} as `Component@location` or `Component.variable`"
                ));
                None
            }
            (_, Some(_)) => {
                site.error("guards and updates read only their own variables, by their bare names");
                None
            }
        }
    }
}
