//! The form that ESCET's checker and PLC generator take.

use super::*;
use crate::import::{Options, import_files};
use crate::{Control, Verdict, check};

#[test]
fn a_verified_controller_has_no_requirement_and_comes_back_the_same() {
    let parts = [
        "// Forderband,",
        "controllable up; // Shifts up, schon langsam",
        "input bool Clutch;",
        "supervisor automaton Gently:",
        "edge up when Clutch;",
        "edge down when gear >= 1",
        "gear := if true: gear + 3 else gear end",
    ];
    let exporter = Exporter::new(&model("gears")).unwrap();
    let Ok(Output::Text(text)) = exporter.write(Format::Cif, "") else {
        panic!("no text")
    };
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    assert!(
        text.is_ascii() && !text.contains("\nrequirement") && !text.contains("controllable pedal")
    );
    assert_eq!(exporter.caveats(Format::Cif, ""), [""; 0]);
    assert_eq!(exporter.warning(Format::Cif), None);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("gears.cif");
    std::fs::write(&path, text).unwrap();
    let back = import_files(&[path], &Options::default(), &Control::default());
    let back = System::new(&back.unwrap().project).unwrap();
    let found = check(&back, &[], &Control::default()).unwrap();
    assert_eq!(found.verdict(), Verdict::Safe);
    assert_eq!(found.states().unwrap().to_string(), "4");
    assert_eq!(back.spell_value(0_usize.into(), 1), "mid");
}

#[test]
fn until_then_the_requirements_stay() {
    let parts = [
        "\nrequirement automaton Gently:",
        "\nrequirement invariant not (Box.gear = 1);",
    ];
    contains(&model("gears"), Format::Cif, &parts);
}

#[test]
fn what_escet_refuses_is_named() {
    let mut project = model("plant");
    project.components[1].transitions[1].guard = "n * n > 0".into();
    project.components[2].transitions[1].guard = "Store.warm".into();
    let remarks = Exporter::new(&project).unwrap().caveats(Format::Cif, "");
    let names = remarks
        .iter()
        .map(|it| it.split_once("will refuse ").unwrap().1);
    assert_eq!(
        Vec::from_iter(names),
        [
            "`Calm`",
            "`Press.heat`, `Robot`, `initial_when`",
            "`take` in `Robot`, `start` in `Press`",
            "`Press.heat`",
            "a transition on `finish`, a transition on `take`",
        ]
    );
}
