//! The ideal, and supervisors that keep a part of it. Every solution is measured against it.

mod narrow;
mod study;
mod supervisor;

pub use narrow::NarrowStart;
pub(super) use narrow::narrowed;
pub(crate) use study::Study;
pub(super) use study::once;
pub(crate) use supervisor::Twin;
pub(super) use supervisor::{Plant, Supervisor};
