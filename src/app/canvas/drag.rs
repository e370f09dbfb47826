//! Drags that move, shape or select. Each is a transaction: it previews, then commits or is abandoned.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Align, Align2, Modifiers, Pos2, Rect, Vec2};

use super::connect::Connection;
use super::hit::Hit;
use super::inline::Inline;
use super::snapping::{snap_move, way_out};
use crate::app::arranging::movable_selection;
use crate::app::edit;
use crate::app::workspace::Workspace;
use crate::diagram::{Diagram, GroupShape, Line, MIN_BOX, Palette, Part, Shape, snap};
use crate::model::Project;

enum Kind {
    /// The selection, held by this part.
    Move(Part),
    Resize(usize, Align2),
    Bend(usize, usize),
    MoveLabel(usize, usize),
    Connect(Connection),
    /// With the parts that stay selected whatever the band holds.
    Band(BTreeSet<Part>),
}

pub(super) struct Drag {
    kind: Kind,
    /// The diagram and the selection when the drag began.
    before: Arc<Diagram>,
    was_selected: BTreeSet<Part>,
    /// In diagram units.
    start: Pos2,
    pointer: Pos2,
    guides: Vec<[Pos2; 2]>,
}

impl Drag {
    pub fn begin(workspace: &mut Workspace, hit: Hit, start: Pos2, modifiers: Modifiers) -> Self {
        let was_selected = workspace.selection.clone();
        let kind = match (hit, hit.part()) {
            (Hit::Body(_), _) | (_, None) if modifiers.shift => Kind::Band(was_selected.clone()),
            (_, None | Some(Part::Wait(_))) | (Hit::Arrow(..) | Hit::Interlock(_), _) => {
                Kind::Band(BTreeSet::new())
            }
            (Hit::Title(_) | Hit::Body(_) | Hit::Variable(..) | Hit::Rule(..), _)
                if workspace.diagram().focus().is_some() =>
            {
                Kind::Band(BTreeSet::new())
            }
            (Hit::Corner(c, corner), _) => Kind::Resize(c, corner),
            (Hit::Edge(c, t), _) => Kind::Bend(c, t),
            (Hit::Label(c, t) | Hit::Badge(c, t), _) => Kind::MoveLabel(c, t),
            (_, Some(part)) => Connection::from_hit(&workspace.diagram(), hit)
                .map_or(Kind::Move(part), Kind::Connect),
        };
        match (&kind, hit.part()) {
            (Kind::Move(part), _) if modifiers.shift || was_selected.contains(part) => {
                _ = workspace.selection.insert(*part)
            }
            (Kind::Band(_) | Kind::Connect(_), _) | (_, None) => {}
            (_, Some(part)) => workspace.select(part),
        }
        Self {
            kind,
            before: workspace.diagram(),
            was_selected,
            start,
            pointer: start,
            guides: Vec::new(),
        }
    }

    pub fn update(
        &mut self,
        workspace: &mut Workspace,
        pointer: Pos2,
        modifiers: Modifiers,
    ) -> Option<()> {
        self.pointer = pointer;
        let (by, snapping) = (
            pointer - self.start,
            workspace.settings.snap && !modifiers.command,
        );
        let moving = movable_selection(workspace);
        let (document, camera) = (&mut workspace.document, &workspace.camera);
        // Back at the start, the drag has changed nothing.
        if by.length() * camera.zoom() < 2.0 && !matches!(self.kind, Kind::Band(_)) {
            self.guides.clear();
            document.preview(|_| ());
            return None;
        }
        match self.kind {
            Kind::Move(grabbed) => {
                let snapped;
                (snapped, self.guides) = match snapping {
                    true => snap_move(&self.before, &moving, grabbed, by, camera),
                    false => (by, Vec::new()),
                };
                document.preview(|project| {
                    edit::move_parts(project, &moving, snapped);
                    if matches!(grabbed, Part::Component(_) | Part::Group(_)) {
                        join_frames(project, &self.before, &moving, grabbed, pointer);
                    }
                });
            }
            Kind::Resize(c, corner) => {
                let frame = resized(self.before.components.get(c)?.frame, corner, by, snapping);
                document.preview(|project| edit::resize(project, c, frame));
            }
            Kind::Bend(c, t) => {
                let bend = self.bend(c, t, snapping)?;
                document.preview(|project| {
                    edit::shape_edge(project, c, t, |edge| edge.bend = Some(bend))
                });
            }
            Kind::MoveLabel(c, t) => {
                let shape = self.before.components.get(c)?;
                let offset = (shape.label(t)?.center() + by - shape.curve(t)?.at(0.5)).round();
                document.preview(|project| {
                    edit::shape_edge(project, c, t, |edge| edge.label = Some(offset.into()))
                });
            }
            Kind::Band(ref kept) => {
                let inside = within(&self.before, Rect::from_two_pos(self.start, pointer));
                workspace.selection = kept.iter().copied().chain(inside).collect()
            }
            Kind::Connect(_) => {}
        }
        Some(())
    }

