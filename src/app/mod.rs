//! The window. [`App`] only ties its parts together; what they share is the [`Workspace`].

mod actions;
mod ahead;
mod analysis;
mod arranging;
mod camera;
mod canvas;
mod chrome;
mod clipboard;
mod commands;
mod dialogs;
mod document;
mod drawing;
mod edit;
mod family;
mod files;
mod fonts;
mod hosting;
mod inspect;
mod job;
mod launch;
mod navigation;
mod notices;
mod offer;
mod panels;
mod settings;
mod theme;
mod transfer;
mod typeahead;
mod widgets;
mod workspace;

#[cfg(test)]
mod tests;

use std::path::PathBuf;

use egui::{CentralPanel, Frame, Id, Margin, Panel, Ui};

use self::analysis::{Analysis, Task};
use self::canvas::{Canvas, Click};
use self::chrome::Room;
use self::dialogs::{Dialog, Question};
use self::files::OpenFile;
use self::fonts::Fonts;
use self::inspect::{Inspector, Tab};
pub use self::launch::Offscreen;
pub use self::launch::run;
use self::panels::interlocks::InterlockTable;
use self::panels::{Sidebar, matrix, problems};
use self::settings::Settings;
use self::typeahead::Typeahead;
use self::workspace::Workspace;
use crate::diagram::Overlay;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Screen {
    Start,
    Editor,
}

pub(crate) struct App {
    workspace: Workspace,
    screen: Screen,
    canvas: Canvas,
    sidebar: Sidebar,
    interlocks: InterlockTable,
    matrix_open: bool,
    matrix_has_keyboard: bool,
    analysis: Analysis,
    inspector: Inspector,
    dialogs: Vec<(Id, Box<dyn Dialog>)>,
    fonts: Fonts,
    file: OpenFile,
    /// What was last copied here.
    copied: Option<String>,
    /// At the end of the last frame a field, a menu or a dialog had the keyboard.
    keyboard_taken: bool,
    typeahead: Typeahead,
    room: Room,
}

impl App {
    /// Copies of unsaved work go in `recovery_folder`.
    fn new(ctx: &egui::Context, settings: Settings, recovery_folder: Option<PathBuf>) -> Self {
        theme::install(ctx);
        let mut fonts = Fonts::install(ctx);
        settings
            .recent
            .iter()
            .for_each(|path| fonts.cover(&path.to_string_lossy()));
        Self {
            workspace: Workspace::new(ctx.clone(), settings),
            screen: Screen::Start,
            canvas: Canvas::default(),
            sidebar: Sidebar::default(),
            interlocks: InterlockTable::default(),
            matrix_open: false,
            matrix_has_keyboard: false,
            analysis: Analysis::default(),
            inspector: Inspector::default(),
            dialogs: Vec::new(),
            fonts,
            file: OpenFile::new(ctx, recovery_folder),
            copied: None,
            keyboard_taken: false,
            typeahead: Typeahead::default(),
            room: Room::default(),
        }
    }

    fn open_dialog(&mut self, dialog: impl Dialog + 'static) {
        let id = Id::new(("dialog", std::any::type_name_of_val(&dialog)));
        self.dialogs.push((id, Box::new(dialog)));
        self.workspace.ctx.request_repaint();
    }

    /// Opens a message.
    fn tell(&mut self, title: impl Into<String>, text: impl Into<String>) {
        self.open_dialog(Question::new(title, text, &["OK"], |_, _| {}));
    }

    /// Drops all that was about the last document.
    fn forget_views(&mut self) {
        self.sidebar = Sidebar::default();
        self.interlocks = InterlockTable::default();
        self.matrix_open = false;
        self.analysis.forget();
        self.inspector = Inspector::default();
    }

    fn frame(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        self.fonts.update(&ctx);
        self.read_shortcuts(&ctx);
        self.analysis.update(&mut self.workspace);
        self.inspector.update(
            &mut self.workspace,
            &mut self.analysis,
            !self.keyboard_taken,
        );

        let bar = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(8, 6));
        Panel::top("top")
            .frame(bar)
            .show(ui, |ui| chrome::top_bar(self, ui));
        let backdrop = Frame::NONE.fill(theme::colour(theme::palette(&ctx).canvas));
        match self.screen {
            Screen::Start => {
                _ = CentralPanel::default()
                    .frame(backdrop)
                    .show(ui, |ui| chrome::start_screen(self, ui))
            }
            Screen::Editor => {
                self.panels(ui);
                CentralPanel::default()
                    .frame(backdrop)
                    .show(ui, |ui| self.centre(ui));
            }
        }
        dialogs::show(self, &ctx);

