//! Collecting problems, each with the element that it belongs to.

use crate::model::resolver::{Context, Resolver, Wanted};
use crate::model::syntax::Mistake;
use crate::model::{Atom, Element, Expr, Problem, Severity};

#[derive(Default)]
pub(super) struct Report {
    pub problems: Vec<Problem>,
}

impl Report {
    pub fn error(&mut self, element: Element, message: String) {
        self.problems.push(Problem::error(element, message));
    }

    pub fn warning(&mut self, element: Element, message: String) {
        self.problems.push(Problem {
            severity: Severity::Warning,
            ..Problem::error(element, message)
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

    /// Reports a name that could not be looked up.
    pub fn found<T>(&mut self, lookup: Result<T, String>) -> Option<T> {
        lookup.map_err(|message| self.error(message)).ok()
    }

    pub fn mistake(&mut self, text: &str, mistake: Mistake) {
        self.error(mistake.message);
        if let Some(problem) = self.report.problems.last_mut() {
            problem.culprit = (mistake.span != (0..0)).then(|| (text.to_owned(), mistake.span));
        }
    }

    /// What is faulty becomes `false`.
    pub fn expression(
        &mut self,
        resolver: &Resolver<'_>,
        text: &str,
        context: Context<'_>,
        wanted: Wanted<'_>,
    ) -> Expr<Atom> {
        let resolved = resolver.expression(text, context, wanted);
        resolved.unwrap_or_else(|mistakes| {
            for mistake in mistakes {
                self.mistake(text, mistake);
            }
            Expr::Constant(false)
        })
    }
}
