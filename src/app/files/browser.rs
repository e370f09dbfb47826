//! A file dialog of our own, for systems that have none.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use egui::Ui;

use super::choice::Choice;
use super::file_name;
use crate::app::dialogs::{Dialog, Flow, buttons};
use crate::app::{App, widgets};
use crate::diagram::Tone;

const LIST_HEIGHT: f32 = 300.0;

pub(super) struct Browser {
    choice: Option<Choice>,
    /// Folders first; `None` until the folder has been read.
    entries: Option<Vec<(bool, PathBuf)>>,
    /// A name in the folder, or any path.
    typed: String,
    /// Several files, picked with Ctrl or Shift.
    picked: BTreeSet<PathBuf>,
    problem: Option<String>,
    /// The field has yet to get the keyboard.
    fresh: bool,
}

impl Browser {
    pub fn new(choice: Choice) -> Self {
        let typed = choice.request.save_as.clone().unwrap_or_default();
        Self {
            choice: Some(choice),
            entries: None,
            typed,
            picked: BTreeSet::new(),
            problem: None,
            fresh: true,
        }
    }

    fn read(&mut self, choice: &Choice) -> Vec<(bool, PathBuf)> {
        let listing = std::fs::read_dir(&choice.folder).inspect_err(|error| {
            self.problem = Some(format!("This folder cannot be read: {error}."))
        });
        let wanted = |path: &Path| {
            let (found, known) = (
                path.extension().unwrap_or_default(),
                &choice.request.extensions,
            );
            known.iter().any(|it| found.eq_ignore_ascii_case(it))
        };
        let paths = listing
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| !file_name(path).starts_with('.'));
        let mut entries: Vec<_> = paths
            .map(|path| (path.is_dir(), path))
            .filter(|(folder, path)| *folder || wanted(path))
            .collect();
        entries.sort_by_cached_key(|(folder, path)| (!folder, file_name(path).to_lowercase()));
        entries
    }

    /// The entry that was opened, if any.
    fn list(&mut self, ui: &mut Ui, saving: bool) -> Option<PathBuf> {
        let mut opened = None;
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, (folder, path)) in self.entries.iter().flatten().enumerate() {
            widgets::lazy_row(ui, widgets::ROW_HEIGHT, |ui| {
                let name = file_name(path);
                let row = widgets::list_row(
                    ui,
                    self.picked.contains(path),
                    format!("{}  {name}", if *folder { "🗀" } else { "🗋" }),
                    "",
                );
                if row.double_clicked() && self.picked.contains(path) || row.clicked() && *folder {
                    opened = Some(path.clone());
                } else if row.clicked() {
                    if saving || ui.input(|input| input.modifiers.is_none()) {
                        self.picked.clear();
                    }
                    let files = self.entries.iter().flatten().map(|(_, path)| path);
                    let anchor = files.clone().position(|file| self.picked.contains(file));
                    match anchor.filter(|_| ui.input(|input| input.modifiers.shift)) {
                        Some(at) => self
                            .picked
                            .extend(files.take(at.max(index) + 1).skip(at.min(index)).cloned()),
                        None if self.picked.remove(path) => {}
                        None => _ = self.picked.insert(path.clone()),
                    }
                    self.typed = name;
                }
            });
        }
        opened
    }

    fn name_box(&mut self, ui: &mut Ui) {
        let output = widgets::text_box(&mut self.typed, "A name, or a whole path").show(ui);
        if widgets::focus_once(ui, output, &mut self.fresh).changed() {
            (self.problem, self.picked) = (None, BTreeSet::new());
        }
    }

    fn typed_path(&self, folder: &Path) -> PathBuf {
        let typed = Path::new(self.typed.trim());
        match (typed.strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => folder.join(typed),
        }
    }
}

impl Dialog for Browser {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        let Some(mut choice) = self.choice.take() else {
            return Flow::Close;
        };
        let saving = choice.request.save_as.is_some();
        if self.entries.is_none() {
            let entries = self.read(&choice);
            entries
                .iter()
                .for_each(|(_, path)| app.fonts.cover(&path.to_string_lossy()));
            self.entries = Some(entries);
        }
        ui.set_width(520.0);
        ui.heading(choice.request.title);
        let mut target = None;
        ui.horizontal(|ui| {
            if widgets::icon(ui, "⏶", "Up one folder").clicked() {
                target = choice.folder.parent().map(PathBuf::from);
            }
            ui.add(egui::Label::new(choice.folder.to_string_lossy()).truncate());
        });
        egui::Frame::group(ui.style()).show(ui, |ui| {
            let list = widgets::up_to(LIST_HEIGHT).id_salt(&choice.folder);
            let shown = list.auto_shrink(false).show(ui, |ui| self.list(ui, saving));
            target = shown.inner.or(target.take());
        });
        self.name_box(ui);
        let mut several = ["gen", "log"].into_iter().filter(|_| !saving);
        if let Some(ending) = several.find(|ending| choice.request.extensions.contains(ending)) {
            widgets::aside(
                ui,
                format!("Shift-click or Ctrl-click to take several .{ending} files together."),
            );
        }
        if let Some(problem) = &self.problem {
            widgets::signed(ui, Tone::Bad, problem);
        }
        match buttons(
            ui,
            &[if saving { "Save" } else { "Open" }, "Cancel"],
            !self.typed.trim().is_empty(),
        ) {
            Some(0) => {
                let path = self.typed_path(&choice.folder);
                if choice.request.is_for_folder() {
                    choice.answer(app, vec![path], false);
                    return Flow::Close;
                }
                if path.is_dir() {
                    self.typed = choice.request.save_as.clone().unwrap_or_default();
                }
                (target, self.fresh) = (Some(path), true);
            }
            Some(_) => return Flow::Close,
            None => {}
        }
        match target {
            Some(folder) if folder.is_dir() => {
                choice.folder = folder;
                (self.entries, self.problem, self.picked, self.fresh) =
                    (None, None, BTreeSet::new(), true);
            }
            Some(path) if saving || path.exists() => {
                let paths = match saving || self.picked.is_empty() {
                    true => vec![path],
                    false => Vec::from_iter(self.picked.clone()),
                };
                choice.answer(app, paths, false);
                return Flow::Close;
            }
            Some(path) => self.problem = Some(format!("There is no file {}.", path.display())),
            None => {}
        }
        self.choice = Some(choice);
        Flow::Stay
    }
}
