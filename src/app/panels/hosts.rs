//! Hosts in the inspector, and what a placement costs.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Id, Ui};

use crate::app::document::Revision;
use crate::app::edit;
use crate::app::hosting::warn_if_tangled;
use crate::app::widgets::{self, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Diagram, Part};
use crate::placement::Placement;

/// Beyond these, links are only counted. The project's own fields stand under its few.
const MOST_LINKS: usize = 40;
const MOST_LINKS_OF_PROJECT: usize = 4;

/// The project's placement, if the model is valid. It is worked out once for each revision.
fn placement(workspace: &Workspace) -> Option<Arc<Placement>> {
    let (document, id) = (&workspace.document, Id::new("placement"));
    let known: Option<(Revision, _)> = workspace.ctx.data(|data| data.get_temp(id));
    let stands = |revision| revision == document.revision() || !document.is_validated();
    if let Some((_, placement)) = known.filter(|known| stands(known.0)) {
        return Some(placement);
    }
    let system = document.validation().system.as_ref()?;
    let controller = document.validation().controller().unwrap_or_default();
    let placement = Arc::new(Placement::new(system, &controller, &system.hosts));
    workspace
        .ctx
        .data_mut(|data| data.insert_temp(id, (document.revision(), Arc::clone(&placement))));
    Some(placement)
}

/// Each link, of `host` or of all, with the interactions that are agreed over it. Returns the link under the pointer.
pub(in crate::app) fn links<'a>(
    ui: &mut Ui,
    placement: &'a Placement,
    host: Option<&str>,
    most: usize,
) -> Option<[&'a str; 2]> {
    let mut links = placement.links();
    links.retain(|(ends, _)| host.is_none_or(|host| ends.contains(&host)));
    let mut pointed = None;
    for (ends @ [a, b], labels) in links.iter().take(most) {
        let row = widgets::titled_list(ui, &format!("{a} ↔ {b}"), labels);
        if row.contains_pointer() {
            pointed = Some(*ends);
        }
        if labels.len() > 4 {
            row.on_hover_text(labels.join(", "));
        }
    }
    if links.len() > most {
        widgets::aside(ui, format!("and {} more", links.len() - most));
    }
    pointed
}

/// Like [`links`], and the link under the pointer lights up on the canvas.
fn lit_links(ui: &mut Ui, workspace: &mut Workspace, placement: &Placement, host: Option<&str>) {
    let diagram = workspace.diagram();
    let most = host.map_or(MOST_LINKS_OF_PROJECT, |_| MOST_LINKS);
    if let Some(ends) = links(ui, placement, host, most)
        && let [Some(a), Some(b)] = ends.map(|name| first_on(placement, name, &diagram))
    {
        let (from, to) = if diagram.network.informs(a, b) {
            (a, b)
        } else {
            (b, a)
        };
        workspace.pointed = Some(Pointed::Part(Part::Arrow(from, to)));
    }
}

fn first_on(placement: &Placement, host: &str, diagram: &Diagram) -> Option<usize> {
    let (_, components) = placement.hosts().find(|&(name, _)| name == host)?;
    diagram.network.index_of(components.first()?)
}

/// The project's section.
pub(super) fn overview(ui: &mut Ui, workspace: &mut Workspace) {
    widgets::section(ui, "Hosts");
    match placement(workspace) {
        Some(placement) => {
            let hosts = counted(placement.hosts().len(), "host");
            widgets::aside(ui, format!("On {hosts}, {}.", placement.summary()));
            lit_links(ui, workspace, &placement, None);
        }
        None => widgets::aside(ui, "What they cost is shown once the model has no errors."),
    }
}

pub(super) fn host(ui: &mut Ui, workspace: &mut Workspace, h: usize) {
    let project = workspace.project();
    let host = &project.hosts[h];
    let components = counted(host.components.len(), "component");
    widgets::aside(
        ui,
        format!("One device, with {components}. Drag a box into the frame to move it here."),
    );
    let Some(placement) = placement(workspace) else {
        return;
    };
    widgets::section(ui, "Agreement");
    let agreements = placement.agreements().iter();
    match agreements
        .filter(|it| it.hosts().contains(&host.name))
        .count()
    {
        0 => widgets::aside(ui, "It takes every step alone."),
        count => widgets::aside(
            ui,
            format!(
                "It agrees with others on {}.",
                counted(count, "interaction")
            ),
        ),
    }
    lit_links(ui, workspace, &placement, Some(&host.name));
}

/// The host that a component is on, if the project lists any.
pub(super) fn menu(ui: &mut Ui, workspace: &mut Workspace, c: usize) {
    let project = workspace.project();
    if project.hosts.is_empty() {
        return;
    }
    let name = |host: Option<usize>| host.map(|h| project.hosts[h].name.as_str());
    let title = |host| name(host).unwrap_or("Its own");
    let present = workspace.diagram().nesting.host(c);
    let hosts = std::iter::once(None).chain((0..project.hosts.len()).map(Some));
    if let Some(chosen) = widgets::menu(ui, "Host", title(present), hosts.map(|h| (h, title(h))))
        && chosen != present
    {
        workspace.edit("Change host", |project| {
            edit::set_host(project, &BTreeSet::from([c]), name(chosen))
        });
        warn_if_tangled(workspace);
    }
}
