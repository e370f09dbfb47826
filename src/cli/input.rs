//! Opening the project that a command works on.

use std::path::{Path, PathBuf};

use giveway::{Loaded, Problem, Project, System};

use super::output::{self, note, tell};
use super::{Outcome, snippet};

/// More than these would bury the first, which is often the cause of the rest.
const MOST_ERRORS: usize = 20;
const MOST_SNIPPETS: usize = 5;
const MOST_WARNINGS: usize = 5;

/// The project that a command reads.
#[derive(clap::Args)]
pub(super) struct Source {
    /// The project file
    pub file: PathBuf,
    /// Give a constant another value, such as N=12
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    settings: Vec<(String, String)>,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as in N=12")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

pub(super) struct Input {
    pub project: Project,
    pub system: System,
    has_comments: bool,
}

impl Input {
    /// Saves a changed copy of the project, which may replace it.
    pub fn save_as(&self, changed: &Project, path: &Path) -> Outcome<()> {
        if self.has_comments {
            let name = path.display();
            tell("note", format!("the comments are not copied to {name}"));
        }
        output::project(changed, Some(path), &[])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StoredRules {
    Used,
    Ignored,
}

/// Loads and validates a project, and prints its problems with their places.
pub(super) fn open(source: &Source, stored: StoredRules) -> Outcome<Input> {
    let path = &source.file;
    let name = path.display();
    let mut loaded = Loaded::open(path).map_err(|error| match error.position() {
        Some(_) if giveway::import::is_foreign(path) => {
            format!("{name} is not a project; convert it with `giveway import {name} -o OUT.ron`")
        }
        Some(at) if let Some(line) = error.text().and_then(|it| snippet::show(&it, at, None)) => {
            format!("{error}\n{line}")
        }
        _ => error.to_string(),
    })?;
    if let Some(assumption) = &loaded.assumption {
        tell("warning", format!("{name}: {assumption}"));
    }
    for (constant, value) in &source.settings {
        let set = loaded.project.set_constant(constant, value);
        set.map_err(|error| format!("{name}: --set: {error}"))?;
    }
    let validation = loaded.project.validate();
    let (system, mut problems) = (validation.system, validation.problems);
    problems.retain(|problem| stored == StoredRules::Used || !problem.concerns_stored_rules());
    problems.sort_by_cached_key(|problem| loaded.position_of(problem));
    let (errors, warnings): (Vec<_>, Vec<_>) = problems.into_iter().partition(Problem::is_error);
    let list = |kind: &str, problems: &[Problem], most: usize| {
        for (index, problem) in problems.iter().enumerate().take(most) {
            let at = loaded.position_of(problem);
            tell(kind, format!("{name}:{}:{}: {problem}", at.line, at.column));
            if problem.is_error() && index < MOST_SNIPPETS {
                snippet::show(&loaded.source, at, problem.culprit()).inspect(|line| note(line));
            }
        }
        if let more @ 1.. = problems.len().saturating_sub(most) {
            tell(kind, format!("and {more} more; the editor lists them all"));
        }
    };
    let Some(system) = system.filter(|_| errors.is_empty()) else {
        list("error", &errors, MOST_ERRORS);
        return Err(format!("{name} is not a valid model").into());
    };
    list("warning", &warnings, MOST_WARNINGS);
    Ok(Input {
        has_comments: loaded.has_comments(),
        project: loaded.project,
        system,
    })
}
