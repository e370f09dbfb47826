//! Interlocks as sentences, inputs as chips, and the texts that describe things.

use super::*;
use crate::diagram::Diagram;
use crate::model::layout::Group;

const SHUT: usize = 4;

fn cell() -> Project {
    Project::from_ron(include_str!("../../../tests/saved/version-3.ron")).unwrap()
}

fn sentences(window: &mut Window) -> Vec<String> {
    let (project, diagram) = (window.project(), window.workspace().diagram());
    let all = diagram.network.interlocks.iter();
    all.map(|one| one.sentence(&project)).collect()
}

#[test]
fn a_typed_interlock_stands_at_a_foot_and_is_named_by_the_simulator() {
    let mut window = Window::with(workers());
    let before = window.project();
    window.key(Key::K);
    window.enter("startR needs Left@idle & !(Left.ready | Right@idle)");
    assert_eq!(window.project().components[2].name, "startR_needs");
    let diagram = window.workspace().diagram();
    assert_eq!(diagram.shown().count(), 2);
    assert_eq!(diagram.components[1].interlocks.len(), 1);
    window.assert_one_step_from(&before);
    window.key_and_wait(Key::F8);
    assert!(window.says("startR_needs: !Right@idle is false"));
}

#[test]
fn a_sentence_about_no_label_is_refused() {
    let mut window = Window::with(workers());
    window.key(Key::K);
    window.enter("fly needs Left@idle");
    assert_eq!(window.project().components.len(), 2);
    assert!(window.says("fly"));
}

#[test]
fn an_interlock_is_edited_at_the_foot_and_found_and_deleted_in_the_table() {
    let mut window = Window::with(cell());
    window.double_click(window.grip(Part::Transition(SHUT, 0)));
    window.enter("start2 needs M1@idle");
    assert_eq!(sentences(&mut window), ["start2 needs M1@idle"]);
    window.key(Key::K);
    window.enter("start1 only when !Door.open");
    let top = |window: &Window, label| {
        let mut rects = window
            .harness
            .get_all_by_label(label)
            .map(|node| node.rect());
        rects.next_back().unwrap().top()
    };
    assert!(top(&window, "only when") < top(&window, "needs"));
    let search = window.harness.get_by_label("As boxes").rect().left_center();
    window.click_at(search - vec2(40.0, 0.0));
    window.write("door");
    window.press("Delete the interlock");
    assert_eq!(sentences(&mut window), ["start2 needs M1@idle"]);
    assert_eq!(window.project().components.len(), 5);
}

#[test]
fn interlocks_get_boxes_and_arrows_only_when_asked() {
    let mut window = Window::with(Project {
        hosts: Vec::new(),
        ..cell()
    });
    let revision = window.workspace().document.revision();
    for boxed in [false, true, false] {
        let diagram = window.workspace().diagram();
        let has_arrow = diagram
            .arrows
            .iter()
            .any(|a| a.to == SHUT || a.from == SHUT);
        assert_eq!(
            (diagram.components[SHUT].is_shown(), has_arrow),
            (boxed, boxed)
        );
        assert_eq!(window.workspace().document.revision(), revision);
        window
            .app()
            .perform(crate::app::commands::Command::InterlockBoxes);
        window.rest();
    }
}

#[test]
fn selecting_all_takes_the_interlocks_too() {
    let mut window = Window::with(cell());
    window.ctrl(Key::A);
    assert!(window.selection().contains(&Part::Component(SHUT)));
}

#[test]
fn an_input_is_a_chip_unless_it_can_be_controlled() {
    let mut project = cell();
    let door = |project: &Project| Diagram::new(project).components[3].clone();
    assert!(door(&project).is_chip() && door(&project).rect.height() < 40.0);
    project.uncontrollable.clear();
    assert!(!door(&project).folded());
}

#[test]
fn a_text_is_edited_and_shown_in_a_run() {
    let mut window = Window::with(workers());
    let before = window.project();
    window.click(Part::Transition(1, 0));
    window
        .harness
        .get_all_by_label("About")
        .next_back()
        .unwrap()
        .focus();
    window.rest();
    window.enter("Right takes the bench.");
    assert_eq!(window.project().about[0].name, "startR");
    window.assert_one_step_from(&before);
    window.key_and_wait(Key::F8);
    let moves = window.harness.get_all_by_label_contains("startR");
    let at = moves
        .map(|node| node.rect().center())
        .find(|at| at.x > 1100.0);
    window.click_at(at.unwrap());
    assert!(window.says("startR: Right takes the bench."));
}

#[test]
fn the_outline_drops_the_prefix_of_a_group() {
    let mut project = workers();
    let symbol = crate::app::edit::Symbol::Component(1);
    crate::app::edit::rename(&mut project, &symbol, "tube_east_barrier");
    project.layout.groups.push(Group {
        name: "tube.east".into(),
        members: vec!["tube_east_barrier".into()],
        ..Group::default()
    });
    let window = Window::with(project);
    assert!(window.says("barrier") && !window.says("tube_east_barrier"));
}
