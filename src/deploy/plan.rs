//! Who evaluates what for each interaction, and so who asks whom, and what the links carry.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

use super::{Pins, Protocol};
use crate::explicit::State;
use crate::model::{Atom, ComponentId, Edge, Expr, Hold, HostId, Initial, LabelId, Rule, System};

pub(crate) struct Plan<'a> {
    pub system: &'a System,
    pub pins: Pins<'a>,
    pub protocol: Protocol,
    /// The start that hosts take unless their pins say another.
    pub(super) start: State,
    /// Tells this model from others.
    pub(super) fingerprint: u32,
    pub(super) agreements: IndexVec<LabelId, Agreement>,
    /// Both directions of each link, from and to.
    pub(super) wires: BTreeMap<(HostId, HostId), Wire>,
    /// For each host, the parts of `initial_when` that it can check alone.
    pub(super) start_conditions: IndexVec<HostId, Vec<&'a Expr<Atom>>>,
    /// The components that have several starts but must take the first, because `initial_when` ties them to
    /// another host.
    pub tied: BTreeSet<ComponentId>,
}

pub(super) struct Agreement {
    /// For each host of a participant.
    pub shares: BTreeMap<HostId, Share>,
    /// The host that leads a command, and that makes an event up in a simulation.
    pub home: HostId,
}

/// What one host has to say about an interaction.
#[derive(Default)]
pub(super) struct Share {
    /// All must hold. Those that the controller adds come with words.
    pub conditions: Vec<(Expr<Atom>, String)>,
    /// By the conditions and the updates.
    pub reads: IndexSet<Atom>,
}

#[derive(Debug, Default)]
pub(super) struct Wire {
    /// A slot for each leader, with the interactions that can be ordered in it.
    pub slots: BTreeMap<HostId, Vec<LabelId>>,
    /// The sender's state, as far as the receiver reads it.
    pub atoms: IndexSet<Atom>,
}

impl<'a> Plan<'a> {
    /// The rules must be closed, and they and the waits deployable. `identity` is the model as text.
    pub fn new(
        pins: Pins<'a>,
        rules: &[Rule],
        waits: &[Hold],
        start: State,
        identity: &str,
    ) -> Self {
        let system = pins.system;
        let mut agreements: IndexVec<LabelId, _> = (system.labels())
            .map(|label| Agreement::of_participants(system, label))
            .collect();
        for wait in waits {
            let condition = Expr::Not(Box::new(wait.condition.clone()));
            let share = agreements[wait.on].shares.entry(system.host_of(wait.by));
            (share.or_default()).require(condition, system.spell_wait(wait).to_string());
        }
        for (label, agreement) in agreements.iter_mut_enumerated() {
            agreement.choose_home(system, label);
        }
        // Every participant is informed of what a rule reads, so the leader alone can obey it.
        for rule in rules {
            let places = rule.low.at.iter().chain(&rule.high.at);
            let places = places.map(|&(component, at)| Expr::Atom(Atom::At(component, at)));
            let ready = system.offers(rule.high.label);
            let ready = ready.map(|(component, edges)| offers(system, component, edges));
            let blocks = Expr::Not(Box::new(Expr::And(places.chain(ready).collect())));
            let [low, high] = [&rule.low, &rule.high].map(|side| system.spell_side(side));
            let is_event = system.interactions[rule.low.label].uncontrollable;
            let Agreement { shares, home } = &mut agreements[rule.low.label];
            let obeying = shares.iter_mut().filter(|(at, _)| is_event || *at == home);
            for (_, share) in obeying {
                share.require(blocks.clone(), format!("{low} gives way to {high}"));
            }
        }
        let mut plan = Self {
            system,
            pins,
            protocol: Protocol::read(),
            start,
            fingerprint: 0,
            agreements,
            wires: BTreeMap::new(),
            start_conditions: index_vec![Vec::new(); system.hosts.len()],
            tied: BTreeSet::new(),
        };
        plan.lay_wires();
        plan.share_start_conditions();
        // FNV-1a, which unlike the standard hasher is the same in every build.
        let text = format!("{identity}{:?}", plan.wires);
        plan.fingerprint = (text.bytes()).fold(0x811c_9dc5, |hash, byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        });
        plan
    }

    fn lay_wires(&mut self) {
        let mut wires = BTreeMap::<_, Wire>::new();
        for (label, agreement) in self.agreements.iter_enumerated() {
            for (&host, share) in &agreement.shares {
                for leader in agreement.shares.keys().filter(|&&h| self.leads(h, label)) {
                    for asked in self.asked(label, *leader, host) {
                        wires.entry((asked, host)).or_default();
                        let slots = &mut wires.entry((host, asked)).or_default().slots;
                        slots.entry(*leader).or_default().push(label);
                    }
                }
                for &atom in share.reads.iter().filter(|&&a| self.host_of(a) != host) {
                    let wire = wires.entry((self.host_of(atom), host)).or_default();
                    wire.atoms.insert(atom);
                }
            }
        }
        self.wires = wires;
    }

    fn share_start_conditions(&mut self) {
        let system = self.system;
        let mut pending = vec![&system.initial_when];
        while let Some(condition) = pending.pop() {
            if let Expr::And(parts) = condition {
                pending.extend(parts.iter().rev());
                continue;
            }
            let mut read = system.read_by(condition);
            let hosts = BTreeSet::from_iter(read.iter().map(|&c| system.host_of(c)));
            read.retain(|&component| has_several_starts(system, component));
            match Vec::from_iter(hosts)[..] {
                [host] if !read.is_empty() => self.start_conditions[host].push(condition),
                _ => self.tied.extend(read),
            }
        }
    }

    pub(super) fn host_of(&self, atom: Atom) -> HostId {
        self.system.host_of(self.system.owner(atom))
    }

    /// An event is led by whichever participant's host the plant reports it to.
    pub(super) fn leads(&self, host: HostId, label: LabelId) -> bool {
        self.system.interactions[label].uncontrollable || self.home(label) == host
    }

    pub fn home(&self, label: LabelId) -> HostId {
        self.agreements[label].home
    }

    /// The hosts that a participant's host asks in one leader's attempt.
    pub(super) fn asked(&self, label: LabelId, leader: HostId, host: HostId) -> BTreeSet<HostId> {
        let shares = &self.agreements[label].shares;
        let read = shares[&host].reads.iter().map(|&atom| self.host_of(atom));
        let others = shares.keys().copied().filter(|_| host == leader);
        read.chain(others).filter(|&other| other != host).collect()
    }

    /// Whether a step needs no host but this one.
    pub fn is_local(&self, label: LabelId, host: HostId) -> bool {
        self.asked(label, host, host).is_empty()
    }

    /// The hosts that it exchanges frames with, in ascending order.
    pub fn peers(&self, host: HostId) -> impl Iterator<Item = HostId> {
        let wires = self.wires.range((host, HostId::new(0))..);
        wires.map_while(move |(&(from, to), _)| (from == host).then_some(to))
    }
}

