//! Where there are hosts, the searches count the links between them.

use super::*;
use crate::model::{Component, ComponentId, ListedHost, Risk, Transition};

/// Four or five machines on three hosts, of which some must never be busy together.
fn cells(seed: u64) -> impl Iterator<Item = Project> {
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || {
        let mut project = Project::default();
        let host = |h| ListedHost {
            each: String::new(),
            name: format!("H{h}"),
            components: Vec::new(),
        };
        project.hosts.extend((0..3).map(host));
        for m in 0..rng.usize(4..=5) {
            let (name, start, stop) = (format!("M{m}"), format!("start{m}"), format!("stop{m}"));
            project.hosts[if m < 3 { m } else { rng.usize(..3) }]
                .components
                .push(name.clone());
            project.components.push(Component {
                name,
                locations: vec!["idle".into(), "busy".into()],
                initial: vec!["idle".into()],
                transitions: vec![
                    Transition::new("idle", &start, "busy"),
                    Transition::new("busy", stop, "idle"),
                ],
                ..Component::default()
            });
            project.keep_alive.push(start);
        }
        for risk in 0..rng.usize(1..=3) {
            let pair = rng.choose_multiple(&project.components, 2);
            project.risks.push(Risk {
                each: String::new(),
                name: format!("risk{risk}"),
                when: format!("{}@busy & {}@busy", pair[0].name, pair[1].name),
            });
        }
        project
    })
}

/// The fewest links between hosts with which `works` holds, by trying every set.
fn fewest(system: &System, works: impl Fn(&System) -> bool) -> Option<usize> {
    let firsts = || system.hosts.iter().map(|host| host.components[0]);
    let pairs = firsts().flat_map(|from| firsts().map(move |to| (from, to)));
    let links: Vec<(ComponentId, ComponentId)> = pairs.filter(|(from, to)| from != to).collect();
    let mut sets = Vec::from_iter(0_usize..1 << links.len());
    sets.sort_by_key(|set| set.count_ones());
    let with = |set: usize| {
        system.with_arrows(
            (0..links.len())
                .filter(|i| set >> i & 1 == 1)
                .map(|i| links[i]),
        )
    };
    let least = sets.into_iter().find(|&set| works(&with(set)));
    least.map(|set| set.count_ones() as usize)
}

#[test]
fn suggest_finds_the_fewest_links_for_rules_for_waits_and_for_the_ideal() {
    let (control, mut links) = (Control::default(), 0);
    let first = Options::default()
        .with_prefer(Prefer::First)
        .with_refine(Refine::Off);
    for project in cells(1).take(3) {
        let system = System::new(&project).unwrap();
        for (waits, keep_all) in [(false, false), (true, false), (true, true)] {
            let options = first.with_waits(waits).with_keep_all(keep_all);
            let found = solution(Request::new(&system, options).suggest(&control)).unwrap();
            let works = |system: &System| {
                let prefer = if keep_all {
                    Prefer::Lively
                } else {
                    Prefer::First
                };
                let found = solution(synthesise(system, options.with_prefer(prefer), &control));
                found.is_some_and(|found| !keep_all || found.keeps_all() == Some(true))
            };
            assert_eq!(
                Some(found.extra_arrows().len()),
                fewest(&system, works),
                "{}",
                project.to_ron()
            );
            let mut solved = project.clone();
            found.store_in(&mut solved).unwrap();
            let checked = crate::check_with_waits(
                &System::new(&solved).unwrap(),
                found.rules(),
                found.waits(),
                &control,
            );
            assert_eq!(checked.unwrap().verdict(), crate::Verdict::Safe);
            links += found.extra_arrows().len();
        }
    }
    assert!(links > 6, "{links}");
}

#[test]
fn what_keeps_everything_alive_and_what_may_be_spent_are_counted_in_links() {
    let (control, waits) = (Control::default(), Options::default().with_waits(true));
    for mut project in cells(2).take(3) {
        let listed = System::new(&project).unwrap();
        let first = waits.with_prefer(Prefer::First);
        let links = fewest(&listed, |system| {
            solution(synthesise(system, first, &control)).is_some()
        });
        project.keep_alive.clear();
        let system = System::new(&project).unwrap();
        let ask = |options| solution(Request::new(&system, options).suggest(&control)).unwrap();
        for found in [
            ask(waits.with_keep_alive(true)),
            ask(waits.with_most_arrows(links.unwrap())),
        ] {
            assert_eq!(
                Some(found.extra_arrows().len()),
                links,
                "{}",
                project.to_ron()
            );
            assert!(found.liveness().unwrap().can_die().is_empty());
        }
    }
}

#[test]
fn one_arrow_between_two_hosts_is_enough_and_none_is_needed_within_one() {
    let mut project =
        Project::from_ron(include_str!("../../../tests/saved/version-3.ron")).unwrap();
    project.informs = [("Door", "B1"), ("Door", "M1"), ("B1", "M1")]
        .map(|(a, b)| crate::Arrow::new(a, b))
        .to_vec();
    project.waits[0].condition = "B1.n == 3 | Door.open".into();
    let system = System::new(&project).unwrap();
    let controller = system.resolve_controller(&[], &project.waits).unwrap();
    let spare = system
        .unneeded_arrows(&controller)
        .map(|arrow| system.spell_arrow(arrow));
    assert_eq!(Vec::from_iter(spare), project.informs[1..]);

    project.informs.clear();
    let system = System::new(&project).unwrap();
    let faults =
        crate::check_with_waits(&system, &[], &project.waits, &Control::default()).unwrap();
    assert!(faults.problems()[0].ends_with("Door does not inform Cell1"));
}
