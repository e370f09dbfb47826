//! Small models on which a search once went wrong, each with its right answer.

use super::*;
use crate::game::{Cause, explain};
use crate::model::Bounds;
use crate::{Stop, Verdict};

fn model(name: &str) -> System {
    let path = format!(
        "{}/src/synth/tests/faults/{name}.ron",
        env!("CARGO_MANIFEST_DIR")
    );
    System::new(&Project::load(path).unwrap()).unwrap()
}

fn solves(system: &System, refine: Refine, prefer: Prefer) -> Solution {
    let found = solved(system, refine, prefer).unwrap();
    exhaustive::assert_solves(system, &found.controller().rules);
    found
}

#[test]
fn a_rule_that_cuts_through_a_case_neither_loses_nor_hides_it() {
    for name in ["lost-case", "not-closed"] {
        for prefer in [Prefer::First, Prefer::Lively, Prefer::Fewest] {
            solves(&model(name), Refine::Auto, prefer);
        }
    }
    let found = solves(&model("fewest-is-one"), Refine::Auto, Prefer::Fewest);
    assert_eq!((found.rules().len(), found.proved_fewest()), (1, true));
}

#[test]
fn forbidding_a_rule_of_a_solution_leaves_a_sound_search() {
    let mut project = crate::examples::named("multicore", None).unwrap();
    let first = solves(&System::new(&project).unwrap(), Refine::Auto, Prefer::First);
    project.forbidden = vec![
        first
            .rules()
            .iter()
            .find(|rule| rule.low.contains('['))
            .unwrap_or(&first.rules()[0])
            .clone(),
    ];
    solves(&System::new(&project).unwrap(), Refine::Auto, Prefer::First);
}

#[test]
fn a_ban_is_blamed_when_lifting_it_helps() {
    let cause = explain(
        &model("cause-is-the-ban"),
        Options::default(),
        &Control::default(),
    );
    assert_eq!(cause, Ok(Cause::Forbidden));
}

#[test]
fn no_rule_is_spare() {
    let system = model("spare-rule");
    let rules = solves(&system, Refine::Auto, Prefer::Lively)
        .controller()
        .rules
        .clone();
    for index in 0..rules.len() {
        let others = [&rules[..index], &rules[index + 1..]].concat();
        let order = crate::verify::closed_order(&system, &others).unwrap();
        assert!(
            order.iter().any(|rule| rule.covers(&rules[index]))
                || !exhaustive::works(&system, &order)
        );
    }
}

#[test]
fn plain_rules_name_only_the_cases_that_given_priorities_do() {
    let system = model("off-names-siblings");
    let is_named = |side| {
        system
            .given
            .iter()
            .any(|rule| rule.low == side || rule.high == side)
    };
    for rule in solved(&system, Refine::Off, Prefer::Lively)
        .map_or(Vec::new(), |found| found.controller().rules.clone())
    {
        assert!(
            [rule.low, rule.high]
                .into_iter()
                .all(|side| side.at.is_empty() || is_named(side))
        );
    }
}

#[test]
fn a_buffer_is_used_and_measured_against_the_ideal() {
    let found = solves(
        &model("locations-for-a-counter"),
        Refine::Auto,
        Prefer::Lively,
    );
    assert!(found.states().to_u64() >= Some(12));
    assert_eq!(
        (found.ideal_states().unwrap().to_u64(), found.keeps_all()),
        (Some(14), Some(false))
    );
}

#[test]
fn digits_still_name_a_variable_of_version_1() {
    let verdict = crate::check(&model("variable-named-1"), &[], &Control::default())
        .unwrap()
        .verdict();
    assert_eq!(verdict, crate::Verdict::Safe);
}

/// Its ranges are too wide for validation to search.
fn hidden_starts(condition: &str) -> System {
    testing::system(&format!(
        r#"(version: 2, name: "", initial_when: "{condition}", components: [(name: "A",
            variables: [(name: "x", range: (0, 65535), initial: "?"), (name: "y", range: (0, 65535), initial: "?")],
            locations: ["l"], initial: "l", transitions: [(from: "l", on: "tick", to: "l")])])"#
    ))
}

