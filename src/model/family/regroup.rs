//! Taking a member out of its family, and finding the family in components that are alike.

use super::Families;
use super::axis::Axis;
use super::clause::Clause;
use super::item::Item;
use super::role::Role;
use super::unfold::Unfolder;
use super::value::{Binding, Evaluator, Value};
use super::words::{find_tag, joined, map_words, number_in, replaced, words};
use crate::model::names::{is_digits, is_name, quoted};
use crate::model::{Component, Definition, Element, Project};

impl Families {
    /// The project as written, with component `c` of its unfolding `flat` standing by itself.
    pub fn take_out(&self, flat: &Project, c: usize) -> Option<Project> {
        let (members, mut written) = (self.members(c)?, self.written.clone());
        let place = self.place(Element::Component(c));
        let (binding, none) = (self.binding(Element::Component(c)), Binding::default());
        let each = &mut written.components[place].each;
        *each = Clause::without(each, &[&binding], &none, &self.evaluator());
        written
            .components
            .insert(place + 1, flat.components[c].clone());
        if members.len() == 1 {
            written.components.remove(place);
        }
        Some(written)
    }
}

impl Project {
    /// A name for a new constant.
    pub(crate) fn free_constant(&self) -> String {
        let variables = self.components.iter().flat_map(|c| &c.variables);
        let mut taken = Vec::from_iter(variables.map(|variable| &variable.name));
        taken.extend(self.definitions.iter().map(|named| &named.name));
        let numbered = (2..).map(|n| format!("N{n}"));
        let mut names = ["N", "M", "K"]
            .map(String::from)
            .into_iter()
            .chain(numbered);
        names
            .find(|name| !taken.contains(&name))
            .unwrap_or_default()
    }

    /// The family of which `copies` are the members, for this project as it is written. It may
    /// define a constant for their number. The error says how they differ.
    pub(crate) fn family_of(&mut self, copies: &[&Component]) -> Result<Component, String> {
        let names: Vec<&str> = copies.iter().map(|copy| copy.name.as_str()).collect();
        let axis = self.axis_of(&names);
        let evaluator = Evaluator::of(&self.definitions);
        let outlines: Vec<_> = copies.iter().map(|copy| outline(copy)).collect();
        if let Some(odd) = outlines
            .iter()
            .position(|(frame, _)| *frame != outlines[0].0)
        {
            let [first, odd] = [0, odd].map(|k| quoted(names[k]));
            return Err(format!("{first} and {odd} differ in more than their names"));
        }
        let mut holes = vec![axis.along(0)];
        if axis.ends.is_some() {
            holes.extend([1, -1].map(|by| axis.along(by)));
            holes.extend([1, -1].into_iter().filter_map(|by| axis.round(by)));
        }
        let bindings = Vec::from_iter(axis.values.iter().map(|value| axis.binding(value)));
        let fill = |word: &str, binding| evaluator.fill(word, Role::Name, binding).ok();
        // Words that follow no rule are listed, member by member.
        let mut columns: Vec<Vec<&str>> = Vec::new();
        let mut templates = Vec::new();
        for k in 0..outlines[0].1.len() {
            let column = Vec::from_iter(outlines.iter().map(|(_, words)| &*words[k]));
            let fits = |word: &String| {
                let mut members = bindings.iter().zip(&column);
                members.all(|(binding, own)| fill(word, binding).as_deref() == Some(own))
            };
            let with = |hole: &String| {
                let span = find_tag(column[0], &fill(hole, &bindings[0])?)?;
                Some(replaced(column[0], [(span, hole.clone())]))
            };
            let mut choices = [column[0].to_owned()]
                .into_iter()
                .chain(holes.iter().filter_map(with));
            templates.push(choices.find(fits).unwrap_or_else(|| {
                let known = columns.iter().position(|other| *other == column);
                columns.extend(known.is_none().then(|| column.clone()));
                format!("{{x{}}}", known.map_or(columns.len(), |at| at + 1))
            }));
        }
        let mut family = copies[0].clone();
        let mut templates = templates.into_iter();
        family.visit(&mut |_, text| *text = map_words(text, |_| templates.next()));
        family.each = clause(&axis, &columns);
        let members = Unfolder::new(evaluator).all_of(&family);
        match members.iter().eq(copies.iter().copied()) {
            true => Ok(family),
            false => Err("a name in them would be taken for a constant or a keyword".to_owned()),
        }
    }

    /// Consecutive numbers are a range; anything else is a list of what tells the names apart.
    fn axis_of(&mut self, names: &[&str]) -> Axis {
        let numbers: Option<Vec<i64>> = names.iter().map(|name| Some(number_in(name)?.0)).collect();
        let Some(numbers) = numbers.filter(|all| all.windows(2).all(|pair| pair[1] == pair[0] + 1))
        else {
            let is_start = |&at: &usize| {
                let (stem, own) = names[0].split_at(at);
                (stem.ends_with('_')
                    || !own.starts_with(char::is_lowercase) && !stem.ends_with(char::is_numeric))
                    && names
                        .iter()
                        .all(|name| name.strip_prefix(stem).is_some_and(is_name))
            };
            let stem = names[0]
                .char_indices()
                .map(|(at, _)| at)
                .rfind(is_start)
                .unwrap_or(0);
            let value = |own: &str| match number_in(own) {
                Some((number, _)) if is_digits(own) => Value::Number(number),
                _ => Value::Name(own.into()),
            };
            return Axis {
                index: "name".to_owned(),
                ends: None,
                values: names.iter().map(|name| value(&name[stem..])).collect(),
            };
        };
        // Families of one size most likely grow together.
        let count = names.len().to_string();
        let is_size = |named: &&Definition| {
            let mut clauses = self.components.iter().map(|c| &c.each);
            named.is == count
                && clauses.any(|each| words(each).any(|word| each[word] == named.name))
        };
        let size = match self.definitions.iter().find(is_size) {
            Some(named) => named.name.clone(),
            None => {
                let name = self.free_constant();
                self.definitions.push(Definition::new(&name, count));
                name
            }
        };
        Axis::numbered(numbers[0], &size, names.len())
    }
}

/// The component with every word blanked, and those words.
fn outline(component: &Component) -> (Component, Vec<String>) {
    let (mut frame, mut all) = (component.clone(), Vec::new());
    frame.visit(&mut |_, text| {
        *text = map_words(text, |word| {
            all.push(word.to_owned());
            Some("_".to_owned())
        });
    });
    (frame, all)
}

fn clause(axis: &Axis, columns: &[Vec<&str>]) -> String {
    if columns.is_empty() {
        return format!("{} in {}", axis.index, axis.source(0, 0));
    }
    let indices: String = (1..=columns.len()).map(|k| format!(", x{k}")).collect();
    let rows = axis.values.iter().enumerate().map(|(row, value)| {
        let cells = columns.iter().map(|column| column[row]);
        format!("({value}, {})", joined(cells, ", "))
    });
    format!("({}{indices}) in [{}]", axis.index, joined(rows, ", "))
}
