//! Choosing among several starts.

use egui::{CollapsingHeader, ComboBox, Ui};

use super::choice::value_field;
use super::session::Session;
use crate::app::inspect::scene::Scene;
use crate::app::widgets;
use crate::diagram::Tone;
use crate::explicit::State;
use crate::model::Initial;

#[derive(Default)]
pub(super) struct StartPicker {
    /// A choice that the start condition rules out. It may be on the way to one that it allows.
    draft: Option<State>,
}

impl StartPicker {
    /// Shows only at the beginning of a run, and if there is a choice.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let scene = &*session.scene;
        if session.at() > 0 || !scene.system.has_several_starts() {
            return self.draft = None;
        }
        let mut start = self.draft.take().unwrap_or_else(|| session.state().clone());
        CollapsingHeader::new("Choose the start")
            .default_open(true)
            .show_unindented(ui, |ui| {
                fields(ui, scene, &mut start);
                if !start.is_start(&scene.system) {
                    let condition = scene.system.spell_expr(&scene.system.initial_when, None);
                    let text = format!("That is no start: it needs {condition}.");
                    widgets::signed(ui, Tone::Warning, text);
                }
            });
        if !start.is_start(&scene.system) {
            self.draft = Some(start);
        } else if start != *session.state() {
            session.start_from(start);
        }
    }
}

fn fields(ui: &mut Ui, scene: &Scene, start: &mut State) {
    let components = scene.system.components.iter_enumerated();
    for (id, component) in components.filter(|(_, component)| component.initial.len() > 1) {
        let mut at = start.location(id);
        ui.horizontal_wrapped(|ui| {
            let caption = ui.label(format!("{} starts at", component.name));
            let list =
                ComboBox::from_id_salt(("start", id)).selected_text(&component.locations[at]);
            let list = list.show_ui(ui, |ui| {
                for &option in &component.initial {
                    ui.selectable_value(&mut at, option, &component.locations[option]);
                }
            });
            list.response.labelled_by(caption.id);
        });
        start.set_location(id, at);
    }
    let variables = scene.system.variables.iter_enumerated();
    for (id, _) in variables.filter(|(_, variable)| variable.initial == Initial::Any) {
        let mut value = start.value(id);
        value_field(ui, scene, id, "starts as", &mut value);
        start.set_value(id, value);
    }
}
