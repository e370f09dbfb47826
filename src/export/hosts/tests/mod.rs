mod logs;
mod network;
mod plc;
mod process;
mod st;

use std::path::Path;

use fastrand::Rng;

use crate::deploy::{Log, Replay, ReplayEnd as End};
use crate::explicit::{State, StateSpace};
use crate::export::tests::support::*;
use crate::export::{Format, Output, Subject};
use crate::model::{Arrow, ListedHost, Project, System};

/// The components on up to `count` hosts, with just the arrows that the rules and waits need.
fn scattered(mut project: Project, count: usize, rng: &mut Rng) -> Project {
    let mut hosts = vec![Vec::new(); count];
    for component in &project.components {
        hosts[rng.usize(..count)].push(component.name.clone());
    }
    let hosts = (0..).zip(hosts).filter(|(_, all)| !all.is_empty());
    project.hosts = Vec::from_iter(hosts.map(|(k, components)| ListedHost {
        name: format!("H{k}"),
        components,
        ..Default::default()
    }));
    let (system, mut controller) = project.resolved().unwrap();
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
        let mut waits = crate::testing::plants::waits(&project, &mut rng);
        waits.retain(|wait| !project.uncontrollable.contains(&wait.on));
        project.waits = waits;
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

fn merged(project: &Project, logs: &[impl AsRef<str>]) -> Result<Replay, String> {
    let logs = Vec::from_iter(logs.iter().map(|text| Log::new("log", text.as_ref())));
    Replay::new(project, &logs).map_err(|error| error.to_string())
}
