//! Writing results and messages. A closed pipe is no error: the reader has what it wanted.

use std::io::{self, Write};
use std::path::Path;

/// Writes a result to standard output.
pub(super) fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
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

pub(super) fn save(path: &Path, bytes: &[u8]) -> Result<(), String> {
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
