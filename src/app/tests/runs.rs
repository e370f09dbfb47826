//! Counterexamples, the simulator, saved runs, and the reasons for rules.

use super::*;
use crate::diagram::Tone;
use crate::model::Priority;

impl Window {
    pub(super) fn example(name: &str) -> Self {
        Self::with(crate::testing::written_out(name, None))
    }

    pub(super) fn key_and_wait(&mut self, key: Key) {
        self.key(key);
        self.wait();
    }

    /// Presses the last widget whose label starts so, and waits for what that sets off.
    pub(super) fn choose(&mut self, start: &str) {
        let found = self
            .harness
            .query_all_by(|node| node.label().is_some_and(|label| label.starts_with(start)))
            .last();
        let at = found
            .unwrap_or_else(|| panic!("nothing starts with {start}"))
            .rect()
            .center();
        self.click_at(at);
        self.wait();
    }

    /// Answers the file dialog.
    pub(super) fn name_file(&mut self, path: &Path) {
        self.ctrl(Key::A);
        self.enter(path.to_str().unwrap());
        self.wait();
    }

    /// The locations that the diagram shows as current.
    pub(super) fn places(&self) -> String {
        let (project, overlay) = (self.project(), self.harness.state().overlay());
        let mut current = Vec::from_iter(overlay.current);
        current.sort_unstable();
        current
            .iter()
            .map(|&(c, l)| project.components[c].locations[l].as_str())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The labels of the transitions that are lit in a tone.
    pub(super) fn lit_labels(&self, tone: Tone) -> String {
        let (project, overlay) = (self.project(), self.harness.state().overlay());
        let labels = overlay.lit.iter().filter_map(|(part, &lit)| match part {
            &Part::Transition(c, t) if lit == tone => {
                Some(project.components[c].transitions[t].on.as_str())
            }
            _ => None,
        });
        Vec::from_iter(labels.collect::<std::collections::BTreeSet<_>>()).join(" ")
    }
}

fn checked(example: &str) -> Window {
    let mut window = Window::example(example);
    window.key_and_wait(Key::F6);
    window
}

#[test]
fn a_deadlock_opens_at_once_and_says_who_waits_for_whom() {
    let mut window = checked("philosophers");
    assert_eq!(window.places(), "used hungry used hungry used hungry");
    let ring = window.app().overlay().waits_for;
    assert!(ring.contains(&(1, 2, "wants right0".to_owned())));
    assert!(window.says("Wants right0, withheld by Fork1"));
    window.key(Key::Home);
    assert_eq!(
        (
            window.places().as_str(),
            window.lit_labels(Tone::Muted).as_str()
        ),
        ("free think free think free think", "left0 left1 left2")
    );
    window.key(Key::ArrowRight);
    assert_eq!(window.lit_labels(Tone::Accent), "left0");
    window.key(Key::End);
    window.key(Key::ArrowLeft);
    assert!(window.says("Step 2 of 3") && window.says("loses in 1 step"));
}

/// The three philosophers, and a clock that has nothing to do with them and stops after two ticks.
fn philosophers_and_a_clock() -> Project {
    let clock = r#"Project(version: 1, name: "", components: [(name: "Clock", locations: ["0", "1", "2"], initial: "0",
        transitions: [(from: "0", on: "tick", to: "1"), (from: "1", on: "tick", to: "2")])])"#;
    let mut project = Project::from_ron(clock).unwrap();
    project
        .components
        .extend(crate::testing::written_out("philosophers", None).components);
    project
}

#[test]
fn a_deadlock_leads_with_its_ring_and_the_steps_that_it_depends_on() {
    let mut window = Window::after(Key::F6, philosophers_and_a_clock());
    assert!(window.says("A RING OF WAITING") && window.says("Stuck as well: 1 component"));
    let overlay = window.app().overlay();
    assert!(overlay.waits_for.len() == 6 && overlay.notes.is_empty());
    assert_eq!(Vec::from_iter(overlay.dimmed), [Part::Component(0)]);
    window.key(Key::Home);
    window.key(Key::ArrowRight);
    assert_eq!(window.lit_labels(Tone::Accent), "left0");
    window.choose("Only the 3 steps that it depends on");
    window.key(Key::ArrowLeft);
    assert_eq!(window.lit_labels(Tone::Accent), "tick");
}

#[test]
fn renaming_keeps_the_open_run_where_it_is() {
    use crate::app::edit::{Symbol, rename};
    let mut window = checked("philosophers");
    window.key(Key::ArrowLeft);
    for symbol in [
        Symbol::Component(1),
        Symbol::Location(1, 1),
        Symbol::Label("left0".into()),
    ] {
        window
            .app()
            .workspace
            .edit("Rename", |project| rename(project, &symbol, "renamed"));
        window.wait();
        assert!(
            window.says("Step 2 of 3") && window.says("still fits"),
            "{symbol:?}"
        );
    }
}

#[test]
fn only_the_parts_of_a_risk_that_hold_are_lit() {
    let mut window = checked("sorter");
    let overlay = window.app().overlay();
    let lit: Vec<_> = overlay
        .lit
        .iter()
        .filter(|&(_, &tone)| tone == Tone::Bad)
        .map(|(part, _)| *part)
        .collect();
    assert!(
        matches!(lit[..], [Part::Location(0, l)] if overlay.current.contains(&(0, l))),
        "{lit:?}"
    );
    assert_eq!(overlay.lit_variables[&(0, 0)], Tone::Bad);
    assert!(window.says("Sorter.heavy is"));
}

