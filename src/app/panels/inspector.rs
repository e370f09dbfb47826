//! The properties of what is selected, or of the project if nothing is.

use egui::Ui;

use super::{family, hosts, interactions};
use crate::app::commands::Command;
use crate::app::edit::{self, Role, Symbol, clean_name, name_problem};
use crate::app::family::{at_hand, can_repeat};
use crate::app::widgets::{self, Field, labelled};
use crate::app::workspace::Workspace;
use crate::diagram::Part;

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace) {
    family::membership(ui, workspace);
    let selected = workspace.selected();
    // Each part has fields of its own, so that a draft never passes to another.
    ui.push_id(selected, |ui| match selected {
        Some(Part::Component(c)) if workspace.diagram().is_tabled(c) => interlock(ui, workspace, c),
        Some(Part::Component(c)) => component(ui, workspace, c),
        Some(Part::Location(c, l)) => location(ui, workspace, c, l),
        Some(Part::Transition(c, t)) => transition(ui, workspace, c, t),
        Some(Part::Arrow(from, to)) => arrow(ui, workspace, from, to),
        Some(Part::Wait(w)) => wait(ui, workspace, w),
        Some(Part::Group(g)) => group(ui, workspace, g),
        Some(Part::Host(h)) => {
            widgets::section(ui, "Host");
            labelled(ui, "Name", |ui| name(ui, workspace, &Symbol::Host(h)));
            buttons(ui, workspace, &[Command::DissolveHost]);
            hosts::host(ui, workspace, h);
        }
        Some(Part::Note(n)) => {
            widgets::section(ui, "Note");
            widgets::note_field(ui, workspace, n, None, false);
            buttons(ui, workspace, &[Command::Delete]);
        }
        None if workspace.selection.is_empty() => project(ui, workspace),
        None => several(ui, workspace),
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

fn name(ui: &mut Ui, workspace: &mut Workspace, symbol: &Symbol) {
    widgets::name_field(ui, workspace, symbol, "Name", None, |field| field);
}

/// A checkbox for a command that is a switch.
fn switch(ui: &mut Ui, workspace: &mut Workspace, command: Command, mut on: bool) {
    let (title, tip) = match command {
        Command::Requirement => (
            "Requirement",
            "It says what is allowed, not what is possible, and must never stop an uncontrollable interaction",
        ),
        Command::Initial => (
            "Initial",
            "The component may start here. With several such locations, the environment picks one",
        ),
        Command::Final => (
            "Final",
            "The component may end here. A final state must always stay within reach",
        ),
        Command::EveryoneInforms => (command.title(), "As if every arrow were drawn"),
        _ => (command.title(), ""),
    };
    let tip = format!("{tip}   {}", command.shortcut(ui.ctx()));
    if ui.checkbox(&mut on, title).on_hover_text(tip).changed() {
        workspace.commands.push(command);
    }
}

fn project(ui: &mut Ui, workspace: &mut Workspace) {
    let project = workspace.project();
    if !project.hosts.is_empty() {
        hosts::overview(ui, workspace);
        buttons(ui, workspace, &[Command::Place]);
    }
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
    let everyone = project.everyone_informs;
    switch(ui, workspace, Command::EveryoneInforms, everyone);
}

fn interlock(ui: &mut Ui, workspace: &mut Workspace, c: usize) {
    let (project, diagram) = (workspace.project(), workspace.diagram());
    widgets::section(ui, "Interlock");
    for &one in diagram
        .network
        .interlocks
        .iter()
        .filter(|one| one.component == c)
    {
        ui.push_id(one.transition, |ui| {
            widgets::interlock_field(ui, workspace, Some(one), 2, false)
        });
    }
    labelled(ui, "Name", |ui| name(ui, workspace, &Symbol::Component(c)));
    widgets::about_field(ui, workspace, &project.components[c].name);
    hosts::menu(ui, workspace, c);
    buttons(ui, workspace, &[Command::Delete]);
}

fn component(ui: &mut Ui, workspace: &mut Workspace, c: usize) {
    let (project, diagram) = (workspace.project(), workspace.diagram());
    let component = &project.components[c];
    widgets::section(ui, "Component");
    labelled(ui, "Name", |ui| name(ui, workspace, &Symbol::Component(c)));
    widgets::about_field(ui, workspace, &component.name);
    if at_hand(workspace).is_none() {
        // Its clause may have no value.
        family::clause(ui, workspace, c);
    }
    let starts = component.initial.join(", ");
    let locations = component.locations.iter().map(|it| (it.clone(), it));
    if let Some(location) = widgets::menu(ui, "Initial", &starts, locations) {
        workspace.edit("Make initial", |project| {
            project.components[c].initial = vec![location]
        });
    }
    group_menu(ui, workspace, Part::Component(c));
    hosts::menu(ui, workspace, c);
    switch(ui, workspace, Command::Requirement, component.requirement);
    if can_repeat(workspace) {
        buttons(ui, workspace, &[Command::Repeat]);
    }

    widgets::section(ui, "Variables");
    for v in 0..component.variables.len() {
        ui.push_id(v, |ui| {
            widgets::from_right(ui, |ui| {
                if widgets::icon(ui, "🗑", "Delete the variable").clicked() {
                    workspace.remove("Delete variable", |project| {
                        edit::delete_variable(project, c, v)
                    });
                }
                widgets::rest(ui, |ui| {
                    widgets::declaration_field(ui, workspace, (c, v), None, false)
                });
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

/// The group that a component or a group is in, if there are any.
fn group_menu(ui: &mut Ui, workspace: &mut Workspace, part: Part) {
    let project = workspace.project();
    let groups = &project.layout.groups;
    if groups.is_empty() {
        return;
    }
    let nesting = &workspace.diagram().nesting;
    let is_own = |g: usize| {
        nesting
            .ancestors(Part::Group(g))
            .chain([g])
            .any(|outer| Part::Group(outer) == part)
    };
    let title = |group: Option<usize>| group.map_or("No group", |g| groups[g].name.as_str());
    let others = (0..groups.len()).filter(|&g| !is_own(g)).map(Some);
    let options = std::iter::once(None).chain(others).map(|g| (g, title(g)));
    let present = nesting.parent(part);
    if let Some(chosen) = widgets::menu(ui, "In", title(present), options)
        && chosen != present
    {
        workspace
            .selection
            .retain(|part| !matches!(part, Part::Group(_)));
        workspace.edit("Change group", |project| {
            edit::set_group(project, part, chosen)
        });
    }
}

fn group(ui: &mut Ui, workspace: &mut Workspace, g: usize) {
    widgets::section(ui, "Group");
    labelled(ui, "Name", |ui| name(ui, workspace, &Symbol::Group(g)));
    let count = workspace.diagram().nesting.members(g).count();
    group_menu(ui, workspace, Part::Group(g));
    widgets::aside(
        ui,
        format!(
            "It holds {}, and changes no result. Drag a box into the frame to add it.",
            widgets::counted(count, "component")
        ),
    );
    if count > 0 && !workspace.diagram().nesting.is_drawn(Part::Group(g)) {
        widgets::aside(
            ui,
            "It has no frame, because it holds only interlocks, or only a part of a host.",
        );
    }
    buttons(
        ui,
        workspace,
        &[Command::Fold, Command::Ungroup, Command::MakeHost],
    );
}

fn wait(ui: &mut Ui, workspace: &mut Workspace, w: usize) {
    widgets::section(ui, "Wait");
    labelled(ui, "By", |ui| {
        ui.add(egui::Label::new(&workspace.project().waits[w].by).truncate())
    });
    widgets::wait_form(ui, workspace, w, None, false);
    ui.horizontal(|ui| {
        if ui
            .button("Add a part")
            .on_hover_text("A name for a piece of a long condition")
            .clicked()
        {
            workspace.edit("Add a part", |project| {
                edit::add_definition(project, Some(w))
            });
        }
        buttons(ui, workspace, &[Command::Delete]);
    });
}

fn location(ui: &mut Ui, workspace: &mut Workspace, c: usize, l: usize) {
    let project = workspace.project();
    widgets::section(ui, "Location");
    labelled(ui, "Name", |ui| {
        name(ui, workspace, &Symbol::Location(c, l))
    });
    ui.horizontal(|ui| {
        let has = |role: Role| role.is_held(&project, c, l);
        switch(ui, workspace, Command::Initial, has(Role::Initial));
        switch(ui, workspace, Command::Final, has(Role::Final));
    });
    buttons(ui, workspace, &[Command::AddTransition, Command::AddRisk]);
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
    family::label_reach(ui, workspace, (c, t));
    widgets::about_field(ui, workspace, &transition.on);
    let options = || locations.iter().map(|it| (it.clone(), it));
    let from = widgets::menu(ui, "From", &transition.from, options());
    let to = widgets::menu(ui, "To", &transition.to, options());
    if from.is_some() || to.is_some() {
        workspace.edit("Reconnect", |project| {
            edit::change_transition(project, c, t, |it| {
                it.from = from.unwrap_or(transition.from.clone());
                it.to = to.unwrap_or(transition.to.clone());
            })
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
        format!(
            "{informed} learns where {informer} is and what it is ready to do, and so can give way to it, or wait for it."
        ),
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
    if boxes > 1 {
        buttons(ui, workspace, &[Command::Group, Command::MakeHost]);
        if can_repeat(workspace) {
            buttons(ui, workspace, &[Command::Repeat, Command::MakeFamily]);
        }
    }
    buttons(ui, workspace, &[Command::Duplicate, Command::Delete]);
}
