//! The part of the state graph that has been opened, and where its states stand.

use egui::{Pos2, pos2};
use indexmap::IndexMap;

use crate::app::inspect::scene::Scene;
use crate::explicit::State;
use crate::game::{Game, Rank, Standing};
use crate::model::LabelId;

/// Up to this many reachable states, the whole graph is shown.
const WHOLE_UP_TO: u64 = 60;
/// A neighbourhood starts with at least this many states.
const FIRST_GLANCE: usize = 8;
pub(super) const MOST_STATES: usize = 300;
/// Bounds the work of opening one state, however many `?` a move has.
const MOST_OUTCOMES: usize = 4 * MOST_STATES;
/// Room for a state and its caption.
const ROW_PITCH: f32 = 50.0;

pub(super) struct Node {
    pub standing: Standing,
    /// Steps from the first state, by the way on which it was found.
    pub depth: usize,
    /// The state from which it was found.
    pub parent: Option<usize>,
    /// All of its moves are shown.
    pub open: bool,
}

/// All the moves from one state to another that are blocked, or all that are not.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub blocked: bool,
}

#[derive(Default)]
pub(super) struct Neighbourhood {
    pub nodes: IndexMap<State, Node>,
    pub links: IndexMap<Link, Vec<LabelId>>,
}

impl Neighbourhood {
    /// Takes in the layers that have been counted since. Returns whether that changed a state.
    pub fn sharpen_ranks(&mut self, game: &Game) -> bool {
        let mut has_changed = false;
        for (state, node) in &mut self.nodes {
            if let old @ Standing::Lost {
                rank: Rank::Over(_),
                ..
            } = node.standing
            {
                node.standing = game.standing(state);
                has_changed |= node.standing != old;
            }
        }
        has_changed
    }

    /// The whole graph if it is small; otherwise the states near `centre`, or near the start.
    pub fn new(scene: &Scene, game: &Game, centre: Option<State>) -> Self {
        let whole = game
            .summary
            .reachable
            .to_u64()
            .is_some_and(|count| count <= WHOLE_UP_TO);
        let firsts: Vec<State> = match centre {
            _ if whole => game.first_starts(WHOLE_UP_TO),
            Some(centre) => vec![centre],
            None => game.first_starts(1),
        };
        let mut graph = Self::default();
        for state in firsts {
            graph.add(game, state, None);
        }
        let mut next = 0;
        while next < graph.nodes.len() && (whole || graph.nodes.len() < FIRST_GLANCE) {
            graph.open(scene, game, next);
            next += 1;
        }
        graph
    }

    fn add(&mut self, game: &Game, state: State, parent: Option<usize>) -> usize {
        let node = Node {
            standing: game.standing(&state),
            depth: parent.map_or(0, |parent| self.nodes[parent].depth + 1),
            parent,
            open: false,
        };
        self.nodes.insert_full(state, node).0
    }

    /// Adds the moves of a state, as far as the cap allows.
    pub fn open(&mut self, scene: &Scene, game: &Game, from: usize) {
        let state = self.nodes.keys()[from].clone();
        let (free, ruled, mut complete) = (scene.stepper(false), scene.stepper(true), true);
        let ends_the_run = state.out_of_range(&scene.system).is_some();
        for label in free.enabled(&state).into_iter().filter(|_| !ends_the_run) {
            let blocked = !ruled.is_enabled(&state, label);
            let mut outcomes = free.outcomes(&state, label);
            for after in outcomes.by_ref().take(MOST_OUTCOMES) {
                let to = match self.nodes.get_index_of(&after) {
                    Some(known) => known,
                    None if self.nodes.len() < MOST_STATES => self.add(game, after, Some(from)),
                    None => {
                        complete = false;
                        continue;
                    }
                };
                let labels = self.links.entry(Link { from, to, blocked }).or_default();
                if !labels.contains(&label) {
                    labels.push(label);
                }
            }
            complete &= outcomes.next().is_none();
        }
        self.nodes[from].open = complete;
    }

    /// How a state differs from the one from which it was found: a line for each component.
    pub fn differences(&self, scene: &Scene, index: usize) -> Vec<String> {
        let state = |index| self.nodes.get_index(index).map(|(state, _)| state);
        let pair = state(index).zip(self.nodes[index].parent.and_then(state));
        // One start is told from the others.
        let other_start = state(usize::from(index == 0))
            .filter(|_| self.nodes.len() > 1 && self.nodes[1].depth == 0);
        let pair = pair.or(state(index).zip(other_start));
        pair.map(|(state, other)| scene.differences(state, other))
            .unwrap_or_default()
    }

    /// The states shown, without those that have a value out of range.
    pub fn count(&self, scene: &Scene) -> usize {
        let states = self.nodes.keys();
        states
            .filter(|state| state.out_of_range(&scene.system).is_none())
            .count()
    }

    /// A column for each depth, spread to the `aspect` of the view. Each state stands near those that lead to it.
    pub fn positions(&self, aspect: f32) -> Vec<Pos2> {
        let deepest = self.nodes.values().map(|node| node.depth + 1).max();
        let mut columns = vec![Vec::new(); deepest.unwrap_or(0)];
        for (index, node) in self.nodes.values().enumerate() {
            columns[node.depth].push(index);
        }
        let tallest = columns.iter().map(Vec::len).max().unwrap_or(1) as f32 * ROW_PITCH;
        let pitch = (tallest * aspect / (columns.len() as f32 - 0.6)).clamp(190.0, 520.0);
        let mut sources = vec![Vec::new(); self.nodes.len()];
        for link in self
            .links
            .keys()
            .filter(|link| self.nodes[link.from].depth < self.nodes[link.to].depth)
        {
            sources[link.to].push(link.from);
        }
        let mut positions = vec![Pos2::ZERO; self.nodes.len()];
        for (depth, column) in columns.iter_mut().enumerate() {
            let pull = |node: usize| {
                sources[node]
                    .iter()
                    .map(|&from| positions[from].y)
                    .sum::<f32>()
                    / sources[node].len().max(1) as f32
            };
            column.sort_by(|&a, &b| pull(a).total_cmp(&pull(b)));
            let step = (tallest / column.len() as f32).clamp(ROW_PITCH, 2.0 * ROW_PITCH);
            for (row, &node) in column.iter().enumerate() {
                positions[node] = pos2(
                    depth as f32 * pitch,
                    (row as f32 - (column.len() - 1) as f32 / 2.0) * step,
                );
            }
        }
        positions
    }
}
