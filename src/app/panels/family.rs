//! Families in the model panel: the constants, and what the inspector says of a member.

use egui::{Label, RichText, Ui, vec2};

use crate::app::commands::Command;
use crate::app::family;
use crate::app::widgets::{self, Field, ROW_HEIGHT, labelled};
use crate::app::workspace::Workspace;
use crate::diagram::{Part, Tone};
use crate::model::Element;

/// More than these stand only among the definitions.
const MOST_CONSTANTS: usize = 5;

/// The definitions that are plain numbers, in a project with families.
pub(super) fn constants(ui: &mut Ui, workspace: &mut Workspace) {
    let Some(families) = workspace.document.families().cloned() else {
        return;
    };
    let project = workspace.project();
    let numbers = project
        .definitions
        .iter()
        .enumerate()
        .filter_map(|(d, named)| {
            let written = &families.written.definitions[families.place(Element::Definition(d))];
            let number: i32 = written.is.trim().parse().ok()?;
            written
                .each
                .is_empty()
                .then_some((d, &named.name, i64::from(number)))
        });
    let numbers: Vec<_> = numbers.take(MOST_CONSTANTS).collect();
    if numbers.is_empty() {
        return;
    }
    widgets::section(ui, "Constants");
    for (d, name, number) in numbers {
        let changed = ui.push_id(name, |ui| {
            widgets::from_right(ui, |ui| stepper(ui, name, number))
        });
        if let Some(value) = changed.inner {
            family::set_constant(workspace, d, value);
        }
    }
    ui.add_space(4.0);
}

fn stepper(ui: &mut Ui, name: &str, number: i64) -> Option<String> {
    let more = widgets::icon(ui, "+", &format!("Raise {name}")).clicked();
    let problem = |text: &str| {
        text.trim()
            .parse::<i32>()
            .is_err()
            .then(|| "Give a whole number.".to_owned())
    };
    let (title, shown) = (format!("Value of {name}"), number.to_string());
    let field = Field::new(&title, &shown)
        .code()
        .centred()
        .replaced_whole()
        .refuse(&problem);
    let size = vec2(70.0, ROW_HEIGHT);
    let typed = ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
        field.show(ui)
    });
    let fewer = widgets::icon(ui, "−", &format!("Lower {name}")).clicked();
    widgets::rest(ui, |ui| {
        ui.add(Label::new(RichText::new(name).monospace()).truncate())
    });
    let stepped = (more != fewer).then(|| (number + if more { 1 } else { -1 }).to_string());
    typed.inner.text.or(stepped)
}

/// Above the inspector's fields, if they belong to a member.
pub(super) fn membership(ui: &mut Ui, workspace: &mut Workspace) {
    let (Some(members), Some(families)) = (
        family::at_hand(workspace),
        workspace.document.families().cloned(),
    ) else {
        return;
    };
    let part = workspace.selected();
    if members.len() > 1 && !matches!(part, Some(Part::Group(_))) {
        let card = widgets::card(ui, Tone::Accent).inner_margin(6);
        let text = RichText::new(format!("A change reaches all {} members.", members.len()));
        let shown = card.show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.add(Label::new(text.size(13.0)).truncate());
        });
        let name = &families.template(members.start).name;
        shown
            .response
            .on_hover_text(format!("It is a member of the family {name}"));
    }
    if let Some(Part::Component(_)) = part {
        ui.horizontal(|ui| {
            for (command, title) in [
                (Command::TakeOut, "Take out"),
                (Command::FoldFamily, "Fold into a stack"),
            ] {
                if ui.button(title).on_hover_text(command.title()).clicked() {
                    workspace.commands.push(command);
                }
            }
        });
    }
    if let Some(Part::Component(_) | Part::Group(_)) = part {
        clause(ui, workspace, members.start);
    }
}

/// The field for the clause of component `c`, if it is written with one.
pub(super) fn clause(ui: &mut Ui, workspace: &mut Workspace, c: usize) -> Option<()> {
    let families = workspace.document.families()?.clone();
    workspace.project().components.get(c)?;
    let each = Some(&families.template(c).each).filter(|each| !each.is_empty())?;
    let problem = |text: &str| match text.trim() {
        "" => Some("To part from the family, take the member out.".to_owned()),
        text => families.clause_problem(text),
    };
    let text = labelled(ui, "For", |ui| {
        Field::new("Members", each).code().refuse(&problem).show(ui)
    })
    .text?;
    let place = families.place(Element::Component(c));
    let mut changed = families.written.clone();
    changed.components[place].each.clone_from(&text);
    if let Some(cause) = families.loss_in(&changed) {
        workspace.notices.post(
            Tone::Warning,
            format!("The members stay as they are: {cause}."),
        );
        return None;
    }
    workspace.selection.clear();
    workspace.rewrite("Change members", |written| {
        written.components[place].each = text
    });
    Some(())
}

/// Whether a member's label is its own, shared by all, or a neighbour's.
pub(super) fn label_reach(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (c, t): (usize, usize),
) -> Option<()> {
    let families = workspace.document.families()?.clone();
    families.members(c)?;
    let (element, place) = (
        Element::transition(c, t),
        families.place(Element::Component(c)),
    );
    let index = families.place(element);
    let label = &families.template(c).transitions.get(index)?.on;
    let choices = families.label_choices(c, label)?;
    let title = |(reach, written): &(_, String)| format!("{reach}: {written}");
    let current = choices.iter().find(|(_, written)| written == label);
    let options = choices.iter().map(|it| (it.1.clone(), title(it)));
    let chosen = widgets::menu(ui, "It is", &current.map_or(label.clone(), title), options)?;
    workspace.rewrite("Edit transition", |written| {
        written.components[place].transitions[index].on = chosen
    });
    Some(())
}
