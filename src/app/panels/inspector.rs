//! The properties of what is selected, or of the project if nothing is.

use egui::Ui;

use super::interactions;
use crate::app::commands::Command;
use crate::app::edit::{self, Symbol, clean_name, name_problem};
use crate::app::widgets::{self, Field, labelled};
use crate::app::workspace::Workspace;
use crate::diagram::Part;

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let selected = workspace.selected();
    // Each part has fields of its own, so that a draft never passes to another.
    ui.push_id(selected, |ui| match selected {
        Some(Part::Component(c)) => component(ui, workspace, c),
        Some(Part::Location(c, l)) => location(ui, workspace, c, l),
        Some(Part::Transition(c, t)) => transition(ui, workspace, c, t),
        Some(Part::Arrow(from, to)) => arrow(ui, workspace, from, to),
        None if workspace.selection.is_empty() => project(ui, workspace),
        _ => several(ui, workspace),
    });
}

fn buttons(ui: &mut Ui, workspace: &mut Workspace, commands: &[Command]) {
    ui.horizontal_wrapped(|ui| {
        for &command in commands {
            if ui.button(command.title()).clicked() {
                workspace.commands.push(command);
            }
        }
    });
}

pub(super) fn name(ui: &mut Ui, workspace: &mut Workspace, symbol: &Symbol) {
    if let Some(name) =
        widgets::name_field(&workspace.project(), symbol, "Name", |field| field.show(ui)).text
    {
        workspace.edit("Rename", |project| edit::rename(project, symbol, &name));
    }
}

fn project(ui: &mut Ui, workspace: &mut Workspace) {
    let project = workspace.project();
    widgets::section(ui, "Project");
    if let Some(name) = Field::new("Project name", &project.name)
        .hint("Name")
        .show(ui)
        .text
    {
        workspace.edit("Rename", |project| project.name = name);
    }
    if let Some(text) = Field::new("Description", &project.description)
        .hint("Description")
        .rows(3)
        .show(ui)
        .text
    {
        workspace.edit("Describe", |project| project.description = text);
    }
    let counts = [
        (project.components.len(), "component"),
        (workspace.diagram().network.labels().len(), "interaction"),
        (project.informs.len(), "arrow"),
    ];
    widgets::aside(
        ui,
        counts
            .map(|(count, noun)| widgets::counted(count, noun))
            .join(" · "),
    );
}

fn component(ui: &mut Ui, workspace: &mut Workspace, c: usize) {
    let (project, diagram) = (workspace.project(), workspace.diagram());
    let component = &project.components[c];
    widgets::section(ui, "Component");
    labelled(ui, "Name", |ui| name(ui, workspace, &Symbol::Component(c)));
    if let Some(location) = labelled(ui, "Initial", |ui| {
        location_menu(
            ui,
            "initial",
            &component.locations,
            &component.initial.join(", "),
        )
    }) {
        workspace.edit("Make initial", |project| {
            project.components[c].initial = vec![location]
        });
    }

    widgets::section(ui, "Variables");
    for (v, variable) in component.variables.iter().enumerate() {
        ui.push_id(v, |ui| {
            widgets::from_right(ui, |ui| {
                if widgets::icon(ui, "🗑", "Delete the variable").clicked() {
                    workspace.remove("Delete variable", |project| {
                        edit::delete_variable(project, c, v)
                    });
                }
                let mut initial = variable.initial == crate::model::Initial::Truth(true);
                if ui.checkbox(&mut initial, "starts true").changed() {
                    workspace.edit("Set initial value", |project| {
                        project.components[c].variables[v].initial =
                            crate::model::Initial::Truth(initial)
                    });
                }
                widgets::rest(ui, |ui| name(ui, workspace, &Symbol::Variable(c, v)));
            });
        });
    }
    buttons(ui, workspace, &[Command::AddVariable]);

    widgets::section(ui, "Blocks");
    let labels = |_: &str| diagram.network.labels().map(str::to_owned).collect();
    let list = |text: &str| -> Vec<String> {
        text.split(',')
            .map(clean_name)
            .filter(|label| !label.is_empty())
            .collect()
    };
    let (shown, problem) = (component.blocks.join(", "), |text: &str| {
        list(text)
            .iter()
            .find_map(|label| name_problem(&project, None, label))
    });
    let field = Field::new("Blocks", &shown)
        .hint("Labels that it shares but never offers")
        .complete(&labels)
        .refuse(&problem);
    if let Some(text) = field.show(ui).text {
        workspace.edit("Edit blocks", |project| {
            project.components[c].blocks = list(&text)
        });
    }
}

