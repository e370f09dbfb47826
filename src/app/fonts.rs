//! The built-in fonts, and system fonts for the scripts that they lack, fetched when first needed.

use std::collections::BTreeSet;

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Event, FontData, FontDefinitions, FontFamily, ImeEvent};
use resvg::usvg::fontdb::{Database, Style};
use skrifa::{FontRef, MetadataProvider};

use super::job::{Job, Update};
use crate::control::Control;
use crate::diagram::is_built_in;

#[derive(Default)]
pub(super) struct Fonts {
    seen: BTreeSet<char>,
    missing: Vec<char>,
    search: Option<Job<Vec<FontInsert>>>,
}

impl Fonts {
    pub fn install(ctx: &egui::Context) -> Self {
        let mut fonts = FontDefinitions::default();
        // For the arrows and logical signs.
        fonts
            .families
            .entry(FontFamily::Proportional)
            .or_default()
            .insert(1, "Hack".to_owned());
        ctx.set_fonts(fonts);
        Self::default()
    }

    /// Notes text that will be shown.
    pub fn cover(&mut self, text: &str) {
        let new = text
            .chars()
            .filter(|&c| !c.is_ascii() && !c.is_control() && self.seen.insert(c));
        self.missing.extend(new.filter(|&c| !is_built_in(c)));
    }

    pub fn update(&mut self, ctx: &egui::Context) {
        ctx.input(|input| {
            for event in &input.events {
                if let Event::Text(text)
                | Event::Paste(text)
                | Event::Ime(ImeEvent::Commit(text) | ImeEvent::Preedit { text, .. }) = event
                {
                    self.cover(text);
                }
            }
        });
        if let Some(update) = self.search.as_ref().and_then(Job::poll) {
            self.search = None;
            if let Update::Done(fonts) = update {
                fonts.into_iter().for_each(|font| ctx.add_font(font));
                ctx.request_repaint();
            }
        }
        if self.search.is_none() && !self.missing.is_empty() {
            let missing = std::mem::take(&mut self.missing);
            self.search = Some(Job::spawn(ctx, Control::default(), |_, _| find(missing)));
        }
    }
}

/// Installed fonts that between them have the characters; plain sans-serif ones for choice.
fn find(mut missing: Vec<char>) -> Vec<FontInsert> {
    let mut database = Database::new();
    database.load_system_fonts();
    let mut faces: Vec<_> = database.faces().collect();
    faces.sort_by_key(|face| {
        let name = &face.post_script_name;
        (
            face.style != Style::Normal,
            face.weight.0.abs_diff(400),
            !name.contains("Sans"),
            face.monospaced,
            name,
        )
    });
    let mut found = Vec::new();
    for face in faces {
        if missing.is_empty() {
            break;
        }
        let data = database.with_face_data(face.id, |bytes, index| {
            let font = FontRef::from_index(bytes, index).ok()?;
            let (before, outlines) = (missing.len(), font.outline_glyphs());
            missing.retain(|&c| {
                font.charmap()
                    .map(c)
                    .and_then(|glyph| outlines.get(glyph))
                    .is_none()
            });
            (missing.len() < before).then(|| FontData {
                index,
                ..FontData::from_owned(bytes.to_vec())
            })
        });
        let families =
            [FontFamily::Proportional, FontFamily::Monospace].map(|family| InsertFontFamily {
                family,
                priority: FontPriority::Lowest,
            });
        found.extend(
            data.flatten()
                .map(|data| FontInsert::new(&face.post_script_name, data, families.to_vec())),
        );
    }
    found
}
