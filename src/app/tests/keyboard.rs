//! The editor without a pointer, and in a small window.

use super::*;
use crate::model::{Arrow, Transition};

#[test]
fn a_model_is_made_from_the_keyboard_alone() {
    let mut window = Window::new(None);
    window.ctrl(Key::N);
    for name in ["Left", "Right"] {
        window.key(Key::C);
        window.enter(name);
        for (to, label) in [("busy", "start"), ("idle", "stop")] {
            window.key(Key::T);
            window.enter(to);
            window.enter(&format!("{label}{name}"));
        }
    }
    window.key(Key::U);
    window.chord(Modifiers::SHIFT, Key::T);
    window.enter("Left");
    window.ctrl(Key::ArrowUp);
    window.ctrl(Key::ArrowLeft);
    window.key(Key::V);
    window.enter("n: 0..3");
    window.ctrl(Key::ArrowDown);
    window.ctrl(Key::ArrowRight);
    window.key(Key::E);

    let project = window.project();
    let transitions = [
        Transition::new("idle", "startRight", "busy"),
        Transition::new("busy", "stopRight", "idle"),
    ];
    assert_eq!(project.components[1].transitions, transitions);
    assert_eq!(project.uncontrollable, ["stopRight"]);
    assert_eq!(project.informs, [Arrow::new("Right", "Left")]);
    assert_eq!(project.components[0].variables[0].range, Some((0, 3)));
    assert_eq!(project.components[0].finals, ["busy"]);
    assert!(!window.rect(LEFT).intersects(window.rect(RIGHT)));
}

#[test]
fn the_menus_open_and_are_walked_from_the_keyboard() {
    let mut window = Window::with(workers());
    window.key(Key::F10);
    assert!(window.says("Save as"));
    window.key(Key::ArrowLeft);
    assert!(window.says("Command palette"));
    window.key(Key::Escape);
    assert!(!window.says("Command palette"));

    window.chord(Modifiers::ALT, Key::D);
    window.key(Key::ArrowUp);
    window.key(Key::Enter);
    assert!(window.says("Propose hosts"));
    assert!(!window.says("Add location") && window.selection().is_empty());
}

#[test]
fn escape_closes_the_matrix_before_it_clears_the_selection() {
    let mut window = Window::with(workers());
    window.click(LEFT);
    for from_a_cell in [false, true] {
        window.key(Key::M);
        if from_a_cell {
            window.harness.get_by_label("Left informs Right").focus();
            window.rest();
        }
        window.key(Key::Escape);
        assert!(!window.says("The row informs"));
        assert_eq!(window.selection(), [LEFT]);
    }
}

#[test]
fn in_a_small_window_the_panels_take_turns_and_come_back() {
    let mut window = Window::with(workers());
    let open = |window: &mut Window| {
        let settings = &window.app().workspace.settings;
        [settings.left_panel, settings.right_panel]
    };
    window.harness.set_size(vec2(1024.0, 700.0));
    window.rest();
    assert_eq!(open(&mut window), [false, true]);
    window.ctrl(Key::B);
    assert_eq!(open(&mut window), [true, false]);
    assert!(window.workspace().camera.viewport().width() > 700.0);
    window.harness.set_size(vec2(768.0, 432.0));
    window.rest();
    assert_eq!(open(&mut window), [false, false]);
    window.harness.set_size(vec2(1440.0, 900.0));
    window.rest();
    assert_eq!(open(&mut window), [true, true]);
}
