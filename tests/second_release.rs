//! What the second release added to the first's public items, each with its type. It must never change.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::process::ExitCode;

use giveway::{
    Control, Count, InvalidModel, Options, Phase, Priority, Project, Snapshot, Solution, Stop,
    Synthesis, System, Verdict, Verification, Wait, check_with_waits, synthesise,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn is_record<T: Clone + Debug + Eq + Serialize + DeserializeOwned + Send + Sync>() {}
fn is_wait<T: Default + Display + Hash>() {}
fn is_count<T: Serialize + Ord + Default>() {}

const _: [fn(); 4] = [
    is_record::<Wait>,
    is_record::<Snapshot>,
    is_wait::<Wait>,
    is_count::<Count>,
];
const _: [Phase; 3] = [Phase::Ideal, Phase::Waits, Phase::Layers];
const _: Stop = Stop::NoStart;
const _: fn() -> ExitCode = giveway::run_command_line;
const _: fn(&System, usize) -> Option<String> = giveway::answer_set_program;

fn line() -> Project {
    let text = r#"(version: 2, name: "", uncontrollable: ["finish"], components: [
        (name: "M", locations: ["idle", "busy"], initial: "idle",
         transitions: [(from: "idle", on: "start", to: "busy"), (from: "busy", on: "finish", to: "idle")]),
        (name: "B", variables: [(name: "n", range: (0, 2), initial: 0)], locations: ["on"], initial: "on", transitions: [
            (from: "on", on: "finish", to: "on", update: {"n": "n + 1"}),
            (from: "on", on: "take", to: "on", guard: "n > 0", update: {"n": "n - 1"})])])"#;
    Project::from_ron(text).unwrap()
}

fn checked(project: &Project) -> Verification {
    let (rules, waits): (&[Priority], &[Wait]) = (project.rules(), project.waits());
    let found: Result<Verification, InvalidModel> = check_with_waits(
        &System::new(project).unwrap(),
        rules,
        waits,
        &Control::default(),
    );
    found.unwrap()
}

#[test]
fn a_counterexample_names_its_failure_and_its_numbers() {
    let found = checked(&line());
    let run = found.counterexample().unwrap();
    let (failure, is_shortest): (&'static str, bool) = (run.failure(), run.is_shortest());
    let last: Option<i64> = run.states().last().unwrap().number("B", "n");
    assert_eq!((failure, is_shortest, last), ("range", true, Some(3)));
}

#[test]
fn waits_are_written_found_and_measured() {
    let mut project = line();
    let wait = Wait::new("M", String::from("start"), "B.n == 2");
    let parts: Vec<(&str, &str)> = wait.parts().collect();
    assert!(parts.is_empty());
    let Wait {
        by, on, condition, ..
    } = wait;
    let texts: [String; 3] = [by, on, condition];
    project.set_waits(vec![Wait::new(&texts[0], &texts[1], &texts[2])]);
    let by_hand = checked(&project);
    assert_eq!(by_hand.verdict(), Verdict::Safe);

    let options: Options = Options::default().with_waits(true).with_effort(2_u32);
    let answer = synthesise(
        &System::new(&project).unwrap(),
        options,
        &Control::default(),
    );
    let Synthesis::Solved(solution) = answer else {
        panic!("{answer:?}")
    };
    let solution: &Solution = &solution;
    let (waits, ideal): (&[Wait], Option<&Count>) = (solution.waits(), solution.ideal_states());
    assert_eq!((waits.len(), ideal), (1, by_hand.states()));
    assert_eq!(
        (solution.keeps_all(), solution.out_of_effort()),
        (Some(true), false)
    );
}
