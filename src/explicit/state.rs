//! One state of a system.

use crate::model::{Atom, ComponentId, Expr, LocationId, System, VariableId};

/// Where each component is, and what each variable holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct State {
    /// Locations from the front and variables from the back, in one allocation.
    cells: Box<[u16]>,
}

impl State {
    pub fn initial(system: &System) -> Self {
        let locations = system
            .components
            .iter()
            .map(|component| component.initial.raw());
        let values = system
            .variables
            .iter()
            .rev()
            .map(|variable| u16::from(variable.initial));
        Self {
            cells: locations.chain(values).collect(),
        }
    }

    pub fn location(&self, component: ComponentId) -> LocationId {
        LocationId::from_raw(self.cells[component.index()])
    }

    pub fn set_location(&mut self, component: ComponentId, location: LocationId) {
        self.cells[component.index()] = location.raw();
    }

    pub fn value(&self, variable: VariableId) -> bool {
        self.cells[self.cells.len() - 1 - variable.index()] != 0
    }

    pub fn set_value(&mut self, variable: VariableId, value: bool) {
        self.cells[self.cells.len() - 1 - variable.index()] = value.into();
    }

    pub fn is_true(&self, atom: Atom) -> bool {
        match atom {
            Atom::At(component, location) => self.location(component) == location,
            Atom::Variable(variable) => self.value(variable),
        }
    }

    pub fn satisfies(&self, expr: &Expr<Atom>) -> bool {
        expr.holds(&|&atom| self.is_true(atom))
    }

    /// Are these components at these locations?
    pub fn is_at(&self, places: &[(ComponentId, LocationId)]) -> bool {
        places
            .iter()
            .all(|&(component, location)| self.location(component) == location)
    }
}
