//! Opening files, examples and recovered work. Reading and layout happen off the window's thread.

use std::path::PathBuf;

use egui::Ui;

use super::{FileRequest, Origin, Recovery, contents_of, file_name};
use crate::app::dialogs::{Dialog, Flow, Question};
use crate::app::document::Document;
use crate::app::job::{Job, Update};
use crate::app::{App, widgets};
use crate::control::Control;
use crate::diagram::Tone;
use crate::examples::{self, Example};
use crate::import::{EXTENSIONS, import, is_foreign};
use crate::model::file::load;
use crate::model::{LoadError, Project};

struct Opened {
    document: Document,
    origin: Option<Origin>,
    /// What was assumed, renamed or dropped.
    notes: Vec<String>,
}

fn read(paths: &[PathBuf]) -> Result<Opened, LoadError> {
    if let Some(path) = paths.iter().find(|path| !is_foreign(path)) {
        let contents = contents_of(path);
        let loaded = load(path)?;
        let origin = Origin {
            contents,
            ..Origin::new(path, loaded.has_comments())
        };
        let others = (paths.len() > 1).then(|| {
            format!(
                "A window holds one project, so only {} was opened.",
                file_name(path)
            )
        });
        return Ok(Opened {
            document: Document::new(loaded.project),
            origin: Some(origin),
            notes: loaded.assumption.into_iter().chain(others).collect(),
        });
    }
    let imported = import(paths)?;
    let mut document = Document::new(imported.project);
    document.mark_unsaved();
    Ok(Opened {
        document,
        origin: None,
        notes: imported.notes,
    })
}

/// Stands in front of the old document until the new one is ready.
struct Opening {
    name: String,
    job: Job<Result<Opened, String>>,
}

impl Dialog for Opening {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.horizontal(|ui| {
            widgets::spinner(ui);
            ui.label(format!("Opening {}…", self.name));
        });
        match self.job.poll() {
            Some(Update::Done(Ok(Opened {
                document,
                origin,
                notes,
            }))) => {
                app.start(document, origin);
                if !notes.is_empty() {
                    app.open_dialog(Question::message(
                        format!("About {}", self.name),
                        notes
                            .iter()
                            .map(|note| widgets::sentence(note))
                            .collect::<Vec<_>>()
                            .join("\n\n"),
                    ));
                }
            }
            Some(Update::Done(Err(cause)) | Update::Failed(cause)) => app.open_dialog(
                Question::message(format!("{} could not be opened", self.name), cause),
            ),
            Some(Update::Interim(_)) | None => return Flow::Stay,
        }
        Flow::Close
    }
}

impl App {
    fn open_with(
        &mut self,
        name: String,
        work: impl FnOnce() -> Result<Opened, String> + Send + 'static,
    ) {
        self.open_dialog(Opening {
            name,
            job: Job::spawn(&self.workspace.ctx, Control::default(), |_, _| work()),
        });
    }

    /// One project, or files of other tools to import together. Unsaved work is not asked about.
    pub(in crate::app) fn open(&mut self, paths: Vec<PathBuf>) {
        let name = match &paths[..] {
            [] => return,
            [path] => file_name(path),
            several => format!("{} files", several.len()),
        };
        self.open_with(name, move || {
            read(&paths).map_err(|error| error.to_string())
        });
    }

    pub(in crate::app) fn ask_to_open(&mut self) {
        let extensions = ["ron"].into_iter().chain(EXTENSIONS).collect();
        let request = FileRequest {
            title: "Open".to_owned(),
            kind: "Projects and models",
            extensions,
            save_as: None,
        };
        self.choose_files(request, |app, paths| {
            app.once_work_is_safe(|app| app.open(paths))
        });
    }

    pub(in crate::app) fn open_example(&mut self, example: &'static Example, size: Option<usize>) {
        let build = move || {
            let project = examples::named(example.name, size).map_err(|error| error.to_string())?;
            Ok(Opened {
                document: Document::new(project),
                origin: None,
                notes: Vec::new(),
            })
        };
        self.once_work_is_safe(move |app| app.open_with(example.title.to_owned(), build));
    }

    /// Asks once for each change that another program makes to the file.
    pub(super) fn offer_reload(&mut self) {
        let Some(origin) = self.origin.clone().filter(Origin::changed_on_disk) else {
            return;
        };
        let contents = contents_of(&origin.path);
        if std::mem::replace(&mut self.declined_reload, contents) == contents {
            return;
        }
        let title = format!("{} has changed on disk", self.document_name());
        let (text, answers, reload): (_, &[_], _) = if self.workspace.document.is_modified() {
            (
                "Reloading it will lose the changes that you have made here.",
                &["Keep mine", "Reload"],
                1,
            )
        } else {
            (
                "Another program has written to it.",
                &["Reload", "Keep mine"],
                0,
            )
        };
        self.open_dialog(Question::new(title, text, answers, move |app, answer| {
            if answer == reload {
                app.open(vec![origin.path]);
            }
        }));
    }

    /// Offers back the latest work that a window left behind. What is not taken is offered again next time.
    pub(in crate::app) fn offer_recovery(&mut self) {
        let Some(orphan) = self.recovery.as_ref().and_then(Recovery::find_orphan) else {
            return;
        };
        let text = format!(
            "Giveway ended before {} was saved. A copy was kept.",
            orphan.name()
        );
        self.open_dialog(Question::new(
            "Recover unsaved work?",
            text,
            &["Recover", "Later", "Discard"],
            |app, answer| match answer {
                0 => match Project::from_ron(&orphan.copy.text) {
                    Ok(project) => {
                        let mut document = Document::new(project);
                        document.mark_unsaved();
                        // Whatever was being opened must not replace it.
                        app.dialogs.clear();
                        app.start(document, orphan.copy.origin.clone());
                        app.recovery
                            .iter_mut()
                            .zip([orphan])
                            .for_each(|(recovery, orphan)| recovery.adopt(orphan));
                        app.workspace
                            .notices
                            .post(Tone::Good, "Your work is back. Save it to keep it.");
                    }
                    Err(error) => app.open_dialog(Question::message(
                        "The copy could not be read",
                        error.to_string(),
                    )),
                },
                2 => orphan.discard().map_or((), |()| app.offer_recovery()),
                _ => {}
            },
        ));
    }
}
