//! The whole diagram in small, while some of it is out of sight. A click or a drag moves the view.

use egui::emath::TSTransform;
use egui::{Align2, Area, Id, Order, Rect, Sense, Vec2, WidgetInfo, WidgetType, vec2};

use super::paint::paint;
use crate::app::theme;
use crate::app::workspace::Workspace;
use crate::diagram::{Line, Overlay, Part, Shape, Tone};

const LARGEST: Vec2 = vec2(190.0, 130.0);
const PADDING: f32 = 6.0;

pub(super) fn show(ctx: &egui::Context, workspace: &mut Workspace, overlay: &Overlay) {
    let diagram = workspace.diagram();
    let visible = workspace.camera.visible();
    let id = Id::new("minimap");
    let is_needed = || diagram.solids().any(|(_, rect)| !visible.intersects(rect));
    if !workspace.settings.minimap || !(ctx.is_being_dragged(id.with("map")) || is_needed()) {
        return;
    }
    let viewport = workspace.camera.viewport();
    let bounds = diagram.bounds();
    let room = LARGEST.min(viewport.size() / 4.0).max(Vec2::splat(20.0));
    let scale = (room / bounds.size().max(Vec2::splat(1.0))).min_elem();
    let area = Area::new(id)
        .order(Order::Middle)
        .fade_in(false)
        .pivot(Align2::RIGHT_BOTTOM)
        .fixed_pos(viewport.right_bottom() - Vec2::splat(10.0));
    area.show(ctx, |ui| {
        let (_, map) =
            ui.allocate_space((bounds.size() * scale).max(room / 3.0) + Vec2::splat(2.0 * PADDING));
        let response = ui.interact(map, id.with("map"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Map of the diagram"));
        let to_map = TSTransform::new(map.center() - bounds.center() * scale, scale);
        if let Some(pointer) = response.interact_pointer_pos() {
            workspace
                .camera
                .centre_on(to_map.inverse() * map.clamp(pointer));
            ctx.request_repaint();
        }

        let palette = theme::palette(ctx);
        let hairline = Line::solid(1.0, palette.border);
        let mut shapes = vec![Shape::rect(
            map.shrink(0.5),
            6.0,
            palette.surface,
            Some(hairline),
        )];
        let frames = diagram
            .groups
            .iter()
            .chain(&diagram.hosts)
            .filter(|it| !it.folded);
        shapes.extend(frames.map(|it| Shape::rim(to_map * it.rect, 1.0, hairline)));
        let spot = |rect: Rect| {
            Rect::from_center_size(
                to_map * rect.center(),
                (rect.size() * scale).max(Vec2::splat(2.0)),
            )
        };
        let blob = |rect, fill| Shape::rect(spot(rect), 1.0, fill, None);
        shapes.extend(diagram.solids().map(|(_, rect)| blob(rect, palette.border)));
        let faults = overlay.marks.iter().map(|(part, mark)| (part, &mark.tone));
        for (&part, &tone) in (overlay.lit.iter()).chain(faults.filter(|it| *it.1 == Tone::Bad)) {
            if !matches!(part, Part::Arrow(..))
                && let Some(rect) = diagram.rect_of(part.unit().unwrap_or(part))
            {
                shapes.push(blob(rect, palette.tone(tone).with_opacity(0.6)));
            }
        }
        let (fill, rim) = (
            palette.accent.with_opacity(0.08),
            Line::solid(1.2, palette.accent),
        );
        let view = spot(visible).intersect(map.shrink(0.6));
        shapes.push(Shape::rect(view, 2.0, fill, Some(rim)));
        paint(&ui.painter_at(map), shapes, TSTransform::IDENTITY);
    });
}
