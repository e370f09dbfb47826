//! The document's life: opening, saving and closing, with no work lost on the way.

mod browser;
mod choice;
mod chooser;
mod import;
mod open;
mod recovery;
mod save;

use std::path::{Path, PathBuf};

use egui::ViewportCommand;
use serde::{Deserialize, Serialize};

pub(crate) use self::choice::FileRequest;
pub(super) use self::chooser::choose_files;
pub(super) use self::import::ImportDialog;
use self::open::offer_reload;
pub(super) use self::open::{ask_to_open, offer_recovery, open, open_example};
use self::recovery::Recovery;
pub(super) use self::save::{save, save_as};
use super::dialogs::Question;
use super::document::{Document, hash_of};
use super::{App, Screen};
use crate::model::Project;

/// What ties the document to the disk.
pub(super) struct OpenFile {
    /// The document's file, if it has one.
    origin: Option<Origin>,
    /// The contents on disk that the user was last asked about.
    declined_reload: Option<u64>,
    recovery: Option<Recovery>,
    /// The window's title as last set.
    pub title: String,
}

impl OpenFile {
    /// Copies of unsaved work go in `recovery_folder`.
    pub fn new(ctx: &egui::Context, recovery_folder: Option<PathBuf>) -> Self {
        Self {
            origin: None,
            declined_reload: None,
            recovery: recovery_folder.map(|folder| Recovery::new(folder, ctx.clone())),
            title: String::new(),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.origin.as_ref().map(|origin| origin.path.as_path())
    }
}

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

/// The file's name, or else the project's.
fn name_of(paths: &[PathBuf]) -> String {
    match paths {
        [path] => file_name(path),
        several => format!("{} files", several.len()),
    }
}

fn document_name(app: &App) -> String {
    match (
        &app.file.origin,
        app.workspace.document.project().name.trim(),
    ) {
        (Some(origin), _) => file_name(&origin.path),
        (None, "") => "Untitled".to_owned(),
        (None, name) => name.chars().filter(|c| !c.is_control()).take(80).collect(),
    }
}

/// A name for a file that is made from the document.
pub(super) fn proposed_name(app: &App, ending: &str) -> String {
    const MOST_WORDS: usize = 8;
    let name = match app.file.path().and_then(Path::file_stem) {
        Some(stem) => stem.to_string_lossy().into_owned(),
        None => app.workspace.document.project().name.to_lowercase(),
    };
    let words = name.split(|c: char| !c.is_alphanumeric());
    let words: Vec<_> = words
        .filter(|word| !word.is_empty())
        .take(MOST_WORDS)
        .collect();
    match words[..] {
        [] => format!("untitled{ending}"),
        _ => words.join("_") + ending,
    }
}

/// Replaces the document, unasked.
pub(super) fn start(app: &mut App, document: Document, origin: Option<Origin>) {
    app.canvas.interrupt(&mut app.workspace);
    app.fonts.cover(&document.project().to_ron());
    if let Some(origin) = &origin {
        app.workspace.settings.remember(&origin.path);
    }
    app.workspace.replace(document);
    app.file.origin = origin;
    app.screen = Screen::Editor;
    app.forget_views();
}

pub(super) fn close(app: &mut App) {
    start(app, Document::new(Project::default()), None);
    app.screen = Screen::Start;
}

/// Runs `then` at once if nothing is unsaved, and otherwise when the user has saved or given it up.
pub(super) fn once_work_is_safe(app: &mut App, then: impl FnOnce(&mut App) + 'static) {
    if !app.workspace.document.is_modified() {
        return then(app);
    }
    let title = format!("Save the changes to {}?", document_name(app));
    app.open_dialog(Question::new(
        title,
        "If you don't, they will be lost.",
        &["Save", "Cancel", "Don't save"],
        |app, answer| match answer {
            0 => save(app, then),
            2 => then(app),
            _ => {}
        },
    ));
}

/// Holds the window open while there is unsaved work, even if it is minimised.
pub(super) fn mind_closing(app: &mut App, ctx: &egui::Context) {
    if ctx.input(|input| input.viewport().close_requested()) && app.workspace.document.is_modified()
    {
        ctx.send_viewport_cmd(ViewportCommand::CancelClose);
        ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
        app.dialogs.clear();
        once_work_is_safe(app, |app| {
            close(app);
            app.workspace.ctx.send_viewport_cmd(ViewportCommand::Close);
        });
    }
}

/// Each frame: dropped files, changes on disk, the title and the autosave.
pub(super) fn mind_files(app: &mut App, ctx: &egui::Context) {
    let dropped: Vec<PathBuf> = ctx.input(|input| {
        input
            .raw
            .dropped_files
            .iter()
            .map(|file| file.path().to_owned())
            .collect()
    });
    if !dropped.is_empty()
        && dropped
            .iter()
            .all(|path| super::inspect::is_run_or_log(path))
    {
        super::inspect::open_runs(app, dropped);
    } else if !dropped.is_empty() {
        once_work_is_safe(app, |app| open(app, dropped));
    }
    if app.dialogs.is_empty()
        && ctx.input(|input| input.events.contains(&egui::Event::WindowFocused(true)))
    {
        offer_reload(app);
    }
    let title = match app.screen {
        Screen::Start => "Giveway".to_owned(),
        Screen::Editor => format!(
            "{}{} – Giveway",
            if app.workspace.document.is_modified() {
                "• "
            } else {
                ""
            },
            document_name(app)
        ),
    };
    if title != app.file.title {
        ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
        app.file.title = title;
    }
    if let Some(recovery) = &mut app.file.recovery {
        recovery.follow(&mut app.workspace, app.file.origin.as_ref());
    }
}
