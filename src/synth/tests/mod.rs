//! Every search, held against brute force on seeded models, "impossible" included.

use std::collections::BTreeSet;

use super::exact::{DirectFix, Fix, Lowest, Sparing, Turn, by_branching, by_counterexamples};
use super::problem::Position;
use super::*;
use crate::control::Stop;
use crate::examples::{Telling, philosophers};
use crate::model::Project;
use crate::testing::{self, TWO_WORKERS, exhaustive, random};
use crate::work::SECOND;

/// Random models, some with interactions to keep alive and some with a forbidden rule.
fn demanding(seed: u64, labels: std::ops::RangeInclusive<usize>) -> impl Iterator<Item = System> {
    let mut rng = fastrand::Rng::with_seed(seed);
    random::systems(seed, labels).map(move |mut system| {
        let count = system.interactions.len();
        for _ in 0..rng.usize(..4).saturating_sub(1) {
            system.interactions[rng.usize(..count)].keep_alive = true;
        }
        if rng.u8(..5) == 0 {
            let [low, high] = [0; 2].map(|_| crate::model::Side::plain(rng.usize(..count).into()));
            system.forbidden.push(Rule { low, high });
        }
        system
    })
}

fn solution(answer: Synthesis) -> Option<Solution> {
    match answer {
        Synthesis::Solved(solution) => {
            assert_eq!(solution.cut_short, None);
            Some(*solution)
        }
        Synthesis::Impossible => None,
        Synthesis::Unknown(stop) => panic!("{stop}"),
    }
}

fn solved(system: &System, refine: Refine, prefer: Prefer) -> Option<Solution> {
    solution(synthesise(
        system,
        Options::default().with_refine(refine).with_prefer(prefer),
        &Control::default(),
    ))
}

fn with_setting(system: &System, refine: Refine, test: impl FnOnce(&Setting<'_>, &Meter<'_>)) {
    let (control, exploration) = (Control::default(), Exploration::new(system));
    let meter = Meter::new(&control);
    let ground = Ground::new(system, exploration.encoding(&meter).unwrap(), &meter).unwrap();
    test(&Setting::new(&ground, refine), &meter);
}

#[test]
fn each_complete_search_agrees_with_brute_force() {
    let (mut only_by_location, mut refuted_by_search) = (0, 0);
    for system in demanding(4, 4..=6).take(400) {
        let [Some(plain), Some(aware)] =
            [false, true].map(|by| exhaustive::is_solvable(&system, by))
        else {
            continue;
        };
        only_by_location += usize::from(aware && !plain);
        for (refine, possible) in [
            (Refine::Off, plain),
            (Refine::Auto, aware),
            (Refine::Full, aware),
        ] {
            with_setting(&system, refine, |setting, meter| {
                let Some(root) = Position::root(setting, meter).unwrap() else {
                    return assert!(!possible, "{refine:?} {system:?}");
                };
                refuted_by_search += usize::from(!possible);
                for search in [by_branching, by_counterexamples] {
                    match search(&root, meter).unwrap().unwrap().answer {
                        Answer::Impossible => assert!(!possible, "{refine:?} {system:?}"),
                        Answer::Rules(rules) => {
                            exhaustive::assert_solves(&system, &rules);
                            let is_plain = rules
                                .iter()
                                .all(|r| r.low.at.is_empty() && r.high.at.is_empty());
                            assert!(possible && (is_plain || refine != Refine::Off));
                        }
                    }
                }
            });
        }
    }
    assert!(
        only_by_location > 10 && refuted_by_search > 50,
        "{only_by_location} {refuted_by_search}"
    );
}

fn has_no_lowest_case(setting: &Setting<'_>, meter: &Meter<'_>) -> bool {
    let root = Position::root(setting, meter).unwrap();
    let mut lowest = root.as_ref().and_then(Lowest::new);
    while let Some(lowest) = &mut lowest {
        match lowest.turn(meter).unwrap() {
            Turn::GoesOn => {}
            Turn::GaveUp => break,
            Turn::Answered(answer) => return answer == Answer::Impossible,
        }
    }
    false
}

