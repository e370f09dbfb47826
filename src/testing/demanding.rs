//! Random models that ask much of a search: bans, location-aware priorities and goals.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::random;
use crate::model::{Priority, Project, System};

/// Every one is valid.
pub(crate) fn projects(seed: u64, labels: RangeInclusive<usize>) -> impl Iterator<Item = Project> {
    let mut rng = Rng::with_seed(seed);
    let mut old = random::projects(seed, labels.clone());
    let mut new = random::plants(seed, labels);
    let bare = (0..).map_while(move |index| match index % 3 {
        2 => new.next(),
        _ => old.next(),
    });
    let dressed = bare.map(move |project| with_demands(project, &mut rng));
    dressed.filter(|project| System::new(project).is_ok())
}

fn with_demands(mut project: Project, rng: &mut Rng) -> Project {
    let transitions = project.components.iter().flat_map(|c| &c.transitions);
    let labels: indexmap::IndexSet<String> = transitions.map(|t| t.on.clone()).collect();
    let mut labels = Vec::from_iter(labels);
    let mut rules = |project: &Project, counts: &[usize]| -> Vec<Priority> {
        let count = random::any(rng, counts);
        let rule = |_| {
            rng.shuffle(&mut labels);
            let low = side(rng, project, labels.first()?);
            Some(Priority::new(low, side(rng, project, labels.get(1)?)))
        };
        (0..count).filter_map(rule).collect()
    };
    let given = rules(&project, &[0, 0, 0, 1]);
    project.forbidden = rules(&project, &[0, 0, 1, 2, 3]);
    project.priorities.extend(given);
    rng.shuffle(&mut labels);
    labels.truncate(rng.usize(..4).saturating_sub(1));
    project.keep_alive = labels;
    project
}

/// Names a source location for any number of the participants.
pub(crate) fn side(rng: &mut Rng, project: &Project, label: &str) -> String {
    let eagerness = [0.0, 0.5, 1.0][rng.usize(..3)];
    let places = project.components.iter().filter_map(|component| {
        let offers = component.transitions.iter().filter(|t| t.on == label);
        let offer = rng.choice(Vec::from_iter(offers))?;
        (rng.f64() < eagerness).then(|| format!("{}@{}", component.name, offer.from))
    });
    match Vec::from_iter(places).join(", ") {
        places if places.is_empty() => label.to_owned(),
        places => format!("{label}[{places}]"),
    }
}

/// The same model, with two of its components on one host.
pub(crate) fn with_a_host(mut project: Project, rng: &mut Rng) -> Project {
    let pair = rng.choose_multiple(&project.components, 2);
    project.hosts = vec![crate::model::ListedHost {
        each: String::new(),
        name: "Shared".to_owned(),
        components: pair.iter().map(|c| c.name.clone()).collect(),
    }];
    project
}

/// The same model, with its lists in another order.
pub(crate) fn shuffled(project: &Project, rng: &mut Rng) -> Project {
    let mut project = project.clone();
    for component in &mut project.components {
        rng.shuffle(&mut component.locations);
        rng.shuffle(&mut component.initial);
        rng.shuffle(&mut component.finals);
        rng.shuffle(&mut component.variables);
        rng.shuffle(&mut component.transitions);
    }
    rng.shuffle(&mut project.components);
    rng.shuffle(&mut project.informs);
    rng.shuffle(&mut project.priorities);
    rng.shuffle(&mut project.forbidden);
    rng.shuffle(&mut project.risks);
    rng.shuffle(&mut project.uncontrollable);
    rng.shuffle(&mut project.keep_alive);
    project
}
