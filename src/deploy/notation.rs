//! Reads `agreement.txt`, whose notation is what C and Structured Text have in common.
//!
//! A line declares a variable, begins a routine, or is a statement; blocks are indented. Expressions stay text, and
//! are translated word by word, since the operators that they use bind alike in both languages.

use indexmap::IndexMap;

use super::program::{Block, Statement, Storage, Type, Variable, set};

pub(crate) struct Protocol {
    /// Each with the name of its length, if it is an array.
    pub(super) variables: Vec<(Variable, Option<&'static str>)>,
    pub routines: IndexMap<&'static str, Block>,
}

type Lines = std::iter::Peekable<std::vec::IntoIter<&'static str>>;

impl Protocol {
    pub(super) fn read() -> Self {
        let lines = include_str!("agreement.txt").lines();
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        let mut lines: Lines = Vec::from_iter(lines).into_iter().peekable();
        let (mut variables, mut routines) = (Vec::new(), IndexMap::new());
        while let Some(line) = lines.next() {
            match line.strip_prefix("routine ") {
                Some(name) => _ = routines.insert(name, block(&mut lines, 4)),
                None => variables.push(declaration(line)),
            }
        }
        Self {
            variables,
            routines,
        }
    }
}

fn declaration(line: &'static str) -> (Variable, Option<&'static str>) {
    let (line, note) = line.split_once("  # ").unwrap_or((line, ""));
    let (line, values) = line.split_once(" = ").unwrap_or((line, ""));
    let words = Vec::from_iter(line.split(' '));
    let storage = match words[0] {
        "input" => Storage::Input,
        "output" => Storage::Output,
        "keep" => Storage::Kept,
        "scratch" => Storage::Scratch,
        _ => Storage::Constant,
    };
    let of = match words.get(2).copied() {
        Some("bool") => Type::Truth,
        Some("long") => Type::Long,
        Some("bits") => Type::Bits,
        _ => Type::Int,
    };
    let variable = Variable {
        values: values.split(' ').flat_map(str::parse).collect(),
        ..Variable::new(words[1], storage, of).noted(note)
    };
    (variable, words.get(3).copied())
}

fn block(lines: &mut Lines, indent: usize) -> Block {
    let mut statements = Block::new();
    while let Some(line) = lines.next_if(|line| line.len() - line.trim_start().len() == indent) {
        let line = line.trim_start();
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        let mut body = || block(lines, indent + 4);
        let statement = match (word, statements.last_mut()) {
            ("elif" | "else", Some(Statement::If(branches))) => {
                branches.push(((word == "elif").then(|| rest.into()), body()));
                continue;
            }
            ("#", _) => Statement::Note(rest.to_owned()),
            ("if", _) => Statement::If(vec![(Some(rest.into()), body())]),
            ("for", _) => {
                let (counter, ends) = rest.split_once(" in ").expect("a loop has a range");
                let (first, after) = ends.split_once(" .. ").expect("a range has two ends");
                Statement::For([counter, first, after].map(str::to_owned), body())
            }
            ("leave", _) => Statement::Leave,
            ("do", _) => Statement::Do(rest.to_owned()),
            _ if word.starts_with('@') => Statement::Do(word.to_owned()),
            _ => match line.split_once(" = ") {
                Some((target, value)) => set(target, value),
                None => Statement::Tell(line["tell(".len()..line.len() - 1].to_owned()),
            },
        };
        statements.push(statement);
    }
    statements
}

/// Replaces each name, and each of `==`, `!=` and `%`, for which `word` has another.
pub(crate) fn translate(text: &str, word: impl Fn(&str) -> Option<String>) -> String {
    let class = |c: char| match c {
        '=' | '!' | '<' | '>' | '%' => 1,
        _ if c.is_ascii_alphanumeric() || c == '_' => 2,
        _ => 0,
    };
    let (mut out, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c| class(c) != class(first));
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        out += word(token).as_deref().unwrap_or(token);
        rest = after;
    }
    out
}
