//! `example`, `import` and `export`, through the built program.

use std::path::Path;
use std::process::Command;

/// Runs the program in `folder`, and gives its exit status, its output and its messages.
fn giveway(folder: &Path, line: &str) -> (i32, String, String) {
    let done = Command::new(env!("CARGO_BIN_EXE_giveway"))
        .current_dir(folder)
        .args(line.split(' '))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        done.status.code().unwrap(),
        text(done.stdout),
        text(done.stderr),
    )
}

#[test]
fn an_example_is_exported_with_a_warning_until_it_has_rules() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line| giveway(folder.path(), line);
    assert!(run("example").1.contains("multicore-local"));
    assert_eq!(run("example philosophers 4 -o four.ron").0, 0);

    let (status, _, messages) = run("export four.ron -o four.pml");
    assert!(
        status == 0 && messages.contains("warning: the project has no rules"),
        "{messages}"
    );
    assert!(
        std::fs::read_to_string(folder.path().join("four.pml"))
            .unwrap()
            .contains("active proctype")
    );

    assert_eq!(run("synth four.ron -o solved.ron").0, 0);
    let (status, table, messages) = run("export solved.ron --format csv");
    assert_eq!((status, messages.as_str()), (0, ""));
    assert!(table.contains("Phil1,left1,right0,"), "{table}");
}

#[test]
fn an_import_can_be_checked_and_lists_its_changes() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("lamp.gen"),
        "<Generator> <T> off turn-on on </T> <I> off </I> </Generator>",
    )
    .unwrap();
    let (status, _, messages) = giveway(folder.path(), "import lamp.gen -o lamp.ron");
    assert_eq!(
        (status, messages.as_str()),
        (0, "note: Renamed the event `turn-on` to `turn_on`.\n")
    );
    assert_eq!(giveway(folder.path(), "check lamp.ron").0, 1);
}

/// Each row of `faults/imports.tsv` names files, and what they must give.
#[test]
fn other_tools_files_get_the_right_answers() {
    let faults = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults");
    let folder = tempfile::tempdir().unwrap();
    let table = std::fs::read_to_string(faults.join("imports.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [files, states, check, synth, note, why] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("six cells: {row}")
        };
        let (status, project, notes) = giveway(&faults, &format!("import {files}"));
        assert!(status == 0 && notes.contains(note), "{why} {notes}");
        std::fs::write(folder.path().join("model.ron"), project).unwrap();
        let [checked, solved] = ["check", "synth"].map(|command| {
            let answer = giveway(folder.path(), &format!("{command} model.ron --json")).1;
            serde_json::from_str::<serde_json::Value>(&answer).unwrap()
        });
        assert_eq!(
            [&checked["states"], &checked["verdict"], &solved["verdict"]],
            [states, check, synth],
            "{why}"
        );
    }
}

#[test]
fn mistakes_are_explained_and_spare_the_input() {
    let folder = tempfile::tempdir().unwrap();
    giveway(folder.path(), "example workers -o two.ron");
    let before = std::fs::read(folder.path().join("two.ron")).unwrap();
    for (line, cause) in [
        ("export two.ron --format csv -o ./two.ron", "is an input"),
        ("export two.ron -o two.docx", "give --format"),
        ("export two.ron --format png", "needs -o"),
        ("import two.ron", "neither a PNML net nor"),
        ("import missing.pnml", "missing.pnml: cannot be read"),
        ("example multicore 7", "even"),
    ] {
        let (status, _, messages) = giveway(folder.path(), line);
        assert!(
            status == 2 && messages.contains(cause),
            "{line}: {messages}"
        );
    }
    assert_eq!(
        std::fs::read(folder.path().join("two.ron")).unwrap(),
        before
    );
}

#[test]
fn a_controller_exported_as_cif_comes_back_as_the_controlled_system() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| giveway(folder.path(), line);
    let states = |line: &str| {
        serde_json::from_str::<serde_json::Value>(&run(line).1).unwrap()["states"].clone()
    };
    for (example, flag) in [
        ("line 3", "--waits"),
        ("workers", "--no-waits"),
        ("approval", "--waits"),
        ("river", "--waits"),
    ] {
        run(&format!("example {example} -o model.ron"));
        let kept = states(&format!("synth model.ron {flag} --json -o solved.ron"));
        assert_eq!(
            run("export solved.ron -o solved.cif"),
            (0, String::new(), String::new())
        );
        assert_eq!(run("import solved.cif -o back.ron").0, 0);
        assert!(
            kept.is_string() && states("check back.ron --json") == kept,
            "{example}"
        );
        assert_eq!(run("check back.ron").0, 0, "{example}");
    }
}
