//! Opening a saved run, or the logs of hosts as one.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::files::load_run;
use super::run::Session;
use super::story::{Story, Topic};
use crate::app::dialogs::{Dialog, Flow};
use crate::app::files::{FileRequest, choose_files};
use crate::app::job::Pending;
use crate::app::{App, Screen, widgets};
use crate::control::Control;
use crate::deploy::{Log, Replay, ReplayEnd};
use crate::diagram::Tone;
use crate::explicit::NamedRun;
use crate::files::read_text;

const EXTENSIONS: [&str; 6] = ["log", "jsonl", "ndjson", "json", "txt", "out"];
const FAILED: &str = "The logs could not be opened";

pub(in crate::app) fn ask_to_load_run(app: &mut App) {
    let request = FileRequest {
        title: "Load a run, or the logs of the hosts".to_owned(),
        kind: "Runs and logs",
        extensions: EXTENSIONS.to_vec(),
        save_as: None,
    };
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
            replay
                .notes
                .iter_mut()
                .for_each(|note| *note = note.replacen(&folder, "", 1));
        }
        Ok(replay)
    };
    app.open_dialog(Merging(Pending::start(
        &app.workspace.ctx,
        Control::default(),
        merge,
    )));
}

/// Keeps the document still while the logs are held against it.
struct Merging(Pending<Replay>);

impl Dialog for Merging {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.horizontal(|ui| {
            widgets::spinner(ui);
            ui.label("Opening the logs…");
        });
        match self.0.poll() {
            None => return Flow::Stay,
            Some(Ok(replay)) => present(app, replay),
            Some(Err(cause)) => app.tell(FAILED, cause),
        }
        Flow::Close
    }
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