    fn bend(&self, c: usize, t: usize, snapping: bool) -> Option<f32> {
        let shape = self.before.components.get(c)?;
        let (from, to) = shape.ends(t)?;
        let (a, b) = (shape.location(from)?.center(), shape.location(to)?.center());
        if from == to {
            let step = if snapping { 15.0 } else { 1.0 };
            return Some(((self.pointer - a).angle().to_degrees() / step).round() * step);
        }
        // The bend at which the curve passes under the pointer.
        let along =
            ((self.pointer - a).dot(b - a) / (b - a).length_sq().max(1.0)).clamp(0.25, 0.75);
        let bend =
            (self.pointer - a).dot((b - a).normalized().rot90()) / (4.0 * along * (1.0 - along));
        Some(if snapping && bend.abs() < 8.0 {
            0.0
        } else {
            bend.round()
        })
    }

    /// What the drag made may need a name.
    pub fn finish(self, workspace: &mut Workspace) -> Option<Inline> {
        let name = match self.kind {
            Kind::Connect(connection) => return connection.finish(workspace, self.pointer),
            Kind::Band(_) => "Select",
            Kind::Move(_) if self.changes_host(workspace) => {
                workspace.document.commit("Change host");
                settle_in(workspace);
                return None;
            }
            Kind::Move(_) => "Move",
            Kind::Resize(..) => "Resize",
            Kind::Bend(..) => "Bend",
            Kind::MoveLabel(..) => "Move label",
        };
        workspace.document.commit(name);
        None
    }

    fn changes_host(&self, workspace: &Workspace) -> bool {
        let (before, now) = (&self.before.nesting, &workspace.document.diagram().nesting);
        (0..self.before.components.len()).any(|c| before.host(c) != now.host(c))
    }

    pub fn abandon(self, workspace: &mut Workspace) {
        workspace.document.abandon();
        workspace.selection = self.was_selected;
    }

    pub fn hint(&self, workspace: &Workspace) -> &'static str {
        match &self.kind {
            Kind::Connect(connection) => connection.hint(workspace, self.pointer),
            Kind::Band(_) => "Release to select · Esc to abandon",
            Kind::Move(_) if self.changes_host(workspace) => {
                "Release to move it to this host · Esc to abandon"
            }
            _ => "Hold Ctrl to move freely · Esc to abandon",
        }
    }

    /// What shows the drag, on top of the diagram.
    pub fn shapes(&self, workspace: &Workspace, palette: &Palette) -> Vec<Shape> {
        let hairline = |dashed| Line::new(1.0 / workspace.camera.zoom(), palette.accent, dashed);
        let guide = |&[a, b]: &[Pos2; 2]| Shape::segment(a, b, hairline(true));
        match &self.kind {
            Kind::Connect(connection) => connection.shapes(workspace, self.pointer, palette),
            Kind::Band(_) => {
                let band = Rect::from_two_pos(self.start, self.pointer);
                let fill = palette.accent.with_opacity(0.08);
                vec![Shape::rect(band, 0.0, fill, Some(hairline(false)))]
            }
            _ => self.guides.iter().map(guide).collect(),
        }
    }
}

