//! What other tools' files cannot say for themselves, and whether they join the open project.

use std::path::PathBuf;

use egui::{ScrollArea, Ui};

use super::{file_name, once_work_is_safe, start};
use crate::app::dialogs::{Dialog, Flow, buttons};
use crate::app::document::Document;
use crate::app::job::Pending;
use crate::app::widgets::{self, counted};
use crate::app::{App, Screen, edit};
use crate::diagram::Tone;
use crate::import::{Imported, Offer, Options, import_files, is_generator};
use crate::model::Project;
use crate::words::some_of;

pub(in crate::app) struct ImportDialog {
    paths: Vec<PathBuf>,
    /// The files that could be requirements.
    generators: Vec<PathBuf>,
    may_be_workflow: bool,
    options: Options,
    /// Whether the model may join the open project. If not, the user has given that up already.
    may_add: bool,
    reading: Pending<Imported>,
}

impl ImportDialog {
    pub fn new(app: &App, paths: Vec<PathBuf>, may_add: bool) -> Self {
        Self {
            generators: paths
                .iter()
                .filter(|path| is_generator(path))
                .cloned()
                .collect(),
            may_be_workflow: false,
            options: Options::default(),
            may_add: may_add
                && app.screen == Screen::Editor
                && !app.workspace.project().components.is_empty(),
            reading: read(app, &paths, &Options::default()),
            paths,
        }
    }

    fn show_choices(&mut self, ui: &mut Ui) {
        if self.may_be_workflow {
            ui.checkbox(
                &mut self.options.workflow,
                "A workflow: its one sink place is its final state",
            );
        }
        if self.generators.len() > 1 || self.may_add && !self.generators.is_empty() {
            widgets::section(ui, "Requirements");
            widgets::aside(
                ui,
                "Tick the generators that say what is allowed, not what is possible.",
            );
            ScrollArea::vertical()
                .id_salt("generators")
                .max_height(150.0)
                .show(ui, |ui| {
                    for path in &self.generators {
                        let mut is_ticked = self.options.requirements.contains(path);
                        if ui.checkbox(&mut is_ticked, file_name(path)).changed() {
                            let ticked = &mut self.options.requirements;
                            edit::set_listed(ticked, path.clone(), is_ticked);
                        }
                    }
                });
        }
    }
}

fn read(app: &App, paths: &[PathBuf], options: &Options) -> Pending<Imported> {
    let (paths, options) = (paths.to_vec(), options.clone());
    app.workspace.in_background(move |control| {
        import_files(&paths, &options, control).map_err(|error| error.to_string())
    })
}

impl Dialog for ImportDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.set_width(480.0);
        ui.heading(format!("Import {}", super::name_of(&self.paths)));
        let before = self.options.clone();
        self.show_choices(ui);
        if self.options != before {
            self.reading = read(app, &self.paths, &self.options);
        }
        let imported = match self.reading.poll() {
            None => {
                widgets::busy(ui, "Opening the files…");
                None
            }
            Some(Err(cause)) => {
                widgets::signed(ui, Tone::Bad, cause);
                None
            }
            Some(Ok(imported)) => {
                self.may_be_workflow |= imported.offers.contains(&Offer::Workflow);
                let shared = if self.may_add {
                    " If they are added, equal labels synchronise."
                } else {
                    ""
                };
                ui.label(format!(
                    "{}.{shared}",
                    counted(imported.project.components.len(), "component")
                ));
                ScrollArea::vertical().max_height(220.0).show(ui, |ui| {
                    imported
                        .notes
                        .iter()
                        .for_each(|note| widgets::aside(ui, widgets::sentence(note)));
                });
                Some(imported)
            }
        };
        let answers: &[_] = if self.may_add {
            &["Add to this project", "Open by itself", "Cancel"]
        } else {
            &["Open", "Cancel"]
        };
        let Some(answer) = buttons(ui, answers, imported.is_some()) else {
            return Flow::Stay;
        };
        match (
            answers[answer],
            imported.map(|imported| imported.project.clone()),
        ) {
            ("Cancel", _) => {}
            (_, None) => return Flow::Stay,
            ("Open", Some(model)) => start(app, Document::new(model), None),
            ("Open by itself", Some(model)) => {
                once_work_is_safe(app, |app| start(app, Document::new(model), None))
            }
            (_, Some(model)) => add(app, model),
        }
        Flow::Close
    }
}

fn add(app: &mut App, model: Project) {
    app.fonts.cover(&model.to_ron());
    let workspace = &mut app.workspace;
    workspace.set_focus(None);
    let drawn = workspace.diagram();
    let (added, renamed) = workspace.edit("Import", |project| edit::merge(project, &drawn, model));
    workspace.selection = added;
    workspace.camera.fit(workspace.diagram().bounds());
    if !renamed.is_empty() {
        workspace.notices.post(
            Tone::Muted,
            format!("Some names were taken: {}.", some_of(renamed.iter())),
        );
    }
}
