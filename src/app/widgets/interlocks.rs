//! Interlocks as they are typed, and the texts that describe labels and components.

use egui::Ui;

use super::{Field, Focus, Language};
use crate::app::edit::{self, Sentence};
use crate::app::workspace::Workspace;
use crate::diagram::{Interlock, Part};
use crate::model::resolver::{Scope, Wanted};
use crate::model::{About, Project};

/// Edits `old` as `open needs Gate@shut`, or makes a new one.
pub(crate) fn interlock_field(
    ui: &mut Ui,
    workspace: &mut Workspace,
    old: Option<Interlock>,
    rows: usize,
    take_focus: bool,
) -> Focus {
    let (project, diagram) = (workspace.project(), workspace.diagram());
    if old.is_some_and(|old| !diagram.network.interlocks.contains(&old)) {
        return Focus::Elsewhere;
    }
    let language = Language::new(&project, &diagram.network);
    let text = old.map(|old| old.sentence(&project)).unwrap_or_default();
    let complete = |before: &str| match Sentence::parse(before) {
        Some(sentence) => language.complete(Scope::Project, &sentence.condition),
        None => match before.split_whitespace().count() {
            0 => language.labels(),
            1 => vec!["needs ".to_owned(), "only when ".to_owned()],
            _ => Vec::new(),
        },
    };
    let refusal = |text: &str| read(&language, &project, old, text).err();
    let problem = |text: &str| {
        language.problem(
            Scope::Project,
            &Sentence::parse(text)?.condition,
            Wanted::Truth,
        )
    };
    let typed = Field::new(old.map_or("New interlock", |_| "Interlock"), &text)
        .hint("New interlock, such as: open needs Gate@shut")
        .code()
        .rows(rows)
        .complete(&complete)
        .refuse(&refusal)
        .check(&problem)
        .take_focus(take_focus)
        .show(ui);
    let sentence = (typed.text).and_then(|text| read(&language, &project, old, &text).ok());
    match (sentence, old) {
        (Some(sentence), Some(old)) => workspace.grow(None, "Edit interlock", |project| {
            project.components[old.component].requirement = sentence.requirement;
            edit::change_transition(project, old.component, old.transition, |transition| {
                (transition.on, transition.guard) = (sentence.label, sentence.condition)
            });
        }),
        (Some(sentence), None) => {
            let c = workspace.grow(None, "Add interlock", |project| {
                edit::add_interlock(project, &sentence)
            });
            workspace.selection.clear();
            if edit::exists(&workspace.project(), Part::Component(c)) {
                workspace.select(Part::Component(c));
            }
        }
        (None, _) => {}
    }
    typed.focus
}

/// A condition with an error is kept, as a guard's is.
fn read(
    language: &Language<'_>,
    project: &Project,
    old: Option<Interlock>,
    text: &str,
) -> Result<Sentence, String> {
    let sentence = Sentence::parse(text).filter(|sentence| !sentence.condition.is_empty());
    let sentence = sentence.ok_or("Write it as in `open needs Gate@shut`.")?;
    language.resolver().label(&sentence.label)?;
    let Some(old) = old else {
        return Ok(sentence);
    };
    let component = &project.components[old.component];
    let mut others = component.transitions.iter().enumerate();
    if others.any(|(t, other)| t != old.transition && other.on == sentence.label) {
        Err(format!(
            "`{}` guards `{}` already.",
            component.name, sentence.label
        ))
    } else if component.transitions.len() > 1 && component.requirement != sentence.requirement {
        Err(format!(
            "All the sentences of `{}` are of one kind. Select it and press Q to change them all.",
            component.name
        ))
    } else {
        Ok(sentence)
    }
}

/// What the project says of a label or a component.
pub(crate) fn about_field(ui: &mut Ui, workspace: &mut Workspace, name: &str) {
    let shown = workspace.about(name).unwrap_or_default().to_owned();
    let field = Field::new("About", &shown).hint("What it means, in words");
    let rows = if shown.is_empty() { 1 } else { 2 };
    let Some(text) = super::labelled(ui, "About", |ui| field.rows(rows).show(ui)).text else {
        return;
    };
    workspace.edit("Describe", |project| {
        match project.about.iter().position(|about| about.name == name) {
            Some(at) if text.is_empty() => _ = project.about.remove(at),
            Some(at) => project.about[at].text = text,
            None => project.about.push(About {
                name: name.to_owned(),
                text,
            }),
        }
    });
}
