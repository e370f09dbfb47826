//! Bit-blasting: expressions as formulas over the bits of a state.
//!
//! A number is held as its distance from the least value that it can have. Its bounds say how many
//! bits that takes, so arithmetic modulo that power of two is exact. Nothing is promised for bit
//! patterns that stand for no state.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bdd::{Time, level_of};
use super::implied::Indicator;
use super::kernel::{Kernel, Set};
use super::layout::{Field, Layout};
use crate::model::expr::Memo;
use crate::model::{Atom, Bounds, Comparison, Expr};

/// The digits of a number, least significant first. Each is the set in which it is 1.
type Digits = Vec<Set>;

#[derive(Clone)]
pub(super) struct Word {
    bounds: Bounds,
    /// Of the value less `bounds.low`.
    digits: Digits,
}

impl Word {
    pub fn constant(value: i64) -> Self {
        Self {
            bounds: Bounds::exactly(value),
            digits: Vec::new(),
        }
    }

    fn truth(set: Set) -> Self {
        Self {
            bounds: Bounds::TRUTH,
            digits: vec![set],
        }
    }
}

fn digits_of(value: i64, width: usize) -> Digits {
    let digit = |place: usize| Set::constant(value >> place.min(63) & 1 == 1);
    (0..width).map(digit).collect()
}

pub(super) struct Compiler<'c, 'k> {
    pub kernel: &'c mut Kernel<'k>,
    pub layout: &'c Layout,
    named: Memo<Atom, Word>,
    implied: FxHashMap<(Field, i64), Set>,
}

impl<'c, 'k> Compiler<'c, 'k> {
    /// The expressions that it is given must outlive it, since names are known by their address.
    pub fn new(kernel: &'c mut Kernel<'k>, layout: &'c Layout) -> Self {
        Self {
            kernel,
            layout,
            named: Memo::default(),
            implied: FxHashMap::default(),
        }
    }

    /// The states in which a field has this value.
    pub fn is(&mut self, field: Field, time: Time, value: i64) -> Set {
        if let Field::Location(component) = field
            && let Some(indicators) = self.layout.implied.indicators(component)
        {
            let set = match self.implied.get(&(field, value)) {
                _ if time == Time::Next => return Set::ALL,
                Some(&known) => known,
                None => self.indicated(&indicators[value as usize]),
            };
            self.implied.insert((field, value), set);
            return set;
        }
        let code = value - self.layout.bounds(field).low;
        let bits = self.layout.bits(field).iter().rev().enumerate();
        bits.fold(Set::ALL, |rest, (digit, &bit)| {
            let mut children = [Set::NONE; 2];
            children[(code >> digit & 1) as usize] = rest;
            self.kernel.make(level_of(bit, time), children)
        })
    }

    /// Keeps a set for each subtotal, one component after another.
    fn indicated(&mut self, indicator: &Indicator) -> Set {
        let mut totals = BTreeMap::from([(indicator.constant, Set::ALL)]);
        for own in indicator.weights.chunk_by(|a, b| a.0.0 == b.0.0) {
            let mut parts = BTreeMap::from([(0, Set::ALL)]);
            for &((component, at), weight) in own {
                let there = self.is(Field::Location(component), Time::Now, at.raw().into());
                parts.insert(0, self.kernel.minus(parts[&0], there));
                let part = parts.entry(weight).or_insert(Set::NONE);
                *part = self.kernel.or(*part, there);
            }
            for (total, so_far) in std::mem::take(&mut totals) {
                for (weight, &part) in &parts {
                    let both = self.kernel.and(so_far, part);
                    let sum = totals.entry(total + weight).or_insert(Set::NONE);
                    *sum = self.kernel.or(*sum, both);
                }
            }
        }
        self.kernel
            .any_of(totals.split_off(&1).into_values().collect())
    }

    pub fn field(&mut self, field: Field, time: Time) -> Word {
        let bits = self.layout.bits(field).iter().rev();
        let digits = bits.map(|&bit| self.kernel.literal(level_of(bit, time), true));
        Word {
            digits: digits.collect(),
            bounds: self.layout.bounds(field),
        }
    }

    /// The bit patterns that stand for a value of the field.
    pub fn is_valid(&mut self, field: Field, time: Time) -> Set {
        let word = self.field(field, time);
        let most = digits_of(word.bounds.high - word.bounds.low, word.digits.len());
        let beyond = self.less(&most, &word.digits);
        self.kernel.not(beyond)
    }

    /// Where `value` fits the field, and the steps that then store it there.
    pub fn assign(&mut self, field: Field, value: &Word) -> [Set; 2] {
        let next = self.field(field, Time::Next);
        let fits = if next.bounds.covers(value.bounds) {
            Set::ALL
        } else {
            let low = self.compare(Comparison::AtLeast, value, &Word::constant(next.bounds.low));
            let high = self.compare(Comparison::AtMost, value, &Word::constant(next.bounds.high));
            self.kernel.and(low, high)
        };
        let digits = self.counted_from(value, next.bounds.low, next.digits.len());
        let stored = self.equal(&digits, &next.digits);
        [fits, self.kernel.and(fits, stored)]
    }

