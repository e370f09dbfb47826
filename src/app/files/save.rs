//! Saving. It asks before it overwrites anything that the user has not seen, and says when it fails.

use std::path::PathBuf;

use super::{FileRequest, Origin, file_name};
use crate::app::App;
use crate::app::dialogs::Question;
use crate::diagram::Tone;
use crate::model::names::is_name_char;

/// What was waiting for the save. It does not run if the save fails or is called off.
type Then = Box<dyn FnOnce(&mut App)>;

impl App {
    pub(in crate::app) fn save(&mut self, then: impl FnOnce(&mut Self) + 'static) {
        let then: Then = Box::new(then);
        let Some(origin) = self.origin.clone() else {
            return self.ask_where(then);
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
            return self.write(origin.path, then);
        };
        self.open_dialog(Question::new(
            title,
            text,
            answers,
            |app, answer| match answer {
                0 => app.ask_where(then),
                2 => app.write(origin.path, then),
                _ => {}
            },
        ));
    }

    pub(in crate::app) fn save_as(&mut self, then: impl FnOnce(&mut Self) + 'static) {
        self.ask_where(Box::new(then));
    }

    /// A name for the document's files, with no extension.
    pub(in crate::app) fn file_stem(&self) -> String {
        match self
            .origin
            .as_ref()
            .and_then(|origin| origin.path.file_stem())
        {
            Some(stem) => stem.to_string_lossy().into_owned(),
            None => self
                .document_name()
                .to_lowercase()
                .split(|c| !is_name_char(c))
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join("-"),
        }
    }

    fn ask_where(&mut self, then: Then) {
        let save_as = Some(format!("{}.ron", self.file_stem()));
        let request = FileRequest {
            title: "Save as".to_owned(),
            kind: "Giveway projects",
            extensions: vec!["ron"],
            save_as,
        };
        self.choose_files(request, |app, mut paths| {
            paths.pop().map_or((), |path| app.write(path, then))
        });
    }

    fn write(&mut self, path: PathBuf, then: Then) {
        if let Err(error) = self.workspace.document.project().save(&path) {
            let text = format!(
                "{}: {error}.\n\nNothing on the disk has changed, and your work is still here.",
                path.display()
            );
            return self.open_dialog(Question::new(
                "The project could not be saved",
                text,
                &["Save as…", "Cancel"],
                |app, answer| {
                    if answer == 0 {
                        app.ask_where(then);
                    }
                },
            ));
        }
        let origin = Origin::new(&path, false);
        self.workspace.document.mark_saved();
        self.workspace.settings.remember(&origin.path);
        self.workspace
            .notices
            .post(Tone::Good, format!("Saved {}", file_name(&path)));
        self.origin = Some(origin);
        then(self);
    }
}
