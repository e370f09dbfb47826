//! Lists markings one by one, and finds the runs that pump a place.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Occupancy;
use crate::import::pnml::net::{MAX_TOKENS, Net, Tokens};
use crate::import::{Fault, Read};
use crate::model::names::quoted;

/// In places and transitions looked at: a few hundredths of a second, which every import can afford.
pub(in crate::import::pnml) const EFFORT: usize = 10_000_000;

pub(super) enum Exploration {
    Complete(Occupancy),
    Partial(Occupancy),
}

/// Breadth first, so that a pump comes with a short run.
pub(super) fn explore(net: &Net, effort: usize) -> Read<Exploration> {
    /// What it costs to store a marking, however small.
    const OVERHEAD: usize = 30;
    let mut seen = Occupancy::empty(net);
    seen.add(&net.start());
    let mut markings =
        IndexMap::<_, Option<(usize, usize)>, FxBuildHasher>::from_iter([(net.start(), None)]);
    let mut spent = 0;
    for index in 0.. {
        let Some((marking, _)) = markings.get_index(index) else {
            return Ok(Exploration::Complete(seen));
        };
        let marking = marking.clone();
        spent += net.transitions.len();
        for (fired, transition) in net.transitions.iter().enumerate() {
            let Some(next) = transition.fire(&marking) else {
                continue;
            };
            spent += next.len() + OVERHEAD;
            if spent > effort {
                return Ok(Exploration::Partial(seen));
            }
            if markings.contains_key(&next) {
                continue;
            }
            // An unbounded net sets records for ever, so only these markings need the dearer test.
            if std::iter::zip(&next, &seen.most).any(|(tokens, most)| tokens > most) {
                let back =
                    std::iter::successors(Some((index, fired)), |&(before, _)| markings[before]);
                let mut run: Vec<_> = back.map(|(_, fired)| fired).collect();
                run.reverse();
                spent += run.len() * (next.len() + OVERHEAD);
                refuse_pump(net, &run, &next)?;
            }
            let marked = next.iter().filter(|&&tokens| tokens > 0).count();
            spent += marked * next.len() / 256;
            seen.add(&next);
            markings.insert(next, Some((index, fired)));
        }
    }
    Ok(Exploration::Partial(seen))
}

/// Fails if `last`, the marking after `run`, is too large, or the end of the run can be repeated to grow it for ever.
pub(super) fn refuse_pump(net: &Net, run: &[usize], last: &[Tokens]) -> Read<()> {
    // A place that is reset, or tested for being small, may not take the same steps again once it has grown.
    let mut last_limited = vec![None; last.len()];
    for (step, &fired) in run.iter().enumerate() {
        for effect in &net.transitions[fired].effects {
            if effect.resets || effect.below.is_some() {
                last_limited[effect.place] = Some(step);
            }
        }
    }
    let mut marking = net.start();
    let mut shortest = None;
    for (step, &fired) in run.iter().enumerate() {
        let repeats = (0..last.len()).all(|place| {
            marking[place] == last[place]
                || (marking[place] < last[place] && last_limited[place] < Some(step))
        });
        if repeats && let Some(place) = (0..last.len()).find(|&place| marking[place] < last[place])
        {
            shortest = Some((step, place));
        }
        marking = net.transitions[fired].fire(&marking).unwrap_or(marking);
    }
    if let Some((step, place)) = shortest {
        let lead = match &run[..step] {
            [] => String::new(),
            lead => format!("after {}, ", spelled(net, lead)),
        };
        return Err(Fault::whole(format!(
            "the net is unbounded: {lead}the run {} can be repeated for ever, and leaves more tokens on {} each time; \
             give that place a capacity",
            spelled(net, &run[step..]),
            net.quote(place)
        )));
    }
    match last.iter().position(|&tokens| tokens > MAX_TOKENS) {
        Some(place) => Err(Fault::whole(format!(
            "the place {} can hold more than the limit of {MAX_TOKENS} tokens",
            net.quote(place)
        ))),
        None => Ok(()),
    }
}

/// A run as `a, 3 × b, c`.
fn spelled(net: &Net, run: &[usize]) -> String {
    const MOST: usize = 40;
    let step = |same: &[usize]| match (same.len(), quoted(&net.transitions[same[0]].name)) {
        (1, name) => name,
        (times, name) => format!("{times} × {name}"),
    };
    let mut steps = Vec::from_iter(run.chunk_by(|one, next| one == next).map(step));
    if steps.len() > MOST {
        let more = steps.len() - MOST;
        steps.splice(MOST.., [format!("and {more} more")]);
    }
    steps.join(", ")
}
