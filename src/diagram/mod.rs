//! The picture of a project, for the canvas and for export alike. It knows no window toolkit.
//!
//! [`Diagram::new`] turns a project, valid or not, into geometry; [`draw`] turns that, with an [`Overlay`],
//! into a list of [`Shape`]s. Indices are those of the project's lists.

mod arrange;
mod arrows;
mod automaton;
mod body;
mod cards;
mod component;
mod curve;
mod danger;
mod draw;
mod focus;
mod foot;
mod grid;
mod groups;
mod interlocks;
mod nesting;
mod network;
mod overlay;
mod palette;
mod reads;
mod shape;
mod text;
mod wait_chip;

#[cfg(test)]
pub(crate) mod tests;

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use emath::{Pos2, Rect, pos2};
use rustc_hash::FxHashMap;

use self::arrows::{ArrowShape, Ends};
pub(crate) use self::automaton::{format_update, loop_curve, pill_distance};
pub(crate) use self::body::{MIN_BOX, TITLE_HEIGHT, declaration};
pub(crate) use self::cards::Card;
pub(crate) use self::component::ComponentShape;
use self::component::Presence;
pub(crate) use self::curve::Curve;
pub(crate) use self::draw::{AUTOMATON_ZOOM, View, draw, everyone_mark};
pub(crate) use self::focus::Places;
pub(crate) use self::grid::{GAP, columns_for};
pub(crate) use self::groups::GroupShape;
pub(crate) use self::interlocks::{Interlock, holder, verb};
pub(crate) use self::nesting::Nesting;
pub(crate) use self::network::{Network, label_of};
pub(crate) use self::overlay::{Mark, Overlay, Part, RuleLook};
pub(crate) use self::palette::{Colour, Palette, Tone};
pub(crate) use self::reads::{Reading, components_read};
pub(crate) use self::shape::{Line, Shape, Style};
pub(crate) use self::text::{Font, is_built_in, text_width};
use self::{automaton::Placer, body::Body, focus::Focus, foot::Duties};
use crate::model::{Arrow, ComponentLayout, Layout, Project};
use crate::words::some_of;

/// Positions are multiples of this, when laid out automatically or snapped.
pub(crate) const GRID: f32 = 10.0;

/// Saved coordinates beyond this are ignored: `f32` could no longer tell neighbours apart.
pub(crate) const WORLD_LIMIT: f32 = 2.0e6;

/// Where everything is, in diagram units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagram {
    pub components: Vec<ComponentShape>,
    pub arrows: Vec<ArrowShape>,
    /// Those that can be seen, each before the ones inside it.
    pub groups: Vec<GroupShape>,
    /// The frames of the listed hosts that can be seen.
    pub hosts: Vec<GroupShape>,
    pub notes: Vec<Card>,
    pub legend: Option<Card>,
    pub network: Arc<Network>,
    pub nesting: Nesting,
    /// The project's layout is just what [`Self::to_layout`] gives.
    pub is_exact: bool,
    /// For each frame, where it is or would be if nothing around it were folded.
    frame_places: BTreeMap<Part, Rect>,
    /// For each interlock that has no box, the component whose box stands for it.
    stand_ins: Vec<Option<usize>>,
    /// Each box as it was before it was placed or hidden. A drag makes few of them anew.
    unplaced: Vec<Arc<ComponentShape>>,
    ends: Ends,
    focus: Option<Focus>,
}

impl Diagram {
    /// Lays out whatever has no position.
    pub fn new(project: &Project) -> Self {
        Self::default().updated(project)
    }

    /// The same as [`Self::new`], but automata that have not changed since `self` are reused.
    pub fn updated(&self, project: &Project) -> Self {
        self.rebuilt(project, Arc::new(Network::new(project)))
    }

    /// The same as [`Self::updated`], for a project of which only the layout has changed.
    pub fn moved(&self, project: &Project) -> Self {
        self.rebuilt(project, Arc::clone(&self.network))
    }

