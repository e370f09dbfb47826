//! The least and the greatest value that an expression can have.

use std::sync::Arc;

use super::{Comparison, Expr, Memo, with_stack_to_spare};

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub const TRUTH: Self = Self { low: 0, high: 1 };
    /// Leaves room for the difference of two values, which is how they are compared as bits.
    const LARGEST: i64 = 1 << 61;

    pub fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub fn exactly(value: i64) -> Self {
        Self::new(value, value)
    }

    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// The value, if there is only one.
    pub fn only(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// How far from 0 a value can lie.
    pub fn magnitude(self) -> u64 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }

    /// The bits that tell all the values apart.
    pub fn width(self) -> usize {
        (u64::BITS - self.high.abs_diff(self.low).leading_zeros()) as usize
    }

    fn truth(surely: bool, possibly: bool) -> Self {
        Self::new(surely.into(), possibly.into())
    }

    fn checked(low: i128, high: i128) -> Option<Self> {
        let fit = |end: i128| (end.abs() <= Self::LARGEST.into()).then_some(end as i64);
        Some(Self::new(fit(low)?, fit(high)?))
    }

    fn ends(self) -> [i128; 2] {
        [self.low.into(), self.high.into()]
    }

    fn not(self) -> Self {
        Self::truth(self.high == 0, self.low == 0)
    }

    fn compared(self, comparison: Comparison, other: Self) -> Self {
        match comparison {
            Comparison::Equal => Self::truth(
                self.only().is_some() && self == other,
                self.low <= other.high && other.low <= self.high,
            ),
            Comparison::Less => Self::truth(self.high < other.low, self.low < other.high),
            Comparison::Greater => other.compared(Comparison::Less, self),
            Comparison::Unequal => self.compared(Comparison::Equal, other).not(),
            Comparison::AtLeast => self.compared(Comparison::Less, other).not(),
            Comparison::AtMost => other.compared(Comparison::Less, self).not(),
        }
    }
}

impl<A> Expr<A> {
    /// Over all states, given each atom's whole range. `None` if some part can grow too large.
    pub fn bounds(&self, atom: &impl Fn(&A) -> Bounds) -> Option<Bounds> {
        self.bounded(atom, None)
    }

    /// Over the states in which the atoms keep within these narrower bounds.
    pub fn bounds_given(&self, atom: &impl Fn(&A) -> Bounds) -> Option<Bounds> {
        self.bounded(atom, Some(&mut Memo::default()))
    }

    fn bounded(
        &self,
        atom: &impl Fn(&A) -> Bounds,
        mut memo: Option<&mut Memo<A, Bounds>>,
    ) -> Option<Bounds> {
        let mut of = |expr: &Self| expr.bounded(atom, memo.as_deref_mut());
        match self {
            Self::Constant(value) => Some(Bounds::exactly((*value).into())),
            Self::Number(value) => Bounds::checked((*value).into(), (*value).into()),
            Self::Atom(a) => Some(atom(a)),
            Self::Named(named) => {
                let Some(memo) = memo else {
                    return Some(named.bounds);
                };
                if let Some(&known) = memo.get(&Arc::as_ptr(named)) {
                    return Some(known);
                }
                let bounds = with_stack_to_spare(|| named.expr.bounded(atom, Some(memo)))?;
                memo.insert(Arc::as_ptr(named), bounds);
                Some(bounds)
            }
            Self::Not(inner) => Some(of(inner)?.not()),
            Self::And(parts) => parts.iter().try_fold(Bounds::exactly(1), |all, part| {
                of(part).map(|part| Bounds::new(all.low & part.low, all.high & part.high))
            }),
            Self::Or(parts) => parts.iter().try_fold(Bounds::exactly(0), |any, part| {
                of(part).map(|part| Bounds::new(any.low | part.low, any.high | part.high))
            }),
            Self::Implies(left, right) => Some(of(left)?.compared(Comparison::AtMost, of(right)?)),
            Self::Iff(left, right) => Some(of(left)?.compared(Comparison::Equal, of(right)?)),
            Self::Compare(comparison, left, right) => {
                Some(of(left)?.compared(*comparison, of(right)?))
            }
            Self::Negative(inner) => of(inner).map(|inner| Bounds::new(-inner.high, -inner.low)),
            Self::Sum(parts) => parts.iter().try_fold(Bounds::exactly(0), |sum, part| {
                let [low, high] = of(part)?.ends();
                Bounds::checked(low + i128::from(sum.low), high + i128::from(sum.high))
            }),
            Self::Product(left, right) => {
                let [a, b] = of(left)?.ends();
                let [c, d] = of(right)?.ends();
                let corners = [a * c, a * d, b * c, b * d];
                Bounds::checked(*corners.iter().min()?, *corners.iter().max()?)
            }
            Self::Quotient(left, right) => {
                let divisor = of(right)?.low.max(1);
                let Bounds { low, high } = of(left)?;
                Some(Bounds::new(
                    low.div_euclid(divisor),
                    high.div_euclid(divisor),
                ))
            }
            Self::Remainder(left, right) => {
                let divisor = of(right)?.low.max(1);
                let Bounds { low, high } = of(left)?;
                let wraps = low.div_euclid(divisor) != high.div_euclid(divisor);
                Some(Bounds {
                    low: if wraps { 0 } else { low.rem_euclid(divisor) },
                    high: if wraps { -1 } else { high }.rem_euclid(divisor),
                })
            }
            Self::Choice(parts) => {
                let [test, yes, no] = [of(&parts[0])?, of(&parts[1])?, of(&parts[2])?];
                Some(match test.only() {
                    Some(0) => no,
                    Some(_) => yes,
                    None => Bounds::new(yes.low.min(no.low), yes.high.max(no.high)),
                })
            }
        }
    }
}