    pub fn truth(&mut self, expr: &Expr<Atom>) -> Set {
        match expr {
            Expr::Constant(value) => Set::constant(*value),
            Expr::Atom(Atom::At(component, at)) => {
                self.is(Field::Location(*component), Time::Now, at.raw().into())
            }
            Expr::Not(inner) => {
                let inner = self.truth(inner);
                self.kernel.not(inner)
            }
            Expr::And(parts) => {
                let parts = parts.iter().map(|part| self.truth(part)).collect();
                self.kernel.all_of(parts)
            }
            Expr::Or(parts) => {
                let parts = parts.iter().map(|part| self.truth(part)).collect();
                self.kernel.any_of(parts)
            }
            Expr::Implies(left, right) => {
                let [left, right] = [left, right].map(|side| self.truth(side));
                self.kernel.choose(left, right, Set::ALL)
            }
            Expr::Iff(left, right) => {
                let [left, right] = [left, right].map(|side| self.truth(side));
                self.kernel.iff(left, right)
            }
            Expr::Compare(comparison, left, right) => {
                let [left, right] = [left, right].map(|side| self.word(side));
                self.compare(*comparison, &left, &right)
            }
            Expr::Choice(parts) => {
                let [test, yes, no] = parts.each_ref().map(|part| self.truth(part));
                self.kernel.choose(test, yes, no)
            }
            _ => {
                let word = self.word(expr);
                self.counted_from(&word, 0, 1)[0]
            }
        }
    }

    pub fn word(&mut self, expr: &Expr<Atom>) -> Word {
        match expr {
            Expr::Number(value) => Word::constant(*value),
            Expr::Constant(value) => Word::constant((*value).into()),
            Expr::Atom(Atom::Variable(v)) => self.field(Field::Variable(*v), Time::Now),
            Expr::Named(named) => {
                if let Some(known) = self.named.get(&Arc::as_ptr(named)) {
                    return known.clone();
                }
                let stack = self.kernel.stack();
                let word = stacker::maybe_grow(stack, 4 * stack, || self.word(&named.expr));
                self.named.insert(Arc::as_ptr(named), word.clone());
                word
            }
            Expr::Negative(_)
            | Expr::Sum(_)
            | Expr::Product(..)
            | Expr::Quotient(..)
            | Expr::Remainder(..)
            | Expr::Choice(_) => self.arithmetic(expr),
            _ => Word::truth(self.truth(expr)),
        }
    }

    fn bounds(&self, expr: &Expr<Atom>) -> Bounds {
        let bounds = expr.bounds(&|&atom| match atom {
            Atom::At(..) => Bounds::TRUTH,
            Atom::Variable(variable) => self.layout.bounds(Field::Variable(variable)),
        });
        bounds.expect("validation refuses arithmetic that can grow too large")
    }

    fn arithmetic(&mut self, expr: &Expr<Atom>) -> Word {
        let bounds = self.bounds(expr);
        let width = bounds.width();
        if width == 0 {
            return Word::constant(bounds.low);
        }
        let operands = expr.operands();
        let words: Vec<Word> = operands.iter().map(|operand| self.word(operand)).collect();
        // The digits of the value less `base`, to at least `width` places.
        let (digits, base) = match (expr, &words[..]) {
            (Expr::Negative(_), [word]) => {
                let digits = word.digits.iter().map(|&digit| self.kernel.not(digit));
                let mut digits: Digits = digits.collect();
                digits.resize(width, Set::ALL);
                (digits, 1 - word.bounds.low)
            }
            (Expr::Product(..), [left, right]) => (self.multiply(left, right, width), 0),
            (Expr::Quotient(..), [word, _]) => {
                let divisor = self.bounds(operands[1]).low;
                (
                    self.divide(word, divisor).0,
                    word.bounds.low.div_euclid(divisor),
                )
            }
            (Expr::Remainder(..), [word, _]) => {
                (self.divide(word, self.bounds(operands[1]).low).1, 0)
            }
            (Expr::Choice(_), [test, yes, no]) => {
                let test = self.counted_from(test, 0, 1)[0];
                let [yes, no] = [yes, no].map(|word| self.counted_from(word, bounds.low, width));
                let digits = yes.iter().zip(&no);
                let digits = digits.map(|(&yes, &no)| self.kernel.choose(test, yes, no));
                (digits.collect(), bounds.low)
            }
            _ => {
                let add = |sum: Digits, word: &Word| self.add(&sum, &word.digits, width);
                let base = words.iter().map(|word| word.bounds.low);
                (
                    words.iter().fold(Vec::new(), add),
                    base.fold(0, i64::wrapping_add),
                )
            }
        };
        let offset = digits_of(base.wrapping_sub(bounds.low), width);
        Word {
            bounds,
            digits: self.add(&digits, &offset, width),
        }
    }

