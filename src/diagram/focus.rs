//! One component, with just those that it synchronises with or hears from, laid out around it.

use std::sync::Arc;

use emath::{Float, Pos2, Rect, Vec2, vec2};

use super::arrows::Ends;
use super::component::Presence;
use super::foot::Duties;
use super::grid::height_in_window;
use super::text::shorten;
use super::{ComponentShape, Diagram, cover, snap};
use crate::model::Project;

/// Between the component and its neighbours: room for arrows with captions.
const MOAT: Vec2 = vec2(170.0, 110.0);
const GAP: f32 = 50.0;
/// Neighbours are folded, the largest first, until the picture is no higher than this: its labels can then be read.
const READABLE_HEIGHT: f32 = 1500.0;
/// With more neighbours, captions would cover each other.
const MOST_CAPTIONS: usize = 10;

#[derive(Clone, Debug)]
pub(super) struct Focus {
    pub centre: usize,
    pub whole: Arc<Diagram>,
    /// The component first.
    places: Vec<Place>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    component: usize,
    origin: Pos2,
    folded: bool,
}

/// Whether the boxes stay where they were, as long as they are the same ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Places {
    /// Nothing may jump during a drag.
    Kept,
    KeptIfClear,
}

impl Diagram {
    /// The picture with `centre` in focus. `shown` is the one that it replaces.
    pub fn focused(
        whole: &Arc<Self>,
        project: &Project,
        centre: usize,
        shown: &Self,
        keep: Places,
    ) -> Self {
        let duties = Duties::of_all(project, &whole.network, &whole.stand_ins);
        let shape = |place: &Place| {
            let c = place.component;
            let body = Arc::clone(&whole.components[c].body);
            ComponentShape::new(body, place.folded, &duties[c]).at(place.origin)
        };
        // What a component's interlocks read concerns it too.
        let interlocks = duties[centre]
            .interlocks
            .iter()
            .map(|(one, _)| one.component);
        let listeners = Vec::from_iter(interlocks.chain([centre]));
        let is_heard = |c| listeners.iter().any(|&to| whole.network.links(c, to));
        let neighbours = (0..whole.components.len())
            .filter(|&c| c != centre && !whole.is_tabled(c) && is_heard(c));
        let cast: Vec<usize> = std::iter::once(centre).chain(neighbours).collect();
        let is_clear = |places: &[Place]| {
            let rects: Vec<Rect> = places.iter().map(|place| shape(place).rect).collect();
            (0..rects.len()).all(|i| rects[..i].iter().all(|other| !other.intersects(rects[i])))
        };
        let kept = shown
            .focus
            .as_ref()
            .map(|focus| focus.places.clone())
            .filter(|places| {
                places.iter().map(|place| &place.component).eq(&cast)
                    && (keep == Places::Kept || is_clear(places))
            });
        let places = kept.unwrap_or_else(|| lay_out(&cast, |place| shape(place).rect));

        let mut components = whole.components.clone();
        components
            .iter_mut()
            .for_each(|shape| shape.hide(Presence::OutOfFocus, Rect::NOTHING));
        places
            .iter()
            .for_each(|place| components[place.component] = shape(place));
        for (c, holder) in whole.stand_ins.iter().enumerate() {
            if let Some(holder) = holder.filter(|_| c != centre) {
                let rect = components[holder].rect;
                components[c].hide(Presence::AtFoot, rect);
            }
        }
        let ends = Ends::new(&components, &[], &[]);
        let mut arrows = ends.route_all(&components, &whole.network, |from, to| {
            from == centre || to == centre
        });
        for arrow in arrows
            .iter_mut()
            .filter(|arrow| arrow.mutual && cast.len() <= MOST_CAPTIONS + 1)
        {
            arrow.caption = caption(whole.network.shared(arrow.from, arrow.to).collect());
        }
        Self {
            components,
            arrows,
            ends,
            network: Arc::clone(&whole.network),
            nesting: whole.nesting.clone(),
            focus: Some(Focus {
                centre,
                whole: Arc::clone(whole),
                places,
            }),
            ..Self::default()
        }
    }

    /// The component in focus.
    pub fn focus(&self) -> Option<usize> {
        self.focus.as_ref().map(|focus| focus.centre)
    }

