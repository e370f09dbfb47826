//! The one list of commands. Menus, the toolbar, the palette and the shortcut sheet are made from it.

use egui::{Event, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    New,
    Open,
    Save,
    SaveAs,
    Import,
    Export,
    Close,
    Settings,
    Quit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    Duplicate,
    Delete,
    Rename,
    SelectAll,
    Find,
    RenameEverywhere,
    SelectNext,
    SelectPrevious,
    SelectInside,
    SelectAround,
    AddComponent,
    AddLocation,
    AddVariable,
    AddTransition,
    AddArrow,
    AddDefinition,
    AddWait,
    AddInterlock,
    AddNote,
    Repeat,
    MakeFamily,
    TakeOut,
    FoldFamily,
    MakeInitial,
    Initial,
    Final,
    Uncontrollable,
    Requirement,
    EveryoneInforms,
    AllowWaits,
    AddRisk,
    Matrix,
    MakeHost,
    DissolveHost,
    Place,
    ArrangeSelection,
    ArrangeBoxes,
    ArrangeAll,
    AlignRow,
    AlignColumn,
    Straighten,
    Fold,
    FoldAll,
    Group,
    Ungroup,
    FoldGroups,
    Focus,
    Minimap,
    ZoomIn,
    ZoomOut,
    ActualSize,
    FitAll,
    FitSelection,
    ImpliedArrows,
    Interlocks,
    InterlockBoxes,
    Snap,
    LeftPanel,
    RightPanel,
    DarkTheme,
    Synthesise,
    Check,
    Another,
    Suggest,
    Cancel,
    ClearRules,
    Scan,
    Simulate,
    ShowGame,
    SaveRun,
    LoadRun,
    ExportChart,
    Palette,
    Shortcuts,
}

pub(super) struct Entry {
    pub command: Command,
    pub title: &'static str,
    /// The first is the one that is shown.
    pub keys: &'static [KeyboardShortcut],
}

pub(super) struct Menu {
    pub title: &'static str,
    pub groups: &'static [&'static [Entry]],
}

const fn entry(command: Command, title: &'static str, keys: &'static [KeyboardShortcut]) -> Entry {
    Entry {
        command,
        title,
        keys,
    }
}

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

const fn shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::SHIFT, key)
}

