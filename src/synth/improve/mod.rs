//! From a first solution to a better one. A stop at any moment leaves the best so far.

mod another;
mod cheapest;
mod climb;
mod draft;
mod fewest;
mod keeper;
mod lively;
mod prefer;
mod suggest;

pub(super) use another::another;
pub(super) use keeper::Keeper;
pub(super) use prefer::improve;
pub(super) use suggest::suggest;
