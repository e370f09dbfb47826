//! The state graph: all of it when it is small, and otherwise a neighbourhood that grows on a click.

mod drawing;
mod figures;
mod neighbourhood;
mod widget;

use egui::emath::TSTransform;
use egui::{Pos2, Rect, RichText, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2};

use self::drawing::{Drawing, Look};
use self::neighbourhood::{MOST_STATES, Neighbourhood};
use self::widget::Widget;
use super::scene::Scene;
use super::story::describe;
use crate::app::canvas::paint;
use crate::app::{theme, widgets};
use crate::diagram::{Curve, Line};
use crate::explicit::State;
use crate::game::{Game, Rank, Reason, Standing};

pub(super) struct GraphView {
    graph: Neighbourhood,
    drawn: Option<(Look, Widget, Vec<Pos2>)>,
    hovered: Option<usize>,
    /// The whole graph is kept in view until the user pans or zooms.
    fitting: bool,
}

impl GraphView {
    pub fn new(scene: &Scene, game: &Game, centre: Option<State>) -> Self {
        Self {
            graph: Neighbourhood::new(scene, game, centre),
            drawn: None,
            hovered: None,
            fitting: true,
        }
    }

    pub fn has(&self, state: &State) -> bool {
        self.graph.nodes.contains_key(state)
    }

    /// Returns the state that was clicked.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        game: &Game,
        selected: Option<&State>,
    ) -> Option<State> {
        self.heading(ui, scene, game);
        let room = ui.available_size().max(vec2(50.0, 50.0));
        let selected = selected.and_then(|state| self.graph.nodes.get_index_of(state));
        let look = Look {
            selected,
            hovered: self.hovered,
            palette: theme::palette(ui.ctx()),
            aspect: room.x / room.y,
        };
        let has_news = self.graph.sharpen_ranks(game);
        self.drawn.take_if(|(drawn, ..)| has_news || *drawn != look);
        let (_, widget, positions) = self.drawn.get_or_insert_with(|| {
            let positions = self.graph.positions(look.aspect);
            let drawing = Drawing::new(&self.graph, scene, &positions, look);
            (look, drawing.into_widget(&positions), positions)
        });
        let steered = ui.rect_contains_pointer(ui.available_rect_before_wrap())
            && ui.input(|input| {
                input.pointer.is_decidedly_dragging()
                    || input.zoom_delta() != 1.0
                    || input.smooth_scroll_delta.y != 0.0
            });
        self.fitting &= !steered;
        let (response, to_screen) = widget.show(
            ui,
            self.fitting
                .then(|| Rect::from_points(positions).expand2(vec2(80.0, 40.0))),
        );
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "State graph"));

        let hovered = response
            .hover_pos()
            .and_then(|pointer| widget.state_at(to_screen.inverse() * pointer));
        if std::mem::replace(&mut self.hovered, hovered) != hovered {
            ui.ctx().request_repaint();
        }
        let (index, (state, node)) =
            hovered.and_then(|index| Some((index, self.graph.nodes.get_index(index)?)))?;
        ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
        let mut about = vec![describe(node.standing).1];
        about.extend(self.graph.differences(scene, index));
        let state = response
            .on_hover_text_at_pointer(about.join("\n"))
            .clicked()
            .then(|| state.clone())?;
        self.graph.open(scene, game, index);
        self.drawn = None;
        Some(state)
    }

    fn heading(&mut self, ui: &mut Ui, scene: &Scene, game: &Game) {
        let (shown, all) = (self.graph.count(scene), game.summary.reachable.readable());
        let extent = match shown {
            _ if game.summary.reachable.to_u64() == Some(shown as u64) => {
                format!("All {}", widgets::counted(shown, "state"))
            }
            _ if self.graph.nodes.len() >= MOST_STATES => {
                format!("{shown} of {all} states, which is the most that are shown")
            }
            _ => format!(
                "{shown} of {all} states. Click one with a + to see more, up to {MOST_STATES}"
            ),
        };
        widgets::from_right(ui, |ui| {
            self.fitting |= ui
                .add_enabled(!self.fitting, widgets::quiet("Fit"))
                .clicked();
            widgets::rest(ui, |ui| {
                ui.label("State graph");
                ui.add(egui::Label::new(widgets::fine(extent)).truncate());
            });
        });
        ui.horizontal_wrapped(|ui| legend(ui, scene));
    }
}

fn legend(ui: &mut Ui, scene: &Scene) {
    let (palette, lost) = (theme::palette(ui.ctx()), |steps| Standing::Lost {
        rank: Rank::Exactly(steps),
        reason: Reason::Forced,
    });
    let state = |standing| figures::state(Pos2::ZERO, standing, palette);
    let way = Curve::bent(pos2(-20.0, 0.0), pos2(20.0, 0.0), 0.0);
    let blocked = figures::arrow(way, Line::new(2.4, palette.warning, true));
    let entries = [
        (state(Standing::Safe), "safe"),
        (state(Standing::ErrorPoint), "error point"),
        (
            state(lost(2)),
            "lost, with its layer: the steps left to failure",
        ),
        (state(lost(0)), "failure"),
        (blocked, "blocked"),
    ];
    ui.spacing_mut().item_spacing.x = 3.0;
    let ending = (vec![figures::final_rim(Pos2::ZERO, palette)], "final");
    let ending = scene.system.has_finals().then_some(ending);
    for (shapes, meaning) in entries.into_iter().chain(ending) {
        let (rect, _) = ui.allocate_exact_size(vec2(26.0, 18.0), Sense::hover());
        paint(
            ui.painter(),
            shapes,
            TSTransform::new(rect.center().to_vec2(), 0.62),
        );
        ui.label(RichText::new(meaning).small().weak());
        ui.add_space(6.0);
    }
}
