//! Starts the editor: in a window, or with none for measuring.

use std::path::PathBuf;

use egui::{Event, Pos2, RawInput, Rect, Ui, ViewportBuilder};

use super::document::Document;
use super::settings::Settings;
use super::{App, chrome, files};
use crate::diagram::Part;
use crate::model::Project;

const APP_ID: &str = "giveway";
const SETTINGS_KEY: &str = "settings";
const WINDOW_SIZE: [f32; 2] = [1440.0, 900.0];

/// Opens the window, and returns when it is closed.
///
/// # Errors
/// If the file does not exist, or no window can be opened.
pub fn run(file: Option<PathBuf>) -> Result<(), String> {
    if let Some(path) = &file {
        std::fs::metadata(path).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    let viewport = ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_title("Giveway")
        .with_inner_size(WINDOW_SIZE)
        .with_min_inner_size([860.0, 540.0]);
    let viewport = viewport
        .with_drag_and_drop(true)
        .with_icon(chrome::icon(256).unwrap_or_default());
    let options = eframe::NativeOptions {
        viewport,
        renderer: eframe::Renderer::Glow,
        ..Default::default()
    };
    let create = |context: &eframe::CreationContext<'_>| {
        let settings = context
            .storage
            .and_then(|storage| eframe::get_value(storage, SETTINGS_KEY))
            .unwrap_or_default();
        let mut app = App::new(
            &context.egui_ctx,
            settings,
            eframe::storage_dir(APP_ID).map(|folder| folder.join("recovery")),
        );
        files::open(&mut app, file.into_iter().collect());
        files::offer_recovery(&mut app);
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    eframe::run_native(APP_ID, options, Box::new(create)).map_err(|error| {
        let cause = match error {
            eframe::Error::WinitEventLoop(_) => "there is no display to open a window on, or its libraries are missing".to_owned(),
            other => format!("the window could not be opened; it needs OpenGL 2.1 or later ({other})"),
        };
        format!("{cause}.\nThe command line works without one: try `giveway synth FILE`, or `giveway --help`.")
    })
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        files::mind_closing(self, ctx);
    }

    fn raw_input_hook(&mut self, ctx: &egui::Context, input: &mut RawInput) {
        if self.typeahead.pace(&mut input.events) {
            ctx.request_repaint();
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(
            storage,
            SETTINGS_KEY,
            &self.room.chosen(&self.workspace.settings),
        );
    }
}

/// The whole editor with no window, for the frame benchmark. It is no part of the library's interface.
#[doc(hidden)]
pub struct Offscreen {
    app: App,
}

impl Offscreen {
    pub fn new(project: Project) -> Self {
        let mut app = App::new(&egui::Context::default(), Settings::default(), None);
        files::start(&mut app, Document::new(project), None);
        Self { app }
    }

    /// Runs one frame, as far as the triangles that a graphics card would get, and counts them.
    pub fn frame(&mut self, events: Vec<Event>) -> usize {
        let ctx = self.app.workspace.ctx.clone();
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, WINDOW_SIZE.into())),
            events,
            ..RawInput::default()
        };
        let mut output = ctx.run_ui(input, |ui| self.app.frame(ui));
        output.textures_delta.clear();
        let triangles = |clipped: &egui::ClippedPrimitive| {
            if let egui::epaint::Primitive::Mesh(mesh) = &clipped.primitive {
                mesh.indices.len() / 3
            } else {
                0
            }
        };
        ctx.tessellate(output.shapes, output.pixels_per_point)
            .iter()
            .map(triangles)
            .sum()
    }

    /// Centres the view on a component at this zoom, and says where its title is on the screen.
    pub fn look_at(&mut self, component: usize, zoom: f32) -> Pos2 {
        let workspace = &mut self.app.workspace;
        let frame = workspace
            .diagram()
            .frame_of(Part::Component(component))
            .unwrap_or(Rect::ZERO);
        workspace.camera.fit(frame);
        workspace.camera.change_zoom(|_| zoom);
        for _ in 0..120 {
            self.frame(Vec::new());
        }
        self.app.workspace.camera.to_screen() * (frame.center_top() + egui::vec2(0.0, 18.0))
    }
}
