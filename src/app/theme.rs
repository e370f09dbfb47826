//! Dresses egui in the diagram's palettes.

use egui::epaint::FontColorTransferFunction;
use egui::{Color32, CornerRadius, FontId, Margin, Shadow, Stroke, Style, TextStyle, Theme, vec2};

use crate::diagram::{Colour, Palette, Tone};

pub(crate) fn colour(colour: Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(colour.r, colour.g, colour.b, colour.a)
}

/// The palette of the theme in use.
pub(crate) fn palette(ctx: &egui::Context) -> &'static Palette {
    palette_of(ctx.theme())
}

pub(crate) fn tone(ctx: &egui::Context, tone: Tone) -> Color32 {
    colour(palette(ctx).tone(tone))
}

fn palette_of(theme: Theme) -> &'static Palette {
    match theme {
        Theme::Light => &Palette::LIGHT,
        Theme::Dark => &Palette::DARK,
    }
}

pub(super) fn install(ctx: &egui::Context) {
    for theme in [Theme::Light, Theme::Dark] {
        ctx.style_mut_of(theme, |style| {
            set_sizes(style);
            set_colours(&mut style.visuals, palette_of(theme));
        });
    }
    ctx.options_mut(|options| {
        options.fallback_theme = Theme::Light;
        // Those keys zoom the canvas.
        options.zoom_with_keyboard = false;
        // A field must hand in its text before a press on the canvas changes the selection.
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
    });
}

fn set_sizes(style: &mut Style) {
    style.text_styles.extend([
        (TextStyle::Small, FontId::proportional(12.0)),
        (TextStyle::Body, FontId::proportional(14.0)),
        (TextStyle::Button, FontId::proportional(14.0)),
        (TextStyle::Heading, FontId::proportional(19.0)),
        (TextStyle::Monospace, FontId::monospace(12.5)),
    ]);
    style.spacing.item_spacing = vec2(6.0, 6.0);
    style.spacing.button_padding = vec2(9.0, 4.0);
    style.spacing.interact_size.y = 24.0;
    style.spacing.window_margin = Margin::same(14);
    style.spacing.menu_margin = Margin::same(6);
    style.spacing.icon_width = 16.0;
    style.spacing.tooltip_width = 340.0;
    style.spacing.scroll.floating_allocated_width = 8.0;
    style.spacing.scroll.bar_width = 7.0;
    style.spacing.scroll.active_handle_opacity = 0.3;
    style.spacing.scroll.interact_handle_opacity = 0.5;
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
}

fn set_colours(visuals: &mut egui::Visuals, palette: &Palette) {
    let shadow = Color32::from_black_alpha(if visuals.dark_mode { 110 } else { 30 });
    if !visuals.dark_mode {
        // The built-in font is a light one, and needs the help on white.
        visuals.text_options.color_transfer_function = FontColorTransferFunction::Gamma(0.68);
    }
    visuals.panel_fill = colour(palette.surface);
    visuals.window_fill = colour(palette.surface);
    visuals.window_stroke = Stroke::new(1.0, colour(palette.border));
    visuals.window_corner_radius = CornerRadius::same(12);
    visuals.window_highlight_topmost = false;
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.window_shadow = Shadow {
        offset: [0, 8],
        blur: 28,
        spread: 0,
        color: shadow,
    };
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 14,
        spread: 0,
        color: shadow,
    };
    visuals.extreme_bg_color = colour(palette.canvas);
    visuals.faint_bg_color = colour(palette.surface.mix(palette.raised, 0.5));
    visuals.code_bg_color = colour(palette.raised);
    visuals.weak_text_color = Some(colour(palette.weak_text));
    visuals.hyperlink_color = colour(palette.accent);
    visuals.warn_fg_color = colour(palette.warning);
    visuals.error_fg_color = colour(palette.bad);
    visuals.selection.bg_fill = colour(palette.surface.mix(palette.accent, 0.2));
    visuals.selection.stroke = Stroke::new(1.2, colour(palette.accent));
    visuals.text_cursor.stroke = Stroke::new(1.6, colour(palette.accent));
    // A blinking cursor would keep the processor awake.
    visuals.text_cursor.blink = false;
    visuals.indent_has_left_vline = false;
    visuals.slider_trailing_fill = true;

    let widgets = &mut visuals.widgets;
    let states = [
        (&mut widgets.noninteractive, 0.0),
        (&mut widgets.inactive, 0.0),
        (&mut widgets.hovered, 0.1),
        (&mut widgets.open, 0.1),
        (&mut widgets.active, 0.22),
    ];
    for (state, emphasis) in states {
        state.weak_bg_fill = colour(palette.raised.mix(palette.accent, emphasis));
        state.bg_fill = colour(
            palette
                .raised
                .mix(palette.border, 0.55)
                .mix(palette.accent, emphasis),
        );
        state.bg_stroke = Stroke::NONE;
        state.fg_stroke = Stroke::new(1.4, colour(palette.text));
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke =
        Stroke::new(1.0, colour(palette.surface.mix(palette.border, 0.65)));
}
