//! The whole diagram in small, while some of it is out of sight. A click or a drag moves the view.

use egui::emath::TSTransform;
use egui::{
    Align2, Area, Id, Order, Rect, Sense, Stroke, StrokeKind, Vec2, WidgetInfo, WidgetType, vec2,
};

use crate::app::theme::{self, colour};
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Part, Tone};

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
        let painter = ui.painter_at(map);
        let hairline = Stroke::new(1.0, colour(palette.border));
        painter.rect(
            map,
            6.0,
            colour(palette.surface),
            hairline,
            StrokeKind::Inside,
        );
        for group in diagram
            .groups
            .iter()
            .chain(&diagram.hosts)
            .filter(|group| !group.folded)
        {
            painter.rect_stroke(to_map * group.rect, 1.0, hairline, StrokeKind::Inside);
        }
        let spot = |rect: Rect| {
            Rect::from_center_size(
                to_map * rect.center(),
                (rect.size() * scale).max(Vec2::splat(2.0)),
            )
        };
        for (_, rect) in diagram.solids() {
            painter.rect_filled(spot(rect), 1.0, colour(palette.border));
        }
        let faults = overlay
            .marks
            .iter()
            .filter(|(_, mark)| mark.tone == Tone::Bad)
            .map(|(part, mark)| (part, &mark.tone));
        for (&part, &tone) in overlay
            .lit
            .iter()
            .chain(faults)
            .filter(|(part, _)| !matches!(part, Part::Arrow(..)))
        {
            if let Some(rect) = diagram.rect_of(part.owner().map_or(part, Part::Component)) {
                painter.rect_filled(
                    spot(rect),
                    1.0,
                    colour(palette.tone(tone).with_opacity(0.6)),
                );
            }
        }
        let rim = Stroke::new(1.2, colour(palette.accent));
        painter.rect(
            spot(visible).intersect(map),
            2.0,
            colour(palette.accent.with_opacity(0.08)),
            rim,
            StrokeKind::Inside,
        );
    });
}
