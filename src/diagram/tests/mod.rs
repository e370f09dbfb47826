//! The promises of the layout, held against seeded random automata.

mod meaning;

use super::*;
use crate::model::{Assignment, Component, Priority, Transition};
use crate::testing::TWO_WORKERS;

/// Two machines and a buffer, with the wait that keeps it from overflowing.
pub(crate) fn buffer() -> Project {
    Project::from_ron(include_str!("buffer.ron")).unwrap()
}

fn random_component(name: &str, size: usize, random: &mut fastrand::Rng) -> Component {
    let locations: Vec<String> = (0..size)
        .map(|i| format!("{}{i}", "s".repeat(random.usize(..7))))
        .collect();
    let transition = |i: usize| {
        let from = i % size;
        let to = if i < size {
            (from + 1) % size
        } else {
            (from + random.usize(..5)) % size
        };
        let mut transition = Transition::new(
            &locations[from],
            format!("{}{}", "go".repeat(random.usize(1..4)), random.u8(..9)),
            &locations[to],
        );
        if random.u8(..6) == 0 {
            transition.guard = "!ready".into();
            transition.update.push(Assignment {
                variable: "ready".into(),
                value: "?".into(),
            });
        }
        transition
    };
    let transitions = (0..2 * size).map(transition).collect();
    Component {
        name: name.into(),
        initial: vec![locations[0].clone()],
        locations,
        transitions,
        ..Component::default()
    }
}

fn random_project(sizes: &[usize], seed: u64) -> Project {
    let mut random = fastrand::Rng::with_seed(seed);
    let components = sizes
        .iter()
        .enumerate()
        .map(|(i, &size)| random_component(&format!("C{i}"), size, &mut random));
    Project {
        components: components.collect(),
        ..Project::default()
    }
}

/// The locations and labels of a box.
fn solids(shape: &ComponentShape) -> Vec<Rect> {
    let component = &shape.body.component;
    let locations = (0..component.locations.len()).filter_map(|l| shape.location(l));
    locations
        .chain((0..component.transitions.len()).filter_map(|t| shape.label(t)))
        .collect()
}

fn assert_apart(rects: &[Rect]) {
    for (i, a) in rects.iter().enumerate() {
        for b in &rects[..i] {
            assert!(!a.shrink(0.1).intersects(*b), "{a:?} covers {b:?}");
        }
    }
}

fn assert_tidy(diagram: &Diagram) {
    assert_apart(
        &diagram
            .components
            .iter()
            .map(|c| c.rect)
            .collect::<Vec<_>>(),
    );
    for shape in &diagram.components {
        let solids = solids(shape);
        assert_apart(&solids);
        assert!(
            solids
                .iter()
                .all(|&rect| shape.frame.contains_rect(rect) && !shape.title().intersects(rect))
        );
    }
}

#[test]
fn nothing_covers_anything_else() {
    for seed in 0..6 {
        assert_tidy(&Diagram::new(&random_project(&[1, 2, 3, 4, 6, 9], seed)));
    }
    assert_tidy(&Diagram::new(&random_project(&[50], 0)));
}

#[test]
fn saved_geometry_gives_the_same_picture() {
    let mut project = random_project(&[1, 2, 5, 8], 3);
    let before = Diagram::new(&project);
    project.layout = before.to_layout(&project);
    let after = Diagram::new(&project);
    assert_eq!(after.to_layout(&project), project.layout);
    for (a, b) in before.components.iter().zip(&after.components) {
        assert_eq!(a.rect, b.rect);
        assert!(
            solids(a)
                .iter()
                .zip(solids(b))
                .all(|(a, b)| a.min.distance(b.min) < 0.01)
        );
    }
}

#[test]
fn hints_keep_their_arrangement_and_are_spread_out() {
    let mut project = random_project(&[3, 3, 4], 1);
    for (component, at) in project
        .components
        .iter()
        .zip([(1.0, 0.0), (0.0, 0.0), (0.0, 1.0)])
    {
        let locations = component
            .locations
            .iter()
            .enumerate()
            .map(|(i, name)| (name.clone(), (0.0, i as f32)))
            .collect();
        project.layout.components.insert(
            component.name.clone(),
            ComponentLayout {
                at: Some(at),
                locations,
                ..Default::default()
            },
        );
    }
    let diagram = Diagram::new(&project);
    assert_tidy(&diagram);
    let [right, left, below] = [0, 1, 2].map(|c| diagram.components[c].rect);
    assert!(left.right() < right.left() && left.bottom() < below.top());
    let [first, second] = [0, 1].map(|l| diagram.components[0].location(l).unwrap().center());
    assert!(first.x == second.x && first.y < second.y);
}

#[test]
fn a_broken_model_with_absurd_geometry_still_has_a_picture() {
    let mut project = random_project(&[3, 2], 2);
    project.components[0].transitions[0].to = "nowhere".into();
    project
        .components
        .extend([project.components[1].clone(), Component::default()]);
    let locations = project.components[0]
        .locations
        .iter()
        .map(|name| (name.clone(), (f32::NAN, 1e30)))
        .collect();
    let absurd = ComponentLayout {
        at: Some((f32::INFINITY, 0.0)),
        size: Some((-5.0, f32::NAN)),
        locations,
        ..Default::default()
    };
    project.layout.components.insert("C0".into(), absurd);
    let diagram = Diagram::new(&project);
    assert_tidy(&diagram);
    assert!(diagram.bounds().is_finite());
    assert_eq!(diagram.components[0].curve(0), None);
}

#[test]
fn a_rule_shows_at_its_controller_and_lights_what_it_relies_on() {
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    project.rules = vec![Priority::new("startL[Left@idle]", "stopR")];
    let diagram = Diagram::new(&project);
    assert_eq!(diagram.components[0].rules[0].text, "startL[idle] < stopR");
    assert!(diagram.components[1].rules.is_empty());
    assert_eq!(
        diagram.components[0]
            .gives_way
            .iter()
            .map(Option::is_some)
            .collect::<Vec<_>>(),
        [false, true, false]
    );

    let mut overlay = Overlay::default();
    overlay.light_rule(&diagram, &project.rules[0]);
    let mut lit: Vec<Part> = overlay.lit.into_keys().collect();
    lit.sort();
    assert_eq!(
        lit,
        [
            Part::Transition(0, 1),
            Part::Transition(1, 1),
            Part::Arrow(1, 0)
        ]
    );

    project.informs.clear();
    let mut overlay = Overlay::default();
    overlay.light_rule(&Diagram::new(&project), &project.rules[0]);
    assert_eq!(overlay.ghosts, [(1, 0, Tone::Bad)]);
}

#[test]
fn what_is_out_of_view_or_too_small_is_left_out() {
    let diagram = Diagram::new(&Project::from_ron(TWO_WORKERS).unwrap());
    let has = |view, wanted: &str| {
        let shapes = draw(&diagram, &Overlay::default(), &Palette::LIGHT, view);
        shapes
            .iter()
            .any(|shape| matches!(shape, Shape::Text { text, .. } if text == wanted))
    };
    assert!(has(View::WHOLE, "startL"));
    assert!(!has(
        View {
            visible: diagram.components[1].rect,
            zoom: 1.0
        },
        "startL"
    ));
    let far = View {
        zoom: 0.15,
        ..View::WHOLE
    };
    assert!(has(far, "Left") && !has(far, "startL"));
}