    fn rebuilt(&self, project: &Project, network: Arc<Network>) -> Self {
        let known = LazyCell::new(|| {
            FxHashMap::from_iter(self.unplaced.iter().map(|old| (old.name(), old)))
        });
        let nothing_saved = ComponentLayout::default();
        // Each entry serves once, so that two components of one name do not hide each other.
        let mut unused = FxHashMap::from_iter(&project.layout.components);
        let entries = project.components.iter().map(|it| unused.remove(&it.name));
        let saved = Vec::from_iter(entries.map(|entry| entry.unwrap_or(&nothing_saved)));
        let mut placer = Placer::default();
        let (mut unplaced, mut slots) = (Vec::new(), Vec::new());
        let stand_ins = interlocks::stand_ins(&saved, &network);
        let duties = LazyCell::new(|| Duties::of_all(project, &network, &stand_ins));
        let is_moved = Arc::ptr_eq(&network, &self.network) && stand_ins == self.stand_ins;
        let boxes = stand_ins.iter().filter(|it| it.is_none()).count();
        let mut is_exact = boxes == project.layout.components.len();
        for (c, (component, saved)) in project.components.iter().zip(saved).enumerate() {
            let is_input = || {
                interlocks::free_change(component).is_some_and(|label| {
                    network.participants(label) == [c] && duties[c].uncontrollable[0]
                })
            };
            let as_chip = (saved.size.is_none() && is_input()).then(|| ComponentLayout {
                folded: true,
                ..saved.clone()
            });
            let saved = as_chip.as_ref().unwrap_or(saved);
            let is_same = |old: &&Arc<ComponentShape>| old.body.component == *component;
            let old = (self.unplaced.get(c).filter(|old| is_moved || is_same(old)))
                .or_else(|| known.get(&*component.name).copied().filter(is_same));
            let shape = match old.filter(|old| old.body.follows(saved)) {
                Some(old) if is_moved || old.duties == duties[c].key() => Arc::clone(old),
                old => {
                    let fresh = || Arc::new(Body::new(component, saved, &mut placer));
                    let body = old.map_or_else(fresh, |old| Arc::clone(&old.body));
                    Arc::new(ComponentShape::new(body, saved.folded, &duties[c]))
                }
            };
            let at = saved.at.and_then(point);
            is_exact &= stand_ins[c].is_some() || shape.body.is_exact && at.is_some();
            slots.push(arrange::Slot {
                at,
                exact: saved.size.is_some(),
                size: shape.rect.size(),
                has_box: stand_ins[c].is_none(),
            });
            unplaced.push(shape);
        }
        let nesting = Nesting::of_boxes(project, |c| stand_ins[c].is_none());
        let origins = arrange::place(&slots, &network, project, &nesting);
        let placed = unplaced.iter().zip(origins);
        let mut components =
            Vec::from_iter(placed.map(|(shape, origin)| ComponentShape::clone(shape).at(origin)));
        let mut frames = groups::frame_all(project, &nesting, &mut components);
        for (c, holder) in stand_ins.iter().enumerate() {
            let Some(holder) = *holder else { continue };
            let rect = components[holder].rect;
            components[c].hide(Presence::AtFoot, rect);
            components[c].place = Rect::NOTHING;
            // What it reads must still reach its host.
            let mut hosts = frames.hosts.iter_mut();
            if let Some(host) = hosts.find(|host| Some(host.index) == nesting.host(c)) {
                host.members.push(c);
            }
        }
        let ends = Ends::new(&components, &frames.groups, &frames.hosts);
        drop(duties);
        let mut diagram = Self {
            arrows: ends.route_all(&components, &network, |from, to| {
                !network.everyone || network.implied.contains(&(from, to))
            }),
            notes: project.layout.notes.iter().map(Card::of_note).collect(),
            components,
            groups: frames.groups,
            hosts: frames.hosts,
            frame_places: frames.places,
            network,
            nesting,
            is_exact,
            stand_ins,
            unplaced,
            ends,
            ..Self::default()
        };
        diagram.legend = Card::legend(project, diagram.frames());
        diagram
    }

