//! Checking, synthesis, and steering it.

use super::*;
use crate::app::analysis::Task;
use crate::diagram::{RuleLook, Tone};
use crate::model::Priority;

/// `go` is needed for nothing, and leads to a deadlock.
const DEAD_END: &str = r#"Project(version: 1, name: "", components: [(name: "A", locations: ["a", "b"], initial: "a",
    transitions: [(from: "a", on: "stay", to: "a"), (from: "a", on: "go", to: "b")])])"#;

#[test]
fn a_file_is_opened_synthesised_and_shown_with_its_rules() {
    let mut window = Window::opening(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/multicore.ron"),
        None,
    );
    let before = window.project();
    window.key_and_wait(Key::F5);
    assert!(window.says("Solved with"));
    window.assert_one_step_from(&before);
    window.wait();
    assert_eq!(window.app().overlay().rule_look, RuleLook::InForce);

    let (diagram, to_screen) = (
        window.workspace().diagram(),
        window.workspace().camera.to_screen(),
    );
    let shape = diagram
        .components
        .iter()
        .find(|shape| !shape.rules.is_empty())
        .unwrap();
    assert!(shape.gives_way.iter().any(Option::is_some));
    window
        .harness
        .hover_at(to_screen * shape.rules[0].rect.center());
    window.rest();
    assert_eq!(
        window.workspace().was_pointed,
        Some(crate::app::workspace::Pointed::Rule(
            shape.rules[0].rule.clone()
        ))
    );
}

#[test]
fn there_are_as_many_rows_as_rules_though_each_has_two_controllers() {
    let window = Window::after(
        Key::F5,
        crate::examples::named("philosophers", None).unwrap(),
    );
    let rules = window.project().rules.clone();
    assert!(window.says(&format!("{} RULES, BY CONTROLLER", rules.len())));
    for rule in rules {
        assert_eq!(
            window.harness.query_all_by_label(&rule.to_string()).count(),
            1
        );
    }
}

#[test]
fn an_unsafe_system_is_said_to_be_so_in_plain_words() {
    let window = Window::after(Key::F6, workers());
    assert!(window.says("both busy"));
    assert!(!window.workspace().document.is_modified());
}

#[test]
fn moving_keeps_a_result_and_a_change_has_the_rules_checked_again() {
    let mut window = Window::after(Key::F5, workers());
    window.drag_by(window.grip(RIGHT), vec2(0.0, 60.0));
    assert!(window.says("Solved with 2 rules"));
    window.key(Key::M);
    window.press("Left informs Right");
    window.wait();
    assert!(window.says("Left does not inform Right"));
    assert_eq!(window.app().overlay().rule_look, RuleLook::Faded);
}

#[test]
fn a_late_answer_for_an_older_model_is_never_applied() {
    let mut window = Window::with(workers());
    let app = window.app();
    app.analyse(Task::Synthesise);
    app.workspace
        .edit("Delete risk", |project| project.risks.clear());
    std::thread::sleep(Duration::from_millis(200));
    window.wait();
    assert_eq!(window.project().rules, []);
    assert!(!window.says("Solved"));
}

#[test]
fn impossible_leads_to_ghost_arrows_that_one_click_accepts() {
    let mut window = Window::after(
        Key::F5,
        Project {
            informs: Vec::new(),
            ..workers()
        },
    );
    let before = window.project();
    assert!(window.says("Impossible"));
    assert_eq!(
        window.app().overlay().ghosts,
        [(0, 1, Tone::Accent), (1, 0, Tone::Accent)]
    );
    let ghost = window.workspace().diagram().arrow_curve(0, 1).unwrap();
    window.click_on_diagram(ghost.at(0.5));
    window.wait();
    assert!(window.says("Safe under these rules") && window.says("Every interaction stays alive"));
    window.assert_one_step_from(&before);
}

