//! Supervisor localisation: the waits that carry out a supervisor, if the arrows allow it. This
//! takes no search: a participant may wait wherever no kept move looks the same to it.

use std::cmp::Reverse;

use crate::model::{Architecture, ComponentId, Hold, LabelId};
use crate::symbolic::condition::{Separation, Writer, separate};
use crate::symbolic::{Holding, States};
use crate::synth::ideal::{Plant, Study, Supervisor};
use crate::work::{Halt, Meter, Metered};

/// `None` if some move that is held looks like a kept one to every participant. Each wait is the
/// only one to hold some move.
pub(crate) fn carrying_out(
    plant: Plant<'_>,
    supervisor: &Supervisor,
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Hold>>> {
    let holdings = supervisor.holding().map(|(label, held)| {
        Ok(Holding {
            label,
            held: held.clone(),
            going: plant.going(supervisor, label, meter)?,
            is_local: false,
        })
    });
    let holdings: Vec<Holding> = holdings.collect::<Metered<_>>()?;
    waits(plant, &supervisor.states, &holdings, meter)
}

/// The same for the ideal, without spelling out each move that it holds.
pub(crate) fn carrying_out_the_ideal(
    plant: Plant<'_>,
    study: &Study<'_>,
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Hold>>> {
    let states = &study.outlook(meter)?.ideal.states;
    waits(plant, states, study.holdings(meter)?, meter)
}

fn waits(
    plant: Plant<'_>,
    states: &States,
    holdings: &[Holding],
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Hold>>> {
    let architecture = &plant.system.architecture;
    let drawn = architecture.with_drawn(architecture.drawn().to_vec());
    let shares = meter.each(holdings, |holding, meter| {
        let label = holding.label;
        let localise = |held: States, going: &States| {
            let localisation = Localisation {
                plant,
                drawn: &drawn,
                label,
                held: &held,
                going,
            };
            let shares = localisation.shares(meter)?;
            Ok(shares.map(|shares| (label, held, shares)))
        };
        let found = localise(holding.held.clone(), &holding.going)?;
        if found.is_some() || !holding.is_local {
            return Ok(found);
        }
        // The participants may see something far off that tells them the same.
        let going = states.and(&holding.going, meter)?;
        localise(states.and(&holding.held, meter)?, &going)
    })?;
    let Some(localised) = shares.into_iter().collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let writer = Writer::new(plant.system, plant.encoding, "part", meter)?;
    let waits = meter.each(&localised, |&(on, ref held, ref shares), meter| {
        let write = |&(by, ref separation): &(ComponentId, Separation)| {
            let condition = writer.write(separation, meter)?;
            Ok(Hold {
                by,
                on,
                condition: condition.expr,
                parts: condition.parts,
            })
        };
        without_spares(
            plant,
            shares.iter().map(write).collect::<Metered<_>>()?,
            held,
            meter,
        )
    })?;
    let waits = waits.into_iter().flatten().collect::<Vec<_>>();
    let halves = Vec::from_iter(waits.chunks(waits.len().div_ceil(2).max(1)));
    let read = meter.each(&halves, |half, _| {
        let read = plant.system.read_back(half);
        read.ok_or_else(|| Halt::internal("a wait cannot be read back"))
    })?;
    Ok(Some(read.into_iter().flatten().collect()))
}

/// What the participants of one interaction have to tell apart.
struct Localisation<'a> {
    plant: Plant<'a>,
    /// The arrows that there are even if not everyone informs everyone.
    drawn: &'a Architecture,
    label: LabelId,
    held: &'a States,
    going: &'a States,
}

impl Localisation<'_> {
    /// One participant's, if any can do it alone.
    fn shares(&self, meter: &Meter<'_>) -> Metered<Option<Vec<(ComponentId, Separation)>>> {
        let system = self.plant.system;
        let architecture = &system.architecture;
        let mut holders = self.plant.holders(self.label).to_vec();
        holders.sort_by_cached_key(|&by| {
            let sight = architecture.informers(by).count();
            (system.components[by].requirement, Reverse(sight))
        });
        let Some(together) = self.separate(self.held, &holders, meter)? else {
            return Ok(None);
        };
        let read = together.components(system);
        let unseen = |by, through: &Architecture| {
            let unseen = read.iter().filter(|&&from| !through.informs(from, by));
            unseen.count()
        };
        let able = holders.iter().filter(|&&by| unseen(by, architecture) == 0);
        // Among hosts, the one that has most of it at hand.
        let is_shared = system.hosts.len() < system.components.len();
        let remote = |by| {
            let is_remote = |&&from: &&ComponentId| system.host_of(from) != system.host_of(by);
            is_shared.then(|| read.iter().filter(is_remote).count())
        };
        if let Some(&by) = able.min_by_key(|&&by| (unseen(by, self.drawn), remote(by))) {
            return Ok(Some(vec![(by, together)]));
        }
        for &by in &holders {
            if let Some(alone) = self.separate(self.held, &[by], meter)? {
                return Ok(Some(vec![(by, alone)]));
            }
        }
        let mut shares = Vec::new();
        let mut left = self.held.clone();
        for by in holders {
            let share = left.minus(&self.plant.observed(self.going, by, meter)?, meter)?;
            if !share.is_empty()
                && let Some(separation) = self.separate(&share, &[by], meter)?
            {
                left = left.minus(&separation.yes, meter)?;
                shares.push((by, separation));
            }
        }
        Ok(left.is_empty().then_some(shares))
    }

    fn separate(
        &self,
        held: &States,
        readers: &[ComponentId],
        meter: &Meter<'_>,
    ) -> Metered<Option<Separation>> {
        let Plant {
            system, encoding, ..
        } = self.plant;
        let informs =
            |through: &Architecture, from| readers.iter().any(|&r| through.informs(from, r));
        let price = |from| match from {
            // What is on its own host a participant reads without agreement.
            _ if readers
                .iter()
                .any(|&r| system.host_of(r) == system.host_of(from)) =>
            {
                Some(2)
            }
            _ if informs(self.drawn, from) => Some(3),
            _ => informs(&system.architecture, from).then_some(4),
        };
        separate(system, encoding, [held, self.going], price, meter)
    }
}

/// Conditions hold in more states than they have to, so one may do the work of another.
fn without_spares(
    plant: Plant<'_>,
    mut waits: Vec<Hold>,
    held: &States,
    meter: &Meter<'_>,
) -> Metered<Vec<Hold>> {
    for index in (0..waits.len()).rev() {
        let candidate = waits.remove(index);
        let mut alone = held.clone();
        for other in &waits {
            alone = alone.minus(&plant.encoding.satisfying(&other.condition, meter)?, meter)?;
        }
        if !alone.is_empty() {
            waits.insert(index, candidate);
        }
    }
    Ok(waits)
}
