//! From a project to its unfolding.
//!
//! It never fails, so that a half-finished family can be opened and mended: a text that cannot be
//! filled stays as it is written, and an item whose clause has no value stands once.

use std::ops::Range;

use super::item::{Field, Item, Walk};
use super::origins::{Origin, Origins};
use super::role::Role;
use super::value::{Binding, Evaluator, Value};
use crate::model::names::quoted;
use crate::model::{Element, Initial, Problem, Project, Variable};

/// What a text costs besides its letters.
const OVERHEAD: usize = 24;

pub(crate) fn unfold(written: &Project) -> (Project, Origins) {
    let mut unfolder = Unfolder::new(Evaluator::of(&written.definitions));
    let mut flat = unfolder.project(written);
    if let Some(mut fault) = unfolder.fatal.take() {
        // What was made before the limit is too much to show. The second time, every item stands once.
        fault.element = unfolder.origins.written(fault.element).0;
        unfolder = Unfolder::new(unfolder.evaluator);
        flat = unfolder.project(written);
        unfolder.origins.faults = vec![fault];
    }
    for family in unfolder.origins.families() {
        flat.layout.inherit(&flat.components[family]);
    }
    if flat.hosts.is_empty() {
        let names = |unit: Vec<usize>| unit.into_iter().map(|c| &flat.components[c].name).collect();
        flat.layout
            .line_up(unfolder.origins.units().into_iter().map(names).collect());
    }
    unfolder.origins.constants = unfolder.evaluator.constants;
    (flat, unfolder.origins)
}

pub(super) struct Unfolder {
    pub(super) evaluator: Evaluator,
    origins: Origins,
    /// The element of the unfolding that is being made.
    at: Element,
    /// Where the limit was passed.
    fatal: Option<Problem>,
}

impl Unfolder {
    pub(super) fn new(evaluator: Evaluator) -> Self {
        Self {
            evaluator,
            origins: Origins::default(),
            at: Element::Project,
            fatal: None,
        }
    }

    fn project(&mut self, written: &Project) -> Project {
        let mut flat = written.clone();
        Project::inside(&mut Unfolding(self, &mut flat, &Binding::default()));
        // Geometry cannot be at fault.
        let faults = &mut self.origins.faults;
        faults.retain(|fault| fault.element != Element::Project);
        flat
    }

    pub fn instances<T: Item>(&mut self, items: &[T], around: &Binding) -> (Vec<T>, Vec<Origin>) {
        let mut instances = items.to_vec();
        let (origins, _) = self.expand(&mut instances, around, &|_| Element::Project);
        (instances, origins)
    }

    /// What an item that stands in no other stands for.
    pub fn all_of<T: Item>(&mut self, item: &T) -> Vec<T> {
        self.instances(std::slice::from_ref(item), &Binding::default())
            .0
    }

    pub fn instance_of<T: Item>(&mut self, item: &T, binding: &Binding) -> T {
        let mut item = item.clone();
        let is_repeated = !item.replace_clause("").is_empty();
        self.instance(item, is_repeated, 0, binding)
    }

    /// Also says whether any item had a clause.
    fn expand<T: Item>(
        &mut self,
        items: &mut Vec<T>,
        around: &Binding,
        element: &dyn Fn(usize) -> Element,
    ) -> (Vec<Origin>, bool) {
        let mut origins = Vec::new();
        let mut is_repeated = false;
        for (item, mut written) in std::mem::take(items).into_iter().enumerate() {
            let clause = written.replace_clause("");
            is_repeated |= !clause.is_empty();
            self.at = element(items.len());
            let bindings = self.evaluator.bindings(&clause, around);
            let bindings = bindings.map_err(|cause| self.blame(&clause, 0..clause.len(), cause));
            let Ok(bindings) = bindings else {
                let binding = around.clone();
                origins.push(Origin { item, binding });
                items.push(self.without_faults(written, items.len(), around));
                continue;
            };
            for (k, binding) in bindings.into_iter().enumerate() {
                if k > 0 && self.evaluator.is_exhausted() {
                    break;
                }
                self.at = element(items.len());
                let instance =
                    self.instance(written.clone(), !clause.is_empty(), items.len(), &binding);
                items.push(instance);
                origins.push(Origin { item, binding });
            }
        }
        (origins, is_repeated)
    }

