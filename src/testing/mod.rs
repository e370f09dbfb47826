//! Fixtures that the unit tests share.

pub(crate) mod controllers;
pub(crate) mod demanding;
pub(crate) mod exhaustive;
pub(crate) mod mutants;
pub(crate) mod plants;
pub(crate) mod random;
pub(crate) mod shrink;

use crate::model::family::number_in;
use crate::model::{Project, System};

/// Two workers that must never be busy together, exactly as Giveway writes them.
pub(crate) const TWO_WORKERS: &str = include_str!("two_workers.ron");

pub(crate) fn system(text: &str) -> System {
    System::new(&Project::from_ron(text).unwrap()).unwrap()
}

/// An example without families, its members in the order of their numbers: `Fork0`, `Phil0`, `Fork1`.
pub(crate) fn written_out(example: &str, size: Option<usize>) -> Project {
    let written = crate::examples::named(example, size).unwrap();
    let mut flat = written.unfold().unwrap();
    if written.has_families() {
        flat.definitions.clear();
        flat.components
            .sort_by_key(|c| number_in(&c.name).map(|(number, _)| number));
    }
    flat
}
