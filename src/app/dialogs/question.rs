//! A message, or a question with a few answers.

use egui::Ui;

use super::{Dialog, Flow, buttons};
use crate::app::{App, widgets};

/// Gets the index of the answer.
type Answered = Box<dyn FnOnce(&mut App, usize)>;

pub(crate) struct Question {
    title: String,
    text: String,
    answers: &'static [&'static str],
    answered: Option<Answered>,
}

impl Question {
    /// The first answer is the default. Escape gives none.
    pub fn new(
        title: impl Into<String>,
        text: impl Into<String>,
        answers: &'static [&'static str],
        answered: impl FnOnce(&mut App, usize) + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            text: text.into(),
            answers,
            answered: Some(Box::new(answered)),
        }
    }
}

impl Dialog for Question {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.set_width(440.0);
        ui.heading(&self.title);
        widgets::up_to(320.0).show(ui, |ui| {
            ui.add(egui::Label::new(&self.text).selectable(true))
        });
        let Some(answer) = buttons(ui, self.answers, true) else {
            return Flow::Stay;
        };
        if let Some(answered) = self.answered.take() {
            answered(app, answer);
        }
        Flow::Close
    }
}
