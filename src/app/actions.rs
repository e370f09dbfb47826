//! When each command can be used, and what it does.

use egui::{Event, Key, Theme, Vec2, ViewportCommand};

use super::analysis::Task;
use super::commands::{self, Command};
use super::dialogs::{
    CommandPalette, LinkDialog, PlaceDialog, RepeatDialog, SettingsDialog, ShortcutSheet,
};
use super::document::Document;
use super::edit::{self, Role};
use super::navigation::{self, Way};
use super::panels::interlocks;
use super::{
    App, Screen, arranging, clipboard, drawing, family, files, hosting, inspect, transfer,
};
use crate::diagram::Part;
use crate::model::Project;

const ZOOM_STEP: f32 = 1.3;

impl App {
    pub(super) fn enabled(&self, command: Command) -> bool {
        use Command::*;
        let (workspace, document) = (&self.workspace, &self.workspace.document);
        let (project, selection) = (document.project(), &workspace.selection);
        let count = |kind: fn(&&Part) -> bool| selection.iter().filter(kind).count();
        let has_boxes = selection
            .iter()
            .any(|part| part.owner().is_some() || matches!(part, Part::Group(_)));
        let in_focus = document.diagram().focus().is_some();
        let at_hand = || self.canvas.component_at_hand(workspace);
        match command {
            New | Open | Import | Settings | Quit | DarkTheme | Palette | Shortcuts => true,
            _ if self.screen == Screen::Start => false,
            // In focus the places of the boxes are not the user's.
            ArrangeBoxes | ArrangeAll | FoldFamily | Fold | FoldAll | FoldGroups | Group
            | Ungroup | MakeHost | Place
                if in_focus =>
            {
                false
            }
            AlignRow | AlignColumn if in_focus => {
                count(|part| matches!(part, Part::Location(..))) > 1
            }
            Undo => document.undo_name().is_some(),
            Redo => document.redo_name().is_some(),
            Delete | FitSelection | SelectAround => !selection.is_empty(),
            Cut | Copy | Duplicate => {
                has_boxes || count(|part| matches!(part, Part::Host(_) | Part::Note(_))) > 0
            }
            MakeHost => has_boxes || count(|part| matches!(part, Part::Host(_))) > 1,
            DissolveHost => count(|part| matches!(part, Part::Host(_))) > 0,
            ArrangeSelection | Fold | Group => has_boxes,
            Ungroup => count(|part| matches!(part, Part::Group(_))) > 0,
            FoldGroups => !document.diagram().groups.is_empty(),
            Rename => workspace
                .selected()
                .is_some_and(|part| !matches!(part, Part::Arrow(..))),
            RenameEverywhere => workspace.open_relabelling().is_some(),
            AddLocation | AddVariable | AddTransition => at_hand().is_some(),
            AddWait => at_hand().is_some_and(|c| !project.components[c].transitions.is_empty()),
            Repeat => family::can_repeat(workspace),
            MakeFamily => !family::copies(workspace).is_empty(),
            TakeOut => family::member(workspace).is_some(),
            FoldFamily => family::at_hand(workspace).is_some(),
            AddInterlock => document.diagram().network.labels().len() > 0,
            InterlockBoxes => !document.diagram().network.interlocks.is_empty(),
            AddArrow => project.components.len() > 1,
            Focus => in_focus || at_hand().is_some(),
            MakeInitial => {
                matches!(workspace.selected(), Some(Part::Location(c, l)) if project.components[c].initial != [project.components[c].locations[l].as_str()])
            }
            Initial | Final => count(|part| matches!(part, Part::Location(..))) > 0,
            Uncontrollable | Straighten => count(|part| matches!(part, Part::Transition(..))) > 0,
            Requirement => !workspace.selected_components().is_empty(),
            AlignRow | AlignColumn => {
                count(|part| {
                    !matches!(part, Part::Transition(..) | Part::Arrow(..) | Part::Wait(_))
                }) > 1
            }
            SelectAll | AddRisk | Matrix | ArrangeBoxes | ArrangeAll | FoldAll | Synthesise
            | Check | Suggest | Export | Scan | Simulate | ShowGame => {
                !project.components.is_empty()
            }
            Another => !project.rules.is_empty(),
            ClearRules => !project.rules.is_empty() || !project.waits.is_empty(),
            SaveRun | ExportChart => self.inspector.has_run(),
            LoadRun | Place => document.latest_validation().system.is_some(),
            Cancel => self.analysis.is_running() || self.inspector.is_running(),
            _ => true,
        }
    }

