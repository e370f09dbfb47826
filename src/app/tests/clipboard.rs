//! Copying, pasting and duplicating.

use super::*;

#[test]
fn a_duplicate_asks_about_its_labels() {
    let mut window = Window::with(workers());
    let before = window.project();
    window.click(RIGHT);
    window.ctrl(Key::D);
    window.press("Shared");
    window.press("Add copy");
    let project = window.project();
    let labels: Vec<&str> = project.components[2]
        .transitions
        .iter()
        .map(|t| t.on.as_str())
        .collect();
    assert_eq!(
        (project.components[2].name.as_str(), labels),
        ("Right2", vec!["startS", "stopR"])
    );
    assert_eq!(project.keep_alive, ["startL", "startR", "startS"]);
    assert!(
        !window
            .rect(Part::Component(2))
            .intersects(window.rect(RIGHT))
    );
    window.assert_one_step_from(&before);
}

#[test]
fn a_cut_component_is_pasted_back_under_its_own_names() {
    let mut window = Window::with(workers());
    window.click(RIGHT);
    window.harness.event(Event::Cut);
    window.rest();
    assert_eq!(window.project().components.len(), 1);
    let text = window.app().copied.clone().unwrap();
    window.harness.event(Event::Paste(text));
    window.rest();
    assert_eq!(window.project().components, workers().components);
    assert_eq!(window.project().keep_alive, workers().keep_alive);
}

fn paste_left_into_right(window: &mut Window) {
    window.click(IDLE);
    window.shift_click(BUSY);
    window.harness.event(Event::Copy);
    window.harness.hover_at(window.grip(RIGHT));
    window.rest();
    let text = window.app().copied.clone().unwrap();
    window.harness.event(Event::Paste(text));
    window.rest();
}

#[test]
fn locations_are_pasted_with_their_transitions_and_variables() {
    let mut window = Window::with(workers());
    paste_left_into_right(&mut window);
    window.press("Add copy");
    let right = &window.project().components[1];
    assert_eq!(right.locations, ["idle", "busy", "idle2", "busy2"]);
    assert_eq!((right.transitions.len(), right.variables.len()), (5, 1));
    assert!(window.is_valid());
}

#[test]
fn the_labels_of_a_duplicate_follow_its_name() {
    let mut window = Window::with(workers());
    window.click(RIGHT);
    window.ctrl(Key::D);
    window.enter("Upper");
    let copy = &window.project().components[2];
    let labels: Vec<&str> = copy.transitions.iter().map(|t| t.on.as_str()).collect();
    assert_eq!(labels, ["startU", "stopU"]);
}

#[test]
fn a_copy_of_the_first_fork_links_to_the_first_philosopher() {
    let mut project = crate::testing::written_out("philosophers-silent", Some(3));
    project
        .components
        .retain(|component| component.name.ends_with('0'));
    let mut window = Window::with(project);
    window.click(Part::Component(0));
    window.shift_click(Part::Component(1));
    window.ctrl(Key::D);
    window.key(Key::Enter);
    let project = window.project();
    let fork = project
        .components
        .iter()
        .find(|component| component.name == "Fork1")
        .unwrap();
    let mut labels: Vec<&str> = fork.transitions.iter().map(|t| t.on.as_str()).collect();
    labels.sort_unstable();
    assert_eq!(labels, ["left1", "put0", "put1", "right0"]);
}

#[test]
fn locations_pasted_into_a_sibling_get_its_labels_and_push_its_neighbours_aside() {
    let mut project = workers();
    project.uncontrollable.push("waitL".into());
    let mut window = Window::with(project);
    let before = window.project();
    paste_left_into_right(&mut window);
    assert_eq!(window.project(), before);
    window.key(Key::Enter);
    let project = window.project();
    let pasted = project.components[1].transitions[2..].iter();
    assert_eq!(
        Vec::from_iter(pasted.map(|t| &t.on)),
        ["waitR", "startR", "stopR"]
    );
    assert_eq!(project.uncontrollable, ["waitL", "waitR"]);
    assert!(!window.rect(LEFT).intersects(window.rect(RIGHT)));
    window.assert_one_step_from(&before);
}
