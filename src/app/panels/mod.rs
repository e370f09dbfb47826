//! The panels beside the canvas, and the matrix that floats over it.

mod conditions;
mod family;
pub(super) mod hosts;
mod inspector;
mod interactions;
pub(super) mod interlocks;
pub(super) mod matrix;
mod outline;
pub(super) mod priorities;
pub(super) mod problems;

use egui::{Frame, Margin, Panel, ScrollArea, Ui};

pub(super) use self::interactions::summary as interaction_summary;
use self::outline::Outline;
use super::workspace::Workspace;
use super::{edit, widgets};
use crate::diagram::Part;
use crate::model::Element;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Tab {
    #[default]
    Outline,
    Conditions,
    Interactions,
    Priorities,
}

/// The model panel: its lists above, the selection below.
#[derive(Default)]
pub(super) struct Sidebar {
    tab: Tab,
    outline: Outline,
    label_filter: String,
    /// What is to get the keyboard, among the conditions.
    to_edit: Option<Element>,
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
        self.to_edit = Some(Element::Risk(risk)).filter(|_| {
            !selection
                .iter()
                .any(|part| matches!(part, Part::Location(..)))
        });
        self.open(workspace, Tab::Conditions);
    }

    pub fn add_definition(&mut self, workspace: &mut Workspace) {
        let added = workspace.edit("Add definition", |project| {
            edit::add_definition(project, None)
        });
        self.to_edit = added.map(Element::Definition);
        self.open(workspace, Tab::Conditions);
    }

    pub fn show_definitions(&mut self, workspace: &mut Workspace) {
        self.to_edit = Some(Element::Definition(0));
        self.open(workspace, Tab::Conditions);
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
            .default_size((0.4 * ui.available_height()).min(300.0))
            .size_range(range)
            .show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| inspector::show(ui, workspace));
            });
        family::constants(ui, workspace);
        let tabs = [
            (Tab::Outline, "Outline"),
            (Tab::Conditions, "Conditions"),
            (Tab::Interactions, "Interactions"),
            (Tab::Priorities, "Priorities"),
        ];
        let tab = self.tab;
        widgets::tabs(ui, &mut self.tab, &tabs);
        ui.push_id(tab, |ui| match tab {
            Tab::Outline => self.outline.show(ui, workspace),
            Tab::Interactions => interactions::show(ui, workspace, &mut self.label_filter),
            Tab::Conditions => {
                widgets::scrolling(ui, |ui| conditions::show(ui, workspace, &mut self.to_edit))
            }
            Tab::Priorities => widgets::scrolling(ui, |ui| priorities::show(ui, workspace)),
        });
    }
}
