//! Which interactions stay alive.

use super::sets::SymbolicSpace;
use crate::explicit::{State, Stepper};
use crate::model::{LabelId, Renumbering, System};
use crate::symbolic::{Closure, States};
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// A system is long and narrow from so many bits on, if its states take so few nodes for each.
const LONG: usize = 128;
const NARROW: usize = 100;
/// What trying a quiet state as the home may cost there, for each interaction.
const HOME_PER_LABEL: Work = MILLISECOND / 20;

/// The interactions that a system loses under some set of rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Liveness {
    pub(crate) never_fires: Vec<LabelId>,
    /// Includes those that never fire.
    pub(crate) can_die: Vec<LabelId>,
    never_fires_names: Vec<String>,
    can_die_names: Vec<String>,
}

impl Liveness {
    /// The interactions that are enabled in no reachable state.
    pub fn never_fires(&self) -> &[String] {
        &self.never_fires_names
    }

    /// The interactions that cannot fire again from some reachable state. Those that never fire
    /// are among them.
    pub fn can_die(&self) -> &[String] {
        &self.can_die_names
    }

    pub(super) fn renumbered(&self, system: &System, new: &Renumbering) -> Self {
        let [never_fires, can_die] = [&self.never_fires, &self.can_die].map(|labels| {
            let mut labels = Vec::from_iter(labels.iter().map(|&label| new.labels[label]));
            labels.sort_unstable();
            labels
        });
        Self::named(system, never_fires, can_die)
    }

    pub(super) fn named(system: &System, never_fires: Vec<LabelId>, can_die: Vec<LabelId>) -> Self {
        let names = |labels: &[LabelId]| {
            labels
                .iter()
                .map(|&l| system.interactions[l].name.clone())
                .collect()
        };
        Self {
            never_fires_names: names(&never_fires),
            can_die_names: names(&can_die),
            never_fires,
            can_die,
        }
    }
}

pub(super) fn never_enabled(
    space: &SymbolicSpace<'_>,
    labels: &[LabelId],
    within: &States,
    meter: &Meter<'_>,
) -> Metered<Vec<LabelId>> {
    let enabled = labels.iter().map(|&label| &space.machine.enabled[label]);
    let fires = space.encoding.meets_each(within, enabled, meter)?;
    let silent = labels.iter().zip(fires).filter(|(_, fires)| !fires);
    Ok(silent.map(|(&label, _)| label).collect())
}

/// One backward search for each interaction would do, but most systems end up in a few large
/// cycles. So pick a state deep in one: what cannot fire from there can die, and everything else
/// is alive in all states that can get there. Only what a few such pivots leave open is searched
/// interaction by interaction.
pub(crate) fn dying(
    system: &System,
    space: &mut SymbolicSpace<'_>,
    labels: &[LabelId],
    meter: &Meter<'_>,
) -> Metered<Vec<LabelId>> {
    const PIVOTS: usize = 4;
    let encoding = space.encoding;
    if !space
        .machine
        .stuck(encoding, &space.reachable, meter)?
        .is_empty()
    {
        return Ok(labels.to_vec());
    }
    if let Some(dying) = in_a_long_system(system, space, labels, meter)? {
        return Ok(dying);
    }
    let (mut undecided, mut dying) = (labels.to_vec(), Vec::new());
    // From these states every undecided interaction can fire again.
    let mut settled = encoding.nothing();
    let mut open = space.reachable.clone();
    for round in 0.. {
        let Some(&last) = undecided.last().filter(|_| !open.is_empty()) else {
            break;
        };
        let suspects = if round < PIVOTS {
            open.clone()
        } else {
            without(space, last, settled.clone(), meter)?
        };
        let Some(suspect) = encoding.pick(&suspects) else {
            undecided.pop();
            continue;
        };
        let (pivot, fired) = wander(system, space, suspect, meter)?;
        let pivot = encoding.singleton(&pivot);
        settled = space
            .saturator
            .backward(settled.or(&pivot, meter)?, &space.reachable, meter)?;
        open = space.reachable.minus(&settled, meter)?;
        let unseen: Vec<_> = undecided
            .iter()
            .copied()
            .filter(|label| !fired[label.index()])
            .collect();
        if !unseen.is_empty() {
            let future = match pivot.equals(encoding.starts(), meter)? {
                true => space.reachable.clone(),
                false => space.saturator.close(
                    pivot,
                    Closure {
                        within: Some(&space.reachable),
                        ..Closure::FORWARD
                    },
                    meter,
                )?,
            };
            let lost = never_enabled(space, &unseen, &future, meter)?;
            undecided.retain(|label| !lost.contains(label));
            dying.extend(lost);
        }
    }
    dying.sort_unstable();
    Ok(dying)
}