const fn ctrl(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn ctrl_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

// A table reads best with one line for each command.
#[rustfmt::skip]
pub(super) const MENUS: &[Menu] = {
    use Command::*;
    &[
        Menu { title: "File", groups: &[
            &[
                entry(New, "New", &[ctrl(Key::N)]),
                entry(Open, "Open…", &[ctrl(Key::O)]),
            ],
            &[
                entry(Save, "Save", &[ctrl(Key::S)]),
                entry(SaveAs, "Save as…", &[ctrl_shift(Key::S)]),
            ],
            &[
                entry(Import, "Import…", &[ctrl(Key::I)]),
                entry(Export, "Export…", &[ctrl(Key::E)]),
            ],
            &[entry(Settings, "Settings…", &[ctrl(Key::Comma)])],
            &[
                entry(Close, "Close", &[ctrl(Key::W)]),
                entry(Quit, "Quit", &[ctrl(Key::Q)]),
            ],
        ] },
        Menu { title: "Edit", groups: &[
            &[
                entry(Undo, "Undo", &[ctrl(Key::Z)]),
                entry(Redo, "Redo", &[ctrl_shift(Key::Z), ctrl(Key::Y)]),
            ],
            &[
                entry(Cut, "Cut", &[ctrl(Key::X)]),
                entry(Copy, "Copy", &[ctrl(Key::C)]),
                entry(Paste, "Paste", &[ctrl(Key::V)]),
                entry(Duplicate, "Duplicate", &[ctrl(Key::D)]),
                entry(Delete, "Delete", &[plain(Key::Delete), plain(Key::Backspace)]),
            ],
            &[
                entry(Rename, "Rename or edit", &[plain(Key::F2), plain(Key::Enter)]),
                entry(RenameEverywhere, "Rename the label everywhere", &[shift(Key::F2)]),
                entry(Find, "Find", &[ctrl(Key::F)]),
            ],
            &[
                entry(SelectAll, "Select all", &[ctrl(Key::A)]),
                entry(SelectNext, "Select the next", &[ctrl(Key::ArrowRight)]),
                entry(SelectPrevious, "Select the previous", &[ctrl(Key::ArrowLeft)]),
                entry(SelectInside, "Select inside", &[ctrl(Key::ArrowDown)]),
                entry(SelectAround, "Select what is around", &[ctrl(Key::ArrowUp)]),
            ],
        ] },
        Menu { title: "Draw", groups: &[
            &[
                entry(AddComponent, "Add component", &[plain(Key::C)]),
                entry(AddLocation, "Add location", &[plain(Key::L)]),
                entry(AddTransition, "Add transition…", &[plain(Key::T)]),
                entry(AddVariable, "Add variable", &[plain(Key::V)]),
                entry(AddRisk, "Add risk", &[plain(Key::R)]),
                entry(AddDefinition, "Add definition", &[plain(Key::D)]),
                entry(AddWait, "Add wait", &[plain(Key::W)]),
                entry(AddInterlock, "Add interlock", &[plain(Key::K)]),
                entry(AddNote, "Add note", &[plain(Key::N)]),
            ],
            &[
                entry(MakeInitial, "Make initial", &[plain(Key::I)]),
                entry(Initial, "One of the starts", &[shift(Key::I)]),
                entry(Final, "Final location", &[plain(Key::E)]),
                entry(Uncontrollable, "Uncontrollable label", &[plain(Key::U)]),
                entry(Requirement, "Requirement component", &[plain(Key::Q)]),
            ],
            &[
                entry(Repeat, "Repeat…", &[ctrl(Key::R)]),
                entry(MakeFamily, "Make a family of the copies", &[]),
                entry(TakeOut, "Take out of the family", &[]),
            ],
            &[
                entry(AddArrow, "Add arrow…", &[shift(Key::T)]),
                entry(Matrix, "Who informs whom…", &[plain(Key::M)]),
                entry(EveryoneInforms, "Everyone informs everyone", &[]),
            ],
            &[
                entry(MakeHost, "Make a host", &[plain(Key::H)]),
                entry(DissolveHost, "Dissolve the host", &[shift(Key::H)]),
                entry(Place, "Propose hosts…", &[]),
            ],
        ] },
        Menu { title: "Layout", groups: &[
            &[
                entry(ArrangeSelection, "Arrange component", &[plain(Key::A)]),
                entry(ArrangeBoxes, "Arrange boxes only", &[]),
                entry(ArrangeAll, "Arrange everything", &[shift(Key::A)]),
                entry(AlignRow, "Align in a row", &[]),
                entry(AlignColumn, "Align in a column", &[]),
                entry(Straighten, "Reset bend and label", &[]),
            ],
            &[
                entry(Group, "Group", &[plain(Key::G)]),
                entry(Ungroup, "Ungroup", &[shift(Key::G)]),
            ],
            &[
                entry(Fold, "Fold or unfold", &[plain(Key::F)]),
                entry(FoldAll, "Fold or unfold all", &[shift(Key::F)]),
                entry(FoldFamily, "Fold or unfold the family", &[ctrl_shift(Key::F)]),
                entry(FoldGroups, "Fold or unfold the groups", &[ctrl(Key::G)]),
            ],
        ] },
        Menu { title: "View", groups: &[
            &[
                entry(ZoomIn, "Zoom in", &[ctrl(Key::Plus), ctrl(Key::Equals)]),
                entry(ZoomOut, "Zoom out", &[ctrl(Key::Minus)]),
                entry(ActualSize, "Actual size", &[ctrl(Key::Num0)]),
                entry(FitAll, "Fit all", &[ctrl(Key::Num1)]),
                entry(FitSelection, "Fit selection", &[ctrl(Key::Num2)]),
                entry(Focus, "Focus on the component", &[plain(Key::O)]),
            ],
            &[
                entry(ImpliedArrows, "Implied arrows", &[]),
                entry(Interlocks, "Table of interlocks", &[shift(Key::K)]),
                entry(InterlockBoxes, "Interlocks as boxes", &[]),
                entry(Minimap, "Minimap", &[]),
                entry(Snap, "Snap to grid", &[]),
                entry(LeftPanel, "Model panel", &[ctrl(Key::B)]),
                entry(RightPanel, "Results panel", &[ctrl(Key::J)]),
                entry(DarkTheme, "Dark theme", &[]),
            ],
        ] },
        Menu { title: "Analyse", groups: &[
            &[
                entry(Synthesise, "Synthesise", &[plain(Key::F5)]),
                entry(Check, "Check", &[plain(Key::F6)]),
                entry(Scan, "Check the scan cycle…", &[shift(Key::F6)]),
                entry(Another, "Another solution", &[shift(Key::F5)]),
                entry(Suggest, "Suggest arrows", &[plain(Key::F7)]),
                entry(Cancel, "Cancel", &[shift(Key::Escape)]),
            ],
            &[
                entry(AllowWaits, "Allow synthesis to make waits", &[]),
                entry(ClearRules, "Clear rules and waits", &[]),
            ],
            &[
                entry(Simulate, "Simulate", &[plain(Key::F8)]),
                entry(ShowGame, "Attractor and state graph", &[plain(Key::F9)]),
                entry(SaveRun, "Save the run…", &[]),
                entry(LoadRun, "Load a run or logs…", &[]),
                entry(ExportChart, "Export the sequence chart…", &[]),
            ],
        ] },
        Menu { title: "Help", groups: &[&[
            entry(Palette, "Command palette…", &[ctrl(Key::K), ctrl_shift(Key::P)]),
            entry(Shortcuts, "Gestures and shortcuts", &[plain(Key::F1)]),
        ]] },
    ]
};

impl Menu {
    pub fn entries(&self) -> impl Iterator<Item = &'static Entry> + use<> {
        self.groups.iter().copied().flatten()
    }
}

