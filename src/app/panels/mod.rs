//! The panels beside the canvas, and the matrix that floats over it.

mod inspector;
mod interactions;
pub(super) mod matrix;
mod outline;
pub(super) mod priorities;
pub(super) mod problems;
mod risks;

use egui::{Frame, Margin, Panel, ScrollArea, Ui};

pub(super) use self::interactions::summary as interaction_summary;
use self::outline::Outline;
use super::workspace::Workspace;
use super::{edit, widgets};
use crate::diagram::Part;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Tab {
    #[default]
    Outline,
    Risks,
    Interactions,
    Priorities,
}

/// The model panel: its lists above, the selection below.
#[derive(Default)]
pub(super) struct Sidebar {
    tab: Tab,
    outline: Outline,
    label_filter: String,
    /// A risk whose condition is to get the keyboard.
    risk_to_edit: Option<usize>,
}

impl Sidebar {
    pub fn open(&mut self, workspace: &mut Workspace, tab: Tab) {
        (self.tab, workspace.settings.left_panel) = (tab, true);
    }

    pub fn find(&mut self, workspace: &mut Workspace) {
        self.open(workspace, Tab::Outline);
        self.outline.focus_search();
    }

    /// Of the selected locations; with none, the user types the condition.
    pub fn add_risk(&mut self, workspace: &mut Workspace) {
        let selection = workspace.selection.clone();
        let risk = workspace.edit("Add risk", |project| edit::add_risk(project, &selection));
        self.risk_to_edit = Some(risk).filter(|_| {
            !selection
                .iter()
                .any(|part| matches!(part, Part::Location(..)))
        });
        self.open(workspace, Tab::Risks);
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let frame = Frame::NONE.inner_margin(Margin {
            top: 6,
            ..Margin::ZERO
        });
        let range = 90.0..=(ui.available_height() - 120.0).max(90.0);
        Panel::bottom("inspector")
            .frame(frame)
            .resizable(true)
            .default_size(300.0)
            .size_range(range)
            .show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| inspector::show(ui, workspace));
            });
        let tabs = [
            (Tab::Outline, "Outline"),
            (Tab::Risks, "Risks"),
            (Tab::Interactions, "Interactions"),
            (Tab::Priorities, "Priorities"),
        ];
        let tab = self.tab;
        widgets::tabs(ui, &mut self.tab, &tabs);
        ui.push_id(tab, |ui| match tab {
            Tab::Outline => self.outline.show(ui, workspace),
            Tab::Interactions => interactions::show(ui, workspace, &mut self.label_filter),
            Tab::Risks => widgets::scrolling(ui, |ui| {
                risks::show(ui, workspace, self.risk_to_edit.take())
            }),
            Tab::Priorities => widgets::scrolling(ui, |ui| priorities::show(ui, workspace)),
        });
    }
}