/// The same from a likely home state, if the system is long and narrow and has one.
fn in_a_long_system(
    system: &System,
    space: &mut SymbolicSpace<'_>,
    labels: &[LabelId],
    meter: &Meter<'_>,
) -> Metered<Option<Vec<LabelId>>> {
    let encoding = space.encoding;
    if encoding.bits() < LONG || space.reachable.size() > NARROW * encoding.bits() {
        return Ok(None);
    }
    // Saturation works from the bottom of the order up, so it gets to a state in one pass if each
    // lower part comes to rest there by itself. To any other state of a long line, the closure
    // takes a pass for each workpiece.
    let budget = HOME_PER_LABEL * system.interactions.len() as Work;
    let found = meter.within(budget, || {
        match space
            .machine
            .quiet_state(encoding, &space.reachable, meter)?
        {
            Some(quiet) => by_a_home_state(space, &quiet, labels, meter),
            None => Ok(None),
        }
    })?;
    match found.flatten() {
        // A plant whose start is final is built to come back there.
        None if encoding.initial().is_final(system) => {
            by_a_home_state(space, encoding.initial(), labels, meter)
        }
        found => Ok(found),
    }
}

/// If all states can get to `home`, the interactions that die are those that cannot fire from
/// there. `None` if some cannot.
pub(super) fn by_a_home_state(
    space: &mut SymbolicSpace<'_>,
    home: &State,
    labels: &[LabelId],
    meter: &Meter<'_>,
) -> Metered<Option<Vec<LabelId>>> {
    let encoding = space.encoding;
    let home = encoding.singleton(home);
    let homing = space
        .saturator
        .backward(home.clone(), &space.reachable, meter)?;
    if !homing.equals(&space.reachable, meter)? {
        return Ok(None);
    }
    let silent = never_enabled(space, labels, &space.reachable, meter)?;
    if home.equals(encoding.starts(), meter)? {
        return Ok(Some(silent));
    }
    // The whole future is the dear direction, but its first part mostly shows everything enabled.
    let mut allowance = MILLISECOND;
    loop {
        let (future, is_whole) =
            (space.saturator).forward_partly(&home, &space.reachable, allowance, meter)?;
        let unseen = never_enabled(space, labels, &future, meter)?;
        if is_whole || unseen == silent {
            return Ok(Some(unseen));
        }
        allowance *= 2;
    }
}

/// The reachable states from which `label` cannot fire again; it is known to from `settled`.
pub(super) fn without(
    space: &mut SymbolicSpace<'_>,
    label: LabelId,
    settled: States,
    meter: &Meter<'_>,
) -> Metered<States> {
    let fires = space.machine.enabled[label]
        .and(&space.reachable, meter)?
        .or(&settled, meter)?;
    space.reachable.minus(
        &space.saturator.backward(fires, &space.reachable, meter)?,
        meter,
    )
}

/// Walks at random, to get out of any opening phase. Returns a state on the way, and which
/// interactions were seen enabled after it.
fn wander(
    system: &System,
    space: &SymbolicSpace<'_>,
    mut state: State,
    meter: &Meter<'_>,
) -> Metered<(State, Vec<bool>)> {
    const SOME_OUTCOMES: usize = 8;
    let (stepper, mut rng) = (Stepper::new(system, &[]), fastrand::Rng::with_seed(1));
    let labels = system.interactions.len();
    let half = (10 * labels).min(1000);
    let (mut pivot, mut fired) = (state.clone(), vec![false; labels]);
    let unrest = |state: &State| {
        system
            .components
            .iter_enumerated()
            .filter(|(id, c)| !c.initial.contains(&state.location(*id)))
            .count()
    };
    for step in 0..2 * half {
        meter.charge(labels)?;
        // Backward searches are far cheaper from a quiet state, and the initial one usually is.
        if step == half || step > half && step < 3 * half / 2 && unrest(&state) < unrest(&pivot) {
            (pivot, fired) = (state.clone(), vec![false; labels]);
        }
        let enabled = |&label: &LabelId| {
            space
                .encoding
                .contains(&space.machine.enabled[label], &state)
        };
        let enabled: Vec<_> = system.labels().filter(enabled).collect();
        enabled.iter().for_each(|label| fired[label.index()] = true);
        let Some(label) = rng.choice(enabled) else {
            break;
        };
        let outcomes: Vec<_> = stepper
            .outcomes(&state, label)
            .take(SOME_OUTCOMES)
            .filter(|after| after.out_of_range(system).is_none())
            .collect();
        state = rng.choice(outcomes).unwrap_or(state);
    }
    Ok((pivot, fired))
}
