//! Prints a program's statements, by a table for each language.

use crate::deploy::{Block, Formula, Plan, Statement, translate};
use crate::export::text::{comment, text_if};
use crate::model::expr::{Binding, Code, Dialect, Printer};

/// In each pattern, `$` stands for the part that varies.
pub(super) struct Syntax {
    pub dialect: &'static Dialect,
    pub comment: &'static str,
    pub assign: &'static str,
    /// The first branch, a further one, the last one, and the end.
    pub branch: [&'static str; 4],
    /// From the counter, its first value and the value after its last.
    pub repeat: fn([String; 3]) -> String,
    pub end_repeat: &'static str,
    /// The head, an arm's head and its end, and the end.
    pub case: [&'static str; 4],
    pub leave: &'static str,
    pub stop: &'static str,
    pub tell: Option<&'static str>,
}

pub(super) struct Writer<'a> {
    pub plan: &'a Plan<'a>,
    pub syntax: &'a Syntax,
    /// A variable or a function, where it is not simply its name.
    pub name: &'a dyn Fn(&str) -> Option<String>,
    /// A routine's body where it is written out in place, or else a call.
    pub routine: &'a dyn Fn(&str) -> Result<&'a Block, String>,
}

impl Writer<'_> {
    pub fn block(&self, block: &[Statement], depth: usize, out: &mut String) {
        let syntax = self.syntax;
        let line = |out: &mut String, pattern: &str, part: &str| {
            let text = pattern.replacen('$', part, 1);
            for line in text.lines() {
                put!(out, "{}{line}", "    ".repeat(depth));
            }
        };
        for statement in block {
            match statement {
                Statement::Note(text) => line(out, syntax.comment, &comment(text)),
                Statement::Set(target, value) => {
                    let (target, value) = (self.plain(target), self.code(value));
                    line(out, "$;", &format!("{target} {} {value}", syntax.assign));
                }
                Statement::If(branches) => {
                    for (k, (condition, then)) in branches.iter().enumerate() {
                        match condition {
                            Some(test) => line(out, syntax.branch[k.min(1)], &self.code(test).text),
                            None => line(out, syntax.branch[2], ""),
                        }
                        self.block(then, depth + 1, out);
                    }
                    line(out, syntax.branch[3], "");
                }
                Statement::For(parts, body) => {
                    let parts = parts.each_ref().map(|part| self.plain(part));
                    line(out, &(syntax.repeat)(parts), "");
                    self.block(body, depth + 1, out);
                    line(out, syntax.end_repeat, "");
                }
                Statement::Case(selector, arms) => {
                    line(out, syntax.case[0], &self.plain(selector));
                    for (value, body) in arms {
                        line(out, syntax.case[1], &value.to_string());
                        self.block(body, depth + 1, out);
                        line(out, syntax.case[2], "");
                    }
                    line(out, syntax.case[3], "");
                }
                Statement::Leave => line(out, syntax.leave, ""),
                Statement::Return => line(out, syntax.stop, ""),
                Statement::Do(name) => match (self.routine)(name) {
                    Ok(body) => self.block(body, depth, out),
                    Err(call) => line(out, &call, ""),
                },
                Statement::Tell(arguments) => {
                    line(out, syntax.tell.unwrap_or_default(), &self.plain(arguments));
                }
            }
        }
    }

    fn plain(&self, text: &str) -> String {
        let dialect = self.syntax.dialect;
        let text = translate(text, |word| {
            let operator = match word {
                "false" | "true" => dialect.truths[usize::from(word == "true")],
                "not" => dialect.not.trim_end(),
                "and" => dialect.and,
                "or" => dialect.or,
                "==" => dialect.equal,
                "!=" => dialect.unequal,
                "%" => dialect.remainder,
                _ => return (self.name)(word),
            };
            Some(operator.to_owned())
        });
        text.replace("! ", "!")
    }

    fn code(&self, formula: &Formula) -> Code {
        let (plan, syntax) = (self.plan, self.syntax);
        match formula {
            Formula::Plain(text) => Code::operand(self.plain(text)),
            Formula::Model(expr, kind) => {
                let atom = |atom| Code::operand(self.plain(&plan.pins.state(atom)));
                let printer = Printer::of(plan.system, syntax.dialect, atom);
                let printer = printer.with_names(|term| Some(self.plain(&plan.pins.term(term))));
                printer.print_as(*kind, expr)
            }
            Formula::All(parts) if parts.is_empty() => syntax.dialect.truth(true),
            Formula::All(parts) => {
                let lines = parts.iter().map(|(part, words)| {
                    let remark = format!(" {}", syntax.comment.replacen('$', &comment(words), 1));
                    self.code(part).within(Binding::And) + &text_if(!words.is_empty(), remark)
                });
                let has_words = parts.iter().any(|(_, words)| !words.is_empty());
                let gap = if has_words { "\n        " } else { " " };
                Code::operand(Vec::from_iter(lines).join(&format!("{gap}{} ", syntax.dialect.and)))
            }
        }
    }
}
