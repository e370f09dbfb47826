//! An automaton's nodes and edges.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::actions::Effect;
use super::bundle::Label;
use super::element::Element;
use super::modules::Site;
use super::value::Value;
use super::{Reader, geometry};
use crate::import::plant::{Automaton, AutomatonId, Edge, EventId, Fault, Place, Read, Term};
use crate::model::names::quoted;

/// A state, or a group of them.
struct Node<'a> {
    element: &'a Element,
    locations: IndexSet<usize>,
    /// Itself, and every node that it holds.
    inside: IndexSet<&'a str>,
}

type Nodes<'a> = IndexMap<&'a str, Node<'a>>;

/// An edge as it is drawn, for one event and one source.
struct Drawn<'a> {
    element: &'a Element,
    source: &'a str,
    is_guarded: bool,
    edge: Edge,
}

impl<'a> Reader<'a> {
    pub(super) fn declare_automaton(
        &mut self,
        mut automaton: Automaton,
        element: &'a Element,
        site: &Site<'a>,
    ) -> Read<Value> {
        element.allow(&["Graph"])?;
        let graph = element.child("Graph");
        let graph = graph.ok_or_else(|| element.lacks("a <Graph>"))?;
        graph.allow(&["LabelBlock", "NodeList", "EdgeList"])?;
        let nodes = graph.within("NodeList");
        let states = Vec::from_iter(nodes.filter(|node| node.tag == "SimpleNode"));
        self.charge(states.len(), graph.place)?;
        let name = |state: &&Element| state.required("Name").map(str::to_owned);
        automaton.locations = states.iter().map(name).collect::<Read<_>>()?;
        automaton.initial = (0..states.len())
            .filter(|&index| states[index].flag("Initial") == Some(true))
            .collect();
        automaton.centres = geometry::centres(&states);
        if automaton.initial.is_empty() {
            return Err(element.refuse(format!("the automaton {automaton} has no initial state")));
        }
        let id = self.plant.automata.push(automaton);
        self.graphs.push((id, graph, site.clone()));
        Ok(Value::Automaton(id))
    }

    pub(super) fn graph(
        &mut self,
        id: AutomatonId,
        graph: &'a Element,
        site: &Site<'a>,
    ) -> Read<()> {
        let nodes = self.nodes(graph)?;
        let mut drawn = IndexMap::<(EventId, usize), Vec<Drawn<'a>>>::new();
        for element in graph.within("EdgeList") {
            for (event, edge) in self.edge(id, element, &nodes, site)? {
                drawn.entry((event, edge.edge.from)).or_default().push(edge);
            }
        }
        for ((event, _), rivals) in drawn {
            let edges = self.innermost(event, &rivals, &nodes)?;
            self.plant.join(id, event, edges)?;
        }
        let mut blocks_accepting = false;
        for label in self.fixed_labels(graph.within("LabelBlock"), site)? {
            match label {
                Label::Event(event) => self.plant.join(id, event, Vec::new())?,
                Label::Accepting => blocks_accepting = true,
                Label::Forbidden | Label::Other(_) => {}
            }
        }
        self.mark(id, &nodes, site)?;
        let automaton = &self.plant.automata[id];
        if blocks_accepting && automaton.finals.is_empty() {
            self.remarks.never_accepting.insert(automaton.name.clone());
            self.plant.marked.push(Term::truth(false));
        }
        Ok(())
    }

