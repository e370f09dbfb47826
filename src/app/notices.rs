//! Short messages that float over the canvas for a while.

use egui::{Align2, Area, Id, Order, Rect, vec2};

use super::widgets;
use crate::diagram::Tone;

const MOST_SHOWN: usize = 3;

struct Notice {
    tone: Tone,
    text: String,
    /// In egui's time; set when it is first shown.
    until: Option<f64>,
}

#[derive(Default)]
pub(crate) struct Notices(Vec<Notice>);

impl Notices {
    pub fn post(&mut self, tone: Tone, text: impl Into<String>) {
        let text = widgets::sentence(&text.into());
        self.0.retain(|notice| notice.text != text);
        self.0.push(Notice {
            tone,
            text,
            until: None,
        });
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn show(&mut self, ctx: &egui::Context, canvas: Rect) {
        let now = ctx.input(|input| input.time);
        self.0
            .retain(|notice| notice.until.is_none_or(|until| now < until));
        if self.0.is_empty() {
            return;
        }
        let area = Area::new(Id::new("notices"))
            .order(Order::Foreground)
            .interactable(false)
            .pivot(Align2::CENTER_BOTTOM);
        area.fixed_pos(canvas.center_bottom() - vec2(0.0, 16.0))
            .show(ctx, |ui| {
                ui.set_max_width(460.0);
                for notice in &mut self.0 {
                    let reading_time = 2.0 + notice.text.len() as f64 / 16.0;
                    ctx.request_repaint_after_secs(
                        (*notice.until.get_or_insert(now + reading_time) - now) as f32,
                    );
                    let frame = widgets::card(ui, notice.tone).shadow(ui.visuals().popup_shadow);
                    frame.show(ui, |ui| widgets::signed(ui, notice.tone, &notice.text));
                }
            });
    }
}
