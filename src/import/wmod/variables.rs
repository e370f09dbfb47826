//! Variables. In a module they are global; in a project each has an owner.
//!
//! One that a single automaton writes belongs to it. Any other becomes a component, which takes part in the events
//! that write it and works out the new value from the writers' states.

use indexmap::{IndexMap, IndexSet};

use super::Reader;
use super::bundle::Label;
use super::element::Element;
use super::modules::Site;
use super::value::{Range, Value};
use crate::import::plant::{AutomatonId, Edge, EventId, Plant, Read, Term, VariableId};
use crate::model::Bounds;

impl<'a> Reader<'a> {
    pub(super) fn declare_variable(
        &mut self,
        element: &'a Element,
        name: &str,
        site: &Site<'a>,
    ) -> Read<Value> {
        element.allow(&["VariableRange", "VariableInitial", "VariableMarking"])?;
        let written = element.expression("VariableRange")?;
        let range = self.evaluate(written, site)?.range(written.place)?;
        let Bounds { low, high } = range.domain().bounds();
        if range.size() == 0 || i32::try_from(low).is_err() || i32::try_from(high).is_err() {
            let complaint = "is empty, or does not fit 32 bits";
            return Err(written.place.blame_as("range of", name, complaint));
        }
        if let Range::Symbols(symbols) = &range {
            self.charge(symbols.len(), written.place)?;
            self.literals(symbols);
        }
        // The owner is chosen once every edge is known.
        let id = self
            .plant
            .add_variable(name, AutomatonId::new(0), range.domain());
        self.variables.push((id, element, site.clone()));
        Ok(range.holding(self.plant.value_of(id)))
    }

    pub(super) fn finish_variables(&mut self) -> Read<()> {
        let mut writers = index_vec::index_vec![IndexSet::new(); self.plant.variables.len()];
        for (id, automaton) in self.plant.automata.iter_enumerated() {
            let edges = automaton.edges.values().flatten();
            for (variable, _) in edges.flat_map(|edge| &edge.update) {
                writers[*variable].insert(id);
            }
        }
        for (id, element, site) in std::mem::take(&mut self.variables) {
            self.start(id, element, &site)?;
            self.markings(id, element, &site)?;
            match Vec::from_iter(writers[id].iter().copied())[..] {
                [only] => self.plant.variables[id].owner = only,
                ref several => {
                    let (plant, group) = (&mut self.plant, &self.modules[site.module].name);
                    let name = std::mem::replace(&mut plant.variables[id].name, "value".to_owned());
                    plant.variables[id].owner = plant.add_automaton(name, group, element.place);
                    share(id, several, plant)?;
                }
            }
        }
        Ok(())
    }

    /// A condition on one state.
    fn predicate(&mut self, element: &Element, site: &Site<'a>) -> Read<Term> {
        let holds = self.conjunction(&[element], site)?;
        if self.primed.is_empty() {
            Ok(holds)
        } else {
            Err(element.refuse("only an edge can speak of next values"))
        }
    }

    fn start(&mut self, id: VariableId, element: &Element, site: &Site<'a>) -> Read<()> {
        let holds = self.predicate(element.expression("VariableInitial")?, site)?;
        if let Some([left, right]) = holds.sides()
            && *left == self.plant.value_of(id)
        {
            let fits = |&value: &i64| left.bounds().contains(value);
            self.plant.variables[id].initial = right.constant().filter(fits);
        }
        self.plant.initial.push(holds);
        Ok(())
    }

    fn markings(&mut self, id: VariableId, element: &'a Element, site: &Site<'a>) -> Read<()> {
        let mut marked = IndexMap::<Label, Vec<Term>>::new();
        for marking in element.all("VariableMarking") {
            let [proposition, predicate] = Vec::from_iter(marking.content())[..] else {
                return Err(marking.lacks("one proposition and one condition"));
            };
            let holds = self.predicate(predicate, site)?;
            for label in self.labels(proposition, site)? {
                marked.entry(label).or_default().push(holds.clone());
            }
        }
        for (label, cases) in marked {
            match label {
                Label::Accepting => self.plant.marked.push(Term::any(cases)),
                Label::Forbidden => self.plant.risks.push((
                    format!("{} forbidden", self.plant.variables[id].name),
                    Term::any(cases),
                )),
                Label::Other(name) => _ = self.remarks.propositions.insert(name),
                Label::Event(_) => {
                    return Err(element
                        .refuse("this variable is marked with an event, and not a proposition"));
                }
            }
        }
        Ok(())
    }
}

/// Moves every update of the variable from the `writers` to its owner.
fn share(variable: VariableId, writers: &[AutomatonId], plant: &mut Plant) -> Read<()> {
    let mut events = IndexMap::<EventId, Vec<AutomatonId>>::new();
    for &id in writers {
        for (&event, edges) in &plant.automata[id].edges {
            if edges.iter().any(|edge| edge.assigned(variable).is_some()) {
                events.entry(event).or_default().push(id);
            }
        }
    }
    for (event, writers) in events {
        let effect = |edge: &Edge| vec![edge.assigned(variable).cloned()];
        for event in plant.settle(event, &writers, &effect)? {
            let edge = joint_edge(variable, event, &writers, plant);
            for &id in &writers {
                for edge in &mut plant.automata[id].edges[&event] {
                    edge.update.retain(|(target, _)| *target != variable);
                }
            }
            plant.join(plant.variables[variable].owner, event, vec![edge])?;
        }
    }
    Ok(())
}

/// Writers that take one step together must agree on the value.
fn joint_edge(
    variable: VariableId,
    event: EventId,
    writers: &[AutomatonId],
    plant: &Plant,
) -> Edge {
    let kept = plant.value_of(variable);
    let writes = |edge: &Edge| Term::truth(edge.assigned(variable).is_some());
    let value = |edge: &Edge| edge.assigned(variable).unwrap_or(&kept).clone();
    let proposal = |&id: &AutomatonId| {
        let writes = plant.outcome(id, event, writes, &Term::truth(false));
        (writes, plant.outcome(id, event, value, &kept))
    };
    let proposals: Vec<(Term, Term)> = writers.iter().map(proposal).collect();
    let (next, later) = match &proposals[..] {
        [earlier @ .., (_, last)] => (Term::cases(earlier, last), &proposals[1..]),
        [] => (kept.clone(), &proposals[..]),
    };
    let agrees = |(writes, value): &(Term, Term)| writes.implies(&value.equals(&next));
    let agreement = Term::all(later.iter().map(agrees));
    Edge {
        update: vec![(variable, Some(next))],
        ..Edge::new(0, 0, agreement)
    }
}
