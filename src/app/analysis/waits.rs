//! The stored waits in full, by controller. Each reason can be questioned, and each wait edited or deleted.

use egui::style::ScrollAnimation;
use egui::{Align, Label, Ui};

use super::Request;
use crate::app::document::Revision;
use crate::app::hosting::host_name;
use crate::app::theme;
use crate::app::widgets::{self, ROW_HEIGHT, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Part, Tone};
use crate::model::{Says, WaitLine};

#[derive(Default)]
pub(super) struct WaitList {
    /// The wait to scroll to.
    pub wanted: Option<usize>,
    revision: Option<Revision>,
    /// Each wait's controller, its place among the stored waits, and its lines.
    waits: Vec<(String, usize, Vec<WaitLine>)>,
}

impl WaitList {
    fn follow(&mut self, workspace: &Workspace) {
        let (document, revision) = (&workspace.document, workspace.document.revision());
        if self.revision.replace(revision) == Some(revision) {
            return;
        }
        let diagram = document.diagram();
        let mut waits = Vec::from_iter(document.project().waits.iter().enumerate());
        let owner = |name: &str| diagram.network.index_of(name);
        waits.sort_by_key(|(_, wait)| owner(&wait.by).map(|c| diagram.nesting.host(c).ok_or(c)));
        let set_out = waits.into_iter().map(|(index, wait)| {
            let host = owner(&wait.by).map_or(&*wait.by, |c| host_name(document, c));
            (host.to_owned(), index, wait.set_out())
        });
        self.waits = set_out.collect();
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> Option<Request> {
        self.follow(workspace);
        self.waits.first()?;
        let title = format!("{}, by controller", counted(self.waits.len(), "wait"));
        widgets::section(ui, &title);
        let mut request = None;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
            for group in self.waits.chunk_by(|a, b| a.0 == b.0) {
                let name = widgets::fine(&group[0].0);
                widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                    drop(ui.add(Label::new(name).truncate()))
                });
                for (_, index, lines) in group {
                    if self.wanted.take_if(|wanted| wanted == index).is_some() {
                        ui.scroll_to_cursor_animation(Some(Align::TOP), ScrollAnimation::none());
                    }
                    for (place, line) in lines.iter().enumerate() {
                        widgets::lazy_block(ui, ("wait", index, place), |ui| {
                            request = row(ui, workspace, *index, line).or(request.take());
                        });
                    }
                }
            }
        });
        request
    }
}

fn row(ui: &mut Ui, workspace: &mut Workspace, index: usize, line: &WaitLine) -> Option<Request> {
    let (own, reason) = match line.says {
        Says::Reason(k) => (Pointed::Reason(index, k), Some(k)),
        _ => (Pointed::Wait(index), None),
    };
    if [Some(&own), Some(&Pointed::Wait(index))].contains(&workspace.was_pointed.as_ref()) {
        let tint = theme::palette(ui.ctx()).tint(Tone::Warning);
        ui.painter()
            .rect_filled(ui.max_rect(), 0.0, theme::colour(tint));
    }
    let hovered = ui.rect_contains_pointer(ui.max_rect());
    if hovered {
        workspace.pointed = Some(own);
    }
    // The text keeps its width under the pointer, so that no row below it jumps.
    let mut tools = ui.max_rect().with_max_y(ui.max_rect().top() + ROW_HEIGHT);
    let clicked = widgets::wait_line(ui, line, ROW_HEIGHT).clicked();
    let mut tool = |symbol: &str, name: &str| {
        let place = tools.with_min_x(tools.right() - ROW_HEIGHT);
        tools.max.x = place.left();
        if hovered {
            let tint = theme::palette(ui.ctx()).tint(Tone::Warning);
            ui.painter().rect_filled(place, 0.0, theme::colour(tint));
        }
        let builder = egui::UiBuilder::new().id_salt(name).max_rect(place);
        widgets::icon(&mut ui.new_child(builder), symbol, name).clicked()
    };
    let questioned = match line.says {
        Says::All => tool("❓", "Why is this wait here?"),
        Says::Heading => hovered && tool("❓", "Why is this wait here?"),
        Says::Reason(_) => tool("❓", "Why is this reason here?"),
        Says::Part => false,
    };
    // Where the text may reach under it, the button waits until its wait is selected.
    let is_selected = workspace.selection.contains(&Part::Wait(index));
    let has_bin = line.says == Says::Heading || line.says == Says::All && is_selected;
    if hovered && has_bin && tool("🗑", "Delete the wait") {
        workspace.selection.clear();
        workspace.edit("Delete wait", |project| project.waits.remove(index));
    } else if clicked {
        workspace.select(Part::Wait(index));
        workspace.reveal([Part::Wait(index)]);
    }
    questioned.then_some(Request::WhyWait(index, reason))
}
