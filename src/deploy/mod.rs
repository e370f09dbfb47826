//! From a controlled system to one program for each host, in no language yet.
//!
//! A step is a transaction: it writes its participants, and reads what their guards, updates, waits and rules look
//! at. If steps are serialisable, every run is a run of the model. The protocol in `agreement.txt` makes them so, by
//! two-phase locking and two-phase commit, with Rosenkrantz, Stearns and Lewis's wound-wait against deadlock.
//!
//! - **Frames are registers.** Each holds all that its sender has to say, under a serial number, and the receiver
//!   keeps the newest. So loss, repeats and reordering only delay, and the same frame suits UDP and a cyclic bus.
//! - **An attempt is a tree.** One participant's host leads. It asks the other participants' hosts, and each of them
//!   asks the hosts that it reads. An order travels in a *slot*, one for each link and leader, with an alternating
//!   bit; the slot is used again only once the answer says that the last order is over.
//! - **A job** is one host's work on one order, in one of its *roles*. It votes when all that it asked have agreed and
//!   no hold clashes with it. From then on it holds its components, shared if it only reads them, and the state after
//!   the step waits in shadow variables until the leader commits. A leader holds nothing of its own before that.
//! - **Age decides.** An attempt's age is the Lamport time at which its interaction last fired. A job waits for older
//!   ones, and asks younger holders to give up. So no ring of waiting forms, and rivals take turns.
//! - **Hints** tell a leader which attempts are likely to succeed. They save frames, and safety does not rest on them.
//! - **Silence** is a link without an echo for a while. Attempts that need it are given up, and never what has been
//!   voted for. Each silence that ends adds to that while, as in Chandra and Toueg's failure detector.
//!
//! `plan` works out who asks whom, `tables` numbers that for one host, and `behaviour` writes the model's share.

mod behaviour;
mod effect;
mod logs;
mod notation;
mod pins;
mod plan;
mod program;
mod replay;
mod tables;
mod wire;

use indexmap::IndexMap;

use self::behaviour::Behaviour;
pub(crate) use self::effect::written_out;
pub use self::logs::{Log, LogError};
pub(crate) use self::notation::{Protocol, translate};
pub(crate) use self::pins::Pins;
pub(crate) use self::plan::{Plan, has_several_starts};
pub(crate) use self::program::{
    Block, FAULTS, Formula, Statement, Storage, Type, Variable, set, when,
};
pub use self::replay::{Replay, ReplayEnd};
use crate::model::{HostId, LabelId};

/// All that a host runs.
pub(crate) struct Program {
    pub host: HostId,
    /// The interactions that it takes part in, by their numbers there: events first.
    pub labels: Vec<LabelId>,
    pub links: Vec<Link>,
    pub variables: Vec<Variable>,
    /// The blocks that the protocol calls for; without it, only `scan`.
    pub blocks: IndexMap<&'static str, Block>,
}

pub(crate) struct Link {
    pub peer: HostId,
    /// The length of a frame from the peer, in words.
    pub words_in: usize,
    pub words_out: usize,
}

impl Link {
    /// In words, of any of these links and either way.
    pub fn longest_frame(links: &[Self]) -> usize {
        let lengths = links.iter().map(|link| link.words_in.max(link.words_out));
        lengths.max().unwrap_or(wire::WRAPPING)
    }
}

impl Plan<'_> {
    /// A host's program, to be run by the protocol.
    pub fn program(&self, host: HostId) -> Program {
        let mut behaviour = Behaviour::new(self, host, false);
        let (links, tables) = tables::of(self, host, &behaviour.labels);
        let blocks = behaviour.blocks(&links);
        let size = |name: &str| {
            let constant = tables.iter().find(|table| table.name == name);
            let value = constant.map(|constant| constant.values[0] as usize);
            value.or(name.parse().ok()).unwrap_or(0).max(1)
        };
        let mut variables = behaviour.variables();
        for (mut variable, length) in self.protocol.variables.iter().cloned() {
            variable.length = length.map(size);
            variables.push(variable);
        }
        variables.extend(tables);
        Program {
            host,
            labels: behaviour.labels,
            links,
            variables,
            blocks,
        }
    }

    /// For a host that has no links: the same controller with no protocol, for people to read.
    pub fn plain_program(&self, host: HostId) -> Program {
        let mut behaviour = Behaviour::new(self, host, true);
        let blocks = [("scan", behaviour.plain_scan())].into();
        Program {
            host,
            variables: behaviour.variables(),
            labels: behaviour.labels,
            links: Vec::new(),
            blocks,
        }
    }
}
