//! A text field that keeps a draft, completes names, shows errors while typing, and hands its text in once.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Area, Frame, Id, Key, Margin, Modifiers, Order, Rect, RichText, Stroke, StrokeKind,
    TextEdit, TextStyle, Ui, WidgetInfo, vec2,
};
use unicode_normalization::UnicodeNormalization;

use crate::diagram::Tone;
use crate::model::names::{is_digits, is_name_char};

pub(super) const MARGIN: Margin = Margin::symmetric(7, 4);
const MOST_SUGGESTIONS: usize = 7;

/// From the text before the word under the cursor to the names that could stand there.
type Complete<'a> = &'a dyn Fn(&str) -> Vec<String>;
/// What is wrong with a text.
type Check<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Focus {
    Held,
    Elsewhere,
}

impl Focus {
    /// Held if either is.
    pub fn or(self, other: Self) -> Self {
        if self == Self::Held { self } else { other }
    }
}

pub(crate) struct Typed {
    /// The new text, in the frame in which the user finishes with it.
    pub text: Option<String>,
    pub focus: Focus,
}

#[derive(Clone, Default)]
struct Draft {
    text: String,
    /// Completions are offered once the user has typed, or pressed Down.
    offering: bool,
    /// The completion that the arrow keys have reached.
    chosen: Option<usize>,
    /// The completions on show, and where.
    offered: Vec<(String, Rect)>,
    /// The pass in which the field was last shown: a draft does not outlive its field.
    pass: u64,
}

pub(crate) struct Field<'a> {
    /// For screen readers; with the `Ui`'s id, it also tells fields apart.
    name: &'a str,
    value: &'a str,
    hint: &'a str,
    style: TextStyle,
    align: Align,
    rows: usize,
    take_focus: bool,
    is_replaced_whole: bool,
    complete: Option<Complete<'a>>,
    check: Option<Check<'a>>,
    /// Text with a problem is not handed in.
    refuse: Option<Check<'a>>,
}

impl<'a> Field<'a> {
    pub fn new(name: &'a str, value: &'a str) -> Self {
        Self {
            name,
            value,
            hint: "",
            style: TextStyle::Body,
            align: Align::Min,
            rows: 1,
            take_focus: false,
            is_replaced_whole: false,
            complete: None,
            check: None,
            refuse: None,
        }
    }

    pub fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    pub fn code(self) -> Self {
        Self {
            style: TextStyle::Monospace,
            ..self
        }
    }

    pub fn centred(self) -> Self {
        Self {
            align: Align::Center,
            ..self
        }
    }

    /// A click selects all of it, as suits a number.
    pub fn replaced_whole(self) -> Self {
        Self {
            is_replaced_whole: true,
            ..self
        }
    }

    /// Wraps, and shows at least so many rows. Shift+Enter starts a new line.
    pub fn rows(self, rows: usize) -> Self {
        Self { rows, ..self }
    }

    /// Takes the keyboard, with all the text selected.
    pub fn take_focus(self, take_focus: bool) -> Self {
        Self { take_focus, ..self }
    }

    pub fn complete(self, complete: Complete<'a>) -> Self {
        Self {
            complete: Some(complete),
            ..self
        }
    }

    /// Shows problems, but takes the text all the same: a model may be half finished.
    pub fn check(self, check: Check<'a>) -> Self {
        Self {
            check: Some(check),
            ..self
        }
    }

    pub fn refuse(self, refuse: Check<'a>) -> Self {
        Self {
            refuse: Some(refuse),
            ..self
        }
    }

    pub fn show(self, ui: &mut Ui) -> Typed {
        let (id, pass) = (ui.id().with(self.name), ui.ctx().cumulative_pass_nr());
        let kept = ui
            .data_mut(|data| data.remove_temp::<Draft>(id))
            .filter(|draft| draft.pass + 1 >= pass);
        let editing = kept.is_some();
        let mut draft = kept.unwrap_or_else(|| Draft {
            text: self.value.to_owned(),
            ..Draft::default()
        });
        if self.take_focus && !editing {
            ui.memory_mut(|memory| memory.request_focus(id));
            select(ui, id, 0, draft.text.chars().count());
        }
        let mut keep = editing && choose_completion(ui, id, &mut draft);
        let entered =
            editing && ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift);

