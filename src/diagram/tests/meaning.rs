//! What the picture says of counters, finals, waits, groups and a focus.

use super::*;
use crate::model::layout::Group;
use crate::model::{Definition, Risk};

fn shapes(project: &Project, overlay: &Overlay, zoom: f32) -> Vec<Shape> {
    draw(
        &Diagram::new(project),
        overlay,
        &Palette::LIGHT,
        View {
            zoom,
            ..View::WHOLE
        },
    )
}

fn ink_of(shapes: &[Shape], wanted: &str) -> Option<Colour> {
    shapes.iter().find_map(|shape| match shape {
        Shape::Text { text, colour, .. } if text == wanted => Some(*colour),
        _ => None,
    })
}

fn group(name: &str, within: Option<&str>, members: &[&str]) -> Group {
    Group {
        name: name.into(),
        within: within.map(Into::into),
        members: members.iter().map(|&member| member.into()).collect(),
        ..Group::default()
    }
}

#[test]
fn a_counter_shows_its_range_at_rest_and_its_value_in_a_run() {
    let mut overlay = Overlay::default();
    assert!(ink_of(&shapes(&buffer(), &overlay, 1.0), "n: 0..3 = 0").is_some());
    for (value, ink) in [(3, Palette::LIGHT.text), (4, Palette::LIGHT.bad)] {
        overlay.values.insert((1, 0), value);
        assert_eq!(
            ink_of(&shapes(&buffer(), &overlay, 1.0), &format!("n = {value}")),
            Some(ink)
        );
    }
}

#[test]
fn starts_finals_requirements_and_risky_locations_are_told_apart() {
    let mut project = buffer();
    project.components[0].initial.push("busy".into());
    project.components[1].requirement = true;
    project
        .definitions
        .push(Definition::new("working", "M2@busy"));
    project.risks.push(Risk::new("r", "working & full"));
    let diagram = Diagram::new(&project);
    let automaton = &diagram.components[0].body.automaton;
    assert_eq!(automaton.initial.len(), 2);
    assert_eq!(automaton.is_final, [true, false]);
    assert_eq!(Vec::from_iter(&diagram.network.risky), [&(2, 1)]);
    assert!(ink_of(&shapes(&project, &Overlay::default(), 1.0), "requirement").is_some());
}

/// Of one of the first component's waits.
fn rows_of(diagram: &Diagram, wait: usize) -> Vec<String> {
    let rows = diagram.components[0].waits[wait].rows.iter();
    rows.map(|row| row.lines.join(" ")).collect()
}

#[test]
fn no_wait_is_cut_off_or_left_out() {
    let mut project = buffer();
    let wait = project.waits[0].clone();
    let of = |reasons: usize| wait.only_while(&vec!["M2@idle & full"; reasons].join(" | "));
    project.waits = [9, 9, 9, 9, 9, 9, 100].map(of).into();
    let diagram = Diagram::new(&project);
    assert!(diagram.components[0].rest.is_none());
    for wait in 0..6 {
        assert_eq!(rows_of(&diagram, wait)[1..], ["M2@idle & full"; 9]);
    }
    let stand_in = "start1 waits on 100 reasons, too long to draw. Read all of it in Results →";
    assert_eq!(rows_of(&diagram, 6).join(" "), stand_in);
}

#[test]
fn a_wait_lights_what_it_holds_reads_and_relies_on_through_its_parts() {
    let mut project = buffer();
    project.waits[0].condition = "full & late".into();
    project.waits[0]
        .parts
        .push(Definition::new("late", "M2@idle"));
    let diagram = Diagram::new(&project);
    assert_eq!(
        rows_of(&diagram, 0),
        ["start1 waits while full & late", "where late is M2@idle"]
    );
    let mut overlay = Overlay::default();
    overlay.light_wait(&diagram, 0);
    let mut lit: Vec<Part> = overlay.lit.into_keys().collect();
    lit.sort();
    assert_eq!(
        lit,
        [
            Part::Location(2, 0),
            Part::Transition(0, 0),
            Part::Arrow(1, 0),
            Part::Wait(0)
        ]
    );
    assert_eq!(Vec::from_iter(overlay.lit_variables.into_keys()), [(1, 0)]);
    assert_eq!(overlay.ghosts, [(2, 0, Tone::Bad)]);
}

