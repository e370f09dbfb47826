//! The priorities that the user gives, the rules that the user forbids, and the waits.

use egui::Ui;

use crate::app::commands::Command;
use crate::app::edit::set_listed;
use crate::app::widgets::{self, ROW_HEIGHT};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::Part;
use crate::model::{Priority, PriorityList};

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace) {
    widgets::section(ui, "Given priorities");
    widgets::aside(
        ui,
        "The first gives way whenever the second is ready. Synthesis builds on these.",
    );
    list(ui, workspace, PriorityList::Given, "Add a priority");
    widgets::section(ui, "Forbidden rules");
    widgets::aside(ui, "No solution may contain these.");
    list(ui, workspace, PriorityList::Forbidden, "Forbid a rule");
    widgets::section(ui, "Waits");
    widgets::aside(
        ui,
        "A wait holds an interaction back while a condition holds. Synthesis replaces these.",
    );
    let mut allowed = workspace.project().allow_waits;
    if ui
        .checkbox(&mut allowed, "Synthesis may make waits")
        .changed()
    {
        workspace.commands.push(Command::AllowWaits);
    }
    waits(ui, workspace);
}

fn waits(ui: &mut Ui, workspace: &mut Workspace) {
    for (w, wait) in workspace.project().waits.iter().enumerate() {
        widgets::lazy_block(ui, ("wait", w), |ui| {
            let is_selected = workspace.selection.contains(&Part::Wait(w));
            let size = egui::vec2(ui.available_width(), ROW_HEIGHT);
            let button = egui::Button::selectable(is_selected, wait.to_string()).right_text("");
            let row = ui.add(button.wrap().min_size(size));
            if row.hovered() {
                workspace.pointed = Some(Pointed::Wait(w));
            }
            if row.clicked() {
                workspace.select(Part::Wait(w));
                workspace.reveal([Part::Wait(w)]);
            }
        });
    }
    if let (Some(wait), _) = widgets::wait_field(ui, workspace, "Add a wait", None, false) {
        workspace.grow(None, "Add wait", |project| {
            set_listed(&mut project.waits, wait, true)
        });
    }
}

fn list(ui: &mut Ui, workspace: &mut Workspace, list: PriorityList, prompt: &str) {
    for rule in workspace.project().priority_list(list) {
        widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
            if ui.rect_contains_pointer(ui.max_rect()) {
                workspace.pointed = Some(Pointed::Rule(rule.clone()));
            }
            widgets::from_right(ui, |ui| {
                if widgets::icon(ui, "🗑", "Delete the priority").clicked() {
                    replace(workspace, list, rule, None);
                }
                if let (Some(changed), _) = widgets::rest(ui, |ui| {
                    widgets::rule_field(ui, workspace, "Priority", Some(rule), false)
                }) {
                    replace(workspace, list, rule, Some(changed));
                }
            });
        });
    }
    adder(ui, workspace, list, prompt);
}

/// A field that adds to the list.
pub(in crate::app) fn adder(
    ui: &mut Ui,
    workspace: &mut Workspace,
    list: PriorityList,
    prompt: &str,
) {
    if let (Some(rule), _) = widgets::rule_field(ui, workspace, prompt, None, false) {
        workspace.edit("Add rule", |project| {
            set_listed(project.priority_list_mut(list), rule, true)
        });
    }
}

/// Changes a rule in its place, or deletes it.
pub(in crate::app) fn replace(
    workspace: &mut Workspace,
    list: PriorityList,
    old: &Priority,
    new: Option<Priority>,
) {
    workspace.edit(
        if new.is_some() {
            "Edit rule"
        } else {
            "Delete rule"
        },
        |project| {
            let rules = project.priority_list_mut(list);
            if let Some(at) = rules.iter().position(|rule| rule == old) {
                let new = new.filter(|new| new == old || !rules.contains(new));
                rules.splice(at..=at, new);
            }
        },
    );
}
