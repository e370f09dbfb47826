//! Keeps the document still while something is read or written in the background.

use egui::Ui;

use super::{Dialog, Flow};
use crate::app::job::Job;
use crate::app::{App, widgets};
use crate::control::Control;

type Then<T> = Box<dyn FnOnce(&mut App, Result<T, String>)>;

/// Escape drops it, and so cancels the work.
struct Busy<T> {
    text: String,
    job: Job<Result<T, String>>,
    then: Option<Then<T>>,
}

impl App {
    /// Shows `text` until `work` is done, and hands its result to `then`.
    pub(in crate::app) fn busy_with<T: Send + 'static>(
        &mut self,
        text: impl Into<String>,
        control: Control,
        work: impl FnOnce(&Control) -> Result<T, String> + Send + 'static,
        then: impl FnOnce(&mut App, Result<T, String>) + 'static,
    ) {
        self.open_dialog(Busy {
            text: text.into(),
            job: Job::spawn(&self.workspace.ctx, control, |control, _| work(control)),
            then: Some(Box::new(then)),
        });
    }
}

impl<T: Send + 'static> Dialog for Busy<T> {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        widgets::busy(ui, &self.text);
        if let Some(result) = self.job.outcome()
            && let Some(then) = self.then.take()
        {
            then(app, result);
        }
        Flow::close_if(self.then.is_none())
    }
}
