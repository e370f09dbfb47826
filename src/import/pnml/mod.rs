//! PNML place/transition nets that are bounded.
//!
//! A net is read, its places are bounded and shared out into parts, and each part becomes a component.

mod arrange;
mod bounds;
mod convert;
mod ending;
mod naming;
mod net;
mod parts;
mod read;
#[cfg(test)]
mod tests;

use super::{Imported, Offer, Options, Read};
use crate::control::Control;

pub(super) fn import(text: &str, options: &Options, control: &Control) -> Read<Imported> {
    let mut notes = Vec::new();
    let net = read::read(text, &mut notes)?;
    let endings = ending::endings(&net, options.workflow, &mut notes)?;
    let parts = bounds::prove(&net, bounds::EFFORT, control, &mut notes)?;
    let mut converted = convert::convert(&net, &parts, &mut notes);
    ending::declare(&endings.markings, &parts, &mut converted, &mut notes);
    let mut project = converted.project;
    project.layout.groups = naming::groups(&net, &parts, &project.components);
    let mut imported = Imported::new(project, notes);
    if endings.could_be_workflow {
        imported.offers.push(Offer::Workflow);
    }
    Ok(imported)
}