    /// The picture without any focus: the one that the project saves.
    pub fn whole(&self) -> &Self {
        self.focus.as_ref().map_or(self, |focus| &focus.whole)
    }
}

fn caption(labels: Vec<&str>) -> Option<String> {
    let first = shorten(labels.first()?);
    Some(match labels[1..] {
        [] => first.into_owned(),
        [second] if first.len() + second.len() < 18 => format!("{first}, {second}"),
        _ => format!("{first} +{}", labels.len() - 1),
    })
}

/// `rect_of` measures a box.
fn lay_out(cast: &[usize], rect_of: impl Fn(&Place) -> Rect) -> Vec<Place> {
    let mut places: Vec<Place> = cast
        .iter()
        .map(|&component| Place {
            component,
            origin: Pos2::ZERO,
            folded: false,
        })
        .collect();
    let mut rects: Vec<Rect> = places.iter().map(&rect_of).collect();
    let mut largest_last: Vec<usize> = (1..cast.len()).collect();
    largest_last.sort_by(|&a, &b| rects[a].area().total_cmp(&rects[b].area()));
    let allowed = READABLE_HEIGHT.max(1.3 * height_in_window(rects[0].size()));
    loop {
        let placed = surround(&rects);
        if largest_last.is_empty() || height_in_window(cover(placed.clone()).size()) <= allowed {
            for ((place, rect), goal) in places.iter_mut().zip(&rects).zip(placed) {
                place.origin = snap((goal.min - rect.min).to_pos2());
            }
            return places;
        }
        for i in largest_last.split_off(largest_last.len() * 3 / 4) {
            places[i].folded = true;
            rects[i] = rect_of(&places[i]);
        }
    }
}

/// The boxes on one side of the first: a column to its right or left, or a row below or above.
#[derive(Clone, Copy, Default)]
struct Flank {
    length: f32,
    depth: f32,
}

/// Sides 0 and 1 are columns, 2 and 3 rows. The axis across which a side lies.
fn axis_of(side: usize) -> usize {
    side / 2
}

/// Puts the first box in the middle, and each of the others on the side where the whole grows least.
fn surround(rects: &[Rect]) -> Vec<Rect> {
    let centre = rects[0].size();
    let with = |mut flanks: [Flank; 4], side: usize, size: Vec2| {
        flanks[side].length += size[1 - axis_of(side)] + GAP;
        flanks[side].depth = flanks[side]
            .depth
            .max(size[axis_of(side)] + MOAT[axis_of(side)]);
        flanks
    };
    // The rows lie between the columns.
    let middle_width = |flanks: &[Flank; 4]| {
        centre
            .x
            .max(flanks[2].length - 2.0 * MOAT.x)
            .max(flanks[3].length - 2.0 * MOAT.x)
    };
    let cost = |flanks: [Flank; 4]| {
        let width = middle_width(&flanks) + flanks[0].depth + flanks[1].depth;
        let height = (centre.y + flanks[2].depth + flanks[3].depth)
            .max(flanks[0].length)
            .max(flanks[1].length);
        // Among equals, short sides keep the arrows short.
        height_in_window(vec2(width, height))
            + 1e-4 * flanks.iter().map(|flank| flank.length.powi(2)).sum::<f32>()
    };
    let mut flanks = [Flank::default(); 4];
    let mut stands = Vec::new();
    for size in rects[1..].iter().map(Rect::size) {
        let side = (0..4).min_by_key(|&side| cost(with(flanks, side, size)).ord());
        let side = side.unwrap_or(0);
        stands.push((side, flanks[side].length, size));
        flanks = with(flanks, side, size);
    }
    let inner = vec2(middle_width(&flanks), centre.y) / 2.0 + MOAT;
    let others = stands.into_iter().map(|(side, before, size)| {
        let across = axis_of(side);
        let along = 1 - across;
        let mut middle = Pos2::ZERO;
        middle[across] =
            (inner[across] + size[across] / 2.0) * if side % 2 == 0 { 1.0 } else { -1.0 };
        middle[along] = before + (size[along] + GAP - flanks[side].length) / 2.0;
        Rect::from_center_size(middle, size)
    });
    std::iter::once(Rect::from_center_size(Pos2::ZERO, centre))
        .chain(others)
        .collect()
}
