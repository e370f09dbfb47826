//! The two small languages inside a project: expressions, and the sides of a priority.
//!
//! Every name keeps its span, so that an editor can rename it in place and underline an error.

use std::fmt;
use std::ops::Range;

use super::expr::{Code, Dialect, Printer};
use super::names::{character, is_name_char, quoted};
use super::{Comparison, Expr};

/// Keeps every recursive walk over an expression well inside a thread's stack.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    /// Byte offsets in the parsed text.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reference<'a> {
    /// `ready`, `SLOTS` or `3`: only the resolver can tell digits from a variable called so.
    Own(Name<'a>),
    /// `Left@busy`
    At(Name<'a>, Name<'a>),
    /// `Left.ready`
    Member(Name<'a>, Name<'a>),
}

impl<'a> Reference<'a> {
    /// Its component if it names one, and its last name.
    pub fn names(&self) -> (Option<&Name<'a>>, &Name<'a>) {
        match self {
            Self::Own(name) => (None, name),
            Self::At(component, last) | Self::Member(component, last) => (Some(component), last),
        }
    }

    pub fn span(&self) -> Range<usize> {
        let (component, last) = self.names();
        component.unwrap_or(last).span.start..last.span.end
    }
}

impl fmt::Display for Reference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Own(name) => f.write_str(name.text),
            Self::At(owner, last) => write!(f, "{}@{}", owner.text, last.text),
            Self::Member(owner, last) => write!(f, "{}.{}", owner.text, last.text),
        }
    }
}

/// `label[Component@location, ...]`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SideSyntax<'a> {
    pub label: Name<'a>,
    pub at: Vec<(Name<'a>, Name<'a>)>,
}

/// What is wrong with a text, and the bytes of it that are at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Mistake {
    pub message: String,
    pub span: Range<usize>,
}

type Parsed<T> = Result<T, Mistake>;
pub(crate) type Tree<'a> = Expr<Reference<'a>>;
type Branch<'a> = Box<Tree<'a>>;
type Join<'a> = fn(Branch<'a>, Branch<'a>) -> Tree<'a>;

impl Tree<'_> {
    /// With no more parentheses than it needs.
    pub fn text(&self) -> String {
        let atom = |name: &Reference<'_>| Code::operand(name.to_string());
        Printer::new(&Dialect::PROJECT, atom).print(self).text
    }
}

pub(crate) fn parse_expression(text: &str) -> Parsed<Tree<'_>> {
    let mut parser = Parser::new(text);
    let expr = parser.choice(0)?;
    parser.end("an operator such as `&` or `|`")?;
    Ok(expr)
}

pub(crate) fn parse_side(text: &str) -> Parsed<SideSyntax<'_>> {
    let mut parser = Parser::new(text);
    let label = parser.name("a label")?;
    let mut at = Vec::new();
    if parser.eat(&["["]) {
        loop {
            let component = parser.name("a component")?;
            parser.require("@")?;
            at.push((component, parser.name("a location")?));
            if !parser.eat(&[","]) {
                break;
            }
        }
        parser.require("]")?;
    }
    parser.end("one label on each side, as in `start < stop[Pump@on]`")?;
    Ok(SideSyntax { label, at })
}

