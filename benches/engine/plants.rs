//! Plants that need control: how long their supervisor takes, and how much of it each means keeps.

use std::path::PathBuf;

use crate::header;
use crate::process::{Answer, Models, giveway, name};

/// The whole job of a central tool, import included.
pub fn supervised(models: &Models, plants: &[PathBuf]) {
    header("Plant | Verdict | States | Waits | s | Peak MB");
    for plant in plants {
        let (file, importing) = models.imported(plant);
        let found = giveway(
            "synth",
            &file,
            &["--waits", "--fully-connected", "--narrow-start"],
        );
        println!(
            "| {} | {} | {} | {} | {:.2} | {} |",
            name(plant),
            found.verdict(),
            found.states(),
            found.counts()[0],
            importing + found.seconds,
            found.megabytes
        );
    }
}

pub fn kept(models: &Models, plants: &[PathBuf]) {
    header(
        "Plant | Ideal | Rules, every arrow | Waits, no drawn arrow | Arrows that keep all alive | States on those | Longest wait | s | Arrows that keep the ideal",
    );
    let files = plants.iter().map(|plant| models.imported(plant).0);
    for file in [models.example("line", Some(4))].into_iter().chain(files) {
        let ask = |command, flags: &[&str]| {
            giveway(
                command,
                &file,
                &[flags, &["--narrow-start", "--timeout", "30"]].concat(),
            )
        };
        let kept = |answer: Answer| {
            if answer.verdict() == "solved" {
                answer.states()
            } else {
                answer.verdict().to_owned()
            }
        };
        let whole = ask("suggest", &["--keep-all"]);
        let knee = ask("suggest", &["--waits", "--keep-alive"]);
        println!(
            "| {} | {} | {} | {} | {} | {} | {} | {:.1} | {} |",
            name(&file),
            whole.states(),
            kept(ask("synth", &["--no-waits", "--fully-connected"])),
            kept(ask("synth", &["--waits"])),
            knee.arrows(),
            knee.states(),
            knee.longest_wait(),
            knee.seconds,
            whole.arrows()
        );
    }
}
