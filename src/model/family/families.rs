//! What an editor of the unfolding needs to know of the project as it is written.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Origins;
use super::axis::Axis;
use super::clause::Clause;
use super::item::Item;
use super::role::{Role, is_plain};
use super::unfold::{Unfolder, unfold};
use super::value::{Binding, Evaluator, Value};
use super::words::{holes, replaced, shape, with_hole, words};
use crate::model::names::quoted;
use crate::model::project::MAX_COMPONENTS;
use crate::model::{Component, Element, Project, Transition};

#[derive(Debug)]
pub(crate) struct Families {
    pub written: Project,
    pub origins: Origins,
    /// The components of each family, by their places in the unfolding.
    pub(super) members: Vec<Range<usize>>,
    /// Each name with holes, as an item of a list, and the names that it stands for.
    series: IndexMap<String, Vec<String>>,
    /// The names of all series.
    pub(super) member_names: FxHashSet<String>,
    /// The labels of the unfolding.
    pub(super) labels: FxHashSet<String>,
}

impl PartialEq for Families {
    fn eq(&self, other: &Self) -> bool {
        self.written == other.written
    }
}

impl Families {
    /// With the unfolding.
    pub fn of(written: Project) -> (Self, Project) {
        let (flat, origins) = unfold(&written);
        let labels = flat.components.iter().flat_map(Component::labels);
        let mut families = Self {
            written,
            members: origins.families().collect(),
            origins,
            series: IndexMap::new(),
            member_names: FxHashSet::default(),
            labels: labels.cloned().collect(),
        };
        families.series = families.find_series();
        families.member_names = families.series.values().flatten().cloned().collect();
        (families, flat)
    }

    fn find_series(&self) -> IndexMap<String, Vec<String>> {
        let mut unfolder = Unfolder::new(self.evaluator());
        let mut series = IndexMap::new();
        let mut note = |name: &str, clause: &str, known: Option<&FxHashSet<String>>| {
            let item = format!("{name} for {clause}");
            if is_plain(name, Role::Name) || clause.is_empty() || series.contains_key(&item) {
                return true;
            }
            let names = unfolder.all_of(&item);
            let is_real =
                |name: &String| known.map_or(!name.contains('{'), |all| all.contains(name));
            let are_real = !names.is_empty() && names.iter().all(is_real);
            series.extend(are_real.then_some((item, names)));
            are_real
        };
        for named in &self.written.definitions {
            note(&named.name, &named.each, None);
        }
        for family in &self.written.components {
            note(&family.name, &family.each, None);
            for Transition { on, each, .. } in &family.transitions {
                if !note(on, &family.each, Some(&self.labels)) || family.each.is_empty() {
                    note(on, &Clause::nest(&family.each, each), Some(&self.labels));
                }
            }
        }
        series
    }

    /// It has done no work yet.
    pub(super) fn evaluator(&self) -> Evaluator {
        Evaluator::with(self.origins.constants.clone())
    }

    /// The components of the family that component `c` is a member of.
    pub fn members(&self, c: usize) -> Option<Range<usize>> {
        self.members.iter().find(|all| all.contains(&c)).cloned()
    }

    pub fn all(&self) -> impl Iterator<Item = Range<usize>> {
        self.members.iter().cloned()
    }

    /// The place of an element of the unfolding in its list as written.
    pub fn place(&self, element: Element) -> usize {
        let mut written = self.origins.written(element).0;
        written.index_mut().map_or(0, |index| *index)
    }

    /// Component `c` as it is written.
    pub fn template(&self, c: usize) -> &Component {
        &self.written.components[self.place(Element::Component(c))]
    }

    /// The indices around an element of the unfolding.
    pub fn binding(&self, element: Element) -> Binding {
        self.origins.written(element).1.cloned().unwrap_or_default()
    }

    pub(super) fn axis(&self, c: usize) -> Option<Axis> {
        Axis::of(&self.template(c).each, &self.evaluator())
    }

    pub fn constant(&self, name: &str) -> Option<&Value> {
        self.origins.constants.get(name)
    }

