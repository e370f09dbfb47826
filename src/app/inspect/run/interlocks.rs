//! The moves that the plant offers and an interlock forbids, with the part of it that is false.

use egui::Ui;

use crate::app::inspect::scene::Scene;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::Tone;
use crate::explicit::State;
use crate::model::{Atom, ComponentId, Expr, LabelId};

/// The conjuncts of `expr`, or of its negation, that do not hold.
fn unmet(expr: &Expr<Atom>, wanted: bool, state: &State) -> Vec<Expr<Atom>> {
    let each = |parts: &[Expr<Atom>]| {
        let all = parts.iter().flat_map(|part| unmet(part, wanted, state));
        all.collect()
    };
    match (expr, wanted) {
        _ if state.satisfies(expr) == wanted => Vec::new(),
        (Expr::Not(inner), _) => unmet(inner, !wanted, state),
        (Expr::And(parts), true) | (Expr::Or(parts), false) => each(parts),
        (_, true) => vec![expr.clone()],
        (_, false) => vec![Expr::Not(Box::new(expr.clone()))],
    }
}

/// What keeps a component from offering `label`: its name, and the false parts of its guards.
pub(super) fn objection(scene: &Scene, state: &State, id: ComponentId, label: LabelId) -> String {
    let edges = scene.system.components[id].edges.iter();
    let here = edges.filter(|edge| edge.label == label && edge.from == state.location(id));
    let parts = here.flat_map(|edge| unmet(&edge.guard, true, state));
    let parts = Vec::from_iter(parts.map(|part| scene.system.spell_expr(&part, Some(id))));
    let name = scene.component(id);
    match &parts[..] {
        [] => format!("{name} is at {}", scene.location(state, id)),
        [part] => format!("{name}: {part} is false"),
        _ => format!("{name}: {} are false", parts.join(", ")),
    }
}

/// Says whether it is pointed at.
pub(super) fn row(
    ui: &mut Ui,
    workspace: &Workspace,
    (scene, state): (&Scene, &State),
    label: LabelId,
    interlocks: &[ComponentId],
) -> bool {
    let mut is_pointed = false;
    widgets::lazy_block(ui, ("held", label), |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let name = widgets::toned(ui, Tone::Warning, scene.label(label));
        let name = ui.add(egui::Label::new(name).truncate());
        if let Some(text) = workspace.about(scene.label(label)) {
            name.on_hover_text(text);
        }
        for &id in interlocks {
            widgets::aside(ui, objection(scene, state, id, label));
        }
        is_pointed = ui.ui_contains_pointer();
    });
    is_pointed
}
