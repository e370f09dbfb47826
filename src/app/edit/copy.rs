//! Copying and pasting. On the clipboard a fragment is the text of a small project.

use std::collections::BTreeSet;

use emath::{Pos2, Rect, Vec2};

use super::create::declared_names;
use super::family::{Copies, successor};
use super::rename::rename_all;
use super::{
    Symbol, bare_names_in, delete, layout_of, move_parts, rename, set_listed, with_contents,
    with_transitions,
};
use crate::diagram::{Diagram, Part, label_of, snap};
use crate::model::{About, Component, Priority, Project};

/// The name of a fragment that holds loose locations, in its one component.
const LOCATIONS: &str = "Copied locations";

/// Whole components with the arrows between them, their groups, hosts and notes; or locations with the
/// transitions between them. Either comes with the definitions that it uses.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fragment(pub(super) Project);

impl Fragment {
    pub fn first_name(&self) -> &str {
        self.0
            .components
            .first()
            .map_or("", |component| &component.name)
    }

    /// The selected components or, if there are none, the selected parts of one automaton.
    pub fn of(project: &Project, selection: &BTreeSet<Part>) -> Option<Self> {
        let selection = &with_contents(project, selection);
        let mut copy = Self::without_definitions(project, selection)?;
        let mut open = bare_names(&copy);
        let mut used = BTreeSet::new();
        while let Some(name) = open.pop_first() {
            if let Some(d) = project
                .definitions
                .iter()
                .position(|named| named.name == name)
                && used.insert(d)
            {
                open.extend(bare_names_in(&project.definitions[d].is).map(str::to_owned));
            }
        }
        copy.definitions = used
            .into_iter()
            .map(|d| project.definitions[d].clone())
            .collect();
        Some(Self(copy))
    }

    fn without_definitions(project: &Project, selection: &BTreeSet<Part>) -> Option<Project> {
        let first = selection.first()?.owner();
        let loose = first.filter(|&c| !selection.contains(&Part::Component(c)));
        let mut copy = Project {
            name: if loose.is_some() {
                LOCATIONS
            } else {
                "Copied components"
            }
            .to_owned(),
            ..Project::default()
        };
        for (c, component) in project.components.iter().enumerate() {
            if Some(c) == first || selection.contains(&Part::Component(c)) {
                copy.components.push(component.clone());
                copy.layout.components.extend(
                    project
                        .layout
                        .components
                        .get(&component.name)
                        .map(|l| (component.name.clone(), l.clone())),
                );
            }
        }
        if let Some(first) = loose {
            let component = project.components.get(first)?;
            let chosen = component
                .transitions
                .iter()
                .enumerate()
                .filter(|(t, _)| selection.contains(&Part::Transition(first, *t)));
            let ends: BTreeSet<&String> = chosen.flat_map(|(_, t)| [&t.from, &t.to]).collect();
            let others = component.locations.iter().enumerate().filter(|(l, name)| {
                !selection.contains(&Part::Location(first, *l)) && !ends.contains(name)
            });
            delete(
                &mut copy,
                &others.map(|(l, _)| Part::Location(0, l)).collect(),
            );
            return Some(copy);
        }
        let names = BTreeSet::from_iter(copy.components.iter().map(|c| &c.name));
        let inside = |name: &String| names.contains(name);
        copy.informs = project
            .informs
            .iter()
            .filter(|arrow| inside(&arrow.from) && inside(&arrow.to))
            .cloned()
            .collect();
        let labels: BTreeSet<&str> = copy
            .components
            .iter()
            .flat_map(Component::labels)
            .map(String::as_str)
            .collect();
        let described =
            |about: &&About| inside(&about.name) || labels.contains(about.name.as_str());
        copy.about = project.about.iter().filter(described).cloned().collect();
        let flagged = |list: &[String]| {
            list.iter()
                .filter(|label| labels.contains(label.as_str()))
                .cloned()
                .collect()
        };
        (copy.uncontrollable, copy.keep_alive) = (
            flagged(&project.uncontrollable),
            flagged(&project.keep_alive),
        );
        let within = |rule: &&Priority| {
            labels.contains(label_of(&rule.low)) && labels.contains(label_of(&rule.high))
        };
        copy.priorities = project.priorities.iter().filter(within).cloned().collect();
        for &part in selection {
            match part {
                Part::Group(g) => copy
                    .layout
                    .groups
                    .extend(project.layout.groups.get(g).cloned()),
                Part::Host(h) => copy.hosts.extend(project.hosts.get(h).cloned()),
                Part::Note(n) => copy
                    .layout
                    .notes
                    .extend(project.layout.notes.get(n).cloned()),
                _ => {}
            }
        }
        Some(copy).filter(has_contents)
    }

