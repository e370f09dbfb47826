//! The ideal, and plans that keep a part of it. Every solution is measured against it.

mod narrow;
mod plan;
mod study;

pub(crate) use narrow::NarrowStart;
pub(super) use narrow::narrowed;
pub(crate) use plan::Twin;
pub(super) use plan::{Plan, Plant};
pub(super) use study::Study;
