//! The tables as people read them, whatever the markup.

use indexmap::IndexMap;

use super::commands::{Command, Kind, Restraint};
use super::{Controller, Link, Origin};
use crate::export::text::text_if;

pub(super) const LEGEND: &str = "\
Each section is one host, with all that can hold its commands back.
A command is ready when every participant offers it, requirements included.
Rules and waits hold it back, but it still counts as ready.
The tables hold the given priorities, the rules, and all that follows by transitivity.";

/// A run of text. Markup escapes both kinds.
#[derive(Clone)]
pub(super) enum Span {
    Words(String),
    /// A name or an expression.
    Code(String),
}

pub(super) type Text = Vec<Span>;

/// A language of markup, as far as it concerns a cell.
pub(super) struct Markup {
    pub nothing: &'static str,
    pub words: fn(&str) -> String,
    pub code: fn(&str) -> String,
}

impl Markup {
    pub fn cell(&self, text: &[Span]) -> String {
        let spans = text.iter().map(|span| match span {
            Span::Words(words) => (self.words)(words),
            Span::Code(code) => (self.code)(code),
        });
        text_if(text.is_empty(), self.nothing) + &String::from_iter(spans)
    }
}

fn words(text: &str) -> Span {
    Span::Words(text.to_owned())
}

fn code(text: &str) -> Span {
    Span::Code(text.to_owned())
}

fn list<'a>(names: impl IntoIterator<Item = &'a String>) -> Text {
    let spans = names.into_iter().flat_map(|name| [words(", "), code(name)]);
    spans.skip(1).collect()
}

pub(super) struct Grid {
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<Text>>,
}

impl Grid {
    /// Leaves out the columns with nothing in them.
    fn new<const N: usize>(
        headings: [&'static str; N],
        rows: impl Iterator<Item = [Text; N]>,
    ) -> Self {
        let rows = Vec::from_iter(rows);
        let used = Vec::from_iter((0..N).filter(|&k| rows.iter().any(|row| !row[k].is_empty())));
        let cells = |row: &[Text; N]| used.iter().map(|&k| row[k].clone()).collect();
        Self {
            headings: used.iter().map(|&k| headings[k]).collect(),
            rows: rows.iter().map(cells).collect(),
        }
    }

    fn of_links(heading: &'static str, links: &[Link]) -> Self {
        let headings = [
            heading,
            "For rules, about",
            "For waits, about",
            "For transitions, about",
            "To synchronise on",
        ];
        let rows = links.iter().map(|link| {
            [
                vec![code(&link.component)],
                list(&link.for_rules),
                list(&link.for_waits),
                list(&link.for_transitions),
                list(&link.to_synchronise),
            ]
        });
        Self::new(headings, rows)
    }
}

impl Controller {
    /// What stands above its tables.
    pub(super) fn paragraphs(&self) -> impl Iterator<Item = Text> {
        let sentence =
            |lead: &str, names: Text| [vec![words(lead)], names, vec![words(".")]].concat();
        let is_shared = self.components != [self.component.as_str()];
        let members = is_shared.then(|| sentence("Runs ", list(&self.components)));
        let about = self.about.iter();
        let about = about.map(|(name, text)| vec![code(name), words(": "), words(text)]);
        let is_free = |command: &&Command| command.held_back_by.is_empty() && !command.is_foreign;
        let free = list(self.commands.iter().filter(is_free).map(|it| &it.command));
        let verdict = match &self.commands[..] {
            [] => Some(vec![words("It has no commands.")]),
            _ if free.is_empty() => None,
            _ => Some(sentence("Unrestricted: ", free)),
        };
        members.into_iter().chain(about).chain(verdict)
    }

    /// What holds its commands back, the names in that, what it hears and what it tells. An empty table is left out.
    pub(super) fn grids(&self) -> impl Iterator<Item = Grid> {
        let restraints = || {
            let commands = self.commands.iter();
            commands.flat_map(|command| command.held_back_by.iter().map(move |it| (command, it)))
        };
        let mut names = IndexMap::<_, Vec<&String>>::new();
        for (command, restraint) in restraints() {
            for part in restraint.kind.condition().iter().flat_map(|it| &it.parts) {
                let users = names.entry(part).or_default();
                if users.last() != Some(&&command.command) {
                    users.push(&command.command);
                }
            }
        }
        let names = names
            .into_iter()
            .map(|((name, meaning), users)| [vec![code(name)], vec![code(meaning)], list(users)]);
        let described = self.commands.iter().filter_map(|it| {
            let about = it.about.as_ref()?;
            Some([vec![code(&it.command)], vec![words(about)]])
        });
        let headings = ["Command", "Is held back", "By", "As told by"];
        [
            Grid::new(headings, restraints().map(row)),
            Grid::new(["The name", "Stands for", "In the condition of"], names),
            Grid::new(["Command", "About"], described),
            Grid::of_links("Hears from", &self.informed_by),
            Grid::of_links("Must inform", &self.informs),
        ]
        .into_iter()
        .filter(|grid| !grid.rows.is_empty())
    }
}

fn row((command, restraint): (&Command, &Restraint)) -> [Text; 4] {
    let told_by = list(&restraint.informed_by);
    let (lead, it) = match &restraint.kind {
        Kind::Rule { low, high, origin } => {
            let by = match origin {
                Origin::Given => "a given priority",
                Origin::Rule => "a rule",
                Origin::Transitivity => "transitivity",
            };
            let when = vec![words("while "), code(high), words(" is ready")];
            return [vec![code(low)], when, vec![words(by)], told_by];
        }
        Kind::Wait(it) => ("a wait of ", it),
        Kind::Interlock(it) => ("the interlock ", it),
        Kind::Requirement(it) => ("the requirement ", it),
        Kind::Guard(it) => ("a guard of ", it),
    };
    let when = match &it.unless {
        Some(allowed) => vec![words("unless "), code(allowed)],
        None if it.holding == "true" => vec![words("always")],
        None => vec![words("while "), code(&it.holding)],
    };
    let by = vec![words(lead), code(&it.by)];
    [vec![code(&command.command)], when, by, told_by]
}
