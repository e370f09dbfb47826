//! Keeps quick typing in the field that it was meant for.
//!
//! egui moves the focus a frame or two after Tab, Enter or a click, and gives all of a frame's
//! text to one field. So keys wait their turn around such an event.

use std::collections::VecDeque;

use egui::{Event, Key};

/// A new field is measured in one frame, and takes the keyboard in the next.
const SETTLING_FRAMES: u8 = 2;

#[derive(Default)]
pub(super) struct Typeahead {
    waiting: VecDeque<Event>,
    frames_to_wait: u8,
}

impl Typeahead {
    /// Leaves in `events` what this frame may see. Says whether another frame is needed.
    pub fn pace(&mut self, events: &mut Vec<Event>) -> bool {
        self.waiting.extend(events.drain(..));
        let mut settled = self.frames_to_wait == 0;
        self.frames_to_wait = self.frames_to_wait.saturating_sub(1);
        while let Some(event) = self.waiting.front() {
            let (is_key, moves_focus) = match event {
                Event::Key { key, pressed, .. } => {
                    (*pressed, *pressed && matches!(key, Key::Tab | Key::Enter))
                }
                Event::Text(_) | Event::Paste(_) => (true, false),
                Event::PointerButton { pressed, .. } => (false, !pressed),
                _ => (false, false),
            };
            // Tab takes a completion, and those must be for all that was typed before it.
            let follows_text = || events.iter().any(|event| matches!(event, Event::Text(_)));
            if is_key && (!settled || moves_focus && follows_text()) {
                break;
            }
            events.extend(self.waiting.pop_front());
            if moves_focus {
                (settled, self.frames_to_wait) = (false, SETTLING_FRAMES);
            }
        }
        self.frames_to_wait > 0 || !self.waiting.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_waits_for_the_focus_to_move_and_keeps_its_order() {
        let tab = Event::Key {
            key: Key::Tab,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: egui::Modifiers::NONE,
        };
        let [a, b] = ["a", "b"].map(|text| Event::Text(text.into()));
        let (mut typeahead, mut frames) = (
            Typeahead::default(),
            vec![vec![a.clone(), tab.clone(), b.clone()]],
        );
        while typeahead.pace(frames.last_mut().unwrap()) {
            frames.push(Vec::new());
        }
        assert_eq!(frames, [vec![a], vec![tab], vec![], vec![], vec![b]]);
    }
}
