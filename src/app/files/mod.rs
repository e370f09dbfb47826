//! The document's life: opening, saving and closing, with no work lost on the way.

mod browser;
mod chooser;
mod open;
mod recovery;
mod save;

use std::path::{Path, PathBuf};

use egui::ViewportCommand;
use serde::{Deserialize, Serialize};

pub(crate) use self::chooser::FileRequest;
pub(super) use self::recovery::Recovery;
use super::dialogs::Question;
use super::document::{Document, hash_of};
use super::{App, Screen};
use crate::model::Project;

/// The file that a document came from, as it was last seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Origin {
    pub path: PathBuf,
    /// A hash of its bytes.
    contents: Option<u64>,
    has_comments: bool,
}

impl Origin {
    fn new(path: &Path, has_comments: bool) -> Self {
        Self {
            path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
            contents: contents_of(path),
            has_comments,
        }
    }

    /// A file that has gone has not changed: saving it again loses nothing.
    fn changed_on_disk(&self) -> bool {
        contents_of(&self.path).is_some_and(|now| Some(now) != self.contents)
    }
}

fn contents_of(path: &Path) -> Option<u64> {
    // Reading a pipe a second time could wait for ever.
    path.is_file()
        .then(|| std::fs::read(path).ok())
        .flatten()
        .map(|bytes| hash_of(&bytes))
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

impl App {
    /// The file's name, or else the project's.
    pub(super) fn document_name(&self) -> String {
        match (&self.origin, self.workspace.document.project().name.trim()) {
            (Some(origin), _) => file_name(&origin.path),
            (None, "") => "Untitled".to_owned(),
            (None, name) => name.chars().filter(|c| !c.is_control()).take(80).collect(),
        }
    }

    /// Replaces the document, unasked.
    pub(super) fn start(&mut self, document: Document, origin: Option<Origin>) {
        self.canvas.interrupt(&mut self.workspace);
        self.fonts.cover(&document.project().to_ron());
        if let Some(origin) = &origin {
            self.workspace.settings.remember(&origin.path);
        }
        self.workspace.replace(document);
        (self.origin, self.screen) = (origin, Screen::Editor);
        self.forget_views();
    }

    pub(super) fn close(&mut self) {
        self.start(Document::new(Project::default()), None);
        self.screen = Screen::Start;
    }

    /// Runs `then` at once if nothing is unsaved, and otherwise when the user has saved or given it up.
    pub(super) fn once_work_is_safe(&mut self, then: impl FnOnce(&mut Self) + 'static) {
        if !self.workspace.document.is_modified() {
            return then(self);
        }
        let title = format!("Save the changes to {}?", self.document_name());
        self.open_dialog(Question::new(
            title,
            "If you don't, they will be lost.",
            &["Save", "Cancel", "Don't save"],
            |app, answer| match answer {
                0 => app.save(then),
                2 => then(app),
                _ => {}
            },
        ));
    }

    /// Holds the window open while there is unsaved work, even if it is minimised.
    pub(super) fn mind_closing(&mut self, ctx: &egui::Context) {
        if ctx.input(|input| input.viewport().close_requested())
            && self.workspace.document.is_modified()
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.dialogs.clear();
            self.once_work_is_safe(|app| {
                app.close();
                app.workspace.ctx.send_viewport_cmd(ViewportCommand::Close);
            });
        }
    }

    /// Each frame: dropped files, changes on disk, the title and the autosave.
    pub(super) fn mind_files(&mut self, ctx: &egui::Context) {
        let dropped: Vec<PathBuf> = ctx.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect()
        });
        if !dropped.is_empty() {
            self.once_work_is_safe(|app| app.open(dropped));
        }
        if self.dialogs.is_empty()
            && ctx.input(|input| input.events.contains(&egui::Event::WindowFocused(true)))
        {
            self.offer_reload();
        }
        let title = match self.screen {
            Screen::Start => "Giveway".to_owned(),
            Screen::Editor => format!(
                "{}{} – Giveway",
                if self.workspace.document.is_modified() {
                    "• "
                } else {
                    ""
                },
                self.document_name()
            ),
        };
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        if let Some(recovery) = &mut self.recovery {
            recovery.follow(&mut self.workspace, self.origin.as_ref());
        }
    }
}
