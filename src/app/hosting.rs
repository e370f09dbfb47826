//! The commands for hosts.

use super::document::Document;
use super::workspace::Workspace;
use crate::diagram::{Part, Tone};

/// Removes the selected hosts. Each of their components becomes a host of its own.
pub(super) fn dissolve(workspace: &mut Workspace) {
    let diagram = workspace.diagram();
    let parts = std::mem::take(&mut workspace.selection);
    workspace.edit("Dissolve host", |project| {
        let mut index = 0..;
        project
            .hosts
            .retain(|_| index.next().is_none_or(|h| !parts.contains(&Part::Host(h))));
    });
    let freed = diagram.shown().map(|(c, _)| c);
    let freed = freed.filter(|&c| {
        diagram
            .nesting
            .host(c)
            .is_some_and(|h| parts.contains(&Part::Host(h)))
    });
    workspace.selection = freed.map(Part::Component).collect();
}

/// After a change of hosts that moved no box.
pub(super) fn warn_if_tangled(workspace: &mut Workspace) {
    if workspace.diagram().whole().has_tangled_hosts() {
        let text = "A host’s frame lies over boxes that are not its own. Layout ▸ Arrange boxes only sets them apart.";
        workspace.notices.post(Tone::Accent, text);
    }
}

/// The name of a component's host, which is the component's own if no host lists it.
pub(super) fn host_name(document: &Document, c: usize) -> &str {
    let project = document.project();
    let listed = document.diagram().nesting.host(c);
    listed.map_or(&project.components[c].name, |h| &project.hosts[h].name)
}
