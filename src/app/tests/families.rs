//! Families in the window: the edits through the workspace, and the gestures through kittest.

use std::collections::BTreeSet;

use super::*;
use crate::app::commands::Command;
use crate::app::edit::{self, Link, Members, Repeat, Symbol};
use crate::app::{drawing, family};
use crate::model::{Arrow, Risk, Transition};

pub(super) const SAVED: &str = include_str!("../../../tests/saved/version-3-families.ron");
const CONVEYOR: &str = r#"Project(version: 1, name: "One", components: [
    (name: "Conveyor", locations: ["empty", "full"], initial: "empty", transitions: [
        (from: "empty", on: "load", to: "full"), (from: "full", on: "unload", to: "empty"),
        (from: "full", on: "halt", to: "full"), (from: "full", on: "shake", to: "full")]),
    (name: "Panel", locations: ["on"], initial: "on", transitions: [
        (from: "on", on: "halt", to: "on"), (from: "on", on: "unload", to: "on")]),
], informs: [(from: "Conveyor", to: "Panel")], uncontrollable: ["shake"])"#;

fn open(text: &str) -> Workspace {
    let mut workspace = Workspace::new(egui::Context::default(), Settings::default());
    workspace.replace(Document::new(Project::from_ron(text).unwrap()));
    workspace
}

fn repeated(members: Members, is_ring: bool) -> Workspace {
    let mut workspace = open(CONVEYOR);
    let mut repeat = Repeat::propose(&workspace.project(), &BTreeSet::from([0])).unwrap();
    let links = Vec::from_iter(repeat.labels.iter().map(|(_, link)| link.clone()));
    assert_eq!(
        links,
        [
            Link::Own,
            Link::Next("load".into()),
            Link::Shared,
            Link::Own
        ]
    );
    (repeat.members, repeat.is_ring) = (members, is_ring);
    assert_eq!(repeat.problem(&workspace.project()), None);
    family::repeat(&mut workspace, &repeat);
    workspace
}

fn conveyors() -> Workspace {
    repeated(Members::Count(4), false)
}

/// What is saved opens as what is shown.
#[track_caller]
pub(super) fn assert_saved_whole(document: &Document) {
    let saved = Project::from_ron(&document.written().to_ron()).unwrap();
    assert_eq!(Document::new(saved).project(), document.project());
}

#[track_caller]
fn assert_written(workspace: &Workspace, pieces: &[&str]) {
    let text = workspace.document.written().to_ron();
    let model = text.split("layout:").next().unwrap();
    for piece in pieces {
        assert!(text.contains(piece), "no {piece} in\n{model}");
    }
    let problems = &workspace.document.validation().problems;
    assert!(
        problems.iter().all(|problem| !problem.is_error()),
        "{problems:?} in\n{model}"
    );
    assert_saved_whole(&workspace.document);
}

fn rename(workspace: &mut Workspace, symbol: Symbol, new: &str) {
    workspace.edit("Rename", |project| edit::rename(project, &symbol, new));
}

fn choose(workspace: &mut Workspace, title: &str) {
    let offer = workspace.offer.take().expect("an offer");
    let (_, change) = offer
        .choices
        .iter()
        .find(|(own, _)| *own == title)
        .expect(title);
    workspace.edit("Repeat", change);
}

