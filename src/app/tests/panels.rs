//! The panels, the matrix and the palette.

use super::*;
use crate::app::workspace::Pointed;
use crate::model::{Arrow, Priority};

#[test]
fn the_matrix_toggles_arrows_and_applies_presets() {
    let mut window = Window::with(workers());
    window.key(Key::M);
    window.press("Left informs Right");
    assert_eq!(window.project().informs, [Arrow::new("Right", "Left")]);
    window.press("Clear");
    assert_eq!(window.project().informs, []);
    window.press("Ring");
    assert_eq!(window.project().informs, workers().informs);
}

#[test]
fn a_typed_risk_completes_and_shows_its_errors() {
    let mut window = Window::with(workers());
    window.key(Key::R);
    window.write("Ri");
    window.key(Key::Tab);
    window.write("bsy");
    assert!(window.says("did you mean “busy”?"));
    window.key(Key::Backspace);
    window.key(Key::Backspace);
    window.key(Key::Tab);
    window.key(Key::Enter);
    assert_eq!(window.project().risks[1].when, "Right@busy");
}

#[test]
fn priorities_and_flags_are_set_in_their_lists() {
    let mut window = Window::with(workers());
    window.press("Priorities");
    window.press("Add a priority");
    window.enter("waitL < startR");
    assert_eq!(
        window.project().priorities,
        [Priority::new("waitL", "startR")]
    );
    window.press("Interactions");
    window.press("Uncontrollable");
    assert_eq!(window.project().uncontrollable, ["waitL"]);
    assert_eq!(
        window.workspace().was_pointed,
        Some(Pointed::Label("waitL".into()))
    );
}

#[test]
fn a_shortcut_takes_the_text_that_is_being_typed() {
    let mut window = Window::with(workers());
    window.click(BUSY);
    window.press("Name");
    window.ctrl(Key::A);
    window.write("working");
    window.key_and_wait(Key::F5);
    assert_eq!(window.project().components[0].locations[1], "working");
    assert!(window.says("Solved with 2 rules"));
}

#[test]
fn search_and_problems_lead_to_the_element() {
    let mut project = workers();
    project.components[1].transitions[0].guard = "open".into();
    let mut window = Window::with(project);
    window.ctrl(Key::F);
    window.enter("STOPL");
    assert_eq!(window.selection(), [Part::Transition(0, 2)]);

    assert!(
        window
            .app()
            .overlay()
            .marks
            .contains_key(&Part::Transition(1, 0))
    );
    let problem = window
        .harness
        .get_by_label_contains("there is no variable")
        .rect()
        .center();
    window.click_at(problem);
    assert_eq!(window.selection(), [Part::Transition(1, 0)]);
    window.press("Add the variable open");
    assert_eq!(window.workspace().document.validation().problems, []);
}

#[test]
fn the_palette_runs_a_command_by_name() {
    let mut window = Window::with(workers());
    window.ctrl(Key::K);
    window.enter("fold all");
    assert!(
        window
            .project()
            .layout
            .components
            .values()
            .all(|layout| layout.folded)
    );
}
