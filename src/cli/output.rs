//! Writing results and messages. A closed pipe is no error: the reader has what it wanted.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};

/// Writes a result to standard output.
pub(super) fn print(text: &str) -> Result<(), String> {
    stream(|out| out.write_all(text.as_bytes()))
}

/// Writes a result to standard output as it is serialised.
pub(super) fn print_json(value: &impl serde::Serialize) -> Result<(), String> {
    stream(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

fn stream(
    write: impl FnOnce(&mut BufWriter<StdoutLock<'_>>) -> io::Result<()>,
) -> Result<(), String> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the result: {error}"))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Parses the value of `-o`.
pub(super) fn path(text: &str) -> Result<PathBuf, &'static str> {
    match text {
        "-" => Err("name a file; without -o, text goes to standard output"),
        _ => Ok(text.into()),
    }
}

/// Writes a project file. One with comments is kept as `.bak`, since they would be lost for good.
pub(super) fn save_project(path: &Path, text: &str) -> Result<(), String> {
    if path.is_file() && crate::model::file::load(path).is_ok_and(|old| old.has_comments()) {
        let mut backup = path.as_os_str().to_owned();
        backup.push(".bak");
        let old = std::fs::read(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        save(backup.as_ref(), &old)?;
        note(&format!(
            "note: saving drops comments, so the old file is kept as {}",
            backup.display()
        ));
    }
    save(path, text.as_bytes())
}

fn save(path: &Path, bytes: &[u8]) -> Result<(), String> {
    crate::files::write_atomically(path, bytes)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// Refuses to write a conversion over the file that it was made from.
pub(super) fn spare_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), String> {
    if inputs
        .iter()
        .any(|input| crate::files::is_same_file(input.as_ref(), output))
    {
        return Err(format!(
            "{} is an input; choose another name for the output",
            output.display()
        ));
    }
    Ok(())
}
