//! What a search is asked to do, and what all searches on one system share.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::Refine;
use super::alphabet::Alphabet;
use crate::control::Phase;
use crate::model::{Architecture, ComponentId, LabelId, Rule, System};
use crate::symbolic::{Encoding, Machine, States};
use crate::work::{Meter, Metered};

/// The system under its given priorities alone. Arrows play no part in it.
pub(crate) struct Ground<'a> {
    pub system: &'a System,
    pub encoding: &'a Encoding,
    pub machine: Machine,
    pub reachable: States,
    pub bad: States,
    /// If set, this is the ground as these components see it; see `local`.
    focus: Option<Vec<ComponentId>>,
}

impl<'a> Ground<'a> {
    pub fn new(system: &'a System, encoding: &'a Encoding, meter: &Meter<'_>) -> Metered<Self> {
        meter.enter(Phase::Exploring);
        let (machine, _, reachable) = Machine::explored(system, encoding, &system.given, meter)?;
        let bad = encoding.bad(system, &reachable, meter)?;
        Ok(Self {
            system,
            encoding,
            machine,
            reachable,
            bad,
            focus: None,
        })
    }

    /// Rules that are safe on the focused ground are safe on this one, but not the reverse.
    pub fn focused_on(&self, members: &[ComponentId], meter: &Meter<'_>) -> Metered<Self> {
        let (system, encoding) = (self.system, self.encoding);
        let machine = self.machine.seen_by(members, encoding, meter)?;
        let seen = |set| encoding.project(set, members.iter().copied(), meter);
        let reachable = machine
            .saturator(meter)?
            .forward(seen(&self.reachable)?, meter)?;
        Ok(Self {
            system,
            encoding,
            machine,
            reachable,
            bad: seen(&self.bad)?,
            focus: Some(members.to_vec()),
        })
    }

    /// The machine under a closed order that includes the given priorities.
    pub fn machine_under(&self, order: &[Rule], meter: &Meter<'_>) -> Metered<Machine> {
        let machine = Machine::new(self.system, self.encoding, order, meter)?;
        match &self.focus {
            Some(members) => machine.seen_by(members, self.encoding, meter),
            None => Ok(machine),
        }
    }
}

/// For each interaction, those that it can give way to.
pub(crate) type Sight = IndexVec<LabelId, FixedBitSet>;

#[derive(Clone)]
pub(crate) struct Setting<'a> {
    pub ground: &'a Ground<'a>,
    pub sight: Sight,
    pub refine: Refine,
    pub keep_alive: Vec<LabelId>,
    pub forbidden: Vec<Rule>,
}

impl<'a> Setting<'a> {
    /// The problem as the project states it.
    pub fn new(ground: &'a Ground<'a>, refine: Refine) -> Self {
        let system = ground.system;
        Self {
            ground,
            sight: sight(system, &system.architecture),
            refine,
            keep_alive: system
                .labels()
                .filter(|&l| system.interactions[l].keep_alive)
                .collect(),
            forbidden: system.forbidden.clone(),
        }
    }

    pub fn with_architecture(&self, architecture: &Architecture) -> Self {
        Self {
            sight: sight(self.ground.system, architecture),
            ..self.clone()
        }
    }

    /// The problem in which only `informers` tell others more than the implied arrows do.
    pub fn listening_to(&self, informers: &[ComponentId]) -> Self {
        let system = self.ground.system;
        let everyone = system.components.indices();
        let arrows = informers
            .iter()
            .flat_map(|&from| everyone.clone().map(move |to| (from, to)));
        let mut narrowed =
            self.with_architecture(&system.architecture.with_drawn(arrows.collect()));
        narrowed
            .sight
            .iter_mut()
            .zip(&self.sight)
            .for_each(|(row, own)| row.intersect_with(own));
        narrowed
    }

    pub fn with_refine(&self, refine: Refine) -> Self {
        Self {
            refine,
            ..self.clone()
        }
    }

    /// The components that `label` takes part with or can give way to; with repeats.
    pub fn seen_by(&self, label: LabelId) -> impl Iterator<Item = ComponentId> {
        let seen = self.sight[label].ones().map(LabelId::new).chain([label]);
        seen.flat_map(|other| self.ground.system.participants(other).iter().copied())
    }

    pub fn may_split(&self) -> bool {
        self.refine != Refine::Off
    }

    /// The coarsest alphabet in which the project's own priorities are exact. Splitting it further
    /// makes no unusable pair usable, so its attractor speaks for every refinement.
    pub fn base_alphabet(&self) -> Alphabet {
        let system = self.ground.system;
        let mut alphabet = Alphabet::plain(system);
        alphabet.separate(&system.given, system);
        if self.may_split() {
            alphabet.separate(&self.forbidden, system);
        }
        alphabet
    }

    pub fn split_alphabet(&self) -> Alphabet {
        let mut alphabet = self.base_alphabet();
        alphabet.split_all(self.ground.system);
        alphabet
    }

    /// Where a search starts.
    pub fn first_alphabet(&self) -> Alphabet {
        if self.refine == Refine::Full {
            self.split_alphabet()
        } else {
            self.base_alphabet()
        }
    }
}

fn sight(system: &System, architecture: &Architecture) -> Sight {
    let mut led_by: IndexVec<ComponentId, Vec<LabelId>> =
        index_vec![Vec::new(); system.components.len()];
    system
        .labels()
        .for_each(|label| led_by[system.participants(label)[0]].push(label));
    let row = |low: LabelId| {
        let mut row = FixedBitSet::with_capacity(system.interactions.len());
        let lows = system.participants(low);
        let informs_all =
            |&from: &ComponentId| lows.iter().all(|&to| architecture.informs(from, to));
        if !system.interactions[low].uncontrollable {
            let highs = architecture
                .informers(lows[0])
                .flat_map(|leader| &led_by[leader]);
            row.extend(
                highs
                    .filter(|&&high| system.participants(high).iter().all(informs_all))
                    .map(|high| high.index()),
            );
        }
        row
    };
    system.labels().map(row).collect()
}
