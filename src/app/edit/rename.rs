//! Renaming, which reaches every use of the name.

use std::ops::Range;

use super::{Symbol, labels_of, name_problem, with_transitions};
use crate::model::resolver::{Resolver, Scope};
use crate::model::syntax::{Name, SideSyntax, parse_side};
use crate::model::{About, Project, Transition};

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
    let change = Change { old: &old, new };
    if only {
        change.in_expressions(project, symbol);
    }
    let name = match *symbol {
        Symbol::Component(c) => &mut project.components[c].name,
        Symbol::Location(c, l) => &mut project.components[c].locations[l],
        Symbol::Variable(c, v) => &mut project.components[c].variables[v].name,
        Symbol::Definition(d) => &mut project.definitions[d].name,
        Symbol::WaitPart(w, p) => &mut project.waits[w].parts[p].name,
        Symbol::Group(g) => &mut project.layout.groups[g].name,
        Symbol::Label(_) => return change.label(project),
    };
    new.clone_into(name);
    match *symbol {
        Symbol::Component(_) if only => change.component(project),
        Symbol::Location(c, _) if only => change.location(project, c),
        Symbol::Variable(c, _) if only => change.variable(project, c),
        Symbol::Group(_) if only => change.whole(
            project
                .layout
                .groups
                .iter_mut()
                .flat_map(|group| &mut group.within),
        ),
        _ => {}
    }
}

/// How many transitions, and entries under `blocks`, have the label.
pub(crate) fn uses_of(project: &Project, label: &str) -> usize {
    let all = project.components.iter().flat_map(labels_of);
    all.filter(|other| *other == label).count()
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
    if uses_of(project, &old) == 1 {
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

    /// `spans` are in order and do not overlap.
    fn at(&self, text: &mut String, spans: Vec<Range<usize>>) {
        for span in spans.into_iter().rev() {
            text.replace_range(span, self.new);
        }
    }

    /// Wherever the resolver finds the symbol, which still has its old name.
    fn in_expressions(&self, project: &mut Project, symbol: &Symbol) {
        let Some(referent) = symbol.referent() else {
            return;
        };
        let before = project.clone();
        let resolver = Resolver::of(&before);
        for scope in Scope::all(&before) {
            let mut texts = scope.texts_mut(project);
            texts.retain(|text| text.contains(self.old));
            if texts.is_empty()
                || matches!(*symbol, Symbol::WaitPart(w, _) if scope != Scope::Wait(w))
            {
                continue;
            }
            resolver.within(&before, scope, |context| {
                for text in texts {
                    let mentions = resolver.mentions(text, context).into_iter();
                    let spans = mentions
                        .filter(|mention| mention.referent == referent)
                        .map(|mention| mention.span);
                    self.at(text, spans.collect());
                }
            });
        }
    }

    /// `pick` chooses the names to look at in each side.
    fn in_rules(&self, project: &mut Project, pick: impl Fn(SideSyntax<'_>) -> Vec<Name<'_>>) {
        let rules = project
            .priorities
            .iter_mut()
            .chain(&mut project.forbidden)
            .chain(&mut project.rules);
        for side in rules.flat_map(|rule| [&mut rule.low, &mut rule.high]) {
            let names = parse_side(side).map(&pick).unwrap_or_default();
            let spans = names
                .into_iter()
                .filter(|name| name.text == self.old)
                .map(|name| name.span)
                .collect();
            self.at(side, spans);
        }
    }

    /// If something else `is_still_called` by the old name, it keeps the text too.
    fn about(&self, project: &mut Project, is_still_called: bool) {
        let texts = &mut project.about;
        let Some(at) = texts.iter().position(|about| about.name == self.old) else {
            return;
        };
        let name = self.new.to_owned();
        if texts.iter().all(|about| about.name != name) {
            let text = texts[at].text.clone();
            texts.insert(at + 1, About { name, text });
        }
        if !is_still_called && self.old != self.new {
            texts.retain(|about| about.name != self.old);
        }
    }

    fn component(&self, project: &mut Project) {
        self.about(project, uses_of(project, self.old) > 0);
        self.whole(
            project
                .hosts
                .iter_mut()
                .flat_map(|host| &mut host.components),
        );
        self.whole(
            project
                .informs
                .iter_mut()
                .flat_map(|arrow| [&mut arrow.from, &mut arrow.to]),
        );
        self.whole(project.waits.iter_mut().map(|wait| &mut wait.by));
        self.whole(
            project
                .layout
                .groups
                .iter_mut()
                .flat_map(|group| &mut group.members),
        );
        self.in_rules(project, |side| {
            side.at
                .into_iter()
                .map(|(component, _)| component)
                .collect()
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
        self.whole(&mut project.components[c].finals);
        with_transitions(project, c, |all| {
            self.whole(all.iter_mut().flat_map(|(t, _)| [&mut t.from, &mut t.to]))
        });
        self.in_rules(project, |side| {
            side.at
                .into_iter()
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
        let updates = project.components[c]
            .transitions
            .iter_mut()
            .flat_map(|t| &mut t.update);
        self.whole(updates.map(|assignment| &mut assignment.variable));
    }

    pub fn label(&self, project: &mut Project) {
        self.about(
            project,
            project.components.iter().any(|c| c.name == self.old),
        );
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
        self.whole(project.waits.iter_mut().map(|wait| &mut wait.on));
        self.in_rules(project, |side| vec![side.label]);
    }
}
