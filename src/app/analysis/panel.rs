//! The Results panel, the progress in the top bar, and the marks on the diagram.

use egui::{ComboBox, RichText, Ui};

use super::{Analysis, Finding, Request, Task, cost, guide, verdict};
use crate::app::commands::Command;
use crate::app::widgets::{self, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Overlay, Part, RuleLook, Tone};
use crate::synth::{Prefer, Refine, Solution, Synthesis};

const PREFERENCES: [(Prefer, &str, &str); 3] = [
    (
        Prefer::Lively,
        "Keep most alive",
        "As few interactions as possible never fire or can die; then as few rules as possible",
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
            let (project, current) = (workspace.project(), self.report(workspace).is_some());
            let task = self.running.as_ref().map(|running| running.task);
            let mut request = None;
            match (&self.report, task) {
                (Some(report), _) if current => request = verdict::show(ui, report, task),
                (_, Some(task)) => verdict::pending(ui, task),
                (Some(_), None) => verdict::out_of_date(ui, workspace),
                (None, None)
                    if project.rules.is_empty() && self.suggestion(workspace).is_none() =>
                {
                    guide::show(ui, &project)
                }
                (None, None) => {}
            }
            self.show_suggestion(ui, workspace);
            if let Some(report) = self
                .report(workspace)
                .filter(|report| report.finding.is_safe())
            {
                request = request.or(cost::show(ui, workspace, report, task.is_some()));
            }
            self.request = request.or(self.request.take());
            self.show_options(ui, workspace);
            if self.report.is_some() || !project.rules.is_empty() {
                self.table.show(ui, workspace);
                if let Some(request) = self.table.questioned.take() {
                    self.ask(request);
                }
            }
        });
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
            if ui.link("Time and memory limits…").clicked() {
                workspace.commands.push(Command::Settings);
            }
        }
    }

    fn show_suggestion(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let mut accepted = false;
        match self.suggestion(workspace).cloned() {
            Some(Synthesis::Solved(solution)) => {
                accepted = verdict::card(
                    ui,
                    Tone::Accent,
                    &format!(
                        "{} would do it",
                        counted(solution.extra_arrows().len(), "more arrow")
                    ),
                    |ui| offer(ui, workspace, &solution),
                )
            }
            Some(Synthesis::Impossible) => widgets::aside(
                ui,
                "More arrows would not help: there is no solution even if every component informs every other.",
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
        let has_answer = self
            .report(workspace)
            .is_some_and(|report| matches!(report.finding, Finding::Solved(_)))
            && running.task == Task::Synthesise;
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
        match self
            .report(workspace)
            .filter(|report| report.finding.is_safe())
        {
            Some(report) => cost::mark(workspace, report, overlay),
            None => overlay.rule_look = RuleLook::Faded,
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
        if let (Part::Transition(c, t), Some((liveness, _))) = (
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
fn offer(ui: &mut Ui, workspace: &mut Workspace, solution: &Solution) -> bool {
    const MOST_LISTED: usize = 6;
    let arrows = solution.extra_arrows();
    widgets::aside(
        ui,
        if solution.proved_fewest() {
            "It is proved that no fewer will do."
        } else {
            "That is the fewest found; fewer may do."
        },
    );
    for arrow in arrows.iter().take(MOST_LISTED) {
        if ui
            .add(egui::Label::new(format!("{} → {}", arrow.from, arrow.to)).truncate())
            .hovered()
        {
            workspace.pointed = workspace
                .diagram()
                .ends_of(arrow)
                .map(|(from, to)| Pointed::Arrow(from, to));
        }
    }
    if arrows.len() > MOST_LISTED {
        widgets::aside(ui, format!("and {} more", arrows.len() - MOST_LISTED));
    }
    let button = widgets::primary(ui, "Accept arrows and rules");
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
