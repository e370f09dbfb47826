//! Renaming, which reaches every use of the name.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::mentions::{references, replace_spans, side_names};
use super::{Symbol, labels_of, with_transitions};
use crate::model::names::{KEYWORDS, is_name_char, quoted};
use crate::model::syntax::{Name, Reference};
use crate::model::{Project, Transition};

/// What was typed, as a name: spaces become `_`, and accents take the form that files are read in.
pub(crate) fn clean_name(typed: &str) -> String {
    typed
        .split_whitespace()
        .collect::<Vec<_>>()
        .join("_")
        .nfc()
        .collect()
}

impl Symbol {
    pub fn name<'a>(&'a self, project: &'a Project) -> Option<&'a String> {
        match *self {
            Self::Component(c) => Some(&project.components.get(c)?.name),
            Self::Location(c, l) => project.components.get(c)?.locations.get(l),
            Self::Variable(c, v) => Some(&project.components.get(c)?.variables.get(v)?.name),
            Self::Label(ref label) => Some(label),
        }
    }

    /// How many things of this kind, in the same scope, have the name.
    fn namesakes(&self, project: &Project, name: &str) -> usize {
        let components = &project.components;
        match *self {
            Self::Component(_) => components.iter().filter(|c| c.name == name).count(),
            Self::Location(c, _) => components
                .get(c)
                .map_or(0, |c| c.locations.iter().filter(|l| *l == name).count()),
            Self::Variable(c, _) => components
                .get(c)
                .map_or(0, |c| c.variables.iter().filter(|v| v.name == name).count()),
            Self::Label(_) => usize::from(
                components
                    .iter()
                    .flat_map(labels_of)
                    .any(|label| label == name),
            ),
        }
    }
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
    if let Some(bad) = name.chars().find(|&c| !is_name_char(c)) {
        return Some(format!(
            "A name has only letters, digits and _, not {}.",
            quoted(&bad.to_string())
        ));
    }
    let symbol = symbol.filter(|symbol| symbol.name(project).is_some_and(|old| old != name))?;
    if matches!(symbol, Symbol::Variable(..)) && KEYWORDS.contains(&name) {
        return Some(format!(
            "{} has a meaning of its own in expressions.",
            quoted(name)
        ));
    }
    (symbol.namesakes(project, name) > 0).then(|| format!("{} is taken.", quoted(name)))
}

/// Does nothing if the name has a [`name_problem`].
pub(crate) fn rename(project: &mut Project, symbol: &Symbol, new: &str) {
    let Some(old) = symbol
        .name(project)
        .cloned()
        .filter(|_| name_problem(project, Some(symbol), new).is_none())
    else {
        return;
    };
    // Of two things with one name, the other keeps the uses.
    let only = symbol.namesakes(project, &old) == 1;
    match *symbol {
        Symbol::Component(c) => project.components[c].name = new.to_owned(),
        Symbol::Location(c, l) => project.components[c].locations[l] = new.to_owned(),
        Symbol::Variable(c, v) => project.components[c].variables[v].name = new.to_owned(),
        Symbol::Label(_) => {}
    }
    let change = Change { old: &old, new };
    match *symbol {
        _ if !only => {}
        Symbol::Component(_) => change.component(project),
        Symbol::Location(c, _) => change.location(project, c),
        Symbol::Variable(c, _) => change.variable(project, c),
        Symbol::Label(_) => change.label(project),
    }
}

/// Relabels one transition. If it was the label's only use, the label is renamed everywhere.
pub(crate) fn set_label(project: &mut Project, c: usize, t: usize, new: &str) {
    let Some(old) = project
        .components
        .get(c)
        .and_then(|c| c.transitions.get(t))
        .map(|t| t.on.clone())
    else {
        return;
    };
    if project
        .components
        .iter()
        .flat_map(labels_of)
        .filter(|label| **label == old)
        .count()
        == 1
    {
        rename(project, &Symbol::Label(old), new);
    }
    change_transition(project, c, t, |transition| {
        new.clone_into(&mut transition.on)
    });
}

pub(crate) fn change_transition(
    project: &mut Project,
    c: usize,
    t: usize,
    change: impl FnOnce(&mut Transition),
) {
    with_transitions(project, c, |all| {
        if let Some((transition, edge)) = all.get_mut(t) {
            let ends = (transition.from.clone(), transition.to.clone());
            change(transition);
            if (&ends.0, &ends.1) != (&transition.from, &transition.to) {
                *edge = Default::default();
            }
        }
    });
}

