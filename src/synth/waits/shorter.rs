//! Shorter waits, for some of the moves. A long wait stops reading the component that it misses
//! least, and so holds in more states. A dive mends what follows from that, and all is written anew.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::exact::carrying_out;
use super::partial::on_sets;
use crate::model::{ComponentId, Hold, Wait};
use crate::symbolic::{Count, States};
use crate::synth::effort::{BLURS_TRIED, READS_PER_BLUR};
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

/// Makes `supervisor` easier to put into words, until its waits can be reviewed or no step is left
/// that keeps `share` of its states. Whatever fires goes on firing. A stop leaves a supervisor that
/// waits can carry out.
pub(crate) fn shorten(
    plant: Plant<'_>,
    supervisor: &mut Supervisor,
    share: f64,
    meter: &Meter<'_>,
) -> Metered<()> {
    let all = supervisor.states.count(meter)?;
    let silent = plant.silent(supervisor, meter)?;
    let is_enough = |next: &Supervisor| {
        let states: Count = next.states.count(meter)?;
        Ok(states.share_of(&all) >= share && plant.silent(next, meter)? == silent)
    };
    let mut hopeless = BTreeSet::new();
    loop {
        let length = |wait: &Hold| plant.system.spell_wait(wait).length();
        let mut long = carrying_out(plant, supervisor, meter)?.unwrap_or_default();
        long.retain(|wait| length(wait) > Wait::READABLE && !hopeless.contains(&wait.on));
        long.sort_by_cached_key(|wait| Reverse(length(wait)));
        let mut has_changed = false;
        for wait in long {
            match blurred(plant, supervisor, &wait, is_enough, meter)? {
                Some(next) => (*supervisor, has_changed) = (next, true),
                None => drop(hopeless.insert(wait.on)),
            }
        }
        if !has_changed {
            return Ok(());
        }
    }
}

/// The supervisor after this wait has come to read less, if that leaves enough.
fn blurred(
    plant: Plant<'_>,
    supervisor: &Supervisor,
    wait: &Hold,
    is_enough: impl Fn(&Supervisor) -> Metered<bool>,
    meter: &Meter<'_>,
) -> Metered<Option<Supervisor>> {
    let holds = plant.encoding.satisfying(&wait.condition, meter)?;
    let held = supervisor.held[wait.on].and(&holds, meter)?;
    let going = plant.going(supervisor, wait.on, meter)?;
    let read = Vec::from_iter(plant.system.read_by(&wait.condition));
    let without = |unread: &[ComponentId], meter: &Meter<'_>| -> Metered<States> {
        let left = read.iter().copied().filter(|from| !unread.contains(from));
        plant.encoding.project(&held, left, meter)
    };
    let mut harms = meter.each(&read, |&from, meter| {
        let stopped = going.and(&without(&[from], meter)?, meter)?;
        Ok((stopped.count(meter)?, from))
    })?;
    harms.sort();
    let missed_least: Vec<_> = harms.into_iter().map(|(_, from)| from).collect();
    let several = Some(&missed_least[..read.len() / READS_PER_BLUR]).filter(|some| some.len() > 1);
    for unread in several
        .into_iter()
        .chain(missed_least.chunks(1).take(BLURS_TRIED))
    {
        let (views, mut next) = (without(unread, meter)?, supervisor.clone());
        next.hold(wait.on, &views, meter)?;
        if going.intersects(&views, meter)?
            && let Some(next) = plant.best_within(&next, &[], meter)?
        {
            let mut search = on_sets(plant, &next);
            search.guess(meter)?;
            if let Some(next) = search.supervisor(meter)?
                && is_enough(&next)?
            {
                return Ok(Some(next));
            }
        }
    }
    Ok(None)
}