    pub fn from_text(text: &str) -> Option<Self> {
        let mut project = Project::from_ron(text).ok().filter(has_contents)?;
        project.layout = Diagram::new(&project).to_layout(&project);
        Some(Self(project))
    }

    pub fn to_text(&self) -> String {
        self.0.to_ron()
    }

    pub fn is_locations(&self) -> bool {
        self.0.name == LOCATIONS
    }

    /// Where the boxes, or the locations, were on the canvas.
    pub fn bounds(&self) -> Rect {
        let diagram = Diagram::new(&self.0);
        let shape = diagram.components.first().filter(|_| self.is_locations());
        let locations = shape.and_then(|shape| shape.locations().reduce(Rect::union));
        let frames = diagram.groups.iter().map(|group| group.rect);
        let boxes = diagram
            .solids()
            .map(|(_, rect)| rect)
            .chain(frames)
            .reduce(|a, b| a | b);
        locations.or(boxes).unwrap_or(Rect::ZERO)
    }

    /// Adds the locations to component `c`, moved by `by` on the canvas, with the variables that they use.
    pub fn paste_locations(
        &self,
        project: &mut Project,
        c: usize,
        copies: &Copies,
        by: Vec2,
    ) -> Option<BTreeSet<Part>> {
        let mut copy = self.0.clone();
        rename_all(&mut copy, &Vec::from_iter(copies.renamed()));
        // A label that is new takes after the one that it was copied from.
        for label in copies.labels.iter().filter(|label| !label.shared) {
            if project.uncontrollable.contains(&label.old)
                && super::uses_of(project, &label.new) == 0
            {
                set_listed(&mut project.uncontrollable, label.new.clone(), true);
            }
        }
        let mut taken: BTreeSet<String> = project
            .components
            .get(c)?
            .locations
            .iter()
            .cloned()
            .collect();
        let clashing: Vec<usize> = (0..copy.components.first()?.locations.len())
            .filter(|&l| taken.contains(&copy.components[0].locations[l]))
            .collect();
        taken.extend(copy.components[0].locations.iter().cloned());
        for l in clashing {
            let name = successor(&copy.components[0].locations[l], &mut taken);
            rename(&mut copy, &Symbol::Location(0, l), &name);
        }
        let from = layout_of(&mut copy, 0)?.clone();
        let mut used = bare_names(&copy);
        let updates = copy.components[0]
            .transitions
            .iter()
            .flat_map(|t| &t.update);
        used.extend(updates.map(|assignment| assignment.variable.clone()));
        add_definitions(project, &copy);
        let source = copy.components.swap_remove(0);
        let layout = layout_of(project, c)?;
        let offset = Pos2::from(from.at?) - Pos2::from(layout.at?) + by;
        let positions = source.locations.iter().filter_map(|name| {
            Some((
                name.clone(),
                snap(Pos2::from(*from.locations.get(name)?) + offset).into(),
            ))
        });
        layout.locations.extend(positions);
        layout.folded = false;

        let target = &mut project.components[c];
        let mut variables = source.variables;
        variables.retain(|new| {
            used.contains(&new.name) && target.variables.iter().all(|own| own.name != new.name)
        });
        target.variables.extend(variables);
        if target.locations.is_empty() {
            target.initial.clone_from(&source.initial);
        }
        target.finals.extend(source.finals);
        let added = (target.locations.len()..)
            .take(source.locations.len())
            .map(|l| Part::Location(c, l))
            .collect();
        target.locations.extend(source.locations);
        let edges = from.edges_of(&source.transitions);
        with_transitions(project, c, |all| {
            all.extend(source.transitions.into_iter().zip(edges))
        });
        Some(added)
    }

    pub fn propose(&self, project: &Project, diagram: &Diagram) -> Copies {
        Copies::propose(&self.0.components, project, diagram)
    }

    /// For locations that go into component `c`.
    pub fn propose_into(&self, c: usize, project: &Project, diagram: &Diagram) -> Option<Copies> {
        Some(Copies::propose_into(
            self.0.components.first()?,
            c,
            project,
            diagram,
        ))
    }

