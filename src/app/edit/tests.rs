//! Edits keep a project whole: random ones undo exactly, save exactly, and renames reach every use.

use std::collections::BTreeSet;

use emath::{pos2, vec2};
use fastrand::Rng;

use super::*;
use crate::app::document::Document;
use crate::diagram::Diagram;
use crate::model::{Definition, Initial, Priority, Variable, Wait, validate};
use crate::testing::TWO_WORKERS;

fn named((name, is): (&str, &str)) -> Definition {
    Definition::new(name, is)
}

fn rich_project() -> Project {
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    project.risks[0].when = "Left@busy & (Right@busy | !Left.ready)".into();
    project
        .priorities
        .push(Priority::new("waitL[Left@idle]", "stopR[Right@busy]"));
    project.forbidden.push(Priority::new("stopL", "startR"));
    project.rules = vec![Priority::new("startL", "stopR")];
    project.keep_alive = vec!["startL".into()];
    project.uncontrollable.push("stopR".into());
    project.components[1].blocks.push("never".into());
    project.components[0].finals.push("idle".into());
    project.components[1]
        .variables
        .push(Variable::counter("count", (0, 3), 0));
    project.components[1].transitions[0].guard = "count < most & !calm".into();
    project.definitions = [("most", "3"), ("calm", "Left@idle & Right.count < most")]
        .map(named)
        .to_vec();
    project.initial_when = "calm".into();
    project.final_when = "Right.count == 0".into();
    let parts = [
        ("near", "Right.count + 1 == most"),
        ("both", "near & ready"),
    ]
    .map(named)
    .to_vec();
    project.waits.push(Wait {
        parts,
        ..Wait::new("Left", "startL", "both | Right@busy")
    });
    add_group(&mut project, &BTreeSet::from([Part::Component(0)]));
    add_host(&mut project, &BTreeSet::from([Part::Component(1)]));
    project.layout = Diagram::new(&project).to_layout(&project);
    shape_edge(&mut project, 0, 1, |edge| edge.bend = Some(40.0));
    project
}

fn random_symbol(random: &mut Rng) -> Symbol {
    let (c, i) = (random.usize(..3), random.usize(..2));
    let label = Symbol::Label(
        random
            .choice(["waitL", "startL", "stopR", "never", "n1", "n2"])
            .unwrap()
            .into(),
    );
    random
        .choice([
            Symbol::Component(c),
            Symbol::Location(c, i),
            Symbol::Variable(c, i),
            Symbol::Definition(i),
            Symbol::WaitPart(0, i),
            Symbol::Group(i),
            Symbol::Host(i),
            label,
        ])
        .unwrap()
}

fn random_edit(project: &mut Project, diagram: &Diagram, random: &mut Rng) {
    let (c, i, j, name) = (
        random.usize(..4),
        random.usize(..4),
        random.usize(..4),
        format!("n{}", random.u8(..5)),
    );
    let by = vec2(random.f32() * 400.0 - 200.0, random.f32() * 400.0 - 200.0);
    let all = [
        Part::Component(c),
        Part::Location(c, i),
        Part::Location(c, j),
        Part::Transition(c, i),
        Part::Arrow(c, j),
        Part::Wait(i),
        Part::Group(i),
        Part::Host(j),
        Part::Note(j),
    ];
    let parts: BTreeSet<Part> = all
        .into_iter()
        .filter(|&part| random.u8(..3) == 0 && exists(project, part))
        .collect();
    match random.u8(..26) {
        24 => _ = add_host(project, &parts),
        25 => set_host(project, &BTreeSet::from([c, i]), Some("Host1")),
        16 => _ = add_group(project, &parts),
        17 => _ = set_group(project, Part::Group(i), Some(j)),
        18 => ungroup(project, i),
        19 => _ = add_note(project, by.to_pos2()),
        20 => {
            _ = random.choice([Role::Initial, Role::Final]).unwrap().set(
                project,
                c,
                i,
                random.bool(),
            )
        }
        21 => redeclare(project, c, i, Variable::counter(name, (-1, 5), 2)),
        0 => _ = add_component(project, pos2(0.0, 0.0) + by),
        1 => _ = add_location(project, c, by),
        2 | 3 => _ = add_transition(project, c, i, j),
        4 => _ = add_variable(project, c, None),
        5 => _ = add_risk(project, &parts),
        6 => set_arrow(project, c, i, random.bool()),
        7 | 8 => rename(project, &random_symbol(random), &name),
        9 => set_label(project, c, i, &name),
        10 => delete(project, &parts),
        11 => delete_variable(project, c, i),
        12 => move_parts(project, &parts, by),
        13 => shape_edge(project, c, i, |edge| {
            *edge = EdgeLayout {
                bend: Some(by.x),
                label: Some(by.into()),
            }
        }),
        14 => arrange_system(project, diagram, random.bool()),
        15 => apply_preset(project, &Preset::Broadcast(c)),
        _ => match Fragment::of(project, &parts)
            .and_then(|fragment| Fragment::from_text(&fragment.to_text()))
        {
            Some(fragment) if fragment.is_locations() => {
                let copies = Copies {
                    names: Vec::new(),
                    labels: Vec::new(),
                };
                _ = fragment.paste_locations(project, j, &copies, by)
            }
            Some(fragment) => {
                _ = fragment.paste_components(project, &fragment.propose(project, diagram), by)
            }
            None => {}
        },
    }
}

