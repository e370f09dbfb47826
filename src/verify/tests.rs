//! One test for each way in which an answer can be wrong.

use std::time::Duration;

use super::*;
use crate::control::Stop;
use crate::examples::{Telling, philosophers};
use crate::model::Project;
use crate::testing::{TWO_WORKERS, exhaustive, plants, random};

const MUTUAL: [(&str, &str); 2] = [("startL", "stopR"), ("startR", "stopL")];

fn checked(change: impl FnOnce(&mut Project), rules: &[(&str, &str)]) -> Verification {
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    change(&mut project);
    let rules: Vec<_> = rules
        .iter()
        .map(|&(low, high)| Priority::new(low, high))
        .collect();
    check(&System::new(&project).unwrap(), &rules, &Control::default()).unwrap()
}

fn assert_invalid(found: &Verification, problem: &str) {
    assert_eq!(found.verdict(), Verdict::Invalid);
    assert!(
        found.problems().iter().any(|p| p.contains(problem)),
        "{:?}",
        found.problems()
    );
}

#[test]
fn a_solution_is_safe() {
    let found = checked(|_| (), &MUTUAL);
    assert_eq!(
        (found.verdict(), found.states()),
        (Verdict::Safe, Some(&Count::of(5)))
    );
}

#[test]
fn too_few_rules_leave_a_shortest_counterexample() {
    let found = checked(|_| (), &MUTUAL[..1]);
    let counterexample = found.counterexample().unwrap();
    assert_eq!(
        (found.verdict(), counterexample.risk()),
        (Verdict::Unsafe, Some("both busy"))
    );
    assert_eq!(counterexample.interactions(), ["waitL", "startL", "startR"]);
    assert_eq!(
        counterexample.states()[1].value("Left", "ready"),
        Some(true)
    );
}

#[test]
fn a_cycle_is_invalid_even_through_a_given_priority() {
    let given = |p: &mut Project| p.priorities.push(Priority::new("stopR", "startL"));
    assert_invalid(&checked(given, &MUTUAL), "cycle: stopR < startL < stopR");
}

#[test]
fn a_missing_arrow_is_invalid() {
    assert_invalid(
        &checked(|p| p.informs.truncate(1), &MUTUAL),
        "Right does not inform Left",
    );
}

#[test]
fn an_arrow_that_only_the_closure_needs_is_missed_too() {
    let system = System::new(&philosophers(5, Telling::Right)).unwrap();
    let rules = [
        Priority::new("left2", "right1"),
        Priority::new("right1", "right0"),
    ];
    assert!(
        check(&system, &rules[..1], &Control::default())
            .unwrap()
            .problems()
            .is_empty()
    );
    assert_invalid(
        &check(&system, &rules, &Control::default()).unwrap(),
        "left2 < right0",
    );
}

#[test]
fn blocking_the_uncontrollable_is_invalid() {
    assert_invalid(
        &checked(|p| p.uncontrollable.push("startL".into()), &MUTUAL),
        "uncontrollable",
    );
}

#[test]
fn one_case_of_a_forbidden_rule_is_invalid() {
    let ban = |p: &mut Project| {
        p.forbidden
            .push(Priority::new("startL[Left@idle]", "stopR"))
    };
    assert_invalid(&checked(ban, &MUTUAL), "forbidden");
}

#[test]
fn starving_a_kept_interaction_is_invalid() {
    let starving = [
        ("startR", "waitL"),
        ("startR", "startL"),
        ("startR", "stopL"),
    ];
    assert_eq!(checked(|_| (), &starving).verdict(), Verdict::Safe);
    assert_invalid(
        &checked(|p| p.keep_alive.push("startR".into()), &starving),
        "startR must be kept",
    );
}

#[test]
fn a_limit_gives_no_verdict() {
    let system = System::new(&philosophers(30, Telling::Nobody)).unwrap();
    let control = Control::default().with_time_limit(Duration::ZERO);
    assert_eq!(
        verify(&system, &Controller::default(), &control).verdict(),
        Verdict::Unknown(Stop::TimeLimit)
    );
    let control = Control::default().with_memory_limit(0);
    assert_eq!(
        verify(&system, &Controller::default(), &control).verdict(),
        Verdict::Unknown(Stop::MemoryLimit(0))
    );
}

