//! Naming the parts of a long condition.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::literal::{Text, all, any, length};
use crate::model::{Atom, Bounds, Expr, Kind, Named, System, Term};

/// About as many names as fit on a line.
pub(super) const LINE: usize = 8;

/// An expression, and the parts that it uses.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub expr: Expr<Atom>,
    /// Each after all that it uses.
    pub parts: Vec<Term>,
}

impl Condition {
    /// The same without parts, if that takes no more than `most` names.
    pub fn unfolded(&self, most: usize) -> Option<Expr<Atom>> {
        self.unfold(&self.expr, &mut most.clone())
    }

    fn unfold(&self, text: &Text, room: &mut usize) -> Option<Text> {
        let mut each = |texts: &[Text]| -> Option<Vec<Text>> {
            texts.iter().map(|text| self.unfold(text, room)).collect()
        };
        match text {
            Expr::And(operands) => each(operands).map(all),
            Expr::Or(operands) => each(operands).map(any),
            Expr::Named(named) if self.parts.iter().any(|part| Arc::ptr_eq(&part.0, named)) => {
                *room = room.checked_sub(1)?;
                self.unfold(&named.expr, room)
            }
            _ => {
                *room = room.checked_sub(length(text))?;
                Some(text.clone())
            }
        }
    }

    pub(super) fn length(&self) -> usize {
        let parts = self.parts.iter().map(|part| length(&part.expr));
        length(&self.expr) + parts.sum::<usize>()
    }
}

pub(super) struct Parts<'a> {
    stem: &'a str,
    named: Vec<Term>,
    /// The part that says each thing, so that nothing is said twice.
    known: FxHashMap<Text, usize>,
}

/// `wish`, or something like it that gives no name of the system when a number is added.
pub(super) fn free_stem(system: &System, wish: &str) -> String {
    let definitions = system.definitions.iter().map(|term| &term.name);
    let names = definitions.chain(system.variables.iter().map(|variable| &variable.name));
    let mut stem = wish.to_owned();
    let is_numbered = |name: &str, stem: &str| {
        (name.strip_prefix(stem)).is_some_and(|number| number.parse::<u64>().is_ok())
    };
    while names.clone().any(|name| is_numbered(name, &stem)) {
        stem.push('_');
    }
    stem
}

impl<'a> Parts<'a> {
    pub fn new(stem: &'a str) -> Self {
        Self {
            stem,
            named: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    pub fn name(&mut self, expr: Text) -> Text {
        let index = *self.known.entry(expr.clone()).or_insert(self.named.len());
        if let Some(part) = self.named.get(index) {
            return Expr::Named(Arc::clone(&part.0));
        }
        let part = Arc::new(Named {
            name: format!("{}{}", self.stem, self.named.len() + 1),
            expr,
            kind: Kind::Truth,
            bounds: Bounds::TRUTH,
        });
        self.named.push(Term(Arc::clone(&part)));
        Expr::Named(part)
    }

    /// Names the longest operands until the rest fits a line. A flat list stays, however long.
    pub fn shortened(&mut self, mut text: Text) -> Text {
        if length(&text) > LINE
            && let Expr::And(operands) | Expr::Or(operands) = &mut text
        {
            for operand in operands.iter_mut() {
                *operand = self.shortened(std::mem::replace(operand, Expr::Constant(false)));
            }
            let mut total: usize = operands.iter().map(length).sum();
            let mut longest_first: Vec<&mut Text> = operands.iter_mut().collect();
            longest_first.sort_by_cached_key(|operand| std::cmp::Reverse(length(operand)));
            for operand in longest_first {
                if total > LINE && length(operand) > 2 {
                    total -= length(operand) - 1;
                    *operand = self.name(std::mem::replace(operand, Expr::Constant(false)));
                }
            }
        }
        text
    }

    pub fn finish(mut self, text: Text) -> Condition {
        Condition {
            expr: self.shortened(text),
            parts: self.named,
        }
    }
}