#[test]
fn any_edits_undo_redo_and_save_exactly() {
    for seed in 0..25 {
        let mut random = Rng::with_seed(seed);
        let mut document = Document::new(rich_project());
        let mut history = vec![document.project().clone()];
        for _ in 0..40 {
            let diagram = document.diagram().clone();
            document.edit("Edit", |draft| {
                let project = &mut draft.project;
                random_edit(project, &diagram, &mut random)
            });
            history.push(document.project().clone());
            assert_eq!(
                Project::from_ron(&document.project().to_ron()).unwrap(),
                **document.project(),
                "seed {seed}"
            );
        }
        history.dedup();
        assert_eq!(
            Document::new(Project::clone(document.project())).project(),
            document.project(),
            "seed {seed}"
        );
        for earlier in history.iter().rev().skip(1) {
            document.undo();
            assert_eq!(document.project(), earlier, "seed {seed}");
        }
        assert!(document.undo_name().is_none() && !document.is_modified());
        for later in &history[1..] {
            document.redo();
            assert_eq!(document.project(), later, "seed {seed}");
        }
    }
}

#[test]
fn renames_leave_no_use_behind() {
    for seed in 0..40 {
        let (mut random, mut project) = (Rng::with_seed(seed), rich_project());
        let reads = |project: &Project| Diagram::new(project).network.waits[0].reads.clone();
        let read_at_first = reads(&project);
        for _ in 0..20 {
            // Names that other kinds of thing have are the hard ones.
            rename(
                &mut project,
                &random_symbol(&mut random),
                random
                    .choice([
                        "idle", "busy", "Left", "ready", "n1", "n2", "0", "3", "true", "most",
                        "near", "count",
                    ])
                    .unwrap(),
            );
            let validation = validate(&project);
            assert!(
                validation.rules.is_some(),
                "seed {seed}: {:?}",
                validation.problems
            );
            assert_eq!(reads(&project), read_at_first, "seed {seed}");
            assert_eq!(Diagram::new(&project).groups[0].members, [0]);
            let left = &project.components[0];
            assert_eq!(
                project.layout.components[&left.name].edges_of(&left.transitions)[1].bend,
                Some(40.0)
            );
        }
    }
}

#[test]
fn a_rename_touches_only_its_own_kind_and_component_even_in_broken_text() {
    let mut project = rich_project();
    project.risks[0].when = "Left@busy &  Right@busy & Left.busy & (".into();
    rename(&mut project, &Symbol::Location(0, 1), "working");
    assert_eq!(
        project.risks[0].when,
        "Left@working &  Right@busy & Left.busy & ("
    );
    assert_eq!(project.priorities[0].high, "stopR[Right@busy]");
}

#[test]
fn a_new_name_never_revives_a_broken_risk() {
    let mut project = rich_project();
    project.risks[0].when = "Left@s1".into();
    let l = add_location(&mut project, 0, vec2(0.0, 0.0)).unwrap();
    assert_eq!(project.components[0].locations[l], "s2");
}

