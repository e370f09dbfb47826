//! Where things stand in a RON text. Serde gives no positions for values that parse, so this
//! forgiving scan records the start of each one. It takes linear time and never fails.

use crate::model::{Element, Position, PriorityList, TransitionPart};

#[derive(Debug, Default)]
pub(super) struct Outline {
    /// The first node is the top level of the text.
    nodes: Vec<Node>,
    pub version: Option<(u64, Position)>,
    /// Characters that word processors slip in, such as curly quotes, with their lines.
    odd_characters: Vec<(usize, char)>,
    pub has_comments: bool,
}

#[derive(Debug)]
struct Node {
    field: Option<Box<str>>,
    at: Position,
    children: Vec<usize>,
}

impl Outline {
    pub fn of(text: &str) -> Self {
        const MAX_DEPTH: usize = 64;
        let mut cursor = Cursor {
            rest: text,
            at: Position::START,
        };
        let root = Node {
            field: None,
            at: cursor.at,
            children: Vec::new(),
        };
        let mut outline = Self {
            nodes: vec![root],
            ..Self::default()
        };
        let (mut open, mut field, mut word) = (vec![0], None, "");
        while let Some((token, at)) = cursor.next_token() {
            let parent = open[open.len() - 1];
            match token {
                Token::Comment => outline.has_comments = true,
                Token::Word(text) => {
                    if open.len() == 2 && field == Some("version") {
                        outline.version = text.parse().ok().map(|version| (version, at));
                    }
                    word = text;
                }
                Token::Symbol(':') => field = Some(std::mem::take(&mut word)),
                Token::Symbol(',') => field = None,
                Token::Symbol('(' | '[' | '{') if open.len() > MAX_DEPTH => break,
                Token::Symbol('(' | '[' | '{') => open.push(outline.add(parent, field.take(), at)),
                Token::Symbol(')' | ']' | '}') if open.len() > 1 => drop(open.pop()),
                Token::Symbol(c) if !c.is_ascii() => outline.odd_characters.push((at.line, c)),
                Token::Symbol(_) => {}
                Token::Text => drop(outline.add(parent, field.take(), at)),
            }
        }
        outline
    }

    fn add(&mut self, parent: usize, field: Option<&str>, at: Position) -> usize {
        let index = self.nodes.len();
        self.nodes.push(Node {
            field: field.map(Box::from),
            at,
            children: Vec::new(),
        });
        self.nodes[parent].children.push(index);
        index
    }

    pub fn odd_character_in(&self, line: usize) -> Option<char> {
        self.odd_characters
            .iter()
            .find(|&&(at, _)| at == line)
            .map(|&(_, c)| c)
    }

    /// The position of the element, or of the nearest thing around it that the text has.
    pub fn position(&self, element: Element) -> Position {
        // The project comes last, after any `#![enable(..)]` attributes.
        let mut node = &self.nodes[self.nodes[0].children.last().copied().unwrap_or(0)];
        for step in path_to(element).split('.') {
            let is_named = |&&child: &&usize| self.nodes[child].field.as_deref() == Some(step);
            let child = match step.parse::<usize>() {
                Ok(index) => node.children.get(index),
                Err(_) => node.children.iter().find(is_named),
            };
            match child {
                Some(&child) => node = &self.nodes[child],
                None => break,
            }
        }
        node.at
    }
}

/// The fields and the places in lists that lead to the element, as in `components.2.finals.0`.
fn path_to(element: Element) -> String {
    let inside = |component, list, index| format!("components.{component}.{list}.{index}");
    match element {
        Element::Project => "components".to_owned(),
        Element::Component(component) => format!("components.{component}.name"),
        Element::Initial { component } => format!("components.{component}.initial"),
        Element::Final { component, index } => inside(component, "finals", index),
        Element::Location { component, index } => inside(component, "locations", index),
        Element::Variable { component, index } => inside(component, "variables", index),
        Element::Block { component, index } => inside(component, "blocks", index),
        Element::Transition {
            component,
            index,
            part,
        } => {
            let field = match part {
                TransitionPart::From => ".from",
                TransitionPart::Label => ".on",
                TransitionPart::To => ".to",
                TransitionPart::Guard => ".guard",
                TransitionPart::Update => ".update",
            };
            inside(component, "transitions", index) + field
        }
        Element::Host(index) => format!("hosts.{index}.name"),
        Element::Hosted { host, index } => format!("hosts.{host}.components.{index}"),
        // A map's keys and values are its items by turns.
        Element::About(index) => format!("about.{}", 2 * index),
        Element::Arrow(index) => format!("informs.{index}"),
        Element::Priority { list, index } => match list {
            PriorityList::Given => format!("priorities.{index}"),
            PriorityList::Forbidden => format!("forbidden.{index}"),
            PriorityList::Rules => format!("rules.{index}"),
        },
        Element::Risk(index) => format!("risks.{index}.when"),
        Element::Uncontrollable(index) => format!("uncontrollable.{index}"),
        Element::Definition(index) => format!("definitions.{index}"),
        Element::InitialWhen => "initial_when".to_owned(),
        Element::FinalWhen => "final_when".to_owned(),
        Element::Wait(index) => format!("waits.{index}"),
        Element::KeepAlive(index) => format!("keep_alive.{index}"),
    }
}

enum Token<'a> {
    Word(&'a str),
    Text,
    Comment,
    Symbol(char),
}

struct Cursor<'a> {
    rest: &'a str,
    at: Position,
}

impl<'a> Cursor<'a> {
    fn next_token(&mut self) -> Option<(Token<'a>, Position)> {
        self.advance(self.rest.len() - self.rest.trim_ascii_start().len());
        let (rest, at) = (self.rest, self.at);
        let first = rest.chars().next()?;
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let (token, length) = if rest.starts_with("//") {
            (Token::Comment, rest.find('\n'))
        } else if rest.starts_with("/*") {
            (Token::Comment, block_comment_length(rest))
        } else if first == '"' {
            (Token::Text, string_length(rest))
        } else if let Some(length) = raw_string_length(rest) {
            (Token::Text, Some(length))
        } else if is_word(first) {
            let length = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
            (Token::Word(&rest[..length]), Some(length))
        } else {
            (Token::Symbol(first), Some(first.len_utf8()))
        };
        self.advance(length.unwrap_or(rest.len()));
        Some((token, at))
    }

    fn advance(&mut self, bytes: usize) {
        let (passed, rest) = self.rest.split_at(bytes);
        (self.at, self.rest) = (self.at.after(passed), rest);
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let end = text.bytes().skip(1).position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    end.map(|end| end + 2)
}

fn raw_string_length(text: &str) -> Option<usize> {
    let after_r = text.strip_prefix('r')?;
    let body = after_r.trim_start_matches('#').strip_prefix('"')?;
    let closing = format!("\"{}", &after_r[..after_r.len() - body.len() - 1]);
    let opening = text.len() - body.len();
    Some(
        body.find(&closing)
            .map_or(text.len(), |end| opening + end + closing.len()),
    )
}

/// Block comments nest.
fn block_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}
