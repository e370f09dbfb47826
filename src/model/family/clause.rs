//! `for` clauses, such as `a in 1..N, (side, home) in [(north, N), (south, 1)] if a < home`.

use std::fmt;
use std::sync::Arc;

use super::value::{Binding, Evaluator, Value, parse};
use super::words::{joined, outermost};
use crate::model::names::{KEYWORDS, is_digits, is_name, is_name_char, quoted};

pub(super) struct Clause<'a> {
    pub binders: Vec<Binder<'a>>,
    pub condition: Option<&'a str>,
}

pub(super) struct Binder<'a> {
    /// One, or those of a tuple.
    pub indices: Vec<Arc<str>>,
    pub source: Source<'a>,
}

pub(super) enum Source<'a> {
    Range(&'a str, &'a str),
    /// Each item has one entry for each index.
    List(Vec<Vec<&'a str>>),
}

/// At the first `sign` outside all brackets. A word must stand alone.
pub(super) fn split_once<'a>(text: &'a str, sign: &str) -> Option<(&'a str, &'a str)> {
    outermost(text).find_map(|(at, _)| {
        let (before, after) = (&text[..at], text[at..].strip_prefix(sign)?);
        let is_inside_a_word = sign.starts_with(is_name_char)
            && (before.ends_with(is_name_char) || after.starts_with(is_name_char));
        (!is_inside_a_word).then(|| (before.trim(), after.trim()))
    })
}

fn at_commas(mut text: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    while let Some((first, rest)) = split_once(text, ",") {
        parts.push(first);
        text = rest;
    }
    parts.extend(Some(text.trim()).filter(|last| !last.is_empty()));
    parts
}

fn enclosed(text: &str, open: char, close: char) -> Option<Vec<&str>> {
    Some(at_commas(text.strip_prefix(open)?.strip_suffix(close)?))
}

impl<'a> Clause<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let (binders, condition) = split_once(text, "if").unzip();
        let binders = at_commas(binders.unwrap_or(text)).into_iter();
        let binders: Vec<_> = binders.map(Binder::parse).collect::<Result<_, _>>()?;
        if binders.is_empty() {
            return Err("a clause starts with an index, as in `i in 1..N`".to_owned());
        }
        Ok(Self { binders, condition })
    }

    fn spell(binders: &[Binder<'_>], conditions: &[&str]) -> String {
        let binders = joined(binders, ", ");
        let is_loose = |text: &str| {
            ["|", "?", "∨", "→", "↔", "->", " or "]
                .iter()
                .any(|sign| text.contains(sign))
        };
        let conjuncts =
            conditions
                .iter()
                .map(|&text| match conditions.len() > 1 && is_loose(text) {
                    true => format!("({text})"),
                    false => text.to_owned(),
                });
        match conditions {
            [] => binders,
            _ => format!("{binders} if {}", joined(conjuncts, " & ")),
        }
    }

    /// One clause for an item with the `inner` clause, inside one with the `outer`.
    pub fn nest(outer: &str, inner: &str) -> String {
        let (mut binders, mut conditions) = (Vec::new(), Vec::new());
        for clause in [outer, inner].into_iter().flat_map(Clause::parse) {
            binders.extend(clause.binders);
            conditions.extend(clause.condition);
        }
        Clause::spell(&binders, &conditions)
    }

    /// The clause without some of its bindings: a list loses items, and anything else gains a condition.
    pub fn without(
        text: &str,
        left_out: &[&Binding],
        around: &Binding,
        evaluator: &Evaluator,
    ) -> String {
        let Ok(mut clause) = Clause::parse(text) else {
            return text.to_owned();
        };
        let listed = evaluator.bindings(&clause.binders[0].to_string(), around);
        let mut exceptions = Vec::new();
        if let [only] = &mut clause.binders[..]
            && let (Source::List(items), Ok(bindings)) = (&mut only.source, listed)
        {
            let mut kept = bindings.iter().map(|binding| !left_out.contains(&binding));
            items.retain(|_| kept.next() != Some(false));
        } else {
            for binding in left_out {
                let test = |(index, value): &(Arc<str>, Value)| format!("{index} == {value}");
                exceptions.push(match &binding.0[around.0.len()..] {
                    [(index, value)] => format!("{index} != {value}"),
                    own => format!("!({})", joined(own.iter().map(test), " & ")),
                });
            }
        }
        let mut conditions = Vec::from_iter(clause.condition);
        conditions.extend(exceptions.iter().map(String::as_str));
        Clause::spell(&clause.binders, &conditions)
    }
}

