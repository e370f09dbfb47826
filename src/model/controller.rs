//! Resolved waits and rules together, and the arrows that they rely on.

use std::collections::{BTreeMap, BTreeSet};

use super::{Atom, ComponentId, Expr, LabelId, Rule, System, Term};

/// A resolved wait.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hold {
    pub by: ComponentId,
    pub on: LabelId,
    pub condition: Expr<Atom>,
    /// Its own named parts, each after all that it uses.
    pub parts: Vec<Term>,
}

impl Hold {
    /// The `(from, to)` pairs that the wait relies on, without a component informing itself.
    pub fn needed_arrows(
        &self,
        system: &System,
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> + use<> {
        let by = self.by;
        let read = system.read_by(&self.condition).into_iter();
        read.filter(move |&from| from != by)
            .map(move |from| (from, by))
    }
}

/// All that is added to a system to control it: stored, or synthesised.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Controller {
    pub rules: Vec<Rule>,
    pub waits: Vec<Hold>,
}

impl From<Vec<Rule>> for Controller {
    fn from(rules: Vec<Rule>) -> Self {
        Self {
            rules,
            waits: Vec::new(),
        }
    }
}

impl From<Vec<Hold>> for Controller {
    fn from(waits: Vec<Hold>) -> Self {
        Self {
            rules: Vec::new(),
            waits,
        }
    }
}

impl Controller {
    pub fn of_rules(rules: &[Rule]) -> Self {
        rules.to_vec().into()
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.waits.is_empty()
    }

    /// The `(from, to)` pairs that it relies on. Its rules must be closed.
    pub fn needed_arrows(&self, system: &System) -> BTreeSet<(ComponentId, ComponentId)> {
        let pairs = self.rules.iter().map(|r| (r.low.label, r.high.label));
        let pairs: BTreeSet<_> = pairs.collect();
        let for_rules = pairs
            .into_iter()
            .flat_map(|(low, high)| system.needed_arrows(low, high));
        let for_waits = self.waits.iter().flat_map(|w| w.needed_arrows(system));
        for_rules.chain(for_waits).collect()
    }

    /// Those of the needed arrows that the architecture lacks, one for each pair of hosts.
    pub fn missing_arrows(&self, system: &System) -> BTreeSet<(ComponentId, ComponentId)> {
        system
            .missing_links(self.needed_arrows(system).into_iter())
            .collect()
    }
}

impl System {
    /// The drawn arrows that a controller can do without. Its rules must be closed.
    pub(crate) fn unneeded_arrows<'a>(
        &'a self,
        controller: &Controller,
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> + use<'a> {
        let mut needed = match self.architecture.drawn() {
            [] => BTreeSet::new(),
            _ => controller.needed_arrows(self),
        };
        needed.extend(Controller::of_rules(&self.given).needed_arrows(self));
        let links = needed.into_iter().map(|arrow| self.link(arrow));
        let needed = BTreeSet::from_iter(links.filter(|(from, to)| from != to));
        // Of several arrows between two hosts, the first is enough.
        let mut first = BTreeMap::new();
        let drawn = self.architecture.drawn().iter().copied();
        drawn.filter(move |&arrow| {
            let link = self.link(arrow);
            !needed.contains(&link) || *first.entry(link).or_insert(arrow) != arrow
        })
    }
}
