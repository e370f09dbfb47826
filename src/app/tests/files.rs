//! Opening, saving and recovering: no work is lost.

use std::fs;

use egui::{ViewportCommand, ViewportEvent, ViewportId};
use tempfile::{TempDir, tempdir};

use super::*;

fn on_disk(text: &str) -> (TempDir, PathBuf) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("workers.ron");
    fs::write(&path, text).unwrap();
    (folder, path)
}

fn edited(path: &Path, recovery_folder: Option<&Path>, name: &str) -> Window {
    let mut window = Window::opening(path, recovery_folder);
    window.double_click(window.grip(LEFT));
    window.enter(name);
    window
}

#[test]
fn a_half_finished_model_is_saved_and_opened_with_the_built_in_dialog() {
    let folder = tempdir().unwrap();
    let mut window = Window::with(workers());
    window.click(BUSY);
    window.key(Key::Delete);
    assert_eq!(window.app().file.title, "• Two workers – Giveway");
    window.ctrl(Key::S);
    window.enter(folder.path().join("half").to_str().unwrap());
    assert_eq!(window.app().file.title, "half.ron – Giveway");

    let saved = window.project();
    window.ctrl(Key::W);
    assert!(window.says("half.ron"));
    window.ctrl(Key::O);
    window.enter("half.ron");
    window.wait();
    assert_eq!(window.project(), saved);
}

#[test]
fn a_file_that_cannot_be_read_leaves_the_document() {
    let (_folder, path) = on_disk("Project(version: 1, nmae: 3)");
    let mut window = Window::with(workers());
    crate::app::files::open(window.app(), vec![path]);
    window.wait();
    assert!(window.says("nmae"));
    assert_eq!(window.project().components, workers().components);
}

impl Window {
    pub(super) fn drop_files(&mut self, paths: &[PathBuf]) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &Path {
                &self.0
            }
            fn bytes(&self) -> Result<Vec<u8>, String> {
                fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
        for path in paths {
            let dropped = Arc::new(Dropped(path.clone()));
            self.harness.input_mut().dropped_files.push(dropped);
        }
        self.wait();
    }
}

#[test]
fn a_dropped_file_is_opened() {
    let (_folder, path) = on_disk(TWO_WORKERS);
    let mut window = Window::new(None);
    window.drop_files(&[path]);
    assert_eq!(window.app().file.title, "workers.ron – Giveway");
}

#[test]
fn closing_asks_and_a_failed_save_keeps_both_the_file_and_the_work() {
    let (_folder, path) = on_disk(TWO_WORKERS);
    let mut window = edited(&path, None, "Port");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();

    window
        .harness
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    window.harness.step();
    assert!(
        window.harness.output().viewport_output[&ViewportId::ROOT]
            .commands
            .contains(&ViewportCommand::CancelClose)
    );
    window.rest();
    window.press("Save");
    assert!(window.says("read-only"));
    window.press("Cancel");
    assert_eq!(window.project().components[0].name, "Port");
    assert_eq!(fs::read_to_string(&path).unwrap(), TWO_WORKERS);
}

#[test]
fn saving_asks_before_it_drops_comments_or_another_programs_changes() {
    let commented = format!("// Mine.\n{TWO_WORKERS}");
    for (opened, meanwhile, answer) in [
        (&*commented, &*commented, "Drop the comments"),
        (TWO_WORKERS, "theirs", "Overwrite"),
    ] {
        let (_folder, path) = on_disk(opened);
        let mut window = edited(&path, None, "Port");
        fs::write(&path, meanwhile).unwrap();
        window.ctrl(Key::S);
        assert_eq!(fs::read_to_string(&path).unwrap(), meanwhile);
        window.press(answer);
        assert_eq!(Project::load(&path).unwrap(), *window.project());
    }
}

#[test]
fn a_file_that_changed_is_offered_for_reloading() {
    let (_folder, path) = on_disk(TWO_WORKERS);
    let mut window = Window::opening(&path, None);
    fs::write(&path, TWO_WORKERS.replace("Two workers", "Theirs")).unwrap();
    window.harness.event(Event::WindowFocused(true));
    window.rest();
    window.press("Reload");
    window.wait();
    assert_eq!(window.project().name, "Theirs");
}

#[test]
fn work_that_was_left_behind_is_offered_but_that_of_a_living_window_is_not() {
    let ((_folder, path), copies) = (on_disk(TWO_WORKERS), tempdir().unwrap());
    let count = || {
        fs::read_dir(copies.path())
            .unwrap()
            .flatten()
            .filter(|entry| entry.path().extension().is_some_and(|e| e == "json"))
            .count()
    };
    let next_window = || {
        let mut window = Window::new(Some(copies.path()));
        crate::app::files::offer_recovery(window.app());
        window.rest();
        window
    };
    drop(edited(&path, Some(copies.path()), "Lost"));
    let living = edited(&path, Some(copies.path()), "Living");
    let deadline = Instant::now() + Duration::from_secs(60);
    while count() < 2 {
        assert!(Instant::now() < deadline, "there is no second copy");
        std::thread::sleep(Duration::from_millis(20));
    }

    let mut window = next_window();
    window.press("Recover");
    assert_eq!(window.project().components[0].name, "Lost");
    assert_eq!(window.app().file.title, "• workers.ron – Giveway");
    assert!(!next_window().says("Recover"));

    window.ctrl(Key::S);
    drop(window);
    assert_eq!(count(), 1);
    drop(living);
    assert_eq!(Project::load(&path).unwrap().components[0].name, "Lost");
}
