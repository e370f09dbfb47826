//! Small models on which a search once went wrong, each with its right answer.

use super::*;
use crate::game::{Cause, explain};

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
