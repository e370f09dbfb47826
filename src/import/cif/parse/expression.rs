//! Expressions.

use super::Parser;
use crate::import::cif::syntax::{Expression, Shape, Type};
use crate::import::cif::tokens::Kind;
use crate::import::plant::Read;
use crate::model::names::quoted;

/// Loosest first. `not` binds tighter than all of them.
const LEVELS: [&[&str]; 6] = [
    &["=>", "<=>"],
    &["or"],
    &["and"],
    &["<", "<=", "=", "!=", ">=", ">", "in", "sub"],
    &["+", "-"],
    &["*", "/", "div", "mod"],
];

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Read<Expression> {
        self.nested(|parser| parser.chain(0))
    }

    fn chain(&mut self, level: usize) -> Read<Expression> {
        let Some(operators) = LEVELS.get(level) else {
            return self.unary();
        };
        let first = self.chain(level + 1)?;
        let mut rest = Vec::new();
        while operators.contains(&self.next().text) {
            if level == 0 && !rest.is_empty() {
                return Err(self
                    .place()
                    .refuse("a chain of `=>` or `<=>` needs parentheses"));
            }
            rest.push((self.take().text.to_owned(), self.chain(level + 1)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expression {
            place: first.place,
            shape: Shape::Chain(Box::new(first), rest),
        })
    }

    fn unary(&mut self) -> Read<Expression> {
        let place = self.place();
        if ["not", "-", "+", "sample"].contains(&self.next().text) {
            let operator = self.take().text.to_owned();
            let shape = Shape::Unary(operator, Box::new(self.nested(Self::unary)?));
            return Ok(Expression { place, shape });
        }
        let depth = self.depth;
        let mut operand = Expression {
            place,
            shape: self.factor()?,
        };
        while self.sees("[") || self.sees("(") {
            self.descend()?;
            let shape = self.postfix(operand)?;
            operand = Expression { place, shape };
        }
        self.depth = depth;
        Ok(operand)
    }

    fn postfix(&mut self, operand: Expression) -> Read<Shape> {
        if self.take().text == "(" {
            let arguments = self.list_until(")", Self::expression)?;
            return Ok(match operand.shape {
                Shape::Name(function) => Shape::Call(function, arguments),
                _ => Shape::Foreign("a call of a function".to_owned()),
            });
        }
        let index = (!self.sees(":")).then(|| self.expression()).transpose()?;
        match index {
            Some(index) if self.eat("]") => Ok(Shape::Index(Box::new([operand, index]))),
            _ if self.eat(":") => self.foreign_until("]", "[", "a slice"),
            _ => Err(self.unexpected("`]`")),
        }
    }

    fn foreign_until(&mut self, close: &str, open: &str, what: &str) -> Read<Shape> {
        self.skip_past(close, &[open])?;
        Ok(Shape::Foreign(what.to_owned()))
    }

    fn factor(&mut self) -> Read<Shape> {
        let token = self.next();
        if token.kind == Kind::Name {
            let name = self.reference()?;
            return Ok(match self.eat("'") {
                true => Shape::Foreign(format!("the derivative of {}", quoted(&name.text))),
                false => Shape::Name(name),
            });
        }
        let before = self.rest;
        self.take();
        Ok(match (token.kind, token.text) {
            (Kind::Integer, digits) => {
                Shape::Number(digits.parse::<u32>().map(i64::from).map_err(|_| {
                    token.place.refuse(format!(
                        "{} is too large for an integer of CIF",
                        quoted(digits)
                    ))
                })?)
            }
            (Kind::Real, digits) => Shape::Foreign(format!("the real number {}", quoted(digits))),
            (Kind::Text, text) => Shape::Foreign(format!("the string {}", quoted(text))),
            (_, "time") => Shape::Foreign("`time`".to_owned()),
            (_, "true") => Shape::Truth(true),
            (_, "false") => Shape::Truth(false),
            (_, "?") => Shape::Received,
            (_, "self") => Shape::Own,
            (_, "[") => Shape::Row(self.list_until("]", Self::expression)?),
            (_, "{") => self.set()?,
            (_, "(") => {
                let mut parts = self.list(Self::expression)?;
                self.expect(")")?;
                if parts.len() == 1 {
                    parts.remove(0).shape
                } else {
                    Shape::Row(parts)
                }
            }
            (_, "<") => self.cast()?,
            (_, "if") => {
                let arms = self.arms(Self::expression)?;
                self.expect("else")?;
                let otherwise = self.expression()?;
                self.expect("end")?;
                Shape::If(arms, Box::new(otherwise))
            }
            (_, "switch") => self.switch()?,
            _ => {
                self.rest = before;
                return Err(self.unexpected("an expression"));
            }
        })
    }

    fn set(&mut self) -> Read<Shape> {
        let members = if self.sees("}") {
            Vec::new()
        } else {
            self.list(Self::expression)?
        };
        if self.eat(":") {
            return self.foreign_until("}", "{", "a dictionary");
        }
        self.expect("}")?;
        Ok(Shape::Set(members))
    }

    /// Among the types that can be read, CIF casts a value only to its own type.
    fn cast(&mut self) -> Read<Shape> {
        let to = self.data_type()?;
        self.expect(">")?;
        let value = self.nested(Self::factor)?;
        Ok(match to {
            Type::Foreign(keyword) if keyword == "real" || keyword == "string" => {
                Shape::Foreign(format!("a cast to `{keyword}`"))
            }
            _ => value,
        })
    }

    /// What follows `if`, up to `else` or `end`.
    pub(super) fn arms<T>(
        &mut self,
        value: impl Fn(&mut Self) -> Read<T>,
    ) -> Read<Vec<(Vec<Expression>, T)>> {
        let mut arms = Vec::new();
        while arms.is_empty() || self.eat("elif") {
            let guards = self.list(Self::expression)?;
            self.expect(":")?;
            arms.push((guards, value(self)?));
        }
        Ok(arms)
    }

    fn switch(&mut self) -> Read<Shape> {
        let subject = self.expression()?;
        self.expect(":")?;
        let mut cases = Vec::new();
        while self.eat("case") {
            let key = self.expression()?;
            self.expect(":")?;
            cases.push((Some(key), self.expression()?));
        }
        if self.eat("else") {
            cases.push((None, self.expression()?));
        }
        self.expect("end")?;
        Ok(Shape::Switch(Box::new(subject), cases))
    }
}
