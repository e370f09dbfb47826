//! The best solution: the fewest rules, the least loss and the fewest arrows.

use std::collections::BTreeSet;

use super::*;
use crate::model::Rule;
use crate::synth::clauses::missing_arrows;

/// Brute force lists plain solutions only.
fn plain_systems(
    seed: u64,
    labels: std::ops::RangeInclusive<usize>,
) -> impl Iterator<Item = System> {
    systems(demanding::projects(seed, labels)).filter(|system| system.given.iter().all(is_plain))
}

#[test]
fn fewest_is_the_minimum_and_lively_loses_no_more_than_it_must() {
    let mut compared = 0;
    for system in plain_systems(7, 4..=4).take(400) {
        let Some(all) = exhaustive::plain_solutions(&system) else {
            continue;
        };
        let fewest = solved(&system, Refine::Off, Prefer::Fewest);
        assert_eq!(
            fewest.as_ref().map(|s| s.rules().len()),
            all.iter().map(BTreeSet::len).min()
        );
        let Some(fewest) = fewest.filter(|solution| !solution.rules().is_empty()) else {
            continue;
        };
        let aware = solved(&system, Refine::Auto, Prefer::Fewest).unwrap();
        assert!(
            fewest.proved_fewest
                && aware.proved_fewest
                && aware.rules().len() <= fewest.rules().len()
        );

        let lively = solved(&system, Refine::Off, Prefer::Lively).unwrap();
        for solution in [&fewest, &aware, &lively] {
            exhaustive::assert_solves(&system, &solution.controller().rules);
        }
        let silent = |rules: &[Rule]| {
            let space = exhaustive::space(&system, &[&system.given[..], rules].concat());
            testing::controllers::score(&system, &space).0
        };
        assert_eq!(
            lively.liveness().unwrap().never_fires.len(),
            silent(&lively.controller().rules)
        );
        assert_eq!(
            Some(silent(&lively.controller().rules)),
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
    for system in plain_systems(8, 4..=5).take(1200) {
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
            found.as_ref().map(|solution| solution.extra_arrows().len()),
            least
        );
        if let Some(found) = found {
            let arrows = missing_arrows(&system, &found.controller().rules);
            assert!(found.proved_fewest && arrows.len() == found.extra_arrows().len());
            with_arrows += usize::from(!arrows.is_empty());
            exhaustive::assert_solves(&system.with_arrows(arrows), &found.controller().rules);
        }
    }
    assert!(with_arrows > 10, "{with_arrows}");
}
