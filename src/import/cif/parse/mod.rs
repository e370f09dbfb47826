//! From tokens to syntax, by recursive descent.

mod automaton;
mod declaration;
mod expression;

use unicode_normalization::UnicodeNormalization;

use super::comments::Comments;
use super::syntax::{Expression, File, Name};
use super::tokens::{self, Kind, Token};
use crate::import::{Fault, Limit, MAX_NESTING, Place, Read};
use crate::model::names::quoted;

const DEPTH: Limit = Limit(MAX_NESTING, "this is nested deeper");

pub(super) fn file(text: &str, index: usize) -> Read<File> {
    let (tokens, comments) = tokens::split(text, index)?;
    let mut parser = Parser {
        rest: &tokens,
        depth: 0,
        comments,
        doc: None,
        start: 0,
        file: File::default(),
    };
    let body = parser.body(None)?;
    if parser.next().kind != Kind::End {
        return Err(parser.unexpected("a declaration"));
    }
    Ok(File {
        body,
        ..parser.file
    })
}

struct Parser<'a> {
    /// Never empty: the end stays.
    rest: &'a [Token<'a>],
    depth: usize,
    comments: Comments<'a>,
    /// The `@doc` of the statement in hand, and the offset at which the statement starts.
    doc: Option<String>,
    start: usize,
    file: File,
}

impl<'a> Parser<'a> {
    fn next(&self) -> Token<'a> {
        self.rest[0]
    }

    fn ahead(&self, count: usize) -> Token<'a> {
        self.rest[count.min(self.rest.len() - 1)]
    }

    fn place(&self) -> Place {
        self.next().place
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.next();
        if token.kind != Kind::End {
            self.rest = &self.rest[1..];
        }
        token
    }

    fn sees(&self, word: &str) -> bool {
        self.next().text == word
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.sees(word);
        if found {
            self.take();
        }
        found
    }

    fn expect(&mut self, word: &str) -> Read<()> {
        if self.eat(word) {
            Ok(())
        } else {
            Err(self.unexpected(&quoted(word)))
        }
    }

    fn unexpected(&self, expected: &str) -> Fault {
        match self.next().kind {
            Kind::End => self.place().expected(expected, "the end of the file"),
            _ => self.place().expected(expected, quoted(self.next().text)),
        }
    }

    fn reference(&mut self) -> Read<Name> {
        if self.next().kind != Kind::Name {
            return Err(self.unexpected("a name"));
        }
        let Token { text, place, .. } = self.take();
        let text = text.nfc().filter(|&c| c != '$').collect();
        Ok(Name { text, place })
    }

    fn identifier(&mut self) -> Read<Name> {
        if self.next().text.contains(['.', '^']) {
            return Err(self.unexpected("a name without dots"));
        }
        self.reference()
    }

    /// One or more items with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The list that follows `word`; empty without that word.
    fn list_after<T>(&mut self, word: &str, item: fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        match self.eat(word) {
            true => self.list(item),
            false => Ok(Vec::new()),
        }
    }

    /// A list that may be empty, and the word that closes it.
    fn list_until<T>(
        &mut self,
        close: &str,
        item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let items = if self.sees(close) {
            Vec::new()
        } else {
            self.list(item)?
        };
        self.expect(close)?;
        Ok(items)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.descend()?;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn descend(&mut self) -> Read<()> {
        self.depth += 1;
        DEPTH.check(self.depth, self.place())
    }

    /// Passes over everything up to and including `close`; each of `opens` asks for one more.
    fn skip_past(&mut self, close: &str, opens: &[&str]) -> Read<()> {
        let mut open = 1_usize;
        while open > 0 {
            if self.next().kind == Kind::End {
                return Err(self.unexpected(&quoted(close)));
            }
            let word = self.take().text;
            open += usize::from(opens.contains(&word));
            open -= usize::from(word == close);
        }
        Ok(())
    }

    /// Most annotations only document a model. Returns those that ask for a goal to stay in reach.
    fn annotations(&mut self) -> Read<Goals> {
        let mut goals = Goals::default();
        (self.doc, self.start) = (None, self.place().offset);
        while self.next().kind == Kind::Annotation {
            match self.take().text {
                "@requirement:reachable" => goals.of_next.push(self.goal()?),
                "@@requirement:reachable" => goals.of_file.push(self.goal()?),
                word if self.eat("(") => {
                    let before = self.rest;
                    self.skip_past(")", &["("])?;
                    let arguments = before[..before.len() - self.rest.len() - 1]
                        .iter()
                        .filter(|token| token.text != ",");
                    if word == "@doc" && arguments.clone().all(|token| token.kind == Kind::Text) {
                        self.doc
                            .get_or_insert_default()
                            .extend(arguments.map(|text| text.unquoted() + " "));
                    }
                }
                _ => {}
            }
        }
        Ok(goals)
    }

    /// Records what is said of the thing at `place`. A comment above a short declaration often heads many, so it
    /// counts only for one that `stands_out`.
    fn describe(&mut self, place: Place, stands_out: bool) {
        let above = || self.comments.above(self.start).filter(|_| stands_out);
        let comment = || self.comments.beside(place.offset).or_else(above);
        if let Some(text) = self.doc.clone().or_else(comment) {
            self.file.descriptions.push((place, shortened(&text)));
        }
    }

    /// Where no goal can stand.
    fn skip_annotations(&mut self) -> Read<()> {
        let goals = self.annotations()?;
        misplaced(&goals.of_next)?;
        misplaced(&goals.of_file)
    }

    fn goal(&mut self) -> Read<Expression> {
        self.expect("(")?;
        self.refuse_named_argument()?;
        let goal = self.expression()?;
        self.eat(",");
        self.refuse_named_argument()?;
        self.expect(")")?;
        Ok(goal)
    }

    fn refuse_named_argument(&self) -> Read<()> {
        if self.ahead(1).text != ":" {
            return Ok(());
        }
        Err(self.place().refuse(format!(
            "the argument {} of a reachability requirement cannot be read: only a plain goal can",
            quoted(self.next().text)
        )))
    }
}

/// On one line, of a length that can be shown.
fn shortened(description: &str) -> String {
    const LONGEST: usize = 500;
    let mut letters = description.nfc();
    let mut text = String::from_iter(letters.by_ref().take(LONGEST));
    text.extend(letters.next().map(|_| '…'));
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[derive(Default)]
struct Goals {
    of_file: Vec<Expression>,
    /// Those of the component that follows.
    of_next: Vec<Expression>,
}

fn misplaced(goals: &[Expression]) -> Read<()> {
    match goals.first() {
        Some(goal) => Err(goal.refuse("a reachability requirement must stand before a component")),
        None => Ok(()),
    }
}
