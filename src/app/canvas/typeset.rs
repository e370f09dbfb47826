//! Spreads the setting of text over frames. A zoom changes the size of every text at once, and to set
//! them all takes several frames' time, so until its turn comes a text is stretched from the size that it had.

use rustc_hash::FxHashSet;

/// Sizes of text go in steps of about 3 %, which keeps the font atlas from filling.
pub(super) const STEPS_TO_DOUBLE: i32 = 24;
/// While the zoom changes, a text that is off by no more steps is left as it is.
const UNNOTICED: i32 = 6;
const TEXTS_A_FRAME: usize = 20;

/// A text's hash, and the step of its size.
type Setting = (u64, i32);

/// Knows what egui holds ready, which is all that was set in the last frame.
#[derive(Default)]
pub(super) struct Typesetter {
    last_frame: FxHashSet<Setting>,
    this_frame: FxHashSet<Setting>,
    zoom: f32,
    is_zooming: bool,
    allowance: usize,
    /// Some text is not yet as it should be.
    pub is_behind: bool,
}

impl Typesetter {
    pub fn begin_frame(&mut self, zoom: f32) {
        self.last_frame = std::mem::take(&mut self.this_frame);
        let has_changed = std::mem::replace(&mut self.zoom, zoom) != zoom;
        self.is_zooming = has_changed && !self.last_frame.is_empty();
        (self.allowance, self.is_behind) = (TEXTS_A_FRAME, false);
    }

    /// The step at which to set a text. One that a zoom brings into view may have to wait.
    pub fn step(&mut self, text: u64, wanted: i32) -> Option<i32> {
        let is_ready = |&step: &i32| {
            self.last_frame.contains(&(text, step)) || self.this_frame.contains(&(text, step))
        };
        let mut near = (0..=STEPS_TO_DOUBLE).flat_map(|off| [wanted + off, wanted - off]);
        let tolerance = if self.is_zooming { UNNOTICED } else { 0 };
        let step = match near.find(is_ready) {
            Some(ready) if (ready - wanted).abs() <= tolerance => Some(ready),
            ready if self.allowance == 0 && (ready.is_some() || self.is_zooming) => ready,
            _ => {
                self.allowance = self.allowance.saturating_sub(1);
                Some(wanted)
            }
        };
        self.this_frame.extend(step.map(|step| (text, step)));
        self.is_behind |= step != Some(wanted);
        step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_a_zoom_every_text_stays_in_view_and_comes_to_its_size() {
        let mut typesetter = Typesetter::default();
        let mut frame = |step: i32| {
            typesetter.begin_frame(step as f32);
            let steps = (0..50).map(|text| typesetter.step(text, step).unwrap());
            let exact = steps.filter(|&set| set == step).count();
            (exact, typesetter.is_behind)
        };
        assert_eq!(
            [80, 83, 95, 95, 95].map(&mut frame),
            [(50, false), (0, true), (20, true), (40, true), (50, false)]
        );
    }
}
