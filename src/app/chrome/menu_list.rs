//! The inside of a menu. The arrow keys walk through it, and it scrolls if the window is too low.

use egui::{Button, FocusDirection, Id, Key, Modifiers, Response, Ui};

use crate::app::widgets;

pub(super) struct MenuList<'a> {
    pub ui: &'a mut Ui,
    /// Those that can be used.
    items: Vec<Response>,
}

/// Holds something while a menu that the keyboard has opened waits to be shown.
fn entering() -> Id {
    Id::new("entering a menu")
}

impl MenuList<'_> {
    /// The next menu to show gives its first item the keyboard.
    pub fn enter_next(ctx: &egui::Context) {
        ctx.data_mut(|data| data.insert_temp(entering(), true));
        ctx.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        ctx.request_repaint();
    }

    pub fn show(ui: &mut Ui, contents: impl FnOnce(&mut MenuList<'_>)) {
        let was_entering = ui.data(|data| data.get_temp::<bool>(entering())).is_some();
        ui.set_min_width(220.0);
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().button_padding.x = 8.0;
        let room = (ui.ctx().content_rect().height() - 62.0).max(60.0);
        widgets::up_to(room).show(ui, |ui| {
            let mut list = MenuList {
                ui,
                items: Vec::new(),
            };
            contents(&mut list);
            list.follow_keys(was_entering);
        });
    }

    pub fn item(&mut self, enabled: bool, button: Button<'_>) -> Response {
        let response = self.ui.add_enabled(enabled, button);
        if response.clicked() {
            self.ui.close();
        }
        self.items.extend(enabled.then(|| response.clone()));
        response
    }

    pub fn submenu(
        &mut self,
        enabled: bool,
        title: &str,
        contents: impl FnOnce(&mut MenuList<'_>),
    ) {
        let shown = self.ui.add_enabled_ui(enabled, |ui| {
            ui.menu_button(title, |ui| MenuList::show(ui, contents))
                .response
        });
        if shown.inner.clicked() && shown.inner.has_focus() {
            Self::enter_next(self.ui.ctx());
        }
        self.items.extend(enabled.then_some(shown.inner));
    }

    /// An open submenu has been shown by now, and has taken the keys.
    fn follow_keys(&self, was_entering: bool) {
        let ui = &*self.ui;
        let count = self.items.len();
        if !ui.is_visible() || ui.is_sizing_pass() {
            return;
        }
        let enters = was_entering
            && ui
                .data_mut(|data| data.remove_temp::<bool>(entering()))
                .is_some();
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let held = self.items.iter().position(Response::has_focus);
        let wanted = match held {
            _ if count == 0 => return,
            _ if enters => 0,
            _ if pressed(Key::ArrowDown) => held.map_or(0, |held| (held + 1) % count),
            _ if pressed(Key::ArrowUp) => (held.unwrap_or(0) + count - 1) % count,
            _ => return,
        };
        ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        self.items[wanted].request_focus();
        self.items[wanted].scroll_to_me(None);
    }
}
