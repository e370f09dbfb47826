//! The symbolic sets, held against listing every state.

use super::*;
use crate::control::{Control, Stop};
use crate::examples::{Telling, philosophers};
use crate::explicit::Stepper;
use crate::model::System;
use crate::testing::{exhaustive, random};
use crate::work::{Halt, Meter};

#[test]
fn sets_hold_exactly_the_listed_states() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    for system in random::systems(1, 3..=8).take(150) {
        let encoding = Encoding::new(&system, crate::symbolic::Use::Once, meter).unwrap();
        let (machine, _, reachable) =
            Machine::explored(&system, &encoding, &system.given, meter).unwrap();
        let (space, stepper) = (
            exhaustive::space(&system, &system.given),
            Stepper::new(&system, &system.given),
        );
        assert_eq!(
            reachable.count(meter).unwrap(),
            Count::of(space.states.len())
        );
        let bad = encoding.bad(&system, &reachable, meter).unwrap();
        let members: Vec<_> = (0..)
            .map_while(|index| encoding.nth(&reachable, index, meter).unwrap())
            .collect();
        assert_eq!(members.len(), space.states.len());
        for state in &space.states {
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
            }
        }
    }
}

#[test]
fn both_ways_of_tracing_find_a_shortest_run() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    for (index, system) in random::systems(2, 3..=8).take(150).enumerate() {
        let encoding = Encoding::new(&system, crate::symbolic::Use::Once, meter).unwrap();
        let (machine, _, reachable) =
            Machine::explored(&system, &encoding, &system.given, meter).unwrap();
        let space = exhaustive::space(&system, &system.given);
        let nearest = (space.states.len() - 1).saturating_sub(index % 3);
        let goal = space
            .states
            .iter()
            .skip(nearest)
            .map(|state| encoding.singleton(state));
        let (goal, start) = (
            encoding.any_of(goal.collect(), meter).unwrap(),
            encoding.initial(),
        );
        for run in [
            machine.run_by_layers(&encoding, start, &goal, &reachable, meter),
            machine.run_by_bound((&system, &encoding), start, &goal, 1, meter),
        ] {
            let run = run.unwrap().unwrap();
            assert_eq!(run.labels().len(), space.run_to(nearest).labels().len());
            assert_eq!(
                run.first_stopped_step(&Stepper::new(&system, &system.given)),
                None
            );
            assert!(run.states()[0] == *start && encoding.contains(&goal, run.last()));
        }
    }
}

/// The count of a ring of philosophers obeys `q(n) = 2 q(n-1) + q(n-2)`, with `q(2) = 6` and
/// `q(3) = 14`. Rings this large make clusters merge.
#[test]
fn a_large_ring_is_counted_exactly_in_both_directions() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    let system = System::new(&philosophers(40, Telling::Nobody)).unwrap();
    let expected = (3..40)
        .fold((6_u64, 14), |(before, last), _| (last, 2 * last + before))
        .1;
    let encoding = Encoding::new(&system, crate::symbolic::Use::Once, meter).unwrap();
    let (_, mut saturator, reachable) = Machine::explored(&system, &encoding, &[], meter).unwrap();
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
    let encoding =
        Encoding::new(&system, crate::symbolic::Use::Once, &Meter::new(&control)).unwrap();
    let (meter, all) = (&Meter::new(&control), encoding.unconstrained().unwrap());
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
