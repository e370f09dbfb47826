//! Names for the values of a variable.
//!
//! A project has no type for that. An enumeration is a run of definitions that count through a variable's range, such
//! as `low` is 0, `mid` is 1, `high` is 2. It names the values of a variable that is given one of them, or is tested
//! for being equal to one; and of every variable that is given that variable, or tested against it.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Atom, Bounds, Comparison, Edge, Expr, Named, System, Term, Value, VariableId};

impl System {
    /// `listed` has the definitions in the project's order.
    pub(super) fn name_values(&mut self, listed: &[Option<Arc<Named<Atom>>>]) {
        let mut places = FxHashMap::default();
        let mut numbers = Vec::new();
        for (place, named) in listed.iter().enumerate() {
            places.extend(named.as_ref().map(|named| (Arc::as_ptr(named), place)));
            numbers.push(named.as_ref().and_then(|named| match named.expr {
                Expr::Number(value) => Some(value),
                _ => None,
            }));
        }
        if numbers.iter().all(Option::is_none) {
            return;
        }
        let mut alike = UnionFind::new(self.variables.len());
        let mut uses = Vec::new();
        for (variable, value) in self.equated() {
            let range = self.variables[variable].range;
            match value {
                &Expr::Atom(Atom::Variable(other)) if self.variables[other].range == range => {
                    alike.union(variable.index(), other.index());
                }
                Expr::Named(named) => {
                    uses.extend(range.map(|range| (places[&Arc::as_ptr(named)], variable, range)))
                }
                _ => {}
            }
        }
        uses.sort_unstable_by_key(|&(place, variable, _)| (place, variable));
        let run_around = |place: usize, range: Bounds| {
            let value = numbers[place].filter(|&value| range.contains(value))?;
            let first = place.checked_sub(usize::try_from(value - range.low).ok()?)?;
            let run = first..=first + usize::try_from(range.high - range.low).ok()?;
            let counts = numbers
                .get(run.clone())?
                .iter()
                .copied()
                .eq((range.low..=range.high).map(Some));
            counts.then(|| listed[run].iter().flatten().cloned().map(Term).collect())
        };
        let mut runs = FxHashMap::<usize, Arc<[Term]>>::default();
        for (place, variable, range) in uses {
            let class = alike.find_mut(variable.index());
            if !runs.contains_key(&class) {
                runs.extend(run_around(place, range).map(|run| (class, run)));
            }
        }
        for (id, variable) in self.variables.iter_mut_enumerated() {
            variable.values = runs
                .get(&alike.find_mut(id.index()))
                .cloned()
                .unwrap_or_default();
        }
    }

    /// Each variable with all that it is given, or is tested for being equal to.
    fn equated(&self) -> Vec<(VariableId, &Expr<Atom>)> {
        let edges = self
            .components
            .iter()
            .flat_map(|component| &component.edges);
        let mut pending = Vec::from_iter(edges.clone().flat_map(Edge::expressions));
        pending.extend(self.risks.iter().map(|risk| &risk.when));
        pending.extend(self.finality.iter().chain([&self.initial_when]));
        pending.extend(self.definitions.iter().map(|term| &term.expr));
        let mut pairs = Vec::new();
        while let Some(expr) = pending.pop() {
            pending.extend(expr.operands());
            if let Expr::Compare(Comparison::Equal | Comparison::Unequal, left, right) = expr {
                for (one, other) in [(left, right), (right, left)] {
                    if let Expr::Atom(Atom::Variable(variable)) = **one {
                        pairs.push((variable, &**other));
                    }
                }
            }
        }
        for (variable, value) in edges.flat_map(|edge| &edge.update) {
            if let Value::Of(expr) = value {
                pairs.push((*variable, expr));
            }
        }
        let mut next = 0;
        while let Some(&(variable, expr)) = pairs.get(next) {
            if let Expr::Choice(parts) = expr {
                pairs.extend(parts[1..].iter().map(|arm| (variable, arm)));
            }
            next += 1;
        }
        pairs
    }

    /// The definition that names a value of a variable.
    pub(crate) fn value_name(&self, variable: VariableId, value: i64) -> Option<&Term> {
        let variable = &self.variables[variable];
        let index = usize::try_from(value.checked_sub(variable.range?.low)?).ok()?;
        variable.values.get(index)
    }

    /// A value that a variable holds, by its name if it has one.
    pub(crate) fn literal(&self, variable: VariableId, value: i64) -> Expr<Atom> {
        match self.value_name(variable, value) {
            Some(term) => Expr::Named(term.0.clone()),
            None if self.variables[variable].range.is_some() => Expr::Number(value),
            None => Expr::Constant(value != 0),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Project, System};

    /// How the values of `gear` and `copy` are shown, in a component with this transition.
    fn shown(definitions: &str, transition: &str) -> String {
        let definitions = definitions
            .split(' ')
            .map(|pair| pair.split_once('=').unwrap());
        let definitions = String::from_iter(
            definitions.map(|(name, is)| format!("(name: {name:?}, is: {is:?}),")),
        );
        let text = format!(
            r#"(version: 2, name: "", definitions: [{definitions}], components: [(name: "Box", locations: ["on"], initial: "on",
               variables: [(name: "gear", range: (1, 3), initial: 1), (name: "copy", range: (1, 3), initial: 1)],
               transitions: [(from: "on", on: "go", to: "on", {transition})])])"#
        );
        let system = System::new(&Project::from_ron(&text).unwrap()).unwrap();
        let values = system
            .variables
            .indices()
            .flat_map(|id| (1..=3).map(move |value| (id, value)));
        Vec::from_iter(values.map(|(id, value)| system.spell_value(id, value))).join(" ")
    }

    #[test]
    fn a_run_of_definitions_names_the_values_of_the_variables_that_use_it() {
        let gears = "a=1 b=2 c=3 low=1 mid=2 high=3 MOST=3";
        for (transition, expected) in [
            (r#"guard: "high != gear""#, "low mid high 1 2 3"),
            (
                r#"update: {"gear": "copy > 1 ? mid : copy"}"#,
                "low mid high low mid high",
            ),
            (r#"guard: "gear == low & copy == c""#, "low mid high a b c"),
            (r#"guard: "gear < high & copy == MOST""#, "1 2 3 1 2 3"),
        ] {
            assert_eq!(shown(gears, transition), expected, "{transition}");
        }
        assert_eq!(
            shown("low=1 high=3", r#"guard: "gear == low""#),
            "1 2 3 1 2 3"
        );
    }
}
