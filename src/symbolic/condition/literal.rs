//! The smallest pieces of a condition, and joining them without needless nesting.

use crate::model::{Atom, Bounds, Comparison, ComponentId, Expr, LocationId};

pub(super) type Text = Expr<Atom>;

/// Holds at the locations `inside`, and not at those `outside`, by naming the fewer.
pub(super) fn among(component: ComponentId, inside: &[LocationId], outside: &[LocationId]) -> Text {
    let at = |&location: &LocationId| Expr::Atom(Atom::At(component, location));
    if inside.len() <= outside.len() {
        any(inside.iter().map(at))
    } else {
        all(outside.iter().map(|location| negation(at(location))))
    }
}

/// A number lies in `range`, given that it lies in `whole`.
pub(super) fn between(number: &Text, range: Bounds, whole: Bounds) -> Text {
    let compare = |how, value| Expr::compare(how, number.clone(), Expr::Number(value));
    if range.low == range.high {
        return compare(Comparison::Equal, range.low);
    }
    let floor = (range.low > whole.low).then(|| compare(Comparison::AtLeast, range.low));
    let ceiling = (range.high < whole.high).then(|| compare(Comparison::AtMost, range.high));
    all(floor.into_iter().chain(ceiling))
}

pub(super) fn all(parts: impl IntoIterator<Item = Text>) -> Text {
    let parts = parts.into_iter().flat_map(|part| match part {
        Expr::Constant(true) => Vec::new(),
        Expr::And(inner) => inner,
        other => vec![other],
    });
    joined(parts.collect(), true, Expr::And)
}

pub(super) fn any(parts: impl IntoIterator<Item = Text>) -> Text {
    let parts = parts.into_iter().flat_map(|part| match part {
        Expr::Constant(false) => Vec::new(),
        Expr::Or(inner) => inner,
        other => vec![other],
    });
    joined(parts.collect(), false, Expr::Or)
}

fn joined(mut parts: Vec<Text>, neutral: bool, join: fn(Vec<Text>) -> Text) -> Text {
    match parts.len() {
        _ if parts.contains(&Expr::Constant(!neutral)) => Expr::Constant(!neutral),
        0 => Expr::Constant(neutral),
        1 => parts.swap_remove(0),
        _ => join(parts),
    }
}

/// The opposite, with each `!` as far in as it goes.
pub(super) fn negation(text: Text) -> Text {
    match text {
        Expr::Constant(value) => Expr::Constant(!value),
        Expr::Not(inner) => *inner,
        Expr::And(parts) => any(parts.into_iter().map(negation)),
        Expr::Or(parts) => all(parts.into_iter().map(negation)),
        Expr::Compare(how, left, right) => Expr::Compare(how.opposite(), left, right),
        other => Expr::Not(Box::new(other)),
    }
}

/// The number of names that a reader has to take in.
pub(super) fn length(text: &Text) -> usize {
    match text {
        Expr::Atom(_) | Expr::Named(_) => 1,
        Expr::And(parts) | Expr::Or(parts) => parts.iter().map(length).sum(),
        Expr::Compare(_, left, right) => length(left) + length(right),
        _ => text.operands().into_iter().map(length).sum(),
    }
}
