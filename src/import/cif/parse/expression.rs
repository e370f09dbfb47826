//! Expressions.

use super::Parser;
use crate::import::cif::syntax::{Expression, Shape};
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
                let message = "a chain of `=>` or `<=>` needs parentheses";
                return Err(self.place().refuse(message));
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
        let shape = self.factor()?;
        let mut operand = Expression { place, shape };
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
            from if self.eat(":") => {
                let to = (!self.sees("]")).then(|| self.expression()).transpose()?;
                self.expect("]")?;
                Ok(Shape::Slice(Box::new(operand), Box::new([from, to])))
            }
            _ => Err(self.unexpected("`]`")),
        }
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
            (Kind::Integer, digits) => match digits.parse::<u32>() {
                Ok(number) => Shape::Number(number.into()),
                Err(_) => {
                    return Err(token
                        .place
                        .blame(digits, "is too large for an integer of CIF"));
                }
            },
            (Kind::Real, digits) => Shape::Real(digits.parse().unwrap_or(f64::NAN)),
            (Kind::Text, _) => Shape::Text(token.unquoted()),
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
        let mut values = Vec::new();
        let members = self.list_until("}", |parser| {
            let member = parser.expression()?;
            if parser.eat(":") {
                values.push(parser.expression()?);
            }
            Ok(member)
        })?;
        match values.len() {
            0 => Ok(Shape::Set(members)),
            count if count == members.len() => Ok(Shape::Dictionary(members, values)),
            _ => Err(members[0].refuse("each key of a dictionary needs a value")),
        }
    }

    fn cast(&mut self) -> Read<Shape> {
        let to = self.data_type()?;
        self.expect(">")?;
        let place = self.place();
        let shape = self.nested(Self::factor)?;
        Ok(Shape::Cast(to, Box::new(Expression { place, shape })))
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
