//! What further arrows buy, and shorter waits.

use super::waits::{checked, short_of_arrows};
use super::*;
use crate::model::{ComponentId, Wait};
use crate::synth::ideal::Study;
use crate::synth::waits::{nearby, on_sets, search};
use crate::testing::controllers::{ideal, moves_of, score, solutions};

fn with_waits() -> Options {
    Options::default().with_waits(true)
}

fn suggested(system: &System, options: Options) -> Option<Solution> {
    solution(Request::new(system, options).suggest(&Control::default()))
}

/// The system with each choice of so many further arrows.
fn extended(system: &System, count: usize) -> Vec<System> {
    let ids = || system.components.indices();
    let all = ids().flat_map(|from| ids().map(move |to| (from, to)));
    let missing: Vec<(ComponentId, ComponentId)> = system.missing_links(all).collect();
    let subsets = (0_usize..1 << missing.len()).filter(|set| set.count_ones() as usize == count);
    let members = |set: usize| (0..missing.len()).filter(move |index| set >> index & 1 == 1);
    Vec::from_iter(subsets.map(|set| system.with_arrows(members(set).map(|index| missing[index]))))
}

/// The project that must keep alive all that its ideal does, by listing that.
fn demanding(project: &Project, system: &System) -> Project {
    let central = synthesise(&system.fully_connected(), with_waits(), &Control::default());
    let space = checked(project, &solution(central).unwrap());
    let before = space.predecessors();
    let alive = system
        .labels()
        .filter(|&label| space.first_without(label, &before).is_none());
    Project {
        keep_alive: alive
            .map(|label| system.interactions[label].name.clone())
            .collect(),
        ..project.clone()
    }
}

#[test]
fn no_fewer_arrows_keep_alive_what_the_ideal_does() {
    let (mut counts, mut enumerated) = ([0; 3], 0);
    for (project, system, _) in short_of_arrows(5, 120) {
        let demanding = demanding(&project, &system);
        let found = suggested(&system, with_waits().with_keep_alive(true)).unwrap();
        checked(&demanding, &found);
        assert!(found.proved_fewest());
        let count = found.extra_arrows().len();
        let demanding = System::new(&demanding).unwrap();
        for fewer in count
            .checked_sub(1)
            .map_or(Vec::new(), |fewer| extended(&demanding, fewer))
        {
            let exists = match solutions(&fewer) {
                Some(all) => (!all.is_empty(), enumerated += 1).0,
                None => solution(synthesise(&fewer, with_waits(), &Control::default())).is_some(),
            };
            assert!(!exists, "{}", project.to_ron());
        }
        counts[count.min(2)] += 1;
    }
    assert!(
        counts.iter().all(|&count| count > 0) && enumerated > 10,
        "{counts:?} {enumerated}"
    );
}

#[test]
fn rules_keep_alive_what_the_ideal_does_on_as_few_arrows_as_if_it_were_listed() {
    let mut kinds = [0; 2];
    for (project, system, _) in short_of_arrows(6, 40) {
        let demanding = demanding(&project, &system);
        let rules = Options::default().with_waits(false);
        let found = suggested(&system, rules.with_keep_alive(true));
        let listed = suggested(&System::new(&demanding).unwrap(), rules);
        let count = |found: &Solution| found.extra_arrows().len();
        assert_eq!(found.as_ref().map(count), listed.as_ref().map(count));
        found
            .iter()
            .for_each(|found| drop(checked(&demanding, found)));
        kinds[usize::from(found.is_some_and(|found| count(&found) > 1))] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 0), "{kinds:?}");
}

