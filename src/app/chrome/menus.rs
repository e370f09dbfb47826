//! The menu bar and the canvas's context menu.

use egui::{Button, Key, Modifiers, Popup, Ui};

use super::menu_list::MenuList;
use crate::app::App;
use crate::app::commands::{Command, MENUS, Menu};
use crate::app::files::{self, file_name};
use crate::diagram::Part;
use crate::examples::{CATALOGUE, Example};

fn item(app: &mut App, list: &mut MenuList<'_>, command: Command) {
    let document = &app.workspace.document;
    let step = match command {
        Command::Undo => document.undo_name(),
        Command::Redo => document.redo_name(),
        _ => None,
    };
    let title = step.map_or(command.title().to_owned(), |step| {
        format!("{} {}", command.title(), step.to_lowercase())
    });
    let keys = command.shortcut(list.ui.ctx()) + if app.is_on(command) { "  ✔" } else { "" };
    if list
        .item(app.enabled(command), Button::new(title).shortcut_text(keys))
        .clicked()
    {
        app.workspace.commands.push(command);
    }
}

/// With Alt, it opens the menu.
fn letter(title: &str) -> Option<Key> {
    Key::from_name(if title == "Examples" {
        "X"
    } else {
        &title[..1]
    })
}

pub(super) fn menus(app: &mut App, ui: &mut Ui) {
    let mut buttons = Vec::new();
    for menu in MENUS {
        if menu.title == "Help" {
            let button = ui.menu_button("Examples", |ui| {
                MenuList::show(ui, |list| examples(app, list))
            });
            buttons.push(("Examples", button.response));
        }
        let button = ui.menu_button(menu.title, |ui| {
            MenuList::show(ui, |list| commands(app, list, menu))
        });
        buttons.push((menu.title, button.response));
    }
    let ctx = ui.ctx();
    if !app.dialogs.is_empty() || ctx.text_edit_focused() {
        return;
    }
    let popups: Vec<_> = buttons
        .iter()
        .map(|(_, button)| Popup::default_response_id(button))
        .collect();
    let pressed = |modifiers, key| ctx.input_mut(|input| input.consume_key(modifiers, key));
    let by_letter = buttons
        .iter()
        .position(|(title, _)| letter(title).is_some_and(|key| pressed(Modifiers::ALT, key)));
    let count = popups.len();
    let wanted = match popups
        .iter()
        .position(|&popup| Popup::is_id_open(ctx, popup))
    {
        Some(open) if pressed(Modifiers::NONE, Key::ArrowRight) => Some((open + 1) % count),
        Some(open) if pressed(Modifiers::NONE, Key::ArrowLeft) => Some((open + count - 1) % count),
        _ => by_letter.or(pressed(Modifiers::NONE, Key::F10).then_some(0)),
    };
    if let Some(index) = wanted {
        Popup::open_id(ctx, popups[index]);
        MenuList::enter_next(ctx);
    }
}

fn commands(app: &mut App, list: &mut MenuList<'_>, menu: &Menu) {
    for (i, group) in menu.groups.iter().enumerate() {
        if i > 0 {
            list.ui.separator();
        }
        for entry in *group {
            item(app, list, entry.command);
            if entry.command == Command::Open {
                list.submenu(
                    !app.workspace.settings.recent.is_empty(),
                    "Open recent",
                    |list| recent(app, list),
                );
            }
        }
    }
}

fn recent(app: &mut App, list: &mut MenuList<'_>) {
    for path in app.workspace.settings.recent.clone() {
        if list
            .item(true, Button::new(file_name(&path)))
            .on_hover_text(path.to_string_lossy())
            .clicked()
        {
            files::once_work_is_safe(app, |app| files::open(app, vec![path]));
        }
    }
}

fn examples(app: &mut App, list: &mut MenuList<'_>) {
    for example in CATALOGUE {
        if list
            .item(true, Button::new(example.title))
            .on_hover_text(example.summary)
            .clicked()
        {
            files::open_example(app, example, None);
        }
    }
    list.ui.separator();
    list.submenu(true, "Larger sizes", |list| {
        for example in CATALOGUE.iter().filter(|example| example.sizes.is_some()) {
            list.submenu(true, example.title, |list| sizes(app, list, example));
        }
    });
}

fn sizes(app: &mut App, list: &mut MenuList<'_>, example: &'static Example) {
    let is_larger = |&size: &_| {
        example
            .sizes
            .is_some_and(|sizes| size > sizes.usual && size <= sizes.most)
    };
    for size in [6, 8, 10, 12, 20, 30, 100].into_iter().filter(is_larger) {
        if list.item(true, Button::new(size.to_string())).clicked() {
            files::open_example(app, example, Some(size));
        }
    }
}

/// The commands that suit what was clicked, less those that cannot be used.
pub(in crate::app) fn context_menu(app: &mut App, ui: &mut Ui) {
    use Command::*;
    const CLIPBOARD: &[Command] = &[Cut, Copy, Paste, Duplicate, Delete];
    let groups: &[&[Command]] = match app.workspace.selection.first() {
        None => &[
            &[AddComponent, AddNote, Paste],
            &[SelectAll, ArrangeAll, FoldAll, FoldGroups],
            &[FitAll, ImpliedArrows],
        ],
        Some(Part::Component(_)) => &[
            &[Rename, AddLocation, AddVariable, AddWait, Requirement],
            &[Repeat, MakeFamily, TakeOut, FoldFamily],
            &[
                ArrangeSelection,
                AlignRow,
                AlignColumn,
                Group,
                MakeHost,
                Fold,
                Focus,
            ],
            CLIPBOARD,
        ],
        Some(Part::Location(..)) => &[
            &[Rename, AddTransition, MakeInitial, Initial, Final],
            &[AddRisk, AlignRow, AlignColumn],
            CLIPBOARD,
        ],
        Some(Part::Transition(..)) => &[&[Rename, Uncontrollable, AddWait, Straighten], CLIPBOARD],
        Some(Part::Arrow(..)) => &[&[Matrix, Delete]],
        Some(Part::Wait(_)) => &[&[Rename, Delete]],
        Some(Part::Group(_)) => &[
            &[Rename, Fold, Group, Ungroup, MakeHost, FitSelection],
            CLIPBOARD,
        ],
        Some(Part::Host(_)) => &[&[Rename, MakeHost, DissolveHost, FitSelection], CLIPBOARD],
        Some(Part::Note(_)) => &[&[Rename], CLIPBOARD],
    };
    MenuList::show(ui, |list| {
        for (i, group) in groups.iter().enumerate() {
            if i > 0 {
                list.ui.separator();
            }
            for &command in *group {
                if app.enabled(command) {
                    item(app, list, command);
                }
            }
        }
    });
}