    /// Whether the command is a switch that is on.
    pub(super) fn is_on(&self, command: Command) -> bool {
        let workspace = &self.workspace;
        let settings = &workspace.settings;
        match command {
            Command::Initial => drawing::all_have(workspace, Role::Initial),
            Command::Final => drawing::all_have(workspace, Role::Final),
            Command::Uncontrollable => drawing::all_are_uncontrollable(workspace),
            Command::Requirement => drawing::all_are_requirements(workspace),
            Command::EveryoneInforms => workspace.document.project().everyone_informs,
            Command::AllowWaits => workspace.document.project().allow_waits,
            Command::Focus => workspace.document.diagram().focus().is_some(),
            Command::Minimap => settings.minimap,
            Command::ImpliedArrows => settings.implied_arrows,
            Command::Interlocks => self.interlocks.open,
            Command::InterlockBoxes => interlocks::are_boxed(workspace),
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
            Export => self.open_dialog(transfer::ExportDialog::new(self)),
            Close => files::once_work_is_safe(self, files::close),
            Settings => self.open_dialog(SettingsDialog),
            Quit => ctx.send_viewport_cmd(ViewportCommand::Close),

            Undo => workspace.travel(Document::undo),
            Redo => workspace.travel(Document::redo),
            Cut => clipboard::cut(self),
            Copy => clipboard::copy(self),
            Paste => clipboard::paste_last(self),
            Duplicate => clipboard::duplicate(self),
            Delete => drawing::delete(workspace, "Delete"),
            Rename => self.canvas.edit_selected(workspace),
            RenameEverywhere => drawing::rename_everywhere(workspace),
            Find => self.sidebar.find(workspace),
            SelectAll => navigation::select_all(workspace),
            SelectNext => self.canvas.walk(workspace, Way::Next),
            SelectPrevious => self.canvas.walk(workspace, Way::Previous),
            SelectInside => self.canvas.walk(workspace, Way::Inside),
            SelectAround => self.canvas.walk(workspace, Way::Around),

            AddComponent => self
                .canvas
                .add_component(workspace, self.canvas.spot(workspace)),
            AddLocation => _ = self.canvas.add_location_at_hand(workspace),
            AddTransition => {
                if let Some(c) = self.canvas.component_at_hand(workspace) {
                    self.open_dialog(LinkDialog::transition(&self.workspace, c));
                }
            }
            AddArrow => self.open_dialog(LinkDialog::arrow(&self.workspace)),
            AddVariable => _ = self.canvas.add_variable(workspace),
            AddRisk => self.sidebar.add_risk(workspace),
            AddDefinition => self.sidebar.add_definition(workspace),
            AddWait => _ = self.canvas.add_wait(workspace),
            AddInterlock => self.interlocks.add(),
            AddNote => self.canvas.add_note(workspace),
            Repeat => {
                let components = workspace.selected_components();
                if let Some(proposal) = edit::Repeat::propose(&workspace.project(), &components) {
                    self.open_dialog(RepeatDialog::new(proposal));
                }
            }
            MakeFamily => family::unite(workspace),
            TakeOut => _ = family::take_out(workspace),
            FoldFamily => _ = family::fold(workspace),
            MakeInitial => drawing::make_initial(workspace),
            Initial => drawing::toggle_role(workspace, Role::Initial),
            Final => drawing::toggle_role(workspace, Role::Final),
            Uncontrollable => drawing::toggle_uncontrollable(workspace),
            Requirement => drawing::toggle_requirement(workspace),
            Matrix => self.matrix_open = !self.matrix_open,
            MakeHost => self.canvas.add_host(workspace),
            DissolveHost => hosting::dissolve(workspace),
            Place => self.open_dialog(PlaceDialog::new(&self.workspace)),
            EveryoneInforms => {
                workspace.edit("Set arrows", |project| project.everyone_informs ^= true)
            }

            ArrangeSelection => arranging::arrange_selection(workspace),
            ArrangeBoxes | ArrangeAll => {
                arranging::arrange_system(workspace, command == ArrangeAll)
            }
            AlignRow => arranging::align(workspace, Vec2::Y),
            AlignColumn => arranging::align(workspace, Vec2::X),
            Straighten => arranging::straighten(workspace),
            Group => self.canvas.add_group(workspace),
            Ungroup => arranging::ungroup(workspace),
            Fold => arranging::fold_selection(workspace),
            FoldAll => arranging::fold_all(workspace),
            FoldGroups => arranging::fold_all_groups(workspace),

            ZoomIn => workspace.camera.change_zoom(|zoom| zoom * ZOOM_STEP),
            ZoomOut => workspace.camera.change_zoom(|zoom| zoom / ZOOM_STEP),
            ActualSize => workspace.camera.change_zoom(|_| 1.0),
            FitAll => workspace.camera.fit_all(),
            FitSelection => navigation::fit_selection(workspace),
            Focus => {
                let focus = workspace.document.diagram().focus();
                workspace.set_focus(
                    self.canvas
                        .component_at_hand(workspace)
                        .filter(|&c| Some(c) != focus),
                );
            }
            Minimap => workspace.settings.minimap ^= true,
            ImpliedArrows => workspace.settings.implied_arrows ^= true,
            Interlocks => self.interlocks.open ^= true,
            InterlockBoxes => interlocks::toggle_boxes(workspace),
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
            Scan => self.open_dialog(inspect::ScanDialog::new(self)),
            SaveRun => inspect::save_run(self),
            LoadRun => inspect::ask_to_load_run(self),
            ExportChart => inspect::export_chart(self),
            AllowWaits => workspace.edit("Allow or forbid waits", |project| {
                project.allow_waits ^= true
            }),
            ClearRules => workspace.edit("Clear rules", |project| {
                project.rules.clear();
                project.waits.clear();
            }),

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

    /// Escape leaves one thing at a time, the latest first.
    fn step_back(&mut self) {
        let workspace = &mut self.workspace;
        if self.canvas.interrupt(workspace)
            || std::mem::take(&mut self.matrix_open)
            || self.inspector.step_back(workspace)
        {
            return;
        }
        if workspace.document.diagram().focus().is_some() {
            workspace.set_focus(None);
        } else {
            workspace.selection.clear();
        }
    }

    /// After the panels, which may have taken them: the keys that are no commands.
    pub(super) fn read_other_keys(&mut self, ctx: &egui::Context) {
        if self.keyboard_taken || self.screen == Screen::Start {
            // A cell of the matrix may have had the keyboard.
            self.matrix_open &=
                !(self.matrix_has_keyboard && ctx.input(|input| input.key_pressed(Key::Escape)));
            return;
        }
        for event in ctx.input(|input| input.events.clone()) {
            match event {
                Event::Copy => self.perform(Command::Copy),
                Event::Cut => self.perform(Command::Cut),
                Event::Paste(text) => clipboard::paste(self, &text),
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
                        Key::Escape => {
                            self.step_back();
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
