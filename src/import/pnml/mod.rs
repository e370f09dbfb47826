//! PNML place/transition nets that are one-safe.

mod concurrency;
mod convert;
mod dialect;
mod net;
mod proof;
mod read;
mod safety;
#[cfg(test)]
mod tests;
mod xml;

use std::time::Duration;

use concurrency::Concurrency;
use net::{Net, Unit};
use safety::{Breach, Safety};

use super::names::listed;
use super::{Fault, Imported};

pub(super) fn import(text: &str) -> Result<Imported, Fault> {
    let mut notes = Vec::new();
    let net = read::read(text, &mut notes)?;
    let units = safe_units(&net, &mut notes)?;
    let converted = convert::convert(&net, &units);
    notes.extend(converted.notes);
    Ok(Imported {
        project: converted.project,
        notes,
    })
}

/// Units that never hold two tokens: the file's own if they are such, or else ones that we find.
fn safe_units(net: &Net, notes: &mut Vec<String>) -> Result<Vec<Unit>, Fault> {
    let concurrency = Concurrency::of(net);
    // From the cheapest means to the dearest. The file's word makes a long proof less worth the wait.
    let patience = Duration::from_secs(if net.declared_safe { 5 } else { 60 });
    let judge = |units: &[Unit]| match if concurrency.proves(units) {
        Safety::Proved
    } else {
        safety::search(net, units)
    } {
        Safety::Undecided => proof::decide(net, units, patience),
        decided => decided,
    };
    if !net.units.is_empty() {
        match judge(&net.units) {
            Safety::Proved => return Ok(net.units.clone()),
            Safety::Undecided if net.declared_safe => {
                notes.push("The file declares the net one-safe. A search found nothing against that, but did not finish a proof.".into());
                return Ok(net.units.clone());
            }
            Safety::Undecided => notes.push("Dropped the file's units: they could not be proved sequential.".into()),
            Safety::Breached(Breach { places: (a, b), .. }) if a != b => notes.push(format!(
                "Dropped the file's units: `{}` and `{}` are in one unit, but can hold tokens at the same time.",
                net.places[a].name, net.places[b].name
            )),
            Safety::Breached(breach) => return Err(overflow(net, &breach)),
        }
    }
    let units = concurrency.units(net);
    match judge(&units) {
        Safety::Proved => Ok(units),
        Safety::Breached(breach) => Err(overflow(net, &breach)),
        Safety::Undecided => Err(Fault::whole(
            "the net could not be proved one-safe within the limits; if it is, add NUPN units with safe=\"true\" to say so",
        )),
    }
}

fn overflow(net: &Net, breach: &Breach) -> Fault {
    let run: Vec<_> = breach
        .run
        .iter()
        .map(|&fired| &net.transitions[fired].name)
        .collect();
    let place = &net.places[breach.places.1].name;
    Fault::whole(format!(
        "the net is not one-safe: the place `{place}` holds two tokens after firing {}",
        listed(&run)
    ))
}
