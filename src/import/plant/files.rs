//! The files of a model that spans several.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use crate::import::{Imported, Place, Read, Source};
use crate::model::LoadError;
use crate::model::names::quoted;

const MAX_FILES: usize = 1_000;

/// The files of one model, each read once.
#[derive(Default)]
pub(in crate::import) struct Files {
    pub sources: Vec<Source>,
    /// Each file's path without links and detours, where it has one.
    identities: IndexSet<PathBuf>,
    notes: Vec<String>,
}

impl Files {
    /// Imports a model that starts from the `given` files, and gives a fault its file and line.
    pub fn import(
        given: &[Source],
        read: impl FnOnce(&mut Self) -> Read<Imported>,
    ) -> Result<Imported, LoadError> {
        let mut files = Self::default();
        for source in given {
            if files.identities.insert(identity(&source.path)) {
                files.sources.push(source.clone());
            }
        }
        // The readers recurse as deep as their limits allow, which is more than a thread's usual stack holds.
        let outcome = stacker::grow(64 << 20, || read(&mut files));
        let mut imported = outcome
            .map_err(|fault| files.sources[fault.place.unwrap_or_default().file].locate(fault))?;
        imported.notes.splice(..0, files.notes);
        Ok(imported)
    }

    /// The index of the file that is named at `place`, relative to the file that names it.
    pub fn open(&mut self, name: &str, place: Place) -> Read<usize> {
        let folder = self.sources[place.file].path.parent();
        let folder = folder.unwrap_or(Path::new(""));
        let unreadable = |cause: &str| place.blame(name, &format!("cannot be read: {cause}"));
        let written = folder.join(name.replace('\\', "/"));
        let path = on_disk(&written).map_err(|cause| unreadable(&cause))?;
        let identity = identity(&path);
        if let Some(known) = self.identities.get_index_of(&identity) {
            return Ok(known);
        }
        if path != written {
            let found = quoted(&path.strip_prefix(folder).unwrap_or(&path).to_string_lossy());
            let name = quoted(name);
            let note = format!("Read {found} for {name}, which differs in letter case.");
            self.notes.push(note);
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
        self.identities.insert(identity);
        self.sources.push(source);
        Ok(self.sources.len() - 1)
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
        let entries = Path::new(".").join(&found).read_dir().into_iter().flatten();
        let names = entries.flatten().map(|entry| entry.file_name());
        let mut alike = Vec::from_iter(names.filter(|name| folded(name) == folded(part)));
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
