//! For each host and each command that it takes part in, all that can hold the command back.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use indexmap::IndexMap;
use serde::Serialize;

use super::{Origin, informing_hosts, parts_of};
use crate::explicit::Stepper;
use crate::export::dialect::others_in;
use crate::model::{Atom, ComponentId, Edge, Expr, HostId, Rule, System};

/// A controllable interaction, or any other that a priority or a wait holds back.
#[derive(Serialize)]
pub(super) struct Command {
    pub command: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub about: Option<String>,
    pub held_back_by: Vec<Restraint>,
    /// Only requirements of this host take part, so it lists just what it enforces itself.
    #[serde(skip)]
    pub is_foreign: bool,
}

#[derive(Serialize)]
pub(super) struct Restraint {
    #[serde(flatten)]
    pub kind: Kind,
    /// The other hosts that this one must hear for it.
    pub informed_by: Vec<String>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum Kind {
    Rule {
        low: String,
        high: String,
        origin: Origin,
    },
    Wait(Condition),
    Interlock(Condition),
    Requirement(Condition),
    /// A plant's own guard that reads other components.
    Guard(Condition),
}

#[derive(Serialize)]
pub(super) struct Condition {
    /// The component that holds the command back.
    pub by: String,
    #[serde(rename = "while")]
    pub holding: String,
    /// The opposite, if that is how the model says it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unless: Option<String>,
    /// Every name that it rests on, each after all that it uses.
    #[serde(rename = "where")]
    pub parts: IndexMap<String, String>,
}

impl Kind {
    pub fn condition(&self) -> Option<&Condition> {
        match self {
            Self::Rule { .. } => None,
            Self::Wait(it) | Self::Interlock(it) | Self::Requirement(it) | Self::Guard(it) => {
                Some(it)
            }
        }
    }
}

pub(super) fn by_host(
    stepper: &Stepper<'_>,
    origin: impl Fn(&Rule) -> Origin,
) -> IndexVec<HostId, Vec<Command>> {
    let system = stepper.system();
    let mut commands: IndexVec<HostId, _> = system.hosts.iter().map(|_| Vec::new()).collect();
    for (label, interaction) in system.interactions.iter_enumerated() {
        let (rules, waits) = (stepper.rules_on(label), stepper.waits_on(label));
        if interaction.uncontrollable && rules.is_empty() && waits.is_empty() {
            continue;
        }
        let participants = || interaction.participants.iter().copied();
        let plants = participants().filter(|&c| !system.components[c].requirement);
        let owners = BTreeSet::from_iter(plants.map(|c| system.host_of(c)));
        for host in BTreeSet::from_iter(participants().map(|c| system.host_of(c))) {
            let is_foreign = !owners.is_empty() && !owners.contains(&host);
            let listing = Listing {
                system,
                host,
                is_foreign,
            };
            let rules = rules.iter().map(|rule| listing.rule(rule, origin(rule)));
            let waits = waits
                .iter()
                .flat_map(|it| listing.restraint(Kind::Wait, it.by, &it.condition, None));
            let guards = system.offers(label).filter(|_| !interaction.uncontrollable);
            let guards = guards.filter_map(|(by, edges)| listing.guards(by, edges.collect()));
            commands[host].push(Command {
                command: interaction.name.clone(),
                about: system.about(&interaction.name).map(str::to_owned),
                held_back_by: rules.chain(waits).chain(guards).collect(),
                is_foreign,
            });
        }
    }
    commands
}

/// One command, as one host lists it.
struct Listing<'a> {
    system: &'a System,
    host: HostId,
    is_foreign: bool,
}

impl Listing<'_> {
    fn rule(&self, Rule { low, high }: &Rule, origin: Origin) -> Restraint {
        let informers = self.system.witnesses(high.label).iter().copied();
        let [low, high] = [low, high].map(|side| self.system.spell_side(side));
        Restraint {
            kind: Kind::Rule { low, high, origin },
            informed_by: informing_hosts(self.system, informers, self.host),
        }
    }

    /// What a participant asks of the state, unless that is the plant's own business or nothing at all.
    fn guards(&self, by: ComponentId, edges: Vec<&Edge>) -> Option<Restraint> {
        let (system, automaton) = (self.system, &self.system.components[by]);
        let reads_others = || !others_in(system, by, edges.iter().map(|it| &it.guard)).is_empty();
        let kind = match automaton.requirement {
            true if system.is_interlock(by) => Kind::Interlock,
            true => Kind::Requirement,
            false if reads_others() => Kind::Guard,
            false => return None,
        };
        let unguarded = edges.iter().filter(|it| it.guard == Expr::Constant(true));
        let free = BTreeSet::from_iter(unguarded.map(|edge| edge.from));
        if free.len() == automaton.locations.len() {
            return None;
        }
        let at = |location| Expr::Atom(Atom::At(by, location));
        let guarded = edges.iter().filter(|edge| !free.contains(&edge.from));
        let guarded = guarded.map(|edge| match &edge.guard {
            guard if automaton.locations.len() == 1 => guard.clone(),
            Expr::And(parts) => Expr::And([&[at(edge.from)], &parts[..]].concat()),
            guard => Expr::And(vec![at(edge.from), guard.clone()]),
        });
        let mut ways = Vec::from_iter(free.iter().copied().map(at).chain(guarded));
        let allowed = match ways.len() {
            0 => Expr::Constant(false),
            1 => ways.remove(0),
            _ => Expr::Or(ways),
        };
        let (holding, unless) = match &allowed {
            Expr::Constant(value) => (Expr::Constant(!value), None),
            Expr::Not(holding) => (Expr::clone(holding), None),
            _ => (Expr::Not(Box::new(allowed.clone())), Some(&allowed)),
        };
        self.restraint(kind, by, &holding, unless)
    }

    fn restraint(
        &self,
        kind: fn(Condition) -> Kind,
        by: ComponentId,
        holding: &Expr<Atom>,
        unless: Option<&Expr<Atom>>,
    ) -> Option<Restraint> {
        let system = self.system;
        let informers = match system.host_of(by) == self.host {
            true => system.read_by(holding),
            false if self.is_foreign => return None,
            // Its host evaluates the condition, and this one hears only the answer.
            false => BTreeSet::from([by]),
        };
        Some(Restraint {
            kind: kind(Condition {
                by: system.components[by].name.clone(),
                holding: system.spell_expr(holding, None),
                unless: unless.map(|expr| system.spell_expr(expr, None)),
                parts: parts_of(system, holding),
            }),
            informed_by: informing_hosts(system, informers, self.host),
        })
    }
}
