//! The live list of problems, and their marks on the canvas.

use egui::{RichText, Sense, Ui, UiBuilder};

use super::{Sidebar, Tab};
use crate::app::widgets::{self, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Mark, Overlay, Part, Tone};
use crate::model::names::quoted;
use crate::model::{Element, PriorityList, Problem};

/// Beyond these, problems are only counted.
const MOST_LISTED: usize = 60;

fn part_of(element: Element) -> Option<Part> {
    match element {
        Element::Component(c)
        | Element::Initial { component: c }
        | Element::Final { component: c, .. }
        | Element::Variable { component: c, .. }
        | Element::Block { component: c, .. } => Some(Part::Component(c)),
        Element::Location { component, index } => Some(Part::Location(component, index)),
        Element::Transition {
            component, index, ..
        } => Some(Part::Transition(component, index)),
        Element::Host(host) | Element::Hosted { host, .. } => Some(Part::Host(host)),
        Element::Wait(w) => Some(Part::Wait(w)),
        _ => None,
    }
}

fn tone_of(problem: &Problem) -> Tone {
    if problem.is_error() {
        Tone::Bad
    } else {
        Tone::Warning
    }
}

/// The part or, if it is folded away or cannot be drawn, its component.
fn in_sight(workspace: &Workspace, part: Part) -> Part {
    let diagram = workspace.document.diagram();
    let hidden = |&c: &usize| diagram.rect_of(part).is_none() || diagram.components[c].folded();
    part.owner().filter(hidden).map_or(part, Part::Component)
}

pub(in crate::app) fn mark(workspace: &Workspace, overlay: &mut Overlay) {
    // Errors come first in the list, and must win.
    let validation = workspace.document.latest_validation();
    for problem in validation.problems.iter().rev() {
        let mark = Mark {
            sign: if problem.is_error() { '!' } else { '?' },
            tone: tone_of(problem),
        };
        if let Some(part) = part_of(problem.element) {
            overlay.marks.insert(in_sight(workspace, part), mark);
        }
    }
}

/// The problem that a part is marked for.
pub(in crate::app) fn of_part(workspace: &Workspace, part: Part) -> Option<(Tone, String)> {
    let problem = workspace
        .document
        .validation()
        .problems
        .iter()
        .find(|problem| part_of(problem.element) == Some(part))?;
    Some((tone_of(problem), widgets::sentence(&problem.message)))
}

pub(in crate::app) fn show(ui: &mut Ui, workspace: &mut Workspace, sidebar: &mut Sidebar) {
    let is_current = workspace.document.is_validated();
    let validation = std::sync::Arc::clone(workspace.document.latest_validation());
    let mut problems: Vec<&Problem> = validation.problems.iter().collect();
    // A guard and an update may have the same fault.
    problems.dedup_by_key(|problem| &problem.message);
    let errors = problems.iter().filter(|problem| problem.is_error()).count();
    let counts = [(errors, "error"), (problems.len() - errors, "warning")]
        .into_iter()
        .filter(|(count, _)| *count > 0);
    widgets::section(
        ui,
        &counts
            .map(|(count, noun)| counted(count, noun))
            .collect::<Vec<_>>()
            .join(", "),
    );
    widgets::up_to(190.0)
        .auto_shrink([false, true])
        .show(ui, |ui| {
            for problem in problems.iter().take(MOST_LISTED) {
                entry(ui, workspace, sidebar, problem, is_current);
            }
            if problems.len() > MOST_LISTED {
                widgets::aside(ui, format!("and {} more", problems.len() - MOST_LISTED));
            }
        });
}

/// A problem that is not `current` is one of the version before, and may name what has gone.
fn entry(
    ui: &mut Ui,
    workspace: &mut Workspace,
    sidebar: &mut Sidebar,
    problem: &Problem,
    is_current: bool,
) {
    let (part, text) = (
        part_of(problem.element),
        widgets::sentence(&problem.message),
    );
    let row = ui.scope_builder(UiBuilder::new().sense(Sense::click()), |ui| {
        let fill = if ui.response().hovered() {
            ui.visuals().widgets.hovered.weak_bg_fill
        } else {
            egui::Color32::TRANSPARENT
        };
        egui::Frame::NONE
            .fill(fill)
            .corner_radius(6)
            .inner_margin(4)
            .show(ui, |ui| {
                ui.take_available_width();
                widgets::signed(ui, tone_of(problem), RichText::new(text).size(13.0));
            });
    });
    let row = row.response.on_hover_cursor(egui::CursorIcon::PointingHand);
    if row.hovered() {
        workspace.pointed = part.map(Pointed::Part);
    }
    if row.clicked() && is_current {
        go_to(workspace, sidebar, problem.element);
    }
    if let (Some(Part::Transition(c, t)), true) = (part, problem.is_error()) {
        let is_named = |name: &str| problem.message.contains(&quoted(name));
        widgets::declare_variables(ui, workspace, (c, t), None, is_named);
    }
    // These are shown nowhere else, so this is the one place to be rid of them.
    let stray = matches!(
        problem.element,
        Element::Arrow(_)
            | Element::Hosted { .. }
            | Element::About(_)
            | Element::Uncontrollable(_)
            | Element::KeepAlive(_)
            | Element::Final { .. }
    );
    if stray && ui.button("Remove it").clicked() && is_current {
        workspace.edit("Remove", |project| match problem.element {
            Element::Final { component, index } => {
                _ = project.components[component].finals.remove(index)
            }
            Element::Hosted { host, index } => _ = project.hosts[host].components.remove(index),
            Element::About(index) => _ = project.about.remove(index),
            Element::Arrow(index) => _ = project.informs.remove(index),
            Element::Uncontrollable(index) => _ = project.uncontrollable.remove(index),
            Element::KeepAlive(index) => _ = project.keep_alive.remove(index),
            _ => {}
        });
    }
}

fn go_to(workspace: &mut Workspace, sidebar: &mut Sidebar, element: Element) {
    if let Some(part) = part_of(element) {
        workspace.select(part);
        workspace.reveal([in_sight(workspace, part)]);
        workspace.settings.left_panel = true;
    }
    match element {
        Element::Risk(_) | Element::Definition(_) | Element::InitialWhen | Element::FinalWhen => {
            sidebar.open(workspace, Tab::Conditions);
            sidebar.to_edit = Some(element);
        }
        Element::Priority {
            list: PriorityList::Given | PriorityList::Forbidden,
            ..
        } => sidebar.open(workspace, Tab::Priorities),
        Element::Uncontrollable(_) | Element::KeepAlive(_) => {
            sidebar.open(workspace, Tab::Interactions)
        }
        _ => {}
    }
}
