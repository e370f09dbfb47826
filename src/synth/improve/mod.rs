//! From a first solution to a better one. A stop at any moment leaves the best so far.

mod another;
mod cheapest;
mod climb;
mod draft;
mod fewest;
mod incumbent;
mod lively;
mod prefer;
mod suggest;
mod trade;
mod waiting;

pub(super) use another::another;
pub(super) use incumbent::Incumbent;
pub(super) use prefer::improve;
pub(super) use suggest::suggest;
pub(super) use trade::{shortened, trade};
pub(super) use waiting::{has_an_ideal, keep_the_ideal, keep_the_most};
