//! Work on a background thread that can be followed and cancelled, and whose panic is only a message.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::control::{Control, Phase};

#[derive(Debug, PartialEq)]
pub(crate) enum Update<T> {
    /// More is to come.
    Interim(T),
    Done(T),
    /// The work panicked or could not start; this says why.
    Failed(String),
}

fn bug<T>(panic: Box<dyn Any + Send>) -> Update<T> {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("no details");
    Update::Failed(format!(
        "Giveway met a bug: {text}. Your drawing is unharmed."
    ))
}

/// Dropping a job cancels it.
pub(crate) struct Job<T> {
    updates: Receiver<Update<T>>,
    control: Control,
    phase: Arc<Mutex<Option<Phase>>>,
    started: Instant,
}

impl<T: Send + 'static> Job<T> {
    /// `work` gets the control, and a function that hands in an interim result. Each update wakes the window.
    pub fn spawn(
        ctx: &egui::Context,
        control: Control,
        work: impl FnOnce(&Control, &(dyn Fn(T) + Sync)) -> T + Send + 'static,
    ) -> Self {
        let (sender, updates) = channel();
        let phase = Arc::new(Mutex::new(None));
        let latest = Arc::clone(&phase);
        let control = control.with_progress(move |phase| {
            if let Ok(mut latest) = latest.lock() {
                *latest = Some(phase);
            }
        });
        let ctx = ctx.clone();
        // If nobody listens any more, there is nobody to tell.
        let send = move |update| sender.send(update).map_or((), |()| ctx.request_repaint());
        let (report, theirs) = (send.clone(), control.clone());
        let run = move || {
            let work = || work(&theirs, &|interim| report(Update::Interim(interim)));
            report(catch_unwind(AssertUnwindSafe(work)).map_or_else(bug, Update::Done));
        };
        if let Err(error) = std::thread::Builder::new().spawn(|| crate::work::on_a_deep_stack(run))
        {
            send(Update::Failed(format!(
                "The work could not start: {error}."
            )));
        }
        Self {
            updates,
            control,
            phase,
            started: Instant::now(),
        }
    }

    /// The next update, if one has come.
    pub fn poll(&self) -> Option<Update<T>> {
        self.updates.try_recv().ok()
    }

    /// Asks the work to stop; its last update still comes.
    pub fn cancel(&self) {
        self.control.cancel();
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// From right to left: the time so far, and what is being done. It keeps the window awake.
    pub fn progress(&self, ui: &mut egui::Ui) {
        let phase = self
            .phase
            .lock()
            .ok()
            .and_then(|phase| *phase)
            .map_or("Starting".to_owned(), |phase| phase.to_string());
        // The words come last, so that only they are cut where there is little room.
        super::widgets::spinner(ui);
        ui.weak(format!("{} s", self.elapsed().as_secs()));
        ui.add(egui::Label::new(phase).truncate());
    }
}

impl<T: Send + 'static> Job<Result<T, String>> {
    /// The result of work that hands in only one, once it has ended.
    pub fn outcome(&self) -> Option<Result<T, String>> {
        Some(match self.poll()? {
            Update::Done(result) | Update::Interim(result) => result,
            Update::Failed(cause) => Err(cause),
        })
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

/// One result that is worked out in the background, or why there is none.
pub(crate) enum Pending<T> {
    Working(Job<Result<T, String>>),
    Done(Result<T, String>),
}

impl<T: Send + 'static> Pending<T> {
    pub fn start(
        ctx: &egui::Context,
        control: Control,
        work: impl FnOnce(&Control) -> Result<T, String> + Send + 'static,
    ) -> Self {
        Self::Working(Job::spawn(ctx, control, |control, _| work(control)))
    }

    /// Takes the result in, if it has come.
    pub fn poll(&mut self) -> Option<&Result<T, String>> {
        if let Self::Working(job) = self {
            *self = Self::Done(job.outcome()?);
        }
        self.result()
    }

    pub fn result(&self) -> Option<&Result<T, String>> {
        match self {
            Self::Working(_) => None,
            Self::Done(result) => Some(result),
        }
    }

    pub fn is_running(&self) -> bool {
        self.result().is_none()
    }

    pub fn cancel(&self) {
        if let Self::Working(job) = self {
            job.cancel();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_message_after_the_interim_results() {
        let job = Job::spawn(
            &egui::Context::default(),
            Control::default(),
            |_, interim| {
                interim(1);
                panic!("out of {}", "luck")
            },
        );
        assert_eq!(job.updates.recv(), Ok(Update::Interim(1)));
        assert!(
            matches!(job.updates.recv(), Ok(Update::Failed(text)) if text.contains("out of luck"))
        );
    }

    #[test]
    fn dropping_a_job_stops_its_work() {
        let (sender, stopped) = channel();
        drop(Job::spawn(
            &egui::Context::default(),
            Control::default(),
            move |control, _| {
                while control.poll().is_ok() {
                    std::thread::yield_now();
                }
                sender.send(()).unwrap();
            },
        ));
        assert_eq!(stopped.recv_timeout(Duration::from_secs(60)), Ok(()));
    }
}
