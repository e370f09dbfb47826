//! Families: an item of a list that has a `for` clause stands for one item for each binding of the
//! clause, with the holes `{…}` in its texts filled.
//!
//! A project means its unfolding, which is a project without families, so nothing below this room
//! knows of them.
//!
//! | File | Job |
//! |---|---|
//! | `role`, `value`, `clause`, `text` | The language: constant expressions, `for` clauses, and texts with holes |
//! | `item` | Where the items of a project keep their clauses and texts |
//! | `unfold` | From a project to its unfolding |
//! | `origins` | Which item, under which binding, each part of the unfolding came from |
//! | `families`, `axis`, `words` | What an editor asks: members, neighbours, names that differ only in their tags |
//! | `lift`, `generalise` | From a change of the unfolding to a change of the project |
//! | `pattern`, `regroup` | From items that are alike to one with a clause, and back |
//! | `alike` | The patterns of a controller, in words |

mod alike;
mod axis;
mod clause;
mod families;
mod generalise;
mod item;
mod lift;
mod origins;
mod pattern;
mod regroup;
mod role;
#[cfg(test)]
mod tests;
mod text;
mod unfold;
mod value;
mod words;

pub(crate) use self::axis::Axis;
pub(crate) use self::families::Families;
pub(crate) use self::item::Item;
use self::origins::Origins;
pub(crate) use self::pattern::{Pattern, Reach, essence};
pub(crate) use self::role::{Role, has_quantifier};
pub(crate) use self::unfold::unfold;
use self::value::{Binding, Evaluator};
pub(crate) use self::words::{map_words, number_in, shape, with_hole, words};
use super::names::{did_you_mean, quoted};
use super::{Element, InvalidModel, Problem, Project};

impl Project {
    /// The project with every family written out. Its meaning is the same.
    ///
    /// ```
    /// # use giveway::Project;
    /// let project = Project::from_ron(r#"Project(version: 3, name: "Lamps", components: [
    ///     (name: "Lamp{i}", for: "i in 1..3", locations: ["off"], initial: "off", transitions: []),
    /// ])"#)?;
    /// let flat = project.unfold()?;
    /// assert!(project.has_families() && !flat.has_families());
    /// assert!(flat.to_ron().contains("Lamp3"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a clause or a hole has no value, or the unfolding passes the limit. Nothing else is validated.
    pub fn unfold(&self) -> Result<Self, InvalidModel> {
        let (flat, origins) = unfold(self);
        match origins.trace(&flat, origins.faults.clone()) {
            problems if problems.is_empty() => Ok(flat),
            problems => Err(InvalidModel { problems }),
        }
    }

    /// Gives a constant another value, which may be a constant expression. The families stay.
    ///
    /// ```
    /// # use giveway::Project;
    /// let mut project = Project::from_ron(include_str!("../../../tests/saved/version-3-families.ron"))?;
    /// project.set_constant("N", "12")?;
    /// assert!(project.unfold()?.to_ron().contains("Conveyor12"));
    /// assert!(project.set_constant("M", "12").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such constant, or the value is not constant. The project is then unchanged.
    pub fn set_constant(&mut self, name: &str, value: &str) -> Result<(), InvalidModel> {
        let refusal = |element, message| InvalidModel {
            problems: vec![Problem::error(element, message)],
        };
        let old = Evaluator::of(&self.definitions);
        let place = self.definitions.iter().position(|named| named.name == name);
        let Some(place) = place.filter(|_| old.constants.contains_key(name)) else {
            let names = self.definitions.iter().map(|named| named.name.as_str());
            let hint = did_you_mean(name, names.filter(|&n| old.constants.contains_key(n)));
            let message = format!("there is no constant {}{hint}", quoted(name));
            return Err(refusal(Element::Project, message));
        };
        let mut definitions = self.definitions.clone();
        value.trim().clone_into(&mut definitions[place].is);
        if let Err(cause) = Evaluator::of(&definitions).value(value, &Binding::default()) {
            let message = format!("{} cannot be {}: {cause}", quoted(name), quoted(value));
            return Err(refusal(Element::Definition(place), message));
        }
        self.definitions = definitions;
        Ok(())
    }
}
