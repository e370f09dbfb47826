//! The stored rules, by controller. Each can be pinned, forbidden, edited or deleted.

use egui::{Label, RichText, Ui};

use super::Request;
use crate::app::commands::Command;
use crate::app::edit::set_listed;
use crate::app::hosting::host_name;
use crate::app::panels::priorities::{adder, replace};
use crate::app::theme;
use crate::app::widgets::{self, Focus, ROW_HEIGHT, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Tone, label_of};
use crate::model::{Priority, PriorityList};

#[derive(Default)]
pub(super) struct RuleTable {
    /// The rule whose row is a text field.
    editing: Option<Priority>,
    /// That field has yet to get the keyboard.
    fresh: bool,
    /// The rule whose reason the user has just asked for.
    pub questioned: Option<Request>,
}

impl RuleTable {
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (project, diagram) = (workspace.project(), workspace.diagram());
        // A rule whose label is unknown has no controller, and comes first.
        let controllers = |rule: &Priority| diagram.network.participants(label_of(&rule.low));
        let mut rows: Vec<_> = project
            .rules
            .iter()
            .map(|rule| (controllers(rule), rule))
            .collect();
        rows.sort_by_key(|(controllers, _)| *controllers);
        if !rows.is_empty() {
            widgets::section(
                ui,
                &format!("{}, by controller", counted(project.rules.len(), "rule")),
            );
            widgets::aside(
                ui,
                "x < y: x gives way while y is ready. The rule is in each participant of x.",
            );
        }
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
            for group in rows.chunk_by(|a, b| a.0 == b.0) {
                let hosts = group[0]
                    .0
                    .iter()
                    .map(|&c| host_name(&workspace.document, c).to_owned());
                let names = Vec::from_iter(indexmap::IndexSet::<_>::from_iter(hosts));
                let name = match names.len() {
                    0 => "No controller".to_owned(),
                    _ => names.join(", "),
                };
                widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                    drop(ui.add(Label::new(widgets::fine(name)).truncate()))
                });
                for &(_, rule) in group {
                    widgets::lazy_row(ui, ROW_HEIGHT + 2.0, |ui| self.row(ui, workspace, rule));
                }
            }
        });
        if diagram.network.labels().len() > 1 {
            adder(ui, workspace, PriorityList::Rules, "Add a rule by hand");
        }
    }

    fn row(&mut self, ui: &mut Ui, workspace: &mut Workspace, rule: &Priority) {
        if self.editing.as_ref() == Some(rule) {
            let (changed, focus) = widgets::rule_field(
                ui,
                workspace,
                "Rule",
                Some(rule),
                std::mem::take(&mut self.fresh),
            );
            if changed.is_some() {
                replace(workspace, PriorityList::Rules, rule, changed);
            }
            self.editing.take_if(|_| focus == Focus::Elsewhere);
            return;
        }
        let hovered = ui.rect_contains_pointer(ui.max_rect());
        if hovered {
            workspace.pointed = Some(Pointed::Rule(rule.clone()));
        }
        let lit = matches!(&workspace.was_pointed, Some(Pointed::Rule(pointed)) if pointed == rule);
        let palette = theme::palette(ui.ctx());
        if lit {
            ui.painter().rect_filled(
                ui.max_rect(),
                6.0,
                theme::colour(palette.tint(Tone::Warning)),
            );
        }
        widgets::from_right(ui, |ui| {
            if hovered {
                self.tools(ui, workspace, rule);
            }
            widgets::rest(ui, |ui| {
                ui.add_space(8.0);
                ui.label(RichText::new("▽  ").color(theme::colour(palette.warning)));
                let label = Label::new(rule.to_string())
                    .truncate()
                    .sense(egui::Sense::click());
                if ui.add(label).clicked() {
                    let diagram = workspace.diagram();
                    workspace.reveal(
                        diagram
                            .transitions_of(&rule.low)
                            .chain(diagram.transitions_of(&rule.high)),
                    );
                }
            });
        });
    }

    fn tools(&mut self, ui: &mut Ui, workspace: &mut Workspace, rule: &Priority) {
        let mut move_to = |step, list| {
            workspace.edit(step, |project| {
                set_listed(&mut project.rules, rule.clone(), false);
                set_listed(project.priority_list_mut(list), rule.clone(), true);
            });
        };
        let deleted = widgets::icon(ui, "🗑", "Delete the rule").clicked();
        let forbidden = widgets::icon(ui, "🚫", "Forbid it, and synthesise again").clicked();
        if forbidden {
            move_to("Forbid rule", PriorityList::Forbidden);
        }
        if widgets::icon(ui, "📌", "Pin it: make it a given priority").clicked() {
            move_to("Pin rule", PriorityList::Given);
            workspace.notices.post(
                Tone::Good,
                format!("{rule} is now a given priority. You will find it under Priorities."),
            );
        }
        if widgets::icon(ui, "✏", "Edit the rule").clicked() {
            self.editing = Some(rule.clone());
            self.fresh = true;
        }
        if widgets::icon(ui, "❓", "Why is this rule here?").clicked() {
            self.questioned = Some(Request::WhyRule(rule.clone()));
        }
        if deleted {
            replace(workspace, PriorityList::Rules, rule, None);
        } else if forbidden {
            workspace.commands.push(Command::Synthesise);
        }
    }
}
