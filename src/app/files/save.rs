//! Saving. It asks before it overwrites anything that the user has not seen, and says when it fails.

use std::path::PathBuf;

use super::{FileRequest, Origin, choose_files, file_name, proposed_name};
use crate::app::App;
use crate::app::dialogs::Question;
use crate::diagram::Tone;

/// What was waiting for the save. It does not run if the save fails or is called off.
type Then = Box<dyn FnOnce(&mut App)>;

pub(in crate::app) fn save(app: &mut App, then: impl FnOnce(&mut App) + 'static) {
    let then: Then = Box::new(then);
    let Some(origin) = app.file.origin.clone() else {
        return ask_where(app, then);
    };
    let name = file_name(&origin.path);
    let (title, text, answers): (_, _, &[_]) = if origin.changed_on_disk() {
        (
            format!("{name} has changed on disk"),
            "Saving here will replace what another program wrote.",
            &["Save as…", "Cancel", "Overwrite"],
        )
    } else if origin.has_comments {
        (
            format!("{name} has comments"),
            "Giveway writes the file afresh, so saving here will drop them.",
            &["Save as…", "Cancel", "Drop the comments"],
        )
    } else {
        return write(app, origin.path, then);
    };
    app.open_dialog(Question::new(
        title,
        text,
        answers,
        |app, answer| match answer {
            0 => ask_where(app, then),
            2 => write(app, origin.path, then),
            _ => {}
        },
    ));
}

pub(in crate::app) fn save_as(app: &mut App, then: impl FnOnce(&mut App) + 'static) {
    ask_where(app, Box::new(then));
}

fn ask_where(app: &mut App, then: Then) {
    let name = app
        .file
        .path()
        .map_or_else(|| proposed_name(app, ".ron"), file_name);
    let request = FileRequest::save("Save as", "Giveway projects", &["ron"], name);
    choose_files(app, request, |app, mut paths| {
        paths.pop().map_or((), |path| write(app, path, then))
    });
}

fn write(app: &mut App, path: PathBuf, then: Then) {
    if let Err(error) = app.workspace.document.written().save(&path) {
        let text = format!(
            "{}: {error}.\n\nNothing on the disk has changed, and your work is still here.",
            path.display()
        );
        return app.open_dialog(Question::new(
            "The project could not be saved",
            text,
            &["Save as…", "Cancel"],
            |app, answer| {
                if answer == 0 {
                    ask_where(app, then);
                }
            },
        ));
    }
    let origin = Origin::new(&path, false);
    app.workspace.document.mark_saved();
    app.workspace.settings.remember(&origin.path);
    app.workspace
        .notices
        .post(Tone::Good, format!("Saved {}", file_name(&path)));
    app.file.origin = Some(origin);
    then(app);
}
