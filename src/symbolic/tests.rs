//! The symbolic sets, held against listing every state.

use super::*;
use crate::control::{Control, Stop};
use crate::examples::{Telling, philosophers};
use crate::explicit::{StateSpace, Stepper};
use crate::model::System;
use crate::testing::plants::STRIDE;
use crate::testing::{exhaustive, random};
use crate::work::{Halt, Meter};

/// The system under its given priorities, as sets.
fn explored(system: &System, meter: &Meter<'_>) -> (Encoding, Machine, Saturator, States) {
    let encoding = Encoding::new(system, Use::Once, meter).unwrap();
    let explored = Machine::explored(system, &encoding, &system.given, meter);
    let (machine, saturator, reachable) = explored.unwrap();
    (encoding, machine, saturator, reachable)
}

fn has_a_wide_counter(system: &System) -> bool {
    system.variables.iter().any(|it| it.bounds().width() > 10)
}

/// The listed states whose values are in range.
fn in_range(space: &StateSpace, system: &System) -> impl Iterator<Item = usize> {
    (0..space.states.len()).filter(|&i| space.states[i].out_of_range(system).is_none())
}

fn set_of(members: &[usize], space: &StateSpace, encoding: &Encoding) -> States {
    let each = members
        .iter()
        .map(|&i| encoding.singleton(&space.states[i]));
    let union = encoding.any_of(each.collect(), &Meter::new(&Control::default()));
    union.unwrap()
}

#[test]
fn sets_hold_exactly_the_listed_states() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    let plants = random::plants(1, 3..=8)
        .take(250)
        .map(|project| System::new(&project).unwrap());
    let mut wide = 0;
    for system in random::systems(1, 3..=8).take(150).chain(plants) {
        let encoding = Encoding::new(&system, Use::Once, meter).unwrap();
        wide += usize::from(has_a_wide_counter(&system));
        let (machine, _, reachable) =
            Machine::explored(&system, &encoding, &system.given, meter).unwrap();
        let (space, stepper) = (
            exhaustive::space(&system, &system.given),
            Stepper::new(&system, &system.given),
        );
        assert_eq!(reachable.count(meter).unwrap(), Count::of(space.count()));
        let bad = encoding.bad(&system, &reachable, meter).unwrap();
        let members: Vec<_> = (0..)
            .map_while(|index| encoding.nth(&reachable, index, meter).unwrap())
            .collect();
        assert_eq!(members.len(), space.count());
        for state in in_range(&space, &system).map(|i| &space.states[i]) {
            assert!(members.contains(state));
            assert_eq!(
                encoding.contains(&bad, state),
                stepper.failure(state).is_some()
            );
            for label in system.labels() {
                assert_eq!(
                    encoding.contains(&machine.enabled[label], state),
                    stepper.is_enabled(state, label)
                );
                assert_eq!(
                    encoding.contains(encoding.overflow(label), state),
                    stepper.overflow(state, label).is_some()
                );
            }
        }
    }
    assert!(wide > 30, "{wide}");
}

#[test]
fn an_order_in_layers_reaches_the_listed_states() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    let mut layered = 0;
    for project in random::plants(9, 4..=8).take(200) {
        let system = System::new(&project).unwrap();
        let mut first = order::Orders::of(&system, Default::default())
            .first(meter)
            .unwrap()
            .remove(0);
        layered += usize::from(std::mem::replace(&mut first.is_layered, true));
        let encoding = Encoding::arranged(&system, &first, meter).unwrap();
        let (_, mut saturator, reachable) =
            Machine::explored(&system, &encoding, &system.given, meter).unwrap();
        let space = exhaustive::space(&system, &system.given);
        assert_eq!(reachable.count(meter).unwrap(), Count::of(space.count()));
        let (moves, mut before) = (space.reachable(|_| true).moves, space.no_states());
        space.coreachable([0], &moves, &mut before);
        let found = saturator
            .backward(set_of(&[0], &space, &encoding), &reachable, meter)
            .unwrap();
        for i in in_range(&space, &system) {
            assert_eq!(encoding.contains(&found, &space.states[i]), before[i]);
        }
    }
    assert!(layered > 0, "{layered}");
}

