//! What an editor asks about a text that may be half-finished: what it names, and what could follow.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Context, Resolver};
use crate::model::names::is_name_char;
use crate::model::syntax::{Name, Reference, parse_expression};
use crate::model::{ComponentId, VariableId};

/// A named thing, by its places in the project's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Referent {
    Component(usize),
    Location {
        component: usize,
        index: usize,
    },
    Variable {
        component: usize,
        index: usize,
    },
    Definition(usize),
    /// A part of the wait that the text belongs to.
    Part(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mention {
    pub span: Range<usize>,
    pub referent: Referent,
}

/// The names in an expression, from left to right. One with a syntax error is read word by word,
/// so that a rename reaches half-finished text too.
pub(crate) fn references(text: &str) -> Vec<Reference<'_>> {
    if let Ok(expr) = parse_expression(text) {
        return expr.atoms().into_iter().cloned().collect();
    }
    let words = text.split(|c| !is_name_char(c));
    let words = words.filter(|word| !word.is_empty()).map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        Name {
            text: word,
            span: start..start + word.len(),
        }
    });
    let mut words = words.peekable();
    let mut found = Vec::new();
    while let Some(first) = words.next() {
        let mut after =
            |sign| words.next_if(|next| text[first.span.end..next.span.start].trim() == sign);
        found.push(if let Some(location) = after("@") {
            Reference::At(first, location)
        } else if let Some(variable) = after(".") {
            Reference::Member(first, variable)
        } else {
            Reference::Own(first)
        });
    }
    found
}

impl Resolver<'_> {
    /// Each name in `text` that refers to something, from left to right.
    pub fn mentions(&self, text: &str, context: Context<'_>) -> Vec<Mention> {
        let mut mentions = Vec::new();
        let mut note = |name: &Name<'_>, referent: Option<Referent>| {
            let span = name.span.clone();
            mentions.extend(referent.map(|referent| Mention { span, referent }));
        };
        for reference in references(text) {
            let (component, member) = reference.names();
            let Some(component) = component else {
                note(member, self.bare_referent(member.text, context));
                continue;
            };
            let Some(&owner) = self.components.get(component.text) else {
                continue;
            };
            note(component, Some(Referent::Component(owner.index())));
            let referent = if matches!(reference, Reference::At(..)) {
                let location = self.locations[owner].get(member.text);
                location.map(|location| Referent::Location {
                    component: owner.index(),
                    index: location.index(),
                })
            } else {
                self.variable_referent(owner, member.text)
            };
            note(member, referent);
        }
        mentions
    }

    fn variable_referent(&self, owner: ComponentId, name: &str) -> Option<Referent> {
        let variable: VariableId = *self.variables[owner].get(name)?;
        Some(Referent::Variable {
            component: self.declared[variable].owner.index(),
            index: self.declared[variable].index,
        })
    }

    fn bare_referent(&self, name: &str, context: Context<'_>) -> Option<Referent> {
        let own = || self.variable_referent(context.owner?, name);
        let part = || context.parts?.places.get(name).copied().map(Referent::Part);
        let defined = || self.definitions.places.get(name).copied();
        own()
            .or_else(part)
            .or_else(|| defined().map(Referent::Definition))
    }

    /// The names that could follow `before`, which ends where a word would start. A component
    /// comes with its `@` or `.`.
    pub fn completions(&self, before: &str, context: Context<'_>) -> Vec<String> {
        let owner = |sign: char| {
            let stem = before.strip_suffix(sign)?;
            self.components.get(last_word(stem)).copied()
        };
        if let Some(owner) = owner('@') {
            return in_order(&self.locations[owner]);
        }
        if let Some(owner) = owner('.') {
            return in_order(&self.variables[owner]);
        }
        // A finished operand is followed by an operator, not by another name.
        let before = before.trim_end();
        if !matches!(last_word(before), "" | "not" | "and" | "or")
            || before.ends_with([')', '@', '.'])
        {
            return Vec::new();
        }
        let own = context.owner.map(|owner| in_order(&self.variables[owner]));
        let lists = context.parts.into_iter().chain([&self.definitions]);
        let components = in_order(&self.components).into_iter().flat_map(|name| {
            let has_variables = !self.variables[self.components[name.as_str()]].is_empty();
            [Some(format!("{name}@")), has_variables.then(|| name + ".")]
        });
        (own.into_iter().flatten())
            .chain(lists.flat_map(|list| in_order(&list.places)))
            .chain(components.flatten())
            .collect()
    }
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_name_char).len()..]
}

fn in_order<K: AsRef<str>, V: Ord>(names: &FxHashMap<K, V>) -> Vec<String> {
    let mut names: Vec<_> = names.iter().collect();
    names.sort_by_key(|&(_, place)| place);
    let names = names.into_iter().map(|(name, _)| name.as_ref().to_owned());
    names.collect()
}
