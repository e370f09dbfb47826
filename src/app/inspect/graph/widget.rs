//! Shows prepared figures through egui_graphs, which pans, zooms and finds the state under the pointer.
//!
//! egui_graphs asks for a new frame whenever it is shown. So it is shown only in frames that have input, and in the
//! others the same figures are painted without it: that lets the processor rest.

use std::sync::Arc;

use egui::emath::TSTransform;
use egui::{Pos2, Rect, Response, Sense, Ui, Vec2};
use egui_graphs::{
    DisplayEdge, DisplayNode, DrawContext, EdgeProps, Graph, GraphView, Layout, LayoutState,
    MetadataFrame, Node, NodeProps, SettingsNavigation,
};
use petgraph::stable_graph::{DefaultIx, IndexType, NodeIndex};
use petgraph::{Directed, EdgeType};

use super::figures::RADIUS;
use crate::app::canvas::paint;
use crate::diagram::Shape;

pub(super) type Figure = Arc<[Shape]>;

const ID: &str = "states";
const MAX_FIT_ZOOM: f32 = 1.15;

pub(super) struct Widget {
    graph: Graph<Figure, Figure, Directed, DefaultIx, StateFigure, MoveFigure>,
}

impl Widget {
    pub fn new(
        states: impl Iterator<Item = (Pos2, Figure)>,
        moves: impl Iterator<Item = (usize, usize, Figure)>,
    ) -> Self {
        let mut graph = Graph::new();
        states.for_each(|(at, figure)| _ = graph.add_node_with_location(figure, at));
        moves.for_each(|(from, to, figure)| {
            _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), figure)
        });
        Self { graph }
    }

    /// Fills the room that is left. With `fit`, the view is set to hold that area.
    pub fn show(&mut self, ui: &mut Ui, fit: Option<Rect>) -> (Response, TSTransform) {
        let room = ui.available_rect_before_wrap();
        let mut view = MetadataFrame::new(Some(ID.to_owned())).load(ui);
        if let Some(area) = fit {
            view.zoom = (room.size() / area.size())
                .min_elem()
                .clamp(0.01, MAX_FIT_ZOOM);
            view.pan = room.size() / 2.0 - area.center().to_vec2() * view.zoom;
            view.clone().save(ui);
        }
        // A plain turn of the wheel zooms, as on the canvas.
        if let (Some(pointer), true) = (
            ui.ctx().pointer_hover_pos(),
            fit.is_none() && ui.rect_contains_pointer(room),
        ) {
            let zoom = (view.zoom * (ui.input(|input| input.smooth_scroll_delta.y) / 300.0).exp())
                .clamp(0.01, 4.0);
            let fixed = pointer - room.min;
            (view.pan, view.zoom) = (fixed - (fixed - view.pan) * zoom / view.zoom, zoom);
            view.clone().save(ui);
        }
        let has_input = ui.input(|input| {
            !input.events.is_empty() || input.is_scrolling() || input.zoom_delta() != 1.0
        });
        if has_input {
            let navigation = SettingsNavigation::new()
                .with_fit_to_screen_enabled(false)
                .with_zoom_and_pan_enabled(true);
            let widget = GraphView::<Placed, Placed>::new()
                .with_id(Some(ID.to_owned()))
                .with_navigations(&navigation);
            let response = widget
                .with_interactions(
                    &egui_graphs::SettingsInteraction::new().with_dragging_enabled(false),
                )
                .show(ui, &mut self.graph)
                .response;
            match fit {
                // On its first frame, and when it moves, egui_graphs chooses a view of its own.
                Some(_) => view.clone().save(ui),
                None => view = view.load(ui),
            }
            return (
                response,
                TSTransform::new(view.pan + room.min.to_vec2(), view.zoom),
            );
        }
        let (response, painter) = ui.allocate_painter(room.size(), Sense::click_and_drag());
        let to_screen = TSTransform::new(view.pan + room.min.to_vec2(), view.zoom);
        let figures = self
            .graph
            .edges_iter()
            .map(|(_, edge)| edge.payload())
            .chain(self.graph.nodes_iter().map(|(_, node)| node.payload()));
        paint(
            &painter,
            figures.flat_map(|figure| figure.iter().cloned()),
            to_screen,
        );
        (response, to_screen)
    }

    /// The state at a point of the graph.
    pub fn state_at(&self, point: Pos2) -> Option<usize> {
        self.graph
            .node_by_screen_pos(&MetadataFrame::default(), point)
            .map(NodeIndex::index)
    }
}

fn draw(figure: &Figure, context: &DrawContext<'_>) -> Vec<egui::Shape> {
    paint(
        context.painter,
        figure.iter().cloned(),
        TSTransform::new(context.meta.pan, context.meta.zoom),
    );
    Vec::new()
}

#[derive(Clone)]
struct StateFigure {
    centre: Pos2,
    figure: Figure,
}

impl From<NodeProps<Figure>> for StateFigure {
    fn from(props: NodeProps<Figure>) -> Self {
        Self {
            centre: props.location(),
            figure: props.payload,
        }
    }
}

impl DisplayNode<Figure, Figure, Directed, DefaultIx> for StateFigure {
    fn closest_boundary_point(&self, direction: Vec2) -> Pos2 {
        self.centre + direction.normalized() * RADIUS
    }

    fn shapes(&mut self, context: &DrawContext<'_>) -> Vec<egui::Shape> {
        draw(&self.figure, context)
    }

    fn update(&mut self, props: &NodeProps<Figure>) {
        self.centre = props.location();
    }

    fn is_inside(&self, point: Pos2) -> bool {
        self.centre.distance(point) < 1.6 * RADIUS
    }
}

#[derive(Clone)]
struct MoveFigure(Figure);

type End = Node<Figure, Figure, Directed, DefaultIx, StateFigure>;

impl From<EdgeProps<Figure>> for MoveFigure {
    fn from(props: EdgeProps<Figure>) -> Self {
        Self(props.payload)
    }
}

impl DisplayEdge<Figure, Figure, Directed, DefaultIx, StateFigure> for MoveFigure {
    fn shapes(&mut self, _: &End, _: &End, context: &DrawContext<'_>) -> Vec<egui::Shape> {
        draw(&self.0, context)
    }

    fn update(&mut self, _: &EdgeProps<Figure>) {}

    fn is_inside(&self, _: &End, _: &End, _: Pos2) -> bool {
        false
    }
}

/// The layout that leaves every state where it was put.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
struct Placed;

impl LayoutState for Placed {}

impl Layout<Self> for Placed {
    fn from_state(state: Self) -> impl Layout<Self> {
        state
    }

    fn next<
        N: Clone,
        E: Clone,
        Ty: EdgeType,
        Ix: IndexType,
        Dn: DisplayNode<N, E, Ty, Ix>,
        De: DisplayEdge<N, E, Ty, Ix, Dn>,
    >(
        &mut self,
        _: &mut Graph<N, E, Ty, Ix, Dn, De>,
        _: &Ui,
    ) {
    }

    fn state(&self) -> Self {
        Self
    }
}
