//! How many tokens each place can hold, and which places never hold tokens together.
//!
//! The means go from the cheapest to the dearest, and each is tried only if the ones before leave a doubt.

mod concurrency;
mod explore;
mod invariants;
mod occupancy;
mod proof;

pub(super) use explore::EFFORT;
use explore::Exploration;
pub(super) use occupancy::Occupancy;

use super::net::Net;
use super::parts::{self, Part};
use crate::control::{Control, Stop};
use crate::import::names::note;
use crate::import::{Fault, Read};
use crate::model::names::quoted;

/// Parts that no reachable marking overfills. `effort` is what may be spent on listing markings.
pub(super) fn prove(
    net: &Net,
    effort: usize,
    control: &Control,
    notes: &mut Vec<String>,
) -> Read<Vec<Part>> {
    let mut possible = concurrency::narrow(net, &Occupancy::of_guards(net));
    if possible.most.iter().any(|&most| most > 1) || possible.crowded(net).count() > 0 {
        possible = match explore::explore(net, effort)? {
            Exploration::Complete(exact) => exact,
            Exploration::Partial(seen) => {
                invariants::narrow(net, &mut possible, &seen, control).map_err(stopped)?;
                let possible = concurrency::narrow(net, &possible);
                proof::settle(net, possible, seen, control, notes)?
            }
        };
    }
    let sentence =
        "Regrouped the places of these units, which are not shown to hold just one token at a time";
    let crowded = possible.crowded(net).map(|unit| quoted(&unit.name));
    note(notes, sentence, crowded);
    Ok(parts::split(net, &possible))
}

fn stopped(stop: Stop) -> Fault {
    Fault::whole(format!("the net's bounds were not proved, since {stop}"))
}