        let edit = if self.rows > 1 {
            TextEdit::multiline(&mut draft.text).desired_rows(self.rows)
        } else {
            TextEdit::singleline(&mut draft.text)
        };
        let edit = edit
            .id(id)
            .font(self.style.clone())
            .hint_text(hint(self.hint))
            .horizontal_align(self.align)
            .vertical_align(if self.rows > 1 {
                Align::Min
            } else {
                Align::Center
            });
        let edit = edit
            .margin(MARGIN)
            .min_size(vec2(0.0, super::ROW_HEIGHT))
            .desired_width(f32::INFINITY)
            .lock_focus(!draft.offered.is_empty());
        let response = ui.add(edit.return_key(
            (self.rows > 1).then_some(egui::KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter)),
        ));
        response.widget_info(|| WidgetInfo::labeled(egui::WidgetType::TextEdit, true, self.name));
        // Reached with Tab, its text is ready to be replaced.
        if response.gained_focus()
            && !editing
            && self.rows == 1
            && !ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
        {
            select(ui, id, 0, draft.text.chars().count());
        }
        if self.is_replaced_whole && response.clicked() && draft.text == self.value {
            select(ui, id, 0, draft.text.chars().count());
        }
        if response.changed() {
            (draft.offering, draft.chosen) = (true, None);
            ui.ctx().request_repaint();
        }

        let text: String = draft.text.trim().nfc().collect();
        let refusal = self
            .refuse
            .filter(|_| text != self.value)
            .and_then(|refuse| refuse(&text));
        let problem = refusal.clone().or_else(|| self.check?(&text));
        if problem.is_some() {
            ui.painter().rect_stroke(
                response.rect,
                6.0,
                Stroke::new(1.2, ui.visuals().error_fg_color),
                StrokeKind::Inside,
            );
        }
        keep |= entered && refusal.is_some();
        if keep && !ui.memory(|memory| memory.has_focus(id)) {
            response.request_focus();
        } else if entered && !keep {
            response.surrender_focus();
        }
        if ui.memory(|memory| memory.has_focus(id)) {
            self.advise(ui, id, response.rect, &mut draft, problem);
            ui.data_mut(|data| data.insert_temp(id, Draft { pass, ..draft }));
            return Typed {
                text: None,
                focus: Focus::Held,
            };
        }
        if let Some(problem) = problem {
            response.on_hover_text(super::sentence(&problem));
        }
        let accepted = editing
            && text != self.value
            && refusal.is_none()
            && !ui.input(|input| input.key_pressed(Key::Escape));
        Typed {
            text: accepted.then_some(text),
            focus: Focus::Elsewhere,
        }
    }

    /// Under the field: the completions or, if there are none, the problem.
    fn advise(&self, ui: &Ui, id: Id, field: Rect, draft: &mut Draft, problem: Option<String>) {
        let word = word_at_cursor(ui, id, &draft.text);
        let (before, typed) = (&draft.text[..word.start], &draft.text[word.clone()]);
        let mut names = self
            .complete
            .filter(|_| draft.offering)
            .map(|complete| complete(before))
            .unwrap_or_default();
        let wanted = typed.to_lowercase();
        // A whole name or a number is finished as it is, unless it begins a longer name.
        let is_whole = is_digits(typed) || names.iter().any(|name| name == typed);
        names.retain(|name| {
            name != typed
                && if is_whole {
                    name.starts_with(typed)
                } else {
                    name.to_lowercase().contains(&wanted)
                }
        });
        names.sort_by_key(|name| !name.to_lowercase().starts_with(&wanted));
        names.truncate(MOST_SUGGESTIONS);
        draft.offered.clear();
        if names.is_empty() && problem.is_none() {
            return;
        }
        let area = Area::new(id.with("advice"))
            .order(Order::Tooltip)
            .fade_in(false)
            .interactable(!names.is_empty());
        // An error stands aside if it can, so as not to hide the next field.
        let aside = names.is_empty()
            && field.right() + field.width().max(200.0) + 20.0 < ui.ctx().content_rect().right();
        area.fixed_pos(if aside {
            field.right_top() + vec2(14.0, -3.0)
        } else {
            field.left_bottom() + vec2(0.0, 3.0)
        })
        .show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_width(field.width().max(200.0) - 14.0);
                ui.spacing_mut().item_spacing.y = 0.0;
                if let Some(problem) = problem.filter(|_| names.is_empty()) {
                    super::signed(
                        ui,
                        Tone::Bad,
                        RichText::new(super::sentence(&problem)).size(13.0),
                    );
                }
                for (i, name) in names.into_iter().enumerate() {
                    let key = if i == draft.chosen.unwrap_or(0) {
                        "Tab"
                    } else {
                        ""
                    };
                    let rect = super::list_row(ui, draft.chosen == Some(i), &name, key).rect;
                    draft.offered.push((name, rect));
                }
            });
        });
    }
}

pub(super) fn hint(text: &str) -> RichText {
    RichText::new(text)
        .font(egui::FontId::proportional(13.0))
        .color(egui::Color32::from_rgb(138, 145, 163))
}

/// Takes the keys and clicks that are meant for the completions. Says whether one was accepted.
fn choose_completion(ui: &Ui, id: Id, draft: &mut Draft) -> bool {
    let count = draft.offered.len();
    if count == 0 {
        draft.offering |= ui.input(|input| input.key_pressed(Key::ArrowDown));
        return false;
    }
    let key = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
    if key(Key::ArrowDown) {
        draft.chosen = Some(draft.chosen.map_or(0, |chosen| (chosen + 1) % count));
    } else if key(Key::ArrowUp) {
        draft.chosen = Some((draft.chosen.unwrap_or(0) + count - 1) % count);
    }
    let press = ui.input(|input| {
        input
            .pointer
            .interact_pos()
            .filter(|_| input.pointer.primary_pressed())
    });
    let clicked = press.and_then(|at| draft.offered.iter().position(|(_, rect)| rect.contains(at)));
    let keyed = (key(Key::Tab) || draft.chosen.is_some() && key(Key::Enter))
        .then(|| draft.chosen.unwrap_or(0));
    let Some((name, _)) = clicked.or(keyed).and_then(|i| draft.offered.get(i)) else {
        return false;
    };
    let word = word_at_cursor(ui, id, &draft.text);
    draft.text.replace_range(word.clone(), name);
    let end = draft.text[..word.start + name.len()].chars().count();
    select(ui, id, end, end);
    // After `Component@` there is more to choose.
    (draft.offering, draft.chosen) = (!name.ends_with(is_name_char), None);
    true
}

/// The bytes of the name that ends at the cursor.
fn word_at_cursor(ui: &Ui, id: Id, text: &str) -> std::ops::Range<usize> {
    let cursor = TextEdit::load_state(ui.ctx(), id)
        .and_then(|state| state.cursor.char_range())
        .map(|range| range.primary.index.0);
    let end = cursor
        .and_then(|cursor| text.char_indices().nth(cursor))
        .map_or(text.len(), |(at, _)| at);
    text[..end].trim_end_matches(is_name_char).len()..end
}

fn select(ui: &Ui, id: Id, from: usize, to: usize) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(from),
        CCursor::new(to),
    )));
    state.store(ui.ctx(), id);
}
