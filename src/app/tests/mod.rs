//! Tests that use the whole window through kittest, with pointer and keys as a user would.

mod clipboard;
mod drawing;
mod failures;
mod families;
mod files;
mod game;
mod hosts;
mod interlocks;
mod keyboard;
mod language;
mod large;
mod monkey;
mod panels;
mod reasons;
mod results;
mod runs;
mod scan;
mod transfer;
mod waits;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::App;
use super::document::Document;
use super::settings::Settings;
use super::workspace::Workspace;
use crate::diagram::Part;
use crate::model::Project;
use crate::testing::TWO_WORKERS;

const IDLE: Part = Part::Location(0, 0);
const BUSY: Part = Part::Location(0, 1);
const START_LEFT: Part = Part::Transition(0, 1);
const LEFT: Part = Part::Component(0);
const RIGHT: Part = Part::Component(1);

/// The two workers, who must both keep starting, with no rules yet.
fn workers() -> Project {
    Project {
        rules: Vec::new(),
        keep_alive: vec!["startL".into(), "startR".into()],
        ..Project::from_ron(TWO_WORKERS).unwrap()
    }
}

struct Window {
    harness: Harness<'static, App>,
}

impl Window {
    /// At the start screen.
    fn new(recovery_folder: Option<&Path>) -> Self {
        let (settings, folder) = (
            Settings {
                built_in_file_dialog: true,
                ..Settings::default()
            },
            recovery_folder.map(PathBuf::from),
        );
        let builder = Harness::builder()
            .with_size([1440.0, 900.0])
            .with_step_dt(0.04)
            .with_max_steps(60);
        Self {
            harness: builder.build_eframe(|context| App::new(&context.egui_ctx, settings, folder)),
        }
    }

    fn with(project: Project) -> Self {
        let mut window = Self::new(None);
        super::files::start(window.app(), Document::new(project), None);
        window.rest();
        window
    }

    /// With the result of a key such as F5.
    fn after(key: Key, project: Project) -> Self {
        let mut window = Self::with(project);
        window.key_and_wait(key);
        window
    }

    fn opening(path: &Path, recovery_folder: Option<&Path>) -> Self {
        let mut window = Self::new(recovery_folder);
        super::files::open(window.app(), vec![path.to_owned()]);
        window.wait();
        window
    }

    fn app(&mut self) -> &mut App {
        self.harness.state_mut()
    }

    fn workspace(&self) -> &Workspace {
        &self.harness.state().workspace
    }

    fn is_valid(&self) -> bool {
        self.workspace().document.validation().system.is_some()
    }

    fn project(&self) -> Arc<Project> {
        self.workspace().project()
    }

    fn selection(&self) -> Vec<Part> {
        self.workspace().selection.iter().copied().collect()
    }

    /// Until the window asks for no more frames.
    fn rest(&mut self) {
        self.harness.run_ok();
    }

    /// Until the background work is done too.
    fn wait(&mut self) {
        let deadline = Instant::now() + Duration::from_secs(300);
        loop {
            self.rest();
            if !self.app().analysis.is_running()
                && !self.app().inspector.is_running()
                && !self.says("Opening ")
            {
                return self.rest();
            }
            assert!(Instant::now() < deadline, "the work never ends");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn says(&self, text: &str) -> bool {
        self.harness
            .query_all_by_label_contains(text)
            .next()
            .is_some()
    }

    /// On the screen.
    fn rect(&self, part: Part) -> Rect {
        let workspace = self.workspace();
        workspace.camera.to_screen() * workspace.diagram().frame_of(part).unwrap()
    }

    /// Where to grab a part to select or move it.
    fn grip(&self, part: Part) -> Pos2 {
        let rect = self.rect(part);
        if matches!(part, Part::Component(_)) {
            rect.center_top() + vec2(0.0, 17.0 * self.workspace().camera.zoom())
        } else {
            rect.center()
        }
    }

    fn rim(&self, part: Part) -> Pos2 {
        self.rect(part).center_bottom()
    }

    /// A point along a transition.
    fn along(&self, c: usize, t: usize, share: f32) -> Pos2 {
        let workspace = self.workspace();
        workspace.camera.to_screen()
            * workspace.diagram().components[c]
                .curve(t)
                .unwrap()
                .at(share)
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool, modifiers: Modifiers) {
        self.harness.event(Event::PointerMoved(pos));
        self.harness.event_modifiers(
            Event::PointerButton {
                pos,
                button,
                pressed,
                modifiers,
            },
            modifiers,
        );
    }

    fn click_with(&mut self, at: Pos2, button: PointerButton, modifiers: Modifiers) {
        self.button(at, button, true, modifiers);
        self.button(at, button, false, modifiers);
        self.rest();
    }

    fn click_at(&mut self, at: Pos2) {
        self.click_with(at, PointerButton::Primary, Modifiers::NONE);
    }

    fn click_on_diagram(&mut self, at: Pos2) {
        self.click_at(self.workspace().camera.to_screen() * at);
    }

    fn click(&mut self, part: Part) {
        self.click_at(self.grip(part));
    }

    fn shift_click(&mut self, part: Part) {
        self.click_with(self.grip(part), PointerButton::Primary, Modifiers::SHIFT);
    }

    fn double_click(&mut self, pos: Pos2) {
        self.harness.hover_at(pos);
        for pressed in [true, false, true, false] {
            self.harness.event(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.rest();
    }

    /// Presses and moves, and keeps the button down.
    fn hold(&mut self, from: Pos2, to: Pos2) {
        self.button(from, PointerButton::Primary, true, Modifiers::NONE);
        self.harness.hover_at(from.lerp(to, 0.5));
        self.harness.hover_at(to);
        self.rest();
    }

    fn let_go(&mut self, at: Pos2) {
        self.button(at, PointerButton::Primary, false, Modifiers::NONE);
        self.rest();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.hold(from, to);
        self.let_go(to);
    }

    fn drag_by(&mut self, from: Pos2, by: Vec2) {
        self.drag(from, from + by);
    }

    fn key(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.rest();
    }

    fn ctrl(&mut self, key: Key) {
        self.chord(Modifiers::COMMAND, key);
    }

    fn write(&mut self, text: &str) {
        self.harness.event(Event::Text(text.to_owned()));
        self.rest();
    }

    fn enter(&mut self, text: &str) {
        self.write(text);
        self.key(Key::Enter);
    }

    /// Points at the last widget with this label.
    fn point_at(&mut self, label: &str) -> Pos2 {
        let at = self
            .harness
            .get_all_by_label(label)
            .last()
            .unwrap()
            .rect()
            .center();
        self.harness.hover_at(at);
        self.rest();
        at
    }

    fn press(&mut self, label: &str) {
        let at = self.point_at(label);
        self.click_at(at);
    }

    /// Checks that one undo gives `before`, and that redo comes back.
    #[track_caller]
    fn assert_one_step_from(&mut self, before: &Project) {
        let after = self.project();
        assert_ne!(*after, *before);
        self.ctrl(Key::Z);
        assert_eq!(*self.project(), *before);
        self.ctrl(Key::Y);
        assert_eq!(self.project(), after);
    }
}
