//! Making hosts, and moving components between them. A host that is left empty goes.

use std::collections::BTreeSet;

use super::create::fresh;
use super::{Symbol, clean_name, name_problem, ungroup, with_contents};
use crate::diagram::Part;
use crate::model::{ListedHost, Project};

/// Puts the components on the host of that name or, with `None`, each on a host of its own.
pub(crate) fn set_host(project: &mut Project, components: &BTreeSet<usize>, host: Option<&str>) {
    let names = components.iter().filter_map(|&c| project.components.get(c));
    let names = Vec::from_iter(names.map(|component| &component.name));
    project.hosts.retain_mut(|listed| {
        let was_empty = listed.components.is_empty();
        if Some(&*listed.name) != host {
            listed.components.retain(|name| !names.contains(&name));
            return was_empty || !listed.components.is_empty();
        }
        for &name in &names {
            super::set_listed(&mut listed.components, name.clone(), true);
        }
        true
    });
}

/// A host for the components that `parts` are, are in, or hold. A lone group becomes the host, and
/// gives it its name. The host is the last in the list.
pub(crate) fn add_host(project: &mut Project, parts: &BTreeSet<Part>) -> Option<usize> {
    let contents = with_contents(project, parts);
    let components = BTreeSet::from_iter(contents.iter().filter_map(|part| part.owner()));
    components.first()?;
    let hosts = project.hosts.iter().map(|host| &host.name);
    let name = fresh(
        project,
        "Host",
        hosts.chain(project.components.iter().map(|c| &c.name)),
    );
    project.hosts.push(ListedHost {
        each: String::new(),
        name: name.clone(),
        components: Vec::new(),
    });
    set_host(project, &components, Some(&name));
    let h = project.hosts.len() - 1;
    if let (Some(&Part::Group(g)), 1) = (parts.first(), parts.len()) {
        let name = clean_name(&project.layout.groups[g].name.replace('.', " "));
        if name_problem(project, Some(&Symbol::Host(h)), &name).is_none() {
            project.hosts[h].name = name;
        }
        ungroup(project, g);
    }
    Some(h)
}
