//! The things that have names, and which names they can take.

use unicode_normalization::UnicodeNormalization;

use crate::model::names::{KEYWORDS, character, is_digits, is_name_char, quoted};
use crate::model::resolver::Referent;
use crate::model::{Definition, Project};

/// Something with a name. Locations and variables come with their component's index.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Symbol {
    Component(usize),
    Location(usize, usize),
    Variable(usize, usize),
    Label(String),
    Definition(usize),
    /// A named part of a wait's condition, with the wait's index.
    WaitPart(usize, usize),
    Group(usize),
    Host(usize),
}

impl Symbol {
    pub fn name<'a>(&'a self, project: &'a Project) -> Option<&'a String> {
        match *self {
            Self::Component(c) => Some(&project.components.get(c)?.name),
            Self::Location(c, l) => project.components.get(c)?.locations.get(l),
            Self::Variable(c, v) => Some(&project.components.get(c)?.variables.get(v)?.name),
            Self::Label(ref label) => Some(label),
            Self::Definition(d) => Some(&project.definitions.get(d)?.name),
            Self::WaitPart(w, p) => Some(&project.waits.get(w)?.parts.get(p)?.name),
            Self::Host(h) => Some(&project.hosts.get(h)?.name),
            Self::Group(g) => Some(&project.layout.groups.get(g)?.name),
        }
    }

    /// What the resolver calls it, if expressions can name it.
    pub(super) fn referent(&self) -> Option<Referent> {
        match *self {
            Self::Component(c) => Some(Referent::Component(c)),
            Self::Location(component, index) => Some(Referent::Location { component, index }),
            Self::Variable(component, index) => Some(Referent::Variable { component, index }),
            Self::Definition(d) => Some(Referent::Definition(d)),
            Self::WaitPart(_, p) => Some(Referent::Part(p)),
            Self::Label(_) | Self::Group(_) | Self::Host(_) => None,
        }
    }

    /// What was typed, as a name for this. A group's is any text.
    pub fn clean(&self, typed: &str) -> String {
        match self {
            Self::Group(_) => typed.trim().to_owned(),
            _ => clean_name(typed),
        }
    }

    /// Expressions name it without a prefix.
    fn stands_bare(&self) -> bool {
        matches!(
            self,
            Self::Variable(..) | Self::Definition(_) | Self::WaitPart(..)
        )
    }

    /// How many things of this kind, in the same scope, have the name. The symbol exists.
    pub(super) fn namesakes(&self, project: &Project, name: &str) -> usize {
        // The symbols of one kind and scope are numbered from 0.
        let sibling = |k| match *self {
            Self::Component(_) => Self::Component(k),
            Self::Location(c, _) => Self::Location(c, k),
            Self::Variable(c, _) => Self::Variable(c, k),
            Self::Definition(_) | Self::Label(_) => Self::Definition(k),
            Self::WaitPart(w, _) => Self::WaitPart(w, k),
            Self::Host(_) => Self::Host(k),
            Self::Group(_) => Self::Group(k),
        };
        if let Self::Label(_) = self {
            return super::uses_of(project, name).min(1);
        }
        let is_namesake = (0..).map_while(|k| Some(sibling(k).name(project)? == name));
        is_namesake.filter(|&it| it).count()
    }

    /// Whether something of another kind has the name where this can be named too.
    fn would_hide(&self, project: &Project, name: &str) -> bool {
        let has = |definitions: &[Definition]| definitions.iter().any(|it| it.name == name);
        let is_defined = has(&project.definitions);
        let mut with_part = project.waits.iter().filter(|wait| has(&wait.parts));
        let mut with_variable = project
            .components
            .iter()
            .filter(|c| c.variables.iter().any(|v| v.name == name));
        // A component that no host lists is a host of its own name.
        let is_unlisted = |name: &String| {
            project
                .hosts
                .iter()
                .all(|host| !host.components.contains(name))
        };
        match *self {
            Self::Host(_) => project
                .components
                .iter()
                .any(|c| c.name == name && is_unlisted(&c.name)),
            Self::Component(c) => {
                project.hosts.iter().any(|host| host.name == name)
                    && is_unlisted(&project.components[c].name)
            }
            Self::Variable(c, _) => {
                is_defined || with_part.any(|wait| wait.by == project.components[c].name)
            }
            Self::Definition(_) => with_part.next().is_some() || with_variable.next().is_some(),
            Self::WaitPart(w, _) => {
                is_defined || with_variable.any(|c| c.name == project.waits[w].by)
            }
            _ => false,
        }
    }
}

/// What was typed, as a name: spaces become `_`, and accents take the form that files are read in.
pub(crate) fn clean_name(typed: &str) -> String {
    typed
        .split_whitespace()
        .collect::<Vec<_>>()
        .join("_")
        .nfc()
        .collect()
}

/// Why `name` will not do; for `symbol`, or for any use of a label if there is none.
pub(crate) fn name_problem(
    project: &Project,
    symbol: Option<&Symbol>,
    name: &str,
) -> Option<String> {
    if name.is_empty() {
        return Some("A name is needed.".to_owned());
    }
    let is_free_text = matches!(symbol, Some(Symbol::Group(_)));
    if let Some(bad) = name.chars().find(|&c| !is_name_char(c) && !is_free_text) {
        return Some(format!(
            "A name has only letters, digits and _, not {}.",
            character(bad)
        ));
    }
    let symbol = symbol.filter(|symbol| symbol.name(project).is_some_and(|old| old != name))?;
    if symbol.stands_bare() && (KEYWORDS.contains(&name) || is_digits(name)) {
        return Some(format!(
            "{} has a meaning of its own in expressions.",
            quoted(name)
        ));
    }
    let taken = symbol.namesakes(project, name) > 0 || symbol.would_hide(project, name);
    taken.then(|| format!("{} is taken.", quoted(name)))
}
