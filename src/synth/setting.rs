//! What a search is asked to do, and what all searches on one system share.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::Refine;
use super::alphabet::Alphabet;
use crate::control::Phase;
use crate::model::{Architecture, ComponentId, LabelId, System};
use crate::symbolic::{Encoding, Machine, States};
use crate::work::{Meter, Metered};

/// The system under its given priorities alone. Arrows play no part in it.
pub(crate) struct Ground<'a> {
    pub system: &'a System,
    pub encoding: &'a Encoding,
    pub machine: Machine,
    pub reachable: States,
    pub bad: States,
}

impl<'a> Ground<'a> {
    pub fn new(system: &'a System, encoding: &'a Encoding, meter: &Meter<'_>) -> Metered<Self> {
        meter.enter(Phase::Exploring);
        let machine = Machine::new(system, encoding, &system.given, meter)?;
        let reachable = machine.reachable(encoding, meter)?;
        let bad = encoding.bad(system, &reachable, meter)?;
        Ok(Self {
            system,
            encoding,
            machine,
            reachable,
            bad,
        })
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
    pub forbidden: Vec<crate::model::Rule>,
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

    pub fn with_refine(&self, refine: Refine) -> Self {
        Self {
            refine,
            ..self.clone()
        }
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
