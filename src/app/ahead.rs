//! Values that are worked out on another thread, ahead of their use, so that no frame pays for them.

use std::sync::{Arc, LazyLock};

use crate::work::on_a_deep_stack;

/// Whoever needs the value before it is ready waits for it or, if nobody has begun, works it out.
pub(super) struct Ahead<T>(Arc<LazyLock<T, Box<dyn FnOnce() -> T + Send>>>);

impl<T: Send + Sync + 'static> Ahead<T> {
    /// Work that is not `slow` is not worth a thread, and is done at once.
    pub fn new(is_slow: bool, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let ahead = Self(Arc::new(LazyLock::new(Box::new(work))));
        let shared = Self(Arc::clone(&ahead.0));
        let run = move || on_a_deep_stack(move || _ = shared.get());
        if !is_slow || std::thread::Builder::new().spawn(run).is_err() {
            ahead.get();
        }
        ahead
    }

    pub fn get(&self) -> &T {
        &self.0
    }

    pub fn if_ready(&self) -> Option<&T> {
        LazyLock::get(&self.0)
    }
}