#[test]
fn reading_another_component_implies_an_arrow_even_through_a_circle_of_definitions() {
    let mut project = buffer();
    project
        .definitions
        .push(Definition::new("round", "round | M1@busy"));
    assert!(!Network::new(&project).implies(0, 2));
    project.components[2].transitions[1].guard = "round".into();
    let network = Network::new(&project);
    assert!(network.implies(0, 2) && !network.implies(2, 0));
    assert_eq!(network.witnesses("finish2"), [0, 2]);
}

#[test]
fn what_cannot_be_reached_is_fainter() {
    let mut overlay = Overlay::default();
    overlay.dimmed.insert(Part::Transition(0, 0));
    let shapes = shapes(&buffer(), &overlay, 1.0);
    assert_eq!(ink_of(&shapes, "finish2"), Some(Palette::LIGHT.text));
    assert!(ink_of(&shapes, "start1").unwrap().r > 128);
}

#[test]
fn a_small_box_says_where_it_is_and_what_it_does() {
    let mut overlay = Overlay::default();
    overlay.current.extend([(0, 1), (1, 0), (2, 0)]);
    overlay.values.insert((1, 0), 2);
    let shapes = shapes(&buffer(), &overlay, 0.19);
    for text in ["M1", "busy", "1 wait", "n = 2"] {
        assert!(ink_of(&shapes, text).is_some(), "{text}");
    }
}

#[test]
fn everyone_informing_everyone_is_one_mark() {
    let mut project = buffer();
    project.everyone_informs = true;
    let diagram = Diagram::new(&project);
    assert!(diagram.arrows.iter().all(|arrow| arrow.implied) && diagram.network.informs(2, 0));
    assert!(everyone_mark(&diagram, 1.0).is_some());
}

#[test]
fn frames_hold_their_members_and_nothing_else() {
    let mut project = random_project(&[2, 3, 1, 4, 2, 2], 4);
    project.layout.groups = vec![
        group("a", None, &["C0"]),
        group("b", Some("a"), &["C2", "C5"]),
        group("c", None, &["C1", "C4"]),
    ];
    let diagram = Diagram::new(&project);
    assert_tidy(&diagram);
    assert_eq!(diagram.frame(Part::Group(0)).unwrap().members, [0, 2, 5]);
    for group in &diagram.groups {
        for (c, shape) in diagram.components.iter().enumerate() {
            let is_member = group.members.contains(&c);
            assert_eq!(group.rect.contains_rect(shape.rect), is_member);
            assert_eq!(group.rect.intersects(shape.rect), is_member);
        }
    }
}

#[test]
fn a_folded_group_bundles_its_arrows() {
    let mut project = buffer();
    project.informs = vec![
        Arrow::new("M1", "M2"),
        Arrow::new("B1", "M2"),
        Arrow::new("M1", "B1"),
    ];
    project.layout.groups = vec![Group {
        folded: true,
        ..group("feed", None, &["M1", "B1"])
    }];
    let diagram = Diagram::new(&project);
    let drawn: Vec<_> = diagram
        .arrows
        .iter()
        .filter(|arrow| !arrow.implied)
        .map(|arrow| (arrow.to, arrow.bundle))
        .collect();
    assert_eq!(drawn, [(2, Some(2))]);
    assert_eq!(diagram.shown().count(), 1);
}

