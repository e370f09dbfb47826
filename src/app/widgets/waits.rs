//! Waits: set out for reading, and written by hand on one line or in a form with their named parts.

use egui::{Label, Response, RichText, Sense, Ui};

use super::{Field, Focus, Language, aside, definition_rows, labelled, signed};
use crate::app::document::Version;
use crate::app::edit::{self, clean_name};
use crate::app::workspace::Workspace;
use crate::diagram::{Tone, components_read};
use crate::model::resolver::{Scope, Wanted};
use crate::model::{Says, Wait, WaitLine};

/// A line of a wait, wrapped so that it leaves `spare` room on its right.
pub(crate) fn wait_line(ui: &mut Ui, line: &WaitLine, spare: f32) -> Response {
    const INDENT: i8 = 8;
    const MARGIN: i8 = 22;
    let word = line.says.margin();
    let margin = egui::Margin {
        left: INDENT + word.map_or(0, |_| MARGIN),
        right: spare as i8,
        top: 4,
        bottom: 3,
    };
    let text = match line.says {
        Says::Part => RichText::new(&line.text).size(13.0).weak(),
        _ => RichText::new(&line.text),
    };
    let label = Label::new(text).wrap().sense(Sense::click());
    let frame = egui::Frame::NONE.inner_margin(margin);
    let response = frame.show(ui, |ui| ui.add(label)).inner;
    ui.painter().text(
        response.rect.left_top() - egui::vec2(6.0, 0.0),
        egui::Align2::RIGHT_TOP,
        word.unwrap_or_default(),
        egui::TextStyle::Body.resolve(ui.style()),
        ui.visuals().weak_text_color(),
    );
    response
}

/// Edits `wait` as `start waits while B.n == 3`, or takes a new one.
pub(crate) fn wait_field(
    ui: &mut Ui,
    workspace: &Workspace,
    title: &str,
    wait: Option<&Wait>,
    take_focus: bool,
) -> (Option<Wait>, Focus) {
    let language = Language::new(
        workspace.document.project(),
        &workspace.document.diagram().network,
    );
    let text = wait.map(Wait::to_string).unwrap_or_default();
    let complete = |before: &str| language.complete_wait(before);
    let problem = |text: &str| language.wait(text, wait).err();
    let hint = format!("{title}: label waits while …");
    let typed = Field::new(title, &text)
        .hint(&hint)
        .complete(&complete)
        .refuse(&problem)
        .take_focus(take_focus)
        .show(ui);
    (
        typed.text.and_then(|text| language.wait(&text, wait).ok()),
        typed.focus,
    )
}

/// A stored wait. Changes join `step` if they can.
pub(crate) fn wait_form(
    ui: &mut Ui,
    workspace: &mut Workspace,
    w: usize,
    step: Option<Version>,
    take_focus: bool,
) -> Focus {
    const STEP: &str = "Edit wait";
    let project = workspace.project();
    let diagram = workspace.diagram();
    let Some(wait) = project.waits.get(w) else {
        return Focus::Elsewhere;
    };
    let language = Language::new(&project, &diagram.network);
    let by = diagram.network.index_of(&wait.by);

    let labels = |_: &str| {
        let own = by.into_iter().flat_map(|c| project.components[c].labels());
        let controllable: std::collections::BTreeSet<_> = own
            .filter(|label| !project.uncontrollable.contains(label))
            .collect();
        controllable.into_iter().cloned().collect()
    };
    let problem = |typed: &str| language.holding_problem(by, &clean_name(typed));
    let label = labelled(ui, "Holds", |ui| {
        Field::new("Holds", &wait.on)
            .complete(&labels)
            .refuse(&problem)
            .show(ui)
    });
    if let Some(text) = &label.text {
        workspace.grow(step, STEP, |project| project.waits[w].on = clean_name(text));
    }

    let names = |before: &str| language.complete(Scope::Wait(w), before);
    let problem = |text: &str| language.problem(Scope::Wait(w), text, Wanted::Truth);
    let field = Field::new("While", &wait.condition)
        .code()
        .rows(2)
        .hint("For example: Buffer.n == 3")
        .complete(&names)
        .check(&problem);
    let condition = labelled(ui, "While", |ui| field.take_focus(take_focus).show(ui));
    if let Some(text) = condition.text {
        workspace.grow(step, STEP, |project| project.waits[w].condition = text);
    }

    let mut focus = label.focus.or(condition.focus);
    if !wait.parts.is_empty() {
        aside(ui, "where");
        super::up_to(200.0).show(ui, |ui| {
            focus = focus.or(definition_rows(ui, workspace, Some(w), &mut None));
        });
    }
    lacking_arrows(ui, workspace, w);
    focus
}

/// Offers the arrows without which the wait cannot be deployed.
fn lacking_arrows(ui: &mut Ui, workspace: &mut Workspace, w: usize) -> Option<()> {
    let diagram = workspace.diagram();
    let links = diagram.network.waits.get(w)?;
    let by = links.by?;
    let mut unheard = components_read(&links.reads);
    unheard.retain(|&from| !diagram.network.informs(from, by));
    unheard.first()?;
    let [own, names] = [&[by], &unheard[..]].map(|it| diagram.names(it));
    signed(ui, Tone::Bad, format!("{own} does not hear from {names}."));
    if ui
        .button(if unheard.len() == 1 {
            "Add the arrow"
        } else {
            "Add the arrows"
        })
        .clicked()
    {
        workspace.edit("Add arrow", |project| {
            unheard
                .iter()
                .for_each(|&from| edit::set_arrow(project, from, by, true))
        });
    }
    Some(())
}
