//! A stand-in for the paper's data processing units, whose model was never published.

use super::build::{Part, project};
use crate::model::Project;

pub(super) fn dpu() -> Project {
    let mut project = project(
        "Data processing units",
        "A stand-in for the paper's unpublished case study. Two units sample one sensor, and a voter waits until \
         they agree. If the signal changes between the two samples, it waits for ever. Priorities cure this \
         without a change to any component.",
    );
    sensor().place(&mut project, (0.0, 0.0));
    unit("A").place(&mut project, (1.0, 0.0));
    unit("B").place(&mut project, (0.0, 1.0));
    voter().place(&mut project, (1.0, 1.0));
    project
}

/// The signal changes at most once between two ticks.
fn sensor() -> Part {
    let mut sensor = Part::new(
        "Sensor",
        [("low", (130.0, 180.0)), ("high", (410.0, 180.0))],
    );
    sensor.variable("moved");
    sensor
        .step("low", "rise", "high")
        .when("!moved")
        .set("moved", "true");
    sensor
        .step("high", "fall", "low")
        .when("!moved")
        .set("moved", "true");
    for level in ["low", "high"] {
        sensor.step(level, format!("{level}A"), level);
        sensor.step(level, format!("{level}B"), level);
        sensor.step(level, "tick", level).set("moved", "false");
    }
    sensor
}

fn unit(me: &str) -> Part {
    let mut unit = Part::new(
        format!("Unit{me}"),
        [
            ("idle", (230.0, 310.0)),
            ("testing", (70.0, 210.0)),
            ("skewed", (70.0, 310.0)),
            ("awake", (230.0, 160.0)),
            ("rawLow", (370.0, 80.0)),
            ("rawHigh", (370.0, 230.0)),
            ("low", (530.0, 80.0)),
            ("high", (530.0, 230.0)),
            ("done", (680.0, 310.0)),
        ],
    );
    for (from, action, to) in [
        ("idle", "test", "testing"),
        ("testing", "pass", "idle"),
        ("testing", "fail", "skewed"),
        ("skewed", "calibrate", "idle"),
        ("awake", "low", "rawLow"),
        ("awake", "high", "rawHigh"),
        ("rawLow", "scale", "low"),
        ("rawHigh", "clip", "high"),
        ("low", "sayLow", "done"),
        ("high", "sayHigh", "done"),
    ] {
        unit.step(from, format!("{action}{me}"), to);
    }
    unit.step("idle", "start", "awake");
    unit.step("done", "tick", "idle");
    unit
}

fn voter() -> Part {
    let mut voter = Part::new(
        "Voter",
        [
            ("waiting", (70.0, 80.0)),
            ("open", (70.0, 180.0)),
            ("oneLow", (230.0, 180.0)),
            ("bothLow", (380.0, 180.0)),
            ("oneHigh", (230.0, 270.0)),
            ("bothHigh", (380.0, 270.0)),
            ("alarmed", (540.0, 270.0)),
            ("closed", (540.0, 80.0)),
        ],
    );
    for (from, label, to) in [
        ("waiting", "start", "open"),
        ("open", "sayLowA", "oneLow"),
        ("oneLow", "sayLowB", "bothLow"),
        ("bothLow", "publish", "closed"),
        ("open", "sayHighA", "oneHigh"),
        ("oneHigh", "sayHighB", "bothHigh"),
        ("bothHigh", "alarm", "alarmed"),
        ("alarmed", "confirm", "closed"),
        ("closed", "tick", "waiting"),
    ] {
        voter.step(from, label, to);
    }
    voter
}
