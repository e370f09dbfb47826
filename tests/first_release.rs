//! A program written against the first release. It names every public item with its type, and must never change.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::Path;
use std::time::Duration;

use giveway::{
    Arrow, Control, Count, Counterexample, InvalidModel, Liveness, LoadError, Options, Phase,
    Prefer, Priority, Problem, Project, Refine, Snapshot, Solution, Stop, Synthesis, System,
    Verdict, Verification, check, suggest, synthesise,
};

fn is_value<T: Clone + Debug + Send + Sync + 'static>() {}
fn is_comparable<T: Clone + Debug + PartialEq + Send + Sync + 'static>() {}
fn is_choice<T: Copy + Debug + Default + Eq + Hash + Send + Sync>() {}
fn is_error<T: Error + Clone + Eq + Send + Sync + 'static>() {}
fn is_text<T: Display + Clone + Debug + Eq>() {}
fn is_record<T: Eq + Hash + serde::Serialize + serde::de::DeserializeOwned>() {}

const _: [fn(); 24] = [
    is_value::<Control>,
    is_value::<Solution>,
    is_value::<Synthesis>,
    is_value::<Verification>,
    is_value::<Counterexample>,
    is_comparable::<Project>,
    is_comparable::<System>,
    is_comparable::<Snapshot>,
    is_comparable::<Liveness>,
    is_comparable::<Verdict>,
    is_comparable::<Arrow>,
    is_choice::<Options>,
    is_choice::<Prefer>,
    is_choice::<Refine>,
    is_error::<LoadError>,
    is_error::<InvalidModel>,
    is_error::<Stop>,
    is_text::<Count>,
    is_text::<Phase>,
    is_text::<Priority>,
    is_text::<Problem>,
    is_text::<Stop>,
    is_record::<Arrow>,
    is_record::<Priority>,
];

fn workers() -> Project {
    let loaded: Result<Project, LoadError> =
        Project::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/saved/version-1.ron"));
    loaded.unwrap()
}

#[test]
fn projects_load_save_and_validate() {
    let (mut project, folder) = (workers(), tempfile::tempdir().unwrap());
    let (name, rules): (&str, &[Priority]) = (project.name(), project.rules());
    assert!(!name.is_empty() && !rules.is_empty());
    let Priority { low, high, .. } = Priority::new("a", String::from("b"));
    let Arrow { from, to, .. } = Arrow::new(low, high);
    project.set_rules(vec![Priority::new(from, to)]);
    let saved: std::io::Result<()> = project.save(folder.path().join("saved.ron"));
    saved.unwrap();
    let text: String = project.to_ron();
    assert_eq!(
        Project::from_ron(&text),
        Project::load(folder.path().join("saved.ron"))
    );
    let system: Result<System, InvalidModel> = System::new(&project);
    let invalid: InvalidModel =
        check(&system.unwrap(), project.rules(), &Control::default()).unwrap_err();
    let problems: &[Problem] = invalid.problems();
    assert!(problems[0].to_string().contains("`a`"));
    assert_eq!(Project::default().name(), "");
}

#[test]
fn a_check_gives_its_evidence() {
    let system =
        System::new(&Project::from_ron(include_str!("../examples/workers.ron")).unwrap()).unwrap();
    let found: Verification = check(&system, &[], &Control::default()).unwrap();
    let (states, problems): (Option<&Count>, &[String]) = (found.states(), found.problems());
    assert!(
        states.unwrap().to_u64() > Some(0_u64)
            && Count::default() < *states.unwrap()
            && problems.is_empty()
    );
    assert!(
        matches!(found.verdict(), Verdict::Unsafe)
            && ![Verdict::Safe, Verdict::Invalid].contains(&found.verdict())
    );
    let run: &Counterexample = found.counterexample().unwrap();
    let (risk, steps, states): (Option<&str>, &[String], &[Snapshot]) =
        (run.risk(), run.interactions(), run.states());
    assert!(risk.is_some() && states.len() == steps.len() + 1);
    let (location, value): (Option<&str>, Option<bool>) = (
        states[0].location("Left"),
        states[0].value("Left", "missing"),
    );
    assert_eq!((location, value), (Some("idle"), None));
}

#[test]
fn synthesis_gives_rules_and_their_cost() {
    let system: System = System::new(&workers()).unwrap().fully_connected();
    let control = Control::default()
        .with_time_limit(Duration::from_secs(3600))
        .with_memory_limit(1_u64 << 20)
        .with_progress(|phase: Phase| {
            let known = [
                Phase::Encoding,
                Phase::Exploring,
                Phase::Tracing,
                Phase::Attractor,
                Phase::Searching,
                Phase::Verifying,
                Phase::Liveness,
                Phase::Improving,
                Phase::Explaining,
            ];
            assert!(known.contains(&phase) || !phase.to_string().is_empty());
        });
    let choices = [
        (Refine::Off, Prefer::First),
        (Refine::Auto, Prefer::Lively),
        (Refine::Full, Prefer::Fewest),
    ];
    let answers = choices.map(|(refine, prefer)| {
        synthesise(
            &system,
            Options::default().with_refine(refine).with_prefer(prefer),
            &control,
        )
    });
    for answer in answers
        .into_iter()
        .chain([suggest(&system, Refine::Auto, &control)])
    {
        let solution: Box<Solution> = match answer {
            Synthesis::Solved(solution) => solution,
            Synthesis::Impossible | Synthesis::Unknown(_) => panic!("the workers can take turns"),
        };
        let (rules, states): (&[Priority], &Count) = (solution.rules(), solution.states());
        assert_eq!(
            check(&system, rules, &control).unwrap().states(),
            Some(states)
        );
        let costs: [Option<&Liveness>; 2] =
            [solution.liveness(), solution.liveness_without_rules()];
        for cost in costs.into_iter().flatten() {
            let (silent, dying): (&[String], &[String]) = (cost.never_fires(), cost.can_die());
            assert!(silent.iter().all(|name| dying.contains(name)));
        }
        let (_, extra, _): (&[Arrow], &[Arrow], bool) = (
            solution.unneeded_arrows(),
            solution.extra_arrows(),
            solution.proved_fewest(),
        );
        assert!(extra.is_empty());
    }
    control.cancel();
    let Verdict::Unknown(stop) = check(&system, &[], &control).unwrap().verdict() else {
        panic!("it was cancelled")
    };
    let stops = [
        Stop::Cancelled,
        Stop::TimeLimit,
        Stop::MemoryLimit(1_u64),
        Stop::TooLarge,
        Stop::Internal(String::new()),
    ];
    assert_eq!(stops.iter().position(|known| *known == stop), Some(0));
}
