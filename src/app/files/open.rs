//! Opening files, examples and recovered work. Reading and layout happen off the window's thread.

use std::path::PathBuf;

use egui::Ui;

use super::{
    FileRequest, ImportDialog, Origin, Recovery, choose_files, contents_of, document_name,
    file_name, name_of, once_work_is_safe, start,
};
use crate::app::dialogs::{Dialog, Flow, Question};
use crate::app::document::Document;
use crate::app::job::{Job, Update};
use crate::app::{App, widgets};
use crate::control::Control;
use crate::diagram::Tone;
use crate::examples::{self, Example};
use crate::import::{EXTENSIONS, Options, import_files, is_foreign, is_generator};
use crate::model::{LoadError, Loaded, Project};

struct Opened {
    document: Document,
    origin: Option<Origin>,
    /// What was assumed, renamed or dropped.
    notes: Vec<String>,
    /// Files that can be read in several ways, so that the user has to be asked.
    ambiguous: Vec<PathBuf>,
}

fn read(paths: &[PathBuf], control: &Control) -> Result<Opened, LoadError> {
    if let Some(path) = paths.iter().find(|path| !is_foreign(path)) {
        let contents = contents_of(path);
        let loaded = Loaded::open(path)?;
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
            ambiguous: Vec::new(),
        });
    }
    let imported = import_files(paths, &Options::default(), control)?;
    let is_ambiguous = !imported.offers.is_empty() || paths.len() > 1 && is_generator(&paths[0]);
    // Until it is changed it is no work to lose: the same files give it again.
    Ok(Opened {
        document: Document::new(imported.project),
        origin: None,
        notes: imported.notes,
        ambiguous: if is_ambiguous {
            paths.to_vec()
        } else {
            Vec::new()
        },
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
            Some(Update::Done(Ok(opened))) if !opened.ambiguous.is_empty() => {
                let dialog = ImportDialog::new(app, opened.ambiguous, false);
                app.open_dialog(dialog);
            }
            Some(Update::Done(Ok(Opened {
                document,
                origin,
                notes,
                ..
            }))) => {
                start(app, document, origin);
                if !notes.is_empty() {
                    app.tell(
                        format!("About {}", self.name),
                        notes
                            .iter()
                            .map(|note| widgets::sentence(note))
                            .collect::<Vec<_>>()
                            .join("\n\n"),
                    );
                }
            }
            Some(Update::Done(Err(cause)) | Update::Failed(cause)) => {
                app.tell(format!("{} could not be opened", self.name), cause)
            }
            Some(Update::Interim(_)) | None => return Flow::Stay,
        }
        Flow::Close
    }
}

fn open_with(
    app: &mut App,
    name: String,
    work: impl FnOnce(&Control) -> Result<Opened, String> + Send + 'static,
) {
    app.open_dialog(Opening {
        name,
        job: Job::spawn(&app.workspace.ctx, Control::default(), |control, _| {
            work(control)
        }),
    });
}

/// One project, or files of other tools to import together. Unsaved work is not asked about.
pub(in crate::app) fn open(app: &mut App, paths: Vec<PathBuf>) {
    if !paths.is_empty() {
        open_with(app, name_of(&paths), move |control| {
            read(&paths, control).map_err(|error| error.to_string())
        });
    }
}

pub(in crate::app) fn ask_to_open(app: &mut App) {
    let extensions = ["ron"].into_iter().chain(EXTENSIONS).collect();
    let request = FileRequest {
        title: "Open".to_owned(),
        kind: "Projects and models",
        extensions,
        save_as: None,
    };
    choose_files(app, request, |app, paths| {
        once_work_is_safe(app, |app| open(app, paths))
    });
}

pub(in crate::app) fn open_example(app: &mut App, example: &'static Example, size: Option<usize>) {
    let build = move |_: &Control| {
        let project = examples::named(example.name, size).map_err(|error| error.to_string())?;
        Ok(Opened {
            document: Document::new(project),
            origin: None,
            notes: Vec::new(),
            ambiguous: Vec::new(),
        })
    };
    once_work_is_safe(app, move |app| {
        open_with(app, example.title.to_owned(), build)
    });
}

/// Asks once for each change that another program makes to the file.
pub(super) fn offer_reload(app: &mut App) {
    let Some(origin) = app.file.origin.clone().filter(Origin::changed_on_disk) else {
        return;
    };
    let contents = contents_of(&origin.path);
    if std::mem::replace(&mut app.file.declined_reload, contents) == contents {
        return;
    }
    let title = format!("{} has changed on disk", document_name(app));
    let (text, answers, reload): (_, &[_], _) = if app.workspace.document.is_modified() {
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
    app.open_dialog(Question::new(title, text, answers, move |app, answer| {
        if answer == reload {
            open(app, vec![origin.path]);
        }
    }));
}

/// Offers back the latest work that a window left behind. What is not taken is offered again next time.
pub(in crate::app) fn offer_recovery(app: &mut App) {
    let Some(orphan) = app.file.recovery.as_ref().and_then(Recovery::find_orphan) else {
        return;
    };
    let text = format!(
        "Giveway ended before {} was saved. A copy was kept.",
        orphan.name()
    );
    app.open_dialog(Question::new(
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
                    start(app, document, orphan.copy.origin.clone());
                    app.file
                        .recovery
                        .iter_mut()
                        .zip([orphan])
                        .for_each(|(recovery, orphan)| recovery.adopt(orphan));
                    app.workspace
                        .notices
                        .post(Tone::Good, "Your work is back. Save it to keep it.");
                }
                Err(error) => app.tell("The copy could not be read", error.to_string()),
            },
            2 => orphan.discard().map_or((), |()| offer_recovery(app)),
            _ => {}
        },
    ));
}
