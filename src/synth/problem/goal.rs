//! What must stay within reach of every state.

use crate::model::{LabelId, System};
use crate::symbolic::{Encoding, Machine, States};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A final state.
    End,
    Fire(LabelId),
}

impl Goal {
    /// Those that the project states.
    pub fn all_of(system: &System) -> Vec<Self> {
        Self::with(system, system.kept_alive())
    }

    /// A final state if the project has any, and these interactions.
    pub fn with(system: &System, alive: impl IntoIterator<Item = LabelId>) -> Vec<Self> {
        let end = system.has_finals().then_some(Self::End);
        end.into_iter()
            .chain(alive.into_iter().map(Self::Fire))
            .collect()
    }

    /// Where it is met.
    pub fn states(self, encoding: &Encoding, machine: &Machine) -> States {
        match self {
            Self::End => encoding
                .finals()
                .cloned()
                .unwrap_or_else(|| encoding.nothing()),
            Self::Fire(label) => machine.enabled[label].clone(),
        }
    }
}