    /// `item` has had its clause taken, if it `is_repeated`.
    fn instance<T: Item>(
        &mut self,
        mut item: T,
        is_repeated: bool,
        index: usize,
        binding: &Binding,
    ) -> T {
        for (role, text) in item.texts() {
            if role != Role::Prose || is_repeated {
                self.fill(text, role, binding);
            }
        }
        T::inside(index, &mut Unfolding(self, &mut item, binding));
        item
    }

    /// Its indices are unbound, which would only repeat the fault of its clause.
    fn without_faults<T: Item>(&mut self, item: T, index: usize, around: &Binding) -> T {
        let faults = self.origins.faults.len();
        let instance = self.instance(item, false, index, around);
        self.origins.faults.truncate(faults);
        instance
    }

    fn fill(&mut self, text: &mut String, role: Role, binding: &Binding) {
        if !binding.0.is_empty()
            && let Err(cause) = self.evaluator.charge(0, text.len() + OVERHEAD)
        {
            return self.blame(text, 0..text.len(), cause);
        }
        match self.evaluator.fill(text, role, binding) {
            Ok(filled) => *text = filled,
            Err(mistake) => self.blame(text, mistake.span, mistake.message),
        }
    }

    /// The value of a formula, which is then taken away.
    fn solve<T>(
        &mut self,
        formula: &mut Option<String>,
        binding: &Binding,
        convert: impl FnOnce(Value) -> Result<T, String>,
    ) -> Option<T> {
        let text = formula.as_ref()?;
        let value = self.evaluator.value(text, binding).and_then(convert);
        let value = value.map_err(|cause| self.blame(text, 0..text.len(), cause));
        formula.take_if(|_| value.is_ok());
        value.ok()
    }

    fn blame(&mut self, text: &str, span: Range<usize>, cause: String) {
        /// A fault shows in every member, and these are plenty to count.
        const MOST: usize = 20_000;
        let mut fault = Problem::error(self.at, format!("{}: {cause}", quoted(text)));
        fault.culprit = Some((text.to_owned(), span));
        if self.evaluator.is_exhausted() {
            self.fatal.get_or_insert(fault);
        } else if self.origins.faults.len() < MOST {
            self.origins.faults.push(fault);
        }
    }
}

/// The inside of an instance, or of the project, under its binding.
struct Unfolding<'a, P>(&'a mut Unfolder, &'a mut P, &'a Binding);

impl<P> Walk<P> for Unfolding<'_, P> {
    fn list<T: Item>(&mut self, field: Field<P, Vec<T>>, element: impl Fn(usize) -> Element) {
        let Self(unfolder, whole, binding) = self;
        let (origins, is_repeated) = unfolder.expand(field(whole), binding, &element);
        if is_repeated {
            unfolder.origins.note(element(0), origins);
        }
    }

    fn condition(&mut self, field: Field<P, String>, element: Element) {
        let Self(unfolder, whole, binding) = self;
        unfolder.at = element;
        unfolder.fill(field(whole), Role::Expression, binding);
    }

    fn formulas(&mut self, field: Field<P, Variable>) {
        let Self(unfolder, whole, binding) = self;
        let variable = field(whole);
        let [low, high, initial] = &mut variable.formulas;
        if let Some((least, most)) = &mut variable.range {
            for (end, formula) in [(least, low), (most, high)] {
                let value = unfolder.solve(formula, binding, Value::number);
                *end = value.unwrap_or(*end);
            }
        }
        let first = unfolder.solve(initial, binding, |value| match value {
            Value::Truth(truth) => Ok(Initial::Truth(truth)),
            other => other.number().map(Initial::Number),
        });
        variable.initial = first.unwrap_or(variable.initial);
    }
}
