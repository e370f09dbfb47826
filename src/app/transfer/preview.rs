//! An export as it will be written: its text, one of its files, or its picture.

use egui::emath::TSTransform;
use egui::{ComboBox, Label, RichText, ScrollArea, Sense, TextStyle, Ui};

use crate::app::canvas::paint;
use crate::app::theme::colour;
use crate::diagram::{Font, text_width};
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
    let column = text_width(
        "m",
        Font::Mono,
        TextStyle::Monospace.resolve(ui.style()).size,
    );
    let columns = (ui.available_width() / column) as usize;
    let rows = Vec::from_iter(
        text.lines()
            .flat_map(|line| wrapped(line, columns.max(23) - 3)),
    );
    let area = ScrollArea::vertical()
        .id_salt(text.len())
        .auto_shrink(false);
    area.show_rows(ui, height, rows.len(), |ui, range| {
        for &row in &rows[range] {
            ui.add(Label::new(RichText::new(row).monospace()).extend());
        }
    });
}

/// Rows of at most so many bytes, broken after a space where there is one.
fn wrapped(line: &str, columns: usize) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let line = rest.take()?;
        let row = &line[..line.floor_char_boundary(columns)];
        if row.len() == line.len() {
            return Some(line);
        }
        let end = row
            .rfind(' ')
            .filter(|&at| at > columns / 2)
            .map_or(row.len(), |at| at + 1);
        rest = Some(&line[end..]);
        Some(&line[..end])
    })
}

pub(super) fn picture(ui: &mut Ui, picture: &Picture) {
    let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::hover());
    let bounds = picture.bounds();
    let zoom = (response.rect.size() / bounds.size()).min_elem().min(1.0);
    let to_screen = TSTransform::new(response.rect.center() - bounds.center() * zoom, zoom);
    painter.rect_filled(to_screen * bounds, 4.0, colour(picture.background));
    paint(&painter, picture.shapes.iter().cloned(), to_screen);
}
