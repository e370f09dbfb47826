//! How a language writes expressions, as a table, and pieces of text that know when they need parentheses.

use std::fmt;

use indexmap::IndexSet;

use super::{Comparison, Kind};

/// How tightly the outermost operator of a text binds, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Binding {
    Choice,
    Implication,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Operand,
}

/// A printed expression. It is displayed with no parentheses around it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Code {
    pub text: String,
    pub binding: Binding,
}

impl Code {
    pub fn new(text: impl Into<String>, binding: Binding) -> Self {
        let text = text.into();
        Self { text, binding }
    }
    /// A name, a call, or anything else that never needs parentheses.
    pub fn operand(text: impl Into<String>) -> Self {
        Self::new(text, Binding::Operand)
    }

    /// In parentheses, unless it binds at least as tightly as `least`.
    pub fn within(self, least: Binding) -> String {
        if self.binding < least {
            format!("({self})")
        } else {
            self.text
        }
    }

    /// Fit to stand beside any operator.
    pub fn enclosed(self) -> String {
        self.within(Binding::Operand)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// All that the printer knows of a language.
pub(crate) struct Dialect {
    /// False and true.
    pub truths: [&'static str; 2],
    /// With the space after it, if it needs one.
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    /// Implication and equivalence. Without them, `!a | b` and `a == b` are written.
    pub arrows: Option<[&'static str; 2]>,
    pub equal: &'static str,
    pub unequal: &'static str,
    pub quotient: &'static str,
    pub remainder: &'static str,
    /// Its quotients round towards zero, so a dividend that can be negative is raised first.
    pub truncates: bool,
    /// The conditional, from its test and its two arms, which are of this kind.
    pub choice: fn([Code; 3], Kind) -> Code,
    /// A truth value as 0 or 1, where the language keeps them apart.
    pub count: Option<fn(Code) -> Code>,
    /// A cast to the widest integer, where arithmetic is done in 16 bits unless an operand is wider.
    pub widen: Option<fn(Code) -> Code>,
    /// It has no sign, and reads a chain of subtractions from the right.
    pub subtracts_once: bool,
    /// It is better at adding, so what one side of a comparison subtracts is added to the other.
    pub balances: bool,
    /// Operands that bind less tightly get parentheses even where precedence would do without.
    /// Above the loosest, that goes for a prefix after a prefix too.
    pub bare_from: Binding,
}

impl Dialect {
    /// The expressions of a project, with no more parentheses than they need.
    pub const PROJECT: Self = Self {
        truths: ["false", "true"],
        not: "!",
        and: "&",
        or: "|",
        arrows: Some(["->", "<->"]),
        equal: "==",
        unequal: "!=",
        quotient: "/",
        remainder: "%",
        truncates: false,
        choice: |[test, yes, no], _| {
            let [test, yes] = [test, yes].map(|part| part.within(Binding::Implication));
            Code::new(format!("{test} ? {yes} : {no}"), Binding::Choice)
        },
        count: None,
        widen: None,
        subtracts_once: false,
        balances: false,
        bare_from: Binding::Choice,
    };

    pub fn truth(&self, value: bool) -> Code {
        Code::operand(self.truths[usize::from(value)])
    }

    pub fn is_true(&self, code: &Code) -> bool {
        code.text == self.truths[1]
    }

    pub fn not(&self, inner: Code) -> Code {
        self.prefix(self.not, inner)
    }

    pub fn all(&self, parts: impl IntoIterator<Item = Code>) -> Code {
        self.junction(parts, self.and, Binding::And, self.truth(true))
    }

    pub fn any(&self, parts: impl IntoIterator<Item = Code>) -> Code {
        self.junction(parts, self.or, Binding::Or, self.truth(false))
    }

    pub fn compare(&self, left: Code, comparison: Comparison, right: Code) -> Code {
        let symbol = match comparison {
            Comparison::Equal => self.equal,
            Comparison::Unequal => self.unequal,
            _ => comparison.symbol(),
        };
        self.infix(left, symbol, right, Binding::Comparison)
    }

    /// Only sums and products group, and to the left.
    pub fn infix(&self, left: Code, symbol: &str, right: Code, binding: Binding) -> Code {
        let least = match binding {
            Binding::Sum => [Binding::Sum, Binding::Product],
            Binding::Product => [Binding::Product, Binding::Prefix],
            Binding::Comparison => [Binding::Sum; 2],
            _ => [Binding::Or; 2],
        };
        let mut text = self.part(left, least[0]);
        text.extend([" ", symbol, " ", &self.part(right, least[1])]);
        Code { text, binding }
    }

    /// The sum of the terms, of which those with `true` are subtracted.
    pub fn sum(&self, terms: Vec<(bool, Code)>) -> Code {
        if self.subtracts_once && terms.iter().any(|(is_taken, _)| *is_taken) {
            let [added, taken] = [false, true].map(|side| {
                let terms = terms.iter().filter(|(is_taken, _)| *is_taken == side);
                self.sum(terms.map(|(_, term)| (false, term.clone())).collect())
            });
            return self.infix(added, "-", taken, Binding::Sum);
        }
        let mut terms = terms.into_iter();
        let first = match terms.next() {
            None => Code::operand("0"),
            Some((true, first)) => self.prefix("-", first),
            Some((false, first)) => first,
        };
        if terms.len() == 0 {
            return first;
        }
        let mut text = self.part(first, Binding::Sum);
        for (is_taken, term) in terms {
            text += if is_taken { " - " } else { " + " };
            text += &self.part(term, Binding::Product);
        }
        Code::new(text, Binding::Sum)
    }

    pub fn negative(&self, inner: Code) -> Code {
        self.sum(vec![(true, inner)])
    }

    fn prefix(&self, symbol: &str, inner: Code) -> Code {
        let least = match self.bare_from {
            Binding::Choice => Binding::Prefix,
            _ => Binding::Operand,
        };
        Code::new(format!("{symbol}{}", inner.within(least)), Binding::Prefix)
    }

    fn part(&self, code: Code, least: Binding) -> String {
        code.within(least.max(self.bare_from))
    }

    fn junction(
        &self,
        parts: impl IntoIterator<Item = Code>,
        symbol: &str,
        binding: Binding,
        neutral: Code,
    ) -> Code {
        let parts = parts.into_iter().filter(|part| *part != neutral);
        let mut parts: IndexSet<_> = parts.collect();
        if parts.len() <= 1 {
            return parts.pop().unwrap_or(neutral);
        }
        let parts = parts.into_iter().map(|part| self.part(part, binding));
        let text = Vec::from_iter(parts).join(&format!(" {symbol} "));
        Code { text, binding }
    }
}
