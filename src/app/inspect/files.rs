//! Saving and loading runs, and exporting one as a sequence chart.

use std::path::Path;

use super::Tab;
use super::run::Session;
use crate::app::dialogs::Question;
use crate::app::files::{FileRequest, file_name};
use crate::app::{App, theme};
use crate::diagram::Tone;
use crate::explicit::NamedRun;
use crate::export::Output;
use crate::files::read_text;

const KIND: &str = "Runs";

impl App {
    pub(in crate::app) fn save_run(&mut self) {
        let Some(views) = &self.inspector.views else {
            return;
        };
        let text = NamedRun::of(&views.scene.system, views.run.session.run()).to_json();
        let request = FileRequest {
            title: "Save the run".to_owned(),
            kind: KIND,
            extensions: vec!["json"],
            save_as: Some(self.proposed_name("-run.json")),
        };
        self.choose_files(request, |app, paths| {
            app.write_export(&Output::Text(text), &paths[0])
        });
    }

    pub(in crate::app) fn export_chart(&mut self) {
        let Some(views) = &self.inspector.views else {
            return;
        };
        let session = &views.run.session;
        let svg = session
            .chart()
            .picture(&session.story.title, theme::palette(&self.workspace.ctx))
            .to_svg();
        let save_as = Some(self.proposed_name("-run.svg"));
        let request = FileRequest {
            title: "Export the sequence chart".to_owned(),
            kind: "Pictures",
            extensions: vec!["svg"],
            save_as,
        };
        self.choose_files(request, |app, paths| {
            app.write_export(&Output::Text(svg), &paths[0])
        });
    }

    pub(in crate::app) fn ask_to_load_run(&mut self) {
        let request = FileRequest {
            title: "Load a run".to_owned(),
            kind: KIND,
            extensions: vec!["json"],
            save_as: None,
        };
        self.choose_files(request, |app, paths| app.load_run(&paths[0]));
    }

    pub(super) fn load_run(&mut self, path: &Path) {
        let read = read_text(path).map_err(|error| error.to_string());
        if let Some(assumption) = read
            .as_ref()
            .ok()
            .and_then(|decoded| decoded.assumption.as_ref())
        {
            self.workspace.notices.post(Tone::Warning, assumption);
        }
        match (
            read.and_then(|decoded| NamedRun::from_json(&decoded.text)),
            &mut self.inspector.views,
        ) {
            (Ok(named), Some(views)) => {
                views.run.open(Session::replaying(
                    &views.scene,
                    named,
                    "A saved run",
                    &format!("From {}. It fits the model.", file_name(path)),
                ));
                self.inspector.choose(Tab::Run, &mut self.workspace);
            }
            (Err(cause), _) => self.open_dialog(Question::message(
                format!("{} could not be loaded", file_name(path)),
                crate::app::widgets::sentence(&cause),
            )),
            (Ok(_), None) => {}
        }
    }
}