#[test]
fn playing_walks_to_the_end_and_stops() {
    let mut window = checked("philosophers");
    window.harness.get_by_label("Play").click();
    window.harness.run_steps(5);
    assert!(window.says("Step 0 of 3") && window.says("Pause"));
    window.harness.run_steps(70);
    assert!(window.says("Step 3 of 3") && !window.says("Pause"));
}

#[test]
fn the_chart_and_the_diagram_follow_each_other() {
    let mut window = checked("philosophers");
    let corner = window
        .harness
        .get_by_label("Sequence chart")
        .rect()
        .left_top();
    window.click_at(corner + vec2(60.0, 36.0 + 45.0));
    assert_eq!(window.places(), "used hungry free think free think");
    window.click(Part::Transition(3, 0));
    assert!(window.says("Step 2 of 3"));
}

#[test]
fn a_replay_under_the_rules_ends_at_the_step_that_they_stop() {
    let mut window = checked("workers");
    window.key_and_wait(Key::F5);
    assert_eq!(window.places(), "");
    window.choose("Replay the last run");
    assert!(window.says("stop this run at step 2: startRight is blocked by startRight < stopLeft"));
    window.key(Key::End);
    assert_eq!(window.places(), "busy idle");
    window.choose("Rules on");
    window.key(Key::End);
    assert_eq!(window.places(), "busy busy");
}

#[test]
fn the_counterexample_outlasts_an_explanation_of_impossible() {
    let mut window = checked("philosophers-silent");
    window.key_and_wait(Key::F5);
    for label in [
        "Show why",
        "Results",
        "Accept arrows and rules",
        "Replay the last run",
    ] {
        window.choose(label);
    }
    assert!(window.says("The rules stop this run"));
}

#[test]
fn the_timeline_hides_no_box_that_was_in_sight() {
    let mut window = Window::with(workers());
    window.drag_by(window.grip(RIGHT), vec2(0.0, 200.0));
    let up = window.workspace().camera.viewport().top() + 20.0 - window.rect(LEFT).top();
    window.app().workspace.camera.pan(vec2(0.0, up));
    window.key_and_wait(Key::F6);
    let canvas = window.workspace().camera.viewport();
    assert!(canvas.contains_rect(window.rect(LEFT) | window.rect(RIGHT)));
}

#[test]
fn the_user_picks_the_move_and_the_environments_choices() {
    let mut window = Window::example("sorter");
    window.key_and_wait(Key::F8);
    window.choose("Not ready");
    assert!(window.says("withheld by Feeder"));
    for label in [
        "load",
        "weigh ✔",
        "Sorter.heavy becomes true",
        "Take the step",
    ] {
        window.choose(label);
    }
    assert_eq!(window.app().overlay().values[&(0, 0)], 1);
    assert!(window.says("chute ✖ loses in 1 step") && window.says("belt ✔ safe"));
}

#[test]
fn a_seed_gives_the_same_run_again() {
    let mut window = Window::example("dpu");
    window.key_and_wait(Key::F8);
    let mut walk = || {
        window.choose("20 random steps");
        let places = window.places();
        window.choose("Restart");
        (places, window.places())
    };
    let (end, start) = walk();
    assert_ne!(end, start);
    assert_eq!(walk().0, end);
}

#[test]
fn a_saved_run_loads_and_says_where_it_no_longer_fits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.json");
    let mut window = checked("philosophers");
    window.choose("Save…");
    window.name_file(&path);
    window.choose("Restart");
    window.choose("Load…");
    window.name_file(&path);
    assert!(window.says("It fits the model") && window.says("Step 3 of 3"));
    window.choose("Chart…");
    window.name_file(&folder.path().join("chart"));
    assert!(
        std::fs::read_to_string(folder.path().join("chart.svg"))
            .unwrap()
            .contains(">deadlock<")
    );

    window.app().workspace.edit("Change", |project| {
        project.components[3].transitions[0].to = "eat".to_owned()
    });
    window.wait();
    assert!(window.says("At step 2, “left1” leads elsewhere") && window.says("Step 1 of 1"));
    window.ctrl(Key::Z);
    assert!(window.says("Step 3 of 3"));
}

#[test]
fn a_rule_says_why_it_is_there() {
    let mut project = crate::examples::named("workers", None).unwrap();
    let rules = [
        ("startLeft", "stopRight"),
        ("startRight", "stopLeft"),
        ("stopRight", "startRight"),
        ("startLeft", "startRight"),
    ];
    for (count, asked, answer) in [
        (2, "startRight < stopLeft", "ends in the risk “both busy”"),
        (4, "startLeft < startRight", "Transitivity demands it"),
    ] {
        project.rules = rules[..count]
            .iter()
            .map(|&(low, high)| Priority::new(low, high))
            .collect();
        let mut window = Window::with(project.clone());
        window.wait();
        window.point_at(asked);
        window.choose("Why is this rule here?");
        assert!(window.says(answer), "{asked}");
    }
}
