//! Texts with holes, and the quantifiers `any`, `all` and `sum` in expressions.

use std::ops::Range;

use super::role::{Role, is_plain, quantifier_at};
use super::value::{Binding, Evaluator, Value};
use super::words::outermost;
use crate::model::names::{is_name_char, quoted};
use crate::model::syntax::Mistake;

/// The length of the bracketed text at the start.
fn bracketed(text: &str, close: char) -> Result<usize, String> {
    match outermost(text).nth(1) {
        Some((at, c)) if c == close => Ok(at + 1),
        _ => Err(format!("a `{close}` is missing")),
    }
}

/// Where a word of a filled text came from.
pub(super) struct Source {
    pub flat: Range<usize>,
    pub written: Range<usize>,
    pub binding: Binding,
}

/// A text that is being filled.
struct Filling<'a> {
    evaluator: &'a Evaluator,
    written: &'a str,
    role: Role,
    flat: String,
    /// `None` if nobody asks.
    sources: Option<Vec<Source>>,
    /// The bytes of `written` that are being worked on.
    culprit: Range<usize>,
}

impl Evaluator {
    pub fn fill(&self, written: &str, role: Role, binding: &Binding) -> Result<String, Mistake> {
        if is_plain(written, role) {
            return Ok(written.to_owned());
        }
        self.filling(written, role, binding, None)
            .map(|done| done.flat)
    }

    /// The filled text, and the source of each word in it.
    pub fn trace(
        &self,
        written: &str,
        role: Role,
        binding: &Binding,
    ) -> Option<(String, Vec<Source>)> {
        let done = self
            .filling(written, role, binding, Some(Vec::new()))
            .ok()?;
        Some((done.flat, done.sources?))
    }

    fn filling<'a>(
        &'a self,
        written: &'a str,
        role: Role,
        binding: &Binding,
        sources: Option<Vec<Source>>,
    ) -> Result<Filling<'a>, Mistake> {
        let mut filling = Filling {
            evaluator: self,
            written,
            role,
            flat: String::new(),
            sources,
            culprit: 0..written.len(),
        };
        match filling.stretch(0..written.len(), binding) {
            Ok(()) => Ok(filling),
            Err(message) => Err(Mistake {
                message,
                span: filling.culprit,
            }),
        }
    }
}

impl Filling<'_> {
    fn stretch(&mut self, span: Range<usize>, binding: &Binding) -> Result<(), String> {
        self.evaluator.charge(0, span.len())?;
        let mut at = span.start;
        while let Some(next) = self.written[at..span.end].chars().next() {
            let rest = &self.written[at..span.end];
            at += if let Some(quantifier) =
                quantifier_at(rest).filter(|_| self.role == Role::Expression)
            {
                self.culprit = at..span.end;
                let length = 3 + bracketed(&rest[3..], ')')?;
                let evaluator = self.evaluator;
                evaluator.nested(|| self.quantify(at..at + length, quantifier, binding))?;
                length
            } else if next == '{' || is_name_char(next) {
                self.word(at..span.end, binding)?
            } else {
                self.flat.push(next);
                next.len_utf8()
            };
        }
        Ok(())
    }

    /// Fills the word at the start of `span`, and returns its length.
    fn word(&mut self, span: Range<usize>, binding: &Binding) -> Result<usize, String> {
        let (start, mut rest) = (self.flat.len(), &self.written[span.clone()]);
        let mut negative = None;
        loop {
            let after = rest.trim_start_matches(is_name_char);
            self.flat += &rest[..rest.len() - after.len()];
            rest = after;
            if !rest.starts_with('{') {
                break;
            }
            let at = span.end - rest.len();
            self.culprit = at..at + 1;
            let length = bracketed(rest, '}')?;
            self.culprit = at..at + length;
            let value = self.evaluator.value(&rest[1..length - 1], binding)?;
            let text = value.to_string();
            self.evaluator.charge(0, text.len())?;
            self.flat += &text;
            if matches!(value, Value::Number(..0)) {
                negative = Some((text, self.culprit.clone()));
            }
            rest = &rest[length..];
        }
        if let Some((number, hole)) = negative {
            let is_operand = self.role == Role::Expression
                && self.flat[start..] == number
                && !self.flat[..start].ends_with(['@', '.']);
            if !is_operand && self.role != Role::Prose {
                let text = quoted(&self.written[hole.clone()]);
                self.culprit = hole;
                return Err(format!(
                    "{text} is {number}, and a name holds no negative number"
                ));
            }
        }
        if let Some(sources) = &mut self.sources {
            sources.push(Source {
                flat: start..self.flat.len(),
                written: span.start..span.end - rest.len(),
                binding: binding.clone(),
            });
        }
        Ok(span.len() - rest.len())
    }

    fn quantify(
        &mut self,
        span: Range<usize>,
        (word, joint, empty): (&str, &str, &str),
        binding: &Binding,
    ) -> Result<(), String> {
        let stands_alone = span.len() == self.written.len();
        let start = span.start + word.len();
        let inside = &self.written[start..span.end - 1];
        // The clause may hold a `test ? a : b`.
        let mut tests = 0;
        let colon = outermost(inside).find(|&(_, c)| {
            tests += i32::from(c == '?') - i32::from(c == ':');
            tests < 0
        });
        self.culprit = span.clone();
        let (colon, _) = (colon.filter(|&(at, _)| !inside[..at].trim().is_empty()))
            .ok_or_else(|| format!("write it as in `{word}i in 1..N: Lamp{{i}}@on)`"))?;
        self.culprit = start..start + colon;
        let bindings = self.evaluator.bindings(&inside[..colon], binding)?;
        let body = inside[colon + 1..].trim_start();
        let from = span.end - 1 - body.len();
        let body = body.trim_end();
        // A lone operand, or another quantifier, needs no parentheses of ours.
        let is_operand = outermost(body).all(|(_, c)| is_name_char(c) || "@.!(){}".contains(c));
        // A truth value alone would not be a number.
        let is_lone_term = bindings.len() == 1 && empty == "0";
        let needs_parentheses = !stands_alone && (bindings.len() > 1 || is_lone_term);
        self.flat += if needs_parentheses { "(" } else { "" };
        if bindings.is_empty() || is_lone_term {
            self.flat += empty;
        }
        let is_wrapped = !is_operand && (!stands_alone || bindings.len() > 1 || is_lone_term);
        for (k, inner) in bindings.iter().enumerate() {
            self.flat += if k > 0 || is_lone_term { joint } else { "" };
            self.flat += if is_wrapped { "(" } else { "" };
            self.stretch(from..from + body.len(), inner)?;
            self.flat += if is_wrapped { ")" } else { "" };
        }
        self.flat += if needs_parentheses { ")" } else { "" };
        Ok(())
    }
}
