//! Writing results and messages. A closed pipe is no error: the reader has what it wanted.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};

use giveway::export::Output;
use giveway::{Loaded, Report};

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

/// Prints reports as they come, so that a verdict does not wait for what follows it. In JSON they
/// make up one object.
pub(super) struct Parts {
    as_json: bool,
    is_open: bool,
}

impl Parts {
    pub fn new(as_json: bool) -> Self {
        Self {
            as_json,
            is_open: false,
        }
    }

    pub fn print(&mut self, report: &Report) -> Result<(), String> {
        if !self.as_json {
            return print(&report.to_string());
        }
        let object = serde_json::to_string_pretty(report).map_err(|error| error.to_string())?;
        let Some(fields) = object[1..].strip_suffix("\n}") else {
            return Ok(());
        };
        let was_open = std::mem::replace(&mut self.is_open, true);
        print(&format!("{}{fields}", if was_open { ',' } else { '{' }))
    }

    /// A line for people only.
    pub fn remark(&self, line: &str) -> Result<(), String> {
        match self.as_json {
            true => Ok(()),
            false => print(&format!("{line}\n")),
        }
    }

    pub fn finish(self) -> Result<(), String> {
        print(if self.is_open { "\n}\n" } else { "" })
    }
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
    if path.is_file() && Loaded::open(path).is_ok_and(|old| old.has_comments()) {
        let mut backup = path.as_os_str().to_owned();
        backup.push(".bak");
        let old = std::fs::read(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        save(backup.as_ref(), old)?;
        note(&format!(
            "note: saving drops comments, so the old file is kept as {}",
            backup.display()
        ));
    }
    save(path, text.into())
}

pub(super) fn save(path: &Path, bytes: Vec<u8>) -> Result<(), String> {
    Output::Bytes(bytes)
        .save(path)
        .map(drop)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// Refuses to write a conversion over the file that it was made from.
pub(super) fn spare_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), String> {
    let target = output.canonicalize().ok();
    let is_target = |input: &Path| target.is_some() && input.canonicalize().ok() == target;
    if inputs.iter().any(|input| is_target(input.as_ref())) {
        return Err(format!(
            "{} is an input; choose another name for the output",
            output.display()
        ));
    }
    Ok(())
}
