//! What safe rules cost: the interactions that they lose, and the arrows that they leave idle.

use egui::{Label, RichText, Ui};

use super::{Report, Request};
use crate::app::commands::Command;
use crate::app::edit::{set_arrow, set_listed};
use crate::app::widgets::{self, ROW_HEIGHT, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Mark, Overlay, Part, Tone};
use crate::model::{Controller, LabelId, System};
use crate::verify::closed_order;

/// A longer list starts folded, so that the rules stay in sight.
const LONGEST_OPEN: usize = 10;
const IDLE_ARROW: Mark = Mark::new('−', Tone::Muted);

const OUT_OF_REACH: Mark = Mark::new('○', Tone::Muted);

/// Interactions that are lost in the same way.
struct Loss<'a> {
    title: &'static str,
    mark: Mark,
    labels: Vec<&'a String>,
}

impl Report {
    fn losses(&self) -> [Loss<'_>; 4] {
        let loss = |title, sign, tone, labels: &[LabelId]| Loss {
            title,
            mark: Mark { sign, tone },
            labels: labels
                .iter()
                .map(|&label| &self.system.interactions[label].name)
                .collect(),
        };
        [
            loss("Never fire", '×', Tone::Bad, &self.losses.silent),
            loss("Can die", '†', Tone::Warning, &self.losses.dying),
            loss(
                "Never fire, even without control",
                '×',
                Tone::Muted,
                &self.losses.silent_anyway,
            ),
            loss(
                "Can die, even without control",
                '†',
                Tone::Muted,
                &self.losses.dying_anyway,
            ),
        ]
    }

    /// The interactions that never fire or can die, unless they did so without control.
    pub fn lost_to_the_rules(&self) -> Vec<String> {
        let [silent, dying, ..] = self.losses();
        silent
            .labels
            .into_iter()
            .chain(dying.labels)
            .cloned()
            .collect()
    }
}

fn keep_alive(workspace: &mut Workspace, labels: Vec<String>) {
    workspace.edit("Keep alive", |project| {
        for label in labels {
            set_listed(&mut project.keep_alive, label, true);
        }
    });
    workspace.commands.push(Command::Synthesise);
}

/// The drawn arrows that neither a wait nor a pair in the closure of the rules relies on.
pub(super) fn idle_arrows(system: &System, stored: Controller) -> Vec<(usize, usize)> {
    let Ok(rules) = closed_order(system, &stored.rules) else {
        return Vec::new();
    };
    let idle = system.unneeded_arrows(&Controller { rules, ..stored });
    idle.map(|(from, to)| (from.index(), to.index())).collect()
}

pub(super) fn mark(workspace: &Workspace, report: &Report, overlay: &mut Overlay) {
    let diagram = workspace.document.diagram();
    for loss in report.losses() {
        let parts = loss.labels.iter().flat_map(|it| diagram.transitions_of(it));
        overlay.mark(parts, loss.mark);
    }
    overlay.dimmed.extend(&report.shut_out);
    let idle = report.idle_arrows.iter();
    overlay.mark(idle.map(|&(from, to)| Part::Arrow(from, to)), IDLE_ARROW);
}

pub(super) fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    report: &Report,
    running: bool,
) -> Option<Request> {
    let mut request = None;
    if let Some(with) = report.finding.liveness() {
        if with.can_die().is_empty() {
            widgets::signed(
                ui,
                Tone::Good,
                RichText::new("Every interaction stays alive.").size(13.0),
            );
        }
        for loss in report.losses() {
            list(ui, loss.title, loss.mark, &loss.labels, |ui, labels| {
                for label in labels {
                    widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                        request = lost_row(ui, workspace, label).or(request.take())
                    });
                }
            });
        }
    }
    let lost = report.lost_to_the_rules();
    if lost.len() > 1 && !running {
        let button = ui.button("Keep them all alive");
        if button
            .on_hover_text("Find rules that lose none of these, or prove that there are none")
            .clicked()
        {
            keep_alive(workspace, lost);
        }
    }
    list(
        ui,
        "Out of reach",
        OUT_OF_REACH,
        &report.shut_out,
        |ui, parts| shut_out_rows(ui, workspace, parts),
    );
    if report.finding.liveness().is_none() && !running {
        widgets::aside(ui, "Press F6 to see which interactions stay alive.");
    }
    list(
        ui,
        "Arrows not needed",
        IDLE_ARROW,
        &report.idle_arrows,
        |ui, arrows| idle_rows(ui, workspace, arrows),
    );
    request
}

/// A list that folds, under the mark that its items have on the diagram. An empty one is not shown.
fn list<T>(ui: &mut Ui, title: &str, mark: Mark, items: &[T], rows: impl FnOnce(&mut Ui, &[T])) {
    let count @ 1.. = items.len() else { return };
    let open = count <= LONGEST_OPEN && mark.tone != Tone::Muted;
    let text = widgets::toned(ui, mark.tone, format!("{}  {title}: {count}", mark.sign));
    egui::CollapsingHeader::new(text)
        .id_salt((title, open))
        .default_open(open)
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            rows(ui, items);
        });
}

fn lost_row(ui: &mut Ui, workspace: &mut Workspace, label: &str) -> Option<Request> {
    if ui.rect_contains_pointer(ui.max_rect()) {
        workspace.pointed = Some(Pointed::Label(label.to_owned()));
    }
    widgets::from_right(ui, |ui| {
        let title = widgets::toned(ui, Tone::Accent, "Keep alive").size(13.0);
        let keep = ui.add(widgets::quiet(title));
        if keep
            .on_hover_text("Keep this alive and try again")
            .clicked()
        {
            keep_alive(workspace, vec![label.to_owned()]);
        }
        let row = widgets::rest(ui, |ui| widgets::list_row(ui, false, label, ""));
        row.on_hover_text("Show a run after which it is lost for good")
            .clicked()
            .then(|| Request::LoseInteraction(label.to_owned()))
    })
}

fn shut_out_rows(ui: &mut Ui, workspace: &mut Workspace, parts: &[Part]) {
    widgets::aside(
        ui,
        "Only the controller keeps these out of reach. They are faint on the diagram.",
    );
    let project = workspace.project();
    for &part in parts {
        widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
            let (name, owner) = match part {
                Part::Location(c, l) => (project.components[c].locations[l].clone(), c),
                Part::Transition(c, t) => {
                    let transition = &project.components[c].transitions[t];
                    (format!("{} from {}", transition.on, transition.from), c)
                }
                _ => return,
            };
            let row = widgets::list_row(ui, false, name, &project.components[owner].name);
            workspace.lead_to(&row, part);
        });
    }
}

fn idle_rows(ui: &mut Ui, workspace: &mut Workspace, arrows: &[(usize, usize)]) {
    let diagram = workspace.diagram();
    for &(from, to) in arrows {
        widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
            let name = |c: usize| diagram.components.get(c).map_or("", |shape| shape.name());
            if ui
                .add(Label::new(format!("{} → {}", name(from), name(to))).truncate())
                .hovered()
            {
                workspace.pointed = Some(Pointed::Arrow(from, to));
            }
        });
    }
    if ui
        .button(format!("Delete {}", counted(arrows.len(), "arrow")))
        .clicked()
    {
        workspace.edit("Delete arrows", |project| {
            arrows
                .iter()
                .for_each(|&(from, to)| set_arrow(project, from, to, false))
        });
    }
}
