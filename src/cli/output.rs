//! Writing results and messages. A closed pipe is no error: the reader has what it wanted.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};

use giveway::export::Output;
use giveway::{Loaded, Project, Report};

use super::Outcome;

/// Writes a result to standard output.
pub(super) fn print(text: &str) -> Outcome<()> {
    stream(|out| out.write_all(text.as_bytes()))
}

/// Prints a report that stands alone. JSON is written as it is serialised.
pub(super) fn report(report: &Report, as_json: bool) -> Outcome<()> {
    stream(|out| match as_json {
        true => serde_json::to_writer_pretty(&mut *out, report).map(|()| writeln!(out))?,
        false => write!(out, "{report}"),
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

    pub fn print(&mut self, report: &Report) -> Outcome<()> {
        if !self.as_json {
            return print(&report.to_string());
        }
        let object = serde_json::to_string_pretty(report)?;
        let Some(fields) = object[1..].strip_suffix("\n}") else {
            return Ok(());
        };
        let was_open = std::mem::replace(&mut self.is_open, true);
        print(&format!("{}{fields}", if was_open { ',' } else { '{' }))
    }

    /// A line for people only.
    pub fn remark(&self, line: &str) -> Outcome<()> {
        match self.as_json {
            true => Ok(()),
            false => print(&format!("{line}\n")),
        }
    }

    pub fn finish(self) -> Outcome<()> {
        print(if self.is_open { "\n}\n" } else { "" })
    }
}

fn stream(write: impl FnOnce(&mut BufWriter<StdoutLock<'_>>) -> io::Result<()>) -> Outcome<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the result: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// The same for an `error`, a `warning` or a `note`.
pub(super) fn tell(kind: &str, message: impl Display) {
    note(&format!("{kind}: {message}"));
}

/// Parses the value of `-o`.
pub(super) fn path(text: &str) -> Result<PathBuf, &'static str> {
    match text {
        "-" => Err("name a file; without -o, text goes to standard output"),
        _ => Ok(text.into()),
    }
}

/// Writes a project to a file that is none of its `inputs`, or else to standard output. A file
/// with comments is kept as `.bak`, since they would be lost for good.
pub(super) fn project(project: &Project, path: Option<&Path>, inputs: &[PathBuf]) -> Outcome<()> {
    let Some(path) = path else {
        return print(&project.to_ron());
    };
    spare(path, inputs)?;
    if path.is_file() && Loaded::open(path).is_ok_and(|old| old.has_comments()) {
        let backup = path.with_added_extension("bak");
        let old = std::fs::read(path);
        let old = old.map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        save(&Output::Bytes(old), &backup, &[])?;
        let backup = backup.display();
        note(&format!(
            "note: saving drops comments, so the old file is kept as {backup}"
        ));
    }
    save(&Output::Text(project.to_ron()), path, &[])
}

pub(super) fn save(output: &Output, path: &Path, inputs: &[PathBuf]) -> Outcome<()> {
    spare(path, inputs)?;
    let saved = output.save(path);
    let remark = saved.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    remark.inspect(|remark| tell("warning", remark));
    Ok(())
}

/// Refuses to write a conversion over a file that it was made from.
fn spare(output: &Path, inputs: &[PathBuf]) -> Outcome<()> {
    let (target, name) = (output.canonicalize().ok(), output.display());
    if target.is_some() && inputs.iter().any(|it| it.canonicalize().ok() == target) {
        return Err(format!("{name} is an input; choose another name for the output").into());
    }
    Ok(())
}
