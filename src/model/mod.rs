//! The project as drawn and saved, and its validation into an indexed [`System`].

mod architecture;
mod canonical;
mod choices;
mod closure;
mod component;
mod controller;
mod cycles;
mod enumerations;
pub(crate) mod expr;
pub(crate) mod family;
pub(crate) mod file;
mod hosts;
pub(crate) mod identifiers;
mod ids;
pub(crate) mod layout;
pub(crate) mod names;
mod pairs;
mod problem;
mod project;
mod reasons;
pub(crate) mod resolver;
mod rule;
mod spell;
mod starts;
pub(crate) mod syntax;
mod system;
#[cfg(test)]
mod tests;
mod validate;
mod variable;
mod wait;

pub(crate) use architecture::Architecture;
pub(crate) use canonical::{Canonical, Renumbering};
pub(crate) use closure::closure;
pub(crate) use component::{Assignment, Component, Definition, Transition};
pub(crate) use controller::{Controller, Hold};
pub(crate) use expr::{Bounds, Comparison, Expr, Kind, Named};
pub use file::{LoadError, Loaded};
pub(crate) use ids::{
    ComponentId, Host, HostId, Hosts, Interaction, LabelId, LocationId, VariableId,
};
pub(crate) use layout::{ComponentLayout, EdgeLayout, Layout};
pub(crate) use problem::{Element, Severity, TransitionPart};
pub use problem::{InvalidModel, Position, Problem};
pub(crate) use project::{About, ListedHost, PriorityList, Risk};
pub use project::{Arrow, Priority, Project};
pub(crate) use reasons::{Says, WaitLine};
pub(crate) use rule::{Rule, Side};
pub use system::System;
pub(crate) use system::{Atom, Automaton, Edge, Hazard, Start, StateVariable, Term, Value};
pub use validate::Validation;
#[cfg(test)]
pub(crate) use validate::validate;
pub(crate) use validate::validate_unfolding;
pub(crate) use variable::{Initial, Variable};
pub use wait::Wait;