    /// The value less `low`, modulo two to the `width`.
    fn counted_from(&mut self, word: &Word, low: i64, width: usize) -> Digits {
        self.add(
            &word.digits,
            &digits_of(word.bounds.low - low, width),
            width,
        )
    }

    fn add(&mut self, left: &[Set], right: &[Set], width: usize) -> Digits {
        let mut carry = Set::NONE;
        let digit = |place: usize| {
            let [a, b] = [left, right].map(|digits| *digits.get(place).unwrap_or(&Set::NONE));
            let odd = self.kernel.xor(a, b);
            let digit = self.kernel.xor(odd, carry);
            if place + 1 < width {
                carry = self.kernel.choose(odd, carry, a);
            }
            digit
        };
        (0..width).map(digit).collect()
    }

    fn multiply(&mut self, left: &Word, right: &Word, width: usize) -> Digits {
        let [mut few, mut many] = [left, right].map(|word| self.counted_from(word, 0, width));
        if right.digits.len() < left.digits.len() {
            std::mem::swap(&mut few, &mut many);
        }
        let mut product = Vec::new();
        for (shift, &factor) in few.iter().enumerate().filter(|(_, set)| **set != Set::NONE) {
            let shifted = std::iter::repeat_n(&Set::NONE, shift)
                .chain(&many)
                .take(width);
            let row: Digits = shifted
                .map(|&digit| self.kernel.and(digit, factor))
                .collect();
            product = self.add(&product, &row, width);
        }
        product
    }

    /// Long division. The quotient counts from that of the word's least value.
    fn divide(&mut self, word: &Word, divisor: i64) -> (Digits, Digits) {
        let low = word.bounds.low - word.bounds.low.rem_euclid(divisor);
        let high = word.bounds.high;
        let mut quotient = self.counted_from(word, low, Bounds { low, high }.width());
        let width = Bounds {
            low: 0,
            high: divisor,
        }
        .width()
            + 1;
        let mut rest = vec![Set::NONE; width];
        for digit in quotient.iter_mut().rev() {
            rest.rotate_right(1);
            rest[0] = *digit;
            let is_short = self.less(&rest, &digits_of(divisor, width));
            let reduced = self.add(&rest, &digits_of(-divisor, width), width);
            for (kept, reduced) in rest.iter_mut().zip(reduced) {
                *kept = self.kernel.choose(is_short, *kept, reduced);
            }
            *digit = self.kernel.not(is_short);
        }
        (quotient, rest)
    }

    fn compare(&mut self, comparison: Comparison, left: &Word, right: &Word) -> Set {
        let both = Bounds {
            low: left.bounds.low.min(right.bounds.low),
            high: left.bounds.high.max(right.bounds.high),
        };
        let [left, right] =
            [left, right].map(|word| self.counted_from(word, both.low, both.width()));
        let (set, is_negated) = match comparison {
            Comparison::Equal => (self.equal(&left, &right), false),
            Comparison::Unequal => (self.equal(&left, &right), true),
            Comparison::Less => (self.less(&left, &right), false),
            Comparison::AtLeast => (self.less(&left, &right), true),
            Comparison::Greater => (self.less(&right, &left), false),
            Comparison::AtMost => (self.less(&right, &left), true),
        };
        if is_negated {
            self.kernel.not(set)
        } else {
            set
        }
    }

    fn equal(&mut self, left: &[Set], right: &[Set]) -> Set {
        left.iter().zip(right).fold(Set::ALL, |lower, (&a, &b)| {
            let differ = self.kernel.xor(a, b);
            self.kernel.minus(lower, differ)
        })
    }

    fn less(&mut self, left: &[Set], right: &[Set]) -> Set {
        left.iter().zip(right).fold(Set::NONE, |lower, (&a, &b)| {
            let differ = self.kernel.xor(a, b);
            self.kernel.choose(differ, b, lower)
        })
    }
}

/// The parts of a conjunction, or else of a disjunction, through any names.
pub(crate) fn split(expr: &Expr<Atom>, conjunction: bool) -> Vec<&Expr<Atom>> {
    let mut parts = Vec::new();
    let mut pending = vec![expr];
    let mut entered = FxHashSet::default();
    while let Some(expr) = pending.pop() {
        match (expr, conjunction) {
            (Expr::And(inner), true) | (Expr::Or(inner), false) => {
                pending.extend(inner.iter().rev())
            }
            (Expr::Named(named), _) => {
                pending.extend(entered.insert(Arc::as_ptr(named)).then_some(&named.expr));
            }
            _ => parts.push(expr),
        }
    }
    parts
}