#[test]
fn both_ways_of_tracing_find_a_shortest_run() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    for (index, system) in random::systems(2, 3..=8).take(150).enumerate() {
        let (encoding, machine, _, reachable) = explored(&system, meter);
        let space = exhaustive::space(&system, &system.given);
        let nearest = (space.states.len() - 1).saturating_sub(index % 3);
        let goal = set_of(
            &Vec::from_iter(nearest..space.states.len()),
            &space,
            &encoding,
        );
        let start = encoding.starts();
        for run in [
            machine.run_by_layers((&system, &encoding), start, &goal, &reachable, meter),
            machine.run_by_a_star((&system, &encoding), start, &goal, 1, meter),
        ] {
            let run = run.unwrap().unwrap();
            assert_eq!(run.labels().len(), space.run_to(nearest).labels().len());
            assert_eq!(
                run.first_stopped_step(&Stepper::new(&system, &system.given)),
                None
            );
            assert!(run.states()[0].is_start(&system) && encoding.contains(&goal, run.last()));
        }
    }
}

/// The count of a ring of philosophers obeys `q(n) = 2 q(n-1) + q(n-2)`, with `q(2) = 6` and
/// `q(3) = 14`.
#[test]
fn a_large_ring_is_counted_exactly_in_both_directions() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    let system = System::new(&philosophers(40, Telling::Nobody)).unwrap();
    let expected = (3..40)
        .fold((6_u64, 14), |(before, last), _| (last, 2 * last + before))
        .1;
    let (encoding, _, mut saturator, reachable) = explored(&system, meter);
    let homing = saturator
        .backward(encoding.singleton(encoding.initial()), &reachable, meter)
        .unwrap();
    assert_eq!(reachable.count(meter).unwrap().to_u64(), Some(expected));
    assert_eq!(
        homing.count(meter).unwrap().to_u64(),
        Some(expected - 1),
        "all but the deadlock"
    );
}

#[test]
fn an_interrupted_operation_gives_no_set() {
    let control = Control::default();
    let system = System::new(&philosophers(12, Telling::Nobody)).unwrap();
    let encoding = Encoding::new(&system, Use::Once, &Meter::new(&control)).unwrap();
    let (meter, all) = (
        &Meter::new(&control),
        encoding.uncontrolled.as_ref().unwrap(),
    );
    let size = all.size() as u64;
    assert!(
        meter
            .within(size, || all.minus(all, meter))
            .unwrap()
            .is_none()
    );
    control.cancel();
    assert_eq!(
        all.minus(all, &Meter::new(&control)).err(),
        Some(Halt::Stop(Stop::Cancelled))
    );
}

#[test]
fn counts_read_well() {
    assert_eq!(Count::of(1_433).readable(), "1,433");
    assert_eq!(Count::of(433).readable(), "433");
    assert!((Count::of(1).share_of(&Count::of(4)) - 0.25).abs() < 1e-12);
}

#[test]
fn closures_within_a_set_agree_with_flooding_in_both_directions() {
    let (control, mut rng) = (Control::default(), fastrand::Rng::with_seed(3));
    let meter = &Meter::new(&control);
    for project in random::plants(3, 4..=8).take(250) {
        let system = System::new(&project).unwrap();
        let (encoding, _, mut saturator, _) = explored(&system, meter);
        let space = exhaustive::space(&system, &system.given);
        let real = in_range(&space, &system);
        let inside: Vec<usize> = real.filter(|_| rng.u8(..5) > 0).collect();
        let seeds = rng.choose_multiple(inside.iter().copied(), 2);
        let set = |members: &[usize]| set_of(members, &space, &encoding);
        let ahead = space
            .moves
            .iter()
            .map(|moves| moves.iter().map(|m| m.1).collect());
        for (direction, next) in [
            (Direction::Forward, ahead.collect()),
            (Direction::Backward, space.predecessors()),
        ] {
            let (mut found, mut pending) = (Vec::new(), seeds.clone());
            while let Some(index) = pending.pop() {
                if inside.contains(&index) && !found.contains(&index) {
                    found.push(index);
                    pending.extend(&next[index]);
                }
            }
            let closure = Closure {
                direction,
                within: Some(&set(&inside)),
                goal: None,
            };
            assert!(
                saturator
                    .close(set(&seeds), closure, meter)
                    .unwrap()
                    .equals(&set(&found), meter)
                    .unwrap()
            );
        }
    }
}

