//! The fields that edit the model, shared by the canvas and the panels. Where one takes a `step`, its
//! change joins that step if it can.

use std::collections::BTreeSet;

use egui::{Align, Layout, RichText, Ui, vec2};

use super::field::{Field, Focus};
use super::language::Language;
use crate::app::document::Version;
use crate::app::edit::{
    self, Symbol, bare_names_in, clean_name, name_problem, parse_declaration, parse_update,
};
use crate::app::workspace::Workspace;
use crate::diagram::{declaration, format_update};
use crate::model::family::has_quantifier;
use crate::model::names::{KEYWORDS, is_digits};
use crate::model::resolver::{Scope, Wanted};
use crate::model::{Element, Priority, Project, Variable};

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

/// A row with a menu of options. Returns the one that was clicked.
pub(crate) fn menu<T, S: AsRef<str>>(
    ui: &mut Ui,
    caption: &str,
    current: &str,
    options: impl IntoIterator<Item = (T, S)>,
) -> Option<T> {
    labelled(ui, caption, |ui| {
        let menu = egui::ComboBox::from_id_salt(caption).selected_text(current);
        let shown = menu
            .width(ui.available_width())
            .truncate()
            .show_ui(ui, |ui| {
                let mut is_clicked =
                    |title: &str| ui.selectable_label(title == current, title).clicked();
                let clicked = options.into_iter().filter(|it| is_clicked(it.1.as_ref()));
                clicked.last().map(|(option, _)| option)
            });
        shown.inner?
    })
}

