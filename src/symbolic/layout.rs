//! Which bit of a state holds what.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::bdd::Bit;
use super::implied::Implied;
use crate::explicit::State;
use crate::model::{Atom, Bounds, ComponentId, Edge, LocationId, System, VariableId};

/// A part of a state that is held as one binary number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Field {
    Location(ComponentId),
    Variable(VariableId),
}

impl Field {
    pub fn of(atom: Atom) -> Self {
        match atom {
            Atom::At(component, _) => Self::Location(component),
            Atom::Variable(variable) => Self::Variable(variable),
        }
    }

    /// The component's location, and then its variables.
    pub fn all_of(system: &System, component: ComponentId) -> impl Iterator<Item = Self> {
        let variables = system.components[component].variables.iter();
        std::iter::once(Self::Location(component)).chain(variables.map(|&v| Self::Variable(v)))
    }

    /// Those that a transition of this component can change.
    pub fn written_by(owner: ComponentId, edge: &Edge) -> impl Iterator<Item = Self> {
        let moves = (edge.from != edge.to).then_some(Self::Location(owner));
        let updated = edge.update.iter().map(|&(v, _)| Self::Variable(v));
        updated.chain(moves)
    }

    pub fn owner(self, system: &System) -> ComponentId {
        match self {
            Self::Location(component) => component,
            Self::Variable(variable) => system.variables[variable].owner,
        }
    }

    /// A location counts as its index.
    pub fn bounds(self, system: &System) -> Bounds {
        match self {
            Self::Location(component) => Bounds {
                low: 0,
                high: system.components[component].locations.len() as i64 - 1,
            },
            Self::Variable(variable) => system.variables[variable].bounds(),
        }
    }

    pub fn value(self, state: &State) -> i64 {
        match self {
            Self::Location(component) => state.location(component).raw().into(),
            Self::Variable(variable) => state.value(variable),
        }
    }
}

/// An order of the fields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Arrangement {
    /// From the top down. The fields of one block are interleaved, digit by digit.
    pub blocks: Vec<Vec<Field>>,
    /// Whether each part lies above all that it only reads.
    pub is_layered: bool,
    /// The components whose locations are left out.
    pub implied: Arc<Implied>,
}

/// A binary digit of a field's value, counted from the low end of its range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meaning {
    pub field: Field,
    pub digit: u32,
    low: i64,
}

#[derive(Clone, Debug)]
struct Place {
    bounds: Bounds,
    bits: Vec<Bit>,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub meanings: Vec<Meaning>,
    pub is_layered: bool,
    pub implied: Arc<Implied>,
    locations: IndexVec<ComponentId, Place>,
    variables: IndexVec<VariableId, Place>,
    component_bits: IndexVec<ComponentId, Vec<Bit>>,
}

impl Layout {
    /// Every field with more than one value must be in the arrangement, unless it is implied.
    pub fn new(system: &System, arrangement: &Arrangement) -> Self {
        let place = |field: Field| Place {
            bounds: field.bounds(system),
            bits: Vec::new(),
        };
        let components = system.components.indices().map(Field::Location);
        let variables = system.variables.indices().map(Field::Variable);
        let mut layout = Self {
            meanings: Vec::new(),
            is_layered: arrangement.is_layered,
            implied: Arc::clone(&arrangement.implied),
            locations: components.map(place).collect(),
            variables: variables.map(place).collect(),
            component_bits: index_vec![Vec::new(); system.components.len()],
        };
        for block in &arrangement.blocks {
            let width = |field: &Field| field.bounds(system).width();
            for digit in (0..block.iter().map(width).max().unwrap_or(0)).rev() {
                for &field in block.iter().filter(|field| digit < width(field)) {
                    layout.push(system, field, digit as u32);
                }
            }
        }
        layout
    }

    fn push(&mut self, system: &System, field: Field, digit: u32) {
        let place = match field {
            Field::Location(component) => &mut self.locations[component],
            Field::Variable(variable) => &mut self.variables[variable],
        };
        place.bits.push(self.meanings.len());
        self.component_bits[field.owner(system)].push(self.meanings.len());
        self.meanings.push(Meaning {
            field,
            digit,
            low: place.bounds.low,
        });
    }

    fn place(&self, field: Field) -> &Place {
        match field {
            Field::Location(component) => &self.locations[component],
            Field::Variable(variable) => &self.variables[variable],
        }
    }

    /// In ascending order, which has the most significant first.
    pub fn bits(&self, field: Field) -> &[Bit] {
        &self.place(field).bits
    }

    pub fn bounds(&self, field: Field) -> Bounds {
        self.place(field).bounds
    }

    /// In ascending order. They need not lie together.
    pub fn component_bits(&self, component: ComponentId) -> &[Bit] {
        &self.component_bits[component]
    }

    /// The state's values must be in range.
    pub fn value(&self, state: &State, bit: Bit) -> bool {
        let Meaning { field, digit, low } = self.meanings[bit];
        (field.value(state) - low) >> digit & 1 == 1
    }

    /// Overwrites `state` with the one that has these bits.
    pub fn decode(&self, bits: &[bool], mut state: State) -> State {
        let number = |place: &Place| {
            let digits = place.bits.iter().map(|&bit| i64::from(bits[bit]));
            place.bounds.low + digits.fold(0, |number, digit| 2 * number + digit)
        };
        for (component, place) in self.locations.iter_enumerated() {
            state.set_location(component, LocationId::new(number(place) as usize));
        }
        for (variable, place) in self.variables.iter_enumerated() {
            state.set_value(variable, number(place));
        }
        self.implied.complete(&mut state);
        state
    }
}