#[test]
fn wide_counters_that_take_short_steps_agree_with_listing() {
    let (control, mut rng) = (Control::default(), fastrand::Rng::with_seed(4));
    let meter = &Meter::new(&control);
    let mut long = 0;
    for mut project in random::plants(4, 3..=5).take(450) {
        let transitions = project
            .components
            .iter_mut()
            .flat_map(|c| &mut c.transitions);
        for update in transitions.flat_map(|transition| &mut transition.update) {
            let step = ["1", "1", "3", "64"][rng.usize(..4)];
            update.value = update.value.replacen(&STRIDE.to_string(), step, 1);
        }
        let system = System::new(&project).unwrap();
        let encoding = Encoding::new(&system, Use::Once, meter).unwrap();
        let Some(space) = StateSpace::explore_all(&Stepper::new(&system, &system.given), 20_000)
        else {
            continue;
        };
        let (_, mut saturator, reachable) =
            Machine::explored(&system, &encoding, &system.given, meter).unwrap();
        assert_eq!(reachable.count(meter).unwrap(), Count::of(space.count()));
        let real = Vec::from_iter(in_range(&space, &system));
        let [goal, hole] = [0, 1].map(|_| real[rng.usize(..real.len())]);
        let within = reachable.minus(&set_of(&[hole], &space, &encoding), meter);
        let to = set_of(&[goal], &space, &encoding);
        let found = saturator.backward(to, &within.unwrap(), meter).unwrap();
        let (moves, mut before) = (space.reachable(|_| true).moves, space.no_states());
        before.insert(hole);
        space.coreachable([goal], &moves, &mut before);
        for i in real {
            let is_found = encoding.contains(&found, &space.states[i]);
            assert_eq!(is_found, before[i] && i != hole, "{}", project.to_ron());
        }
        long += usize::from(has_a_wide_counter(&system) && space.count() > 1024);
    }
    assert!(long > 5, "{long}");
}

#[test]
fn a_counter_to_a_million_is_not_counted_step_by_step() {
    let system = crate::testing::system(
        r#"(version: 2, name: "", components: [(name: "C", variables: [(name: "n", range: (0, 1000000), initial: 0)],
            locations: ["on"], initial: "on", transitions: [(from: "on", on: "up", to: "on", update: {"n": "n + 1"}),
            (from: "on", on: "down", to: "on", guard: "n > 0", update: {"n": "n - 1"})])], final_when: "C.n == 0")"#,
    );
    let control = Control::default();
    let meter = &Meter::new(&control);
    let encoding = Encoding::new(&system, Use::Once, meter).unwrap();
    let ideal = Ideal::of(&system, &encoding, meter).unwrap();
    assert_eq!(
        (encoding.bits(), ideal.states.count(meter).unwrap()),
        (20, Count::of(1_000_001))
    );
    assert!(meter.used() < 200_000, "{}", meter.used());
}

#[test]
fn endless_runs_start_where_peeling_says() {
    let (control, mut rng) = (Control::default(), fastrand::Rng::with_seed(5));
    let meter = &Meter::new(&control);
    let mut mixed = 0;
    for project in random::plants(5, 4..=8).take(400) {
        let system = System::new(&project).unwrap();
        let encoding = Encoding::new(&system, Use::Once, meter).unwrap();
        let machine = Machine::new(&system, &encoding, &system.given, meter).unwrap();
        let space = exhaustive::space(&system, &system.given);
        let real = in_range(&space, &system);
        let inside: Vec<usize> = real.filter(|_| rng.u8(..8) > 0).collect();
        let mut left = inside.clone();
        while let Some(place) = left
            .iter()
            .position(|&i| !space.moves[i].iter().any(|m| left.contains(&m.1)))
        {
            left.remove(place);
        }
        let set = |members: &[usize]| set_of(members, &space, &encoding);
        let found = endless::endless(&system, &encoding, &machine, &set(&inside), meter);
        assert!(
            found.unwrap().unwrap().equals(&set(&left), meter).unwrap(),
            "{}",
            project.to_ron()
        );
        mixed += usize::from(!left.is_empty() && left.len() < inside.len());
    }
    assert!(mixed > 30, "{mixed}");
}

