//! Says once what the stored rules and waits say of every member.

use egui::{Label, Ui};

use crate::app::document::Revision;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::Tone;
use crate::model::family::Pattern;

/// More sentences than these would be no shorter than the lists.
const MOST: usize = 8;

#[derive(Default)]
pub(super) struct Alike {
    /// With the revision that they are about, and the number of rules and waits that they leave out.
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
            let ((rules, other_rules), (waits, other_waits)) = (
                families.gather(&project.rules),
                families.gather(&project.waits),
            );
            let rules = rules
                .iter()
                .map(|p| sentence(p, format!("{} gives way to {}", p.item.low, p.item.high)));
            let waits = waits.iter().map(|p| sentence(p, p.item.to_string()));
            let mut sentences: Vec<String> = rules.chain(waits).collect();
            sentences.truncate(if sentences.len() > MOST { 0 } else { MOST });
            (revision, sentences, other_rules.len() + other_waits.len())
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

fn sentence<T>(pattern: &Pattern<T>, mut text: String) -> String {
    for (written, spoken) in &pattern.spoken {
        text = text.replace(written, spoken);
    }
    format!("for each {}: {}", pattern.scope, text.replace(" - ", " − "))
}