#[test]
fn bdds_and_listing_agree_under_random_rules_and_waits() {
    let control = Control::default();
    let (meter, mut rng) = (&Meter::new(&control), fastrand::Rng::with_seed(3));
    let mut with_dying = 0;
    for project in random::projects(3, 3..=7)
        .take(250)
        .chain(random::plants(3, 3..=7).take(300))
    {
        let system = System::new(&project).unwrap();
        let mut side = || {
            let label = &system.interactions[rng.usize(..system.interactions.len())].name;
            crate::testing::demanding::side(&mut rng, &project, label)
        };
        let rules = system
            .resolve_rules(&[0; 3].map(|_| Priority::new(side(), side())))
            .unwrap();
        let pairs = exhaustive::close(exhaustive::expand(
            &system,
            &[&system.given[..], &rules].concat(),
            true,
        ));
        let order = closed_order(&system, &rules);
        assert_eq!(
            order.is_err(),
            pairs.iter().any(|pair| pair.low == pair.high)
        );
        let Ok(order) = order else { continue };
        assert_eq!(exhaustive::expand(&system, &order, true), pairs);

        let waits = system
            .resolve_controller(&[], &plants::waits(&project, &mut rng))
            .unwrap()
            .waits;
        let answers =
            [Exploration::new(&system), Exploration::symbolic(&system)].map(|exploration| {
                let mut behaviour = exploration
                    .under_waits(order.clone(), waits.clone(), meter, || Ok(()))
                    .unwrap();
                let failing = behaviour.trouble(meter).unwrap().map(|trouble| {
                    behaviour.any_run(&trouble, meter).unwrap();
                    behaviour
                        .shortest_run(&trouble, meter)
                        .unwrap()
                        .0
                        .labels()
                        .len()
                });
                let unreached = behaviour.unreached(meter).unwrap();
                let losing = |label| {
                    behaviour
                        .run_that_loses(label, meter)
                        .unwrap()
                        .map(|run| run.labels().len())
                };
                let losing: Vec<_> = system.labels().map(losing).collect();
                (
                    behaviour.liveness(meter).unwrap(),
                    behaviour.states(meter).unwrap(),
                    failing,
                    losing,
                    unreached,
                )
            });
        assert_eq!(answers[0], answers[1]);
        with_dying += usize::from(answers[0].0.can_die.len() > answers[0].0.never_fires.len());
    }
    assert!(with_dying > 20);
}

#[test]
fn a_home_state_tells_what_dies_as_listing_does() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    let (mut with_dying, mut homeless) = (0, 0);
    for project in random::projects(8, 3..=7)
        .take(300)
        .chain(random::plants(8, 3..=7).take(300))
    {
        let system = System::new(&project).unwrap();
        let (exploration, labels) = (Exploration::new(&system), Vec::from_iter(system.labels()));
        let space = exhaustive::space(&system, &system.given);
        if space.count() < space.states.len() {
            continue;
        }
        let before = space.predecessors();
        let mut dying = labels.clone();
        dying.retain(|&label| space.first_without(label, &before).is_some());
        let mut sets = exploration.closed(&system.given, &[], meter).unwrap();
        let quiet = sets
            .machine
            .quiet_state(sets.encoding, &sets.reachable, meter);
        let homes = [quiet.unwrap().unwrap(), space.states[0].clone()];
        for home in homes {
            match liveness::by_a_home_state(&mut sets, &home, &labels, meter).unwrap() {
                Some(found) => {
                    assert_eq!(found, dying, "{}", project.to_ron());
                    with_dying += usize::from(!dying.is_empty() && dying != labels);
                }
                None => homeless += 1,
            }
        }
    }
    assert!(with_dying > 20 && homeless > 20, "{with_dying} {homeless}");
}

#[test]
fn a_deep_and_narrow_system_costs_work_in_proportion_to_its_states() {
    let counter = |size: usize| {
        let locations: Vec<_> = (0..size).map(|l| l.to_string()).collect();
        let step = |l| format!(r#"(from: "{l}", on: "tick", to: "{}"),"#, (l + 1) % size);
        let steps: String = (0..size).map(step).collect();
        format!(
            r#"(name: "C{size}", locations: {locations:?}, initial: "0", transitions: [{steps}]),"#
        )
    };
    let counters = [23, 29, 31].map(counter).concat();
    let system = crate::testing::system(&format!(
        r#"(version: 1, name: "", components: [{counters}])"#
    ));
    let (control, exploration) = (Control::default(), Exploration::new(&system));
    let meter = Meter::new(&control);
    let states = exploration
        .under(Vec::new(), &meter)
        .unwrap()
        .states(&meter);
    assert_eq!(states, Ok(Count::of(23 * 29 * 31)));
    assert!(meter.used() < 100 * 23 * 29 * 31);
}
