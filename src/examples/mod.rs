//! The built-in examples: files and generators, and the catalogue that the command line and the Examples menu list.

mod files;
mod multicore;
mod paper;
#[cfg(test)]
mod tests;

use std::fmt;

use files::{ANTENNA, DPU, read, sized};
pub(crate) use files::{Collision, Telling, philosophers, robots};
pub(crate) use multicore::{Wiring, multicore};
pub(crate) use paper::PAPER_ROWS;

use crate::model::Project;
use crate::model::names::did_you_mean;

/// An entry of the catalogue.
#[derive(Debug)]
pub struct Example {
    /// Its name on the command line, and the stem of its file in `examples/`.
    pub name: &'static str,
    /// Its name in a menu.
    pub title: &'static str,
    /// One line on what it shows.
    pub summary: &'static str,
    /// `None` if it comes in one size.
    pub sizes: Option<Sizes>,
    build: fn(usize) -> Project,
}

/// The sizes in which an example comes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sizes {
    /// The smallest.
    pub least: usize,
    /// The one that it has unless another is asked for.
    pub usual: usize,
    /// The largest.
    pub most: usize,
    /// Whether it comes in even sizes only.
    pub even: bool,
}

impl Sizes {
    const fn new(least: usize, usual: usize, most: usize) -> Self {
        Self {
            least,
            usual,
            most,
            even: false,
        }
    }
    fn allow(self, size: usize) -> bool {
        (self.least..=self.most).contains(&size) && (!self.even || size.is_multiple_of(2))
    }
}

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let even = if self.even { ", even" } else { "" };
        write!(f, "{} to {}{even}", self.least, self.most)
    }
}

const CPUS: Option<Sizes> = Some(Sizes {
    even: true,
    ..Sizes::new(4, 4, 2000)
});
const SEATS: Option<Sizes> = Some(Sizes::new(2, 3, 5000));

/// Every example but the [rows of the paper](paper_rows).
pub const CATALOGUE: &[Example] = &[
    Example {
        name: "workers",
        title: "Two workers",
        summary: "A first look: two components, one risk, two rules",
        sizes: None,
        build: |_| read(include_str!("../../examples/workers.ron")),
    },
    Example {
        name: "line",
        title: "Production line",
        summary: "A counter overflows; a wait keeps the whole line running",
        sizes: Some(Sizes::new(2, 2, 5000)),
        build: |machines| sized(include_str!("../../examples/line.ron"), machines),
    },
    Example {
        name: "approval",
        title: "Approval workflow",
        summary: "A model that is meant to end, and one way in which it cannot",
        sizes: None,
        build: |_| read(include_str!("../../examples/approval.ron")),
    },
    Example {
        name: "river",
        title: "River crossing",
        summary: "A puzzle: the final state is a goal that must stay in reach",
        sizes: None,
        build: |_| read(include_str!("../../examples/river.ron")),
    },
    Example {
        name: "multicore",
        title: "Multicore, A broadcasts",
        summary: "CPUs compete for memory banks; CPU A informs all others",
        sizes: CPUS,
        build: |count| multicore(count, Wiring::Broadcast(&[0])),
    },
    Example {
        name: "multicore-masters",
        title: "Multicore, two masters",
        summary: "Two opposite CPUs inform their neighbours",
        sizes: CPUS,
        // Among four, the masters' neighbours are all the others: the paper has them inform only those.
        build: |count| match count {
            4 => multicore(4, Wiring::Local(&[0, 3])),
            _ => multicore(count, Wiring::Broadcast(&[0, count - 1])),
        },
    },
    Example {
        name: "multicore-local",
        title: "Multicore, neighbours only",
        summary: "Each CPU informs its two neighbours; location-aware rules pay off",
        sizes: CPUS,
        build: |count| multicore(count, Wiring::Local(&Vec::from_iter(0..count))),
    },
    Example {
        name: "philosophers",
        title: "Philosophers, telling the right",
        summary: "A deadlock that one rule for each philosopher cures",
        sizes: SEATS,
        build: |count| philosophers(count, Telling::Right),
    },
    Example {
        name: "philosophers-left",
        title: "Philosophers, telling the left",
        summary: "The arrows point the wrong way",
        sizes: Some(Sizes::new(2, 5, 5000)),
        build: |count| philosophers(count, Telling::Left),
    },
    Example {
        name: "philosophers-silent",
        title: "Philosophers, telling nobody",
        summary: "Impossible: an escape exists, but nobody can see it",
        sizes: SEATS,
        build: |count| philosophers(count, Telling::Nobody),
    },
    Example {
        name: "robots",
        title: "Robots",
        summary: "Robots on a grid must never all meet",
        sizes: Some(Sizes::new(2, 4, 100)),
        build: |count| robots(count, Collision::All),
    },
    Example {
        name: "robots-apart",
        title: "Robots, kept apart",
        summary: "No two robots may share a cell",
        sizes: Some(Sizes::new(2, 4, 12)),
        build: |count| robots(count, Collision::Pair),
    },
    Example {
        name: "dpu",
        title: "Data processing units",
        summary: "A stand-in: redundant samples disagree, and the voter hangs",
        sizes: None,
        build: |_| read(DPU),
    },
    Example {
        name: "antenna",
        title: "Antenna module",
        summary: "A stand-in: the shortest cure for its deadlock silences the antenna",
        sizes: None,
        build: |_| read(ANTENNA),
    },
    Example {
        name: "crossing",
        title: "Level crossing",
        summary: "Impossible: the environment can force a failure",
        sizes: None,
        build: |_| read(include_str!("../../examples/crossing.ron")),
    },
    Example {
        name: "sorter",
        title: "Parcel sorter",
        summary: "Impossible: the rules that are needed contradict each other",
        sizes: None,
        build: |_| read(include_str!("../../examples/sorter.ron")),
    },
];

impl Example {
    /// The example in its usual size.
    pub fn project(&self) -> Project {
        (self.build)(self.sizes.map_or(0, |sizes| sizes.usual))
    }
}

/// There is no such example. It displays as the reason.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ExampleError(String);

/// The rows of the paper's table that are reconstructed, such as `1.4`.
pub fn paper_rows() -> impl Iterator<Item = &'static str> {
    PAPER_ROWS.iter().map(|row| row.index)
}

/// An example of the catalogue, or a row of the paper's table under a name such as `paper-1.4`.
///
/// # Errors
/// If there is no such example, or it does not come in that size.
pub fn named(name: &str, size: Option<usize>) -> Result<Project, ExampleError> {
    let is_named = |index| name.strip_prefix("paper-") == Some(index);
    let row = PAPER_ROWS.iter().find(|row| is_named(row.index));
    let example = CATALOGUE.iter().find(|example| example.name == name);
    let reason = match (row, example, size) {
        (Some(row), _, None) => return Ok((row.build)()),
        (_, Some(example), None) => return Ok(example.project()),
        (None, None, _) => {
            let hint = did_you_mean(name, CATALOGUE.iter().map(|example| example.name));
            format!("there is no example `{name}`{hint}")
        }
        (_, Some(example), Some(size)) if let Some(sizes) = example.sizes => {
            if sizes.allow(size) {
                return Ok((example.build)(size));
            }
            format!("the example `{name}` does not come in size {size}; its sizes are {sizes}")
        }
        _ => format!("the example `{name}` comes in one size only"),
    };
    Err(ExampleError(reason))
}
