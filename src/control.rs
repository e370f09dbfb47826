//! How a caller follows and stops a computation.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The memory limit of a [`Control`] that is given none, in MiB.
pub const DEFAULT_MEMORY_LIMIT: u64 = 4096;

/// Limits, a cancel switch and a listener for one computation. Clones share the switch.
#[derive(Clone)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    memory_limit: u64,
    listener: Option<Arc<dyn Fn(Phase) + Send + Sync>>,
}

impl Default for Control {
    /// No time limit, and a memory limit of 4,096 MiB.
    fn default() -> Self {
        Self {
            cancelled: Arc::default(),
            deadline: None,
            memory_limit: DEFAULT_MEMORY_LIMIT,
            listener: None,
        }
    }
}

impl Control {
    /// Stops the computation this long from now.
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self {
            deadline: Instant::now().checked_add(limit),
            ..self
        }
    }

    /// Stops the computation when the whole process holds more than this many MiB.
    #[must_use]
    pub fn with_memory_limit(self, mebibytes: u64) -> Self {
        Self {
            memory_limit: mebibytes,
            ..self
        }
    }

    /// Calls `listener`, from any thread, whenever the computation enters a phase.
    #[must_use]
    pub fn with_progress(self, listener: impl Fn(Phase) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(Arc::new(listener)),
            ..self
        }
    }

    /// Asks the computation to stop. Any thread may call this, on any clone.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn enter(&self, phase: Phase) {
        if let Some(listener) = &self.listener {
            listener(phase);
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    /// Cheap enough to call every few microseconds.
    pub(crate) fn poll(&self) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Stop::Cancelled)
        } else if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(Stop::TimeLimit)
        } else {
            Ok(())
        }
    }

    /// Asks the operating system, so it is called far less often than `poll`.
    pub(crate) fn poll_memory(&self) -> Result<(), Stop> {
        let held = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64 >> 20);
        if held > self.memory_limit {
            Err(Stop::MemoryLimit(self.memory_limit))
        } else {
            Ok(())
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").finish_non_exhaustive()
    }
}

/// What a computation is doing. It displays as a few words for a progress line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Ordering variables and building relations.
    Encoding,
    /// Computing the reachable states.
    Exploring,
    /// Finding a shortest run.
    Tracing,
    /// Computing the states that are lost.
    Attractor,
    /// Looking for rules.
    Searching,
    /// Checking a candidate with the verifier.
    Verifying,
    /// Finding the interactions that can die.
    Liveness,
    /// A solution is known; looking for a better one.
    Improving,
    /// Working out why there is no solution.
    Explaining,
    /// Computing what a controller that sees everything could keep.
    Ideal,
    /// Looking for waits, and putting their conditions into words.
    Waits,
    /// Counting the steps from lost states to failure.
    Layers,
    /// Asking what a scan cycle will do.
    Scanning,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Encoding => "Encoding the model",
            Self::Exploring => "Exploring states",
            Self::Tracing => "Finding a shortest run",
            Self::Attractor => "Computing the attractor",
            Self::Layers => "Counting steps",
            Self::Scanning => "Following the scan cycle",
            Self::Ideal => "Computing the ideal",
            Self::Waits => "Searching for waits",
            Self::Searching => "Searching for rules",
            Self::Verifying => "Verifying",
            Self::Liveness => "Checking what stays alive",
            Self::Improving => "Looking for a better solution",
            Self::Explaining => "Finding the cause",
        })
    }
}

/// Why a computation ended without a verdict. It displays as a reason, with advice.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// [`Control::cancel`] was called.
    #[error("it was cancelled")]
    Cancelled,
    /// The time limit passed.
    #[error("the time limit was reached")]
    TimeLimit,
    /// The process outgrew the memory limit, given in MiB.
    #[error(
        "the memory limit of {0} MiB was reached; raise the limit, or try fewer components or variables"
    )]
    MemoryLimit(u64),
    /// A state needs more bits than the BDD library has variables for.
    #[error("a state of this model needs more than the limit of 32,000 bits")]
    TooLarge,
    /// `initial_when` excludes every start, in a way that validation could not see.
    #[error("the model has no start: initial_when excludes them all")]
    NoStart,
    /// Two parts of the engine disagreed, so neither is believed.
    #[error("the engine's own cross-check failed, which is a bug in Giveway: {0}")]
    Internal(String),
    /// A search that proves nothing has spent its effort.
    #[error(
        "the search spent its effort, and found neither a solution nor a proof that there is none"
    )]
    OutOfEffort,
}
