//! Counted work. Budgets and turn-taking go by this count and never by the clock, so the same
//! input gives the same answer on every run and every machine.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::ScopedJoinHandle;
use std::time::{Duration, Instant};

use crate::control::{Control, Phase, Stop};

/// One unit is one look at a pair of BDD nodes; other work is charged to match.
pub(crate) type Work = u64;

/// A round measure of work: half a millisecond to one on the machine in `docs/performance.md`.
pub(crate) const MILLISECOND: Work = 25_000;
pub(crate) const SECOND: Work = 1000 * MILLISECOND;

const POLL_EVERY: Work = MILLISECOND / 4;
const MEMORY_POLL_EVERY: Duration = Duration::from_millis(20);

/// Operations on sets recurse once for each bit. Each would make room for itself, but that takes
/// system calls, so threads start with enough. What is not touched costs nothing.
const DEEP_STACK: usize = 160 << 20;

pub(crate) fn on_a_deep_stack<T>(task: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(DEEP_STACK - (1 << 20), DEEP_STACK, task)
}

/// A thread's result. If it has panicked, so does the caller.
fn joined<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// Why a computation gave up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Stop(Stop),
    /// Caught by the [`Meter::within`] or [`Meter::race`] that set the budget.
    OutOfWork,
}

pub(crate) type Metered<T> = Result<T, Halt>;

impl Halt {
    pub fn internal(what: impl Into<String>) -> Self {
        Self::Stop(Stop::Internal(what.into()))
    }
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stop(stop) => stop,
            Halt::OutOfWork => Self::Internal("a work budget escaped its owner".to_owned()),
        }
    }
}

