//! Checking and synthesis in the background, and what they found.

mod guide;
mod rules;

use egui::Ui;

use self::rules::RuleTable;
use super::widgets;
use super::workspace::Workspace;
use crate::diagram::{Overlay, Part, Tone};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    Check,
    Synthesise,
    Another,
    Suggest,
}

#[derive(Default)]
pub(super) struct Analysis {
    table: RuleTable,
}

impl Analysis {
    pub fn forget(&mut self) {}
    pub fn cancel(&mut self) {}
    pub fn is_running(&self) -> bool {
        false
    }
    pub fn update(&mut self, _: &mut Workspace) {}
    pub fn accept_suggestion(&mut self, _: &mut Workspace) {}
    pub fn explain_mark(&mut self, _: &Workspace, _: Part) {}
    pub fn mark(&self, _: &Workspace, _: &mut Overlay) {}
    pub fn start(&mut self, _: Task, workspace: &mut Workspace) {
        workspace
            .notices
            .post(Tone::Warning, "This build has no engine.");
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        widgets::scrolling(ui, |ui| {
            if workspace.project().rules.is_empty() {
                guide::show(ui, &workspace.project());
            } else {
                self.table.show(ui, workspace);
            }
        });
    }
}