    /// An expression as it would be unfolded at `element`.
    pub fn fill(&self, text: &str, element: Element) -> Result<String, String> {
        let filled = self
            .evaluator()
            .fill(text, Role::Expression, &self.binding(element));
        filled.map_err(|mistake| mistake.message)
    }

    /// What is wrong with a clause that stands in no other.
    pub fn clause_problem(&self, clause: &str) -> Option<String> {
        self.evaluator().bindings(clause, &Binding::default()).err()
    }

    /// Why the project, with other constants or clauses, could no longer be shown whole.
    pub fn loss_in(&self, changed: &Project) -> Option<String> {
        let (flat, origins) = unfold(changed);
        if flat.components.len() > MAX_COMPONENTS {
            return Some(format!(
                "there would be more components than the limit of {MAX_COMPONENTS}"
            ));
        }
        if !self.origins.faults.is_empty() {
            return None;
        }
        let place =
            |members: Range<usize>| Some(origins.of(Element::Component(members.start))?.item);
        let kept: FxHashSet<usize> = origins.families().filter_map(place).collect();
        let mut firsts = self.all().map(|members| members.start);
        let emptied = firsts.find(|&c| !kept.contains(&self.place(Element::Component(c))));
        let fault = origins.faults.first().map(|fault| fault.message.clone());
        let emptied = emptied.map(|c| quoted(&self.template(c).name));
        fault.or(emptied.map(|family| format!("{family} would have no members")))
    }

    /// The names that differ from `name` only in their holes, with itself; none if it has no hole.
    pub fn kin(&self, name: &str) -> impl Iterator<Item = &String> {
        let shape_of = |item: &str| words(item).next().map(|word| shape(&item[word]));
        let mut all = self.series.iter();
        let own = all.find(|(_, names)| names.iter().any(|own| own == name));
        let own = own.and_then(|(item, _)| shape_of(item));
        let alike = (self.series.iter()).filter(move |(item, _)| shape_of(item) == own);
        alike.flat_map(|(_, names)| names)
    }

    /// Where a list as written has all the names of a series, one item with a clause stands for them.
    pub fn gather_names(&self, list: &mut Vec<String>) {
        let listed: FxHashSet<String> = list.iter().cloned().collect();
        let mut gathered = FxHashSet::default();
        for (item, names) in &self.series {
            let are_listed = names.iter().all(|name| listed.contains(name));
            if are_listed && !names.iter().all(|name| gathered.contains(name)) {
                gathered.extend(names);
                list.push(item.clone());
            }
        }
        list.retain(|name| !gathered.contains(name));
    }

    /// The ways to write a label of component `c`, each with a title; `None` if it is no member.
    pub fn label_choices(&self, c: usize, label: &str) -> Option<Vec<(&'static str, String)>> {
        let (axis, family) = (self.members(c).and(self.axis(c))?, self.template(c));
        let is_number = matches!(axis.values.first()?, Value::Number(_));
        let with = |hole: String| match holes(label).next() {
            Some(span) => replaced(label, [(span, hole)]),
            None => with_hole(label, &hole, is_number),
        };
        let shared = shape(label).replace("_{}", "").replace("{}", "");
        let mut choices = vec![
            ("Each member's own", with(axis.along(0))),
            ("Shared by all", shared),
        ];
        if axis.ends.is_some() {
            let is_ring = family.labels().any(|label| label.contains('%'));
            for (title, by) in [("The next one's", 1), ("The previous one's", -1)] {
                let round = axis.round(by).filter(|_| is_ring);
                choices.push((title, with(round.unwrap_or_else(|| axis.along(by)))));
            }
        }
        choices.retain(|(_, written)| !written.is_empty());
        Some(choices)
    }

    /// The first member of the family that is called so, whatever its holes hold.
    pub fn first_of(&self, name: &str) -> Option<usize> {
        let mut firsts = self.all().map(|members| members.start);
        firsts.find(|&c| shape(&self.template(c).name) == shape(name))
    }

    /// What an item that stands in no other stands for.
    pub fn instances<T: Item>(&self, item: &T) -> Vec<T> {
        Unfolder::new(self.evaluator()).all_of(item)
    }
}