    fn nodes(&mut self, graph: &'a Element) -> Read<Nodes<'a>> {
        let mut elements = IndexMap::new();
        let mut locations = FxHashMap::default();
        for element in graph.within("NodeList") {
            let name = element.required("Name")?;
            element.allow(&["EventList", "NodeRef"])?;
            match element.tag.as_str() {
                "SimpleNode" => _ = locations.insert(name, locations.len()),
                "GroupNode" => {}
                _ => return Err(element.unknown()),
            }
            element.declares(name, elements.insert(name, element).is_none())?;
        }
        let mut nodes = Nodes::new();
        for (&name, &element) in &elements {
            let mut inside = IndexSet::from([name]);
            let mut next = 0;
            while let Some(&holder) = inside.get_index(next) {
                for member in elements[holder].all("NodeRef") {
                    self.charge(1, member.place)?;
                    let (&name, _) = elements
                        .get_key_value(member.required("Name")?)
                        .ok_or_else(|| no_node(member, "Name"))?;
                    inside.insert(name);
                }
                next += 1;
            }
            let locations = inside.iter().filter_map(|name| locations.get(name));
            let node = Node {
                element,
                locations: locations.copied().collect(),
                inside,
            };
            nodes.insert(name, node);
        }
        Ok(nodes)
    }

    fn fixed_labels(
        &mut self,
        list: impl Iterator<Item = &'a Element>,
        site: &Site<'a>,
    ) -> Read<Vec<Label>> {
        let mut labels = Vec::new();
        self.unfold_fixed(list, site, &mut |reader, element, site| {
            labels.extend(reader.labels(element, site)?);
            Ok(())
        })?;
        Ok(labels)
    }

    /// An automaton that marks no state as accepting leaves that to the others.
    fn mark(&mut self, id: AutomatonId, nodes: &Nodes<'a>, site: &Site<'a>) -> Read<()> {
        let mut accepting = IndexSet::<usize>::new();
        let mut forbidden = IndexSet::<usize>::new();
        for node in nodes.values() {
            for label in self.fixed_labels(node.element.within("EventList"), site)? {
                match label {
                    Label::Accepting => accepting.extend(&node.locations),
                    Label::Forbidden => forbidden.extend(&node.locations),
                    Label::Other(name) => _ = self.remarks.propositions.insert(name),
                    Label::Event(_) => {
                        let message = "this node is marked with an event, and not a proposition";
                        return Err(node.element.refuse(message));
                    }
                }
            }
        }
        let automaton = &mut self.plant.automata[id];
        automaton.finals = accepting.into_iter().collect();
        if !forbidden.is_empty() {
            let when = Term::any(forbidden.into_iter().map(|location| Term::at(id, location)));
            let name = format!("{} forbidden", automaton.name);
            self.plant.risks.push((name, when));
        }
        Ok(())
    }

    fn edge(
        &mut self,
        id: AutomatonId,
        element: &'a Element,
        nodes: &Nodes<'a>,
        site: &Site<'a>,
    ) -> Read<Vec<(EventId, Drawn<'a>)>> {
        element.allow(&["LabelBlock", "GuardActionBlock"])?;
        let end = |attribute| {
            nodes
                .get_key_value(element.required(attribute)?)
                .ok_or_else(|| no_node(element, attribute))
        };
        let (&source, from) = end("Source")?;
        let (_, to) = end("Target")?;
        let mut block = Vec::new();
        if let Some(both) = element.child("GuardActionBlock") {
            both.allow(&["Guards", "Actions"])?;
            block.extend(both.within("Guards").chain(both.within("Actions")));
        }

        let mut drawn = Vec::new();
        let labels: Vec<_> = element.within("LabelBlock").collect();
        self.unfold(&labels, site, &block, &mut |reader, label, site, tests| {
            let condition = reader.conjunction(tests, site)?;
            let effects = reader.effects(&condition, element.place)?;
            for label in reader.labels(label, site)? {
                let Label::Event(event) = label else {
                    let message = "this edge is labelled with a proposition, and not an event";
                    return Err(element.refuse(message));
                };
                for edge in reader.spread(id, event, [from, to], &effects, element.place)? {
                    let is_guarded = !tests.is_empty();
                    drawn.push((
                        event,
                        Drawn {
                            element,
                            source,
                            is_guarded,
                            edge,
                        },
                    ));
                }
            }
            Ok(())
        })?;
        if let [(_, only)] = &mut drawn[..] {
            only.edge.shape.bend = geometry::bend(element, from.element, to.element);
        }
        Ok(drawn)
    }

    /// An edge for each effect, from each state of one node to each of the other.
    fn spread(
        &mut self,
        id: AutomatonId,
        event: EventId,
        [from, to]: [&Node<'a>; 2],
        effects: &[Effect],
        place: Place,
    ) -> Read<Vec<Edge>> {
        let automaton = &self.plant.automata[id];
        if automaton.requirement
            && !self.plant.events[event].controllable
            && effects.iter().any(|effect| effect.can_overflow)
        {
            self.remarks.overflowing.insert(automaton.name.clone());
        }
        // The event is in the alphabet even if the edge can never be taken.
        self.plant.join(id, event, Vec::new())?;
        let pairs = from.locations.len().saturating_mul(to.locations.len());
        self.charge(pairs.saturating_mul(4 * effects.len()), place)?;
        let mut edges = Vec::new();
        for &from in &from.locations {
            for &to in &to.locations {
                edges.extend(effects.iter().map(|effect| Edge {
                    update: effect.update.clone(),
                    ..Edge::new(from, to, effect.guard.clone())
                }));
            }
        }
        Ok(edges)
    }

    /// Of the edges for one event from one state, a group's gives way to those of the nodes inside the group.
    fn innermost(
        &mut self,
        event: EventId,
        rivals: &[Drawn<'a>],
        nodes: &Nodes<'a>,
    ) -> Read<Vec<Edge>> {
        let mut kept = Vec::new();
        for outer in rivals {
            let inside = &nodes[outer.source].inside;
            let candidates = if inside.len() > 1 { rivals } else { &[] };
            self.charge(candidates.len(), outer.element.place)?;
            let mut inner = candidates
                .iter()
                .filter(|inner| inner.source != outer.source && inside.contains(inner.source));
            match inner.find(|inner| !inner.edge.guard.and(&outer.edge.guard).never_holds()) {
                None => kept.push(outer.edge.clone()),
                Some(inner) if inner.is_guarded || outer.is_guarded => {
                    return Err(outer.element.place.refuse(format!(
                        "both the group {} and {} inside it have an edge for {}, \
                         and their guards do not say which is taken",
                        quoted(outer.source),
                        quoted(inner.source),
                        self.plant.events[event]
                    )));
                }
                Some(_) => {}
            }
        }
        Ok(kept)
    }
}

fn no_node(element: &Element, attribute: &str) -> Fault {
    let name = element.attribute(attribute).unwrap_or_default();
    element.refuse(format!("the automaton has no node {}", quoted(name)))
}
