//! Renaming, which reaches every use of the name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::entry;
use super::{Symbol, name_problem, with_transitions};
use crate::model::resolver::{Resolver, Scope};
use crate::model::syntax::{Name, SideSyntax, parse_side};
use crate::model::{About, Component, Project, Transition};

/// Does nothing if the name has a [`name_problem`].
pub(crate) fn rename(project: &mut Project, symbol: &Symbol, new: &str) {
    let Some(old) = symbol
        .name(project)
        .filter(|_| name_problem(project, Some(symbol), new).is_none())
    else {
        return;
    };
    // Of two things with one name, the other keeps the uses.
    if symbol.namesakes(project, old) > 1 {
        set_name(project, symbol, new);
    } else {
        rename_all(project, &[(symbol.clone(), new.to_owned())]);
    }
}

/// All at once, so that one's new name may be another's old one. The names are not checked.
pub(super) fn rename_all(project: &mut Project, renames: &[(Symbol, String)]) {
    let before = project.clone();
    in_expressions(project, &before, renames);
    let [mut components, mut labels, mut groups] = <[Change<'_>; 3]>::default();
    let [mut locations, mut variables] = <[FxHashMap<usize, Change<'_>>; 2]>::default();
    for (symbol, new) in renames {
        let Some(old) = symbol.name(&before).filter(|old| *old != new) else {
            continue;
        };
        set_name(project, symbol, new);
        let change = match *symbol {
            Symbol::Component(_) => &mut components,
            Symbol::Label(_) => &mut labels,
            Symbol::Group(_) => &mut groups,
            Symbol::Location(c, _) => locations.entry(c).or_default(),
            Symbol::Variable(c, _) => variables.entry(c).or_default(),
            _ => continue,
        };
        change.0.entry(old).or_insert(new);
    }
    components.component(project);
    labels.label(project);
    for group in &mut project.layout.groups {
        groups.whole(&mut group.within);
    }
    for (c, change) in locations {
        change.location(project, c);
    }
    for (c, change) in variables {
        change.variable(project, c);
    }
}

/// Where it is declared. A label is declared nowhere.
fn set_name(project: &mut Project, symbol: &Symbol, new: &str) {
    new.clone_into(match *symbol {
        Symbol::Component(c) => &mut project.components[c].name,
        Symbol::Location(c, l) => &mut project.components[c].locations[l],
        Symbol::Variable(c, v) => &mut project.components[c].variables[v].name,
        Symbol::Definition(d) => &mut project.definitions[d].name,
        Symbol::WaitPart(w, p) => &mut project.waits[w].parts[p].name,
        Symbol::Group(g) => &mut project.layout.groups[g].name,
        Symbol::Host(h) => &mut project.hosts[h].name,
        Symbol::Label(_) => return,
    });
}

/// Wherever the resolver finds the symbols in `before`.
fn in_expressions(project: &mut Project, before: &Project, renames: &[(Symbol, String)]) {
    let named = renames.iter().filter_map(|(symbol, new)| {
        let wait = if let Symbol::WaitPart(w, _) = *symbol {
            Some(Scope::Wait(w))
        } else {
            None
        };
        Some((symbol.referent()?, (wait, new)))
    });
    let named: FxHashMap<_, _> = named.collect();
    if named.is_empty() {
        return;
    }
    let resolver = Resolver::of(before);
    for scope in Scope::all(before) {
        resolver.within(before, scope, |context| {
            for text in scope
                .texts_mut(project)
                .into_iter()
                .filter(|text| !text.is_empty())
            {
                for mention in resolver.mentions(text, context).into_iter().rev() {
                    if let Some((only_in, new)) = named.get(&mention.referent)
                        && only_in.is_none_or(|own| own == scope)
                    {
                        text.replace_range(mention.span, new);
                    }
                }
            }
        });
    }
}

/// How many transitions, and entries under `blocks`, have the label.
pub(crate) fn uses_of(project: &Project, label: &str) -> usize {
    let all = project.components.iter().flat_map(Component::labels);
    all.filter(|other| *other == label).count()
}

pub(crate) fn transition(project: &Project, c: usize, t: usize) -> Option<&Transition> {
    project.components.get(c)?.transitions.get(t)
}

/// Relabels one transition. If it was the label's only use, the label is renamed everywhere.
pub(crate) fn set_label(project: &mut Project, c: usize, t: usize, new: &str) {
    let Some(old) = transition(project, c, t).map(|t| t.on.clone()) else {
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

/// The new name for each old one.
#[derive(Default)]
struct Change<'a>(FxHashMap<&'a str, &'a str>);

impl Change<'_> {
    fn whole<'t>(&self, names: impl IntoIterator<Item = &'t mut String>) {
        for name in names {
            self.0
                .get(name.as_str())
                .inspect(|new| (**new).clone_into(name));
        }
    }

    fn keys<T>(&self, map: &mut std::collections::BTreeMap<String, T>) {
        let moved = self
            .0
            .iter()
            .filter_map(|(&old, &new)| Some((new.to_owned(), map.remove(old)?)));
        let moved: Vec<_> = moved.collect();
        map.extend(moved);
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
            let changes = names
                .into_iter()
                .filter_map(|name| Some((name.span, *self.0.get(name.text)?)));
            for (span, new) in Vec::from_iter(changes).into_iter().rev() {
                side.replace_range(span, new);
            }
        }
    }

    /// What is `still_called` by an old name keeps the text too. A name that has a text keeps it.
    fn about(&self, project: &mut Project, still_called: FxHashSet<String>) {
        let texts = std::mem::take(&mut project.about);
        let stays = |name: &str| !self.0.contains_key(name) || still_called.contains(name);
        for about in &texts {
            project
                .about
                .extend(stays(&about.name).then(|| about.clone()));
            if let Some(&new) = self.0.get(about.name.as_str())
                && !(stays(new) && texts.iter().any(|other| other.name == new))
            {
                let (name, text) = (new.to_owned(), about.text.clone());
                project.about.push(About { name, text });
            }
        }
    }

    fn component(&self, project: &mut Project) {
        let labels = project.components.iter().flat_map(Component::labels);
        self.about(project, labels.cloned().collect());
        project
            .hosts
            .iter_mut()
            .for_each(|host| self.whole(&mut host.components));
        project
            .informs
            .iter_mut()
            .for_each(|it| self.whole([&mut it.from, &mut it.to]));
        self.whole(project.waits.iter_mut().map(|wait| &mut wait.by));
        for group in &mut project.layout.groups {
            self.whole(&mut group.members);
        }
        self.in_rules(project, |side| side.at.into_iter().map(|it| it.0).collect());
        self.keys(&mut project.layout.components);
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
        self.keys(&mut entry(&mut project.layout, &project.components[c]).locations);
    }

    fn variable(&self, project: &mut Project, c: usize) {
        let updates = project.components[c]
            .transitions
            .iter_mut()
            .flat_map(|t| &mut t.update);
        self.whole(updates.map(|assignment| &mut assignment.variable));
    }

    fn label(&self, project: &mut Project) {
        self.about(
            project,
            project.components.iter().map(|c| c.name.clone()).collect(),
        );
        for c in 0..project.components.len() {
            if project.components[c]
                .labels()
                .any(|label| self.0.contains_key(label.as_str()))
            {
                with_transitions(project, c, |all| {
                    self.whole(all.iter_mut().map(|(t, _)| &mut t.on))
                });
                self.whole(&mut project.components[c].blocks);
            }
        }
        self.whole(&mut project.uncontrollable);
        self.whole(&mut project.keep_alive);
        self.whole(project.waits.iter_mut().map(|wait| &mut wait.on));
        self.in_rules(project, |side| vec![side.label]);
    }
}