/// The location that was chosen, if one was.
fn location_menu(ui: &mut Ui, id: &str, locations: &[String], current: &str) -> Option<String> {
    let menu = egui::ComboBox::from_id_salt(id)
        .selected_text(current)
        .width(ui.available_width())
        .truncate();
    let chosen = menu.show_ui(ui, |ui| {
        locations.iter().fold(None, |chosen, name| {
            ui.selectable_label(name == current, name)
                .clicked()
                .then_some(name)
                .or(chosen)
        })
    });
    chosen.inner.flatten().cloned()
}

fn location(ui: &mut Ui, workspace: &mut Workspace, c: usize, l: usize) {
    let project = workspace.project();
    let component = &project.components[c];
    widgets::section(ui, "Location");
    labelled(ui, "Name", |ui| {
        name(ui, workspace, &Symbol::Location(c, l))
    });
    if component.initial.contains(&component.locations[l]) {
        widgets::aside(ui, format!("{} starts here.", component.name));
        buttons(ui, workspace, &[Command::AddRisk]);
    } else {
        buttons(ui, workspace, &[Command::MakeInitial, Command::AddRisk]);
    }
    widgets::aside(
        ui,
        "For a risk across components, Shift-click a location in each of them first.",
    );
}

fn transition(ui: &mut Ui, workspace: &mut Workspace, c: usize, t: usize) {
    let project = workspace.project();
    let (locations, transition) = (
        &project.components[c].locations,
        &project.components[c].transitions[t],
    );
    widgets::section(ui, "Transition");
    widgets::transition_form(ui, workspace, (c, t), None, false);
    if let Some(from) = labelled(ui, "From", |ui| {
        location_menu(ui, "from", locations, &transition.from)
    }) {
        workspace.edit("Reconnect", |project| {
            edit::change_transition(project, c, t, |transition| transition.from = from)
        });
    }
    if let Some(to) = labelled(ui, "To", |ui| {
        location_menu(ui, "to", locations, &transition.to)
    }) {
        workspace.edit("Reconnect", |project| {
            edit::change_transition(project, c, t, |transition| transition.to = to)
        });
    }
    ui.horizontal(|ui| interactions::flags(ui, workspace, &transition.on));
    widgets::aside(
        ui,
        interactions::summary(&workspace.diagram(), &transition.on),
    );
}

fn arrow(ui: &mut Ui, workspace: &mut Workspace, from: usize, to: usize) {
    let (project, diagram) = (workspace.project(), workspace.diagram());
    let (informer, informed) = (&project.components[from].name, &project.components[to].name);
    widgets::section(ui, "Arrow");
    ui.label(format!("{informer} informs {informed}"));
    widgets::aside(
        ui,
        format!("{informed} learns what {informer} is ready to do, and so can give way to it."),
    );
    if diagram.network.implies(from, to) {
        widgets::aside(ui, "It would be implied even if it were not drawn.");
    }
    ui.horizontal(|ui| {
        for (title, keep) in [("Reverse", false), ("Both ways", true)] {
            if ui
                .add_enabled(
                    !diagram.network.drawn.contains(&(to, from)),
                    egui::Button::new(title),
                )
                .clicked()
            {
                workspace.edit("Change arrow", |project| {
                    [(from, to, keep), (to, from, true)]
                        .map(|(a, b, drawn)| edit::set_arrow(project, a, b, drawn))
                });
                workspace.select(Part::Arrow(to, from));
            }
        }
        buttons(ui, workspace, &[Command::Delete]);
    });
}

fn several(ui: &mut Ui, workspace: &mut Workspace) {
    let count = |kind: fn(&&Part) -> bool| workspace.selection.iter().filter(kind).count();
    let (locations, boxes) = (
        count(|part| matches!(part, Part::Location(..))),
        count(|part| matches!(part, Part::Component(_))),
    );
    widgets::section(ui, &format!("{} selected", workspace.selection.len()));
    if locations > 0 {
        let button = widgets::primary(ui, "Make this a risk");
        if ui
            .add(button)
            .on_hover_text("The components must never be at these locations together   R")
            .clicked()
        {
            workspace.commands.push(Command::AddRisk);
        }
    }
    if locations + boxes > 1 {
        buttons(ui, workspace, &[Command::AlignRow, Command::AlignColumn]);
    }
    buttons(ui, workspace, &[Command::Duplicate, Command::Delete]);
}