#[test]
fn repeating_makes_a_line_a_ring_or_a_list() {
    let workspace = conveyors();
    assert_written(
        &workspace,
        &[
            r#"on: "load{i + 1}", to: "empty""#,
            r#"on: "halt", to: "full""#,
            r#"on: "load{N + 1}", to: "on""#,
            r#"(from: "Conveyor{i}", to: "Panel", for: "i in 1..N")"#,
            r#"["shake{i} for i in 1..N"]"#,
        ],
    );
    let boxes = workspace.diagram().boxes();
    assert!(
        boxes
            .iter()
            .all(|a| boxes.iter().filter(|b| a.intersects(**b)).count() == 1)
    );
    assert_written(
        &repeated(Members::Count(3), true),
        &["load{i % N + 1}", r#"on: "load1""#],
    );
    let names = Members::Names(vec!["north".into(), "south".into()]);
    assert_written(
        &repeated(names, false),
        &[
            "(name, next) in [(north, south), (south, end)]",
            "Conveyor_{name}",
            "load_end",
        ],
    );
}

#[test]
fn a_change_to_one_member_changes_all_in_one_step() {
    let mut workspace = conveyors();
    let before = workspace.document.written();
    workspace.edit("Add fault", |project| {
        let l = edit::add_location(project, 1, vec2(90.0, 260.0)).unwrap();
        edit::add_transition(project, 1, 1, l)
    });
    let step = Some(workspace.document.version());
    workspace.relabel(step, (1, 4), "jam");
    assert_written(&workspace, &[r#"(from: "full", on: "jam{i}", to: "s1")"#]);
    let places = &workspace.project().layout.components;
    assert_eq!(places["Conveyor4"].locations, places["Conveyor2"].locations);
    workspace.travel(Document::undo);
    assert_eq!(workspace.document.written(), before);
    workspace.travel(Document::redo);

    workspace.select(Part::Transition(2, 4));
    drawing::toggle_uncontrollable(&mut workspace);
    assert_written(
        &workspace,
        &[r#"["shake{i} for i in 1..N", "jam{i} for i in 1..N"]"#],
    );
    workspace.relabel(None, (3, 4), "stall");
    assert_written(&workspace, &[r#""stall{i} for i in 1..N"]"#]);
    drawing::delete(&mut workspace, "Delete");
    assert_written(
        &workspace,
        &[r#"uncontrollable: ["shake{i} for i in 1..N"],"#],
    );

    workspace.edit("Edit", |project| {
        project.components[1].transitions[3].guard = "Conveyor3@empty".into()
    });
    assert_written(
        &workspace,
        &["all(k in [i] if k < N: Conveyor{i + 1}@empty)"],
    );
    workspace.edit("Edit", |project| {
        project.components[1]
            .transitions
            .push(Transition::new("empty", "shake3", "empty"))
    });
    assert_written(&workspace, &[r#"(from: "empty", on: "shake{i + 1}""#]);
}

#[test]
fn renaming_reaches_every_member_and_every_use() {
    let mut workspace = open(SAVED);
    rename(&mut workspace, Symbol::Location(1, 1), "busy");
    rename(&mut workspace, Symbol::Component(2), "Belt");
    rename(&mut workspace, Symbol::Label("start3".into()), "go");
    rename(&mut workspace, Symbol::Variable(4, 0), "count");
    rename(&mut workspace, Symbol::Definition(0), "SIZE");
    rename(&mut workspace, Symbol::Definition(3), "runs");
    let mut expected = SAVED.to_owned();
    for (old, new) in [
        ("moving", "busy"),
        ("Conveyor{", "Belt{"),
        ("start{", "go{"),
        ("running", "runs"),
        ("N", "SIZE"),
        ("\"n\"", "\"count\""),
        ("\"n ", "\"count "),
    ] {
        expected = expected.replace(old, new);
    }
    assert_written(
        &workspace,
        &[
            expected.split("layout:").next().unwrap(),
            "\"Belt{i} for i in 1..SIZE\"",
        ],
    );

    let mut workspace = conveyors();
    workspace.relabel(None, (1, 1), "pass");
    drawing::rename_everywhere(&mut workspace);
    assert_written(
        &workspace,
        &[r#""pass{i}""#, r#""pass{i + 1}""#, r#""pass{N + 1}""#],
    );
}

#[test]
fn arrows_and_risks_offer_their_patterns() {
    for (to, title, expected) in [
        (
            2,
            "Each to the next",
            r#"to: "Conveyor{i + 1}", for: "i in 1..N - 1")"#,
        ),
        (
            2,
            "Round the ring",
            r#"to: "Conveyor{i % N + 1}", for: "i in 1..N")"#,
        ),
        (
            0,
            "Each to the next",
            r#"to: "Conveyor{i - 1}", for: "i in 2..N")"#,
        ),
        (3, "Every pair", "a in 1..N, b in 1..N if a != b"),
    ] {
        let mut workspace = conveyors();
        workspace.edit("Add arrow", |project| edit::set_arrow(project, 1, to, true));
        choose(&mut workspace, title);
        assert_written(&workspace, &[expected]);
        workspace.edit("Delete", |project| edit::set_arrow(project, 1, to, false));
        assert_written(
            &workspace,
            &[if to == 3 {
                "!(a == 2 & b == 4)"
            } else {
                "if i != 2"
            }],
        );
        choose(&mut workspace, "Remove them all");
        assert_eq!(workspace.document.written().informs.len(), 1);
    }
    let mut workspace = conveyors();
    workspace.edit("Add risk", |project| {
        project
            .risks
            .push(Risk::new("Crowd", "Conveyor1@full & Conveyor2@full"))
    });
    choose(&mut workspace, "Every pair");
    assert_eq!(workspace.project().risks.len(), 6);
    assert_written(&workspace, &["Crowd at {a}, {b}"]);
}

#[test]
fn a_member_is_taken_out_and_comes_back() {
    let mut workspace = conveyors();
    let before = workspace.document.written();
    workspace.select(Part::Component(1));
    family::take_out(&mut workspace).unwrap();
    assert_written(&workspace, &["i in 1..N if i != 2", r#"name: "Conveyor2""#]);
    rename(&mut workspace, Symbol::Location(3, 0), "idle");
    family::unite(&mut workspace);
    assert_written(
        &workspace,
        &["(i, x1) in [(1, empty), (2, idle), (3, empty), (4, empty)]"],
    );
    workspace.travel(Document::undo);
    workspace.travel(Document::undo);
    workspace.select(Part::Component(3));
    family::unite(&mut workspace);
    assert_eq!(workspace.document.written(), before);
}

#[test]
fn copies_become_the_family_that_they_were() {
    let written = crate::examples::named("philosophers-left", None).unwrap();
    let mut workspace = open(
        &written
            .unfold()
            .unwrap()
            .to_ron()
            .replace(r#"(name: "N", is: "5"),"#, ""),
    );
    workspace.selection = (0..10).map(Part::Component).collect();
    family::unite(&mut workspace);
    let united = workspace.document.written();
    assert_eq!(
        (&united.components, &united.informs),
        (&written.components, &written.informs)
    );

    let mut workspace = open(TWO_WORKERS);
    workspace.selection = BTreeSet::from([LEFT, RIGHT]);
    workspace.edit("Edit", |project| {
        project.components[0].locations.push("odd".into())
    });
    family::unite(&mut workspace);
    assert!(workspace.document.families().is_none());
}

#[test]
fn a_family_is_deleted_copied_and_folded_whole() {
    let mut window = Window::with(Project::clone(&conveyors().document.written()));
    window.click(Part::Component(1));
    window.app().perform(Command::FoldFamily);
    assert_written(&window.app().workspace, &["\"Conveyor{i} for i in 1..N\""]);
    assert_eq!(window.workspace().diagram().shown().count(), 1);
    window.app().perform(Command::Duplicate);
    assert_written(
        &window.app().workspace,
        &[
            "ConveyorB{i}",
            "loadB{i + 1}",
            "\"shakeB{i} for i in 1..N\"",
        ],
    );
    window.ctrl(Key::Z);
    window.click(Part::Group(0));
    window.key(Key::F);
    assert_eq!(window.project().layout.groups, []);
    window.app().workspace.select(Part::Component(2));
    window.ctrl(Key::D);
    assert_eq!(window.project().components.len(), 6);
    window.app().workspace.select(Part::Component(2));
    window.key(Key::Delete);
    assert_eq!(window.project().components.len(), 1);
    assert_eq!(window.project().informs, Vec::<Arrow>::new());
}

#[test]
fn a_constant_grows_the_model_with_its_rules_and_keeps_what_was_laid_out() {
    let mut window = Window::after(
        Key::F5,
        crate::examples::named("philosophers", None).unwrap(),
    );
    assert!(window.says("for each i: left{i} gives way to right{i\u{a0}−\u{a0}1}"));
    let before = window.project();
    window.press("Raise N");
    window.wait();
    let after = window.project();
    assert_eq!((after.components.len(), after.rules.len()), (8, 4));
    for (name, layout) in &before.layout.components {
        assert_eq!(after.layout.components[name].at, layout.at);
    }
    let app = window.app();
    assert!(
        app.analysis
            .report(&app.workspace)
            .unwrap()
            .finding
            .is_safe()
    );
    window.assert_one_step_from(&before);
    for size in ["0", "5001", "99999999"] {
        assert_eq!(
            family::set_constant(&mut window.app().workspace, 0, size.into()),
            None
        );
    }
    assert_eq!(window.project(), after);
}

#[test]
fn a_run_of_the_smaller_family_is_put_aside() {
    let mut window = Window::after(Key::F6, crate::examples::named("line", None).unwrap());
    window.press("Raise N");
    window.wait();
    assert_eq!(window.project().components.len(), 5);
    assert!(!window.says("no longer fits"));
}

#[test]
fn a_solved_line_grows_with_its_waits_and_their_arrows() {
    let line = r#"Project(version: 3, name: "", allow_waits: true, definitions: [(name: "N", is: "4")],
        components: [(name: "C{i}", for: "i in 1..N", locations: ["idle", "on"], initial: "idle", transitions: [
            (from: "idle", on: "start{i}", to: "on"), (from: "on", on: "stop{i}", to: "idle")])],
        risks: [(name: "Both {i}", when: "C{i}@on & C{i + 1}@on", for: "i in 1..N - 1")],
        informs: [(from: "C1", to: "C2"), (from: "C2", to: "C1"), (from: "C2", to: "C3"),
            (from: "C3", to: "C2"), (from: "C3", to: "C4"), (from: "C4", to: "C3")])"#;
    let mut window = Window::after(Key::F5, Project::from_ron(line).unwrap());
    assert!(window.says("for each i but the last: start{i} waits while C{i\u{a0}+\u{a0}1}@on"));
    assert!(window.says("for each i but the first: ") && !window.says("more, listed below"));
    // The count of a path's independent sets is a Fibonacci number.
    for (size, states) in [(12, 377), (3, 5)] {
        window.press("Value of N");
        window.enter(&size.to_string());
        window.wait();
        let grown = window.project();
        assert_eq!(
            (grown.waits.len(), grown.informs.len()),
            (size, 2 * size - 2)
        );
        assert!(window.says(&format!("no failure in {states} reachable states")));
        assert_saved_whole(&window.app().workspace.document);
    }
}

#[test]
fn hosts_and_arrows_follow_a_family_that_grows_or_shrinks() {
    let mut workspace = conveyors();
    let parts = |range: std::ops::Range<usize>| range.map(Part::Component).collect();
    workspace.edit("Host", |project| edit::add_host(project, &parts(0..4)));
    family::set_constant(&mut workspace, 0, "6".into());
    assert_eq!(workspace.project().hosts[0].components.len(), 6);
    workspace.edit("Host", |project| edit::add_host(project, &parts(4..6)));
    workspace.edit("Arrow", |project| edit::set_arrow(project, 0, 5, true));
    family::set_constant(&mut workspace, 0, "3".into());
    assert_written(&workspace, &[]);
    assert_eq!(workspace.project().hosts.len(), 1);
    assert_eq!(workspace.project().informs.len(), 3);
}

#[test]
fn a_family_that_cannot_be_unfolded_is_kept_and_can_be_mended() {
    let broken = SAVED.replacen("for: \"i in 1..N\",\n", "for: \"i in 1..M\",\n", 1);
    let mut window = Window::with(Project::from_ron(&broken).unwrap());
    assert!(window.says("neither an index nor a constant"));
    window.drag_by(window.grip(Part::Component(0)), vec2(0.0, -40.0));
    assert!(
        window
            .workspace()
            .document
            .written()
            .to_ron()
            .contains("\"Conveyor1\": (")
    );
    window.press("Members");
    window.ctrl(Key::A);
    window.enter("i in 1..N");
    assert_written(
        &window.app().workspace,
        &[SAVED.split("layout:").next().unwrap()],
    );
}
