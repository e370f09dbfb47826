//! Conditions, held against the states that they have to tell apart.

use super::*;
use crate::control::Control;
use crate::explicit::State;
use crate::symbolic::Use;
use crate::testing::{self, exhaustive, random};

/// The short condition, the one that follows the diagram, and the list of alternatives.
fn written(system: &System, yes: &[&State], no: &[&State]) -> [Condition; 3] {
    let control = Control::default();
    let meter = &Meter::new(&control);
    let encoding = Encoding::new(system, Use::Once, meter).unwrap();
    let [yes, no] = [yes, no].map(|states| {
        let each = states.iter().map(|state| encoding.singleton(state));
        encoding.any_of(each.collect(), meter).unwrap()
    });
    let apart = separate(system, &encoding, [&yes, &no], |_| Some(2), meter)
        .unwrap()
        .unwrap();
    let writer = Writer::new(system, &encoding, "part", meter).unwrap();
    let list = cubes::alternatives(system, &encoding, [&yes, &no], usize::MAX, meter);
    [
        writer.write(&apart, meter).unwrap(),
        writer.by_diagram(&yes, &no, meter).unwrap(),
        Parts::new("part").finish(list.unwrap().unwrap()),
    ]
}

#[test]
fn a_condition_holds_just_where_it_should() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut with_parts = 0;
    for project in random::plants(1, 4..=8).take(200) {
        let system = System::new(&project).unwrap();
        let space = exhaustive::space(&system, &[]);
        let states = space
            .states
            .iter()
            .filter(|state| state.out_of_range(&system).is_none());
        let (yes, no): (Vec<_>, Vec<_>) = states.partition(|_| rng.bool());
        for condition in written(&system, &yes, &no) {
            with_parts += usize::from(!condition.parts.is_empty());
            for expr in [Some(condition.expr.clone()), condition.unfolded(500)]
                .iter()
                .flatten()
            {
                assert!(yes.iter().all(|state| state.satisfies(expr)));
                assert!(!no.iter().any(|state| state.satisfies(expr)));
            }
        }
    }
    assert!(with_parts > 10, "{with_parts}");
}

#[test]
fn a_range_of_a_wide_counter_is_a_comparison() {
    let system = testing::system(
        r#"(version: 2, name: "", components: [(name: "C", variables: [(name: "n", range: (-5, 700), initial: "?")],
            locations: ["on"], initial: "on", transitions: [])])"#,
    );
    let space = exhaustive::space(&system, &[]);
    let (yes, no): (Vec<_>, Vec<_>) = space
        .states
        .iter()
        .partition(|state| state.value(0_usize.into()) > 332);
    let [short, long, _] = written(&system, &yes, &no);
    assert_eq!(system.spell_expr(&short.expr, None), "C.n >= 333");
    assert!(
        space
            .states
            .iter()
            .all(|state| state.satisfies(&long.expr) == yes.contains(&state))
    );
}

#[test]
fn a_union_of_a_few_cubes_is_written_as_those() {
    let cell = |i| format!(r#"(name: "v{i}", range: (0, 4), initial: "?"),"#);
    let cells: String = (0..14).map(cell).collect();
    let mut rng = fastrand::Rng::with_seed(2);
    let mut cube = |_| {
        let literals = (0..14).map(|i| format!("(C.v{i} == 0 | C.v{i} == {})", rng.u8(1..=4)));
        Vec::from_iter(literals).join(" & ")
    };
    let union = Vec::from_iter((0..40).map(&mut cube)).join(" | ");
    let system = testing::system(&format!(
        r#"(version: 2, name: "", components: [(name: "C", variables: [{cells}],
            locations: ["on"], initial: "on", transitions: [])], final_when: "{union}")"#
    ));
    let control = Control::default();
    let meter = &Meter::new(&control);
    let encoding = Encoding::new(&system, Use::Once, meter).unwrap();
    let no = encoding.finals().unwrap();
    let yes = &encoding.starts().minus(no, meter).unwrap();
    let apart = separate(&system, &encoding, [yes, no], |_| Some(2), meter);
    let writer = Writer::new(&system, &encoding, "part", meter).unwrap();
    let condition = writer.write(&apart.unwrap().unwrap(), meter).unwrap();
    assert!(
        condition.length() <= 40 * (2 * 14 + 1),
        "{}",
        condition.length()
    );
    assert!(writer.by_diagram(yes, no, meter).unwrap().length() > 2 * condition.length());
    let holds = encoding.satisfying(&condition.expr, meter).unwrap();
    let holds = holds.and(encoding.starts(), meter).unwrap();
    assert!(holds.equals(yes, meter).unwrap());
}