    /// The exact geometry of this picture of `project`. Saved there, it keeps everything in place through edits.
    pub fn to_layout(&self, project: &Project) -> Layout {
        let components = self.whole().components.iter().rev();
        Layout {
            components: components
                .filter(|c| c.presence != Presence::AtFoot)
                .map(|c| (c.name().to_owned(), c.to_layout()))
                .collect(),
            groups: project.layout.groups.clone(),
            notes: project.layout.notes.clone(),
        }
    }

    /// Whether a component is an interlock without a box of its own.
    pub fn is_tabled(&self, component: usize) -> bool {
        matches!(self.whole().stand_ins.get(component), Some(Some(_)))
    }

    /// The components whose boxes can be seen.
    pub fn shown(&self) -> impl DoubleEndedIterator<Item = (usize, &ComponentShape)> {
        self.components
            .iter()
            .enumerate()
            .filter(|(_, shape)| shape.is_shown())
    }

    /// Of a group or a host, if it can be seen.
    pub fn frame(&self, part: Part) -> Option<&GroupShape> {
        self.groups
            .iter()
            .chain(&self.hosts)
            .find(|it| it.part == part)
    }

    /// The host whose frame holds the point; of several, the smallest.
    pub fn host_at(&self, point: Pos2) -> Option<&GroupShape> {
        let under = self.hosts.iter().filter(|host| host.rect.contains(point));
        under.min_by(|a, b| a.rect.area().total_cmp(&b.rect.area()))
    }

    /// Whether a host's frame lies over another, or over a box that is not its own.
    pub fn has_tangled_hosts(&self) -> bool {
        let frames = self.hosts.iter().map(|host| (host.part, host.rect));
        let boxes = self.solids().filter(|&(part, _)| {
            let mut around = self.nesting.frames_around(part);
            !matches!(part, Part::Note(_)) && !around.any(|frame| matches!(frame, Part::Host(_)))
        });
        let all = Vec::from_iter(frames.chain(boxes));
        (0..self.hosts.len()).any(|h| {
            all[h + 1..]
                .iter()
                .any(|(_, other)| other.intersects(all[h].1))
        })
    }

    /// All that is solid: boxes, folded groups and notes.
    pub fn solids(&self) -> impl Iterator<Item = (Part, Rect)> {
        let boxes = self
            .shown()
            .map(|(c, shape)| (Part::Component(c), shape.rect));
        let groups = self.groups.iter().filter(|group| group.folded);
        let notes = self.notes.iter().enumerate();
        boxes
            .chain(groups.map(|group| (group.part, group.rect)))
            .chain(notes.map(|(n, note)| (Part::Note(n), note.rect)))
    }

    /// The components and frames directly inside each frame, and the room that each takes, seen or not.
    pub fn places(&self) -> FxHashMap<Option<Part>, (Vec<Part>, Vec<Rect>)> {
        let boxes = self.components.iter().enumerate();
        let boxes = boxes.map(|(c, shape)| (Part::Component(c), shape.place));
        let all = boxes.chain(self.frame_places.clone());
        let mut places = FxHashMap::<_, (Vec<_>, Vec<_>)>::default();
        for place in all.filter(|(_, rect)| rect.is_finite()) {
            let frame = self.nesting.frame(place.0);
            places.entry(frame).or_default().extend([place]);
        }
        places
    }

    /// The innermost open group whose frame holds the point.
    pub fn frame_at(&self, point: Pos2) -> Option<&GroupShape> {
        self.groups
            .iter()
            .rev()
            .find(|group| !group.folded && group.rect.contains(point))
    }

    /// What a new box must keep clear of.
    pub fn boxes(&self) -> Vec<Rect> {
        self.solids()
            .map(|(_, rect)| rect)
            .chain(self.legend.as_ref().map(|card| card.rect))
            .collect()
    }

    /// Holds every box and frame.
    pub fn frames(&self) -> Rect {
        let boxes = self.components.iter().map(|shape| shape.rect);
        let frames = self.groups.iter().chain(&self.hosts);
        cover(boxes.chain(frames.map(|frame| frame.rect)))
    }

