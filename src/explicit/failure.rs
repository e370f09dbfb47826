//! The five ways in which a system can fail.

use crate::model::{ComponentId, LabelId, System, VariableId};

/// Why a state is bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Nothing is enabled, and the state is not final.
    Deadlock,
    /// An index into the system's risks.
    Risk(usize),
    /// This requirement is all that stops an uncontrollable interaction.
    Requirement {
        label: LabelId,
        component: ComponentId,
    },
    /// The last step put this variable outside its range.
    Range(VariableId),
    /// No final state can be reached. A state does not show this by itself.
    Blocking,
}

impl Failure {
    /// Its word in JSON.
    pub fn word(self) -> &'static str {
        match self {
            Self::Deadlock => "deadlock",
            Self::Risk(_) => "risk",
            Self::Requirement { .. } => "requirement",
            Self::Range(_) => "range",
            Self::Blocking => "blocking",
        }
    }

    /// As a noun phrase: "… can be reached".
    pub fn describe(self, system: &System) -> String {
        match self {
            Self::Deadlock => "a deadlock".to_owned(),
            Self::Risk(risk) => format!("the risk \"{}\"", system.risks[risk].name),
            Self::Requirement { label, component } => format!(
                "a breach of the requirement {} by {}",
                system.components[component].name, system.interactions[label].name
            ),
            Self::Range(variable) => format!(
                "a value outside the range of {}",
                system.spell_atom(crate::model::Atom::Variable(variable))
            ),
            Self::Blocking => "a state with no way to a final one".to_owned(),
        }
    }
}
