//! Which component runs on which host, and what that costs.
//!
//! `footprint` says what each step touches, and so which steps need agreement between hosts.
//! `propose` keeps those few, by cutting a `hypergraph` with `multilevel` and `partition`.

mod footprint;
mod hypergraph;
mod multilevel;
mod partition;
mod propose;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;
use indexmap::IndexMap;
use serde::Serialize;

use self::footprint::Footprint;
use self::propose::{is_device, propose};
use crate::diagram::Diagram;
use crate::model::{
    ComponentId, Controller, Host, HostId, Hosts, InvalidModel, ListedHost, Project, System,
};
use crate::words::counted;

/// A host for every component, and what that costs.
///
/// A step that touches one host is that host's own business. Any other needs *agreement*, which
/// takes a round of frames between the hosts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Placement {
    hosts: Vec<ListedHost>,
    interactions: usize,
    agreements: Vec<Agreement>,
}

/// An interaction that has participants on, or reads components of, more than one host.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Agreement {
    interaction: String,
    hosts: Vec<String>,
    links: Vec<[String; 2]>,
}

/// Why [`place`] has no placement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlaceError {
    /// The project does not validate.
    #[error(transparent)]
    Invalid(#[from] InvalidModel),
    /// There cannot be so many hosts, or so few.
    #[error("{}", why_not(*asked, *listed, *unplaced))]
    #[non_exhaustive]
    Count {
        /// The number that was asked for.
        asked: usize,
        /// The hosts that the project lists.
        listed: usize,
        /// The components that are on none of them.
        unplaced: usize,
    },
}

fn why_not(asked: usize, listed: usize, unplaced: usize) -> String {
    let components = counted(unplaced, "component");
    let reason = match listed {
        _ if asked == 0 => "every component needs one".to_owned(),
        _ if asked < listed => format!("the project lists {listed}, and those stay"),
        0 => format!("the project has only {components}"),
        _ => format!("the project lists {listed}, which leave {components} for others"),
    };
    format!("there cannot be {}: {reason}", counted(asked, "host"))
}

/// Gives every component a host. What the project lists stays where it is.
///
/// Without a `count`, each plant is a host, and each requirement joins a plant that it restricts.
/// With one there are so many hosts, none is filled beyond 1.5 times its share of the components,
/// and few interactions need agreement. The stored rules and waits count, if they are valid.
///
/// ```
/// use giveway::{Project, place};
///
/// let mut project = Project::from_ron(include_str!("../../examples/workers.ron"))?;
/// let placement = place(&project, Some(1))?;
/// assert_eq!((placement.hosts().len(), placement.agreements().len()), (1, 0));
///
/// placement.apply(&mut project);
/// assert!(project.to_ron().contains(r#"(name: "Host1", components: ["Left", "Right"])"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the project is invalid, or cannot have `count` hosts.
pub fn place(project: &Project, count: Option<usize>) -> Result<Placement, PlaceError> {
    let (system, controller) = validated(project)?;
    let numbers = propose(&system, &controller, count)?;
    let hosts = named(&system, &numbers, count.is_some());
    Ok(Placement::new(&system, &controller, &hosts))
}

fn validated(project: &Project) -> Result<(System, Controller), InvalidModel> {
    let validation = project.validate();
    let controller = validation.controller().unwrap_or_default();
    let system = validation.system.map_or_else(|| System::new(project), Ok)?;
    Ok((system, controller))
}

/// The listed hosts, and then the new ones: `numbered`, or else each called after its plant.
fn named(system: &System, numbers: &IndexVec<ComponentId, usize>, numbered: bool) -> Hosts {
    let listed = system.hosts.iter().filter(|host| host.is_listed);
    let listed = Vec::from_iter(listed.map(|host| &host.name));
    let mut members =
        IndexMap::<_, _>::from_iter((0..listed.len()).map(|number| (number, Vec::new())));
    for (component, &number) in numbers.iter_enumerated() {
        members.entry(number).or_default().push(component);
    }
    let numbered_names = (1..).map(|k| format!("Host{k}"));
    let mut fresh = numbered_names.filter(|name| !listed.contains(&name));
    let rank = |c: ComponentId| (system.components[c].requirement, !is_device(system, c));
    let hosts = members.into_iter().map(|(number, components)| {
        let first_plant = components.iter().min_by_key(|&&c| rank(c));
        let name = match (listed.get(number), first_plant) {
            (Some(&name), _) => name.clone(),
            (None, Some(&plant)) if !numbered => system.components[plant].name.clone(),
            (None, _) => fresh.next().unwrap_or_default(),
        };
        Host {
            name,
            components,
            is_listed: true,
        }
    });
    hosts.collect()
}

impl Placement {
    /// The placement that a project has, under its stored rules and waits if they are valid.
    ///
    /// # Errors
    /// If the project is invalid.
    pub fn of(project: &Project) -> Result<Self, InvalidModel> {
        let (system, controller) = validated(project)?;
        Ok(Self::new(&system, &controller, &system.hosts))
    }