/// Renames `symbol`. `dress` adjusts the field.
pub(crate) fn name_field(
    ui: &mut Ui,
    workspace: &mut Workspace,
    symbol: &Symbol,
    title: &str,
    step: Option<Version>,
    dress: impl FnOnce(Field<'_>) -> Field<'_>,
) -> Focus {
    let project = workspace.project();
    let problem = |typed: &str| name_problem(&project, Some(symbol), &symbol.clean(typed));
    let name = symbol.name(&project).map_or("", String::as_str);
    let typed = dress(Field::new(title, name).refuse(&problem)).show(ui);
    if let Some(text) = typed.text {
        workspace.amend(step, "Rename", |project| {
            edit::rename(project, symbol, &symbol.clean(&text))
        });
    }
    typed.focus
}

/// A variable, as `ready = false` or `n: 0..3 = 0`.
pub(crate) fn declaration_field(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (c, v): (usize, usize),
    step: Option<Version>,
    take_focus: bool,
) -> Focus {
    let project = workspace.project();
    let Some(old) = project.components.get(c).and_then(|c| c.variables.get(v)) else {
        return Focus::Elsewhere;
    };
    let problem = |text: &str| match parse_declaration(text, old) {
        Ok(variable) => name_problem(&project, Some(&Symbol::Variable(c, v)), &variable.name),
        Err(problem) => Some(problem),
    };
    let shown = declaration(old);
    let typed = Field::new("Variable", &shown)
        .code()
        .hint("n: 0..3 = 0")
        .refuse(&problem)
        .take_focus(take_focus)
        .show(ui);
    if let Some(variable) = typed
        .text
        .and_then(|text| parse_declaration(&text, old).ok())
    {
        workspace.amend(step, "Edit variable", |project| {
            edit::redeclare(project, c, v, variable)
        });
    }
    typed.focus
}

pub(crate) fn note_field(
    ui: &mut Ui,
    workspace: &mut Workspace,
    n: usize,
    step: Option<Version>,
    take_focus: bool,
) -> Focus {
    let project = workspace.project();
    let Some(note) = project.layout.notes.get(n) else {
        return Focus::Elsewhere;
    };
    let typed = Field::new("Note", &note.text)
        .hint("Shift+Enter starts a new line")
        .rows(3)
        .take_focus(take_focus)
        .show(ui);
    if let Some(text) = typed.text {
        workspace.amend(step, "Edit note", |project| {
            project.layout.notes[n].text = text
        });
    }
    typed.focus
}

/// Edits `rule` as `low < high`, or takes a new one.
pub(crate) fn rule_field(
    ui: &mut Ui,
    workspace: &Workspace,
    title: &str,
    rule: Option<&Priority>,
    take_focus: bool,
) -> (Option<Priority>, Focus) {
    let language = Language::new(
        workspace.document.project(),
        &workspace.document.diagram().network,
    );
    let text = rule.map(Priority::to_string).unwrap_or_default();
    let complete = |before: &str| language.complete_rule(before);
    let problem = |text: &str| language.rule(text).err();
    let hint = format!("{title}: low < high");
    let typed = Field::new(title, &text)
        .hint(&hint)
        .complete(&complete)
        .refuse(&problem)
        .take_focus(take_focus)
        .show(ui);
    (
        typed.text.and_then(|text| language.rule(&text).ok()),
        typed.focus,
    )
}

/// The label, guard and update of a transition.
pub(crate) fn transition_form(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (c, t): (usize, usize),
    step: Option<Version>,
    take_focus: bool,
) -> Focus {
    const STEP: &str = "Edit transition";
    let project = workspace.project();
    let diagram = workspace.diagram();
    let Some(transition) = edit::transition(&project, c, t) else {
        return Focus::Elsewhere;
    };
    let (families, element) = (
        workspace.document.families().cloned(),
        Element::transition(c, t),
    );
    let language = Language::new(&project, &diagram.network).at(families.as_deref(), element);
    // A quantifier is edited as it is written, or it would be spelled out for good.
    let written = families
        .as_ref()
        .and_then(|all| all.template(c).transitions.get(all.place(element)));
    let written = written
        .map(|t| &t.guard)
        .filter(|guard| has_quantifier(guard));

    let labels = |before: &str| {
        let others = language.labels().into_iter();
        others
            .filter(|label| before.is_empty() && *label != transition.on)
            .collect()
    };
    let bad_name = |typed: &str| name_problem(&project, None, &clean_name(typed));
    let field = Field::new("Label", &transition.on)
        .complete(&labels)
        .refuse(&bad_name)
        .take_focus(take_focus);
    let label = labelled(ui, "Label", |ui| field.show(ui));
    if let Some(text) = &label.text {
        workspace.relabel(step, (c, t), &clean_name(text));
    }

    let names = |before: &str| language.complete(Scope::Component(c), before);
    let problem = |text: &str| language.problem(Scope::Component(c), text, Wanted::Truth);
    let field = Field::new("Guard", written.unwrap_or(&transition.guard))
        .code()
        .hint("optional: n > 0 & Other@idle")
        .complete(&names)
        .check(&problem);
    let guard = labelled(ui, "Guard", |ui| field.show(ui));
    if let Some(text) = guard.text {
        workspace.grow(step, STEP, |project| {
            edit::change_transition(project, c, t, |transition| transition.guard = text)
        });
    }

    let shown = format_update(&transition.update);
    let names = |before: &str| language.complete_update(c, before);
    let problem = |text: &str| language.update_problem(c, text);
    let unreadable = |text: &str| parse_update(text).err();
    let field = Field::new("Update", &shown)
        .code()
        .hint("optional: n := n + 1, ready := ?")
        .complete(&names)
        .check(&problem)
        .refuse(&unreadable);
    let update = labelled(ui, "Update", |ui| field.show(ui));
    if let Some(assignments) = update.text.and_then(|text| parse_update(&text).ok()) {
        workspace.grow(step, STEP, |project| {
            edit::change_transition(project, c, t, |transition| transition.update = assignments)
        });
    }

    declare_variables(ui, workspace, (c, t), step, |_| true);
    label.focus.or(guard.focus).or(update.focus)
}

/// A button for each `wanted` variable that a transition uses but its component lacks.
pub(crate) fn declare_variables(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (c, t): (usize, usize),
    step: Option<Version>,
    wanted: impl Fn(&str) -> bool,
) {
    let variables = undeclared(&workspace.project(), c, t).unwrap_or_default();
    for variable in variables
        .into_iter()
        .filter(|variable| wanted(&variable.name))
        .take(3)
    {
        let shown = if variable.range.is_some() {
            declaration(&variable)
        } else {
            variable.name.clone()
        };
        if ui
            .add(egui::Button::new(format!("Add the variable {shown}")).truncate())
            .clicked()
        {
            workspace.grow(step, "Add variable", |project| {
                edit::add_variable(project, c, Some(variable))
            });
        }
    }
}

/// A name that stands beside a number is taken for a counter, with a range to hold that number.
fn undeclared(project: &Project, c: usize, t: usize) -> Option<Vec<Variable>> {
    let component = project.components.get(c)?;
    let transition = component.transitions.get(t)?;
    let updates = transition.update.iter().map(|set| {
        bare_names_in(&set.variable)
            .chain(bare_names_in(&set.value))
            .collect()
    });
    let clauses = transition
        .guard
        .split(['&', '|'])
        .map(|clause| bare_names_in(clause).collect());
    let clauses: Vec<Vec<&str>> = updates.chain(clauses).collect();
    let is_known = |name: &str| {
        KEYWORDS.contains(&name)
            || is_digits(name)
            || component
                .variables
                .iter()
                .any(|variable| variable.name == name)
            || project.definitions.iter().any(|named| named.name == name)
    };
    let names: BTreeSet<&str> = clauses
        .iter()
        .flatten()
        .copied()
        .filter(|name| !is_known(name))
        .collect();
    let declare = |name: &str| {
        let beside = clauses
            .iter()
            .filter(|clause| clause.contains(&name))
            .flatten();
        match beside.filter_map(|word| word.parse::<i32>().ok()).max() {
            Some(largest) => Variable::counter(name, (0, largest.max(3).into()), 0),
            None => Variable::truth(name, false),
        }
    };
    Some(names.into_iter().map(declare).collect())
}
