//! The Results panel, the progress in the top bar, and the marks on the diagram.

use egui::{ComboBox, RichText, Ui};

use super::{Analysis, Finding, Request, Task, cost, guide, kept, needs, verdict};
use crate::app::commands::Command;
use crate::app::widgets::{self, counted};
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Part, RuleLook, Tone};
use crate::synth::{Prefer, Refine, Solution, Synthesis};

const PREFERENCES: [(Prefer, &str, &str); 3] = [
    (
        Prefer::Lively,
        "Keep most alive",
        "As few interactions as possible never fire or can die; then the most states are kept; then the fewest rules",
    ),
    (
        Prefer::Fewest,
        "Fewest rules",
        "The smallest number of rules",
    ),
    (Prefer::First, "First found", "The quickest answer"),
];

const REFINEMENTS: [(Refine, &str, &str); 3] = [
    (
        Refine::Auto,
        "Where they help",
        "A rule names locations only where a plain one would not do",
    ),
    (Refine::Off, "Never", "Plain rules only"),
    (
        Refine::Full,
        "Always",
        "Every interaction is split by location from the start",
    ),
];

impl Analysis {
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        widgets::scrolling(ui, |ui| {
            let offer = self.offer(workspace);
            let leads = offer.is_some_and(|offer| offer.leads(workspace));
            if leads {
                self.show_offer(ui, workspace);
            }
            let (project, current) = (workspace.project(), self.report(workspace).is_some());
            let task = self.running.as_ref().map(|running| running.task);
            let mut request = None;
            match (&self.report, task) {
                (Some(report), _) if current => {
                    let is_open = leads || task == Some(Task::Synthesise) && self.offer.is_none();
                    request = verdict::show(ui, report, task, is_open)
                }
                (_, Some(task)) => verdict::pending(ui, task),
                (Some(_), None) => verdict::out_of_date(ui, workspace),
                (None, None)
                    if project.rules.is_empty()
                        && project.waits.is_empty()
                        && self.suggestion(workspace).is_none() =>
                {
                    guide::show(ui, &project)
                }
                (None, None) => {}
            }
            self.show_search_on(ui, workspace);
            self.show_suggestion(ui, workspace);
            if !leads {
                self.show_offer(ui, workspace);
            }
            if let Some(report) = self.safe_report(workspace) {
                request = request.or(cost::show(ui, workspace, report, task.is_some()));
            }
            self.request = request.or(self.request.take());
            self.show_options(ui, workspace);
            self.changes.show(ui, workspace);
            self.alike.show(ui, workspace);
            if let Some(request) = self.waits.show(ui, workspace) {
                self.ask(request);
            }
            if self.report.is_some() || !project.rules.is_empty() {
                self.table.show(ui, workspace);
                if let Some(request) = self.table.questioned.take() {
                    self.ask(request);
                }
            }
        });
    }

    fn show_offer(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let offer = self
            .offer
            .as_mut()
            .filter(|offer| offer.is_current(workspace));
        if let Some(choice) = offer.and_then(|offer| offer.show(ui, workspace)) {
            self.accept_offer(choice, workspace);
        } else if (self.running.as_ref()).is_some_and(|running| running.task == Task::Offer) {
            widgets::busy(ui, widgets::fine("Looking for what would do better…"));
        }
    }

    fn show_search_on(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        const MORE_EFFORT: u32 = 4;
        let is_idle = self
            .running
            .as_ref()
            .is_none_or(|running| running.task == Task::Offer);
        let Some(report) = self.report(workspace).filter(|_| is_idle) else {
            return;
        };
        if matches!(&report.finding, Finding::Solved(found) if found.out_of_effort() && !found.is_idle(&report.system) && found.keeps_all() != Some(true))
        {
            let options = report
                .options
                .with_effort(report.options.effort.saturating_mul(MORE_EFFORT));
            widgets::aside(
                ui,
                "The search used up its budget, so a better solution may exist.",
            );
            if ui.button("Search on").clicked() {
                self.start_with(Task::Synthesise, options, workspace);
            }
        }
    }

    fn show_options(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        ui.horizontal(|ui| {
            if !workspace.project().rules.is_empty()
                && ui.button(Command::Another.title()).clicked()
            {
                workspace.commands.push(Command::Another);
            }
            self.options_open ^= ui
                .add(egui::Button::new("Options").selected(self.options_open))
                .clicked();
        });
        if self.options_open {
            choice(ui, "Prefer", &mut self.options.prefer, &PREFERENCES);
            choice(
                ui,
                "Locations in rules",
                &mut self.options.refine,
                &REFINEMENTS,
            );
            let mut allowed = workspace.project().allow_waits;
            if ui.checkbox(&mut allowed, "Allow waits").changed() {
                workspace.commands.push(Command::AllowWaits);
            }
            if ui.link("Time and memory limits…").clicked() {
                workspace.commands.push(Command::Settings);
            }
        }
    }

    fn show_suggestion(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let mut accepted = false;
        match self.suggestion(workspace).cloned() {
            Some(Synthesis::Solved(solution)) => {
                let system = &workspace.document.validation().system;
                let drawbacks =
                    (system.as_ref()).map_or_else(Vec::new, |it| solution.drawbacks(it));
                let noun = crate::words::arrow_noun(!workspace.project().hosts.is_empty());
                let arrows = counted(solution.extra_arrows().len(), &format!("more {noun}"));
                let tone = match drawbacks[..] {
                    [] => Tone::Accent,
                    _ => Tone::Warning,
                };
                accepted = verdict::card(ui, tone, &format!("{arrows} would do it"), |ui| {
                    suggestion(ui, workspace, &solution, &drawbacks)
                })
            }
            Some(Synthesis::Impossible) => widgets::aside(
                ui,
                "Arrows alone will not do: there is no solution even if everyone informs everyone.",
            ),
            Some(Synthesis::Unknown(stop)) => {
                widgets::aside(ui, format!("No arrows are suggested, because {stop}."))
            }
            None => {}
        }
        if accepted {
            self.accept_suggestion(workspace);
        }
    }

    /// From right to left: the button that stops the work, and how far it has come.
    pub fn show_progress(&mut self, ui: &mut Ui, workspace: &Workspace) {
        // Most checks after an edit are over before anyone could read about them.
        let Some(running) = &self.running else { return };
        if running.task == Task::Recheck && running.job.elapsed().as_millis() < 300 {
            return ui.ctx().request_repaint_after_secs(0.3);
        }
        let has_answer = self.report(workspace).is_some()
            && matches!(running.task, Task::Synthesise | Task::Offer);
        if ui
            .button(if has_answer { "Stop" } else { "Cancel" })
            .on_hover_text(Command::Cancel.shortcut(ui.ctx()))
            .clicked()
        {
            running.job.cancel();
        }
        running.job.progress(ui);
    }

    pub fn mark(&self, workspace: &Workspace, overlay: &mut Overlay) {
        let diagram = workspace.document.diagram();
        match self.safe_report(workspace) {
            Some(report) => cost::mark(workspace, report, overlay),
            None => overlay.rule_look = RuleLook::Faded,
        }
        if let Some(offer) = self.offer(workspace)
            && self.suggested(workspace).is_none()
        {
            offer.mark(workspace, overlay);
        }
        let arrows = self
            .suggested(workspace)
            .into_iter()
            .flat_map(Solution::extra_arrows);
        overlay.ghosts.extend(
            arrows
                .filter_map(|arrow| diagram.ends_of(arrow))
                .map(|(from, to)| (from, to, Tone::Accent)),
        );
    }

    /// For a click on the mark of a transition.
    pub fn explain_mark(&mut self, workspace: &Workspace, part: Part) {
        if let (Part::Transition(c, t), Some(liveness)) = (
            part,
            self.report(workspace)
                .and_then(|report| report.finding.liveness()),
        ) {
            let label = workspace.project().components[c].transitions[t].on.clone();
            self.request = liveness
                .can_die()
                .contains(&label)
                .then_some(Request::LoseInteraction(label));
        }
    }
}