    /// Holds everything. An empty diagram has a small one all the same.
    pub fn bounds(&self) -> Rect {
        let arrows = self.arrows.iter().map(|arrow| arrow.curve.bounds());
        let cards = self.notes.iter().chain(&self.legend).map(|card| card.rect);
        let all = self.frames() | cover(arrows.chain(cards).chain(everyone_mark(self, 1.0)));
        let empty = Rect::from_min_max(Pos2::ZERO, pos2(400.0, 300.0));
        if all.is_finite() { all } else { empty }
    }

    /// The way that an arrow between two components would take, if it could be seen.
    pub fn arrow_curve(&self, from: usize, to: usize) -> Option<Curve> {
        self.ends.route(self.ends.of(from, to)?, true)
    }

    /// A list of components for a sentence, cut short if it is long.
    pub fn names(&self, components: &[usize]) -> String {
        some_of(components.iter().map(|&c| self.components[c].name()))
    }

    /// The components at the ends of an arrow.
    pub fn ends_of(&self, arrow: &Arrow) -> Option<(usize, usize)> {
        self.network
            .index_of(&arrow.from)
            .zip(self.network.index_of(&arrow.to))
    }

    /// Holds those of the parts that exist.
    pub fn extent(&self, parts: impl IntoIterator<Item = Part>) -> Option<Rect> {
        let rects = parts.into_iter().filter_map(|part| self.rect_of(part));
        rects.reduce(Rect::union)
    }

    /// Like [`Self::rect_of`], but a box is taken without its foot.
    pub fn frame_of(&self, part: Part) -> Option<Rect> {
        match part {
            Part::Component(c) => Some(self.components.get(c)?.frame).filter(Rect::is_finite),
            _ => self.rect_of(part),
        }
    }

    /// Where a part is, if it exists and is not out of focus. What a folded box hides is at the box.
    pub fn rect_of(&self, part: Part) -> Option<Rect> {
        let of_box = |c: usize| Some(self.components.get(c)?.rect).filter(Rect::is_finite);
        match part {
            Part::Arrow(from, to) => self.arrow_curve(from, to).map(|curve| curve.bounds()),
            Part::Component(c) => of_box(c),
            Part::Transition(c, t) if self.is_tabled(c) && self.focus() != Some(c) => {
                let mut chips = self.components.iter().flat_map(|shape| &shape.interlocks);
                let chip = chips.find(|chip| (chip.of.component, chip.of.transition) == (c, t));
                chip.map(|chip| chip.rect).or_else(|| of_box(c))
            }
            Part::Location(c, _) | Part::Transition(c, _) if self.components.get(c)?.folded() => {
                of_box(c)
            }
            Part::Location(c, l) => self.components[c].location(l),
            Part::Transition(c, t) => self.components[c].label(t),
            Part::Wait(w) => {
                let c = self.network.waits.get(w)?.by?;
                let c = self.whole().stand_ins[c].unwrap_or(c);
                let chip = self.components[c].waits.iter().find(|chip| chip.index == w);
                chip.map(|chip| chip.rect).or_else(|| of_box(c))
            }
            Part::Group(_) | Part::Host(_) => {
                let mut outwards = std::iter::once(part).chain(self.nesting.frames_around(part));
                outwards.find_map(|frame| Some(self.frame(frame)?.rect))
            }
            Part::Note(n) => self.notes.get(n).map(|note| note.rect),
        }
    }
}

/// A saved pair of coordinates, unless it is absurd.
fn point((x, y): (f32, f32)) -> Option<Pos2> {
    (x.abs() <= WORLD_LIMIT && y.abs() <= WORLD_LIMIT).then_some(pos2(x, y))
}

/// The least rectangle that holds them all. It is not finite if there are none.
pub(crate) fn cover(rects: impl IntoIterator<Item = Rect>) -> Rect {
    rects.into_iter().fold(Rect::NOTHING, Rect::union)
}

/// The nearest point of the grid.
pub(crate) fn snap(point: Pos2) -> Pos2 {
    (point / GRID).round() * GRID
}
