//! The side panels give way to the diagram in a small window.

use crate::app::settings::Settings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Width {
    /// Room for both panels.
    #[default]
    Wide,
    /// For one at a time.
    Narrow,
    /// For one, and only while it is asked for.
    Tight,
}

#[derive(Default)]
pub(in crate::app) struct Room {
    width: Width,
    /// Whether the left and the right panel were open when there was last room for both.
    when_wide: (bool, bool),
    left_was_open: bool,
}

impl Room {
    /// Opens and closes panels, for a window of so many points.
    pub fn adapt(&mut self, points: f32, settings: &mut Settings) {
        let width = match points {
            ..800.0 => Width::Tight,
            ..1200.0 => Width::Narrow,
            _ => Width::Wide,
        };
        if self.width == Width::Wide {
            self.when_wide = (settings.left_panel, settings.right_panel);
        }
        if std::mem::replace(&mut self.width, width) != width {
            settings.left_panel = self.when_wide.0 && width == Width::Wide;
            settings.right_panel = self.when_wide.1 && width != Width::Tight;
        } else if width != Width::Wide && settings.left_panel && settings.right_panel {
            // The one that has just been asked for stays.
            settings.left_panel = !self.left_was_open;
            settings.right_panel = self.left_was_open;
        }
        self.left_was_open = settings.left_panel;
    }

    /// The settings as they would be in a wide window: those are the user's choice.
    pub fn chosen(&self, settings: &Settings) -> Settings {
        let mut chosen = settings.clone();
        if self.width != Width::Wide {
            (chosen.left_panel, chosen.right_panel) = self.when_wide;
        }
        chosen
    }
}
