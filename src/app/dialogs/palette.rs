//! Any command or example, found by typing a part of its name.

use egui::{Key, Modifiers, Ui};

use super::{Dialog, Flow};
use crate::app::commands::{Command, entries};
use crate::app::{App, files, widgets};
use crate::examples::{CATALOGUE, Example};

const LIST_HEIGHT: f32 = 330.0;

#[derive(Default)]
pub(in crate::app) struct CommandPalette {
    query: String,
    chosen: usize,
}

#[derive(Clone, Copy)]
enum Choice {
    Command(Command),
    Example(&'static Example),
}

impl CommandPalette {
    /// The best match first.
    fn choices(&self, app: &App) -> Vec<(String, Choice)> {
        let commands = entries()
            .filter(|entry| entry.command != Command::Palette && app.enabled(entry.command));
        let examples = CATALOGUE.iter().map(|example| {
            (
                format!("Example: {}", example.title),
                Choice::Example(example),
            )
        });
        let mut choices: Vec<_> = commands
            .map(|entry| (entry.title.to_owned(), Choice::Command(entry.command)))
            .chain(examples)
            .collect();
        let query = self.query.to_lowercase();
        choices.retain(|(title, _)| {
            query
                .split_whitespace()
                .all(|word| title.to_lowercase().contains(word))
        });
        choices.sort_by_key(|(title, _)| !title.to_lowercase().starts_with(query.trim()));
        choices
    }
}

impl Dialog for CommandPalette {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.set_width(440.0);
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let search = ui.add(widgets::text_box(&mut self.query, "Type a command"));
        if !search.has_focus() {
            search.request_focus();
        }
        let choices = self.choices(app);
        self.chosen = if search.changed() {
            0
        } else {
            (self.chosen + usize::from(down))
                .saturating_sub(usize::from(up))
                .min(choices.len().saturating_sub(1))
        };
        let mut taken = choices.get(self.chosen).filter(|_| enter);
        widgets::up_to(LIST_HEIGHT)
            .auto_shrink(false)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                for (i, item @ (title, choice)) in choices.iter().enumerate() {
                    let keys = if let Choice::Command(command) = choice {
                        command.shortcut(ui.ctx())
                    } else {
                        String::new()
                    };
                    let row = widgets::list_row(ui, i == self.chosen, title, &keys);
                    if i == self.chosen && (up || down || search.changed()) {
                        row.scroll_to_me(None);
                    }
                    taken = taken.or(row.clicked().then_some(item));
                }
                if choices.is_empty() {
                    widgets::aside(ui, "No command that can be used now has that name.");
                }
            });
        match taken {
            Some((_, Choice::Command(command))) => app.workspace.commands.push(*command),
            Some((_, Choice::Example(example))) => files::open_example(app, example, None),
            None => return Flow::Stay,
        }
        Flow::Close
    }
}
