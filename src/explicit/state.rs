//! One state of a system.

use crate::model::{Atom, ComponentId, Expr, Initial, LocationId, Start, System, VariableId};

/// Where each component is, and what each variable holds. A truth value is 0 or 1. Only the state
/// that ends a run can hold a value outside its variable's range.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct State {
    locations: Box<[LocationId]>,
    values: Box<[i64]>,
}

impl From<Start> for State {
    fn from((locations, values): Start) -> Self {
        Self { locations, values }
    }
}

/// Every start, with a `None` for each step of the search that finds none.
pub(crate) fn starts(system: &System) -> impl Iterator<Item = Option<State>> {
    system.starts().map(|start| start.map(State::from))
}

impl State {
    /// The first start, if validation has found it. `symbolic::first_start` searches on.
    pub fn known_start(system: &System) -> Option<Self> {
        system.known_start.clone().map(Self::from)
    }

    /// A state to be filled in. It need not be a start.
    pub fn blank(system: &System) -> Self {
        system.starts().candidate().into()
    }

    #[cfg(test)]
    pub fn initial(system: &System) -> Self {
        Self::known_start(system).unwrap()
    }

    pub fn location(&self, component: ComponentId) -> LocationId {
        self.locations[component.index()]
    }

    pub fn set_location(&mut self, component: ComponentId, location: LocationId) {
        self.locations[component.index()] = location;
    }

    pub fn value(&self, variable: VariableId) -> i64 {
        self.values[variable.index()]
    }

    pub fn set_value(&mut self, variable: VariableId, value: i64) {
        self.values[variable.index()] = value;
    }

    pub fn evaluate(&self, expr: &Expr<Atom>) -> i64 {
        expr.value(&|&atom| match atom {
            Atom::At(component, location) => (self.location(component) == location).into(),
            Atom::Variable(variable) => self.value(variable),
        })
    }

    pub fn satisfies(&self, expr: &Expr<Atom>) -> bool {
        match expr {
            Expr::Constant(value) => *value,
            _ => self.evaluate(expr) != 0,
        }
    }

    /// Are these components at these locations?
    pub fn is_at(&self, places: &[(ComponentId, LocationId)]) -> bool {
        places
            .iter()
            .all(|&(component, location)| self.location(component) == location)
    }

    pub fn is_start(&self, system: &System) -> bool {
        let mut components = system.components.iter_enumerated();
        let mut variables = system.variables.iter().zip(&self.values);
        components.all(|(id, component)| component.initial.contains(&self.location(id)))
            && variables.all(|(variable, &value)| match variable.initial {
                Initial::Truth(initial) => value == i64::from(initial),
                Initial::Number(initial) => value == initial,
                Initial::Any => variable.bounds().contains(value),
            })
            && self.satisfies(&system.initial_when)
    }

    pub fn is_final(&self, system: &System) -> bool {
        (system.finality.as_ref()).is_some_and(|finality| self.satisfies(finality))
    }

    /// The first variable that holds a value outside its range.
    pub fn out_of_range(&self, system: &System) -> Option<VariableId> {
        let mut variables = system.variables.indices();
        variables.find(|&v| !system.variables[v].bounds().contains(self.value(v)))
    }

    /// Do the two states agree on all that belongs to this component?
    pub fn agrees_on(&self, other: &Self, component: ComponentId, system: &System) -> bool {
        let mut variables = system.components[component].variables.iter();
        self.location(component) == other.location(component)
            && variables.all(|&v| self.value(v) == other.value(v))
    }
}
