//! Placements against their promises, and against trying every one.

use fastrand::Rng;

use super::*;
use crate::model::{Component, Priority, Wait};
use crate::testing::demanding::shuffled;
use crate::testing::random;

const SAVED: &str = include_str!("../../tests/saved/version-3.ron");

fn line(machines: usize) -> Project {
    let family = crate::examples::named("line", Some(machines));
    family.unwrap().unfold().unwrap()
}

fn unplaced() -> Project {
    Project {
        hosts: Vec::new(),
        ..Project::from_ron(SAVED).unwrap()
    }
}

#[test]
fn participants_guards_waits_and_rules_all_need_agreement() {
    let links = |project: &Project| {
        let placement = Placement::of(project).unwrap();
        let links = placement.links().into_iter();
        Vec::from_iter(links.map(|([a, b], labels)| format!("{a}-{b} {}", labels.join(" "))))
    };
    let mut project = Project::from_ron(SAVED).unwrap();
    assert_eq!(links(&project), ["Cell1-Cell2 start2", "Cell2-Door start2"]);
    project.waits.push(Wait::new("M1", "start1", "M2@busy"));
    project.rules.push(Priority::new("finish2", "swing"));
    assert_eq!(
        links(&project),
        ["Cell1-Cell2 start1 start2", "Cell2-Door start2 finish2"]
    );
    let summary = Placement::of(&project).unwrap().summary();
    assert_eq!(summary, "3 of 5 interactions need agreement, over 2 links");
}

#[test]
fn a_requirement_joins_a_plant_that_it_restricts_and_not_one_that_it_reads() {
    let mut project = unplaced();
    let placement = place(&project, None).unwrap();
    let (host, components) = placement.hosts().find(|(_, all)| all.len() > 1).unwrap();
    assert!(["B1", "M2"].contains(&host) && components == [host, "Shut"]);
    assert_eq!(placement.hosts().len(), 4);
    // So does a plant that is only a guard.
    project.components[4].requirement = false;
    assert_eq!(place(&project, None).unwrap(), placement);
}

#[test]
fn a_line_is_cut_once_between_hosts_in_whatever_order_it_is_written() {
    let mut rng = Rng::with_seed(1);
    for (machines, count) in [(9, 2), (9, 3), (40, 8), (100, 32)] {
        let placement = place(&shuffled(&line(machines), &mut rng), Some(count)).unwrap();
        let cuts = placement.agreements().len();
        assert_eq!(cuts, count - 1, "{machines} on {count}");
    }
}

#[test]
fn every_count_is_met_and_listed_components_stay() {
    let mut rng = Rng::with_seed(2);
    let plants = random::plants(2, 3..=7).take(40);
    for mut project in plants.chain([line(7), unplaced()]) {
        let size = project.components.len();
        let first = project.components[0].name.clone();
        if rng.bool() {
            let components = vec![first.clone()];
            project.hosts.push(ListedHost {
                each: String::new(),
                name: "Host1".into(),
                components,
            });
        }
        for count in 1..=size {
            let placement = place(&project, Some(count)).unwrap();
            let largest = placement.hosts().map(|(_, all)| all.len()).max().unwrap();
            assert!(2 * largest * count <= 3 * size || largest == size.div_ceil(count));
            assert!(placement.hosts[0].components.contains(&first));
            let mut placed = project.clone();
            placement.apply(&mut placed);
            assert_eq!(System::new(&placed).unwrap().hosts.len(), count);
            assert_eq!(Placement::of(&placed).unwrap(), placement);
        }
        assert!(place(&project, Some(0)).is_err() && place(&project, Some(size + 1)).is_err());
    }
}

#[test]
fn two_hosts_are_as_good_as_the_best_of_all() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..15 {
        // Ten components, and interactions of two or three of them.
        let component = |c| Component {
            name: format!("C{c}"),
            locations: vec!["on".into()],
            initial: vec!["on".into()],
            ..Component::default()
        };
        let mut project = Project::default();
        project.components.extend((0..10).map(component));
        let nets = Vec::from_iter((0..14).map(|_| {
            let size = rng.usize(2..=3);
            rng.choose_multiple(0..10usize, size)
        }));
        for (net, pins) in nets.iter().enumerate() {
            pins.iter()
                .for_each(|&c| project.components[c].blocks.push(format!("e{net}")));
        }
        let cut = |side: u32| {
            let is_cut =
                |pins: &&Vec<usize>| pins.iter().any(|&c| side >> c & 1 != side >> pins[0] & 1);
            nets.iter().filter(is_cut).count()
        };
        let sides = (0..1u32 << 10).filter(|side| (3..=7).contains(&side.count_ones()));
        let found = place(&project, Some(2)).unwrap().agreements().len();
        assert_eq!(Some(found), sides.map(cut).min());
    }
}

#[test]
fn boxes_keep_their_places_unless_the_frames_would_cover_others() {
    let mut project = crate::examples::named("line", Some(3)).unwrap();
    let flat = project.unfold().unwrap();
    project.layout = Diagram::new(&flat).to_layout(&flat);
    let mut whole = project.clone();
    place(&whole, Some(1)).unwrap().apply(&mut whole);
    assert_eq!(whole.layout, project.layout);

    let components = vec!["M1".into(), "M3".into(), "B2".into()];
    project.hosts.push(ListedHost {
        name: "Ends".into(),
        components,
        ..ListedHost::default()
    });
    project.layout.components.get_mut("M2").unwrap().at = project.layout.components["M1"].at;
    place(&project, None).unwrap().apply(&mut project);
    assert!(
        project.has_families() && !Diagram::new(&project.unfold().unwrap()).has_tangled_hosts()
    );
}
