//! Fixtures that the unit tests share.

pub(crate) mod controllers;
pub(crate) mod demanding;
pub(crate) mod exhaustive;
pub(crate) mod mutants;
pub(crate) mod plants;
pub(crate) mod random;
pub(crate) mod shrink;

use crate::model::{Project, System};

/// Two workers that must never be busy together, exactly as Giveway writes them.
pub(crate) const TWO_WORKERS: &str = include_str!("two_workers.ron");

pub(crate) fn system(text: &str) -> System {
    System::new(&Project::from_ron(text).unwrap()).unwrap()
}
