//! Choosing files: with the system's dialog if there is one, and otherwise with the built-in browser.

use std::path::PathBuf;
use std::time::Duration;

use egui::Ui;

use super::browser::Browser;
use super::choice::{Choice, FileRequest};
use crate::app::dialogs::{Dialog, Flow};
use crate::app::job::{Job, Update};
use crate::app::{App, widgets};
use crate::control::Control;

/// A missing dialog answers just as a cancelled one does, only sooner than a person could.
const TOO_QUICK: Duration = Duration::from_millis(600);

/// Keeps the window alive, and its document still, while the system's dialog is open.
struct Waiting {
    choice: Option<Choice>,
    /// The paths, and how long the dialog was open.
    job: Job<(Vec<PathBuf>, Duration)>,
}

impl Dialog for Waiting {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.label("Choose a file in the system's dialog.");
        let impatient = ui
            .add(widgets::quiet("No dialog? Use the built-in one"))
            .clicked();
        let paths = match self.job.poll() {
            Some(Update::Done((paths, open_for))) => {
                Some(paths).filter(|paths| !paths.is_empty() || open_for > TOO_QUICK)
            }
            None if !impatient => return Flow::Stay,
            _ => None,
        };
        match (self.choice.take(), paths) {
            (Some(choice), None) => app.open_dialog(Browser::new(choice)),
            (Some(choice), Some(paths)) if !paths.is_empty() => choice.answer(app, paths, true),
            _ => {}
        }
        Flow::Close
    }
}

/// `then` gets at least one path, and is not called if the user cancels.
pub(in crate::app) fn choose_files(
    app: &mut App,
    request: FileRequest,
    then: impl FnOnce(&mut App, Vec<PathBuf>) + 'static,
) {
    let latest = app.workspace.settings.recent.first();
    let near = app.file.path().or(latest.map(PathBuf::as_path));
    let folder = near
        .and_then(|path| path.parent())
        .filter(|folder| folder.is_dir())
        .map(PathBuf::from);
    let choice = Choice {
        request,
        folder: folder
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default(),
        then: Box::new(then),
    };
    if app.workspace.settings.built_in_file_dialog {
        return app.open_dialog(Browser::new(choice));
    }
    let FileRequest {
        title,
        kind,
        extensions,
        save_as,
    } = &choice.request;
    let dialog = rfd::AsyncFileDialog::new()
        .set_title(*title)
        .set_directory(&choice.folder);
    let for_folder = choice.request.is_for_folder();
    let dialog = if for_folder {
        dialog
    } else {
        dialog.add_filter(*kind, extensions)
    };
    let save_as = save_as.clone();
    let job = Job::spawn(&app.workspace.ctx, Control::default(), move |_, _| {
        let started = std::time::Instant::now();
        let files = match save_as {
            Some(_) if for_folder => {
                pollster::block_on(dialog.pick_folder()).map(|folder| vec![folder])
            }
            Some(name) => {
                pollster::block_on(dialog.set_file_name(name).save_file()).map(|file| vec![file])
            }
            None => pollster::block_on(dialog.pick_files()),
        };
        (
            files.into_iter().flatten().map(PathBuf::from).collect(),
            started.elapsed(),
        )
    });
    app.open_dialog(Waiting {
        choice: Some(choice),
        job,
    });
}
