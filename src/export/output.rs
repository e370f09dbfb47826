//! What an export gives, and how it gets to the disk.

use std::io::{self, Read};
use std::path::Path;

use super::text::spreadsheet;
use crate::files::write_atomically;

/// Each file of a folder says this in a comment at its top.
pub(super) const MARK: &str = "Written by Giveway.";
/// But for the signal list, which has this header.
pub(super) const SIGNALS: [&str; 6] = ["host", "pin", "way", "type", "meaning", "about"];

/// What an export gives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// One text.
    Text(String),
    /// One file that is no text.
    Bytes(Vec<u8>),
    /// Each file's name and text.
    Folder(Vec<(String, String)>),
}

impl Output {
    /// Writes the file or the folder, and returns what the user should know about it.
    ///
    /// # Errors
    /// If it cannot be written, or would replace a file in a folder that Giveway did not write.
    pub fn save(&self, path: &Path) -> io::Result<Option<String>> {
        match self {
            Self::Text(text) => write_atomically(path, text.as_bytes()).map(|()| None),
            Self::Bytes(bytes) => write_atomically(path, bytes).map(|()| None),
            Self::Folder(files) => save_folder(path, files),
        }
    }
}

/// A folder may hold the user's own `main.c`, so only files that we wrote are replaced, and none is deleted.
fn save_folder(folder: &Path, files: &[(String, String)]) -> io::Result<Option<String>> {
    let header = spreadsheet([SIGNALS.map(str::to_owned)]);
    let is_ours = |name: &str| {
        let (path, mut top) = (folder.join(name), Vec::new());
        if path.is_file() {
            _ = std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut top));
        }
        let top = String::from_utf8_lossy(&top);
        top.contains(MARK) || top.starts_with(&header)
    };
    let is_foreign = |name: &str| folder.join(name).exists() && !is_ours(name);
    if let Some((name, _)) = files.iter().find(|(name, _)| is_foreign(name)) {
        return Err(io::Error::other(format!(
            "its {name} was not written by Giveway, and would be lost; choose another folder"
        )));
    }
    std::fs::create_dir_all(folder)?;
    for (name, text) in files {
        write_atomically(&folder.join(name), text.as_bytes())?;
    }
    let mut stale = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if files.iter().all(|(written, _)| *written != name) && is_ours(&name) {
            stale.push(name);
        }
    }
    stale.sort();
    let stale = stale.join(", ");
    let remark = format!("Left from an earlier export, and no part of this one: {stale}.");
    Ok((!stale.is_empty()).then_some(remark))
}
