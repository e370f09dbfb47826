//! From a PNML document to a `Net`. Whatever would change the net's meaning and is not understood is refused.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::net::{Net, NetTransition, Place, PlaceId, Unit};
use super::xml::{self, child, fault, label, tag};
use crate::import::Fault;

/// The proof of one-safety keeps a bit for each pair of places.
const MAX_PLACES: usize = 30_000;

#[derive(Clone, Copy)]
enum Target<'a> {
    Place(PlaceId),
    Transition(usize),
    Reference(&'a str),
}

type Ids<'a> = FxHashMap<&'a str, Target<'a>>;

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Net, Fault> {
    let document = xml::parse(text)?;
    let nets: Vec<_> = document
        .descendants()
        .filter(|node| tag(*node) == "net")
        .collect();
    let Some(&root) = nets.first() else {
        return Err(Fault::whole(
            "this XML holds no <net>, so it is not a PNML file",
        ));
    };
    if nets.len() > 1 {
        notes.push(format!(
            "The file holds {} nets; only the first was read.",
            nets.len()
        ));
    }
    let mut objects = Vec::new();
    collect(root, &mut objects);
    super::dialect::review(root, &objects, notes)?;
    let of_kind = |kind: &str| {
        objects
            .iter()
            .copied()
            .filter(|node| tag(*node) == kind)
            .collect::<Vec<_>>()
    };
    let (places, transitions) = (of_kind("place"), of_kind("transition"));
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
    let ids = identify(&objects)?;
    let mut net = Net {
        name: label(root, "name")
            .or_else(|| root.attribute("id").map(str::to_owned))
            .unwrap_or_default(),
        places: places
            .iter()
            .zip(names(&places))
            .map(|(node, name)| place(*node, name))
            .collect::<Result<_, _>>()?,
        transitions: names(&transitions)
            .into_iter()
            .map(|name| NetTransition {
                name,
                ..NetTransition::default()
            })
            .collect(),
        ..Net::default()
    };
    let arcs = of_kind("arc").into_iter().map(|node| arc(node, &ids));
    let mut arcs = arcs.collect::<Result<Vec<_>, _>>()?;
    arcs.sort_by_key(|arc| arc.effect == Effect::Reads);
    for arc in arcs {
        arc.add_to(&mut net.transitions[arc.transition]);
    }
    for transition in &mut net.transitions {
        transition.takes.sort_unstable();
        transition.puts.sort_unstable();
    }
    if let Some(nupn) = objects
        .iter()
        .find(|node| node.attribute("tool") == Some("nupn"))
    {
        match units(*nupn, &ids, &net) {
            Ok(units) => {
                net.units = units;
                net.declared_safe = child(*nupn, "structure")
                    .and_then(|node| node.attribute("safe"))
                    == Some("true");
            }
            Err(cause) => notes.push(format!("Dropped the file's units: {cause}.")),
        }
    }
    Ok(net)
}

/// The elements of a net, from all its pages.
fn collect<'a, 'x>(page: Node<'a, 'x>, objects: &mut Vec<Node<'a, 'x>>) {
    for node in page.children().filter(Node::is_element) {
        if tag(node) == "page" {
            collect(node, objects)
        } else {
            objects.push(node)
        }
    }
}

fn identify<'a>(objects: &[Node<'a, '_>]) -> Result<Ids<'a>, Fault> {
    let (mut ids, mut places, mut transitions) = (Ids::default(), 0.., 0..);
    for &node in objects {
        let target = match tag(node) {
            "place" => places.next().map(Target::Place),
            "transition" => transitions.next().map(Target::Transition),
            "referencePlace" | "referenceTransition" => {
                Some(Target::Reference(attribute(node, "ref")?))
            }
            _ => None,
        };
        if let Some(target) = target {
            let id = attribute(node, "id")?;
            if ids.insert(id, target).is_some() {
                return Err(fault(node, format!("the id `{id}` is used twice")));
            }
        }
    }
    Ok(ids)
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Result<&'a str, Fault> {
    node.attribute(name)
        .map(str::trim)
        .ok_or_else(|| fault(node, format!("this <{}> has no `{name}`", tag(node))))
}

/// Follows reference nodes to the place or transition that they stand for.
fn resolve<'a>(ids: &Ids<'a>, start: &str) -> Result<Target<'a>, String> {
    let mut id = start;
    for _ in 0..crate::import::MAX_NESTING {
        match ids.get(id) {
            None => {
                return Err(format!(
                    "there is no place or transition with the id `{id}`"
                ));
            }
            Some(Target::Reference(next)) => id = next,
            Some(&target) => return Ok(target),
        }
    }
    Err(format!(
        "the references from `{start}` go round in a circle, or on for too long"
    ))
}

/// Each node's name, or its id if it has none or shares it.
fn names(nodes: &[Node<'_, '_>]) -> Vec<String> {
    let given: Vec<_> = nodes.iter().map(|node| label(*node, "name")).collect();
    let mut uses = FxHashMap::<_, usize>::default();
    for name in given.iter().flatten() {
        *uses.entry(name).or_default() += 1;
    }
    let choose = |(node, name): (&Node<'_, '_>, &Option<String>)| {
        name.clone()
            .filter(|name| uses[name] == 1)
            .unwrap_or_else(|| node.attribute("id").unwrap_or_default().to_owned())
    };
    nodes.iter().zip(&given).map(choose).collect()
}

