//! Random gestures, keys and commands: nothing panics, and undo leads back to the start.

use egui::{MouseWheelUnit, TouchPhase};
use fastrand::Rng;

use super::*;
use crate::app::commands::{Command, entries};
use crate::app::{edit, family};

const WORDS: [&str; 21] = [
    "3",
    "start2 needs M1@idle & !Door.open",
    "startL only when Right@idle",
    "startR needs",
    "Conveyor1@idle & Conveyor2@idle",
    "any(k in 1..N: Conveyor{k}@idle)",
    "start2",
    "n: 0..3 = 1",
    "start1 waits while full",
    "idle",
    "Left",
    "a b",
    "ready",
    "!ready &",
    "ready := ?",
    "Left@",
    "甲é",
    "startL < stopR",
    "true",
    "",
    "x[Left@idle]",
];
const KEYS: [Key; 10] = [
    Key::Enter,
    Key::Enter,
    Key::Escape,
    Key::Tab,
    Key::Delete,
    Key::Backspace,
    Key::ArrowDown,
    Key::ArrowLeft,
    Key::Space,
    Key::F2,
];

/// Mostly on something: the middle, the rim or the corner of a part, or a widget.
fn somewhere(window: &Window, random: &mut Rng) -> Pos2 {
    let workspace = window.workspace();
    let (c, i) = (
        random.usize(..=workspace.project().components.len()),
        random.usize(..3),
    );
    let part = random
        .choice([
            Part::Component(c),
            Part::Location(c, i),
            Part::Location(c, i),
            Part::Transition(c, i),
            Part::Transition(c, 0),
            Part::Arrow(c, i),
            Part::Wait(i),
            Part::Group(i),
            Part::Host(i),
            Part::Note(i),
        ])
        .unwrap();
    let on_canvas = workspace
        .diagram()
        .rect_of(part)
        .map(|rect| workspace.camera.to_screen() * rect);
    let point = match (random.u8(..10), on_canvas) {
        (0..6, Some(rect)) => random
            .choice([
                rect.center(),
                rect.center(),
                rect.center_bottom(),
                rect.right_bottom(),
                rect.center_top() + vec2(0.0, 10.0),
                rect.lerp_inside(vec2(0.8, 0.8)),
            ])
            .unwrap(),
        (..8, _) => random
            .choice(window.harness.ctx.interactive_rects_last_pass())
            .map_or(Pos2::ZERO, |rect| rect.center()),
        _ => Pos2::new(random.f32() * 1440.0, random.f32() * 900.0),
    };
    // The menus would soon open another document.
    point.max(Pos2::new(0.0, 45.0))
}

fn act(window: &mut Window, random: &mut Rng) {
    let (at, modifiers) = (
        somewhere(window, random),
        random
            .choice([Modifiers::NONE, Modifiers::NONE, Modifiers::SHIFT])
            .unwrap(),
    );
    let button = |button, pos, pressed| Event::PointerButton {
        pos,
        button,
        pressed,
        modifiers,
    };
    let click = |which| {
        vec![
            Event::PointerMoved(at),
            button(which, at, true),
            button(which, at, false),
        ]
    };
    let key = |key| {
        [true, false]
            .map(|pressed| Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            })
            .to_vec()
    };
    let events = match random.u8(..20) {
        0..4 => click(PointerButton::Primary),
        4..6 => [click(PointerButton::Primary), click(PointerButton::Primary)].concat(),
        6 => click(PointerButton::Secondary),
        // The release is left to chance, so that other things happen in the middle of a drag.
        7..10 => vec![
            Event::PointerMoved(at),
            button(PointerButton::Primary, at, true),
            Event::PointerMoved(somewhere(window, random)),
        ],
        10 | 11 => vec![
            Event::PointerMoved(at),
            button(PointerButton::Primary, at, false),
        ],
        12 | 13 => vec![Event::Text(random.choice(WORDS).unwrap().to_owned())],
        14 | 15 => key(random.choice(KEYS).unwrap()),
        16 => vec![Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, random.f32() * 8.0 - 4.0),
            phase: TouchPhase::Move,
            modifiers,
        }],
        _ => {
            let replaces_document = |command: &Command| {
                matches!(
                    command,
                    Command::New | Command::Close | Command::Quit | Command::Palette
                )
            };
            let commands: Vec<Command> = entries()
                .map(|entry| entry.command)
                .filter(|command| !replaces_document(command))
                .collect();
            if window.app().dialogs.is_empty() {
                window
                    .app()
                    .workspace
                    .commands
                    .extend(random.choice(commands));
            }
            Vec::new()
        }
    };
    // Either all in one frame, as from a quick hand, or one by one.
    for batch in events
        .chunks(if random.bool() { 1 } else { 8 })
        .chain([&[][..]])
    {
        window.harness.input_mut().events.extend_from_slice(batch);
        window.harness.step();
        // A file dialog is closed as soon as it shows, so that the monkey cannot leave its folder.
        if window.says("Up one folder") {
            window.app().dialogs.clear();
            window.harness.step();
        }
    }
}

