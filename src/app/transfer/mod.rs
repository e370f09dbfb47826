//! The File menu's import and export.

mod export;
mod preview;

use std::path::Path;

pub(super) use self::export::ExportDialog;
use super::App;
use super::files::{FileRequest, ImportDialog, choose_files, file_name, once_work_is_safe, open};
use crate::diagram::Tone;
use crate::export::Output;

pub(super) fn ask_to_import(app: &mut App) {
    let title = "Import a CIF, Supremica, PNML or libFAUDES model";
    let request = FileRequest::open(title, "Models of other tools", crate::import::EXTENSIONS);
    choose_files(app, request, |app, paths| {
        if app.workspace.project().components.is_empty() {
            return once_work_is_safe(app, |app| open(app, paths));
        }
        app.open_dialog(ImportDialog::new(app, paths, true));
    });
}

/// Writes the output, and says how that went.
pub(super) fn write_export(app: &mut App, output: &Output, path: &Path, caveats: &[String]) {
    let is_the_project = app
        .file
        .path()
        .is_some_and(|own| crate::files::is_same_file(own, path));
    let saved = if is_the_project {
        Err(std::io::Error::other("this is the project's own file"))
    } else {
        output.save(path)
    };
    match saved.map(|remark| Vec::from_iter(remark.into_iter().chain(caveats.iter().cloned()))) {
        Ok(remarks) if remarks.is_empty() => app
            .workspace
            .notices
            .post(Tone::Good, format!("Wrote {}.", path.display())),
        Ok(remarks) => app.tell(format!("Wrote {}", file_name(path)), remarks.join("\n\n")),
        Err(error) => app.tell(
            format!("{} could not be written", file_name(path)),
            super::widgets::sentence(&format!("{error}.")),
        ),
    }
}
