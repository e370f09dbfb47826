//! Saving and loading runs, and exporting one as a sequence chart.

use std::path::Path;

use super::Tab;
use super::run::Session;
use crate::app::dialogs::Question;
use crate::app::files::{FileRequest, choose_files, file_name, proposed_name};
use crate::app::transfer::write_export;
use crate::app::{App, theme};
use crate::diagram::Tone;
use crate::explicit::NamedRun;
use crate::export::Output;
use crate::files::read_text;

const KIND: &str = "Runs";

pub(in crate::app) fn save_run(app: &mut App) {
    let Some(views) = &app.inspector.views else {
        return;
    };
    let text = NamedRun::of(&views.scene.system, views.run.session.run()).to_json();
    let request = FileRequest {
        title: "Save the run".to_owned(),
        kind: KIND,
        extensions: vec!["json"],
        save_as: Some(proposed_name(app, "-run.json")),
    };
    choose_files(app, request, |app, paths| {
        write_export(app, &Output::Text(text), &paths[0], &[])
    });
}

pub(in crate::app) fn export_chart(app: &mut App) {
    let Some(views) = &mut app.inspector.views else {
        return;
    };
    let session = &mut views.run.session;
    session.make_room(f32::INFINITY);
    let svg = session
        .chart()
        .picture(&session.story.title, theme::palette(&app.workspace.ctx))
        .to_svg();
    let save_as = Some(proposed_name(app, "-run.svg"));
    let request = FileRequest {
        title: "Export the sequence chart".to_owned(),
        kind: "Pictures",
        extensions: vec!["svg"],
        save_as,
    };
    choose_files(app, request, |app, paths| {
        write_export(app, &Output::Text(svg), &paths[0], &[])
    });
}

pub(super) fn load_run(app: &mut App, path: &Path) {
    let read = read_text(path).map_err(|error| error.to_string());
    if let Some(assumption) = read
        .as_ref()
        .ok()
        .and_then(|decoded| decoded.assumption.as_ref())
    {
        app.workspace.notices.post(Tone::Warning, assumption);
    }
    match (
        read.and_then(|decoded| NamedRun::from_json(&decoded.text)),
        &mut app.inspector.views,
    ) {
        (Ok(named), Some(views)) => {
            views.run.open(Session::replaying(
                &views.scene,
                named,
                "A saved run",
                &format!("From {}. It fits the model.", file_name(path)),
            ));
            app.inspector.choose(Tab::Run, &mut app.workspace);
        }
        (Err(cause), _) => app.open_dialog(Question::message(
            format!("{} could not be loaded", file_name(path)),
            crate::app::widgets::sentence(&cause),
        )),
        (Ok(_), None) => {}
    }
}
