//! The File menu's import and export.

use egui_kittest::kittest::NodeT;

use super::*;

impl Window {
    pub(super) fn wait_for(&mut self, done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !done(self) {
            assert!(Instant::now() < deadline, "it never happens");
            self.rest();
        }
    }

    fn export(&mut self, format: &str, path: &Path) {
        self.ctrl(Key::E);
        self.choose(format);
        self.wait_for(|window| {
            !window
                .harness
                .get_all_by_label("Save…")
                .last()
                .unwrap()
                .accesskit_node()
                .is_disabled()
        });
        self.choose("Save…");
        self.name_file(path);
        self.wait_for(|window| window.says("Wrote "));
    }
}

#[test]
fn a_table_is_previewed_and_copied_with_a_word_on_its_rules() {
    let mut window = Window::example("workers");
    window.ctrl(Key::E);
    window.wait_for(|window| window.says("The project has no rules, and can reach the risk"));
    window.key(Key::Escape);
    window.key_and_wait(Key::F5);
    window.ctrl(Key::E);
    window.choose("CSV");
    window.wait_for(|window| {
        window.says("Verified: these rules") && window.says("Left,startLeft,stopRight,Right")
    });
    window.harness.get_by_label("Copy").click();
    window.harness.step();
    let commands = &window.harness.output().platform_output.commands;
    assert!(
        matches!(&commands[..], [egui::OutputCommand::CopyText(text)] if text.starts_with("controller,low"))
    );
}

#[test]
fn a_picture_has_the_overlay() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::example("philosophers");
    window.key_and_wait(Key::F6);
    window.export("SVG", &folder.path().join("picture"));
    assert!(
        std::fs::read_to_string(folder.path().join("picture.svg"))
            .unwrap()
            .contains("wants right0")
    );
}

#[test]
fn controllers_go_into_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    Window::example("workers").export("C with one arbiter", &folder.path().join("code"));
    assert!(folder.path().join("code/controller_Left.c").is_file());
}

#[test]
fn an_import_says_what_it_renamed_and_closes_unasked_while_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("press.gen");
    std::fs::write(
        &path,
        "<Generator> <T> up go-down down </T> <I> up </I> </Generator>",
    )
    .unwrap();
    let mut window = Window::new(None);
    window.ctrl(Key::I);
    window.name_file(&path);
    window.wait_for(|window| window.says("“go-down” to “go_down”"));
    assert_eq!(window.project().components[0].name, "press");
    window.key(Key::Escape);
    window.ctrl(Key::W);
    assert!(!window.says("Save the changes") && window.project().components.is_empty());
}

#[test]
fn a_second_export_replaces_the_folder_and_does_not_nest() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::example("workers");
    window.ctrl(Key::E);
    window.choose("C with one arbiter");
    window.wait_for(|window| window.says("Written by Giveway") || window.says("protocol.h"));
    window.choose("Save…");
    window.name_file(folder.path());
    window.choose("Replace");
    window.wait_for(|window| window.says("Wrote "));
    assert!(folder.path().join("controller_Left.c").is_file());
}

#[test]
fn an_export_names_what_the_rules_shut_down_until_it_is_kept_alive() {
    let rules = [("startL", "startR"), ("startL", "stopR")];
    let mut window = Window::with(Project {
        rules: rules
            .map(|(low, high)| crate::Priority::new(low, high))
            .into(),
        keep_alive: Vec::new(),
        ..workers()
    });
    window.wait();
    window.ctrl(Key::E);
    assert!(window.says("these never fire or can die: startL, stopL"));
    window.key(Key::Escape);
    window.press("Keep them all alive");
    window.wait();
    assert!(
        window.says("Every interaction stays alive")
            && window.says("This replaces startL < startR")
    );
}

#[test]
fn a_generator_joins_the_project_as_a_requirement_in_one_step() {
    let mut window = Window::with(workers());
    let before = window.project();
    window.ctrl(Key::I);
    window
        .name_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults/spec-no-failure.gen"));
    window.wait();
    window.press("spec-no-failure.gen");
    window.wait();
    window.press("Add to this project");
    let requirements: Vec<_> = window
        .project()
        .components
        .iter()
        .map(|c| c.requirement)
        .collect();
    assert_eq!(requirements, [false, false, true]);
    window.assert_one_step_from(&before);
}

#[test]
fn a_net_with_the_shape_of_a_workflow_can_be_opened_as_one() {
    let net = r#"<pnml><net id="n"><place id="i"><initialMarking><text>1</text></initialMarking></place><place id="o"/>
        <transition id="t"/><arc id="a" source="i" target="t"/><arc id="b" source="t" target="o"/></net></pnml>"#;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("job.pnml"), net).unwrap();
    let mut window = Window::opening(&folder.path().join("job.pnml"), None);
    window.press("A workflow: its one sink place is its final state");
    window.wait();
    window.press("Open");
    assert!(crate::System::new(&window.project()).unwrap().has_finals());
}
