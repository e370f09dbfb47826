//! The rows of the paper's table of experiments, as we reconstruct them. Rows 4 and 5 are stand-ins.

use super::files::{ANTENNA, DPU, read};
use super::multicore::Wiring::{Broadcast, Local};
use super::{Collision, Telling, multicore, philosophers, robots};
use crate::model::Project;

/// One experiment.
pub(crate) struct PaperRow {
    /// The row's index in the paper, such as `1.4`.
    pub index: &'static str,
    pub build: fn() -> Project,
}

const fn row(index: &'static str, build: fn() -> Project) -> PaperRow {
    PaperRow { index, build }
}

pub(crate) const PAPER_ROWS: &[PaperRow] = &[
    row("1.1", || multicore(4, Broadcast(&[0]))),
    row("1.2", || multicore(4, Local(&[0, 3]))),
    row("1.3", || multicore(4, Local(&[0, 1, 2, 3]))),
    row("1.4", || multicore(6, Broadcast(&[0]))),
    row("1.5", || multicore(6, Broadcast(&[0, 5]))),
    row("1.6", || multicore(6, Broadcast(&[0, 3, 5]))),
    row("1.7", || multicore(6, Local(&[0, 1, 2, 3, 4, 5]))),
    row("1.8", || multicore(8, Broadcast(&[0]))),
    row("1.9", || multicore(8, Broadcast(&[0, 7]))),
    row("1.10", || multicore(8, Broadcast(&[0, 3, 7]))),
    row("1.11", || multicore(8, Broadcast(&[0, 1, 6, 7]))),
    row("1.12", || multicore(8, Local(&[0, 1, 2, 3, 4, 5, 6, 7]))),
    row("1.13", || multicore(10, Broadcast(&[0]))),
    row("1.14", || multicore(10, Broadcast(&[0, 9]))),
    row("1.15", || multicore(10, Broadcast(&[0, 4, 5, 9]))),
    row("1.16", || multicore(10, Local(&[0, 1, 4, 5, 8, 9]))),
    row("2.1", || robots(4, Collision::All)),
    row("2.2", || robots(6, Collision::All)),
    row("3.1", || philosophers(10, Telling::Nobody)),
    row("3.2", || philosophers(10, Telling::Left)),
    row("3.3", || philosophers(10, Telling::Right)),
    row("3.4", || philosophers(20, Telling::Right)),
    row("3.5", || philosophers(30, Telling::Right)),
    row("4", || read(DPU)),
    row("5", || read(ANTENNA)),
];
