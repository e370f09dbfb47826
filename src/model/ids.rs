//! The indices of a validated model, and the two things that only group its components.

use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// The component's place in `Project::components`.
    pub(crate) struct ComponentId = u32;
}
define_index_type! {
    /// Labels are numbered in the order of their first use.
    pub(crate) struct LabelId = u32;
}
define_index_type! {
    /// The location's place in its component's list.
    pub(crate) struct LocationId = u16;
}
define_index_type! {
    /// Variables are numbered through the whole system.
    pub(crate) struct VariableId = u32;
}
define_index_type! {
    /// The listed hosts come first, in the project's order, and then the unlisted components; in
    /// the canonical system they go by their first components. Either way, where no host is listed
    /// a host has the number of its component.
    pub(crate) struct HostId = u32;
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Interaction {
    pub name: String,
    /// In ascending order; never empty.
    pub participants: Vec<ComponentId>,
    /// The participants and all that their guards read: those that decide whether it is ready.
    pub witnesses: Vec<ComponentId>,
    /// For each participant, the indices of its edges with this label; none if it only blocks.
    pub edges: Vec<Vec<usize>>,
    pub uncontrollable: bool,
    pub keep_alive: bool,
}

/// One device, and so one controller.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Host {
    pub name: String,
    /// In ascending order; never empty.
    pub components: Vec<ComponentId>,
    /// If not, it is a component that no host of the project lists.
    pub is_listed: bool,
}

/// Every component is on exactly one of them.
pub(crate) type Hosts = IndexVec<HostId, Host>;
