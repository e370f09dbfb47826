//! The engine's benchmark: `cargo bench --no-default-features --bench engine [-- PART... FOLDER]`.
//!
//! The parts are `paper`, `families`, `peers` and `cancel`; a folder adds the PNML nets in it. Times
//! are of the whole process, as a user would see them. The output is Markdown.

mod cancel;
mod peers;
mod process;

use std::path::{Path, PathBuf};

use process::{Models, giveway};

const PARTS: [&str; 4] = ["paper", "families", "peers", "cancel"];

/// The rows of the paper's Table II, with the seconds printed there; it gave up on 1.7.
const PAPER: [(&str, &str); 23] = [
    ("1.1", "0.17"),
    ("1.2", "0.25"),
    ("1.3", "1.66"),
    ("1.4", "1.46"),
    ("1.5", "0.26"),
    ("1.6", "1.50"),
    ("1.7", "failed"),
    ("1.8", "8.05"),
    ("1.9", "1.30"),
    ("1.10", "1.80"),
    ("1.11", "3.88"),
    ("1.12", "42.8"),
    ("1.13", "135"),
    ("1.14", "47.9"),
    ("1.15", "57.9"),
    ("1.16", "70.9"),
    ("2.1", "11.9"),
    ("2.2", "71.5"),
    ("3.1", "0.25"),
    ("3.2", "0.27"),
    ("3.3", "0.18"),
    ("3.4", "0.85"),
    ("3.5", "4.81"),
];

const FAMILIES: [(&str, &[usize]); 3] = [
    ("philosophers", &[30, 100, 300, 1000]),
    ("multicore", &[8, 14, 20, 26]),
    ("robots", &[4, 8, 12]),
];

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let (parts, folders): (Vec<_>, Vec<_>) = arguments
        .iter()
        .partition(|word| PARTS.contains(&word.as_str()));
    let wants = |part: &str| parts.is_empty() || parts.iter().any(|wanted| *wanted == part);
    let models = Models::new();
    let nets: Vec<PathBuf> = folders
        .iter()
        .flat_map(|folder| models.nets_in(Path::new(folder)))
        .collect();
    if wants("paper") {
        paper(&models);
    }
    if wants("families") {
        families(&models);
    }
    if !nets.is_empty() {
        header(
            "Net | `check` | s | States | `synth --fully-connected --prefer first` | s | Rules | Peak MB",
        );
        nets.iter()
            .for_each(|net| check_and_solve(net, &["--fully-connected"]));
    }
    if wants("peers") {
        peers::beside_clingo(&models);
        peers::beside_spin(&models);
    }
    if wants("cancel") {
        cancel::measure(&models, &nets);
    }
}

fn header(columns: &str) {
    println!(
        "\n| {columns} |\n|{}",
        "---|".repeat(columns.split('|').count())
    );
}

fn paper(models: &Models) {
    header(
        "Row | Paper, s | Verdict | First, s | Rules | Lively, s | Rules | Never fire | Can die | States kept | Peak MB",
    );
    let rows = PAPER.map(|(row, seconds)| (row, format!("paper-{row}"), seconds));
    for (row, example, printed) in rows
        .into_iter()
        .chain(["dpu", "antenna"].map(|name| (name, name.to_owned(), "")))
    {
        let file = models.example(&example, None);
        let (first, lively) = (
            giveway("synth", &file, &["--prefer", "first"]),
            giveway("synth", &file, &[]),
        );
        let [rules, silent, dying] = lively.counts();
        println!(
            "| {row} | {printed} | {} | {:.2} | {} | {:.1} | {rules} | {silent} | {dying} | {} | {} |",
            first.verdict(),
            first.seconds,
            first.counts()[0],
            lively.seconds,
            lively.states(),
            first.megabytes.max(lively.megabytes)
        );
    }
}

fn families(models: &Models) {
    header("Model | `check` | s | States | `synth --prefer first` | s | Rules | Peak MB");
    for (family, sizes) in FAMILIES {
        sizes
            .iter()
            .for_each(|&size| check_and_solve(&models.example(family, Some(size)), &[]));
    }
}

fn check_and_solve(file: &Path, flags: &[&str]) {
    let (check, synth) = (
        giveway("check", file, &[]),
        giveway("synth", file, &[flags, &["--prefer", "first"]].concat()),
    );
    println!(
        "| {} | {} | {:.2} | {} | {} | {:.2} | {} | {} |",
        process::name(file),
        check.verdict(),
        check.seconds,
        check.states(),
        synth.verdict(),
        synth.seconds,
        synth.counts()[0],
        check.megabytes.max(synth.megabytes)
    );
}