pub(crate) struct Meter<'a> {
    control: &'a Control,
    used: Cell<Work>,
    limit: Cell<Work>,
    /// For each race that this meter runs in, the count at which it has been decided.
    finish_lines: Vec<&'a AtomicU64>,
    next_poll: Cell<Work>,
    next_memory_poll: Cell<Instant>,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self::starting_at(control, 0, Work::MAX, Vec::new())
    }

    fn starting_at(
        control: &'a Control,
        used: Work,
        limit: Work,
        finish_lines: Vec<&'a AtomicU64>,
    ) -> Self {
        Self {
            control,
            used: Cell::new(used),
            limit: Cell::new(limit),
            finish_lines,
            next_poll: Cell::new(0),
            next_memory_poll: Cell::new(Instant::now()),
        }
    }

    pub fn used(&self) -> Work {
        self.used.get()
    }

    pub fn enter(&self, phase: Phase) {
        self.control.enter(phase);
    }

    pub fn charge(&self, work: usize) -> Metered<()> {
        let used = self.used.get().saturating_add(work as Work);
        self.used.set(used);
        if used >= self.next_poll.get() {
            self.poll()?;
            self.next_poll.set(used + POLL_EVERY);
        }
        if used > self.limit.get() {
            Err(Halt::OutOfWork)
        } else {
            Ok(())
        }
    }

    fn poll(&self) -> Metered<()> {
        self.control.poll().map_err(Halt::Stop)?;
        let now = Instant::now();
        if now >= self.next_memory_poll.get() {
            self.control.poll_memory().map_err(Halt::Stop)?;
            self.next_memory_poll.set(now + MEMORY_POLL_EVERY);
        }
        if self.has_lost() {
            Err(Halt::OutOfWork)
        } else {
            Ok(())
        }
    }

    fn has_lost(&self) -> bool {
        self.finish_lines
            .iter()
            .any(|line| self.used() > line.load(Ordering::Relaxed))
    }

    /// Runs `task` on a budget; `None` if the budget ran out.
    pub fn within<T>(&self, budget: Work, task: impl FnOnce() -> Metered<T>) -> Metered<Option<T>> {
        let outer = self.limit.get();
        self.limit
            .set(outer.min(self.used().saturating_add(budget)));
        let result = task();
        self.limit.set(outer);
        match result {
            Err(Halt::OutOfWork) if self.used() <= outer && !self.has_lost() => Ok(None),
            other => other.map(Some),
        }
    }

    /// Runs two tasks on two threads and returns the answer that took less work, so the winner
    /// does not depend on scheduling. `second` starts with `handicap` on its count. A task that
    /// returns `None` drops out.
    pub fn race<T: Send>(
        &self,
        first: impl FnOnce(&Meter<'_>) -> Metered<Option<T>>,
        handicap: Work,
        second: impl FnOnce(&Meter<'_>) -> Metered<Option<T>> + Send,
    ) -> Metered<Option<T>> {
        let line = AtomicU64::new(Work::MAX);
        let lane = |start: Work| {
            let lines = self.finish_lines.iter().copied().chain([&line]).collect();
            Meter::starting_at(self.control, start, self.limit.get(), lines)
        };
        let (own, other) = (
            lane(self.used()),
            lane(self.used().saturating_add(handicap)),
        );
        let [own, other] = std::thread::scope(|scope| {
            let rival = scope.spawn(|| on_a_deep_stack(|| other.run_lane(&line, second)));
            [own.run_lane(&line, first), joined(rival)]
        });
        // A stop outranks an answer: the stopped lane might have won, given time.
        let rank = |(used, result): &(Work, Metered<Option<T>>)| match result {
            Err(Halt::Stop(_)) => (0, 0),
            Ok(Some(_)) => (1, *used),
            Err(Halt::OutOfWork) => (2, Work::MAX - used),
            Ok(None) => (3, Work::MAX - used),
        };
        let (used, result) = if rank(&own) <= rank(&other) {
            own
        } else {
            other
        };
        self.used.set(used);
        result
    }

    /// Runs `task`, and if that lasts longer than `delay`, `stopgap` beside it. The clock has a say
    /// in what comes of that, so it is of use only where `task` is stopped.
    pub fn with_stopgap<T, S: Send>(
        &self,
        task: impl FnOnce() -> T,
        delay: Duration,
        stopgap: impl FnOnce(&Meter<'_>) -> S + Send,
    ) -> (T, Option<S>) {
        struct CallOff<'a>(
            &'a AtomicU64,
            #[expect(dead_code, reason = "dropping it is the signal")] Sender<()>,
        );
        impl Drop for CallOff<'_> {
            fn drop(&mut self) {
                self.0.store(0, Ordering::Relaxed);
            }
        }
        let (control, line, (running, ended)) =
            (self.control, &AtomicU64::new(Work::MAX), channel());
        std::thread::scope(|scope| {
            let beside = scope.spawn(move || {
                let is_late = ended.recv_timeout(delay) == Err(RecvTimeoutError::Timeout);
                is_late.then(|| {
                    on_a_deep_stack(|| {
                        stopgap(&Meter::starting_at(control, 0, Work::MAX, vec![line]))
                    })
                })
            });
            let guard = CallOff(line, running);
            let result = task();
            drop(guard);
            (result, joined(beside))
        })
    }

    /// Runs `task` on every item, on both cores. Each item counts its own work from here, and half
    /// the sum is charged, so nothing depends on which core took which.
    pub fn each<I: Sync, T: Send>(
        &self,
        items: &[I],
        task: impl Fn(&I, &Meter<'_>) -> Metered<T> + Sync,
    ) -> Metered<Vec<T>> {
        let (control, start, limit, lines) = (
            self.control,
            self.used(),
            self.limit.get(),
            &self.finish_lines,
        );
        let (next, spent) = (AtomicUsize::new(0), AtomicU64::new(0));
        let total = || start.saturating_add(spent.load(Ordering::Relaxed) / 2);
        let lane = || {
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index).filter(|_| total() <= limit) else {
                    return done;
                };
                let meter = Meter::starting_at(control, start, limit, lines.clone());
                let result = task(item, &meter);
                spent.fetch_add(meter.used() - start, Ordering::Relaxed);
                if result.is_err() {
                    next.store(items.len(), Ordering::Relaxed);
                }
                done.push((index, meter.used(), result));
            }
        };
        let mut done = std::thread::scope(|scope| {
            let other = (items.len() > 1).then(|| scope.spawn(|| on_a_deep_stack(lane)));
            let mut done = lane();
            done.extend(other.into_iter().flat_map(joined));
            done
        });
        let longest = done.iter().map(|&(_, used, _)| used).max().unwrap_or(start);
        self.used
            .set(longest.max(total()).min(limit.saturating_add(1)));
        // A stop outranks running out of work.
        done.sort_by_key(|(index, _, result)| (!matches!(result, Err(Halt::Stop(_))), *index));
        let results = done
            .into_iter()
            .map(|(_, _, result)| result)
            .collect::<Metered<_>>()?;
        self.charge(0).map(|()| results)
    }

    fn run_lane<T>(
        self,
        line: &AtomicU64,
        task: impl FnOnce(&Meter<'_>) -> Metered<Option<T>>,
    ) -> (Work, Metered<Option<T>>) {
        // The rival of a lane that panics must not run on for ever.
        struct EndRace<'a>(&'a AtomicU64);
        impl Drop for EndRace<'_> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.store(0, Ordering::Relaxed);
                }
            }
        }
        let _guard = EndRace(line);
        let result = self.charge(0).and_then(|()| task(&self));
        match result {
            Ok(Some(_)) => drop(line.fetch_min(self.used(), Ordering::Relaxed)),
            Err(Halt::Stop(_)) => line.store(0, Ordering::Relaxed),
            Ok(None) | Err(Halt::OutOfWork) => {}
        }
        (self.used(), result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn endless(meter: &Meter<'_>) -> Metered<Option<&'static str>> {
        loop {
            meter.charge(1000)?;
        }
    }

    #[test]
    fn a_budget_is_caught_by_its_owner() {
        let control = Control::default();
        let meter = Meter::new(&control);
        assert_eq!(
            meter.within(SECOND, || meter.within(5000, || endless(&meter))),
            Ok(Some(None))
        );
        assert_eq!(
            meter.within(5000, || meter.within(SECOND, || endless(&meter))),
            Ok(None)
        );
    }

    #[test]
    fn a_stopgap_starts_only_beside_a_long_task_and_ends_with_it() {
        let control = Control::default();
        let meter = Meter::new(&control);
        assert_eq!(meter.with_stopgap(|| 1, Duration::MAX, endless), (1, None));
        let (started, seen) = channel();
        let stopgap = move |meter: &Meter<'_>| {
            started.send(()).unwrap();
            endless(meter)
        };
        let both = meter.with_stopgap(|| seen.recv().is_ok(), Duration::ZERO, stopgap);
        assert_eq!(both, (true, Some(Err(Halt::OutOfWork))));
    }

    #[test]
    fn less_work_wins_a_race_even_if_it_takes_longer() {
        let control = Control::default();
        let slow = |meter: &Meter<'_>| {
            std::thread::sleep(Duration::from_millis(30));
            meter.charge(10).map(|()| Some("frugal"))
        };
        let quick = |meter: &Meter<'_>| meter.charge(20).map(|()| Some("quick"));
        assert_eq!(
            Meter::new(&control).race(quick, 0, slow),
            Ok(Some("frugal"))
        );
        assert_eq!(
            Meter::new(&control).race(quick, 15, slow),
            Ok(Some("quick"))
        );
        assert_eq!(
            Meter::new(&control).race(endless, 0, slow),
            Ok(Some("frugal"))
        );
    }

    #[test]
    fn work_on_both_cores_keeps_its_order_and_its_budget() {
        let control = Control::default();
        let meter = Meter::new(&control);
        let items: Vec<usize> = (0..100).collect();
        let all = || meter.each(&items, |&item, meter| meter.charge(10).map(|()| item));
        assert_eq!((all(), meter.used()), (Ok(items.clone()), 500));
        assert_eq!((meter.within(499, all), meter.used()), (Ok(None), 1000));
        assert_eq!(
            meter.within(5000, || meter.each(&items, |_, meter| endless(meter))),
            Ok(None)
        );
    }

    #[test]
    fn cancelling_stops_both_lanes() {
        let control = Control::default();
        let cancel = |meter: &Meter<'_>| {
            control.cancel();
            endless(meter)
        };
        assert_eq!(
            Meter::new(&control).race(endless, 0, cancel),
            Err(Halt::Stop(Stop::Cancelled))
        );
    }
}
