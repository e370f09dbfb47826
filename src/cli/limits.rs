//! The flags that every analysis takes, and its progress line.

use std::io::Write;
use std::time::{Duration, Instant};

use giveway::{Control, DEFAULT_MEMORY_LIMIT};
use indicatif::{ProgressBar, ProgressStyle};
use log::LevelFilter;

use super::input::Source;

#[derive(clap::Args)]
pub(super) struct Analysis {
    #[command(flatten)]
    pub source: Source,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop when the process holds this much memory
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MEMORY_LIMIT)]
    memory_limit: u64,
    /// Tell which search answered and where the effort went; twice for more
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
}

/// The limits of one command. They count from its start, through all its tasks.
pub(super) struct Limits {
    control: Control,
    is_logging: bool,
}

impl Analysis {
    pub fn begin(&self) -> Limits {
        let mut control = Control::default().with_memory_limit(self.memory_limit);
        if let Some(limit) = self.timeout {
            control = control.with_time_limit(limit);
        }
        let level = [LevelFilter::Off, LevelFilter::Info, LevelFilter::Debug]
            [usize::from(self.verbose.min(2))];
        let start = Instant::now();
        env_logger::Builder::new()
            .filter_module("giveway", level)
            .format(move |out, record| {
                let seconds = start.elapsed().as_secs_f64();
                writeln!(out, "{seconds:7.3} s  {}", record.args())
            })
            .init();
        Limits {
            control,
            is_logging: self.verbose > 0,
        }
    }
}

impl Limits {
    /// Runs `task` within the limits. On a terminal, a line on standard error follows its phases.
    pub fn run<T>(&self, task: impl FnOnce(&Control) -> T) -> T {
        let control = self.control.clone();
        let line = ProgressBar::new_spinner();
        if line.is_hidden() || self.is_logging {
            return task(&control);
        }
        if let Ok(style) = ProgressStyle::with_template("{spinner} {msg} ({elapsed})") {
            line.set_style(style);
        }
        line.enable_steady_tick(Duration::from_millis(100));
        let shown = line.clone();
        let result =
            task(&control.with_progress(move |phase| shown.set_message(phase.to_string())));
        line.finish_and_clear();
        result
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().unwrap_or(f64::NAN);
    Duration::try_from_secs_f64(seconds).or(Err("expected a number of seconds, such as 30 or 0.5"))
}
