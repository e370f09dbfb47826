//! The ideal, waits and their arrows.

use super::*;
use crate::explicit::{StateSpace, Stepper};
use crate::game::{Cause, explain};
use crate::model::Controller;
use crate::symbolic::Count;
use crate::synth::ideal::Study;
use crate::synth::waits::{on_sets, search, slices};
use crate::testing::controllers::{ideal, moves_of, score, solutions};

fn with_waits() -> Options {
    Options::default().with_waits(true)
}

/// With few arrows and no bans, which do not bind waits.
fn projects(seed: u64) -> impl Iterator<Item = Project> {
    demanding::projects(seed, 3..=6)
        .map(|mut project| {
            project.informs.truncate(1);
            project.forbidden.clear();
            project
        })
        .filter(|project| {
            let system = System::new(project).unwrap();
            system
                .given
                .iter()
                .all(|rule| !system.interactions[rule.low.label].uncontrollable)
        })
}

fn behaviour(system: &System, controller: &Controller) -> Option<StateSpace> {
    let order = crate::verify::closed_order(system, &controller.rules).unwrap();
    exhaustive::works_under(&Stepper::new(system, &order).with_waits(&controller.waits))
}

/// Holds the solution, as it is written, to the definition of one.
pub(super) fn checked(project: &Project, found: &Solution) -> StateSpace {
    let mut project = project.clone();
    found.store_in(&mut project).unwrap();
    let system = System::new(&project).unwrap();
    let controller = system
        .resolve_controller(found.rules(), found.waits())
        .unwrap();
    assert!(controller.missing_arrows(&system).is_empty());
    for index in 0..controller.waits.len() {
        let mut fewer = controller.clone();
        let wait = fewer.waits.remove(index);
        assert!(
            system.participants(wait.on).contains(&wait.by)
                && !system.interactions[wait.on].uncontrollable
        );
        assert!(
            behaviour(&system, &fewer).is_none(),
            "a wait can be dropped"
        );
    }
    let space = behaviour(&system, &controller).unwrap();
    let (best, _) = ideal(&system);
    assert_eq!(found.ideal_states(), Some(&Count::of(best.0.len())));
    assert_eq!(found.keeps_all(), Some(moves_of(&space) == best));
    space
}

#[test]
fn with_every_arrow_waits_keep_the_ideal_from_the_starts_that_it_serves() {
    let (mut waiting, mut narrowed) = (0, 0);
    for mut project in projects(1).take(500).chain(random::strangers(1).take(300)) {
        project.everyone_informs = true;
        let system = System::new(&project).unwrap();
        let (best, serves_all) = ideal(&system);
        let found = solution(synthesise(
            &system,
            Options {
                narrow_start: true,
                ..with_waits()
            },
            &Control::default(),
        ));
        assert_eq!(found.is_none(), best.0.is_empty(), "{}", project.to_ron());
        if let Some(found) = found {
            assert_eq!(
                moves_of(&checked(&project, &found)),
                best,
                "{}",
                project.to_ron()
            );
            assert_eq!(found.narrow_start.is_none(), serves_all);
            waiting += usize::from(!found.waits().is_empty());
            narrowed += usize::from(!serves_all);
        }
    }
    assert!(waiting > 100 && narrowed > 3, "{waiting} {narrowed}");
}

#[test]
fn rules_are_measured_against_the_ideal() {
    let mut kinds = [0; 2];
    for project in projects(2).take(300) {
        if let Some(found) = solved(
            &System::new(&project).unwrap(),
            Refine::Auto,
            Prefer::Lively,
        ) {
            checked(&project, &found);
            kinds[usize::from(found.keeps_all().unwrap())] += 1;
        }
    }
    assert!(kinds.iter().all(|&count| count > 10), "{kinds:?}");
}

/// Solved by the ideal, and not by any waits that keep it on these arrows.
pub(super) fn short_of_arrows(
    seed: u64,
    count: usize,
) -> impl Iterator<Item = (Project, System, Vec<StateSpace>)> {
    random::strangers(seed).take(count).filter_map(|project| {
        let system = System::new(&project).unwrap();
        let (best, serves_all) = ideal(&system);
        let all = solutions(&system)
            .filter(|all| serves_all && all.iter().all(|space| moves_of(space) != best))?;
        Some((project, system, all))
    })
}

#[test]
fn on_too_few_arrows_the_answer_is_the_best_there_is() {
    let (control, mut kinds) = (Control::default(), [0; 2]);
    for (project, system, all) in short_of_arrows(3, 400) {
        let best = all.iter().map(|space| score(&system, space)).min();
        let found = solution(synthesise(&system, with_waits(), &control));
        let got = found.map(|found| score(&system, &checked(&project, &found)));
        // Dropping a needless wait adds behaviour, in which more may die.
        assert!(
            got == best
                || got
                    .zip(best)
                    .is_some_and(|(got, best)| got.0 == best.0 && got.2 < best.2),
            "{got:?} {best:?} {}",
            project.to_ron()
        );
        if best.is_none() {
            let Cause::LookAlike(found) = explain(&system, with_waits(), &control).unwrap() else {
                panic!()
            };
            for twin in &found.twins {
                let mut seen = system.architecture.informers(twin.by);
                assert!(
                    seen.all(|id| twin.state.agrees_on(found.run.last(), id, &system))
                        && !twin.unseen.is_empty()
                );
            }
        }
        let (study, meter) = (Study::new(&system), &Meter::new(&control));
        let (plant, supervisor) = (
            study.plant(meter).unwrap(),
            study.supervisor(meter).unwrap(),
        );
        for mut search in [
            search(plant, supervisor, meter).unwrap(),
            on_sets(plant, supervisor),
        ] {
            assert_eq!(
                search.decide(meter),
                Ok(best.is_some()),
                "{}",
                project.to_ron()
            );
        }
        kinds[usize::from(best.is_some())] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 20), "{kinds:?}");
}

