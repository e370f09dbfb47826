//! The frames of groups and hosts. A frame has no position of its own: it lies around what it holds.

use std::collections::BTreeMap;

use emath::{Rect, Vec2, vec2};

use super::component::Presence;
use super::text::shorten;
use super::{ComponentShape, Font, GRID, Nesting, Part, text_width};
use crate::model::Project;

pub(super) const GROUP_TITLE_SIZE: f32 = 24.0;
const PADDING: f32 = 30.0;
const FOLDED: Vec2 = vec2(280.0, 150.0);

#[derive(Clone, Debug)]
pub(crate) struct GroupShape {
    /// Its place in the project's list of groups, or of hosts.
    pub index: usize,
    pub part: Part,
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

/// The frame's title, and whether it is folded. A name that is a path need not repeat its parent's.
fn heading(project: &Project, nesting: &Nesting, frame: Part) -> (String, bool) {
    let (name, folded) = match frame {
        Part::Group(g) => {
            let group = &project.layout.groups[g];
            let parent = group.within.as_ref().filter(|_| {
                nesting
                    .parent(frame)
                    .is_none_or(|g| nesting.is_drawn(Part::Group(g)))
            });
            let own = parent.and_then(|parent| group.name.strip_prefix(parent)?.strip_prefix('.'));
            (own.unwrap_or(&group.name), group.folded)
        }
        Part::Host(h) => (&*project.hosts[h].name, false),
        _ => ("", false),
    };
    (shorten(name).into_owned(), folded)
}

/// A large frame is seen from afar, so its title gets more room.
fn band_height(contents: Rect) -> f32 {
    ((contents.size().max_elem() * 0.05).clamp(50.0, 160.0) / GRID).round() * GRID
}

/// The frame around `contents`, or the box that stands in its corner.
pub(super) fn frame_around(
    project: &Project,
    nesting: &Nesting,
    part: Part,
    contents: Rect,
) -> Rect {
    let (title, folded) = heading(project, nesting, part);
    let least_width = text_width(&title, Font::Sans, GROUP_TITLE_SIZE) + 80.0;
    let mut frame = contents
        .expand(PADDING)
        .with_min_y(contents.top() - band_height(contents));
    if folded {
        frame = Rect::from_min_size(frame.min, FOLDED);
    }
    frame.with_max_x(frame.right().max(frame.left() + least_width))
}

#[derive(Default)]
pub(super) struct Frames {
    /// Those that can be seen, each before those inside it.
    pub groups: Vec<GroupShape>,
    pub hosts: Vec<GroupShape>,
    /// Where each frame is, or would be if nothing around it were folded.
    pub places: BTreeMap<Part, Rect>,
}

/// What a folded group holds is hidden in it.
pub(super) fn frame_all(
    project: &Project,
    nesting: &Nesting,
    components: &mut [ComponentShape],
) -> Frames {
    let mut contents = BTreeMap::<Part, Rect>::new();
    let mut members = BTreeMap::<Part, Vec<usize>>::new();
    let hold = |contents: &mut BTreeMap<Part, Rect>, part, rect| {
        if let Some(frame) = nesting.frame(part) {
            *contents.entry(frame).or_insert(Rect::NOTHING) |= rect;
        }
    };
    for (c, shape) in components.iter().enumerate() {
        hold(&mut contents, Part::Component(c), shape.rect);
        for frame in nesting.frames_around(Part::Component(c)) {
            members.entry(frame).or_default().push(c);
        }
    }
    let is_folded = |frame| matches!(frame, Part::Group(g) if project.layout.groups[g].folded);
    let mut frames = Frames::default();
    for frame in nesting.inside_out() {
        let inside = contents[&frame];
        let rect = frame_around(project, nesting, frame, inside);
        frames.places.insert(frame, rect);
        hold(&mut contents, frame, rect);
        let (index, shapes) = match frame {
            _ if nesting.frames_around(frame).any(is_folded) => continue,
            Part::Group(g) => (g, &mut frames.groups),
            Part::Host(h) => (h, &mut frames.hosts),
            _ => continue,
        };
        let (title, folded) = heading(project, nesting, frame);
        let members = members.remove(&frame).unwrap_or_default();
        if folded {
            for &c in &members {
                components[c].hide(Presence::InGroup(index), rect);
            }
        }
        shapes.push(GroupShape {
            index,
            part: frame,
            title,
            rect,
            band: if folded {
                rect
            } else {
                rect.with_max_y(inside.top())
            },
            folded,
            members,
        });
    }
    frames.groups.reverse();
    frames
}
