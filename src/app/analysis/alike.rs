//! Shows once what the stored rules and waits say of every member.

use egui::{Label, Ui};

use crate::app::document::Revision;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::Tone;
use crate::model::family::map_words;

#[derive(Default)]
pub(super) struct Alike {
    /// With the revision that they are about, and the number of rules and reasons that they leave out.
    sentences: Option<(Revision, Vec<String>, usize)>,
}

impl Alike {
    pub fn show(&mut self, ui: &mut Ui, workspace: &Workspace) {
        let Some(families) = workspace.document.families() else {
            return;
        };
        let (project, revision) = (workspace.document.project(), workspace.document.revision());
        self.sentences.take_if(|(about, ..)| *about != revision);
        let (_, sentences, others) = self.sentences.get_or_insert_with(|| {
            let (sentences, others) = families.say_once(&project.rules, &project.waits);
            // A line must not break inside a hole.
            let unbroken = |word: &str| Some(word.replace('-', "−").replace(' ', "\u{a0}"));
            let sentences = sentences.iter().map(|text| map_words(text, unbroken));
            (revision, sentences.collect(), others)
        });
        if sentences.is_empty() {
            return;
        }
        widgets::section(ui, "Alike for all members");
        widgets::card(ui, Tone::Accent)
            .inner_margin(8)
            .show(ui, |ui| {
                ui.set_width(ui.available_width());
                for sentence in &*sentences {
                    ui.add(Label::new(sentence).wrap());
                }
                if *others > 0 {
                    widgets::aside(ui, format!("And {others} more, listed below."));
                }
            });
    }
}
