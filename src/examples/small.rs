//! The smallest models: a first look, and two that show how synthesis can be impossible.

use super::build::{Part, project, risk};
use crate::model::{Arrow, Project};

pub(super) fn workers() -> Project {
    let mut project = project(
        "Two workers",
        "Two workers share one machine and must never be busy at the same time. Each tells the other what it is \
         about to do. Check finds the collision; Synthesise finds the rules that prevent it.",
    );
    for (name, x) in [("Left", 0.0), ("Right", 460.0)] {
        let mut worker = Part::new(name, [("idle", (80.0, 110.0)), ("busy", (260.0, 110.0))]);
        worker.step("idle", format!("start{name}"), "busy");
        worker.step("busy", format!("stop{name}"), "idle");
        worker.place(&mut project, (x, 0.0));
    }
    project.informs = vec![Arrow::new("Left", "Right"), Arrow::new("Right", "Left")];
    project.risks = vec![risk("both busy", "Left@busy & Right@busy")];
    project
}

pub(super) fn crossing() -> Project {
    let mut project = project(
        "Level crossing",
        "The gate can stick as it comes down, and nothing can hold the train back. No controller can make this safe: \
         synthesise, then play against the environment.",
    );
    let mut train = Part::ring("Train", &["far", "near", "crossing"]);
    train.step("far", "approach", "near");
    train.step("near", "enter", "crossing");
    train.step("crossing", "leave", "far");
    train.place(&mut project, (0.0, 0.0));

    let mut gate = Part::ring("Gate", &["up", "falling", "stuck", "down"]);
    gate.step("up", "approach", "falling");
    gate.step("falling", "lower", "down");
    gate.step("falling", "lower", "stuck");
    gate.step("down", "leave", "up");
    gate.place(&mut project, (440.0, 0.0));
    project.risks = vec![risk("open road", "Train@crossing & !Gate@down")];
    project
}

pub(super) fn sorter() -> Project {
    let mut project = project(
        "Parcel sorter",
        "Heavy parcels must go to the belt and light ones down the chute. A rule cannot read the scales, so \
         the two rules that are needed contradict each other.",
    );
    let places = [
        ("waiting", (90.0, 170.0)),
        ("weighed", (330.0, 170.0)),
        ("onBelt", (330.0, 60.0)),
        ("inChute", (330.0, 280.0)),
    ];
    let mut sorter = Part::new("Sorter", places);
    sorter.variable("heavy");
    sorter.step("waiting", "weigh", "weighed").set("heavy", "?");
    sorter.step("weighed", "belt", "onBelt");
    sorter.step("weighed", "chute", "inChute");
    sorter.step("onBelt", "clear", "waiting");
    sorter.step("inChute", "clear", "waiting");
    sorter.place(&mut project, (380.0, 0.0));

    let mut feeder = Part::ring("Feeder", &["empty", "loaded"]);
    feeder.step("empty", "load", "loaded");
    feeder.step("loaded", "weigh", "empty");
    feeder.place(&mut project, (0.0, 100.0));
    project.risks = vec![risk(
        "missorted",
        "Sorter@inChute & Sorter.heavy | Sorter@onBelt & !Sorter.heavy",
    )];
    project
}