#[test]
fn what_loses_its_label_is_dropped_and_named() {
    let (before, mut project) = (rich_project(), rich_project());
    delete(&mut project, &BTreeSet::from([Part::Transition(1, 1)]));
    assert_eq!(drop_orphans(&before, &mut project).len(), 3);
    assert!(validate(&project).rules.is_some());
}

#[test]
fn a_copy_continues_its_family() {
    let mut project = Project::default();
    for (name, labels) in [
        ("Phil9", ["take9", "take19"]),
        ("Clock", ["take19", "tick"]),
    ] {
        project.components.push(looping(name, labels));
    }
    let copies = Fragment::of(&project, &BTreeSet::from([Part::Component(0)]))
        .unwrap()
        .propose(&project, &Diagram::new(&project));
    assert_eq!(copies.names, ["Phil10"]);
    assert_eq!(
        (
            &*copies.labels[0].new,
            copies.labels[0].shared,
            copies.labels[1].shared
        ),
        ("take10", false, true)
    );
}

#[test]
fn a_copy_closes_a_ring_that_waits_for_it() {
    let mut project = Project::default();
    for (name, labels) in [
        ("Fork0", ["left0", "right2"]),
        ("Phil0", ["left0", "right0"]),
        ("Phil1", ["left1", "right1"]),
        ("Fork1", ["left1", "right0"]),
    ] {
        project.components.push(looping(name, labels));
    }
    let fragment = Fragment::of(
        &project,
        &BTreeSet::from([Part::Component(2), Part::Component(3)]),
    )
    .unwrap();
    let copies = fragment.propose(&project, &Diagram::new(&project));
    assert!(copies.labels.iter().all(|label| !label.shared));
    assert_eq!(
        copies
            .labels
            .iter()
            .map(|label| &label.new)
            .collect::<Vec<_>>(),
        ["left2", "right2", "right1"]
    );
}

fn looping(name: &str, labels: [&str; 2]) -> Component {
    let transitions = labels
        .map(|label| Transition::new("a", label, "a"))
        .to_vec();
    Component {
        name: name.into(),
        locations: vec!["a".into()],
        initial: vec!["a".into()],
        transitions,
        ..Component::default()
    }
}

#[test]
fn amendments_that_cancel_out_never_join_an_older_step() {
    let mut document = Document::new(rich_project());
    document.edit("Describe", |draft| {
        draft.project.description = "kept".into()
    });
    let (name, mut step) = (document.project().name.clone(), None);
    for new in ["first", &name, "last"] {
        document.amend(step, |it| {
            it.edit("Rename", |draft| draft.project.name = new.into())
        });
        step = Some(document.version());
    }
    document.undo();
    assert_eq!(
        (&*document.project().description, &document.project().name),
        ("kept", &name)
    );
}

#[test]
fn boxes_that_were_arranged_while_folded_unfold_clear_of_each_other() {
    for name in ["multicore", "antenna", "dpu"] {
        let mut document = Document::new(crate::examples::named(name, None).unwrap());
        for folded in [true, false] {
            let diagram = document.diagram().clone();
            document.edit("Fold", |draft| {
                let project = &mut draft.project;
                project
                    .layout
                    .components
                    .values_mut()
                    .for_each(|layout| layout.folded = folded);
                if folded {
                    arrange_system(project, &diagram, true)
                } else {
                    make_room(project, &diagram)
                }
            });
        }
        let boxes = &document.diagram().components;
        for (i, a) in boxes.iter().enumerate() {
            assert!(
                boxes[..i].iter().all(|b| !a.rect.intersects(b.rect)),
                "{name}: {}",
                a.name()
            );
        }
    }
}

