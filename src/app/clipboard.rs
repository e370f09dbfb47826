//! Cut, copy, paste and duplicate.

use egui::{Vec2, ViewportCommand};

use super::App;
use super::canvas::way_out;
use super::dialogs::{CopiesDialog, add_copies};
use super::drawing::delete;
use super::edit::{self, Fragment};
use super::workspace::Workspace;
use crate::diagram::{Part, Tone};
use crate::model::Project;

fn selected_fragment(app: &App) -> Option<Fragment> {
    Fragment::of(app.workspace.document.project(), &app.workspace.selection)
}

fn selected_families(workspace: &Workspace) -> Option<Project> {
    let document = &workspace.document;
    edit::copy_families(
        document.families()?,
        document.project(),
        &workspace.selection,
    )
}

pub(super) fn copy(app: &mut App) {
    let text = selected_families(&app.workspace).map(|copy| copy.to_ron());
    if let Some(text) = text.or_else(|| selected_fragment(app).map(|fragment| fragment.to_text())) {
        app.workspace.ctx.copy_text(text.clone());
        app.copied = Some(text);
    }
}

pub(super) fn cut(app: &mut App) {
    app.workspace.select_whole_families();
    copy(app);
    delete(&mut app.workspace, "Cut");
}

/// From a menu, where no text comes with the command.
pub(super) fn paste_last(app: &mut App) {
    match app.copied.clone() {
        Some(text) => paste(app, &text),
        None => app
            .workspace
            .ctx
            .send_viewport_cmd(ViewportCommand::RequestPaste),
    }
}

pub(super) fn paste(app: &mut App, text: &str) {
    app.canvas.interrupt(&mut app.workspace);
    if let Some(copy) = Project::from_ron(text).ok().filter(Project::has_families) {
        return add_families(&mut app.workspace, copy);
    }
    let Some(fragment) = Fragment::from_text(text) else {
        return app.workspace.notices.post(
            Tone::Muted,
            "The clipboard holds no components or locations.",
        );
    };
    let into = app.canvas.component_at_hand(&app.workspace);
    let spot = app.canvas.spot(&app.workspace);
    let frame = into
        .filter(|_| fragment.is_locations())
        .map(|c| app.workspace.diagram().components[c].frame);
    let spot = frame
        .filter(|frame| !frame.contains(spot))
        .map_or(spot, |frame| frame.center());
    let by = spot - fragment.bounds().center();
    insert(app, fragment, into, by);
}

fn add_families(workspace: &mut Workspace, copy: Project) {
    workspace.set_focus(None);
    let drawn = workspace.diagram();
    workspace.revise(None, "Add copy", |draft| {
        edit::paste_families(draft, &drawn, copy)
    });
    let added = drawn.components.len()..workspace.project().components.len();
    workspace.selection = added.map(Part::Component).collect();
    workspace.camera.fit_all();
}

pub(super) fn duplicate(app: &mut App) {
    if let Some(copy) = selected_families(&app.workspace) {
        return add_families(&mut app.workspace, copy);
    }
    let is_box = matches!(app.workspace.selected(), Some(Part::Component(_)));
    if is_box && super::family::grow(&mut app.workspace).is_some() {
        return;
    }
    if let Some(fragment) = selected_fragment(app) {
        let into = app
            .workspace
            .selection
            .first()
            .and_then(|part| part.owner());
        let diagram = app.workspace.diagram();
        let shown_at =
            |c: usize| diagram.components[c].origin - diagram.whole().components[c].origin;
        let by = into
            .filter(|_| fragment.is_locations())
            .map_or(Vec2::ZERO, shown_at);
        insert(app, fragment, into, by);
    }
}

/// Locations go `into` a component. The copy is moved `by`, and then clear of what is there.
fn insert(app: &mut App, fragment: Fragment, into: Option<usize>, by: Vec2) {
    match into.filter(|_| fragment.is_locations()) {
        Some(c) => super::arranging::uncover(&mut app.workspace, c),
        None => app.workspace.set_focus(None),
    }
    let wanted = fragment.bounds().translate(by);
    let diagram = app.workspace.diagram();
    if !fragment.is_locations() {
        let (copies, by) = (
            fragment.propose(&app.workspace.project(), &diagram),
            by + way_out(wanted, &diagram.boxes(), 90.0),
        );
        if copies.labels.is_empty() {
            add_copies(&mut app.workspace, &fragment, None, &copies, by);
        } else {
            app.open_dialog(CopiesDialog::new(fragment, None, copies, by));
        }
    } else if let Some(c) = into {
        let taken = Vec::from_iter(diagram.components[c].locations());
        // In focus a box is not where the project has it.
        let aside = diagram.whole().components[c].origin - diagram.components[c].origin;
        let by = by + way_out(wanted, &taken, 40.0) + aside;
        match fragment.propose_into(c, &app.workspace.project(), &diagram) {
            Some(copies) if copies.labels.is_empty() => {
                add_copies(&mut app.workspace, &fragment, into, &copies, by)
            }
            Some(copies) => app.open_dialog(CopiesDialog::new(fragment, into, copies, by)),
            None => {}
        }
    } else {
        app.workspace.notices.post(
            Tone::Muted,
            "Point at a component to paste locations into it.",
        );
    }
}
