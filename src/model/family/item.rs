//! The items of a project's lists, as families see them: a clause, some texts, perhaps inner lists.

use std::hash::Hash;

use super::role::{Role, is_plain};
use crate::model::layout::Group;
use crate::model::{
    About, Arrow, Component, Definition, Element, ListedHost, Priority, PriorityList, Project,
    Risk, Transition, Variable, Wait,
};

type Visitor<'a> = &'a mut dyn FnMut(Role, &mut String);

/// The way from a whole to one of its parts.
pub(crate) type Field<P, T> = fn(&mut P) -> &mut T;

/// One job, done on each inner part of a `P`: visiting, unfolding or lifting.
pub(crate) trait Walk<P> {
    /// `element` names a place in the unfolded list.
    fn list<T: Item>(&mut self, field: Field<P, Vec<T>>, element: impl Fn(usize) -> Element);

    /// An expression that belongs to no item.
    fn condition(&mut self, field: Field<P, String>, element: Element);

    /// Those that stand for a variable's range and first value.
    fn formulas(&mut self, field: Field<P, Variable>);

    /// It is among the item's texts too.
    fn guard(&mut self, _field: Field<P, String>) {}

    /// Until [`Self::leave`], the lists are those of this component.
    fn enter(&mut self, _field: Field<P, Component>) {}

    fn leave(&mut self) {}
}

pub(crate) trait Item: Clone + Eq + Hash {
    /// Whether a change to one instance is meant for all.
    const CHANGES_ALL: bool = false;

    /// Returns the one that it had. The empty clause is none.
    fn replace_clause(&mut self, clause: &str) -> String;

    /// Those outside its inner lists.
    fn texts(&mut self) -> Vec<(Role, &mut String)>;

    /// What it is known by, whatever else changes.
    fn name(&self) -> Option<&str> {
        None
    }

    /// Names its inner parts. It is the `index`th of its unfolded list.
    fn inside(_index: usize, _walk: &mut impl Walk<Self>) {}

    fn clause(&self) -> String {
        self.clone().replace_clause("")
    }

    /// Every text at any depth, and every clause that there is.
    fn visit(&mut self, visitor: Visitor<'_>) {
        let mut clause = self.replace_clause("");
        if !clause.is_empty() {
            visitor(Role::Clause, &mut clause);
        }
        self.texts()
            .into_iter()
            .for_each(|(role, text)| visitor(role, text));
        Self::inside(0, &mut Visit(self, visitor));
        self.replace_clause(&clause);
    }

    /// For an item that has just been given a clause: its instances get names of their own.
    fn tell_apart(&mut self, _holes: &str) {}
}

struct Visit<'a, P>(&'a mut P, Visitor<'a>);

impl<P> Walk<P> for Visit<'_, P> {
    fn list<T: Item>(&mut self, field: Field<P, Vec<T>>, _: impl Fn(usize) -> Element) {
        field(self.0).iter_mut().for_each(|item| item.visit(self.1));
    }

    fn condition(&mut self, field: Field<P, String>, _: Element) {
        self.1(Role::Expression, field(self.0));
    }

    fn formulas(&mut self, field: Field<P, Variable>) {
        for formula in field(self.0).formulas.iter_mut().flatten() {
            self.1(Role::Clause, formula);
        }
    }
}

impl Project {
    /// Whether it has a `for` clause, a hole, or anything else that unfolding changes.
    pub fn has_families(&self) -> bool {
        self.clone().finds_families()
    }

    /// The same without a copy. It changes nothing.
    pub(crate) fn finds_families(&mut self) -> bool {
        let mut found = false;
        self.visit(&mut |role, text| found |= role != Role::Prose && !is_plain(text, role));
        found
    }

    /// See [`Item::visit`].
    pub(crate) fn visit(&mut self, visitor: Visitor<'_>) {
        Self::inside(&mut Visit(self, visitor));
    }

