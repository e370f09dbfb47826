//! The part of a box that depends on its component alone: title, variables and automaton.

use emath::{Pos2, Rect, Vec2, pos2, vec2};

use super::automaton::{Automaton, Placer};
use super::interlocks::free_change;
use super::network::location_in;
use super::text::shorten;
use super::{Font, GRID, label_of, point, snap, text_width};
use crate::model::{Component, ComponentLayout, Variable};

pub(crate) const TITLE_HEIGHT: f32 = 34.0;
pub(super) const TITLE_SIZE: f32 = 16.0;
pub(super) const VARIABLE_SIZE: f32 = 12.0;
pub(super) const CHIP_HEIGHT: f32 = 24.0;
pub(super) const CHIP_GAP: f32 = 6.0;
pub(super) const PADDING: f32 = 14.0;
pub(crate) const MIN_BOX: Vec2 = vec2(150.0, 100.0);
const FOLDED_HEIGHT: f32 = 50.0;
const INPUT_HEIGHT: f32 = 30.0;

/// All of a box that does not depend on the rest of the project, measured from its origin.
#[derive(Debug)]
pub(crate) struct Body {
    pub component: Component,
    /// What it was made from, less the position.
    pub(super) saved: ComponentLayout,
    pub automaton: Automaton,
    pub variables: Vec<Rect>,
    /// The chip that lists the labels under `blocks`.
    pub blocks: Option<(Rect, String)>,
    /// The box when it is not folded. It reaches past the origin if the automaton does.
    pub(super) open: Rect,
    /// What it was made from leaves nothing to the automatic layout.
    pub(super) is_exact: bool,
}

impl Body {
    pub(super) fn new(component: &Component, saved: &ComponentLayout, placer: &mut Placer) -> Self {
        let mut automaton = Automaton::new(component, saved, placer);
        let size = saved.size.and_then(point).map(Pos2::to_vec2);
        let blocks = (!component.blocks.is_empty())
            .then(|| shorten(&format!("blocks {}", component.blocks.join(", "))).into_owned());
        let chip_width = |text: &str| text_width(text, Font::Mono, VARIABLE_SIZE) + 14.0;
        let widths: Vec<f32> = component
            .variables
            .iter()
            .map(|v| chip_width(&widest_text(v)))
            .chain(blocks.as_deref().map(chip_width))
            .collect();
        let least_width = widths
            .iter()
            .fold(title_width(&component.name), |most, width| {
                most.max(width + 2.0 * PADDING)
            });
        let content = automaton.bounds().map(|bounds| bounds.expand(PADDING));
        let content_size = content.map_or(Vec2::ZERO, |content| content.size());
        let inner_width = content_size.x.max(least_width);
        let chips = flow(widths, inner_width - 2.0 * PADDING);
        let header = TITLE_HEIGHT + chips.last().map_or(0.0, |last| last.bottom() + 8.0);

        let size = size.unwrap_or_else(|| {
            let size = ((vec2(inner_width, content_size.y + header) / GRID).ceil() * GRID
                + Vec2::splat(GRID))
            .max(MIN_BOX);
            if let Some(content) = content {
                automaton.translate(
                    snap(pos2(size.x, size.y + header) / 2.0 - content.center().to_vec2())
                        .to_vec2(),
                );
            }
            size
        });
        let mut open = Rect::from_min_size(
            Pos2::ZERO,
            size.max(MIN_BOX).max(vec2(least_width, header + 40.0)),
        );
        if let Some(content) = automaton
            .bounds()
            .map(|bounds| bounds.expand(PADDING - 0.1))
        {
            open = open.union(content.with_min_y(content.top() - header));
        }
        let mut variables: Vec<Rect> = chips
            .iter()
            .map(|chip| chip.translate(open.min.to_vec2() + vec2(PADDING, TITLE_HEIGHT + 8.0)))
            .collect();
        let mut body = Self {
            blocks: blocks.and_then(|text| Some((variables.pop()?, text))),
            component: component.clone(),
            saved: ComponentLayout {
                at: None,
                ..saved.clone()
            },
            automaton,
            variables,
            open,
            is_exact: false,
        };
        body.is_exact = body.to_layout() == body.saved;
        body
    }

    /// Its exact geometry, less the position.
    pub(super) fn to_layout(&self) -> ComponentLayout {
        let size = self.saved.size.and_then(point);
        let centres = self.automaton.locations.iter().map(|it| it.center().into());
        let names = self.component.locations.iter().cloned();
        ComponentLayout {
            size: Some(size.unwrap_or(self.open.max.round()).into()),
            locations: names.zip(centres).rev().collect(),
            ..self.saved.clone()
        }
    }

    pub(super) fn follows(&self, saved: &ComponentLayout) -> bool {
        let ComponentLayout {
            at: _,
            size,
            folded,
            locations,
            edges,
        } = &self.saved;
        (size, folded, locations, edges)
            == (&saved.size, &saved.folded, &saved.locations, &saved.edges)
    }

    pub fn frame(&self, folded: bool) -> Rect {
        if folded {
            let height = free_change(&self.component).map_or(FOLDED_HEIGHT, |_| INPUT_HEIGHT);
            Rect::from_min_size(
                self.open.min,
                vec2(title_width(&self.component.name), height),
            )
        } else {
            self.open
        }
    }

    pub(super) fn transitions_of<'a>(&'a self, side: &'a str) -> impl Iterator<Item = usize> + 'a {
        let (label, from) = (label_of(side), location_in(side, &self.component.name));
        let transitions = self.component.transitions.iter().enumerate();
        transitions
            .filter(move |(_, t)| t.on == label && from.is_none_or(|from| t.from == from))
            .map(|(i, _)| i)
    }
}

/// As it is shown and typed: `ready = false`, or `n: 0..3 = 0`.
pub(crate) fn declaration(variable: &Variable) -> String {
    let range = variable
        .range
        .map_or_else(String::new, |(low, high)| format!(": {low}..{high}"));
    format!("{}{range} = {}", variable.name, variable.initial)
}

/// In a run. The name of the value is cut to the size of the chip.
pub(super) fn value_text(variable: &Variable, value: i64, called: Option<&String>) -> String {
    let name = shorten(&variable.name);
    match variable.range {
        Some(_) if let Some(called) = called => {
            let mut text = Vec::from_iter(format!("{name} = {called}").chars());
            let room = widest_text(variable).chars().count();
            if text.len() > room {
                text.splice(room - 1.., ['…']);
            }
            String::from_iter(text)
        }
        Some(_) => format!("{name} = {value}"),
        None => format!("{name} = {}", value != 0),
    }
}

/// A chip keeps its size whatever it shows.
fn widest_text(variable: &Variable) -> String {
    match variable.range {
        Some(_) => shorten(&declaration(variable)).into_owned(),
        None => value_text(variable, 0, None),
    }
}

fn title_width(name: &str) -> f32 {
    ((text_width(&shorten(name), Font::Sans, TITLE_SIZE) + 64.0) / GRID)
        .ceil()
        .max(12.0)
        * GRID
}

/// Chips in rows, like words.
pub(super) fn flow(widths: impl IntoIterator<Item = f32>, room: f32) -> Vec<Rect> {
    let mut next = Pos2::ZERO;
    let place = |width: f32| {
        if next.x > 0.0 && next.x + width > room {
            next = pos2(0.0, next.y + CHIP_HEIGHT + CHIP_GAP);
        }
        let rect = Rect::from_min_size(next, vec2(width, CHIP_HEIGHT));
        next.x += width + CHIP_GAP;
        rect
    };
    widths.into_iter().map(place).collect()
}
