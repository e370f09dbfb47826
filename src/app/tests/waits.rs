//! The ideal, the offer of waits, and what waits look like among the results.

use super::*;

/// The last machine can spoil a part that the first must not replace meanwhile; only an arrow tells it.
const FAR_APART: &str = r#"Project(version: 2, name: "", allow_waits: true, uncontrollable: ["drop", "lift"], components: [
    (name: "Feeder", locations: ["idle", "feeding"], initial: "idle", transitions: [
        (from: "idle", on: "feed", to: "feeding"), (from: "feeding", on: "rest", to: "idle")]),
    (name: "Gate", locations: ["shut", "open"], initial: "shut", transitions: [(from: "shut", on: "lift", to: "open")]),
    (name: "Clock", locations: ["on"], initial: "on", transitions: [(from: "on", on: "drop", to: "on")])],
    risks: [(name: "jam", when: "Feeder@feeding & Gate@shut")], keep_alive: ["feed"])"#;

#[test]
fn rules_that_throttle_a_line_are_no_plain_success_and_one_click_takes_waits() {
    let line = Project {
        everyone_informs: true,
        ..crate::examples::named("line", Some(2)).unwrap()
    };
    let mut window = Window::after(Key::F5, line);
    assert!(
        window.says("under half of the ideal")
            && window.says(" of 14 states that any controller could keep")
    );
    assert!(
        window.says("Waits keep every move, with no new arrow") && window.says("14 of 14 states")
    );
    let before = window.project();
    window.press("Accept waits");
    window.wait();
    assert!(
        window.says("Safe under these waits")
            && window.says("and every move")
            && !window.says("Accept waits")
    );
    assert!(window.project().allow_waits && window.project().rules.is_empty());
    window.assert_one_step_from(&before);
    window.wait();
    window.point_at("start1 waits while B1.n == 3");
    assert_eq!(
        window.workspace().was_pointed,
        Some(crate::app::workspace::Pointed::Wait(0))
    );
    window.press("Why is this wait here?");
    window.wait();
    assert!(window.says("Without this wait"));
}

#[test]
fn look_alikes_stand_side_by_side_and_the_offer_adds_their_arrow() {
    let mut window = Window::after(Key::F5, Project::from_ron(FAR_APART).unwrap());
    assert!(window.says("Feeder cannot tell a state in which feed must wait"));
    window.press("Show why");
    window.wait();
    assert!(
        window.says("must wait") && window.says("may go") && window.says("Gate\u{a0}→\u{a0}Feeder")
    );
    window.press("Results");
    window.press("Accept arrows and waits");
    window.wait();
    assert_eq!(
        window.project().waits[0].to_string(),
        "feed waits while Gate@shut"
    );
    assert!(window.says("Safe under these waits"));
}

#[test]
fn a_point_of_the_plot_replaces_the_one_before() {
    let mut project = Project::from_ron(FAR_APART).unwrap();
    project.keep_alive.clear();
    let mut window = Window::after(Key::F5, project);
    assert!(
        window
            .app()
            .overlay()
            .dimmed
            .contains(&Part::Location(0, 1))
    );
    window.press("1 more arrow: 100 % of the states, 100 % of the moves, waits of up to 9 characters; as lively as the ideal");
    window.wait();
    assert_eq!(window.project().informs.len(), 1);
    assert!(window.app().overlay().dimmed.is_empty());
    window.press("0 more arrows: 67 % of the states, 50 % of the moves, waits of up to 4 characters; 3 interactions can die");
    window.wait();
    assert!(window.project().informs.is_empty() && window.says("2 interactions never fire"));
}

#[test]
fn standing_still_is_not_solved_and_the_offer_leads() {
    let mut project = Project::from_ron(FAR_APART).unwrap();
    project.keep_alive.clear();
    let mut window = Window::after(Key::F5, project);
    assert!(window.says("Safe only by standing still") && !window.says("Solved"));
    assert!(window.says("1 more arrow keeps every move"));
    window.press("Accept arrows and waits");
    window.wait();
    assert!(window.says("Safe under these waits") && !window.says("standing still"));
}