#[test]
fn the_cost_is_marked_and_keeping_alive_tries_again() {
    let mut window = Window::after(Key::F5, Project::from_ron(DEAD_END).unwrap());
    assert!(window.says("Never fire: 1"));
    assert_eq!(
        window.app().overlay().marks[&Part::Transition(0, 1)].sign,
        '×'
    );
    window.press("Keep alive");
    window.wait();
    assert_eq!(window.project().keep_alive, ["go"]);
    assert!(window.says("Impossible"));
}

#[test]
fn an_arrow_that_no_rule_needs_is_marked() {
    let mut project = workers();
    project.components.extend(
        Project::from_ron(&DEAD_END.replace(r#"to: "b""#, r#"to: "a""#))
            .unwrap()
            .components,
    );
    project.informs.push(crate::model::Arrow::new("Left", "A"));
    let mut window = Window::after(Key::F5, project);
    let marks = window.app().overlay().marks;
    assert!(marks.contains_key(&Part::Arrow(0, 2)) && !marks.contains_key(&Part::Arrow(0, 1)));
}

#[test]
fn rules_are_pinned_edited_and_forbidden_with_the_verdict_following() {
    let mut window = Window::after(Key::F5, workers());
    window.point_at("startL < stopR");
    window.press("Pin it: make it a given priority");
    window.wait();
    assert_eq!(
        window.project().priorities,
        [Priority::new("startL", "stopR")]
    );
    assert!(window.says("Safe under these rules"));

    window.point_at("startR < stopL");
    window.press("Edit the rule");
    window.enter("startR < waitL");
    window.wait();
    assert!(window.says("Unsafe under these rules"));

    window.ctrl(Key::Z);
    window.wait();
    window.point_at("startR < stopL");
    window.press("Forbid it, and synthesise again");
    window.wait();
    assert_eq!(
        window.project().forbidden,
        [Priority::new("startR", "stopL")]
    );
    assert!(window.says("Impossible"));
}

#[test]
fn another_solution_differs() {
    let two_ways_out = DEAD_END.replace(
        "transitions: [",
        r#"transitions: [(from: "a", on: "wait", to: "a"), "#,
    );
    let mut window = Window::after(Key::F5, Project::from_ron(&two_ways_out).unwrap());
    let first = window.project().rules.clone();
    window.chord(Modifiers::SHIFT, Key::F5);
    window.wait();
    assert!(window.project().rules != first && window.says("Solved with 1 rule"));
}

#[test]
fn outgrowing_the_memory_limit_ends_as_unknown() {
    let mut window = Window::with(crate::examples::named("multicore", Some(8)).unwrap());
    window.app().workspace.settings.memory_limit = 1;
    window.key_and_wait(Key::F5);
    assert!(window.says("memory limit of 1 MiB"));
}

#[test]
fn a_mark_is_clicked_where_it_is_drawn_in_an_overview() {
    use crate::diagram::{Shape, View, draw};
    let mut project = Project {
        keep_alive: Vec::new(),
        ..workers()
    };
    let transition = &mut project.components[0].transitions[1];
    transition.on = "startTheLeftWorker".into();
    transition.guard = "ready & ready & ready & ready & ready".into();
    project.rules = ["startR", "stopR"]
        .map(|high| crate::Priority::new("startTheLeftWorker", high))
        .into();
    let mut window = Window::with(project);
    window.app().workspace.camera.change_zoom(|_| 0.5);
    window.wait();
    let app = window.harness.state();
    let (diagram, camera) = (app.workspace.diagram(), &app.workspace.camera);
    let view = View {
        visible: camera.visible(),
        zoom: camera.zoom(),
    };
    let palette = crate::app::theme::palette(&app.workspace.ctx);
    let label = diagram.rect_of(START_LEFT).unwrap().expand(16.0);
    let mark = draw(&diagram, &app.overlay(), palette, view)
        .into_iter()
        .find_map(|shape| match shape {
            Shape::Text { centre, text, .. } if text == "×" && label.contains(centre) => {
                Some(centre)
            }
            _ => None,
        });
    window.click_at(camera.to_screen() * mark.unwrap());
    window.wait();
    assert!(window.says("startTheLeftWorker never fires"));
}
