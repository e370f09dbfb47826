//! Reading what hosts print: a line of JSON for the start, for each step, and for each problem.

use std::collections::BTreeMap;
use std::path::Path;

use indexmap::IndexMap;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use crate::explicit::LocalSnapshot;

/// What one host has printed.
#[derive(Clone, Debug)]
pub struct Log {
    name: String,
    text: String,
}

/// Why logs cannot be replayed at all. It displays as the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct LogError(pub(super) String);

impl Log {
    /// `name` is what messages call it.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let (name, text) = (name.into(), text.into());
        Self { name, text }
    }

    /// # Errors
    /// If the file cannot be read as text.
    pub fn open(path: &Path) -> Result<Self, LogError> {
        let name = path.display().to_string();
        let text =
            crate::files::read_log(path).map_err(|error| LogError(format!("{name}: {error}")))?;
        Ok(Self { name, text })
    }
}

pub(super) type Told = IndexMap<String, LocalSnapshot>;

#[derive(Deserialize)]
struct Line {
    clock: Option<u64>,
    #[serde(default)]
    by: String,
    step: Option<String>,
    #[serde(default)]
    state: Told,
    problem: Option<String>,
}

/// What the logs say together.
#[derive(Default)]
pub(super) struct Story {
    pub start: Told,
    /// By clock, leader and label, each with the place of its first line.
    pub steps: BTreeMap<(u64, String, String), (String, Told)>,
    /// For each log that is cut in mid-line, one of its components and its last clock.
    pub cuts: Vec<(String, u64)>,
    /// The name and the last clock of each of the others.
    pub ends: Vec<(String, u64)>,
    pub notes: Vec<String>,
}

impl Story {
    pub fn read(&mut self, Log { name, text }: &Log) -> Result<(), String> {
        let text = String::from_iter(text.nfc());
        let (mut own, mut last, mut problems) = (None, 0, IndexMap::<_, usize>::new());
        // Other lines are the same program's standard error.
        let lines = (1..).zip(text.lines());
        let mut lines = lines
            .filter(|(_, line)| line.trim_start().starts_with('{'))
            .peekable();
        while let Some((number, line)) = lines.next() {
            let line: Line = match serde_json::from_str(line) {
                Ok(line) => line,
                Err(error) if error.is_eof() && lines.peek().is_none() => {
                    let note = format!("{name} ends in the middle of line {number}.");
                    self.notes.push(note);
                    self.cuts.extend(own.take().map(|own| (own, last)));
                    return Ok(());
                }
                Err(error) => {
                    let error = error.to_string().replace(" at line 1 column", " at column");
                    return Err(format!("{name}, line {number}: {error}"));
                }
            };
            match (line.clock, line.step) {
                (Some(clock), Some(label)) => {
                    last = last.max(clock);
                    let place = || (format!("{name}, line {number}"), Told::new());
                    let step = self.steps.entry((clock, line.by, label));
                    step.or_insert_with(place).1.extend(line.state);
                }
                (None, Some(_)) => {
                    return Err(format!("{name}, line {number}: the step has no clock"));
                }
                (Some(0), None) if own.is_some() => {
                    self.notes.push(format!(
                        "{name} has a second start in line {number}, and is read up to there."
                    ));
                    break;
                }
                (Some(0), None) => {
                    own = line.state.keys().next().cloned();
                    self.start.extend(line.state);
                }
                _ if let Some(problem) = line.problem => *problems.entry(problem).or_default() += 1,
                _ => {}
            }
        }
        if own.is_none() && !text.trim().is_empty() {
            return Err(format!(
                "{name} is no log of a host: no line of it tells a start"
            ));
        }
        self.ends.extend(own.map(|_| (name.clone(), last)));
        self.notes
            .extend(problems.into_iter().map(|(problem, count)| match count {
                1 => format!("{name} reports: {problem}"),
                _ => format!("{name} reports {count} times: {problem}"),
            }));
        Ok(())
    }
}
