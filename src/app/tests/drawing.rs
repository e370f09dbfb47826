//! Each way of drawing.

use egui::{MouseWheelUnit, TouchPhase, pos2};

use super::*;
use crate::model::{Arrow, Priority, Transition};

#[test]
fn two_workers_are_drawn_from_nothing_and_synthesised() {
    let mut window = Window::new(None);
    window.press("New project");
    for (c, name, x) in [(0, "Left", 480.0), (1, "Right", 930.0)] {
        let (idle, busy) = (Part::Location(c, 0), Part::Location(c, 1));
        window.double_click(pos2(x, 300.0));
        window.enter(name);
        window.drag(window.rim(idle), window.grip(idle) + vec2(160.0, 0.0));
        window.enter("busy");
        window.enter(&format!("start {name}"));
        window.drag(window.rim(busy), window.grip(idle));
        window.enter(&format!("stop {name}"));
    }
    window.drag(window.rim(LEFT), window.grip(RIGHT));
    window.drag(window.rim(RIGHT), window.grip(LEFT));
    window.click(BUSY);
    window.shift_click(Part::Location(1, 1));
    window.key(Key::R);
    assert_eq!(window.project().risks[0].when, "Left@busy & Right@busy");

    window.key_and_wait(Key::F5);
    assert_eq!(
        window.project().rules,
        [
            Priority::new("start_Left", "stop_Right"),
            Priority::new("start_Right", "stop_Left")
        ]
    );
}

#[test]
fn a_new_location_and_its_name_are_one_step() {
    let mut window = Window::with(workers());
    let before = window.project();
    window.double_click(window.rect(LEFT).right_bottom() - vec2(24.0, 22.0));
    window.enter("broken");
    assert_eq!(
        window.project().components[0].locations,
        ["idle", "busy", "broken"]
    );
    assert!(window.says("no path leads to the location"));
    window.assert_one_step_from(&before);
}

#[test]
fn a_drag_back_to_the_same_location_makes_a_loop_whose_label_completes() {
    let mut window = Window::with(workers());
    let before = window.project();
    window.drag(window.rim(BUSY), window.grip(BUSY));
    window.write("stop");
    window.key(Key::ArrowDown);
    window.key(Key::ArrowDown);
    window.key(Key::Tab);
    window.key(Key::Tab);
    window.write("!re");
    window.key(Key::Tab);
    window.key(Key::Enter);
    let expected = Transition {
        guard: "!ready".into(),
        ..Transition::new("busy", "stopR", "busy")
    };
    assert_eq!(
        window.project().components[0].transitions.last(),
        Some(&expected)
    );
    window.assert_one_step_from(&before);
}

#[test]
fn an_arrow_to_empty_space_brings_its_component() {
    let mut window = Window::with(workers());
    window.drag_by(window.rim(LEFT), vec2(0.0, 240.0));
    window.enter("Third");
    assert_eq!(
        window.project().informs.last(),
        Some(&Arrow::new("Left", "Third"))
    );
}

#[test]
fn a_transition_cannot_leave_its_component() {
    let mut window = Window::with(workers());
    window.drag(window.rim(BUSY), window.grip(Part::Location(1, 0)));
    assert_eq!(window.workspace().document.undo_name(), None);
}

#[test]
fn a_name_that_is_taken_is_refused_and_escape_keeps_the_old_one() {
    let mut window = Window::with(workers());
    window.double_click(window.grip(BUSY));
    window.enter("idle");
    assert!(window.says("“idle” is taken"));
    window.write("2");
    window.key(Key::Escape);
    assert_eq!(window.project().components[0].locations, ["idle", "busy"]);

    window.double_click(window.grip(BUSY));
    window.write("at work");
    window.click(RIGHT);
    assert_eq!(window.project().risks[0].when, "Left@at_work & Right@busy");
}

#[test]
fn moving_bending_and_resizing_are_one_step_each_and_change_no_result() {
    let mut window = Window::with(workers());
    let revision = window.workspace().document.revision();
    let grips: [fn(&Window) -> Pos2; 5] = [
        |w| w.along(0, 2, 0.5),
        |w| w.grip(START_LEFT),
        |w| w.grip(BUSY),
        |w| w.rect(RIGHT).right_bottom(),
        |w| w.grip(RIGHT),
    ];
    for (grip, step) in grips
        .into_iter()
        .zip(["Bend", "Move label", "Move", "Resize", "Move"])
    {
        let (before, from) = (window.project(), grip(&window));
        window.drag_by(from, vec2(if step == "Bend" { 0.0 } else { -20.0 }, 40.0));
        assert!(
            grip(&window).distance(from + vec2(-10.0, 40.0)) < 22.0,
            "{step} did not follow the pointer"
        );
        assert_eq!(window.workspace().document.undo_name(), Some(step));
        window.assert_one_step_from(&before);
    }
    assert_eq!(window.workspace().document.revision(), revision);
}

#[test]
fn an_abandoned_drag_and_one_that_returns_leave_no_step() {
    let mut window = Window::with(workers());
    let (before, start) = (window.project(), window.grip(BUSY));
    window.hold(start, start + vec2(0.0, 60.0));
    assert_ne!(window.project(), before);
    window.key(Key::Escape);
    window.let_go(start + vec2(0.0, 60.0));
    window.hold(start, start + vec2(0.0, 60.0));
    window.let_go(start);
    assert_eq!(window.project(), before);
    assert_eq!(window.workspace().document.undo_name(), None);
}

