//! Opening files, examples and recovered work. Reading and layout happen off the window's thread.

use std::path::PathBuf;

use super::{
    FileRequest, ImportDialog, Origin, Recovery, choose_files, contents_of, document_name,
    file_name, name_of, once_work_is_safe, start,
};
use crate::app::dialogs::Question;
use crate::app::document::Document;
use crate::app::{App, widgets};
use crate::control::Control;
use crate::diagram::Tone;
use crate::examples::{self, Example};
use crate::import::{EXTENSIONS, Options, import_files, is_foreign, is_generator};
use crate::model::{LoadError, Loaded, Project};

/// With its file, and what was assumed, renamed or dropped.
type Opened = (Document, Option<Origin>, Vec<String>);

/// `None` if the files can be read in several ways, so that the user has to be asked.
fn read(paths: &[PathBuf], control: &Control) -> Result<Option<Opened>, LoadError> {
    if let Some(path) = paths.iter().find(|path| !is_foreign(path)) {
        let contents = contents_of(path);
        let loaded = Loaded::open(path)?;
        let origin = Origin {
            contents,
            ..Origin::new(path, loaded.has_comments())
        };
        let name = file_name(path);
        let others = format!("A window holds one project, so only {name} was opened.");
        let notes = (loaded.assumption.into_iter()).chain((paths.len() > 1).then_some(others));
        return Ok(Some((
            Document::new(loaded.project),
            Some(origin),
            notes.collect(),
        )));
    }
    let imported = import_files(paths, &Options::default(), control)?;
    let is_ambiguous = !imported.offers.is_empty() || paths.len() > 1 && is_generator(&paths[0]);
    // Until it is changed it is no work to lose: the same files give it again.
    Ok((!is_ambiguous).then(|| (Document::new(imported.project), None, imported.notes)))
}

/// The old document stays until the new one is ready. If `work` gives none, the user is asked how to read `paths`.
fn open_with(
    app: &mut App,
    name: String,
    paths: Vec<PathBuf>,
    work: impl FnOnce(&Control) -> Result<Option<Opened>, String> + Send + 'static,
) {
    let text = format!("Opening {name}…");
    app.busy_with(
        text,
        Control::default(),
        work,
        move |app, read| match read {
            Ok(Some((document, origin, notes))) => {
                start(app, document, origin);
                let notes = Vec::from_iter(notes.iter().map(|note| widgets::sentence(note)));
                if !notes.is_empty() {
                    app.tell(format!("About {name}"), notes.join("\n\n"));
                }
            }
            Ok(None) => app.open_dialog(ImportDialog::new(app, paths, false)),
            Err(cause) => app.tell(format!("{name} could not be opened"), cause),
        },
    );
}

/// One project, or files of other tools to import together. Unsaved work is not asked about.
pub(in crate::app) fn open(app: &mut App, paths: Vec<PathBuf>) {
    if !paths.is_empty() {
        open_with(app, name_of(&paths), paths.clone(), move |control| {
            read(&paths, control).map_err(|error| error.to_string())
        });
    }
}

pub(in crate::app) fn ask_to_open(app: &mut App) {
    let extensions = ["ron"].into_iter().chain(EXTENSIONS);
    let request = FileRequest::open("Open", "Projects and models", extensions);
    choose_files(app, request, |app, paths| {
        once_work_is_safe(app, |app| open(app, paths))
    });
}

pub(in crate::app) fn open_example(app: &mut App, example: &'static Example, size: Option<usize>) {
    let build = move |_: &Control| {
        let project = examples::named(example.name, size).map_err(|error| error.to_string())?;
        Ok(Some((Document::new(project), None, Vec::new())))
    };
    once_work_is_safe(app, move |app| {
        open_with(app, example.title.to_owned(), Vec::new(), build)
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
                    if let Some(recovery) = &mut app.file.recovery {
                        recovery.adopt(orphan);
                    }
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
