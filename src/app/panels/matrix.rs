//! Who informs whom, as a table that can be edited.

use egui::epaint::TextShape;
use egui::{
    Align2, FontId, Id, Painter, Rect, ScrollArea, Sense, Stroke, Ui, Vec2, WidgetInfo, WidgetType,
    pos2, vec2,
};

use crate::app::commands::Command;
use crate::app::edit::{self, Preset};
use crate::app::theme::{self, colour};
use crate::app::widgets;
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Diagram, Font, text_width};

const CELL: f32 = 26.0;
const TEXT_SIZE: f32 = 13.0;

fn id() -> Id {
    Id::new("matrix")
}

pub(in crate::app) fn has_keyboard(ctx: &egui::Context) -> bool {
    let focused = ctx
        .memory(|memory| memory.focused())
        .and_then(|id| ctx.read_response(id));
    focused.is_some_and(|widget| widget.layer_id.id == id())
}

pub(in crate::app) fn show(ctx: &egui::Context, workspace: &mut Workspace, open: &mut bool) {
    // Over the model panel, so that the arrows stay in sight.
    let corner = pos2(8.0, workspace.camera.viewport().bottom() - 8.0);
    let title = egui::RichText::new("Who informs whom").size(15.0);
    egui::Window::new(title)
        .id(id())
        .open(open)
        .collapsible(false)
        .resizable(false)
        .pivot(Align2::LEFT_BOTTOM)
        .default_pos(corner)
        .show(ctx, |ui| {
            presets(ui, workspace);
            let diagram = workspace.diagram();
            let longest = diagram
                .components
                .iter()
                .map(|shape| text_width(shape.name(), Font::Sans, TEXT_SIZE))
                .fold(0.0, f32::max);
            let header = longest.min(130.0) + 14.0;
            let size = Vec2::splat(header + CELL * diagram.components.len() as f32);
            let room = size.min(
                (workspace.camera.viewport().size() - vec2(80.0, 220.0)).max(Vec2::splat(140.0)),
            );
            let area = ScrollArea::both()
                .max_width(room.x)
                .max_height(room.y)
                .min_scrolled_width(room.x)
                .min_scrolled_height(room.y);
            area.show_viewport(ui, |ui, view| {
                let (whole, _) = ui.allocate_exact_size(size, Sense::hover());
                table(
                    ui,
                    workspace,
                    &diagram,
                    whole,
                    view.translate(whole.min.to_vec2()),
                    header,
                );
            });
            ui.label(widgets::fine(
                "The row informs the column.   ● drawn   ○ implied",
            ));
        });
}

fn presets(ui: &mut Ui, workspace: &mut Workspace) {
    let (project, selected) = (workspace.project(), workspace.selected_components());
    let count = project.components.len();
    let mut chosen = None;
    ui.horizontal(|ui| {
        ui.menu_button("Broadcast from…", |ui| {
            ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
                for (c, component) in project.components.iter().enumerate() {
                    if ui.button(&component.name).clicked() {
                        chosen = Some(Preset::Broadcast(c));
                    }
                }
            });
        });
        let ring = Preset::Ring(if selected.len() > 1 {
            selected.into_iter().collect()
        } else {
            (0..count).collect()
        });
        let others = [
            (
                "Ring",
                ring,
                "Each informs the next: of the selected components, or of all",
            ),
            ("Clear", Preset::Clear, "Only implied arrows remain"),
        ];
        for (title, preset, tip) in others {
            if ui.button(title).on_hover_text(tip).clicked() {
                chosen = Some(preset);
            }
        }
    });
    let mut everyone = project.everyone_informs;
    if ui
        .checkbox(&mut everyone, Command::EveryoneInforms.title())
        .changed()
    {
        workspace.commands.push(Command::EveryoneInforms);
    }
    if let Some(preset) = chosen {
        workspace.edit("Set arrows", |project| edit::apply_preset(project, &preset));
    }
}

/// Only the cells in `view` are made, and the headers stay at its edges.
fn table(
    ui: &Ui,
    workspace: &mut Workspace,
    diagram: &Diagram,
    whole: Rect,
    view: Rect,
    header: f32,
) {
    let (palette, origin) = (theme::palette(ui.ctx()), whole.min + Vec2::splat(header));
    let body = Rect::from_min_max(view.min + Vec2::splat(header), view.max);
    let span = |axis: usize| {
        ((body.min[axis] - origin[axis]) / CELL) as usize
            ..(((body.max[axis] - origin[axis]) / CELL) as usize + 1).min(diagram.components.len())
    };
    let (painter, name) = (ui.painter().with_clip_rect(body), |c: usize| {
        diagram.components[c].name()
    });
    let mut pointed = None;
    for (from, to) in span(1)
        .flat_map(|from| span(0).map(move |to| (from, to)))
        .filter(|(from, to)| from != to)
    {
        let cell = Rect::from_min_size(
            origin + vec2(to as f32, from as f32) * CELL,
            Vec2::splat(CELL),
        );
        let drawn = diagram.network.drawn.contains(&(from, to));
        let response = ui.interact(
            cell.intersect(body),
            ui.id().with((from, to)),
            Sense::click(),
        );
        response.widget_info(|| {
            WidgetInfo::selected(
                WidgetType::Checkbox,
                true,
                drawn,
                format!("{} informs {}", name(from), name(to)),
            )
        });
        let active = response.hovered() || response.has_focus();
        painter.rect_filled(
            cell.shrink(1.5),
            5.0,
            colour(
                palette
                    .raised
                    .mix(palette.accent, if active { 0.25 } else { 0.0 }),
            ),
        );
        if drawn {
            painter.circle_filled(cell.center(), 6.5, colour(palette.accent));
        } else if diagram.network.informs(from, to) {
            painter.circle_stroke(cell.center(), 4.5, Stroke::new(1.3, colour(palette.edge)));
        }
        pointed = pointed.or(active.then_some((from, to)));
        if response.clicked() {
            workspace.edit(
                if drawn { "Delete arrow" } else { "Add arrow" },
                |project| edit::set_arrow(project, from, to, !drawn),
            );
        }
    }
    let ink = |lit: bool| colour(if lit { palette.accent } else { palette.text });
    let strip = |rect: Rect| -> Painter { ui.painter().with_clip_rect(rect) };
    for row in span(1) {
        let at = pos2(body.left() - 6.0, origin.y + (row as f32 + 0.5) * CELL);
        strip(view.with_min_y(body.top())).text(
            at,
            Align2::RIGHT_CENTER,
            name(row),
            FontId::proportional(TEXT_SIZE),
            ink(pointed.is_some_and(|(from, _)| from == row)),
        );
    }
    for column in span(0) {
        let ink = ink(pointed.is_some_and(|(_, to)| to == column));
        let galley = painter.layout_no_wrap(
            name(column).to_owned(),
            FontId::proportional(TEXT_SIZE),
            ink,
        );
        let at = pos2(
            origin.x + (column as f32 + 0.5) * CELL - galley.size().y / 2.0,
            body.top() - 6.0,
        );
        strip(view.with_min_x(body.left()))
            .add(TextShape::new(at, galley, ink).with_angle(-std::f32::consts::FRAC_PI_2));
    }
    if let Some((from, to)) = pointed {
        workspace.pointed = Some(Pointed::Arrow(from, to));
    }
}
