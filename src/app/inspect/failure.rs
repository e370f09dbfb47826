//! A state on the diagram and, if it is bad, what is wrong with it: who waits for whom, or which parts of a risk hold.

use egui::Ui;
use indexmap::IndexSet;

use super::scene::{Scene, transition};
use crate::app::widgets;
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Mark, Overlay, Part, Tone};
use crate::explicit::{Failure, State, Status, Stepper};
use crate::model::{Atom, ComponentId, Expr, LabelId};

/// More lines than these would hide the box that they are about.
const MOST_WAITS: usize = 3;

/// Shows where each component is and what each variable holds, and explains a failure.
pub(super) fn mark_state(scene: &Scene, state: &State, overlay: &mut Overlay) {
    for (id, component) in scene.system.components.iter_enumerated() {
        overlay
            .current
            .insert((id.index(), state.location(id).index()));
        overlay.values.extend(
            component
                .variables
                .iter()
                .enumerate()
                .map(|(v, &variable)| ((id.index(), v), state.value(variable))),
        );
    }
    let stepper = scene.stepper(false);
    match stepper.failure(state) {
        None => {}
        Some(Failure::Deadlock) => {
            for id in scene.system.components.indices() {
                let wanted = offered(scene, state, id);
                let edges = wanted
                    .iter()
                    .flat_map(|&label| scene.open_edges(state, label))
                    .filter(|&(owner, _)| owner == id);
                overlay
                    .lit
                    .extend(edges.map(|edge| (transition(edge), Tone::Bad)));
                overlay
                    .notes
                    .insert(id.index(), (waiting(scene, &stepper, state, id), Tone::Bad));
            }
        }
        Some(Failure::Risk(risk)) => {
            for atom in culprits(&scene.system.risks[risk].when, state) {
                let owner = scene.system.owner(atom);
                if let Atom::Variable(variable) = atom {
                    let index = scene.system.components[owner]
                        .variables
                        .iter()
                        .position(|&other| other == variable);
                    overlay
                        .lit_variables
                        .extend(index.map(|index| ((owner.index(), index), Tone::Bad)));
                } else {
                    let here = Part::Location(owner.index(), state.location(owner).index());
                    overlay.lit.insert(here, Tone::Bad);
                    overlay.marks.insert(
                        here,
                        Mark {
                            sign: '!',
                            tone: Tone::Bad,
                        },
                    );
                }
                let (note, _) = overlay
                    .notes
                    .entry(owner.index())
                    .or_insert((String::new(), Tone::Bad));
                *note += &format!("{}\n", fact(scene, state, atom));
            }
        }
    }
}

/// Says in the panel what is wrong with a state, if anything is.
pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace, scene: &Scene, state: &State) {
    let stepper = scene.stepper(false);
    match stepper.failure(state) {
        None => {}
        Some(Failure::Deadlock) => {
            widgets::section(ui, "Deadlock: who waits for whom");
            for id in scene.system.components.indices() {
                let text = waiting(scene, &stepper, state, id);
                let height = 20.0 + 16.0 * text.lines().count() as f32;
                widgets::lazy_row(ui, height, |ui| {
                    if ui.rect_contains_pointer(ui.max_rect()) {
                        workspace.pointed = Some(Pointed::Part(Part::Component(id.index())));
                    }
                    ui.vertical(|ui| {
                        ui.spacing_mut().item_spacing.y = 1.0;
                        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                        ui.label(format!(
                            "{} at {}",
                            scene.component(id),
                            scene.system.components[id].locations[state.location(id)]
                        ));
                        text.lines().for_each(|line| {
                            drop(ui.label(egui::RichText::new(line).size(13.0).weak()))
                        });
                    });
                });
            }
        }
        Some(Failure::Risk(risk)) => {
            let risk = &scene.system.risks[risk];
            widgets::section(ui, "A risk holds");
            widgets::signed(ui, Tone::Bad, format!("“{}”, because", risk.name));
            for atom in culprits(&risk.when, state) {
                widgets::aside(ui, fact(scene, state, atom));
            }
        }
    }
}

