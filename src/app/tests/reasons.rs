//! Reviewing waits: their reasons, the run for each, the arrows that they need, and what has changed.

use super::*;
use crate::app::inspect::Tab;

/// The feeder must stand while either gate is open, and a gate opens only while it stands.
const TWO_GATES: &str = r#"Project(version: 2, name: "", allow_waits: true, components: [
    (name: "Feeder", locations: ["idle", "feeding"], initial: "idle", transitions: [
        (from: "idle", on: "feed", to: "feeding"), (from: "feeding", on: "rest", to: "idle")]),
    (name: "North", locations: ["shut", "open"], initial: "shut", transitions: [
        (from: "shut", on: "liftN", to: "open", guard: "Feeder@idle"), (from: "open", on: "dropN", to: "shut")]),
    (name: "South", locations: ["shut", "open"], initial: "shut", transitions: [
        (from: "shut", on: "liftS", to: "open", guard: "Feeder@idle"), (from: "open", on: "dropS", to: "shut")])],
    risks: [(name: "north", when: "Feeder@feeding & North@open"), (name: "south", when: "Feeder@feeding & South@open")])"#;

fn solved(condition: &str) -> Window {
    let mut window = Window::with(Project {
        everyone_informs: true,
        waits: vec![crate::model::Wait::new("Feeder", "feed", condition)],
        ..Project::from_ron(TWO_GATES).unwrap()
    });
    window.wait();
    window
}

impl Window {
    fn question_reason(&mut self, k: usize) {
        let marks = self.harness.get_all_by_label("Why is this reason here?");
        let at = Vec::from_iter(marks)[k].rect().center();
        self.click_at(at);
        self.wait();
    }
}

#[test]
fn each_reason_has_its_line_and_its_own_run() {
    let mut window = solved("North@open | South@open | North@open & South@open");
    window.point_at("South@open");
    let lit = crate::app::workspace::Pointed::Reason(0, 1);
    assert_eq!(window.workspace().was_pointed, Some(lit));
    for (k, answer) in [
        "ends in the risk “north”",
        "ends in the risk “south”",
        "It is not needed",
    ]
    .into_iter()
    .enumerate()
    {
        window.question_reason(k);
        assert!(window.says(answer), "{answer}");
        window.key(Key::Escape);
    }
}

#[test]
fn a_wait_that_is_too_long_to_draw_leads_to_results() {
    let mut window = solved(&["North@open | South@open"; 30].join(" | "));
    window.key_and_wait(Key::F8);
    window.click(Part::Wait(0));
    assert_eq!(window.app().inspector.tab(), Tab::Results);
    assert!(window.harness.get_by_label("feed waits while").rect().top() < 150.0);
}

#[test]
fn the_run_without_one_wait_keeps_the_others() {
    let plant = r#"Project(version: 2, name: "", components: [
        (name: "Cart", locations: ["home", "siding", "pit"], initial: "home", transitions: [
            (from: "home", on: "rest", to: "home"), (from: "home", on: "turn", to: "siding"),
            (from: "siding", on: "roll", to: "pit")])],
        waits: [(by: "Cart", on: "roll", while: "true"), (by: "Cart", on: "turn", while: "true")])"#;
    let mut window = Window::with(Project::from_ron(plant).unwrap());
    window.wait();
    window.press("Why is this wait here?");
    window.wait();
    window.key(Key::End);
    assert!(window.says("ends in a deadlock") && window.says("ALL THAT IS READY WAITS"));
    assert!(window.says("This wait on") && !window.says("CLICK TO TAKE"));
    window.press("Restart");
    assert!(window.says("Waits on"));
}

#[test]
fn escape_leaves_a_run_for_the_view_from_which_it_was_asked() {
    let mut window = solved("North@open | South@open");
    window.click(Part::Component(0));
    window.key(Key::O);
    let before = window.rect(Part::Component(0));
    window.question_on_diagram(2);
    window.wait();
    assert!(window.says("Why “feed waits while South@open”?"));
    window.key(Key::Escape);
    assert_eq!(window.app().inspector.tab(), Tab::Results);
    assert_eq!(window.rect(Part::Component(0)), before);
    assert_eq!(window.workspace().diagram().focus(), Some(0));
    window.key(Key::Escape);
    assert_eq!(window.workspace().diagram().focus(), None);
    window.key_and_wait(Key::F8);
    assert!(window.says("Play") && !window.says("Pause"));
}

#[test]
fn waits_from_the_command_line_lie_under_no_box() {
    let mut project =
        Project::clone(&Document::new(Project::from_ron(TWO_GATES).unwrap()).written());
    for (name, y) in [("Feeder", 0.0), ("North", 400.0), ("South", 800.0)] {
        project.layout.components.get_mut(name).unwrap().at = Some((0.0, y));
    }
    let condition = ["North@open"; 30].join(" | ");
    project.waits = vec![crate::model::Wait::new("Feeder", "feed", condition)];
    let boxes = Document::new(project).diagram().boxes();
    assert!(boxes[0].height() > 600.0 && boxes[0].bottom() < boxes[1].top());
}

#[test]
fn a_suggested_arrow_names_the_reasons_that_need_it() {
    let project = Project::from_ron(TWO_GATES).unwrap();
    let system = crate::System::new(&project).unwrap();
    let options = crate::Options::default().with_keep_all(true);
    let answer = crate::Request::new(&system, options).suggest(&crate::Control::default());
    let crate::Synthesis::Solved(solution) = answer else {
        panic!("{answer:?}")
    };
    let expected = ["North", "South"].map(|gate| [format!("feed waits while {gate}@open")]);
    assert_eq!(solution.needs(&system), expected);

    let window = Window::after(Key::F5, project);
    assert!(window.says("South → Feeder") && window.says("feed waits while South@open"));
}

#[test]
fn synthesising_again_says_what_has_changed() {
    let mut window = solved("North@open | Feeder@feeding");
    assert!(!window.says("WHAT HAS CHANGED"));
    window.key_and_wait(Key::F5);
    assert!(window.says("1 new, 1 gone, 1 as before"));
    assert!(window.says("Feeder: feed waits while South@open"));
    assert!(window.says("Feeder: feed waits while Feeder@feeding"));
    window.key_and_wait(Key::F5);
    assert!(window.says("the controller is the same as before"));
    window.ctrl(Key::Z);
    assert!(!window.says("WHAT HAS CHANGED"));
}

#[test]
fn the_chart_and_the_panel_blame_the_same_interaction() {
    let plant = r#"Project(version: 2, name: "", uncontrollable: ["arrive"], components: [
        (name: "Cart", locations: ["out", "near"], initial: "out", transitions: [
            (from: "out", on: "leave", to: "near"), (from: "near", on: "arrive", to: "out")]),
        (name: "Zone", requirement: true, locations: ["shut", "free"], initial: "shut", transitions: [
            (from: "free", on: "arrive", to: "shut")])])"#;
    let project = Project::from_ron(plant).unwrap();
    let system = crate::System::new(&project).unwrap();
    let found = crate::check(&system, &[], &crate::Control::default()).unwrap();
    let run = &found.counterexample().unwrap().run;
    let chart = crate::export::Chart::new(&system, run, None, None);
    let captions = chart.captions(0..2, &crate::diagram::Palette::LIGHT);
    assert!(format!("{captions:?}").contains("now arrive can break Zone"));
    let window = Window::after(Key::F6, project);
    assert!(window.says("Zone does not allow arrive here"));
}