#[test]
fn the_argument_from_a_lowest_case_refutes_only_the_impossible() {
    let mut refuted = 0;
    for system in demanding(9, 4..=6).take(2500) {
        for refine in [Refine::Off, Refine::Auto] {
            with_setting(&system, refine, |setting, meter| {
                if has_no_lowest_case(setting, meter) {
                    let possible = exhaustive::is_solvable(&system, refine == Refine::Auto);
                    assert_ne!(possible, Some(true), "{refine:?} {system:?}");
                    refuted += usize::from(possible.is_some());
                }
            });
        }
    }
    assert!(refuted > 20, "{refuted}");
}

/// Components that go round `places`, each from its own start, and never meet where `clash` says.
fn rounds(starts: &[usize], places: usize, clash: impl Fn(usize, usize, usize) -> bool) -> System {
    let component = |(c, start)| {
        let locations: Vec<_> = (0..places).map(|p| p.to_string()).collect();
        let step = |p| {
            format!(
                r#"(from: "{p}", on: "go{c}_{p}", to: "{}")"#,
                (p + 1) % places
            )
        };
        let steps = (0..places).map(step).collect::<Vec<_>>().join(",");
        format!(
            r#"(name: "C{c}", locations: {locations:?}, initial: "{start}", transitions: [{steps}]),"#
        )
    };
    let components: String = starts.iter().enumerate().map(component).collect();
    let meetings = (0..starts.len())
        .flat_map(|a| (0..a).flat_map(move |b| (0..places).map(move |p| (a, b, p))))
        .filter(|&(a, b, p)| clash(a, b, p));
    let when: String = meetings
        .map(|(a, b, p)| format!(" | C{a}@{p} & C{b}@{p}"))
        .collect();
    let text = format!(
        r#"(version: 1, name: "", components: [{components}], risks: [(name: "meet", when: "false{when}")])"#
    );
    testing::system(&text).fully_connected()
}

#[test]
fn trains_on_a_ring_have_no_lowest_move() {
    with_setting(
        &rounds(&[0, 2, 4], 8, |_, _, _| true),
        Refine::Auto,
        |setting, meter| {
            assert!(has_no_lowest_case(setting, meter));
        },
    );
}

#[test]
fn sparing_rules_keep_every_safe_state_of_readers_and_writers() {
    let system = rounds(&[0; 7], 2, |_, writer, place| writer < 2 && place == 1);
    with_setting(&system, Refine::Off, |setting, meter| {
        let root = Position::root(setting, meter).unwrap().unwrap();
        let fix = DirectFix::new(&root, None, meter).unwrap();
        let sparing = Sparing::new(&root, meter).unwrap();
        let Fix::Found(frame, order) = fix
            .solve(
                setting.base_alphabet(),
                Some(&sparing),
                &mut Vec::new(),
                meter,
            )
            .unwrap()
        else {
            panic!("each can give way to the leaving of the others")
        };
        let rules = frame.rules(&order, &system, meter).unwrap().unwrap();
        exhaustive::assert_solves(&system, &rules);
        // Any set of the five readers, or one of the two writers.
        assert_eq!(exhaustive::space(&system, &rules).states.len(), 32 + 2);
    });
}

#[test]
fn short_cuts_find_only_solutions() {
    let (mut local, mut dived) = (0, 0);
    for system in random::systems(5, 4..=8).take(300) {
        with_setting(&system, Refine::Auto, |setting, meter| {
            if setting.ground.bad.is_empty() {
                return;
            }
            for around in shortcut::neighbourhoods(&system) {
                if let Some(rules) = shortcut::local_fix(setting, &around, meter).unwrap() {
                    exhaustive::assert_solves(&system, &rules);
                    local += 1;
                }
            }
            if let Some(Some(rules)) = meter
                .within(SECOND / 200, || shortcut::dive(setting, meter))
                .unwrap()
            {
                exhaustive::assert_solves(&system, &rules);
                dived += 1;
            }
        });
    }
    assert!(local > 10 && dived > 10, "{local} {dived}");
}

#[test]
fn location_aware_priorities_and_bans_are_honoured() {
    let (mut rng, mut compared) = (fastrand::Rng::with_seed(6), 0);
    for mut project in random::projects(6, 4..=5).take(200) {
        let mut rule = || {
            let labels: Vec<_> = project
                .components
                .iter()
                .flat_map(|c| &c.transitions)
                .map(|t| &t.on)
                .collect();
            let [low, high] = [0; 2].map(|_| {
                let label = labels[rng.usize(..labels.len())];
                random::side(&mut rng, &project, label)
            });
            Priority::new(low, high)
        };
        let (given, banned) = (rule(), rule());
        project.priorities.push(given);
        project.forbidden.push(banned);
        let Ok(system) = System::new(&project) else {
            continue;
        };
        let Some(possible) = exhaustive::is_solvable(&system, true) else {
            continue;
        };
        let found = solved(&system, Refine::Auto, Prefer::First);
        assert_eq!(found.is_some(), possible, "{}", project.to_ron());
        found.inspect(|solution| exhaustive::assert_solves(&system, &solution.resolved));
        compared += 1;
    }
    assert!(compared > 100);
}