#[test]
fn groups_in_a_circle_or_of_nothing_do_no_harm() {
    let mut project = buffer();
    project.layout.groups = vec![
        group("a", Some("b"), &["M1", "nobody"]),
        group("b", Some("a"), &["M1", "M2"]),
        group("c", Some("c"), &[]),
    ];
    let diagram = Diagram::new(&project);
    assert_eq!(diagram.frame(Part::Group(0)).unwrap().members, [0]);
    assert_eq!(diagram.frame(Part::Group(1)).unwrap().members, [2]);
    assert!(diagram.frame(Part::Group(2)).is_none());
}

#[test]
fn a_focus_shows_the_neighbours_clear_of_each_other_and_saves_nothing() {
    let project = crate::examples::named("antenna", None).unwrap();
    let whole = Arc::new(Diagram::new(&project));
    for centre in 0..project.components.len() {
        let focused = Diagram::focused(&whole, &project, centre, &whole, Places::KeptIfClear);
        for (c, shape) in focused.components.iter().enumerate() {
            assert_eq!(shape.is_shown(), whole.network.informs(c, centre));
        }
        assert_apart(&focused.boxes());
        assert_eq!(focused.to_layout(&project), whole.to_layout(&project));
    }
}

#[test]
fn hosts_and_groups_nest_and_a_group_that_a_host_cuts_is_not_drawn() {
    let mut project = crate::examples::named("line", Some(4))
        .unwrap()
        .unfold()
        .unwrap();
    project.layout = Default::default();
    project.layout.groups = vec![
        group("hall", None, &["M1", "B1", "M3"]),
        group("inner", Some("hall"), &["M2", "B2"]),
        group("cut", None, &["B3"]),
        group("half", Some("cut"), &["M4"]),
    ];
    let host = |name: &str, components: &[&str]| crate::model::ListedHost {
        each: String::new(),
        name: name.into(),
        components: components.iter().map(|&name| name.into()).collect(),
    };
    for (second, drawn) in [(&["M3"][..], vec![0, 1, 2, 3]), (&["M3", "B3"], vec![1, 3])] {
        project.hosts = vec![host("A", &["B1", "M2", "B2"]), host("B", second)];
        let diagram = Diagram::new(&project);
        let mut seen = Vec::from_iter(diagram.groups.iter().map(|group| group.index));
        seen.sort_unstable();
        assert_eq!(seen, drawn);
        assert!(
            diagram
                .frame(Part::Host(0))
                .unwrap()
                .rect
                .contains_rect(diagram.frame(Part::Group(1)).unwrap().rect)
        );
        for frame in diagram.groups.iter().chain(&diagram.hosts) {
            for (c, shape) in diagram.components.iter().enumerate() {
                assert_eq!(
                    frame.rect.intersects(shape.rect),
                    frame.members.contains(&c)
                );
            }
        }
        let system = crate::model::System::new(&project).unwrap();
        for (from, to) in system
            .components
            .indices()
            .flat_map(|a| system.components.indices().map(move |b| (a, b)))
        {
            assert_eq!(
                diagram.network.informs(from.index(), to.index()),
                system.architecture.informs(from, to)
            );
        }
    }
}

#[test]
fn a_risk_that_negates_a_location_marks_the_others() {
    for (risk, marked) in [
        ("!M1@idle", vec![(0, 1)]),
        ("!resting & M2@idle", vec![(0, 1), (2, 0)]),
        ("!(!M1@idle | M2@idle)", vec![(0, 0), (2, 1)]),
        ("M1@idle -> M2@busy", vec![(0, 1), (2, 1)]),
        ("M1@idle == false", vec![(0, 1)]),
    ] {
        let mut project = buffer();
        project
            .definitions
            .push(Definition::new("resting", "M1@idle"));
        project.risks = vec![Risk::new("r", risk)];
        let mut risky = Vec::from_iter(Diagram::new(&project).network.risky.iter().copied());
        risky.sort_unstable();
        assert_eq!(risky, marked, "{risk}");
    }
}