/// In each of three pairs, one of the two must never start, since neither sees the other.
#[test]
fn a_slice_is_solved_alone_and_joins_the_rest() {
    let system = testing::system(
        r#"(version: 3, name: "", components: [
            (name: "A{i}", for: "i in 0..2", locations: ["rest", "work"], initial: "rest", transitions: [
                (from: "rest", on: "a{i}", to: "work"), (from: "work", on: "end_a{i}", to: "rest")]),
            (name: "B{i}", for: "i in 0..2", locations: ["rest", "work", "wash"], initial: "rest", transitions: [
                (from: "rest", on: "b{i}", to: "work"), (from: "work", on: "wash{i}", to: "wash"),
                (from: "wash", on: "end_b{i}", to: "rest")])],
            risks: [(name: "clash", when: "any(i in 0..2: A{i}@work & !B{i}@rest)")])"#,
    );
    let (study, control) = (Study::new(&system), Control::default());
    let meter = &Meter::new(&control);
    let (plant, ideal) = (
        study.plant(meter).unwrap(),
        study.supervisor(meter).unwrap(),
    );
    let slices = slices(plant, ideal, meter).unwrap();
    assert_eq!(slices.len(), 3);
    let part = solution(synthesise(
        &slices[0].system(&system),
        with_waits(),
        &control,
    ))
    .unwrap();
    assert_eq!(part.states(), &Count::of(3));
    let never = |i| crate::Wait::new(format!("B{i}"), format!("b{i}"), "true");
    let poor = system
        .resolve_controller(&[], &[0, 1, 2].map(never))
        .unwrap();
    let joined = slices[0].joined(plant, ideal, [part.controller(), &poor], meter);
    let states = joined.unwrap().unwrap().states.count(meter);
    assert_eq!(states, Ok(Count::of(3 * 2 * 2)));
}

#[test]
fn no_fewer_arrows_keep_the_ideal() {
    let mut compared = 0;
    for (project, system, _) in short_of_arrows(4, 150) {
        let options = Options::default().with_keep_all(true);
        let found = solution(Request::new(&system, options).suggest(&Control::default())).unwrap();
        checked(&project, &found);
        assert!(found.keeps_all().unwrap() && found.proved_fewest());
        let ids = || system.components.indices();
        let arrows: Vec<_> = ids()
            .flat_map(|from| ids().map(move |to| (from, to)))
            .filter(|&(from, to)| !system.architecture.informs(from, to))
            .collect();
        for subset in (0_usize..1 << arrows.len())
            .filter(|s| s.count_ones() as usize + 1 == found.extra_arrows().len())
        {
            let informed = system.with_arrows(
                (0..arrows.len())
                    .filter(|i| subset >> i & 1 == 1)
                    .map(|i| arrows[i]),
            );
            let fewer = solution(synthesise(&informed, with_waits(), &Control::default()));
            assert!(fewer.is_none_or(|fewer| fewer.keeps_all() == Some(false)));
        }
        compared += 1;
    }
    assert!(compared > 10, "{compared}");
}

#[test]
fn a_line_waits_in_plain_words() {
    let system = System::new(&crate::examples::named("line", Some(2)).unwrap()).unwrap();
    let found = solution(synthesise(&system, with_waits(), &Control::default())).unwrap();
    let [wait] = found.waits() else {
        panic!("{:?}", found.waits())
    };
    assert_eq!(
        (wait.to_string(), found.states().to_u64()),
        ("start1 waits while B1.n == 3".to_owned(), Some(14))
    );
}

#[test]
fn a_long_line_costs_work_in_proportion() {
    let work = |machines: usize| {
        let project = crate::examples::named("line", Some(machines)).unwrap();
        let (system, control) = (System::new(&project).unwrap(), Control::default());
        let (study, meter) = (Study::new(&system), &Meter::new(&control));
        study.encoding(meter).unwrap();
        let (start, mut quiet) = (meter.used(), |_: &crate::Solution| ());
        let mut incumbent = crate::synth::improve::Incumbent::new(
            &system,
            &study,
            crate::Prefer::Lively,
            &mut quiet,
        );
        assert!(crate::synth::improve::keep_the_ideal(&mut incumbent, meter).unwrap());
        let best = incumbent.best.unwrap();
        assert_eq!(
            (best.waits().len(), best.keeps_all()),
            (machines - 1, Some(true))
        );
        assert!(best.liveness().unwrap().can_die().is_empty());
        meter.used() - start
    };
    let (short, long) = (work(100), work(300));
    assert!(long < 5 * short, "{short} {long}");
}
