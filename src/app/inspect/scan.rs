//! What a scan cycle will do: a dialog with the answers and their runs, and a summary for the export.

use std::sync::Arc;

use egui::{RichText, Ui};

use super::run::Session;
use super::story::{Story, Topic};
use crate::app::commands::Command;
use crate::app::dialogs::{Dialog, Flow, buttons};
use crate::app::job::Pending;
use crate::app::{App, widgets};
use crate::diagram::Tone;
use crate::scan::{Answer, Finding, Outcome, Question, Scan, scan};
use crate::words::counted;

/// More findings than this would make each frame slow.
const MOST_ROWS: usize = 200;

/// Dropping it cancels the work.
pub(in crate::app) struct ScanDialog(Pending<Arc<Scan>>);

impl ScanDialog {
    pub fn new(app: &App) -> Self {
        let revision = app.workspace.document.revision();
        let views = app
            .inspector
            .views
            .as_ref()
            .filter(|views| views.scene.revision == revision);
        if let Some(known) = views.and_then(|views| views.scan.clone()) {
            return Self(Pending::Done(Ok(known)));
        }
        let workspace = &app.workspace;
        let validation = Arc::clone(workspace.document.validation());
        Self(workspace.in_background(move |control| {
            let valid = validation.system.as_ref().zip(validation.controller());
            let (system, controller) = valid.ok_or("The model has errors. Mend them first.")?;
            Ok(Arc::new(scan(system, &controller, control)))
        }))
    }

    /// The answers; until there are some, it shows why not.
    fn poll(&mut self, ui: &mut Ui) -> Option<Arc<Scan>> {
        match self.0.poll() {
            Some(Ok(scan)) => return Some(Arc::clone(scan)),
            Some(Err(cause)) => drop(widgets::signed(ui, Tone::Bad, cause)),
            None => widgets::busy(ui, "Working out what a scan cycle will do…"),
        }
        None
    }

    /// The answers in one line. Returns whether the user asks for the whole dialog.
    pub fn summary(&mut self, ui: &mut Ui) -> bool {
        let Some(scan) = self.poll(ui) else {
            return false;
        };
        let answered = |outcome| (scan.answers().iter()).filter(move |it| it.outcome() == outcome);
        let troubles = answered(Outcome::Yes).map(|answer| title(answer.question()).to_lowercase());
        let open = match answered(Outcome::NotAnswered).count() {
            0 => None,
            count => Some(format!("{} not answered", counted(count, "question"))),
        };
        let remarks = Vec::from_iter(troubles.chain(open));
        if remarks.is_empty() {
            let fine = "Scan cycle: no commands go round, no goal is lost, and no order matters.";
            widgets::signed(ui, Tone::Good, fine);
            return false;
        }
        let row = ui.horizontal_wrapped(|ui| {
            ui.label(widgets::sign(ui, Tone::Warning));
            ui.label(format!("Scan cycle: {}.", remarks.join("; ")));
            ui.link("Show the runs and the advice…").clicked()
        });
        row.inner
    }
}

fn title(question: Question) -> &'static str {
    match question {
        Question::Cycles => "Commands go round",
        Question::CommandsFirst => "Commands get in before events",
        Question::Order => "The order matters",
    }
}

/// Returns the finding whose run is to be played.
fn card<'a>(ui: &mut Ui, answer: &'a Answer) -> Option<&'a Finding> {
    let tone = match answer.outcome() {
        Outcome::No => Tone::Good,
        Outcome::Yes => Tone::Warning,
        Outcome::NotAnswered => Tone::Muted,
    };
    let mut chosen = None;
    widgets::wide_card(ui, tone, |ui| {
        let question = RichText::new(answer.question().to_string());
        widgets::signed(ui, tone, question.size(16.0));
        ui.label(answer.headline());
        let mut row = |ui: &mut Ui, finding: &'a Finding| {
            ui.separator();
            ui.horizontal_top(|ui| {
                let play = ui.add_enabled(finding.run.is_some(), egui::Button::new("Play"));
                if play.on_disabled_hover_text("No run was traced.").clicked() {
                    chosen = Some(finding);
                }
                ui.vertical(|ui| {
                    ui.label(finding.to_string());
                    widgets::aside(ui, finding.advice());
                });
            });
        };
        let [first, rest @ ..] = answer.findings() else {
            return;
        };
        row(ui, first);
        if !rest.is_empty() {
            let header = egui::CollapsingHeader::new(format!("{} more", rest.len()));
            header
                .id_salt(answer.question() as usize)
                .show_unindented(ui, |ui| {
                    let shown = rest.iter().take(MOST_ROWS);
                    shown.for_each(|finding| row(ui, finding));
                    if rest.len() > MOST_ROWS {
                        widgets::aside(ui, "giveway check --scan --json lists them all.");
                    }
                });
        }
    });
    chosen
}

fn play(app: &mut App, question: Question, finding: &Finding) {
    let Some(run) = &finding.run else {
        return;
    };
    let text = format!("{finding} {}\n\n{}", finding.reading(), finding.advice());
    let (title, run) = (title(question), run.clone());
    let story = Story::new(Tone::Warning, title, text, run, Topic::Scan).with_remedy(Command::Scan);
    app.inspector
        .open(&mut app.workspace, |scene| Session::new(scene, story));
}

impl Dialog for ScanDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        let room = ui.ctx().content_rect().size();
        ui.set_width((room.x - 100.0).clamp(360.0, 660.0));
        ui.heading("Scan cycle");
        widgets::aside(
            ui,
            "A PLC fires every command that is enabled and wanted. These warnings change no verdict.",
        );
        let mut chosen = None;
        let scan = self.poll(ui);
        if let Some(scan) = &scan {
            // Another try may get further than one that was cut short.
            let is_whole = scan.answers().iter().all(|it| it.cut_short().is_none());
            if let Some(views) = app
                .inspector
                .views(&app.workspace.document)
                .filter(|_| is_whole)
            {
                views.scan = Some(Arc::clone(scan));
            }
            let height = (room.y - 230.0).max(160.0);
            widgets::up_to(height).show(ui, |ui| {
                for answer in scan.answers() {
                    chosen = card(ui, answer)
                        .map(|it| (answer.question(), it))
                        .or(chosen);
                }
            });
        }
        if let Some((question, finding)) = chosen {
            play(app, question, finding);
        }
        Flow::close_if(buttons(ui, &["Close"], true).is_some() || chosen.is_some())
    }
}
