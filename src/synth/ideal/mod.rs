//! The ideal, and supervisors that keep a part of it. Every solution is measured against it.

mod narrow;
mod study;
mod supervisor;

pub(crate) use narrow::NarrowStart;
pub(super) use narrow::narrowed;
pub(super) use study::Study;
pub(crate) use supervisor::Twin;
pub(super) use supervisor::{Plant, Supervisor};
