//! The elements of a net, gathered from its pages and subprocesses, and their ids.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::marking;
use crate::import::pnml::net::PlaceId;
use crate::import::xml::{child, content, fault, tag};
use crate::import::{MAX_NESTING, Read};
use crate::model::names::quoted;

#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Place(PlaceId),
    Transition(usize),
    Reference(&'a str),
    /// A transition that has given way to the net inside it.
    Subprocess,
}

#[derive(Default)]
pub(super) struct Objects<'a, 'x> {
    pub all: Vec<Node<'a, 'x>>,
    ids: FxHashMap<&'a str, Target<'a>>,
    places: Vec<Node<'a, 'x>>,
    transitions: usize,
}

impl<'a, 'x> Objects<'a, 'x> {
    pub fn of(net: Node<'a, 'x>, notes: &mut Vec<String>) -> Read<Self> {
        let mut objects = Self::default();
        objects.add_net(net, notes)?;
        Ok(objects)
    }

    pub fn of_kind(&self, kind: &str) -> Vec<Node<'a, 'x>> {
        let all = self.all.iter().copied();
        all.filter(|node| tag(*node) == kind).collect()
    }

    /// WoPeD keeps a subprocess in a page with its transition's id, and repeats there the places at its border.
    fn add_net(&mut self, net: Node<'a, 'x>, notes: &mut Vec<String>) -> Read<()> {
        let mut elements = Vec::new();
        gather(net, &mut elements);
        let subprocesses: FxHashSet<_> = elements
            .iter()
            .filter(|node| is_subprocess(**node))
            .filter_map(|node| node.attribute("id"))
            .collect();
        let mut inner = Vec::new();
        let mut refined = FxHashSet::default();
        elements.retain(|&node| {
            let page = node.parent().and_then(|page| page.attribute("id"));
            let Some(id) = page.filter(|id| tag(node) == "net" && subprocesses.contains(id)) else {
                return true;
            };
            // A subprocess that nobody has drawn yet is a plain transition.
            if node.descendants().any(|part| tag(part) == "transition") {
                inner.push(node);
                refined.insert(id);
            }
            false
        });
        let outer_places = self.places.len();
        for node in elements {
            let known = node.attribute("id").and_then(|id| self.ids.get(id));
            let target = match (tag(node), known) {
                ("place", Some(&Target::Place(outer))) if outer < outer_places => {
                    if ![0, marking(self.places[outer])?].contains(&marking(node)?) {
                        let id = quoted(attribute(node, "id")?);
                        notes.push(format!(
                            "Dropped the tokens that {id} has only inside a subprocess."
                        ));
                    }
                    continue;
                }
                ("place", _) => {
                    self.places.push(node);
                    Some(Target::Place(self.places.len() - 1))
                }
                ("transition", _) if refined.contains(attribute(node, "id")?) => {
                    Some(Target::Subprocess)
                }
                ("transition", _) => {
                    self.transitions += 1;
                    Some(Target::Transition(self.transitions - 1))
                }
                ("referencePlace" | "referenceTransition", _) => {
                    Some(Target::Reference(attribute(node, "ref")?))
                }
                _ => None,
            };
            if let Some(target) = target {
                let id = attribute(node, "id")?;
                if self.ids.insert(id, target).is_some() {
                    return Err(fault(node, format!("the id {} is used twice", quoted(id))));
                }
            }
            if !matches!(target, Some(Target::Subprocess)) {
                self.all.push(node);
            }
        }
        inner
            .into_iter()
            .try_for_each(|net| self.add_net(net, notes))
    }

    /// Follows reference nodes to what they stand for.
    pub fn resolve(&self, start: &str) -> Result<Target<'a>, String> {
        let mut id = start;
        for _ in 0..MAX_NESTING {
            match self.ids.get(id) {
                None => {
                    let id = quoted(id);
                    return Err(format!("there is no place or transition with the id {id}"));
                }
                Some(Target::Reference(next)) => id = next,
                Some(&target) => return Ok(target),
            }
        }
        Err(format!(
            "the references from {} go round in a circle, or on for too long",
            quoted(start)
        ))
    }

    /// What the attribute `name` of `node` refers to.
    pub fn target(&self, node: Node<'_, '_>, name: &str) -> Read<Target<'a>> {
        self.resolve(attribute(node, name)?)
            .map_err(|cause| fault(node, cause))
    }

    pub fn place(&self, node: Node<'_, '_>, name: &str) -> Read<PlaceId> {
        match self.target(node, name)? {
            Target::Place(place) => Ok(place),
            _ => Err(fault(node, format!("`{name}` must name a place here"))),
        }
    }
}

fn gather<'a, 'x>(page: Node<'a, 'x>, elements: &mut Vec<Node<'a, 'x>>) {
    for node in page.children().filter(Node::is_element) {
        if tag(node) == "page" {
            gather(node, elements)
        } else {
            elements.push(node)
        }
    }
}

fn is_subprocess(node: Node<'_, '_>) -> bool {
    let mut flags = node.children().filter_map(|tool| child(tool, "subprocess"));
    tag(node) == "transition" && flags.any(|flag| content(flag) == "true")
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Read<&'a str> {
    node.attribute(name)
        .map(str::trim)
        .ok_or_else(|| fault(node, format!("this <{}> has no `{name}`", tag(node))))
}
