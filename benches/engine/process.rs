//! Running a program and measuring it.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde::de::IgnoredAny;
use tempfile::NamedTempFile;
use wait4::Wait4;

pub const GIVEWAY: &str = env!("CARGO_BIN_EXE_giveway");
/// No program gets longer than this for one model.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Measured {
    /// Left on disk: a child's peak memory starts from that of this process.
    output: NamedTempFile,
    pub seconds: f64,
    pub megabytes: u64,
}

impl Measured {
    pub fn output(&self) -> String {
        std::fs::read_to_string(self.output.path()).unwrap_or_default()
    }
}

/// The run of middling time among five; a slow program runs only once.
pub fn typical(command: &mut Command) -> Option<Measured> {
    let mut runs = vec![measure(command)?];
    while runs.len() < 5 && runs[0].seconds < 1.0 {
        runs.push(measure(command)?);
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Some(runs.swap_remove(runs.len() / 2))
}

/// `None` if the program cannot be started. It is killed once `PATIENCE` runs out.
fn measure(command: &mut Command) -> Option<Measured> {
    let output = NamedTempFile::new().expect("a temporary file");
    let sink = File::create(output.path()).expect("a temporary file");
    let start = Instant::now();
    let mut child = command
        .stdin(Stdio::null())
        .stdout(sink)
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let usage = loop {
        if let Some(usage) = child.try_wait4().ok()? {
            break usage.rusage;
        }
        if start.elapsed() > PATIENCE {
            child.kill().ok()?;
        }
        std::thread::sleep(Duration::from_millis(1));
    };
    let seconds = start.elapsed().as_secs_f64();
    Some(Measured {
        output,
        seconds,
        megabytes: usage.maxrss / 1_000_000,
    })
}

/// The keys of a report that the benchmark reads.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Report {
    verdict: Option<String>,
    states: String,
    rules: Option<Vec<IgnoredAny>>,
    waits: Vec<IgnoredAny>,
    arrows: Vec<IgnoredAny>,
    proved_fewest: bool,
    longest_wait: usize,
    never_fires: Option<Vec<IgnoredAny>>,
    can_die: Option<Vec<IgnoredAny>>,
}

pub struct Answer {
    report: Report,
    pub seconds: f64,
    pub megabytes: u64,
}

pub fn giveway(command: &str, file: &Path, flags: &[&str]) -> Answer {
    let run = typical(
        Command::new(GIVEWAY)
            .arg(command)
            .arg(file)
            .arg("--json")
            .args(flags),
    )
    .expect("giveway runs");
    Answer {
        report: serde_json::from_reader(BufReader::new(run.output.as_file())).unwrap_or_default(),
        seconds: run.seconds,
        megabytes: run.megabytes,
    }
}

impl Answer {
    pub fn verdict(&self) -> &str {
        self.report.verdict.as_deref().unwrap_or("no answer")
    }

    pub fn arrows(&self) -> String {
        format!(
            "{}{}",
            if self.report.proved_fewest {
                ""
            } else {
                "at most "
            },
            self.report.arrows.len()
        )
    }

    /// The numbers of rules and waits, of interactions that never fire, and of those that can die.
    pub fn counts(&self) -> [String; 3] {
        let Report {
            rules,
            never_fires,
            can_die,
            ..
        } = &self.report;
        [
            (rules, self.report.waits.len()),
            (never_fires, 0),
            (can_die, 0),
        ]
        .map(|(list, more)| {
            let list = list.as_ref().filter(|_| self.verdict() == "solved");
            list.map_or(String::new(), |list| (list.len() + more).to_string())
        })
    }

    pub fn longest_wait(&self) -> usize {
        self.report.longest_wait
    }

    pub fn states(&self) -> String {
        match self.report.states.as_str() {
            digits if digits.len() > 9 => {
                format!("{}.{}e{}", &digits[..1], &digits[1..2], digits.len() - 1)
            }
            digits => digits.to_owned(),
        }
    }
}

pub fn name(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// A scratch folder of project files.
pub struct Models(tempfile::TempDir);

impl Models {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn example(&self, name: &str, size: Option<usize>) -> PathBuf {
        let size = size.map(|size| size.to_string());
        let file = self.folder().join(
            size.as_ref()
                .map_or(format!("{name}.ron"), |size| format!("{name} {size}.ron")),
        );
        succeed(
            Command::new(GIVEWAY)
                .args(["example", name])
                .args(size)
                .arg("-o")
                .arg(&file),
        );
        file
    }

    /// The project, and the seconds that importing it takes.
    pub fn imported(&self, model: &Path) -> (PathBuf, f64) {
        let file = self.folder().join(name(model) + ".ron");
        let start = Instant::now();
        succeed(
            Command::new(GIVEWAY)
                .arg("import")
                .arg(model)
                .arg("-o")
                .arg(&file),
        );
        (file, start.elapsed().as_secs_f64())
    }
}

/// The file itself, or those of a folder, if they have one of these endings.
pub fn files_in(path: &Path, endings: &[&str]) -> Vec<PathBuf> {
    let mut files = match std::fs::read_dir(path) {
        Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
        Err(_) => vec![path.to_owned()],
    };
    files.retain(|file| {
        file.extension()
            .is_some_and(|ending| endings.iter().any(|wanted| ending == *wanted))
    });
    files.sort();
    files
}

pub fn succeed(command: &mut Command) {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
}
