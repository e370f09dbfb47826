//! The frames of groups. A frame has no position of its own: it lies around what it holds.

use emath::{Rect, Vec2, vec2};

use super::component::Presence;
use super::text::shorten;
use super::{ComponentShape, Font, GRID, Nesting, Part, text_width};
use crate::model::layout::Group;

pub(super) const GROUP_TITLE_SIZE: f32 = 24.0;
const PADDING: f32 = 30.0;
const FOLDED: Vec2 = vec2(280.0, 150.0);

#[derive(Clone, Debug)]
pub(crate) struct GroupShape {
    /// Its place in the project's list.
    pub index: usize,
    pub title: String,
    pub rect: Rect,
    /// Where the title stands, and the group is grabbed: all of a folded one.
    pub band: Rect,
    pub folded: bool,
    /// At any depth.
    pub members: Vec<usize>,
}

impl GroupShape {
    /// Where it is folded and unfolded. The button keeps a size that can be hit, while there is room.
    pub fn button(&self, zoom: f32) -> Rect {
        let side = (16.0 / zoom).clamp(
            36.0,
            self.band.height().min(self.band.width() / 5.0).max(36.0),
        );
        let middle = if self.folded {
            self.band.top() + side / 2.0
        } else {
            self.band.center().y
        };
        Rect::from_center_size(
            emath::pos2(self.band.left() + 4.0 + side / 2.0, middle),
            Vec2::splat(side),
        )
    }
}

/// A name that is a path need not repeat its parent's.
fn title(group: &Group) -> String {
    let own = group
        .within
        .as_ref()
        .and_then(|parent| group.name.strip_prefix(parent)?.strip_prefix('.'));
    shorten(own.unwrap_or(&group.name)).into_owned()
}

/// A large frame is seen from afar, so its title gets more room.
fn band_height(contents: Rect) -> f32 {
    ((contents.size().max_elem() * 0.05).clamp(50.0, 160.0) / GRID).round() * GRID
}

/// The frame around `contents`, or the box that stands in its corner.
pub(super) fn frame_around(group: &Group, contents: Rect) -> Rect {
    let least_width = text_width(&title(group), Font::Sans, GROUP_TITLE_SIZE) + 80.0;
    let mut frame = contents
        .expand(PADDING)
        .with_min_y(contents.top() - band_height(contents));
    if group.folded {
        frame = Rect::from_min_size(frame.min, FOLDED);
    }
    frame.with_max_x(frame.right().max(frame.left() + least_width))
}

/// The groups that can be seen, each before those inside it. What a folded one holds is hidden in it.
/// With them, the frame of every group.
pub(super) fn frame_all(
    groups: &[Group],
    nesting: &Nesting,
    components: &mut [ComponentShape],
) -> (Vec<GroupShape>, Vec<Rect>) {
    let mut contents = vec![Rect::NOTHING; groups.len()];
    let mut members = vec![Vec::new(); groups.len()];
    for (c, shape) in components.iter().enumerate() {
        if let Some(g) = nesting.parent(Part::Component(c)) {
            contents[g] |= shape.rect;
        }
        nesting
            .ancestors(Part::Component(c))
            .for_each(|g| members[g].push(c));
    }
    let mut shapes = Vec::new();
    let mut frames = vec![Rect::NOTHING; groups.len()];
    for g in nesting.inside_out() {
        if members[g].is_empty() {
            continue;
        }
        let group = &groups[g];
        let rect = frame_around(group, contents[g]);
        frames[g] = rect;
        if let Some(parent) = nesting.parent(Part::Group(g)) {
            contents[parent] |= rect;
        }
        if nesting
            .ancestors(Part::Group(g))
            .any(|outer| groups[outer].folded)
        {
            continue;
        }
        if group.folded {
            for &c in &members[g] {
                components[c].hide(Presence::InGroup(g), rect);
            }
        }
        shapes.push(GroupShape {
            index: g,
            title: title(group),
            rect,
            band: if group.folded {
                rect
            } else {
                rect.with_max_y(contents[g].top())
            },
            folded: group.folded,
            members: std::mem::take(&mut members[g]),
        });
    }
    shapes.reverse();
    (shapes, frames)
}