#[test]
fn fewest_is_the_minimum_and_lively_loses_no_more_than_it_must() {
    let mut compared = 0;
    for system in demanding(7, 4..=4).take(250) {
        let Some(all) = exhaustive::plain_solutions(&system) else {
            continue;
        };
        let fewest = solved(&system, Refine::Off, Prefer::Fewest);
        assert_eq!(
            fewest.as_ref().map(|s| s.rules.len()),
            all.iter().map(BTreeSet::len).min()
        );
        let Some(fewest) = fewest.filter(|solution| !solution.rules.is_empty()) else {
            continue;
        };
        let aware = solved(&system, Refine::Auto, Prefer::Fewest).unwrap();
        assert!(
            fewest.proved_fewest && aware.proved_fewest && aware.rules.len() <= fewest.rules.len()
        );

        let lively = solved(&system, Refine::Off, Prefer::Lively).unwrap();
        for solution in [&fewest, &aware, &lively] {
            exhaustive::assert_solves(&system, &solution.resolved);
        }
        let silent = |rules: &[Rule]| {
            let space = exhaustive::space(&system, &[&system.given[..], rules].concat());
            system
                .labels()
                .filter(|label| !space.moves.iter().flatten().any(|m| m.0 == *label))
                .count()
        };
        assert_eq!(
            lively.liveness().unwrap().never_fires.len(),
            silent(&lively.resolved)
        );
        assert_eq!(
            Some(silent(&lively.resolved)),
            all.iter()
                .map(|pairs| silent(&Vec::from_iter(pairs.clone())))
                .min()
        );
        compared += 1;
    }
    assert!(compared > 25, "{compared}");
}

#[test]
fn suggest_needs_no_more_arrows_than_brute_force() {
    let mut with_arrows = 0;
    for system in demanding(8, 4..=5).step_by(2).take(500) {
        let system = System {
            architecture: system.architecture.with_drawn(Vec::new()),
            ..system
        };
        let Some(all) = exhaustive::plain_solutions(&system.fully_connected()) else {
            continue;
        };
        let least = all
            .into_iter()
            .map(|pairs| missing_arrows(&system, &Vec::from_iter(pairs)).len())
            .min();
        let found = solution(suggest(&system, Refine::Off, &Control::default()));
        assert_eq!(
            found.as_ref().map(|solution| solution.extra_arrows.len()),
            least
        );
        if let Some(found) = found {
            let arrows = missing_arrows(&system, &found.resolved);
            assert!(found.proved_fewest && arrows.len() == found.extra_arrows.len());
            with_arrows += usize::from(!arrows.is_empty());
            exhaustive::assert_solves(&exhaustive::with_arrows(&system, arrows), &found.resolved);
        }
    }
    assert!(with_arrows > 10, "{with_arrows}");
}

#[test]
fn the_same_input_gives_the_same_rules() {
    let system = System::new(&(crate::examples::PAPER_ROWS[1].build)()).unwrap();
    let answers: Vec<_> = (0..3)
        .map(|_| solved(&system, Refine::Auto, Prefer::First).unwrap().rules)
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
    exhaustive::assert_solves(&system, &kept.resolved);
    assert!(matches!(
        synthesise(&system, Options::default(), &control),
        Synthesis::Unknown(Stop::Cancelled)
    ));
}

#[test]
fn another_solution_differs_from_those_seen() {
    let system = testing::system(TWO_WORKERS);
    let mut seen = vec![solved(&system, Refine::Auto, Prefer::Lively).unwrap().rules];
    while let Some(next) = solution(another(
        &system,
        Options::default(),
        &seen,
        &Control::default(),
    )) {
        exhaustive::assert_solves(&system, &next.resolved);
        assert!(!seen.contains(&next.rules));
        seen.push(next.rules);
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
    assert_eq!(lone(r#"(from: "l", on: "a", to: "l")"#).unwrap().rules, []);
}
