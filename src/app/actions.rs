//! When each command can be used, and what it does.

use egui::{Event, Key, Theme, Vec2, ViewportCommand};

use super::analysis::Task;
use super::commands::{self, Command};
use super::dialogs::{CommandPalette, SettingsDialog, ShortcutSheet};
use super::document::Document;
use super::edit::{self, Axis};
use super::{App, Screen, drawing, files, inspect, transfer};
use crate::diagram::Part;
use crate::model::Project;

const ZOOM_STEP: f32 = 1.3;

impl App {
    pub(super) fn enabled(&self, command: Command) -> bool {
        use Command::*;
        let (workspace, document) = (&self.workspace, &self.workspace.document);
        let (project, selection) = (document.project(), &workspace.selection);
        let count = |kind: fn(&&Part) -> bool| selection.iter().filter(kind).count();
        match command {
            New | Open | Import | Settings | Quit | DarkTheme | Palette | Shortcuts => true,
            _ if self.screen == Screen::Start => false,
            Undo => document.undo_name().is_some(),
            Redo => document.redo_name().is_some(),
            Delete | FitSelection => !selection.is_empty(),
            Cut | Copy | Duplicate | ArrangeSelection | Fold => {
                selection.iter().any(|part| part.owner().is_some())
            }
            Rename => workspace
                .selected()
                .is_some_and(|part| part.owner().is_some()),
            AddLocation | AddVariable => self.component_at_hand().is_some(),
            MakeInitial => {
                matches!(workspace.selected(), Some(Part::Location(c, l)) if !project.components[c].initial.contains(&project.components[c].locations[l]))
            }
            AlignRow | AlignColumn => {
                count(|part| matches!(part, Part::Component(_) | Part::Location(..))) > 1
            }
            Straighten => count(|part| matches!(part, Part::Transition(..))) > 0,
            SelectAll | AddRisk | Matrix | ArrangeBoxes | ArrangeAll | FoldAll | Synthesise
            | Check | Suggest => !project.components.is_empty(),
            Another | ClearRules => !project.rules.is_empty(),
            Export | Simulate | ShowGame => !project.components.is_empty(),
            SaveRun | ExportChart => self.inspector.has_run(),
            LoadRun => document.validation().system.is_some(),
            Cancel => self.analysis.is_running() || self.inspector.is_running(),
            _ => true,
        }
    }

    /// Whether the command is a switch that is on.
    pub(super) fn is_on(&self, command: Command) -> bool {
        let settings = &self.workspace.settings;
        match command {
            Command::ImpliedArrows => settings.implied_arrows,
            Command::Snap => settings.snap,
            Command::LeftPanel => settings.left_panel,
            Command::RightPanel => settings.right_panel,
            Command::DarkTheme => self.workspace.ctx.theme() == Theme::Dark,
            _ => false,
        }
    }

