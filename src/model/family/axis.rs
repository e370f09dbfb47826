//! The first index of a family, and how to write "the next one" along it.

use super::clause::{Clause, Source};
use super::value::{Binding, Evaluator, Value};
use super::words::joined;
use crate::model::names::is_name;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub index: String,
    /// Its two ends as written; `None` for a list.
    pub ends: Option<(String, String)>,
    /// In order, and whatever the clause's condition says.
    pub values: Vec<Value>,
}

/// The expression, with `by` added to the number that it ends with.
pub(super) fn plus(text: &str, by: i64) -> String {
    let is_sum = !text.contains(['?', '<', '>', '=', '&', '|']);
    if let Ok(number) = text.parse::<i32>() {
        return (i64::from(number) + by).to_string();
    }
    let last = |sign: &str, factor: i64| {
        let (rest, number) = text.rsplit_once(sign)?;
        Some((
            rest.to_owned(),
            factor * i64::from(number.parse::<i32>().ok()?),
        ))
    };
    let (rest, number) = match last(" + ", 1).or_else(|| last(" - ", -1)) {
        _ if !is_sum => (operand(text), 0),
        Some(parts) => parts,
        None => (text.to_owned(), 0),
    };
    match number + by {
        0 => rest,
        sum @ 1.. => format!("{rest} + {sum}"),
        sum => format!("{rest} - {}", -sum),
    }
}

fn operand(text: &str) -> String {
    if is_name(text) {
        text.to_owned()
    } else {
        format!("({text})")
    }
}

impl Axis {
    /// `size` is an expression whose value is `count`.
    pub fn numbered(first: i64, size: &str, count: usize) -> Self {
        Self {
            index: "i".to_owned(),
            ends: Some((first.to_string(), plus(size, first - 1))),
            values: (first..).take(count).map(Value::Number).collect(),
        }
    }

    pub(super) fn of(clause: &str, evaluator: &Evaluator) -> Option<Self> {
        let binder = Clause::parse(clause).ok()?.binders.swap_remove(0);
        let bindings = evaluator
            .bindings(&binder.to_string(), &Binding::default())
            .ok()?;
        Some(Self {
            index: binder.indices.first()?.to_string(),
            ends: match binder.source {
                Source::Range(low, high) => Some((low.to_owned(), high.to_owned())),
                Source::List(_) => None,
            },
            values: bindings
                .into_iter()
                .map(|mut all| all.0.swap_remove(0).1)
                .collect(),
        })
    }

    pub(super) fn binding(&self, value: &Value) -> Binding {
        Binding(vec![(self.index.as_str().into(), value.clone())])
    }

    /// Its range or list, less so many at each end.
    pub fn source(&self, first: usize, last: usize) -> String {
        match &self.ends {
            Some((low, high)) => {
                let (low, high) = (plus(low, first as i64), plus(high, -(last as i64)));
                format!("{low}..{high}")
            }
            None => {
                let kept = self.values.iter().rev().skip(last).rev().skip(first);
                format!("[{}]", joined(kept, ", "))
            }
        }
    }

    /// The hole for the member that is `by` further on in a line.
    pub fn along(&self, by: i64) -> String {
        format!("{{{}}}", plus(&self.index, by))
    }

    /// The same in a ring. A list has no such hole.
    pub fn round(&self, by: i64) -> Option<String> {
        let (low, high) = self.ends.as_ref()?;
        let low = i64::from(low.parse::<i32>().ok()?);
        let (offset, count) = (plus(&self.index, by - low), plus(high, 1 - low));
        let hole = plus(&format!("{} % {}", operand(&offset), operand(&count)), low);
        Some(if by == 0 {
            self.along(0)
        } else {
            format!("{{{hole}}}")
        })
    }
}
