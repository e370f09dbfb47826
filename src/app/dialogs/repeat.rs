//! Asks how often a component is repeated, and what becomes of its labels. It shows the members meanwhile.

use egui::{ComboBox, Grid, Label, RichText, ScrollArea, Ui};

use super::{Dialog, Flow, buttons};
use crate::app::edit::{Link, Members, Repeat, clean_name};
use crate::app::{App, family, widgets};
use crate::diagram::Tone;

pub(in crate::app) struct RepeatDialog {
    repeat: Repeat,
    /// A count, or names with commas between.
    members: String,
    /// That field has yet to get the keyboard.
    fresh: bool,
}

impl RepeatDialog {
    pub fn new(repeat: Repeat) -> Self {
        Self {
            members: repeat.count().to_string(),
            repeat,
            fresh: true,
        }
    }

    fn choices(&mut self, ui: &mut Ui) {
        for (_, stem) in &mut self.repeat.components {
            ui.label("Name");
            let output = widgets::text_box(stem, "").desired_width(220.0).show(ui);
            if widgets::focus_once(ui, output, &mut false).changed() {
                *stem = stem.replace(' ', "_");
            }
            ui.end_row();
        }
        ui.label("Members");
        ui.horizontal(|ui| {
            let field = widgets::text_box(&mut self.members, "4, or: north, south");
            let output = field.desired_width(220.0).show(ui);
            widgets::focus_once(ui, output, &mut self.fresh);
            widgets::aside(ui, "a count, or names such as: north, south");
        });
        ui.end_row();
        ui.label("Stand in");
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.repeat.is_ring, false, "A line");
            ui.radio_value(&mut self.repeat.is_ring, true, "A ring")
                .on_hover_text("The first comes after the last");
        });
        ui.end_row();
        let names = self
            .members
            .split(',')
            .map(clean_name)
            .filter(|name| !name.is_empty());
        self.repeat.members = match self.members.trim().parse() {
            Ok(count) => Members::Count(count),
            Err(_) => Members::Names(names.collect()),
        };
    }

    /// A column for each of the first members and the last; `None` is the gap between them.
    fn table(&mut self, ui: &mut Ui) {
        let shown: Vec<Option<usize>> = match self.repeat.count() {
            count @ ..=4 => (0..count).map(Some).collect(),
            count => vec![Some(0), Some(1), None, Some(count - 1)],
        };
        let cells = |ui: &mut Ui, text: &dyn Fn(usize) -> RichText| {
            for k in &shown {
                ui.add(Label::new(k.map_or_else(|| RichText::new("…").weak(), text)).extend());
            }
            ui.end_row();
        };
        for (_, stem) in &self.repeat.components {
            ui.label("");
            ui.label("");
            cells(ui, &|k| RichText::new(self.repeat.name(stem, k)).strong());
        }
        let all: Vec<String> = self
            .repeat
            .labels
            .iter()
            .map(|(label, _)| label.clone())
            .collect();
        for row in 0..all.len() {
            let (label, link) = &mut self.repeat.labels[row];
            ui.label(&*label);
            let others = all
                .iter()
                .filter(|other| *other != label)
                .cloned()
                .map(Link::Next);
            let menu = ComboBox::from_id_salt(row)
                .selected_text(title(link))
                .width(170.0)
                .truncate();
            menu.show_ui(ui, |ui| {
                for choice in [Link::Own, Link::Shared].into_iter().chain(others) {
                    let title = title(&choice);
                    ui.selectable_value(link, choice, title);
                }
            });
            let entry = &self.repeat.labels[row];
            let joins =
                |(_, link): &(String, Link)| matches!(link, Link::Next(to) if *to == entry.0);
            let is_joint = matches!(entry.1, Link::Next(_)) || self.repeat.labels.iter().any(joins);
            let accent = crate::app::theme::tone(ui.ctx(), Tone::Accent);
            cells(ui, &|k| {
                let text = RichText::new(self.repeat.label(entry, k));
                if is_joint { text.color(accent) } else { text }
            });
        }
    }
}

fn title(link: &Link) -> String {
    match link {
        Link::Own => "Each member's own".to_owned(),
        Link::Shared => "Shared by all".to_owned(),
        Link::Next(other) => format!("The next one's {other}"),
    }
}

impl Dialog for RepeatDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.set_width(640.0);
        ui.heading("Repeat");
        widgets::aside(
            ui,
            "Members that have the same label synchronise on it. A later change to one member changes all.",
        );
        ui.add_space(4.0);
        Grid::new("choices")
            .num_columns(2)
            .spacing([14.0, 6.0])
            .show(ui, |ui| self.choices(ui));
        ui.separator();
        ScrollArea::both()
            .max_height(340.0)
            .min_scrolled_height(340.0)
            .auto_shrink([false, true])
            .show(ui, |ui| {
                Grid::new("members")
                    .spacing([16.0, 6.0])
                    .show(ui, |ui| self.table(ui));
            });
        let problem = self.repeat.problem(&app.workspace.project());
        if let Some(problem) = &problem {
            widgets::signed(ui, Tone::Bad, widgets::sentence(problem));
        }
        match buttons(ui, &["Repeat", "Cancel"], problem.is_none()) {
            Some(0) => family::repeat(&mut app.workspace, &self.repeat),
            Some(_) => {}
            None => return Flow::Stay,
        }
        Flow::Close
    }
}