    pub(super) fn perform(&mut self, command: Command) {
        use Command::*;
        let only_looks = matches!(
            command,
            ZoomIn | ZoomOut | ActualSize | FitAll | FitSelection | Cancel
        );
        if !self.enabled(command) {
            return;
        }
        if !only_looks {
            self.canvas.interrupt(&mut self.workspace);
        }
        let workspace = &mut self.workspace;
        let ctx = workspace.ctx.clone();
        match command {
            New => files::once_work_is_safe(self, |app| {
                files::start(app, Document::new(Project::default()), None)
            }),
            Open => files::ask_to_open(self),
            Save => files::save(self, |_| {}),
            SaveAs => files::save_as(self, |_| {}),
            Import => transfer::ask_to_import(self),
            Export => transfer::ask_to_export(self),
            Close => files::once_work_is_safe(self, files::close),
            Settings => self.open_dialog(SettingsDialog),
            Quit => ctx.send_viewport_cmd(ViewportCommand::Close),

            Undo => workspace.travel(Document::undo),
            Redo => workspace.travel(Document::redo),
            Cut => self.cut(),
            Copy => self.copy(),
            Paste => self.paste_last(),
            Duplicate => self.duplicate(),
            Delete => drawing::delete(workspace, "Delete"),
            Rename => self.edit_selected(),
            SelectAll => drawing::select_all(workspace),
            Find => self.sidebar.find(workspace),

            AddComponent => self.add_component(),
            AddLocation => _ = self.add_location(),
            AddVariable => _ = self.add_variable(),
            MakeInitial => drawing::make_initial(workspace),
            AddRisk => self.sidebar.add_risk(workspace),
            Matrix => self.matrix_open = !self.matrix_open,
            ArrangeSelection => drawing::arrange_selection(workspace),
            ArrangeBoxes | ArrangeAll => drawing::arrange_system(workspace, command == ArrangeAll),
            AlignRow | AlignColumn => {
                let (diagram, parts) = (workspace.diagram(), workspace.selection.clone());
                workspace.edit("Align", |project| {
                    edit::align(
                        project,
                        &diagram,
                        &parts,
                        if command == AlignRow {
                            Axis::Y
                        } else {
                            Axis::X
                        },
                    )
                });
            }
            Straighten => drawing::straighten(workspace),
            Fold => drawing::fold(workspace, workspace.selected_components()),
            FoldAll => {
                drawing::fold(
                    workspace,
                    (0..workspace.project().components.len()).collect(),
                );
                workspace.camera.fit_all();
            }

            ZoomIn => workspace.camera.change_zoom(|zoom| zoom * ZOOM_STEP),
            ZoomOut => workspace.camera.change_zoom(|zoom| zoom / ZOOM_STEP),
            ActualSize => workspace.camera.change_zoom(|_| 1.0),
            FitAll => workspace.camera.fit_all(),
            FitSelection => drawing::fit_selection(workspace),
            ImpliedArrows => workspace.settings.implied_arrows ^= true,
            Snap => workspace.settings.snap ^= true,
            LeftPanel => workspace.settings.left_panel ^= true,
            RightPanel => workspace.settings.right_panel ^= true,
            DarkTheme => ctx.set_theme(if ctx.theme() == Theme::Dark {
                Theme::Light
            } else {
                Theme::Dark
            }),

            Synthesise => self.analyse(Task::Synthesise),
            Check => self.analyse(Task::Check),
            Another => self.analyse(Task::Another),
            Suggest => self.analyse(Task::Suggest),
            Cancel => {
                self.analysis.cancel();
                self.inspector.cancel();
            }
            Simulate => self.inspector.choose(super::Tab::Run, workspace),
            ShowGame => self.inspector.choose(super::Tab::Game, workspace),
            SaveRun => inspect::save_run(self),
            LoadRun => inspect::ask_to_load_run(self),
            ExportChart => inspect::export_chart(self),
            ClearRules => workspace.edit("Clear rules", |project| project.rules.clear()),

            Palette => self.open_dialog(CommandPalette::default()),
            Shortcuts => self.open_dialog(ShortcutSheet),
        }
        ctx.request_repaint();
    }

    /// Before the panels: turns shortcuts into commands. A field in use is made to hand in its text.
    pub(super) fn read_shortcuts(&mut self, ctx: &egui::Context) {
        if !self.dialogs.is_empty() {
            return;
        }
        let (typing, commands) = (self.keyboard_taken, &mut self.workspace.commands);
        let before = commands.len();
        ctx.input_mut(|input| {
            input.events.retain(|event| {
                commands::for_event(event, typing)
                    .map(|command| commands.push(command))
                    .is_none()
            })
        });
        if let Some(focused) = ctx
            .memory(|memory| memory.focused())
            .filter(|_| commands.len() > before)
        {
            ctx.memory_mut(|memory| memory.surrender_focus(focused));
        }
    }

    /// After the panels, which may have taken them: the keys that are no commands.
    pub(super) fn read_other_keys(&mut self, ctx: &egui::Context) {
        if self.keyboard_taken || self.screen == Screen::Start {
            return;
        }
        for event in ctx.input(|input| input.events.clone()) {
            match event {
                Event::Copy => self.perform(Command::Copy),
                Event::Cut => self.perform(Command::Cut),
                Event::Paste(text) => self.paste(&text),
                Event::Key {
                    key,
                    pressed: true,
                    repeat,
                    modifiers,
                    ..
                } => {
                    let direction = match key {
                        Key::ArrowLeft => Vec2::LEFT,
                        Key::ArrowRight => Vec2::RIGHT,
                        Key::ArrowUp => Vec2::UP,
                        Key::ArrowDown => Vec2::DOWN,
                        Key::Escape if !self.canvas.interrupt(&mut self.workspace) => {
                            self.workspace.selection.clear();
                            continue;
                        }
                        _ => continue,
                    };
                    self.canvas
                        .nudge(&mut self.workspace, direction, modifiers.shift, repeat);
                }
                _ => {}
            }
        }
    }
}
