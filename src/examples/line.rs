//! A production line: counters, final states, and a buffer that only a wait keeps from overflowing.

use super::build::{Part, Point, project, winding};
use crate::model::{Project, Variable};

const SLOTS: i64 = 3;
/// An odd number, so that every row starts and ends alike.
const PER_ROW: usize = 5;

pub(super) fn line(machines: usize) -> Project {
    let mut project = project(
        "Production line",
        "Machines in a row, with a buffer of three slots between neighbours. A machine that has started cannot be \
         kept from finishing, so Check finds a buffer that overflows. Allow waits and synthesise: each machine \
         waits while the buffer behind it is full.",
    );
    for index in 1..=machines {
        machine(index).place(&mut project, corner(2 * index - 2));
        project.uncontrollable.push(format!("finish{index}"));
        if index < machines {
            buffer(index).place(&mut project, corner(2 * index - 1));
        }
    }
    project
}

fn machine(index: usize) -> Part {
    let mut machine = Part::ring(format!("M{index}"), &["idle", "busy"]);
    machine.cycle([format!("start{index}"), format!("finish{index}")]);
    machine.ends_at(&["idle"]);
    machine
}

fn buffer(index: usize) -> Part {
    let mut buffer = Part::new(format!("B{index}"), [("on", (170.0, 130.0))]);
    buffer.declare(Variable::counter("n", (0, SLOTS), 0));
    buffer
        .step("on", format!("finish{index}"), "on")
        .set("n", "n + 1");
    buffer
        .step("on", format!("start{}", index + 1), "on")
        .when("n > 0")
        .set("n", "n - 1");
    buffer
}

fn corner(position: usize) -> Point {
    let (column, row) = winding(position, PER_ROW);
    (440.0 * column as f32, 340.0 * row as f32)
}
