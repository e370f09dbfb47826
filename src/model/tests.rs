//! Files and validation, through text fixtures.

use super::file::Loaded;
use super::*;
use crate::testing::{TWO_WORKERS, changed, mutants, rows};

/// Each problem of the two workers after one replacement, as `line:column message`.
fn problems_after(changes: &[(&str, &str)]) -> Vec<String> {
    let change = |text: String, (old, new): &(&str, &str)| changed(&text, old, new);
    let text = changes.iter().fold(TWO_WORKERS.to_owned(), change);
    let show = |at: Position, message: &str| format!("{}:{} {message}", at.line, at.column);
    match Loaded::parse(&text) {
        Err(error) => vec![show(error.position.unwrap(), &error.message)],
        Ok(loaded) => (validate(&loaded.project).problems.iter())
            .map(|problem| show(loaded.position(problem.element), &problem.message))
            .collect(),
    }
}

#[test]
fn a_clean_file_has_no_problems_and_is_written_as_it_was_read() {
    assert_eq!(problems_after(&[]), [""; 0]);
    assert_eq!(
        Project::from_ron(TWO_WORKERS).unwrap().to_ron(),
        TWO_WORKERS
    );
}

#[test]
fn every_problem_is_reported_with_its_place_and_a_suggestion() {
    let changes = [
        ("!ready", "!redy"),
        ("to: \"busy\")", "to: \"bussy\")"),
        ("Right@", "Rihgt@"),
    ];
    assert_eq!(
        problems_after(&changes)[..3],
        [
            "11:64 transition `waitL` of `Left`: there is no variable `redy`; did you mean `ready`?",
            "21:50 transition `startR` of `Right`: there is no location `bussy`; did you mean `busy`?",
            "31:35 risk `both busy`: there is no component `Rihgt`; did you mean `Right`?",
        ]
    );
}

