//! Running a program and measuring it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use wait4::Wait4;

pub const GIVEWAY: &str = env!("CARGO_BIN_EXE_giveway");
/// No program gets longer than this for one model.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Measured {
    pub output: String,
    pub seconds: f64,
    pub megabytes: u64,
}

/// `None` if the program cannot be started. It is killed once `PATIENCE` runs out.
pub fn measure(command: &mut Command) -> Option<Measured> {
    let output = tempfile::NamedTempFile::new().expect("a temporary file");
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
    let output = std::fs::read_to_string(output.path()).ok()?;
    Some(Measured {
        output,
        seconds,
        megabytes: usage.maxrss / 1_000_000,
    })
}

pub struct Answer {
    json: Value,
    pub seconds: f64,
    pub megabytes: u64,
}

pub fn giveway(command: &str, file: &Path, flags: &[&str]) -> Answer {
    let run = measure(
        Command::new(GIVEWAY)
            .arg(command)
            .arg(file)
            .arg("--json")
            .args(flags),
    )
    .expect("giveway runs");
    Answer {
        json: serde_json::from_str(&run.output).unwrap_or_default(),
        seconds: run.seconds,
        megabytes: run.megabytes,
    }
}

impl Answer {
    pub fn verdict(&self) -> &str {
        self.json["verdict"].as_str().unwrap_or("no answer")
    }

    pub fn length(&self, key: &str) -> String {
        let list = self.json[key]
            .as_array()
            .filter(|_| self.verdict() == "solved");
        list.map_or(String::new(), |list| list.len().to_string())
    }

    pub fn states(&self) -> String {
        match self.json["states"].as_str().unwrap_or("") {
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

    pub fn nets_in(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(folder)
            .unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        let mut nets: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        nets.retain(|path| {
            path.extension()
                .is_some_and(|extension| extension == "pnml")
        });
        nets.sort();
        let import = |net: PathBuf| {
            let file = self.folder().join(name(&net) + ".ron");
            succeed(
                Command::new(GIVEWAY)
                    .arg("import")
                    .arg(net)
                    .arg("-o")
                    .arg(&file),
            );
            file
        };
        nets.into_iter().map(import).collect()
    }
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
