//! Everything in the project as a tree, with a search.

use std::collections::BTreeSet;

use egui::{Key, ScrollArea, Ui};
use rustc_hash::FxHashMap;

use crate::app::commands::Command;
use crate::app::edit::{Role, describe};
use crate::app::widgets::{self, ROW_HEIGHT};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Diagram, Part};
use crate::model::Project;
use crate::model::family::shape;

#[derive(Default)]
pub(super) struct Outline {
    query: String,
    wants_focus: bool,
    /// The components whose contents are listed.
    open: BTreeSet<String>,
    /// The groups whose contents are not.
    closed: BTreeSet<String>,
}

#[derive(Clone, Copy)]
struct Row {
    part: Part,
    depth: usize,
    /// It matches the search itself.
    found: bool,
}

/// What is directly in each group and, under `None`, in none.
type Tree = FxHashMap<Option<usize>, Vec<Part>>;

impl Outline {
    pub fn focus_search(&mut self) {
        self.wants_focus = true;
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let project = workspace.project();
        let search = ui.add(widgets::text_box(
            &mut self.query,
            "Search names, labels and guards",
        ));
        if std::mem::take(&mut self.wants_focus) {
            search.request_focus();
        }
        let mut rows = Vec::new();
        let tree = self.tree(&project, &workspace.diagram());
        self.list(&project, &tree, None, 0, &mut rows);
        let interlocks = workspace.diagram().network.interlocks.len();
        if interlocks > 0 {
            let title = widgets::counted(interlocks, "interlock");
            if widgets::list_row(ui, false, title, "open the table").clicked() {
                workspace.commands.push(Command::Interlocks);
            }
        }
        if search.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.query.clear();
        } else if search.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && !self.query.trim().is_empty()
        {
            workspace.selection = rows
                .iter()
                .filter(|row| row.found)
                .map(|row| row.part)
                .collect();
            workspace.reveal(workspace.selection.clone());
        }
        if rows.is_empty() {
            widgets::aside(
                ui,
                if project.components.is_empty() {
                    "Your components will be listed here."
                } else {
                    "Nothing matches."
                },
            );
        }
        ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            ROW_HEIGHT,
            rows.len(),
            |ui, range| {
                for &row in &rows[range] {
                    widgets::lazy_row(ui, ROW_HEIGHT, |ui| self.row(ui, workspace, &project, row));
                }
            },
        );
    }

    /// Only a search finds the interlocks that have no box.
    fn tree(&self, project: &Project, diagram: &Diagram) -> Tree {
        let is_listed = |&c: &usize| !diagram.is_tabled(c) || !self.query.trim().is_empty();
        let components = (0..project.components.len()).filter(is_listed);
        let groups = (0..project.layout.groups.len()).map(Part::Group);
        let hosts = (0..project.hosts.len()).map(Part::Host);
        let mut tree = Tree::default();
        for part in hosts.chain(groups).chain(components.map(Part::Component)) {
            tree.entry(diagram.nesting.parent(part))
                .or_default()
                .push(part);
        }
        tree
    }

    /// The rows of all that is in `group` or, with `None`, in the project.
    fn list(
        &self,
        project: &Project,
        tree: &Tree,
        group: Option<usize>,
        depth: usize,
        rows: &mut Vec<Row>,
    ) {
        let query = self.query.trim().to_lowercase();
        // A hole, as in `start{i}`, stands for any tag.
        let pattern = shape(&query);
        let pieces: Vec<&str> = pattern.split("{}").collect();
        let matches = |text: &String| {
            let in_order = |text: String| {
                pieces
                    .iter()
                    .try_fold(&*text, |rest, piece| Some(rest.split_once(piece)?.1))
                    .is_some()
            };
            query.is_empty() || in_order(text.to_lowercase())
        };
        for &part in tree.get(&group).into_iter().flatten() {
            let start = rows.len();
            let found = match part {
                Part::Group(g) => {
                    let name = &project.layout.groups[g].name;
                    if !query.is_empty() || !self.closed.contains(name) {
                        self.list(project, tree, Some(g), depth + 1, rows);
                    }
                    matches(name)
                }
                Part::Component(c) => {
                    let component = &project.components[c];
                    if !query.is_empty() || self.open.contains(&component.name) {
                        let inside = contents(project, c, matches);
                        rows.extend(inside.map(|part| Row {
                            part,
                            depth,
                            found: true,
                        }));
                    }
                    matches(&component.name)
                        || component
                            .variables
                            .iter()
                            .any(|variable| matches(&variable.name))
                }
                Part::Host(h) => matches(&project.hosts[h].name),
                _ => false,
            };
            if found || rows.len() > start {
                rows.insert(start, Row { part, depth, found });
            }
        }
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        project: &Project,
        Row { part, depth, .. }: Row,
    ) {
        let (text, detail) = match part {
            Part::Group(g) => (project.layout.groups[g].name.clone(), "group".to_owned()),
            Part::Host(h) => (project.hosts[h].name.clone(), "host".to_owned()),
            Part::Component(c) => {
                let component = &project.components[c];
                let size = match workspace.document.families().and_then(|all| all.members(c)) {
                    Some(members) => format!("{} of {}", c - members.start + 1, members.len()),
                    None => widgets::counted(component.locations.len(), "location"),
                };
                (
                    component.name.clone(),
                    if component.requirement {
                        "requirement".to_owned()
                    } else {
                        size
                    },
                )
            }
            Part::Location(c, l) => {
                let roles = [(Role::Initial, "initial"), (Role::Final, "final")].into_iter();
                let roles: Vec<&str> = roles
                    .filter(|(role, _)| role.is_held(project, c, l))
                    .map(|(_, word)| word)
                    .collect();
                (
                    format!("○  {}", project.components[c].locations[l]),
                    roles.join(", "),
                )
            }
            Part::Transition(c, t) => {
                let transition = &project.components[c].transitions[t];
                (
                    format!("→  {}", transition.on),
                    format!("{} → {}", transition.from, transition.to),
                )
            }
            _ => (describe(project, part).unwrap_or_default(), String::new()),
        };
        ui.add_space(12.0 * depth.min(6) as f32);
        let toggled = match part {
            Part::Component(_) => Some((self.open.contains(&text), &mut self.open)),
            Part::Group(_) => Some((!self.closed.contains(&text), &mut self.closed)),
            _ => None,
        };
        match toggled {
            Some((open, names)) => {
                let sign = if open || !self.query.trim().is_empty() {
                    "⏷"
                } else {
                    "⏵"
                };
                if widgets::icon(ui, sign, "Show or hide the contents").clicked()
                    && !names.remove(&text)
                {
                    names.insert(text.clone());
                }
            }
            None => ui.add_space(ROW_HEIGHT),
        }
        let diagram = workspace.diagram();
        let groups = diagram.nesting.ancestors(part);
        let mut short = groups.filter_map(|g| within(&project.layout.groups[g].name, &text));
        let short = short.next().unwrap_or(&text);
        let mut row = widgets::list_row(ui, workspace.selection.contains(&part), short, &detail);
        let name = match part {
            Part::Transition(c, t) => &project.components[c].transitions[t].on,
            _ => &text,
        };
        if short != text {
            row = row.on_hover_text(&text);
        }
        if let Some(about) = workspace.about(name) {
            row = row.on_hover_text(about);
        }
        if row.hovered() {
            workspace.pointed = Some(Pointed::Part(part));
        }
        if row.double_clicked()
            && let Part::Component(c) = part
        {
            workspace.set_focus(Some(c));
        } else if row.clicked() {
            if ui.input(|input| input.modifiers.is_none()) {
                workspace.selection.clear();
                workspace.reveal([part]);
            }
            workspace.toggle(part);
        }
    }
}

