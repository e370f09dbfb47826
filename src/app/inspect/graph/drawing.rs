//! The figures of a neighbourhood: its states with what is new in each, and its moves with their labels.

use egui::{Pos2, Rect, Vec2};

use super::figures::{self, RADIUS};
use super::neighbourhood::{Link, Neighbourhood};
use super::widget::{Figure, Widget};
use crate::app::inspect::scene::Scene;
use crate::diagram::{Curve, Line, Palette, Shape};
use crate::game::Standing;

/// With more links than these, only those that matter most are labelled.
const MOST_LABELLED: usize = 45;
/// Where along its move a label may stand, the best place first.
const SPOTS: [f32; 9] = [0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78, 0.15, 0.85];

/// All that the figures depend on, apart from the neighbourhood.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Look {
    pub selected: Option<usize>,
    pub hovered: Option<usize>,
    pub palette: &'static Palette,
    pub aspect: f32,
}

#[derive(Default)]
pub(super) struct Drawing {
    /// States are painted after moves, so a label that goes with its state lies above every line.
    states: Vec<Vec<Shape>>,
    moves: Vec<(usize, usize, Figure)>,
    occupied: Vec<Rect>,
}

impl Drawing {
    pub fn new(graph: &Neighbourhood, scene: &Scene, positions: &[Pos2], look: Look) -> Self {
        let mut drawing = Self::default();
        drawing.add_states(graph, scene, positions, look);
        drawing.add_moves(graph, scene, positions, look);
        drawing
    }

    pub fn into_widget(self, positions: &[Pos2]) -> Widget {
        let states = self.states.into_iter().map(Figure::from);
        Widget::new(
            positions.iter().copied().zip(states),
            self.moves.into_iter().rev(),
        )
    }

    fn add_states(&mut self, graph: &Neighbourhood, scene: &Scene, positions: &[Pos2], look: Look) {
        let (palette, captions) = (look.palette, captions(graph, scene));
        for (index, ((state, node), &at)) in graph.nodes.iter().zip(positions).enumerate() {
            let mut shapes = Vec::new();
            if look.selected == Some(index) {
                shapes.push(figures::halo(at, palette));
            }
            shapes.extend(figures::state(at, node.standing, palette));
            if !node.open {
                shapes.extend(figures::more(at, palette));
            }
            if state.is_final(&scene.system) {
                shapes.push(figures::final_rim(at, palette));
            }
            if state.is_start(&scene.system) {
                shapes.extend(figures::start(at, palette));
            }
            self.occupied
                .push(Rect::from_center_size(at, Vec2::splat(2.0 * RADIUS)));
            if let Some(caption) = &captions[index] {
                let (rect, figure) = figures::caption(at, caption, palette);
                self.occupied.push(rect);
                shapes.extend(figure);
            }
            self.states.push(shapes);
        }
    }

    fn add_moves(&mut self, graph: &Neighbourhood, scene: &Scene, positions: &[Pos2], look: Look) {
        let palette = look.palette;
        let is_lost = |node: usize| matches!(graph.nodes[node].standing, Standing::Lost { .. });
        let is_bad = |link: &Link| is_lost(link.to) && !is_lost(link.from);
        let in_focus = |link: &Link| look.hovered.or(look.selected) == Some(link.from);
        let is_onward =
            |link: &Link| link.to == link.from || positions[link.to].x > positions[link.from].x;
        let few = graph.links.len() <= MOST_LABELLED;
        // These are what the graph is for, so they choose first, and are labelled even where it is crowded.
        let matters = |link: &Link| (link.blocked || is_bad(link)) && (few || in_focus(link));
        let mut links: Vec<_> = graph.links.iter().collect();
        links.sort_by_key(|(link, _)| (!matters(link), !in_focus(link), !is_onward(link)));
        for (link, labels) in links {
            let colour = match link {
                Link { blocked: true, .. } => palette.warning,
                _ if is_bad(link) => palette.bad,
                _ if in_focus(link) => palette.accent,
                _ if is_onward(link) => palette.edge,
                _ => palette.border,
            };
            let curve = figures::way(positions[link.from], positions[link.to], link.blocked);
            let line = Line::new(if in_focus(link) { 2.2 } else { 1.3 }, colour, link.blocked);
            self.moves
                .push((link.from, link.to, figures::arrow(curve, line).into()));
            if link.blocked || is_bad(link) || in_focus(link) || few && is_onward(link) {
                let text = scene.labels(labels);
                let ink = if colour == palette.edge {
                    palette.text
                } else {
                    colour
                };
                if let Some(rect) = self.place(curve, &text, matters(link)) {
                    self.states[link.from].extend(figures::label(rect, &text, ink, palette));
                }
            }
        }
    }