fn seeds(usual: u64) -> u64 {
    let asked = std::env::var("MONKEY_SEEDS").ok();
    asked.and_then(|count| count.parse().ok()).unwrap_or(usual)
}

/// Returns the names of the steps.
fn undo_all(window: &mut Window, start: &Project) -> Vec<String> {
    let (document, mut names) = (&mut window.app().workspace.document, Vec::new());
    document.abandon();
    while let Some(name) = document.undo_name() {
        names.push(name.to_owned());
        let written = document.written();
        assert_eq!(Project::from_ron(&written.to_ron()).unwrap(), *written);
        // What is saved unfolds to what is shown.
        assert_eq!(
            crate::model::family::unfold(&written).0,
            **document.project()
        );
        document.undo();
    }
    assert_eq!(*document.written(), *start);
    names
}

/// Chance alone seldom selects a member and then finds a command for it.
fn act_on_a_family(window: &mut Window, random: &mut Rng) {
    use Command::*;
    let app = window.app();
    app.dialogs.clear();
    app.canvas.interrupt(&mut app.workspace);
    let project = app.workspace.project();
    let members = 0..project.components.len();
    let (Some(c), Some(other)) = (random.choice(members.clone()), random.choice(members)) else {
        return app.perform(Undo);
    };
    match random.u8(..8) {
        0 if !project.definitions.is_empty() => {
            family::set_constant(&mut app.workspace, 0, random.u8(..7).to_string());
        }
        1 if c != other => {
            let workspace = &mut app.workspace;
            workspace.edit("Add arrow", |it| edit::set_arrow(it, c, other, true));
            let choices = workspace.offer.take().map(|offer| offer.choices);
            if let Some((_, change)) = random.choice(choices.unwrap_or_default()) {
                workspace.edit("Pattern", change);
            }
        }
        _ => {
            app.workspace.set_focus(None);
            app.workspace.select(Part::Component(c));
            let commands = [
                Repeat, MakeFamily, TakeOut, FoldFamily, Duplicate, MakeHost, Group,
            ];
            let usable = Vec::from_iter(commands.into_iter().filter(|&it| app.enabled(it)));
            app.workspace.commands.extend(random.choice(usable));
        }
    }
    window.harness.run_steps(3);
    if !window.app().dialogs.is_empty() {
        window.key(Key::Enter);
    }
}

#[test]
fn a_monkey_among_families_breaks_nothing() {
    let mut steps = Vec::new();
    for seed in 0..seeds(3) {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        let mut window = Window::with(match seed % 3 {
            0 => Project::from_ron(super::families::SAVED).unwrap(),
            1 => crate::examples::named("philosophers", None).unwrap(),
            _ => workers(),
        });
        let folder = tempfile::tempdir().unwrap();
        let workspace = &mut window.app().workspace;
        workspace.settings.remember(&folder.path().join("none.ron"));
        let start = workspace.document.written();
        for _ in 0..40 {
            act_on_a_family(&mut window, &mut random);
            (0..2).for_each(|_| act(&mut window, &mut random));
        }
        steps.extend(undo_all(&mut window, &start));
    }
    for name in [
        "Repeat",
        "Make a family",
        "Take out",
        "Fold",
        "Change constant",
        "Pattern",
    ] {
        assert!(
            steps.iter().any(|step| step == name),
            "no {name} in {steps:?}"
        );
    }
}

#[test]
fn a_monkey_breaks_nothing() {
    let seeds = seeds(7);
    let mut edits = 0;
    for seed in 0..seeds {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        let mut project = match seed % 7 {
            1 => crate::diagram::tests::buffer(),
            3 | 4 => Project::from_ron(super::families::SAVED).unwrap(),
            5 => crate::examples::named("philosophers", None).unwrap(),
            6 => Project::from_ron(include_str!("../../../tests/saved/version-3.ron")).unwrap(),
            _ => workers(),
        };
        if seed % 7 == 2 {
            project.components.push(project.components[1].clone());
            project.components[0].transitions[2].to = "nowhere".into();
            project.components[1].locations.push("idle".into());
        }
        let mut window = Window::with(project);
        // File dialogs open beside the latest file.
        let folder = tempfile::tempdir().unwrap();
        window
            .app()
            .workspace
            .settings
            .remember(&folder.path().join("none.ron"));
        let start = window.workspace().document.written();
        if seed % 7 == 0 || seed % 7 == 6 {
            window.key(Key::K);
            window.enter(WORDS[if seed % 7 == 0 { 2 } else { 1 }]);
        }
        (0..200).for_each(|_| act(&mut window, &mut random));
        edits += undo_all(&mut window, &start).len() as u64;
    }
    assert!(edits >= 5 * seeds, "the monkey made only {edits} edits");
}
