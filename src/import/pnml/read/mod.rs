//! From a PNML document to a `Net`. Whatever would change the net's meaning and is not understood is refused.

mod arcs;
mod dialect;
mod numbers;
mod objects;
mod units;

use numbers::{marking, number};
use objects::Objects;
use roxmltree::Node;

use super::net::{Ending, Net, NetTransition, Place, Tokens};
use crate::import::names::unrepeated;
use crate::import::xml::{self, child, fault, label, tag};
use crate::import::{Fault, Read};
use crate::model::names::quoted;

/// The proof of the bounds keeps a bit for each pair of places.
const MAX_PLACES: usize = 30_000;

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Read<Net> {
    let document = xml::parse(text)?;
    let root = choose_net(document.root(), notes)?;
    let objects = Objects::of(root, notes)?;
    dialect::review(root, &objects.all, notes)?;
    let places = objects.of_kind("place");
    let transitions = objects.of_kind("transition");
    if places.len() > MAX_PLACES {
        return Err(Fault::whole(format!(
            "the net has {} places; the limit is {MAX_PLACES}",
            places.len()
        )));
    }
    if places.is_empty() && transitions.is_empty() {
        return Err(fault(
            root,
            "the net is empty: it has no place and no transition",
        ));
    }
    let id = root.attribute("id").unwrap_or_default();
    let is_woped = |node: Node<'_, '_>| node.attribute("tool") == Some("WoPeD");
    let mut net = Net {
        name: property(root, "name").unwrap_or(id.to_owned()),
        places: named(&places, place)?,
        transitions: named(&transitions, transition)?,
        from_woped: root.descendants().any(is_woped),
        ..Net::default()
    };
    let capacities = std::iter::zip(&places, &net.places).map(|(&node, it)| capacity(node, it));
    let capacities: Vec<_> = capacities.collect::<Read<_>>()?;
    arcs::connect(&objects, &capacities, &mut net.transitions)?;
    net.endings = endings(&objects, &places, notes)?;
    units::read(&objects, &mut net, notes);
    Ok(net)
}

/// The first net that is not switched off.
fn choose_net<'a, 'x>(document: Node<'a, 'x>, notes: &mut Vec<String>) -> Read<Node<'a, 'x>> {
    let is_net = |node: &Node<'_, '_>| tag(*node) == "net";
    let nets: Vec<_> = document
        .descendants()
        .filter(|node| is_net(node) && !node.ancestors().skip(1).any(|outer| is_net(&outer)))
        .collect();
    let active = nets
        .iter()
        .find(|net| net.attribute("active") != Some("false"));
    let Some(&net) = active.or(nets.first()) else {
        return Err(Fault::whole(
            "this XML holds no <net>, so it is not a PNML file",
        ));
    };
    if nets.len() > 1 {
        let name = quoted(net.attribute("id").unwrap_or_default());
        notes.push(format!(
            "The file holds {} nets; only {name} was read.",
            nets.len()
        ));
    }
    Ok(net)
}

/// A label, or an attribute that stands for it.
fn property(node: Node<'_, '_>, name: &str) -> Option<String> {
    let attribute = || node.attribute(name).map(|value| value.trim().to_owned());
    label(node, name)
        .or_else(attribute)
        .filter(|value| !value.is_empty())
}

/// Reads each node under its name, or under its id if it has none or shares it.
fn named<T>(nodes: &[Node<'_, '_>], read: fn(Node<'_, '_>, String) -> Read<T>) -> Read<Vec<T>> {
    let names = unrepeated(nodes.iter().map(|&node| property(node, "name")).collect());
    let each = nodes.iter().zip(names).map(|(&node, name)| {
        let id = node.attribute("id").unwrap_or_default();
        read(node, name.unwrap_or(id.to_owned()))
    });
    each.collect()
}

fn place(node: Node<'_, '_>, name: String) -> Read<Place> {
    let point = |node: Node<'_, '_>, axes: [&str; 2]| {
        let [x, y] = axes.map(|axis| node.attribute(axis)?.trim().parse::<f32>().ok());
        x.zip(y).filter(|(x, y)| x.is_finite() && y.is_finite())
    };
    let drawn = child(node, "graphics").and_then(|graphics| child(graphics, "position"));
    Ok(Place {
        name,
        tokens: marking(node)?,
        position: drawn.map_or_else(
            || point(node, ["positionX", "positionY"]),
            |at| point(at, ["x", "y"]),
        ),
    })
}

/// Tools write 0 for a place without a limit.
fn capacity(node: Node<'_, '_>, place: &Place) -> Read<Option<Tokens>> {
    let unlimited = ["inf", "infinity", "-1", "∞"];
    if property(node, "capacity")
        .is_some_and(|text| unlimited.contains(&text.to_lowercase().as_str()))
    {
        return Ok(None);
    }
    match number(node, "capacity")?.filter(|&capacity| capacity > 0) {
        Some(capacity) if place.tokens > capacity => {
            let (name, tokens) = (quoted(&place.name), place.tokens);
            let start = format!("the place {name} starts with {tokens} tokens");
            Err(fault(
                node,
                format!("{start}, but its capacity is {capacity}"),
            ))
        }
        capacity => Ok(capacity),
    }
}

fn transition(node: Node<'_, '_>, name: String) -> Read<NetTransition> {
    let uncontrollable = match number(node, "player")? {
        None | Some(0) => false,
        Some(1) => true,
        Some(other) => {
            let cause =
                format!("the player is 0 for the controller or 1 for the environment, not {other}");
            return Err(fault(node, cause));
        }
    };
    Ok(NetTransition {
        name,
        effects: Vec::new(),
        uncontrollable,
    })
}

/// The markings under `<finalmarkings>`, and the one that the places' own `<finalMarking>` labels make.
fn endings(
    objects: &Objects<'_, '_>,
    places: &[Node<'_, '_>],
    notes: &mut Vec<String>,
) -> Read<Vec<Ending>> {
    let mut endings = Vec::new();
    for list in objects.of_kind("finalmarkings") {
        for marking in list.children().filter(Node::is_element) {
            let mut ending = vec![Some(0); places.len()];
            for entry in marking.children().filter(Node::is_element) {
                ending[objects.place(entry, "idref")?] = Some(numbers::count(entry)?.unwrap_or(1));
            }
            endings.push(ending);
        }
    }
    let labelled = places.iter().map(|&place| number(place, "finalMarking"));
    let labelled: Ending = labelled.collect::<Read<_>>()?;
    if labelled.iter().any(Option::is_some) {
        endings.push(labelled.iter().map(|count| count.or(Some(0))).collect());
    }
    // ProM and pm4py write such a marking for a net that has none.
    let declared = endings.len();
    endings.retain(|ending| ending.iter().any(|&count| count > Some(0)));
    if endings.len() < declared {
        notes.push(
            "Dropped a final marking without any token, which is how tools say that there is none."
                .into(),
        );
    }
    Ok(endings)
}