#[test]
fn rules_that_are_impossible_are_no_failure_where_waits_need_no_arrow() {
    let line = crate::examples::named("line", Some(2)).unwrap();
    let window = Window::after(Key::F5, line);
    assert!(window.says("Impossible with rules alone") && window.says("with no new arrow"));
    let mut project = Project::from_ron(FAR_APART).unwrap();
    project.allow_waits = false;
    let window = Window::after(Key::F5, project);
    assert!(window.says("Impossible") && !window.says("with rules alone"));
}

#[test]
fn what_waits_keep_alive_on_the_drawn_arrows_is_not_impossible() {
    // The line needs waits alone; only with an arrow could the feeder run as well.
    let mut project = crate::testing::written_out("line", Some(2));
    let far = Project::from_ron(FAR_APART).unwrap();
    project.components.extend(far.components);
    project.risks.extend(far.risks);
    project.uncontrollable.extend(far.uncontrollable);
    project.keep_alive = vec!["start1".into()];
    let window = Window::after(Key::F5, project);
    assert!(window.says("Impossible with rules alone") && window.says("1 more arrow"));
}

#[test]
fn waits_that_are_too_long_say_so_and_shorter_ones_are_offered() {
    let mut window = Window::after(Key::F5, crate::testing::a_long_wait());
    assert!(window.says("too long to review") && window.says("They give up"));
    window.press("Accept shorter waits");
    window.wait();
    assert!(window.says("Safe under these waits") && !window.says("too long to review"));
}

#[test]
fn the_diagram_accepts_an_offer_and_asks_why_a_wait_is_there() {
    let mut window = Window::after(Key::F5, Project::from_ron(FAR_APART).unwrap());
    let plus = window
        .workspace()
        .diagram()
        .arrow_curve(1, 0)
        .unwrap()
        .at(0.5);
    window.click_on_diagram(plus);
    window.wait();
    assert!(window.says("Safe under these waits"));
    window.ctrl(Key::E);
    assert!(window.says("Verified: these waits are deployable") && window.says("CIF"));
    window.key(Key::Escape);
    window.question_on_diagram(0);
    window.wait();
    assert!(window.says("Without this wait"));
}

#[test]
fn arrows_are_not_blamed_where_none_would_help() {
    let toss = r#"Project(version: 2, name: "", components: [
        (name: "Coin", variables: [(name: "heads", initial: false)], locations: ["up", "down"], initial: "up",
            transitions: [(from: "up", on: "toss", to: "down", update: {"heads": "?"})]),
        (name: "A", locations: ["s", "t"], initial: "s", transitions: [
            (from: "s", on: "a", to: "t", guard: "Coin@down"), (from: "t", on: "nap", to: "t")]),
        (name: "B", locations: ["s", "t", "u"], initial: "s", transitions: [
            (from: "s", on: "b", to: "t", guard: "Coin@down"), (from: "t", on: "slip", to: "u")])],
        risks: [(name: "order", when: "A@t & B@s & Coin.heads | B@t & A@s & !Coin.heads | B@u")])"#;
    let mut window = Window::after(Key::F5, Project::from_ron(toss).unwrap());
    assert!(window.says("Even with every arrow") && !window.says("arrows are missing"));
    // What the clash calls an escape, the simulator below it must not call a loss.
    window.press("Show why");
    window.wait();
    assert!(window.says("Escapes that it can see") && window.says("✔ safe with every arrow"));
    assert!(!window.says("for lack of arrows"));
}

impl Window {
    /// Clicks the question mark of a row of the first component's first wait.
    pub(super) fn question_on_diagram(&mut self, row: usize) {
        let diagram = self.app().workspace.diagram();
        let (row, place) = diagram.components[0].waits[0].placed().nth(row).unwrap();
        self.click_on_diagram(row.why(place).unwrap());
    }
}

#[test]
fn the_simulator_and_the_game_know_that_a_move_can_wait() {
    let mut window = Window::after(Key::F5, crate::examples::named("line", Some(2)).unwrap());
    window.press("Accept waits");
    window.wait();
    window.key_and_wait(Key::F8);
    assert!(window.says("✔ safe") && !window.says("lack of arrows"));
    window.key_and_wait(Key::F9);
    assert!(window.says("Bad moves under the waits: 2 blocked") && !window.says("lack of arrows"));
}
