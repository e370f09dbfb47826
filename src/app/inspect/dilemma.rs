//! A bad move with its escapes, on the diagram and in the panel.

use egui::Ui;

use super::scene::{Scene, ghost, some_of, transition};
use crate::app::widgets;
use crate::diagram::{Mark, Overlay, Part, Tone};
use crate::game::Dilemma;
use crate::model::{ComponentId, LabelId};

/// A large system has hundreds of harmless moves; the nearest say enough.
const MOST_INVISIBLE: usize = 3;

type Unseen = (LabelId, Vec<(ComponentId, ComponentId)>);

/// The escapes that lack the fewest arrows.
fn nearest(dilemma: &Dilemma) -> Vec<&Unseen> {
    let mut escapes: Vec<_> = dilemma.invisible.iter().collect();
    escapes.sort_by_key(|(_, missing)| missing.len());
    escapes.truncate(MOST_INVISIBLE);
    escapes
}

/// The participants of the bad move and of its nearest escape.
pub(super) fn cast(scene: &Scene, dilemma: &Dilemma) -> Vec<ComponentId> {
    let escape = dilemma
        .visible
        .first()
        .or_else(|| nearest(dilemma).first().map(|(escape, _)| escape));
    [dilemma.bad_move]
        .iter()
        .chain(escape)
        .flat_map(|&label| scene.system.participants(label))
        .copied()
        .collect()
}

/// Once the rules have `settled` it, the arrows that it lacks are of no interest.
pub(super) fn mark(scene: &Scene, dilemma: &Dilemma, settled: bool, overlay: &mut Overlay) {
    let mut light = |label: LabelId, sign: char, tone: Tone, note: &str| {
        let parts: Vec<_> = scene.open_edges(&dilemma.state, label).collect();
        overlay.flag(parts.iter().copied().map(transition), Mark { sign, tone });
        // The last participant without a note, so that each move gets one of its own where it can.
        let owners = parts.iter().rev().map(|(id, _)| id.index());
        if let Some(owner) = owners
            .clone()
            .find(|owner| !overlay.notes.contains_key(owner))
            .or(owners.max())
        {
            overlay.say(owner, &format!("{} {note}", scene.label(label)), tone);
        }
    };
    light(dilemma.bad_move, '×', Tone::Bad, "is a bad move");
    for &escape in &dilemma.visible {
        light(escape, '+', Tone::Good, "is an escape");
    }
    let unseen = if settled {
        Vec::new()
    } else {
        nearest(dilemma)
    };
    for (escape, _) in &unseen {
        light(*escape, '?', Tone::Warning, "is an unseen escape");
    }
    for &escape in &dilemma.visible {
        let arrows = scene.system.needed_arrows(dilemma.bad_move, escape);
        let arrows = arrows.map(|(from, to)| Part::Arrow(from.index(), to.index()));
        overlay.light(arrows, Tone::Good);
    }
    let missing: std::collections::BTreeSet<_> =
        unseen.iter().flat_map(|(_, missing)| missing).collect();
    overlay.ghosts.extend(missing.into_iter().map(ghost));
}

pub(super) fn show(ui: &mut Ui, scene: &Scene, dilemma: &Dilemma, settled: bool) {
    let bad = scene.label(dilemma.bad_move);
    let text = format!("{bad} is a bad move here: after it, failure cannot be ruled out.");
    widgets::signed(ui, Tone::Bad, text);
    if !dilemma.visible.is_empty() {
        let escapes = scene.labels(&dilemma.visible);
        widgets::signed(
            ui,
            Tone::Good,
            format!("Escapes that it can see: {escapes}."),
        );
    }
    if settled {
        return;
    }
    for (escape, missing) in nearest(dilemma) {
        let escape = scene.label(*escape);
        let arrows = some_of(missing.iter().map(|&arrow| scene.link(arrow)));
        let noun = scene.system.arrow_noun();
        let text = match missing.len() {
            0 => format!("{escape} is safe, but no rule may put it above {bad}."),
            1 => format!("It cannot see the escape {escape}, for lack of the {noun} {arrows}."),
            _ => format!("It cannot see the escape {escape}, for lack of the {noun}s {arrows}."),
        };
        widgets::signed(ui, Tone::Warning, text);
    }
    if dilemma.invisible.len() > MOST_INVISIBLE {
        let more = widgets::counted(dilemma.invisible.len() - MOST_INVISIBLE, "more escape");
        widgets::aside(ui, format!("{more} cannot be seen either."));
    }
}
