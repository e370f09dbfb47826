//! The items of a project's lists, as families see them: a clause, some texts, perhaps inner lists.

use super::text::{Role, is_plain};
use super::unfold::Unfolder;
use super::value::{Binding, Value};
use crate::model::layout::Group;
use crate::model::{
    About, Arrow, Component, Definition, Element, Initial, ListedHost, Priority, Project, Risk,
    Transition, TransitionPart, Variable, Wait,
};

pub(super) trait Item: Clone + PartialEq {
    /// Returns the one that it had. The empty clause is none.
    fn replace_clause(&mut self, clause: &str) -> String;

    /// Those outside its inner lists.
    fn texts(&mut self) -> Vec<(Role, &mut String)>;

    /// Finishes an instance whose texts are filled. It is the `index`th of its unfolded list.
    fn unfold_inside(&mut self, _index: usize, _binding: &Binding, _unfolder: &mut Unfolder) {}

    fn is_plain_inside(&self) -> bool {
        true
    }

    fn clause(&self) -> String {
        self.clone().replace_clause("")
    }

    /// It unfolds to itself.
    fn is_plain(&self) -> bool {
        let mut item = self.clone();
        item.replace_clause("").is_empty()
            && (item.texts().iter())
                .all(|(role, text)| *role == Role::Prose || is_plain(text, *role))
            && item.is_plain_inside()
    }
}

fn are_plain(items: &[impl Item]) -> bool {
    items.iter().all(Item::is_plain)
}

impl Project {
    /// Whether it has a `for` clause, a hole, or anything else that unfolding changes.
    pub fn has_families(&self) -> bool {
        let conditions = [&self.initial_when, &self.final_when];
        !(are_plain(&self.components)
            && are_plain(&self.definitions)
            && conditions
                .iter()
                .all(|text| is_plain(text, Role::Expression))
            && are_plain(&self.hosts)
            && are_plain(&self.informs)
            && are_plain(&self.priorities)
            && are_plain(&self.forbidden)
            && are_plain(&self.risks)
            && are_plain(&self.uncontrollable)
            && are_plain(&self.keep_alive)
            && are_plain(&self.rules)
            && are_plain(&self.waits)
            && are_plain(&self.about)
            && are_plain(&self.layout.groups))
    }
}

/// A name in a list, with its clause after the word `for`.
impl Item for String {
    fn replace_clause(&mut self, clause: &str) -> String {
        let (name, old) = self.split_once(" for ").unwrap_or((self, ""));
        let old = old.to_owned();
        if !old.is_empty() {
            self.truncate(name.trim_end().len());
        }
        if !clause.is_empty() {
            self.extend([" for ", clause]);
        }
        old
    }

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, self)]
    }
}

impl Item for About {
    fn replace_clause(&mut self, clause: &str) -> String {
        self.name.replace_clause(clause)
    }

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name), (Role::Prose, &mut self.text)]
    }
}

macro_rules! clause_is_a_field {
    () => {
        fn replace_clause(&mut self, clause: &str) -> String {
            std::mem::replace(&mut self.each, clause.to_owned())
        }
    };
}

impl Item for Arrow {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.from), (Role::Name, &mut self.to)]
    }
}

impl Item for Priority {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.low), (Role::Name, &mut self.high)]
    }
}

impl Item for Risk {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![
            (Role::Expression, &mut self.when),
            (Role::Prose, &mut self.name),
        ]
    }
}

impl Item for Definition {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![
            (Role::Name, &mut self.name),
            (Role::Expression, &mut self.is),
        ]
    }
}

impl Item for Wait {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        let mut texts = vec![
            (Role::Name, &mut self.by),
            (Role::Name, &mut self.on),
            (Role::Expression, &mut self.condition),
        ];
        texts.extend(self.parts.iter_mut().flat_map(Item::texts));
        texts
    }
}

impl Item for Transition {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        let names = [&mut self.from, &mut self.on, &mut self.to];
        let mut texts = Vec::from(names.map(|name| (Role::Name, name)));
        texts.push((Role::Expression, &mut self.guard));
        for set in &mut self.update {
            texts.extend([
                (Role::Name, &mut set.variable),
                (Role::Expression, &mut set.value),
            ]);
        }
        texts
    }
}

impl Item for Variable {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name)]
    }

    fn unfold_inside(&mut self, _: usize, binding: &Binding, unfolder: &mut Unfolder) {
        let [low, high, initial] = &mut self.formulas;
        if let Some((least, most)) = &mut self.range {
            for (end, formula) in [(least, low), (most, high)] {
                *end = unfolder
                    .solve(formula, binding, Value::number)
                    .unwrap_or(*end);
            }
        }
        let first = unfolder.solve(initial, binding, |value| match value {
            Value::Truth(truth) => Ok(Initial::Truth(truth)),
            other => other.number().map(Initial::Number),
        });
        self.initial = first.unwrap_or(self.initial);
    }

    fn is_plain_inside(&self) -> bool {
        self.formulas.iter().all(Option::is_none)
    }
}

impl Item for Component {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name)]
    }

    fn unfold_inside(&mut self, component: usize, binding: &Binding, unfolder: &mut Unfolder) {
        let part = TransitionPart::From;
        unfolder.list(&mut self.variables, binding, |index| Element::Variable {
            component,
            index,
        });
        unfolder.list(&mut self.locations, binding, |index| Element::Location {
            component,
            index,
        });
        unfolder.list(&mut self.initial, binding, |_| Element::Initial {
            component,
        });
        unfolder.list(&mut self.finals, binding, |index| Element::Final {
            component,
            index,
        });
        unfolder.list(&mut self.transitions, binding, |index| {
            Element::Transition {
                component,
                index,
                part,
            }
        });
        unfolder.list(&mut self.blocks, binding, |index| Element::Block {
            component,
            index,
        });
    }

    fn is_plain_inside(&self) -> bool {
        let names = [&self.locations, &self.initial, &self.finals, &self.blocks];
        names.iter().all(|names| are_plain(names))
            && are_plain(&self.variables)
            && are_plain(&self.transitions)
    }
}

impl Item for ListedHost {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name)]
    }

    fn unfold_inside(&mut self, host: usize, binding: &Binding, unfolder: &mut Unfolder) {
        unfolder.list(&mut self.components, binding, |index| Element::Hosted {
            host,
            index,
        });
    }

    fn is_plain_inside(&self) -> bool {
        are_plain(&self.components)
    }
}

impl Item for Group {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        let names = std::iter::once(&mut self.name).chain(&mut self.within);
        names.map(|name| (Role::Prose, name)).collect()
    }

    fn unfold_inside(&mut self, _: usize, binding: &Binding, unfolder: &mut Unfolder) {
        unfolder.list(&mut self.members, binding, |_| Element::Project);
    }

    fn is_plain_inside(&self) -> bool {
        are_plain(&self.members)
    }
}
