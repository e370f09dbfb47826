//! Whole requests: the same answer every time, stops, and other solutions.

use super::*;
use crate::control::Stop;
use crate::examples::{Telling, philosophers};
use crate::testing::TWO_WORKERS;

#[test]
fn the_verdict_is_that_of_brute_force_in_any_order_of_the_file() {
    let (mut rng, mut compared) = (fastrand::Rng::with_seed(6), 0);
    for project in demanding::projects(6, 4..=6).take(300) {
        let [system, mixed] =
            [&project, &demanding::shuffled(&project, &mut rng)].map(|p| System::new(p).unwrap());
        let [found, again] =
            [&system, &mixed].map(|system| solved(system, Refine::Auto, Prefer::Lively));
        let quality = |found: &Solution| {
            (
                found.states().clone(),
                found.rules().len(),
                found.liveness().unwrap().can_die().len(),
            )
        };
        assert_eq!(found.as_ref().map(quality), again.as_ref().map(quality));
        found
            .as_ref()
            .inspect(|found| exhaustive::assert_solves(&system, &found.controller().rules));
        if let Some(possible) = exhaustive::is_solvable(&system, true) {
            assert_eq!(found.is_some(), possible, "{}", project.to_ron());
            compared += 1;
        }
    }
    assert!(compared > 200);
}

#[test]
fn the_same_input_gives_the_same_rules() {
    let system = System::new(&(crate::examples::PAPER_ROWS[1].build)()).unwrap();
    let answers: Vec<_> = (0..3)
        .map(|_| {
            solved(&system, Refine::Auto, Prefer::First)
                .unwrap()
                .rules()
                .to_vec()
        })
        .collect();
    assert!(
        answers
            .iter()
            .all(|rules| !rules.is_empty() && *rules == answers[0])
    );
}

#[test]
fn a_stop_keeps_the_best_so_far_but_invents_nothing() {
    let system = System::new(&philosophers(4, Telling::Right)).unwrap();
    let control = Control::default();
    let answer = synthesise_with(&system, Options::default(), &control, |_| control.cancel());
    let Synthesis::Solved(kept) = answer else {
        panic!("{answer:?}")
    };
    assert_eq!(kept.cut_short, Some(Stop::Cancelled));
    exhaustive::assert_solves(&system, &kept.controller().rules);
    assert!(matches!(
        synthesise(&system, Options::default(), &control),
        Synthesis::Unknown(Stop::Cancelled)
    ));
}

#[test]
fn another_solution_differs_from_those_seen() {
    let system = testing::system(TWO_WORKERS);
    let mut seen = vec![
        solved(&system, Refine::Auto, Prefer::Lively)
            .unwrap()
            .rules()
            .to_vec(),
    ];
    while let Some(next) = solution(another(
        &system,
        Options::default(),
        &seen,
        &Control::default(),
    )) {
        exhaustive::assert_solves(&system, &next.controller().rules);
        assert!(!seen.contains(&next.rules().to_vec()));
        seen.push(next.rules().to_vec());
    }
    assert!(seen.len() > 1);
}

#[test]
fn a_model_without_a_single_bit_is_decided() {
    let lone = |transitions: &str| {
        let text = format!(
            r#"(version: 1, name: "", components: [(name: "C", locations: ["l"], initial: "l", transitions: [{transitions}])])"#
        );
        solved(
            &System::new(&Project::from_ron(&text).unwrap()).unwrap(),
            Refine::Auto,
            Prefer::Lively,
        )
    };
    assert!(lone("").is_none());
    assert_eq!(
        lone(r#"(from: "l", on: "a", to: "l")"#).unwrap().rules(),
        []
    );
}