#[test]
fn a_fence_holds_just_what_the_waits_let_through() {
    let (control, mut rng) = (Control::default(), fastrand::Rng::with_seed(6));
    let meter = &Meter::new(&control);
    let (mut narrower, mut leaky) = (0, 0);
    for mut project in random::plants(6, 4..=8).take(600) {
        project.waits = crate::testing::plants::waits(&project, &mut rng);
        let validation = crate::model::validate(&project);
        let Some((system, controller)) = validation.system.as_ref().zip(validation.controller())
        else {
            continue;
        };
        let (encoding, free, _, open) = explored(system, meter);
        let held =
            Machine::under(system, &encoding, &system.given, &controller.waits, meter).unwrap();
        let Some((mut saturator, inside)) = held.fenced(&free, &open, &encoding, meter).unwrap()
        else {
            leaky += 1;
            continue;
        };
        assert!(
            inside
                .equals(&held.reachable(&encoding, meter).unwrap(), meter)
                .unwrap()
        );
        let home = |saturator: &mut Saturator| {
            saturator
                .backward(encoding.starts().clone(), &inside, meter)
                .unwrap()
        };
        assert!(
            home(&mut saturator)
                .equals(&home(&mut held.saturator(meter).unwrap()), meter)
                .unwrap()
        );
        narrower += usize::from(!inside.equals(&open, meter).unwrap());
    }
    assert!(narrower > 10 && leaky > 10, "{narrower} {leaky}");
}

#[test]
fn windows_say_where_the_ideal_holds_a_move_and_where_it_goes() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    // Bits that never change make room for windows.
    let idle = Vec::from_iter((0..60).map(|i| format!(r#"(name: "v{i}", initial: false)"#)));
    let padding = crate::model::Project::from_ron(&format!(
        r#"(version: 2, name: "", components: [(name: "Padding", variables: [{}],
            locations: ["on"], initial: "on", finals: ["on"], transitions: [])])"#,
        idle.join(",")
    ));
    let padding = &padding.unwrap().components[0];
    let mut local = 0;
    for mut project in random::plants(7, 4..=8).take(500) {
        let ends = project.components.iter().any(|c| !c.finals.is_empty());
        project.components.push(padding.clone());
        project
            .components
            .last_mut()
            .unwrap()
            .finals
            .truncate(ends.into());
        let system = System::new(&project).unwrap();
        let (encoding, machine, ..) = explored(&system, meter);
        let ideal = Ideal::of(&system, &encoding, meter).unwrap();
        let holdings = ideal.in_windows(system.labels().collect(), 1, &encoding, &machine, meter);
        let holdings = holdings.unwrap();
        local += holdings.iter().filter(|holding| holding.is_local).count();
        let space = exhaustive::space(&system, &system.given);
        let wins = |index: usize| {
            let state = &space.states[index];
            state.out_of_range(&system).is_none() && encoding.contains(&ideal.winning, state)
        };
        let real = in_range(&space, &system).map(|i| (&space.states[i], &space.moves[i]));
        for (state, moves) in real.filter(|(state, _)| encoding.contains(&ideal.states, state)) {
            for label in system.labels() {
                let outcomes = || moves.iter().filter(|m| m.0 == label).map(|m| wins(m.1));
                let is_held = outcomes().any(|wins| !wins);
                match holdings.iter().find(|holding| holding.label == label) {
                    None => assert!(!is_held, "{}", project.to_ron()),
                    Some(Holding { held, going, .. }) => assert_eq!(
                        [held, going].map(|set| encoding.contains(set, state)),
                        [is_held, !is_held && outcomes().count() > 0],
                        "{}",
                        project.to_ron()
                    ),
                }
            }
        }
    }
    assert!(local > 20, "{local}");
}

/// Each of many actuators may move only in some modes, and the mode changes on any of many sensors.
#[test]
fn parts_under_interlocks_cost_little_each() {
    const COUNT: usize = 60;
    let switch = |name: String, on: String, off: String| {
        format!(
            r#"(name: "{name}", locations: ["off", "on"], initial: "off", transitions: [
                (from: "off", on: "{name}_on", to: "on", guard: "{on}"),
                (from: "on", on: "{name}_off", to: "off", guard: "{off}")]),"#
        )
    };
    let sensor = |i: usize| format!("S{}@on", i % COUNT);
    let any = Vec::from_iter((0..COUNT).map(sensor)).join(" | ");
    let mut parts = switch("Mode".into(), any.clone(), format!("!({any})"));
    for i in 0..COUNT {
        parts += &switch(format!("S{i}"), "true".into(), "true".into());
        let needs = [7 * i, 11 * i + 3, 17 * i + 5].map(sensor).join(" & ");
        parts += &switch(
            format!("A{i}"),
            format!("Mode@on & {needs}"),
            "Mode@off".into(),
        );
    }
    let system =
        crate::testing::system(&format!(r#"(version: 2, name: "", components: [{parts}])"#));
    let control = Control::default();
    let meter = &Meter::new(&control);
    let (encoding, .., reachable) = explored(&system, meter);
    assert!(reachable.equals(&encoding.everything(), meter).unwrap());
    assert!(meter.used() < 600_000, "{}", meter.used());
}