#[test]
fn a_move_snaps_into_line_and_the_arrow_keys_nudge() {
    let mut window = Window::with(workers());
    window.drag_by(window.grip(BUSY), vec2(0.0, 43.0));
    window.drag_by(
        window.grip(IDLE),
        vec2(0.0, window.grip(BUSY).y - window.grip(IDLE).y + 4.0),
    );
    assert_eq!(window.grip(IDLE).y, window.grip(BUSY).y);
    let position = |window: &Window| window.project().layout.components["Left"].locations["idle"];
    let (x, y) = position(&window);
    window.key(Key::ArrowRight);
    window.chord(Modifiers::SHIFT, Key::ArrowUp);
    assert_eq!(position(&window), (x + 10.0, y - 1.0));
}

#[test]
fn an_end_is_reconnected() {
    let mut window = Window::with(workers());
    window.click(START_LEFT);
    window.drag(window.along(0, 1, 1.0), window.grip(IDLE));
    assert_eq!(window.project().components[0].transitions[1].to, "idle");
}

#[test]
fn a_band_selects_locations_or_whole_boxes() {
    let mut window = Window::with(workers());
    let (left, right) = (window.rect(LEFT), window.rect(RIGHT));
    window.drag(
        left.left_top() - vec2(0.0, 60.0),
        window.grip(IDLE) + vec2(8.0, 8.0),
    );
    assert!(window.selection().contains(&IDLE) && !window.selection().contains(&BUSY));
    window.drag(
        left.left_top() - vec2(10.0, 60.0),
        right.right_bottom() + vec2(10.0, 90.0),
    );
    assert_eq!(window.selection(), [LEFT, RIGHT]);
}

#[test]
fn deleting_what_a_risk_mentions_is_never_silent() {
    let mut window = Window::with(workers());
    window.click_with(window.grip(BUSY), PointerButton::Secondary, Modifiers::NONE);
    let delete = window
        .harness
        .get_by_label_contains("Delete")
        .rect()
        .center();
    window.click_at(delete);
    assert_eq!(window.project().components[0].transitions.len(), 1);
    assert_eq!(window.project().risks, workers().risks);
    assert!(window.says("mentions what was deleted") && window.says("1 ERROR"));
}

#[test]
fn unfolding_makes_room() {
    let mut window = Window::with(workers());
    let open = window.project().layout.components["Left"].size;
    window.chord(Modifiers::SHIFT, Key::F);
    window.chord(Modifiers::SHIFT, Key::A);
    window.click(LEFT);
    window.key(Key::F);
    assert_eq!(window.project().layout.components["Left"].size, open);
    assert!(!window.rect(LEFT).intersects(window.rect(RIGHT)));
}

#[test]
fn the_view_zooms_about_the_pointer_pans_and_then_rests() {
    let mut window = Window::with(workers());
    let (before, size) = (window.grip(BUSY), window.rect(BUSY).size());
    window.harness.hover_at(before);
    window.harness.event(Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, 2.0),
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
    });
    window.rest();
    assert!(window.grip(BUSY).distance(before) < 0.1 && window.rect(BUSY).width() > 1.2 * size.x);

    window.harness.key_down(Key::Space);
    window.drag_by(before, vec2(30.0, 50.0));
    window.harness.key_up(Key::Space);
    assert!(window.grip(BUSY).distance(before + vec2(30.0, 50.0)) < 0.1);
    window.ctrl(Key::Num1);
    assert!(window.grip(BUSY).distance(before) < 0.1);

    window.harness.run_steps(50);
    assert!(!window.harness.ctx.has_requested_repaint());
}

#[test]
fn a_new_component_keeps_clear_of_its_neighbour() {
    let mut window = Window::with(workers());
    window.double_click(window.rect(LEFT).center_bottom() + vec2(0.0, 30.0));
    window.write("Third");
    window.key(Key::Tab);
    assert_eq!(window.project().components[2].name, "Third");
    assert!(
        !window
            .rect(Part::Component(2))
            .intersects(window.rect(LEFT))
    );
}

#[test]
fn escape_takes_back_what_a_double_click_has_just_made() {
    let mut window = Window::with(workers());
    let before = window.project();
    let inside = window.rect(RIGHT).right_bottom() - vec2(22.0, 22.0);
    let outside = window.rect(RIGHT).center_bottom() + vec2(0.0, 120.0);
    for at in [inside, outside] {
        window.double_click(at);
        assert_ne!(window.project(), before);
        window.key(Key::Escape);
        assert_eq!(window.project(), before);
        let document = &window.app().workspace.document;
        assert_eq!((document.undo_name(), document.redo_name()), (None, None));
    }
}

#[test]
fn a_transition_is_made_uncontrollable_straight_after_it_is_labelled() {
    let mut window = Window::with(workers());
    window.drag(window.rim(BUSY), window.grip(IDLE));
    window.enter("fail");
    window.key(Key::U);
    assert_eq!(window.project().uncontrollable, ["fail"]);
}
