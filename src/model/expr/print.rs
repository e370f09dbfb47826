//! The one printer of expressions, for projects and for every export.
//!
//! It walks the tree, and makes up for what its [`Dialect`] lacks. A truth value in arithmetic is converted. Where
//! division truncates, `a / d` becomes `(a + k * d) / d - k`, with the least `k` that keeps the dividend from being
//! negative. [`Printer::reach`] tells how wide the language's integers must be for all that.

use super::{Binding, Bounds, Code, Comparison, Dialect, Expr, Kind, Named, with_stack_to_spare};

/// The largest `int` that every C compiler has.
const SMALL: u64 = i16::MAX as u64;

type Lookup<'a, T, U> = Box<dyn Fn(&T) -> U + 'a>;
type ValueName<'a, A> = Box<dyn Fn(&A, i64) -> Option<String> + 'a>;

pub(crate) struct Printer<'a, A> {
    pub dialect: &'a Dialect,
    atom: Lookup<'a, A, Code>,
    range: Lookup<'a, A, Option<Bounds>>,
    name: Lookup<'a, Named<A>, Option<String>>,
    digits: Lookup<'a, u64, String>,
    value: ValueName<'a, A>,
}

impl<'a, A> Printer<'a, A> {
    pub fn new(dialect: &'a Dialect, atom: impl Fn(&A) -> Code + 'a) -> Self {
        Self {
            dialect,
            atom: Box::new(atom),
            range: Box::new(|_| None),
            name: Box::new(|named| Some(named.name.clone())),
            digits: Box::new(u64::to_string),
            value: Box::new(|_, _| None),
        }
    }

    /// The range of each atom, or `None` for a truth value. Every dialect but the project's needs it.
    pub fn with_ranges(mut self, range: impl Fn(&A) -> Option<Bounds> + 'a) -> Self {
        self.range = Box::new(range);
        self
    }

    /// What a definition is called. With `None`, it is replaced by what it stands for.
    pub fn with_names(mut self, name: impl Fn(&Named<A>) -> Option<String> + 'a) -> Self {
        self.name = Box::new(name);
        self
    }

    /// How a number that is not negative is written.
    pub fn with_digits(mut self, digits: impl Fn(&u64) -> String + 'a) -> Self {
        self.digits = Box::new(digits);
        self
    }

    /// What a number is called where an atom is compared with it.
    pub fn with_values(mut self, value: impl Fn(&A, i64) -> Option<String> + 'a) -> Self {
        self.value = Box::new(value);
        self
    }

    pub fn print(&self, expr: &Expr<A>) -> Code {
        let dialect = self.dialect;
        match expr {
            Expr::Constant(value) => dialect.truth(*value),
            Expr::Number(value) => self.literal(*value),
            Expr::Atom(atom) => self.atom(atom),
            Expr::Named(named) => match (self.name)(named) {
                Some(name) => Code::operand(name),
                None => with_stack_to_spare(|| self.print(&named.expr)),
            },
            Expr::Not(inner) => dialect.not(self.print(inner)),
            Expr::And(parts) => dialect.all(parts.iter().map(|part| self.print(part))),
            Expr::Or(parts) => dialect.any(parts.iter().map(|part| self.print(part))),
            Expr::Implies(left, right) | Expr::Iff(left, right) => {
                let is_iff = matches!(expr, Expr::Iff(..));
                let [left, right] = [self.print(left), self.print(right)];
                match dialect.arrows.map(|arrows| arrows[usize::from(is_iff)]) {
                    Some(arrow) => dialect.infix(left, arrow, right, Binding::Implication),
                    None if is_iff => dialect.compare(left, Comparison::Equal, right),
                    None => dialect.any([dialect.not(left), right]),
                }
            }
            Expr::Negative(inner) => dialect.negative(self.number(inner)),
            Expr::Sum(_) => {
                let signed = |term| match term {
                    (false, &Expr::Number(value)) => {
                        (value < 0, self.unsigned(value.unsigned_abs()))
                    }
                    (is_taken, term) => (is_taken, self.number(term)),
                };
                let terms = expr.signed_terms().into_iter().map(signed).enumerate();
                let terms = terms.map(|(index, (is_taken, term))| {
                    (is_taken, self.widened(term, (index == 0).then_some(expr)))
                });
                dialect.sum(terms.collect())
            }
            Expr::Product(left, right) => {
                let left = self.widened(self.number(left), Some(expr));
                dialect.infix(left, "*", self.number(right), Binding::Product)
            }
            Expr::Quotient(left, right) => match self.divided(left, dialect.quotient, right) {
                (quotient, 0) => quotient,
                (quotient, k) => dialect.infix(quotient, "-", self.unsigned(k), Binding::Sum),
            },
            Expr::Remainder(left, right) => self.divided(left, dialect.remainder, right).0,
            Expr::Compare(comparison, left, right)
                if let Some([left, right]) = self.balanced([left, right]) =>
            {
                dialect.compare(left, *comparison, right)
            }
            Expr::Compare(comparison, left, right) => {
                let name = match (&**left, &**right) {
                    (Expr::Atom(atom), Expr::Number(value)) => (self.value)(atom, *value),
                    _ => None,
                };
                let right = name.map_or_else(|| self.number(right), Code::operand);
                dialect.compare(self.number(left), *comparison, right)
            }
            Expr::Choice(parts) => {
                let [test, yes, no] = &**parts;
                let kind = expr.kind(&self.range);
                let [yes, no] = [yes, no].map(|arm| self.print_as(kind, arm));
                (dialect.choice)([self.print(test), yes, no], kind)
            }
        }
    }

