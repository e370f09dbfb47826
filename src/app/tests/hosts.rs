//! Hosts as frames: making, changing, dissolving and proposing them.

use egui_kittest::kittest::NodeT;

use super::*;
use crate::app::commands::Command;

fn line() -> Project {
    crate::examples::named("line", Some(3)).unwrap()
}

fn hosts(window: &Window) -> Vec<String> {
    let project = window.project();
    let hosts = project.hosts.iter();
    hosts
        .map(|host| format!("{}: {}", host.name, host.components.join(" ")))
        .collect()
}

fn part(window: &Window, name: &str) -> Part {
    let project = window.project();
    Part::Component(
        project
            .components
            .iter()
            .position(|c| c.name == name)
            .unwrap(),
    )
}

fn propose(window: &mut Window) {
    window.app().workspace.commands.push(Command::Place);
    window.wait_for(has_answered);
}

fn has_answered(window: &Window) -> bool {
    let button = window.harness.query_by_label("Place");
    button.is_some_and(|button| !button.accesskit_node().is_disabled())
}

#[test]
fn a_selection_becomes_a_host_that_is_named_copied_and_dissolved() {
    let mut window = Window::with(workers());
    let before = window.project();
    window.click(LEFT);
    window.shift_click(RIGHT);
    let place = window.rect(LEFT);
    window.key(Key::H);
    window.enter("Cell one");
    assert!(window.rect(LEFT).min.distance(place.min) < 30.0);
    assert_eq!(hosts(&window), ["Cell_one: Left Right"]);
    assert!(window.says("It takes every step alone."));
    assert!(window.rect(Part::Host(0)).contains_rect(window.rect(RIGHT)));
    window.assert_one_step_from(&before);

    window.app().workspace.select(Part::Host(0));
    let copy = crate::app::edit::Fragment::of(&window.project(), &[Part::Host(0)].into()).unwrap();
    let mut twice = Project::clone(&window.project());
    let copies = copy.propose(&twice, &window.workspace().diagram());
    copy.paste_components(&mut twice, &copies, Vec2::ZERO);
    assert_eq!(crate::model::System::new(&twice).unwrap().hosts.len(), 2);

    window.chord(Modifiers::SHIFT, Key::H);
    assert_eq!(
        (window.project(), window.selection()),
        (before, vec![LEFT, RIGHT])
    );
}

#[test]
fn a_group_becomes_a_host_of_its_name() {
    let mut window = Window::with(workers());
    window.click(LEFT);
    window.key(Key::G);
    window.enter("West wing");
    window.key(Key::H);
    window.key(Key::Enter);
    assert_eq!(hosts(&window), ["West_wing: Left"]);
    assert!(window.project().layout.groups.is_empty());
}

#[test]
fn a_proposal_shows_its_cost_and_a_drag_changes_it() {
    let mut window = Window::with(line());
    let before = window.project();
    propose(&mut window);
    assert!(window.says("1 of 6 interactions needs agreement, over 1 link"));
    window.press("Place");
    window.assert_one_step_from(&before);
    let diagram = window.workspace().diagram();
    assert!(diagram.hosts.len() == 2 && !diagram.has_tangled_hosts());
    assert!(window.says("Host1 ↔ Host2"));
    let link = diagram.arrows.iter().find(|arrow| arrow.is_link).unwrap();
    let middle = link.curve.at(0.5);
    assert!(diagram.hosts.iter().all(|host| !host.rect.contains(middle)));

    let (placed, moved) = (window.project(), part(&window, "M1"));
    let target = window.grip(part(&window, "M3"));
    window.drag(window.grip(moved), target);
    assert!(hosts(&window)[1].contains(" M1") && !hosts(&window)[0].contains("M1"));
    let (Part::Component(m1), Part::Component(m3)) = (moved, part(&window, "M3")) else {
        panic!("both are components")
    };
    let diagram = window.workspace().diagram();
    assert!(diagram.network.informs(m1, m3));
    assert!(
        !diagram.components[m1]
            .rect
            .intersects(diagram.components[m3].rect)
    );
    window.assert_one_step_from(&placed);
}

#[test]
fn dropped_logs_open_as_a_run_as_far_as_they_fit() {
    let folder = tempfile::tempdir().unwrap();
    let log = |name: &str, steps: &[(u32, &str, &str)]| {
        let state = |at: &str| serde_json::json!({ name: { "location": at } });
        let mut text = serde_json::json!({ "clock": 0, "state": state("idle") }).to_string();
        for (clock, step, at) in steps {
            let line =
                serde_json::json!({ "clock": clock, "by": name, "step": step, "state": state(at) });
            text += &format!("\n{line}");
        }
        let path = folder.path().join(format!("{name}.log"));
        std::fs::write(&path, text).unwrap();
        path
    };
    let first = log("M1", &[(1, "start1", "busy")]);
    let mut window = Window::new(None);
    window.drop_files(std::slice::from_ref(&first));
    assert!(window.says("Open the project first"));

    let mut window = Window::with(line());
    window.drop_files(&[first.clone(), log("M3", &[])]);
    assert!(window.says("The logs fit the model") && window.says("There is no log of M2."));
    assert!(window.says("Step 1 of 1"));
    window.drop_files(&[first, log("M3", &[(2, "finish3", "idle")])]);
    assert!(!window.says("The logs fit the model") && window.says("finish3"));
}

#[test]
fn hosts_of_a_family_are_proposed_changed_and_saved() {
    let mut window = Window::with(Project::from_ron(super::families::SAVED).unwrap());
    let (before, count) = (window.project(), window.project().hosts.len());
    window.app().workspace.select(Part::Host(0));
    window.chord(Modifiers::SHIFT, Key::H);
    assert!(window.project().hosts.len() < count);
    window.assert_one_step_from(&before);
    propose(&mut window);
    window.press("One for each plant, with its requirements");
    window.wait_for(has_answered);
    window.press("Place");
    let (flat, written) = (window.project(), window.workspace().document.written());
    let placed: usize = flat.hosts.iter().map(|host| host.components.len()).sum();
    assert!(placed == flat.components.len() && written.has_families());
    assert_eq!(written.unfold().unwrap().hosts, flat.hosts);
}