/// What is left of a name without its group's. A group's name may be a path, with dots.
fn within<'a>(group: &str, name: &'a str) -> Option<&'a str> {
    let rest = group.split('.').try_fold(name, |rest, step| {
        rest.strip_prefix(step)?.strip_prefix(['_', '.'])
    });
    rest.filter(|rest| rest.starts_with(char::is_alphabetic))
}

/// The locations, transitions and waits of a component that have a text that `matches`.
fn contents(
    project: &Project,
    c: usize,
    matches: impl Fn(&String) -> bool + Copy,
) -> impl Iterator<Item = Part> {
    let component = &project.components[c];
    let locations = component
        .locations
        .iter()
        .enumerate()
        .filter(move |(_, name)| matches(name));
    let transitions = component
        .transitions
        .iter()
        .enumerate()
        .filter(move |(_, t)| {
            matches(&t.on)
                || matches(&t.guard)
                || t.update
                    .iter()
                    .any(|set| matches(&set.variable) || matches(&set.value))
        });
    let waits = project
        .waits
        .iter()
        .enumerate()
        .filter(move |(_, wait)| wait.by == component.name && matches(&wait.to_string()));
    (locations.map(move |(l, _)| Part::Location(c, l)))
        .chain(transitions.map(move |(t, _)| Part::Transition(c, t)))
        .chain(waits.map(|(w, _)| Part::Wait(w)))
}
