//! Opening a saved run, or the logs of hosts as one.

use std::path::{Path, PathBuf};

use super::files::load_run;
use super::run::Session;
use super::story::{Story, Topic};
use crate::app::files::{FileRequest, choose_files};
use crate::app::{App, Screen};
use crate::control::Control;
use crate::deploy::{Log, Replay, ReplayEnd};
use crate::diagram::Tone;
use crate::explicit::NamedRun;
use crate::files::read_text;

const EXTENSIONS: [&str; 6] = ["log", "jsonl", "ndjson", "json", "txt", "out"];
const FAILED: &str = "The logs could not be opened";

pub(in crate::app) fn ask_to_load_run(app: &mut App) {
    let title = "Load a run, or the logs of the hosts";
    let request = FileRequest::open(title, "Runs and logs", EXTENSIONS);
    choose_files(app, request, open_runs);
}

/// Whether a dropped file is meant for the open project, and is no model in its place.
pub(in crate::app) fn is_run_or_log(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    EXTENSIONS
        .iter()
        .any(|known| ending.eq_ignore_ascii_case(known))
        || ending.is_empty() && read_text(path).is_ok_and(|read| read.text.starts_with('{'))
}

/// One saved run, or any number of logs.
pub(in crate::app) fn open_runs(app: &mut App, paths: Vec<PathBuf>) {
    if app.screen == Screen::Start || app.inspector.views(&app.workspace.document).is_none() {
        let text = "A run belongs to a model. Open the project first, and mend any errors in it.";
        return app.tell("There is no model to run", text);
    }
    let is_log = |text: &str| text.contains("\"clock\"") && NamedRun::from_json(text).is_err();
    if let [path] = &paths[..]
        && read_text(path).is_ok_and(|read| !is_log(&read.text))
    {
        return load_run(app, path);
    }
    let project = app.workspace.project();
    let merge = move |_: &Control| {
        let logs: Result<Vec<_>, _> = paths.iter().map(|path| Log::open(path)).collect();
        let replay = logs.and_then(|logs| Replay::new(&project, &logs));
        // The folder would only crowd the panel.
        let folder = paths[0].with_file_name("").display().to_string();
        let mut replay = replay.map_err(|error| error.to_string())?;
        if !folder.is_empty() {
            for note in &mut replay.notes {
                *note = note.replacen(&folder, "", 1);
            }
        }
        Ok(replay)
    };
    let then = |app: &mut App, merged| match merged {
        Ok(replay) => present(app, &replay),
        Err(cause) => app.tell(FAILED, cause),
    };
    app.busy_with("Opening the logs…", Control::default(), merge, then);
}

fn present(app: &mut App, replay: &Replay) {
    let lines = std::iter::once(replay.headline()).chain(replay.notes.iter().cloned());
    let text = Vec::from_iter(lines).join("\n");
    let Some(run) = &replay.run else {
        return app.tell(FAILED, text);
    };
    let (tone, title) = match replay.end {
        ReplayEnd::Whole if replay.notes.is_empty() => (Tone::Good, "The logs fit the model"),
        ReplayEnd::Whole => (Tone::Accent, "The logs fit the model"),
        ReplayEnd::Lost(_) => (Tone::Warning, "The logs have a gap"),
        ReplayEnd::False(_) => (Tone::Bad, "The logs do not fit the model"),
    };
    let story = Story::new(tone, title, text, run.clone(), Topic::Logged);
    app.inspector
        .open(&mut app.workspace, |scene| Session::new(scene, story));
}
