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
    sensor().place(&mut project, (0.0, 330.0));
    unit("A").place(&mut project, (680.0, 0.0));
    unit("B").place(&mut project, (680.0, 620.0));
    voter().place(&mut project, (1780.0, 300.0));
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
            ("idle", (290.0, 400.0)),
            ("testing", (90.0, 270.0)),
            ("skewed", (90.0, 400.0)),
            ("awake", (290.0, 190.0)),
            ("rawLow", (480.0, 90.0)),
            ("rawHigh", (480.0, 290.0)),
            ("low", (680.0, 90.0)),
            ("high", (680.0, 290.0)),
            ("done", (870.0, 400.0)),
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
            ("waiting", (90.0, 90.0)),
            ("open", (90.0, 220.0)),
            ("oneLow", (290.0, 220.0)),
            ("bothLow", (490.0, 220.0)),
            ("oneHigh", (290.0, 350.0)),
            ("bothHigh", (490.0, 350.0)),
            ("alarmed", (690.0, 350.0)),
            ("closed", (690.0, 90.0)),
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
