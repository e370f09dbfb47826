//! What surrounds the work: menus, the toolbar, the status line and the start screen.

mod bars;
mod menus;
mod start;

use resvg::{tiny_skia, usvg};

/// The application's icon, `side` pixels wide.
pub(super) fn icon(side: u32) -> Option<egui::IconData> {
    let tree = usvg::Tree::from_str(
        include_str!("../../../assets/giveway.svg"),
        &usvg::Options::default(),
        &usvg::Resolvers::default(),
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
