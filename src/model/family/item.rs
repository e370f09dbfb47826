//! The items of a project's lists, as families see them: a clause, some texts, perhaps inner lists.

use std::hash::Hash;

use super::role::{Role, is_plain};
use super::value::{Binding, Value};
use crate::model::layout::Group;
use crate::model::{
    About, Arrow, Component, Definition, Element, Initial, ListedHost, Priority, Project, Risk,
    Transition, Variable, Wait,
};

type Visitor<'a> = &'a mut dyn FnMut(Role, &mut String);

/// What an item asks of the unfolding, for its inside.
pub(crate) trait Unfold {
    /// Replaces the items by their instances. `element` names a place in the new list.
    fn list<T: Item>(
        &mut self,
        items: &mut Vec<T>,
        around: &Binding,
        element: impl Fn(usize) -> Element,
    );

    /// The value of a formula, which is then taken away.
    fn solve<T>(
        &mut self,
        formula: &mut Option<String>,
        binding: &Binding,
        convert: impl FnOnce(Value) -> Result<T, String>,
    ) -> Option<T>;
}

/// What an item asks of the lifting, for its inside.
pub(crate) trait Lift {
    /// Makes the change from `old` to `new` in `written`, which may have had other changes since it
    /// unfolded to `old`.
    fn list<T: Item>(&mut self, written: &[T], old: &[T], new: &[T], around: &Binding) -> Vec<T>;

    /// Until the next call, texts are those of this component. With `None` they are no component's.
    fn enter(&mut self, family: Option<&Component>);

    /// A guard that reads a neighbour, made to hold at the end of a line, where there is none.
    fn within_the_line(&self, guard: &str) -> Option<String>;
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

    fn visit_inside(&mut self, _visitor: Visitor<'_>) {}

    /// Finishes an instance whose texts are filled. It is the `index`th of its unfolded list.
    fn unfold_inside(&mut self, _index: usize, _binding: &Binding, _unfolder: &mut impl Unfold) {}

    /// Finishes an item whose texts are lifted, and which is otherwise still the new instance.
    fn lift_inside(
        &mut self,
        _written: &Self,
        _old: &Self,
        _binding: &Binding,
        _lifter: &mut impl Lift,
    ) {
    }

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
        self.visit_inside(visitor);
        self.replace_clause(&clause);
    }

    /// For an item that has just been given a clause: its instances get names of their own.
    fn tell_apart(&mut self, _holes: &str) {}
}

fn visit_all(items: &mut [impl Item], visitor: Visitor<'_>) {
    items.iter_mut().for_each(|item| item.visit(visitor));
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
        visit_all(&mut self.definitions, visitor);
        visit_all(&mut self.components, visitor);
        visitor(Role::Expression, &mut self.initial_when);
        visitor(Role::Expression, &mut self.final_when);
        visit_all(&mut self.hosts, visitor);
        visit_all(&mut self.informs, visitor);
        visit_all(&mut self.priorities, visitor);
        visit_all(&mut self.forbidden, visitor);
        visit_all(&mut self.risks, visitor);
        visit_all(&mut self.uncontrollable, visitor);
        visit_all(&mut self.keep_alive, visitor);
        visit_all(&mut self.rules, visitor);
        visit_all(&mut self.waits, visitor);
        visit_all(&mut self.about, visitor);
        visit_all(&mut self.layout.groups, visitor);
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

    fn lift_inside(&mut self, written: &Self, _: &Self, _: &Binding, lifter: &mut impl Lift) {
        if self.guard != written.guard
            && let Some(guard) = lifter.within_the_line(&self.guard)
        {
            self.guard = guard;
        }
    }
}

