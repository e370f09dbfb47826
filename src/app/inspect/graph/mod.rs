//! The state graph: all of it when it is small, and otherwise a neighbourhood that grows on a click.

mod figures;
mod neighbourhood;
mod widget;

use egui::emath::TSTransform;
use egui::{Pos2, Rect, RichText, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2};

use self::figures::RADIUS;
use self::neighbourhood::{Link, MOST_STATES, Neighbourhood};
use self::widget::{Figure, Widget};
use super::game::describe;
use super::scene::Scene;
use crate::app::canvas::paint;
use crate::app::{theme, widgets};
use crate::diagram::{Line, Palette};
use crate::explicit::State;
use crate::game::{Game, Reason, Standing};

/// With more links than these, only those of the state in focus are labelled.
const MOST_LABELLED: usize = 45;

/// All that the figures depend on, apart from the neighbourhood.
#[derive(Clone, Copy, PartialEq)]
struct Look {
    selected: Option<usize>,
    hovered: Option<usize>,
    palette: &'static Palette,
    aspect: f32,
}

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
        self.heading(ui, game);
        let room = ui.available_size().max(vec2(50.0, 50.0));
        let selected = selected.and_then(|state| self.graph.nodes.get_index_of(state));
        let look = Look {
            selected,
            hovered: self.hovered,
            palette: theme::palette(ui.ctx()),
            aspect: room.x / room.y,
        };
        self.drawn.take_if(|(drawn, ..)| *drawn != look);
        let (_, widget, positions) = self.drawn.get_or_insert_with(|| {
            let positions = self.graph.positions(look.aspect);
            (look, draw(&self.graph, scene, &positions, look), positions)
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
                .then(|| Rect::from_points(positions).expand2(vec2(60.0, 32.0))),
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
        let state = response
            .on_hover_text_at_pointer(describe(node.standing).1)
            .clicked()
            .then(|| state.clone())?;
        self.graph.open(scene, game, index);
        self.drawn = None;
        Some(state)
    }

    fn heading(&mut self, ui: &mut Ui, game: &Game) {
        let (shown, all) = (self.graph.nodes.len(), game.summary.reachable.readable());
        let extent = match shown {
            _ if game.summary.reachable.to_u64() == Some(shown as u64) => {
                format!("All {}", widgets::counted(shown, "state"))
            }
            MOST_STATES => format!("{shown} of {all} states, which is the most that are shown"),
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
                ui.add(egui::Label::new(RichText::new(extent).size(13.0).weak()).truncate());
            });
        });
        ui.horizontal_wrapped(legend);
    }
}

fn legend(ui: &mut Ui) {
    let (palette, lost) = (theme::palette(ui.ctx()), |rank| Standing::Lost {
        rank,
        reason: Reason::Forced,
    });
    let state = |standing| figures::state(Pos2::ZERO, standing, palette);
    let blocked = Line {
        width: 2.4,
        colour: palette.warning,
        dashed: true,
    };
    let entries = [
        (state(Standing::Safe), "safe"),
        (state(Standing::ErrorPoint), "error point"),
        (state(lost(2)), "lost, with its layer"),
        (state(lost(0)), "bad"),
        (
            figures::arrow(
                crate::diagram::Curve::bent(pos2(-20.0, 0.0), pos2(20.0, 0.0), 0.0),
                blocked,
            ),
            "blocked by a rule",
        ),
    ];
    ui.spacing_mut().item_spacing.x = 3.0;
    for (shapes, meaning) in entries {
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

fn draw(
    graph: &Neighbourhood,
    scene: &Scene,
    positions: &[Pos2],
    Look {
        selected,
        hovered,
        palette,
        ..
    }: Look,
) -> Widget {
    let initial = State::initial(&scene.system);
    let mut states: Vec<_> = (graph.nodes.iter().zip(positions).enumerate())
        .map(|(index, ((state, node), &at))| {
            let mut shapes =
                Vec::from_iter((selected == Some(index)).then(|| figures::halo(at, palette)));
            shapes.extend(figures::state(at, node.standing, palette));
            shapes.extend(
                (!node.open)
                    .then(|| figures::more(at, palette))
                    .into_iter()
                    .flatten(),
            );
            shapes.extend(
                (*state == initial)
                    .then(|| figures::start(at, palette))
                    .into_iter()
                    .flatten(),
            );
            shapes
        })
        .collect();

    let in_focus = |link: &Link| hovered.or(selected) == Some(link.from);
    let mut links: Vec<_> = graph.links.iter().collect();
    links.sort_by_key(|(link, _)| {
        (
            !in_focus(link),
            positions[link.to].x <= positions[link.from].x,
        )
    });
    let mut occupied: Vec<_> = positions
        .iter()
        .map(|&at| Rect::from_center_size(at, egui::Vec2::splat(2.0 * RADIUS)))
        .collect();
    let mut moves = Vec::new();
    for (link, labels) in links {
        let is_lost = |node: usize| matches!(graph.nodes[node].standing, Standing::Lost { .. });
        let onward = link.to == link.from || positions[link.to].x > positions[link.from].x;
        let colour = match link {
            Link { blocked: true, .. } => palette.warning,
            _ if is_lost(link.to) && !is_lost(link.from) => palette.bad,
            _ if in_focus(link) => palette.accent,
            _ if onward => palette.edge,
            _ => palette.border,
        };
        let curve = figures::way(positions[link.from], positions[link.to], link.blocked);
        let line = Line {
            width: if in_focus(link) { 2.2 } else { 1.3 },
            colour,
            dashed: link.blocked,
        };
        moves.push((
            link.from,
            link.to,
            Figure::from(figures::arrow(curve, line)),
        ));
        if in_focus(link) || onward && graph.links.len() <= MOST_LABELLED {
            let text = scene.labels(labels);
            let mut spots = [0.5, 0.35, 0.65, 0.22, 0.78]
                .map(|t| figures::label_rect(curve.at(t), &text))
                .into_iter();
            if let Some(rect) =
                spots.find(|rect| occupied.iter().all(|other| !other.intersects(*rect)))
            {
                occupied.push(rect);
                // States are painted after moves, so that a label that goes with its state lies above every line.
                states[link.from].extend(figures::label(
                    rect,
                    &text,
                    if colour == palette.edge {
                        palette.text
                    } else {
                        colour
                    },
                    palette,
                ));
            }
        }
    }
    Widget::new(
        positions
            .iter()
            .copied()
            .zip(states.into_iter().map(Figure::from)),
        moves.into_iter().rev(),
    )
}
