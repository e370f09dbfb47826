//! The project file: RON, read with positions for every problem, and written for stable diffs.

mod outline;
mod read;
mod version;
mod write;

use std::fmt;
use std::path::{Path, PathBuf};

pub use self::read::Loaded;
use super::{Position, Project};

/// A file that could not be read as a project. It displays with its place and its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadError {
    pub(crate) path: Option<PathBuf>,
    pub(crate) position: Option<Position>,
    pub(crate) message: String,
}

impl LoadError {
    pub(crate) fn new(position: Option<Position>, message: impl ToString) -> Self {
        Self {
            path: None,
            position,
            message: message.to_string(),
        }
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.path = Some(path.to_owned());
        self
    }
    /// Where in the file the fault lies, if it lies in one place.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    /// The file's text, read and decoded anew, for showing that place.
    pub fn text(&self) -> Option<String> {
        Some(crate::files::read_text(self.path.as_ref()?).ok()?.text)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.position) {
            (Some(path), Some(at)) => write!(f, "{}:{}:{}: ", path.display(), at.line, at.column)?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(at)) => write!(f, "line {}, column {}: ", at.line, at.column)?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for LoadError {}

impl Project {
    /// Reads a project file. A half-finished model loads too: validation is a separate step.
    ///
    /// # Errors
    /// If the file cannot be read, or is not a project file of a known version.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Loaded::open(path).map(|loaded| loaded.project)
    }

    /// Reads the text of a project file.
    ///
    /// # Errors
    /// If the text is not a project file of a known version.
    pub fn from_ron(text: &str) -> Result<Self, LoadError> {
        Loaded::parse(text).map(|loaded| loaded.project)
    }

    /// The text of the project's file.
    pub fn to_ron(&self) -> String {
        write::to_ron(self)
    }

    /// Saves the project. The old file stays whole until the new one is complete.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> std::io::Result<()> {
        crate::files::write_atomically(path.as_ref(), self.to_ron().as_bytes())
    }
}