/// Says whether the user accepts.
fn suggestion(
    ui: &mut Ui,
    workspace: &mut Workspace,
    solution: &Solution,
    drawbacks: &[String],
) -> bool {
    widgets::aside(
        ui,
        if solution.proved_fewest() {
            "It is proved that no fewer will do."
        } else {
            "That is the fewest found; fewer may do."
        },
    );
    needs::arrow_rows(ui, workspace, solution);
    kept::share(ui, solution);
    kept::drawbacks(ui, drawbacks);
    let means = crate::words::means(solution.rules().len(), solution.waits().len());
    let noun = crate::words::arrow_noun(!workspace.project().hosts.is_empty());
    let button = widgets::primary(ui, &format!("Accept {noun}s and {means}"));
    ui.add(button).clicked()
}

fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    title: &str,
    value: &mut T,
    choices: &[(T, &str, &str)],
) {
    widgets::from_right(ui, |ui| {
        let current = choices
            .iter()
            .find(|choice| choice.0 == *value)
            .map_or("", |choice| choice.1);
        ComboBox::from_id_salt(title)
            .width(136.0)
            .selected_text(current)
            .show_ui(ui, |ui| {
                for &(choice, name, meaning) in choices {
                    ui.selectable_value(value, choice, name)
                        .on_hover_text(meaning);
                }
            });
        widgets::rest(ui, |ui| {
            ui.add(egui::Label::new(RichText::new(title).size(13.0)).truncate())
        });
    });
}
