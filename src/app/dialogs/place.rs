//! Proposes hosts, and shows what they would cost before anything changes.

use egui::{DragValue, Ui};

use super::{Dialog, Flow, buttons};
use crate::app::job::Pending;
use crate::app::panels::hosts::links;
use crate::app::workspace::Workspace;
use crate::app::{App, widgets};
use crate::control::Control;
use crate::diagram::Tone;
use crate::model::Project;
use crate::placement::{Placement, place};

const MOST_LISTED: usize = 40;

#[derive(Clone, Copy, PartialEq)]
struct Request {
    by_plant: bool,
    count: usize,
    keep_listed: bool,
}

pub(in crate::app) struct PlaceDialog {
    request: Request,
    running: Option<(Request, Pending<Placement>)>,
    /// The latest, which stays on show until the next has come.
    answer: Option<(Request, Result<Placement, String>)>,
}

impl PlaceDialog {
    pub fn new(workspace: &Workspace) -> Self {
        let project = workspace.project();
        let placed: usize = project.hosts.iter().map(|host| host.components.len()).sum();
        let request = Request {
            by_plant: project
                .components
                .iter()
                .any(|component| component.requirement),
            count: project.hosts.len().max(2).min(project.components.len()),
            // With everything placed, keeping it would leave nothing to propose.
            keep_listed: placed < project.components.len(),
        };
        Self {
            request,
            running: None,
            answer: None,
        }
    }

    fn form(&mut self, ui: &mut Ui, workspace: &Workspace) {
        let (project, request) = (workspace.project(), &mut self.request);
        ui.radio_value(
            &mut request.by_plant,
            true,
            "One for each plant, with its requirements",
        );
        ui.horizontal(|ui| {
            ui.radio_value(&mut request.by_plant, false, "This many:");
            let before = request.count;
            if widgets::icon(ui, "−", "Fewer hosts").clicked() {
                request.count = request.count.saturating_sub(1);
            }
            ui.add(
                DragValue::new(&mut request.count)
                    .range(1..=project.components.len())
                    .speed(0.1),
            );
            if widgets::icon(ui, "+", "More hosts").clicked() {
                request.count += 1;
            }
            request.count = request.count.min(project.components.len()).max(1);
            request.by_plant &= request.count == before;
        });
        if !project.hosts.is_empty() {
            ui.checkbox(&mut request.keep_listed, "Keep what is on a host already");
        }
    }

    /// Takes the answer that has come, and asks again if the form has changed since.
    fn follow(&mut self, workspace: &Workspace) {
        if let Some((request, job)) = &mut self.running
            && let Some(answer) = job.poll()
        {
            self.answer = Some((*request, answer.clone()));
            self.running = None;
        }
        let request = self.request;
        if self.running.is_none()
            && self
                .answer
                .as_ref()
                .is_none_or(|(asked, _)| *asked != request)
        {
            let mut project = Project::clone(&workspace.project());
            project.hosts.retain(|_| request.keep_listed);
            let count = Some(request.count).filter(|_| !request.by_plant);
            let work = move |_: &Control| place(&project, count).map_err(|error| error.to_string());
            self.running = Some((
                request,
                Pending::start(&workspace.ctx, Control::default(), work),
            ));
        }
    }
}

fn preview(ui: &mut Ui, placement: &Placement) {
    ui.label(widgets::sentence(&placement.summary()));
    ui.columns(2, |columns| {
        widgets::section(
            &mut columns[0],
            &widgets::counted(placement.hosts().len(), "host"),
        );
        for (name, components) in placement.hosts().take(MOST_LISTED) {
            widgets::titled_list(&mut columns[0], name, components);
        }
        if let Some(more @ 1..) = placement.hosts().len().checked_sub(MOST_LISTED) {
            widgets::aside(&mut columns[0], format!("and {more} more"));
        }
        if !placement.agreements().is_empty() {
            widgets::section(&mut columns[1], "Agreement");
            links(&mut columns[1], placement, None, MOST_LISTED);
        }
    });
}

impl Dialog for PlaceDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        const HEIGHT: f32 = 280.0;
        let workspace = &mut app.workspace;
        ui.set_width(520.0);
        ui.heading("Propose hosts");
        widgets::aside(
            ui,
            "A host is one device. A step that touches several hosts needs their agreement, which takes time, so such steps are kept few.",
        );
        self.form(ui, workspace);
        self.follow(workspace);
        ui.separator();
        let area = widgets::up_to(HEIGHT);
        area.auto_shrink(false).show(ui, |ui| match &self.answer {
            Some((_, Ok(placement))) => preview(ui, placement),
            Some((_, Err(reason))) => _ = widgets::signed(ui, Tone::Bad, widgets::sentence(reason)),
            None => widgets::spinner(ui),
        });
        let current = self
            .answer
            .as_ref()
            .filter(|(asked, _)| *asked == self.request);
        let placement = current.and_then(|(_, answer)| answer.as_ref().ok());
        match (
            buttons(ui, &["Place", "Cancel"], placement.is_some()),
            placement,
        ) {
            (None, _) => return Flow::Stay,
            (Some(0), Some(placement)) => {
                workspace.selection.clear();
                workspace.edit("Place on hosts", |project| placement.apply(project));
                workspace.camera.fit_all();
            }
            (Some(_), _) => {}
        }
        Flow::Close
    }
}