#[test]
fn a_declaration_keeps_what_it_leaves_out_and_says_what_is_wrong() {
    let old = Variable::counter("n", (0, 3), 2);
    let any = Variable {
        initial: Initial::Any,
        ..old.clone()
    };
    for (text, expected) in [
        ("m", Variable::counter("m", (0, 3), 2)),
        ("n:-2 .. 9=-1", Variable::counter("n", (-2, 9), -1)),
        ("n: 5..9", Variable::counter("n", (5, 9), 5)),
        ("n := ?", any),
        ("n = true", Variable::truth("n", true)),
        ("n: bool", Variable::truth("n", false)),
    ] {
        assert_eq!(parse_declaration(text, &old), Ok(expected), "{text}");
    }
    for (text, complaint) in [
        ("n = 4", "0 to 3"),
        ("n: 3..0", "empty"),
        ("n: 0..SLOTS", "whole numbers"),
        ("n: bool = 1", "Give it a range"),
        ("n: 0..99999999999", "further from 0"),
        ("n = maybe", "starts as"),
    ] {
        assert!(
            parse_declaration(text, &old)
                .unwrap_err()
                .contains(complaint),
            "{text}"
        );
    }
}

#[test]
fn a_copy_brings_its_definitions_and_gets_its_own_where_they_read_it() {
    let mut project = rich_project();
    let fragment = Fragment::of(&project, &BTreeSet::from([Part::Component(1)])).unwrap();
    let copies = fragment.propose(&project, &Diagram::new(&project));
    fragment.paste_components(&mut project, &copies, vec2(0.0, 500.0));
    assert_eq!(
        project.components[2].transitions[0].guard,
        "count < most & !calm2"
    );
    assert_eq!(
        project.definitions[2..],
        [named(("calm2", "Left@idle & Right2.count < most"))]
    );
    assert!(validate(&project).rules.is_some());
}

#[test]
fn a_copied_group_is_a_new_one() {
    let mut project = rich_project();
    let fragment = Fragment::of(&project, &BTreeSet::from([Part::Group(0)])).unwrap();
    let copies = fragment.propose(&project, &Diagram::new(&project));
    fragment.paste_components(&mut project, &copies, vec2(0.0, 500.0));
    let groups = project
        .layout
        .groups
        .iter()
        .map(|group| (&*group.name, &*group.members[0]));
    assert_eq!(
        Vec::from_iter(groups),
        [("Group 1", "Left"), ("Group 2", "Left2")]
    );
}

#[test]
fn a_wait_goes_with_its_interaction() {
    let before = rich_project();
    let mut project = before.clone();
    delete(&mut project, &BTreeSet::from([Part::Transition(0, 1)]));
    assert!(
        drop_orphans(&before, &mut project)
            .iter()
            .any(|text| text.starts_with("the wait"))
    );
    assert_eq!(project.waits, []);
}

#[test]
fn hosts_and_texts_follow_renaming_and_deleting() {
    let mut project =
        Project::from_ron(include_str!("../../../tests/saved/version-3.ron")).unwrap();
    rename(&mut project, &Symbol::Component(1), "Store");
    rename(&mut project, &Symbol::Component(3), "Gate");
    rename(&mut project, &Symbol::Label("start1".into()), "go");
    assert_eq!(validate(&project).problems, []);
    assert_eq!(project.hosts[0].components, ["M1", "Store"]);
    assert_eq!(
        Vec::from_iter(project.about.iter().map(|a| &a.name)),
        ["go", "Gate"]
    );

    let before = project.clone();
    delete(
        &mut project,
        &BTreeSet::from([0, 2, 3, 4].map(Part::Component)),
    );
    drop_orphans(&before, &mut project);
    assert_eq!(validate(&project).problems, []);
    assert_eq!((project.hosts.len(), project.about.len()), (1, 0));
}

#[test]
fn any_edit_of_a_family_is_saved_as_it_is_shown() {
    let saved = include_str!("../../../tests/saved/version-3-families.ron");
    let files = [saved, include_str!("../../../examples/philosophers.ron")];
    let mut kept = 0;
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let mut document = Document::new(Project::from_ron(files[seed as usize % 2]).unwrap());
        for _ in 0..20 {
            let diagram = document.diagram().clone();
            document.edit("Edit", |draft| {
                random_edit(&mut draft.project, &diagram, &mut random)
            });
            let saved = Project::from_ron(&document.written().to_ron()).unwrap();
            assert_eq!(
                crate::model::family::unfold(&saved).0,
                **document.project(),
                "seed {seed}"
            );
        }
        kept += document
            .families()
            .map_or(0, |families| families.all().count());
    }
    assert!(kept >= 30, "only {kept} of 40 families are left");
}