    /// See [`Item::inside`]. Only geometry has `Element::Project` for its place.
    pub(super) fn inside(walk: &mut impl Walk<Self>) {
        let priority = |list| move |index| Element::Priority { list, index };
        walk.list(|it| &mut it.definitions, Element::Definition);
        walk.list(|it| &mut it.components, Element::Component);
        walk.condition(|it| &mut it.initial_when, Element::InitialWhen);
        walk.condition(|it| &mut it.final_when, Element::FinalWhen);
        walk.list(|it| &mut it.hosts, Element::Host);
        walk.list(|it| &mut it.informs, Element::Arrow);
        walk.list(|it| &mut it.priorities, priority(PriorityList::Given));
        walk.list(|it| &mut it.forbidden, priority(PriorityList::Forbidden));
        walk.list(|it| &mut it.rules, priority(PriorityList::Rules));
        walk.list(|it| &mut it.risks, Element::Risk);
        walk.list(|it| &mut it.uncontrollable, Element::Uncontrollable);
        walk.list(|it| &mut it.keep_alive, Element::KeepAlive);
        walk.list(|it| &mut it.waits, Element::Wait);
        walk.list(|it| &mut it.about, Element::About);
        walk.list(|it| &mut it.layout.groups, |_| Element::Project);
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

    fn tell_apart(&mut self, _: &str) {
        self.text = without_braces(&self.text);
    }
}

/// They would be holes.
fn without_braces(text: &str) -> String {
    text.replace('{', "(").replace('}', ")")
}

macro_rules! clause_is_a_field {
    () => {
        fn replace_clause(&mut self, clause: &str) -> String {
            std::mem::replace(&mut self.each, clause.to_owned())
        }
    };
}

macro_rules! known_by_name {
    () => {
        fn name(&self) -> Option<&str> {
            Some(&self.name)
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

    fn tell_apart(&mut self, holes: &str) {
        self.name = format!("{} at {holes}", without_braces(&self.name));
    }
}

impl Item for Definition {
    const CHANGES_ALL: bool = true;
    clause_is_a_field!();
    known_by_name!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![
            (Role::Title, &mut self.name),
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
        for part in &mut self.parts {
            texts.extend([
                (Role::Name, &mut part.name),
                (Role::Expression, &mut part.is),
            ]);
        }
        texts
    }
}

impl Item for Transition {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        let mut texts = vec![
            (Role::Name, &mut self.from),
            (Role::Label, &mut self.on),
            (Role::Name, &mut self.to),
            (Role::Expression, &mut self.guard),
        ];
        for set in &mut self.update {
            texts.extend([
                (Role::Name, &mut set.variable),
                (Role::Expression, &mut set.value),
            ]);
        }
        texts
    }

    fn inside(_: usize, walk: &mut impl Walk<Self>) {
        walk.guard(|it| &mut it.guard);
    }
}

impl Item for Variable {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name)]
    }

    fn inside(_: usize, walk: &mut impl Walk<Self>) {
        walk.formulas(|it| it);
    }
}

impl Item for Component {
    const CHANGES_ALL: bool = true;
    clause_is_a_field!();
    known_by_name!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Title, &mut self.name)]
    }

    fn inside(component: usize, walk: &mut impl Walk<Self>) {
        use Element::{Block, Final, Initial, Location, Variable};
        let transition = |index| Element::transition(component, index);
        walk.enter(|it| it);
        walk.list(
            |it| &mut it.variables,
            |index| Variable { component, index },
        );
        walk.list(
            |it| &mut it.locations,
            |index| Location { component, index },
        );
        walk.list(|it| &mut it.initial, |_| Initial { component });
        walk.list(|it| &mut it.finals, |index| Final { component, index });
        walk.list(|it| &mut it.transitions, transition);
        walk.list(|it| &mut it.blocks, |index| Block { component, index });
        walk.leave();
    }
}

impl Item for ListedHost {
    clause_is_a_field!();
    known_by_name!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name)]
    }

    fn inside(host: usize, walk: &mut impl Walk<Self>) {
        let hosted = |index| Element::Hosted { host, index };
        walk.list(|it| &mut it.components, hosted);
    }
}

impl Item for Group {
    clause_is_a_field!();
    known_by_name!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        let names = std::iter::once(&mut self.name).chain(&mut self.within);
        names.map(|name| (Role::Prose, name)).collect()
    }

    fn inside(_: usize, walk: &mut impl Walk<Self>) {
        walk.list(|it| &mut it.members, |_| Element::Project);
    }
}
