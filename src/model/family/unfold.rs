//! From a project to its unfolding.
//!
//! It never fails, so that a half-finished family can be opened and mended: a text that cannot be
//! filled stays as it is written, and an item whose clause has no value stands once.

use std::ops::Range;

use super::item::{Item, Unfold};
use super::origins::{Origin, Origins};
use super::role::Role;
use super::value::{Binding, Evaluator, Value};
use crate::model::names::quoted;
use crate::model::{Element, PriorityList, Problem, Project, Severity};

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
        let (mut flat, none) = (written.clone(), &Binding::default());
        self.list(&mut flat.definitions, none, Element::Definition);
        self.list(&mut flat.components, none, Element::Component);
        self.at = Element::InitialWhen;
        self.fill(&mut flat.initial_when, Role::Expression, none);
        self.at = Element::FinalWhen;
        self.fill(&mut flat.final_when, Role::Expression, none);
        self.list(&mut flat.hosts, none, Element::Host);
        self.list(&mut flat.informs, none, Element::Arrow);
        for (rules, list) in [
            (&mut flat.priorities, PriorityList::Given),
            (&mut flat.forbidden, PriorityList::Forbidden),
            (&mut flat.rules, PriorityList::Rules),
        ] {
            self.list(rules, none, |index| Element::Priority { list, index });
        }
        self.list(&mut flat.risks, none, Element::Risk);
        self.list(&mut flat.uncontrollable, none, Element::Uncontrollable);
        self.list(&mut flat.keep_alive, none, Element::KeepAlive);
        self.list(&mut flat.waits, none, Element::Wait);
        self.list(&mut flat.about, none, Element::About);
        // Geometry cannot be at fault.
        let faults = self.origins.faults.len();
        self.list(&mut flat.layout.groups, none, |_| Element::Project);
        self.origins.faults.truncate(faults);
        flat
    }

    pub fn instances<T: Item>(&mut self, items: &[T], around: &Binding) -> (Vec<T>, Vec<Origin>) {
        let mut instances = items.to_vec();
        let (origins, _) = self.expand(&mut instances, around, &|_| Element::Project);
        (instances, origins)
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
                items.push(self.instance(
                    written.clone(),
                    !clause.is_empty(),
                    items.len(),
                    &binding,
                ));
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
        item.unfold_inside(index, binding, self);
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

    fn blame(&mut self, text: &str, span: Range<usize>, cause: String) {
        /// A fault shows in every member, and these are plenty to count.
        const MOST: usize = 20_000;
        let fault = Problem {
            severity: Severity::Error,
            element: self.at,
            message: format!("{}: {cause}", quoted(text)),
            culprit: Some((text.to_owned(), span)),
        };
        if self.evaluator.is_exhausted() {
            self.fatal.get_or_insert(fault);
        } else if self.origins.faults.len() < MOST {
            self.origins.faults.push(fault);
        }
    }
}

impl Unfold for Unfolder {
    fn list<T: Item>(
        &mut self,
        items: &mut Vec<T>,
        around: &Binding,
        element: impl Fn(usize) -> Element,
    ) {
        let (origins, is_repeated) = self.expand(items, around, &element);
        if is_repeated {
            self.origins.note(element(0), origins);
        }
    }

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
}
