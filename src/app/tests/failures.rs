//! Counters, requirements, final states and several starts, in runs and in the simulator.

use super::*;
use crate::diagram::{Mark, Tone};

/// Two machines with a buffer of three slots between them.
pub(super) fn line() -> Project {
    let text = r#"Project(version: 2, name: "Line", uncontrollable: ["finish1", "finish2"], components: [
        (name: "M1", locations: ["idle", "busy"], initial: "idle",
         transitions: [(from: "idle", on: "start1", to: "busy"), (from: "busy", on: "finish1", to: "idle")]),
        (name: "B1", variables: [(name: "n", range: (0, 3), initial: 0)], locations: ["on"], initial: "on", transitions: [
            (from: "on", on: "finish1", to: "on", update: {"n": "n + 1"}),
            (from: "on", on: "start2", to: "on", guard: "n > 0", update: {"n": "n - 1"})]),
        (name: "M2", locations: ["idle", "busy"], initial: "idle",
         transitions: [(from: "idle", on: "start2", to: "busy"), (from: "busy", on: "finish2", to: "idle")])])"#;
    Project::from_ron(text).unwrap()
}

/// A job that can be done, or be lost between two desks.
pub(super) fn job() -> Project {
    let text = r#"Project(version: 2, name: "", components: [
        (name: "Job", locations: ["new", "done", "here", "there"], initial: "new", finals: ["done"], transitions: [
            (from: "new", on: "finish", to: "done"), (from: "new", on: "lose", to: "here"),
            (from: "here", on: "pass", to: "there"), (from: "there", on: "return", to: "here")])])"#;
    Project::from_ron(text).unwrap()
}

/// A tank that may start full, where it overflows at once.
pub(super) fn tank() -> Project {
    let text = r#"Project(version: 2, name: "", uncontrollable: ["rain"], initial_when: "Tank.level != 1", components: [
        (name: "Tank", variables: [(name: "level", range: (0, 2), initial: "?")], locations: ["open", "shut"],
         initial: ["open", "shut"], transitions: [
            (from: "open", on: "rain", to: "shut", update: {"level": "level + 1"}),
            (from: "shut", on: "measure", to: "shut", update: {"level": "?"})])])"#;
    Project::from_ron(text).unwrap()
}

#[test]
fn an_overflow_shows_the_update_and_the_value() {
    let mut window = Window::after(Key::F6, line());
    assert!(window.says("In B1, n := n + 1 gives 4, outside 0..3."));
    assert!(window.says("Before finish1, B1.n is 3.") && window.says("The run ends here"));
    let overlay = window.app().overlay();
    assert_eq!(overlay.values[&(1, 0)], 4);
    assert_eq!(overlay.marks[&Part::Transition(1, 0)], Mark::OVERFLOW);
}

#[test]
fn a_broken_requirement_shows_the_interaction_that_it_tried_to_stop() {
    let mut project = line();
    project.components[1].requirement = true;
    project.components[1].transitions[0].guard = "n < 3".to_owned();
    let mut window = Window::after(Key::F6, project);
    assert!(
        window.says("B1 does not allow finish1 here")
            && window.says("It needs n < 3, and B1.n is 3.")
    );
    assert_eq!(
        window.app().overlay().marks[&Part::Transition(0, 1)],
        Mark::BROKEN
    );
}

#[test]
fn a_blocking_run_shows_its_loop_and_goes_round_it() {
    let mut window = Window::after(Key::F6, job());
    assert!(
        window.says("caught in a loop of pass, return") && window.says("Job never gets to done")
    );
    assert_eq!(window.lit_labels(Tone::Bad), "pass return");
    window.choose("Go round the loop");
    window.key(Key::End);
    assert!(window.says("Step 3 of 3") && window.places() == "here");
}

#[test]
fn a_final_state_is_no_deadlock() {
    let mut window = Window::after(Key::F8, job());
    window.choose("finish");
    assert!(window.says("This state is final") && !window.says("THE CAUSE"));
}

#[test]
fn the_user_chooses_the_start_and_the_value_of_a_number() {
    let mut window = Window::after(Key::F8, tank());
    let set = |window: &mut Window, caption: &str, value: &str| {
        let field = egui_kittest::kittest::by()
            .role(egui::accesskit::Role::SpinButton)
            .label(caption);
        window.harness.get(field).focus();
        window.rest();
        window.ctrl(Key::A);
        window.enter(value);
    };
    set(&mut window, "Tank.level starts as", "1");
    assert!(window.says("That is no start") && window.app().overlay().values[&(0, 0)] == 0);
    set(&mut window, "Tank.level starts as", "2");
    window.choose("Tank starts at");
    window.choose("shut");
    assert!(window.places() == "shut" && window.app().overlay().values[&(0, 0)] == 2);
    window.choose("measure");
    set(&mut window, "Tank.level becomes", "1");
    window.choose("Take the step");
    assert_eq!(window.app().overlay().values[&(0, 0)], 1);
}

#[test]
fn the_simulator_names_the_wait_that_blocks_a_move() {
    let mut project = line();
    project.waits = vec![crate::model::Wait::new("M1", "start1", "B1.n == 1")];
    let mut window = Window::after(Key::F8, project);
    window.choose("start1");
    window.choose("finish1");
    assert!(window.says("by “start1 waits while B1.n == 1”"));
    window.choose("Waits on");
    assert!(!window.says("READY, BUT BLOCKED"));
}
