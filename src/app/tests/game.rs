//! The attractor, its error points, the state graph, and the causes of "impossible".

use super::*;
use crate::diagram::Tone;

fn game(example: &str) -> Window {
    let mut window = Window::example(example);
    window.key_and_wait(Key::F9);
    window
}

fn explained(example: &str) -> Window {
    let mut window = Window::example(example);
    window.key_and_wait(Key::F5);
    window.choose("Show why");
    window
}

/// Clicks across the state graph until `done` holds.
fn click_states_until(window: &mut Window, done: impl Fn(&Window) -> bool) {
    let area = window
        .harness
        .get_all_by_label("State graph")
        .last()
        .unwrap()
        .rect();
    for step in (0..area.width() as usize / 16).rev() {
        for y in [0.0, -22.0, 22.0, -44.0] {
            window.click_at(area.left_center() + vec2(16.0 * step as f32, y));
            if done(window) {
                return;
            }
        }
    }
    panic!("no click had the effect");
}

#[test]
fn the_attractor_shades_the_locations_of_the_deadlock() {
    let shades = game("philosophers").app().overlay().shades;
    assert_eq!(
        [(1, 0), (1, 1), (1, 2)].map(|location| shades[&location]),
        [0.0, 1.0, 0.0]
    );
}

#[test]
fn an_error_point_shows_its_moves_and_leads_to_the_simulator() {
    let mut window = game("philosophers");
    window.choose("left0");
    assert_eq!(
        (
            window.lit_labels(Tone::Bad).as_str(),
            window.lit_labels(Tone::Good).as_str()
        ),
        ("left0", "right2")
    );
    let places = window.places();
    assert_eq!(places, "free think used hungry used hungry");
    window.choose("Simulate from here");
    assert!(
        window.places() == places
            && window.says("Step 2 of 2")
            && window.says("left0 ✖ loses in 1 step")
    );
}

#[test]
fn once_there_are_rules_the_error_points_say_what_became_of_them() {
    let mut window = game("philosophers");
    assert!(window.says("Nothing can move."));
    window.choose("left0");
    assert!(!window.says("Bad moves under the rules"));
    window.key_and_wait(Key::F5);
    window.key_and_wait(Key::F9);
    assert!(window.says("Bad moves under the rules: 3 blocked."));
    assert!(window.says("It is blocked here, by left0 < right2."));
    assert_eq!(window.app().overlay().ghosts, []);
}

#[test]
fn samples_can_be_paged_through() {
    let mut window = game("multicore");
    window.choose("B1");
    window.choose("Escape by idleA, B4");
    let state = |window: &mut Window| (window.places(), window.app().overlay().values);
    let first = state(&mut window);
    window.choose("Next sample");
    assert!(window.says("Sample 2 of 6") && state(&mut window) != first);
}

#[test]
fn a_state_of_the_graph_goes_on_the_diagram_and_the_window_then_rests() {
    let mut window = game("workers");
    assert!(window.says("All 4 states"));
    click_states_until(&mut window, |window| window.places() == "busy busy");
    assert!(window.says("A risk holds"));
    window.harness.hover_at(Pos2::new(1000.0, 20.0));
    assert!(window.harness.run_ok().is_some());
}

#[test]
fn a_large_graph_grows_on_a_click() {
    let mut window = game("dpu");
    let extent = |window: &Window| window.harness.get_by_label_contains("up to 300").value();
    let before = extent(&window);
    click_states_until(&mut window, |window| extent(window) != before);
}

#[test]
fn the_user_loses_against_an_environment_that_can_force_a_failure() {
    let mut window = explained("crossing");
    assert!(
        window.says("Impossible: failure can be forced") && window.says("Train is at crossing")
    );
    for label in ["Play against it", "approach", "lower"] {
        window.choose(label);
    }
    assert_eq!(window.places(), "near stuck");
}

#[test]
fn a_blind_controller_is_shown_its_missing_arrow() {
    let mut window = explained("philosophers-silent");
    assert!(
        window.says("Impossible: an escape is out of sight")
            && window.says("for lack of the arrow Phil")
    );
    assert!(
        matches!(window.app().overlay().ghosts[..], [(from, to, Tone::Bad)] if (from + 2) % 6 == to)
    );
}

#[test]
fn clashing_error_points_are_shown_one_by_one() {
    let mut window = explained("sorter");
    assert!(window.says("Location-aware rules would not help"));
    let bad_moves = [
        "1. belt must give way to chute",
        "2. chute must give way to belt",
    ]
    .map(|row| {
        window.choose(row);
        window.lit_labels(Tone::Bad)
    });
    assert_eq!(bad_moves, ["belt", "chute"]);
}

/// The views hold indices into a model that can change under them at any moment.
#[test]
fn random_clicks_and_edits_never_upset_the_views() {
    let seeds = std::env::var("MONKEY_SEEDS").map_or(4, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut window = Window::example(
            ["sorter", "philosophers", "crossing", "philosophers-silent"][seed as usize % 4],
        );
        for _ in 0..60 {
            match rng.u32(..10) {
                0..=2 => window.key(
                    [
                        Key::F5,
                        Key::F6,
                        Key::F8,
                        Key::F8,
                        Key::F9,
                        Key::ArrowLeft,
                        Key::End,
                    ][rng.usize(..7)],
                ),
                3 => window
                    .app()
                    .workspace
                    .edit("Change", |project| match rng.u32(..4) {
                        0 => project.components.reverse(),
                        1 => _ = project.components[0].transitions.pop(),
                        2 => _ = project.rules.pop(),
                        _ => project.components[0].locations.reverse(),
                    }),
                4 => window.ctrl(Key::Z),
                5 | 6 => window.click_at(Pos2::new(
                    300.0 + 820.0 * rng.f32(),
                    640.0 + 220.0 * rng.f32(),
                )),
                _ => window.click_at(Pos2::new(
                    1160.0 + 100.0 * rng.f32(),
                    80.0 + 740.0 * rng.f32(),
                )),
            }
            if rng.bool() {
                window.wait();
            }
            let (project, overlay) = (window.project(), window.app().overlay());
            assert!(
                overlay
                    .current
                    .iter()
                    .all(|&(c, l)| l < project.components[c].locations.len()),
                "seed {seed}"
            );
        }
    }
}
