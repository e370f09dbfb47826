//! Counters, starts, finals, definitions and waits, as they are drawn and changed.

use super::*;
use crate::app::workspace::Pointed;
use crate::diagram::tests::buffer;
use crate::diagram::{Overlay, Tone};
use crate::model::{Arrow, Variable, Wait};

const WAIT: Part = Part::Wait(0);

#[test]
fn a_variable_is_retyped_as_a_whole_and_its_uses_follow() {
    let mut window = Window::with(buffer());
    let before = window.project();
    let workspace = &window.app().workspace;
    let chip =
        workspace.camera.to_screen() * workspace.diagram().components[1].variable(0).unwrap();
    window.double_click(chip.center());
    window.enter("SLOTS");
    assert!(window.says("“SLOTS” is taken"));
    window.ctrl(Key::A);
    window.enter("parts: 0..5 = 1");
    let project = window.project();
    assert_eq!(
        project.components[1].variables,
        [Variable::counter("parts", (0, 5), 1)]
    );
    assert_eq!(project.components[1].transitions[1].guard, "parts > 0");
    assert_eq!(project.definitions[1].is, "B1.parts == SLOTS");
    window.assert_one_step_from(&before);
}

#[test]
fn a_location_becomes_final_or_a_start_but_the_last_start_stays() {
    let mut window = Window::with(workers());
    window.click(BUSY);
    window.key(Key::E);
    window.chord(Modifiers::SHIFT, Key::I);
    window.key(Key::Q);
    let left = &window.project().components[0];
    assert_eq!(left.finals, ["busy"]);
    assert_eq!(left.initial, ["idle", "busy"]);
    assert!(left.requirement);
    window.key(Key::I);
    window.chord(Modifiers::SHIFT, Key::I);
    assert_eq!(window.project().components[0].initial, ["busy"]);
    assert!(window.says("needs somewhere to start"));
}

#[test]
fn every_setting_of_the_model_puts_a_result_out_of_date() {
    let changes: [fn(&mut Project); 6] = [
        |project| project.definitions[0].is = "2".into(),
        |project| project.initial_when = "full".into(),
        |project| project.final_when = "full".into(),
        |project| project.everyone_informs = true,
        |project| project.allow_waits = true,
        |project| project.waits.clear(),
    ];
    for change in changes {
        let mut document = Document::new(buffer());
        let before = document.revision();
        document.edit("Change", |draft| change(&mut draft.project));
        assert_ne!(document.revision(), before);
    }
}

#[test]
fn definitions_and_conditions_are_typed_with_completion_and_the_errors_of_validation() {
    let mut window = Window::with(buffer());
    window.key(Key::D);
    window.write("empty");
    window.key(Key::Tab);
    window.enter("B1.n == 0");
    window.press("Final when");
    window.write("SLOTS");
    assert!(window.says("is a number, where a truth value is expected"));
    window.ctrl(Key::A);
    window.write("emp");
    window.key(Key::Tab);
    window.key(Key::Enter);
    assert_eq!(window.project().definitions[2].is, "B1.n == 0");
    assert_eq!(window.project().final_when, "empty");
}

#[test]
fn a_missing_variable_that_counts_is_offered_with_a_range() {
    let mut project = buffer();
    project.components[0].transitions[0].guard = "jobs < 5".into();
    let mut window = Window::with(project);
    window.press("Add the variable jobs: 0..5 = 0");
    assert!(window.is_valid());
}

#[test]
fn a_wait_is_written_pointed_at_edited_and_deleted() {
    let mut window = Window::with(Project {
        waits: Vec::new(),
        ..buffer()
    });
    let before = window.project();
    window.click(Part::Transition(0, 0));
    window.key(Key::W);
    window.enter("B1.n == 3");
    assert_eq!(
        window.project().waits,
        [Wait::new("M1", "start1", "B1.n == 3")]
    );
    window.assert_one_step_from(&before);

    window.harness.hover_at(window.grip(WAIT));
    window.rest();
    assert_eq!(window.workspace().was_pointed, Some(Pointed::Wait(0)));
    window.double_click(window.grip(WAIT));
    window.enter("M2@busy");
    assert!(window.says("M1 does not hear from M2"));
    window.press("Add the arrow");
    assert_eq!(window.project().informs, [Arrow::new("M2", "M1")]);
    window.key(Key::Escape);
    window.click(WAIT);
    window.key(Key::Delete);
    assert_eq!(window.project().waits, []);
}

#[test]
fn a_wait_or_a_note_that_is_left_empty_leaves_no_step() {
    for key in [Key::W, Key::N] {
        let mut window = Window::with(buffer());
        let before = window.project();
        window.click(Part::Transition(0, 0));
        window.key(key);
        assert_ne!(window.project(), before);
        window.key(Key::Escape);
        assert_eq!(window.project(), before);
        assert_eq!(window.workspace().document.undo_name(), None);
    }
}

#[test]
fn a_wait_typed_on_one_line_goes_to_the_participant_that_can_see_enough() {
    let mut window = Window::with(buffer());
    window.press("Priorities");
    window.press("Add a wait");
    window.enter("finish1 waits while full");
    assert!(window.says("is uncontrollable"));
    window.ctrl(Key::A);
    window.enter("start2 waits while M1@busy");
    assert_eq!(
        window.project().waits[1],
        Wait::new("B1", "start2", "M1@busy")
    );
}

#[test]
fn a_rule_that_cannot_be_read_gets_an_example() {
    for typed in [
        "startL stopR < waitL",
        "startL > stopR",
        "startL < stopR < waitL",
    ] {
        let mut window = Window::with(workers());
        window.press("Priorities");
        window.press("Add a priority");
        window.enter(typed);
        assert!(window.says("as in “startL < startR”"), "{typed}");
    }
}

#[test]
fn a_shared_label_that_is_changed_in_one_place_can_be_renamed_everywhere() {
    let mut window = Window::with(buffer());
    let before = window.project();
    window.double_click(window.grip(Part::Transition(0, 1)));
    window.enter("done");
    assert!(window.says("no longer synchronises with “finish1” in B1"));
    window.press("Rename everywhere");
    assert_eq!(window.project().components[1].transitions[0].on, "done");
    assert_eq!(window.project().uncontrollable, ["done", "finish2"]);
    window.assert_one_step_from(&before);

    window.double_click(window.grip(Part::Transition(0, 1)));
    window.enter("alone");
    window.press("Only here");
    assert_eq!(window.project().components[1].transitions[0].on, "done");
    assert!(!window.says("Rename everywhere"));
}

#[test]
fn during_a_run_the_selection_does_not_look_like_the_last_step() {
    let mut window = Window::with(workers());
    window.click(START_LEFT);
    let tone = |window: &mut Window| {
        let mut overlay: Overlay = window.app().overlay();
        crate::app::canvas::light_up(&window.app().workspace, &mut overlay);
        overlay.lit[&START_LEFT]
    };
    assert_eq!(tone(&mut window), Tone::Accent);
    window.key_and_wait(Key::F8);
    assert_eq!(tone(&mut window), Tone::Marked);
}
