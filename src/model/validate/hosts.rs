//! Validating the hosts, and the texts that describe labels and components.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::components::enter;
use super::report::Report;
use crate::model::names::quoted;
use crate::model::resolver::Resolver;
use crate::model::{ComponentId, Element, Host, Hosts, Project};

/// Gives every component one host, even in a faulty project.
pub(super) fn resolve(project: &Project, resolver: &Resolver<'_>, report: &mut Report) -> Hosts {
    let mut homes: IndexVec<ComponentId, Option<&str>> = index_vec![None; project.components.len()];
    let (mut hosts, mut names) = (Hosts::new(), FxHashSet::default());
    for (host, listed) in project.hosts.iter().enumerate() {
        let context = || format!("host {}", quoted(&listed.name));
        let site = &mut report.at(Element::Host(host), &context);
        enter("host", &listed.name, &mut names, site);
        if listed.components.is_empty() {
            site.warning("it has no components");
        }
        let mut components = Vec::new();
        for (index, name) in listed.components.iter().enumerate() {
            let site = &mut report.at(Element::Hosted { host, index }, &context);
            let Some(component) = site.found(resolver.component(name)) else {
                continue;
            };
            if let Some(home) = homes[component] {
                site.error(format!("{} is on {} already", quoted(name), quoted(home)));
            } else {
                homes[component] = Some(&listed.name);
                components.push(component);
            }
        }
        if !components.is_empty() {
            components.sort_unstable();
            let name = listed.name.clone();
            hosts.push(Host {
                name,
                components,
                is_listed: true,
            });
        }
    }
    for (host, listed) in project.hosts.iter().enumerate() {
        let namesake = resolver.known_component(&listed.name);
        if !listed.components.is_empty() && namesake.is_some_and(|c| homes[c].is_none()) {
            let name = quoted(&listed.name);
            let message = format!(
                "host {name}: the component {name} is on no listed host, and so is a host of that \
                 name too; list it, or rename one of them"
            );
            report.error(Element::Host(host), message);
        }
    }
    let unlisted = homes.iter_enumerated().filter(|(_, home)| home.is_none());
    hosts.extend(unlisted.map(|(component, _)| Host {
        name: project.components[component.index()].name.clone(),
        components: vec![component],
        is_listed: false,
    }));
    hosts
}

/// A text changes no result, so a stray one is only a warning.
pub(super) fn about(
    project: &Project,
    resolver: &Resolver<'_>,
    report: &mut Report,
) -> BTreeMap<String, String> {
    let mut texts = BTreeMap::new();
    for (index, about) in project.about.iter().enumerate() {
        let site = &mut report.at(Element::About(index), &|| "about".into());
        if let Err(message) = resolver.label_or_component(&about.name) {
            site.warning(message);
        } else if texts.contains_key(&about.name) {
            let name = quoted(&about.name);
            site.warning(format!("{name} is described twice; the first text is used"));
        } else {
            texts.insert(about.name.clone(), about.text.clone());
        }
    }
    texts
}