#[test]
fn more_arrows_never_keep_less_and_asking_for_less_never_takes_more() {
    let (control, mut compared, mut best_there_is) = (Control::default(), 0, 0);
    for (project, system, _) in short_of_arrows(7, 25) {
        let count = |options| suggested(&system, options).unwrap().extra_arrows().len();
        let aims = [
            with_waits(),
            with_waits().with_keep_alive(true),
            with_waits().with_keep_all(true),
        ];
        let [any, alive, all] = aims.map(count);
        assert!(any <= alive && alive <= all);
        let trade = Request::new(&system, with_waits()).trade(&control).unwrap();
        let offers = trade.offers();
        assert_eq!(
            (offers[0].arrows(), offers[offers.len() - 1].arrows()),
            (any, all)
        );

        let mut before: Option<Solution> = None;
        for most in 0..=all {
            let Some(found) = suggested(&system, with_waits().with_most_arrows(most)) else {
                assert!(most < any);
                continue;
            };
            assert!(found.extra_arrows().len() <= most);
            assert!(before.is_none_or(|before| found.standing() <= before.standing()));
            let offer = offers.iter().rfind(|offer| offer.arrows() <= most).unwrap();
            assert_eq!(offer.solution().states(), found.states());
            let each = extended(&system, most).into_iter();
            let each =
                each.filter_map(|system| solution(synthesise(&system, with_waits(), &control)));
            compared += 1;
            best_there_is += usize::from(
                Vec::from_iter(each)
                    .iter()
                    .all(|other| found.standing() <= other.standing()),
            );
            before = Some(found);
        }
        for offer in offers {
            let mut project = project.clone();
            if offer.keeps_alive {
                project = demanding(&project, &system);
            }
            let kept = moves_of(&checked(&project, offer.solution())).1.len();
            let share = kept as f64 / ideal(&system).0.1.len() as f64;
            assert!((offer.share_of_moves().unwrap() - share).abs() < 1e-9);
        }
    }
    // The choice of arrows is a heuristic.
    assert!(
        compared > 12 && 10 * best_there_is >= 9 * compared,
        "{best_there_is} of {compared}"
    );
}

#[test]
fn the_climb_on_sets_finds_solutions_and_scores_them_rightly() {
    let (control, mut compared, mut best_there_is) = (Control::default(), 0, 0);
    for (project, system, all) in short_of_arrows(8, 200) {
        let (study, meter) = (Study::new(&system), &Meter::new(&control));
        let mut search = on_sets(
            study.plant(meter).unwrap(),
            study.supervisor(meter).unwrap(),
        );
        if search.decide(meter).unwrap() {
            search.climb(20, meter).unwrap();
            let found = search.score().unwrap();
            let found = (
                found.silent,
                found.dying,
                std::cmp::Reverse(found.states.0.to_u64().unwrap() as usize),
            );
            let scores = Vec::from_iter(all.iter().map(|space| score(&system, space)));
            assert!(scores.contains(&found), "{}", project.to_ron());
            compared += 1;
            best_there_is += usize::from(scores.iter().min() == Some(&found));
        }
    }
    assert!(
        compared > 20 && 10 * best_there_is >= 9 * compared,
        "{best_there_is} of {compared}"
    );
}

#[test]
fn a_part_of_the_ideal_is_listed_around_a_solution_and_holds_better_ones() {
    let project = crate::examples::named("robots-apart", Some(4)).unwrap();
    let (system, control) = (System::new(&project).unwrap(), Control::default());
    let (study, meter) = (Study::new(&system), &Meter::new(&control));
    let (plant, ideal) = (
        study.plant(meter).unwrap(),
        study.supervisor(meter).unwrap(),
    );
    let mut first = on_sets(plant, ideal);
    assert_eq!(first.decide(meter), Ok(true));
    let known = first.supervisor(meter).unwrap().unwrap();
    let part = nearby(
        plant,
        ideal,
        &known,
        &mut fastrand::Rng::with_seed(1),
        meter,
    );
    let part = part.unwrap().unwrap();
    assert!(known.states.minus(&part.states, meter).unwrap().is_empty());
    assert!(part.states.count(meter).unwrap() < ideal.states.count(meter).unwrap());
    let mut search = search(plant, &part, meter).unwrap();
    search.adopt(&known, meter).unwrap();
    search.climb(20, meter).unwrap();
    assert!(search.score().unwrap() < first.score().unwrap());
}

#[test]
fn long_waits_give_way_to_short_ones_that_keep_less_and_as_much_alive() {
    let (project, control) = (testing::a_long_wait(), Control::default());
    let system = System::new(&project).unwrap();
    let request = Request::new(&system, with_waits());
    let long = solution(request.synthesise(&control)).unwrap();
    assert!(long.is_long() && long.keeps_all() == Some(true));
    let short = request.shorten(&long, &control).unwrap().unwrap();
    assert!(short.longest_wait() <= Wait::READABLE && short.falls_short());
    let space = checked(&demanding(&project, &system), &short);
    assert_eq!(score(&system, &space).1, 0);
    assert!(request.shorten(&short, &control).unwrap().is_none());
}