#[test]
fn faults_are_named() {
    let table = r#"
        guard:           | gaurd:                   | unknown field `gaurd`; did you mean `guard`?
        version: 1       | novelty: [1], version: 4 | format version 4
        version: 1       | version: 0               | no format version 0
        "Two workers"    | “Two workers”            | U+201C
        name: "Right"    | name: "Left"             | another component is called `Left`
        "stopL"          | "stop L"                 | only letters, digits
        "?"}             | "?", "ready": "true"}    | `ready` is updated twice
        !ready           | Right@bussy              | did you mean `busy`?
        Left@busy        | busy                     | `Component@location`
        (name: "ready"   | (name: "not"             | keyword
        risks:           | priorities: [(low: "startL[Right@idle]", high: "stopR")], risks: | takes no part
        risks:           | priorities: [(low: "startL", high: "startL[Left@idle]")], risks: | cycle
        ["idle", "busy"] | ["idle", "busy", "lost"] | no path leads
        "stopR"          | "strtL"                  | did you mean `startL`?
    "#;
    for [old, new, expected] in rows(table) {
        let problems = problems_after(&[(old, new)]);
        assert!(
            problems.iter().any(|p| p.contains(expected)),
            "{expected}: {problems:?}"
        );
    }
}

#[test]
fn broken_stored_rules_do_not_hide_the_system() {
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    project.rules.push(Priority::new("gone", "stopR"));
    let Validation { system, rules, .. } = validate(&project);
    assert!(system.is_some() && rules.is_none());
}

#[test]
fn comments_are_noticed_but_not_inside_strings() {
    let has_comments = |name| {
        Loaded::parse(&TWO_WORKERS.replace("\"Two workers\"", name))
            .unwrap()
            .has_comments()
    };
    assert!(has_comments("/* a /* nested */ one */ \"x\""));
    assert!(!has_comments(r#""a \" // b""#));
    assert!(!has_comments(r##"r#"a " // b"#"##));
}

#[test]
fn awkward_text_survives_saving() {
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    project.description = "a \"quote\", a \\, a\r\nbreak, \0 and 甲".to_owned();
    project.components.push(Component::default());
    project.forbidden.push(Priority::new("a[", ""));
    assert_eq!(Project::from_ron(&project.to_ron()).unwrap(), project);
}

#[test]
fn rules_chain_only_through_a_shared_case() {
    let system = crate::testing::system(
        r#"(version: 1, name: "", components: [(name: "C", locations: ["l", "m"], initial: "l", transitions: [
            (from: "l", on: "a", to: "m"), (from: "m", on: "a", to: "l"),
            (from: "l", on: "b", to: "l"), (from: "l", on: "c", to: "l")])])"#,
    );
    let close = |pairs: &[(&str, &str)]| {
        let rules: Vec<_> = pairs
            .iter()
            .map(|&(low, high)| Priority::new(low, high))
            .collect();
        closure(&system, &system.resolve_rules(&rules).unwrap())
            .map(|closed| closed.len())
            .ok()
    };
    assert_eq!(close(&[("b", "a[C@l]"), ("a[C@m]", "c")]), Some(2));
    assert_eq!(close(&[("b", "a[C@l]"), ("a", "c")]), Some(3));
    assert_eq!(close(&[("b", "a[C@l]"), ("a[C@m]", "b")]), Some(3));
    assert_eq!(close(&[("b", "a[C@l]"), ("a", "b")]), None);
}

const SPLINTERS: [&str; 20] = [
    "(", ")", "[", "]", "\"", ",", "@", ".", "!", "?", "&", "<->", "==", "not ", "é", "\u{301}",
    "/*", "r#", "\\", "\n",
];

#[test]
fn a_damaged_file_gives_a_place_or_saves_as_it_was_read() {
    let first = include_str!("../../tests/saved/version-1.ron");
    let newest = include_str!("../../tests/saved/version-3.ron");
    let (samples, mut read) = ([TWO_WORKERS, first, newest], 0);
    for text in mutants::of(&samples, &SPLINTERS) {
        match Loaded::parse(&text) {
            Err(error) => assert!(error.position.is_some(), "{text}"),
            Ok(loaded) => {
                read += 1;
                for problem in validate(&loaded.project).problems {
                    assert!(loaded.position(problem.element).line <= text.lines().count());
                }
                assert_eq!(
                    Project::from_ron(&loaded.project.to_ron()).unwrap(),
                    loaded.project
                );
            }
        }
    }
    assert!(read > mutants::rounds() / 50);
}

#[test]
fn a_damaged_expression_or_side_is_accepted_or_blamed() {
    let samples = [
        "not (Left@busy ∧ Left.ready) -> Right@idle <-> true != false",
        "startL[Left@idle]",
        "stopR",
    ];
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    for text in mutants::of(&samples, &SPLINTERS) {
        project.risks[0].when.clone_from(&text);
        project.rules = vec![Priority::new(&text, "stopR")];
        let found = validate(&project);
        let blames_risk = |p: &Problem| p.is_error() && p.element == Element::Risk(0);
        let is_blamed = found.problems.iter().any(blames_risk);
        assert_eq!(found.system.is_none(), is_blamed, "{text}");
        project.risks[0].when = "false".to_owned();
        let found = validate(&project);
        let is_blamed = found.problems.iter().any(Problem::is_error);
        assert_eq!(found.rules.is_none(), is_blamed, "{text}");
        project.risks[0].when = "false".to_owned();
        let Validation {
            rules, problems, ..
        } = validate(&project);
        assert_eq!(
            rules.is_none(),
            problems.iter().any(Problem::is_error),
            "{text}"
        );
    }
}

#[test]
fn a_wait_with_several_parts_is_read_back_as_it_is() {
    let system = crate::testing::system(TWO_WORKERS);
    let owner = &system.components[0];
    let at = |location: usize| format!("{}@{}", owner.name, owner.locations[location]);
    let on = &system.interactions[owner.edges[0].label].name;
    let mut wait = Wait::new(&owner.name, on, "a | b");
    wait.parts = vec![Definition::new("a", at(0)), Definition::new("b", at(1))];
    let waits = system.resolve_controller(&[], &[wait]).unwrap().waits;
    assert_eq!(system.read_back(&waits), Some(waits));
}
