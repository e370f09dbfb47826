//! Compiles the generated controllers and holds them against the simulator.

use std::collections::BTreeSet;

use super::*;
use crate::explicit::{Failure, State, StateSpace};
use crate::model::{Atom, System};

/// Builds the controllers with `main`, and runs them. Gives the exit status, and what they print.
fn run(project: &Project, main: &str) -> (i32, String) {
    let folder = saved(project, Format::C);
    std::fs::write(folder.path().join("explore.c"), include_str!("explore.c")).unwrap();
    let build = format!("${{CC:-cc}} {STRICT} -I. -o run system.c {main} controller_*.c");
    let printed = shell(&folder, &format!("{build}; set +e; ./run; printf $?"));
    let (printed, status) = printed.split_at(printed.rfind('\n').map_or(0, |end| end + 1));
    (status.parse().unwrap(), printed.to_owned())
}

/// As `gw_system_print` does.
fn spell(system: &System, state: &State) -> String {
    let mut text = String::new();
    for (id, component) in system.components.iter_enumerated() {
        text += &format!(" {}", system.spell_atom(Atom::At(id, state.location(id))));
        for &variable in &component.variables {
            let name = system.spell_atom(Atom::Variable(variable));
            text += &match (system.variables[variable].range, state.value(variable)) {
                (None, 0) => String::new(),
                (None, _) => format!(" {name}"),
                (Some(_), value) => format!(" {name}={value}"),
            };
        }
    }
    text
}

/// Compares every start, state and step. Returns the words for the states that were met.
fn agrees_with_the_simulator(project: &Project) -> String {
    let (status, printed) = run(project, "explore.c");
    assert_eq!(status, 0, "there are too many states");
    let (mut expected, mut standings) = (BTreeSet::new(), BTreeSet::new());
    with_stepper(project, |system, stepper| {
        let space = StateSpace::explore_all(stepper, 100_000).unwrap();
        let spelled = Vec::from_iter(space.states.iter().map(|state| spell(system, state)));
        for ((state, before), moves) in space.states.iter().zip(&spelled).zip(&space.moves) {
            let standing = match stepper.failure(state) {
                None | Some(Failure::Deadlock) if state.is_final(system) => "final",
                None | Some(Failure::Deadlock) => "plain",
                Some(failure) => failure.word(),
            };
            standings.insert(standing);
            expected.insert(format!("{before} {standing}"));
            expected.extend(state.is_start(system).then(|| format!("{before} start")));
            for &(label, after) in moves {
                let label = &system.interactions[label].name;
                expected.insert(format!("{before} -{label}->{}", spelled[after]));
            }
        }
    });
    let printed: BTreeSet<_> = printed.lines().map(str::to_owned).collect();
    let difference = printed.symmetric_difference(&expected).next();
    assert_eq!(difference, None, "{}", project.to_ron());
    Vec::from_iter(standings).join(" ")
}

#[test]
fn waits_keep_the_plant_from_the_failures_that_the_simulator_finds_without() {
    let mut project = model("plant");
    assert_eq!(agrees_with_the_simulator(&project), "final plain");
    project.waits.clear();
    project.rules.clear();
    let standings = agrees_with_the_simulator(&project);
    assert_eq!(standings, "final plain range requirement");
}

#[test]
fn arithmetic_agrees_with_the_simulator() {
    assert!(agrees_with_the_simulator(&model("arithmetic")).contains("range"));
}

#[test]
fn a_wait_reads_only_its_inbox() {
    let mut project = model("plant");
    let header = read(saved(&project, Format::C), "controller_Door.h");
    assert_eq!(Vec::from_iter(header.matches("from_")).len(), 1);
    assert!(header.contains("from_Press"));
    project.informs.retain(|arrow| arrow.to != "Door");
    assert_eq!(
        refusal(&project, Format::C),
        "no local controller can enforce `swing waits while Press@busy`: Press does not inform Door"
    );
    project.waits[1].by = "Press".into();
    assert!(refusal(&project, Format::C).ends_with("Press takes no part in swing"));
}

#[test]
fn the_runner_ends_in_a_final_state_or_out_of_range() {
    let only = |label: &str| {
        let mut project = model("arithmetic");
        let transitions = &mut project.components[0].transitions;
        transitions.retain(|transition| transition.on == label);
        project.initial_when = "A.x == -4".into();
        let (status, printed) = run(&project, "main.c");
        (status, printed.lines().last().unwrap().to_owned())
    };
    assert_eq!(only("quotient"), (0, "end".into()));
    assert_eq!(only("square"), (1, "range: A.r".into()));
}

#[test]
fn rules_of_both_kinds_and_awkward_names_agree_with_the_simulator() {
    let ring = "left1 < right0; left2 < right1; left0 < right2";
    for project in [
        with_rules("workers", TURNS),
        with_rules("philosophers", ring),
        with_rules("sorter", ""),
        located(),
        model("awkward"),
    ] {
        agrees_with_the_simulator(&project);
    }
}

#[test]
fn the_runner_plays_and_reports_a_risk() {
    let (status, printed) = run(&with_rules("workers", TURNS), "main.c");
    assert_eq!((status, printed.lines().count()), (0, 21));
    let (status, printed) = run(&with_rules("workers", ""), "main.c");
    assert!(status == 1 && printed.ends_with("\nrisk: both busy\n"));
}

#[test]
fn an_inbox_holds_only_what_the_arrows_allow() {
    let mut project = with_rules("philosophers", "left1 < right0");
    let header = |name| read(saved(&project, Format::C), &format!("controller_{name}.h"));
    assert!(header("Phil1").contains("from_Phil0") && !header("Phil0").contains("from_Phil1"));
    project.informs.clear();
    assert!(refusal(&project, Format::C).ends_with("does not inform Phil1"));
}

#[test]
fn a_folder_keeps_the_files_of_its_owner() {
    let folder = saved(&with_rules("workers", ""), Format::C);
    let other = exported(&with_rules("sorter", ""), Format::C);
    let remark = other.save(folder.path()).unwrap().unwrap();
    assert!(remark.contains("controller_Left.c"));
    std::fs::write(folder.path().join("main.c"), "mine").unwrap();
    assert!(other.save(folder.path()).is_err());
    assert_eq!(read(&folder, "main.c"), "mine");
}