impl fmt::Display for Binder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tuple = |entries: String| match self.indices.len() {
            1 => entries,
            _ => format!("({entries})"),
        };
        write!(f, "{} in ", tuple(self.indices.join(", ")))?;
        match &self.source {
            Source::Range(low, high) => write!(f, "{low}..{high}"),
            Source::List(items) => {
                let items = items.iter().map(|entries| tuple(entries.join(", ")));
                write!(f, "[{}]", joined(items, ", "))
            }
        }
    }
}

impl<'a> Binder<'a> {
    fn parse(text: &'a str) -> Result<Self, String> {
        let form = || {
            let text = quoted(text);
            format!("expected `i in 1..N` or `side in [north, south]`, but found {text}")
        };
        let (pattern, source) = split_once(text, "in").ok_or_else(form)?;
        let tuple = enclosed(pattern, '(', ')');
        let indices = tuple.clone().unwrap_or_else(|| vec![pattern]);
        let is_unfit =
            |index: &&&str| !is_name(index) || is_digits(index) || KEYWORDS.contains(index);
        if let Some(unfit) = indices.iter().find(is_unfit) {
            return Err(format!("{} cannot name an index", quoted(unfit)));
        }
        let entries = |item| match tuple {
            None => Ok(vec![item]),
            Some(_) => enclosed(item, '(', ')')
                .filter(|entries| entries.len() == indices.len())
                .ok_or_else(|| format!("{} does not match {}", quoted(item), quoted(pattern))),
        };
        let source = match (enclosed(source, '[', ']'), split_once(source, "..")) {
            (Some(items), _) => {
                Source::List(items.into_iter().map(entries).collect::<Result<_, _>>()?)
            }
            (None, Some((low, high))) if tuple.is_none() => Source::Range(low, high),
            _ => return Err(form()),
        };
        let indices = indices.into_iter().map(Arc::from).collect();
        Ok(Self { indices, source })
    }
}

impl Evaluator {
    /// Each extends `around`; the last index runs fastest. The empty clause has just that one.
    pub fn bindings(&self, clause: &str, around: &Binding) -> Result<Vec<Binding>, String> {
        let mut found = vec![around.clone()];
        if clause.trim().is_empty() {
            return Ok(found);
        }
        self.charge(0, clause.len())?;
        let Clause { binders, condition } = Clause::parse(clause)?;
        for binder in &binders {
            let mut longer = Vec::new();
            for binding in &found {
                self.extend(binding, binder, &mut longer)?;
            }
            found = longer;
        }
        let Some(condition) = condition else {
            return Ok(found);
        };
        self.charge(0, found.len().saturating_mul(condition.len()))?;
        // Without holes, it need be parsed only once.
        let parsed = parse(condition);
        let kept = found.into_iter().filter_map(|binding| {
            let value = match &parsed {
                Ok(tree) => self.evaluate(tree, &binding),
                Err(_) => self.value(condition, &binding),
            };
            let holds = value.and_then(Value::truth);
            holds.map(|holds| holds.then_some(binding)).transpose()
        });
        kept.collect()
    }

    fn extend(
        &self,
        binding: &Binding,
        binder: &Binder<'_>,
        out: &mut Vec<Binding>,
    ) -> Result<(), String> {
        let with = |values: Vec<Value>| {
            let own = binder.indices.iter().cloned().zip(values);
            Binding(binding.0.iter().cloned().chain(own).collect())
        };
        let width = binding.0.len() + binder.indices.len();
        let charge = |count: usize| self.charge(count, count.saturating_mul(width * 8));
        match &binder.source {
            Source::Range(low, high) => {
                let [low, high] = [low, high].map(|end| self.value(end, binding)?.number());
                let range = low?..=high?;
                charge(range.size_hint().0)?;
                out.extend(range.map(|number| with(vec![Value::Number(number)])));
            }
            Source::List(items) => {
                charge(items.len())?;
                for item in items {
                    let values = item.iter().map(|entry| self.value_or_name(entry, binding));
                    out.push(with(values.collect::<Result<_, _>>()?));
                }
            }
        }
        Ok(())
    }
}
