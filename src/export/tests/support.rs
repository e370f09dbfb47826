//! Models to export, and the means to look at what comes out and to run it.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::explicit::Stepper;
use crate::export::{ExportError, Format, Output, Subject, export};
use crate::model::{Priority, Project, System};
use crate::verify::closed_order;

pub const STRICT: &str = "-std=c99 -pedantic -Wall -Wextra -Werror";

pub fn model(name: &str) -> Project {
    let text = match name {
        "arithmetic" => include_str!("arithmetic.ron"),
        "awkward" => include_str!("awkward.ron"),
        "gears" => include_str!("gears.ron"),
        "plant" => include_str!("plant.ron"),
        "cell" => include_str!("../hosts/tests/cell.ron"),
        "bip-coin" => include_str!("../../../tests/faults/bip-coin.ron"),
        "bip-located" => include_str!("../../../tests/faults/bip-located.ron"),
        "relay" => include_str!("../../../tests/protocol/relay.ron"),
        "swap" => include_str!("../../../tests/protocol/swap.ron"),
        "workers" => include_str!("../../../tests/protocol/workers.ron"),
        "version-3" => include_str!("../../../tests/saved/version-3.ron"),
        _ => panic!("no model {name}"),
    };
    Project::from_ron(text).unwrap()
}

/// `rules` are as in `a < b; c < d`.
pub fn with_rules(example: &str, rules: &str) -> Project {
    let mut project = crate::testing::written_out(example, None);
    let pairs = rules.split("; ").flat_map(|rule| rule.split_once(" < "));
    project.rules = pairs.map(|(low, high)| Priority::new(low, high)).collect();
    project
}

/// Nothing is verified first.
fn attempt(project: &Project, format: Format) -> Result<Output, ExportError> {
    let (system, stored) = project.resolved().unwrap();
    export(&Subject::new(project, &system, &stored), format, "end")
}

pub fn exported(project: &Project, format: Format) -> Output {
    attempt(project, format).unwrap()
}

pub fn refusal(project: &Project, format: Format) -> String {
    attempt(project, format).unwrap_err().to_string()
}

/// The text of the export, or of all its files. It must have these parts.
#[track_caller]
pub fn contains(project: &Project, format: Format, parts: &[&str]) -> String {
    let text = match exported(project, format) {
        Output::Text(text) => text,
        Output::Folder(files) => files.into_iter().map(|(_, text)| text).collect(),
        Output::Bytes(_) => panic!("no text"),
    };
    for part in parts {
        assert!(text.contains(part), "no {part} in:\n{text}");
    }
    text
}

pub fn saved(project: &Project, format: Format) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    exported(project, format).save(folder.path()).unwrap();
    folder
}

pub fn read(folder: impl AsRef<Path>, name: &str) -> String {
    std::fs::read_to_string(folder.as_ref().join(name)).unwrap()
}

/// What a script prints. It must succeed.
#[track_caller]
pub fn shell(folder: impl AsRef<Path>, script: &str) -> String {
    let mut command = Command::new("sh");
    let done = command
        .args(["-ec", script])
        .current_dir(folder)
        .output()
        .unwrap();
    let [out, errors] = [&done.stdout, &done.stderr].map(|it| String::from_utf8_lossy(it));
    let last = out.lines().last().unwrap_or("");
    assert!(done.status.success(), "{script}\n{errors}\n{last}");
    out.into_owned()
}

pub fn with_stepper<T>(project: &Project, task: impl FnOnce(&System, &Stepper<'_>) -> T) -> T {
    let (system, stored) = project.resolved().unwrap();
    let order = closed_order(&system, &stored.rules).unwrap();
    let stepper = Stepper::new(&system, &order).with_waits(&stored.waits);
    task(&system, &stepper)
}
