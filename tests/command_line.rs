//! The program as a user runs it: exit status, reports, JSON and files.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

fn command(words: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_giveway"));
    command.args(words).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

fn run(words: &[&str]) -> (i32, String, String) {
    let Output {
        status,
        stdout,
        stderr,
    } = command(words).output().unwrap();
    (
        status.code().unwrap(),
        String::from_utf8(stdout).unwrap(),
        String::from_utf8(stderr).unwrap(),
    )
}

fn ask(words: &[&str], status: i32) -> Value {
    let (code, out, errors) = run(&[words, &["--json"]].concat());
    assert_eq!(code, status, "{out}{errors}");
    serde_json::from_str(&out).unwrap()
}

fn example(name: &str) -> String {
    std::fs::read_to_string(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("examples")
            .join(name),
    )
    .unwrap()
}

struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn file(&self, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path("model.ron"), content).unwrap();
        self.path("model.ron")
    }
}

#[test]
fn the_scan_cycle_is_reported_on_request_and_with_code_for_hosts() {
    let scratch = Scratch::new();
    let (solved, folder) = (scratch.path("solved.ron"), scratch.path("out"));
    ask(&["synth", "examples/workers.ron", "-o", &solved], 0);
    let report = ask(&["check", &solved, "--scan"], 0);
    assert_eq!(report["verdict"], "safe");
    let cycles = &report["scan"]["cycles"];
    assert_eq!(cycles["answer"], "yes");
    let (finding, pin) = (&cycles["findings"][0], cycles["pins"][0].as_str().unwrap());
    let states = finding["run"]["states"].as_array().unwrap();
    let from = finding["repeats_from"].as_u64().unwrap() as usize;
    assert_eq!(states.last(), Some(&states[from]));
    assert!(run(&["check", &solved, "--scan"]).1.contains(pin));
    assert!(ask(&["check", &solved], 0).get("scan").is_none());
    for (format, warns) in [("st", true), ("hosts", true), ("c", false)] {
        let out = format!("{folder}-{format}");
        let (code, _, errors) = run(&["export", &solved, "--format", format, "-o", &out]);
        assert_eq!((code, errors.contains(pin)), (0, warns), "{errors}");
    }
}

#[test]
fn check_counts_states_and_gives_a_shortest_run() {
    let answer = ask(&["check", "examples/multicore.ron"], 1);
    assert_eq!(
        (&answer["verdict"], &answer["states"]),
        (&json!("unsafe"), &json!("1433"))
    );
    let counterexample = &answer["counterexample"];
    assert_eq!(counterexample["risk"], Value::Null);
    assert_eq!(counterexample["interactions"].as_array().unwrap().len(), 8);
    assert_eq!(
        counterexample["states"][0]["CPU_A"],
        json!({ "location": "Start", "variables": { "ready": false } })
    );
    assert!(
        run(&["check", "examples/multicore.ron"])
            .1
            .contains("withheld by Mem")
    );
}

#[test]
fn what_synth_and_suggest_save_passes_check() {
    let scratch = Scratch::new();
    let (out, silent) = (scratch.path("out.ron"), scratch.path("silent.ron"));
    assert_eq!(
        run(&["example", "philosophers-silent", "3", "-o", &silent]).0,
        0
    );
    for words in [
        &["synth", "examples/workers.ron"][..],
        &["synth", &silent, "--fully-connected"],
        &["suggest", &silent],
    ] {
        let answer = ask(&[words, &["-o", &out]].concat(), 0);
        assert!(!answer["rules"].as_array().unwrap().is_empty());
        let checked = ask(&["check", &out], 0);
        assert_eq!(
            (&checked["verdict"], &checked["states"]),
            (&json!("safe"), &answer["states"])
        );
    }
}

#[test]
fn rules_are_reported_by_controller() {
    let (_, report, _) = run(&["synth", "examples/workers.ron"]);
    assert!(
        report.contains("Left, informed by Right\n  startLeft gives way to stopRight\n"),
        "{report}"
    );
}

#[test]
fn impossible_names_its_cause() {
    for (file, kind) in [
        ("crossing", "forced"),
        ("philosophers-silent", "blind"),
        ("sorter", "conflict"),
    ] {
        let answer = ask(
            &["synth", &format!("examples/{file}.ron"), "--refine", "off"],
            1,
        );
        assert_eq!(
            (&answer["verdict"], &answer["cause"]["kind"]),
            (&json!("impossible"), &json!(kind))
        );
    }
}

#[test]
fn a_limit_is_undecided_and_says_which() {
    for (flag, reason) in [
        ("--timeout", "time limit"),
        ("--memory-limit", "memory limit"),
    ] {
        for analysis in ["check", "synth", "suggest"] {
            let answer = ask(&[analysis, "examples/multicore.ron", flag, "0"], 3);
            assert!(
                answer["reason"].as_str().unwrap().contains(reason),
                "{answer}"
            );
        }
    }
    assert_eq!(
        run(&["check", "examples/workers.ron", "--timeout", "soon"]).0,
        2
    );
}