fn one_or<'a>(parts: Vec<Tree<'a>>, join: fn(Vec<Tree<'a>>) -> Tree<'a>) -> Tree<'a> {
    <[_; 1]>::try_from(parts).map_or_else(join, |[only]| only)
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    /// How far down the tree reaches, within the chain of operators that is being read.
    deepest: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            deepest: 0,
        }
    }

    fn choice(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        let test = self.equivalence(depth)?;
        if !self.eat(&["?"]) {
            return Ok(test);
        }
        let yes = self.choice(depth + 1)?;
        self.require(":")?;
        Ok(Expr::Choice([test, yes, self.choice(depth + 1)?].into()))
    }

    fn equivalence(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        // It is associative, and nesting to the right lets the depth limit bound the tree.
        let left = self.implication(depth)?;
        if self.eat(&["<->", "↔"]) {
            return Ok(Expr::Iff(left.into(), self.equivalence(depth + 1)?.into()));
        }
        Ok(left)
    }

    fn implication(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        let left = self.disjunction(depth)?;
        if self.eat(&["->", "→"]) {
            return Ok(Expr::Implies(
                left.into(),
                self.implication(depth + 1)?.into(),
            ));
        }
        Ok(left)
    }

    fn disjunction(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        let mut parts = vec![self.conjunction(depth)?];
        while self.eat(&["||", "|", "∨"]) || self.eat_keyword("or") {
            parts.push(self.conjunction(depth)?);
        }
        Ok(one_or(parts, Expr::Or))
    }

    fn conjunction(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        let mut parts = vec![self.comparison(depth)?];
        while self.eat(&["&&", "&", "∧"]) || self.eat_keyword("and") {
            parts.push(self.comparison(depth)?);
        }
        Ok(one_or(parts, Expr::And))
    }

    fn comparison(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        use Comparison::{Equal, Unequal};
        let operators = [(&["=="][..], Equal), (&["!=", "≠"], Unequal)];
        self.chain(depth, &operators, Expr::Compare, Self::ordering)
    }

    fn ordering(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        let operators = [
            (&["<=", "≤"][..], Comparison::AtMost),
            (&[">=", "≥"], Comparison::AtLeast),
            (&["<"], Comparison::Less),
            (&[">"], Comparison::Greater),
        ];
        self.chain(depth, &operators, Expr::Compare, Self::sum)
    }

    fn sum(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        let mut parts = vec![self.product(depth)?];
        while !self.at_arrow() {
            if self.eat(&["+"]) {
                parts.push(self.product(depth)?);
            } else if self.eat(&["-", "−"]) {
                parts.push(Expr::Negative(self.product(depth)?.into()));
            } else {
                break;
            }
        }
        Ok(one_or(parts, Expr::Sum))
    }

    fn product(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        let operators: [(&[&str], Join<'a>); 3] = [
            (&["*"], Expr::Product),
            (&["/"], Expr::Quotient),
            (&["%"], Expr::Remainder),
        ];
        self.chain(depth, &operators, |join, a, b| join(a, b), Self::operand)
    }

    /// Operators that group to the left. Each pushes all that came before it one level down.
    fn chain<Operator: Copy>(
        &mut self,
        depth: usize,
        operators: &[(&[&str], Operator)],
        join: fn(Operator, Branch<'a>, Branch<'a>) -> Tree<'a>,
        operand: fn(&mut Self, usize) -> Parsed<Tree<'a>>,
    ) -> Parsed<Tree<'a>> {
        let outside = std::mem::replace(&mut self.deepest, depth);
        let mut tree = operand(self, depth)?;
        while !self.at_arrow()
            && let Some(&(_, operator)) =
                operators.iter().find(|(spellings, _)| self.eat(spellings))
        {
            self.reach(self.deepest + 1)?;
            tree = join(operator, tree.into(), operand(self, depth + 1)?.into());
        }
        self.deepest = self.deepest.max(outside);
        Ok(tree)
    }

    /// `->` and `<->` start as `-` and `<` do.
    fn at_arrow(&mut self) -> bool {
        self.rest().starts_with("->") || self.rest().starts_with("<->")
    }

    fn reach(&mut self, depth: usize) -> Parsed<()> {
        self.deepest = self.deepest.max(depth);
        if depth <= MAX_DEPTH {
            return Ok(());
        }
        Err(Mistake {
            message: format!("the expression is nested more than {MAX_DEPTH} deep"),
            span: self.at..self.at,
        })
    }

    fn operand(&mut self, depth: usize) -> Parsed<Tree<'a>> {
        self.reach(depth)?;
        if self.eat(&["-", "−"]) {
            return Ok(Expr::Negative(Box::new(self.operand(depth + 1)?)));
        }
        if self.eat(&["!", "¬"]) || self.eat_keyword("not") {
            return Ok(Expr::Not(Box::new(self.operand(depth + 1)?)));
        }
        if self.eat(&["("]) {
            let inner = self.choice(depth + 1)?;
            self.require(")")?;
            return Ok(inner);
        }
        for (word, value) in [("true", true), ("false", false)] {
            if self.eat_keyword(word) {
                return Ok(Expr::Constant(value));
            }
        }
        let first = self.name("a name, a number, `true`, `false`, `!` or `(`")?;
        Ok(Expr::Atom(if self.eat(&["@"]) {
            Reference::At(first, self.name("a location")?)
        } else if self.eat(&["."]) {
            Reference::Member(first, self.name("a variable")?)
        } else {
            Reference::Own(first)
        }))
    }

    /// Skips white space and returns what is left.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c| !is_name_char(c)).unwrap_or(rest.len())]
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings
            .iter()
            .find(|spelling| rest.starts_with(**spelling));
        self.at += found.map_or(0, |spelling| spelling.len());
        found.is_some()
    }

    /// A word before `@` or `.` is a component, whatever it is called.
    fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.word() == keyword
            && !self.rest()[keyword.len()..]
                .trim_start()
                .starts_with(['@', '.']);
        self.at += if found { keyword.len() } else { 0 };
        found
    }

    fn name(&mut self, expected: &str) -> Parsed<Name<'a>> {
        let text = self.word();
        if text.is_empty() {
            return Err(self.unexpected(expected));
        }
        self.at += text.len();
        Ok(Name {
            text,
            span: self.at - text.len()..self.at,
        })
    }

    fn require(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(&[symbol]) {
            Ok(())
        } else {
            Err(self.unexpected(&quoted(symbol)))
        }
    }

    fn end(&mut self, expected: &str) -> Parsed<()> {
        if self.rest().is_empty() {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn unexpected(&mut self, expected: &str) -> Mistake {
        let rest = self.rest();
        let length = self
            .word()
            .len()
            .max(rest.chars().next().map_or(0, char::len_utf8));
        let found = match &rest[..length] {
            "" => "the end".to_owned(),
            "=" => "`=` (compare with `==`)".to_owned(),
            "?" => "`?`, which is a whole update, or part of `test ? a : b`".to_owned(),
            other => match other.parse() {
                Ok(single) if !is_name_char(single) => character(single),
                _ => quoted(other),
            },
        };
        let message = format!("expected {expected}, but found {found}");
        Mistake {
            message,
            span: self.at..self.at + length,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn truth_table(text: &str) -> Vec<bool> {
        let expr = parse_expression(text).unwrap();
        let value = |row: u8, atom: &Reference<'_>| match atom {
            Reference::Own(name) => row >> (name.text.as_bytes()[0] - b'a') & 1 == 1,
            other => panic!("unexpected {other:?}"),
        };
        (0..8)
            .map(|row| expr.value(&|atom| value(row, atom).into()) != 0)
            .collect()
    }

    #[test]
    fn operators_bind_as_documented() {
        for (text, meaning) in [
            ("!a & b", "(!a) & b"),
            ("a == b & c", "(a == b) & c"),
            ("a | b & c", "a | (b & c)"),
            ("a | b -> c", "!(a | b) | c"),
            ("a -> b -> c", "!a | !b | c"),
            ("a <-> b -> c", "a == (!b | c)"),
            ("a != b", "a & !b | !a & b"),
            ("a != b == c", "(a & !b | !a & b) == c"),
            ("not a and b or c", "!a & b | c"),
            ("¬a ∧ b ∨ c", "!a && b || c"),
        ] {
            assert_eq!(truth_table(text), truth_table(meaning), "{text}");
        }
        assert_eq!(
            truth_table("a & !b & c"),
            (0..8).map(|row| row == 5).collect::<Vec<_>>()
        );
    }

    #[test]
    fn keywords_can_name_components_and_locations() {
        let expr = parse_expression("not not@true and or.x").unwrap();
        assert!(matches!(
            expr.atoms()[..],
            [Reference::At(..), Reference::Member(..)]
        ));
    }

    #[test]
    fn errors_point_at_their_cause() {
        assert_eq!(parse_expression("é = b").unwrap_err().span, 3..4);
        assert_eq!(parse_expression("(a & b").unwrap_err().span, 6..6);
        assert_eq!(parse_side("a[C@l D@m]").unwrap_err().span, 6..7);
    }

    #[test]
    fn every_way_of_nesting_is_limited() {
        for step in "(,!,a -> ,a <-> ,a == ,-,a * ,a < ,a ? a : ,(a * a * ".split(',') {
            let text = step.repeat(100_000) + "a";
            let error = parse_expression(&text).unwrap_err();
            assert!(error.message.contains("nested"), "{step}");
        }
        assert!(parse_expression(&("a | ".repeat(100_000) + "a")).is_ok());
    }

    #[test]
    fn random_text_gives_a_tree_or_an_error_inside_the_text() {
        let pieces = "a 甲 é \u{301} ( ) [ ] @ . , ! != = == & | -> <-> - + * / % : 1 <= < ¬ ∧ not true ? \u{a0}";
        let pieces: Vec<&str> = pieces.split(' ').chain([" "]).collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String = (0..rng.usize(..9))
                .map(|_| pieces[rng.usize(..pieces.len())])
                .collect();
            let errors = [parse_expression(&text).err(), parse_side(&text).err()];
            for error in errors.iter().flatten() {
                assert!(text.get(error.span.clone()).is_some(), "{text}");
            }
        }
    }
}