    pub(crate) fn new(system: &System, controller: &Controller, hosts: &Hosts) -> Self {
        let mut homes = BTreeMap::new();
        for (id, host) in hosts.iter_enumerated() {
            homes.extend(host.components.iter().map(|&component| (component, id)));
        }
        let home = |component| homes[&component];
        let name = |host: HostId| hosts[host].name.clone();
        let footprints = Footprint::of_all(system, controller);
        let agreements = footprints.iter_enumerated().filter_map(|(label, step)| {
            let touched = BTreeSet::from_iter(step.components().map(home));
            let own = BTreeSet::from_iter(step.participants.iter().map(|&c| home(c)));
            let shared = own
                .iter()
                .flat_map(|&a| own.range(a..).map(move |&b| (a, b)));
            let reads = step.reads.iter().map(|&(from, to)| (home(from), home(to)));
            let links = shared.chain(reads).filter(|(a, b)| a != b);
            let links = BTreeSet::from_iter(links.map(|(a, b)| [a.min(b), a.max(b)]));
            (!links.is_empty()).then(|| Agreement {
                interaction: system.interactions[label].name.clone(),
                hosts: touched.into_iter().map(name).collect(),
                links: links.into_iter().map(|link| link.map(name)).collect(),
            })
        });
        let member = |&c: &ComponentId| system.components[c].name.clone();
        let listed = hosts.iter().map(|host| ListedHost {
            each: String::new(),
            name: host.name.clone(),
            components: host.components.iter().map(member).collect(),
        });
        Self {
            hosts: listed.collect(),
            interactions: system.interactions.len(),
            agreements: agreements.collect(),
        }
    }

    /// Each host's name, with the names of its components.
    pub fn hosts(&self) -> impl ExactSizeIterator<Item = (&str, &[String])> {
        self.hosts.iter().map(|it| (&*it.name, &*it.components))
    }

    /// The interactions that need more than one host.
    pub fn agreements(&self) -> &[Agreement] {
        &self.agreements
    }

    /// Each pair of hosts that must agree, in the hosts' order, with the interactions that they agree on.
    pub fn links(&self) -> Vec<([&str; 2], Vec<&str>)> {
        let places = BTreeMap::from_iter(self.hosts.iter().map(|host| &host.name).zip(0..));
        let mut links = BTreeMap::<_, Vec<&str>>::new();
        for agreement in &self.agreements {
            for [a, b] in &agreement.links {
                let labels = links.entry([places[a], places[b]]).or_default();
                labels.push(&agreement.interaction);
            }
        }
        let named = |(ends, labels): ([usize; 2], _)| (ends.map(|i| &*self.hosts[i].name), labels);
        links.into_iter().map(named).collect()
    }

    /// The cost in a sentence, without its full stop.
    pub fn summary(&self) -> String {
        let all = counted(self.interactions, "interaction");
        match self.agreements.len() {
            0 => "no interaction needs agreement between hosts".to_owned(),
            count => {
                let verb = if count == 1 { "needs" } else { "need" };
                let links = counted(self.links().len(), "link");
                format!("{count} of {all} {verb} agreement, over {links}")
            }
        }
    }

    /// Lists the hosts in the project that they were found for. If a host's frame would then lie
    /// over boxes that are not its own, the boxes lose their places, and are laid out host by host.
    pub fn apply(&self, project: &mut Project) {
        project.change_unfolding(|flat| self.apply_to_unfolding(flat));
    }

    fn apply_to_unfolding(&self, project: &mut Project) {
        // Hosts that gain nothing stay as they are written.
        let (kept, new) = self
            .hosts
            .split_at_checked(project.hosts.len())
            .unwrap_or_default();
        let members = |host: &ListedHost| BTreeSet::from_iter(host.components.clone());
        let named = |host: &ListedHost| (host.name.clone(), members(host));
        if kept.iter().map(named).eq(project.hosts.iter().map(named)) {
            project.hosts.extend_from_slice(new);
        } else {
            project.hosts.clone_from(&self.hosts);
        }
        let has_places = project.layout.components.values().any(|it| it.at.is_some());
        let is_tangled = |flat: Project| Diagram::new(&flat).has_tangled_hosts();
        if has_places && project.unfold().is_ok_and(is_tangled) {
            for layout in project.layout.components.values_mut() {
                layout.at = None;
            }
        }
    }
}

impl Agreement {
    /// The interaction's label.
    pub fn interaction(&self) -> &str {
        &self.interaction
    }

    /// The hosts that take part in it, or that it reads.
    pub fn hosts(&self) -> &[String] {
        &self.hosts
    }

    /// The pairs of hosts between which frames pass for it.
    pub fn links(&self) -> &[[String; 2]] {
        &self.links
    }
}
