//! A display list as SVG, and that SVG as PNG. Neither needs a display.

use emath::{Rect, vec2};
use resvg::{tiny_skia, usvg};

use super::ExportError;
use super::text::{lines, text_if};
use crate::diagram::{
    Colour, Diagram, Font, Line, Overlay, Palette, Shape, View, draw, text_width,
};

const MARGIN: f32 = 24.0;
/// Pixels to a diagram unit, unless the picture would outgrow the limits below.
const SCALE: f32 = 2.0;
const LONGEST_SIDE: f32 = 16_000.0;
const MOST_PIXELS: f32 = 40e6;

pub(crate) struct Picture {
    title: String,
    pub shapes: Vec<Shape>,
    pub background: Colour,
}

impl Picture {
    pub fn new(title: &str, shapes: Vec<Shape>, background: Colour) -> Self {
        Self {
            title: title.to_owned(),
            shapes,
            background,
        }
    }

    /// The whole diagram, as the canvas shows it.
    pub fn of_diagram(
        title: &str,
        diagram: &Diagram,
        overlay: &Overlay,
        palette: &Palette,
    ) -> Self {
        let shapes = draw(diagram, overlay, palette, View::WHOLE);
        Self::new(title, shapes, palette.canvas)
    }

    pub fn bounds(&self) -> Rect {
        let each = self.shapes.iter().map(|shape| match shape {
            Shape::Rect { rect, .. } => *rect,
            Shape::Curve { curve, .. } => curve.bounds(),
            Shape::Triangle { corners, .. } => Rect::from_points(corners),
            Shape::Text {
                centre,
                text,
                font,
                size,
                ..
            } => Rect::from_center_size(*centre, vec2(text_width(text, *font, *size), *size)),
        });
        each.reduce(|a, b| a.union(b))
            .unwrap_or(Rect::ZERO)
            .expand(MARGIN)
    }

    pub fn to_svg(&self) -> String {
        let bounds = self.bounds();
        let (x, y) = bounds.min.floor().into();
        let (width, height) = bounds.size().ceil().into();
        let out = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\" \
             font-family=\"Ubuntu, Helvetica, Arial, sans-serif\" font-weight=\"300\" text-anchor=\"middle\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"{}/>\n",
            escape(&self.title),
            paint("fill", Some(self.background)),
        );
        out + &lines(&self.shapes, element) + "</svg>\n"
    }

    pub fn to_png(&self) -> Result<Vec<u8>, ExportError> {
        let failed = |cause: &dyn std::fmt::Display| ExportError::Render(cause.to_string());
        let svg = self.to_svg();
        let mut options = usvg::Options::default();
        let fonts = options.fontdb_mut();
        fonts.load_font_data(epaint_default_fonts::UBUNTU_LIGHT.to_vec());
        fonts.load_font_data(epaint_default_fonts::HACK_REGULAR.to_vec());
        // The built-in fonts end with Cyrillic.
        if svg.chars().any(|c| c.is_alphabetic() && c > 'ӿ') {
            fonts.load_system_fonts();
        }
        let tree = usvg::Tree::from_str(&svg, &options).map_err(|error| failed(&error))?;
        let size = vec2(tree.size().width(), tree.size().height());
        let scale = SCALE
            .min(LONGEST_SIDE / size.max_elem())
            .min((MOST_PIXELS / (size.x * size.y)).sqrt());
        let pixels = (size * scale).ceil();
        let mut pixmap = tiny_skia::Pixmap::new(pixels.x as u32, pixels.y as u32)
            .ok_or_else(|| failed(&"it is too large"))?;
        let transform = tiny_skia::Transform::from_scale(scale, scale);
        resvg::render(&tree, transform, &mut pixmap.as_mut());
        pixmap.encode_png().map_err(|error| failed(&error))
    }
}

fn element(shape: &Shape) -> String {
    let point = |p: &emath::Pos2| format!("{:.1},{:.1}", p.x, p.y);
    match shape {
        Shape::Rect {
            rect,
            radius,
            fill,
            outline,
        } => format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{:.1}\"{}{}/>",
            rect.left(),
            rect.top(),
            rect.width(),
            rect.height(),
            radius.min(rect.size().min_elem() / 2.0),
            paint("fill", *fill),
            stroke(*outline),
        ),
        Shape::Curve { curve, line } => {
            let [a, b, c, d] = curve.0.each_ref().map(point);
            let stroke = stroke(Some(*line));
            format!("<path d=\"M{a} C{b} {c} {d}\" fill=\"none\"{stroke}/>")
        }
        Shape::Triangle {
            corners,
            fill,
            outline,
        } => {
            let points = corners.each_ref().map(point).join(" ");
            let (fill, stroke) = (paint("fill", Some(*fill)), stroke(*outline));
            format!("<polygon points=\"{points}\"{fill}{stroke}/>")
        }
        // The length is pinned, so that text keeps to its place in a viewer that lacks our fonts.
        Shape::Text {
            centre,
            text,
            font,
            size,
            colour,
            strong,
        } => format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{size}\" textLength=\"{:.1}\" lengthAdjust=\"spacingAndGlyphs\" xml:space=\"preserve\"{}{}{}>{}</text>",
            centre.x,
            centre.y + 0.35 * size,
            text_width(text, *font, *size),
            text_if(*font == Font::Mono, " font-family=\"Hack, monospace\""),
            paint("fill", Some(*colour)),
            stroke(strong.then(|| Line::solid(0.035 * size, *colour))),
            escape(text),
        ),
    }
}

fn paint(property: &str, colour: Option<Colour>) -> String {
    let Some(Colour { r, g, b, a }) = colour else {
        return format!(" {property}=\"none\"");
    };
    let opacity = format!(" {property}-opacity=\"{:.2}\"", f32::from(a) / 255.0);
    format!(" {property}=\"#{r:02x}{g:02x}{b:02x}\"") + &text_if(a < u8::MAX, opacity)
}

fn stroke(line: Option<Line>) -> String {
    line.map_or(String::new(), |line| {
        let dashes = format!(" stroke-dasharray=\"{} {}\"", Line::DASH.0, Line::DASH.1);
        let (colour, dashes) = (
            paint("stroke", Some(line.colour)),
            text_if(line.dashed, dashes),
        );
        format!("{colour} stroke-width=\"{:.2}\"{dashes}", line.width)
    })
}

pub(super) fn escape(text: &str) -> String {
    let illegal = |c: char| c.is_control() || c == '\u{FFFE}' || c == '\u{FFFF}';
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(illegal, " ")
}
