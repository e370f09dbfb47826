//! What is wrong with a project, tied to the element that is at fault.

use std::fmt;
use std::ops::Range;

use super::PriorityList;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// A part of a project, by its indices in the project's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Element {
    Project,
    Component(usize),
    Initial {
        component: usize,
    },
    Final {
        component: usize,
        index: usize,
    },
    Location {
        component: usize,
        index: usize,
    },
    Variable {
        component: usize,
        index: usize,
    },
    Transition {
        component: usize,
        index: usize,
        part: TransitionPart,
    },
    Block {
        component: usize,
        index: usize,
    },
    Host(usize),
    /// An entry in a host's list of components.
    Hosted {
        host: usize,
        index: usize,
    },
    About(usize),
    Arrow(usize),
    Priority {
        list: PriorityList,
        index: usize,
    },
    Risk(usize),
    Uncontrollable(usize),
    KeepAlive(usize),
    Definition(usize),
    InitialWhen,
    FinalWhen,
    Wait(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TransitionPart {
    From,
    Label,
    To,
    Guard,
    Update,
}

/// A place in a file; both count from one, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// Where a text that starts here ends.
    pub(crate) fn after(self, text: &str) -> Self {
        let (line, column) =
            text.chars()
                .fold((self.line, self.column), |(line, column), c| match c {
                    '\n' => (line + 1, 1),
                    _ => (line, column + 1),
                });
        Self { line, column }
    }
}

/// One thing that is wrong with a project. It displays as a sentence that names the element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(crate) severity: Severity,
    pub(crate) element: Element,
    pub(crate) message: String,
    pub(crate) culprit: Option<(String, Range<usize>)>,
}

impl Problem {
    pub(crate) fn error(element: Element, message: String) -> Self {
        Self {
            severity: Severity::Error,
            element,
            message,
            culprit: None,
        }
    }
    /// The expression at fault, if one is, with the bytes of it that are.
    pub fn culprit(&self) -> Option<(&str, Range<usize>)> {
        (self.culprit.as_ref()).map(|(text, part)| (&**text, part.clone()))
    }

    /// Whether it makes the project invalid; if not, it is a warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it is about the stored rules or waits. Those do not stand in the way of synthesis,
    /// which replaces them.
    pub fn concerns_stored_rules(&self) -> bool {
        matches!(
            self.element,
            Element::Priority {
                list: PriorityList::Rules,
                ..
            } | Element::Wait(_)
        )
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A project, or a list of rules, that does not validate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidModel {
    pub(crate) problems: Vec<Problem>,
}

impl InvalidModel {
    /// Every error that was found.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

impl fmt::Display for InvalidModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let messages: Vec<&str> = self.problems.iter().map(|p| p.message.as_str()).collect();
        f.write_str(&messages.join("\n"))
    }
}

impl std::error::Error for InvalidModel {}
