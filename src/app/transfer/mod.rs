//! The File menu's import and export.

mod export;
mod preview;

use std::path::Path;

use super::App;
use super::dialogs::Question;
use super::files::{FileRequest, file_name};
use crate::diagram::Tone;
use crate::export::Output;

impl App {
    pub(super) fn ask_to_import(&mut self) {
        let title = "Import a PNML net, or libFAUDES generators".to_owned();
        let request = FileRequest {
            title,
            kind: "Nets and generators",
            extensions: crate::import::EXTENSIONS.to_vec(),
            save_as: None,
        };
        self.choose_files(request, |app, paths| {
            app.once_work_is_safe(|app| app.open(paths))
        });
    }

    pub(super) fn ask_to_export(&mut self) {
        let dialog = export::ExportDialog::new(self);
        self.open_dialog(dialog);
    }

    /// A name for a file that is made from the document.
    pub(super) fn proposed_name(&self, ending: &str) -> String {
        let stem = self
            .origin
            .as_ref()
            .and_then(|origin| origin.path.file_stem())
            .map(|stem| stem.to_string_lossy().into_owned());
        let name = stem.unwrap_or_else(|| self.workspace.document.project().name.clone());
        let words: Vec<_> = name
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(8)
            .collect();
        format!(
            "{}{ending}",
            if words.is_empty() {
                "untitled".to_owned()
            } else {
                words.join("_")
            }
        )
    }

    /// Writes the output, and says how that went.
    pub(super) fn write_export(&mut self, output: &Output, path: &Path) {
        let is_the_project = self
            .origin
            .as_ref()
            .is_some_and(|origin| crate::files::is_same_file(&origin.path, path));
        let saved = if is_the_project {
            Err(std::io::Error::other("this is the project's own file"))
        } else {
            output.save(path)
        };
        match saved {
            Ok(None) => self
                .workspace
                .notices
                .post(Tone::Good, format!("Wrote {}.", path.display())),
            Ok(Some(remark)) => self.open_dialog(Question::message(
                format!("Wrote {}", file_name(path)),
                remark,
            )),
            Err(error) => self.open_dialog(Question::message(
                format!("{} could not be written", file_name(path)),
                super::widgets::sentence(&format!("{error}.")),
            )),
        }
    }
}
