//! What a scan cycle will do, on request and in the export dialog.

use super::*;

#[test]
fn a_warning_about_the_scan_cycle_plays_its_run_and_follows_the_rules() {
    let mut window = Window::example("workers");
    window.key_and_wait(Key::F5);
    window.chord(Modifiers::SHIFT, Key::F6);
    window.wait_for(|window| window.says("Does the order of two commands matter?"));
    assert!(window.says("can fire again and again") && window.says("Wire want_"));
    window.choose("Play");
    assert!(window.says("Commands go round") && window.says(" repeat"));
    assert!(window.app().dialogs.is_empty());
    window.ctrl(Key::Z);
    assert!(window.says("The controller has changed since this run was found."));
}

#[test]
fn only_an_export_for_hosts_warns_of_the_scan_cycle() {
    const WARNING: &str = "Scan cycle: commands go round.";
    let mut window = Window::example("workers");
    window.key_and_wait(Key::F5);
    window.ctrl(Key::E);
    window.choose("Structured Text");
    window.wait_for(|window| window.says(WARNING));
    window.choose("CSV");
    assert!(!window.says(WARNING));
    window.choose("C for hosts");
    window.choose("Show the runs");
    assert!(window.says("Can commands alone go round for ever?"));
}