/// A frame has little free room, so what is dropped into one steps aside, and the frame grows.
fn settle_in(workspace: &mut Workspace) {
    let (diagram, moved) = (workspace.diagram(), workspace.selection.clone());
    let nesting = &diagram.nesting;
    let mut around = moved
        .iter()
        .take(1)
        .flat_map(|&part| nesting.frames_around(part));
    let host = around.find(|frame| matches!(frame, Part::Host(_)));
    let Some((extent, host)) = diagram.extent(moved.clone()).zip(host) else {
        return;
    };
    let stays = |part| !moved.contains(&part) && !nesting.is_within(part, &moved);
    let neighbours = diagram
        .solids()
        .filter(|&(part, _)| stays(part) && nesting.is_within(part, &[host].into()));
    let neighbours = Vec::from_iter(neighbours.map(|(_, rect)| rect));
    let by = way_out(extent, &neighbours, 50.0);
    let step = Some(workspace.document.version());
    workspace.grow(step, "Change host", |project| {
        edit::move_parts(project, &moved, snap(by.to_pos2()).to_vec2())
    });
    crate::app::hosting::warn_if_tangled(workspace);
}

/// Boxes that are dragged into a frame that does not hold them yet join it. Those that move to
/// another host leave the groups that stay behind.
fn join_frames(
    project: &mut Project,
    before: &Diagram,
    moving: &BTreeSet<Part>,
    grabbed: Part,
    pointer: Pos2,
) {
    let (nesting, carried) = (&before.nesting, edit::with_contents(project, moving));
    let outermost = || {
        moving
            .iter()
            .copied()
            .filter(|&it| !nesting.is_within(it, moving))
    };
    let is_carried = |part| moving.contains(&part) || nesting.is_within(part, moving);
    let is_new = |frame: &&GroupShape| !nesting.is_within(grabbed, &[frame.part].into());
    if let Some(host) = before.host_at(pointer).filter(is_new)
        && !before.hosts.iter().any(|host| is_carried(host.part))
        && !moving.iter().any(|part| matches!(part, Part::Host(_)))
    {
        let group = nesting.frame(host.part).and_then(Part::group);
        let is_framed =
            |part| (nesting.parent(part)).is_some_and(|g| nesting.is_drawn(Part::Group(g)));
        for part in outermost().filter(|&part| group.is_some() || is_framed(part)) {
            edit::set_group(project, part, group);
        }
        let components = carried.iter().filter_map(|part| part.component());
        let name = project.hosts[host.index].name.clone();
        edit::set_host(project, &components.collect(), Some(&name));
    }
    if let Some(group) = before.frame_at(pointer).filter(is_new)
        && !carried.contains(&group.part)
    {
        for &part in moving {
            if (nesting.ancestors(part)).all(|g| !moving.contains(&Part::Group(g))) {
                edit::set_group(project, part, Some(group.index));
            }
        }
    }
}

fn resized(frame: Rect, corner: Align2, by: Vec2, snapping: bool) -> Rect {
    let wanted = corner.pos_in_rect(&frame) + by;
    let wanted = if snapping {
        snap(wanted)
    } else {
        wanted.round()
    };
    let mut frame = Rect::from_min_max(frame.min.round(), frame.max.round());
    for axis in 0..2 {
        if corner[axis] == Align::Min {
            frame.min[axis] = wanted[axis].min(frame.max[axis] - MIN_BOX[axis]);
        } else {
            frame.max[axis] = wanted[axis].max(frame.min[axis] + MIN_BOX[axis]);
        }
    }
    frame
}

/// The boxes that lie wholly in the band or, if there are none, the locations and labels that do.
fn within(diagram: &Diagram, band: Rect) -> Vec<Part> {
    let frames = diagram
        .groups
        .iter()
        .filter(|group| !group.folded)
        .chain(&diagram.hosts);
    let whole = diagram
        .solids()
        .map(|(part, _)| part)
        .chain(frames.map(|it| it.part));
    let holds = |&part: &Part| (diagram.frame_of(part)).is_some_and(|it| band.contains_rect(it));
    let mut parts = Vec::from_iter(whole.filter(holds));
    if parts.is_empty() {
        let touched = diagram
            .shown()
            .filter(|(_, it)| !it.folded() && band.intersects(it.rect));
        let holds =
            |&part: &Part| (diagram.rect_of(part)).is_some_and(|it| band.contains(it.center()));
        parts.extend(touched.flat_map(|(c, shape)| shape.parts(c)).filter(holds));
    }
    parts
}