#[test]
fn a_start_that_validation_misses_is_found_or_refuted_but_never_guessed() {
    let (odd, control) = ("(A.x + A.y) % 2 == 1", Control::default());
    let start = |system: &System| {
        assert_eq!(system.known_start, None);
        crate::symbolic::first_start(system, &Meter::new(&control)).map_err(Stop::from)
    };
    let one = hidden_starts(&format!("{odd} & (A.x == A.y | A.x == 60000 & A.y == 1)"));
    assert!(start(&one).unwrap().is_start(&one));
    let mut none = hidden_starts(&format!("{odd} & A.x == A.y"));
    assert_eq!(start(&none), Err(Stop::NoStart));
    // Once with sets, and once with so few states that the verifier lists them.
    for high in [65535, 3] {
        (none.variables.iter_mut()).for_each(|v| v.range = Some(Bounds { low: 0, high }));
        let verdict = crate::check(&none, &[], &control).unwrap().verdict();
        assert_eq!(verdict, Verdict::Unknown(Stop::NoStart));
    }
}

#[test]
fn a_solution_opens_again_however_deep_the_models_own_expressions() {
    let chain = |operator: &str, length| vec!["A.a"; length].join(operator);
    let brackets = format!("{}A.a | A.b{}", "(".repeat(100), ")".repeat(100));
    for deep in [
        chain(" <-> ", 56),
        chain(" <-> ", 101),
        chain(" == ", 91),
        brackets,
    ] {
        let mut project = Project::from_ron(&format!(
            r#"(version: 2, name: "", allow_waits: true, initial_when: "{deep}",
            risks: [(name: "b", when: "A.b"), (name: "deep", when: "A@m & ({}) == A.c")],
            components: [(name: "A", locations: ["l", "m"], initial: "l",
                variables: [(name: "a", initial: "?"), (name: "b", initial: "?"), (name: "c", initial: "?")],
                transitions: [(from: "l", on: "go", to: "m"), (from: "l", on: "stay", to: "l"), (from: "m", on: "back", to: "l")])])"#,
            chain(" == ", 91)
        ))
        .unwrap();
        let control = Control::default();
        let found = narrowed(&project, &control);
        assert!(found.narrow_start.is_some() && !found.waits().is_empty());
        found.store_in(&mut project).unwrap();
        let saved = testing::system(&project.to_ron());
        let checked = crate::check_with_waits(&saved, &[], project.waits(), &control).unwrap();
        assert_eq!(
            (checked.verdict(), checked.states()),
            (Verdict::Safe, Some(found.states()))
        );
    }
}

fn narrowed(project: &Project, control: &Control) -> Solution {
    let options = Options::default().with_narrow_start(true);
    solution(synthesise(&System::new(project).unwrap(), options, control)).unwrap()
}

#[test]
fn a_narrowed_start_keeps_the_families_in_the_old_one() {
    let old = "any(i in 1..2: A{i}@on)";
    let mut project = Project::from_ron(&format!(
        r#"(version: 3, name: "", initial_when: "{old}", risks: [(name: "both", when: "A1@on & A2@on")],
        components: [(name: "A{{i}}", for: "i in 1..2", locations: ["off", "on"], initial: ["off", "on"],
            transitions: [(from: "on", on: "stay{{i}}", to: "on")])])"#
    ))
    .unwrap();
    let control = Control::default();
    let found = narrowed(&project, &control);
    found.store_in(&mut project).unwrap();
    assert!(
        project.initial_when.contains(old),
        "{}",
        project.initial_when
    );
    let checked = crate::check(&System::new(&project).unwrap(), &[], &control).unwrap();
    assert_eq!(
        (checked.verdict(), checked.states().unwrap().to_u64()),
        (Verdict::Safe, Some(2))
    );
}