        self.read_other_keys(&ctx);
        for command in std::mem::take(&mut self.workspace.commands) {
            self.perform(command);
        }
        files::mind_files(self, &ctx);
        self.matrix_has_keyboard = matrix::has_keyboard(&ctx);
        self.workspace.end_frame();
        self.keyboard_taken = ctx.egui_wants_keyboard_input()
            || ctx.any_popup_open()
            || self.canvas.is_editing()
            || !self.dialogs.is_empty();
    }

    fn panels(&mut self, ui: &mut Ui) {
        let frame = |x, y| Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(x, y));
        let (side, line) = (frame(12, 6), frame(12, 2));
        Panel::bottom("status")
            .frame(line)
            .show(ui, |ui| chrome::status_line(self, ui));
        self.room
            .adapt(ui.available_width(), &mut self.workspace.settings);
        let widest = (0.4 * ui.available_width()).clamp(300.0, 620.0);
        if self.workspace.settings.left_panel {
            let panel = Panel::left("model")
                .frame(side)
                .default_size(290.0)
                .size_range(290.0..=widest);
            panel.show(ui, |ui| self.sidebar.show(ui, &mut self.workspace));
        }
        if self.workspace.settings.right_panel {
            Panel::right("results")
                .frame(side)
                .default_size(300.0)
                .size_range(260.0..=widest)
                .show(ui, |ui| self.right_panel(ui));
        }
        self.inspector.bottom(ui, &mut self.workspace);
        self.interlocks.show(ui, &mut self.workspace);
        matrix::show(
            &ui.ctx().clone(),
            &mut self.workspace,
            &mut self.matrix_open,
        );
    }

    fn right_panel(&mut self, ui: &mut Ui) {
        let document = &self.workspace.document;
        if !document.latest_validation().problems.is_empty()
            && !document.project().components.is_empty()
        {
            let frame = Frame::NONE.inner_margin(Margin::symmetric(0, 4));
            Panel::bottom("problems").frame(frame).show(ui, |ui| {
                problems::show(ui, &mut self.workspace, &mut self.sidebar)
            });
        }
        self.inspector.side(ui, &mut self.workspace);
        if self.inspector.tab() == Tab::Results {
            self.analysis.show(ui, &mut self.workspace);
        }
    }

    /// All that is shown on the diagram, apart from the selection and what is pointed at.
    fn overlay(&self) -> Overlay {
        let mut overlay = Overlay {
            asks_why: true,
            hide_implied: !self.workspace.settings.implied_arrows,
            ..Overlay::default()
        };
        match self.inspector.tab() {
            Tab::Results => self.analysis.mark(&self.workspace, &mut overlay),
            Tab::Run | Tab::Game => self.inspector.mark(&self.workspace, &mut overlay),
        }
        problems::mark(&self.workspace, &mut overlay);
        overlay
    }

    fn centre(&mut self, ui: &mut Ui) {
        let overlay = self.overlay();
        let canvas = self.canvas.show(ui, &mut self.workspace, overlay);
        canvas.context_menu(|ui| chrome::context_menu(self, ui));
        match self.canvas.take_click() {
            Some(Click::SuggestedArrow) => self.analysis.accept_suggestion(&mut self.workspace),
            Some(Click::Badge(part)) => match problems::of_part(&self.workspace, part) {
                Some((tone, text)) => self.workspace.notices.post(tone, text),
                None => self.analysis.explain_mark(&self.workspace, part),
            },
            Some(Click::Why(wait, reason)) => {
                self.analysis.ask(analysis::Request::WhyWait(wait, reason))
            }
            Some(Click::LongWait(wait)) => {
                self.inspector.choose(Tab::Results, &mut self.workspace);
                self.analysis.lead_to_wait(wait);
            }
            Some(Click::Legend) => self.sidebar.show_definitions(&mut self.workspace),
            None => {}
        }
        self.workspace.notices.show(ui.ctx(), canvas.rect);
    }

    fn analyse(&mut self, task: Task) {
        self.inspector.choose(Tab::Results, &mut self.workspace);
        self.analysis.start(task, &mut self.workspace);
    }
}
