//! What a file dialog is asked for, and what becomes of its answer.

use std::path::PathBuf;

use super::file_name;
use crate::app::App;
use crate::app::dialogs::Question;

pub(crate) struct FileRequest {
    pub title: &'static str,
    /// What the files are called, in the plural.
    pub kind: &'static str,
    /// When saving, the first is added to a name that has none.
    pub extensions: Vec<&'static str>,
    /// The name to propose for a new file. `None` opens existing files.
    pub save_as: Option<String>,
}

impl FileRequest {
    pub fn open(
        title: &'static str,
        kind: &'static str,
        extensions: impl IntoIterator<Item = &'static str>,
    ) -> Self {
        Self {
            title,
            kind,
            extensions: extensions.into_iter().collect(),
            save_as: None,
        }
    }

    pub fn save(
        title: &'static str,
        kind: &'static str,
        endings: &[&'static str],
        name: String,
    ) -> Self {
        Self {
            save_as: Some(name),
            ..Self::open(title, kind, endings.iter().copied())
        }
    }

    /// Only a folder is saved without an ending.
    pub(super) fn is_for_folder(&self) -> bool {
        self.save_as.is_some() && self.extensions.is_empty()
    }
}

type Then = Box<dyn FnOnce(&mut App, Vec<PathBuf>)>;

/// A request on its way to an answer.
pub(super) struct Choice {
    pub request: FileRequest,
    pub folder: PathBuf,
    pub then: Then,
}

impl Choice {
    /// `confirmed` says that the user has agreed to replace the file, should it exist.
    pub fn answer(self, app: &mut App, mut paths: Vec<PathBuf>, mut confirmed: bool) {
        if let (Some(path), Some(_)) = (paths.first_mut(), &self.request.save_as) {
            if let (None, Some(extension)) = (path.extension(), self.request.extensions.first()) {
                path.set_extension(extension);
                confirmed = false;
            }
            if !confirmed && path.exists() {
                let question = Question::new(
                    match path.is_dir() {
                        true => format!("Replace what Giveway wrote in {}?", file_name(path)),
                        false => format!("Replace {}?", file_name(path)),
                    },
                    format!("{} exists already.", path.display()),
                    &["Replace", "Cancel"],
                    |app, answer| {
                        if answer == 0 {
                            (self.then)(app, paths);
                        }
                    },
                );
                return app.open_dialog(question);
            }
        }
        (self.then)(app, paths);
    }
}