    /// For a place that wants this kind of value.
    pub fn print_as(&self, wanted: Kind, expr: &Expr<A>) -> Code {
        match self.dialect.count {
            Some(count) if wanted != expr.kind(&self.range) => count(self.print(expr)),
            _ => self.print(expr),
        }
    }

    /// As the new value of `variable`.
    pub fn assigned(&self, variable: &A, expr: &Expr<A>) -> Code {
        self.print_as(Kind::of((self.range)(variable)), expr)
    }

    /// A value that `variable` holds.
    pub fn constant(&self, variable: &A, value: i64) -> Code {
        match (self.range)(variable) {
            None => self.dialect.truth(value != 0),
            Some(_) => self.literal(value),
        }
    }

    pub fn atom(&self, atom: &A) -> Code {
        (self.atom)(atom)
    }

    pub fn literal(&self, value: i64) -> Code {
        match self.unsigned(value.unsigned_abs()) {
            digits if value < 0 => self.dialect.negative(digits),
            digits => digits,
        }
    }

    /// How far from 0 a number can lie while the printed expression is worked out, up to the names that it uses.
    pub fn reach(&self, expr: &Expr<A>) -> u64 {
        let below = expr.operands().into_iter().map(|part| self.reach(part));
        below.fold(self.own_reach(expr), u64::max)
    }

    /// The same for the outermost operation alone.
    fn own_reach(&self, expr: &Expr<A>) -> u64 {
        let of = |expr| self.bounds(expr).magnitude();
        match expr {
            Expr::Sum(parts) => parts.iter().map(of).fold(0, u64::saturating_add),
            Expr::Quotient(left, right) | Expr::Remainder(left, right) => {
                let (times, divisor) = self.shift(left, right);
                of(left) + times * divisor
            }
            _ if expr.kind(&self.range) == Kind::Truth => 1,
            _ => of(expr),
        }
    }

    fn unsigned(&self, value: u64) -> Code {
        Code::operand((self.digits)(&value))
    }

    fn number(&self, expr: &Expr<A>) -> Code {
        self.print_as(Kind::Number, expr)
    }

    fn bounds(&self, expr: &Expr<A>) -> Bounds {
        let bounds = expr.bounds(&|atom| (self.range)(atom).unwrap_or(Bounds::TRUTH));
        bounds.expect("validation refuses arithmetic that can grow too large")
    }

    /// An operand, cast if it is the first of an operation that needs the width.
    fn widened(&self, operand: Code, first_of: Option<&Expr<A>>) -> Code {
        match self.dialect.widen.zip(first_of) {
            Some((widen, whole)) if self.own_reach(whole) > SMALL => widen(operand),
            _ => operand,
        }
    }

    /// The sides of a comparison without subtractions, if the dialect asks for that and 32 bits hold their sums.
    fn balanced(&self, sides: [&Expr<A>; 2]) -> Option<[Code; 2]> {
        let sides = self
            .dialect
            .balances
            .then(|| sides.map(Expr::signed_terms))?;
        let terms = || sides.iter().flatten();
        let sizes = terms().map(|(_, term)| self.bounds(term).magnitude());
        if terms().all(|(is_taken, _)| !is_taken)
            || sizes.fold(0, u64::saturating_add) > i32::MAX as u64
        {
            return None;
        }
        Some([0, 1].map(|side| {
            let own = sides[side].iter().filter(|(is_taken, _)| !is_taken);
            let moved = sides[1 - side].iter().filter(|(is_taken, _)| *is_taken);
            let terms = own
                .chain(moved)
                .filter(|(_, term)| !matches!(term, Expr::Number(0)));
            self.dialect
                .sum(terms.map(|(_, term)| (false, self.number(term))).collect())
        }))
    }

    /// With the number of times that the divisor was added to the dividend.
    fn divided(&self, left: &Expr<A>, symbol: &str, right: &Expr<A>) -> (Code, u64) {
        let dialect = self.dialect;
        let mut dividend = self.number(left);
        let (times, divisor) = self.shift(left, right);
        if times > 0 {
            let wide = dialect.widen.unwrap_or(|code| code)(dividend);
            dividend = dialect.infix(wide, "+", self.unsigned(times * divisor), Binding::Sum);
        }
        let result = dialect.infix(dividend, symbol, self.number(right), Binding::Product);
        (result, times)
    }

    /// How many times the divisor must be added to the dividend, and the divisor.
    fn shift(&self, left: &Expr<A>, right: &Expr<A>) -> (u64, u64) {
        if !self.dialect.truncates {
            return (0, 0);
        }
        let divisor = self.bounds(right).low.max(1).unsigned_abs();
        let depth = self.bounds(left).low.min(0).unsigned_abs();
        (depth.div_ceil(divisor), divisor)
    }
}