impl Agreement {
    fn of_participants(system: &System, label: LabelId) -> Self {
        let mut shares = BTreeMap::<_, Share>::new();
        let name = &system.interactions[label].name;
        for (component, edges) in system.offers(label) {
            let share = shares.entry(system.host_of(component)).or_default();
            let offer = offers(system, component, edges.clone());
            let automaton = &system.components[component];
            let words = if system.is_interlock(component) {
                format!("{name} needs {}", system.spell_expr(&offer, None))
            } else if automaton.requirement {
                format!("the requirement {} allows it", automaton.name)
            } else {
                String::new()
            };
            share.require(offer, words);
            let values = edges.flat_map(|edge| edge.expressions().skip(1));
            share.reads.extend(values.flat_map(Expr::atoms));
        }
        let home = system.host_of(system.participants(label)[0]);
        Self { shares, home }
    }

    /// What the leader reads costs one round trip, and what another participant reads costs two. Between equals,
    /// the largest plant leads, since the interaction is most likely its own.
    fn choose_home(&mut self, system: &System, label: LabelId) {
        let merit = |component: &&ComponentId| {
            let (host, automaton) = (system.host_of(**component), &system.components[**component]);
            let read = self.shares[&host].reads.iter();
            let mut read = BTreeSet::from_iter(read.map(|&a| system.host_of(system.owner(a))));
            read.remove(&host);
            let size = automaton.locations.len();
            (read.len(), !automaton.requirement, size)
        };
        let best = system.participants(label).iter().rev().max_by_key(merit);
        self.home = best.map_or(self.home, |&component| system.host_of(component));
    }
}

impl Share {
    fn require(&mut self, condition: Expr<Atom>, words: String) {
        self.reads.extend(condition.atoms());
        if condition != Expr::Constant(true) {
            self.conditions.push((condition, words));
        }
    }
}

pub(crate) fn has_several_starts(system: &System, component: ComponentId) -> bool {
    let automaton = &system.components[component];
    let mut variables = automaton.variables.iter();
    automaton.initial.len() > 1 || variables.any(|&v| system.variables[v].initial == Initial::Any)
}

/// That a component can take this transition.
pub(super) fn can_take(system: &System, component: ComponentId, edge: &Edge) -> Expr<Atom> {
    let is_there = Expr::Atom(Atom::At(component, edge.from));
    match edge.guard.clone() {
        guard if system.components[component].locations.len() == 1 => guard,
        Expr::Constant(true) => is_there,
        guard => Expr::And(vec![is_there, guard]),
    }
}

fn offers<'e>(
    system: &System,
    component: ComponentId,
    edges: impl Iterator<Item = &'e Edge>,
) -> Expr<Atom> {
    let mut ways = Vec::from_iter(edges.map(|edge| can_take(system, component, edge)));
    match ways.len() {
        1 => ways.remove(0),
        _ => Expr::Or(ways),
    }
}

/// The parts of the state that a transition can change.
pub(super) fn written(component: ComponentId, edge: &Edge) -> impl Iterator<Item = Atom> {
    let moved = [edge.from, edge.to].map(|at| Atom::At(component, at));
    let moved = moved.into_iter().filter(|_| edge.from != edge.to);
    moved.chain(edge.update.iter().map(|&(v, _)| Atom::Variable(v)))
}