pub(super) struct Change<'a> {
    pub old: &'a str,
    pub new: &'a str,
}

impl Change<'_> {
    fn whole<'t>(&self, names: impl IntoIterator<Item = &'t mut String>) {
        names
            .into_iter()
            .filter(|name| *name == self.old)
            .for_each(|name| self.new.clone_into(name));
    }

    fn span(&self, name: Name<'_>) -> Option<Range<usize>> {
        (name.text == self.old).then_some(name.span)
    }

    /// `pick` chooses the name to look at in each reference.
    fn in_expression(&self, text: &mut String, pick: impl Fn(Reference<'_>) -> Option<Name<'_>>) {
        let spans = references(text)
            .into_iter()
            .filter_map(|reference| self.span(pick(reference)?))
            .collect();
        replace_spans(text, spans, self.new);
    }

    /// `pick` chooses the names to look at from the label and the locations of each side.
    fn in_rules(
        &self,
        project: &mut Project,
        pick: impl for<'t> Fn(Name<'t>, Vec<(Name<'t>, Name<'t>)>) -> Vec<Name<'t>>,
    ) {
        let rules = project
            .priorities
            .iter_mut()
            .chain(&mut project.forbidden)
            .chain(&mut project.rules);
        for side in rules.flat_map(|rule| [&mut rule.low, &mut rule.high]) {
            let names = side_names(side)
                .map(|(label, at)| pick(label, at))
                .unwrap_or_default();
            let spans = names
                .into_iter()
                .filter_map(|name| self.span(name))
                .collect();
            replace_spans(side, spans, self.new);
        }
    }

    fn component(&self, project: &mut Project) {
        self.whole(
            project
                .informs
                .iter_mut()
                .flat_map(|arrow| [&mut arrow.from, &mut arrow.to]),
        );
        for risk in &mut project.risks {
            self.in_expression(&mut risk.when, |reference| match reference {
                Reference::At { component, .. } | Reference::Member { component, .. } => {
                    Some(component)
                }
                Reference::Own(_) => None,
            });
        }
        self.in_rules(project, |_, at| {
            at.into_iter().map(|(component, _)| component).collect()
        });
        if let Some(layout) = project.layout.components.remove(self.old) {
            project
                .layout
                .components
                .insert(self.new.to_owned(), layout);
        }
    }

    fn location(&self, project: &mut Project, c: usize) {
        let owner = project.components[c].name.clone();
        self.whole(&mut project.components[c].initial);
        with_transitions(project, c, |all| {
            self.whole(all.iter_mut().flat_map(|(t, _)| [&mut t.from, &mut t.to]))
        });
        for risk in &mut project.risks {
            self.in_expression(&mut risk.when, |reference| match reference {
                Reference::At {
                    component,
                    location,
                } if component.text == owner => Some(location),
                _ => None,
            });
        }
        self.in_rules(project, |_, at| {
            at.into_iter()
                .filter(|(component, _)| component.text == owner)
                .map(|(_, l)| l)
                .collect()
        });
        let positions = &mut project
            .layout
            .components
            .entry(owner)
            .or_default()
            .locations;
        if let Some(position) = positions.remove(self.old) {
            positions.insert(self.new.to_owned(), position);
        }
    }

    fn variable(&self, project: &mut Project, c: usize) {
        let component = &mut project.components[c];
        for transition in &mut component.transitions {
            self.whole(
                transition
                    .update
                    .iter_mut()
                    .map(|assignment| &mut assignment.variable),
            );
            for text in transition
                .update
                .iter_mut()
                .map(|assignment| &mut assignment.value)
                .chain([&mut transition.guard])
            {
                self.in_expression(text, |reference| {
                    if let Reference::Own(name) = reference {
                        Some(name)
                    } else {
                        None
                    }
                });
            }
        }
        let owner = &component.name;
        for risk in &mut project.risks {
            self.in_expression(&mut risk.when, |reference| match reference {
                Reference::Member {
                    component,
                    variable,
                } if component.text == owner => Some(variable),
                _ => None,
            });
        }
    }

    pub fn label(&self, project: &mut Project) {
        for c in 0..project.components.len() {
            if labels_of(&project.components[c]).any(|label| label == self.old) {
                with_transitions(project, c, |all| {
                    self.whole(all.iter_mut().map(|(t, _)| &mut t.on))
                });
                self.whole(&mut project.components[c].blocks);
            }
        }
        self.whole(
            project
                .uncontrollable
                .iter_mut()
                .chain(&mut project.keep_alive),
        );
        self.in_rules(project, |label, _| vec![label]);
    }
}
