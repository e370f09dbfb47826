//! Reading and writing users' files: the one place that knows encodings and safe saving.

mod atomic;
mod text;

pub(crate) use atomic::{is_same_file, write_atomically};
pub(crate) use text::{read_log, read_text};
