//! Finding one's way: groups, focus, notes and the minimap.

use super::*;
use crate::diagram::tests::buffer;

const GROUP: Part = Part::Group(0);
const THIRD: Part = Part::Component(2);

fn members(window: &mut Window) -> Vec<Vec<String>> {
    window
        .project()
        .layout
        .groups
        .iter()
        .map(|group| group.members.clone())
        .collect()
}

fn title_of_group(window: &Window) -> Pos2 {
    window.rect(GROUP).center_top() + vec2(0.0, 8.0)
}

#[test]
fn a_group_is_made_folded_moved_joined_and_dissolved_with_no_change_of_result() {
    let mut window = Window::with(buffer());
    let before = window.project();
    let revision = window.workspace().document.revision();
    window.click(LEFT);
    window.key(Key::G);
    window.enter("Cell one");
    assert_eq!(window.project().layout.groups[0].name, "Cell one");
    window.assert_one_step_from(&before);

    let start = window.grip(LEFT);
    window.drag_by(title_of_group(&window), vec2(0.0, -40.0));
    assert!(window.grip(LEFT).y < start.y - 25.0);
    window.key(Key::F);
    assert!(!window.workspace().diagram().components[0].is_shown());
    window.double_click(window.rect(GROUP).center());
    assert!(!window.rect(GROUP).intersects(window.rect(RIGHT)));

    window.ctrl(Key::Num1);
    window.drag(window.grip(THIRD), title_of_group(&window));
    assert_eq!(members(&mut window), [["M1", "M2"]]);
    window.ctrl(Key::ArrowUp);
    window.chord(Modifiers::SHIFT, Key::G);
    assert!(members(&mut window).is_empty());
    assert_eq!(window.workspace().document.revision(), revision);
}

#[test]
fn a_group_goes_with_its_last_member() {
    let mut window = Window::with(buffer());
    window.click(THIRD);
    window.key(Key::G);
    window.key(Key::Enter);
    window.click(THIRD);
    window.key(Key::Delete);
    assert!(members(&mut window).is_empty());
}

#[test]
fn a_focus_follows_edits_and_escape_goes_back_to_the_same_view() {
    let mut window = Window::with(buffer());
    let place = window.rect(THIRD);
    window.click(LEFT);
    window.key(Key::O);
    assert!(window.says("M1 and 1 neighbour"));
    assert_eq!(window.workspace().diagram().rect_of(THIRD), None);
    window.drag_by(window.grip(LEFT), vec2(30.0, 30.0));
    assert_eq!(window.workspace().document.undo_name(), None);

    window.click(LEFT);
    window.key(Key::F2);
    window.enter("Mill");
    assert!(window.says("Mill and 1 neighbour"));
    window.double_click(window.grip(RIGHT));
    assert!(window.says("B1 and 2 neighbours"));
    window.key(Key::Escape);
    assert_eq!(window.rect(THIRD), place);
}

#[test]
fn a_note_is_written_and_saved() {
    let mut window = Window::with(workers());
    window.key(Key::N);
    window.enter("Ask about the sensor");
    let saved = Project::from_ron(&window.project().to_ron()).unwrap();
    assert_eq!(saved.layout.notes[0].text, "Ask about the sensor");
}

#[test]
fn the_minimap_shows_while_something_is_out_of_sight_and_moves_the_view() {
    let mut window = Window::with(crate::examples::named("antenna", None).unwrap());
    assert!(!window.says("Map of the diagram"));
    window.click(LEFT);
    window.ctrl(Key::Num2);
    window.press("Map of the diagram");
    let workspace = &window.app().workspace;
    assert!(
        workspace
            .camera
            .visible()
            .center()
            .distance(workspace.diagram().bounds().center())
            < 30.0
    );
}

#[test]
fn a_large_project_is_copied_and_validated_ahead_to_the_same_effect() {
    let mut project = workers();
    let copy = |k: usize| crate::model::Component {
        name: format!("Copy{k}"),
        ..project.components[1].clone()
    };
    let copies = Vec::from_iter((0..250).map(copy));
    project.components.extend(copies);
    let mut window = Window::with(project);
    let before = window.project();
    window.app().workspace.select(BUSY);
    window.key(Key::ArrowDown);
    let moved = window.project();
    window.key(Key::Delete);
    window.wait_for(|window| window.says("mentions what was deleted") && window.says("1 ERROR"));
    window.assert_one_step_from(&moved);
    window.ctrl(Key::Z);
    assert!(window.is_valid());
    window.assert_one_step_from(&before);
}

#[test]
fn small_models_open_large_enough_to_read() {
    let example = |name, size| Window::with(crate::examples::named(name, size).unwrap());
    let zoom = |window: &mut Window| window.workspace().camera.zoom();
    for (name, size, least) in [
        ("line", None, 1.0),
        ("line", Some(3), 0.75),
        ("line", Some(6), 0.5),
        ("approval", None, 1.0),
        ("river", None, 1.0),
        ("sorter", None, 1.0),
        ("philosophers", None, 0.7),
        ("philosophers-left", None, 0.55),
    ] {
        let zoom = zoom(&mut example(name, size));
        assert!(zoom >= least, "{name} {size:?} opens at {zoom}");
    }
    for (size, least) in [("3", 0.75), ("6", 0.5)] {
        let mut window = example("line", None);
        let grow = |project: &mut Project| _ = project.set_constant("N", size);
        window.app().workspace.rewrite("Grow", grow);
        window.ctrl(Key::Num1);
        let zoom = zoom(&mut window);
        let buffer = Part::Component(size.parse::<usize>().unwrap() + 1);
        assert!(
            window
                .rect(RIGHT)
                .x_range()
                .contains(window.rect(buffer).center().x)
        );
        assert!(zoom >= least, "grown to {size}, the line fits at {zoom}");
    }
}
