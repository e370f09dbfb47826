//! The fields that edit the model, shared by the canvas and the panels.

use std::collections::BTreeSet;

use egui::{Align, Layout, RichText, Ui, vec2};

use super::field::{Field, Focus, Typed};
use super::language::{
    complete_rule, complete_value, guard_problem, parse_rule, rule_problem, update_problem,
};
use crate::app::document::Version;
use crate::app::edit::{self, Symbol, clean_name, name_problem, parse_update};
use crate::app::workspace::Workspace;
use crate::diagram::format_update;
use crate::model::names::KEYWORDS;
use crate::model::syntax::Reference;
use crate::model::{Component, Priority, Project, Transition};

/// A row with a caption on its left.
pub(crate) fn labelled<R>(ui: &mut Ui, caption: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(
            vec2(48.0, super::ROW_HEIGHT),
            Layout::left_to_right(Align::Center),
            |ui| {
                ui.set_min_width(48.0);
                ui.label(RichText::new(caption).size(13.0).weak());
            },
        );
        contents(ui)
    });
    row.inner
}

/// `show` shows the field. The text that comes back is a name that `symbol` can take.
pub(crate) fn name_field(
    project: &Project,
    symbol: &Symbol,
    title: &str,
    show: impl FnOnce(Field<'_>) -> Typed,
) -> Typed {
    let problem = |typed: &str| name_problem(project, Some(symbol), &clean_name(typed));
    let typed =
        show(Field::new(title, symbol.name(project).map_or("", String::as_str)).refuse(&problem));
    Typed {
        text: typed.text.as_deref().map(clean_name),
        ..typed
    }
}

/// Edits `rule` as `low < high`, or takes a new one.
pub(crate) fn rule_field(
    ui: &mut Ui,
    workspace: &Workspace,
    title: &str,
    rule: Option<&Priority>,
    take_focus: bool,
) -> (Option<Priority>, Focus) {
    let (project, diagram, text) = (
        workspace.project(),
        workspace.diagram(),
        rule.map(Priority::to_string).unwrap_or_default(),
    );
    let (complete, problem) = (
        |before: &str| complete_rule(&project, &diagram, before),
        |text: &str| rule_problem(&project, &diagram, text),
    );
    let hint = format!("{title}: low < high");
    let typed = Field::new(title, &text)
        .hint(&hint)
        .complete(&complete)
        .refuse(&problem)
        .take_focus(take_focus)
        .show(ui);
    (
        typed.text.and_then(|text| parse_rule(&text).ok()),
        typed.focus,
    )
}

/// The label, guard and update of a transition. Changes join `step` if they can.
pub(crate) fn transition_form(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (c, t): (usize, usize),
    step: Option<Version>,
    take_focus: bool,
) -> Focus {
    const STEP: &str = "Edit transition";
    let (project, diagram) = (workspace.project(), workspace.diagram());
    let Some((component, transition)) = project
        .components
        .get(c)
        .and_then(|c| Some((c, c.transitions.get(t)?)))
    else {
        return Focus::Elsewhere;
    };

    let labels = |before: &str| {
        diagram
            .network
            .labels()
            .filter(|label| before.is_empty() && *label != transition.on)
            .map(str::to_owned)
            .collect()
    };
    let bad_name = |typed: &str| name_problem(&project, None, &clean_name(typed));
    let label = labelled(ui, "Label", |ui| {
        Field::new("Label", &transition.on)
            .complete(&labels)
            .refuse(&bad_name)
            .take_focus(take_focus)
            .show(ui)
    });
    if let Some(text) = &label.text {
        workspace.amend(step, STEP, |project| {
            edit::set_label(project, c, t, &clean_name(text))
        });
    }

    let (names, problem) = (
        |before: &str| complete_value(component, before),
        |text: &str| guard_problem(component, text),
    );
    let guard = labelled(ui, "Guard", |ui| {
        Field::new("Guard", &transition.guard)
            .code()
            .hint("optional: ready & !done")
            .complete(&names)
            .check(&problem)
            .show(ui)
    });
    if let Some(text) = guard.text {
        workspace.amend(step, STEP, |project| {
            edit::change_transition(project, c, t, |transition| transition.guard = text)
        });
    }

    let (shown, problem, unreadable) = (
        format_update(&transition.update),
        |text: &str| update_problem(component, text),
        |text: &str| parse_update(text).err(),
    );
    let field = Field::new("Update", &shown)
        .code()
        .hint("optional: ready := ?")
        .complete(&names)
        .check(&problem)
        .refuse(&unreadable);
    let update = labelled(ui, "Update", |ui| field.show(ui));
    if let Some(assignments) = update.text.and_then(|text| parse_update(&text).ok()) {
        workspace.amend(step, STEP, |project| {
            edit::change_transition(project, c, t, |transition| transition.update = assignments)
        });
    }

    declare_variables(ui, workspace, (c, t), step, |_| true);
    if [label.focus, guard.focus, update.focus].contains(&Focus::Held) {
        Focus::Held
    } else {
        Focus::Elsewhere
    }
}

/// A button for each `wanted` variable that a transition uses but its component lacks.
pub(crate) fn declare_variables(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (c, t): (usize, usize),
    step: Option<Version>,
    wanted: impl Fn(&&str) -> bool,
) {
    let project = workspace.project();
    let names = project
        .components
        .get(c)
        .and_then(|component| Some(undeclared(component, component.transitions.get(t)?)));
    for name in names.into_iter().flatten().filter(wanted).take(3) {
        if ui
            .add(egui::Button::new(format!("Add the variable {name}")).truncate())
            .clicked()
        {
            workspace.amend(step, "Add variable", |project| {
                edit::add_variable(project, c, Some(name))
            });
        }
    }
}

fn undeclared<'a>(component: &Component, transition: &'a Transition) -> BTreeSet<&'a str> {
    let texts = transition
        .update
        .iter()
        .flat_map(|a| [&a.variable, &a.value])
        .chain([&transition.guard]);
    let names = texts
        .flat_map(|text| edit::references(text))
        .filter_map(|reference| {
            if let Reference::Own(name) = reference {
                Some(name.text)
            } else {
                None
            }
        });
    names
        .filter(|name| {
            !KEYWORDS.contains(name)
                && component
                    .variables
                    .iter()
                    .all(|variable| variable.name != *name)
        })
        .collect()
}