/// The state as a list, for when the diagram is too small to read.
pub(super) fn list_state(ui: &mut Ui, workspace: &mut Workspace, scene: &Scene, state: &State) {
    egui::CollapsingHeader::new("Locations and variables")
        .default_open(!scene.system.variables.is_empty())
        .show_unindented(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (id, component) in scene.system.components.iter_enumerated() {
                widgets::lazy_row(ui, widgets::ROW_HEIGHT, |ui| {
                    let values = component.variables.iter().map(|&v| {
                        format!(", {} = {}", scene.system.variables[v].name, state.value(v))
                    });
                    let detail = component.locations[state.location(id)].clone()
                        + &values.collect::<String>();
                    let (row, part) = (
                        widgets::list_row(ui, false, &component.name, &detail),
                        Part::Component(id.index()),
                    );
                    if row.hovered() {
                        workspace.pointed = Some(Pointed::Part(part));
                    }
                    if row.clicked() {
                        workspace.reveal([part]);
                    }
                });
            }
        });
}

/// The interactions that a component offers. Loops that change nothing are left out, unless they are all it has.
fn offered(scene: &Scene, state: &State, id: ComponentId) -> IndexSet<LabelId> {
    let edges = scene.system.components[id].edges.iter();
    let open = edges.filter(|edge| edge.from == state.location(id) && state.satisfies(&edge.guard));
    let (loops, moves): (Vec<_>, Vec<_>) =
        open.partition(|edge| edge.to == edge.from && edge.update.is_empty());
    if moves.is_empty() { loops } else { moves }
        .iter()
        .map(|edge| edge.label)
        .collect()
}

/// What a component waits for, and who withholds it: one line for each interaction.
fn waiting(scene: &Scene, stepper: &Stepper<'_>, state: &State, id: ComponentId) -> String {
    let wanted = offered(scene, state, id);
    if wanted.is_empty() {
        let has_exit = scene.system.components[id]
            .edges
            .iter()
            .any(|edge| edge.from == state.location(id));
        return if has_exit {
            "Every guard here is false"
        } else {
            "No transition leaves here"
        }
        .to_owned();
    }
    let line = |&label: &LabelId| match stepper.status(state, label) {
        Status::NotReady(withholding) => Some(format!(
            "Wants {}, withheld by {}",
            scene.label(label),
            scene.components(&withholding)
        )),
        _ => None,
    };
    let more =
        (wanted.len() > MOST_WAITS).then(|| format!("and {} more", wanted.len() - MOST_WAITS));
    wanted
        .iter()
        .take(MOST_WAITS)
        .filter_map(line)
        .chain(more)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The atoms that give an expression its value in `state`.
fn culprits(expr: &Expr<Atom>, state: &State) -> IndexSet<Atom> {
    let (mut atoms, mut pending) = (IndexSet::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        let value = state.satisfies(expr);
        match expr {
            Expr::Constant(_) => {}
            Expr::Atom(atom) => _ = atoms.insert(*atom),
            Expr::Not(inner) => pending.push(inner),
            Expr::And(parts) | Expr::Or(parts) => pending.extend(
                parts
                    .iter()
                    .rev()
                    .filter(|part| state.satisfies(part) == value),
            ),
            Expr::Implies(left, right) => {
                pending.extend((state.satisfies(right) == value).then_some(&**right));
                pending.extend((state.satisfies(left) != value).then_some(&**left));
            }
            Expr::Iff(left, right) => pending.extend([&**right, &**left]),
        }
    }
    atoms
}

fn fact(scene: &Scene, state: &State, atom: Atom) -> String {
    let holds = state.is_true(atom);
    match atom {
        Atom::At(id, at) => format!(
            "{} is {}at {}",
            scene.component(id),
            if holds { "" } else { "not " },
            scene.system.components[id].locations[at]
        ),
        Atom::Variable(_) => format!("{} is {holds}", scene.system.spell_atom(atom)),
    }
}