impl Item for Variable {
    clause_is_a_field!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name)]
    }

    fn visit_inside(&mut self, visitor: Visitor<'_>) {
        self.formulas
            .iter_mut()
            .flatten()
            .for_each(|formula| visitor(Role::Clause, formula));
    }

    fn unfold_inside(&mut self, _: usize, binding: &Binding, unfolder: &mut impl Unfold) {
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

    /// A formula stays while the value that it gave does.
    fn lift_inside(&mut self, written: &Self, old: &Self, _: &Binding, _: &mut impl Lift) {
        let [low, high, initial] = written.formulas.clone();
        self.formulas = Default::default();
        if let (Some(new), Some(old), Some(was)) = (&mut self.range, old.range, written.range) {
            if new.0 == old.0 {
                (new.0, self.formulas[0]) = (was.0, low);
            }
            if new.1 == old.1 {
                (new.1, self.formulas[1]) = (was.1, high);
            }
        }
        if self.initial == old.initial {
            (self.initial, self.formulas[2]) = (written.initial, initial);
        }
    }
}

impl Item for Component {
    const CHANGES_ALL: bool = true;
    clause_is_a_field!();
    known_by_name!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Title, &mut self.name)]
    }

    fn visit_inside(&mut self, visitor: Visitor<'_>) {
        visit_all(&mut self.variables, visitor);
        for names in [
            &mut self.locations,
            &mut self.initial,
            &mut self.finals,
            &mut self.blocks,
        ] {
            visit_all(names, visitor);
        }
        visit_all(&mut self.transitions, visitor);
    }

    fn unfold_inside(&mut self, component: usize, binding: &Binding, unfolder: &mut impl Unfold) {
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
            Element::transition(component, index)
        });
        unfolder.list(&mut self.blocks, binding, |index| Element::Block {
            component,
            index,
        });
    }

    fn lift_inside(
        &mut self,
        written: &Self,
        old: &Self,
        binding: &Binding,
        lifter: &mut impl Lift,
    ) {
        lifter.enter(Some(written));
        self.variables = lifter.list(&written.variables, &old.variables, &self.variables, binding);
        self.locations = lifter.list(&written.locations, &old.locations, &self.locations, binding);
        self.initial = lifter.list(&written.initial, &old.initial, &self.initial, binding);
        self.finals = lifter.list(&written.finals, &old.finals, &self.finals, binding);
        self.transitions = lifter.list(
            &written.transitions,
            &old.transitions,
            &self.transitions,
            binding,
        );
        self.blocks = lifter.list(&written.blocks, &old.blocks, &self.blocks, binding);
        lifter.enter(None);
        if self.requirement == old.requirement {
            self.requirement = written.requirement;
        }
    }
}

impl Item for ListedHost {
    clause_is_a_field!();
    known_by_name!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        vec![(Role::Name, &mut self.name)]
    }

    fn visit_inside(&mut self, visitor: Visitor<'_>) {
        visit_all(&mut self.components, visitor);
    }

    fn unfold_inside(&mut self, host: usize, binding: &Binding, unfolder: &mut impl Unfold) {
        unfolder.list(&mut self.components, binding, |index| Element::Hosted {
            host,
            index,
        });
    }

    fn lift_inside(
        &mut self,
        written: &Self,
        old: &Self,
        binding: &Binding,
        lifter: &mut impl Lift,
    ) {
        self.components = lifter.list(
            &written.components,
            &old.components,
            &self.components,
            binding,
        );
    }
}

impl Item for Group {
    clause_is_a_field!();
    known_by_name!();

    fn texts(&mut self) -> Vec<(Role, &mut String)> {
        let names = std::iter::once(&mut self.name).chain(&mut self.within);
        names.map(|name| (Role::Prose, name)).collect()
    }

    fn visit_inside(&mut self, visitor: Visitor<'_>) {
        visit_all(&mut self.members, visitor);
    }

    fn unfold_inside(&mut self, _: usize, binding: &Binding, unfolder: &mut impl Unfold) {
        unfolder.list(&mut self.members, binding, |_| Element::Project);
    }

    fn lift_inside(
        &mut self,
        written: &Self,
        old: &Self,
        binding: &Binding,
        lifter: &mut impl Lift,
    ) {
        self.members = lifter.list(&written.members, &old.members, &self.members, binding);
    }
}