fn place(node: Node<'_, '_>, name: String) -> Result<Place, Fault> {
    let tokens = number(node, "initialMarking")?
        .or(number(node, "marking")?)
        .unwrap_or(0);
    if tokens > 1 {
        return Err(fault(
            node,
            format!("the net is not one-safe: the place `{name}` starts with {tokens} tokens"),
        ));
    }
    let position = child(node, "graphics")
        .and_then(|graphics| child(graphics, "position"))
        .and_then(|position| {
            let coordinate = |axis| {
                position
                    .attribute(axis)?
                    .trim()
                    .parse()
                    .ok()
                    .filter(|value: &f32| value.is_finite())
            };
            coordinate("x").zip(coordinate("y"))
        });
    Ok(Place {
        name,
        marked: tokens == 1,
        position,
    })
}

/// A count, given as a label or as an attribute. PIPE writes `Default,1`.
fn number(node: Node<'_, '_>, name: &str) -> Result<Option<u64>, Fault> {
    let Some(text) = label(node, name).or_else(|| node.attribute(name).map(str::to_owned)) else {
        let unread = child(node, name).and_then(|label| {
            label
                .children()
                .find(|part| ["token", "structure"].contains(&tag(*part)))
        });
        return unread.map_or(Ok(None), |part| {
            Err(fault(
                part,
                format!("<{name}> must hold a whole number as <text>"),
            ))
        });
    };
    let digits = text.strip_prefix("Default,").unwrap_or(&text).trim();
    digits.parse().map(Some).map_err(|_| {
        fault(
            node,
            format!("<{name}> must be a whole number, not `{text}`"),
        )
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    Takes,
    Puts,
    Reads,
}

struct Arc {
    place: PlaceId,
    transition: usize,
    effect: Effect,
    /// Two stands for any more.
    weight: usize,
}

impl Arc {
    /// A read arc must come after the others: it asks for no token beyond those that they take.
    fn add_to(&self, transition: &mut NetTransition) {
        let taken = match self.effect {
            Effect::Reads => transition
                .takes
                .iter()
                .filter(|&&p| p == self.place)
                .count(),
            _ => 0,
        };
        let tokens = std::iter::repeat_n(self.place, self.weight.saturating_sub(taken));
        if self.effect != Effect::Puts {
            transition.takes.extend(tokens.clone());
        }
        if self.effect != Effect::Takes {
            transition.puts.extend(tokens);
        }
    }
}

fn arc(node: Node<'_, '_>, ids: &Ids<'_>) -> Result<Arc, Fault> {
    let end = |name| resolve(ids, attribute(node, name)?).map_err(|cause| fault(node, cause));
    let (place, transition, plain) = match (end("source")?, end("target")?) {
        (Target::Place(place), Target::Transition(transition)) => {
            (place, transition, Effect::Takes)
        }
        (Target::Transition(transition), Target::Place(place)) => (place, transition, Effect::Puts),
        _ => return Err(fault(node, "an arc must join a place and a transition")),
    };
    let kind = label(node, "type")
        .or_else(|| label(node, "arctype"))
        .or_else(|| node.attribute("type").map(str::to_owned));
    let effect = match kind.map(|kind| kind.to_lowercase()).as_deref() {
        None | Some("normal" | "regular") => plain,
        Some("read" | "test") => Effect::Reads,
        Some(other) => {
            return Err(fault(
                node,
                format!(
                    "arcs of the type `{other}` cannot be imported; only plain and read arcs can"
                ),
            ));
        }
    };
    let weight = number(node, "inscription")?.or(number(node, "weight")?);
    Ok(Arc {
        place,
        transition,
        effect,
        weight: weight.unwrap_or(1).min(2) as usize,
    })
}

/// The units of a NUPN, if they cover every place once.
fn units(nupn: Node<'_, '_>, ids: &Ids<'_>, net: &Net) -> Result<Vec<Unit>, String> {
    let mut covered = vec![false; net.places.len()];
    let mut units = Vec::new();
    for node in nupn.descendants().filter(|node| tag(*node) == "unit") {
        let mut places = Vec::new();
        for id in child(node, "places")
            .map(xml::content)
            .unwrap_or_default()
            .split_whitespace()
        {
            let Target::Place(place) = resolve(ids, id)? else {
                return Err(format!("`{id}` is not a place"));
            };
            if std::mem::replace(&mut covered[place], true) {
                return Err(format!("the place `{id}` is in two of them"));
            }
            places.push(place);
        }
        if !places.is_empty() {
            units.push(Unit {
                name: node.attribute("id").unwrap_or("unit").to_owned(),
                places,
            });
        }
    }
    match covered.iter().position(|covered| !covered) {
        Some(place) => Err(format!(
            "the place `{}` is in none of them",
            net.places[place].name
        )),
        None => Ok(units),
    }
}
