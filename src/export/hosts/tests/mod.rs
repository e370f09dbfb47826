mod logs;
mod network;
mod plc;
mod process;
mod st;

use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::deploy::{Log, Replay, ReplayEnd as End};
use crate::explicit::{State, StateSpace, Stepper};
use crate::export::tests::{exported, resolved};
use crate::export::{Format, Output, Subject};
use crate::model::{Arrow, ListedHost, Project, System};

fn small(name: &str) -> Project {
    let text = match name {
        "workers" => include_str!("../../../../tests/protocol/workers.ron"),
        "swap" => include_str!("../../../../tests/protocol/swap.ron"),
        "relay" => include_str!("../../../../tests/protocol/relay.ron"),
        _ => include_str!("cell.ron"),
    };
    Project::from_ron(text).unwrap()
}

/// The components on up to `count` hosts, with just the arrows that the rules and waits need.
fn scattered(mut project: Project, count: usize, rng: &mut Rng) -> Project {
    let mut hosts = vec![Vec::new(); count];
    for component in &project.components {
        hosts[rng.usize(..count)].push(component.name.clone());
    }
    let hosts = (0..)
        .zip(hosts)
        .filter(|(_, components)| !components.is_empty());
    project.hosts = Vec::from_iter(hosts.map(|(k, components)| ListedHost {
        name: format!("H{k}"),
        components,
        ..Default::default()
    }));
    let (system, mut controller) = resolved(&project);
    controller.rules = Subject::new(&project, &system, &controller).order;
    let missing = controller.missing_arrows(&system).into_iter();
    let missing: Vec<Arrow> = missing.map(|arrow| system.spell_arrow(arrow)).collect();
    project.informs.extend(missing);
    project
}

/// Random plants under random waits, scattered.
fn plants(seed: u64) -> impl Iterator<Item = Project> {
    let mut rng = Rng::with_seed(seed);
    crate::testing::random::plants(seed, 4..=7).map(move |mut project| {
        project.waits = crate::testing::plants::waits(&project, &mut rng);
        project
            .waits
            .retain(|wait| !project.uncontrollable.contains(&wait.on));
        scattered(project, 4, &mut rng)
    })
}

/// Has several hosts and some states, and never overflows, which would end the run while other hosts go on.
fn is_lively(project: &Project) -> bool {
    with_stepper(project, |system, stepper| {
        let space = StateSpace::explore_all(stepper, 20_000).filter(|space| space.states.len() > 8);
        let is_sound = |state: &State| state.out_of_range(system).is_none();
        system.hosts.len() > 1 && space.is_some_and(|space| space.states.iter().all(is_sound))
    })
}

fn saved(project: &Project, format: Format) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    exported(project, format)
        .unwrap()
        .save(folder.path())
        .unwrap();
    folder
}

#[track_caller]
fn shell(folder: &Path, script: &str) -> String {
    let done = Command::new("sh")
        .args(["-ec", script])
        .current_dir(folder)
        .output()
        .unwrap();
    let [out, errors] =
        [done.stdout, done.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(
        done.status.success(),
        "{script}\n{errors}\n{}",
        out.lines().last().unwrap_or("")
    );
    out
}

fn with_stepper<T>(project: &Project, task: impl FnOnce(&System, &Stepper<'_>) -> T) -> T {
    let (system, controller) = resolved(project);
    let order = Subject::new(project, &system, &controller).order;
    task(
        &system,
        &Stepper::new(&system, &order).with_waits(&controller.waits),
    )
}

fn merged(project: &Project, logs: &[impl AsRef<str>]) -> Result<Replay, String> {
    let logs = Vec::from_iter(logs.iter().map(|text| Log::new("log", text.as_ref())));
    Replay::new(project, &logs).map_err(|error| error.to_string())
}
