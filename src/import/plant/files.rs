//! The files of a model that spans several, and places in them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::import::{Fault, Imported, Source};
use crate::model::LoadError;
use crate::model::names::quoted;

const MAX_FILES: usize = 1_000;

/// A byte of one of the files that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub file: usize,
    pub offset: usize,
}

impl Place {
    pub fn refuse(self, message: impl Into<String>) -> Refusal {
        Refusal {
            place: self,
            message: message.into(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    place: Place,
    pub message: String,
}

pub(crate) type Read<T> = Result<T, Refusal>;

impl Refusal {
    pub(in crate::import) fn of(fault: Fault, file: usize) -> Self {
        Place {
            file,
            offset: fault.offset.unwrap_or(0),
        }
        .refuse(fault.message)
    }
}

/// The readers recurse as deep as their limits allow, which is more than a thread's usual stack holds.
pub(crate) fn with_deep_stack<T>(read: impl FnOnce() -> T) -> T {
    stacker::grow(64 << 20, read)
}

/// The files of one model, each read once.
pub(in crate::import) struct Files {
    pub sources: Vec<Source>,
    /// Each file's path without links and detours, where it has one.
    identities: Vec<PathBuf>,
    pub notes: Vec<String>,
}

impl Files {
    pub fn new(given: &[Source]) -> Self {
        let mut files = Self {
            sources: Vec::new(),
            identities: Vec::new(),
            notes: Vec::new(),
        };
        for Source { path, text } in given {
            let identity = identity(path);
            if !files.identities.contains(&identity) {
                files.identities.push(identity);
                files.sources.push(Source {
                    path: path.clone(),
                    text: text.clone(),
                });
            }
        }
        files
    }

    /// The index of the file that is named at `place`, relative to the file that names it.
    pub fn open(&mut self, name: &str, place: Place) -> Read<usize> {
        let folder = self.sources[place.file]
            .path
            .parent()
            .unwrap_or(Path::new(""));
        let unreadable =
            |cause: &str| place.refuse(format!("{} cannot be read: {cause}", quoted(name)));
        let written = folder.join(name.replace('\\', "/"));
        let path = on_disk(&written).map_err(|cause| unreadable(&cause))?;
        let identity = identity(&path);
        if let Some(known) = self.identities.iter().position(|known| *known == identity) {
            return Ok(known);
        }
        if path != written {
            let found = quoted(&path.strip_prefix(folder).unwrap_or(&path).to_string_lossy());
            self.notes.push(format!(
                "Read {found} for {}, which differs in letter case.",
                quoted(name)
            ));
        }
        if self.sources.len() >= MAX_FILES {
            return Err(unreadable(&format!(
                "the model has more files than the limit of {MAX_FILES}"
            )));
        }
        // Reading a pipe or a device might never end.
        if path.exists() && !path.is_file() {
            return Err(unreadable("it is not a file"));
        }
        let source =
            Source::read(&path, &mut self.notes).map_err(|error| unreadable(&error.message))?;
        self.identities.push(identity);
        self.sources.push(source);
        Ok(self.sources.len() - 1)
    }

    /// The outcome of reading them, with their notes or with the refusal's line.
    pub fn conclude(self, outcome: Read<Imported>) -> Result<Imported, LoadError> {
        match outcome {
            Ok(mut imported) => {
                imported.notes.splice(..0, self.notes);
                Ok(imported)
            }
            Err(Refusal { place, message }) => {
                Err(self.sources[place.file].locate(Fault::at(place.offset, message)))
            }
        }
    }
}

/// The path as the disk spells it, since Windows and macOS find a file in any letter case.
fn on_disk(path: &Path) -> Result<PathBuf, String> {
    let folded = |name: &OsStr| String::from_iter(name.to_string_lossy().to_lowercase().nfc());
    let mut found = PathBuf::new();
    for part in path {
        if found.join(part).exists() {
            found.push(part);
            continue;
        }
        let entries = Path::new(".")
            .join(&found)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let mut alike = Vec::from_iter(
            entries
                .map(|entry| entry.file_name())
                .filter(|name| folded(name) == folded(part)),
        );
        alike.sort();
        match &alike[..] {
            [] => return Ok(path.to_owned()),
            [only] => found.push(only),
            [one, other, ..] => {
                let [one, other] = [one, other].map(|name| quoted(&name.to_string_lossy()));
                return Err(format!(
                    "it could mean {one} or {other}, which differ in letter case"
                ));
            }
        }
    }
    Ok(found)
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
