//! The engine's benchmark: `cargo bench --no-default-features --bench engine [-- PART... FOLDER]`.
//!
//! The parts are `paper`, `families`, `nets`, `plants`, `kept`, `hosts`, `peers` and `cancel`. The PNML nets
//! and the CIF and Supremica plants are those that the folders or files hold. Times are of the whole
//! process, as a user would see them. The output is Markdown.

mod cancel;
mod hosts;
mod peers;
mod plants;
mod process;

use std::path::{Path, PathBuf};

use process::{Models, giveway};

const PARTS: [&str; 8] = [
    "paper", "families", "nets", "plants", "kept", "hosts", "peers", "cancel",
];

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

const FAMILIES: [(&str, &[usize], &[&str]); 4] = [
    ("philosophers", &[100, 300, 1000], &["--prefer", "first"]),
    ("multicore", &[8, 20, 26], &["--prefer", "first"]),
    ("robots", &[4, 12], &["--prefer", "first"]),
    ("line", &[10, 100, 1000], &["--waits"]),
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
    let found = |endings: &[&str]| -> Vec<PathBuf> {
        folders
            .iter()
            .flat_map(|path| process::files_in(Path::new(path), endings))
            .collect()
    };
    let (nets, plants) = (found(&["pnml"]), found(&["cif", "wmod"]));
    if wants("paper") {
        paper(&models);
    }
    if wants("families") {
        families(&models);
    }
    if wants("nets") && !nets.is_empty() {
        contest_nets(&models, &nets);
    }
    if wants("plants") && !plants.is_empty() {
        plants::supervised(&models, &plants);
    }
    if wants("kept") {
        plants::kept(&models, &plants);
    }
    if wants("hosts") {
        // Most plants have no controller on few arrows that is found in a benchmark's time.
        hosts::measure(&models, if parts.len() == 1 { &plants } else { &[] });
    }
    if wants("peers") {
        peers::beside_clingo(&models);
        peers::beside_spin(&models);
        peers::beside_faudes(&models);
    }
    if wants("cancel") {
        cancel::measure(
            &models,
            &Vec::from_iter(nets.iter().map(|net| models.imported(net).0)),
        );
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
    header("Model | `check --any-run`, s | States | `synth` | s | Rules or waits | Peak MB");
    for (family, sizes, flags) in FAMILIES {
        for &size in sizes {
            let file = models.example(family, Some(size));
            let (check, synth) = (
                giveway("check", &file, &["--any-run"]),
                giveway("synth", &file, flags),
            );
            println!(
                "| {} | {:.2} | {} | `{}` | {:.2} | {} | {} |",
                process::name(&file),
                check.seconds,
                check.states(),
                flags.join(" "),
                synth.seconds,
                synth.counts()[0],
                check.megabytes.max(synth.megabytes)
            );
        }
    }
}

/// Each time includes the import.
fn contest_nets(models: &Models, nets: &[PathBuf]) {
    header("Net | States | `check --any-run` | s | Rules | s | Waits | s | Peak MB");
    for net in nets {
        let (file, importing) = models.imported(net);
        let check = giveway("check", &file, &["--any-run", "--timeout", "30"]);
        let mut megabytes = check.megabytes;
        let answers = ["--no-waits", "--waits"].map(|means| {
            if check.verdict() != "unsafe" {
                return " | ".to_owned();
            }
            let synth = giveway(
                "synth",
                &file,
                &["--fully-connected", "--timeout", "30", means],
            );
            megabytes = megabytes.max(synth.megabytes);
            format!("{} | {:.2}", synth.verdict(), importing + synth.seconds)
        });
        println!(
            "| {} | {} | {} | {:.2} | {} | {megabytes} |",
            process::name(net),
            check.states(),
            check.verdict(),
            importing + check.seconds,
            answers.join(" | ")
        );
    }
}
