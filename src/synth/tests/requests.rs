//! Whole requests: the same answer every time, stops, and other solutions.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::control::{Phase, Stop};
use crate::examples::{Telling, philosophers};
use crate::testing::TWO_WORKERS;

/// All that a request answers, by name and in an order of its own.
fn answers(project: &Project, options: Options) -> BTreeSet<String> {
    let (system, control) = (System::new(project).unwrap(), Control::default());
    let request = Request::new(&system, options);
    let mut said = BTreeSet::new();
    for answer in [request.synthesise(&control), request.suggest(&control)] {
        let Some(found) = solution(answer) else {
            let cause = request.explain(&control).unwrap().unwrap();
            let run = cause.run().inspect(|run| _ = run.resolve(&system).unwrap());
            said.insert(format!(
                "{} {:?}",
                cause.kind(),
                run.map(|run| run.interactions)
            ));
            continue;
        };
        let places =
            |side: &str| BTreeSet::from_iter(side.split(['[', ',', ' ', ']']).map(str::to_owned));
        let rules = found.rules().iter();
        said.extend(rules.map(|rule| format!("{:?} {:?}", places(&rule.low), places(&rule.high))));
        said.extend(found.waits().iter().map(|wait| format!("{wait:?}")));
        said.extend(
            found
                .extra_arrows()
                .iter()
                .map(|arrow| format!("{arrow:?}")),
        );
        said.insert(format!("{} {:?}", found.states(), found.narrow_start()));
    }
    said
}

#[test]
fn the_order_of_the_file_has_no_say_in_any_answer() {
    let (mut rng, mut said) = (fastrand::Rng::with_seed(6), Vec::new());
    let projects = demanding::projects(6, 4..=6).take(150);
    for (index, project) in projects.chain(random::strangers(6).take(60)).enumerate() {
        let options = Options::default()
            .with_waits(index % 3 != 0)
            .with_narrow_start(index % 2 == 0);
        let [found, again] =
            [&project, &demanding::shuffled(&project, &mut rng)].map(|p| answers(p, options));
        assert_eq!(found, again, "{}", project.to_ron());
        said.extend(found);
    }
    for kind in ["Wait {", "Arrow {", "NarrowStart {", "forced"] {
        assert!(said.iter().any(|line| line.contains(kind)), "{kind}");
    }
}

#[test]
fn the_verdict_is_that_of_brute_force() {
    let mut compared = 0;
    for project in demanding::projects(6, 4..=6).take(300) {
        let system = System::new(&project).unwrap();
        let found = solved(&system, Refine::Auto, Prefer::Lively);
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
fn with_waits_fewest_counts_as_lively() {
    for project in demanding::projects(7, 4..=6).take(60) {
        let options = Options::default().with_waits(true);
        assert_eq!(
            answers(&project, options.with_prefer(Prefer::Fewest)),
            answers(&project, options)
        );
    }
}

#[test]
fn all_questions_share_one_ideal_and_none_blames_a_start_that_was_given_up() {
    let blind = r#"(version: 2, name: "", keep_alive: ["go", "up"], components: [
        (name: "A", locations: ["idle", "busy", "broken"], initial: ["idle", "broken"],
         transitions: [(from: "idle", on: "go", to: "busy"), (from: "busy", on: "end", to: "idle")]),
        (name: "C", locations: ["off", "on"], initial: "off",
         transitions: [(from: "off", on: "up", to: "on"), (from: "on", on: "down", to: "off")])],
        risks: [(name: "both", when: "A@busy & C@on"), (name: "broken", when: "A@broken")])"#;
    let greedy = blind.replace("A@busy & C@on", "A@busy");
    for (text, kind) in [(blind, "look_alike"), (&greedy, "keep_alive")] {
        let ideals = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&ideals);
        let control = Control::default().with_progress(move |phase| {
            counter.fetch_add(usize::from(phase == Phase::Ideal), Ordering::Relaxed);
        });
        let system = testing::system(text);
        let request = Request::new(
            &system,
            Options::default().with_waits(true).with_narrow_start(true),
        );
        assert_eq!(request.explain(&control).unwrap().unwrap().kind(), kind);
        request.trade(&control).unwrap();
        assert_eq!(ideals.load(Ordering::Relaxed), 1);
    }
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
    let answer = Request::new(&system, Options::default())
        .synthesise_watching(&control, |_| control.cancel());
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
    let request = Request::new(&system, Options::default());
    while let Some(next) = request.another(&seen, &Control::default()).unwrap() {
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
