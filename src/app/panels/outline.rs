//! Everything in the project as a tree, with a search.

use std::collections::BTreeSet;

use egui::{Key, ScrollArea, Ui};

use crate::app::widgets::{self, ROW_HEIGHT};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::Part;
use crate::model::Project;

#[derive(Default)]
pub(super) struct Outline {
    query: String,
    wants_focus: bool,
    /// The components whose contents are listed.
    open: BTreeSet<String>,
}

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
        let rows = self.rows(&project);
        if search.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.query.clear();
        } else if search.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && !self.query.trim().is_empty()
        {
            workspace.selection = rows
                .iter()
                .filter(|(_, found)| *found)
                .map(|(part, _)| *part)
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
                for &(part, _) in &rows[range] {
                    widgets::lazy_row(ui, ROW_HEIGHT, |ui| self.row(ui, workspace, &project, part));
                }
            },
        );
    }

    /// Each with whether it matches the search itself.
    fn rows(&self, project: &Project) -> Vec<(Part, bool)> {
        let query = self.query.trim().to_lowercase();
        let matches = |text: &String| query.is_empty() || text.to_lowercase().contains(&query);
        let mut rows = Vec::new();
        for (c, component) in project.components.iter().enumerate() {
            let found = matches(&component.name)
                || component
                    .variables
                    .iter()
                    .any(|variable| matches(&variable.name));
            let start = rows.len();
            rows.push((Part::Component(c), found));
            if !query.is_empty() || self.open.contains(&component.name) {
                rows.extend(
                    component
                        .locations
                        .iter()
                        .enumerate()
                        .filter(|(_, name)| matches(name))
                        .map(|(l, _)| (Part::Location(c, l), true)),
                );
                let transitions = component.transitions.iter().enumerate();
                let matching = transitions.filter(|(_, t)| {
                    matches(&t.on)
                        || matches(&t.guard)
                        || t.update.iter().any(|a| matches(&a.variable))
                });
                rows.extend(matching.map(|(t, _)| (Part::Transition(c, t), true)));
            }
            if !found && rows.len() == start + 1 {
                rows.pop();
            }
        }
        rows
    }

    fn row(&mut self, ui: &mut Ui, workspace: &mut Workspace, project: &Project, part: Part) {
        let Some(component) = part.owner().map(|c| &project.components[c]) else {
            return;
        };
        let (text, detail) = match part {
            Part::Location(_, l) => {
                let name = &component.locations[l];
                (
                    format!("○  {name}"),
                    if component.initial.contains(name) {
                        "initial"
                    } else {
                        ""
                    }
                    .to_owned(),
                )
            }
            Part::Transition(_, t) => {
                let transition = &component.transitions[t];
                (
                    format!("→  {}", transition.on),
                    format!("{} → {}", transition.from, transition.to),
                )
            }
            _ => (
                component.name.clone(),
                widgets::counted(component.locations.len(), "location"),
            ),
        };
        if matches!(part, Part::Component(_)) {
            let open = self.open.contains(&component.name) || !self.query.trim().is_empty();
            if widgets::icon(
                ui,
                if open { "⏷" } else { "⏵" },
                "Show or hide the contents",
            )
            .clicked()
                && !self.open.remove(&component.name)
            {
                self.open.insert(component.name.clone());
            }
        } else {
            ui.add_space(ROW_HEIGHT);
        }
        let row = widgets::list_row(ui, workspace.selection.contains(&part), text, &detail);
        if row.hovered() {
            workspace.pointed = Some(Pointed::Part(part));
        }
        if row.clicked() {
            if ui.input(|input| input.modifiers.is_none()) {
                workspace.selection.clear();
                workspace.reveal([part]);
            }
            workspace.toggle(part);
        }
    }
}
