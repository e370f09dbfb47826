use std::path::Path;

use super::*;
use crate::control::Control;
use crate::game::{Cause, explain};
use crate::model::{Priority, System, validate};
use crate::synth::{Options, Prefer, Synthesis, synthesise};
use crate::verify::{Verdict, check, verify};

#[test]
fn the_files_equal_the_generators() {
    for example in CATALOGUE {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/{}.ron", example.name));
        let advice = format!("run: giveway example {0} -o examples/{0}.ron", example.name);
        assert!(
            Project::load(path).expect(&advice) == example.project(),
            "{advice}"
        );
    }
}

#[test]
fn every_example_is_described_and_draws_no_warning() {
    for example in CATALOGUE {
        let project = example.project();
        assert_eq!(validate(&project).problems, [], "{}", example.name);
        assert!(!project.description.is_empty(), "{}", example.name);
        if let Some(sizes) = example.sizes {
            System::new(&named(example.name, Some(sizes.least)).unwrap()).unwrap();
        }
    }
}

#[test]
fn the_rows_have_the_sizes_that_the_paper_prints() {
    for (row, components, interactions) in [
        ("1.1", 8, 24),
        ("1.7", 12, 36),
        ("1.16", 20, 60),
        ("2.2", 6, 24),
        ("3.5", 60, 90),
        ("4", 4, 27),
        ("5", 20, 64),
    ] {
        let system = System::new(&named(&format!("paper-{row}"), None).unwrap()).unwrap();
        assert_eq!(
            (system.components.len(), system.interactions.len()),
            (components, interactions),
            "row {row}"
        );
    }
}

#[test]
fn cpus_go_on_past_z() {
    let system = System::new(&named("multicore", Some(30)).unwrap()).unwrap();
    assert_eq!(system.components.raw[29].name, "CPU_AD");
    assert_eq!(system.interactions.len(), 180);
}

#[test]
fn a_wrong_name_or_size_is_explained() {
    let error = |name, size| named(name, size).unwrap_err().to_string();
    assert!(error("multicor", None).ends_with("did you mean `multicore`?"));
    assert!(error("multicore", Some(5)).ends_with("4 to 2000, even"));
    assert!(error("workers", Some(2)).contains("one size"));
}

fn solve(project: &Project, prefer: Prefer) -> Synthesis {
    let options = Options {
        prefer,
        ..Options::default()
    };
    synthesise(&System::new(project).unwrap(), options, &Control::default())
}

#[test]
fn every_example_is_unsafe_and_has_its_verdict() {
    let control = Control::default();
    for example in CATALOGUE {
        let project = example.project();
        let system = System::new(&project).unwrap();
        let verdict = verify(&system, &Default::default(), &control).verdict();
        assert_eq!(verdict, Verdict::Unsafe, "{}", example.name);
        let cause = || explain(&system, Options::default(), &control).unwrap();
        let found = solve(&project, Prefer::First);
        let is_impossible = matches!(found, Synthesis::Impossible);
        let as_described = match example.name {
            "crossing" => is_impossible && matches!(cause(), Cause::Forced { .. }),
            "sorter" => is_impossible && matches!(cause(), Cause::Conflict { .. }),
            "philosophers-left" | "philosophers-silent" | "line" => {
                is_impossible && matches!(cause(), Cause::Blind { .. })
            }
            _ => matches!(found, Synthesis::Solved(_)),
        };
        assert!(as_described, "{}", example.name);
    }
}

#[test]
fn priorities_cure_the_processing_units_and_stop_nothing() {
    let Synthesis::Solved(solution) = solve(&read(DPU), Prefer::Lively) else {
        panic!("no solution")
    };
    assert!(solution.liveness().unwrap().can_die().is_empty());
}

#[test]
fn one_rule_silences_the_antenna_and_keep_alive_does_not() {
    let mut project = read(ANTENNA);
    let verdict = |project: &Project, rules: &[Priority]| {
        check(&System::new(project).unwrap(), rules, &Control::default())
            .unwrap()
            .verdict()
    };
    let silencer = [Priority::new("startSend", "rejectSend")];
    assert_eq!(verdict(&project, &silencer), Verdict::Safe);
    project.keep_alive = vec!["transmit".to_owned()];
    assert_eq!(verdict(&project, &silencer), Verdict::Invalid);
    let Synthesis::Solved(solution) = solve(&project, Prefer::First) else {
        panic!("no solution")
    };
    assert_eq!(verdict(&project, solution.rules()), Verdict::Safe);
}