    /// Adds the components, moved by `by`.
    pub fn paste_components(
        &self,
        project: &mut Project,
        copies: &Copies,
        by: Vec2,
    ) -> BTreeSet<Part> {
        let mut copy = self.0.clone();
        let names = (0..)
            .map(Symbol::Component)
            .zip(copies.names.iter().cloned());
        rename_all(&mut copy, &Vec::from_iter(copies.renamed().chain(names)));
        self.part_from_originals(&mut copy, project);

        let layout = &mut project.layout;
        let new = |old: usize, more: usize, part: fn(usize) -> Part| (old..old + more).map(part);
        let added = new(
            project.components.len(),
            copy.components.len(),
            Part::Component,
        )
        .chain(new(
            layout.groups.len(),
            copy.layout.groups.len(),
            Part::Group,
        ))
        .chain(new(project.hosts.len(), copy.hosts.len(), Part::Host))
        .chain(new(layout.notes.len(), copy.layout.notes.len(), Part::Note))
        .collect();
        project.hosts.append(&mut copy.hosts);
        layout.groups.append(&mut copy.layout.groups);
        layout.notes.append(&mut copy.layout.notes);
        add_definitions(project, &copy);
        project.components.extend(copy.components);
        project.layout.components.extend(copy.layout.components);
        project.informs.extend(copy.informs);
        add_texts(project, copy.about);
        add_missing(&mut project.uncontrollable, copy.uncontrollable);
        add_missing(&mut project.keep_alive, copy.keep_alive);
        add_missing(&mut project.priorities, copy.priorities);
        move_parts(project, &added, snap(by.to_pos2()).to_vec2());
        added
    }

    /// Gives the copy's groups and hosts free names, and also its definitions that read a renamed component.
    fn part_from_originals(&self, copy: &mut Project, project: &Project) {
        let groups = || project.layout.groups.iter().map(|group| &group.name);
        let own: BTreeSet<String> = copy
            .layout
            .groups
            .iter()
            .map(|group| group.name.clone())
            .collect();
        let mut taken = groups().chain(&own).cloned().collect();
        for group in &mut copy.layout.groups {
            group.within.take_if(|outer| !own.contains(outer));
        }
        for (g, group) in self.0.layout.groups.iter().enumerate() {
            if groups().any(|name| *name == group.name) {
                rename(copy, &Symbol::Group(g), &successor(&group.name, &mut taken));
            }
        }
        let used = || {
            let hosts = project.hosts.iter().map(|host| &host.name);
            hosts.chain(project.components.iter().map(|c| &c.name))
        };
        let own = copy.hosts.iter().map(|host| &host.name);
        let mut taken = BTreeSet::from_iter(used().cloned());
        taken.extend(own.chain(copy.components.iter().map(|c| &c.name)).cloned());
        for host in copy
            .hosts
            .iter_mut()
            .filter(|host| used().any(|name| *name == host.name))
        {
            host.name = successor(&host.name, &mut taken);
        }
        let defined = || project.definitions.iter().map(|named| &named.name);
        let mut taken = declared_names(project)
            .chain(declared_names(copy))
            .cloned()
            .collect();
        let mut waiting: Vec<usize> = (0..copy.definitions.len()).collect();
        // A new name changes the definitions that use it in their turn.
        while let Some(at) = waiting
            .iter()
            .position(|&d| copy.definitions[d].is != self.0.definitions[d].is)
        {
            let d = waiting.remove(at);
            let old = &self.0.definitions[d].name;
            if defined().any(|name| name == old) {
                rename(copy, &Symbol::Definition(d), &successor(old, &mut taken));
            }
        }
    }
}

fn has_contents(project: &Project) -> bool {
    !project.components.is_empty() || !project.layout.notes.is_empty()
}

pub(super) fn add_missing<T: PartialEq>(list: &mut Vec<T>, more: Vec<T>) {
    for item in more {
        set_listed(list, item, true);
    }
}

/// A name that the project defines already keeps its meaning.
fn add_definitions(project: &mut Project, copy: &Project) {
    let mut more = copy.definitions.clone();
    more.retain(|new| project.definitions.iter().all(|own| own.name != new.name));
    project.definitions.extend(more);
}

/// A name that the project describes already keeps its text.
pub(super) fn add_texts(project: &mut Project, mut texts: Vec<About>) {
    texts.retain(|new| project.about.iter().all(|own| own.name != new.name));
    project.about.extend(texts);
}

/// The names without a prefix in all its expressions.
fn bare_names(project: &Project) -> BTreeSet<String> {
    let names = project.expressions().flat_map(|text| bare_names_in(text));
    names.map(str::to_owned).collect()
}
