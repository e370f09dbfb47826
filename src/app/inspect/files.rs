//! Saving and loading runs, and exporting one as a sequence chart.

use std::path::Path;

use super::run::Session;
use crate::app::files::{FileRequest, choose_files, file_name, proposed_name};
use crate::app::transfer::write_export;
use crate::app::widgets::sentence;
use crate::app::{App, theme};
use crate::diagram::Tone;
use crate::explicit::NamedRun;
use crate::export::Output;
use crate::files::read_text;

pub(in crate::app) fn save_run(app: &mut App) {
    let Some(views) = app.inspector.views(&app.workspace.document) else {
        return;
    };
    let text = NamedRun::of(&views.scene.system, views.run.session.run()).to_json();
    let name = proposed_name(app, "-run.json");
    let request = FileRequest::save("Save the run", "Runs", &["json"], name);
    choose_files(app, request, |app, paths| {
        write_export(app, &Output::Text(text), &paths[0], &[])
    });
}

pub(in crate::app) fn export_chart(app: &mut App) {
    let Some(views) = app.inspector.views(&app.workspace.document) else {
        return;
    };
    let session = &mut views.run.session;
    session.make_room(f32::INFINITY);
    let svg = session
        .chart()
        .picture(&session.story.title, theme::palette(&app.workspace.ctx))
        .to_svg();
    let name = proposed_name(app, "-run.svg");
    let request = FileRequest::save("Export the sequence chart", "Pictures", &["svg"], name);
    choose_files(app, request, |app, paths| {
        write_export(app, &Output::Text(svg), &paths[0], &[])
    });
}

pub(super) fn load_run(app: &mut App, path: &Path) {
    let read = read_text(path).map_err(|error| error.to_string());
    let named = read.and_then(|decoded| {
        if let Some(assumption) = decoded.assumption {
            app.workspace.notices.post(Tone::Warning, assumption);
        }
        NamedRun::from_json(&decoded.text)
    });
    let name = file_name(path);
    match named {
        Ok(named) => app.inspector.open(&mut app.workspace, |scene| {
            let fits = format!("From {name}. It fits the model.");
            Session::replaying(scene, named, "A saved run", &fits)
                .unwrap_or_else(|misfit| Session::new(scene, *misfit))
        }),
        Err(cause) => app.tell(format!("{name} could not be loaded"), sentence(&cause)),
    }
}