pub(super) fn entries() -> impl Iterator<Item = &'static Entry> {
    MENUS.iter().flat_map(Menu::entries)
}

impl Command {
    fn entry(self) -> Option<&'static Entry> {
        entries().find(|entry| entry.command == self)
    }

    pub fn title(self) -> &'static str {
        self.entry().map_or("", |entry| entry.title)
    }

    /// Empty if it has none.
    pub fn shortcut(self, ctx: &egui::Context) -> String {
        let shortcut = self.entry().and_then(|entry| entry.keys.first());
        shortcut
            .map(|keys| {
                ctx.format_shortcut(keys)
                    .replace("Plus", "+")
                    .replace("Minus", "−")
                    .replace("Comma", ",")
            })
            .unwrap_or_default()
    }
}

/// The command that a key press asks for. While the user is `typing`, keys that edit text are left alone.
pub(super) fn for_event(event: &Event, typing: bool) -> Option<Command> {
    let &Event::Key {
        key,
        modifiers,
        pressed: true,
        ..
    } = event
    else {
        return None;
    };
    let edits_text = if modifiers.command {
        matches!(
            key,
            Key::A
                | Key::C
                | Key::V
                | Key::X
                | Key::Y
                | Key::Z
                | Key::W
                | Key::ArrowLeft
                | Key::ArrowRight
                | Key::ArrowUp
                | Key::ArrowDown
        )
    } else {
        !(Key::F1..=Key::F12).contains(&key)
    };
    // Many keyboards need Shift for a plus or a digit.
    let modifiers = Modifiers {
        shift: modifiers.shift && key != Key::Plus && !(Key::Num0..=Key::Num9).contains(&key),
        ..modifiers
    };
    let matches = |entry: &&Entry| {
        entry
            .keys
            .iter()
            .any(|keys| keys.logical_key == key && modifiers.matches_exact(keys.modifiers))
    };
    entries()
        .find(matches)
        .map(|entry| entry.command)
        .filter(|_| !(typing && edits_text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_commands_share_a_title_or_a_shortcut() {
        for (i, a) in entries().enumerate() {
            for b in entries().take(i) {
                assert!(a.command != b.command && a.title != b.title, "{}", a.title);
                assert!(
                    a.keys.iter().all(|keys| !b.keys.contains(keys)),
                    "{} and {}",
                    a.title,
                    b.title
                );
            }
        }
    }
}
