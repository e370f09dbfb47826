//! What tools add to the PNML of place/transition nets. An addition that is known to change a net's
//! behaviour is refused, and any other that is not read is named, so that nothing is lost in silence.

use std::collections::BTreeSet;

use roxmltree::Node;

use super::xml::{content, fault, tag};
use crate::import::Fault;
use crate::import::names::listed;

const COLOURED_TAGS: [&str; 4] = [
    "hlinitialMarking",
    "hlinscription",
    "condition",
    "declaration",
];
const COLOURED_TYPES: [&str; 5] = ["symmetricnet", "highlevel", "hlpn", "colo", "hlcore"];
const TIMING: [&str; 5] = ["delay", "rate", "timed", "priority", "time"];
/// What is read, or has no bearing on behaviour, wherever it stands.
const EVERYWHERE: [&str; 8] = [
    "id",
    "name",
    "graphics",
    "toolspecific",
    "orientation",
    "arcpath",
    "positionX",
    "positionY",
];

/// The further children and attributes that are read; `None` if the element itself is not.
fn vocabulary(element: &str) -> Option<&'static [&'static str]> {
    Some(match element {
        "place" => &["initialMarking", "marking"],
        "transition" => &[],
        "arc" => &[
            "source",
            "target",
            "inscription",
            "weight",
            "type",
            "arctype",
        ],
        "referencePlace" | "referenceTransition" => &["ref"],
        _ => return None,
    })
}

/// `objects` are the elements of `net`, from all its pages.
pub(super) fn review(
    net: Node<'_, '_>,
    objects: &[Node<'_, '_>],
    notes: &mut Vec<String>,
) -> Result<(), Fault> {
    const COLOURED: &str = "the net is coloured; unfold it into a place/transition net first";
    let mut unread = BTreeSet::new();
    for &object in objects
        .iter()
        .filter(|node| !EVERYWHERE.contains(&tag(**node)))
    {
        let mut parts = std::iter::once(object).chain(object.children());
        if let Some(sign) = parts.find(|node| COLOURED_TAGS.contains(&tag(*node))) {
            return Err(fault(sign, COLOURED));
        }
        if let Some(cause) = refusal(object) {
            return Err(fault(object, cause));
        }
        let Some(known) = vocabulary(tag(object)) else {
            unread.insert(tag(object));
            continue;
        };
        let children = object.children().filter(Node::is_element).map(tag);
        let parts = children.chain(object.attributes().map(|attribute| attribute.name()));
        unread.extend(parts.filter(|part| !known.contains(part) && !EVERYWHERE.contains(part)));
    }
    let kind = net.attribute("type").unwrap_or_default().to_lowercase();
    if COLOURED_TYPES.iter().any(|word| kind.contains(word)) {
        return Err(fault(net, COLOURED));
    }
    let (timing, others): (Vec<_>, Vec<_>) = unread
        .into_iter()
        .map(|name| (TIMING.contains(&name), format!("<{name}>")))
        .partition(|(timing, _)| *timing);
    for (names, remark) in [
        (timing, "the net is read without time and priorities"),
        (others, "plain place/transition nets have no such thing"),
    ] {
        let names: Vec<_> = names.into_iter().map(|(_, name)| name).collect();
        if !names.is_empty() {
            notes.push(format!("Dropped {}: {remark}.", listed(&names)));
        }
    }
    Ok(())
}

/// Why the net would behave differently if this element were read as in the standard.
fn refusal(object: Node<'_, '_>) -> Option<String> {
    let has = |name: &str| object.children().any(|child| tag(child) == name);
    let says_special = |node: Node<'_, '_>| {
        let values = node
            .attributes()
            .map(|attribute| attribute.value().to_owned());
        let mut words = values.chain([tag(node).to_owned(), content(node)]);
        words.any(|word| ["inhibitor", "reset"].contains(&word.to_lowercase().as_str()))
    };
    let mut private = object
        .children()
        .filter(|node| tag(*node) == "toolspecific")
        .flat_map(|node| node.descendants());
    let cause = match tag(object) {
        "arc" if private.any(says_special) => {
            "its tool marks this as an inhibitor or reset arc; only plain and read arcs can be imported"
        }
        "arc" => return None,
        "net" | "instance" | "module" => {
            "subnets and modules cannot be imported; flatten the net first"
        }
        "transition"
            if object
                .attribute("guard")
                .is_some_and(|guard| !["", "true"].contains(&guard.trim())) =>
        {
            "this transition has a guard; nets with data cannot be imported"
        }
        "referencePlace" if has("initialMarking") || has("marking") => {
            "a reference cannot have a marking; give it to the place itself"
        }
        other if other.ends_with("Arc") || object.has_attribute("source") => {
            return Some(format!(
                "<{other}> cannot be imported; only a plain <arc> can"
            ));
        }
        _ => return None,
    };
    Some(cause.to_owned())
}
