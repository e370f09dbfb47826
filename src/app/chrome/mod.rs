//! What surrounds the work: menus, the toolbar, the status line and the start screen.

mod bars;
mod menu_list;
mod menus;
mod room;
mod start;

use resvg::{tiny_skia, usvg};

pub(super) use self::bars::{status_line, top_bar};
pub(super) use self::menus::context_menu;
pub(super) use self::room::Room;
pub(super) use self::start::start_screen;

/// The application's icon, `side` pixels wide.
pub(super) fn icon(side: u32) -> Option<egui::IconData> {
    let tree = usvg::Tree::from_str(
        include_str!("../../../assets/giveway.svg"),
        &usvg::Options::default(),
    )
    .ok()?;
    let (mut pixels, scale) = (
        tiny_skia::Pixmap::new(side, side)?,
        side as f32 / tree.size().width(),
    );
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(scale, scale),
        &mut pixels.as_mut(),
    );
    Some(egui::IconData {
        rgba: pixels.take_demultiplied(),
        width: side,
        height: side,
    })
}