    /// A free place for a label; if there is none and it `must` show, the place where it hides least.
    fn place(&mut self, curve: Curve, text: &str, must: bool) -> Option<Rect> {
        let hidden = |rect: &Rect| -> f32 {
            let overlaps = self.occupied.iter().filter(|other| other.intersects(*rect));
            overlaps.map(|other| other.intersect(*rect).area()).sum()
        };
        let spots = SPOTS.map(|t| figures::label_rect(curve.at(t), text));
        let spots = spots.into_iter().map(|rect| (hidden(&rect), rect));
        let (hidden, rect) = spots.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (must || hidden == 0.0).then(|| {
            self.occupied.push(rect);
            rect
        })
    }
}

/// What is new in each state. Where an earlier one says the same, what tells the two apart comes
/// first; if that does not help, the state is numbered.
fn captions(graph: &Neighbourhood, scene: &Scene) -> Vec<Option<String>> {
    let mut all = Vec::new();
    for (index, state) in graph.nodes.keys().enumerate() {
        let lines = graph.differences(scene, index);
        let mut own = caption(&lines);
        if let Some(twin) = all.iter().position(|other| *other == own) {
            let leading = |first: &String| {
                let rest = lines.iter().filter(|&line| line != first);
                caption(&Vec::from_iter([first].into_iter().chain(rest).cloned()))
            };
            let telling = scene.differences(state, &graph.nodes.keys()[twin]);
            let free = telling.iter().map(leading).find(|it| !all.contains(it));
            own = free.unwrap_or(own.map(|text| format!("{text} (state {})", index + 1)));
        }
        all.push(own);
    }
    all
}

/// As many of the differences as fit under a state; pointing at it tells the rest.
fn caption(differences: &[String]) -> Option<String> {
    const ROOM: usize = 30;
    let mut lines = differences.iter().peekable();
    let mut caption = lines.next()?.clone();
    while let Some(line) =
        lines.next_if(|line| caption.chars().count() + line.chars().count() < ROOM)
    {
        caption += &format!("; {line}");
    }
    Some(match lines.count() {
        0 => caption,
        more => format!("{caption} +{more}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::document::Document;
    use crate::control::Control;
    use crate::game::Game;
    use crate::model::{Priority, Project};

    #[test]
    fn no_two_states_have_one_caption() {
        for name in ["workers", "philosophers", "line", "sorter", "crossing"] {
            let project = crate::examples::named(name, None).unwrap();
            let scene = Scene::of(&Document::new(project)).unwrap();
            let game = Game::new(&scene.system, &Control::default()).unwrap();
            let all = captions(&Neighbourhood::new(&scene, &game, None), &scene);
            let distinct = std::collections::BTreeSet::from_iter(&all);
            assert_eq!(distinct.len(), all.len(), "{name}: {all:?}");
        }
    }

    #[test]
    fn a_blocked_move_is_labelled_however_crowded_and_states_say_what_is_new() {
        let mut project = Project::from_ron(crate::testing::TWO_WORKERS).unwrap();
        project.rules = vec![
            Priority::new("startL", "stopR"),
            Priority::new("startR", "stopL"),
        ];
        let scene = Scene::of(&Document::new(project)).unwrap();
        let game = Game::new(&scene.system, &Control::default()).unwrap();
        let graph = Neighbourhood::new(&scene, &game, None);
        let crowded: Vec<_> = (0..graph.nodes.len())
            .map(|i| Pos2::new(30.0 * i as f32, 0.0))
            .collect();
        let look = Look {
            selected: None,
            hovered: None,
            palette: &Palette::LIGHT,
            aspect: 2.0,
        };
        let drawing = Drawing::new(&graph, &scene, &crowded, look);
        let says = |state: usize, wanted: &str| {
            let mut shapes = drawing.states[state].iter();
            shapes.any(|shape| matches!(shape, Shape::Text { text, .. } if text == wanted))
        };
        let blocked: Vec<_> = graph
            .links
            .iter()
            .filter(|(link, _)| link.blocked)
            .collect();
        assert!(!blocked.is_empty());
        for (link, labels) in blocked {
            assert!(says(link.from, &scene.labels(labels)));
        }
        assert!((0..graph.nodes.len()).any(|state| says(state, "Right: busy")));
    }
}
