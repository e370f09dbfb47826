//! An export as it will be written: its text, one of its files, or its picture.

use egui::emath::TSTransform;
use egui::{ComboBox, Label, RichText, ScrollArea, Sense, TextStyle, Ui};

use crate::app::canvas::paint;
use crate::app::theme::colour;
use crate::export::{Output, Picture};

/// The text to show and to copy: the export's, or that of the chosen file of a folder.
pub(super) fn text_of(output: &Output, file: usize) -> Option<&str> {
    match output {
        Output::Text(text) => Some(text.trim_start_matches('\u{FEFF}')),
        Output::Folder(files) => files.get(file).map(|(_, text)| text.as_str()),
        Output::Bytes(_) => None,
    }
}

pub(super) fn text(ui: &mut Ui, output: &Output, file: &mut usize) {
    const LONGEST_LINE: usize = 400;
    if let Output::Folder(files) = output {
        ComboBox::from_id_salt("file")
            .width(240.0)
            .show_index(ui, file, files.len(), |index| {
                files.get(index).map_or("", |(name, _)| name)
            });
    }
    let text = text_of(output, *file).unwrap_or_default();
    ui.spacing_mut().item_spacing.y = 1.0;
    let height = ui.text_style_height(&TextStyle::Monospace);
    ScrollArea::both()
        .id_salt(text.len())
        .auto_shrink(false)
        .show_rows(ui, height, text.lines().count(), |ui, rows| {
            for line in text.lines().skip(rows.start).take(rows.len()) {
                ui.add(
                    Label::new(
                        RichText::new(&line[..line.floor_char_boundary(LONGEST_LINE)]).monospace(),
                    )
                    .extend(),
                );
            }
        });
}

pub(super) fn picture(ui: &mut Ui, picture: &Picture) {
    let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::hover());
    let bounds = picture.bounds();
    let zoom = (response.rect.size() / bounds.size()).min_elem().min(1.0);
    let to_screen = TSTransform::new(response.rect.center() - bounds.center() * zoom, zoom);
    painter.rect_filled(to_screen * bounds, 4.0, colour(picture.background));
    paint(&painter, picture.shapes.iter().cloned(), to_screen);
}
