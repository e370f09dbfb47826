//! The nested units of a NUPN.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::objects::{Objects, Target};
use crate::import::pnml::net::{Net, Unit};
use crate::import::xml::{child, content, tag};
use crate::model::names::quoted;

/// Units change no behaviour, so faulty ones are dropped and the net is read without them.
pub(super) fn read(objects: &Objects<'_, '_>, net: &mut Net, notes: &mut Vec<String>) {
    let is_nupn = |node: &&Node<'_, '_>| node.attribute("tool") == Some("nupn");
    let Some(&nupn) = objects.all.iter().find(is_nupn) else {
        return;
    };
    match units(nupn, objects, net) {
        Ok(units) => {
            net.units = units;
            net.declared_safe =
                child(nupn, "structure").and_then(|node| node.attribute("safe")) == Some("true");
        }
        Err(cause) => notes.push(format!("Dropped the file's units: {cause}.")),
    }
}

/// The units, if they cover every place once.
fn units(nupn: Node<'_, '_>, objects: &Objects<'_, '_>, net: &Net) -> Result<Vec<Unit>, String> {
    let nodes = Vec::from_iter(nupn.descendants().filter(|node| tag(*node) == "unit"));
    let list = |node, name| child(node, name).map(content).unwrap_or_default();
    let mut parents = FxHashMap::default();
    for (index, &node) in nodes.iter().enumerate() {
        for id in list(node, "subunits").split_whitespace() {
            parents.insert(id.to_owned(), index);
        }
    }
    let mut covered = vec![false; net.places.len()];
    let mut units = Vec::new();
    for &node in &nodes {
        let mut places = Vec::new();
        for id in list(node, "places").split_whitespace() {
            let Target::Place(place) = objects.resolve(id)? else {
                return Err(format!("{} is not a place", quoted(id)));
            };
            if std::mem::replace(&mut covered[place], true) {
                return Err(format!("the place {} is in two of them", quoted(id)));
            }
            places.push(place);
        }
        let name = node.attribute("id").unwrap_or("unit");
        units.push(Unit {
            name: name.to_owned(),
            places,
            parent: parents.get(name).copied(),
        });
    }
    match covered.iter().position(|covered| !covered) {
        Some(place) => Err(format!("the place {} is in none of them", net.quote(place))),
        None => Ok(units),
    }
}
