//! How many tokens each place can hold, and which places never hold tokens together.
//!
//! The means go from the cheapest to the dearest, and each is tried only if the ones before leave a doubt.

mod concurrency;
mod explore;
mod invariants;
mod occupancy;
mod proof;

use explore::Exploration;
pub(super) use occupancy::Occupancy;

use super::net::Net;
use super::parts::{self, Part};
use crate::control::{Control, Stop};
use crate::import::Fault;
use crate::model::names::{listed, quoted};

/// Parts that no reachable marking overfills.
pub(super) fn prove(
    net: &Net,
    control: &Control,
    notes: &mut Vec<String>,
) -> Result<Vec<Part>, Fault> {
    prove_within(net, explore::EFFORT, control, notes)
}

/// `effort` is what may be spent on listing markings.
pub(super) fn prove_within(
    net: &Net,
    effort: usize,
    control: &Control,
    notes: &mut Vec<String>,
) -> Result<Vec<Part>, Fault> {
    let mut possible = concurrency::narrow(net, &Occupancy::of_guards(net));
    let settled = possible.most.iter().all(|&most| most <= 1)
        && net
            .units
            .iter()
            .all(|unit| possible.is_sequential(&unit.places));
    if !settled {
        possible = match explore::explore(net, effort)? {
            Exploration::Complete(exact) => exact,
            Exploration::Partial(seen) => {
                invariants::narrow(net, &mut possible, &seen, control).map_err(stopped)?;
                proof::settle(
                    net,
                    concurrency::narrow(net, &possible),
                    seen,
                    control,
                    notes,
                )?
            }
        };
    }
    let crowded: Vec<_> = net
        .units
        .iter()
        .filter(|unit| !possible.is_sequential(&unit.places))
        .map(|unit| quoted(&unit.name))
        .collect();
    if !crowded.is_empty() {
        notes.push(format!(
            "Regrouped the places of these units, which are not shown to hold just one token at a time: {}.",
            listed(&crowded)
        ));
    }
    Ok(parts::split(net, &possible))
}

fn stopped(stop: Stop) -> Fault {
    Fault::whole(format!("the net's bounds were not proved, since {stop}"))
}