#[test]
fn bad_input_lists_every_error_with_its_place() {
    let scratch = Scratch::new();
    let text = example("workers.ron")
        .replacen("to: \"busy\"", "to: \"bussy\"", 1)
        .replace("Right@", "Rigth@");
    let line = text
        .lines()
        .position(|line| line.contains("bussy"))
        .unwrap()
        + 1;
    let (code, out, errors) = run(&["check", &scratch.file(text)]);
    assert_eq!((code, out.as_str()), (2, ""));
    for expected in [
        &format!("model.ron:{line}:"),
        "did you mean `busy`?",
        "did you mean `Right`?",
    ] {
        assert!(errors.contains(expected), "{errors}");
    }
}

#[test]
fn saving_over_comments_keeps_a_copy() {
    let scratch = Scratch::new();
    let text = format!("// Keep this.\n{}", example("workers.ron"));
    let file = scratch.file(&text);
    assert!(
        run(&["synth", &file, "-o", &file])
            .2
            .contains("drops comments")
    );
    assert_eq!(
        std::fs::read_to_string(PathBuf::from(file + ".bak")).unwrap(),
        text
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(&["example", "workers"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_file_of_each_released_format_opens_whole() {
    for (file, states) in [
        ("tests/saved/version-1.ron", "5"),
        ("tests/saved/version-2.ron", "14"),
        ("tests/saved/version-3.ron", "28"),
    ] {
        let text =
            std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
        assert_eq!(
            giveway::Project::from_ron(&text).unwrap().to_ron(),
            text.replace("\r\n", "\n")
        );
        assert_eq!(ask(&["check", file], 0)["states"], states);
    }
}

#[test]
fn rules_that_throttle_a_line_say_so_and_offer_waits() {
    let scratch = Scratch::new();
    let (line, out) = (scratch.path("line.ron"), scratch.path("out.ron"));
    run(&["example", "line", "2", "-o", &line]);
    let overflow = &ask(&["check", &line], 1)["counterexample"];
    assert_eq!(
        (&overflow["failure"], &overflow["shortest"]),
        (&json!("range"), &json!(true))
    );
    let (_, report, _) = run(&["synth", &line, "--fully-connected"]);
    for expected in [
        "; but it keeps under half of the ideal",
        " of 14 states",
        "Waits keep every move, with no new arrow: 14 of 14 states",
    ] {
        assert!(report.contains(expected), "{report}");
    }
    let answer = ask(&["synth", &line, "--waits", "-o", &out], 0);
    assert_eq!(
        answer["waits"],
        json!([{ "by": "M1", "on": "start1", "while": "B1.n == 3" }])
    );
    assert_eq!(
        (&answer["ideal_states"], &answer["keeps_all"]),
        (&json!("14"), &json!(true))
    );
    assert_eq!(ask(&["check", &out], 0)["states"], "14");
    assert!(
        run(&["synth", &line, "--fully-connected", "-v"])
            .2
            .contains("rules, by ")
    );
}

#[test]
fn standing_still_is_not_called_solved_and_the_report_leads_with_what_it_would_take() {
    let scratch = Scratch::new();
    let file = scratch.path("gate.ron");
    let gate = r#"Project(version: 2, name: "", allow_waits: true, uncontrollable: ["lift", "tick"], components: [
        (name: "Feeder", locations: ["idle", "feeding"], initial: "idle", transitions: [
            (from: "idle", on: "feed", to: "feeding"), (from: "feeding", on: "rest", to: "idle")]),
        (name: "Gate", locations: ["shut", "open"], initial: "shut", transitions: [
            (from: "shut", on: "lift", to: "open"), (from: "shut", on: "tick", to: "shut"), (from: "open", on: "tick", to: "open")])],
        risks: [(name: "jam", when: "Feeder@feeding & Gate@shut")])"#;
    std::fs::write(&file, gate).unwrap();
    let (status, report, _) = run(&["synth", &file]);
    assert!(
        status == 0 && report.starts_with("1 more arrow keeps"),
        "{report}"
    );
    assert!(report.contains("Safe only by standing still") && !report.contains("Solved"));
    let idle = ask(&["synth", &file], 0);
    assert_eq!(
        (&idle["verdict"], &idle["idle"]),
        (&json!("solved"), &json!(true))
    );
    assert_eq!(ask(&["suggest", &file, "--arrows", "0"], 0)["states"], "2");
    for flags in [&["--keep-alive"][..], &["--arrows", "1"]] {
        let answer = ask(&[&["suggest", &file], flags].concat(), 0);
        assert_eq!(
            answer["arrows"],
            json!([{ "from": "Gate", "to": "Feeder" }])
        );
        assert_eq!(
            (&answer["idle"], &answer["states"]),
            (&json!(false), &json!("3"))
        );
    }
    assert_eq!(run(&["suggest", &file, "--keep-alive", "--keep-all"]).0, 2);
}

#[test]
fn a_constant_is_set_and_saved_with_the_families() {
    let scratch = Scratch::new();
    let file = scratch.file(include_str!("saved/version-3-families.ron"));
    let (out, flat) = (scratch.path("out.ron"), scratch.path("flat.ron"));
    let answer = ask(&["synth", &file, "--set", "N=4", "-o", &out], 0);
    let saved = std::fs::read_to_string(&out).unwrap();
    assert!(saved.contains(r#"(name: "N", is: "4")"#) && saved.contains("Conveyor{i}"));
    assert_eq!(run(&["unfold", &out, "-o", &flat]).0, 0);
    assert!(!std::fs::read_to_string(&flat).unwrap().contains("for:"));
    assert_eq!(ask(&["check", &flat], 0)["states"], answer["states"]);
    assert_eq!(run(&["unfold", &out, "-o", &out]).0, 2);
    let (status, _, message) = run(&["export", &out, "--set", "M=4", "--format", "dot"]);
    assert!(
        status == 2 && message.contains("no constant `M`"),
        "{message}"
    );
}

#[test]
fn a_start_that_cannot_be_served_is_named_or_given_up() {
    let scratch = Scratch::new();
    let file = scratch.file(
        include_str!("saved/version-2.ron")
            .replace("initial: 0", "initial: \"?\"")
            .replacen("initial: \"idle\"", "initial: [\"idle\", \"busy\"]", 1),
    );
    assert!(
        ask(&["synth", &file], 1)["cause"]["summary"]
            .as_str()
            .unwrap()
            .contains("every start")
    );
    assert!(
        ask(&["synth", &file, "--narrow-start", "-o", &file], 0)["initial_when"]
            .as_str()
            .unwrap()
            .contains("B1.n")
    );
    assert_eq!(ask(&["check", &file], 0)["states"], "14");
}

#[test]
fn a_placement_is_saved_with_its_cost_and_reports_then_speak_of_hosts() {
    let scratch = Scratch::new();
    let (line, out) = (scratch.path("line.ron"), scratch.path("out.ron"));
    run(&["example", "line", "3", "-o", &line]);
    let placed = ask(&["place", &line, "--hosts", "2", "-o", &out], 0);
    assert_eq!(placed["agreements"].as_array().unwrap().len(), 1);
    assert_eq!(
        placed["agreements"][0]["links"],
        json!([["Host1", "Host2"]])
    );
    assert_eq!(ask(&["place", &out], 0), placed);
    let (code, _, errors) = run(&["place", &out, "--hosts", "1"]);
    assert!(
        code == 2 && errors.contains("the project lists 2, and those stay"),
        "{errors}"
    );
    assert!(
        run(&["synth", &out, "--waits"])
            .1
            .contains("\nHost2\n  start2 waits")
    );

    let hosts = r#"hosts: [(name: "West", components: ["Left"])], informs: [], risks:"#;
    let text = example("workers.ron");
    let (before, after) = (
        text.split_once("informs:").unwrap().0,
        text.split_once("risks:").unwrap().1,
    );
    let apart = scratch.file(format!("{before}{hosts}{after}"));
    let (_, report, _) = run(&["suggest", &apart]);
    assert!(
        report.contains("extra link") && report.contains("Right informs West"),
        "{report}"
    );
    assert!(run(&["synth", &apart]).1.contains("West"));
}

#[test]
fn a_mistake_is_shown_with_a_caret() {
    let scratch = Scratch::new();
    let file = scratch.file(include_str!("saved/version-2.ron").replace("n > 0", "n > nil"));
    let (code, _, errors) = run(&["check", &file]);
    assert!(
        code == 2 && errors.contains("n > nil") && errors.contains(" ^^^\n"),
        "{errors}"
    );
}

#[test]
fn slips_on_the_command_line_are_explained() {
    let scratch = Scratch::new();
    let net = scratch.path("net.pnml");
    std::fs::write(&net, "<pnml/>").unwrap();
    for (words, advice) in [
        (&["chek", "model.ron"][..], "did you mean `check`?"),
        (&["check", &net], "giveway import"),
        (&["example", "workers", "-o", "-"], "standard output"),
    ] {
        let (code, _, errors) = run(words);
        assert!(code == 2 && errors.contains(advice), "{errors}");
    }
}

#[test]
fn an_example_does_not_overwrite_comments_for_good() {
    let (scratch, text) = (
        Scratch::new(),
        format!("// mine\n{}", example("workers.ron")),
    );
    let file = scratch.file(&text);
    assert_eq!(run(&["example", "sorter", "-o", &file]).0, 0);
    assert_eq!(std::fs::read_to_string(file + ".bak").unwrap(), text);
}
